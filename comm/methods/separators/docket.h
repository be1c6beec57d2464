/* The queries of one window that wait for the separators' trees. */
#ifndef DYNDIST_DOCKET_H
#define DYNDIST_DOCKET_H

#include "comm/methods/separators/district.h"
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

/* Where a round is dealt out, each query is listed in the smallest district that holds it. So an
 * errand can take along just those that its tasks may need, from where they lie. Otherwise all are
 * listed in the top one. */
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

static inline uint32_t docket_districts(const Docket *docket) {
  return UINT32_C(2) << docket->deepest;
}

/* About how many of this many random pairs are listed in the district. */
static inline size_t district_share(uint32_t district, size_t pairs) {
  return pairs >> (2 * place_depth(district_place(district)) + 1);
}

/* Makes room for twice that share. Growing by steps would copy the lists. */
static inline void district_reserve(District *district, uint32_t number, size_t pairs) {
  RESERVE(district->probes, 2 * district_share(number, pairs));
  RESERVE(district->tickets, district->probes.room);
}

/* Leaves the counts to the caller. */
static inline void docket_list(Docket *docket, CellProbe probe, uint32_t ticket) {
  District *district = &docket->districts[district_of(probe.place, docket->deepest)];
  PUSH(district->probes, probe);
  PUSH(district->tickets, ticket);
}

static inline void docket_swap_lists(Docket *a, Docket *b) {
  for (uint32_t i = TOP_DISTRICT; i < DISTRICTS; i++)
    SWAP(District, a->districts[i], b->districts[i]);
}

static inline void docket_clear(Docket *docket) {
  for (uint32_t i = TOP_DISTRICT; i < docket_districts(docket); i++)
    docket->districts[i].probes.count = docket->districts[i].tickets.count = 0;
  docket->count = 0;
  cell_counts_clear(&docket->parted);
}

#endif
