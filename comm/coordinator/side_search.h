/* Exact searches that go to one rank as an errand, while rank 0 goes on. */
#ifndef DYNDIST_SIDE_SEARCH_H
#define DYNDIST_SIDE_SEARCH_H

#include "comm/coordinator/searches.h"

/* A query that was put off, and must be searched. */
typedef struct {
  CellProbe probe;
  uint32_t ticket;
  Level upper;
} LeftOver;
typedef VECTOR(LeftOver) LeftOvers;

/* Zeroed at first, and reused. */
typedef struct {
  Searches *searches;
  LeftOvers queries; /* the caller empties them, once it has their distances */
  Bytes probes;
  Weights distances;
  Errands errands;
} SideSearch;

/* Takes over the queries, which are of the searches' window, and leaves their list empty. */
void side_search_post(SideSearch *side, Searches *searches, LeftOvers *queries);

static inline bool side_search_is_out(const SideSearch *side) { return side->errands.unfinished; }

/* Returns the distances, beside the queries. */
const Weight *side_search_await(SideSearch *side);

#endif
