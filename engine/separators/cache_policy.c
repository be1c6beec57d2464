#include "engine/separators/cache_policy.h"

enum {
  FIRST_CREDIT_BUILDS = 2,
  CREDIT_BUILDS = 4, /* that savings may bring it to; one repair may cost two builds */
  MOST_FAILURES = 40,
};

static const Cell *shape_of(const CachePolicy *policy, CellId cell) {
  return &policy->dissection->cells.at[cell];
}

static double builds_of(const CachePolicy *policy, CellId cell) {
  return policy->caches.at[cell].price.build * (double)shape_of(policy, cell)->bundles.count;
}

/* What searching must have cost before a sleeping cell tries again. */
static double threshold_of(const CachePolicy *policy, CellId cell) {
  return builds_of(policy, cell) * (double)(UINT64_C(1) << policy->caches.at[cell].failures);
}

static void wake(CachePolicy *policy, CellId cell) {
  CellCache *cache = &policy->caches.at[cell];
  cache->is_awake = true;
  cache->balance = FIRST_CREDIT_BUILDS * builds_of(policy, cell);
  cache->profit = 0;
}

static void put_to_sleep(CachePolicy *policy, CellId cell) {
  CellCache *cache = &policy->caches.at[cell];
  cache->is_awake = false;
  cache->balance = 0;
  cache->failures = MIN(cache->failures + 1, MOST_FAILURES);
  for (size_t i = 0; i < cache->bundles.count; i++) cache->bundles.at[i].holder = UINT32_MAX;
  PUSH(policy->evicted, cell);
}

void policy_open(CachePolicy *policy, CellId cell, bool is_awake, Time now) {
  const SplitPlan *plan = policy->plan;
  EXTEND(policy->caches, policy->dissection->cells.count, 0);
  CellCache *cache = &policy->caches.at[cell];
  RELEASE(cache->bundles);
  *cache = (CellCache){.level_bytes = (uint8_t)split_plan_level_bytes(plan, cell),
                       .last_asked = now,
                       .price = split_plan_bundle_price(plan, &plan->accounts.at[cell])};
  if (is_awake) wake(policy, cell);
}

static void add_queries(CachePolicy *policy, CellId smallest, uint32_t count) {
  policy->caches.at[smallest].turn.own = count;
  for (CellId cell = smallest;; cell = shape_of(policy, cell)->parent) {
    CellTurn *turn = &policy->caches.at[cell].turn;
    if (!turn->held) PUSH(policy->asked, cell);
    turn->held += count;
    if (cell == TOP_CELL) break;
  }
}

static double own_saving(const CachePolicy *policy, CellId cell) {
  return split_plan_search_price(policy->plan, cell) * policy->caches.at[cell].turn.own;
}

/* Returns the cell's gain, unless it would lose. Repairs are priced as if they went the cheaper
 * way, so that trees are rather tried than spurned. */
static double appraise(CachePolicy *policy, CellId cell, Time start, Time end) {
  CellCache *cache = &policy->caches.at[cell];
  CellTurn *turn = &cache->turn;
  if (!turn->held) return 0;
  const Cell *shape = shape_of(policy, cell);
  turn->income = own_saving(policy, cell) + appraise(policy, shape->halves, start, end) +
                 appraise(policy, shape->halves + 1, start, end);
  const BundlePrice price = cache->price;
  const double repairs = MIN(price.update * (double)(end - MIN(cache->last_asked, start)),
                             price.build + BACKWARD_SHARE * price.update * (double)(end - start));
  cache->last_asked = end;
  turn->gain =
      turn->income - (double)shape->bundles.count * (repairs + PRICE_CELL_PROBE * turn->held);
  if (!cache->is_awake) cache->balance = MAX(cache->balance + turn->gain, 0);
  return MAX(turn->gain, 0);
}

/* A bundle with few roots has narrow rows, and its repairs reach fewer nodes. */
static double bulk_of(const Roots *roots) {
  enum { IDLE_LANES = 16 };
  return IDLE_LANES + roots_count(roots);
}

static void add_new_bundles(CellCache *cache, const Cell *shape) {
  const size_t count = shape->bundles.count;
  if (cache->bundles.count == count) return;
  double mean_bulk = 0;
  for (size_t i = 0; i < count; i++) mean_bulk += bulk_of(&shape->bundles.at[i]) / (double)count;
  for (size_t i = cache->bundles.count; i < count; i++) {
    const double bulk = bulk_of(&shape->bundles.at[i]) / mean_bulk;
    const BundlePrice price = {bulk * cache->price.build, bulk * cache->price.update};
    PUSH(cache->bundles, (BundleCache){.measured.price = price, .holder = UINT32_MAX});
  }
}

/* Returns the queries that it and the cells inside it serve. */
static uint32_t choose(CachePolicy *policy, CellId cell) {
  CellCache *cache = &policy->caches.at[cell];
  CellTurn *turn = &cache->turn;
  if (!turn->held) return 0;
  if (cache->is_awake && cache->balance + turn->gain < 0)
    put_to_sleep(policy, cell);
  else if (!cache->is_awake && cache->balance >= threshold_of(policy, cell))
    wake(policy, cell);
  if (!cache->is_awake) return 0;
  const CellId halves = shape_of(policy, cell)->halves;
  const uint32_t first_half = choose(policy, halves);
  turn->held = turn->own + first_half + choose(policy, halves + 1);
  turn->is_used = turn->held > 0;
  turn->gave_up_at = UINT32_MAX;
  if (!turn->is_used) return 0;
  add_new_bundles(cache, shape_of(policy, cell));
  PUSH(policy->used, cell);
  return turn->held;
}

void policy_choose(CachePolicy *policy, const CellCounts *parted, Time start, Time end) {
  EXTEND(policy->caches, policy->dissection->cells.count, 0);
  while (policy->asked.count)
    policy->caches.at[policy->asked.at[--policy->asked.count]].turn = (CellTurn){0};
  policy->used.count = 0;
  for (size_t i = 0; i < parted->cells.count; i++)
    add_queries(policy, parted->cells.at[i], parted->counts.at[parted->cells.at[i]]);
  appraise(policy, TOP_CELL, start, end);
  choose(policy, TOP_CELL);
}

static void take_mean_price(CellCache *cache) {
  const double count = (double)cache->bundles.count;
  if (count > 0) cache->price = (BundlePrice){0};
  for (size_t i = 0; i < cache->bundles.count; i++) {
    cache->price.build += cache->bundles.at[i].measured.price.build / count;
    cache->price.update += cache->bundles.at[i].measured.price.update / count;
  }
}

/* A cell's trees serve the cells inside it too, so what those gain is its income. */
static double settle(CachePolicy *policy, CellId cell) {
  CellCache *cache = &policy->caches.at[cell];
  if (!cache->turn.is_used) return 0;
  take_mean_price(cache);
  const CellId halves = shape_of(policy, cell)->halves;
  const double first_half = settle(policy, halves);
  const double gain =
      own_saving(policy, cell) + first_half + settle(policy, halves + 1) - cache->turn.spent;
  cache->profit += gain;
  cache->balance = MIN(cache->balance + gain, CREDIT_BUILDS * builds_of(policy, cell));
  if (cache->balance < 0 || cache->turn.gave_up_at != UINT32_MAX)
    put_to_sleep(policy, cell);
  else if (cache->profit > threshold_of(policy, cell))
    cache->failures = 0;
  return MAX(gain, 0);
}

void policy_settle(CachePolicy *policy) { settle(policy, TOP_CELL); }
