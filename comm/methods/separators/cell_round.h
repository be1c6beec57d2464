/* Answers the queries that have been put off, by the trees of all cells that hold both ends. */
#ifndef DYNDIST_CELL_ROUND_H
#define DYNDIST_CELL_ROUND_H

#include "comm/methods/separators/parting.h"
#include "comm/methods/separators/tenancy.h"

typedef struct {
  Stage *stage;
  Parting parting;
  Tenancy tenancy;
  PartedList earlier;   /* those that wait in the earlier window, which the shards have */
  PartedList left_over; /* by a round; in time order */
  Indices chores_sent;  /* the lots', and then rank by rank */
  Indices lot_starts;   /* among those, and where the last ends; empty if nothing was sent */
  Time changes;         /* that the round goes through */
  uint64_t served;
} CellRounds;

/* As a Method's. */
void cell_round_finish(CellRounds *rounds);
void cell_round_send_off(CellRounds *rounds);

#endif
