/* Orders in which nodes that are close in the graph are close in number, at every scale. */
#ifndef DYNDIST_ORDERING_H
#define DYNDIST_ORDERING_H

#include "engine/base/communicator.h"
#include "engine/graph/graph.h"

/* Orders the cells of a partition, so that each run of `group` cells from a multiple of `group`
 * is compact. Nodes in no cell have NO_NODE. */
Nodes order_cells(const Graph *graph, const Node *cell_of, Node cell_count, uint32_t group,
                  Communicator communicator);

/* All nodes, for the sake of caches and of trees that store only the pages they reach.
 * Isolated nodes come last, and the others in tiles: runs of some dozens, in which each but the
 * first has an earlier neighbour. `tile_ends` may be null. Nothing depends on the communicator. */
Nodes order_for_locality(const Graph *graph, Communicator communicator, Nodes *tile_ends);

/* Makes a list by node follow the renumbering in which order[i] becomes node i. */
void reorder_nodes(uint32_t *by_node, const Node *order, size_t count);

#endif
