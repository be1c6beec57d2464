/* Which cells' trees are in use, and where. A query gets the same answer by search as by trees, so
 * this is free to follow what the trees really cost on this layout: a cell whose trees cost more
 * than they save goes to sleep, until searching has cost enough to try again. */
#ifndef DYNDIST_TENANCY_H
#define DYNDIST_TENANCY_H

#include "comm/coordinator/exchange.h"
#include "comm/methods/separators/docket.h"
#include "engine/separators/split_plan.h"
#include "engine/shard/cells.h"

typedef struct {
  bool is_awake, has_had_trees;
  uint8_t level_bytes;
  uint32_t failures;       /* times that it has gone to sleep without having paid */
  double credit;           /* what it has saved, up to a cap; or, asleep, what it would have */
  double profit;           /* since it woke */
  double search_arcs;      /* of one of its own queries, by their recent distances */
  BundlePrice price;       /* of one bundle, as last measured */
  VECTOR(Indices) holders; /* by bundle and slice: the rank that keeps that copy, or NO_RANK */
} Tenant;

/* A cell's part in one round. */
typedef struct {
  bool is_used;        /* it and all cells around it are awake */
  uint32_t own, held;  /* queries of which it is the smallest cell, and all that it holds */
  uint32_t gave_up_at; /* the time from which its trees left probes unanswered */
  double at_stake;     /* what searching the queries that it holds would cost */
  double spent, upkeep;
} Stake;

/* The work of one round. The next may be drawn up before this one is settled. */
typedef struct {
  CellOrder order;
  double rounds_to_come; /* of its size, which keep the workers busy while its longest tasks end */
  VECTOR(Stake) stakes;  /* by cell */
  Indices touched;       /* the cells that hold a query */
  VECTOR(CellTask) tasks;
  VECTOR(Chore) chores; /* the same with their owners, in the order to do them */
  uint32_t gave_up_at;  /* the least of the stakes' */
  double fair_share;    /* of its expected cost, for each worker */
} Agenda;

typedef struct {
  CellTask drop;
  Rank holder;
} Orphan;

typedef struct {
  Exchange *exchange;
  const Dissection *dissection;
  const SplitPlan *plan;
  VECTOR(Tenant) tenants; /* by cell */
  VECTOR(Orphan) orphans; /* copies that another rank's have replaced */
  double outer_work;      /* expected of the top cell in the last round */
  double arc_price;       /* of a search */
  uint64_t trees_built;
} Tenancy;

void tenancy_init(Tenancy *tenancy, Exchange *exchange, const Dissection *dissection,
                  const SplitPlan *plan);

/* For a cell that has just been split. */
void tenancy_open(Tenancy *tenancy, const Workload *workload, CellId cell);

/* A round goes through the next three in order. This one sets `is_used` and makes the tasks, for
 * an agenda whose first two fields are set. A round may be a repeat in the same window. */
void tenancy_assign(Tenancy *tenancy, Agenda *agenda, const CellCounts *parted, bool is_repeat);

void tenancy_note_report(Tenancy *tenancy, Agenda *agenda, const CellTask *task, Rank rank,
                         CellReport report);

void tenancy_settle(Tenancy *tenancy, const Agenda *agenda);

/* Whether the cell's bundles are worth running backward through so many changes. */
static inline bool tenancy_rebuilds(const Tenancy *tenancy, CellId cell, double changes) {
  const BundlePrice price = tenancy->tenants.at[cell].price;
  return reversing_pays(price.update * changes, price.build);
}

static inline const CellTask *agenda_task(const Agenda *agenda, size_t chore) {
  return &agenda->tasks.at[agenda->chores.at[chore].item];
}

/* Small tasks go together, so that a lot is worth dealing. An errand takes its probes along, and so
 * must be worth more than a claim. */
enum { ERRANDS_IN_A_SHARE = 32, CLAIMS_IN_A_SHARE = 256 };

/* Whether the trees of the cell and of all around it have answered the probes of this time. */
static inline bool tenancy_has_served(const Tenancy *tenancy, const Agenda *agenda, CellId cell,
                                      uint32_t time) {
  while (cell != TOP_CELL && time < agenda->stakes.at[cell].gave_up_at)
    cell = tenancy->dissection->cells.at[cell].parent;
  return time < agenda->stakes.at[cell].gave_up_at;
}

/* Of one of the cell's own queries. */
static inline void tenancy_note_distance(Tenancy *tenancy, CellId cell, Level distance) {
  enum { REMEMBERED = 32 };
  double *arcs = &tenancy->tenants.at[cell].search_arcs;
  *arcs += ((double)tenancy->plan->common.bin_arcs[bin_of(distance)] - *arcs) / REMEMBERED;
}

/* After the round, for a query that was searched instead. */
void tenancy_note_search(Tenancy *tenancy, CellId cell, Level distance);

#endif
