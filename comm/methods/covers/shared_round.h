/* A round in which every bundle of a scale answers every open query. The next finer scales join it
 * where workers would else wait; they are then asked in vain about what a coarser one settles, and
 * those bounds are ignored. */
#ifndef DYNDIST_SHARED_ROUND_H
#define DYNDIST_SHARED_ROUND_H

#include "comm/coordinator/method.h"
#include "engine/query/plan.h"

/* Zeroed at first, but for the stage, and reused. */
typedef struct {
  Stage *stage;
  double passing[PLAN_SCALES]; /* by slot: the share of its last queries that it left open */
  Tasks tasks;
  VECTOR(Chore) chores;
} SharedRound;

/* Asks the first of these slots, and perhaps the next ones, and closes the queries that they
 * settle. Returns how many it has asked. */
uint32_t shared_round_run(SharedRound *round, const uint32_t *slots, uint32_t count);

#endif
