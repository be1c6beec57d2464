#include "comm/coordinator/survey.h"

/* Returns the greatest depth that the samples reached. */
static Level take_samples(Exchange *exchange, SurveyOrder order, const uint64_t *sources,
                          ProfileSample *samples) {
  exchange_begin(exchange, REQUEST_SURVEY);
  PUT_ONE(&exchange->common, order);
  message_put(&exchange->common, sources, PROFILE_SAMPLES, sizeof *sources);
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
  const Level deepest = take_samples(
      exchange, (SurveyOrder){0, PROFILE_FIRST_SAMPLES, 0, is_thorough}, sources, samples);
  take_samples(exchange,
               (SurveyOrder){PROFILE_FIRST_SAMPLES, PROFILE_SAMPLES, deepest, is_thorough}, sources,
               samples);
  profile_combine(profile, samples, timeline_present(exchange_timeline(exchange, TIMELINE_GRAPH)));
  release(samples);
}
