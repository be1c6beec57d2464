#include "comm/methods/separators/parting.h"

void parting_set_stride(Stage *stage) {
  const size_t workers = (size_t)stage->exchange.ranks * stage->exchange.shard->config.threads;
  stage->window.stride = window_size_for(workers, SMALL_WINDOW);
}

/* The longer the window, the fewer builds and the better they share out; it may take as much memory
 * as the graph, or a share of that for trees. */
void parting_widen_window(Stage *stage) {
  enum { QUERY_BYTES = 64, MEMORY_PARTS = 8, QUERIES_PER_WORKER = 1 << 16, MOST_QUERIES = 1 << 26 };
  const size_t workers = exchange_workers(&stage->exchange);
  const uint64_t windows = stage->exchange.deals_lots ? 2 : 1;
  const uint64_t affordable =
      stage->exchange.shard->config.memory / MEMORY_PARTS / QUERY_BYTES / windows;
  const uint64_t wanted = MAX(LARGEST_WINDOW, QUERIES_PER_WORKER * workers);
  stage->window.size =
      MIN(MAX(MIN(wanted, affordable), MAX(stage_node_count(stage), LARGE_WINDOW)), MOST_QUERIES);
  parting_set_stride(stage);
}

/* Locates the open queries from `first` to `end`, by the places that nodes have now. */
static void locate(Parting *p, const SplitPlan *plan, size_t first, size_t end) {
  enum { AHEAD = 16 };
  const Dissection *dissection = p->editor->dissection;
  const Place *places = dissection->places.at;
  const CellAccount *accounts = plan->accounts.at;
  const uint32_t *open = p->stage->window.open.at;
  Query *queries = p->stage->window.queries.at;
  Parted *waiting = p->waiting.at + p->waiting.count;
  uint32_t *counts = p->parted_counts.at;
  for (size_t i = first; i < end; i++) {
    const Query *later = &queries[open[MIN(i + AHEAD, end - 1)]];
    __builtin_prefetch(&places[later->x]);
    __builtin_prefetch(&places[later->y]);
    Query *query = &queries[open[i]];
    const Parted parted = {open[i], place_common(places[query->x], places[query->y])};
    const CellId cell = dissection_cell(dissection, parted.place);
    if (parted.place == NOWHERE || !dissection_is_split(dissection, cell)) {
      PUSH(p->unparted, parted);
      continue;
    }
    query->bounds.upper = (Level)accounts[cell].likely_distance;
    *waiting++ = parted;
    if (!counts[cell]++) PUSH(p->parting_cells, cell);
  }
  p->waiting.count = (size_t)(waiting - p->waiting.at);
}

/* Each query gets the places that its ends had at its time, however long the window. */
static void locate_in_time(Parting *p, const SplitPlan *plan) {
  const Window *window = &p->stage->window;
  Place *places = p->editor->dissection->places.at;
  const Arrival *arrivals = p->editor->arrivals.at, *stop = arrivals + p->editor->arrivals.count;
  size_t first = 0;
  for (const Arrival *arrival = arrivals; arrival < stop; arrival++)
    places[arrival->node] = NOWHERE;
  for (size_t end = 0; arrivals < stop; arrivals++, first = end) {
    while (end < window->open.count &&
           window_time(window, window_open_query(window, end), TIMELINE_GRAPH) < arrivals->time)
      end++;
    locate(p, plan, first, end);
    places[arrivals->node] = arrivals->place;
  }
  locate(p, plan, first, window->open.count);
}

void parting_put_off(Parting *p, const SplitPlan *plan) {
  Window *window = &p->stage->window;
  for (size_t i = 0; i < p->parting_cells.count; i++)
    p->parted_counts.at[p->parting_cells.at[i]] = 0;
  p->unparted.count = p->parting_cells.count = 0;
  EXTEND(p->parted_counts, p->editor->dissection->cells.count, 0);
  RESERVE(p->waiting, p->waiting.count + window->open.count);
  /* Growing by steps would copy a long window, or break up its huge pages. */
  if (window->queries.count >= SMALL_WINDOW) {
    RESERVE(window->queries, window->size);
    RESERVE(p->waiting, window->size);
  }
  RESERVE(p->editor->arrivals, 0);
  locate_in_time(p, plan);
  window->open.count = p->unparted.count;
  for (size_t i = 0; i < p->unparted.count; i++) window->open.at[i] = p->unparted.at[i].query;
  window->waiting = p->waiting.count;
  parting_set_stride(p->stage);
}

/* A node that is nowhere and has no edge costs no search. */
void parting_charge(const Parting *p, SplitPlan *plan) {
  for (size_t i = 0; i < p->parting_cells.count; i++) {
    CellAccount *account = &plan->accounts.at[p->parting_cells.at[i]];
    split_plan_charge(plan, account, bin_of((Level)account->likely_distance),
                      p->parted_counts.at[p->parting_cells.at[i]]);
  }
  for (size_t i = 0; i < p->unparted.count; i++) {
    const Parted parted = p->unparted.at[i];
    const Level distance = parting_query(p, parted)->bounds.upper;
    if (parted.place != NOWHERE)
      split_plan_charge(plan, &plan->accounts.at[parting_cell(p, parted)], bin_of(distance), 1);
    else if (distance != NO_LEVEL)
      split_plan_charge(plan, &plan->common.outskirts, bin_of(distance), 1);
  }
}
