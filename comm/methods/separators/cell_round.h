/* Answers the queries whose ends a separator parts, by the trees of all cells that hold both. They
 * are put off until the window closes: a later split does not concern them, and a bundle that has
 * them all need be built only once. */
#ifndef DYNDIST_CELL_ROUND_H
#define DYNDIST_CELL_ROUND_H

#include "comm/coordinator/method.h"
#include "comm/methods/separators/editor.h"
#include "comm/methods/separators/tenancy.h"

typedef struct {
  uint32_t query;
  Place place; /* of its smallest cell */
} Parted;
typedef VECTOR(Parted) PartedList;

typedef struct {
  Stage *stage;
  Editor *editor;
  Tenancy tenancy;
  /* Of the open queries that were last located: those left open, and how many each cell parts. */
  PartedList unparted;
  Indices parted_counts, parting_cells;
  PartedList waiting;   /* in time order, like the next */
  PartedList earlier;   /* the same of the earlier window, which the shards have */
  PartedList left_over; /* by a round */
  Indices chores_sent;  /* the lots', and then rank by rank */
  Indices lot_starts;   /* among those, and where the last ends; empty if nothing was sent */
  Time changes;         /* that the round goes through */
  uint64_t served;
} CellRounds;

/* For while the top cell is split. */
void cell_round_widen_window(const CellRounds *rounds);

/* Takes the parted queries off the window's open list. The top cell must be split. */
void cell_round_put_off(CellRounds *rounds);

/* Charges the queries that were last located to their cells, once those left open are answered. */
void cell_round_charge(const CellRounds *rounds, SplitPlan *plan);

/* As a Method's. */
void cell_round_finish(CellRounds *rounds);
void cell_round_send_off(CellRounds *rounds);

#endif
