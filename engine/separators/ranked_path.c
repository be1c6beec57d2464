#include "engine/separators/ranked_path.h"

#include "engine/graph/ascent.h"

/* Goes from y back through all shortest paths, marking nodes by taking their levels away. */
static Node first_center(const Dissection *dissection, Bfs *bfs, const Graph *graph, Node y,
                         Level distance, Level *center_level) {
  Level *levels = bfs->level.at;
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

void ranked_path(const Dissection *dissection, Bfs *bfs, const Graph *graph, Node x, Node y,
                 Level distance, Nodes *path) {
  Level from_x = 0;
  bfs_run(bfs, graph, &x, 1, distance, SIZE_MAX);
  const Node center = first_center(dissection, bfs, graph, y, distance, &from_x);
  bfs_walk_through(bfs, graph, center, MAX(from_x, distance - from_x), x, y, path);
}

/* As first_center(), by the distances from x. */
static Labelled first_weighted_center(const Dissection *dissection, Dijkstra *from_x,
                                      const Graph *graph, Node y) {
  VECTOR(Labelled) between = {0};
  Labelled best = {dijkstra_distance(from_x, y), y};
  PUSH(between, best);
  dijkstra_forget(from_x, y);
  for (size_t next = 0; next < between.count; next++) {
    const Labelled at = between.at[next];
    if (dissection_rank(dissection, at.node) < dissection_rank(dissection, best.node)) best = at;
    const Neighbours list = graph_list(graph, at.node);
    const Weight *weights = graph_weights_toward(graph, at.node, INWARD);
    for (uint32_t slot = 0; slot < list.degree; slot++) {
      const Labelled tail = {dijkstra_distance(from_x, list.heads[slot]), list.heads[slot]};
      if (weight_sum(tail.label, weights[slot]) != at.label) continue;
      dijkstra_forget(from_x, tail.node);
      PUSH(between, tail);
    }
  }
  RELEASE(between);
  return best;
}

static Weight distance_in_pair(const void *pair, Node node, Direction direction) {
  return dijkstra_distance(&((const DijkstraPair *)pair)->sides[direction], node);
}

void ranked_weighted_walk(const Dissection *dissection, DijkstraPair *pair, const Graph *graph,
                          Node x, Node y, Weight distance, Nodes *walk) {
  dijkstra_run(&pair->sides[OUTWARD], graph, x, OUTWARD, distance, SIZE_MAX);
  const Labelled center = first_weighted_center(dissection, &pair->sides[OUTWARD], graph, y);
  dijkstra_run(&pair->sides[INWARD], graph, center.node, INWARD, center.label, SIZE_MAX);
  dijkstra_run(&pair->sides[OUTWARD], graph, center.node, OUTWARD, distance - center.label,
               SIZE_MAX);
  ascent_walk(
      &(Ascent){.graph = graph, .root = center.node, .distance = distance_in_pair, .context = pair},
      x, y, walk);
}
