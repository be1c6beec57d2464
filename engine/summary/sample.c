#include "engine/summary/sample.h"

#include <math.h>

/* Student's t for the first sample. Larger ones keep it, which pays for stopping at a lucky one. */
#define STANDARD_ERRORS 2.04

/* A sample whose size is no power of two covers the graph unevenly, by about this many sources. */
#define UNEVEN_SOURCES 2.0

/* How far one source that was not drawn is allowed to lie: as a share of the mean of the inverses,
 * and of the way from the mean distance to the greatest. */
#define UNSEEN_INVERSES 0.5
#define UNSEEN_DISTANCES 0.25

/* A greatest distance this many deviations above the mean is a sign of a tail. One sample in ten
 * misses a tail that should have had this many draws. With weights, a tail is a stratum of its own.
 */
#define TAIL_DEVIATIONS 4.0
#define MISSED_DRAWS 2.3

typedef enum { FIGURE_MEAN, FIGURE_INVERSES, FIGURES } FigureKind;

typedef struct {
  double pairs, distances, squares, inverses, greatest;
  double extent; /* what the ratio is to */
  double scale;  /* from the sample to the stratum */
} SampleSums;

static double extent_of(const Sample *sample, const Reading *reading) {
  return sample->directed ? 1 : (double)reading->pairs;
}

static SampleSums sum_sample(const Sample *sample, const Stratum *stratum) {
  SampleSums sums = {0};
  for (size_t i = 0; i < stratum->wanted; i++) {
    const Reading *reading = &stratum->draws.at[i].reading;
    sums.pairs += (double)reading->pairs;
    sums.distances += reading->distances;
    sums.squares += reading->squares;
    sums.inverses += reading->inverses;
    sums.greatest = MAX(sums.greatest, (double)reading->greatest);
    sums.extent += extent_of(sample, reading);
  }
  sums.scale =
      (double)(sample->directed ? stratum->size.members : stratum->size.reach) / sums.extent;
  return sums;
}

/* Sources that are far from all others are also far from those drawn. Those too few to be drawn
 * can thus move the mean by neither more than the greatest distance nor than the spread allows. */
static double unseen_distances(const Sample *sample, const SampleSums *sums, double count,
                               double overall_mean) {
  const double mean = sums->distances / sums->pairs;
  const double spread = sqrt(MAX(sums->squares / sums->pairs - mean * mean, 0));
  const double excess = sums->greatest - mean;
  const double one = UNSEEN_DISTANCES * MIN(excess, spread * sqrt(count));
  const double tail = sample->weighted ? 0
                                       : MIN(MISSED_DRAWS * (excess - TAIL_DEVIATIONS * spread),
                                             spread * sqrt(MISSED_DRAWS * count));
  return sums->pairs / count *
         (MAX(one, tail / STANDARD_ERRORS) + UNSEEN_INVERSES * fabs(mean - overall_mean));
}

/* Of the stratum's part of the sum of inverses, and of the sum of distances less `mean` each. */
static void stratum_variances(const Sample *sample, const Stratum *stratum, double mean,
                              double *variances) {
  const SampleSums sums = sum_sample(sample, stratum);
  const double count = (double)stratum->wanted, left = 1 - count / (double)stratum->size.members;
  variances[FIGURE_MEAN] = variances[FIGURE_INVERSES] = 0;
  if (stratum->wanted == stratum->size.members) return;
  uint64_t *keys = NEW(uint64_t, stratum->wanted);
  for (size_t i = 0; i < stratum->wanted; i++) keys[i] = stratum->draws.at[i].source << 32 | i;
  qsort(keys, stratum->wanted, sizeof *keys, compare_words);
  const double totals[FIGURES] = {sums.distances - mean * sums.pairs, sums.inverses};
  const double unseen[FIGURES] = {unseen_distances(sample, &sums, count, mean),
                                  UNSEEN_INVERSES * sums.inverses / count};
  for (FigureKind kind = 0; kind < FIGURES; kind++) {
    double steps = 0, doubt = 0, squares = 0, last = 0;
    for (size_t i = 0; i < stratum->wanted; i++) {
      const Reading *reading = &stratum->draws.at[(uint32_t)keys[i]].reading;
      const double value = kind == FIGURE_MEAN ? reading->distances - mean * (double)reading->pairs
                                               : reading->inverses;
      const double residual = value - totals[kind] / sums.extent * extent_of(sample, reading);
      const double step = i ? (residual - last) * (residual - last) / 2 : 0;
      steps += step;
      doubt += step * step;
      squares += residual * residual;
      last = residual;
    }
    /* A variance that rests on a few large terms may well be too low, by about its own error. */
    const double drawn = (count * (steps + sqrt(doubt)) + UNEVEN_SOURCES * squares) / (count - 1);
    variances[kind] = sums.scale * sums.scale * left * (drawn + unseen[kind] * unseen[kind]);
  }
  release(keys);
}

Estimate sample_estimate(const Sample *sample) {
  const Sums *certain = &sample->certain->sums;
  const Stratum *first = sample->strata.at;
  Estimate estimate = {certain->pairs, certain->greatest, .is_exact = true};
  estimate.inverses.value = total_value(&certain->inverses);
  double distances = total_value(&certain->distances), pairs = (double)certain->pairs;
  for (size_t i = 0; i < sample->strata.count; i++) {
    const SampleSums sums = sum_sample(sample, &first[i]);
    pairs += sums.scale * sums.pairs;
    distances += sums.scale * sums.distances;
    estimate.inverses.value += sums.scale * sums.inverses;
    estimate.pairs +=
        sample->directed ? (uint64_t)round(sums.scale * sums.pairs) : first[i].size.reach;
    estimate.is_exact &= first[i].wanted == first[i].size.members;
    for (size_t draw = 0; draw < first[i].wanted; draw++)
      estimate.greatest = MAX(estimate.greatest, first[i].draws.at[draw].reading.greatest);
  }
  if (!estimate.pairs) return estimate;
  estimate.mean_distance.value = distances / pairs;
  double variances[FIGURES] = {0}, part[FIGURES];
  for (size_t i = 0; i < sample->strata.count; i++) {
    stratum_variances(sample, &first[i], estimate.mean_distance.value, part);
    for (FigureKind kind = 0; kind < FIGURES; kind++) variances[kind] += part[kind];
  }
  estimate.mean_distance.error = STANDARD_ERRORS * sqrt(variances[FIGURE_MEAN]) / pairs;
  estimate.inverses.error = STANDARD_ERRORS * sqrt(variances[FIGURE_INVERSES]);
  return estimate;
}

void sample_histogram(const Sample *sample, Words *bins) {
  bins->count = 0;
  APPEND(*bins, sample->certain->bins.at, sample->certain->bins.count);
  for (size_t i = 0; i < sample->strata.count; i++) {
    const Words *own = &sample->strata.at[i].tally.bins;
    const double scale = sum_sample(sample, &sample->strata.at[i]).scale;
    EXTEND(*bins, own->count, 0);
    for (size_t bin = 0; bin < own->count; bin++)
      bins->at[bin] += (uint64_t)round(scale * (double)own->at[bin]);
  }
}

double stratum_mean_work(const Stratum *stratum) {
  double work = 0;
  for (size_t i = 0; i < stratum->wanted; i++) work += (double)stratum->draws.at[i].reading.work;
  return work / (double)stratum->wanted;
}

/* Neyman's allocation, with costs: raises each stratum's `needed` to what brings one figure's
 * variance down to `allowed`, if variances fall in proportion. */
static void allocate_draws(Sample *sample, FigureKind kind, double mean, double allowed) {
  double *shares = NEW(double, sample->strata.count), price = 0, variances[FIGURES];
  for (size_t i = 0; i < sample->strata.count; i++) {
    const Stratum *stratum = &sample->strata.at[i];
    const double work = stratum_mean_work(stratum);
    stratum_variances(sample, stratum, mean, variances);
    shares[i] = sqrt(variances[kind] * (double)stratum->wanted / work);
    price += shares[i] * work;
  }
  for (size_t i = 0; i < sample->strata.count; i++) {
    Stratum *stratum = &sample->strata.at[i];
    const double members = (double)stratum->size.members;
    const double draws = allowed > 0 ? ceil(shares[i] * price / allowed) : members;
    stratum->needed = MAX(stratum->needed, (uint64_t)MIN(draws, members));
  }
  release(shares);
}

bool sample_grow(Sample *sample, double error) {
  const Estimate estimate = sample_estimate(sample);
  const Figure figures[FIGURES] = {estimate.mean_distance, estimate.inverses};
  const double units[FIGURES] = {(double)estimate.pairs, 1};
  bool grows = false;
  for (size_t i = 0; i < sample->strata.count; i++)
    sample->strata.at[i].needed = sample->strata.at[i].wanted;
  for (FigureKind kind = 0; kind < FIGURES; kind++) {
    if (figures[kind].error <= error * figures[kind].value) continue;
    const double allowed = error * figures[kind].value * units[kind] / STANDARD_ERRORS;
    allocate_draws(sample, kind, estimate.mean_distance.value, allowed * allowed);
  }
  /* An even sample gains faster than in proportion, so it only goes part of the way at a time. */
  for (size_t i = 0; i < sample->strata.count; i++) {
    Stratum *stratum = &sample->strata.at[i];
    if (stratum->needed == stratum->wanted) continue;
    const double mean = sqrt((double)stratum->needed * (double)stratum->wanted);
    stratum->wanted = MAX((uint64_t)mean, stratum->wanted + stratum->wanted / 8);
    stratum->wanted = MIN(stratum->wanted, stratum->size.members);
    stratum->needed = MAX(stratum->needed, stratum->wanted);
    grows = true;
  }
  return grows;
}

void strata_release(Strata *strata) {
  for (size_t i = 0; i < strata->count; i++) {
    RELEASE(strata->at[i].draws);
    RELEASE(strata->at[i].tally.bins);
  }
  RELEASE(*strata);
}
