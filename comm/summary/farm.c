#include "comm/summary/farm.h"

#include <math.h>

/* For each thread, so that those of a rank finish together. */
enum { STRIPS_EACH = 8 };

void farm_init(Farm *farm, Executor *executor) {
  const Rank ranks = executor->link.ranks;
  *farm = (Farm){executor, .loads = NEW(double, ranks), .tasks = NEW(Bytes, ranks),
                 .payloads = NEW(Payload, ranks), .readers = NEW(Reader, ranks)};
}

void farm_serve(Farm *farm) {
  Link *link = &farm->executor->link;
  BROADCAST_VECTOR(link, farm->common);
  link_all_to_all(link, farm->payloads, &farm->own_tasks);
  Reader common = reader_of(PAYLOAD_OF(farm->common)),
         personal = reader_of(inbox_from(&farm->own_tasks, 0));
  farm->reply.count = 0;
  const Activity before = executor_switch(farm->executor, ACTIVITY_TREES);
  summary_serve(&farm->executor->shard, &common, &personal, &farm->reply);
  executor_switch(farm->executor, before);
  RELEASE(farm->common);
  link_gather(link, PAYLOAD_OF(farm->reply), &farm->replies);
}

static void run_round(Farm *farm, size_t task_size) {
  const Rank ranks = farm->executor->link.ranks;
  farm->personal.count = 0;
  for (Rank rank = 0; rank < ranks; rank++) {
    const size_t start = farm->personal.count;
    message_put(&farm->personal, farm->tasks[rank].at, farm->tasks[rank].count / task_size,
                task_size);
    farm->payloads[rank].bytes = farm->personal.count - start;
  }
  for (size_t rank = 0, start = 0; rank < ranks; start += farm->payloads[rank++].bytes)
    farm->payloads[rank].at = farm->personal.at + start;
  executor_announce(farm->executor, CALL_SUMMARY, NULL, 0);
  farm_serve(farm);
  for (Rank rank = 0; rank < ranks; rank++)
    farm->readers[rank] = reader_of(inbox_from(&farm->replies, rank));
}

void farm_begin(Farm *farm, SummaryKind kind, double seconds) {
  farm->common.count = 0;
  PUT_ONE(&farm->common, kind);
  farm->kind = kind;
  farm->room = seconds * (double)executor_workers(farm->executor) /
               (farm->paces[kind] > 0 ? farm->paces[kind] : FIRST_PACE);
  farm->dealt = 0;
  for (Rank rank = 0; rank < farm->executor->link.ranks; rank++) {
    farm->loads[rank] = 0;
    farm->tasks[rank].count = 0;
  }
}

void farm_open(Farm *farm, const void *owner, SummarizerOrder order, TimedEdges *timed_edges) {
  farm_begin(farm, SUMMARY_OPEN, 0);
  PUT_ONE(&farm->common, order);
  PUT_VECTOR(&farm->common, *timed_edges);
  RELEASE(*timed_edges);
  run_round(farm, 1);
  farm->owner = owner;
}

void farm_close(Farm *farm) {
  if (!farm->owner) return;
  farm_begin(farm, SUMMARY_CLOSE, 0);
  run_round(farm, 1);
  farm->owner = NULL;
}

Rank farm_deal(Farm *farm, const void *items, size_t bytes, double cost) {
  const Rank rank = partition_place(farm->loads, farm->executor->link.ranks, cost);
  APPEND(farm->tasks[rank], items, bytes);
  farm->dealt += cost;
  return rank;
}

void farm_deal_strips(Farm *farm, uint64_t *done, uint64_t count, double unit_cost) {
  const size_t workers = executor_workers(farm->executor);
  const double fitting = MAX(ceil(farm->room / unit_cost / (double)workers), 1) * (double)workers;
  const uint32_t first = (uint32_t)*done, units = (uint32_t)MIN(fitting, (double)(count - first));
  const uint32_t stride = (uint32_t)MIN(STRIPS_EACH * workers, units);
  for (uint32_t i = 0; i < stride; i++) {
    const uint32_t own = (units - i + stride - 1) / stride;
    farm_deal(farm, &(Strip){first + i, stride, first + units}, sizeof(Strip), own * unit_cost);
  }
  *done += units;
}

void farm_finish(Farm *farm, size_t task_size) {
  const double start = machine_seconds();
  run_round(farm, task_size);
  /* Work that was quick for its cost is trusted only so far. */
  double *pace = &farm->paces[farm->kind];
  const double seen =
      (machine_seconds() - start) * (double)executor_workers(farm->executor) / MAX(farm->dealt, 1);
  *pace = MAX(seen, (*pace > 0 ? *pace : FIRST_PACE) / 4);
}

void farm_take_tallies(Farm *farm, Tally *const *tallies) {
  for (Rank rank = 0; rank < farm->executor->link.ranks; rank++) {
    Reader *reply = &farm->readers[rank];
    size_t count, bin_count;
    const TallySums *sums = TAKE(reply, TallySums, &count);
    for (size_t i = 0; i < count; i++) {
      const uint64_t *bins = TAKE(reply, uint64_t, &bin_count);
      tally_add_sums(tallies[sums[i].number], &sums[i].sums);
      tally_add_bins(tallies[sums[i].number], bins, bin_count);
    }
  }
}
