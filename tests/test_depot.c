/* A depot against plain arrays, with several rounds in it at once. */
#include "comm/server/depot.h"

#include "tests/support/testing.h"

enum { ROUNDS = 3, LOTS = 6, LAST_FEW = 7, TICKETS_PER_TIME = 10, NO_LIST = DEPOT_LISTS };

/* The last of these comes only with the last instalment. */
static const uint32_t used_lists[] = {0, 1, 2, 4, DEPOT_LISTS - 1};

/* A probe's x is its ticket. */
typedef struct {
  uint32_t bay;
  Weights packed; /* of the first tickets */
  Indices lists;  /* these two by ticket */
  Weights least;
} Stored;

static void store_instalment(Depot *depot, Stored *round, Span tickets, size_t sum_bytes) {
  const bool is_last = tickets.end == round->lists.count;
  Span lists[DEPOT_LISTS] = {0};
  CellProbes probes = {0};
  Indices listed = {0};
  for (const uint32_t *list = used_lists; list < used_lists + LENGTH(used_lists); list++) {
    const Span span = *list < DEPOT_LISTS - 1 ? tickets : (Span){0, is_last ? tickets.end : 0};
    lists[*list].first = probes.count;
    for (uint32_t ticket = (uint32_t)span.first; ticket < span.end; ticket++) {
      if (round->lists.at[ticket] != *list) continue;
      PUSH(probes, (CellProbe){ticket, 0, ticket / TICKETS_PER_TIME, NOWHERE});
      PUSH(listed, ticket);
    }
    lists[*list].end = probes.count;
  }
  Bytes goods = {0};
  message_put(&goods, lists, DEPOT_LISTS, sizeof *lists);
  APPEND(goods, probes.at, probes.count * sizeof(CellProbe));
  if (is_last) APPEND(goods, round->packed.at, round->packed.count * sizeof(Weight));
  APPEND(goods, listed.at, listed.count * sizeof(uint32_t));
  const uint32_t bay = depot_store(depot, round->bay, &goods, sum_bytes);
  assert_true(round->bay == NO_BAY || bay == round->bay);
  round->bay = bay;
}

static void check_giving_back(Depot *depot, Stored *round, uint32_t list, size_t sent) {
  Bytes reply = {0};
  depot_give_back(depot, round->bay, UINT64_C(1) << list, &reply);
  size_t count, next = 0;
  const Parcel *parcels = TAKE(&(Reader){reply.at}, Parcel, &count);
  for (uint32_t ticket = 0; ticket < sent; ticket++) {
    if (round->lists.at[ticket] != list) continue;
    assert_true(next < count);
    assert_int_equal(parcels[next].probe.x, ticket);
    assert_int_equal(parcels[next++].ticket, ticket);
    round->lists.at[ticket] = NO_LIST;
  }
  assert_int_equal(next, count);
}

/* Some tickets have no probe, and some instalments have next to none. */
static Stored store_round(Depot *depot, size_t sum_bytes, uint64_t *seed) {
  Stored round = {.bay = NO_BAY};
  const size_t tickets = 1 + draw(seed, 60000);
  const size_t packed_counts[] = {0, tickets / 2, tickets, tickets};
  const size_t packed_count = packed_counts[draw(seed, LENGTH(packed_counts))];
  while (round.packed.count < packed_count)
    PUSH(round.packed, draw(seed, 9) ? draw(seed, 50) : NO_WEIGHT);
  while (round.lists.count < tickets)
    PUSH(round.lists, draw(seed, 6) ? used_lists[draw(seed, LENGTH(used_lists))] : NO_LIST);
  EXTEND(round.least, tickets, 0xff);
  for (size_t first = 0, end; first < tickets; first = end) {
    const size_t lengths[] = {draw(seed, 9), draw(seed, 40000), tickets - first - 1};
    const size_t length = lengths[draw(seed, LENGTH(lengths))];
    end = MIN(first + MAX(length, 1), tickets);
    store_instalment(depot, &round, (Span){first, end}, sum_bytes);
    if (end < tickets && !draw(seed, 4)) check_giving_back(depot, &round, draw(seed, 3), end);
  }
  return round;
}

static bool belongs(const Stored *round, Consignment of, uint32_t ticket) {
  return span_holds(of.tickets, ticket) && span_holds(of.lists, round->lists.at[ticket]);
}

static void check_consignment(const Stored *round, Consignment of, Waybill waybill,
                              const CellProbes *probes) {
  bool *is_fetched = NEW(bool, round->lists.count), is_sorted = true, has_one_list = true;
  uint32_t last_time = 0;
  for (const CellProbe *probe = probes->at; probe < probes->at + probes->count; probe++) {
    assert_false(is_fetched[probe->x]);
    is_fetched[probe->x] = true;
    last_time = MAX(last_time, probe->time);
    is_sorted &= probe == probes->at || probe[-1].x < probe->x;
    has_one_list &= round->lists.at[probe->x] == round->lists.at[probes->at->x];
  }
  for (uint32_t ticket = 0; ticket < round->lists.count; ticket++)
    assert_int_equal(is_fetched[ticket], belongs(round, of, ticket));
  assert_int_equal(waybill.last_time, last_time);
  assert_int_equal(waybill.is_shuffled, !has_one_list);
  assert_true(is_sorted || waybill.is_shuffled);
}

static void serve_lot(Depot *depot, Stored *round, uint64_t *seed) {
  const Span lists[] = {{0, DEPOT_LISTS}, {1, 3}, {2, 3}, {3, 4}, {4, DEPOT_LISTS}};
  const size_t all = round->lists.count;
  const Span tickets[] = {
      {0, all}, {all / 2, all - 1}, {draw(seed, all / 2 + 1), all - draw(seed, all / 2 + 1)}};
  const Consignment of = {round->bay, lists[draw(seed, LENGTH(lists))],
                          tickets[draw(seed, LENGTH(tickets))]};
  Cargoes fetched = {0};
  CellProbes probes = {0};
  Bytes sums = {0};
  const Waybill waybill = depot_fetch(depot, of, &fetched);
  RESERVE(probes, 0);
  RESERVE(sums, 0);
  for (size_t i = 0; i < fetched.count; i++)
    APPEND(probes, fetched.at[i].at, fetched.at[i].bytes / sizeof(CellProbe));
  check_consignment(round, of, waybill, &probes);
  for (size_t i = 0; i < probes.count; i++) {
    const Level level = draw(seed, 4) ? draw(seed, 1000) : NO_LEVEL;
    const bool is_wide = depot->sum_bytes == sizeof(Weight);
    const Weight sum = level == NO_LEVEL ? NO_WEIGHT : (Weight)level << (is_wide ? 30 : 0);
    round->least.at[probes.at[i].x] = MIN(round->least.at[probes.at[i].x], sum);
    APPEND(sums, is_wide ? (const void *)&sum : &level, depot->sum_bytes);
  }
  depot_lower(depot, of, sums.at);
}

static int by_ticket(const void *a, const void *b) {
  return ORDER(((const Parcel *)a)->ticket, ((const Parcel *)b)->ticket);
}

static void check_withdrawal(Depot *depot, Stored *round, Bytes *keeper, uint64_t *seed) {
  const uint32_t time =
      draw(seed, 2) ? SERVED_ALL : draw(seed, round->lists.count / TICKETS_PER_TIME + 1);
  Bytes reply = {0};
  const Cargo packed =
      depot_withdraw(depot, (Withdrawal){round->bay, time, LAST_FEW}, &reply, keeper);
  Parcels parcels = {0};
  TAKE_VECTOR(&(Reader){reply.at}, parcels);
  SORT(parcels, by_ticket);
  size_t later[DEPOT_LISTS] = {0};
  for (uint32_t ticket = (uint32_t)round->lists.count; ticket-- > 0;) {
    if (round->lists.at[ticket] == NO_LIST) continue;
    if (later[round->lists.at[ticket]]++ >= LAST_FEW && ticket < round->packed.count &&
        ticket / TICKETS_PER_TIME < time) {
      round->packed.at[ticket] = weight_sum(round->packed.at[ticket], round->least.at[ticket]);
      continue;
    }
    assert_true(parcels.count > 0);
    const Parcel parcel = parcels.at[--parcels.count];
    assert_int_equal(parcel.probe.x, ticket);
    assert_int_equal(parcel.ticket, ticket);
    assert_int_equal(parcel.sum, round->least.at[ticket]);
  }
  assert_int_equal(parcels.count, 0);
  assert_int_equal(packed.bytes, round->packed.count * sizeof(Weight));
  if (packed.bytes) assert_memory_equal(packed.at, round->packed.at, packed.bytes);
}

static void it_keeps_the_least_sums_of_each_round(void) {
  uint64_t seed = 1;
  for (size_t sum_bytes = sizeof(Level); sum_bytes <= sizeof(Weight); sum_bytes *= 2) {
    Depot depot = {0};
    Bytes inbox = {0};
    Stored rounds[ROUNDS];
    for (size_t i = 0; i < ROUNDS; i++) rounds[i] = store_round(&depot, sum_bytes, &seed);
    for (int turn = 0; turn < 20; turn++) {
      for (int lot = 0; lot < LOTS; lot++) serve_lot(&depot, &rounds[draw(&seed, ROUNDS)], &seed);
      Stored *round = &rounds[draw(&seed, ROUNDS)];
      check_withdrawal(&depot, round, &inbox, &seed);
      *round = store_round(&depot, sum_bytes, &seed);
    }
    assert_int_equal(depot.bays.count, ROUNDS);
  }
}

/* Each piece is a message. */
static void whole_lists_are_fetched_in_a_piece_for_each_instalment(void) {
  uint64_t seed = 2;
  Depot depot = {0};
  Stored round = {.bay = NO_BAY};
  while (round.lists.count < 1000) PUSH(round.lists, used_lists[draw(&seed, LENGTH(used_lists))]);
  store_instalment(&depot, &round, (Span){0, 400}, sizeof(Level));
  store_instalment(&depot, &round, (Span){400, 1000}, sizeof(Level));
  Cargoes fetched = {0};
  depot_fetch(&depot, (Consignment){round.bay, {1, DEPOT_LISTS}, {0, 1000}}, &fetched);
  assert_int_equal(fetched.count, 2);
}

int main(void) {
  const struct CMUnitTest tests[] = {TEST(it_keeps_the_least_sums_of_each_round),
                                     TEST(whole_lists_are_fetched_in_a_piece_for_each_instalment)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
