#include "engine/graph/dijkstra.h"

static inline Weight radius_of(const Dijkstra *dijkstra) {
  return dijkstra->ties.count ? dijkstra->ties.at->label : label_queue_least(&dijkstra->queue);
}

static inline void reach(Dijkstra *dijkstra, Node node, Weight distance, bool is_tie) {
  if (!dijkstra->complements.at[node]) PUSH(dijkstra->reached, node);
  dijkstra->complements.at[node] = ~distance;
  if (is_tie)
    PUSH(dijkstra->ties, (Labelled){distance, node});
  else
    label_queue_push(&dijkstra->queue, (Labelled){distance, node});
}

void dijkstra_begin(Dijkstra *dijkstra, const Graph *graph, ExitTable table, End source,
                    Direction direction) {
  for (size_t i = 0; i < dijkstra->reached.count; i++)
    dijkstra->complements.at[dijkstra->reached.at[i]] = 0;
  dijkstra->reached.count = dijkstra->settled.count = dijkstra->ties.count = 0;
  FIT_SPARSE(dijkstra->complements, graph->node_count);
  label_queue_clear(&dijkstra->queue);
  dijkstra->direction = direction;
  Exit own;
  const Exits exits = exits_of(table, source, direction, &own);
  for (const Exit *exit = exits.at; exit < exits.at + exits.count; exit++)
    if (exit->distance != NO_WEIGHT) reach(dijkstra, exit->node, exit->distance, false);
}

/* The shortest way so far over a node that both sides have reached. */
typedef struct {
  const Dijkstra *other;
  Weight distance;
} Meeting;

/* Takes the queue's first item, and returns whether that settled a node. */
__attribute__((always_inline)) static inline bool scan_next(Dijkstra *dijkstra, const Graph *graph,
                                                            Meeting *meeting, Node *node) {
  Labelled next;
  if (dijkstra->ties.count)
    next = dijkstra->ties.at[--dijkstra->ties.count];
  else if (!label_queue_pop(&dijkstra->queue, &next) ||
           next.label != dijkstra_distance(dijkstra, next.node))
    return false;
  const Neighbours list = graph_list(graph, *node = next.node);
  const Weight *weights = graph_weights_toward(graph, next.node, dijkstra->direction);
  for (uint32_t slot = 0; slot < list.degree; slot++) {
    const Node head = list.heads[slot];
    const Weight offer = weight_sum(next.label, weights[slot]);
    if (offer >= dijkstra_distance(dijkstra, head)) continue;
    reach(dijkstra, head, offer, !weights[slot]);
    graph_prefetch_list(graph, head);
    if (meeting)
      meeting->distance =
          MIN(meeting->distance, weight_sum(offer, dijkstra_distance(meeting->other, head)));
  }
  dijkstra->arcs_scanned += list.degree + 1;
  return true;
}

Node dijkstra_settle(Dijkstra *dijkstra, const Graph *graph, Weight radius) {
  for (Node node; radius_of(dijkstra) <= MIN(radius, NO_WEIGHT - 1);)
    if (scan_next(dijkstra, graph, NULL, &node)) {
      PUSH(dijkstra->settled, node);
      return node;
    }
  return NO_NODE;
}

size_t dijkstra_run(Dijkstra *dijkstra, const Graph *graph, Node source, Direction direction,
                    Weight radius, size_t node_limit) {
  dijkstra_begin(dijkstra, graph, (ExitTable){0}, source, direction);
  while (dijkstra->settled.count < node_limit &&
         dijkstra_settle(dijkstra, graph, radius) != NO_NODE)
    continue;
  return dijkstra->settled.count;
}

void dijkstra_release(Dijkstra *dijkstra) {
  RELEASE(dijkstra->complements);
  RELEASE(dijkstra->reached);
  RELEASE(dijkstra->settled);
  RELEASE(dijkstra->ties);
  RELEASE(dijkstra->queue.heap);
  RELEASE(dijkstra->queue.fifo);
}

static inline Weight radii_of(const DijkstraPair *pair) {
  return weight_sum(radius_of(&pair->sides[OUTWARD]), radius_of(&pair->sides[INWARD]));
}

/* Until the two radii together reach the shortest way, which it returns. */
static Weight grow_both(DijkstraPair *pair, const Graph *graph, Weight known) {
  Dijkstra *from = &pair->sides[OUTWARD], *to = &pair->sides[INWARD];
  Meeting meeting = {.distance = known};
  for (Node node; radii_of(pair) < meeting.distance;) {
    const bool grows_from = label_queue_size(&from->queue) <= label_queue_size(&to->queue);
    meeting.other = grows_from ? to : from;
    scan_next(grows_from ? from : to, graph, &meeting, &node);
  }
  return meeting.distance;
}

Weight dijkstra_between(DijkstraPair *pair, const Graph *graph, ExitTable table, End x, End y) {
  Dijkstra *from = &pair->sides[OUTWARD], *to = &pair->sides[INWARD];
  dijkstra_begin(from, graph, table, x, OUTWARD);
  dijkstra_begin(to, graph, table, y, INWARD);
  Weight known = NO_WEIGHT;
  for (const Node *exit = from->reached.at; exit < from->reached.at + from->reached.count; exit++)
    known = MIN(known, weight_sum(dijkstra_distance(from, *exit), dijkstra_distance(to, *exit)));
  return grow_both(pair, graph, known);
}

/* One side is enough. Where weights of 0 join much of the graph, each would go through all that. */
void dijkstra_settle_ties(DijkstraPair *pair, const Graph *graph, Weight distance) {
  for (Node node; radii_of(pair) <= distance;) scan_next(&pair->sides[OUTWARD], graph, NULL, &node);
}
