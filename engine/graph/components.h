/* Strong components, in O(n + m). Those of an undirected graph are its plain ones. */
#ifndef DYNDIST_COMPONENTS_H
#define DYNDIST_COMPONENTS_H

#include "engine/graph/graph.h"

typedef struct {
  Node node;
  uint32_t position; /* from 1, among the open nodes */
  size_t slot;
} TarjanVisit;

/* Zeroed at first, and reused. */
typedef struct {
  Nodes component_of; /* by node; an arc never leads to a higher one */
  Nodes sizes;        /* by component */

  VECTOR(size_t) starts;
  Nodes heads, open;
  Indices lowest; /* by node: the least position that it is known to reach; 0 before its visit */
  VECTOR(TarjanVisit) visits;
} StrongComponents;

void strong_components_find(StrongComponents *found, Node node_count, const Edges *edges,
                            bool directed);

/* The same for a graph's edges. */
StrongComponents strong_components_of(const Graph *graph);

void strong_components_release(StrongComponents *found);

#endif
