#include "comm/methods/separators/dealt_round.h"

static const CellProbes *probes_of(const DealtRound *round, uint32_t district) {
  return district == TOP_DISTRICT ? round->probes : &round->districts.at[district].probes;
}

/* A task of a district's own cell needs only its slice; one further in has all to pick from. */
static Lot lot_for(const DealtRound *round, size_t index) {
  const Chore *chore = &round->agenda->chores.at[index];
  const CellTask *task = agenda_task(round->agenda, index);
  Lot lot = {chore->owner, TOP_DISTRICT, {0, 0}, {index, index + 1}, chore->cost + chore->setup};
  if (!task->end) return lot;
  const Place place = round->tenancy->dissection->cells.at[task->cell].place;
  lot.district = district_of(place);
  lot.probes = place == district_place(lot.district)
                   ? (Span){task->first, task->end}
                   : (Span){0, probes_of(round, lot.district)->count};
  return lot;
}

static int by_needs(const Lot *a, const Lot *b) {
  if (a->owner != b->owner) return ORDER(a->owner, b->owner);
  if (a->district != b->district) return ORDER(a->district, b->district);
  return a->probes.first != b->probes.first ? ORDER(a->probes.first, b->probes.first)
                                            : ORDER(a->probes.end, b->probes.end);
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
           (lot.owner != NO_RANK || !agenda_fills_lot(round->agenda, lot.cost)))
      lot.cost += round->parts.at[next++].cost;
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
  const CellProbes *all = probes_of(round, lot->district);
  const uint32_t count = (uint32_t)(lot->probes.end - lot->probes.first);
  CellOrder order = round->agenda->order;
  order.outermost = dissection_cell(round->tenancy->dissection, district_place(lot->district));
  if (count && lot->probes.end < all->count)
    order.end = order.start + all->at[lot->probes.end - 1].time;
  PUT_ONE(errand->common, (RequestKind){REQUEST_LOT});
  PUT_ONE(errand->common, order);
  CellTask *sent = message_add(errand->common, lot->parts.end - lot->parts.first, sizeof *sent);
  for (size_t part = lot->parts.first; part < lot->parts.end; part++, sent++) {
    *sent = *task_of(round, part);
    sent->first -= (uint32_t)lot->probes.first;
    sent->end -= (uint32_t)lot->probes.first;
  }
  if (count) errand->cargo = (Cargo){all->at + lot->probes.first, count * sizeof(CellProbe)};
}

static uint32_t position_among_all(const DealtRound *round, const Lot *lot, uint32_t probe) {
  const size_t index = lot->probes.first + probe;
  return lot->district == TOP_DISTRICT ? (uint32_t)index
                                       : round->districts.at[lot->district].numbers.at[index];
}

#define LOWER_SUMS(Type, least, sums, count, position)                                             \
  _Pragma("omp simd") for (size_t i = 0; i < (count); i++)((Type *)(least))[position] =            \
      MIN(((Type *)(least))[position], ((const Type *)(sums))[i])

static size_t sum_bytes(const DealtRound *round) {
  return cells_sum_bytes(round->tenancy->exchange->shard);
}

static void read_lot(void *context, uint32_t number, Rank rank, Bytes *reply) {
  const DealtRound *round = context;
  const Lot *lot = &round->lots.at[number];
  Reader reader = reply_reader(reply);
  CellReport *report = TAKE(&reader, CellReport, NULL);
  for (size_t part = lot->parts.first; part < lot->parts.end; part++, report++) {
    if (report->gave_up_at != SERVED_ALL)
      report->gave_up_at = position_among_all(round, lot, report->gave_up_at);
    tenancy_note_report(round->tenancy, round->agenda, task_of(round, part), rank, *report);
  }
  size_t count;
  const void *sums = message_take(&reader, sum_bytes(round), &count);
  void *least = round->sums[lot->district].at + lot->probes.first * sum_bytes(round);
  if (sum_bytes(round) == sizeof(Weight))
    LOWER_SUMS(Weight, least, sums, count, i);
  else
    LOWER_SUMS(Level, least, sums, count, i);
}

void dealt_round_post(DealtRound *round, Tenancy *tenancy, Agenda *agenda, const CellProbes *probes,
                      bool is_urgent) {
  Exchange *exchange = tenancy->exchange;
  round->tenancy = tenancy;
  round->agenda = agenda;
  round->probes = probes;
  form_lots(round);
  Errands *errands = &round->errands;
  errands->write = write_lot;
  errands->read = read_lot;
  errands->context = round;
  RESIZE(errands->owners, round->lots.count);
  for (size_t i = 0; i < round->lots.count; i++) errands->owners.at[i] = round->lots.at[i].owner;
  exchange_loosen(exchange);
  dispatch_post(&exchange->dispatch, errands, is_urgent);
  for (uint32_t district = TOP_DISTRICT; district < DISTRICTS; district++) {
    round->sums[district].count = 0;
    EXTEND(round->sums[district], probes_of(round, district)->count * sum_bytes(round), 0xff);
  }
}

const void *dealt_round_await(DealtRound *round) {
  Dispatch *dispatch = &round->tenancy->exchange->dispatch;
  dispatch_await(dispatch, &round->errands);
  void *least = round->sums[TOP_DISTRICT].at;
  for (uint32_t district = TOP_DISTRICT + 1; district < DISTRICTS; district++) {
    const Indices numbers = round->districts.at[district].numbers;
    const void *sums = round->sums[district].at;
    if (sum_bytes(round) == sizeof(Weight))
      LOWER_SUMS(Weight, least, sums, numbers.count, numbers.at[i]);
    else
      LOWER_SUMS(Level, least, sums, numbers.count, numbers.at[i]);
    dispatch_attend(dispatch);
  }
  return least;
}
