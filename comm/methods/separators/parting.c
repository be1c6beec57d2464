#include "comm/methods/separators/parting.h"

#include "comm/methods/separators/carrier.h"

/* A short stride stays in cache, and lets rank 0 deal often; a long one shares out its searches. */
static void set_stride(const Parting *p) {
  const Exchange *exchange = &p->stage->exchange;
  const bool is_short =
      p->stage->window.intake.packs_at_once || dispatch_is_busy(&exchange->dispatch);
  p->stage->window.intake.stride =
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
  /* A dealer's windows mostly go off half full. */
  const uint64_t dealers = stage->exchange.deals_lots, windows = 1 + dealers * EARLIER_WINDOWS / 2;
  const uint64_t affordable =
      stage->exchange.shard->config.memory / MEMORY_PARTS / QUERY_BYTES / windows;
  const uint64_t wanted =
      MAX(rebuilds_trees ? REBUILDING_WINDOW : LARGEST_WINDOW,
          (1 + dealers) * QUERIES_PER_WORKER * exchange_workers(&stage->exchange));
  return MIN(MAX(MIN(wanted, affordable), MAX(stage_node_count(stage), LARGE_WINDOW)),
             MOST_QUERIES);
}

void parting_widen_window(const Parting *p, bool rebuilds_trees) {
  p->stage->window.intake.size = parting_window_size(p->stage, rebuilds_trees);
  set_stride(p);
}

void parting_forget_cells(Parting *p) {
  locator_forget_cells(&p->locator);
  p->stage->window.intake.packs_at_once = false;
}

static void open_docket(const Parting *p, Docket *docket) {
  const Window *window = &p->stage->window;
  if (!docket->count) docket->deepest = stage_deals_window(p->stage) ? DEEPEST_DISTRICT : 0;
  const size_t room =
      window_room_for(window, docket->count + window->fresh.count + window->open.count);
  const size_t early_room = docket->deepest ? MIN(room, carrier_load(window->intake.size)) : room;
  for (uint32_t i = TOP_DISTRICT; i < docket_districts(docket); i++)
    district_reserve(&docket->districts[i], i, carrier_takes_early(i) ? early_room : room);
}

static const Dissection *dissection_of(const Parting *p) { return p->locator.editor->dissection; }

static Level likely_distance(const Parting *p, CellId cell) {
  return (Level)p->plan->accounts.at[cell].likely_distance;
}

/* Where the next of a district's list goes. */
typedef struct {
  CellProbe *probe;
  uint32_t *ticket;
} Cursor;

/* Lengthens the docket's lists for the parted probes. */
static void make_room(const Parting *p, Docket *docket, Cursor *cursors) {
  const CellCounts *parted = &p->locator.parted;
  size_t added[DISTRICTS] = {0};
  for (size_t i = 0; i < parted->cells.count; i++) {
    const CellId cell = parted->cells.at[i];
    added[district_of(dissection_of(p)->cells.at[cell].place, docket->deepest)] +=
        parted->counts.at[cell];
    cell_counts_add(&docket->parted, cell, parted->counts.at[cell]);
  }
  for (uint32_t i = TOP_DISTRICT; i < docket_districts(docket); i++) {
    District *district = &docket->districts[i];
    const size_t count = district->probes.count;
    RESIZE(district->probes, count + added[i]);
    RESIZE(district->tickets, count + added[i]);
    cursors[i] = (Cursor){district->probes.at + count, district->tickets.at + count};
    docket->count += added[i];
  }
}

/* The lists are too many for the processor to fetch their ends ahead by itself. */
static inline void list_at(Cursor *cursor, const CellProbe *probe, uint32_t ticket) {
  enum { AHEAD = 64 };
  const Cursor next = *cursor;
  *cursor = (Cursor){next.probe + 1, next.ticket + 1};
  __builtin_prefetch(next.probe + AHEAD, 1);
  __builtin_prefetch(next.ticket + AHEAD, 1);
  *next.probe = *probe;
  *next.ticket = ticket;
}

/* Lists the parted probes. A probe's ticket is `first`, and its offset or else its position. */
static void part(Parting *p, Docket *docket, CellProbes probes, uint32_t first,
                 const uint32_t *offsets) {
  locator_place(&p->locator, p->stage->window.starts[TIMELINE_GRAPH], probes.at, probes.count);
  if (p->locator.unparted.count == probes.count) return;
  Cursor cursors[DISTRICTS];
  make_room(p, docket, cursors);
  const DistrictId *districts = p->locator.districts.at;
  const bool has_one_list = !docket->deepest;
  for (uint32_t i = 0; i < probes.count; i++)
    if (districts[i] != NO_DISTRICT)
      list_at(&cursors[has_one_list ? TOP_DISTRICT : districts[i]], &probes.at[i],
              first + (offsets ? offsets[i] : i));
}

static void charge_parted(const Parting *p) {
  for (size_t i = 0; i < p->locator.parted.cells.count; i++) {
    const CellId cell = p->locator.parted.cells.at[i];
    split_plan_charge(p->plan, &p->plan->accounts.at[cell], bin_of(likely_distance(p, cell)),
                      p->locator.parted.counts.at[cell]);
  }
}

/* Null if the probe is not parted. */
static const CellAccount *parting_account(const Parting *p, const CellProbe *probe) {
  const CellId cell = dissection_cell(dissection_of(p), probe->place);
  return probe->place != NOWHERE && dissection_is_split(dissection_of(p), cell)
             ? &p->plan->accounts.at[cell]
             : NULL;
}

/* As if each of the fresh queries that are parted had been noted with its likely distance. */
static void tell_workload(const Parting *p, uint64_t first) {
  Workload *workload = &p->stage->workload;
  const CellProbes *fresh = &p->stage->window.fresh;
  Level farthest = 0;
  workload_note_queries(workload, first, fresh->at, fresh->count);
  for (size_t i = 0; i < p->locator.parted.cells.count; i++) {
    const CellId cell = p->locator.parted.cells.at[i];
    workload_count_answers(workload, likely_distance(p, cell), p->locator.parted.counts.at[cell]);
    farthest = MAX(farthest, likely_distance(p, cell));
  }
  for (size_t i = 0; i < fresh->count && workload->farthest < farthest; i++) {
    const CellProbe *probe = &fresh->at[i];
    const CellAccount *account = parting_account(p, probe);
    if (account)
      workload_note_distance(workload, first + i, MIN(probe->x, probe->y),
                             (Level)account->likely_distance);
  }
}

static void put_off_fresh(Parting *p, Docket *docket) {
  Window *window = &p->stage->window;
  const uint32_t first = (uint32_t)(window->packed.count - window->fresh.count);
  part(p, docket, window->fresh, first, NULL);
  charge_parted(p);
  tell_workload(p, stage_query_number(p->stage, first));
  for (size_t i = 0; i < p->locator.unparted.count; i++) {
    const CellProbe probe = window->fresh.at[p->locator.unparted.at[i]];
    if (probe.x == probe.y)
      workload_count_answers(&p->stage->workload, 0, 1);
    else
      strays_add(p->strays, probe, first + p->locator.unparted.at[i]);
  }
  window->fresh.count = 0;
}

static void put_off_open(Parting *p, Docket *docket) {
  Window *window = &p->stage->window;
  RESIZE(p->probes, window->open.count);
  for (size_t i = 0; i < window->open.count; i++) {
    const Query *query = window_open_query(window, i);
    p->probes.at[i] = (CellProbe){query->x, query->y, query->times[TIMELINE_GRAPH], NOWHERE};
  }
  part(p, docket, p->probes, (uint32_t)window->packed.count, window->open.at);
  window->open.count = 0;
  for (size_t i = 0; i < p->probes.count; i++) {
    const CellAccount *account = parting_account(p, &p->probes.at[i]);
    if (account) {
      window_open_query(window, i)->bounds.upper = (Level)account->likely_distance;
    } else {
      p->probes.at[window->open.count] = p->probes.at[i];
      window->open.at[window->open.count++] = window->open.at[i];
    }
  }
}

/* Even where it serves trees too, rank 0 has others parse and search while it routes. */
static bool wants_errands(const Stage *stage) {
  const Window *window = &stage->window;
  return window->waiting && exchange_all_ranks(&stage->exchange) > 1 &&
         (stage->exchange.deals_lots || (window->intake.packs_at_once && !window->walks.count));
}

void parting_put_off(Parting *p, Docket *docket) {
  enum { FEW_PARTS = 4 };
  Window *window = &p->stage->window;
  const size_t seen = window->fresh.count + window->open.count, listed = docket->count;
  open_docket(p, docket);
  cell_counts_fit(&docket->parted, dissection_of(p));
  put_off_fresh(p, docket);
  put_off_open(p, docket);
  if (seen) window->intake.packs_at_once = seen - (docket->count - listed) <= seen / FEW_PARTS;
  window->waiting = docket->count;
  if (wants_errands(p->stage)) exchange_loosen(&p->stage->exchange);
  set_stride(p);
}

void parting_charge(const Parting *p) {
  const Window *window = &p->stage->window;
  charge_parted(p);
  for (size_t i = 0; i < window->open.count; i++)
    split_plan_charge_search(p->plan, dissection_of(p), p->probes.at[i].place,
                             window_open_query(window, i)->bounds.upper);
}
