/* What a scale's round would cost, and how to cut it in time so that its workers finish together.
 */
#ifndef DYNDIST_WORKLOAD_H
#define DYNDIST_WORKLOAD_H

#include "comm/coordinator/method.h"

typedef struct {
  uint32_t slot;
  uint64_t bundles, changes;
  double unkept; /* the share of the bundles that no rank holds */
  /* Of one bundle. The last is as the one before where it cannot go backward. */
  double build, forward, backward;
} Workload;

/* For the window's open queries, of which there must be some. */
Workload workload_of(const Stage *stage, uint32_t slot);

/* Where queries ask only their ends' bundles: into how many slices to cut them all. */
uint32_t workload_slices(const Stage *stage, uint32_t slot);

#endif
