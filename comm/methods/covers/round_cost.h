/* What a scale's round would cost, and how to cut it in time so that its workers finish together.
 */
#ifndef DYNDIST_ROUND_COST_H
#define DYNDIST_ROUND_COST_H

#include "comm/coordinator/method.h"

typedef struct {
  uint32_t slot;
  uint64_t bundles, changes;
  double unkept; /* the share of the bundles that no rank holds */
  /* Of one bundle. The last is as the one before where it cannot go backward. */
  double build, forward, backward;
} RoundCost;

/* For the window's open queries, of which there must be some. */
RoundCost round_cost_of(const Stage *stage, uint32_t slot);

/* Where there are lots, rank 0 may only deal them. */
uint64_t round_workers(const Stage *stage, bool has_lots);

/* For bundles whose probes cost this much each, beside the round's other work. Returns no slices if
 * they are best kept, as if the next rounds were like this one. Others are built for this round
 * alone, and go backward if they can. */
Cut round_cut(const Stage *stage, const RoundCost *w, uint64_t workers, double probes,
              double filler);

/* The same where queries ask only their ends' bundles. It has at least one slice. */
Cut round_home_cut(const Stage *stage, uint32_t slot);

#endif
