#include "engine/separators/ranked_path.h"

/* Goes from y back through all shortest paths, marking nodes by taking their levels away. */
static Node first_center(const Dissection *dissection, Sweep *sweep, const Graph *graph, Node y,
                         Level distance, Level *center_level) {
  Level *levels = sweep->level.at;
  Nodes between = {0};
  uint64_t best = UINT64_MAX;
  PUSH(between, y);
  for (size_t next = 0, level = distance; next < between.count; level--)
    for (const size_t end = between.count; next < end; next++) {
      const uint64_t rank = dissection_rank(dissection, between.at[next]);
      if (rank < best) *center_level = (Level)level;
      best = MIN(best, rank);
      const Neighbours list = graph_list(graph, between.at[next]);
      for (uint32_t slot = 0; level && slot < list.degree; slot++) {
        if (levels[list.heads[slot]] != level - 1) continue;
        levels[list.heads[slot]] = NO_LEVEL;
        PUSH(between, list.heads[slot]);
      }
    }
  RELEASE(between);
  return (Node)best;
}

void ranked_path(const Dissection *dissection, Sweep *sweep, const Graph *graph, Node x, Node y,
                 Level distance, Nodes *path) {
  Level from_x = 0;
  sweep_run(sweep, graph, &x, 1, distance, SIZE_MAX);
  const Node center = first_center(dissection, sweep, graph, y, distance, &from_x);
  sweep_walk_through(sweep, graph, center, MAX(from_x, distance - from_x), x, y, path);
}
