#include "comm/methods/eager/eager.h"

#include "comm/methods/cover_spec.h"
#include "comm/methods/rung_search.h"

enum { BUNDLES_SAMPLED = 24 };

typedef struct {
  Stage *stage;
  TimelineId timeline;
  RungSearch search;
  Time trees_time; /* as of which, and for how many nodes, the trees are current */
  Node trees_node_count;
} Eager;

static BundleId bundle_count(const Stage *stage, uint32_t slot) {
  return slot ? (BundleId)stage->scales.directories[slot].state.bundles
              : (stage_node_count(stage) + LANES - 1) / LANES;
}

static double estimate_bytes(const Eager *eager, uint32_t slot) {
  Shard *shard = &eager->stage->executor.shard;
  const Scale *scale = &shard->scales[slot];
  const Graph *graph = timeline_present(&shard->timelines[eager->timeline]);
  const uint64_t count = bundle_count(eager->stage, slot), samples = MIN(count, BUNDLES_SAMPLED);
  double bytes = 0;
  for (uint64_t i = 0; i < samples; i++) {
    RootCursor cursor = scale_roots(scale, (BundleId)(i * count / samples), graph->node_count);
    bytes += (double)bundle_size(&shard->workers[0].bfs, graph, root_cursor_at(&cursor, UINT64_MAX),
                                 scale->spec.depth);
  }
  return samples ? bytes / (double)samples * (double)count : 0;
}

/* A replay builds no trees: they are exact, so building them afterwards gives the same. */
static void advance(void *state) {
  Eager *eager = state;
  Stage *stage = eager->stage;
  stage_advance(stage);
  const Time now = timeline_now(stage_timeline(stage, TIMELINE_GRAPH));
  if (stage->replaying ||
      (eager->trees_time == now && eager->trees_node_count == stage_node_count(stage)))
    return;
  BundleId counts[MAX_RUNGS];
  for (uint32_t slot = 0; slot < eager->search.ladder.count; slot++)
    counts[slot] = bundle_count(stage, slot);
  scale_round_repair(&stage->scale_round, (Span){0, eager->search.ladder.count}, counts);
  eager->trees_time = now;
  eager->trees_node_count = stage_node_count(stage);
}

static void restart(void *state) {
  Eager *eager = state;
  Stage *stage = eager->stage;
  const Node node_count = stage_node_count(stage);
  Ladder *ladder = &eager->search.ladder;
  *ladder = ladder_for_exact_trees(stage->stretch, node_count);
  for (uint32_t slot = 0; slot < ladder->count; slot++) {
    const Rung *rung = &ladder->rungs[slot];
    const double rate = slot ? ladder_sample_rate(rung->radius, node_count) : 0;
    scale_round_set_scale(&stage->scale_round, slot,
                          cover_spec(stage, eager->timeline, rung->radius, rung->depth, rate));
  }
  stage_advance(stage);
  eager->trees_node_count = 0;
}

static bool ask_rung(void *state, uint32_t query, uint32_t rung) {
  Stage *stage = ((Eager *)state)->stage;
  const Node x = stage->window.queries.at[query].x;
  Directory *directory = &stage->scales.directories[rung];
  directory_seek(directory, UINT64_MAX);
  const BundleId home = rung ? directory->homes.at[x] : x / LANES;
  if (home != NO_BUNDLE) scale_round_ask(&stage->scale_round, rung, home, query);
  return home != NO_BUNDLE;
}

static void *start(Stage *stage, Setting setting) {
  Eager *eager = NEW(Eager, 1);
  *eager = (Eager){.stage = stage, .timeline = setting.timeline, .search.ask = ask_rung};
  restart(eager);
  double bytes = 0;
  for (uint32_t slot = 0; slot < eager->search.ladder.count; slot++)
    bytes += estimate_bytes(eager, slot);
  executor_require_memory(&stage->executor, bytes, "the eager trees",
                          "--trees lazy or a greater --epsilon");
  advance(eager);
  return eager;
}

static void answer(void *state) {
  Eager *eager = state;
  rung_search(&eager->search, eager->stage, eager);
}

/* Drops the trees already built. */
static void begin_replay(void *state, Saved *saved) {
  (void)saved;
  restart(state);
}

const Method eager_method = {.is_eager = true,
                             .has_bounds = true,
                             .start = start,
                             .advance = advance,
                             .answer = answer,
                             .restart = restart,
                             .begin_replay = begin_replay};
