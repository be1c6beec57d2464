#include "comm/summary/backlog.h"

#include <math.h>

/* The share of a stretch's expected time that a round lasts: before any search has been timed, and
 * then while that time is over so many layouts and searches. At the end there is no such limit. */
#define FIRST_SHARE 0.2
#define EARLY_SHARE 0.7
#define EARLY_STARTS 32.0
#define LAST_STARTS 4.0

/* Work is dealt for this many rounds ahead and no more, so that rows are finished in order. */
#define ROUNDS_AHEAD 1.5

uint64_t backlog_count(const Backlog *backlog) {
  uint64_t count = 0;
  for (size_t i = 0; i < backlog->left.count; i++)
    count += backlog->left.at[i].end - backlog->left.at[i].first;
  return count;
}

/* Seconds for a unit of cost, from the timed moments, of which the nearest count most. */
static double pace_at(Backlog *const *backlogs, size_t count, size_t moment) {
  double seconds = 0, cost = 0;
  for (size_t other = 0; other < count; other++) {
    const Backlog *timed = backlogs[other];
    if (timed->timed_ms_bfs_runs <= 0) continue;
    const double gap = 1 + fabs((double)other - (double)moment), weight = 1 / (gap * gap * gap);
    seconds += weight * timed->seconds / timed->ms_bfs_cost;
    cost += weight * timed->timed_ms_bfs_runs;
  }
  return seconds > 0 ? seconds / cost : 0;
}

typedef struct {
  double ms_bfs_seconds[MOST_MOMENTS], layout_seconds[MOST_MOMENTS];
  double all_seconds;
  double start_seconds; /* of a layout and a multi-source search, on average over the work */
  bool is_timed;
} Forecast;

static void forecast_work(Backlog *const *backlogs, size_t count, Forecast *forecast) {
  double starts = 0;
  for (size_t moment = 0; moment < count; moment++) {
    const Backlog *backlog = backlogs[moment];
    if (!backlog->left.count) continue;
    const double pace = pace_at(backlogs, count, moment);
    const double ms_bfs = backlog->ms_bfs_cost * (pace > 0 ? pace : FIRST_PACE),
                 layout = backlog->layout_cost * FIRST_PACE;
    const double seconds = ms_bfs * (double)backlog_count(backlog) + layout;
    forecast->is_timed = pace > 0;
    forecast->ms_bfs_seconds[moment] = ms_bfs;
    forecast->layout_seconds[moment] = layout;
    forecast->all_seconds += seconds;
    starts += seconds * (ms_bfs + layout);
  }
  forecast->start_seconds = starts / forecast->all_seconds;
}

static double time_limit(const Forecast *forecast, double stretch, size_t workers) {
  if (workers == 1 || stretch < LAST_STARTS * forecast->start_seconds) return INFINITY;
  const double share = !forecast->is_timed                                ? FIRST_SHARE
                       : stretch > EARLY_STARTS * forecast->start_seconds ? EARLY_SHARE
                                                                          : 1;
  return share * stretch + forecast->start_seconds;
}

/* Takes multi-source searches off the backlogs in order, for one worker after another. */
static void deal_stretches(Backlog *const *backlogs, size_t count, const Forecast *forecast,
                           double stretch, Farm *farm) {
  const size_t workers = executor_workers(farm->executor);
  size_t worker = 0;
  double room = stretch;
  for (size_t moment = 0; moment < count && worker < workers; moment++) {
    Backlog *backlog = backlogs[moment];
    const double ms_bfs = forecast->ms_bfs_seconds[moment];
    if (backlog->left.count) room -= forecast->layout_seconds[moment];
    while (backlog->left.count && worker < workers) {
      MsBfsRange *range = &backlog->left.at[backlog->left.count - 1];
      const double fitting = MAX(ceil(room / ms_bfs), 1);
      const uint64_t taken = (uint64_t)MIN(fitting, (double)(range->end - range->first));
      const MsBfsTask task = {moment, range->first, range->first + taken, 0};
      APPEND(farm->tasks[partition_deal(worker, farm->executor->link.ranks)], &task, sizeof task);
      range->first = task.end;
      backlog->left.count -= range->first == range->end;
      room -= (double)taken * ms_bfs;
      if (room > 0) continue;
      room = MAX(room + stretch, stretch / 2);
      worker++;
    }
  }
}

static void take_back(Backlog *const *backlogs, const Farm *farm, Rank rank) {
  size_t count;
  const MsBfsTask *rests = TAKE(&farm->readers[rank], MsBfsTask, &count),
                  *tasks = (const MsBfsTask *)farm->tasks[rank].at;
  for (size_t i = count; i-- > 0;) {
    Backlog *backlog = backlogs[rests[i].moment];
    backlog->timed_ms_bfs_runs += (double)(rests[i].first - tasks[i].first);
    backlog->seconds += rests[i].seconds;
    if (rests[i].first < rests[i].end)
      PUSH(backlog->left, (MsBfsRange){rests[i].first, rests[i].end});
  }
}

void backlogs_work(Backlog *const *backlogs, size_t count, Farm *farm, double seconds) {
  const size_t workers = executor_workers(farm->executor);
  Forecast forecast = {0};
  forecast_work(backlogs, count, &forecast);
  const double stretch = MIN(forecast.all_seconds / (double)workers, ROUNDS_AHEAD * seconds);
  const double limit = MIN(time_limit(&forecast, stretch, workers), seconds);
  farm_begin(farm, SUMMARY_MS_BFS, seconds);
  PUT_ONE(&farm->common, limit);
  deal_stretches(backlogs, count, &forecast, stretch, farm);
  farm_finish(farm, sizeof(MsBfsTask));
  for (Rank rank = 0; rank < farm->executor->link.ranks; rank++) take_back(backlogs, farm, rank);
}
