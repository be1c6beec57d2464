/* Which scales the lazy covers keep.
 *
 * Any scales give correct answers, because a query that their bounds do not settle is searched. The
 * plan picks those that make the workload cheapest. It also keeps an account of what they really
 * cost and save, and drops them when the prices prove wrong. */
#ifndef DYNDIST_PLAN_H
#define DYNDIST_PLAN_H

#include "engine/query/stretch.h"
#include "engine/query/workload.h"

enum { PLAN_SCALES = 8 };

/* A radius of 0 marks a free slot. */
typedef struct {
  uint64_t radius, depth;
  uint64_t since;    /* the number of queries before it started */
  uint64_t asks_all; /* every bundle, not only those of the query's ends */
  double centers;    /* as expected then */
  /* At the last revision: its bundles, and the nodes within its depth and its radius of one. */
  double bundles, reach, claimed;
} PlannedScale;

typedef struct {
  uint64_t searches[BINS]; /* of this epoch, by the bin of the answer */
  double sharpness;        /* how well bundles settle queries on this graph; 1 is typical */
  double crowding;         /* the centers that covers really had, over those expected */
  double harm; /* what updates really did to trees, over what random ones would; at least 1 */
  PlannedScale scales[PLAN_SCALES];
  double start_price;                 /* of them all */
  double allowance, spent;            /* for their repairs in this epoch */
  double damage;                      /* nodes of one tree that this epoch's updates changed */
  uint64_t burst_query;               /* the count of queries at the last update */
  double burst_repairs, burst_upkeep; /* since that query: of bundles, and of covers */
} Plan;

typedef struct {
  Stretch stretch;
  uint64_t restart_interval;     /* updates after which all scales start afresh; 0 for never */
  uint64_t centers[PLAN_SCALES]; /* that have trees */
  bool worn[PLAN_SCALES];        /* too many of the scale's centers have no tree */
} PlanInputs;

void plan_init(Plan *plan);
bool plan_has_scales(const Plan *plan);

/* For the workload's next epoch. A scale whose `since` is now must be started, or started again. */
void plan_revise(Plan *plan, Workload *workload, const PlanInputs *inputs);

void plan_drop_scales(Plan *plan);

typedef enum {
  UPKEEP_BEARABLE,
  UPKEEP_DOUBTFUL, /* the plan must be revised before the next query */
  UPKEEP_RUINOUS,  /* starting the scales again would be cheaper than keeping them up */
} Upkeep;

/* Charges an update that changed `damage` nodes of a tree, after this many queries. */
Upkeep plan_charge(Plan *plan, const Workload *workload, uint64_t queries, uint64_t damage);

#endif
