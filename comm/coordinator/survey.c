#include "comm/coordinator/survey.h"

/* Returns the greatest depth that the samples reached. */
static Level take_samples(Exchange *exchange, SurveyOrder order, ProfileSample *samples) {
  exchange_begin(exchange, REQUEST_SURVEY);
  PUT_ONE(&exchange->common, order);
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

void survey_graph(Exchange *exchange, TimelineId timeline, Profile *profile) {
  ProfileSample *samples = NEW(ProfileSample, PROFILE_SAMPLES);
  const Level deepest =
      take_samples(exchange, (SurveyOrder){timeline, 0, PROFILE_FIRST_SAMPLES, 0}, samples);
  take_samples(exchange, (SurveyOrder){timeline, PROFILE_FIRST_SAMPLES, PROFILE_SAMPLES, deepest},
               samples);
  profile_combine(profile, samples, timeline_edge_count(exchange_timeline(exchange, timeline)));
  release(samples);
}
