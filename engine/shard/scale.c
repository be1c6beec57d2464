#include "engine/shard/scale.h"

void scale_release(Scale *scale, Budget *budget) {
  for (size_t i = 0; i < scale->slots.count; i++) budget_drop(budget, &scale->slots.at[i]);
  RELEASE(scale->slots);
  RELEASE(scale->cache_accounts);
  RELEASE(scale->roots);
  RELEASE(scale->events);
  cover_release(&scale->cover);
  bundling_release(&scale->bundling);
  *scale = (Scale){0};
}

void scale_add_event(Scale *scale, RootEvent event) {
  EXTEND(scale->roots, (size_t)event.bundle + 1, 0xff);
  PUSH(scale->events, event);
}

/* A lane has at most one event at a time, so the order is unique where it matters. */
static int by_bundle_and_time(const void *a, const void *b) {
  const RootEvent *left = a, *right = b;
  return left->bundle != right->bundle ? ORDER(left->bundle, right->bundle)
                                       : ORDER(left->time, right->time);
}

void scale_sort_events(Scale *scale) {
  if (scale->events.count > 1) SORT(scale->events, by_bundle_and_time);
}

void scale_commit_events(Scale *scale) {
  for (size_t i = 0; i < scale->events.count; i++) {
    const RootEvent *event = &scale->events.at[i];
    scale->roots.at[event->bundle].at[event->lane] = event->node;
  }
  scale->events.count = 0;
}

static const RootEvent *first_event_from(const RootEvents *events, BundleId bundle) {
  size_t low = 0, high = events->count;
  while (low < high) {
    const size_t middle = (low + high) / 2;
    if (events->at[middle].bundle < bundle)
      low = middle + 1;
    else
      high = middle;
  }
  return events->at + low;
}

RootCursor scale_roots(const Scale *scale, BundleId bundle, Node node_count) {
  RootCursor cursor = {.next = NULL, .end = NULL};
  if (scale->spec.roots == ROOTS_EVERY_NODE) {
    for (uint32_t lane = 0; lane < MOST_LANES; lane++)
      cursor.roots.at[lane] =
          lane < LANES && bundle * LANES + lane < node_count ? bundle * LANES + lane : NO_NODE;
    return cursor;
  }
  cursor.roots = scale->roots.at[bundle];
  if (scale->events.count) {
    cursor.next = first_event_from(&scale->events, bundle);
    cursor.end = first_event_from(&scale->events, bundle + 1);
  }
  return cursor;
}
