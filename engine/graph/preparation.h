/* Takes a graph as it was given to the form in which it is worked on. */
#ifndef DYNDIST_PREPARATION_H
#define DYNDIST_PREPARATION_H

#include "engine/base/communicator.h"
#include "engine/graph/pendants.h"

typedef struct {
  Graph graph; /* in the order for locality */
  Nodes order; /* its nodes' former numbers */
  Nodes tile_ends;
  Pendants pendants; /* still in the former numbers */
} PreparedGraph;

/* Takes over the graph. */
PreparedGraph graph_prepare(Graph graph, bool peels, Communicator communicator);

#endif
