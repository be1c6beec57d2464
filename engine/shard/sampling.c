#include "engine/shard/sampling.h"

typedef struct {
  Shard *shard;
  Level deepest;
  ProfileSample *samples;
  Scouting *scouting;
  uint32_t scouts; /* 0 or 1: the tasks before the samples */
  Time oldest;     /* that a task reads */
} Sampling;

static void take_sample(void *context, size_t index, uint32_t thread) {
  const Sampling *take_samples = context;
  Timeline *timeline = &take_samples->shard->timelines[TIMELINE_GRAPH];
  const bool scouts = index < take_samples->scouts;
  const Graph *graph =
      timeline_seek(timeline, thread, scouts ? take_samples->oldest : timeline_now(timeline));
  if (scouts) {
    const ScoutedCell top = {TOP_PLACE, &(Span){0, graph->node_count}, 1};
    cells_scout(take_samples->shard, graph, top, take_samples->scouting);
    return;
  }
  Worker *worker = &take_samples->shard->workers[thread];
  ProfileSample *sample = &take_samples->samples[index - take_samples->scouts];
  profile_sample(sample, graph, &worker->bfs, &worker->search, take_samples->deepest);
  if (graph->weighted) profile_weigh_sample(sample, graph, &worker->bfs, &worker->dijkstra);
}

void shard_sample(Shard *shard, Level deepest, ProfileSample *samples, size_t count,
                  Scouting *scouting) {
  Timeline *timeline = &shard->timelines[TIMELINE_GRAPH];
  const bool scouts = scouting->most_centers > 0;
  Sampling take_samples = {shard,   deepest,
                           samples, scouting,
                           scouts,  scouts ? split_time(timeline) : timeline_now(timeline)};
  const uint32_t threads = MIN(shard->config.threads, PROFILE_FIRST_SAMPLES + take_samples.scouts);
  timeline_parallel_for(timeline, take_samples.oldest, threads, take_samples.scouts + count,
                        take_sample, &take_samples);
  for (uint32_t thread = 1; thread < threads; thread++) bfs_release(&shard->workers[thread].bfs);
}
