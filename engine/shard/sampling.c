#include "engine/shard/sampling.h"

typedef struct {
  Shard *shard;
  Level deepest;
  ProfileSample *samples;
  Scouting *scouting;
  uint32_t scouts; /* 0 or 1: the tasks before the samples */
} Survey;

static void take_sample(void *context, size_t index, uint32_t thread) {
  const Survey *survey = context;
  Timeline *timeline = &survey->shard->timelines[TIMELINE_GRAPH];
  const Graph *graph = timeline_seek(timeline, thread, timeline_now(timeline));
  if (index < survey->scouts) {
    cells_scout(survey->shard, graph, survey->scouting);
    return;
  }
  Worker *worker = &survey->shard->workers[thread];
  ProfileSample *sample = &survey->samples[index - survey->scouts];
  profile_sample(sample, graph, &worker->sweep, &worker->search, survey->deepest);
  if (graph->weighted) profile_weigh_sample(sample, graph, &worker->sweep, &worker->dijkstra);
}

void shard_survey(Shard *shard, Level deepest, ProfileSample *samples, size_t count,
                  Scouting *scouting) {
  Survey survey = {shard, deepest, samples, scouting, scouting->most_centers > 0};
  Timeline *timeline = &shard->timelines[TIMELINE_GRAPH];
  const uint32_t threads = MIN(shard->config.threads, PROFILE_FIRST_SAMPLES + survey.scouts);
  timeline_parallel_for(timeline, timeline_now(timeline), threads, survey.scouts + count,
                        take_sample, &survey);
  for (uint32_t thread = 1; thread < threads; thread++)
    sweep_release(&shard->workers[thread].sweep);
}
