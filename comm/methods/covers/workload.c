#include "comm/methods/covers/workload.h"

/* A round waits for its dearest bundle, whose repairs cost this much more than the mean. */
#define DEAREST_BUNDLE 1.5

static BundlePrice measured_price(const Stage *stage, uint32_t slot) {
  enum { CHANGES_ASSUMED = 1024 };
  const Directory *directory = &stage->scales.directories[slot];
  const Owners *owners = &stage->router.owners[slot];
  const BundlePrice price =
      price_bundle(&stage->outlook.profile, directory->spec.cover.radius, directory->spec.depth,
                   (double)MAX(directory->news.bundles, 1));
  return (BundlePrice){owners->build_cost > 0 ? owners->build_cost : price.build,
                       (CHANGES_ASSUMED * price.update + owners->forward_cost) /
                           (CHANGES_ASSUMED + owners->changes)};
}

Workload workload_of(const Stage *stage, uint32_t slot) {
  const Window *window = &stage->window;
  const Directory *directory = &stage->scales.directories[slot];
  const Owners *owners = &stage->router.owners[slot];
  const TimelineId timeline = directory->spec.timeline;
  const Time from = window_time(window, window_open_query(window, 0), timeline),
             to = window_time(window, window_open_query(window, window->open.count - 1), timeline);
  const bool may_reverse =
      !window->walks.count && timeline_mostly_raises(stage_timeline(stage, timeline), from, to);
  const uint64_t bundles = directory->news.bundles;
  uint64_t kept = 0;
  for (size_t i = 0; i < owners->placements.count; i++)
    kept += owners->placements.at[i].owner != NO_RANK;
  const BundlePrice price = measured_price(stage, slot);
  const double forward = price.update * (double)(to - from);
  return (Workload){.slot = slot,
                    .bundles = bundles,
                    .changes = to - from,
                    .unkept = (double)(bundles - kept) / (double)MAX(bundles, 1),
                    .build = price.build,
                    .forward = forward,
                    .backward = may_reverse ? BACKWARD_SHARE * forward : forward};
}

uint32_t workload_slices(const Stage *stage, uint32_t slot) {
  const Exchange *exchange = &stage->exchange;
  const uint64_t workers = (uint64_t)exchange->ranks * shard_tree_threads(exchange->shard),
                 bundles = stage->scales.directories[slot].news.bundles;
  if (!bundles || workers <= bundles / 4 + 1) return 1;
  const Workload w = workload_of(stage, slot);
  const double whole = MIN(DEAREST_BUNDLE * w.forward, w.build + DEAREST_BUNDLE * w.backward);
  return (uint32_t)MIN(partition_even_slices(bundles, workers, whole, w.backward, w.build),
                       stage->window.open.count);
}
