#include "comm/methods/separators/cell_round.h"

/* The longer the window, the fewer builds and the better they share out; it may take as much memory
 * as the graph, or a share of that for trees. */
void cell_round_widen_window(const CellRounds *r) {
  enum { QUERY_BYTES = 64, MEMORY_PARTS = 8, QUERIES_PER_WORKER = 1 << 16, MOST_QUERIES = 1 << 26 };
  Stage *stage = r->stage;
  const size_t workers = exchange_workers(&stage->exchange);
  const uint64_t affordable = stage->exchange.shard->config.memory / MEMORY_PARTS / QUERY_BYTES;
  const uint64_t wanted = MAX(LARGEST_WINDOW, QUERIES_PER_WORKER * workers);
  stage->window.size =
      MIN(MAX(MIN(wanted, affordable), MAX(stage_node_count(stage), LARGE_WINDOW)), MOST_QUERIES);
  stage->window.stride = window_size_for(workers, SMALL_WINDOW);
}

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
  }
  for (; arrived < arrival_count; arrived++)
    places[arrivals[arrived].node] = arrivals[arrived].place;
}

void cell_round_put_off(CellRounds *r) {
  Window *window = &r->stage->window;
  const Dissection *dissection = r->editor->dissection;
  const CellAccount *accounts = r->tenancy.plan->accounts.at;
  r->asked.count = 0;
  APPEND(r->asked, window->open.at, window->open.count);
  locate(r);
  window->open.count = 0;
  for (size_t i = 0; i < r->asked.count; i++) {
    const Parted parted = {r->asked.at[i], r->places.at[i]};
    const CellId cell = dissection_cell(dissection, parted.place);
    if (parted.place == NOWHERE || !dissection_is_split(dissection, cell)) {
      PUSH(window->open, parted.query);
      continue;
    }
    window->queries.at[parted.query].bounds.upper = (Level)accounts[cell].likely_distance;
    PUSH(r->waiting, parted);
  }
  window->waiting = r->waiting.count;
}

static CellId cell_of(const CellRounds *r, Parted parted) {
  return dissection_cell(r->editor->dissection, parted.place);
}

static Query *query_of(const CellRounds *r, Parted parted) {
  return &r->stage->window.queries.at[parted.query];
}

static Time time_of(const CellRounds *r, Parted parted) {
  return window_time(&r->stage->window, query_of(r, parted), TIMELINE_GRAPH);
}

/* Sends the probes of the queries that trees will serve; the others are left over. */
static void put_probes(CellRounds *r, Time start) {
  const Window *window = &r->stage->window;
  const Tenant *tenants = r->tenancy.tenants.at;
  Bytes *request = &r->stage->exchange.common;
  const size_t count = tenants[TOP_CELL].is_used ? tenants[TOP_CELL].held : 0;
  PUT_ONE(request, start);
  CellProbe *probes = message_add(request, count, sizeof(CellProbe));
  Parted *served = r->waiting.at;
  for (size_t i = 0; i < r->waiting.count; i++) {
    const Parted parted = r->waiting.at[i];
    Query *query = query_of(r, parted);
    if (tenants[cell_of(r, parted)].is_used) {
      *served++ = parted;
      *probes++ =
          (CellProbe){query->x, query->y, (uint32_t)(time_of(r, parted) - start), parted.place};
    } else {
      query->bounds.upper = NO_LEVEL;
      PUSH(r->left_over, parted);
    }
  }
  r->waiting.count = count;
  Level *limits = message_add(request, window->walks.count ? count : 0, sizeof(Level));
  for (size_t i = 0; window->walks.count && i < count; i++) {
    const uint32_t walk = query_of(r, r->waiting.at[i])->walk;
    limits[i] = walk == NO_WALK ? 0 : window->walks.at[walk].limit;
  }
}

static void put_tasks_of(CellRounds *r, Rank owner, Bytes *message) {
  const Tenancy *tenancy = &r->tenancy;
  const size_t first = r->chores_sent.count;
  for (uint32_t i = 0; i < tenancy->chores.count; i++)
    if (tenancy->chores.at[i].owner == owner) PUSH(r->chores_sent, i);
  CellTask *tasks = message_add(message, r->chores_sent.count - first, sizeof *tasks);
  for (size_t i = first; i < r->chores_sent.count; i++)
    *tasks++ = tenancy->tasks.at[tenancy->chores.at[r->chores_sent.at[i]].item];
}

/* Returns the number of lots, which are the first of the chores sent. */
static uint32_t put_tasks(CellRounds *r) {
  Exchange *exchange = &r->stage->exchange;
  r->chores_sent.count = 0;
  put_tasks_of(r, NO_RANK, &exchange->common);
  const uint32_t lots = (uint32_t)r->chores_sent.count;
  for (Rank rank = 0; rank < exchange->ranks; rank++)
    put_tasks_of(r, rank, &exchange->personal[rank]);
  return lots;
}

static void read_reports(CellRounds *r, uint32_t lots) {
  Window *window = &r->stage->window;
  const Exchange *exchange = &r->stage->exchange;
  size_t next = lots, count;
  Indices sent = {0};
  for (size_t i = 0; window->walks.count && i < r->waiting.count; i++)
    PUSH(sent, r->waiting.at[i].query);
  for (Rank rank = 0; rank < exchange->ranks; rank++) {
    Reader *reader = &exchange->readers[rank];
    const CellReport *reports = TAKE(reader, CellReport, &count);
    for (size_t i = 0; i < count; i++)
      tenancy_note_report(&r->tenancy, r->chores_sent.at[next++], rank, reports[i]);
    const LotReport *claimed = TAKE(reader, LotReport, &count);
    for (size_t i = 0; i < count; i++)
      tenancy_note_report(&r->tenancy, r->chores_sent.at[claimed[i].lot], rank, claimed[i].report);
    window_merge_walks(window, reader, sent.at);
  }
  RELEASE(sent);
}

static int by_query(const void *a, const void *b) {
  return ORDER(((const Parted *)a)->query, ((const Parted *)b)->query);
}

/* Where some cell's trees gave up, what the others found is a bound. */
static void read_sums(CellRounds *r) {
  Window *window = &r->stage->window;
  const void *least = r->stage->exchange.server->least.at;
  const Level *sums = least;
  const Weight *distances = least;
  const size_t withheld = r->left_over.count;
  for (uint32_t probe = 0; probe < r->waiting.count; probe++) {
    const Parted parted = r->waiting.at[probe];
    Query *query = query_of(r, parted);
    if (window->gauge)
      window_settle_trip(window, parted.query, distances[probe]);
    else
      query->bounds = (Bounds){sums[probe], sums[probe]};
    if (tenancy_has_served(&r->tenancy, cell_of(r, parted), probe)) {
      tenancy_note_distance(&r->tenancy, cell_of(r, parted), query->bounds.upper);
      continue;
    }
    query->bounds.lower = 0;
    PUSH(r->left_over, parted);
  }
  r->served += r->waiting.count - (r->left_over.count - withheld);
  if (withheld && r->left_over.count > withheld) SORT(r->left_over, by_query);
}

static void ask_trees(CellRounds *r, bool is_repeat) {
  Exchange *exchange = &r->stage->exchange;
  const Time start = time_of(r, r->waiting.at[0]);
  const Time changes = r->stage->scales.sent[TIMELINE_GRAPH] - start;
  tenancy_begin_round(&r->tenancy);
  for (size_t i = 0; i < r->waiting.count; i++)
    tenancy_count(&r->tenancy, cell_of(r, r->waiting.at[i]));
  tenancy_assign(&r->tenancy, changes, is_repeat);
  exchange_begin(exchange, REQUEST_CELLS);
  r->left_over.count = 0;
  put_probes(r, start);
  if (!r->waiting.count && !r->tenancy.tasks.count) return;
  const uint32_t lots = put_tasks(r);
  exchange->shape = (RequestShape){r->waiting.count, cells_sum_bytes(exchange->shard), lots};
  exchange_finish(exchange);
  read_reports(r, lots);
  read_sums(r);
  tenancy_settle(&r->tenancy, changes);
}

/* Searches the first of the queries left over, and has the others wait. A search must give the path
 * that the trees would have. */
static void search_left_over(CellRounds *r, size_t most) {
  Stage *stage = r->stage;
  Window *window = &stage->window;
  const size_t count = MIN(most, r->left_over.count);
  window->open.count = r->waiting.count = 0;
  for (size_t i = 0; i < count; i++) {
    Query *query = query_of(r, r->left_over.at[i]);
    PUSH(window->open, r->left_over.at[i].query);
    if (query->walk == NO_WALK) continue;
    window->walks.at[query->walk].kind = WALK_RANKED;
    query->bounds.upper = NO_LEVEL;
  }
  searches_run(&stage->searches, TIMELINE_GRAPH, (Stretch){0}, &stage->outlook.profile);
  window->open.count = 0;
  for (size_t i = 0; i < count; i++)
    tenancy_note_search(&r->tenancy, cell_of(r, r->left_over.at[i]),
                        query_of(r, r->left_over.at[i])->bounds.upper);
  if (count < r->left_over.count)
    APPEND(r->waiting, r->left_over.at + count, r->left_over.count - count);
}

/* Searches may show that a sleeping cell is worth waking after all, so they go in growing portions.
 */
void cell_round_finish(CellRounds *r) {
  enum { FIRST_PORTION = 1024, GROWTH = 8 };
  for (size_t portion = FIRST_PORTION; r->waiting.count; portion *= GROWTH) {
    ask_trees(r, portion > FIRST_PORTION);
    search_left_over(r, portion);
  }
  r->stage->window.waiting = 0;
}
