/* The queries of one window that wait for the separators' trees. */
#ifndef DYNDIST_DOCKET_H
#define DYNDIST_DOCKET_H

#include "engine/separators/dissection.h"

/* How many queries have each cell as their smallest. */
typedef struct {
  Indices counts; /* by cell */
  Indices cells;  /* those with any */
} CellCounts;

static inline void cell_counts_add(CellCounts *tally, CellId cell, uint32_t count) {
  if (!tally->counts.at[cell]) PUSH(tally->cells, cell);
  tally->counts.at[cell] += count;
}

static inline void cell_counts_fit(CellCounts *tally, const Dissection *dissection) {
  EXTEND(tally->counts, dissection->cells.count, 0);
}

static inline void cell_counts_clear(CellCounts *tally) {
  while (tally->cells.count) tally->counts.at[tally->cells.at[--tally->cells.count]] = 0;
}

/* The outer cells are districts, numbered as in a heap. Where a round is dealt out, each query is
 * listed in the smallest that holds it. So an errand can take along just those that its tasks may
 * need, from where they lie. Otherwise all are listed in the top one. */
enum { TOP_DISTRICT = 1, DEEPEST_DISTRICT = 5, DISTRICTS = 2 << DEEPEST_DISTRICT };

typedef struct {
  CellProbes probes; /* in order, with times from the window's start */
  Indices tickets;   /* beside them */
} District;

typedef struct {
  District districts[DISTRICTS];
  uint32_t deepest; /* of those in use; it may change while all are empty */
  size_t count;
  CellCounts parted;
} Docket;

static inline uint32_t district_of(Place place, uint32_t deepest) {
  return (uint32_t)((UINT64_C(1) << 32 | place) >> (32 - MIN(place_depth(place), deepest)));
}

static inline Place district_place(uint32_t district) {
  return (2 * district + 1) << __builtin_clz(district);
}

static inline uint32_t docket_districts(const Docket *docket) {
  return UINT32_C(2) << docket->deepest;
}

/* Leaves the counts to the caller. */
static inline void docket_list(Docket *docket, CellProbe probe, uint32_t ticket) {
  District *district = &docket->districts[district_of(probe.place, docket->deepest)];
  PUSH(district->probes, probe);
  PUSH(district->tickets, ticket);
}

static inline void docket_clear(Docket *docket) {
  for (uint32_t i = TOP_DISTRICT; i < docket_districts(docket); i++)
    docket->districts[i].probes.count = docket->districts[i].tickets.count = 0;
  docket->count = 0;
  cell_counts_clear(&docket->parted);
}

#endif
