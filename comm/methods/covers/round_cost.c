#include "comm/methods/covers/round_cost.h"

#include <math.h>

static BundlePrice measured_price(const Stage *stage, uint32_t slot) {
  enum { CHANGES_ASSUMED = 1024 };
  const Directory *directory = &stage->scales.directories[slot];
  const Owners *owners = &stage->router.owners[slot];
  const BundlePrice price =
      price_bundle(&stage->workload.profile, directory->spec.cover.radius, directory->spec.depth,
                   (double)MAX(directory->news.bundles, 1));
  return (BundlePrice){owners->build_cost > 0 ? owners->build_cost : price.build,
                       (CHANGES_ASSUMED * price.update + owners->forward_cost) /
                           (CHANGES_ASSUMED + owners->changes)};
}

RoundCost round_cost_of(const Stage *stage, uint32_t slot) {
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
  return (RoundCost){.slot = slot,
                     .bundles = bundles,
                     .changes = to - from,
                     .unkept = (double)(bundles - kept) / (double)MAX(bundles, 1),
                     .build = price.build,
                     .forward = forward,
                     .backward = may_reverse ? BACKWARD_SHARE * forward : forward};
}

uint64_t round_workers(const Stage *stage, bool has_lots) {
  const Exchange *exchange = &stage->exchange;
  return (uint64_t)(exchange_all_ranks(exchange) - (has_lots && exchange->deals_lots)) *
         shard_tree_threads(exchange->shard);
}

/* Most of the repairs' cost is in rare changes that move a whole tree, for about a build each. So
 * the unluckiest worker is late by the root of their number, times the few deviations that the
 * greatest of so many has. */
static double bad_luck(const RoundCost *w, uint64_t workers) {
  const double deviations = sqrt(2 * log((double)MIN(workers, w->bundles))) - 0.6;
  const double turns = ceil((double)w->bundles / (double)workers);
  return MAX(deviations, 0.0) * sqrt(turns * w->forward * w->build);
}

Cut round_cut(const Stage *stage, const RoundCost *w, uint64_t workers, double probes,
              double filler) {
  const double luck = bad_luck(w, workers);
  const LikeChores kept = {w->bundles, 0, w->forward + probes, luck, filler},
                   spent = {w->bundles, w->build, w->backward + probes,
                            luck * (w->backward + 1) / (w->forward + 1), filler};
  const Cut cut = partition_cut(spent, workers, stage->window.open.count);
  return cut.time < partition_cut(kept, workers, 1).time ? cut : (Cut){0};
}

/* Unless some are sliced, all stay with their owners, which turn each one round if that pays. */
Cut round_home_cut(const Stage *stage, uint32_t slot) {
  const uint64_t workers = round_workers(stage, false),
                 bundles = stage->scales.directories[slot].news.bundles;
  if (!bundles || workers <= bundles / 4 + 1) return UNCUT;
  const RoundCost w = round_cost_of(stage, slot);
  const double probes = 2 * PRICE_PROBE * (double)stage->window.open.count / (double)bundles;
  const Cut cut = round_cut(stage, &w, workers, probes, 0);
  return cut.slices > 1 ? cut : UNCUT;
}
