/* The paper's O(log log n) query: a binary search over the ladder, a round of probes per step. */
#ifndef DYNDIST_RUNG_SEARCH_H
#define DYNDIST_RUNG_SEARCH_H

#include "comm/executor/method.h"

/* Routes a probe to the tree of x's center at a rung. Returns false if x has none. */
typedef bool (*AskRung)(void *state, uint32_t query, uint32_t rung);

typedef struct {
  RungRange range;
  Level set_aside; /* its upper bound, while a probe's own is awaited */
} RungQuery;

typedef struct {
  Ladder ladder;
  AskRung ask;
  /* Monotone trees give no lower bounds, but one that does not reach y shows that the distance is
   * beyond its rung. */
  bool is_monotone;
  VECTOR(RungQuery) queries; /* beside the window's */
} RungSearch;

/* Settles the open queries. `state` goes to `ask`. */
void rung_search(RungSearch *search, Stage *stage, void *state);

#endif
