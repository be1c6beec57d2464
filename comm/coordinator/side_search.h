/* Exact searches that go to one rank as an errand, while rank 0 goes on. */
#ifndef DYNDIST_SIDE_SEARCH_H
#define DYNDIST_SIDE_SEARCH_H

#include "comm/coordinator/searches.h"

/* Zeroed at first, and reused. */
typedef struct {
  Searches *searches;
  Bytes probes;
  Weights distances;
  Errands errands;
} SideSearch;

/* Returns the probes of the next one, for the caller to fill by side_search_probe(). */
Probe *side_search_begin(SideSearch *side, Searches *searches, size_t count);

static inline Probe side_search_probe(const Window *window, const CellProbe *probe) {
  return (Probe){window->starts[TIMELINE_GRAPH] + probe->time, probe->x, probe->y, NO_LEVEL,
                 WALK_NONE};
}

void side_search_post(SideSearch *side);

static inline bool side_search_is_out(const SideSearch *side) { return side->errands.unfinished; }

/* Returns the distances. */
const Weight *side_search_await(SideSearch *side);

#endif
