#include "comm/methods/covers/covers.h"

#include "comm/methods/cover_spec.h"
#include "comm/methods/survey.h"
#include "engine/query/plan.h"

/* A scale is started afresh once this share of its centers are guests. */
#define WORN_SHARE 0.2

typedef struct {
  Stage *stage;
  Setting setting;
  Plan plan;
  Plan resumed; /* during a replay, the plan at its end */
} Covers;

static void set_planned_scale(Covers *c, uint32_t slot) {
  Stage *stage = c->stage;
  const PlannedScale *scale = &c->plan.scales[slot];
  ScaleSpec spec = {.roots = ROOTS_NONE};
  if (scale->radius) {
    /* Half as many samples as a greedy cover has centers, since the top-up adds as many again. */
    const double rate = scale->centers / 2 / (stage_node_count(stage) + 1.0);
    spec = cover_spec(stage, c->setting.timeline, (Level)scale->radius, (Level)scale->depth, rate);
    spec.expected_depth = profile_depth(&c->plan.profile);
    window_widen(&stage->window, exchange_workers(&stage->exchange));
  }
  router_set_scale(&stage->router, slot, spec, true);
}

static void advance(void *state) { scales_advance(&((Covers *)state)->stage->scales); }

static void restart(void *state) {
  Covers *c = state;
  for (uint32_t slot = 0; slot < PLAN_SCALES; slot++)
    if (c->plan.scales[slot].radius) set_planned_scale(c, slot);
  advance(c);
}

static void *start(Stage *stage, Setting setting) {
  Covers *c = NEW(Covers, 1);
  c->stage = stage;
  c->setting = setting;
  plan_init(&c->plan);
  stage->revision_due = plan_epoch_end(&c->plan);
  advance(c);
  return c;
}

static void revise_plan(Covers *c) {
  Stage *stage = c->stage;
  Plan *plan = &c->plan;
  if (plan_needs_profile(plan)) {
    survey_graph(&stage->exchange, c->setting.timeline, &plan->profile);
    plan->updates_since_profile = 0;
  }
  const uint64_t *interval = c->setting.restart_interval;
  PlanInputs inputs = {.stretch = stage->stretch, .restart_interval = interval ? *interval : 0};
  for (uint32_t slot = 0; slot < PLAN_SCALES; slot++) {
    const CoverNews *news = &stage->scales.directories[slot].news;
    inputs.centers[slot] = news->centers - news->guests;
    inputs.worn[slot] = (double)news->guests > WORN_SHARE * (double)news->centers;
  }
  plan_revise(plan, &inputs);
  for (uint32_t slot = 0; slot < PLAN_SCALES; slot++) {
    const PlannedScale *scale = &plan->scales[slot];
    if (scale->radius && scale->since != plan->queries)
      router_rebalance(&stage->router, slot);
    else if (scale->radius || stage->scales.directories[slot].spec.roots != ROOTS_NONE)
      set_planned_scale(c, slot);
  }
  stage->revision_due = plan_epoch_end(plan);
}

/* The first count of queries, from `from` on, at which the resumed plan started a scale. */
static uint64_t next_resumed_start(const Covers *c, uint64_t from) {
  uint64_t next = NEVER;
  for (const PlannedScale *scale = c->resumed.scales; scale < c->resumed.scales + PLAN_SCALES;
       scale++)
    if (scale->radius && scale->since >= from) next = MIN(next, scale->since);
  return next;
}

/* A scale's state follows from where it started and the updates since, so a replay need start only
 * the scales that the run had when it stopped. */
static void replay_plan(Covers *c) {
  for (uint32_t slot = 0; slot < PLAN_SCALES; slot++) {
    const PlannedScale *scale = &c->resumed.scales[slot];
    if (!scale->radius || scale->since != c->plan.queries) continue;
    c->plan.scales[slot] = *scale;
    set_planned_scale(c, slot);
  }
  c->stage->revision_due = next_resumed_start(c, c->plan.queries + 1);
}

static void revise(void *state) {
  Covers *c = state;
  c->plan.queries = c->stage->query_count;
  (c->stage->replaying ? replay_plan : revise_plan)(c);
  advance(c);
}

static void after_change(void *state, const Change *change) {
  (void)change;
  Covers *c = state;
  if (c->stage->replaying) return;
  c->plan.epoch_updates++;
  c->plan.updates_since_profile++;
  c->stage->revision_due = plan_epoch_end(&c->plan);
}

static void ask_homes(Covers *c, uint32_t slot) {
  enum { AHEAD = 16 };
  const Window *window = &c->stage->window;
  Router *router = &c->stage->router;
  Directory *directory = &c->stage->scales.directories[slot];
  const BundleId *homes = directory->homes.at;
  for (size_t i = 0; i < window->open.count; i++) {
    const Query *later = window_open_query(window, MIN(i + AHEAD, window->open.count - 1));
    __builtin_prefetch(&homes[later->x]);
    __builtin_prefetch(&homes[later->y]);
    const Query *query = window_open_query(window, i);
    if (query->bounds.lower > directory->spec.depth) continue;
    directory_seek(directory, query->times[c->setting.timeline]);
    const BundleId x_home = homes[query->x], y_home = homes[query->y];
    if (x_home != NO_BUNDLE) router_add(router, slot, x_home, window->open.at[i]);
    if (y_home != NO_BUNDLE && y_home != x_home)
      router_add(router, slot, y_home, window->open.at[i]);
  }
  router_run(router);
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

static void answer(void *state) {
  Covers *c = state;
  Stage *stage = c->stage;
  const Plan *plan = &c->plan;
  for (uint32_t asked = 0, slot; (slot = coarsest_scale(plan, asked)) < PLAN_SCALES;) {
    if (plan->scales[slot].asks_all)
      router_run_shared(&stage->router, slot,
                        (BundleId)stage->scales.directories[slot].news.bundles);
    else
      ask_homes(c, slot);
    window_close_settled(&stage->window, stage->stretch);
    asked |= 1U << slot;
  }
  searches_run(&stage->searches, c->setting.timeline, stage->stretch, &plan->profile);
}

static void learn(void *state) {
  Covers *c = state;
  const Window *window = &c->stage->window;
  for (size_t i = 0; i < window->open.count; i++)
    c->plan.searches[bin_of(window_open_query(window, i)->bounds.upper)]++;
  for (size_t i = 0; i < window->queries.count; i++)
    c->plan.answers[bin_of(window->queries.at[i].bounds.upper)]++;
}

static void save(const void *state, Words *words) {
  const Covers *c = state;
  Plan plan = c->plan;
  plan.queries = c->stage->query_count;
  APPEND(*words, &plan, sizeof plan / sizeof(uint64_t));
}

static void begin_replay(void *state, Saved saved) {
  Covers *c = state;
  plan_init(&c->resumed);
  if (saved.count == sizeof(Plan) / sizeof(uint64_t)) memcpy(&c->resumed, saved.at, sizeof(Plan));
  c->stage->revision_due = next_resumed_start(c, 0);
}

static void end_replay(void *state) {
  Covers *c = state;
  c->plan = c->resumed;
  c->stage->revision_due = plan_epoch_end(&c->plan);
}

const Method covers_method = {.peels = true,
                              .start = start,
                              .advance = advance,
                              .answer = answer,
                              .restart = restart,
                              .learn = learn,
                              .revise = revise,
                              .after_change = after_change,
                              .save = save,
                              .begin_replay = begin_replay,
                              .end_replay = end_replay};
