/* A thread takes one bundle through a window: it repairs the trees up to each probe's time, and
 * answers it. Lazy bundles are a cache; a probe has one right value however it is supplied. */
#include "engine/base/machine.h"
#include "engine/shard/forest.h"
#include "engine/shard/treeless.h"

enum {
  SWEEPS_WORTH_A_BUNDLE =
      8, /* that will not be kept; with fewer, its probes are answered by them */
  MOST_REVERSED_EVENTS = 64, /* each step backward goes through all of its root events */
  STALE_PROBES = 1 << 21,    /* a bundle unused for this long gives way to a new one */
};

/* One task in progress. */
typedef struct {
  Shard *shard;
  const Round *round;
  size_t index;
  uint32_t thread;
  Timeline *timeline;
  Bundle *bundle;
  RootCursor roots;
} Pass;

static Worker *worker_of(const Pass *pass) { return &pass->shard->workers[pass->thread]; }

static BundleSlot *slot_of(Shard *shard, const Task *task) {
  return &shard->scales[task->scale].slots.at[task->bundle];
}

static void advance(Pass *pass, Time time) {
  do {
    const Time next = pass->shard->config.eager ? MIN(pass->bundle->time + 1, time) : time;
    bundle_sync(pass->bundle, &worker_of(pass)->bundle, pass->timeline, pass->thread, next,
                root_cursor_at(&pass->roots, next));
  } while (pass->bundle->time < time);
}

static void add_walk(const Pass *pass, size_t index) {
  const Probe *probe = &pass->round->probes[index];
  const Level upper = pass->round->bounds[index].upper;
  Worker *worker = worker_of(pass);
  /* A walk that ties is still sent, so that the choice among them does not depend on the layout. */
  const Bounds *best = worker->best_bounds.count ? worker->best_bounds.at : NULL;
  if (upper >= probe->limit || (best && upper > best[index].upper) ||
      !shard_may_walk(pass->shard, upper))
    return;
  const size_t begin = walks_begin(&worker->walks, index, pass->round->tasks[pass->index].bundle);
  bundle_walk(pass->bundle, timeline_seek(pass->timeline, pass->thread, probe->time), probe->x,
              probe->y, bundle_lane_for(pass->bundle, probe->x, probe->y, upper), &worker->walks);
  walks_end(&worker->walks, begin);
}

static void answer_by_trees(Pass *pass, size_t first, size_t end) {
  const Probe *probes = pass->round->probes;
  for (size_t next = first; first < end; first = next) {
    bool any_walk = false;
    for (; next < end && probes[next].time == probes[first].time; next++)
      any_walk |= probes[next].walk != WALK_NONE;
    advance(pass, probes[first].time);
    bundle_bounds(pass->bundle, probes + first, next - first, end - first,
                  pass->round->bounds + first);
    for (size_t i = first; any_walk && i < next; i++)
      if (probes[i].walk != WALK_NONE) add_walk(pass, i);
  }
}

static Time span_of(const Probe *first, size_t count) {
  return count ? first[count - 1].time - first->time : 0;
}

/* A bundle that goes backward must be built first, and is of no use afterwards. */
static bool pays_to_reverse(const Pass *pass, const Task *task) {
  const BundleSlot *slot = slot_of(pass->shard, task);
  const Probe *probes = pass->round->probes + task->first_probe;
  if (pass->shard->config.eager || pass->shard->scales[task->scale].spec.roots != ROOTS_COVER ||
      pass->roots.end - pass->roots.next > MOST_REVERSED_EVENTS ||
      (1 - BACKWARD_SHARE) * slot->repair_rows * (double)span_of(probes, task->probe_count) <=
          slot->build_rows * slot->changes)
    return false;
  for (size_t i = 0; i < task->probe_count; i++)
    if (probes[i].walk != WALK_NONE) return false;
  return true;
}

/* Returns false, having done nothing, unless the changes are mostly deletions. */
static bool turn_round(Pass *pass, Time from) {
  Excursion *excursion = &worker_of(pass)->excursion;
  excursion_begin(excursion, pass->timeline, pass->thread, (Fence){0}, from);
  const bool is_backward = excursion_mostly_deletes(excursion);
  if (is_backward)
    excursion_reverse(excursion, timeline_now(pass->timeline));
  else
    excursion_end(excursion);
  return is_backward;
}

static void retreat(Pass *pass, Time time) {
  Worker *worker = worker_of(pass);
  RootCursor roots = pass->roots;
  bundle_sync(pass->bundle, &worker->bundle, &worker->excursion.local, 0,
              excursion_steps_to(&worker->excursion, time), root_cursor_at(&roots, time));
}

static void answer_backward(Pass *pass, size_t first, size_t end) {
  const Probe *probes = pass->round->probes;
  for (size_t start = end; end > first; end = start) {
    while (start > first && probes[start - 1].time == probes[end - 1].time) start--;
    retreat(pass, probes[start].time);
    bundle_bounds(pass->bundle, probes + start, end - start, end - start,
                  pass->round->bounds + start);
  }
  excursion_end(&worker_of(pass)->excursion);
}

static void pass_through(void *context) {
  Pass *pass = context;
  Shard *shard = pass->shard;
  const Task *task = &pass->round->tasks[pass->index];
  Scale *scale = &shard->scales[task->scale];
  const BundleScratch *scratch = &worker_of(pass)->bundle;
  TaskReport *report = &pass->round->reports[pass->index];
  const size_t first = task->first_probe, end = first + task->probe_count;
  const double started = machine_seconds();
  const uint64_t planted = scratch->trees_planted, unbuilt = scratch->rows_scanned;
  const Probe *probes = pass->round->probes;
  BundleSlot *slot = slot_of(shard, task);
  const bool backward = pays_to_reverse(pass, task) && turn_round(pass, probes[first].time);
  if (backward) slot_discard(slot);
  pass->bundle = slot->bundle;
  if (!pass->bundle) {
    pass->bundle = slot->bundle = bundle_create(&shard->pool, (uint32_t)scale->level_bytes,
                                                shard->config.vectors, scale->spec.depth);
    pass->bundle->time = backward      ? 0
                         : first < end ? probes[first].time
                                       : timeline_now(pass->timeline);
    if (backward)
      retreat(pass, probes[end - 1].time);
    else
      advance(pass, pass->bundle->time);
    slot->build_rows = (double)(scratch->rows_scanned - unbuilt);
    report->build_seconds = (float)(machine_seconds() - started);
    report->build_cost = (float)(PRICE_BUNDLE_ROW * slot->build_rows +
                                 PRICE_FRESH_BYTE * (double)bundle_bytes(pass->bundle));
  }
  const uint64_t rows = scratch->rows_scanned;
  (backward ? answer_backward : answer_by_trees)(pass, first, end);
  slot->repair_rows += (double)(scratch->rows_scanned - rows) / (backward ? BACKWARD_SHARE : 1);
  slot->changes += (double)span_of(probes + first, task->probe_count);
  if (shard->config.eager) advance(pass, timeline_now(pass->timeline));
  report->seconds = (float)(machine_seconds() - started) - report->build_seconds;
  report->cost = (float)(PRICE_BUNDLE_ROW * (double)(scratch->rows_scanned - rows) +
                         PRICE_PROBE * task->probe_count);
  report->trees_built = (uint32_t)(scratch->trees_planted - planted);
  shard_note_peak(shard);
  raise_to(&scale->level_bytes, bundle_level_bytes(pass->bundle));
  raise_to(&scale->largest_bundle, bundle_bytes(pass->bundle));
  if (backward) slot_discard(slot);
}

/* Until a scale has built a bundle, one is taken to reach every node. */
static size_t expected_bytes(const Shard *shard, const Scale *scale) {
  const Node nodes = timeline_node_count(shard->timelines);
  return scale->largest_bundle ? scale->largest_bundle
                               : bundle_bytes_for(nodes, nodes, LANES * scale->level_bytes);
}

static void serve_bundle(Shard *shard, const Round *round, size_t index, uint32_t thread) {
  const Task *task = &round->tasks[index];
  Scale *scale = &shard->scales[task->scale];
  Timeline *timeline = &shard->timelines[scale->spec.timeline];
  Pass pass = {shard,
               round,
               index,
               thread,
               timeline,
               NULL,
               scale_roots(scale, task->bundle, timeline_node_count(timeline))};
  if (!shard->config.eager) {
    budget_work_on(&shard->budget, slot_of(shard, task), expected_bytes(shard, scale), pass_through,
                   &pass);
    return;
  }
  pass_through(&pass);
  if (shard->pool.used > shard->config.memory)
    fail(STATUS_RESOURCES,
         "the eager trees have outgrown --memory %s; raise it, add ranks, or use --trees lazy",
         size_text((double)shard->config.memory).text);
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
  for (Worker *worker = shard->workers; worker < shard->workers + shard->config.threads; worker++) {
    merge_into(round->bounds, worker->best_bounds.at, worker->best_bounds.count);
    worker->best_bounds.count = 0;
  }
}

/* Whether the task's bundle would be built only to be dropped. */
static bool is_homeless(Shard *shard, const Task *task) {
  return !shard->config.eager && !slot_of(shard, task)->bundle &&
         !budget_has_room(&shard->budget, expected_bytes(shard, &shard->scales[task->scale]));
}

static bool sweeps_are_cheaper(size_t probes, size_t bundles) {
  return 2 * probes < SWEEPS_WORTH_A_BUNDLE * bundles;
}

typedef struct {
  Shard *shard;
  const Round *round;
  bool *is_swept; /* by task, in a shared round; else null */
  Tasks swept;
  Timeline *timeline; /* all of a round's scales follow the same */
  Time from;
} Replay;

static void run_on_threads(Replay *replay, size_t count, ParallelTask task) {
  timeline_parallel_for(replay->timeline, replay->from, shard_tree_threads(replay->shard), count,
                        task, replay);
}

static void serve_task(void *context, size_t index, uint32_t thread) {
  const Replay *replay = context;
  Shard *shard = replay->shard;
  const Round *round = replay->round;
  const Task *task = &round->tasks[index];
  round->reports[index] = (TaskReport){0};
  if (task->scale == SCALE_MONOTONE) {
    forest_serve(shard, round, index, thread);
  } else if (!task->probe_count && !shard->config.eager) {
    budget_drop(&shard->budget, slot_of(shard, task));
  } else if (round->is_shared) {
    if (!replay->is_swept || !replay->is_swept[index]) serve_shared(shard, round, index, thread);
  } else if (sweeps_are_cheaper(task->probe_count, 1) && is_homeless(shard, task)) {
    for (size_t i = 0; i < task->probe_count; i++)
      treeless_serve(shard, round, task, 1, task->first_probe + i, thread);
  } else {
    serve_bundle(shard, round, index, thread);
  }
}

static void sweep_for_probe(void *context, size_t index, uint32_t thread) {
  const Replay *replay = context;
  treeless_serve(replay->shard, replay->round, replay->swept.at, replay->swept.count, index,
                 thread);
}

/* In a shared round, one probe's sweeps stand in for any number of bundles. */
static void sweep_for_homeless(Replay *replay) {
  const Round *round = replay->round;
  for (size_t i = 0; i < round->probe_count; i++) round->bounds[i] = (Bounds){0, NO_LEVEL};
  if (!sweeps_are_cheaper(round->probe_count, round->task_count)) return;
  replay->is_swept = NEW(bool, round->task_count);
  for (size_t i = 0; i < round->task_count; i++) {
    replay->is_swept[i] = is_homeless(replay->shard, &round->tasks[i]);
    if (replay->is_swept[i]) PUSH(replay->swept, round->tasks[i]);
  }
  if (sweeps_are_cheaper(round->probe_count, replay->swept.count))
    run_on_threads(replay, round->probe_count, sweep_for_probe);
  else
    memset(replay->is_swept, 0, round->task_count * sizeof(bool));
}

/* Windows visit bundles in a cycle, where keeping the first ones beats evicting the least recent.
 */
static void drop_stale_bundles(Shard *shard) {
  for (Scale *scale = shard->scales; scale < shard->scales + SCALE_SLOTS; scale++)
    for (size_t i = 0; i < scale->slots.count; i++)
      if (shard->probes_served - scale->slots.at[i].last_used > STALE_PROBES)
        budget_drop(&shard->budget, &scale->slots.at[i]);
}

void shard_serve(Shard *shard, const Round *round) {
  Replay replay = {
      .shard = shard, .round = round, .timeline = shard->timelines, .from = UINT64_MAX};
  bool any_missing = false;
  shard->probes_served += round->probe_count;
  for (size_t i = 0; i < round->task_count; i++) {
    const Task *task = &round->tasks[i];
    if (task->scale == SCALE_MONOTONE) {
      timeline_present(&shard->timelines[TIMELINE_DERIVED]);
      continue;
    }
    replay.timeline = &shard->timelines[shard->scales[task->scale].spec.timeline];
    if (task->probe_count) replay.from = MIN(replay.from, round->probes[task->first_probe].time);
    EXTEND(shard->scales[task->scale].slots, (size_t)task->bundle + 1, 0);
    slot_of(shard, task)->last_used = shard->probes_served;
    const Bundle *bundle = slot_of(shard, task)->bundle;
    any_missing |= !bundle;
    if (bundle && shard->config.eager) replay.from = MIN(replay.from, bundle->time);
  }
  if (any_missing && !shard->config.eager && !budget_has_room(&shard->budget, 0))
    drop_stale_bundles(shard);
  if (round->is_shared) sweep_for_homeless(&replay);
  run_on_threads(&replay, round->task_count, serve_task);
  if (round->is_shared) collect_shared(shard, round);
  release(replay.is_swept);
  RELEASE(replay.swept);
}
