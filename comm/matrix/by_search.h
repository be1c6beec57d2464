/* A matrix by searches: one from each node of the shorter list, or one from all targets for the
 * nearest. They win where few are needed, or each stays in a small part of the graph. */
#ifndef DYNDIST_BY_SEARCH_H
#define DYNDIST_BY_SEARCH_H

#include "comm/matrix/rows.h"
#include "engine/matrix/one_to_many.h"

typedef enum { SEARCH_FROM_SOURCES, SEARCH_FROM_TARGETS, SEARCH_FOR_NEAREST } SearchKind;

typedef struct {
  SearchKind kind;
  double price;
  Node start; /* of a sample, in the core */
} SearchChoice;

/* From a few sample searches, which are the same on all ranks. */
SearchChoice matrix_choose_search(Matrix *matrix);

void matrix_by_search(Matrix *matrix, SearchKind kind);

#endif
