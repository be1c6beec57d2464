/* Scenarios with weights or directions, and the tests' own Dijkstra to check them by. */
#ifndef DYNDIST_WEIGHTED_H
#define DYNDIST_WEIGHTED_H

#include "tests/support/scenario.h"

typedef struct {
  Node head;
  Weight weight, last; /* the first is NO_WEIGHT while it is deleted */
} Arc;

typedef struct {
  bool directed;
  VECTOR(VECTOR(Arc)) lists;
  Weights distances;
  Node source; /* of those; NO_NODE after a change */
} ArcReference;

/* At the scenario's start. */
ArcReference arcs_of(const Scenario *scenario);

void arcs_apply(ArcReference *graph, dyndist_op op, Weight weight);
Weight arcs_distance(ArcReference *graph, Node x, Node y);

/* The same graph and stream, where some edges are parallel or one-way, some deletions become
 * changes of weight, and some edges come back with their last weights. */
Scenario scenario_weighed(const Scenario *plain, Measure measure);

/* Fails on a wrong answer or a bad path. Adds to `findings`. */
void scenario_check_weighted(const Scenario *scenario, Transcript transcript, Findings *findings);

#endif
