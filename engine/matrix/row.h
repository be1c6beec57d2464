/* One row of a distance matrix, while it is being found. */
#ifndef DYNDIST_ROW_H
#define DYNDIST_ROW_H

#include "engine/core/core.h"

/* A matrix's lists, by the direction in which their paths run. An unknown node is NO_NODE. */
typedef struct {
  const Core *core;
  Nodes nodes[DIRECTIONS]; /* the sources, and the targets */
  Weight within;
  size_t nearest; /* how many targets a row keeps; 0 for all */
} MatrixLists;

static inline Exits lists_exits(const MatrixLists *lists, Direction side, size_t position,
                                Exit *own) {
  const End end = core_end(lists->core, lists->nodes[side].at[position]);
  return end == NO_NODE ? (Exits){own, 0} : exits_of(core_table(lists->core), end, side, own);
}

enum { EXITS_AHEAD = 8 };

__attribute__((always_inline)) static inline void lists_prefetch(const MatrixLists *lists,
                                                                 Direction side, size_t position) {
  const End end = core_end(lists->core, lists->nodes[side].at[position]);
  exits_prefetch(core_table(lists->core), end == NO_NODE ? 0 : end, side);
}

/* Zeroed at first, and reused. */
typedef struct {
  Weights distances; /* by position in the other list; all NO_WEIGHT between rows */
  Indices found;     /* the positions of the others, unless it is dense */
  bool is_dense;
} MatrixRow;

static inline void row_lower(MatrixRow *row, uint32_t position, Weight distance) {
  if (distance >= row->distances.at[position]) return;
  if (row->distances.at[position] == NO_WEIGHT) PUSH(row->found, position);
  row->distances.at[position] = distance;
}

static inline void row_release(MatrixRow *row) {
  RELEASE(row->distances);
  RELEASE(row->found);
}

#endif
