/* Gives each bundle that a round needs a task and an owner, and moves bundles by their times. */
#include "comm/coordinator/coordinator.h"

/* How many times a bundle's recent work is expected to recur, when weighing a move. */
#define REBALANCE_HORIZON 1.5

/* Spreads a scale's bundles evenly before any has been timed. */
#define NOMINAL_SECONDS 1e-6

static bool is_dealt(const Coordinator *c, uint32_t slot) {
  return c->options.eager || slot == SCALE_INSERTIONS;
}

static Placement place(Coordinator *c, Directory *directory, BundleId bundle) {
  while (directory->placements.count <= bundle)
    PUSH(directory->placements, (Placement){.owner = NO_RANK});
  Placement *placement = &directory->placements.at[bundle];
  if (placement->owner == NO_RANK) {
    /* Until it is measured, a bundle is taken to cost as much as the average one. */
    double total = 0;
    for (Rank rank = 0; rank < coordinator_ranks(c); rank++) total += directory->loads[rank];
    placement->owner =
        partition_place(directory->loads, coordinator_ranks(c),
                        NOMINAL_SECONDS + total / (double)(directory->news.bundles + 1));
  }
  return *placement;
}

static uint32_t add_task(Coordinator *c, uint32_t slot, BundleId bundle, Placement placement) {
  const uint32_t number = (uint32_t)c->router.tasks.count;
  PUSH(c->router.tasks,
       (RoutedTask){{slot, bundle, 0, 0}, placement.owner, number, placement.cost});
  return number;
}

uint32_t router_task(Coordinator *c, uint32_t slot, BundleId bundle) {
  Directory *directory = &c->directories[slot];
  EXTEND(directory->task_of, (size_t)bundle + 1, 0);
  if (!directory->task_of.at[bundle]) {
    const Placement dealt = {.owner = router_dealt_owner(c, slot, bundle)};
    directory->task_of.at[bundle] =
        1 + add_task(c, slot, bundle, is_dealt(c, slot) ? dealt : place(c, directory, bundle));
  }
  return directory->task_of.at[bundle] - 1;
}

void router_note_work(Coordinator *c, const Task *task, TaskReport report) {
  Directory *directory = &c->directories[task->scale];
  directory->task_of.at[task->bundle] = 0;
  if (task->scale >= MAX_RUNGS) return;
  c->records.at[directory->record].trees += report.trees_built;
  c->records.at[directory->record].probes += task->probe_count;
  if (is_dealt(c, task->scale)) return;
  Placement *placement = &directory->placements.at[task->bundle];
  placement->cost += report.seconds;
  placement->moving_cost = MAX(placement->moving_cost, report.build_seconds);
}

void router_rebalance(Coordinator *c, uint32_t slot) {
  Directory *directory = &c->directories[slot];
  const size_t count = directory->placements.count;
  Placement *placements = directory->placements.at;
  partition_rebalance(placements, count, REBALANCE_HORIZON, directory->loads, coordinator_ranks(c));
  for (BundleId bundle = 0; bundle < count; bundle++) {
    Placement *placement = &placements[bundle];
    placement->cost /= 2;
    if (placement->owner != placement->former_owner)
      add_task(c, slot, bundle, (Placement){.owner = placement->former_owner});
  }
  router_run(c);
}
