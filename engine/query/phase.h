/* The bookkeeping of the fully dynamic reduction (section 4.3): updates are counted into phases,
 * and every edge inserted in a phase touches one of its centers. */
#ifndef DYNDIST_PHASE_H
#define DYNDIST_PHASE_H

#include "engine/graph/graph.h"

typedef struct {
  uint64_t length, updates;
  Nodes centers;
  Edges inserted;
  Node run[2]; /* the nodes shared by all of the last update's insertions, else NO_NODE */
} Phase;

/* The paper's limit on the length of a phase. */
uint64_t phase_longest(Node node_count);

/* Empties the phase for reuse. */
void phase_begin(Phase *phase);

/* Whether the insertion is part of the last update, and so cannot end the phase. */
bool phase_extends_update(const Phase *phase, Edge edge);

static inline bool phase_is_full(const Phase *phase) { return phase->updates >= phase->length; }

void phase_add_deletion(Phase *phase);

/* Afterwards the last of the centers touches the edge; it may be new, or have changed. */
void phase_add_insertion(Phase *phase, Edge edge);

#endif
