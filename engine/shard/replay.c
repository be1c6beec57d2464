/* A thread takes one bundle through a window: it repairs the trees up to each probe's time, and
 * answers it. Lazy bundles are a cache; a probe has one right value however it is supplied. */
#include "engine/base/machine.h"
#include "engine/shard/forest.h"

enum {
  PROBES_WORTH_A_BUNDLE = 4, /* that will not be kept; fewer are answered by search */
  STALE_PROBES = 1 << 21,    /* a bundle unused for this long gives way to a new one */
};

typedef struct {
  Shard *shard;
  const Round *round;
} Replay;

bool shard_has_room(const Shard *shard) {
  const uint64_t headroom = ((uint64_t)shard->config.threads + 1) * shard->largest_bundle;
  return shard->pool.used + headroom < shard->config.memory;
}

static void raise_to(atomic_size_t *maximum, size_t value) {
  size_t seen = *maximum;
  while (seen < value && !atomic_compare_exchange_weak(maximum, &seen, value)) continue;
}

static void drop(BundleSlot *slot) {
  bundle_destroy(slot->bundle);
  slot->bundle = NULL;
}

static bool search_is_cheaper(const Probe *probes, size_t count) {
  for (size_t i = 0; i < count; i++)
    if (i + 1 >= PROBES_WORTH_A_BUNDLE || probes[i].wants_walk) return false;
  return true;
}

/* One task in progress. */
typedef struct {
  const Round *round;
  Worker *worker;
  Timeline *timeline;
  Bundle *bundle;
  RootCursor roots;
  bool eager;
} Pass;

static void advance(Pass *pass, Time time) {
  do {
    const Time next = pass->eager ? MIN(pass->bundle->time + 1, time) : time;
    bundle_sync(pass->bundle, &pass->worker->bundle, pass->timeline, next,
                root_cursor_at(&pass->roots, next));
  } while (pass->bundle->time < time);
}

static void add_walk(const Pass *pass, size_t index) {
  const Probe *probe = &pass->round->probes[index];
  const Level upper = pass->round->bounds[index].upper;
  /* A walk that ties is still sent, so that the choice among them does not depend on the layout. */
  const Bounds *best = pass->worker->best_bounds.count ? pass->worker->best_bounds.at : NULL;
  if (upper >= probe->limit || (best && upper > best[index].upper)) return;
  const Graph *graph = timeline_seek(pass->timeline, pass->worker->bundle.thread, probe->time);
  const size_t begin = walks_begin(&pass->worker->walks, index);
  bundle_walk(pass->bundle, graph, probe->x, probe->y, upper, &pass->worker->walks);
  walks_end(&pass->worker->walks, begin);
}

static void answer_by_trees(Pass *pass, size_t first, size_t end) {
  const Probe *probes = pass->round->probes;
  for (size_t next = first; first < end; first = next) {
    bool any_walk = false;
    for (; next < end && probes[next].time == probes[first].time; next++)
      any_walk |= probes[next].wants_walk != 0;
    advance(pass, probes[first].time);
    bundle_bounds(pass->bundle, probes + first, next - first, end - first,
                  pass->round->bounds + first);
    for (size_t i = first; any_walk && i < next; i++)
      if (probes[i].wants_walk) add_walk(pass, i);
  }
}

static void answer_by_search(Pass *pass, Level depth, size_t first, size_t end) {
  for (size_t i = first; i < end; i++) {
    const Probe *probe = &pass->round->probes[i];
    pass->round->bounds[i] = bundle_bounds_by_search(
        &pass->worker->sweep,
        timeline_seek(pass->timeline, pass->worker->bundle.thread, probe->time),
        root_cursor_at(&pass->roots, probe->time), depth, probe->x, probe->y);
  }
}

static void account_for(Shard *shard, Scale *scale, BundleSlot *slot, bool keep) {
  const size_t used = shard->pool.used;
  raise_to(&shard->largest_bundle, bundle_bytes(slot->bundle));
  raise_to(&shard->peak_tree_bytes, used);
  if (bundle_level_bytes(slot->bundle) > scale->level_bytes)
    scale->level_bytes = bundle_level_bytes(slot->bundle);
  if (keep && used <= shard->config.memory) return;
  if (shard->config.eager)
    fail(STATUS_RESOURCES,
         "the eager trees have outgrown --memory %s; raise it, add ranks, or use --trees lazy",
         size_text((double)shard->config.memory).text);
  drop(slot);
}

static void serve_bundle(Shard *shard, const Round *round, size_t index, uint32_t thread) {
  const Task *task = &round->tasks[index];
  Scale *scale = &shard->scales[task->scale];
  BundleSlot *slot = &scale->slots.at[task->bundle];
  if (!task->probe_count && !shard->config.eager) {
    drop(slot);
    return;
  }
  Timeline *timeline = &shard->timelines[scale->spec.timeline];
  Pass pass = {round,
               &shard->workers[thread],
               timeline,
               slot->bundle,
               scale_roots(scale, task->bundle, timeline_node_count(timeline)),
               shard->config.eager};
  const size_t first = task->first_probe, end = first + task->probe_count;
  const bool keep = pass.bundle || pass.eager || shard_has_room(shard);
  if (!keep && search_is_cheaper(round->probes + first, task->probe_count)) {
    answer_by_search(&pass, scale->spec.depth, first, end);
    return;
  }

  TaskReport *report = &round->reports[index];
  const double started = machine_seconds();
  const uint64_t planted = pass.worker->bundle.trees_planted;
  if (!pass.bundle) {
    const BundleKernel *kernel = bundle_kernel(scale->level_bytes, shard->config.vectorized);
    pass.bundle = slot->bundle = bundle_create(&shard->pool, kernel, scale->spec.depth);
    pass.bundle->time = first < end ? round->probes[first].time : timeline_now(timeline);
    advance(&pass, pass.bundle->time);
    report->build_seconds = (float)(machine_seconds() - started);
  }
  const uint64_t rows = pass.worker->bundle.rows_scanned;
  answer_by_trees(&pass, first, end);
  if (pass.eager) advance(&pass, timeline_now(timeline));
  report->seconds = (float)(machine_seconds() - started) - report->build_seconds;
  report->cost = (float)(PRICE_BUNDLE_ROW * (double)(pass.worker->bundle.rows_scanned - rows) +
                         PRICE_PROBE * task->probe_count);
  report->trees_built = (uint32_t)(pass.worker->bundle.trees_planted - planted);
  account_for(shard, scale, slot, keep);
}

static void merge_into(Bounds *best, const Bounds *bounds, size_t count) {
  for (size_t i = 0; i < count; i++) best[i] = bounds_best(best[i], bounds[i]);
}

static void serve_shared(Shard *shard, const Round *round, size_t index, uint32_t thread) {
  Worker *worker = &shard->workers[thread];
  Round own = *round;
  RESIZE(worker->task_bounds, round->probe_count);
  own.bounds = worker->task_bounds.at;
  serve_bundle(shard, &own, index, thread);
  if (worker->best_bounds.count)
    merge_into(worker->best_bounds.at, own.bounds, round->probe_count);
  else
    APPEND(worker->best_bounds, own.bounds, round->probe_count);
}

static void collect_shared(Shard *shard, const Round *round) {
  for (size_t i = 0; i < round->probe_count; i++) round->bounds[i] = (Bounds){0, NO_LEVEL};
  for (Worker *worker = shard->workers; worker < shard->workers + shard->config.threads; worker++) {
    merge_into(round->bounds, worker->best_bounds.at, worker->best_bounds.count);
    worker->best_bounds.count = 0;
  }
}

static void serve_task(void *context, size_t index, uint32_t thread) {
  const Replay *replay = context;
  replay->round->reports[index] = (TaskReport){0};
  if (replay->round->tasks[index].scale == SCALE_MONOTONE)
    forest_serve(replay->shard, replay->round, index, thread);
  else if (replay->round->is_shared)
    serve_shared(replay->shard, replay->round, index, thread);
  else
    serve_bundle(replay->shard, replay->round, index, thread);
}

/* Windows visit bundles in a cycle, where keeping the first ones beats evicting the least recent.
 */
static void drop_stale_bundles(Shard *shard) {
  for (Scale *scale = shard->scales; scale < shard->scales + SCALE_SLOTS; scale++)
    for (size_t i = 0; i < scale->slots.count; i++)
      if (shard->probes_served - scale->slots.at[i].last_used > STALE_PROBES)
        drop(&scale->slots.at[i]);
}

void shard_serve(Shard *shard, const Round *round) {
  bool any_missing = false;
  shard->probes_served += round->probe_count;
  for (size_t i = 0; i < round->task_count; i++) {
    const Task *task = &round->tasks[i];
    if (task->scale == SCALE_MONOTONE) continue;
    Scale *scale = &shard->scales[task->scale];
    EXTEND(scale->slots, (size_t)task->bundle + 1, 0);
    scale->slots.at[task->bundle].last_used = shard->probes_served;
    any_missing |= !scale->slots.at[task->bundle].bundle;
  }
  if (any_missing && !shard->config.eager && !shard_has_room(shard)) drop_stale_bundles(shard);
  Replay replay = {shard, round};
  parallel_for(shard->config.threads, round->task_count, serve_task, &replay);
  if (round->is_shared) collect_shared(shard, round);
}
