#include "comm/methods/separators/cell_round.h"

static Time time_of(const CellRounds *r, Parted parted) {
  return window_time(&r->stage->window, parting_query(&r->parting, parted), TIMELINE_GRAPH);
}

/* Sends the probes of the queries that trees will serve; the others are left over. */
static void put_probes(CellRounds *r, Time start) {
  const Window *window = &r->stage->window;
  const Tenant *tenants = r->tenancy.tenants.at;
  Bytes *request = &r->stage->exchange.common;
  const size_t count = tenants[TOP_CELL].is_used ? tenants[TOP_CELL].held : 0;
  PUT_ONE(request, start);
  CellProbe *probes = message_add(request, count, sizeof(CellProbe));
  Parted *served = r->parting.waiting.at;
  for (size_t i = 0; i < r->parting.waiting.count; i++) {
    const Parted parted = r->parting.waiting.at[i];
    Query *query = parting_query(&r->parting, parted);
    if (tenants[parting_cell(&r->parting, parted)].is_used) {
      *served++ = parted;
      *probes++ =
          (CellProbe){query->x, query->y, (uint32_t)(time_of(r, parted) - start), parted.place};
    } else {
      query->bounds.upper = NO_LEVEL;
      PUSH(r->left_over, parted);
    }
  }
  r->parting.waiting.count = count;
  Level *limits = message_add(request, window->walks.count ? count : 0, sizeof(Level));
  for (size_t i = 0; window->walks.count && i < count; i++) {
    const uint32_t walk = parting_query(&r->parting, r->parting.waiting.at[i])->walk;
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

/* Small tasks go together, so that a lot is worth its claim. */
static void form_lots(CellRounds *r) {
  enum { LOTS_IN_A_SHARE = 32 };
  const double enough = r->tenancy.fair_share / LOTS_IN_A_SHARE;
  double cost = 0;
  PUSH(r->lot_starts, 0);
  for (uint32_t i = 0; i < r->chores_sent.count; i++) {
    const Chore *chore = &r->tenancy.chores.at[r->chores_sent.at[i]];
    cost += chore->cost + chore->setup;
    if (cost < enough && i + 1 < r->chores_sent.count) continue;
    PUSH(r->lot_starts, i + 1);
    cost = 0;
  }
}

/* The others' claims tell rank 0 when a mission is done, so it has a lot even if that is empty. */
static void put_tasks(CellRounds *r, bool is_mission) {
  Exchange *exchange = &r->stage->exchange;
  r->chores_sent.count = 0;
  put_tasks_of(r, NO_RANK, &exchange->common);
  form_lots(r);
  if (is_mission && !r->chores_sent.count) PUSH(r->lot_starts, 0);
  PUT_VECTOR(&exchange->common, r->lot_starts);
  for (Rank rank = 0; rank < exchange->ranks; rank++)
    put_tasks_of(r, rank, &exchange->personal[rank]);
}

/* For the chores sent from `first` on. Returns how many there were. */
static size_t note_reports(CellRounds *r, Rank rank, size_t first) {
  size_t count;
  const CellReport *reports = TAKE(&r->stage->exchange.readers[rank], CellReport, &count);
  for (size_t i = 0; i < count; i++)
    tenancy_note_report(&r->tenancy, r->chores_sent.at[first + i], rank, reports[i]);
  return count;
}

static void read_reports(CellRounds *r) {
  Window *window = &r->stage->window;
  const Exchange *exchange = &r->stage->exchange;
  size_t next = r->lot_starts.at[r->lot_starts.count - 1];
  Indices sent = {0};
  for (size_t i = 0; window->walks.count && i < r->parting.waiting.count; i++)
    PUSH(sent, r->parting.waiting.at[i].query);
  for (Rank rank = 0; rank < exchange->ranks; rank++) {
    Reader *reader = &exchange->readers[rank];
    next += note_reports(r, rank, next);
    for (uint32_t lot; (lot = TAKE_ONE(reader, uint32_t)) != NO_LOT;)
      note_reports(r, rank, r->lot_starts.at[lot]);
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
  for (uint32_t probe = 0; probe < r->parting.waiting.count; probe++) {
    const Parted parted = r->parting.waiting.at[probe];
    Query *query = parting_query(&r->parting, parted);
    if (window->gauge)
      window_settle_trip(window, parted.query, distances[probe]);
    else
      query->bounds = (Bounds){sums[probe], sums[probe]};
    if (tenancy_has_served(&r->tenancy, parting_cell(&r->parting, parted), probe)) {
      tenancy_note_distance(&r->tenancy, parting_cell(&r->parting, parted), query->bounds.upper);
      continue;
    }
    query->bounds.lower = 0;
    PUSH(r->left_over, parted);
  }
  r->served += r->parting.waiting.count - (r->left_over.count - withheld);
  if (withheld && r->left_over.count > withheld) SORT(r->left_over, by_query);
}

/* Returns whether there is anything to ask. */
static bool write_request(CellRounds *r, bool is_repeat, bool is_mission) {
  Exchange *exchange = &r->stage->exchange;
  const Time start = time_of(r, r->parting.waiting.at[0]);
  exchange_begin(exchange, REQUEST_CELLS);
  r->changes = r->stage->scales.sent[TIMELINE_GRAPH] - start;
  tenancy_begin_round(&r->tenancy);
  for (size_t i = 0; i < r->parting.waiting.count; i++)
    tenancy_count(&r->tenancy, parting_cell(&r->parting, r->parting.waiting.at[i]));
  tenancy_assign(&r->tenancy, r->changes, is_repeat);
  r->left_over.count = r->lot_starts.count = 0;
  put_probes(r, start);
  if (!r->parting.waiting.count && !r->tenancy.tasks.count) return false;
  put_tasks(r, is_mission);
  exchange->shape = (RequestShape){r->parting.waiting.count, cells_sum_bytes(exchange->shard),
                                   r->lot_starts.count - 1};
  return true;
}

static void read_replies(CellRounds *r) {
  read_reports(r);
  read_sums(r);
  tenancy_settle(&r->tenancy, r->changes);
}

static void ask_trees(CellRounds *r, bool is_repeat) {
  if (!write_request(r, is_repeat, false)) return;
  exchange_finish(&r->stage->exchange);
  read_replies(r);
}

/* Searches the first of the queries left over, and has the others wait. A search must give the path
 * that the trees would have. */
static void search_left_over(CellRounds *r, size_t most) {
  Stage *stage = r->stage;
  Window *window = &stage->window;
  const size_t count = MIN(most, r->left_over.count);
  window->open.count = r->parting.waiting.count = 0;
  for (size_t i = 0; i < count; i++) {
    Query *query = parting_query(&r->parting, r->left_over.at[i]);
    PUSH(window->open, r->left_over.at[i].query);
    if (query->walk == NO_WALK) continue;
    window->walks.at[query->walk].kind = WALK_RANKED;
    query->bounds.upper = NO_LEVEL;
  }
  searches_run(&stage->searches, TIMELINE_GRAPH, (Stretch){0}, &stage->outlook.profile);
  window->open.count = 0;
  for (size_t i = 0; i < count; i++)
    tenancy_note_search(&r->tenancy, parting_cell(&r->parting, r->left_over.at[i]),
                        parting_query(&r->parting, r->left_over.at[i])->bounds.upper);
  if (count < r->left_over.count)
    APPEND(r->parting.waiting, r->left_over.at + count, r->left_over.count - count);
}

/* After a window's first round. Searches may show that a sleeping cell is worth waking after all,
 * so they go in growing portions. */
static void settle_the_rest(CellRounds *r) {
  enum { FIRST_PORTION = 1024, GROWTH = 8 };
  search_left_over(r, FIRST_PORTION);
  for (size_t portion = (size_t)GROWTH * FIRST_PORTION; r->parting.waiting.count;
       portion *= GROWTH) {
    ask_trees(r, true);
    search_left_over(r, portion);
  }
  r->stage->window.waiting = 0;
}

static void swap_waiting(CellRounds *r) {
  const PartedList waiting = r->parting.waiting;
  r->parting.waiting = r->earlier;
  r->earlier = waiting;
}

static void finish_earlier(CellRounds *r) {
  if (!r->stage->earlier.waiting) return;
  stage_swap_windows(r->stage);
  swap_waiting(r);
  if (r->lot_starts.count) {
    exchange_finish_mission(&r->stage->exchange);
    read_replies(r);
  }
  settle_the_rest(r);
  swap_waiting(r);
  stage_swap_windows(r->stage);
}

void cell_round_finish(CellRounds *r) {
  finish_earlier(r);
  if (!r->parting.waiting.count) return;
  ask_trees(r, false);
  settle_the_rest(r);
}

void cell_round_send_off(CellRounds *r) {
  enum { PATIENCE_PARTS = 8 };
  finish_earlier(r);
  if (write_request(r, false, true))
    exchange_send_mission(&r->stage->exchange, r->tenancy.fair_share / PATIENCE_PARTS);
  swap_waiting(r);
  parting_set_stride(r->stage);
}
