#include "engine/core/former_order.h"

#include "engine/graph/building.h"
#include "engine/graph/ordering.h"

/* Takes leaves off the graph for some rounds, and returns the node that each hung from. */
static Nodes peel(Graph *graph) {
  enum { ROUNDS = 11 };
  Nodes parents = {0}, leaves = {0};
  EXTEND(parents, graph->node_count, 0xff);
  uint32_t *degrees = NEW(uint32_t, graph->node_count);
  for (Node node = 0; node < graph->node_count; node++)
    if ((degrees[node] = graph_degree(graph, node)) == 1) PUSH(leaves, node);
  for (size_t next = 0, round = 0; round < ROUNDS; round++)
    for (const size_t end = leaves.count; next < end; next++) {
      const Node leaf = leaves.at[next], *parent = graph_neighbours(graph, leaf);
      if (!degrees[leaf]) continue;
      while (parents.at[*parent] != NO_NODE) parent++;
      parents.at[leaf] = *parent;
      if (--degrees[*parent] == 1) PUSH(leaves, *parent);
    }
  for (Node node = 0; node < graph->node_count; node++)
    for (uint32_t slot = graph_degree(graph, node); slot-- > 0;)
      if (MIN(parents.at[node], parents.at[graph_neighbours(graph, node)[slot]]) != NO_NODE)
        graph_remove_arc(graph, node, slot);
  release(degrees);
  RELEASE(leaves);
  return parents;
}

FormerOrder former_order_of(const Graph *graph, Communicator communicator) {
  Graph peeled = graph_copy(graph);
  Nodes parents = peel(&peeled), order = order_for_locality(&peeled, communicator, NULL);
  Graph ordered = graph_renumbered(&peeled, order.at, communicator);
  FormerOrder former = {0};
  RESIZE(former.numbers, order.count);
  for (Node node = 0; node < order.count; node++) former.numbers.at[order.at[node]] = node;
  for (Node node = 0; node < order.count; node++) {
    const Neighbours list = graph_list(&ordered, node);
    for (const Node *head = list.heads; head < list.heads + list.degree; head++)
      if (graph->directed || node < *head) PUSH(former.edges, (Edge){node, *head});
    const Node parent = parents.at[order.at[node]];
    if (parent == NO_NODE) continue;
    PUSH(former.edges, (Edge){node, former.numbers.at[parent]});
    if (graph->directed) PUSH(former.edges, (Edge){former.numbers.at[parent], node});
  }
  graph_release(&peeled);
  graph_release(&ordered);
  RELEASE(parents);
  RELEASE(order);
  return former;
}
