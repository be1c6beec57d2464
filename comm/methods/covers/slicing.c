#include "comm/methods/covers/slicing.h"

/* A round waits for its dearest bundle, whose repairs cost this much more than the mean. */
#define DEAREST_BUNDLE 1.5

static Time changes_in(const Window *window, TimelineId timeline) {
  return window_time(window, window_open_query(window, window->open.count - 1), timeline) -
         window_time(window, window_open_query(window, 0), timeline);
}

Slicing slicing_for(const Stage *stage, uint32_t slot, bool asks_all) {
  const Window *window = &stage->window;
  const Exchange *exchange = &stage->exchange;
  const Directory *directory = &stage->scales.directories[slot];
  const uint64_t bundles = directory->news.bundles, count = window->open.count;
  const uint64_t workers = (uint64_t)exchange->ranks * shard_tree_threads(exchange->shard);
  if (!count || !bundles || workers <= 1) return (Slicing){1, 0};
  BundlePrice price = price_bundle(&stage->outlook.profile, directory->spec.cover.radius,
                                   directory->spec.depth, (double)bundles);
  const double measured = stage->router.owners[slot].build_cost;
  if (measured > 0) price.build = measured;
  const double forward = price.update * (double)changes_in(window, directory->spec.timeline),
               backward = window->walks.count ? forward : BACKWARD_SHARE * forward;
  /* Only bundles that go backward have no copy worth staying with. */
  const bool are_spent =
      !window->walks.count && reversing_pays(forward, reversal_setup(price.build, true));
  const uint32_t tail = asks_all && exchange->deals_lots && are_spent
                            ? partition_tail_slices(bundles, workers, backward, price.build)
                            : 0;
  if (tail || workers <= bundles / 4 + 1) return (Slicing){1, (uint32_t)MIN(tail, count)};
  const double whole = MIN(DEAREST_BUNDLE * forward, price.build + DEAREST_BUNDLE * backward);
  return (Slicing){
      (uint32_t)MIN(partition_even_slices(bundles, workers, whole, backward, price.build), count),
      0};
}
