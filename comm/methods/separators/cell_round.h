/* Answers the queries that have been put off, by the trees of all cells that hold both ends. */
#ifndef DYNDIST_CELL_ROUND_H
#define DYNDIST_CELL_ROUND_H

#include "comm/coordinator/method.h"
#include "comm/coordinator/side_search.h"
#include "comm/methods/separators/dealt_round.h"
#include "comm/methods/separators/joint_round.h"

/* What belongs to one window. */
typedef struct {
  Docket docket;
  Agenda agenda;
  DealtRound dealt;
  LeftOvers left_over; /* in order */
  SideSearch side;     /* of those that are searched during a dealt round */
} Sitting;

typedef struct {
  Stage *stage;
  Tenancy tenancy;
  Sitting sittings[1 + EARLIER_WINDOWS]; /* by the numbers of the stage's windows */
  JointRound joint;
  size_t stocked; /* queries of the first two windows, whose memory has been touched */
  uint64_t served;
} CellRounds;

static inline Docket *cell_round_docket(CellRounds *rounds) {
  return &rounds->sittings[rounds->stage->window.number].docket;
}

/* As a shard's stock(), for windows of this size. */
bool cell_round_stock(CellRounds *rounds, size_t size);

/* As a Method's. */
void cell_round_finish(CellRounds *rounds);
void cell_round_send_off(CellRounds *rounds, bool more_follows);
bool cell_round_take_back(CellRounds *rounds, bool waits);

#endif
