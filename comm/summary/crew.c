#include "comm/summary/crew.h"

#include <math.h>

/* For each thread, so that those of a rank finish together. */
enum { STRIPS_EACH = 8 };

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

void crew_deal_strips(Crew *crew, uint64_t *done, uint64_t count, double unit_cost) {
  const size_t workers = exchange_workers(crew->exchange);
  const double fitting = MAX(ceil(crew->room / unit_cost / (double)workers), 1) * (double)workers;
  const uint32_t first = (uint32_t)*done, units = (uint32_t)MIN(fitting, (double)(count - first));
  const uint32_t stride = (uint32_t)MIN(STRIPS_EACH * workers, units);
  for (uint32_t i = 0; i < stride; i++) {
    const uint32_t own = (units - i + stride - 1) / stride;
    crew_deal(crew, &(Strip){first + i, stride, first + units}, sizeof(Strip), own * unit_cost);
  }
  *done += units;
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
