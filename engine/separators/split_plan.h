/* Which cells are split. Each cell has an account of what searching its queries has cost, or would
 * have; it is split once that, carried on to the horizon, pays for the trees. Like the workload,
 * the accounts depend on nothing but the input. */
#ifndef DYNDIST_SPLIT_PLAN_H
#define DYNDIST_SPLIT_PLAN_H

#include "engine/query/workload.h"
#include "engine/separators/split.h"

/* For the queries whose ends it is the smallest cell to hold; once it is split, they count with
 * their likely distance, so that no plan waits for trees. A new cell starts with an estimate of
 * its share of the earlier ones. Sums are whole, so that the size of windows cannot change them. */
typedef struct {
  uint64_t nodes;
  uint64_t centers; /* when it was split; until then, as expected */
  uint64_t queries, arcs;
  uint64_t arc_bits; /* the sum of arcs times their logarithm, which tells the typical search */
  uint64_t likely_distance; /* of the queries that its separator parts */
  uint64_t failures;        /* splits in a row that wore out before they had paid */
} CellAccount;

typedef struct {
  VECTOR(CellAccount) accounts; /* by cell */
  struct {
    CellAccount outskirts;   /* of the queries between nodes that are nowhere */
    uint64_t measured_edges; /* the graph's, when the top separator was last sought; else 0 */
    uint64_t bin_arcs[BINS], bin_bits[BINS];
  } common;
} SplitPlan;

typedef VECTOR(SplitOrder) SplitOrders;

void split_plan_init(SplitPlan *plan);

/* Takes in the workload's profile, and its closed epoch if the top cell is whole. */
void split_plan_follow(SplitPlan *plan, const Dissection *dissection, const Workload *workload);

static inline void split_plan_charge(const SplitPlan *plan, CellAccount *account, uint32_t bin,
                                     uint64_t queries) {
  account->queries += queries;
  account->arcs += queries * plan->common.bin_arcs[bin];
  account->arc_bits += queries * plan->common.bin_bits[bin];
}

/* For a query that no separator parts. A node that is nowhere and has no edge costs no search. */
static inline void split_plan_charge_search(SplitPlan *plan, const Dissection *dissection,
                                            Place place, Level distance) {
  if (place != NOWHERE)
    split_plan_charge(plan, &plan->accounts.at[dissection_cell(dissection, place)],
                      bin_of(distance), 1);
  else if (distance != NO_LEVEL)
    split_plan_charge(plan, &plan->common.outskirts, bin_of(distance), 1);
}

/* Appends the orders to split the cell, or the whole ones inside it, where that would pay. */
void split_plan_consider(const SplitPlan *plan, const Dissection *dissection,
                         const Workload *workload, CellId cell, SplitOrders *orders);

/* Appends the order to seek the top separator, if its size matters and is not known. */
void split_plan_consider_measuring(const SplitPlan *plan, const Dissection *dissection,
                                   const Workload *workload, SplitOrders *orders);

/* After the report's edits, if it has any. */
void split_plan_note(SplitPlan *plan, const Dissection *dissection, const Workload *workload,
                     SplitReport report);

/* Whether the cell can take no more centers; and whether the graph has outgrown the top cell. */
bool split_plan_is_worn(const SplitPlan *plan, const Dissection *dissection, CellId cell);
bool split_plan_is_outgrown(const SplitPlan *plan, const Workload *workload);

/* Before the cell is merged. */
void split_plan_merge(SplitPlan *plan, const Dissection *dissection, const Workload *workload,
                      CellId cell);

/* Of one of the cell's bundles; an update is one anywhere in the graph. */
BundlePrice split_plan_bundle_price(const Workload *workload, double nodes, double centers);

/* What this many more queries like the recent ones would cost, with the best number of levels. */
double split_plan_price(const SplitPlan *plan, const Dissection *dissection,
                        const Workload *workload, double queries);

/* The most that a search inside a whole cell may cost. */
double split_plan_dearest_search(const SplitPlan *plan, const Dissection *dissection,
                                 const Workload *workload);

#endif
