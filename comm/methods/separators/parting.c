#include "comm/methods/separators/parting.h"

/* A short stride stays in cache, and lets rank 0 deal often; a long one shares out its searches. */
static void set_stride(const Parting *p) {
  const Exchange *exchange = &p->stage->exchange;
  const bool is_short = exchange->is_loose && (p->leaves_few || exchange->dispatch.open);
  p->stage->window.stride =
      window_size_for(is_short ? 1 : exchange_workers(exchange), SMALL_WINDOW);
}

/* The longer the window, the fewer builds and the better they share out; it may take as much memory
 * as the graph, or a share of that for trees. A dealer has two, and lists their probes by cell. */
void parting_widen_window(const Parting *p) {
  enum {
    QUERY_BYTES = 64,
    DEALT_QUERY_BYTES = 256,
    MEMORY_PARTS = 8,
    QUERIES_PER_WORKER = 1 << 16,
    MOST_QUERIES = 1 << 26
  };
  Stage *stage = p->stage;
  const size_t workers = exchange_workers(&stage->exchange);
  const uint64_t affordable = stage->exchange.shard->config.memory / MEMORY_PARTS /
                              (stage->exchange.deals_lots ? DEALT_QUERY_BYTES : QUERY_BYTES);
  const uint64_t wanted = MAX(LARGEST_WINDOW, QUERIES_PER_WORKER * workers);
  stage->window.size =
      MIN(MAX(MIN(wanted, affordable), MAX(stage_node_count(stage), LARGE_WINDOW)), MOST_QUERIES);
  set_stride(p);
}

/* Locates the open queries from `first` to `end`, by the places that nodes have now. */
static void locate(Parting *p, const SplitPlan *plan, Docket *docket, size_t first, size_t end) {
  enum { AHEAD = 16 };
  const Dissection *dissection = p->editor->dissection;
  const Place *places = dissection->places.at;
  const CellAccount *accounts = plan->accounts.at;
  const uint32_t *open = p->stage->window.open.at, packed = (uint32_t)p->stage->window.packed.count;
  Query *queries = p->stage->window.queries.at;
  CellProbe *probes = docket->probes.at;
  uint32_t *tickets = docket->tickets.at;
  size_t count = docket->probes.count;
  for (size_t i = first; i < end; i++) {
    const Query *later = &queries[open[MIN(i + AHEAD, end - 1)]];
    __builtin_prefetch(&places[later->x]);
    __builtin_prefetch(&places[later->y]);
    Query *query = &queries[open[i]];
    const Place place = place_common(places[query->x], places[query->y]);
    const CellId cell = dissection_cell(dissection, place);
    if (place == NOWHERE || !dissection_is_split(dissection, cell)) {
      PUSH(p->unparted, (Unparted){open[i], place});
      continue;
    }
    query->bounds.upper = (Level)accounts[cell].likely_distance;
    probes[count] = (CellProbe){query->x, query->y, query->times[TIMELINE_GRAPH], place};
    tickets[count++] = packed + open[i];
    cell_counts_add(&p->parted, cell, 1);
  }
  docket->probes.count = docket->tickets.count = count;
}

/* Each query gets the places that its ends had at its time, however long the window. */
static void locate_in_time(Parting *p, const SplitPlan *plan, Docket *docket) {
  const Window *window = &p->stage->window;
  Place *places = p->editor->dissection->places.at;
  const Arrival *arrivals = p->editor->arrivals.at;
  const size_t count = p->editor->arrivals.count;
  size_t first = 0;
  for (size_t i = 0; i < count; i++) places[arrivals[i].node] = NOWHERE;
  for (size_t i = 0, end = 0; i < count; i++, first = end) {
    while (end < window->open.count &&
           window_time(window, window_open_query(window, end), TIMELINE_GRAPH) < arrivals[i].time)
      end++;
    locate(p, plan, docket, first, end);
    places[arrivals[i].node] = arrivals[i].place;
  }
  locate(p, plan, docket, first, window->open.count);
}

void parting_put_off(Parting *p, const SplitPlan *plan, Docket *docket) {
  enum { FEW_PARTS = 16 };
  Window *window = &p->stage->window;
  const size_t most = window_room_for(window, docket->probes.count + window->open.count);
  RESERVE(docket->probes, most);
  RESERVE(docket->tickets, most);
  cell_counts_clear(&p->parted);
  cell_counts_fit(&p->parted, p->editor->dissection);
  cell_counts_fit(&docket->parted, p->editor->dissection);
  p->unparted.count = 0;
  locate_in_time(p, plan, docket);
  for (size_t i = 0; i < p->parted.cells.count; i++)
    cell_counts_add(&docket->parted, p->parted.cells.at[i],
                    p->parted.counts.at[p->parted.cells.at[i]]);
  p->leaves_few = p->unparted.count <= window->open.count / FEW_PARTS;
  window->open.count = p->unparted.count;
  for (size_t i = 0; i < p->unparted.count; i++) window->open.at[i] = p->unparted.at[i].query;
  window->waiting = docket->probes.count;
  if (window->waiting && p->stage->exchange.deals_lots) exchange_loosen(&p->stage->exchange);
  set_stride(p);
}

/* A node that is nowhere and has no edge costs no search. */
void parting_charge(const Parting *p, SplitPlan *plan) {
  for (size_t i = 0; i < p->parted.cells.count; i++) {
    CellAccount *account = &plan->accounts.at[p->parted.cells.at[i]];
    split_plan_charge(plan, account, bin_of((Level)account->likely_distance),
                      p->parted.counts.at[p->parted.cells.at[i]]);
  }
  for (size_t i = 0; i < p->unparted.count; i++) {
    const Unparted query = p->unparted.at[i];
    const Level distance = p->stage->window.queries.at[query.query].bounds.upper;
    if (query.place != NOWHERE)
      split_plan_charge(plan,
                        &plan->accounts.at[dissection_cell(p->editor->dissection, query.place)],
                        bin_of(distance), 1);
    else if (distance != NO_LEVEL)
      split_plan_charge(plan, &plan->common.outskirts, bin_of(distance), 1);
  }
}
