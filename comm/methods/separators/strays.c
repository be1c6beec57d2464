#include "comm/methods/separators/strays.h"

void strays_add(Strays *strays, uint32_t query, Place place) {
  Window *window = &strays->stage->window;
  Query *stray = &window->queries.at[query];
  stray->bounds.upper = TOLD_LATER;
  PUSH(strays->unsent, (LeftOver){{stray->x, stray->y, stray->times[TIMELINE_GRAPH], place},
                                  (uint32_t)window->packed.count + query,
                                  NO_LEVEL});
}

static void settle_sent(Strays *strays) {
  LeftOvers *sent = &strays->side.queries;
  if (!sent->count) return;
  Stage *stage = strays->stage;
  const Weight *distances = side_search_await(&strays->side);
  const uint64_t first = stage->query_count - window_count(&stage->window);
  for (size_t i = 0; i < sent->count; i++) {
    const LeftOver *stray = &sent->at[i];
    const Level hops = window_hops(&stage->window, distances[i]);
    window_settle(&stage->window, stray->ticket, distances[i]);
    outlook_note_answer(&stage->outlook, first + stray->ticket, MIN(stray->probe.x, stray->probe.y),
                        hops);
    split_plan_charge_search(strays->plan, strays->dissection, stray->probe.place, hops);
  }
  sent->count = 0;
}

static void send_unsent(Strays *strays) {
  settle_sent(strays);
  if (strays->unsent.count)
    side_search_post(&strays->side, &strays->stage->searches, &strays->unsent);
}

void strays_pass_on(Strays *strays) {
  if (!side_search_is_out(&strays->side)) send_unsent(strays);
}

void strays_gather(Strays *strays) {
  send_unsent(strays);
  settle_sent(strays);
}
