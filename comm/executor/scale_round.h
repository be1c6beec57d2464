/* A round of probes for the bundles of the scales. */
#ifndef DYNDIST_SCALE_ROUND_H
#define DYNDIST_SCALE_ROUND_H

#include "comm/executor/router.h"
#include "comm/executor/scales.h"
#include "comm/executor/scheduler.h"

/* Where a lazy scale's bundles are, and what they cost. */
typedef struct {
  MeasuredPrice measured; /* zero until it is first needed */
  Indices holders;        /* by bundle */
  VECTOR(float) builds;   /* likewise; 0 if unknown */
} Holdings;

/* So many probes want this bundle. */
typedef struct {
  uint32_t slot;
  BundleId bundle;
  uint32_t count;
} ScaleDemand;

typedef struct {
  uint32_t query, demand;
} Route;

/* Zeroed at first, but for the first three. */
typedef struct {
  Scales *scales;
  Router *router;
  Scheduler *scheduler;
  Holdings holdings[SCALE_SLOTS];
  Indices numbers[SCALE_SLOTS]; /* by bundle: its demand or job in this round plus one, else 0 */
  VECTOR(ScaleDemand) demands;
  VECTOR(Route) routes;
  Inbox all_demands;
  Probes shared;
} ScaleRound;

/* As scales_set(). */
void scale_round_set_scale(ScaleRound *round, uint32_t slot, ScaleSpec spec);

/* Eager trees and monotone ones never move. */
static inline Rank pinned_owner(uint32_t slot, BundleId bundle, Rank ranks) {
  return partition_deal((uint64_t)slot + bundle, ranks);
}

/* Returns its number among this rank's demands. */
uint32_t scale_round_demand(ScaleRound *round, uint32_t slot, BundleId bundle);

/* For one of this rank's queries. Those come in order. */
static inline void scale_round_ask(ScaleRound *round, uint32_t slot, BundleId bundle,
                                   uint32_t query) {
  const Indices *numbers = &round->numbers[slot];
  const uint32_t known = bundle < numbers->count ? numbers->at[bundle] : 0;
  const uint32_t demand = known ? known - 1 : scale_round_demand(round, slot, bundle);
  round->demands.at[demand].count++;
  PUSH(round->routes, (Route){query, demand});
}

/* Runs the round of what the ranks have asked, and tightens the queries' bounds. Returns whether
 * any had asked something. The profile prices lazy bundles; without one, they are pinned. */
bool scale_round_run(ScaleRound *round, const Profile *profile);

/* The same, where all open queries ask all these bundles. */
void scale_round_run_shared(ScaleRound *round, uint32_t slot, BundleId bundles,
                            const Profile *profile);

/* Brings these eager bundles to the present. `counts` has their number for each of the slots. */
void scale_round_repair(ScaleRound *round, Span slots, const BundleId *counts);

#endif
