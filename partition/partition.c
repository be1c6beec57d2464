#include "partition/partition.h"

#include "engine/base/parallel.h"

#include <math.h>

/* A job is cheap below this part of a worker's share. Cheap ones keep their order, and go to one
 * worker after another, since neighbours in the list work on the same part of the graph. */
enum { CHEAP_PARTS = 64 };

/* The last of those with the least load. */
static size_t lightest(const double *loads, Span among) {
  size_t best = among.end - 1;
  for (size_t i = best; i-- > among.first;)
    if (loads[i] < loads[best]) best = i;
  return best;
}

Rank partition_place(double *loads, Rank ranks, double cost) {
  const Rank rank = (Rank)lightest(loads, (Span){0, ranks});
  loads[rank] += cost;
  return rank;
}

typedef struct {
  double cost; /* where it is cheapest */
  uint32_t job;
} Ranked;

static int by_falling_cost(const void *a, const void *b) {
  const Ranked *left = a, *right = b;
  return left->cost != right->cost ? ORDER(right->cost, left->cost) : ORDER(left->job, right->job);
}

static double least_cost(const Job *job) {
  return job->cost + (job->holder == NO_RANK ? job->setup : 0);
}

typedef struct {
  const Job *jobs;
  Layout layout;
  double deadline;
  double *loads; /* by worker */
  size_t last_worker;
  Schedule *schedule;
} Filling;

static size_t idlest(const Filling *f) {
  return lightest(f->loads, (Span){0, layout_workers(f->layout)});
}

static void assign(Filling *f, size_t worker, Assignment assignment, double cost) {
  assignment.owner = (Rank)(worker / f->layout.threads);
  PUSH(*f->schedule, assignment);
  f->loads[worker] += cost;
  f->last_worker = worker;
}

/* Takes workers until their room before the deadline holds the job, and divides it in proportion. A
 * slice is worth half its setup at least. */
static void assign_slices(Filling *f, uint32_t number) {
  const Job *job = &f->jobs[number];
  const double least = MAX(job->setup / 2, job->sliced_cost / CHEAP_PARTS / (float)f->layout.ranks);
  const size_t first = f->schedule->count;
  float all_room = 0;
  do {
    const size_t worker = idlest(f);
    const float room = (float)MAX(f->deadline - f->loads[worker] - job->setup, least);
    PUSH(*f->schedule, (Assignment){number, (Rank)worker, all_room, all_room + room});
    f->loads[worker] += job->setup + room;
    all_room += room;
  } while (all_room + least / 2 < job->sliced_cost);
  for (Assignment *slice = f->schedule->at + first; slice < f->schedule->at + f->schedule->count;
       slice++) {
    f->loads[slice->owner] += (slice->to - slice->from) * (job->sliced_cost / all_room - 1);
    *slice = (Assignment){number, slice->owner / f->layout.threads, slice->from / all_room,
                          slice->to / all_room};
  }
}

static void assign_job(Filling *f, uint32_t number, bool is_cheap) {
  const Job *job = &f->jobs[number];
  const Assignment whole = {number, 0, 0, 1};
  const double cost = job->cost + job->setup;
  if (job->holder != NO_RANK) {
    const size_t first = (size_t)job->holder * f->layout.threads,
                 holder = lightest(f->loads, (Span){first, first + f->layout.threads});
    if (f->loads[holder] + job->cost <= f->deadline + job->setup) {
      assign(f, holder, whole, job->cost);
      return;
    }
  }
  const bool stays = is_cheap && f->loads[f->last_worker] + cost <= f->deadline;
  const size_t worker = stays ? f->last_worker : idlest(f);
  if (job->sliced_cost > job->setup && f->loads[worker] + cost > f->deadline + job->setup / 4 &&
      !is_cheap)
    assign_slices(f, number);
  else
    assign(f, worker, whole, cost);
}

/* Returns when the last worker ends. */
static double fill(Filling *f, const Ranked *order, size_t dear_count, size_t count) {
  const size_t workers = layout_workers(f->layout);
  memset(f->loads, 0, workers * sizeof *f->loads);
  f->schedule->count = f->last_worker = 0;
  for (size_t i = 0; i < count; i++) assign_job(f, order[i].job, i >= dear_count);
  double end = 0;
  for (size_t worker = 0; worker < workers; worker++) end = MAX(end, f->loads[worker]);
  return end;
}

/* Slices add setups, so the earliest deadline need not give the earliest end. Some between the two
 * are tried; a later one makes fewer slices, and is preferred. */
static double best_deadline(Filling *f, const Ranked *order, size_t dear_count, size_t count) {
  enum { TRIES = 8 };
  const double close_enough = 1.02, share = f->deadline, late = fill(f, order, dear_count, count);
  double best = share, best_end = late;
  for (int tries = 1; tries <= TRIES && late > close_enough * share; tries++) {
    f->deadline = share + (late - share) * tries / TRIES;
    const double end = fill(f, order, dear_count, count);
    if (end < close_enough * best_end) best = f->deadline;
    best_end = MIN(best_end, end);
  }
  return best;
}

void partition_schedule(const Job *jobs, size_t count, Layout layout, Schedule *schedule) {
  const size_t workers = layout_workers(layout);
  schedule->count = 0;
  for (uint32_t job = 0; workers == 1 && job < count; job++)
    PUSH(*schedule, (Assignment){job, 0, 0, 1});
  if (workers == 1 || !count) return;
  double share = 0;
  for (size_t job = 0; job < count; job++) share += least_cost(&jobs[job]) / (double)workers;
  Ranked *order = NEW(Ranked, count);
  size_t dear_count = 0, listed = 0;
  for (int takes_cheap = 0; takes_cheap < 2; takes_cheap++) {
    dear_count = listed;
    for (uint32_t job = 0; job < count; job++)
      if ((least_cost(&jobs[job]) * CHEAP_PARTS < share) == takes_cheap)
        order[listed++] = (Ranked){least_cost(&jobs[job]), job};
  }
  qsort(order, dear_count, sizeof *order, by_falling_cost);
  Filling filling = {jobs, layout, share, NEW(double, workers), 0, schedule};
  filling.deadline = best_deadline(&filling, order, dear_count, count);
  fill(&filling, order, dear_count, count);
  release(filling.loads);
  release(order);
}
