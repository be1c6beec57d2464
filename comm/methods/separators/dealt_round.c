#include "comm/methods/separators/dealt_round.h"

/* A task of a district's own cell needs only its slice; one further in has all to pick from. */
static Lot lot_for(const DealtRound *round, size_t index) {
  const Chore *chore = &round->agenda->chores.at[index];
  const CellTask *task = agenda_task(round->agenda, index);
  Lot lot = {chore->owner, TOP_DISTRICT, {0, 0}, {index, index + 1}, chore->cost + chore->setup};
  if (!task->end) return lot;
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

static int by_falling_cost(const void *a, const void *b) {
  const Lot *left = a, *right = b;
  return left->cost != right->cost ? ORDER(right->cost, left->cost)
                                   : ORDER(left->parts.first, right->parts.first);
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
           (lot.owner != NO_RANK || lot.cost * ERRANDS_IN_A_SHARE < round->agenda->fair_share))
      lot.cost += round->parts.at[next++].cost;
    lot.parts.end = next;
    PUSH(round->lots, lot);
  }
  SORT(round->lots, by_falling_cost);
}

static const CellTask *task_of(const DealtRound *round, size_t part) {
  return agenda_task(round->agenda, round->parts.at[part].parts.first);
}

static size_t count_below(const Indices *tickets, size_t ticket) {
  size_t low = 0, high = tickets->count;
  while (low < high) {
    const size_t middle = (low + high) / 2;
    if (tickets->at[middle] < ticket)
      low = middle + 1;
    else
      high = middle;
  }
  return low;
}

/* Of those that are listed in the district, the probes that the lot needs. */
static Span needed_in(const DealtRound *round, const Lot *lot, uint32_t district) {
  const Indices *tickets = &round->docket->districts[district].tickets;
  if (!place_holds(district_place(lot->district), district_place(district))) return (Span){0, 0};
  return (Span){count_below(tickets, lot->tickets.first), count_below(tickets, lot->tickets.end)};
}

/* Whole lots all end with the round, so that a rank's graph need not move between them. */
static void write_lot(void *context, uint32_t number, Errand *errand) {
  DealtRound *round = context;
  const Lot *lot = &round->lots.at[number];
  uint32_t count = 0, last_time = 0;
  errand->cargo = round->cargo;
  for (uint32_t district = TOP_DISTRICT; district < DISTRICTS; district++) {
    const Span span = needed_in(round, lot, district);
    if (span.first == span.end) continue;
    const CellProbe *probes = round->docket->districts[district].probes.at;
    round->cargo[errand->cargo_parts++] =
        (Cargo){probes + span.first, (span.end - span.first) * sizeof *probes};
    count += (uint32_t)(span.end - span.first);
    last_time = MAX(last_time, probes[span.end - 1].time);
  }
  CellOrder order = round->agenda->order;
  order.outermost = dissection_cell(round->tenancy->dissection, district_place(lot->district));
  order.is_shuffled = errand->cargo_parts > 1;
  if (lot->tickets.end < round->tickets) order.end = order.start + last_time;
  PUT_ONE(errand->common, (RequestKind){REQUEST_LOT});
  PUT_ONE(errand->common, order);
  CellTask *sent = message_add(errand->common, lot->parts.end - lot->parts.first, sizeof *sent);
  for (size_t part = lot->parts.first; part < lot->parts.end; part++, sent++) {
    *sent = *task_of(round, part);
    if (sent->cell != order.outermost) continue;
    sent->first = 0;
    sent->end = count;
  }
}

static void lower_weights(Weight *least, const Weight *sums, size_t count) {
#pragma omp simd
  for (size_t i = 0; i < count; i++) least[i] = MIN(least[i], sums[i]);
}

static void lower_levels(Level *least, const Level *sums, size_t count) {
#pragma omp simd
  for (size_t i = 0; i < count; i++) least[i] = MIN(least[i], sums[i]);
}

static void read_lot(void *context, uint32_t number, Rank rank, Bytes *reply) {
  const DealtRound *round = context;
  const Lot *lot = &round->lots.at[number];
  Reader reader = reply_reader(reply);
  const CellReport *report = TAKE(&reader, CellReport, NULL);
  for (size_t part = lot->parts.first; part < lot->parts.end; part++)
    tenancy_note_report(round->tenancy, round->agenda, task_of(round, part), rank, *report++);
  const size_t bytes = cells_sum_bytes(round->tenancy->exchange->shard);
  const char *sums = message_take(&reader, bytes, NULL);
  for (uint32_t district = TOP_DISTRICT; district < DISTRICTS; district++) {
    const Span span = needed_in(round, lot, district);
    void *least = round->sums[district].at + span.first * bytes;
    if (bytes == sizeof(Weight))
      lower_weights(least, (const void *)sums, span.end - span.first);
    else
      lower_levels(least, (const void *)sums, span.end - span.first);
    sums += (span.end - span.first) * bytes;
  }
}

void dealt_round_post(DealtRound *round, Tenancy *tenancy, Agenda *agenda, const Docket *docket,
                      size_t tickets, bool is_urgent) {
  Exchange *exchange = tenancy->exchange;
  round->tenancy = tenancy;
  round->agenda = agenda;
  round->docket = docket;
  round->tickets = tickets;
  form_lots(round);
  Errands *errands = &round->errands;
  errands->write = write_lot;
  errands->read = read_lot;
  errands->context = round;
  RESIZE(errands->owners, round->lots.count);
  errands->dear_lots = 0;
  for (size_t i = 0; i < round->lots.count; i++) {
    const Lot *lot = &round->lots.at[i];
    errands->owners.at[i] = lot->owner;
    errands->dear_lots += lot->owner == NO_RANK && 2 * lot->cost > agenda->fair_share;
  }
  exchange_loosen(exchange);
  dispatch_post(&exchange->dispatch, errands, is_urgent);
  /* Posting reads no reply, so the ranks can start while this memory is set. */
  for (uint32_t district = TOP_DISTRICT; district < DISTRICTS; district++) {
    round->sums[district].count = 0;
    EXTEND(round->sums[district],
           docket->districts[district].probes.count * cells_sum_bytes(exchange->shard), 0xff);
  }
}
