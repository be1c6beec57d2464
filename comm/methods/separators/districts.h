/* The outer cells, each with a list of the probes that it holds. So an errand can take along just
 * those that its tasks may need, and rank 0 copies none for it. */
#ifndef DYNDIST_DISTRICTS_H
#define DYNDIST_DISTRICTS_H

#include "engine/trees/probe.h"

/* They are numbered as in a heap. */
enum { TOP_DISTRICT = 1, DEEPEST_DISTRICT = 5, DISTRICTS = 2 << DEEPEST_DISTRICT };

typedef struct {
  CellProbes probes;
  Indices numbers; /* beside them: their positions among all */
} District;

/* Zeroed at first. The top cell's list is the caller's own. */
typedef struct {
  District at[DISTRICTS];
} Districts;

/* The smallest that holds the place. */
static inline uint32_t district_of(Place place) {
  const uint32_t depth = MIN(place_depth(place), DEEPEST_DISTRICT);
  return (uint32_t)((UINT64_C(1) << 32 | place) >> (32 - depth));
}

static inline Place district_place(uint32_t district) {
  return (2 * district + 1) << __builtin_clz(district);
}

void districts_clear(Districts *districts);

/* Adds some of all the probes, which are at these positions. They should be few enough to stay in
 * cache. */
void districts_add(Districts *districts, const CellProbe *all, Span positions);

#endif
