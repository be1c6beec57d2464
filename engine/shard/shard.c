#include "engine/shard/shard.h"

void shard_init(Shard *shard, ShardConfig config, Graph graph, DerivedGraph derived,
                const Names *names) {
  shard->config = config;
  shard->timelines[TIMELINE_GRAPH] = timeline_create(graph, config.threads);
  if (derived != DERIVED_NONE)
    shard->timelines[TIMELINE_DERIVED] = timeline_create(
        derived == DERIVED_COPY ? graph_copy(&graph) : graph_without_edges(graph.node_count, true),
        config.threads);
  shard->workers = NEW(Worker, config.threads);
  for (uint32_t thread = 0; thread < config.threads; thread++)
    shard->workers[thread].tight.names = names;
  budget_init(&shard->budget, config.memory, config.threads);
  page_pool_init(&shard->pool);
}

static uint32_t fitting_threads(const Shard *shard, uint64_t bytes_per_node, uint32_t least) {
  const uint64_t nodes = timeline_node_count(shard->timelines) + UINT64_C(1);
  const uint64_t fitting = shard->config.memory / (bytes_per_node * nodes);
  return (uint32_t)MIN(MAX(fitting, least), shard->config.threads);
}

uint32_t shard_tree_threads(const Shard *shard) { return fitting_threads(shard, LANES, 1); }

uint32_t shard_search_threads(const Shard *shard) {
  enum { LEAST_THREADS = 8 };
  const size_t bytes =
      sizeof(Node) + (shard_is_weighted(shard) ? 2 * sizeof(Weight) : sizeof(Mark));
  return fitting_threads(shard, bytes, LEAST_THREADS);
}

void shard_set_scale(Shard *shard, uint32_t slot, ScaleSpec spec, bool owns_cover) {
  Scale *scale = &shard->scales[slot];
  scale_release(scale, &shard->budget);
  scale->spec = spec;
  scale->level_bytes = level_bytes_for(MIN(spec.depth, spec.expected_depth));
  scale->owns_cover = owns_cover && spec.roots == ROOTS_COVER;
  scale->bundling = (Bundling){.scale = slot, .allows_treeless = !shard->config.eager};
}

void shard_drop_bundle(Shard *shard, uint32_t slot, BundleId bundle) {
  Scale *scale = &shard->scales[slot];
  if (bundle < scale->slots.count) budget_drop(&shard->budget, &scale->slots.at[bundle]);
}

typedef struct {
  Shard *shard;
  Scale *scales[SCALE_SLOTS];
} CoverTasks;

static void advance_cover(void *context, size_t index, uint32_t thread) {
  const CoverTasks *tasks = context;
  Scale *scale = tasks->scales[index];
  Worker *worker = &tasks->shard->workers[thread];
  Timeline *timeline = &tasks->shard->timelines[scale->spec.timeline];
  const CoverScratch scratch = {&worker->tree, &worker->bfs};
  const Time now = timeline_now(timeline);
  if (!scale->cover_started) {
    const Graph *graph = timeline_seek(timeline, thread, now);
    cover_start(&scale->cover, scale->spec.cover, scratch, graph);
    bundling_start(&scale->bundling, &scale->cover, graph, now);
    scale->cover_time = now;
    scale->cover_started = true;
  }
  while (scale->cover_time < now) {
    const Change *change = timeline_change(timeline, scale->cover_time++);
    cover_update(&scale->cover, scratch, timeline_seek(timeline, thread, scale->cover_time),
                 change);
    bundling_update(&scale->bundling, &scale->cover, &worker->tree.changed, scale->cover_time);
  }
}

void shard_advance_covers(Shard *shard) {
  enum { CHANGES_WORTH_THREADS = 16 };
  CoverTasks tasks = {.shard = shard};
  size_t count = 0;
  bool worth_threads = false;
  Timeline *timeline = shard->timelines; /* all covers follow the same */
  Time from = UINT64_MAX;
  for (Scale *scale = shard->scales; scale < shard->scales + SCALE_SLOTS; scale++) {
    if (!scale->owns_cover) continue;
    timeline = &shard->timelines[scale->spec.timeline];
    if (scale->cover_started) from = MIN(from, scale->cover_time);
    const Time behind = timeline_now(timeline) - scale->cover_time;
    worth_threads |= !scale->cover_started || behind >= CHANGES_WORTH_THREADS;
    tasks.scales[count++] = scale;
  }
  timeline_parallel_for(timeline, from, worth_threads ? shard_tree_threads(shard) : 1, count,
                        advance_cover, &tasks);
}

uint64_t shard_arcs_scanned(const Shard *shard) {
  uint64_t arcs = 0;
  for (const Worker *worker = shard->workers; worker < shard->workers + shard->config.threads;
       worker++)
    arcs += worker->search.arcs_scanned + worker->tree.arcs_scanned + worker->bundle.arcs_scanned +
            worker->monotone.arcs_scanned + worker->tight.arcs_scanned +
            dijkstra_pair_arcs(&worker->dijkstra);
  return arcs;
}
