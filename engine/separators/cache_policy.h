/* Which split cells use their trees. A query gets the same answer by search, so this follows what
 * the trees really cost. A cell whose trees cost more than they save goes to sleep, until searching
 * has cost enough to try again: twice as much each time. */
#ifndef DYNDIST_CACHE_POLICY_H
#define DYNDIST_CACHE_POLICY_H

#include "engine/separators/split_plan.h"

/* A cell's part in one round. */
typedef struct {
  bool is_used;       /* it and all cells around it are awake */
  uint32_t own, held; /* queries of which it is the smallest cell, and all that it holds */
  double income;      /* the searches that it would spare, and the gains of the cells inside */
  double gain;        /* that, less its upkeep */
  double spent;
  uint32_t gave_up_at; /* the segment from which its trees left probes unanswered */
} CellTurn;

typedef struct {
  MeasuredPrice measured;
  uint32_t holder; /* the rank that keeps it, or all ones */
} BundleCache;

typedef struct {
  bool is_awake, has_had_trees;
  uint8_t level_bytes;
  uint32_t failures; /* times that it has gone to sleep without having paid */
  double balance;    /* what it has saved, up to a cap; or, asleep, what it would have */
  double profit;     /* since it woke */
  Time last_asked;
  BundlePrice price; /* the mean of its bundles' */
  VECTOR(BundleCache) bundles;
  CellTurn turn;
} CellCache;

/* Zeroed at first, but for the first two. */
typedef struct {
  const Dissection *dissection;
  const SplitPlan *plan;
  VECTOR(CellCache) caches; /* by cell */
  Indices asked;            /* the cells that hold a query of the round */
  Indices used;             /* those of them that use their trees, inner ones first */
  Indices evicted;          /* that have gone to sleep; the caller drops their bundles */
} CachePolicy;

/* For a cell that has just been split. */
void policy_open(CachePolicy *policy, CellId cell, bool is_awake, Time now);

/* Begins a round, whose queries are between these times. */
void policy_choose(CachePolicy *policy, const CellCounts *parted, Time start, Time end);

/* Ends it, once the turns have what was spent and where trees gave up, and the bundles their
 * prices. */
void policy_settle(CachePolicy *policy);

/* Whether the trees of the cell and of all around it have answered this segment's probes. */
static inline bool policy_has_served(const CachePolicy *policy, CellId cell, uint32_t segment) {
  while (cell != TOP_CELL && segment < policy->caches.at[cell].turn.gave_up_at)
    cell = policy->dissection->cells.at[cell].parent;
  return segment < policy->caches.at[cell].turn.gave_up_at;
}

#endif
