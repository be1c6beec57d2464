/* Which cells are split. Each has an account of its queries, and of what searching one costs. It is
 * split once the searches that this would spare pay for its trees: those of the window in hand,
 * and as many more as the stream is expected to bring. No answer depends on the plan. */
#ifndef DYNDIST_SPLIT_PLAN_H
#define DYNDIST_SPLIT_PLAN_H

#include "engine/query/prices.h"
#include "engine/separators/split.h"

/* For the queries whose ends it is the smallest cell to hold. A new cell starts with an estimate of
 * its share of the earlier ones. */
typedef struct {
  double nodes;
  double centers;        /* when it was split; until then, as expected */
  double queries;        /* before this window */
  double arcs, arc_bits; /* the means of a search's arcs, and of those times their logarithm */
  double samples;        /* that the means rest on */
  uint32_t failures;     /* splits in a row that wore out before they had paid */
  uint64_t tried_in;     /* the last window in which a separator was sought */
  bool wants_samples;
} CellAccount;

typedef struct {
  VECTOR(CellAccount) accounts; /* by cell */
  Profile sketch;               /* until there is one, only its counts are set */
  Weight depth;                 /* about the greatest distance */
  bool is_weighted;
  uint32_t directions;
  /* Of the window in hand. */
  uint64_t window;
  double future;  /* the queries that are expected after it, over all up to its end */
  double changes; /* that are expected from its start on */
} SplitPlan;

typedef VECTOR(SplitOrder) SplitOrders;

/* For a graph with so many graph_directions(). */
void split_plan_init(SplitPlan *plan, uint32_t directions);

static inline bool split_plan_has_sketch(const SplitPlan *plan) {
  return plan->sketch.largest_component > 0;
}

void split_plan_sketch(SplitPlan *plan, const Graph *graph, Bfs *bfs, Node source);

/* Where distances grow as the logarithm of the size, every separator is huge. */
bool split_plan_sees_small_world(const SplitPlan *plan);

static inline double split_plan_search_price(const SplitPlan *plan, CellId cell) {
  return price_searched_arc(plan->is_weighted) * plan->accounts.at[cell].arcs;
}

/* Of the cell's queries from the start of the window on, of which `pending` are in it. */
static inline double split_plan_queries_ahead(const SplitPlan *plan, CellId cell, double pending) {
  return pending + plan->future * (plan->accounts.at[cell].queries + pending);
}

/* Of these whole cells, those want samples whose split may or may not pay. Returns what is worth
 * spending on that. */
double split_plan_find_doubts(SplitPlan *plan, const Dissection *dissection,
                              const CellCounts *pending);

/* Comes before a series of split_plan_add_sample(), so that the earlier ones fade. */
void split_plan_age_samples(SplitPlan *plan, CellId cell);
void split_plan_add_sample(SplitPlan *plan, CellId cell, uint64_t arcs);

/* Sets the orders to split those of these whole cells where that would pay. */
void split_plan_consider(SplitPlan *plan, const Dissection *dissection, const CellCounts *pending,
                         SplitOrders *orders);

/* The same for a matrix, which would else need trees from so many roots in each. */
void split_plan_consider_roots(SplitPlan *plan, const Dissection *dissection,
                               const CellCounts *roots, SplitOrders *orders);

/* After the report's edits, if it has any. Returns whether its trees should pay from the start. */
bool split_plan_note(SplitPlan *plan, const Dissection *dissection, SplitReport report,
                     double pending);

/* How many more centers the cell may take before it is merged. */
double split_plan_spare_centers(const SplitPlan *plan, const Dissection *dissection, CellId cell);

/* Before the cell is merged. */
void split_plan_merge(SplitPlan *plan, const Dissection *dissection, CellId cell);

/* Of one of the cell's bundles; an update is one anywhere in the graph. */
BundlePrice split_plan_bundle_price(const SplitPlan *plan, const CellAccount *account);

/* That the cell's trees are expected to need. */
uint32_t split_plan_level_bytes(const SplitPlan *plan, CellId cell);

#endif
