#include "comm/coordinator/survey.h"

/* A sample is taken to cost the square of its depth, and they come deepest first. */
static void put_indices(Exchange *exchange, Span indices) {
  Rank owners[PROFILE_SAMPLES];
  double *loads = NEW(double, exchange->ranks);
  for (uint32_t index = (uint32_t)indices.first; index < indices.end; index++)
    owners[index] =
        partition_place(loads, exchange->ranks, 1.0 / (1U << 2 * profile_depth_shift(index)));
  release(loads);
  for (Rank rank = 0; rank < exchange->ranks; rank++) {
    uint32_t own[PROFILE_SAMPLES], count = 0;
    for (uint32_t index = (uint32_t)indices.first; index < indices.end; index++)
      if (owners[index] == rank) own[count++] = index;
    message_put(&exchange->personal[rank], own, count, sizeof *own);
  }
}

/* Returns the greatest depth that the samples reached. */
static Level take_samples(Exchange *exchange, Span indices, SurveyOrder order,
                          const uint64_t *sources, ProfileSample *samples) {
  enum { PRICE_SURVEYED_NODE = 200 };
  exchange_expect(exchange,
                  PRICE_SURVEYED_NODE *
                      (double)timeline_node_count(exchange_timeline(exchange, TIMELINE_GRAPH)),
                  indices.end - indices.first);
  exchange_begin(exchange, REQUEST_SURVEY);
  PUT_ONE(&exchange->common, order);
  message_put(&exchange->common, sources, PROFILE_SAMPLES, sizeof *sources);
  put_indices(exchange, indices);
  exchange_finish(exchange);
  Level deepest = 0;
  for (Rank rank = 0; rank < exchange->ranks; rank++) {
    size_t count;
    const ProfileSample *taken = TAKE(&exchange->readers[rank], ProfileSample, &count);
    for (size_t i = 0; i < count; i++) {
      samples[taken[i].index] = taken[i];
      deepest = MAX(deepest, taken[i].deepest);
    }
  }
  return deepest;
}

void survey_graph(Exchange *exchange, const uint64_t *sources, bool is_thorough, Profile *profile) {
  ProfileSample *samples = NEW(ProfileSample, PROFILE_SAMPLES);
  const Level deepest = take_samples(exchange, (Span){0, PROFILE_FIRST_SAMPLES},
                                     (SurveyOrder){0, is_thorough}, sources, samples);
  take_samples(exchange, (Span){PROFILE_FIRST_SAMPLES, PROFILE_SAMPLES},
               (SurveyOrder){deepest, is_thorough}, sources, samples);
  profile_combine(profile, samples, timeline_present(exchange_timeline(exchange, TIMELINE_GRAPH)));
  release(samples);
}
