/* Exact searches that go to one rank as an errand, while rank 0 goes on. */
#ifndef DYNDIST_SIDE_SEARCH_H
#define DYNDIST_SIDE_SEARCH_H

#include "comm/coordinator/left_overs.h"

/* Zeroed at first, and reused. */
typedef struct {
  Searches *searches;
  LeftOvers queries; /* the caller empties them, once they are settled */
  Bytes probes;
  Weights distances;
  Errands errands;
} SideSearch;

/* Takes over the queries, which are of the searches' window, and leaves their list empty. */
void side_search_post(SideSearch *side, Searches *searches, LeftOvers *queries, bool is_urgent);

static inline bool side_search_is_out(const SideSearch *side) { return side->errands.unfinished; }

/* Waits for them, and does as left_overs_search(). Their window must be the searches' again. */
void side_search_settle(SideSearch *side);

#endif
