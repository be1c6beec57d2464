#include "engine/graph/walk.h"

void walk_reverse(Node *walk, size_t count) {
  for (size_t i = 0; i < count / 2; i++) {
    const Node node = walk[i];
    walk[i] = walk[count - 1 - i];
    walk[count - 1 - i] = node;
  }
}

size_t walk_erase_loops(Node *walk, size_t count, uint32_t *positions) {
  size_t kept = 0;
  for (size_t i = 0; i < count; i++) {
    const Node node = walk[i];
    if (positions[node] < kept && walk[positions[node]] == node) kept = positions[node];
    positions[node] = (uint32_t)kept;
    walk[kept++] = node;
  }
  return kept;
}
