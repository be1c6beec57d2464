/* Counts above an edge list: "n m", "n n m", or n and m on lines of their own, or one of them. They
 * are held back until the rest of the file shows what they are. */
#ifndef DYNDIST_EDGE_COUNTS_H
#define DYNDIST_EDGE_COUNTS_H

#include "engine/io/formats/edge_layout.h"

typedef struct {
  uint64_t line; /* 0 if there are none */
  uint64_t numbers[3];
  size_t count;
  bool stand_alone;
} EdgeCounts;

/* Takes the row if it may be counts. For each row before the first edge. */
bool counts_hold_back(EdgeCounts *counts, const Reading *reading, const EdgeLayout *layout,
                      const Fields *row);

/* Takes them as counts or as an edge, or fails. `widths` has a bit for each width of row. */
void counts_settle(const EdgeCounts *counts, Reading *reading, const EdgeLayout *layout,
                   uint64_t widths);

#endif
