#include "engine/paths/searched_path.h"

#include "engine/paths/hop_trace.h"

/* The two searches meet in the middle nodes, whose lists neither has scanned. They may be hubs, so
 * their arcs are found from the levels beside them. */
#define EACH_LAST_ARC(side, graph, tail, head)                                                     \
  for (const Node *tail = (side)->queue.at + (side)->last.first;                                   \
       tail < (side)->queue.at + (side)->last.end; tail++)                                         \
    for (const Node *head = graph_neighbours(graph, *tail),                                        \
                    *heads_end = head + graph_degree(graph, *tail);                                \
         head < heads_end; head++)

static bool is_at_level_from_x(const void *search, Node node, Weight level) {
  return search_has_at(search, 0, node, (Level)level);
}

static void trace_to_middle(const Search *search, Tight *tight, const Graph *graph, Nodes *path) {
  const SearchSide *from_x = &search->sides[0], *near = &search->sides[search->near];
  const uint32_t far = !search->near;
  const Level middle = search->sides[far].levels;
  if (!from_x->levels) {
    PUSH(*path, from_x->queue.at[0]);
    return;
  }
  const Level end_level = from_x->levels;
  hop_trace_begin(tight, graph->node_count);
  EACH_LAST_ARC(near, graph, tail, head) {
    if (search_has_at(search, far, *head, middle)) hop_trace_add(tight, *head, end_level);
  }
  const size_t middle_count = tight->in_hops.count;
  EACH_LAST_ARC(from_x, graph, tail, head) {
    if (search_has_at(search, far, *head, middle) && hop_trace_has(tight, *head, end_level))
      hop_trace_add(tight, *tail, end_level - 1);
  }
  hop_trace(tight, graph, from_x->queue.at[0], middle_count, end_level - 1, end_level,
            is_at_level_from_x, search, path);
}

/* Every neighbour that is nearer to y is tight, so this half takes the first each time. */
static void descend_from_middle(const Search *search, const Tight *tight, const Graph *graph,
                                Nodes *path) {
  const SearchSide *to_y = &search->sides[1];
  if (!to_y->levels) return;
  Node next = NO_NODE;
  EACH_LAST_ARC(to_y, graph, tail, head) {
    if (*head == path->at[path->count - 1] && tight_precedes(tight, *tail, next)) next = *tail;
  }
  PUSH(*path, next);
  for (Level level = to_y->levels - 1; level-- > 0;) {
    const Neighbours list = graph_list(graph, next);
    next = NO_NODE;
    for (const Node *head = list.heads; head < list.heads + list.degree; head++)
      if (search_has_at(search, 1, *head, level) && tight_precedes(tight, *head, next))
        next = *head;
    PUSH(*path, next);
  }
}

Level search_path(Search *search, Tight *tight, const Graph *graph, Edge ends, Level limit,
                  Nodes *path) {
  if (ends.u == ends.v) {
    PUSH(*path, ends.u);
    return 0;
  }
  const Level distance = search_with_levels(search, graph, ends.u, ends.v, limit);
  if (distance == NO_LEVEL) return NO_LEVEL;
  trace_to_middle(search, tight, graph, path);
  descend_from_middle(search, tight, graph, path);
  return distance;
}

static bool has_label(const void *dijkstra, Node node, Weight distance) {
  return dijkstra_distance(dijkstra, node) == distance;
}

/* Once ties are settled, each shortest path has a node that both sides know. The forward side knows
 * those before it, and the backward side those after. */
Weight dijkstra_path(DijkstraPair *pair, Tight *tight, const PathQuery *query, Nodes *path) {
  const Weight length =
      dijkstra_between(pair, query->graph, core_table(query->core), query->x, query->y);
  if (length == NO_WEIGHT) return NO_WEIGHT;
  dijkstra_settle_ties(pair, query->graph, length);
  const Dijkstra *from_x = &pair->sides[OUTWARD], *to_y = &pair->sides[INWARD];
  core_path_begin(tight, query);
  for (const Node *node = from_x->reached.at; node < from_x->reached.at + from_x->reached.count;
       node++)
    if (weight_sum(dijkstra_distance(from_x, *node), dijkstra_distance(to_y, *node)) == length)
      tight_add(tight, *node, dijkstra_distance(from_x, *node));
  core_path_finish(tight, query, length, (KnownDistances){has_label, from_x},
                   (KnownDistances){has_label, to_y}, path);
  return length;
}
