#include "comm/server/depot.h"

static Span ticket_range_of(const Instalment *in) {
  Span range = {SIZE_MAX, 0};
  for (const Span *list = in->lists; list < in->lists + DEPOT_LISTS; list++) {
    if (list->first == list->end) continue;
    range.first = MIN(range.first, in->tickets[list->first]);
    range.end = MAX(range.end, (size_t)in->tickets[list->end - 1] + 1);
  }
  return range;
}

static uint32_t free_bay(Depot *depot) {
  uint32_t number = 0;
  while (number < depot->bays.count && depot->bays.at[number].instalments.count) number++;
  EXTEND(depot->bays, (size_t)number + 1, 0);
  return number;
}

uint32_t depot_store(Depot *depot, uint32_t number, Bytes *goods, size_t sum_bytes) {
  if (number == NO_BAY) number = free_bay(depot);
  Bay *bay = &depot->bays.at[number];
  Reader reader = {goods->at};
  Instalment in = {.goods = *goods, .lists = TAKE(&reader, Span, NULL)};
  const size_t count = in.lists[DEPOT_LISTS - 1].end;
  char *packed = reader.next + count * sizeof *in.probes,
       *tickets = goods->at + goods->count - count * sizeof *in.tickets;
  in.probes = (const void *)reader.next;
  in.tickets = (const void *)tickets;
  in.ticket_range = ticket_range_of(&in);
  in.sums = allocate(count, sum_bytes);
  PUSH(bay->instalments, in);
  *goods = (Bytes){0};
  bay->packed = (void *)packed;
  bay->packed_count = (size_t)(tickets - packed) / sizeof(Weight);
  depot->sum_bytes = sum_bytes;
  return number;
}

static inline Weight sum_of(const Instalment *in, size_t position, size_t bytes) {
  const void *sums = in->sums;
  return bytes == sizeof(Weight) ? ~((const Weight *)sums)[position]
                                 : weight_of_level(~((const Level *)sums)[position]);
}

/* Takes them off the list. */
static void wrap_parcels(Depot *depot, const Instalment *in, Span *list, size_t first) {
  for (size_t at = first; at < list->end; at++)
    PUSH(depot->parcels,
         (Parcel){in->probes[at], in->tickets[at], sum_of(in, at, depot->sum_bytes)});
  list->end = first;
}

void depot_give_back(Depot *depot, uint32_t number, uint64_t lists, Bytes *reply) {
  const Bay *bay = &depot->bays.at[number];
  depot->parcels.count = 0;
  for (size_t i = 0; i < bay->instalments.count; i++) {
    const Instalment *in = &bay->instalments.at[i];
    for (size_t list = 0; list < DEPOT_LISTS; list++)
      if (lists >> list & 1) wrap_parcels(depot, in, &in->lists[list], in->lists[list].first);
  }
  PUT_VECTOR(reply, depot->parcels);
}

static size_t position_of(const Instalment *in, Span list, size_t ticket) {
  if (ticket <= in->ticket_range.first) return list.first;
  if (ticket >= in->ticket_range.end) return list.end;
  return list.first + indices_below(in->tickets + list.first, list.end - list.first, ticket);
}

/* Each stack is a message, so neighbours are joined. */
static void add_stack(Depot *depot, Stack stack) {
  Stack *last = depot->stacks.count ? &depot->stacks.at[depot->stacks.count - 1] : NULL;
  if (last && last->instalment == stack.instalment && last->positions.end == stack.positions.first)
    last->positions.end = stack.positions.end;
  else
    PUSH(depot->stacks, stack);
}

static Waybill find_stacks(Depot *depot, Consignment of) {
  const Bay *bay = &depot->bays.at[of.bay];
  uint32_t last_time = 0;
  uint64_t used_lists = 0;
  depot->stacks.count = 0;
  for (size_t i = 0; i < bay->instalments.count; i++) {
    const Instalment *in = &bay->instalments.at[i];
    for (size_t list = of.lists.first; list < of.lists.end; list++) {
      const Span found = {position_of(in, in->lists[list], of.tickets.first),
                          position_of(in, in->lists[list], of.tickets.end)};
      if (found.first == found.end) continue;
      add_stack(depot, (Stack){in, found});
      last_time = MAX(last_time, in->probes[found.end - 1].time);
      used_lists |= UINT64_C(1) << list;
    }
  }
  return (Waybill){last_time, __builtin_popcountll(used_lists) > 1};
}

Waybill depot_fetch(Depot *depot, Consignment of, Cargoes *probes) {
  const Waybill waybill = find_stacks(depot, of);
  for (size_t i = 0; i < depot->stacks.count; i++) {
    const Span span = depot->stacks.at[i].positions;
    PUSH(*probes, (Cargo){depot->stacks.at[i].instalment->probes + span.first,
                          (span.end - span.first) * sizeof(CellProbe)});
  }
  return waybill;
}

static void lower_weights(Weight *least, const Weight *sums, size_t count) {
#pragma omp simd
  for (size_t i = 0; i < count; i++) least[i] = MAX(least[i], ~sums[i]);
}

static void lower_levels(Level *least, const Level *sums, size_t count) {
#pragma omp simd
  for (size_t i = 0; i < count; i++) least[i] = MAX(least[i], ~sums[i]);
}

void depot_lower(Depot *depot, Consignment of, const char *sums) {
  const size_t bytes = depot->sum_bytes;
  find_stacks(depot, of);
  for (size_t i = 0; i < depot->stacks.count; i++) {
    const Span span = depot->stacks.at[i].positions;
    void *least = depot->stacks.at[i].instalment->sums + span.first * bytes;
    if (bytes == sizeof(Weight))
      lower_weights(least, (const void *)sums, span.end - span.first);
    else
      lower_levels(least, (const void *)sums, span.end - span.first);
    sums += (span.end - span.first) * bytes;
  }
}

/* `few` is how many of the list's last few are still to come, by list. */
static void wrap_tails(Depot *depot, const Instalment *in, Withdrawal order, size_t *few) {
  const size_t packed_count = depot->bays.at[order.bay].packed_count;
  for (Span *list = in->lists; list < in->lists + DEPOT_LISTS; list++, few++) {
    size_t first = list->end - MIN(*few, list->end - list->first);
    *few -= list->end - first;
    while (first > list->first &&
           (in->tickets[first - 1] >= packed_count || in->probes[first - 1].time >= order.time))
      first--;
    wrap_parcels(depot, in, list, first);
  }
}

/* Takes the first sums off the list, up to a ticket. */
static void add_sums(Instalment in, Span *list, size_t end_ticket, Weight *packed, size_t bytes) {
  size_t next = list->first;
  for (const size_t end = list->end; next < end && in.tickets[next] < end_ticket; next++)
    packed[in.tickets[next]] = weight_sum(packed[in.tickets[next]], sum_of(&in, next, bytes));
  list->first = next;
}

/* All lists fill in one portion of the packed queries while it is in cache. */
static void add_all_sums(const Instalment *in, Weight *packed, size_t bytes) {
  enum { PORTION = 1 << 14 };
  for (size_t first = in->ticket_range.first; first < in->ticket_range.end; first += PORTION)
    for (size_t list = 0; list < DEPOT_LISTS; list++)
      add_sums(*in, &in->lists[list], first + PORTION, packed, bytes);
}

Cargo depot_withdraw(Depot *depot, Withdrawal order, Bytes *reply, Bytes *keeper) {
  Bay *bay = &depot->bays.at[order.bay];
  size_t few[DEPOT_LISTS];
  for (size_t list = 0; list < DEPOT_LISTS; list++) few[list] = order.last_few;
  depot->parcels.count = 0;
  SWAP(Bytes, *keeper, bay->instalments.at[bay->instalments.count - 1].goods);
  while (bay->instalments.count) {
    Instalment *in = &bay->instalments.at[--bay->instalments.count];
    wrap_tails(depot, in, order, few);
    add_all_sums(in, bay->packed, depot->sum_bytes);
    release(in->sums);
    RELEASE(in->goods);
  }
  PUT_VECTOR(reply, depot->parcels);
  return (Cargo){bay->packed, bay->packed_count * sizeof(Weight)};
}
