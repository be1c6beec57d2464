#include "comm/methods/separators/cell_round.h"

/* Between two of these, rank 0 deals. */
enum { PORTION_PROBES = 1 << 14 };

static CellId cell_of(const CellRounds *r, const CellProbe *probe) {
  return dissection_cell(r->tenancy.dissection, probe->place);
}

static void withhold(const CellRounds *r, Sitting *s, District *district) {
  const Stake *stakes = s->agenda.stakes.at;
  CellProbe *probes = district->probes.at;
  uint32_t *tickets = district->tickets.at;
  size_t kept = 0;
  for (size_t i = 0; i < district->probes.count; i++) {
    if (stakes[cell_of(r, &probes[i])].is_used) {
      probes[kept] = probes[i];
      tickets[kept++] = tickets[i];
    } else {
      PUSH(s->left_over, (LeftOver){probes[i], tickets[i], NO_LEVEL});
    }
  }
  s->docket.count -= district->probes.count - kept;
  district->probes.count = district->tickets.count = kept;
}

static int by_ticket(const void *a, const void *b) {
  return ORDER(((const LeftOver *)a)->ticket, ((const LeftOver *)b)->ticket);
}

/* Draws up the agenda, and leaves in the docket only the probes that it serves. */
static void prepare(CellRounds *r, Sitting *s, RoundKind kind) {
  const Stage *stage = r->stage;
  Docket *docket = &s->docket;
  s->agenda.order = (CellOrder){.start = stage->window.starts[TIMELINE_GRAPH],
                                .end = stage->scales.sent[TIMELINE_GRAPH],
                                .outermost = TOP_CELL};
  tenancy_assign(&r->tenancy, &s->agenda, &docket->parted, kind);
  bool has_unserved[DISTRICTS] = {0};
  for (size_t i = 0; i < docket->parted.cells.count; i++) {
    const CellId cell = docket->parted.cells.at[i];
    has_unserved[district_of(r->tenancy.dissection->cells.at[cell].place, docket->deepest)] |=
        !s->agenda.stakes.at[cell].is_used;
  }
  s->left_over.count = 0;
  for (uint32_t i = TOP_DISTRICT; i < docket_districts(docket); i++)
    if (has_unserved[i]) withhold(r, s, &docket->districts[i]);
  if (docket->deepest) SORT(s->left_over, by_ticket);
}

static inline Weight sum_at(const Window *window, const void *sums, size_t probe) {
  return window->gauge ? ((const Weight *)sums)[probe]
                       : weight_of_level(((const Level *)sums)[probe]);
}

/* Where some cell's trees gave up, what the others found is a bound. */
static void read_sum(CellRounds *r, Sitting *s, const CellProbe *probe, uint32_t ticket,
                     Weight sum) {
  Window *window = &r->stage->window;
  if (probe->time < s->agenda.gave_up_at ||
      tenancy_has_served(&r->tenancy, &s->agenda, cell_of(r, probe), probe->time)) {
    window_settle(window, ticket, sum);
    tenancy_note_distance(&r->tenancy, cell_of(r, probe), window_hops(window, sum));
  } else {
    PUSH(s->left_over, (LeftOver){*probe, ticket, window_hops(window, sum)});
  }
}

/* The cells learn enough of their distances from each list's last probes. */
static void read_sums(CellRounds *r, Sitting *s, const District *district, const void *sums) {
  enum { TELLING_PROBES = 1 << 16, AHEAD = 32 };
  const size_t telling = TELLING_PROBES >> s->docket.deepest;
  Window *window = &r->stage->window;
  const size_t count = district->probes.count;
  const uint32_t *tickets = district->tickets.at;
  const size_t plain = s->agenda.gave_up_at == SERVED_ALL ? count - MIN(count, telling) : 0;
  for (size_t first = 0; first < count; first += PORTION_PROBES) {
    const size_t end = MIN(first + PORTION_PROBES, count);
    size_t i = first;
    for (; i < MIN(end, plain); i++) {
      __builtin_prefetch(window->packed.at +
                         MIN(tickets[MIN(i + AHEAD, count - 1)], window->packed.count));
      window_settle(window, tickets[i], sum_at(window, sums, i));
    }
    for (; i < end; i++)
      read_sum(r, s, &district->probes.at[i], tickets[i], sum_at(window, sums, i));
    dispatch_attend(&r->stage->exchange.dispatch);
  }
}

/* Once all sums are read. */
static void conclude(CellRounds *r, Sitting *s, size_t withheld) {
  const size_t given_up = s->left_over.count - withheld;
  r->served += s->docket.count - given_up;
  if (given_up) SORT(s->left_over, by_ticket);
  tenancy_settle(&r->tenancy, &s->agenda);
}

static double search_arcs(const CellRounds *r, const LeftOver *left, size_t count) {
  double arcs = 0;
  for (size_t i = 0; i < count; i++)
    arcs += r->tenancy.tenants.at[cell_of(r, &left[i].probe)].search_arcs;
  return arcs;
}

/* What is withheld is searched meanwhile, if one rank can do that well within the round. */
static void set_aside(CellRounds *r, Sitting *s) {
  enum { SHARE_PARTS = 4 };
  const double price = r->tenancy.arc_price * search_arcs(r, s->left_over.at, s->left_over.count);
  if (s->left_over.count && price <= s->agenda.fair_share / SHARE_PARTS)
    side_search_post(&s->side, &r->stage->searches, &s->left_over);
}

static void post(CellRounds *r, Sitting *s, bool is_urgent) {
  set_aside(r, s);
  dealt_round_post(&s->dealt, &r->tenancy, &s->agenda, &s->docket, window_count(&r->stage->window),
                   is_urgent);
}

static void collect(CellRounds *r, Sitting *s) {
  const size_t withheld = s->left_over.count;
  dispatch_await(&r->stage->exchange.dispatch, &s->dealt.errands);
  for (uint32_t i = TOP_DISTRICT; i < DISTRICTS; i++)
    read_sums(r, s, &s->docket.districts[i], s->dealt.sums[i].at);
  conclude(r, s, withheld);
  LeftOvers *aside = &s->side.queries;
  if (!aside->count) return;
  Window *window = &r->stage->window;
  const Weight *distances = side_search_await(&s->side);
  for (size_t i = 0; i < aside->count; i++) {
    window_settle(window, aside->at[i].ticket, distances[i]);
    tenancy_note_search(&r->tenancy, cell_of(r, &aside->at[i].probe),
                        window_hops(window, distances[i]));
  }
  aside->count = 0;
}

static void ask_trees(CellRounds *r, Sitting *s, RoundKind kind) {
  prepare(r, s, kind);
  if (!s->docket.count && !s->agenda.tasks.count) return;
  if (s->docket.deepest) {
    post(r, s, true);
    collect(r, s);
    return;
  }
  const District *all = &s->docket.districts[TOP_DISTRICT];
  const size_t withheld = s->left_over.count;
  read_sums(r, s, all, joint_round_run(&r->joint, &r->tenancy, &s->agenda, all, &r->stage->window));
  conclude(r, s, withheld);
}

/* A packed query is asked anew, as an extra one. A search must give the path that the trees would
 * have. */
static void reopen(Window *window, const LeftOver *left) {
  const bool is_packed = left->ticket < window->packed.count;
  const uint32_t index =
      (uint32_t)(is_packed ? window->queries.count : left->ticket - window->packed.count);
  if (is_packed) {
    PUSH(window->queries, (Query){.times[TIMELINE_GRAPH] = left->probe.time,
                                  .x = left->probe.x,
                                  .y = left->probe.y,
                                  .walk = NO_WALK});
    if (window->gauge) PUSH(window->trips, (Trip){NO_WEIGHT, 0});
  }
  Walk *walk = window_walk_of(window, left->ticket);
  if (walk) walk->kind = WALK_RANKED;
  window->queries.at[index].bounds = (Bounds){0, walk ? NO_LEVEL : left->upper};
  PUSH(window->open, index);
}

static void search(CellRounds *r, const LeftOver *left, size_t count) {
  Stage *stage = r->stage;
  Window *window = &stage->window;
  const size_t own = window->queries.count;
  window->open.count = 0;
  for (size_t i = 0; i < count; i++) reopen(window, &left[i]);
  /* They may be far dearer than the last ones, which decides how many ranks share them. */
  if (count)
    stage->searches.last_mean_arcs = (uint64_t)(search_arcs(r, left, count) / (double)count);
  searches_run(&stage->searches, TIMELINE_GRAPH, (Stretch){0}, &stage->outlook.profile);
  for (size_t i = 0; i < count; i++) {
    tenancy_note_search(&r->tenancy, cell_of(r, &left[i].probe),
                        window_open_query(window, i)->bounds.upper);
    if (window->open.at[i] >= own)
      window_settle(window, left[i].ticket, window_distance(window, window->open.at[i]));
  }
  window->open.count = 0;
  window->queries.count = own;
  window->trips.count = MIN(window->trips.count, own);
}

/* Searches the first of the queries left over, and has the others wait. */
static void search_left_over(CellRounds *r, Sitting *s, size_t most) {
  const size_t count = MIN(most, s->left_over.count);
  search(r, s->left_over.at, count);
  docket_clear(&s->docket);
  for (size_t i = count; i < s->left_over.count; i++) {
    const LeftOver *left = &s->left_over.at[i];
    docket_list(&s->docket, left->probe, left->ticket);
    s->docket.count++;
    cell_counts_add(&s->docket.parted, cell_of(r, &left->probe), 1);
  }
}

/* After a window's first round. Searches may show that a sleeping cell is worth waking after all,
 * so they go in growing portions. */
static void settle_the_rest(CellRounds *r, Sitting *s) {
  enum { FIRST_PORTION = 1024, GROWTH = 8 };
  search_left_over(r, s, FIRST_PORTION);
  for (size_t portion = (size_t)GROWTH * FIRST_PORTION; s->docket.count; portion *= GROWTH) {
    ask_trees(r, s, ROUND_REPEATED);
    search_left_over(r, s, portion);
  }
  r->stage->window.waiting = 0;
}

static void finish_earlier(CellRounds *r, Window *earlier) {
  if (!earlier->waiting) return;
  Sitting *s = &r->sittings[earlier->number];
  stage_swap_windows(r->stage, earlier);
  collect(r, s);
  settle_the_rest(r, s);
  stage_swap_windows(r->stage, earlier);
}

#define STOCK(vector, size, span)                                                                  \
  do {                                                                                             \
    RESERVE(vector, size);                                                                         \
    const size_t first = MAX((vector).count, (span).first);                                        \
    if (first < (span).end)                                                                        \
      memset((vector).at + first, 0, ((span).end - first) * sizeof *(vector).at);                  \
  } while (0)

/* Not once a round is out, since its lists must not move. A dealer soon has two windows, and its
 * top district gets half of random pairs. */
bool cell_round_stock(CellRounds *r, size_t size) {
  enum { STEP_QUERIES = 1 << 15 };
  if (r->stage->earlier->waiting || r->stocked >= size) return false;
  const size_t windows = r->stage->exchange.deals_lots ? 2 : 1;
  const Span queries = {r->stocked, MIN(r->stocked + STEP_QUERIES, size)},
             parted = {queries.first / windows, queries.end / windows};
  r->stocked = queries.end;
  for (size_t i = 0; i < windows; i++) {
    Window *window = i ? r->stage->earlier : &r->stage->window;
    District *top = &r->sittings[window->number].docket.districts[TOP_DISTRICT];
    STOCK(window->packed, size, queries);
    STOCK(top->probes, size, parted);
    STOCK(top->tickets, size, parted);
  }
  return true;
}

void cell_round_finish(CellRounds *r) {
  Sitting *s = &r->sittings[r->stage->window.number];
  for (size_t i = 0; i < EARLIER_WINDOWS; i++) finish_earlier(r, &r->stage->earlier[i]);
  if (s->docket.count) {
    ask_trees(r, s, ROUND_AWAITED);
    settle_the_rest(r, s);
  }
  exchange_tighten(&r->stage->exchange);
}

/* The agenda is drawn up late, when most of the earlier rounds' costs and holders are known. */
void cell_round_send_off(CellRounds *r, bool more_follows) {
  Stage *stage = r->stage;
  for (const Window *earlier = stage->earlier; earlier < stage->earlier + EARLIER_WINDOWS;
       earlier++)
    dispatch_await_shortage(&stage->exchange.dispatch, &r->sittings[earlier->number].dealt.errands);
  Sitting *s = &r->sittings[stage->window.number];
  prepare(r, s, more_follows ? ROUND_OVERLAPPED : ROUND_AWAITED);
  post(r, s, false);
}

bool cell_round_take_back(CellRounds *r, bool waits) {
  Window *oldest = r->stage->earlier;
  if (!waits && r->sittings[oldest->number].dealt.errands.unfinished) return false;
  finish_earlier(r, oldest);
  return true;
}
