/* Answers a window exactly. A query whose ends a separator parts goes to the trees of all cells
 * that hold both; any other is searched. Both kinds go out in one request. */
#ifndef DYNDIST_CELL_ROUND_H
#define DYNDIST_CELL_ROUND_H

#include "comm/coordinator/method.h"
#include "comm/methods/separators/editor.h"
#include "comm/methods/separators/tenancy.h"

typedef struct {
  Stage *stage;
  Editor *editor;
  Tenancy tenancy;
  Indices asked;        /* the window's open queries when the round began */
  VECTOR(Place) places; /* beside them: their smallest cells */
  Indices parted;       /* those of them that went to the trees */
  Indices chores_sent;  /* rank by rank */
  uint64_t served;
} CellRounds;

/* The top cell must be split. */
void cell_round_run(CellRounds *rounds);

#endif
