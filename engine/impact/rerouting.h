/* What a closure does to a tree's trips, by Dijkstra's search over each node below the changed arcs
 * and each whose distance falls. It takes what detours.h cannot, above all negative reduced costs.
 */
#ifndef DYNDIST_REROUTING_H
#define DYNDIST_REROUTING_H

#include "engine/impact/tree.h"
#include "engine/impact/trial.h"

/* Zeroed at first, and reused. */
typedef struct {
  Weights distances; /* by node; of the touched ones only */
  VECTOR(bool) is_touched;
  Nodes touched;
} Rerouting;

void rerouting_add_harm(Rerouting *rerouting, Tree *tree, const Trial *trial, Harm *harm);

#endif
