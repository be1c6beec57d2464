#include "comm/coordinator/left_overs.h"

/* A packed query is asked anew, as an extra one. A search must give the path that the trees would
 * have. */
static void reopen(Window *window, const LeftOver *left) {
  const bool is_packed = left->ticket < window->packed.count;
  const uint32_t index =
      (uint32_t)(is_packed ? window->queries.count : left->ticket - window->packed.count);
  if (is_packed) {
    PUSH(window->queries, (Query){.times[TIMELINE_GRAPH] = left->probe.time,
                                  .x = left->probe.x,
                                  .y = left->probe.y,
                                  .walk = NO_WALK});
    if (window->gauge) PUSH(window->trips, (Trip){NO_WEIGHT, 0});
  }
  Walk *walk = window_walk_of(window, left->ticket);
  if (walk) walk->kind = WALK_RANKED;
  window->queries.at[index].bounds = (Bounds){0, walk ? NO_LEVEL : left->upper};
  PUSH(window->open, index);
}

void left_overs_search(Searches *searches, const Profile *profile, LeftOver *left, size_t count) {
  Window *window = searches->window;
  const size_t own = window->queries.count;
  window->open.count = 0;
  for (size_t i = 0; i < count; i++) reopen(window, &left[i]);
  searches_run(searches, TIMELINE_GRAPH, (Stretch){0}, profile);
  for (size_t i = 0; i < count; i++) {
    left[i].upper = window_open_query(window, i)->bounds.upper;
    if (window->open.at[i] >= own)
      window_settle(window, left[i].ticket, window_distance(window, window->open.at[i]));
  }
  window->open.count = 0;
  window->queries.count = own;
  window->trips.count = MIN(window->trips.count, own);
}
