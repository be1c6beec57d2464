#include "comm/methods/separators/parting.h"

/* A short stride stays in cache, and lets rank 0 deal often; a long one shares out its searches. */
static void set_stride(const Parting *p) {
  const Exchange *exchange = &p->stage->exchange;
  const bool is_short =
      exchange->is_loose && (p->leaves_few || dispatch_is_busy(&exchange->dispatch));
  p->stage->window.stride =
      window_size_for(is_short ? 1 : exchange_workers(exchange), SMALL_WINDOW);
}

/* The longer the window, the fewer builds and the better they share out; but where trees are kept,
 * a short one is kinder to the cache. It may take as much memory as the graph, or a share of that
 * for trees. */
size_t parting_window_size(const Stage *stage, bool rebuilds_trees) {
  enum {
    QUERY_BYTES = 64,
    MEMORY_PARTS = 8,
    QUERIES_PER_WORKER = 1 << 17,
    REBUILDING_WINDOW = 4 * LARGEST_WINDOW,
    MOST_QUERIES = 1 << 26
  };
  const uint64_t dealers = stage->exchange.deals_lots, windows = 1 + dealers * EARLIER_WINDOWS;
  const uint64_t affordable =
      stage->exchange.shard->config.memory / MEMORY_PARTS / QUERY_BYTES / windows;
  const uint64_t wanted =
      MAX(rebuilds_trees ? REBUILDING_WINDOW : LARGEST_WINDOW,
          (1 + dealers) * QUERIES_PER_WORKER * exchange_workers(&stage->exchange));
  return MIN(MAX(MIN(wanted, affordable), MAX(stage_node_count(stage), LARGE_WINDOW)),
             MOST_QUERIES);
}

void parting_widen_window(const Parting *p, bool rebuilds_trees) {
  p->stage->window.size = parting_window_size(p->stage, rebuilds_trees);
  set_stride(p);
}

/* The gazetteer takes a pass over all nodes, so it waits until it has failed on queries enough. */
void parting_follow_cells(Parting *p) {
  enum { NODES_PER_QUERY = 16 };
  if (!p->compiling_due) p->compiling_due = 1 + stage_node_count(p->stage) / NODES_PER_QUERY;
}

void parting_forget_cells(Parting *p) {
  p->gazetteer.blocks.count = 0;
  parting_follow_cells(p);
}

/* Not while some queries must find a node nowhere that has arrived since. */
static void consider_compiling(Parting *p) {
  if (!p->compiling_due || p->editor->arrivals.count) return;
  p->compiling_due -= MIN(p->compiling_due, p->unknown.count);
  if (!p->compiling_due) gazetteer_compile(&p->gazetteer, p->editor->dissection);
}

static void find_places(Parting *p, size_t first, size_t end) {
  enum { AHEAD = 16 };
  const Window *window = &p->stage->window;
  const Place *places = p->editor->dissection->places.at;
  const Gazetteer gazetteer = p->gazetteer;
  Place *found = RESERVE(p->places, end);
  uint32_t *unknown = RESERVE(p->unknown, end);
  size_t count = 0;
  for (size_t i = first; i < end; i++) {
    const Query *query = window_open_query(window, i);
    found[i] = gazetteer_locate(&gazetteer, query->x, query->y);
  }
  for (size_t i = first; i < end; i++) {
    unknown[count] = (uint32_t)i;
    count += found[i] == NOWHERE;
  }
  p->unknown.count = count;
  for (size_t i = 0; i < count; i++) {
    const Query *query = window_open_query(window, unknown[i]),
                *later = window_open_query(window, unknown[MIN(i + AHEAD, count - 1)]);
    __builtin_prefetch(&places[later->x]);
    __builtin_prefetch(&places[later->y]);
    found[unknown[i]] = place_common(places[query->x], places[query->y]);
  }
}

/* Locates the open queries from `first` to `end`, by the places that nodes have now. */
static void locate(Parting *p, const SplitPlan *plan, Docket *docket, size_t first, size_t end) {
  const Dissection *dissection = p->editor->dissection;
  const CellAccount *accounts = plan->accounts.at;
  const uint32_t *open = p->stage->window.open.at, packed = (uint32_t)p->stage->window.packed.count;
  Query *queries = p->stage->window.queries.at;
  find_places(p, first, end);
  for (size_t i = first; i < end; i++) {
    Query *query = &queries[open[i]];
    const Place place = p->places.at[i];
    const CellId cell = dissection_cell(dissection, place);
    if (place == NOWHERE || !dissection_is_split(dissection, cell)) {
      PUSH(p->unparted, (Unparted){open[i], place});
      continue;
    }
    query->bounds.upper = (Level)accounts[cell].likely_distance;
    docket_list(docket, (CellProbe){query->x, query->y, query->times[TIMELINE_GRAPH], place},
                packed + open[i]);
    cell_counts_add(&p->parted, cell, 1);
  }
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

/* One rank searches them, and must keep up with the feed. An epoch's last ones would be waited for.
 */
static bool has_strays(const Parting *p) {
  enum { PRICE_FED_QUERY = 50, EPOCH_PARTS = 8 };
  const Stage *stage = p->stage;
  const double price = price_searched_arc(&stage->outlook.profile) *
                       (double)stage->searches.last_mean_arcs * (double)p->unparted.count;
  return stage->exchange.is_loose && stage->window.waiting && !stage->window.walks.count &&
         p->leaves_few &&
         stage->query_count + (stage->revision_due - stage->outlook.queries) / EPOCH_PARTS <
             stage->revision_due &&
         price <= PRICE_FED_QUERY * (double)stage->window.queries.count;
}

/* Of random pairs, a district has a quarter as many as the one around it. */
static void open_docket(const Parting *p, Docket *docket) {
  const Window *window = &p->stage->window;
  if (!docket->count) docket->deepest = stage_deals_window(p->stage) ? DEEPEST_DISTRICT : 0;
  const size_t room = window_room_for(window, docket->count + window->open.count);
  for (uint32_t i = TOP_DISTRICT; i < docket_districts(docket); i++) {
    RESERVE(docket->districts[i].probes, room >> 2 * place_depth(district_place(i)));
    RESERVE(docket->districts[i].tickets, docket->districts[i].probes.room);
  }
}

void parting_put_off(Parting *p, const SplitPlan *plan, Docket *docket) {
  enum { FEW_PARTS = 16 };
  Window *window = &p->stage->window;
  open_docket(p, docket);
  consider_compiling(p);
  cell_counts_clear(&p->parted);
  cell_counts_fit(&p->parted, p->editor->dissection);
  cell_counts_fit(&docket->parted, p->editor->dissection);
  p->unparted.count = 0;
  locate_in_time(p, plan, docket);
  for (size_t i = 0; i < p->parted.cells.count; i++)
    cell_counts_add(&docket->parted, p->parted.cells.at[i],
                    p->parted.counts.at[p->parted.cells.at[i]]);
  p->leaves_few = p->unparted.count <= window->open.count / FEW_PARTS;
  window->waiting = docket->count += window->open.count - p->unparted.count;
  if (window->waiting && p->stage->exchange.deals_lots) exchange_loosen(&p->stage->exchange);
  for (size_t i = 0; i < p->unparted.count; i++) window->open.at[i] = p->unparted.at[i].query;
  window->open.count = p->unparted.count;
  if (has_strays(p)) {
    for (size_t i = 0; i < p->unparted.count; i++)
      strays_add(p->strays, p->unparted.at[i].query, p->unparted.at[i].place);
    window->open.count = p->unparted.count = 0;
  }
  set_stride(p);
}

void parting_charge(const Parting *p, SplitPlan *plan) {
  for (size_t i = 0; i < p->parted.cells.count; i++) {
    CellAccount *account = &plan->accounts.at[p->parted.cells.at[i]];
    split_plan_charge(plan, account, bin_of((Level)account->likely_distance),
                      p->parted.counts.at[p->parted.cells.at[i]]);
  }
  for (size_t i = 0; i < p->unparted.count; i++)
    split_plan_charge_search(plan, p->editor->dissection, p->unparted.at[i].place,
                             p->stage->window.queries.at[p->unparted.at[i].query].bounds.upper);
}
