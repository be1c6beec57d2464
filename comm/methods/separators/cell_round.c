#include "comm/methods/separators/cell_round.h"

void cell_round_init(CellRounds *r, Stage *stage) {
  r->stage = stage;
  r->carrier.exchange = &stage->exchange;
  stage->window.sitting = NEW(Sitting, 1);
  for (size_t i = 0; i < EARLIER_WINDOWS; i++) stage->earlier[i].sitting = NEW(Sitting, 1);
}

Docket *cell_round_docket(CellRounds *r) {
  Docket *docket = &sitting_of(&r->stage->window)->docket;
  if (r->roomy && r->roomy != docket) docket_swap_lists(docket, r->roomy);
  return r->roomy = docket;
}

void cell_round_send_ahead(CellRounds *r) {
  const Window *window = &r->stage->window;
  Sitting *s = sitting_of(window);
  if (s->docket.deepest)
    carrier_offer(&r->carrier, &s->dealt.deposit, &s->docket, carrier_load(window->intake.size));
}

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

static void withhold_sent(CellRounds *r, Sitting *s, const bool *districts) {
  carrier_bring_back(&r->carrier, &s->dealt.deposit, districts, &r->parcels);
  for (size_t i = 0; i < r->parcels.count; i++)
    PUSH(s->left_over, (LeftOver){r->parcels.at[i].probe, r->parcels.at[i].ticket, NO_LEVEL});
  s->docket.count -= r->parcels.count;
}

static int by_ticket(const void *a, const void *b) {
  return ORDER(((const LeftOver *)a)->ticket, ((const LeftOver *)b)->ticket);
}

/* Draws up the agenda, and leaves in the docket only the probes that it serves. */
static void prepare(CellRounds *r, Sitting *s, double rounds_to_come, bool is_repeat) {
  const Stage *stage = r->stage;
  Docket *docket = &s->docket;
  s->agenda.order = (CellOrder){.start = stage->window.starts[TIMELINE_GRAPH],
                                .end = stage->scales.sent[TIMELINE_GRAPH],
                                .outermost = TOP_CELL};
  s->agenda.rounds_to_come = rounds_to_come;
  tenancy_assign(&r->tenancy, &s->agenda, &docket->parted, is_repeat);
  bool has_unserved[DISTRICTS] = {0};
  for (size_t i = 0; i < docket->parted.cells.count; i++) {
    const CellId cell = docket->parted.cells.at[i];
    has_unserved[district_of(r->tenancy.dissection->cells.at[cell].place, docket->deepest)] |=
        !s->agenda.stakes.at[cell].is_used;
  }
  s->left_over.count = 0;
  withhold_sent(r, s, has_unserved);
  for (uint32_t i = TOP_DISTRICT; i < docket_districts(docket); i++)
    if (has_unserved[i]) withhold(r, s, &docket->districts[i]);
  if (docket->deepest) SORT(s->left_over, by_ticket);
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

static void read_sums(CellRounds *r, Sitting *s, const District *all, const void *sums) {
  Window *window = &r->stage->window;
  const size_t count = all->probes.count, bytes = cells_sum_bytes(r->stage->exchange.shard);
  const size_t plain = s->agenda.gave_up_at == SERVED_ALL ? count - MIN(count, TELLING_PROBES) : 0;
  for (size_t i = 0; i < plain; i++)
    window_settle(window, all->tickets.at[i], cells_sum_at(sums, i, bytes));
  for (size_t i = plain; i < count; i++)
    read_sum(r, s, &all->probes.at[i], all->tickets.at[i], cells_sum_at(sums, i, bytes));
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

/* What is withheld is searched meanwhile, if one rank can do that within the round. */
static void set_aside(CellRounds *r, Sitting *s, bool is_awaited) {
  enum { SHARE_PARTS = 4 };
  const double price = r->tenancy.arc_price * search_arcs(r, s->left_over.at, s->left_over.count);
  s->side.errands.shun_clerks = true;
  if (s->left_over.count && price <= s->agenda.fair_share / (is_awaited ? SHARE_PARTS : 1))
    side_search_post(&s->side, &r->stage->searches, &s->left_over, is_awaited);
}

static void post(CellRounds *r, Sitting *s, bool is_urgent, bool is_repeat) {
  set_aside(r, s, s->agenda.rounds_to_come <= 0);
  dealt_round_post(&s->dealt, (Posting){&r->tenancy, &s->agenda, &s->docket, &r->stage->window,
                                        &r->carrier, is_urgent, is_repeat});
}

static void note_searches(CellRounds *r, const LeftOver *left, size_t count) {
  for (size_t i = 0; i < count; i++)
    tenancy_note_search(&r->tenancy, cell_of(r, &left[i].probe), left[i].upper);
}

static void collect(CellRounds *r, Sitting *s) {
  const size_t withheld = s->left_over.count;
  dealt_round_collect(&s->dealt, &r->stage->window, &r->parcels);
  for (size_t i = 0; i < r->parcels.count; i++) {
    const Parcel *parcel = &r->parcels.at[i];
    read_sum(r, s, &parcel->probe, parcel->ticket, parcel->sum);
  }
  conclude(r, s, withheld);
  side_search_settle(&s->side);
  note_searches(r, s->side.queries.at, s->side.queries.count);
  s->side.queries.count = 0;
}

static void ask_trees(CellRounds *r, Sitting *s, bool is_repeat) {
  prepare(r, s, 0, is_repeat);
  if (!s->docket.count && !s->agenda.tasks.count && !s->dealt.deposit.is_open) return;
  if (s->docket.deepest) {
    post(r, s, true, is_repeat);
    collect(r, s);
    return;
  }
  const District *all = &s->docket.districts[TOP_DISTRICT];
  const size_t withheld = s->left_over.count;
  read_sums(r, s, all,
            joint_round_run(&r->joint, &r->tenancy, &s->agenda, all, &r->stage->window)->at);
  conclude(r, s, withheld);
}

static void search(CellRounds *r, LeftOver *left, size_t count) {
  if (!count) return;
  Stage *stage = r->stage;
  /* They may be far dearer than the last ones, which decides how many ranks share them. */
  stage->searches.last_mean_arcs = (uint64_t)(search_arcs(r, left, count) / (double)count);
  left_overs_search(&stage->searches, &stage->workload.profile, left, count);
  note_searches(r, left, count);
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
    ask_trees(r, s, true);
    search_left_over(r, s, portion);
  }
  r->stage->window.waiting = 0;
}

void cell_round_take_back(CellRounds *r, Window *earlier) {
  if (!earlier->waiting) return;
  Sitting *s = earlier->sitting;
  stage_swap_windows(r->stage, earlier);
  collect(r, s);
  settle_the_rest(r, s);
  stage_swap_windows(r->stage, earlier);
}

void cell_round_finish(CellRounds *r) {
  Sitting *s = r->stage->window.sitting;
  for (size_t i = 0; i < EARLIER_WINDOWS; i++) cell_round_take_back(r, &r->stage->earlier[i]);
  if (s->docket.count) {
    ask_trees(r, s, false);
    settle_the_rest(r, s);
  }
  exchange_tighten(&r->stage->exchange);
}

/* Where bundles are kept, the agenda is drawn up late, when most of their holders are known. But
 * the last one's dear lots must start soon. */
void cell_round_send_off(CellRounds *r, bool more_follows) {
  Stage *stage = r->stage;
  const double changes =
      (double)(stage->scales.sent[TIMELINE_GRAPH] - stage->window.starts[TIMELINE_GRAPH]);
  const bool waits = more_follows && !tenancy_rebuilds(&r->tenancy, TOP_CELL, changes);
  for (size_t i = 0; waits && i < EARLIER_WINDOWS; i++)
    dispatch_await_shortage(&stage->exchange.dispatch,
                            &sitting_of(&stage->earlier[i])->dealt.errands);
  Sitting *s = stage->window.sitting;
  prepare(r, s, more_follows ? stage_windows_to_come(stage) : 0, false);
  post(r, s, false, false);
}

bool cell_round_is_back(const Window *window) {
  const Sitting *s = sitting_of(window);
  return dealt_round_is_back(&s->dealt) && !side_search_is_out(&s->side);
}
