#include "engine/query/plan.h"

#include "engine/trees/bundle.h"

#include <math.h>

/* Estimates wander as the graph is sampled anew; a new scale must win by more than that. */
#define NOVELTY_PREMIUM 1.25

void plan_init(Plan *plan) { *plan = (Plan){.sharpness = 1, .crowding = 1, .harm = 1}; }

bool plan_has_scales(const Plan *plan) { return plan->start_price > 0; }

void plan_drop_scales(Plan *plan) {
  memset(plan->scales, 0, sizeof plan->scales);
  plan->start_price = plan->spent = plan->damage = 0;
}

/* Bundles repair all the updates between two queries at once, for no more than two builds. */
Upkeep plan_charge(Plan *plan, const Workload *workload, uint64_t queries, uint64_t damage) {
  if (plan->burst_query != queries) plan->burst_repairs = plan->burst_upkeep = 0;
  plan->burst_query = queries;
  double repairs = 0;
  plan->burst_upkeep += price_plain_repair((double)damage);
  for (const PlannedScale *scale = plan->scales; scale < plan->scales + PLAN_SCALES; scale++) {
    if (!scale->radius) continue;
    repairs += scale->bundles * price_damage(&workload->profile, scale->reach, (double)damage);
    plan->burst_upkeep += price_plain_repair(MIN((double)damage, scale->claimed));
  }
  repairs = MIN(repairs, 2 * plan->start_price - plan->burst_repairs);
  plan->burst_repairs += repairs;
  plan->spent += repairs;
  plan->damage += (double)damage;
  return plan->burst_upkeep > plan->start_price ? UPKEEP_RUINOUS
         : plan->spent > plan->allowance        ? UPKEEP_DOUBTFUL
                                                : UPKEEP_BEARABLE;
}

/* The share of a bin's queries that a scale leaves unsettled. The curve is a fit to roads and
 * meshes; it ends where the cover's guarantee begins. */
static double miss_rate(Stretch stretch, double sharpness, const PlannedScale *scale,
                        uint32_t bin) {
  if (bin == UNREACHABLE_BIN) return 0;
  const Level distance = bin ? bin_top(bin) - (bin_top(bin) - bin_top(bin - 1)) / 2 : 0;
  const uint64_t slack = stretch_slack(stretch, distance);
  if (!slack || slack >= 2 * scale->radius) return !slack;
  const double z = sharpness * ((double)slack + 0.3) / (0.36 * (double)scale->radius);
  const double power = z * z * z * z;
  return 1 / (1 + power + (scale->asks_all ? 0.3 : 0.01) * power * power);
}

/* The searching that this epoch should have needed, over what it did need, where scales helped. */
static double surprise(const Plan *plan, const Workload *workload, Stretch stretch,
                       double sharpness) {
  double expected = 1, seen = 1;
  for (uint32_t bin = 0; bin < UNREACHABLE_BIN; bin++) {
    double miss = 1;
    for (const PlannedScale *scale = plan->scales; scale < plan->scales + PLAN_SCALES; scale++)
      if (scale->radius && scale->depth >= bin_top(bin))
        miss = MIN(miss, miss_rate(stretch, sharpness, scale, bin));
    if (miss == 1) continue;
    const double arcs = workload->profile.search_arcs[bin];
    expected += arcs * (double)workload->answers[bin] * miss;
    seen += arcs * (double)plan->searches[bin];
  }
  return expected / seen;
}

static void learn_crowding(Plan *plan, const PlanInputs *inputs) {
  double sum = 0, count = 0;
  for (uint32_t slot = 0; slot < PLAN_SCALES; slot++) {
    if (!plan->scales[slot].radius) continue;
    sum += ((double)inputs->centers[slot] + 1) / (plan->scales[slot].centers + 1);
    count++;
  }
  if (count > 0) plan->crowding = sum / count;
}

static void learn_sharpness(Plan *plan, const Workload *workload, Stretch stretch) {
  const double step = 1.05, tolerance = 1.25;
  for (uint32_t steps = 0; steps < 4; steps++) {
    const double ratio = surprise(plan, workload, stretch, plan->sharpness);
    if (ratio > tolerance && plan->sharpness < 4) plan->sharpness *= step;
    if (ratio < 1 / tolerance && plan->sharpness > 0.125) plan->sharpness /= step;
  }
}

/* A few updates say little, so the graph's size is added to both sides. Without scales there is
 * nothing to measure, and the harm is slowly forgotten. */
static void learn_harm(Plan *plan, const Workload *workload) {
  const Profile *profile = &workload->profile;
  const double expected = (double)workload->epoch_updates *
                          profile->balls[UNREACHABLE_BIN].level_sum / (profile->edge_count + 1);
  const double seen =
      (plan->damage + profile->node_count + 1) / (expected + profile->node_count / 16 + 1);
  const bool stands_out = plan->damage > 2 * (expected + profile->node_count);
  plan->harm = stands_out ? MAX(seen, plan->harm) : sqrt(plan->harm);
}

/* Whether the scales lost more in this epoch than it would cost to start them again. */
static bool has_lost(const Plan *plan, const Workload *workload) {
  double saved = 0;
  for (uint32_t bin = 0; bin < BINS; bin++)
    saved += PRICE_SEARCHED_ARC * workload->profile.search_arcs[bin] *
             (double)(workload->answers[bin] - plan->searches[bin]);
  return plan->spent - saved > plan->start_price;
}

/* The cheapest way to serve the bins below some bin, by its last scale. Costs are for as many
 * queries and updates as the recent ones. */
typedef struct {
  double cost;
  uint32_t first_bin; /* that the scale serves */
  PlannedScale scale; /* radius 0: search */
} Choice;

typedef struct {
  const Plan *plan;
  const Workload *workload;
  const PlanInputs *inputs;
  double build_share;          /* of a build's price, to be paid by the recent queries */
  double answers_to[BINS + 1]; /* in the bins below */
  Choice best[BINS + 1];
} Choosing;

/* A scale to try, with what it costs to have. */
typedef struct {
  PlannedScale scale;
  double bundles;
  bool is_new;
} Candidate;

static double upkeep(const Choosing *c, const Candidate *candidate) {
  const Plan *plan = c->plan;
  const BundlePrice price = price_bundle(&c->workload->profile, (Level)candidate->scale.radius,
                                         (Level)candidate->scale.depth, candidate->bundles);
  const double start = candidate->bundles * price.build + price_cover_start(&c->workload->profile);
  double starts = candidate->is_new ? c->build_share : 0;
  if (c->inputs->restart_interval)
    starts += c->workload->recent_updates / (double)c->inputs->restart_interval;
  const double cost =
      starts * start + plan->harm * c->workload->recent_updates * candidate->bundles * price.update;
  return candidate->is_new ? NOVELTY_PREMIUM * cost : cost;
}

/* Tries `scale` as the last one, for each range of bins that ends with `last`. */
static void try_ranges(Choosing *c, PlannedScale scale, double cost, uint32_t last) {
  const Plan *plan = c->plan;
  for (uint32_t first = last + 1; first-- > 0 && cost < c->best[last + 1].cost;) {
    if (c->workload->recent_answers[first] > 0)
      cost += c->workload->recent_answers[first] * PRICE_SEARCHED_ARC *
              c->workload->profile.search_arcs[first] *
              miss_rate(c->inputs->stretch, plan->sharpness, &scale, first);
    if (cost + c->best[first].cost < c->best[last + 1].cost)
      c->best[last + 1] = (Choice){cost + c->best[first].cost, first, scale};
  }
}

/* Nearer queries pass through the scale too, so all of them pay for its probes. */
static void consider(Choosing *c, Candidate candidate, uint32_t last) {
  candidate.scale.bundles = candidate.bundles;
  const double cost = upkeep(c, &candidate), queries = c->answers_to[last + 1];
  candidate.scale.asks_all = false;
  try_ranges(c, candidate.scale, cost + queries * 2 * PRICE_PROBE, last);
  candidate.scale.asks_all = true;
  try_ranges(c, candidate.scale,
             cost + queries * (PRICE_PROBE + candidate.bundles * PRICE_SHARED_PROBE), last);
}

static void consider_new_scales(Choosing *c, uint32_t last) {
  const Profile *profile = &c->workload->profile;
  const double all_nodes = profile->balls[UNREACHABLE_BIN].nodes;
  for (uint64_t radius = 1; radius <= bin_top(last); radius += 1 + radius / 5) {
    PlannedScale scale = {.radius = radius,
                          .depth = bin_top(last),
                          .since = c->workload->queries,
                          .centers = price_centers(profile, (Level)radius)};
    if (profile_ball(profile, (double)scale.depth).nodes > 0.97 * profile->largest_component)
      scale.depth = NO_LEVEL;
    consider(c, (Candidate){scale, 0.5 + c->plan->crowding * scale.centers / LANES, true}, last);
    if (profile_ball(profile, (double)radius).nodes >= all_nodes / 2) return;
  }
}

static void choose(Choosing *c) {
  const Plan *plan = c->plan;
  for (uint32_t bin = 0; bin < BINS; bin++) {
    const double search = PRICE_SEARCHED_ARC * c->workload->profile.search_arcs[bin];
    c->best[bin + 1] = (Choice){
        .cost = c->best[bin].cost + c->workload->recent_answers[bin] * search, .first_bin = bin};
    if (c->workload->recent_answers[bin] <= 0) continue;
    for (uint32_t slot = 0; slot < PLAN_SCALES; slot++) {
      const PlannedScale *scale = &plan->scales[slot];
      if (scale->radius && !c->inputs->worn[slot] && scale->depth >= bin_top(bin))
        consider(c, (Candidate){*scale, 0.5 + (double)c->inputs->centers[slot] / LANES, false},
                 bin);
    }
    consider_new_scales(c, bin);
  }
}

static bool same_scale(const PlannedScale *a, const PlannedScale *b) {
  return a->radius == b->radius && a->depth == b->depth && a->since == b->since;
}

/* Scales that stay keep their slots. */
static void adopt(Plan *plan, const Choice *best, uint64_t now) {
  PlannedScale chosen[PLAN_SCALES] = {0};
  for (uint32_t end = BINS; end > 0; end = best[end].first_bin)
    for (uint32_t slot = 0; slot < PLAN_SCALES; slot++)
      if (same_scale(&plan->scales[slot], &best[end].scale)) chosen[slot] = best[end].scale;
  uint32_t slot = 0;
  for (uint32_t end = BINS; end > 0; end = best[end].first_bin) {
    if (!best[end].scale.radius || best[end].scale.since != now) continue;
    while (slot < PLAN_SCALES && chosen[slot].radius) slot++;
    if (slot < PLAN_SCALES) chosen[slot] = best[end].scale;
  }
  memcpy(plan->scales, chosen, sizeof chosen);
}

static void choose_for(Choosing *c, double queries) {
  for (uint32_t bin = 0; bin < BINS; bin++)
    c->answers_to[bin + 1] = c->answers_to[bin] + c->workload->recent_answers[bin];
  c->build_share = c->answers_to[BINS] / queries;
  choose(c);
}

/* The next epoch is about as long as the recent ones together. */
static void open_accounts(Plan *plan, const Workload *workload) {
  enum { LEEWAY = 3 };
  const Profile *profile = &workload->profile;
  double upkeep = 0;
  plan->start_price = plan->spent = plan->damage = 0;
  memset(plan->searches, 0, sizeof plan->searches);
  for (PlannedScale *scale = plan->scales; scale < plan->scales + PLAN_SCALES; scale++) {
    if (!scale->radius) continue;
    const BundlePrice price =
        price_bundle(profile, (Level)scale->radius, (Level)scale->depth, scale->bundles);
    scale->reach = profile_ball(profile, (double)scale->depth).nodes;
    scale->claimed = profile_ball(profile, (double)scale->radius).nodes;
    plan->start_price += scale->bundles * price.build + price_cover_start(profile);
    upkeep += scale->bundles * price.update;
  }
  plan->allowance = 2 * plan->start_price + LEEWAY * workload->recent_updates * upkeep;
}

void plan_revise(Plan *plan, Workload *workload, const PlanInputs *inputs) {
  learn_crowding(plan, inputs);
  learn_sharpness(plan, workload, inputs->stretch);
  learn_harm(plan, workload);
  if (plan_has_scales(plan) && has_lost(plan, workload)) workload_forget(workload);
  Choosing choosing = {.plan = plan, .workload = workload, .inputs = inputs};
  choose_for(&choosing, HORIZON * (double)workload->queries);
  adopt(plan, choosing.best, workload->queries);
  open_accounts(plan, workload);
}
