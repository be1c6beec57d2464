#include "comm/methods/covers/profiling.h"

#include "engine/shard/sampling.h"

/* A sample is taken to cost the square of its depth. Returns the greatest depth that they reached.
 */
static Level take_samples(Executor *executor, Span indices, Level deepest, const uint64_t *sources,
                          ProfileSample *samples) {
  Job jobs[PROFILE_SAMPLES];
  for (uint32_t index = (uint32_t)indices.first; index < indices.end; index++)
    jobs[index - indices.first] =
        (Job){.cost = 1.0F / (float)(1U << 2 * profile_depth_shift(index)), .holder = NO_RANK};
  Schedule schedule = {0};
  partition_schedule(jobs, span_length(indices), executor->layout, &schedule);
  VECTOR(ProfileSample) own = {0};
  for (size_t i = 0; i < schedule.count; i++) {
    const uint32_t index = (uint32_t)indices.first + schedule.at[i].job;
    if (schedule.at[i].owner == executor->link.rank)
      PUSH(own, (ProfileSample){.index = index, .source = (Node)sources[index]});
  }
  shard_sample(&executor->shard, deepest, own.at, own.count);
  Inbox all = {0};
  link_all_gather(&executor->link, PAYLOAD_OF(own), &all);
  const ProfileSample *taken = (const void *)all.at;
  for (size_t i = 0; i < span_length(indices); i++) {
    samples[taken[i].index] = taken[i];
    deepest = MAX(deepest, taken[i].deepest);
  }
  inbox_release(&all);
  RELEASE(own);
  RELEASE(schedule);
  return deepest;
}

void sample_graph(Executor *executor, const uint64_t *sources, Profile *profile) {
  ProfileSample *samples = NEW(ProfileSample, PROFILE_SAMPLES);
  const Level deepest =
      take_samples(executor, (Span){0, PROFILE_FIRST_SAMPLES}, 0, sources, samples);
  take_samples(executor, (Span){PROFILE_FIRST_SAMPLES, PROFILE_SAMPLES}, deepest, sources, samples);
  profile_combine(profile, samples, timeline_present(executor->shard.timelines));
  release(samples);
}
