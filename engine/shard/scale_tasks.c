/* Serves a round of the scales' tasks. Lazy bundles are a cache; a probe has one right value
 * however it is supplied. */
#include "engine/shard/forest.h"
#include "engine/shard/scale_pass.h"
#include "engine/shard/treeless.h"

enum { STALE_PROBES = 1 << 21 }; /* a bundle unused for this long gives way to a new one */

/* Whether the task's bundle would be built only to be dropped. */
static bool is_homeless(Shard *shard, const Task *task) {
  return !shard->config.eager && !task_slot(shard, task)->bundle &&
         !budget_has_room(&shard->budget, scale_bundle_bytes(shard, &shard->scales[task->group]));
}

typedef struct {
  Shard *shard;
  const Round *round;
  bool *is_treeless; /* by task, in a shared round; else null */
  Tasks treeless;
  Timeline *timeline; /* all of a round's scales follow the same */
  Time from;
} Serving;

static void run_on_threads(Serving *serving, size_t count, ParallelTask task) {
  timeline_parallel_for(serving->timeline, serving->from, shard_tree_threads(serving->shard), count,
                        task, serving);
}

static void serve_task(void *context, size_t index, uint32_t thread) {
  const Serving *serving = context;
  Shard *shard = serving->shard;
  const Round *round = serving->round;
  const Task *task = &round->tasks[index];
  round->reports[index] = (TaskReport){.gave_up_at = SERVED_ALL};
  if (!span_length(task->probes) && !shard->config.eager) return;
  if (task->group == SCALE_MONOTONE) {
    forest_serve(shard, round, index, thread);
  } else if (round->is_shared) {
    if (!serving->is_treeless || !serving->is_treeless[index])
      scale_pass(shard, round, index, thread);
  } else if (treeless_is_cheaper(span_length(task->probes), 1) && is_homeless(shard, task)) {
    for (size_t i = 0; i < span_length(task->probes); i++)
      treeless_serve(shard, round, task, 1, task->probes.first + i, thread);
  } else {
    scale_pass(shard, round, index, thread);
  }
}

static void bfs_for_probe(void *context, size_t index, uint32_t thread) {
  const Serving *serving = context;
  treeless_serve(serving->shard, serving->round, serving->treeless.at, serving->treeless.count,
                 index, thread);
}

/* In a shared round, one probe's breadth-first searches stand in for any number of bundles. */
static void bfs_for_homeless(Serving *serving) {
  const Round *round = serving->round;
  if (!treeless_is_cheaper(round->probe_count, round->task_count)) return;
  serving->is_treeless = NEW(bool, round->task_count);
  for (size_t i = 0; i < round->task_count; i++) {
    const Task *task = &round->tasks[i];
    serving->is_treeless[i] = !task->is_slice && is_homeless(serving->shard, task);
    if (serving->is_treeless[i]) PUSH(serving->treeless, *task);
  }
  if (treeless_is_cheaper(round->probe_count, serving->treeless.count))
    run_on_threads(serving, round->probe_count, bfs_for_probe);
  else
    memset(serving->is_treeless, 0, round->task_count * sizeof(bool));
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
  Serving serving = {
      .shard = shard, .round = round, .timeline = shard->timelines, .from = UINT64_MAX};
  bool any_missing = false;
  shard->probes_served += round->probe_count;
  for (size_t i = 0; round->is_shared && i < round->probe_count; i++)
    ((Bounds *)round->results)[i] = (Bounds){0, NO_LEVEL};
  for (size_t i = 0; i < round->task_count; i++) {
    const Task *task = &round->tasks[i];
    if (task->group == SCALE_MONOTONE) {
      timeline_present(&shard->timelines[TIMELINE_DERIVED]);
      continue;
    }
    const TimelineId timeline = shard->scales[task->group].spec.timeline;
    serving.timeline = &shard->timelines[timeline];
    if (span_length(task->probes))
      serving.from = MIN(serving.from, round_time(round, task->probes.first, timeline));
    EXTEND(shard->scales[task->group].slots, (size_t)task->bundle + 1, 0);
    task_slot(shard, task)->last_used = shard->probes_served;
    const Bundle *bundle = task_slot(shard, task)->bundle;
    any_missing |= !bundle;
    if (bundle && shard->config.eager) serving.from = MIN(serving.from, bundle->time);
  }
  if (any_missing && !shard->config.eager && !budget_has_room(&shard->budget, 0))
    drop_stale_bundles(shard);
  if (round->is_shared) bfs_for_homeless(&serving);
  run_on_threads(&serving, round->task_count, serve_task);
  release(serving.is_treeless);
  RELEASE(serving.treeless);
}
