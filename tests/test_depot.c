/* A depot against plain arrays, with several rounds in it at once. */
#include "comm/depot.h"

#include "tests/support/testing.h"

enum { LISTS = 5, ROUNDS = 3, LOTS = 6, LAST_FEW = 7, TICKETS_PER_TIME = 10 };

typedef struct {
  uint32_t bay;
  size_t tickets;
  Weights packed; /* of the first tickets */
  Span lists[LISTS];
  CellProbes probes;
  Indices probe_tickets;
  Weights least; /* beside the probes */
} Stored;

/* A probe's x is its ticket. Some tickets have none. */
static Stored store_round(Depot *depot, Bytes *goods, size_t sum_bytes, uint64_t *seed) {
  Stored round = {.tickets = 1 + draw(seed, 40000)};
  const size_t packed_counts[] = {0, round.tickets / 2, round.tickets, round.tickets};
  const size_t packed_count = packed_counts[draw(seed, LENGTH(packed_counts))];
  while (round.packed.count < packed_count)
    PUSH(round.packed, draw(seed, 9) ? draw(seed, 50) : NO_WEIGHT);
  for (size_t list = 0; list < LISTS; list++) {
    uint64_t choice = round.tickets;
    round.lists[list].first = round.probes.count;
    for (uint32_t ticket = 0; ticket < round.tickets; ticket++) {
      if (draw(&choice, LISTS + 1) != list || list == 2) continue;
      PUSH(round.probes, (CellProbe){ticket, 0, ticket / TICKETS_PER_TIME, NOWHERE});
      PUSH(round.probe_tickets, ticket);
    }
    round.lists[list].end = round.probes.count;
  }
  EXTEND(round.least, round.probes.count, 0xff);
  goods->count = 0;
  APPEND(*goods, round.packed.at, packed_count * sizeof(Weight));
  APPEND(*goods, round.probes.at, round.probes.count * sizeof(CellProbe));
  APPEND(*goods, round.probe_tickets.at, round.probes.count * sizeof(uint32_t));
  round.bay = depot_store(depot, goods, packed_count, sum_bytes);
  return round;
}

static void serve_lot(Depot *depot, Stored *round, uint64_t *seed) {
  Span spans[LISTS];
  for (size_t i = 0; i < LISTS; i++) {
    const Span list = round->lists[i];
    spans[i].first = list.first + draw(seed, (list.end - list.first) / 2 + 1);
    spans[i].end = list.end - draw(seed, (list.end - list.first) / 2 + 1);
  }
  Cargoes fetched = {0};
  Bytes sums = {0};
  depot_fetch(depot, round->bay, spans, LISTS, &fetched);
  assert_int_equal(fetched.count, LISTS);
  RESERVE(sums, 0);
  for (size_t i = 0; i < LISTS; i++) {
    assert_int_equal(fetched.at[i].bytes, (spans[i].end - spans[i].first) * sizeof(CellProbe));
    for (size_t at = spans[i].first; at < spans[i].end; at++) {
      assert_int_equal(((const CellProbe *)fetched.at[i].at)[at - spans[i].first].x,
                       round->probes.at[at].x);
      const Level level = draw(seed, 4) ? draw(seed, 1000) : NO_LEVEL;
      const bool is_wide = depot->sum_bytes == sizeof(Weight);
      const Weight sum = level == NO_LEVEL ? NO_WEIGHT : (Weight)level << (is_wide ? 30 : 0);
      round->least.at[at] = MIN(round->least.at[at], sum);
      APPEND(sums, is_wide ? (const void *)&sum : &level, depot->sum_bytes);
    }
  }
  depot_lower(depot, round->bay, spans, LISTS, sums.at);
}

static void check_withdrawal(Depot *depot, Stored *round, Bytes *spare, uint64_t *seed) {
  const uint32_t time =
      draw(seed, 2) ? SERVED_ALL : draw(seed, round->tickets / TICKETS_PER_TIME + 1);
  Bytes reply = {0};
  const Cargo packed = depot_withdraw(depot, (Withdrawal){round->bay, time, LAST_FEW}, round->lists,
                                      LISTS, &reply, spare);
  size_t count, next = 0;
  const Parcel *parcels = TAKE(&(Reader){reply.at}, Parcel, &count);
  for (const Span *list = round->lists; list < round->lists + LISTS; list++)
    for (size_t at = list->first; at < list->end; at++) {
      const uint32_t ticket = round->probe_tickets.at[at];
      if (at + LAST_FEW < list->end && ticket < round->packed.count &&
          round->probes.at[at].time < time) {
        round->packed.at[ticket] = weight_sum(round->packed.at[ticket], round->least.at[at]);
        continue;
      }
      assert_true(next < count);
      assert_int_equal(parcels[next].probe.x, ticket);
      assert_int_equal(parcels[next].ticket, ticket);
      assert_int_equal(parcels[next++].sum, round->least.at[at]);
    }
  assert_int_equal(next, count);
  assert_int_equal(packed.bytes, round->packed.count * sizeof(Weight));
  if (packed.bytes) assert_memory_equal(packed.at, round->packed.at, packed.bytes);
}

static void it_keeps_the_least_sums_of_each_round(void) {
  uint64_t seed = 1;
  for (size_t sum_bytes = sizeof(Level); sum_bytes <= sizeof(Weight); sum_bytes *= 2) {
    Depot depot = {0};
    Bytes inbox = {0};
    Stored rounds[ROUNDS];
    for (size_t i = 0; i < ROUNDS; i++) rounds[i] = store_round(&depot, &inbox, sum_bytes, &seed);
    for (int turn = 0; turn < 12; turn++) {
      for (int lot = 0; lot < LOTS; lot++) serve_lot(&depot, &rounds[draw(&seed, ROUNDS)], &seed);
      Stored *round = &rounds[draw(&seed, ROUNDS)];
      check_withdrawal(&depot, round, &inbox, &seed);
      *round = store_round(&depot, &inbox, sum_bytes, &seed);
    }
    assert_int_equal(depot.bays.count, ROUNDS);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {TEST(it_keeps_the_least_sums_of_each_round)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
