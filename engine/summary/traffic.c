#include "engine/summary/traffic.h"

/* The order of the search keeps edges of weight 0 from feeding each other. */
static bool feeds(const Traffic *traffic, Node tail, Node head, Weight weight) {
  const Weight offer = weight_sum(dijkstra_distance(&traffic->dijkstra, tail), weight);
  return offer != NO_WEIGHT && offer == dijkstra_distance(&traffic->dijkstra, head) &&
         traffic->places.at[tail] < traffic->places.at[head];
}

static void add_load(Load *load, double amount) {
  atomic_fetch_add_explicit(load, (uint64_t)(amount * LOAD_UNIT), memory_order_relaxed);
}

/* Returns the load that passes through the node, once all farther ones have their parts. */
static double pass_node(Traffic *traffic, const Graph *graph, Node node, bool is_target) {
  const Neighbours list = graph_list(graph, node);
  const Weight *outward = graph_weights_toward(graph, node, OUTWARD),
               *inward = graph_weights_toward(graph, node, INWARD);
  double through = 0;
  uint32_t feeders = 0;
  for (uint32_t slot = 0; slot < list.degree; slot++) {
    const Node other = list.heads[slot];
    if (feeds(traffic, node, other, outward[slot]))
      through += traffic->parts.at[traffic->places.at[other]];
    feeders += feeds(traffic, other, node, inward[slot]);
  }
  traffic->parts.at[traffic->places.at[node]] = (through + is_target) / MAX(feeders, 1);
  return through;
}

void traffic_add(Traffic *traffic, const History *history, const Graph *graph, Node source,
                 bool by_edge, Load *loads) {
  const size_t count =
      dijkstra_run(&traffic->dijkstra, graph, source, OUTWARD, NO_WEIGHT, SIZE_MAX);
  const Node *order = traffic->dijkstra.settled.at;
  FIT_SPARSE(traffic->places, graph->node_count);
  RESIZE(traffic->parts, count);
  for (uint32_t place = 0; place < count; place++) traffic->places.at[order[place]] = place;
  for (size_t place = count; place-- > 1;) {
    const double through =
        pass_node(traffic, graph, order[place], order[place] != arrival_in(history->shape, source));
    if (!by_edge && through > 0) add_load(&loads[order[place]], through);
  }
  for (size_t i = 0; by_edge && i < history->timed_edges.count; i++) {
    const TimedEdge *timed_edge = &history->timed_edges.at[i];
    if (feeds(traffic, timed_edge->u, timed_edge->v, timed_edge->weight))
      add_load(&loads[i], traffic->parts.at[traffic->places.at[timed_edge->v]]);
    else if (!graph->directed && feeds(traffic, timed_edge->v, timed_edge->u, timed_edge->weight))
      add_load(&loads[i], traffic->parts.at[traffic->places.at[timed_edge->u]]);
  }
}

void traffic_release(Traffic *traffic) {
  dijkstra_release(&traffic->dijkstra);
  RELEASE(traffic->places);
  RELEASE(traffic->parts);
}
