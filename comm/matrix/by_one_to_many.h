/* A matrix by one search from each node of the shorter list, dealt out over the ranks. */
#ifndef DYNDIST_BY_ONE_TO_MANY_H
#define DYNDIST_BY_ONE_TO_MANY_H

#include "comm/matrix/rows.h"

void matrix_by_one_to_many(Matrix *matrix);

static inline size_t matrix_origin_count(const Matrix *matrix) {
  return MIN(matrix->order.from_count, matrix->targets.tops.count);
}

/* The arcs that one of them scans, from a few that are the same on every layout. */
double matrix_sample_origins(Matrix *matrix);

#endif
