/* Builds graphs with weights or directions, in O(n + m). */
#ifndef DYNDIST_WEIGHING_H
#define DYNDIST_WEIGHING_H

#include "engine/graph/graph.h"

/* Drops loops and edges of NO_WEIGHT, and keeps the lightest of parallel edges. Null weights are
 * all 1. Neighbours come as graph_from_edges() has them. */
Graph graph_from_arcs(Node node_count, const Edge *edges, const Weight *weights, size_t count,
                      bool directed, uint32_t threads);

/* Of all its edges; NO_WEIGHT if that is past MAX_TOTAL_WEIGHT. */
Weight graph_total_weight(const Graph *graph);

#endif
