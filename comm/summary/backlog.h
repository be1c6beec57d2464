/* The multi-source searches that are left of each moment, and rounds of them.
 *
 * What a multi-source search costs is hard to foresee: near a graph's breaking point it is several
 * times more. A thread also pays for a layout at each moment that it touches. So each gets one
 * stretch of the work and a time at which to stop, which comes before most would finish. The next
 * round deals out the rest by the times that were seen, and nobody waits long for anybody. */
#ifndef DYNDIST_BACKLOG_H
#define DYNDIST_BACKLOG_H

#include "comm/summary/farm.h"

typedef struct {
  uint64_t first, end;
} MsBfsRange;

/* Of one moment. */
typedef struct {
  VECTOR(MsBfsRange) left;
  double ms_bfs_cost, layout_cost;   /* in a farm's units */
  double timed_ms_bfs_runs, seconds; /* in this process */
} Backlog;

uint64_t backlog_count(const Backlog *backlog);

/* `backlogs` are by moment, and one of them is not empty. The replies' tallies are left to read. */
void backlogs_work(Backlog *const *backlogs, size_t count, Farm *farm, double seconds);

#endif
