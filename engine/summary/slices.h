/* One moment's graph, laid out for ms_bfs.h: as sliced ELLPACK (Kreutzer and others, SIAM Journal
 * on Scientific Computing 2014). A slice is a few nearby nodes of like degree, whose lists are
 * padded to one length and interleaved, so a kernel has one loop to mispredict for all of them. */
#ifndef DYNDIST_SLICES_H
#define DYNDIST_SLICES_H

#include "engine/summary/history.h"

enum { SLICE_ROWS = 8 };

/* A node's place: its slice's number times SLICE_ROWS, and its own within that. */
typedef uint32_t RowNumber;

/* Part of a set of slices: one word of its bitmap. */
typedef struct {
  uint64_t bits, word;
} SliceSet;

/* Zeroed at first, and reused. Nodes with no edge are left out. */
typedef struct {
  VECTOR(size_t) tail_starts, reader_starts; /* by slice, and one more */
  Indices tails;            /* the rows that have arcs to a slice's; padded with its own */
  VECTOR(SliceSet) readers; /* the slices that a slice's rows have arcs to, by word */
  Nodes sources;            /* the rows of all nodes, in the runs of runs.h */
  Nodes arrivals; /* beside them: the row of a zone's arrival if it has one, else its own */
} Slices;

static inline size_t slices_count(const Slices *slices) { return slices->tail_starts.count - 1; }

void slices_lay_out(Slices *slices, const History *history, Moment moment);
void slices_release(Slices *slices);

#endif
