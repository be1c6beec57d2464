/* Exact probes. Each is a bidirectional search, unless its x belongs to a run of LANES nodes whose
 * searches have already cost more than their trees would: those are then cached, for as long as
 * they pay. Both give the true distance, so this choice is the shard's own. */
#include "engine/separators/ranked_path.h"
#include "engine/shard/shard.h"

typedef struct {
  Shard *shard;
  Timeline *timeline;
  const Probe *probes;
  size_t count, chunk;
  Bounds *bounds;
  const CacheAccount *cache_accounts;
} Searches;

static bool is_cached(const CacheAccount *cache_accounts, const Probe *probe) {
  return cache_accounts[probe->x / LANES].cached && probe->walk == WALK_NONE;
}

/* Follows the search for the distance. */
static void add_walk(const Shard *shard, Worker *worker, const Graph *graph, const Probe *probe,
                     size_t index, Level distance) {
  const size_t begin = walks_begin(&worker->walks, index, 0);
  if (probe->walk == WALK_RANKED)
    ranked_path(shard->dissection, &worker->bfs, graph, probe->x, probe->y, distance,
                &worker->walks);
  else
    search_trace(&worker->search, distance, &worker->walks);
  walks_end(&worker->walks, begin);
}

/* Leaves the arcs scanned in the lower bound, for the accounts. */
static void search_chunk(void *context, size_t index, uint32_t thread) {
  const Searches *s = context;
  Worker *worker = &s->shard->workers[thread];
  const Graph *graph = NULL;
  Time time = 0;
  for (size_t i = index * s->chunk; i < MIN(s->count, (index + 1) * s->chunk); i++) {
    const Probe *probe = &s->probes[i];
    if (is_cached(s->cache_accounts, probe)) continue;
    if (!graph || probe->time != time) graph = timeline_seek(s->timeline, thread, probe->time);
    time = probe->time;
    const uint64_t before = worker->search.arcs_scanned;
    const Level distance = (probe->walk == WALK_ANY ? search_traceably : search_distance)(
        &worker->search, graph, probe->x, probe->y, probe->limit);
    if (probe->walk != WALK_NONE && distance != NO_LEVEL && shard_may_walk(s->shard, distance))
      add_walk(s->shard, worker, graph, probe, i, distance);
    s->bounds[i] = (Bounds){(Level)MIN(worker->search.arcs_scanned - before, NO_LEVEL), distance};
    shard_attend(s->shard);
  }
}

/* A threshold that doubles with each eviction keeps a bad guess from being repeated. */
static double threshold(const CacheAccount *account, BundlePrice price) {
  return price.build * (double)(UINT64_C(1) << MIN(account->evictions, 32));
}

/* Cached trees are taken only a few times faster than builds show what they really cost. */
static void charge_search(Shard *shard, CacheAccount *account, BundlePrice price, Time time,
                          Level arcs) {
  CachedBatch *cached = &shard->cached;
  const double cost = PRICE_SEARCHED_ARC * arcs;
  const double upkeep = price.update * (double)(time - account->charged_to);
  account->balance = MAX(0, account->balance - upkeep) + cost - PRICE_PROBE;
  account->search_cost += (cost - account->search_cost) / 16;
  account->charged_to = time;
  if (account->cached || price.build <= 0 || account->balance <= threshold(account, price)) return;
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
  account->balance += account->search_cost * task->probe_count - report.cost;
  account->balance = MIN(account->balance, 4 * threshold(account, price));
  if (slot->bundle && account->balance >= 0) return;
  budget_drop(&shard->budget, slot);
  *account = (CacheAccount){.charged_to = account->charged_to, .evictions = account->evictions + 1};
}

/* Groups the cached probes by bundle, and notes where each came from. */
static void group_cached(CachedBatch *batch, CacheAccount *cache_accounts, const Probe *probes,
                         size_t count) {
  Tasks *tasks = &batch->tasks;
  tasks->count = 0;
  for (size_t i = 0; i < count; i++)
    if (is_cached(cache_accounts, &probes[i]) &&
        cache_accounts[probes[i].x / LANES].probe_count++ == 0)
      PUSH(*tasks, (Task){.scale = SCALE_CACHED, .bundle = probes[i].x / LANES});
  uint32_t total = 0;
  for (size_t i = 0; i < tasks->count; i++) {
    Task *task = &tasks->at[i];
    task->first_probe = total;
    task->probe_count = cache_accounts[task->bundle].probe_count;
    cache_accounts[task->bundle].probe_count = total;
    total += task->probe_count;
  }
  RESIZE(batch->probes, total);
  RESIZE(batch->origins, total);
  for (size_t i = 0; total && i < count; i++) {
    if (!is_cached(cache_accounts, &probes[i])) continue;
    const uint32_t at = cache_accounts[probes[i].x / LANES].probe_count++;
    batch->probes.at[at] = probes[i];
    batch->origins.at[at] = (uint32_t)i;
  }
  for (size_t i = 0; i < tasks->count; i++) cache_accounts[tasks->at[i].bundle].probe_count = 0;
}

/* Marks its answers with a lower bound of 0, as having scanned nothing. */
static void serve_cached(Shard *shard, BundlePrice price, const Searches *searches) {
  Scale *scale = &shard->scales[SCALE_CACHED];
  CachedBatch *batch = &shard->cached;
  group_cached(batch, scale->cache_accounts.at, searches->probes, searches->count);
  RESIZE(batch->bounds, batch->probes.count);
  RESIZE(batch->reports, batch->tasks.count);
  shard_serve(shard,
              &(Round){batch->tasks.at, batch->tasks.count, batch->probes.at, batch->probes.count,
                       batch->bounds.at, batch->reports.at, false, false});
  for (size_t i = 0; i < batch->probes.count; i++) {
    const Level distance = batch->bounds.at[i].upper;
    searches->bounds[batch->origins.at[i]] =
        (Bounds){0, distance < batch->probes.at[i].limit ? distance : NO_LEVEL};
  }
  for (size_t i = 0; i < batch->tasks.count; i++)
    charge_trees(shard, &batch->tasks.at[i], batch->reports.at[i], price);
}

uint64_t shard_serve_exact(Shard *shard, TimelineId timeline, BundlePrice price,
                           const Probe *probes, size_t count, Bounds *bounds) {
  Scale *scale = &shard->scales[SCALE_CACHED];
  if (scale->spec.roots == ROOTS_NONE)
    shard_set_scale(shard, SCALE_CACHED,
                    (ScaleSpec){.roots = ROOTS_EVERY_NODE, .timeline = timeline, .depth = NO_LEVEL},
                    false);
  EXTEND(scale->cache_accounts, timeline_node_count(&shard->timelines[timeline]) / LANES + 1, 0);
  if (price.build > 0) price.build = MAX(price.build, shard->cached.build_cost);
  const size_t chunk = shard_search_chunk(shard, count);
  Searches searches = {shard,  &shard->timelines[timeline], probes, count, chunk,
                       bounds, scale->cache_accounts.at};
  timeline_parallel_for(searches.timeline, count ? probes[0].time : UINT64_MAX,
                        shard_search_threads(shard), (count + chunk - 1) / chunk, search_chunk,
                        &searches);
  serve_cached(shard, price, &searches);
  uint64_t arcs = 0;
  for (size_t i = 0; i < count; i++) {
    arcs += bounds[i].lower;
    if (bounds[i].lower && probes[i].walk == WALK_NONE)
      charge_search(shard, &scale->cache_accounts.at[probes[i].x / LANES], price, probes[i].time,
                    bounds[i].lower);
    bounds[i].lower = MIN(bounds[i].upper, probes[i].limit);
  }
  return arcs;
}
