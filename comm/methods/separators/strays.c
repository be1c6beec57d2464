#include "comm/methods/separators/strays.h"

static void tell_plan(Strays *strays, LeftOvers *settled) {
  Stage *stage = strays->stage;
  for (size_t i = 0; i < settled->count; i++) {
    const LeftOver *stray = &settled->at[i];
    workload_note_answer(&stage->workload, stage_query_number(stage, stray->ticket),
                         MIN(stray->probe.x, stray->probe.y), stray->upper);
    split_plan_charge_search(strays->plan, strays->dissection, stray->probe.place, stray->upper);
  }
  settled->count = 0;
}

static void settle_sent(Strays *strays) {
  side_search_settle(&strays->side);
  tell_plan(strays, &strays->side.queries);
}

static void search_unsent(Strays *strays) {
  Stage *stage = strays->stage;
  if (!strays->unsent.count) return;
  left_overs_search(&stage->searches, &stage->workload.profile, strays->unsent.at,
                    strays->unsent.count);
  tell_plan(strays, &strays->unsent);
}

void strays_gather(Strays *strays) {
  search_unsent(strays);
  settle_sent(strays);
}

/* The queries since the first of the unsent, of which there must be one. */
static size_t queries_passed(const Strays *strays) {
  return window_count(&strays->stage->window) - strays->unsent.at[0].ticket;
}

/* One rank searches them, and must keep up with the feed. */
static bool suit_one_rank(const Strays *strays) {
  enum { PRICE_FED_QUERY = 50 };
  const Stage *stage = strays->stage;
  const double price = price_searched_arc(&stage->workload.profile) *
                       (double)stage->searches.last_mean_arcs * (double)strays->unsent.count;
  return stage->exchange.is_loose &&
         price <= PRICE_FED_QUERY * (double)MAX(queries_passed(strays), SMALL_WINDOW);
}

void strays_pass_on(Strays *strays) {
  Stage *stage = strays->stage;
  const Window *window = &stage->window;
  if (stage->query_count >= stage->revision_due || !window->waiting || window->walks.count ||
      !window->intake.packs_at_once) {
    strays_gather(strays);
  } else if (strays->unsent.count && !suit_one_rank(strays)) {
    if (queries_passed(strays) >= window_size_for(exchange_workers(&stage->exchange), SMALL_WINDOW))
      search_unsent(strays);
  } else if (strays->unsent.count && !side_search_is_out(&strays->side)) {
    settle_sent(strays);
    side_search_post(&strays->side, &stage->searches, &strays->unsent, true);
  }
}
