/* A matrix in the making, and how its rows reach the caller. */
#ifndef DYNDIST_ROWS_H
#define DYNDIST_ROWS_H

#include "comm/feed/feed.h"
#include "comm/matrix/ends.h"
#include "engine/shard/one_to_many.h"

typedef struct {
  const dyndist_node *from, *to;
  size_t from_count, to_count;
  Weight within;
  dyndist_row_receiver receiver;
  void *context;
} MatrixOrder;

/* All ranks have one, but only the coordinator makes rows. */
typedef struct {
  Feed *feed;
  MatrixOrder order;
  Ends sources, targets;
  VECTOR(dyndist_entry) row;
  Weights by_top; /* of the targets, from one source's top; NO_WEIGHT between rows */
} Matrix;

/* There must be room in the row for one more. NO_WEIGHT becomes DYNDIST_NO_PATH. */
static inline void row_add(Matrix *matrix, size_t to, Weight distance) {
  matrix->row.at[matrix->row.count] =
      (dyndist_entry){to, distance == NO_WEIGHT ? DYNDIST_NO_PATH : (int64_t)distance};
  matrix->row.count += distance <= matrix->order.within;
}

/* Hands the row over and empties it. */
void row_finish(Matrix *matrix, size_t from);

/* Makes a row from the hits of its source's top, whose goals are the targets' tops. */
void row_from_hits(Matrix *matrix, size_t from, const Hit *hits, size_t count);

#endif
