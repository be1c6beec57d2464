#include "comm/methods/separators/dealt_round.h"

/* One repair may cost about as much as the build, and a few such may fall into one task. */
static ErrandCost cost_of(const Chore *chore) {
  enum { UNLUCKY_REPAIRS = 3 };
  const double expected = chore->cost + chore->setup;
  return (ErrandCost){expected, expected + UNLUCKY_REPAIRS * chore->setup};
}

/* A task of a district's own cell needs only its slice; one further in has all to pick from. */
static Lot lot_for(const DealtRound *round, size_t index) {
  const Chore *chore = &round->agenda->chores.at[index];
  const CellTask *task = agenda_task(round->agenda, index);
  Lot lot = {.owner = chore->owner,
             .district = TOP_DISTRICT,
             .parts = {index, index + 1},
             .cost = cost_of(chore)};
  if (!task->end) return lot;
  /* A clerk may hold bundles from a round with paths, but a depot must not wait for a depot. */
  if (dispatch_is_clerk(&round->tenancy->exchange->dispatch, lot.owner)) lot.owner = NO_RANK;
  const Place place = round->tenancy->dissection->cells.at[task->cell].place;
  const uint64_t held = round->agenda->stakes.at[task->cell].held, all = round->tickets;
  lot.district = district_of(place, DEEPEST_DISTRICT);
  lot.tickets = place == district_place(lot.district)
                    ? (Span){all * task->first / held, all * task->end / held}
                    : (Span){0, all};
  return lot;
}

static int by_needs(const Lot *a, const Lot *b) {
  if (a->owner != b->owner) return ORDER(a->owner, b->owner);
  if (a->district != b->district) return ORDER(a->district, b->district);
  return a->tickets.first != b->tickets.first ? ORDER(a->tickets.first, b->tickets.first)
                                              : ORDER(a->tickets.end, b->tickets.end);
}

/* Of like slices the latest goes first, since repairs grow dearer as a graph wears. */
static int by_falling_cost(const void *a, const void *b) {
  const Lot *left = a, *right = b;
  return left->cost.unlucky != right->cost.unlucky ? ORDER(right->cost.unlucky, left->cost.unlucky)
                                                   : ORDER(right->parts.first, left->parts.first);
}

static int by_needs_then_cost(const void *a, const void *b) {
  const int order = by_needs(a, b);
  return order ? order : by_falling_cost(a, b);
}

static void form_lots(DealtRound *round) {
  RESIZE(round->parts, round->agenda->chores.count);
  for (size_t i = 0; i < round->parts.count; i++) round->parts.at[i] = lot_for(round, i);
  SORT(round->parts, by_needs_then_cost);
  round->lots.count = 0;
  for (size_t next = 0; next < round->parts.count;) {
    Lot lot = round->parts.at[next];
    lot.parts.first = next++;
    while (next < round->parts.count && !by_needs(&lot, &round->parts.at[next]) &&
           (lot.owner != NO_RANK ||
            lot.cost.expected * ERRANDS_IN_A_SHARE < round->agenda->fair_share)) {
      const double more = round->parts.at[next++].cost.expected;
      lot.cost = (ErrandCost){lot.cost.expected + more, lot.cost.unlucky + more};
    }
    lot.parts.end = next;
    PUSH(round->lots, lot);
  }
  SORT(round->lots, by_falling_cost);
}

static const CellTask *task_of(const DealtRound *round, size_t part) {
  return agenda_task(round->agenda, round->parts.at[part].parts.first);
}

/* Whole lots all end with the round, so that a rank's graph need not move between them. */
static void write_lot(void *context, uint32_t number, Errand *errand) {
  const DealtRound *round = context;
  const Lot *lot = &round->lots.at[number];
  LotOrder order = {
      .order = round->agenda->order,
      .consignment = {round->deposit.bay, carrier_lists_within(lot->district), lot->tickets},
      .depot = round->deposit.depot,
      .ends_early = lot->tickets.end < round->tickets};
  order.order.outermost =
      dissection_cell(round->tenancy->dissection, district_place(lot->district));
  PUT_ONE(errand->common, (RequestKind){REQUEST_LOT});
  PUT_ONE(errand->common, order);
  CellTask *sent = message_add(errand->common, lot->parts.end - lot->parts.first, sizeof *sent);
  for (size_t part = lot->parts.first; part < lot->parts.end; part++)
    *sent++ = *task_of(round, part);
}

static void write_withdrawal(void *context, uint32_t number, Errand *errand) {
  (void)number;
  const DealtRound *round = context;
  const size_t telling = MIN(TELLING_PROBES, round->tickets) >> DEEPEST_DISTRICT;
  const Withdrawal order = {round->deposit.bay, round->agenda->gave_up_at, (uint32_t)telling};
  PUT_ONE(errand->common, (RequestKind){REQUEST_WITHDRAW});
  PUT_ONE(errand->common, order);
}

static void keep_reply(void *context, uint32_t number, Rank rank, Bytes *reply) {
  (void)number, (void)rank;
  DealtRound *round = context;
  SWAP(Bytes, round->withdrawn.message, *reply);
  SWAP(Bytes, round->withdrawn.cargo, round->tenancy->exchange->dispatch.reply.cargo);
}

static void withdraw(DealtRound *round) {
  dispatch_post_to(&round->tenancy->exchange->dispatch, &round->withdrawal,
                   (ErrandCalls){write_withdrawal, keep_reply, round}, round->deposit.depot);
}

static void read_lot(void *context, uint32_t number, Rank rank, Bytes *reply) {
  DealtRound *round = context;
  const Lot *lot = &round->lots.at[number];
  Reader reader = reply_reader(reply);
  const CellReport *report = TAKE(&reader, CellReport, NULL);
  for (size_t part = lot->parts.first; part < lot->parts.end; part++)
    tenancy_note_report(round->tenancy, round->agenda, task_of(round, part), rank, *report++);
  if (round->errands.unfinished == 1) withdraw(round);
}

void dealt_round_post(DealtRound *round, Posting posting) {
  Exchange *exchange = posting.tenancy->exchange;
  Window *window = posting.window;
  round->tenancy = posting.tenancy;
  round->agenda = posting.agenda;
  round->tickets = window_count(window);
  carrier_complete(posting.carrier, &round->deposit, posting.docket,
                   posting.is_repeat ? (Cargo){0} : CARGO_OF(window->packed));
  exchange->dispatch.thronged = round->deposit.depot;
  window->away = posting.is_repeat ? 0 : window->packed.count;
  window->packed.count -= window->away;
  form_lots(round);
  Errands *errands = &round->errands;
  errands->calls = (ErrandCalls){write_lot, read_lot, round};
  errands->shun_clerks = true;
  errands->are_last = round->agenda->rounds_to_come <= 0 && !posting.is_urgent;
  RESIZE(errands->owners, round->lots.count);
  RESIZE(errands->costs, round->lots.count);
  errands->aftermath = PRICE_DELIVERY * (double)round->tickets;
  for (size_t i = 0; i < round->lots.count; i++) {
    const Lot *lot = &round->lots.at[i];
    errands->owners.at[i] = lot->owner;
    errands->costs.at[i] = lot->cost;
  }
  dispatch_post(&exchange->dispatch, errands, posting.is_urgent);
  if (!round->lots.count) withdraw(round);
}

/* The reply's cargo becomes the window's memory, which spares a second array. */
void dealt_round_collect(DealtRound *round, Window *window, Parcels *parcels) {
  Dispatch *dispatch = &round->tenancy->exchange->dispatch;
  dispatch_await(dispatch, &round->errands);
  dispatch_await(dispatch, &round->withdrawal);
  Reader reader = reply_reader(&round->withdrawn.message);
  parcels->count = 0;
  TAKE_VECTOR(&reader, *parcels);
  if (!window->away) return;
  Bytes *cargo = &round->withdrawn.cargo;
  const Bytes spare = {(char *)window->packed.at, 0, window->packed.room * sizeof(Weight)};
  window->packed = (Weights){(void *)cargo->at, window->away, cargo->room / sizeof(Weight)};
  window->away = 0;
  *cargo = spare;
  if (cargo->room > dispatch->reply.cargo.room) SWAP(Bytes, *cargo, dispatch->reply.cargo);
}
