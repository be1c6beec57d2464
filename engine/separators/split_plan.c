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

/* A half's separator over its cell's; and the part of a cell's searching that a split saves. */
#define HALF_SEPARATOR 0.65
#define SAVED_SHARE 0.75

static uint64_t bits_of(uint64_t number) { return 64 - (uint64_t)__builtin_clzll(number | 1); }

void split_plan_init(SplitPlan *plan) {
  *plan = (SplitPlan){0};
  PUSH(plan->accounts, (CellAccount){.centers = 1});
}

void split_plan_follow(SplitPlan *plan, const Dissection *dissection, const Workload *workload) {
  for (uint32_t bin = 0; bin < BINS; bin++) {
    plan->common.bin_arcs[bin] = (uint64_t)workload->profile.search_arcs[bin];
    plan->common.bin_bits[bin] = plan->common.bin_arcs[bin] * bits_of(plan->common.bin_arcs[bin]);
  }
  if (dissection_is_split(dissection, TOP_CELL)) return;
  CellAccount *top = &plan->accounts.at[TOP_CELL];
  const bool is_first = !top->nodes;
  top->nodes = (uint64_t)workload->profile.node_count;
  for (uint32_t bin = 0; bin < BINS; bin++)
    split_plan_charge(plan, top, bin,
                      is_first ? (uint64_t)workload->recent_answers[bin] : workload->answers[bin]);
}

static double arcs_in(const Workload *workload, double nodes) {
  const Profile *profile = &workload->profile;
  return nodes * (1 + 2 * profile->edge_count / (profile->node_count + 1));
}

/* In bundles of LANES. Without weights, twice as many trees go together, for little more. */
static double bundles_for(const Workload *workload, double centers) {
  if (workload->profile.directions || centers <= LANES) return ceil(MAX(centers, 1.0) / LANES);
  return WIDE_BUNDLE * ceil(centers / MOST_LANES);
}

/* Distances in a cell shrink about as the root of its size. In a dense graph, most edges have
 * others beside them that give the same levels. */
BundlePrice split_plan_bundle_price(const Workload *workload, double nodes, double centers) {
  const Profile *profile = &workload->profile;
  const double share = MIN(nodes / (profile->node_count + 1), 1.0);
  const double repaired =
      sqrt(share) * profile->balls[UNREACHABLE_BIN].level_sum / (profile->edge_count + 1);
  const double scans = (1 + MIN(centers, LANES) / 16) * (profile->directions ? WEIGHTED_SCANS : 1);
  /* Its pages hold other cells' nodes too, the more so the longer its border. */
  const double rows = nodes + BORDER_ROWS * MIN(centers, nodes / 16);
  return (BundlePrice){PRICE_CELL_ARC * scans * arcs_in(workload, nodes) + PRICE_CELL_ROW * rows,
                       1 + share * PRICE_CELL_REPAIR * scans * (1 + repaired)};
}

static double split_price(const Workload *workload, double nodes) {
  return PRICE_SPLIT_CELL + PRICE_SPLIT_ARC * arcs_in(workload, nodes);
}

/* Where distances grow as the logarithm of the size, every separator is huge. */
static bool is_small_world(const Profile *profile) {
  const Ball all = profile->balls[UNREACHABLE_BIN];
  return all.level_sum < 0.6 * all.nodes * (double)bits_of((uint64_t)all.nodes);
}

static uint64_t typical_search(const CellAccount *account) {
  return UINT64_C(1) << MIN(account->arc_bits / (account->arcs + 1), 62);
}

/* Short searches are spared only once cells are about as small, which takes this many levels. */
static double levels_needed(const CellAccount *account, const Workload *workload) {
  const uint64_t cell_bits = bits_of((uint64_t)arcs_in(workload, (double)account->nodes));
  const uint64_t search_bits = bits_of(typical_search(account));
  return cell_bits > search_bits + 1 ? (double)(cell_bits - search_bits) : 1;
}

/* Searching on while the trees would have paid is the commoner waste, so the horizon is long. The
 * deeper a cell, the more has been spent above it, and the less a vain split adds to that. */
static void consider(const SplitPlan *plan, const Dissection *dissection, const Workload *workload,
                     CellId cell, double eagerness, SplitOrders *orders) {
  const CellAccount *account = &plan->accounts.at[cell];
  const Place place = dissection->cells.at[cell].place;
  if (account->nodes < SMALLEST_SPLIT || place_depth(place) == DEEPEST_CELL ||
      is_small_world(&workload->profile))
    return;
  const double horizon =
      eagerness * (2.0 * HORIZON + place_depth(place)) / (double)(UINT64_C(1) << account->failures);
  const double nodes = (double)account->nodes, centers = (double)account->centers;
  const double saving =
      horizon * SAVED_SHARE * price_searched_arc(&workload->profile) * (double)account->arcs;
  const BundlePrice price = split_plan_bundle_price(workload, nodes, centers);
  const double queries = (double)(workload->queries - workload->calm_since);
  const double per_bundle =
      price.build + horizon * (workload_updates_per_query(workload) * queries * price.update +
                               PRICE_CELL_PROBE * (double)account->queries);
  const double affordable =
      (saving / levels_needed(account, workload) - split_price(workload, nodes)) / per_bundle;
  if (affordable < bundles_for(workload, centers)) return;
  PUSH(*orders, (SplitOrder){place, (uint32_t)MIN(TOLERATED_EXCESS * LANES * affordable, nodes / 4),
                             (float)split_price(workload, nodes)});
}

/* A large cell is split by one worker while the others wait. So once one half pays, the other goes
 * along with it if it would pay two epochs later. */
void split_plan_consider(const SplitPlan *plan, const Dissection *dissection,
                         const Workload *workload, CellId cell, SplitOrders *orders) {
  enum { DEEPEST_PAIR = 4, EAGERNESS = 4 };
  const Cell *cells = dissection->cells.at;
  const CellId halves = cells[cell].halves;
  if (halves == TOP_CELL) {
    consider(plan, dissection, workload, cell, 1, orders);
    return;
  }
  const size_t before = orders->count;
  for (uint32_t side = 0; side < 2; side++)
    split_plan_consider(plan, dissection, workload, halves + side, orders);
  if (orders->count != before + 1 || place_depth(cells[halves].place) > DEEPEST_PAIR) return;
  for (uint32_t side = 0; side < 2; side++)
    if (orders->at[before].place == cells[halves + side].place &&
        !dissection_is_split(dissection, halves + !side))
      consider(plan, dissection, workload, halves + !side, EAGERNESS, orders);
}

void split_plan_consider_measuring(const SplitPlan *plan, const Dissection *dissection,
                                   const Workload *workload, SplitOrders *orders) {
  const uint64_t then = plan->common.measured_edges, now = workload->edge_count;
  const uint64_t nodes = plan->accounts.at[TOP_CELL].nodes;
  if (dissection_is_split(dissection, TOP_CELL) || nodes < SMALLEST_SPLIT ||
      is_small_world(&workload->profile) || 4 * MIN(then, now) > 3 * MAX(then, now))
    return;
  PUSH(*orders, (SplitOrder){TOP_PLACE, (uint32_t)(nodes / 16),
                             (float)split_price(workload, (double)nodes)});
}

static void scale_account(CellAccount *account, double queries, double arcs) {
  account->queries = (uint64_t)((double)account->queries * queries);
  account->arcs = (uint64_t)((double)account->arcs * arcs);
  account->arc_bits = (uint64_t)((double)account->arc_bits * arcs);
}

/* A query as wide as the cell has its ends anywhere in it, and a short one has them together. */
static CellAccount inherit(const CellAccount *whole, const Workload *workload, Node nodes) {
  const double share = nodes / ((double)whole->nodes + 1);
  const double width = MIN(
      sqrt(2 * (double)typical_search(whole) / arcs_in(workload, (double)whole->nodes + 1)), 1.0);
  const double stays = 1 - width * (1 - share);
  CellAccount half = *whole;
  scale_account(&half, share * stays, share * stays * stays);
  half.nodes = nodes;
  half.centers = 1 + (uint64_t)(HALF_SEPARATOR * (double)whole->centers);
  half.failures = 0;
  return half;
}

/* At which a search is as dear as the cell's have been, or covers half of it. */
static Level likely_distance(const CellAccount *account, const Workload *workload) {
  const Profile *profile = &workload->profile;
  const double arcs =
      MIN((double)typical_search(account), arcs_in(workload, (double)account->nodes) / 2);
  const uint32_t last = bin_of(profile_depth(profile));
  uint32_t bin = 1;
  while (bin < last && profile->search_arcs[bin] < arcs) bin++;
  return bin_top(bin);
}

void split_plan_note(SplitPlan *plan, const Dissection *dissection, const Workload *workload,
                     SplitReport report) {
  const CellId cell = dissection_cell(dissection, report.place);
  EXTEND(plan->accounts, dissection->cells.count, 0);
  CellAccount *account = &plan->accounts.at[cell];
  account->centers = report.center_count;
  if (cell == TOP_CELL) plan->common.measured_edges = workload->edge_count;
  if (!dissection_is_split(dissection, cell)) return;
  account->nodes = (uint64_t)report.halves[0] + report.halves[1] + report.center_count;
  for (uint32_t side = 0; side < 2; side++)
    plan->accounts.at[dissection->cells.at[cell].halves + side] =
        inherit(account, workload, report.halves[side]);
  account->likely_distance = likely_distance(account, workload);
  account->queries = account->arcs = account->arc_bits = 0;
}

bool split_plan_is_worn(const SplitPlan *plan, const Dissection *dissection, CellId cell) {
  const uint64_t first = plan->accounts.at[cell].centers;
  return dissection->cells.at[cell].center_count >= first + first / 2 + SPARE_CENTERS;
}

/* About what it costs to split a cell all the way down again. */
static double renewal_price(const CellAccount *account, const Workload *workload) {
  enum { LEVELS = 4 };
  const double nodes = (double)account->nodes, centers = (double)account->centers;
  return LEVELS *
         (split_price(workload, nodes) +
          bundles_for(workload, centers) * split_plan_bundle_price(workload, nodes, centers).build);
}

bool split_plan_is_outgrown(const SplitPlan *plan, const Workload *workload) {
  return HORIZON * price_searched_arc(&workload->profile) * (double)plan->common.outskirts.arcs >
         renewal_price(&plan->accounts.at[TOP_CELL], workload);
}

static void add_account(CellAccount *sum, const CellAccount *part) {
  sum->queries += part->queries;
  sum->arcs += part->arcs;
  sum->arc_bits += part->arc_bits;
}

/* Over the cells inside that are split: the searching that their trees have spared. */
static void add_savings(const SplitPlan *plan, const Dissection *dissection, CellId cell,
                        CellAccount *sum) {
  const CellAccount *account = &plan->accounts.at[cell];
  if (!dissection_is_split(dissection, cell)) {
    sum->nodes += account->nodes;
    return;
  }
  add_account(sum, account);
  sum->nodes += account->centers;
  for (uint32_t side = 0; side < 2; side++)
    add_savings(plan, dissection, dissection->cells.at[cell].halves + side, sum);
}

/* A split that has paid may be renewed from its savings. One that has not must be earned anew, and
 * twice over each time. */
void split_plan_merge(SplitPlan *plan, const Dissection *dissection, const Workload *workload,
                      CellId cell) {
  CellAccount *account = &plan->accounts.at[cell];
  CellAccount merged = {.centers = account->centers};
  add_savings(plan, dissection, cell, &merged);
  if (price_searched_arc(&workload->profile) * (double)merged.arcs <
      renewal_price(account, workload)) {
    merged.failures = MIN(account->failures + 1, MOST_FAILURES);
    scale_account(&merged, 0, 0);
  }
  if (cell == TOP_CELL) {
    add_account(&merged, &plan->common.outskirts);
    plan->common.outskirts = (CellAccount){0};
  }
  *account = merged;
}

static uint32_t levels_split(const Dissection *dissection) {
  uint32_t levels = 0;
  for (CellId cell = TOP_CELL; dissection_is_split(dissection, cell); levels++)
    cell = dissection->cells.at[cell].halves + levels % 2;
  return levels;
}

double split_plan_price(const SplitPlan *plan, const Dissection *dissection,
                        const Workload *workload, double queries) {
  const CellAccount *top = &plan->accounts.at[TOP_CELL];
  CellAccount level = {.nodes = top->nodes, .centers = top->centers};
  for (uint32_t bin = 0; bin < BINS; bin++)
    split_plan_charge(
        plan, &level, bin,
        (uint64_t)(queries * workload->recent_answers[bin] / (workload->recent_queries + 1)));
  const uint32_t built = levels_split(dissection);
  const double updates = queries * workload_updates_per_query(workload);
  double trees = 0, cells = 1, best = price_searched_arc(&workload->profile) * (double)level.arcs;
  for (uint32_t depth = 0; level.nodes >= SMALLEST_SPLIT && !is_small_world(&workload->profile);
       depth++) {
    const double nodes = (double)level.nodes,
                 bundles = bundles_for(workload, (double)level.centers);
    const BundlePrice price = split_plan_bundle_price(workload, nodes, (double)level.centers);
    trees += cells * bundles * (updates * price.update + PRICE_CELL_PROBE * (double)level.queries);
    if (depth >= built) trees += cells * (split_price(workload, nodes) + bundles * price.build);
    level = inherit(&level, workload, (Node)(level.nodes / 2));
    cells *= 2;
    best = MIN(best, trees + cells * price_searched_arc(&workload->profile) * (double)level.arcs);
  }
  return best;
}

static uint64_t largest_whole(const SplitPlan *plan, const Dissection *dissection, CellId cell) {
  const CellId halves = dissection->cells.at[cell].halves;
  if (halves == TOP_CELL) return plan->accounts.at[cell].nodes;
  const uint64_t left = largest_whole(plan, dissection, halves),
                 right = largest_whole(plan, dissection, halves + 1);
  return MAX(left, right);
}

double split_plan_dearest_search(const SplitPlan *plan, const Dissection *dissection,
                                 const Workload *workload) {
  return price_searched_arc(&workload->profile) *
         arcs_in(workload, (double)largest_whole(plan, dissection, TOP_CELL));
}
