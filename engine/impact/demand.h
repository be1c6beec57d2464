/* A study's trips, by the root of the tree that measures them.
 *
 * Without directions, either end of a trip may be its root. Where both ends are roots, the trip is
 * *folded* to the earlier one, which halves the targets of the average tree. */
#ifndef DYNDIST_DEMAND_H
#define DYNDIST_DEMAND_H

#include "engine/impact/model.h"

typedef struct {
  Node node;
  Node itself;  /* the target that is the same place: the node, or the other half of its zone */
  Span targets; /* among the demand's */
} Root;

/* The far ends of one root's trips. A node may come twice. */
typedef struct {
  const Node *nodes;
  const double *trips;
  size_t count;
} Targets;

typedef struct {
  VECTOR(Root) roots;
  Nodes targets;
  Reals trips;         /* beside them */
  bool shares_targets; /* the roots' spans overlap, so the arrays are short */
  bool is_reversed;    /* the roots are the destinations */
  double within_zones; /* trips that no root has */
} Demand;

static inline Targets demand_targets(const Demand *demand, Root root) {
  return (Targets){demand->targets.at + root.targets.first, demand->trips.at + root.targets.first,
                   span_length(root.targets)};
}

/* For a demand that has its trips' destinations as targets. Sorts the trips, in place, by their
 * origins or, if those are fewer, their destinations. Those become the roots, in the order of their
 * first trips. Releases the origins. */
void demand_group(Demand *demand, Nodes *origins, Node node_count, bool may_fold);

/* One trip from each node of a list to each of another. It takes both over. */
Demand demand_between(Nodes from, Nodes to, bool may_fold);

/* At least the sum of its trips. */
double demand_total(const Demand *demand);

#endif
