/* Builds whole graphs, in O(n + m). The result does not depend on the communicator. */
#ifndef DYNDIST_BUILDING_H
#define DYNDIST_BUILDING_H

#include "engine/base/communicator.h"
#include "engine/graph/graph.h"

/* Every thread reads all edges, to pick out those at its own nodes; more would gain little. */
enum { MOST_EDGE_READERS = 8 };

/* Unweighted; drops loops and repeated edges. Neighbours come in the order of the edges. */
Graph graph_from_edges(Node node_count, const Edge *edges, size_t count, Communicator communicator);

/* The same graph, with node order[i] as node i. Unless it is weighted, neighbours come in order of
 * falling degree, so that two searches, which mostly meet at a hub, meet early in a level. */
Graph graph_renumbered(const Graph *graph, const Node *order, Communicator communicator);

#endif
