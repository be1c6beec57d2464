#include "comm/summary/crew.h"

#include <math.h>

#define FIRST_PACE 4e-9

/* Each thread gets about this many strips, so that errors in their costs even out, unless the
 * strips' setup would then be more than a small share. */
enum { STRIPS_EACH = 16, LEAST_SETUPS = 12 };

void crew_init(Crew *crew, Exchange *exchange) {
  *crew =
      (Crew){exchange, .loads = NEW(double, exchange->ranks), .tasks = NEW(Bytes, exchange->ranks)};
}

void crew_begin(Crew *crew, SummaryKind kind, double seconds) {
  exchange_begin(crew->exchange, REQUEST_SUMMARY);
  PUT_ONE(&crew->exchange->common, kind);
  crew->kind = kind;
  crew->room = seconds * (double)exchange_workers(crew->exchange) /
               (crew->paces[kind] > 0 ? crew->paces[kind] : FIRST_PACE);
  crew->dealt = 0;
  for (Rank rank = 0; rank < crew->exchange->ranks; rank++) {
    crew->loads[rank] = 0;
    crew->tasks[rank].count = 0;
  }
}

void crew_open(Crew *crew, const void *employer, WorkshopOrder order, Stints *stints) {
  crew_begin(crew, SUMMARY_OPEN, 0);
  PUT_ONE(&crew->exchange->common, order);
  PUT_VECTOR(&crew->exchange->common, *stints);
  RELEASE(*stints);
  exchange_finish(crew->exchange);
  RELEASE(crew->exchange->common);
  crew->employer = employer;
}

void crew_close(Crew *crew) {
  if (!crew->employer) return;
  crew_begin(crew, SUMMARY_CLOSE, 0);
  exchange_finish(crew->exchange);
  crew->employer = NULL;
}

Rank crew_deal(Crew *crew, const void *items, size_t bytes, double cost) {
  const Rank rank = partition_place(crew->loads, crew->exchange->ranks, cost);
  APPEND(crew->tasks[rank], items, bytes);
  crew->dealt += cost;
  return rank;
}

static double cost_left(const Lot *lot) {
  return (double)(lot->count - *lot->done) * lot->unit_cost;
}

/* Takes all the rest, where a last round would be short. */
static double round_cost(const Crew *crew, const Lot *lots, size_t count) {
  double left = 0, least = 0;
  for (const Lot *lot = lots; lot < lots + count; lot++) {
    if (left <= 0) least = lot->unit_cost * (double)exchange_workers(crew->exchange);
    left += cost_left(lot);
  }
  const double room = MAX(crew->room, least);
  return left < 1.5 * room ? left : room;
}

void crew_deal_lots(Crew *crew, const Lot *lots, size_t count) {
  const double workers = (double)exchange_workers(crew->exchange);
  const double total = round_cost(crew, lots, count), share = total / workers;
  double left = total;
  for (const Lot *lot = lots; lot < lots + count && left > 0; lot++) {
    const double units = MIN((double)(lot->count - *lot->done), ceil(left / lot->unit_cost));
    const double cost = units * lot->unit_cost;
    const double strip_cost = MIN(MAX(share / STRIPS_EACH, LEAST_SETUPS * lot->setup_cost), share);
    const uint32_t first = (uint32_t)*lot->done, end = first + (uint32_t)units;
    const uint32_t stride = (uint32_t)MIN(workers > 1 ? ceil(cost / strip_cost) : 1, units);
    for (uint32_t i = 0; i < stride; i++) {
      const uint32_t own = (end - first - i + stride - 1) / stride;
      crew_deal(crew, &(Strip){first + i, stride, end, lot->moment}, sizeof(Strip),
                own * lot->unit_cost + lot->setup_cost);
    }
    *lot->done = end;
    left -= cost;
  }
}

void crew_finish(Crew *crew, size_t task_size) {
  Exchange *exchange = crew->exchange;
  for (Rank rank = 0; rank < exchange->ranks; rank++)
    message_put(&exchange->personal[rank], crew->tasks[rank].at,
                crew->tasks[rank].count / task_size, task_size);
  const double start = machine_seconds();
  exchange_finish(exchange);
  /* Work that was quick for its cost is trusted only so far. */
  double *pace = &crew->paces[crew->kind];
  const double seen =
      (machine_seconds() - start) * (double)exchange_workers(exchange) / MAX(crew->dealt, 1);
  *pace = MAX(seen, (*pace > 0 ? *pace : FIRST_PACE) / 4);
}

void crew_take_tallies(Crew *crew, Tally *const *tallies) {
  for (Rank rank = 0; rank < crew->exchange->ranks; rank++) {
    Reader *reply = &crew->exchange->readers[rank];
    size_t count, bin_count;
    const TallyNews *news = TAKE(reply, TallyNews, &count);
    for (size_t i = 0; i < count; i++) {
      const uint64_t *bins = TAKE(reply, uint64_t, &bin_count);
      tally_add_sums(tallies[news[i].number], &news[i].sums);
      tally_add_bins(tallies[news[i].number], bins, bin_count);
    }
  }
}
