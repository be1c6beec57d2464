#include "engine/shard/forest.h"

#include "engine/graph/walk.h"

/* Trees go through the changes in groups, which share the cost of moving a thread's view. */
enum { GROUP = 16 };

typedef struct {
  Shard *shard;
  size_t first; /* the first new tree */
} Planting;

static Forest *forest_of(Shard *shard) {
  if (!shard->forest) {
    shard->forest = NEW(Forest, 1);
    shard->forest->events = NEW(ForestEvents, shard->config.threads);
  }
  return shard->forest;
}

static void charge(Shard *shard, size_t trees, size_t bytes_per_node) {
  shard->pool.used += trees * bytes_per_node * timeline_node_count(shard->timelines);
  shard->peak_tree_bytes = shard->pool.used;
  if (shard->pool.used > shard->config.memory)
    fail(STATUS_RESOURCES,
         "the emulator's trees have grown to %s on one rank; raise --memory or add ranks",
         size_text((double)shard->pool.used).text);
}

static void report_levels(Shard *shard, uint32_t thread, const SourceTree *source, Time time) {
  Nodes *changed = &shard->workers[thread].tree.changed;
  for (size_t i = 0; i < changed->count; i++)
    PUSH(shard->forest->events[thread].levels,
         (LevelEvent){time, source->root, changed->at[i], es_level(&source->tree, changed->at[i]),
                      0});
  changed->count = 0;
}

static void plant_source(void *context, size_t index, uint32_t thread) {
  const Planting *planting = context;
  Shard *shard = planting->shard;
  SourceTree *source = &shard->forest->sources.at[planting->first + index];
  const Time now = shard->forest->times[TIMELINE_GRAPH];
  const Graph *graph = timeline_seek(&shard->timelines[TIMELINE_GRAPH], thread, now);
  es_grow(&source->tree, graph->node_count);
  es_add_root(&source->tree, &shard->workers[thread].tree, graph, source->root, 0);
  report_levels(shard, thread, source, now);
}

void forest_add_sources(Shard *shard, const TreeOrder *orders, size_t count) {
  Forest *forest = forest_of(shard);
  Planting planting = {shard, forest->sources.count};
  charge(shard, count, sizeof(uint64_t) + sizeof(uint32_t));
  for (size_t i = 0; i < count; i++)
    PUSH(forest->sources, (SourceTree){orders[i].root, {.depth = orders[i].depth}});
  timeline_parallel_for(&shard->timelines[TIMELINE_GRAPH], forest->times[TIMELINE_GRAPH],
                        shard->config.threads, count, plant_source, &planting);
}

static void plant_tree(void *context, size_t index, uint32_t thread) {
  const Planting *planting = context;
  Shard *shard = planting->shard;
  OwnedTree *owned = &shard->forest->trees.at[planting->first + index];
  const Graph *h = timeline_seek(&shard->timelines[TIMELINE_DERIVED], thread,
                                 shard->forest->times[TIMELINE_DERIVED]);
  monotone_start(&owned->tree, &shard->workers[thread].tree, h);
  shard->workers[thread].tree.changed.count = 0;
  for (Node node = 0; owned->tree.radius != NO_LEVEL && node < h->node_count; node++)
    if (owned->tree.nodes[node].level <= owned->tree.radius)
      PUSH(shard->forest->events[thread].coverage, (CoverageEvent){owned->id, node});
}

void forest_add_trees(Shard *shard, const TreeOrder *orders, size_t count) {
  Forest *forest = forest_of(shard);
  Planting planting = {shard, forest->trees.count};
  charge(shard, count, sizeof(MonotoneNode));
  for (const TreeOrder *order = orders; order < orders + count; order++) {
    EXTEND(forest->index_of, (size_t)order->id + 1, 0);
    forest->index_of.at[order->id] = (uint32_t)forest->trees.count;
    PUSH(forest->trees, (OwnedTree){order->id, {order->root, order->depth, order->radius, NULL}});
  }
  timeline_parallel_for(&shard->timelines[TIMELINE_DERIVED], forest->times[TIMELINE_DERIVED],
                        shard->config.threads, count, plant_tree, &planting);
}

static void advance_sources(void *context, size_t group, uint32_t thread) {
  Shard *shard = context;
  Forest *forest = shard->forest;
  Timeline *timeline = &shard->timelines[TIMELINE_GRAPH];
  for (Time time = forest->times[TIMELINE_GRAPH]; time < timeline_now(timeline); time++) {
    const Graph *graph = timeline_seek(timeline, thread, time + 1);
    for (size_t i = group * GROUP; i < MIN(forest->sources.count, (group + 1) * GROUP); i++) {
      SourceTree *source = &forest->sources.at[i];
      es_update(&source->tree, &shard->workers[thread].tree, graph,
                timeline_change(timeline, time));
      report_levels(shard, thread, source, time + 1);
    }
  }
}

static void advance_trees(void *context, size_t group, uint32_t thread) {
  Shard *shard = context;
  Forest *forest = shard->forest;
  Timeline *timeline = &shard->timelines[TIMELINE_DERIVED];
  MonotoneScratch *scratch = &shard->workers[thread].monotone;
  for (Time time = forest->times[TIMELINE_DERIVED]; time < timeline_now(timeline); time++) {
    const Graph *h = timeline_seek(timeline, thread, time + 1);
    for (size_t i = group * GROUP; i < MIN(forest->trees.count, (group + 1) * GROUP); i++) {
      OwnedTree *owned = &forest->trees.at[i];
      monotone_update(&owned->tree, scratch, h, timeline_change(timeline, time));
      while (scratch->uncovered.count)
        PUSH(forest->events[thread].coverage,
             (CoverageEvent){owned->id, scratch->uncovered.at[--scratch->uncovered.count]});
    }
  }
}

void forest_advance(Shard *shard) {
  Forest *forest = forest_of(shard);
  const size_t counts[TIMELINES] = {forest->sources.count, forest->trees.count};
  const ParallelTask tasks[TIMELINES] = {advance_sources, advance_trees};
  for (size_t id = 0; id < TIMELINES; id++) {
    const Time now = timeline_now(&shard->timelines[id]);
    if (forest->times[id] < now)
      timeline_parallel_for(&shard->timelines[id], forest->times[id], shard->config.threads,
                            (counts[id] + GROUP - 1) / GROUP, tasks[id], shard);
    forest->times[id] = now;
  }
}

const ForestEvents *forest_take_events(Shard *shard) {
  static const ForestEvents none;
  if (!shard->forest) return &none;
  ForestEvents *all = &shard->forest->taken;
  all->levels.count = all->coverage.count = 0;
  for (uint32_t thread = 0; thread < shard->config.threads; thread++) {
    ForestEvents *events = &shard->forest->events[thread];
    APPEND(all->levels, events->levels.at, events->levels.count);
    APPEND(all->coverage, events->coverage.at, events->coverage.count);
    events->levels.count = events->coverage.count = 0;
  }
  return all;
}

static void add_walk(Shard *shard, uint32_t thread, const MonotoneTree *tree, const Probe *probe,
                     size_t index, Weight length) {
  const Time *times = shard->forest->times;
  const Graph *g = timeline_seek(&shard->timelines[TIMELINE_GRAPH], thread, times[TIMELINE_GRAPH]);
  const Graph *h =
      timeline_seek(&shard->timelines[TIMELINE_DERIVED], thread, times[TIMELINE_DERIVED]);
  Worker *worker = &shard->workers[thread];
  Nodes *nodes = &worker->walks.nodes;
  const size_t first = nodes->count;
  monotone_walk(tree, h, g, &worker->search, &worker->tight, probe->x, nodes);
  const size_t descent = --nodes->count; /* the root comes again with y's walk */
  monotone_walk(tree, h, g, &worker->search, &worker->tight, probe->y, nodes);
  walk_reverse(nodes->at + descent, nodes->count - descent);
  shard_end_walk(shard, &worker->walks, first, index, 0, length);
}

void forest_serve(Shard *shard, const Round *round, size_t index, uint32_t thread) {
  const Task *task = &round->tasks[index];
  const MonotoneTree *tree =
      &shard->forest->trees.at[shard->forest->index_of.at[task->bundle]].tree;
  for (size_t i = task->probes.first; i < task->probes.end; i++) {
    const Probe *probe = &round->probes[i];
    const uint64_t sum = (uint64_t)tree->nodes[probe->x].level + tree->nodes[probe->y].level;
    ((Bounds *)round->results)[i] = (Bounds){0, (Level)MIN(sum, NO_LEVEL)};
    if (round_wants_path(round, i) && sum < NO_LEVEL && shard_may_walk(shard))
      add_walk(shard, thread, tree, probe, i, sum);
  }
}
