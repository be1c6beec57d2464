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
  JointRound joint;
  Carrier carrier;
  Parcels parcels; /* that last came from a depot */
  Docket *roomy;   /* whose lists are long */
  uint64_t served;
} CellRounds;

/* Gives each of the stage's windows a sitting. */
void cell_round_init(CellRounds *rounds, Stage *stage);

static inline Sitting *sitting_of(const Window *window) { return window->sitting; }

/* Of the window that fills. It takes over the memory of the last one's, whose lists have gone. */
Docket *cell_round_docket(CellRounds *rounds);

/* After that docket has grown. */
void cell_round_send_ahead(CellRounds *rounds);

/* As a Method's. */
void cell_round_finish(CellRounds *rounds);
void cell_round_send_off(CellRounds *rounds, bool more_follows);
bool cell_round_is_back(const Window *window);
void cell_round_take_back(CellRounds *rounds, Window *earlier);

#endif
