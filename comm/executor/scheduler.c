#include "comm/executor/scheduler.h"

/* The segment with which a slice begins, if this share of the asked queries come before it. */
static size_t segment_at(const Window *window, float share) {
  const Span asked = window->asked;
  if (share >= 1) return window->segments.count;
  if (share <= 0) return 0;
  return window_segment_of(window, asked.first + (size_t)(share * (float)span_length(asked)));
}

void scheduler_assign(Scheduler *s, const Executor *executor, const Window *window,
                      bool are_pinned) {
  s->schedule.count = s->task_counts.count = s->own.count = 0;
  for (uint32_t job = 0; are_pinned && job < s->jobs.count; job++)
    PUSH(s->schedule, (Assignment){job, s->jobs.at[job].holder, 0, 1});
  if (!are_pinned) partition_schedule(s->jobs.at, s->jobs.count, executor->layout, &s->schedule);
  EXTEND(s->task_counts, executor->link.ranks, 0);
  RESIZE(s->tasks, s->schedule.count);
  for (uint32_t task = 0; task < s->schedule.count; task++) {
    const Assignment assignment = s->schedule.at[task];
    JobBundle *bundle = &s->bundles.at[assignment.job];
    if (assignment.from <= 0) bundle->first_task = task;
    s->tasks.at[task] = (ScheduledTask){
        .segments = {segment_at(window, assignment.from), segment_at(window, assignment.to)},
        .position = s->task_counts.at[assignment.owner]++};
    if (assignment.owner == executor->link.rank)
      PUSH(s->own, (Task){bundle->group, bundle->bundle, {0, 0}, assignment_is_slice(assignment)});
  }
}

void scheduler_find_needs(const Scheduler *s, Rank ranks, Span *needs) {
  for (Rank rank = 0; rank < ranks; rank++) needs[rank] = (Span){0, 0};
  for (size_t task = 0; task < s->tasks.count; task++) {
    Span *need = &needs[s->schedule.at[task].owner];
    *need = span_hull(*need, s->tasks.at[task].segments);
  }
}

void scheduler_fill_round(Scheduler *s, Rank rank, Round *round) {
  for (size_t task = 0; round->is_shared && task < s->tasks.count; task++) {
    const Span segments = s->tasks.at[task].segments;
    if (s->schedule.at[task].owner == rank)
      s->own.at[s->tasks.at[task].position].probes =
          (Span){probes_before(round->probes, round->probe_count, segments.first),
                 probes_before(round->probes, round->probe_count, segments.end)};
  }
  RESIZE(s->own_reports, s->own.count);
  round->tasks = s->own.at;
  round->task_count = s->own.count;
  round->reports = s->own_reports.at;
}

void scheduler_gather_reports(Scheduler *s, Link *link) {
  link_all_gather(link, PAYLOAD_OF(s->own_reports), &s->reports);
  for (size_t task = 0; task < s->tasks.count; task++) {
    const TaskReport *reports = inbox_from(&s->reports, s->schedule.at[task].owner).at;
    s->tasks.at[task].report = reports[s->tasks.at[task].position];
  }
}
