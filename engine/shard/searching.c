#include "engine/shard/searching.h"

typedef struct {
  Shard *shard;
  const Round *round;
  TimelineId timeline;
  BundlePrice price;
  Span probes;
  size_t chunk;
  CacheAccount *cache_accounts; /* null if no trees are cached */
  uint32_t *arcs;               /* by probe of the span, if some are */
  atomic_uint_fast64_t all_arcs;
} Searches;

static uint64_t searched_arcs(const Worker *worker) {
  return worker->search.arcs_scanned + dijkstra_pair_arcs(&worker->dijkstra);
}

static Weight find_distance(const Shard *shard, Worker *worker, const Graph *graph,
                            const Probe *probe) {
  return graph->weighted
             ? dijkstra_between(&worker->dijkstra, graph, shard_exits(shard), probe->x, probe->y)
             : weight_of_level(
                   search_distance(&worker->search, graph, probe->x, probe->y, probe->limit));
}

uint64_t shard_measure_search(Shard *shard, uint32_t thread, const Graph *graph, End x, End y) {
  Worker *worker = &shard->workers[thread];
  const uint64_t before = searched_arcs(worker);
  find_distance(shard, worker, graph, &(Probe){x, y, .limit = NO_LEVEL});
  return searched_arcs(worker) - before;
}

static Weight find_path(Shard *shard, Worker *worker, const Graph *graph, const Round *round,
                        size_t index) {
  const Probe *probe = &round->probes[index];
  const PathQuery query = shard_path_query(shard, round, index, graph);
  Nodes *nodes = &worker->walks.nodes;
  const size_t first = nodes->count;
  const Edge ends = {probe->x, probe->y};
  const Weight distance = graph->weighted
                              ? dijkstra_path(&worker->dijkstra, &worker->tight, &query, nodes)
                              : weight_of_level(search_path(&worker->search, &worker->tight, graph,
                                                            ends, probe->limit, nodes));
  if (distance != NO_WEIGHT) shard_end_walk(shard, &worker->walks, first, index, 0, distance);
  return distance;
}

static CacheAccount *account_of(const Searches *s, size_t index) {
  return &s->cache_accounts[s->round->probes[index].x / LANES];
}

static bool is_cached(const Searches *s, size_t index) {
  return s->cache_accounts && account_of(s, index)->cached && !round_wants_path(s->round, index);
}

static void search_chunk(void *context, size_t chunk, uint32_t thread) {
  Searches *s = context;
  const Round *round = s->round;
  Worker *worker = &s->shard->workers[thread];
  const size_t first = s->probes.first + chunk * s->chunk;
  const uint64_t first_arcs = searched_arcs(worker);
  const Graph *graph = NULL;
  uint32_t segment = 0;
  for (size_t i = first; i < MIN(s->probes.end, first + s->chunk); i++) {
    if (is_cached(s, i)) continue;
    const Probe *probe = &round->probes[i];
    if (!graph || probe->segment != segment)
      graph = timeline_seek(&s->shard->timelines[s->timeline], thread,
                            round_time(round, i, s->timeline));
    segment = probe->segment;
    const uint64_t before = searched_arcs(worker);
    ((Weight *)round->results)[i] = round_wants_path(round, i) && shard_may_walk(s->shard)
                                        ? find_path(s->shard, worker, graph, round, i)
                                        : find_distance(s->shard, worker, graph, probe);
    if (s->arcs)
      s->arcs[i - s->probes.first] = (uint32_t)MIN(searched_arcs(worker) - before, UINT32_MAX);
  }
  s->all_arcs += searched_arcs(worker) - first_arcs;
}

/* A threshold that doubles with each eviction keeps a bad guess from being repeated. */
static double threshold(const CacheAccount *account, BundlePrice price) {
  return price.build * (double)(UINT64_C(1) << MIN(account->evictions, 32));
}

/* Cached trees are taken only a few times faster than builds show what they really cost. */
static void charge_search(Shard *shard, CacheAccount *account, BundlePrice price, Time time,
                          uint32_t arcs) {
  CachedBatch *cached = &shard->cached;
  const double cost = PRICE_SEARCHED_ARC * arcs;
  const double upkeep = price.update * (double)(time - account->charged_to);
  account->balance = MAX(0, account->balance - upkeep) + cost - PRICE_PROBE;
  account->search_cost += (cost - account->search_cost) / 16;
  account->charged_to = time;
  if (account->cached || account->balance <= threshold(account, price)) return;
  account->cached = cached->trials < 1 + 4 * cached->builds && budget_has_room(&shard->budget, 0);
  cached->trials += account->cached;
}

static void charge_trees(Shard *shard, const Task *task, TaskReport report, BundlePrice price) {
  CacheAccount *account = &shard->scales[SCALE_CACHED].cache_accounts.at[task->bundle];
  BundleSlot *slot = &shard->scales[SCALE_CACHED].slots.at[task->bundle];
  if (report.build_cost > 0) {
    shard->cached.builds++;
    shard->cached.build_cost +=
        (report.build_cost - shard->cached.build_cost) / (double)MIN(shard->cached.builds, 8);
  }
  account->balance += account->search_cost * (double)span_length(task->probes) - report.cost;
  account->balance = MIN(account->balance, 4 * threshold(account, price));
  if (slot->bundle && account->balance >= 0) return;
  budget_drop(&shard->budget, slot);
  *account = (CacheAccount){.charged_to = account->charged_to, .evictions = account->evictions + 1};
}

/* Groups the cached probes by bundle, and notes where each came from. */
static void group_cached(CachedBatch *batch, const Searches *s) {
  Tasks *tasks = &batch->tasks;
  tasks->count = 0;
  for (size_t i = s->probes.first; i < s->probes.end; i++)
    if (is_cached(s, i) && account_of(s, i)->probe_count++ == 0)
      PUSH(*tasks, (Task){.group = SCALE_CACHED, .bundle = s->round->probes[i].x / LANES});
  uint32_t total = 0;
  for (size_t i = 0; i < tasks->count; i++) {
    uint32_t *count = &s->cache_accounts[tasks->at[i].bundle].probe_count;
    tasks->at[i].probes = (Span){total, total + *count};
    *count = total;
    total = (uint32_t)tasks->at[i].probes.end;
  }
  RESIZE(batch->probes, total);
  RESIZE(batch->origins, total);
  for (size_t i = s->probes.first; total && i < s->probes.end; i++) {
    if (!is_cached(s, i)) continue;
    const uint32_t at = account_of(s, i)->probe_count++;
    batch->probes.at[at] = s->round->probes[i];
    batch->origins.at[at] = (uint32_t)i;
  }
  for (size_t i = 0; i < tasks->count; i++) s->cache_accounts[tasks->at[i].bundle].probe_count = 0;
}

static void serve_cached(const Searches *s) {
  CachedBatch *batch = &s->shard->cached;
  group_cached(batch, s);
  if (!batch->tasks.count) return;
  RESIZE(batch->bounds, batch->probes.count);
  RESIZE(batch->reports, batch->tasks.count);
  shard_serve(s->shard, &(Round){.segments = s->round->segments,
                                 .probes = batch->probes.at,
                                 .probe_count = batch->probes.count,
                                 .tasks = batch->tasks.at,
                                 .task_count = batch->tasks.count,
                                 .results = batch->bounds.at,
                                 .reports = batch->reports.at});
  for (size_t i = 0; i < batch->probes.count; i++) {
    const Level distance = batch->bounds.at[i].upper;
    ((Weight *)s->round->results)[batch->origins.at[i]] =
        distance < batch->probes.at[i].limit ? distance : NO_WEIGHT;
  }
  for (size_t i = 0; i < batch->tasks.count; i++)
    charge_trees(s->shard, &batch->tasks.at[i], batch->reports.at[i], s->price);
}

static void search_portion(Searches *s) {
  enum { CHUNKS_PER_THREAD = 64 };
  const size_t count = span_length(s->probes);
  const uint32_t threads = shard_search_threads(s->shard);
  s->chunk = count / CHUNKS_PER_THREAD / threads + 1;
  timeline_parallel_for(&s->shard->timelines[s->timeline],
                        round_time(s->round, s->probes.first, s->timeline), threads,
                        (count + s->chunk - 1) / s->chunk, search_chunk, s);
}

/* The accounts are settled after each portion. Those grow, since each has the threads' setup. */
static void search_with_cache(Searches *s) {
  enum { FIRST_PORTION = 256, GROWTH = 4 };
  Shard *shard = s->shard;
  Scale *scale = &shard->scales[SCALE_CACHED];
  if (scale->spec.roots == ROOTS_NONE)
    shard_set_scale(
        shard, SCALE_CACHED,
        (ScaleSpec){.roots = ROOTS_EVERY_NODE, .timeline = s->timeline, .depth = NO_LEVEL}, false);
  EXTEND(scale->cache_accounts, timeline_node_count(shard->timelines) / LANES + 1, 0);
  s->cache_accounts = scale->cache_accounts.at;
  for (size_t first = 0; first < s->round->probe_count; first = s->probes.end) {
    const size_t size = FIRST_PORTION + (GROWTH - 1) * MAX(first, shard->cached.probes_seen);
    s->probes = (Span){first, MIN(first + size, s->round->probe_count)};
    s->price.build = MAX(s->price.build, shard->cached.build_cost);
    shard->cached.arcs.count = 0;
    EXTEND(shard->cached.arcs, span_length(s->probes), 0);
    s->arcs = shard->cached.arcs.at;
    search_portion(s);
    serve_cached(s);
    for (size_t i = first; i < s->probes.end; i++)
      if (s->arcs[i - first] && !round_wants_path(s->round, i))
        charge_search(shard, account_of(s, i), s->price, round_time(s->round, i, s->timeline),
                      s->arcs[i - first]);
  }
  shard->cached.probes_seen = s->round->probe_count;
}

uint64_t shard_search(Shard *shard, const Round *round, TimelineId timeline, BundlePrice price) {
  Searches searches = {shard, round, timeline, price, .probes = {0, round->probe_count}};
  if (!round->probe_count) return 0;
  (price.build > 0 && !shard_is_weighted(shard) ? search_with_cache : search_portion)(&searches);
  return searches.all_arcs;
}
