/* Orders in which nodes that are close in the graph are close in number, at every scale. */
#ifndef DYNDIST_ORDERING_H
#define DYNDIST_ORDERING_H

#include "engine/graph/graph.h"

/* Orders the cells of a partition, so that each run of `group` cells from a multiple of `group`
 * is compact. Nodes in no cell have NO_NODE. */
Nodes order_cells(const Graph *graph, const Node *cell_of, Node cell_count, uint32_t group,
                  uint32_t threads);

/* All nodes, for the sake of caches and of trees that store only the pages they reach.
 * Isolated nodes come last. The order does not depend on the threads. */
Nodes order_for_locality(const Graph *graph, uint32_t threads);

#endif
