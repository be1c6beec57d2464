#include "engine/shard/sampling.h"

typedef struct {
  Shard *shard;
  const Graph *graph;
  Level deepest;
  ProfileSample *samples;
} Sampling;

static void take_sample(void *context, size_t index, uint32_t thread) {
  const Sampling *s = context;
  Worker *worker = &s->shard->workers[thread];
  profile_sample(&s->samples[index], s->graph, &worker->bfs, &worker->search, s->deepest);
}

void shard_sample(Shard *shard, Level deepest, ProfileSample *samples, size_t count) {
  const uint32_t threads = MIN(shard->config.threads, PROFILE_FIRST_SAMPLES);
  parallel_for(threads, count, take_sample,
               &(Sampling){shard, timeline_present(shard->timelines), deepest, samples});
  for (uint32_t thread = 1; thread < threads; thread++) bfs_release(&shard->workers[thread].bfs);
}
