#include "comm/coordinator/profiling.h"

/* A sample is taken to cost the square of its depth, and they come deepest first. Returns the rank
 * that scouts, if any. */
static Rank put_indices(Exchange *exchange, Span indices, uint32_t scouted_centers) {
  const double scouting_cost = 2;
  Rank owners[PROFILE_SAMPLES];
  double *loads = NEW(double, exchange->ranks);
  const Rank scout =
      scouted_centers ? partition_place(loads, exchange->ranks, scouting_cost) : NO_RANK;
  for (uint32_t index = (uint32_t)indices.first; index < indices.end; index++)
    owners[index] =
        partition_place(loads, exchange->ranks, 1.0 / (1U << 2 * profile_depth_shift(index)));
  release(loads);
  for (Rank rank = 0; rank < exchange->ranks; rank++) {
    uint32_t own[PROFILE_SAMPLES], count = 0;
    for (uint32_t index = (uint32_t)indices.first; index < indices.end; index++)
      if (owners[index] == rank) own[count++] = index;
    message_put(&exchange->personal[rank], own, count, sizeof *own);
    PUT_ONE(&exchange->personal[rank], (uint32_t){rank == scout ? scouted_centers : 0});
  }
  return scout;
}

/* Returns the greatest depth that the samples reached. */
static Level take_samples(Exchange *exchange, Span indices, SamplingOrder order,
                          const uint64_t *sources, ProfileSample *samples, Scouting *scouting) {
  enum { PRICE_SAMPLED_NODE = 200 };
  exchange_expect(exchange,
                  PRICE_SAMPLED_NODE *
                      (double)timeline_node_count(exchange_timeline(exchange, TIMELINE_GRAPH)),
                  indices.end - indices.first);
  exchange_begin(exchange, REQUEST_SAMPLES);
  PUT_ONE(&exchange->common, order);
  message_put(&exchange->common, sources, PROFILE_SAMPLES, sizeof *sources);
  const Rank scout = put_indices(exchange, indices, scouting ? scouting->most_centers : 0);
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
  if (scouting && scout != NO_RANK) {
    scouting->report = TAKE_ONE(&exchange->readers[scout], SplitReport);
    TAKE_VECTOR(&exchange->readers[scout], scouting->edits);
  }
  return deepest;
}

void sample_graph(Exchange *exchange, const uint64_t *sources, bool is_thorough, Profile *profile,
                  Scouting *scouting) {
  ProfileSample *samples = NEW(ProfileSample, PROFILE_SAMPLES);
  const Level deepest = take_samples(exchange, (Span){0, PROFILE_FIRST_SAMPLES},
                                     (SamplingOrder){0, is_thorough}, sources, samples, scouting);
  take_samples(exchange, (Span){PROFILE_FIRST_SAMPLES, PROFILE_SAMPLES},
               (SamplingOrder){deepest, is_thorough}, sources, samples, NULL);
  profile_combine(profile, samples, timeline_present(exchange_timeline(exchange, TIMELINE_GRAPH)));
  release(samples);
}
