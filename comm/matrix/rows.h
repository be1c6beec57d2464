/* A matrix in the making. All ranks and threads make its rows, and the coordinator hands them over
 * in order. */
#ifndef DYNDIST_ROWS_H
#define DYNDIST_ROWS_H

#include "comm/feed/answering.h"
#include "engine/matrix/row.h"

/* One thread's. */
typedef struct {
  MatrixRow row;
  VECTOR(dyndist_entry) entries;
  Words sums;
  char gap[FALSE_SHARING_GAP];
} RowScratch;

typedef struct {
  Answering *answering;
  MatrixLists lists;
  dyndist_row_receiver receiver; /* on the coordinator */
  void *context;
  bool *is_cancelled;    /* the receiver may set it, and all ranks hear of that after the round */
  Words removed_targets; /* the keys of their nodes and positions, in order */
  RowScratch *scratches;
} Matrix;

static inline Executor *matrix_executor(const Matrix *matrix) {
  return &matrix->answering->stage->executor;
}

/* Once it has its lists. The second releases those too. */
void matrix_begin(Matrix *matrix);
void matrix_end(Matrix *matrix);

/* Lowers the thread's row by the ways through the core. */
typedef void (*RowMaker)(void *context, size_t source, uint32_t thread);

void matrix_deliver_rows(Matrix *matrix, Span sources, RowMaker make, void *context);

#endif
