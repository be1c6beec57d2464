/* Sums over pairs of nodes that come out the same in whatever order their parts are added. */
#ifndef DYNDIST_TALLY_H
#define DYNDIST_TALLY_H

#include "engine/graph/graph.h"

/* The sums of one search, which adds them in an order of its own that never varies. They are over
 * the distinct nodes that it reached; a distance of 0 has no inverse, and adds none. */
typedef struct {
  uint64_t pairs;
  Weight greatest;
  double distances, squares, inverses;
  uint64_t work; /* nodes and arcs scanned */
} Reading;

/* A fixed-point number, least word first, with the point in the middle. */
enum { TOTAL_WORDS = 4 };
typedef struct {
  uint64_t words[TOTAL_WORDS];
} Total;

typedef struct {
  uint64_t pairs;
  Weight greatest;
  Total distances, inverses;
} Sums;

/* Zeroed, it is empty. */
typedef struct {
  Sums sums;
  Words bins; /* pairs by bin, if a histogram is wanted; may end with zeros */
} Tally;

double total_value(const Total *total);

/* Of `counts[d]` pairs at each distance d from 1 up. */
Reading reading_of_levels(const uint64_t *counts, size_t levels);

void tally_add_reading(Tally *tally, const Reading *reading);
void tally_add_sums(Tally *tally, const Sums *sums);
void tally_add_bins(Tally *tally, const uint64_t *bins, size_t count);

/* Without weights each distance is its own bin. With them, those that agree in their length and
 * their first two digits share one. */
size_t weighted_bin_of(Weight distance);
Weight weighted_bin_start(size_t bin);

#endif
