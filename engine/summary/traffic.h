/* How much shortest paths use each node or edge. A source sends one unit to every node that it
 * reaches, and what passes a node comes in equal parts from its nearer neighbours. That is the load
 * of Goh, Kahng and Kim (Physical Review Letters 2001): betweenness without the counts of paths,
 * which overflow on a large mesh. */
#ifndef DYNDIST_TRAFFIC_H
#define DYNDIST_TRAFFIC_H

#include "engine/graph/dijkstra.h"
#include "engine/summary/history.h"

#include <stdatomic.h>

/* Loads are whole numbers, so that threads may add them in any order. */
typedef _Atomic uint64_t Load;
#define LOAD_UNIT 0x1p20

/* One thread's; zeroed at first. */
typedef struct {
  Dijkstra dijkstra;
  Indices places;       /* by node, in the order of the search */
  VECTOR(double) parts; /* by place: the load of each arc that feeds the node */
} Traffic;

/* Adds one source's load to each timed edge of a history of one moment, or else to each node that
 * lies between the source and others. `graph` is that moment's. */
void traffic_add(Traffic *traffic, const History *history, const Graph *graph, Node source,
                 bool by_edge, Load *loads);

void traffic_release(Traffic *traffic);

#endif
