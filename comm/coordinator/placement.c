#include "comm/coordinator/placement.h"

/* How many times a bundle's recent work is expected to recur, when weighing a move. */
#define REBALANCE_HORIZON 1.5

/* Spreads a scale's bundles evenly before any has been timed. */
#define NOMINAL_SECONDS 1e-6

enum { BUILDS_REMEMBERED = 16, CHANGES_REMEMBERED = 1 << 20 };

void owners_reset(Owners *owners, Rank ranks, bool is_balanced) {
  owners->is_balanced = is_balanced;
  owners->placements.count = owners->build_costs.count = 0;
  owners->build_cost = owners->forward_cost = owners->changes = 0;
  if (!owners->loads) owners->loads = NEW(double, ranks);
  memset(owners->loads, 0, ranks * sizeof(double));
}

static Placement *placement_of(Owners *owners, BundleId bundle) {
  while (owners->placements.count <= bundle)
    PUSH(owners->placements, (Placement){.owner = NO_RANK});
  EXTEND(owners->build_costs, owners->placements.count, 0);
  return &owners->placements.at[bundle];
}

Rank *owners_holder(Owners *owners, BundleId bundle) {
  return &placement_of(owners, bundle)->owner;
}

Placement owners_place(Owners *owners, Rank ranks, BundleId bundle, uint64_t bundles) {
  Placement *placement = placement_of(owners, bundle);
  if (placement->owner == NO_RANK) {
    /* Until it is measured, a bundle is taken to cost as much as the average one. */
    double total = 0;
    for (Rank rank = 0; rank < ranks; rank++) total += owners->loads[rank];
    placement->owner =
        partition_place(owners->loads, ranks, NOMINAL_SECONDS + total / (double)(bundles + 1));
  }
  return *placement;
}

void owners_note_work(Owners *owners, const Task *task, TaskReport report) {
  if (!owners->is_balanced) return;
  Placement *placement = placement_of(owners, task->bundle);
  if (!task->is_slice) placement->cost += report.seconds;
  placement->moving_cost = MAX(placement->moving_cost, report.build_seconds);
  const double kept = owners->changes > CHANGES_REMEMBERED ? 0.5 : 1;
  owners->forward_cost = kept * owners->forward_cost + report.forward_cost;
  owners->changes = kept * owners->changes + report.changes;
  if (report.build_cost <= 0) return;
  owners->build_costs.at[task->bundle] = report.build_cost;
  const double before = owners->build_cost > 0 ? owners->build_cost : report.build_cost;
  owners->build_cost = before + (report.build_cost - before) / BUILDS_REMEMBERED;
}

void owners_rebalance(Owners *owners, Rank ranks) {
  partition_rebalance(owners->placements.at, owners->placements.count, REBALANCE_HORIZON,
                      owners->loads, ranks);
  for (size_t i = 0; i < owners->placements.count; i++) owners->placements.at[i].cost /= 2;
}
