#include "engine/shard/sampling.h"

typedef struct {
  Shard *shard;
  Level deepest;
  ProfileSample *samples;
  Scouting *scouting;
  uint32_t scouts; /* 0 or 1: the tasks before the samples */
  Time oldest;     /* that a task reads */
} Survey;

static void take_sample(void *context, size_t index, uint32_t thread) {
  const Survey *survey = context;
  Timeline *timeline = &survey->shard->timelines[TIMELINE_GRAPH];
  const bool scouts = index < survey->scouts;
  const Graph *graph =
      timeline_seek(timeline, thread, scouts ? survey->oldest : timeline_now(timeline));
  if (scouts) {
    const ScoutedCell top = {TOP_PLACE, &(Span){0, graph->node_count}, 1};
    cells_scout(survey->shard, graph, top, survey->scouting);
    return;
  }
  Worker *worker = &survey->shard->workers[thread];
  ProfileSample *sample = &survey->samples[index - survey->scouts];
  profile_sample(sample, graph, &worker->sweep, &worker->search, survey->deepest);
  if (graph->weighted) profile_weigh_sample(sample, graph, &worker->sweep, &worker->dijkstra);
}

void shard_survey(Shard *shard, Level deepest, ProfileSample *samples, size_t count,
                  Scouting *scouting) {
  Timeline *timeline = &shard->timelines[TIMELINE_GRAPH];
  const bool scouts = scouting->most_centers > 0;
  Survey survey = {shard,    deepest, samples,
                   scouting, scouts,  scouts ? split_time(timeline) : timeline_now(timeline)};
  const uint32_t threads = MIN(shard->config.threads, PROFILE_FIRST_SAMPLES + survey.scouts);
  timeline_parallel_for(timeline, survey.oldest, threads, survey.scouts + count, take_sample,
                        &survey);
  for (uint32_t thread = 1; thread < threads; thread++)
    sweep_release(&shard->workers[thread].sweep);
}
