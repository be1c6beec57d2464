/* Estimates one moment's sums from a sample of sources in each stratum, and sizes the samples.
 *
 * Each stratum has a ratio estimate, by reach where that is known exactly. Its variance is taken
 * from the differences of successive sources, as for a systematic sample (Wolter, Introduction to
 * Variance Estimation), with an allowance for a kind of source too rare to have been drawn. */
#ifndef DYNDIST_SAMPLE_H
#define DYNDIST_SAMPLE_H

#include "engine/summary/census.h"

/* Sources that reach little are cheap, and vary most. */
static inline uint64_t first_draws(StratumSize size) {
  const uint64_t reach = size.reach / size.members, draws = reach < 256    ? 128
                                                            : reach < 1024 ? 64
                                                                           : 32;
  return MIN(draws, size.members);
}

typedef struct {
  uint64_t source;
  Reading reading; /* its work is 0 until it has been taken */
} Draw;

typedef struct {
  StratumSize size;
  uint64_t wanted; /* the first so many draws are the sample */
  uint64_t needed; /* a guess at the last such number */
  VECTOR(Draw) draws;
  Tally tally; /* the sample's bins */
} Stratum;
typedef VECTOR(Stratum) Strata;

/* With the half-width of its 95% interval. */
typedef struct {
  double value, error;
} Figure;

typedef struct {
  uint64_t pairs;
  Weight greatest;
  Figure mean_distance, inverses;
  uint64_t is_exact;
} Estimate;

typedef struct {
  const Tally *certain; /* of the sources that are in no stratum */
  Strata strata;
  bool weighted, directed;
} Sample;

/* These three are for a sample whose readings have all been taken. */
Estimate sample_estimate(const Sample *sample);

/* Replaces `bins` by the estimated pairs in each. */
void sample_histogram(const Sample *sample, Words *bins);

/* Returns false if both intervals are within `error` of their values. Otherwise it enlarges the
 * samples in which that gains most for the work. */
bool sample_grow(Sample *sample, double error);

/* Of one of the stratum's readings. */
double stratum_mean_work(const Stratum *stratum);

void strata_release(Strata *strata);

#endif
