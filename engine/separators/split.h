/* Finds a small set of nodes whose removal halves a cell. It is a function of the cell's subgraph,
 * its order of neighbours and the tiles, and takes a few breadth-first searches' time. */
#ifndef DYNDIST_SPLIT_H
#define DYNDIST_SPLIT_H

#include "engine/separators/coarse_graph.h"
#include "engine/separators/dissection.h"

typedef struct {
  Place place;
  uint32_t most_centers; /* that would pay */
  float price;           /* of seeking them */
} SplitOrder;

typedef struct {
  Place place;
  uint32_t center_count; /* if above the order's most, a guess; the cell is then left whole */
  Node halves[2];        /* their sizes; 0 if it is left whole */
} SplitReport;

/* Appends the edits that carry the split out, if there is one. */
SplitReport split_cell(const Territory *territory, SplitOrder order, Edits *edits);

#endif
