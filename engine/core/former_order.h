/* How release 0.2.0 numbered a graph's nodes and listed its edges. A curve that it saved speaks of
 * both by position, so it resumes only with these. */
#ifndef DYNDIST_FORMER_ORDER_H
#define DYNDIST_FORMER_ORDER_H

#include "engine/base/communicator.h"
#include "engine/graph/graph.h"

typedef struct {
  Nodes numbers; /* then, by node */
  Edges edges;   /* by those numbers */
} FormerOrder;

FormerOrder former_order_of(const Graph *graph, Communicator communicator);

#endif
