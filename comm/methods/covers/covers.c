#include "comm/methods/covers/covers.h"

#include "comm/methods/cover_spec.h"
#include "comm/methods/covers/profiling.h"
#include "comm/methods/covers/sample_tree.h"
#include "engine/query/plan.h"

/* A scale is started afresh once this share of its centers have no tree. */
#define WORN_SHARE 0.2

typedef struct {
  Stage *stage;
  Setting setting;
  Workload workload;
  Plan plan;
  Plan resumed;           /* during a replay, the plan at its end */
  SampleTree sample_tree; /* while there are scales */
  uint64_t sample_tree_root;
  uint64_t searched_arcs, served; /* this rank's, in the last answers */
  uint64_t all_served;
  Inbox counts;
} Covers;

static void set_planned_scale(Covers *c, uint32_t slot) {
  Stage *stage = c->stage;
  const PlannedScale *scale = &c->plan.scales[slot];
  ScaleSpec spec = {.roots = ROOTS_NONE};
  if (scale->radius) {
    /* Half as many samples as a greedy cover has centers, since the top-up adds as many again. */
    const double rate = scale->centers / 2 / (stage_node_count(stage) + 1.0);
    spec = cover_spec(stage, c->setting.timeline, (Level)scale->radius, (Level)scale->depth, rate);
    spec.expected_depth = profile_depth(&c->workload.profile);
    /* A window should be worth building the largest bundles for, so it grows with the graph. */
    stage->window.size =
        MIN(MAX(stage_node_count(stage) / 2, LONG_WINDOW) * executor_workers(&stage->executor),
            LONGEST_WINDOW);
  }
  scale_round_set_scale(&stage->scale_round, slot, spec);
}

static void advance(void *state) { stage_advance(((Covers *)state)->stage); }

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
  workload_init(&c->workload, 0, stage_timeline(stage, TIMELINE_GRAPH));
  stage->revision_due = workload_epoch_end(&c->workload);
  plan_init(&c->plan);
  advance(c);
  return c;
}

static PlanInputs inputs_of(const Covers *c) {
  const uint64_t *interval = c->setting.restart_interval;
  PlanInputs inputs = {.stretch = c->stage->stretch, .restart_interval = interval ? *interval : 0};
  for (uint32_t slot = 0; slot < PLAN_SCALES; slot++) {
    const CoverState *state = &c->stage->scales.directories[slot].state;
    inputs.centers[slot] = state->centers - state->treeless;
    inputs.worn[slot] = (double)state->treeless > WORN_SHARE * (double)state->centers;
  }
  return inputs;
}

static void build_sample_tree(Covers *c) {
  const Workload *workload = &c->workload;
  if (!workload->has_trees) {
    sample_tree_release(&c->sample_tree);
  } else if (!sample_tree_exists(&c->sample_tree) ||
             c->sample_tree_root != workload->profile.landmark) {
    c->sample_tree_root = workload->profile.landmark;
    sample_tree_build(&c->sample_tree, stage_graph(c->stage), (Node)c->sample_tree_root);
  }
}

/* Starts and stops scales as the plan now has them. */
static void follow_plan(Covers *c) {
  Stage *stage = c->stage;
  for (uint32_t slot = 0; slot < PLAN_SCALES; slot++) {
    const PlannedScale *scale = &c->plan.scales[slot];
    const bool stays = scale->radius && scale->since != stage->query_count;
    if (!stays && (scale->radius || stage->scales.directories[slot].spec.roots != ROOTS_NONE))
      set_planned_scale(c, slot);
  }
  c->workload.has_trees = plan_has_scales(&c->plan);
  advance(c);
  build_sample_tree(c);
}

static void drop_scales(void *state) {
  Covers *c = state;
  if (!plan_has_scales(&c->plan)) return;
  plan_drop_scales(&c->plan);
  follow_plan(c);
  c->stage->revision_due = workload_epoch_end(&c->workload);
}

static void end_epoch(Covers *c) {
  Stage *stage = c->stage;
  Workload *workload = &c->workload;
  if (workload_needs_profile(workload, stage->query_count)) {
    sample_graph(&stage->executor, workload->sources, &workload->profile);
    workload->has_profile = true;
    workload->updates_since_profile = 0;
  }
  workload_close_epoch(workload, stage->query_count, stage_timeline(stage, TIMELINE_GRAPH));
  if (workload->has_profile) {
    const PlanInputs inputs = inputs_of(c);
    plan_revise(&c->plan, workload, &inputs);
    follow_plan(c);
  }
  workload_open_epoch(workload, workload->has_trees ? 0 : workload_dearest_search(workload));
  stage->revision_due = workload_epoch_end(workload);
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
  (c->stage->replaying ? replay_plan : end_epoch)(c);
}

static Upkeep charge_change(Covers *c, const Change *change) {
  if (!sample_tree_exists(&c->sample_tree)) return UPKEEP_BEARABLE;
  return plan_charge(&c->plan, &c->workload, c->stage->query_count,
                     sample_tree_follow(&c->sample_tree, stage_graph(c->stage), change));
}

static bool after_change(void *state, const Change *change) {
  Covers *c = state;
  Stage *stage = c->stage;
  if (stage->replaying) return false;
  const Upkeep upkeep = charge_change(c, change);
  if (upkeep != UPKEEP_BEARABLE)
    c->workload.epoch_end = MAX(stage->query_count, c->workload.queries + 1);
  workload_note_update(&c->workload);
  stage->revision_due = workload_epoch_end(&c->workload);
  return upkeep == UPKEEP_RUINOUS;
}

static void ask_homes(Covers *c, uint32_t slot) {
  enum { AHEAD = 16 };
  const Window *window = &c->stage->window;
  ScaleRound *round = &c->stage->scale_round;
  Directory *directory = &c->stage->scales.directories[slot];
  const BundleId *homes = directory->homes.at;
  for (size_t i = 0; i < window->open.count; i++) {
    const Probe *later =
        &window->queries.at[window->open.at[MIN(i + AHEAD, window->open.count - 1)]];
    __builtin_prefetch(&homes[later->x]);
    __builtin_prefetch(&homes[later->y]);
    const uint32_t query = window->open.at[i];
    if (window->bounds.at[query].lower > directory->spec.depth) continue;
    directory_seek(directory, window_segment(window, query)->times[c->setting.timeline]);
    const BundleId x_home = homes[window->queries.at[query].x],
                   y_home = homes[window->queries.at[query].y];
    if (x_home != NO_BUNDLE) scale_round_ask(round, slot, x_home, query);
    if (y_home != NO_BUNDLE && y_home != x_home) scale_round_ask(round, slot, y_home, query);
  }
  scale_round_run(round, &c->workload.profile);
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
  for (const uint32_t *slot = slots; slot < slots + count; slot++) {
    if (c->plan.scales[*slot].asks_all)
      scale_round_run_shared(&stage->scale_round, *slot,
                             (BundleId)stage->scales.directories[*slot].state.bundles,
                             &c->workload.profile);
    else
      ask_homes(c, *slot);
    window_close_settled(&stage->window, stage->stretch);
  }
  c->served = open - stage->window.open.count;
  const uint64_t arcs = stage->searches.arcs;
  searches_run(&stage->searches, &stage->router, c->setting.timeline, stage->stretch,
               &c->workload.profile);
  c->searched_arcs = stage->searches.arcs - arcs;
}

static void count_answers(const Covers *c, AnswerCounts *counts) {
  const Window *window = &c->stage->window;
  const uint64_t first = c->stage->query_count - window->count;
  size_t query = 0;
  for (size_t i = 0; i < window->segments.count; i++) {
    if (window->segments.at[i].home != window->rank) continue;
    for (size_t number = window->segments.at[i].first; number < window_segment_end(window, i);
         number++, query++)
      workload_count_answer(&c->workload, counts, first + number,
                            MIN(window->queries.at[query].x, window->queries.at[query].y),
                            window->climbs.at[query] == NO_WEIGHT ? NO_LEVEL
                                                                  : window->bounds.at[query].upper);
  }
  for (size_t i = 0; i < window->open.count; i++)
    counts->searched[bin_of(window->bounds.at[window->open.at[i]].upper)]++;
}

static void learn(void *state) {
  Covers *c = state;
  Link *link = &c->stage->executor.link;
  AnswerCounts own = {.searched_arcs = c->searched_arcs, .served = c->served};
  count_answers(c, &own);
  link_all_gather(link, (Payload){&own, sizeof own}, &c->counts);
  const AnswerCounts *all = (const void *)c->counts.at;
  workload_add_answers(&c->workload, all, link->ranks);
  for (const AnswerCounts *counts = all; counts < all + link->ranks; counts++) {
    c->all_served += counts->served;
    for (uint32_t bin = 0; c->workload.has_trees && bin < BINS; bin++)
      c->plan.searches[bin] += counts->searched[bin];
  }
}

static void save(const void *state, Words *words) {
  const Covers *c = state;
  SAVE(words, c->workload);
  SAVE(words, c->plan);
  SAVE(words, c->sample_tree_root);
}

static void begin_replay(void *state, Saved *saved) {
  Covers *c = state;
  plan_init(&c->resumed);
  if (saved->count) {
    RESTORE(saved, c->workload);
    RESTORE(saved, c->resumed);
  }
  c->stage->revision_due = next_resumed_start(c, 0);
}

static void end_replay(void *state, Saved *saved) {
  Covers *c = state;
  c->plan = c->resumed;
  if (saved->count)
    RESTORE(saved, c->sample_tree_root);
  else
    workload_init(&c->workload, c->stage->query_count, stage_timeline(c->stage, TIMELINE_GRAPH));
  c->stage->revision_due = workload_epoch_end(&c->workload);
  if (!plan_has_scales(&c->plan)) return;
  saved_require(c->sample_tree_root < stage_node_count(c->stage));
  sample_tree_build(&c->sample_tree, stage_graph(c->stage), (Node)c->sample_tree_root);
}

static void describe(const void *state, dyndist_statistics *statistics) {
  statistics->cover_queries = ((const Covers *)state)->all_served;
}

const Method covers_method = {.most_exits = 1,
                              .has_bounds = true,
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
