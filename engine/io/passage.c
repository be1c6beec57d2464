#include "engine/io/passage.h"

/* The names of so many lines are fetched while the next of them are parsed. */
enum { PORTION = 256 };

typedef struct {
  Name u, v;
  char kind;
} PlainOp;

static void look_up(Passage *passage, const Names *names, const PlainOp *ops, size_t count) {
  const size_t first = passage->ends.count;
  Edge *ends = RESERVE(passage->ends, first + count) + first;
  uint32_t others[PORTION];
  size_t other_count = 0;
  for (uint32_t i = 0; i < count; i++) {
    const Edge edge = ends[i] = (Edge){names_find(names, ops[i].u), names_find(names, ops[i].v)};
    others[other_count] = i;
    other_count += (ops[i].kind != 'Q') | (MAX(edge.u, edge.v) == NO_NODE);
  }
  passage->ends.count += count;
  for (const uint32_t *i = others; i < others + other_count; i++)
    PUSH(passage->detours,
         (Detour){(uint32_t)first + *i, (uint32_t)ops[*i].kind, ops[*i].u, ops[*i].v});
}

void passage_read(Passage *passage, const Names *names, Text text) {
  const Names known = *names; /* a copy, which no store can change */
  const char *line = text.at;
  passage->ends.count = passage->detours.count = 0;
  for (size_t count = PORTION; count == PORTION;) {
    PlainOp ops[PORTION];
    for (count = 0; count < PORTION && line < text.end; count++) {
      Name u, v;
      const char *next = passage_scan(line, &u, &v);
      if (!next) break;
      names_prefetch(&known, u);
      names_prefetch(&known, v);
      ops[count].u = u;
      ops[count].v = v;
      ops[count].kind = *line;
      line = next;
    }
    look_up(passage, names, ops, count);
  }
  passage->bytes = (size_t)(line - text.at);
}
