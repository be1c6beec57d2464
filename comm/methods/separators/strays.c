#include "comm/methods/separators/strays.h"

void strays_add(Strays *strays, uint32_t query, Place place) {
  Window *window = &strays->stage->window;
  Query *stray = &window->queries.at[query];
  stray->bounds.upper = TOLD_LATER;
  PUSH(strays->unsent, (Stray){{stray->x, stray->y, stray->times[TIMELINE_GRAPH], place},
                               (uint32_t)window->packed.count + query});
}

static void settle_sent(Strays *strays) {
  if (!strays->sent.count) return;
  Stage *stage = strays->stage;
  const Weight *distances = side_search_await(&strays->side);
  const uint64_t first = stage->query_count - window_count(&stage->window);
  for (size_t i = 0; i < strays->sent.count; i++) {
    const Stray *stray = &strays->sent.at[i];
    const Level hops = window_hops(&stage->window, distances[i]);
    window_settle(&stage->window, stray->ticket, distances[i]);
    outlook_note_answer(&stage->outlook, first + stray->ticket, MIN(stray->probe.x, stray->probe.y),
                        hops);
    split_plan_charge_search(strays->plan, strays->dissection, stray->probe.place, hops);
  }
  strays->sent.count = 0;
}

static void send_unsent(Strays *strays) {
  settle_sent(strays);
  if (!strays->unsent.count) return;
  const StrayList list = strays->unsent;
  strays->unsent = strays->sent;
  strays->sent = list;
  Probe *probes = side_search_begin(&strays->side, &strays->stage->searches, list.count);
  for (size_t i = 0; i < list.count; i++)
    probes[i] = side_search_probe(&strays->stage->window, &list.at[i].probe);
  side_search_post(&strays->side);
}

void strays_pass_on(Strays *strays) {
  if (!side_search_is_out(&strays->side)) send_unsent(strays);
}

void strays_gather(Strays *strays) {
  send_unsent(strays);
  settle_sent(strays);
}
