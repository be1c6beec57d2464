/* The K nearest targets of every node, by one search backward from all targets. A target that is
 * among a node's K nearest is so too for each node on the way to it; so a node passes on only its
 * own K, and the search costs about K plain ones. */
#ifndef DYNDIST_NEAREST_H
#define DYNDIST_NEAREST_H

#include "engine/matrix/row.h"

typedef struct {
  Weight distance; /* NO_WEIGHT in a spare place */
  uint32_t position;
  bool has_spread;
} NearTarget;

/* For each node of the core in turn, its `lists->nearest` ones by distance and position. The caller
 * releases them. Adds the arcs that it has scanned. */
NearTarget *nearest_find(const Graph *graph, const MatrixLists *lists, uint64_t *arcs);

/* Lowers a source's row by those of its exits. */
void nearest_fill_row(const NearTarget *all, const MatrixLists *lists, size_t source,
                      MatrixRow *row);

#endif
