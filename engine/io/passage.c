#include "engine/io/passage.h"

void passage_add(Passage *passage, const Names *names, const NamedOp *ops, size_t count) {
  const size_t first = passage->ends.count;
  Edge *ends = RESERVE(passage->ends, first + count) + first;
  uint32_t others[PASSAGE_PORTION];
  size_t other_count = 0;
  for (uint32_t i = 0; i < count; i++) {
    const Edge edge = ends[i] = (Edge){names_find(names, ops[i].u), names_find(names, ops[i].v)};
    others[other_count] = i;
    other_count += (ops[i].kind != 'Q') | (MAX(edge.u, edge.v) == NO_NODE);
  }
  passage->ends.count += count;
  for (const uint32_t *i = others; i < others + other_count; i++)
    PUSH(passage->detours, (Detour){(uint32_t)first + *i, ops[*i].kind, ops[*i].u, ops[*i].v});
}

void passage_read(Passage *passage, const Names *names, Text text) {
  const Names known = *names; /* a copy, which no store can change */
  const char *line = text.at;
  passage_clear(passage);
  for (size_t count = PASSAGE_PORTION; count == PASSAGE_PORTION;) {
    NamedOp ops[PASSAGE_PORTION];
    for (count = 0; count < PASSAGE_PORTION && line < text.end; count++) {
      Name u, v;
      const char *next = passage_scan(line, &u, &v);
      if (!next) break;
      names_prefetch(&known, u);
      names_prefetch(&known, v);
      ops[count] = (NamedOp){u, v, (uint32_t)*line};
      line = next;
    }
    passage_add(passage, names, ops, count);
  }
  passage->bytes = (size_t)(line - text.at);
}
