#include "engine/shard/treeless.h"

typedef struct {
  Roots roots;
  Level levels[2][LANES]; /* of x, and of y */
} Sighting;

static void add_walk(Shard *shard, Worker *worker, const Graph *graph, const Probe *probe,
                     size_t index, const Sighting *seen, BundleId bundle, Level upper) {
  if (upper == NO_LEVEL || !shard_may_walk(shard)) return;
  Node root = NO_NODE;
  Level depth = 0;
  for (uint32_t lane = 0; lane < LANES; lane++) {
    if ((uint64_t)seen->levels[0][lane] + seen->levels[1][lane] != upper ||
        seen->roots.at[lane] >= root)
      continue;
    root = seen->roots.at[lane];
    depth = MAX(seen->levels[0][lane], seen->levels[1][lane]);
  }
  const size_t first = worker->walks.nodes.count;
  bfs_walk_through(&worker->bfs, graph, root, depth, probe->x, probe->y, &worker->walks.nodes);
  shard_end_walk(shard, &worker->walks, first, index, bundle, upper);
}

void treeless_serve(Shard *shard, const Round *round, const Task *tasks, size_t task_count,
                    size_t index, uint32_t thread) {
  const Scale *scale = &shard->scales[tasks[0].group];
  const Probe *probe = &round->probes[index];
  const Time time = round_time(round, index, scale->spec.timeline);
  const Graph *graph = timeline_seek(&shard->timelines[scale->spec.timeline], thread, time);
  Worker *worker = &shard->workers[thread];
  Sighting *seen = NEW(Sighting, task_count);
  for (size_t i = 0; i < task_count; i++) {
    RootCursor cursor = scale_roots(scale, tasks[i].bundle, graph->node_count);
    seen[i].roots = *root_cursor_at(&cursor, time);
  }
  for (size_t end = 0; end < 2; end++) {
    bfs_run(&worker->bfs, graph, end ? &probe->y : &probe->x, 1, scale->spec.depth, SIZE_MAX);
    for (size_t i = 0; i < task_count; i++)
      bundle_levels_in(&worker->bfs, &seen[i].roots, seen[i].levels[end]);
  }
  Bounds best = {0, NO_LEVEL};
  size_t winner = 0;
  for (size_t i = 0; i < task_count; i++) {
    const Bounds bounds = bundle_bounds_of(seen[i].levels[0], seen[i].levels[1], scale->spec.depth);
    if (pair_key(bounds.upper, tasks[i].bundle) < pair_key(best.upper, tasks[winner].bundle))
      winner = i;
    best = bounds_best(best, bounds);
  }
  Bounds *known = (Bounds *)round->results + index;
  *known = round->is_shared ? bounds_best(*known, best) : best;
  if (round_wants_path(round, index))
    add_walk(shard, worker, graph, probe, index, &seen[winner], tasks[winner].bundle, best.upper);
  release(seen);
}
