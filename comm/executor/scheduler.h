/* The tasks of one round. All ranks list the same jobs, each a bundle that some queries need, and
 * so come to the same schedule. */
#ifndef DYNDIST_SCHEDULER_H
#define DYNDIST_SCHEDULER_H

#include "comm/executor/window.h"

/* Beside a job. */
typedef struct {
  uint32_t group;
  BundleId bundle;
  uint32_t first_task; /* in the schedule */
} JobBundle;

/* Beside an assignment. */
typedef struct {
  Span segments;     /* of its queries */
  uint32_t position; /* among its owner's tasks */
  TaskReport report;
} ScheduledTask;

/* Zeroed at first, and reused. */
typedef struct {
  Jobs jobs;
  VECTOR(JobBundle) bundles;
  Schedule schedule;
  VECTOR(ScheduledTask) tasks;
  Indices task_counts; /* by rank */
  Tasks own;           /* in order; the caller sets their probes */
  VECTOR(TaskReport) own_reports;
  Inbox reports;
} Scheduler;

static inline void scheduler_begin(Scheduler *s) { s->jobs.count = s->bundles.count = 0; }

/* Returns the job's number. */
static inline uint32_t scheduler_add(Scheduler *s, uint32_t group, BundleId bundle, Job job) {
  PUSH(s->bundles, (JobBundle){group, bundle, 0});
  return (uint32_t)PUSH(s->jobs, job);
}

/* For a bundle that goes through so many changes, and whose probes cost this much. */
static inline Job bundle_job(BundlePrice price, double changes, bool may_reverse, double probes,
                             Rank holder) {
  const double forward = price.update * changes,
               backward = may_reverse ? BACKWARD_SHARE * forward : forward;
  return (Job){(float)(probes + (reversing_pays(forward, price.build) ? backward : forward)),
               (float)price.build, (float)(probes + backward), holder};
}

/* Jobs that are pinned stay whole, and with their holders. */
void scheduler_assign(Scheduler *s, const Executor *executor, const Window *window,
                      bool are_pinned);

/* Whether the rank holds the job's bundle, and has no use for it any more. */
static inline bool scheduler_takes_from(const Scheduler *s, uint32_t job, Rank rank) {
  const Assignment first = s->schedule.at[s->bundles.at[job].first_task];
  return s->jobs.at[job].holder == rank && (first.owner != rank || assignment_is_slice(first));
}

/* Where all tasks share the probes: the segments that any task of each rank needs. */
void scheduler_find_needs(const Scheduler *s, Rank ranks, Span *needs);

/* Gives the round this rank's tasks. If it is shared, each gets the probes of its segments. */
void scheduler_fill_round(Scheduler *s, Rank rank, Round *round);

/* Gives all ranks the reports of all tasks. */
void scheduler_gather_reports(Scheduler *s, Link *link);

/* The rank that keeps the task's bundle after the round, or NO_RANK. */
static inline Rank scheduler_holder(const Scheduler *s, size_t task) {
  return s->tasks.at[task].report.is_kept ? s->schedule.at[task].owner : NO_RANK;
}

#endif
