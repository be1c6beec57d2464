/* Which cells' trees are in use, and where. A query gets the same answer by search as by trees, so
 * this is free to follow what the trees really cost on this layout: a cell whose trees cost more
 * than they save goes to sleep, until searching has cost enough to try again. */
#ifndef DYNDIST_TENANCY_H
#define DYNDIST_TENANCY_H

#include "comm/coordinator/exchange.h"
#include "engine/separators/split_plan.h"
#include "engine/shard/cells.h"

typedef struct {
  bool is_awake;
  uint8_t level_bytes;
  uint32_t failures;       /* times that it has gone to sleep without having paid */
  double credit;           /* what it has saved, up to a cap; or, asleep, what it would have */
  double profit;           /* since it woke */
  BundlePrice price;       /* of one bundle, as last measured */
  VECTOR(Indices) holders; /* by bundle and slice: the rank that keeps that copy, or NO_RANK */

  /* Of this round. */
  bool is_used;       /* it and all cells around it are awake */
  uint32_t own, held; /* queries of which it is the smallest cell, and all that it holds */
  uint32_t gave_up_at;
  double at_stake; /* what searching the queries that it holds would cost */
  double spent, upkeep;
} Tenant;

typedef struct {
  Exchange *exchange;
  const Dissection *dissection;
  const SplitPlan *plan;
  VECTOR(Tenant) tenants; /* by cell */
  Indices touched;        /* the cells that hold a query of this round */
  VECTOR(CellTask) tasks; /* of this round */
  VECTOR(Chore) chores;   /* the same with their owners, in the order to do them */
  double *loads;          /* by rank */
  double arc_price;       /* of a search */
  uint64_t trees_built;
} Tenancy;

void tenancy_init(Tenancy *tenancy, Exchange *exchange, const Dissection *dissection,
                  const SplitPlan *plan);

/* For a cell that has just been split. */
void tenancy_open(Tenancy *tenancy, const Outlook *outlook, CellId cell);

/* A round goes through these in order. */
void tenancy_begin_round(Tenancy *tenancy);

static inline void tenancy_count(Tenancy *tenancy, CellId cell) {
  if (!tenancy->tenants.at[cell].own++) PUSH(tenancy->touched, cell);
}

/* Sets `is_used`, and makes the tasks, for a window over this many changes. */
void tenancy_assign(Tenancy *tenancy, uint64_t changes);

void tenancy_note_report(Tenancy *tenancy, size_t chore, CellReport report);
void tenancy_settle(Tenancy *tenancy, uint64_t changes);

#endif
