#include "comm/methods/phased/phased.h"

#include "comm/methods/covers/covers.h"
#include "comm/methods/eager/eager.h"
#include "engine/query/phase.h"

typedef struct {
  Stage *stage;
  const Method *inner; /* on the derived graph */
  void *inner_state;
  Phase phase;
  uint64_t phase_count;
  Time centers_time; /* as of which eager trees of the insertion centers are current */
} Phased;

static void begin_phase(Phased *p) {
  phase_begin(&p->phase);
  const uint64_t longest = phase_longest(stage_node_count(p->stage));
  p->phase.length = p->stage->options.phase ? p->stage->options.phase : longest;
  p->phase_count++;
  scale_round_set_scale(
      &p->stage->scale_round, SCALE_INSERTIONS,
      (ScaleSpec){.roots = ROOTS_LISTED, .timeline = TIMELINE_GRAPH, .depth = NO_LEVEL});
}

static void *start(Stage *stage, Setting setting) {
  (void)setting;
  Phased *p = NEW(Phased, 1);
  *p = (Phased){.stage = stage, .inner = stage->options.eager ? &eager_method : &covers_method};
  begin_phase(p);
  p->inner_state = p->inner->start(stage, (Setting){TIMELINE_DERIVED, &p->phase.length});
  const dyndist_options *options = &stage->options;
  if (options->note && options->phase > phase_longest(stage_node_count(stage)))
    options->note(options->note_context, "--phase is above the square root of the node count; the "
                                         "guarantee holds, but the paper's time bound does not");
  return p;
}

static BundleId bundle_count(const Phased *p) {
  return (BundleId)((p->phase.centers.count + LANES - 1) / LANES);
}

static void advance(void *state) {
  Phased *p = state;
  Stage *stage = p->stage;
  p->inner->advance(p->inner_state);
  const Time now = timeline_now(stage_timeline(stage, TIMELINE_GRAPH));
  if (!p->inner->is_eager || stage->replaying || p->centers_time == now) return;
  scale_round_repair(&stage->scale_round, (Span){SCALE_INSERTIONS, SCALE_INSERTIONS + 1},
                     &(BundleId){bundle_count(p)});
  p->centers_time = now;
}

/* The derived graph has fewer edges, so the centers' lower bounds hold there too. The inner
 * method's hold only there, and may pass the centers' upper bound, which is then the distance. */
static void answer(void *state) {
  Phased *p = state;
  Stage *stage = p->stage;
  scale_round_run_shared(&stage->scale_round, SCALE_INSERTIONS, bundle_count(p), NULL);
  window_close_settled(&stage->window, stage->stretch);
  p->inner->answer(p->inner_state);
}

static bool ends_phase(const void *state, Update update) {
  const Phase *phase = &((const Phased *)state)->phase;
  return phase_is_full(phase) &&
         !(update.inserts && phase_extends_update(phase, (Edge){update.u, update.v}));
}

static void next_phase(Phased *p) {
  for (size_t i = 0; i < p->phase.inserted.count; i++) {
    const Edge edge = p->phase.inserted.at[i];
    if (timeline_has(stage_timeline(p->stage, TIMELINE_GRAPH), edge.u, edge.v))
      timeline_set(stage_timeline(p->stage, TIMELINE_DERIVED), edge.u, edge.v, 1);
  }
  begin_phase(p);
  p->inner->restart(p->inner_state);
}

static void before_update(void *state, Update update) {
  Phased *p = state;
  if (ends_phase(p, update)) next_phase(p);
  if (!update.inserts) {
    phase_add_deletion(&p->phase);
    return;
  }
  phase_add_insertion(&p->phase, (Edge){update.u, update.v});
  const uint32_t center = (uint32_t)p->phase.centers.count - 1;
  PUSH(p->stage->scales.root_events,
       (RootEvent){timeline_now(stage_timeline(p->stage, TIMELINE_GRAPH)) + 1, SCALE_INSERTIONS,
                   center / LANES, center % LANES, p->phase.centers.at[center]});
}

static bool after_change(void *state, const Change *change) {
  const Phased *p = state;
  if (change_deletes(change))
    timeline_set(stage_timeline(p->stage, TIMELINE_DERIVED), change->u, change->v, NO_WEIGHT);
  return p->inner->after_change && p->inner->after_change(p->inner_state, change);
}

static void react(void *state) {
  const Phased *p = state;
  p->inner->react(p->inner_state);
}

static void learn(void *state) {
  const Phased *p = state;
  p->inner->learn(p->inner_state);
}

static void revise(void *state) {
  const Phased *p = state;
  p->inner->revise(p->inner_state);
}

static void save(const void *state, Words *words) {
  const Phased *p = state;
  p->inner->save(p->inner_state, words);
}

static void begin_replay(void *state, Saved *saved) {
  const Phased *p = state;
  p->inner->begin_replay(p->inner_state, saved);
}

static void end_replay(void *state, Saved *saved) {
  const Phased *p = state;
  p->inner->end_replay(p->inner_state, saved);
}

static void describe(const void *state, dyndist_statistics *statistics) {
  const Phased *p = state;
  if (p->inner->describe) p->inner->describe(p->inner_state, statistics);
  statistics->phase_length = p->phase.length;
  statistics->insertion_phases = p->phase_count;
}

#define PHASED_CALLS                                                                               \
  .has_bounds = true, .derived = DERIVED_COPY, .start = start, .advance = advance,                 \
  .answer = answer, .interrupts = ends_phase, .before_update = before_update,                      \
  .after_change = after_change, .begin_replay = begin_replay, .describe = describe

const Method phased_eager_method = {PHASED_CALLS, .is_eager = true};
const Method phased_lazy_method = {PHASED_CALLS,     .react = react, .learn = learn,
                                   .revise = revise, .save = save,   .end_replay = end_replay};
