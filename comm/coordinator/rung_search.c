#include "comm/coordinator/rung_search.h"

/* Routes each open query's next probe, and sets its upper bound aside in `uppers` to see what the
 * probe alone gives. A query whose range has closed leaves the open list. */
static void ask_all(Coordinator *c, AskRung ask, Levels *uppers) {
  size_t kept = 0;
  uppers->count = 0;
  for (size_t i = 0; i < c->open.count; i++) {
    const uint32_t index = c->open.at[i];
    Query *query = &c->queries.at[index];
    /* With no center, x's component is too small for this rung's distances. */
    while (query->rungs.low < query->rungs.high && !ask(c, index, rung_to_ask(query->rungs)))
      query->rungs.high = (uint8_t)rung_to_ask(query->rungs);
    if (query->rungs.low == query->rungs.high) continue;
    c->open.at[kept++] = index;
    PUSH(*uppers, query->bounds.upper);
    query->bounds.upper = NO_LEVEL;
  }
  c->open.count = kept;
}

void rung_search(Coordinator *c, AskRung ask, bool monotone) {
  for (size_t i = 0; i < c->open.count; i++)
    c->queries.at[c->open.at[i]].rungs = (RungRange){0, (uint8_t)c->ladder.count};
  while (c->open.count) {
    ask_all(c, ask, &c->set_aside);
    router_run(c);
    for (size_t i = 0; i < c->open.count; i++) {
      Query *query = &c->queries.at[c->open.at[i]];
      Bounds *bounds = &query->bounds;
      if (monotone && bounds->upper == NO_LEVEL)
        bounds->lower = c->ladder.rungs[rung_to_ask(query->rungs)].range_end;
      bounds->upper = MIN(bounds->upper, c->set_aside.at[i]);
      query->rungs = rung_narrow(&c->ladder, query->rungs, bounds->lower);
    }
    window_close_settled(c);
  }
}
