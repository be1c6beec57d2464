/* Which scales the lazy regime keeps.
 *
 * Any scales give correct answers, because a query that their bounds do not settle is searched. The
 * plan picks those that make the stream cheapest, and picks again at the end of each epoch. It
 * looks only at the operations so far and their answers, never at a clock, the layout or what is
 * cached. So each answer is a function of the input up to its line. */
#ifndef DYNDIST_PLAN_H
#define DYNDIST_PLAN_H

#include "engine/query/prices.h"
#include "engine/query/stretch.h"

enum { PLAN_SCALES = 8 };

/* A radius of 0 marks a free slot. */
typedef struct {
  uint64_t radius, depth;
  uint64_t since;    /* the number of queries before it started */
  uint64_t asks_all; /* every bundle, not only those of the query's ends */
  double centers;    /* as expected then */
} PlannedScale;

/* Checkpoints store a plan as 64-bit words: change PLAN_REVISION with its layout or meaning, or
 * with anything else that changes an answer. */
#define PLAN_REVISION 1

typedef struct {
  uint64_t queries;
  uint64_t epoch_start, epoch_end; /* in queries */
  uint64_t epoch_updates, updates_since_profile;
  uint64_t answers[BINS], searches[BINS]; /* of this epoch, by the bin of the answer */
  double recent_answers[BINS], recent_updates;
  double sharpness; /* how well bundles settle queries on this graph; 1 is typical */
  double crowding;  /* the centers that covers really had, over those expected */
  PlannedScale scales[PLAN_SCALES];
  Profile profile;
} Plan;

typedef struct {
  Stretch stretch;
  uint64_t restart_interval;     /* updates after which all scales start afresh; 0 for never */
  uint64_t centers[PLAN_SCALES]; /* that have trees */
  bool worn[PLAN_SCALES];        /* too many of the scale's centers have no tree */
} PlanInputs;

void plan_init(Plan *plan);

/* The count of queries at which this epoch ends, unless more updates come. */
uint64_t plan_epoch_end(const Plan *plan);

bool plan_needs_profile(const Plan *plan);

/* Starts the next epoch. A scale whose `since` is now must be started, or started again. */
void plan_revise(Plan *plan, const PlanInputs *inputs);

#endif
