/* Which rank does what. These are pure functions, so all ranks come to the same schedule without a
 * message. No answer depends on what they decide. */
#ifndef DYNDIST_PARTITION_H
#define DYNDIST_PARTITION_H

#include "engine/base/vector.h"

typedef uint32_t Rank;
#define NO_RANK UINT32_MAX

typedef struct {
  Rank ranks;
  uint32_t threads; /* of each */
} Layout;

static inline size_t layout_workers(Layout layout) { return (size_t)layout.ranks * layout.threads; }

/* For many items of like cost: deals them out in turn, from the last rank down, since rank 0 also
 * reads and writes. */
static inline Rank partition_deal(uint64_t item, Rank ranks) {
  return ranks - 1 - (Rank)(item % ranks);
}

/* For items that come one by one: gives it to the rank with the least load, and adds its cost to
 * that load. */
Rank partition_place(double *loads, Rank ranks, double cost);

/* Work for one thread, such as taking a bundle through a window. */
typedef struct {
  float cost;
  float setup;       /* on any rank but its holder, and for each slice */
  float sliced_cost; /* which its slices share; 0 if it cannot be sliced */
  Rank holder;       /* or NO_RANK */
} Job;
typedef VECTOR(Job) Jobs;

/* A job, or a slice of it. */
typedef struct {
  uint32_t job;
  Rank owner;
  float from, to; /* within 0 and 1 */
} Assignment;
typedef VECTOR(Assignment) Schedule;

static inline bool assignment_is_slice(Assignment assignment) {
  return assignment.from > 0 || assignment.to < 1;
}

/* Aims at one finishing time for all workers. The dearest jobs go first, each to its holder or the
 * worker that is free first; one that would end too late is sliced, if that is worth the setup.
 *
 * A rank's threads should take its assignments in order. A job's slices follow each other. */
void partition_schedule(const Job *jobs, size_t count, Layout layout, Schedule *schedule);

#endif
