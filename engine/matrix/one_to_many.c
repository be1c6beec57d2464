#include "engine/matrix/one_to_many.h"

Goals goals_of(const MatrixLists *lists, Direction side, Node node_count) {
  Goals goals = {.side = side, .firsts = allocate_sparse(node_count, sizeof(uint32_t))};
  for (uint32_t position = 0; position < lists->nodes[side].count; position++) {
    Exit own;
    const Exits exits = lists_exits(lists, side, position, &own);
    for (const Exit *exit = exits.at; exit < exits.at + exits.count; exit++) {
      if (exit->distance == NO_WEIGHT) continue;
      if (goals.goals.count == UINT32_MAX) fail(STATUS_RESOURCES, "a list of nodes is too long");
      uint32_t *first = &goals.firsts[exit->node];
      goals.node_count += !*first;
      PUSH(goals.goals, (Goal){exit->distance, position, *first});
      *first = (uint32_t)goals.goals.count;
    }
  }
  return goals;
}

void goals_release(Goals *goals) {
  release(goals->firsts);
  RELEASE(goals->goals);
}

typedef struct {
  const Graph *graph;
  const Goals *goals;
  MatrixRow *row;
  Weight radius;
  size_t wanted;     /* once the row has so many, none further than they are is needed */
  size_t nodes_left; /* that have goals */
  uint64_t arcs;
} OriginSearch;

static void reach_goals(OriginSearch *s, uint32_t first, Weight distance) {
  for (const Goal *goal; first; first = goal->next) {
    goal = &s->goals->goals.at[first - 1];
    row_lower(s->row, goal->position, weight_sum(distance, goal->distance));
  }
  s->nodes_left--;
  if (s->row->found.count < s->wanted) return;
  Weight furthest = 0;
  for (size_t i = 0; i < s->row->found.count; i++)
    furthest = MAX(furthest, s->row->distances.at[s->row->found.at[i]]);
  s->radius = MIN(s->radius, furthest);
  s->wanted = SIZE_MAX;
}

static inline void visit(OriginSearch *s, Node node, Weight distance) {
  if (s->goals->firsts[node]) reach_goals(s, s->goals->firsts[node], distance);
  s->arcs += graph_degree(s->graph, node) + 1;
}

static void search_in_hops(OriginSearch *s, Bfs *bfs, Exit exit) {
  if (exit.distance == NO_WEIGHT) return;
  size_t seen = 0, count = bfs_run(bfs, s->graph, &exit.node, 1, 0, SIZE_MAX);
  for (Level level = 0; seen < count; count = bfs_deepen(bfs, s->graph, ++level)) {
    for (; seen < count; seen++) visit(s, bfs->visited.at[seen], exit.distance + level);
    if (!s->nodes_left || exit.distance + level >= s->radius) return;
  }
}

uint64_t one_to_many(Worker *worker, const Graph *graph, const MatrixLists *lists,
                     const Goals *goals, size_t origin, MatrixRow *row) {
  const Direction side = opposite(goals->side);
  const End end = core_end(lists->core, lists->nodes[side].at[origin]);
  if (end == NO_NODE) return 0;
  const size_t wanted = side == OUTWARD && lists->nearest ? lists->nearest : SIZE_MAX;
  OriginSearch s = {graph, goals, row, lists->within, wanted, goals->node_count, 0};
  if (!graph->weighted) {
    search_in_hops(&s, &worker->bfs, *lists_exits(lists, side, origin, &(Exit){0}).at);
    return s.arcs;
  }
  Dijkstra *dijkstra = worker->dijkstra.sides;
  dijkstra_begin(dijkstra, graph, core_table(lists->core), end, side);
  for (Node node; s.nodes_left && (node = dijkstra_settle(dijkstra, graph, s.radius)) != NO_NODE;)
    visit(&s, node, dijkstra_distance(dijkstra, node));
  return s.arcs;
}
