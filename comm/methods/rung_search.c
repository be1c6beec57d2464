#include "comm/methods/rung_search.h"

/* Routes each open query's next probe, and sets its upper bound aside to see what the probe alone
 * gives. A query whose range has closed leaves the open list. */
static void ask_all(RungSearch *search, Window *window, void *state) {
  size_t kept = 0;
  for (size_t i = 0; i < window->open.count; i++) {
    const uint32_t index = window->open.at[i];
    RungRange *range = &search->queries.at[index].range;
    /* With no center, x's component is too small for this rung's distances. */
    while (range->low < range->high && !search->ask(state, index, rung_to_ask(*range)))
      range->high = (uint8_t)rung_to_ask(*range);
    if (range->low == range->high) continue;
    window->open.at[kept++] = index;
    search->queries.at[index].set_aside = window->bounds.at[index].upper;
    window->bounds.at[index].upper = NO_LEVEL;
  }
  window->open.count = kept;
}

void rung_search(RungSearch *search, Stage *stage, void *state) {
  Window *window = &stage->window;
  const Ladder *ladder = &search->ladder;
  RESIZE(search->queries, window->queries.count);
  for (size_t i = 0; i < window->open.count; i++)
    search->queries.at[window->open.at[i]].range = (RungRange){0, (uint8_t)ladder->count};
  for (;;) {
    ask_all(search, window, state);
    if (!scale_round_run(&stage->scale_round, NULL)) return;
    for (size_t i = 0; i < window->open.count; i++) {
      RungQuery *query = &search->queries.at[window->open.at[i]];
      Bounds *bounds = &window->bounds.at[window->open.at[i]];
      if (search->is_monotone && bounds->upper == NO_LEVEL)
        bounds->lower = ladder->rungs[rung_to_ask(query->range)].range_end;
      bounds->upper = MIN(bounds->upper, query->set_aside);
      query->range = rung_narrow(ladder, query->range, bounds->lower);
    }
    window_close_settled(window, stage->stretch);
  }
}
