/* Serves a round of the scales' tasks. Lazy bundles are a cache; a probe has one right value
 * however it is supplied. */
#include "engine/shard/forest.h"
#include "engine/shard/scale_pass.h"
#include "engine/shard/treeless.h"

enum { STALE_PROBES = 1 << 21 }; /* a bundle unused for this long gives way to a new one */

/* Whether the task's bundle would be built only to be dropped. */
static bool is_homeless(Shard *shard, const Task *task) {
  return !shard->config.eager && !task_slot(shard, task)->bundle &&
         !budget_has_room(&shard->budget, scale_bundle_bytes(shard, &shard->scales[task->scale]));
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
    budget_drop(&shard->budget, task_slot(shard, task));
  } else if (round->is_shared) {
    if (!replay->is_swept || !replay->is_swept[index]) scale_pass(shard, round, index, thread);
  } else if (treeless_is_cheaper(task->probe_count, 1) && is_homeless(shard, task)) {
    for (size_t i = 0; i < task->probe_count; i++)
      treeless_serve(shard, round, task, 1, task->first_probe + i, thread);
  } else {
    scale_pass(shard, round, index, thread);
  }
}

static void bfs_for_probe(void *context, size_t index, uint32_t thread) {
  const Replay *replay = context;
  treeless_serve(replay->shard, replay->round, replay->swept.at, replay->swept.count, index,
                 thread);
}

/* In a shared round, one probe's breadth-first searches stand in for any number of one scale's
 * bundles. */
static void bfs_for_homeless(Replay *replay) {
  const Round *round = replay->round;
  if (!treeless_is_cheaper(round->probe_count, round->task_count)) return;
  replay->is_swept = NEW(bool, round->task_count);
  for (size_t i = 0; i < round->task_count; i++) {
    const Task *task = &round->tasks[i];
    replay->is_swept[i] = task->probe_count && is_homeless(replay->shard, task) &&
                          (!replay->swept.count || replay->swept.at->scale == task->scale);
    if (replay->is_swept[i]) PUSH(replay->swept, *task);
  }
  if (treeless_is_cheaper(round->probe_count, replay->swept.count))
    run_on_threads(replay, round->probe_count, bfs_for_probe);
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
  if (!round->is_sequel) shard->probes_served += round->probe_count;
  for (size_t i = 0; i < round->task_count; i++) {
    const Task *task = &round->tasks[i];
    if (task->scale == SCALE_MONOTONE) {
      timeline_present(&shard->timelines[TIMELINE_DERIVED]);
      continue;
    }
    replay.timeline = &shard->timelines[shard->scales[task->scale].spec.timeline];
    if (task->probe_count) replay.from = MIN(replay.from, round->probes[task->first_probe].time);
    EXTEND(shard->scales[task->scale].slots, (size_t)task->bundle + 1, 0);
    task_slot(shard, task)->last_used = shard->probes_served;
    const Bundle *bundle = task_slot(shard, task)->bundle;
    any_missing |= !bundle;
    if (bundle && shard->config.eager) replay.from = MIN(replay.from, bundle->time);
  }
  if (any_missing && !shard->config.eager && !budget_has_room(&shard->budget, 0))
    drop_stale_bundles(shard);
  if (round->is_shared) bfs_for_homeless(&replay);
  run_on_threads(&replay, round->task_count, serve_task);
  release(replay.is_swept);
  RELEASE(replay.swept);
}
