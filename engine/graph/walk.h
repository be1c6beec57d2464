#ifndef DYNDIST_WALK_H
#define DYNDIST_WALK_H

#include "engine/graph/graph.h"

void walk_reverse(Node *walk, size_t count);

/* Cuts every loop out of a walk, in place, and returns how many nodes remain. `positions` is
 * scratch with one item per node of the graph, in any state. */
size_t walk_erase_loops(Node *walk, size_t count, uint32_t *positions);

#endif
