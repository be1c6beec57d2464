/* The owners of one scale's bundles. No answer depends on them. */
#ifndef DYNDIST_PLACEMENT_H
#define DYNDIST_PLACEMENT_H

#include "engine/shard/shard.h"
#include "partition/partition.h"

/* Zeroed, it deals its bundles out in turn and never moves one. */
typedef struct {
  bool is_balanced;             /* by the bundles' measured times */
  VECTOR(Placement) placements; /* by bundle */
  double *loads;                /* by rank */
  /* As recently measured, or 0: the mean build, and each bundle's. */
  double build_cost;
  VECTOR(float) build_costs;
  double forward_cost, changes; /* of all bundles' repairs, and what those were for */
} Owners;

void owners_reset(Owners *owners, Rank ranks, bool is_balanced);

static inline Rank dealt_owner(uint32_t slot, BundleId bundle, Rank ranks) {
  return partition_deal((uint64_t)slot + bundle, ranks);
}

/* A balanced scale's bundle, one of about `bundles`, gets its owner when it is first needed. */
Placement owners_place(Owners *owners, Rank ranks, BundleId bundle, uint64_t bundles);

/* Where all bundles are asked, the owner is the rank that keeps the bundle, or NO_RANK. */
Rank *owners_holder(Owners *owners, BundleId bundle);

void owners_note_work(Owners *owners, const Task *task, TaskReport report);

/* Moves bundles where their measured costs call for it; each has its former owner beside it. */
void owners_rebalance(Owners *owners, Rank ranks);

#endif
