#include "comm/methods/separators/cell_round.h"

/* Each query gets the places that its ends had at its time, however long the window. */
static void locate(CellRounds *r) {
  enum { AHEAD = 16 };
  const Window *window = &r->stage->window;
  const Dissection *dissection = r->editor->dissection;
  Place *places = dissection->places.at;
  const Arrival *arrivals = r->editor->arrivals.at;
  const size_t arrival_count = r->editor->arrivals.count, count = r->asked.count;
  size_t arrived = 0;
  RESIZE(r->places, count);
  RESERVE(r->tenancy.touched, dissection->cells.count);
  for (size_t i = 0; i < arrival_count; i++) places[arrivals[i].node] = NOWHERE;
  for (size_t i = 0; i < count; i++) {
    const Query *later = &window->queries.at[r->asked.at[MIN(i + AHEAD, count - 1)]];
    __builtin_prefetch(&places[later->x]);
    __builtin_prefetch(&places[later->y]);
    const Query *query = &window->queries.at[r->asked.at[i]];
    for (; arrived < arrival_count &&
           arrivals[arrived].time <= window_time(window, query, TIMELINE_GRAPH);
         arrived++)
      places[arrivals[arrived].node] = arrivals[arrived].place;
    r->places.at[i] = place_common(places[query->x], places[query->y]);
    if (r->places.at[i] != NOWHERE)
      tenancy_count(&r->tenancy, dissection_cell(dissection, r->places.at[i]));
  }
  for (; arrived < arrival_count; arrived++)
    places[arrivals[arrived].node] = arrivals[arrived].place;
}

/* A search must then give the path that the trees would have. */
static void search_instead(Window *window, uint32_t index, bool is_parted) {
  Query *query = &window->queries.at[index];
  PUSH(window->open, index);
  if (query->walk == NO_WALK || !is_parted) return;
  window->walks.at[query->walk].kind = WALK_RANKED;
  query->bounds.upper = NO_LEVEL;
}

/* Sends the probes of the queries that trees will serve, and leaves the others open. */
static void put_probes(CellRounds *r, Time start) {
  Window *window = &r->stage->window;
  const Dissection *dissection = r->editor->dissection;
  const Tenant *tenants = r->tenancy.tenants.at;
  Bytes *request = &r->stage->exchange.common;
  const size_t count = tenants[TOP_CELL].is_used ? tenants[TOP_CELL].held : 0;
  PUT_ONE(request, start);
  CellProbe *probes = message_add(request, count, sizeof(CellProbe));
  RESIZE(r->parted, count);
  uint32_t *parted = r->parted.at;
  window->open.count = 0;
  for (size_t i = 0; i < r->asked.count; i++) {
    const Place place = r->places.at[i];
    const CellId cell = dissection_cell(dissection, place);
    if (place == NOWHERE || !tenants[cell].is_used) {
      search_instead(window, r->asked.at[i],
                     place != NOWHERE && dissection_is_split(dissection, cell));
      continue;
    }
    const Query *query = &window->queries.at[ *parted++ = r->asked.at[i]];
    *probes++ = (CellProbe){query->x, query->y,
                            (uint32_t)(window_time(window, query, TIMELINE_GRAPH) - start), place};
  }
  Level *limits = message_add(request, window->walks.count ? count : 0, sizeof(Level));
  for (size_t i = 0; window->walks.count && i < count; i++) {
    const uint32_t walk = window->queries.at[r->parted.at[i]].walk;
    limits[i] = walk == NO_WALK ? 0 : window->walks.at[walk].limit;
  }
}

static void put_tasks(CellRounds *r) {
  Exchange *exchange = &r->stage->exchange;
  const Tenancy *tenancy = &r->tenancy;
  r->chores_sent.count = 0;
  for (Rank rank = 0; rank < exchange->ranks; rank++) {
    const size_t first = r->chores_sent.count;
    for (uint32_t i = 0; i < tenancy->chores.count; i++)
      if (tenancy->chores.at[i].owner == rank) PUSH(r->chores_sent, i);
    CellTask *tasks =
        message_add(&exchange->personal[rank], r->chores_sent.count - first, sizeof *tasks);
    for (size_t i = first; i < r->chores_sent.count; i++)
      *tasks++ = tenancy->tasks.at[tenancy->chores.at[r->chores_sent.at[i]].item];
  }
}

static void read_replies(CellRounds *r) {
  Window *window = &r->stage->window;
  const Exchange *exchange = &r->stage->exchange;
  const uint32_t *chore = r->chores_sent.at;
  for (Reader *reader = exchange->readers; reader < exchange->readers + exchange->ranks; reader++) {
    size_t count;
    const CellReport *reports = TAKE(reader, CellReport, &count);
    for (size_t i = 0; i < count; i++) tenancy_note_report(&r->tenancy, *chore++, reports[i]);
    window_merge_walks(window, reader, r->parted.at);
  }
  const void *least = exchange->server->least.at;
  const Level *sums = least;
  const Weight *distances = least;
  for (size_t i = 0; i < r->parted.count; i++) {
    if (window->gauge)
      window_settle_trip(window, r->parted.at[i], distances[i]);
    else
      window->queries.at[r->parted.at[i]].bounds = (Bounds){sums[i], sums[i]};
  }
  r->served += r->parted.count;
}

/* Opens the queries that some cell's trees gave up on; what the others found is a bound. */
static void reopen_abandoned(CellRounds *r) {
  Window *window = &r->stage->window;
  const Dissection *dissection = r->editor->dissection;
  const Tenancy *tenancy = &r->tenancy;
  window->open.count = 0;
  bool any = false;
  for (size_t i = 0; i < tenancy->touched.count; i++) {
    const Tenant *tenant = &tenancy->tenants.at[tenancy->touched.at[i]];
    any |= tenant->is_used && tenant->gave_up_at != SERVED_ALL;
  }
  for (size_t i = 0, probe = 0; any && probe < r->parted.count; i++) {
    if (r->asked.at[i] != r->parted.at[probe]) continue;
    CellId cell = dissection_cell(dissection, r->places.at[i]);
    while (cell != TOP_CELL && probe < tenancy->tenants.at[cell].gave_up_at)
      cell = dissection->cells.at[cell].parent;
    if (probe++ < tenancy->tenants.at[cell].gave_up_at) continue;
    window->queries.at[r->asked.at[i]].bounds.lower = 0;
    search_instead(window, r->asked.at[i], true);
    r->served--;
  }
}

void cell_round_run(CellRounds *r) {
  Stage *stage = r->stage;
  Window *window = &stage->window;
  const Profile *profile = &stage->outlook.profile;
  r->asked.count = 0;
  if (!window->open.count) return;
  const Time start = window_time(window, window_open_query(window, 0), TIMELINE_GRAPH);
  const Time changes = timeline_now(stage_timeline(stage, TIMELINE_GRAPH)) - start;
  APPEND(r->asked, window->open.at, window->open.count);
  tenancy_begin_round(&r->tenancy);
  locate(r);
  tenancy_assign(&r->tenancy, changes);

  exchange_begin(&stage->exchange, REQUEST_CELLS);
  put_probes(r, start);
  put_tasks(r);
  searches_ask(&stage->searches, TIMELINE_GRAPH, (Stretch){0}, profile, r->tenancy.loads);
  exchange_finish_with_least(&stage->exchange,
                             (LeastShape){r->parted.count, cells_sum_bytes(stage->exchange.shard)});
  read_replies(r);
  searches_collect(&stage->searches);

  reopen_abandoned(r);
  tenancy_settle(&r->tenancy, changes);
  searches_run(&stage->searches, TIMELINE_GRAPH, (Stretch){0}, profile);
}
