#include "comm/depot.h"

static Weight *packed_in(const Bay *bay) { return (void *)bay->goods.at; }

static const CellProbe *probes_in(const Bay *bay) {
  return (const void *)(packed_in(bay) + bay->packed_count);
}

static const uint32_t *tickets_in(const Bay *bay) {
  return (const void *)(probes_in(bay) + bay->probe_count);
}

uint32_t depot_store(Depot *depot, Bytes *goods, size_t packed_count, size_t sum_bytes) {
  uint32_t number = 0;
  while (number < depot->bays.count && depot->bays.at[number].sums) number++;
  EXTEND(depot->bays, (size_t)number + 1, 0);
  Bay *bay = &depot->bays.at[number];
  depot->sum_bytes = sum_bytes;
  SWAP(Bytes, bay->goods, *goods);
  bay->packed_count = packed_count;
  bay->probe_count =
      (bay->goods.count - packed_count * sizeof(Weight)) / (sizeof(CellProbe) + sizeof(uint32_t));
  bay->sums = allocate(bay->probe_count, sum_bytes);
  return number;
}

void depot_fetch(const Depot *depot, uint32_t bay, const Span *spans, size_t count,
                 Cargoes *probes) {
  const CellProbe *all = probes_in(&depot->bays.at[bay]);
  for (const Span *span = spans; span < spans + count; span++)
    PUSH(*probes, (Cargo){all + span->first, (span->end - span->first) * sizeof *all});
}

static void lower_weights(Weight *least, const Weight *sums, size_t count) {
#pragma omp simd
  for (size_t i = 0; i < count; i++) least[i] = MAX(least[i], ~sums[i]);
}

static void lower_levels(Level *least, const Level *sums, size_t count) {
#pragma omp simd
  for (size_t i = 0; i < count; i++) least[i] = MAX(least[i], ~sums[i]);
}

void depot_lower(Depot *depot, uint32_t bay, const Span *spans, size_t count, const char *sums) {
  const size_t bytes = depot->sum_bytes;
  for (const Span *span = spans; span < spans + count; span++) {
    void *least = depot->bays.at[bay].sums + span->first * bytes;
    if (bytes == sizeof(Weight))
      lower_weights(least, (const void *)sums, span->end - span->first);
    else
      lower_levels(least, (const void *)sums, span->end - span->first);
    sums += (span->end - span->first) * bytes;
  }
}

static size_t start_of_tail(const Bay *bay, Withdrawal order, Span list) {
  size_t start = list.end - MIN(order.last_few, list.end - list.first);
  while (start > list.first && (tickets_in(bay)[start - 1] >= bay->packed_count ||
                                probes_in(bay)[start - 1].time >= order.time))
    start--;
  return start;
}

static inline Weight sum_of(const Bay *bay, size_t probe, size_t bytes) {
  const void *sums = bay->sums;
  return bytes == sizeof(Weight) ? ~((const Weight *)sums)[probe]
                                 : weight_of_level(~((const Level *)sums)[probe]);
}

/* Takes the first sums off the list, up to a ticket. */
static void add_sums(Bay bay, Span *list, size_t end_ticket, size_t bytes) {
  const uint32_t *tickets = tickets_in(&bay);
  Weight *packed = packed_in(&bay);
  size_t next = list->first;
  for (const size_t end = list->end; next < end && tickets[next] < end_ticket; next++)
    packed[tickets[next]] = weight_sum(packed[tickets[next]], sum_of(&bay, next, bytes));
  list->first = next;
}

/* All lists fill in one portion of the packed queries while it is in cache. */
Cargo depot_withdraw(Depot *depot, Withdrawal order, const Span *lists, size_t count, Bytes *reply,
                     Bytes *spare) {
  enum { PORTION = 1 << 14 };
  Bay *bay = &depot->bays.at[order.bay];
  const size_t bytes = depot->sum_bytes;
  Span *heads = NEW(Span, count);
  size_t parcel_count = 0;
  for (size_t i = 0; i < count; i++) {
    heads[i] = (Span){lists[i].first, start_of_tail(bay, order, lists[i])};
    parcel_count += lists[i].end - heads[i].end;
  }
  for (size_t first = 0; first < bay->packed_count; first += PORTION)
    for (size_t i = 0; i < count; i++) add_sums(*bay, &heads[i], first + PORTION, bytes);
  Parcel *parcel = message_add(reply, parcel_count, sizeof *parcel);
  for (size_t i = 0; i < count; i++)
    for (size_t at = heads[i].end; at < lists[i].end; at++)
      *parcel++ = (Parcel){probes_in(bay)[at], tickets_in(bay)[at], sum_of(bay, at, bytes)};
  release(heads);
  release(bay->sums);
  bay->sums = NULL;
  const Cargo packed = {packed_in(bay), bay->packed_count * sizeof(Weight)};
  if (bay->goods.room > spare->room) SWAP(Bytes, bay->goods, *spare);
  return packed;
}
