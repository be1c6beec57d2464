/* Chooses an attack's removals, and writes them into its temporal graph. Scores that need searches
 * are gathered from all ranks, a round at a time. */
#ifndef DYNDIST_ATTACKING_H
#define DYNDIST_ATTACKING_H

#include "comm/include/dyndist_summary.h"
#include "comm/summary/farm.h"
#include "engine/summary/temporal_graph.h"

/* The betweenness of the last graph that was attacked by it, which repeats can share. */
typedef struct {
  uint64_t key;
  Words scores;
} KnownScores;

typedef struct {
  Words names; /* by node */
  KnownScores *known;
  Words removed;         /* nodes or edges, so far */
  Words scores;          /* for the next removals */
  uint64_t sources_done; /* that those are from */
  Words tie_breakers;
  VECTOR(dyndist_op) order; /* once it is written, if that is wanted */
} Attacking;

typedef struct {
  const dyndist_curve_options *options;
  uint64_t seed;
  uint64_t count; /* of removals */
  TemporalGraph *temporal;
} AttackPlan;

static inline bool attack_is_by_betweenness(dyndist_attack attack) {
  return attack == DYNDIST_ATTACK_BETWEENNESS || attack == DYNDIST_ATTACK_ADAPTIVE_BETWEENNESS;
}

/* The first `part` of `parts` equal parts of so many updates. */
static inline uint64_t updates_in(uint64_t count, uint64_t part, uint64_t parts) {
  return part ? count / parts * part + count % parts * part / parts : 0;
}

/* Does one piece of the work, and returns whether all removals have been written. */
bool attacking_advance(Attacking *attacking, AttackPlan plan, Farm *farm, double seconds);

/* A guess, for an attack by betweenness. */
double attacking_share_done(const Attacking *attacking, AttackPlan plan);

void attacking_release(Attacking *attacking);

#endif
