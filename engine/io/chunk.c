#include "engine/io/chunk.h"

void chunk_add(Chunk *chunk, const Names *names, const NamedOp *ops, size_t count) {
  const size_t first = chunk->ends.count;
  Edge *ends = RESERVE(chunk->ends, first + count) + first;
  uint32_t others[CHUNK_PORTION];
  size_t other_count = 0;
  for (uint32_t i = 0; i < count; i++) {
    const Edge edge = ends[i] = (Edge){names_find(names, ops[i].u), names_find(names, ops[i].v)};
    others[other_count] = i;
    other_count += (ops[i].kind != 'Q') | (MAX(edge.u, edge.v) == NO_NODE);
  }
  chunk->ends.count += count;
  for (const uint32_t *i = others; i < others + other_count; i++)
    PUSH(chunk->detours, (Detour){(uint32_t)first + *i, ops[*i].kind, ops[*i].u, ops[*i].v});
}

void chunk_read(Chunk *chunk, const Names *names, Text text) {
  const Names known = *names; /* a copy, which no store can change */
  const char *line = text.at;
  chunk_clear(chunk);
  for (size_t count = CHUNK_PORTION; count == CHUNK_PORTION;) {
    NamedOp ops[CHUNK_PORTION];
    for (count = 0; count < CHUNK_PORTION && line < text.end; count++) {
      Name u, v;
      const char *next = chunk_scan(line, &u, &v);
      if (!next) break;
      names_prefetch(&known, u);
      names_prefetch(&known, v);
      ops[count] = (NamedOp){u, v, (uint32_t)*line};
      line = next;
    }
    chunk_add(chunk, names, ops, count);
  }
  chunk->bytes = (size_t)(line - text.at);
}
