/* Finds a small set of nodes whose removal halves a cell. It is a function of the cell's subgraph,
 * its order of neighbours and the tiles, and takes a few breadth-first searches' time. */
#ifndef DYNDIST_SPLIT_H
#define DYNDIST_SPLIT_H

#include "engine/graph/timeline.h"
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
  uint32_t least_limit;  /* on centers. If the order's is no less, all such give the same split */
} SplitReport;

/* A split that was sought before any plan had ordered it. Zeroed, it is none. */
typedef struct {
  uint32_t most_centers;
  SplitReport report;
  Edits edits;
} Scouting;

/* Whether it is just what the order would find. */
static inline bool scouting_serves(const Scouting *scouting, SplitOrder order) {
  return order.place == scouting->report.place && scouting->report.halves[0] &&
         scouting->report.least_limit <= MIN(order.most_centers, scouting->most_centers);
}

/* The time whose graph is split: the start, for as long as only a few edges have gone, and then the
 * present. Deletions spoil no separator, so the early splits can be sought before they are due. */
Time split_time(const Timeline *timeline);

/* A separator far above a planar graph's is not worth seeking on a guess. */
uint32_t split_scouted_centers(Node nodes);

/* Appends the edits that carry the split out, if there is one. */
SplitReport split_cell(const Territory *territory, SplitOrder order, Edits *edits);

#endif
