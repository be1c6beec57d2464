/* The lazy regime. A query asks the bundles of x's and y's centers, or all where they are few, from
 * the plan's coarsest scale to its finest, until its bounds settle it; what is left gets an exact
 * probe. Each scale is one round, so each bundle goes through a window once. */
#include "comm/coordinator/coordinator.h"

/* A scale is started afresh once this share of its centers are guests. */
#define WORN_SHARE 0.2

static void set_planned_scale(Coordinator *c, uint32_t slot) {
  const PlannedScale *scale = &c->plan.scales[slot];
  ScaleSpec spec = {.roots = ROOTS_NONE};
  if (scale->radius) {
    /* Half as many samples as a greedy cover has centers, since the top-up adds as many again. */
    const double rate = scale->centers / 2 / (timeline_node_count(coordinator_graph(c)) + 1.0);
    spec = scales_cover_spec(c, (Level)scale->radius, (Level)scale->depth, rate);
    spec.expected_depth = profile_depth(&c->plan.profile);
    const size_t threads = (size_t)coordinator_ranks(c) * c->shard->config.threads;
    c->window_size = MIN(LARGE_WINDOW * threads, LARGEST_WINDOW);
  }
  scales_set(c, slot, spec);
}

static void start_scales(Coordinator *c) {
  for (uint32_t slot = 0; slot < PLAN_SCALES; slot++)
    if (c->plan.scales[slot].radius) set_planned_scale(c, slot);
  scales_advance(c);
}

/* Returns the greatest depth that the samples reached. */
static Level survey(Coordinator *c, SurveyOrder order, ProfileSample *samples) {
  request_begin(c, REQUEST_SURVEY);
  PUT_ONE(&c->common, order);
  request_finish(c);
  Level deepest = 0;
  for (Rank rank = 0; rank < coordinator_ranks(c); rank++) {
    size_t count;
    const ProfileSample *taken = TAKE(&c->readers[rank], ProfileSample, &count);
    for (size_t i = 0; i < count; i++) {
      samples[taken[i].index] = taken[i];
      deepest = MAX(deepest, taken[i].deepest);
    }
  }
  return deepest;
}

static void measure_graph(Coordinator *c) {
  const TimelineId timeline = c->scale_timeline;
  ProfileSample *samples = NEW(ProfileSample, PROFILE_SAMPLES);
  const Level deepest = survey(c, (SurveyOrder){timeline, 0, PROFILE_FIRST_SAMPLES, 0}, samples);
  survey(c, (SurveyOrder){timeline, PROFILE_FIRST_SAMPLES, PROFILE_SAMPLES, deepest}, samples);
  profile_combine(&c->plan.profile, samples, timeline_edge_count(&c->shard->timelines[timeline]));
  c->plan.updates_since_profile = 0;
  release(samples);
}

static void revise_plan(Coordinator *c) {
  window_run(c);
  if (plan_needs_profile(&c->plan)) measure_graph(c);
  PlanInputs inputs = {.stretch = c->stretch, .restart_interval = c->phase.length};
  for (uint32_t slot = 0; slot < PLAN_SCALES; slot++) {
    const CoverNews *news = &c->directories[slot].news;
    inputs.centers[slot] = news->centers - news->guests;
    inputs.worn[slot] = (double)news->guests > WORN_SHARE * (double)news->centers;
  }
  plan_revise(&c->plan, &inputs);
  for (uint32_t slot = 0; slot < PLAN_SCALES; slot++) {
    const PlannedScale *scale = &c->plan.scales[slot];
    if (scale->radius && scale->since != c->plan.queries)
      router_rebalance(c, slot);
    else if (scale->radius || c->directories[slot].spec.roots != ROOTS_NONE)
      set_planned_scale(c, slot);
  }
  scales_advance(c);
}

/* A scale's state follows from where it started and the updates since, so a replay need start only
 * the scales that the run had when it stopped. */
static void replay_plan(Coordinator *c) {
  for (uint32_t slot = 0; slot < PLAN_SCALES; slot++) {
    const PlannedScale *scale = &c->resumed_plan.scales[slot];
    if (!scale->radius || scale->since != c->plan.queries) continue;
    window_run(c);
    c->plan.scales[slot] = *scale;
    set_planned_scale(c, slot);
    scales_advance(c);
  }
}

static void before_query(Coordinator *c) {
  if (c->replaying)
    replay_plan(c);
  else if (plan_epoch_is_over(&c->plan))
    revise_plan(c);
  c->plan.queries++;
}

static void ask_homes(Coordinator *c, uint32_t slot) {
  enum { AHEAD = 16 };
  Directory *directory = &c->directories[slot];
  const BundleId *homes = directory->homes.at;
  for (size_t i = 0; i < c->open.count; i++) {
    const Query *later = &c->queries.at[c->open.at[MIN(i + AHEAD, c->open.count - 1)]];
    __builtin_prefetch(&homes[later->x]);
    __builtin_prefetch(&homes[later->y]);
    const Query *query = &c->queries.at[c->open.at[i]];
    if (query->bounds.lower > directory->spec.depth) continue;
    directory_seek(directory, query->times[c->scale_timeline]);
    const BundleId x_home = homes[query->x], y_home = homes[query->y];
    if (x_home != NO_BUNDLE) router_add(c, slot, x_home, c->open.at[i]);
    if (y_home != NO_BUNDLE && y_home != x_home) router_add(c, slot, y_home, c->open.at[i]);
  }
  router_run(c);
}

/* The slot with the greatest radius among those not yet `asked`, or PLAN_SCALES. */
static uint32_t coarsest_scale(const Plan *plan, uint32_t asked) {
  uint32_t best = PLAN_SCALES;
  for (uint32_t slot = 0; slot < PLAN_SCALES; slot++)
    if (plan->scales[slot].radius && !(asked >> slot & 1) &&
        (best == PLAN_SCALES || plan->scales[slot].radius > plan->scales[best].radius))
      best = slot;
  return best;
}

static void run_window(Coordinator *c) {
  Plan *plan = &c->plan;
  scales_advance(c);
  phases_probe(c);
  for (uint32_t asked = 0, slot; (slot = coarsest_scale(plan, asked)) < PLAN_SCALES;) {
    if (plan->scales[slot].asks_all)
      router_run_shared(c, slot, (BundleId)c->directories[slot].news.bundles);
    else
      ask_homes(c, slot);
    window_close_settled(c);
    asked |= 1U << slot;
  }
  const BundlePrice price =
      price_bundle(&plan->profile, 0, NO_LEVEL, plan->profile.node_count / LANES + 1);
  router_run_exact(c, plan->epoch_start ? price : (BundlePrice){0});
  for (size_t i = 0; i < c->open.count; i++)
    plan->searches[bin_of(c->queries.at[c->open.at[i]].bounds.upper)]++;
  for (size_t i = 0; i < c->queries.count; i++)
    plan->answers[bin_of(c->queries.at[i].bounds.upper)]++;
}

const Regime lazy_regime = {false, start_scales, start_scales, before_query, run_window};
