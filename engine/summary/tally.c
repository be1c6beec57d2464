#include "engine/summary/tally.h"

#include <math.h>

enum { BINS_PER_DECADE = 90, EXACT_BINS = 100 };

static int exponent_of_word(int word) { return 64 * (word - TOTAL_WORDS / 2); }

/* Exact, but for bits below 2^-128. */
static Total total_of(double value) {
  Total total;
  for (int word = TOTAL_WORDS - 1; word >= 0; word--) {
    const double digit = floor(ldexp(value, -exponent_of_word(word)));
    total.words[word] = (uint64_t)digit;
    value -= ldexp(digit, exponent_of_word(word));
  }
  return total;
}

static void total_add(Total *total, const Total *more) {
  uint64_t carry = 0;
  for (int word = 0; word < TOTAL_WORDS; word++) {
    const uint64_t addend = more->words[word] + carry;
    total->words[word] += addend;
    carry = addend < carry || total->words[word] < addend;
  }
}

double total_value(const Total *total) {
  double value = 0;
  for (int word = 0; word < TOTAL_WORDS; word++)
    value += ldexp((double)total->words[word], exponent_of_word(word));
  return value;
}

Reading reading_of_levels(const uint64_t *counts, size_t levels) {
  Reading reading = {0};
  for (size_t level = 1; level < levels; level++) {
    const double count = (double)counts[level], distance = (double)level;
    reading.pairs += counts[level];
    reading.distances += count * distance;
    reading.squares += count * distance * distance;
    reading.inverses += count / distance;
    if (counts[level]) reading.greatest = level;
  }
  return reading;
}

void tally_add_sums(Tally *tally, const Sums *sums) {
  tally->sums.pairs += sums->pairs;
  tally->sums.greatest = MAX(tally->sums.greatest, sums->greatest);
  total_add(&tally->sums.distances, &sums->distances);
  total_add(&tally->sums.inverses, &sums->inverses);
}

void tally_add_reading(Tally *tally, const Reading *reading) {
  tally_add_sums(tally, &(Sums){reading->pairs, reading->greatest, total_of(reading->distances),
                                total_of(reading->inverses)});
}

void tally_add_bins(Tally *tally, const uint64_t *bins, size_t count) {
  if (count) EXTEND(tally->bins, count, 0);
  for (size_t bin = 0; bin < count; bin++) tally->bins.at[bin] += bins[bin];
}

size_t weighted_bin_of(Weight distance) {
  size_t decades = 0;
  for (; distance >= EXACT_BINS; distance /= 10) decades++;
  return decades * BINS_PER_DECADE + (size_t)distance;
}

Weight weighted_bin_start(size_t bin) {
  Weight scale = 1;
  for (; bin >= EXACT_BINS; bin -= BINS_PER_DECADE) scale *= 10;
  return bin * scale;
}
