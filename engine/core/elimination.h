/* Finds the pieces of a core. Nodes are eliminated by rising degree, as for a sparse Cholesky
 * factor: each joins the pieces next to it into one, and their exits become its own. That depends
 * only on which edges there are, and not on their weights. */
#ifndef DYNDIST_ELIMINATION_H
#define DYNDIST_ELIMINATION_H

#include "engine/core/core.h"

/* A piece, when one of its nodes has been the last to go. */
typedef struct {
  Node node;
  uint32_t joined; /* the number of a later step that has taken it in; else its own */
  uint8_t node_count, exit_count;
  Node exits[MOST_EXITS];
} EliminationStep;

#define NOT_ELIMINATED UINT32_MAX

typedef struct {
  VECTOR(EliminationStep) steps;
  Indices step_of; /* by node */
} Elimination;

/* O(n). Every step ends up joined to the last of its piece. */
Elimination eliminate(const Graph *graph, uint32_t most_exits);

void elimination_release(Elimination *elimination);

#endif
