/* Exact probes in a weighted graph, each by Dijkstra's search from both ends. */
#include "engine/separators/ranked_path.h"
#include "engine/shard/shard.h"

typedef struct {
  Shard *shard;
  const Probe *probes;
  size_t count, chunk;
  Weight *distances;
  atomic_uint_fast64_t arcs;
} Searches;

static void add_walk(Shard *shard, Worker *worker, const Graph *graph, const Probe *probe,
                     size_t index, Weight distance) {
  const size_t begin = walks_begin(&worker->walks, index, 0);
  if (probe->walk == WALK_RANKED)
    ranked_weighted_walk(shard->dissection, &worker->dijkstra, graph, probe->x, probe->y, distance,
                         &worker->walks);
  else
    dijkstra_trace(&worker->dijkstra, &worker->walks);
  shard_end_weighted_walk(shard, &worker->walks, begin, distance);
}

static void search_chunk(void *context, size_t index, uint32_t thread) {
  Searches *s = context;
  Worker *worker = &s->shard->workers[thread];
  uint64_t arcs = 0;
  for (size_t i = index * s->chunk; i < MIN(s->count, (index + 1) * s->chunk); i++) {
    const Probe *probe = &s->probes[i];
    const Graph *graph = timeline_seek(s->shard->timelines, thread, probe->time);
    const uint64_t before = dijkstra_pair_arcs(&worker->dijkstra);
    s->distances[i] = dijkstra_between(&worker->dijkstra, graph, probe->x, probe->y);
    arcs += dijkstra_pair_arcs(&worker->dijkstra) - before;
    if (probe->walk != WALK_NONE && s->distances[i] != NO_WEIGHT && shard_may_walk(s->shard, 0))
      add_walk(s->shard, worker, graph, probe, i, s->distances[i]);
    shard_attend(s->shard);
  }
  s->arcs += arcs;
}

uint64_t shard_serve_weighted(Shard *shard, const Probe *probes, size_t count, Weight *distances) {
  Searches searches = {
      .shard = shard, .probes = probes, .count = count, .chunk = shard_search_chunk(shard, count)};
  searches.distances = distances;
  timeline_parallel_for(shard->timelines, count ? probes[0].time : UINT64_MAX,
                        shard_search_threads(shard), (count + searches.chunk - 1) / searches.chunk,
                        search_chunk, &searches);
  return searches.arcs;
}
