/* A zone is a node at which a path may start or end, but which it may not pass. So it is split in
 * two: the node itself keeps the arcs that leave, and its *arrival* gets those that enter. An arc
 * of weight 0 joins the two, for the zone's distance to itself. The split graph is directed. */
#ifndef DYNDIST_ZONES_H
#define DYNDIST_ZONES_H

#include "engine/graph/graph.h"

/* The arrivals follow the graph's nodes, in the zones' order. */
Graph graph_with_zones_split(const Graph *graph, const Nodes *zones, uint32_t threads);

#endif
