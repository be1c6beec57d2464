#include "comm/methods/emulator/emulation.h"

#include "comm/methods/rung_search.h"
#include "engine/base/random.h"
#include "engine/emulator/approximate_cover.h"

typedef struct {
  uint32_t rung, center;
} TreeRole;

typedef struct {
  Stage *stage;
  Timeline *g, *h; /* the graph, and its emulator */
  RungSearch search;
  Emulator emulator;
  ApproximateCover covers[MAX_RUNGS];
  VECTOR(TreeRole) roles; /* by monotone tree */
  TreeOrders orders;
  uint64_t probes[MAX_RUNGS]; /* this rank's, in the window */
  Inbox all_probes;
} Emulation;

static void apply_coverage(Emulation *e, bool covered) {
  CoverageEvents *events = &e->stage->scales.coverage_events;
  for (size_t i = 0; i < events->count; i++) {
    const TreeRole role = e->roles.at[events->at[i].tree];
    approximate_cover_set(&e->covers[role.rung], role.center, events->at[i].node, covered);
  }
  events->count = 0;
}

/* Each rank plants those of the pending orders that are pinned to it. */
static void plant(Emulation *e, bool sources) {
  Executor *executor = &e->stage->executor;
  size_t own = 0;
  for (size_t i = 0; i < e->orders.count; i++)
    if (pinned_owner(SCALE_MONOTONE, e->orders.at[i].id, executor->link.ranks) ==
        executor->link.rank)
      e->orders.at[own++] = e->orders.at[i];
  const Activity before = executor_switch(executor, ACTIVITY_TREES);
  (sources ? forest_add_sources : forest_add_trees)(&executor->shard, e->orders.at, own);
  executor_switch(executor, before);
  e->orders.count = 0;
  scales_gather_events(&e->stage->scales);
  apply_coverage(e, true);
}

/* Rung 0 comes first, so a node's short-range tree has the node's number. */
static void order_tree(Emulation *e, uint32_t rung, Node root) {
  const Rung *spec = &e->search.ladder.rungs[rung];
  const uint32_t id = (uint32_t)e->roles.count;
  PUSH(e->roles, (TreeRole){rung, rung ? approximate_cover_add(&e->covers[rung], id) : 0});
  PUSH(e->orders, (TreeOrder){id, root, spec->depth, rung ? spec->radius : NO_LEVEL});
  ScaleRecord *record = scales_record_of(&e->stage->scales, rung);
  record->centers = record->opens = ++record->trees;
}

static double sample_rate(const Emulation *e, uint32_t rung) {
  return rung ? ladder_sample_rate(e->search.ladder.rungs[rung].radius, timeline_node_count(e->g))
              : 1;
}

static void require_memory(const Emulation *e) {
  const double nodes = timeline_node_count(e->g), sources = (double)e->emulator.sources.count;
  double trees = 0;
  for (uint32_t rung = 0; rung < e->search.ladder.count; rung++)
    trees += nodes * sample_rate(e, rung);
  executor_require_memory(
      &e->stage->executor,
      nodes * (trees * sizeof(MonotoneNode) + sources * (sizeof(uint64_t) + sizeof(uint32_t))),
      "the emulator's trees", "--algorithm deterministic");
}

static void plant_sources(Emulation *e) {
  Scales *scales = &e->stage->scales;
  const Level reach = (Level)MIN(ladder_locality(e->stage->stretch) + 1, timeline_node_count(e->g));
  for (uint32_t i = 0; i < e->emulator.sources.count; i++)
    PUSH(e->orders, (TreeOrder){i, e->emulator.sources.at[i], reach, NO_LEVEL});
  plant(e, true);
  emulator_start(&e->emulator, e->g, e->h, &scales->level_events);
  RELEASE(scales->level_events);
  stage_advance(e->stage);
}

static void plant_sampled_trees(Emulation *e) {
  Scales *scales = &e->stage->scales;
  const Node node_count = timeline_node_count(e->g);
  for (uint32_t rung = 0; rung < e->search.ladder.count; rung++) {
    const Rung *spec = &e->search.ladder.rungs[rung];
    scales->directories[rung].record = scales_record(scales, spec->radius, spec->depth);
    if (rung) approximate_cover_init(&e->covers[rung], spec->radius, node_count);
    for (Node node = 0; node < node_count; node++)
      if (random_fraction(e->stage->options.seed, spec->radius, node) < sample_rate(e, rung))
        order_tree(e, rung, node);
  }
  plant(e, false);
}

static bool ask_rung(void *state, uint32_t query, uint32_t rung) {
  Emulation *e = state;
  const Node x = e->stage->window.queries.at[query].x;
  const uint32_t tree = rung ? approximate_cover_find(&e->covers[rung], x) : x;
  if (tree == NO_TREE) return false;
  scale_round_ask(&e->stage->scale_round, SCALE_MONOTONE, tree, query);
  e->probes[rung]++;
  return true;
}

static void *start(Stage *stage, Setting setting) {
  Emulation *e = NEW(Emulation, 1);
  e->stage = stage;
  e->g = stage_timeline(stage, setting.timeline);
  e->h = stage_timeline(stage, TIMELINE_DERIVED);
  e->search =
      (RungSearch){.ladder = ladder_for_monotone_trees(stage->stretch, stage_node_count(stage)),
                   .ask = ask_rung,
                   .is_monotone = true};
  emulator_init(&e->emulator, stage_node_count(stage), stage->options.seed);
  require_memory(e);
  plant_sources(e);
  plant_sampled_trees(e);
  stage->revision_due = 0;
  return e;
}

static void follow_deletions(void *state) {
  Emulation *e = state;
  Scales *scales = &e->stage->scales;
  stage_advance(e->stage);
  emulator_follow(&e->emulator, e->g, e->h, &scales->level_events);
  scales->level_events.count = 0;
  stage_advance(e->stage);
  apply_coverage(e, false);
}

/* A tree's levels depend on when it started. So gaps are closed just before a query, a place in the
 * stream that is the same however windows fall. */
static void close_gaps(void *state) {
  Emulation *e = state;
  Bfs *bfs = &e->stage->executor.shard.workers[0].bfs;
  for (uint32_t rung = 1; rung < e->search.ladder.count; rung++) {
    ApproximateCover *cover = &e->covers[rung];
    approximate_cover_prepare(cover);
    for (Node gap;
         (gap = approximate_cover_next_gap(cover, bfs, timeline_present(e->g))) != NO_NODE;) {
      order_tree(e, rung, gap);
      plant(e, false);
    }
  }
  e->stage->revision_due = NEVER;
}

static bool expect_gaps(void *state, const Change *change) {
  (void)change;
  ((Emulation *)state)->stage->revision_due = 0;
  return false;
}

/* Section 3.4: from distance 2 on, an error of 2 is within a factor of 2; distance 1 is an edge. */
static void answer_neighbours(Emulation *e) {
  Window *window = &e->stage->window;
  for (size_t i = 0; i < window->open.count; i++) {
    const uint32_t query = window->open.at[i];
    const Node ends[] = {window->queries.at[query].x, window->queries.at[query].y};
    if (!timeline_has(e->g, ends[0], ends[1])) continue;
    window->bounds.at[query] = (Bounds){1, 1};
    if (window_segment(window, query)->wants_paths)
      window_offer_walk(window, &e->stage->executor.shard,
                        (Walk){.length = 1, .probe = query, .count = 2}, ends);
  }
  window_close_settled(window, e->stage->stretch);
}

static void answer(void *state) {
  Emulation *e = state;
  if (e->stage->options.algorithm == DYNDIST_EMULATOR_2X) answer_neighbours(e);
  rung_search(&e->search, e->stage, e);
}

static void count_probes(void *state) {
  Emulation *e = state;
  link_all_gather(&e->stage->executor.link, (Payload){e->probes, sizeof e->probes}, &e->all_probes);
  const uint64_t *probes = (const void *)e->all_probes.at;
  for (size_t i = 0; i < inbox_bytes(&e->all_probes) / sizeof *probes; i++)
    if (probes[i]) scales_record_of(&e->stage->scales, i % MAX_RUNGS)->probes += probes[i];
  memset(e->probes, 0, sizeof e->probes);
}

static void describe(const void *state, dyndist_statistics *statistics) {
  const Emulator *emulator = &((const Emulation *)state)->emulator;
  statistics->emulator_sources = emulator->sources.count;
  statistics->emulator_edges = emulator->most_edges;
  statistics->emulator_insertions = emulator->insertions;
}

const Method emulator_method = {.is_eager = true,
                                .has_bounds = true,
                                .only_deletes = true,
                                .derived = DERIVED_EMULATOR,
                                .start = start,
                                .advance = follow_deletions,
                                .answer = answer,
                                .learn = count_probes,
                                .revise = close_gaps,
                                .after_change = expect_gaps,
                                .describe = describe};
