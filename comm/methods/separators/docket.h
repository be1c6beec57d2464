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

typedef struct {
  CellProbes probes; /* in order, with times from the window's start */
  Indices tickets;   /* beside them */
  CellCounts parted;
} Docket;

static inline void docket_clear(Docket *docket) {
  docket->probes.count = docket->tickets.count = 0;
  cell_counts_clear(&docket->parted);
}

#endif
