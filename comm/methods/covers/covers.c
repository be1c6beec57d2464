#include "comm/methods/covers/covers.h"

#include "comm/methods/cover_spec.h"
#include "comm/methods/covers/round_cost.h"
#include "comm/methods/covers/sentinel.h"
#include "comm/methods/covers/shared_round.h"
#include "engine/query/plan.h"

/* A scale is started afresh once this share of its centers are guests. */
#define WORN_SHARE 0.2

typedef struct {
  Stage *stage;
  Setting setting;
  Plan plan;
  Plan resumed;      /* during a replay, the plan at its end */
  Sentinel sentinel; /* while there are scales */
  uint64_t sentinel_root;
  SharedRound shared;
  uint64_t served;
} Covers;

static void set_planned_scale(Covers *c, uint32_t slot) {
  Stage *stage = c->stage;
  const PlannedScale *scale = &c->plan.scales[slot];
  ScaleSpec spec = {.roots = ROOTS_NONE};
  if (scale->radius) {
    /* Half as many samples as a greedy cover has centers, since the top-up adds as many again. */
    const double rate = scale->centers / 2 / (stage_node_count(stage) + 1.0);
    spec = cover_spec(stage, c->setting.timeline, (Level)scale->radius, (Level)scale->depth, rate);
    spec.expected_depth = profile_depth(&stage->workload.profile);
    stage_widen_window(stage);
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
  c->stage = c->shared.stage = stage;
  c->setting = setting;
  plan_init(&c->plan);
  advance(c);
  return c;
}

static PlanInputs inputs_of(const Covers *c) {
  const uint64_t *interval = c->setting.restart_interval;
  PlanInputs inputs = {.stretch = c->stage->stretch, .restart_interval = interval ? *interval : 0};
  for (uint32_t slot = 0; slot < PLAN_SCALES; slot++) {
    const CoverNews *news = &c->stage->scales.directories[slot].news;
    inputs.centers[slot] = news->centers - news->guests;
    inputs.worn[slot] = (double)news->guests > WORN_SHARE * (double)news->centers;
  }
  return inputs;
}

static void place_sentinel(void *state) {
  Covers *c = state;
  const Workload *workload = &c->stage->workload;
  if (!workload->has_trees) {
    sentinel_withdraw(&c->sentinel);
  } else if (!sentinel_stands(&c->sentinel) || c->sentinel_root != workload->profile.landmark) {
    c->sentinel_root = workload->profile.landmark;
    sentinel_post(&c->sentinel, stage_graph(c->stage), (Node)c->sentinel_root);
  }
}

/* Starts and stops scales as the plan now has them. */
static void follow_plan(Covers *c) {
  Stage *stage = c->stage;
  for (uint32_t slot = 0; slot < PLAN_SCALES; slot++) {
    const PlannedScale *scale = &c->plan.scales[slot];
    const bool stays = scale->radius && scale->since != stage->query_count;
    if (stays && !scale->asks_all) router_rebalance(&stage->router, slot);
    if (!stays && (scale->radius || stage->scales.directories[slot].spec.roots != ROOTS_NONE))
      set_planned_scale(c, slot);
  }
  stage->workload.has_trees = plan_has_scales(&c->plan);
  if (stage->workload.has_trees) stage->dearest_search = 0;
  scales_advance_during(&stage->scales, place_sentinel, c);
}

static void drop_scales(void *state) {
  Covers *c = state;
  if (!plan_has_scales(&c->plan)) return;
  plan_drop_scales(&c->plan);
  follow_plan(c);
}

static void revise_plan(Covers *c) {
  const PlanInputs inputs = inputs_of(c);
  plan_revise(&c->plan, &c->stage->workload, &inputs);
  follow_plan(c);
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
    if (!scale->radius || scale->since != c->stage->query_count) continue;
    c->plan.scales[slot] = *scale;
    set_planned_scale(c, slot);
  }
  c->stage->revision_due = next_resumed_start(c, c->stage->query_count + 1);
  advance(c);
}

static void revise(void *state) {
  Covers *c = state;
  (c->stage->replaying ? replay_plan : revise_plan)(c);
}

static bool after_change(void *state, const Change *change) {
  Covers *c = state;
  Stage *stage = c->stage;
  if (!sentinel_stands(&c->sentinel)) return false;
  const Upkeep upkeep = plan_charge(&c->plan, &stage->workload, stage->query_count,
                                    sentinel_follow(&c->sentinel, stage_graph(c->stage), change));
  if (upkeep != UPKEEP_BEARABLE)
    stage->workload.epoch_end = MAX(stage->query_count, stage->workload.queries + 1);
  return upkeep == UPKEEP_RUINOUS;
}

static void ask_homes(Covers *c, uint32_t slot) {
  enum { AHEAD = 16 };
  Window *window = &c->stage->window;
  Router *router = &c->stage->router;
  Directory *directory = &c->stage->scales.directories[slot];
  const BundleId *homes = directory->homes.at;
  router_slice(router, round_home_cut(c->stage, slot));
  size_t slice_end = router_slice_start(router, 1, router->cut.slices);
  for (size_t i = 0; i < window->open.count; i++) {
    if (i == slice_end)
      slice_end = router_slice_start(router, ++router->slice + 1, router->cut.slices);
    const Query *later = window_open_query(window, MIN(i + AHEAD, window->open.count - 1));
    __builtin_prefetch(&homes[later->x]);
    __builtin_prefetch(&homes[later->y]);
    const Query *query = window_open_query(window, i);
    if (query->bounds.lower > directory->spec.depth) continue;
    directory_seek(directory, window_time(window, query, c->setting.timeline));
    const BundleId x_home = homes[query->x], y_home = homes[query->y];
    if (x_home != NO_BUNDLE) router_add(router, slot, x_home, window->open.at[i]);
    if (y_home != NO_BUNDLE && y_home != x_home)
      router_add(router, slot, y_home, window->open.at[i]);
  }
  router_run(router);
  window_close_settled(window, c->stage->stretch);
}

/* Lists the plan's slots by falling radius, and returns their number. */
static uint32_t order_slots(const Plan *plan, uint32_t *slots) {
  uint32_t count = 0;
  for (uint32_t slot = 0; slot < PLAN_SCALES; slot++) {
    if (!plan->scales[slot].radius) continue;
    uint32_t at = count++;
    for (; at && plan->scales[slots[at - 1]].radius < plan->scales[slot].radius; at--)
      slots[at] = slots[at - 1];
    slots[at] = slot;
  }
  return count;
}

static void answer(void *state) {
  Covers *c = state;
  Stage *stage = c->stage;
  const size_t open = stage->window.open.count;
  uint32_t slots[PLAN_SCALES];
  const uint32_t count = order_slots(&c->plan, slots);
  for (uint32_t next = 0; next < count && stage->window.open.count;) {
    uint32_t end = next;
    while (end < count && c->plan.scales[slots[end]].asks_all) end++;
    if (end > next)
      next += shared_round_run(&c->shared, slots + next, end - next);
    else
      ask_homes(c, slots[next++]);
  }
  c->served += open - stage->window.open.count;
  searches_run(&stage->searches, c->setting.timeline, stage->stretch, &stage->workload.profile);
}

static void learn(void *state) {
  Covers *c = state;
  const Window *window = &c->stage->window;
  for (size_t i = 0; plan_has_scales(&c->plan) && i < window->open.count; i++)
    c->plan.searches[bin_of(window_open_query(window, i)->bounds.upper)]++;
}

static void save(const void *state, Words *words) {
  const Covers *c = state;
  SAVE(words, c->plan);
  SAVE(words, c->sentinel_root);
}

static void begin_replay(void *state, Saved *saved) {
  Covers *c = state;
  plan_init(&c->resumed);
  if (saved->count) RESTORE(saved, c->resumed);
  c->stage->revision_due = next_resumed_start(c, 0);
}

static void end_replay(void *state, Saved *saved) {
  Covers *c = state;
  c->plan = c->resumed;
  if (saved->count) RESTORE(saved, c->sentinel_root);
  if (!plan_has_scales(&c->plan)) return;
  saved_require(c->sentinel_root < stage_node_count(c->stage));
  sentinel_post(&c->sentinel, stage_graph(c->stage), (Node)c->sentinel_root);
}

static void describe(const void *state, dyndist_statistics *statistics) {
  statistics->cover_queries = ((const Covers *)state)->served;
}

const Method covers_method = {.peels = true,
                              .plans = true,
                              .start = start,
                              .advance = advance,
                              .answer = answer,
                              .restart = restart,
                              .learn = learn,
                              .revise = revise,
                              .after_change = after_change,
                              .react = drop_scales,
                              .save = save,
                              .begin_replay = begin_replay,
                              .end_replay = end_replay,
                              .describe = describe};
