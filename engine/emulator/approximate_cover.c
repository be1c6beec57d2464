#include "engine/emulator/approximate_cover.h"

void approximate_cover_init(ApproximateCover *cover, Level radius, Node node_count) {
  *cover = (ApproximateCover){.radius = radius,
                              .node_count = node_count,
                              .cursors = NEW(uint32_t, node_count),
                              .is_small = NEW(bool, node_count)};
  for (Node node = 0; node < node_count; node++) PUSH(cover->doubtful, node);
}

uint32_t approximate_cover_add(ApproximateCover *cover, uint32_t tree) {
  PUSH(cover->sets, NEW(uint64_t, cover->node_count / 64 + 1));
  return (uint32_t)PUSH(cover->trees, tree);
}

void approximate_cover_set(ApproximateCover *cover, uint32_t center, Node node, bool covered) {
  uint64_t *word = &cover->sets.at[center][node / 64];
  const uint64_t bit = UINT64_C(1) << node % 64;
  *word = covered ? *word | bit : *word & ~bit;
  if (!covered && cover->cursors[node] == center) PUSH(cover->doubtful, node);
}

uint32_t approximate_cover_find(ApproximateCover *cover, Node node) {
  for (uint32_t *cursor = &cover->cursors[node]; *cursor < cover->trees.count; ++*cursor)
    if (cover->sets.at[*cursor][node / 64] >> node % 64 & 1) return cover->trees.at[*cursor];
  return NO_TREE;
}

void approximate_cover_prepare(ApproximateCover *cover) { SORT(cover->doubtful, compare_indices); }

Node approximate_cover_next_gap(ApproximateCover *cover, Bfs *bfs, const Graph *graph) {
  for (; cover->doubtful.count; cover->doubtful.count--) {
    const Node node = cover->doubtful.at[cover->doubtful.count - 1];
    if (cover->is_small[node] || approximate_cover_find(cover, node) != NO_TREE) continue;
    const size_t size = bfs_component(bfs, graph, node, cover->radius);
    if (size == cover->radius) return node;
    for (size_t i = 0; i < size; i++) cover->is_small[bfs->visited.at[i]] = true;
  }
  return NO_NODE;
}
