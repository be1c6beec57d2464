#include "engine/graph/zones.h"

#include "engine/graph/weighing.h"

Graph graph_with_zones_split(const Graph *graph, const Nodes *zones, uint32_t threads) {
  const Node count = graph->node_count;
  if (count + zones->count > MAX_NODES) fail(STATUS_INVALID, "the graph has too many zones");
  Node *arrivals = NEW(Node, count);
  for (Node node = 0; node < count; node++) arrivals[node] = node;
  Edges arcs = {0};
  Weights weights = {0};
  for (Node i = 0; i < zones->count; i++) {
    PUSH(arcs, (Edge){zones->at[i], arrivals[zones->at[i]] = count + i});
    PUSH(weights, 0);
  }
  for (Node node = 0; node < count; node++)
    for (uint32_t slot = 0; slot < graph_degree(graph, node); slot++) {
      if (graph_weight(graph, node, slot) == NO_WEIGHT) continue;
      PUSH(arcs, (Edge){node, arrivals[graph_neighbours(graph, node)[slot]]});
      PUSH(weights, graph_weight(graph, node, slot));
    }
  const Graph split =
      graph_from_arcs(count + (Node)zones->count, arcs.at, weights.at, arcs.count, true, threads);
  release(arrivals);
  RELEASE(arcs);
  RELEASE(weights);
  return split;
}
