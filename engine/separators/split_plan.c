#include "engine/separators/split_plan.h"

#include <math.h>

enum { SMALLEST_SPLIT = 48, SPARE_CENTERS = 8, BORDER_ROWS = 48, MOST_FAILURES = 30 };

/* Once it has been sought, a separator this many times too dear is better kept than sought again.
 */
enum { TOLERATED_EXCESS = 16 };

#define PRICE_SPLIT_ARC 16.0
#define PRICE_SPLIT_CELL 30000.0
#define PRICE_CELL_ARC 6.0     /* built, in a bundle */
#define PRICE_CELL_ROW 30.0    /* first use of its memory */
#define PRICE_CELL_REPAIR 60.0 /* for each node on a tree path through the edge */

/* Over the price of a plain bundle: of one with weights, and of one with MOST_LANES. */
#define WEIGHTED_SCANS 2.0
#define WIDE_BUNDLE 1.25
#define WEIGHTED_RESCANS 1.0 /* added in a build, unless many bundles keep their roots close */
#define WEIGHTED_DAMAGE 3.0  /* in a repair, since no equal path is there to take over */

/* A half's separator over its cell's; and the part of a cell's searching that a split saves. */
#define HALF_SEPARATOR 0.65
#define SAVED_SHARE 0.75

/* All ranks must come to the same plan, so it uses only functions that round alike everywhere. */
static double bits_of(double number) { return ilogb(MAX(number, 1)) + 1; }

void split_plan_init(SplitPlan *plan, uint32_t directions) {
  *plan = (SplitPlan){.is_weighted = directions > 0, .directions = directions};
  PUSH(plan->accounts, (CellAccount){.centers = 1});
}

/* Along one path of the search from its last node to its source, whichever way the arcs go. */
static Weight weigh_depth(const Graph *graph, const Bfs *bfs) {
  Weight depth = 0;
  for (Node node = bfs->visited.at[bfs->visited.count - 1]; bfs->level.at[node];) {
    const Node *heads = graph_neighbours(graph, node);
    uint32_t slot = 0;
    while (bfs->level.at[heads[slot]] >= bfs->level.at[node]) slot++;
    depth += graph->weighted ? MIN(graph_weights_toward(graph, node, OUTWARD)[slot],
                                   graph_weights_toward(graph, node, INWARD)[slot])
                             : 1;
    node = heads[slot];
  }
  return depth;
}

void split_plan_sketch(SplitPlan *plan, const Graph *graph, Bfs *bfs, Node source) {
  profile_sketch(&plan->sketch, graph, bfs, source);
  plan->depth = weigh_depth(graph, bfs);
}

bool split_plan_sees_small_world(const SplitPlan *plan) {
  const Ball all = plan->sketch.balls[UNREACHABLE_BIN];
  return all.level_sum < 0.6 * all.nodes * bits_of(all.nodes);
}

/* Of the skeleton, where most arcs have one the other way. */
static double edges_of(const SplitPlan *plan) {
  return plan->sketch.edge_count / MAX(plan->directions, 1);
}

static double arcs_in(const SplitPlan *plan, double nodes) {
  return nodes * (1 + 2 * edges_of(plan) / (plan->sketch.node_count + 1));
}

static double share_of(const SplitPlan *plan, const CellAccount *account) {
  return MIN(account->nodes / (plan->sketch.node_count + 1), 1.0);
}

/* In bundles of LANES. Without weights, twice as many trees go together, for little more. */
static double bundles_for(const SplitPlan *plan, double centers) {
  if (plan->is_weighted || centers <= LANES) return ceil(MAX(centers, 1.0) / LANES);
  return WIDE_BUNDLE * ceil(centers / MOST_LANES);
}

/* Distances in a cell shrink about as the root of its size. In a dense graph, most edges have
 * others beside them that give the same levels. */
BundlePrice split_plan_bundle_price(const SplitPlan *plan, const CellAccount *account) {
  const double share = share_of(plan, account), nodes = account->nodes;
  const double repaired =
      sqrt(share) * plan->sketch.balls[UNREACHABLE_BIN].level_sum / (edges_of(plan) + 1);
  const double scans =
      (1 + MIN(account->centers, LANES) / 16) * (plan->is_weighted ? WEIGHTED_SCANS : 1);
  /* Its pages hold other cells' nodes too, the more so the longer its border. */
  const double rows = nodes + BORDER_ROWS * MIN(account->centers, nodes / 16);
  const double rescans = WEIGHTED_RESCANS / bundles_for(plan, account->centers),
               builds = plan->is_weighted ? (1 + rescans) * plan->directions : 1,
               damage = plan->is_weighted ? WEIGHTED_DAMAGE : 1;
  return (BundlePrice){PRICE_CELL_ARC * builds * scans * arcs_in(plan, nodes) +
                           PRICE_CELL_ROW * rows,
                       1 + share * PRICE_CELL_REPAIR * damage * scans * (1 + repaired)};
}

/* Weighted rows are dear to build twice, so they get room to spare. */
uint32_t split_plan_level_bytes(const SplitPlan *plan, CellId cell) {
  const double depth = sqrt(share_of(plan, &plan->accounts.at[cell])) * (double)plan->depth;
  return plan->is_weighted ? weighted_level_bytes_for((Weight)(1.5 * depth))
                           : level_bytes_for((uint64_t)depth);
}

static double split_price(const SplitPlan *plan, double nodes) {
  return PRICE_SPLIT_CELL + PRICE_SPLIT_ARC * arcs_in(plan, nodes);
}

/* Of the searches in which most of the time goes. */
static double typical_bits(const CellAccount *account) {
  return account->arc_bits / MAX(account->arcs, 1);
}

/* Short searches are spared only once cells are about as small, which takes this many levels. */
static double levels_needed(const SplitPlan *plan, const CellAccount *account) {
  return MAX(bits_of(arcs_in(plan, account->nodes)) - typical_bits(account) - 1, 1);
}

static double bundle_outlay(const SplitPlan *plan, const CellAccount *account, double queries) {
  const BundlePrice price = split_plan_bundle_price(plan, account);
  return price.build + plan->changes * price.update + PRICE_CELL_PROBE * queries;
}

static double saving_of(const SplitPlan *plan, const CellAccount *account, double queries) {
  return SAVED_SHARE * price_searched_arc(plan->is_weighted) * account->arcs * queries /
         levels_needed(plan, account) / (double)(UINT64_C(1) << account->failures);
}

/* How many bundles the searches that a split spares would pay for, after the split itself. */
static double affordable_bundles(const SplitPlan *plan, const CellAccount *account,
                                 double queries) {
  return (saving_of(plan, account, queries) - split_price(plan, account->nodes)) /
         bundle_outlay(plan, account, queries);
}

static bool may_split(const SplitPlan *plan, const Dissection *dissection, CellId cell) {
  const CellAccount *account = &plan->accounts.at[cell];
  return account->nodes >= SMALLEST_SPLIT && account->tried_in != plan->window &&
         place_depth(dissection->cells.at[cell].place) < DEEPEST_CELL;
}

static CellAccount with_arcs(CellAccount account, double arcs) {
  account.arcs = arcs;
  account.arc_bits = arcs * bits_of(arcs);
  return account;
}

/* The top cell is always in doubt, since its samples also tell whether cached trees may pay. */
double split_plan_find_doubts(SplitPlan *plan, const Dissection *dissection,
                              const CellCounts *pending) {
  enum { SURE_MARGIN = 16, SAMPLED_PARTS = 16 };
  double budget = 0;
  for (size_t i = 0; i < pending->cells.count; i++) {
    const CellId cell = pending->cells.at[i];
    CellAccount *account = &plan->accounts.at[cell];
    const double queries = split_plan_queries_ahead(plan, cell, pending->counts.at[cell]),
                 needed = bundles_for(plan, account->centers);
    const CellAccount dearest = with_arcs(*account, 2 * arcs_in(plan, account->nodes));
    account->wants_samples =
        cell == TOP_CELL || (may_split(plan, dissection, cell) &&
                             affordable_bundles(plan, &dearest, queries) >= needed &&
                             affordable_bundles(plan, account, queries) < SURE_MARGIN * needed);
    if (account->wants_samples)
      budget += (split_price(plan, account->nodes) + split_plan_bundle_price(plan, account).build) /
                SAMPLED_PARTS;
  }
  return budget;
}

void split_plan_age_samples(SplitPlan *plan, CellId cell) {
  enum { SAMPLES_REMEMBERED = 256 };
  plan->accounts.at[cell].samples = MIN(plan->accounts.at[cell].samples, SAMPLES_REMEMBERED);
}

void split_plan_add_sample(SplitPlan *plan, CellId cell, uint64_t arcs) {
  CellAccount *account = &plan->accounts.at[cell];
  account->samples++;
  account->arcs += ((double)arcs - account->arcs) / account->samples;
  account->arc_bits +=
      ((double)arcs * bits_of((double)arcs) - account->arc_bits) / account->samples;
}

/* How many bundles a split may cost, for a cell with this count. */
typedef double (*Allowance)(const SplitPlan *plan, CellId cell, double count);

static void order_splits(SplitPlan *plan, const Dissection *dissection, const CellCounts *counts,
                         Allowance allowance, SplitOrders *orders) {
  orders->count = 0;
  if (!split_plan_has_sketch(plan) || split_plan_sees_small_world(plan)) return;
  for (size_t i = 0; i < counts->cells.count; i++) {
    const CellId cell = counts->cells.at[i];
    CellAccount *account = &plan->accounts.at[cell];
    if (!may_split(plan, dissection, cell)) continue;
    const double affordable = allowance(plan, cell, counts->counts.at[cell]);
    if (affordable < bundles_for(plan, account->centers)) continue;
    account->tried_in = plan->window;
    PUSH(*orders,
         (SplitOrder){dissection->cells.at[cell].place,
                      (uint32_t)MIN(TOLERATED_EXCESS * LANES * affordable, account->nodes / 4),
                      (float)split_price(plan, account->nodes)});
  }
}

static double allowance_for_queries(const SplitPlan *plan, CellId cell, double pending) {
  return affordable_bundles(plan, &plan->accounts.at[cell],
                            split_plan_queries_ahead(plan, cell, pending));
}

void split_plan_consider(SplitPlan *plan, const Dissection *dissection, const CellCounts *pending,
                         SplitOrders *orders) {
  order_splits(plan, dissection, pending, allowance_for_queries, orders);
}

/* Each half has half the roots, and their trees span half the nodes. */
static double allowance_for_roots(const SplitPlan *plan, CellId cell, double roots) {
  const CellAccount *account = &plan->accounts.at[cell];
  const double saving =
      arcs_in(plan, account->nodes) *
      (price_rooted_arc(plan->is_weighted, roots) - price_rooted_arc(plan->is_weighted, roots / 2));
  return (saving - split_price(plan, account->nodes)) /
         split_plan_bundle_price(plan, account).build;
}

void split_plan_consider_roots(SplitPlan *plan, const Dissection *dissection,
                               const CellCounts *roots, SplitOrders *orders) {
  order_splits(plan, dissection, roots, allowance_for_roots, orders);
}

/* A query as wide as the cell has its ends anywhere in it, and a short one has them together. */
static CellAccount inherit(const SplitPlan *plan, const CellAccount *whole, double nodes) {
  const double share = nodes / (whole->nodes + 1),
               typical = ldexp(1, (int)MIN(typical_bits(whole), 62));
  const double width = MIN(sqrt(2 * typical / arcs_in(plan, whole->nodes + 1)), 1.0);
  const double stays = 1 - width * (1 - share);
  return (CellAccount){.nodes = nodes,
                       .centers = 1 + floor(HALF_SEPARATOR * whole->centers),
                       .queries = whole->queries * share * stays,
                       .arcs = whole->arcs * stays,
                       .arc_bits = whole->arcs * stays * MAX(typical_bits(whole) - width, 0),
                       .samples = 1};
}

bool split_plan_note(SplitPlan *plan, const Dissection *dissection, SplitReport report,
                     double pending) {
  const CellId cell = dissection_cell(dissection, report.place);
  EXTEND(plan->accounts, dissection->cells.count, 0);
  CellAccount *account = &plan->accounts.at[cell];
  account->centers = report.center_count;
  if (!dissection_is_split(dissection, cell)) return false;
  account->nodes = (double)report.halves[0] + report.halves[1] + report.center_count;
  for (uint32_t side = 0; side < 2; side++)
    plan->accounts.at[dissection->cells.at[cell].halves + side] =
        inherit(plan, account, report.halves[side]);
  const double queries = split_plan_queries_ahead(plan, cell, pending);
  account->queries = 0;
  return saving_of(plan, account, queries) >=
         bundles_for(plan, account->centers) * bundle_outlay(plan, account, queries);
}

double split_plan_spare_centers(const SplitPlan *plan, const Dissection *dissection, CellId cell) {
  return 1.5 * plan->accounts.at[cell].centers + SPARE_CENTERS -
         dissection->cells.at[cell].center_count;
}

/* Adds the cell's nodes; and, over the cells inside that are split, the queries and the arcs that
 * their trees have spared. */
static void add_savings(const SplitPlan *plan, const Dissection *dissection, CellId cell,
                        CellAccount *sum) {
  const CellAccount *account = &plan->accounts.at[cell];
  if (!dissection_is_split(dissection, cell)) {
    sum->nodes += account->nodes;
    return;
  }
  sum->nodes += account->centers;
  sum->queries += account->queries;
  sum->arcs += account->queries * account->arcs;
  for (uint32_t side = 0; side < 2; side++)
    add_savings(plan, dissection, dissection->cells.at[cell].halves + side, sum);
}

/* A split that has paid may be renewed from its savings. One that has not must be earned anew, and
 * twice over each time. */
void split_plan_merge(SplitPlan *plan, const Dissection *dissection, CellId cell) {
  enum { LEVELS_RENEWED = 4 };
  CellAccount *account = &plan->accounts.at[cell], spared = {0};
  add_savings(plan, dissection, cell, &spared);
  const double renewal =
      split_price(plan, account->nodes) +
      bundles_for(plan, account->centers) * split_plan_bundle_price(plan, account).build;
  const bool has_paid =
      price_searched_arc(plan->is_weighted) * spared.arcs >= LEVELS_RENEWED * renewal;
  account->nodes = spared.nodes;
  account->queries = has_paid ? spared.queries : 0;
  account->failures = has_paid ? 0 : MIN(account->failures + 1, MOST_FAILURES);
  account->samples = MIN(account->samples, 1);
}
