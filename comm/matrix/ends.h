/* One of a matrix's two lists, as the shards see it. They lack the pendant trees, so an end stands
 * for the top of its hanging tree. */
#ifndef DYNDIST_ENDS_H
#define DYNDIST_ENDS_H

#include "comm/feed/network.h"

#define NO_TOP UINT32_MAX

typedef struct {
  Node node;
  uint32_t top; /* its number among the tops; NO_TOP for an unknown node */
  Weight climb;
} End;

typedef struct {
  VECTOR(End) ends;
  Nodes tops;
  Indices starts, members; /* the positions of the ends, top by top */
} Ends;

/* The ends climb outward as sources, and inward as targets. */
Ends ends_of(const Network *network, const dyndist_node *names, size_t count, Direction direction);

/* Some of them in a row. */
Ends ends_part(const Ends *all, Span positions, Node node_count);

static inline Node ends_top(const Ends *ends, size_t position) {
  return ends->ends.at[position].top == NO_TOP ? NO_NODE
                                               : ends->tops.at[ends->ends.at[position].top];
}

void ends_release(Ends *ends);

#endif
