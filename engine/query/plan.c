#include "engine/query/plan.h"

#include "engine/trees/bundle.h"

enum {
  FIRST_EPOCH = 32,
  LONGEST_EPOCH = 1 << 20,
  LEAST_UPDATES = 1024, /* that can end an epoch or outdate a profile */
  HORIZON = 3,          /* the stream is expected to go on for this many times its length so far */
};

/* Estimates wander as the graph is sampled anew; a new scale must win by more than that. */
#define NOVELTY_PREMIUM 1.25

void plan_init(Plan *plan) {
  *plan = (Plan){.epoch_end = FIRST_EPOCH, .sharpness = 1, .crowding = 1};
}

/* A profile is dear beside the short searches of a plan with no scales, so it is then kept longer.
 */
static bool many_updates(const Plan *plan, uint64_t updates) {
  uint64_t patience = 4;
  for (uint32_t slot = 0; slot < PLAN_SCALES; slot++)
    if (plan->scales[slot].radius) patience = 1;
  updates /= patience;
  return updates >= LEAST_UPDATES && (double)updates >= plan->profile.edge_count / 32;
}

uint64_t plan_epoch_end(const Plan *plan) {
  /* Epochs with few queries are not worth a profile of their own. */
  return many_updates(plan, plan->epoch_updates) ? plan->epoch_start + FIRST_EPOCH
                                                 : plan->epoch_end;
}

bool plan_needs_profile(const Plan *plan) {
  return plan->epoch_start == 0 || many_updates(plan, plan->updates_since_profile);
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
static double surprise(const Plan *plan, Stretch stretch, double sharpness) {
  double expected = 1, seen = 1;
  for (uint32_t bin = 0; bin < UNREACHABLE_BIN; bin++) {
    double miss = 1;
    for (const PlannedScale *scale = plan->scales; scale < plan->scales + PLAN_SCALES; scale++)
      if (scale->radius && scale->depth >= bin_top(bin))
        miss = MIN(miss, miss_rate(stretch, sharpness, scale, bin));
    if (miss == 1) continue;
    const double arcs = plan->profile.search_arcs[bin];
    expected += arcs * (double)plan->answers[bin] * miss;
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

static void learn_from_epoch(Plan *plan, Stretch stretch) {
  const double step = 1.05, tolerance = 1.25;
  for (uint32_t steps = 0; steps < 4; steps++) {
    const double ratio = surprise(plan, stretch, plan->sharpness);
    if (ratio > tolerance && plan->sharpness < 4) plan->sharpness *= step;
    if (ratio < 1 / tolerance && plan->sharpness > 0.125) plan->sharpness /= step;
  }
  for (uint32_t bin = 0; bin < BINS; bin++) {
    plan->recent_answers[bin] = plan->recent_answers[bin] / 2 + (double)plan->answers[bin];
    plan->answers[bin] = plan->searches[bin] = 0;
  }
  plan->recent_updates = plan->recent_updates / 2 + (double)plan->epoch_updates;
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
  const BundlePrice price = price_bundle(&plan->profile, (Level)candidate->scale.radius,
                                         (Level)candidate->scale.depth, candidate->bundles);
  const double start = candidate->bundles * price.build + price_cover_start(&plan->profile);
  double starts = candidate->is_new ? c->build_share : 0;
  if (c->inputs->restart_interval)
    starts += plan->recent_updates / (double)c->inputs->restart_interval;
  const double cost = starts * start + plan->recent_updates * candidate->bundles * price.update;
  return candidate->is_new ? NOVELTY_PREMIUM * cost : cost;
}

/* Tries `scale` as the last one, for each range of bins that ends with `last`. */
static void try_ranges(Choosing *c, PlannedScale scale, double cost, uint32_t last) {
  const Plan *plan = c->plan;
  for (uint32_t first = last + 1; first-- > 0 && cost < c->best[last + 1].cost;) {
    if (plan->recent_answers[first] > 0)
      cost += plan->recent_answers[first] * PRICE_SEARCHED_ARC * plan->profile.search_arcs[first] *
              miss_rate(c->inputs->stretch, plan->sharpness, &scale, first);
    if (cost + c->best[first].cost < c->best[last + 1].cost)
      c->best[last + 1] = (Choice){cost + c->best[first].cost, first, scale};
  }
}

/* Nearer queries pass through the scale too, so all of them pay for its probes. */
static void consider(Choosing *c, Candidate candidate, uint32_t last) {
  const double cost = upkeep(c, &candidate), queries = c->answers_to[last + 1];
  candidate.scale.asks_all = false;
  try_ranges(c, candidate.scale, cost + queries * 2 * PRICE_PROBE, last);
  candidate.scale.asks_all = true;
  try_ranges(c, candidate.scale,
             cost + queries * (PRICE_PROBE + candidate.bundles * PRICE_SHARED_PROBE), last);
}

static void consider_new_scales(Choosing *c, uint32_t last) {
  const Profile *profile = &c->plan->profile;
  const double all_nodes = profile->balls[UNREACHABLE_BIN].nodes;
  for (uint64_t radius = 1; radius <= bin_top(last); radius += 1 + radius / 5) {
    PlannedScale scale = {radius, bin_top(last), c->plan->queries, false,
                          price_centers(profile, (Level)radius)};
    if (profile_ball(profile, (double)scale.depth).nodes > 0.97 * all_nodes) scale.depth = NO_LEVEL;
    consider(c, (Candidate){scale, 0.5 + c->plan->crowding * scale.centers / LANES, true}, last);
    if (profile_ball(profile, (double)radius).nodes >= all_nodes / 2) return;
  }
}

static void choose(Choosing *c) {
  const Plan *plan = c->plan;
  for (uint32_t bin = 0; bin < BINS; bin++) {
    const double search = PRICE_SEARCHED_ARC * plan->profile.search_arcs[bin];
    c->best[bin + 1] =
        (Choice){.cost = c->best[bin].cost + plan->recent_answers[bin] * search, .first_bin = bin};
    if (plan->recent_answers[bin] <= 0) continue;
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
static void adopt(Plan *plan, const Choice *best) {
  PlannedScale chosen[PLAN_SCALES] = {0};
  for (uint32_t end = BINS; end > 0; end = best[end].first_bin)
    for (uint32_t slot = 0; slot < PLAN_SCALES; slot++)
      if (same_scale(&plan->scales[slot], &best[end].scale)) chosen[slot] = best[end].scale;
  uint32_t slot = 0;
  for (uint32_t end = BINS; end > 0; end = best[end].first_bin) {
    if (!best[end].scale.radius || best[end].scale.since != plan->queries) continue;
    while (slot < PLAN_SCALES && chosen[slot].radius) slot++;
    if (slot < PLAN_SCALES) chosen[slot] = best[end].scale;
  }
  memcpy(plan->scales, chosen, sizeof chosen);
}

void plan_revise(Plan *plan, const PlanInputs *inputs) {
  learn_crowding(plan, inputs);
  learn_from_epoch(plan, inputs->stretch);
  if (inputs->stretch.billionths) {
    Choosing choosing = {.plan = plan, .inputs = inputs};
    for (uint32_t bin = 0; bin < BINS; bin++)
      choosing.answers_to[bin + 1] = choosing.answers_to[bin] + plan->recent_answers[bin];
    choosing.build_share = choosing.answers_to[BINS] / (HORIZON * (double)plan->queries);
    choose(&choosing);
    adopt(plan, choosing.best);
  }
  plan->epoch_start = plan->queries;
  plan->epoch_end = plan->queries + MIN(plan->queries, LONGEST_EPOCH);
  plan->epoch_updates = 0;
}
