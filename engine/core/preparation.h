/* Takes a graph as it was given to the form in which it is worked on. */
#ifndef DYNDIST_PREPARATION_H
#define DYNDIST_PREPARATION_H

#include "engine/base/communicator.h"
#include "engine/core/core.h"

typedef struct {
  Graph graph; /* the core's, in the order for locality */
  Core core;
  Nodes order; /* the former numbers of all nodes */
  Nodes tile_ends;
} PreparedGraph;

/* Takes over the graph. Its pieces have at most so many exits; shortcuts need weights, so without
 * those they have one. */
PreparedGraph graph_prepare(Graph graph, uint32_t most_exits, Communicator communicator);

#endif
