/* On a terminal, one line that is rewritten; in a batch log, a plain line now and then. */
#include "jobs/program/run/progress.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <unistd.h>

#define TERMINAL_SECONDS 0.5
#define LOG_SECONDS 60.0

/* By the bytes read, less those that wait in the buffer. */
double progress_share(const Run *run) {
  const Lines *lines = run->ops.lines;
  const Source *source = lines->source;
  const bool is_plain = source->top == &source->file && !lines->is_wide;
  const uint64_t waiting = is_plain ? lines->buffer.count - lines->at.next : 0;
  return source->size ? (double)(source->offset - waiting) / (double)source->size : 0;
}

void progress_start_at(Run *run, double share) {
  const double now = machine_seconds();
  run->progress = (Progress){now, now, share, run->state.operations, isatty(STDERR_FILENO), false};
}

void progress_start(Run *run) { progress_start_at(run, progress_share(run)); }

void progress_clear(Run *run) {
  if (run->progress.is_shown) fputs("\r\033[K", stderr);
  run->progress.is_shown = false;
}

void progress_print(Run *run, double share, const char *format, ...) {
  Progress *progress = &run->progress;
  const double now = machine_seconds(), elapsed = now - progress->started;
  if (run->quiet ||
      now - progress->last_shown < (progress->is_terminal ? TERMINAL_SECONDS : LOG_SECONDS))
    return;
  char done[128], workload[64] = "";
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(done, sizeof done, format, arguments);
  va_end(arguments);
  if (share > progress->first_share) {
    const uint64_t left = (uint64_t)(elapsed * (1 - share) / (share - progress->first_share));
    snprintf(workload, sizeof workload, ", %.0f%%, %" PRIu64 ":%02" PRIu64 ":%02" PRIu64 " left",
             100 * share, left / 3600, left / 60 % 60, left % 60);
  }
  progress_clear(run);
  fprintf(stderr, "dyndist: %s%s%s", done, workload, progress->is_terminal ? "" : "\n");
  progress->is_shown = progress->is_terminal;
  progress->last_shown = now;
}

void progress_show(Run *run) {
  const double done = (double)(run->state.operations - run->progress.first_operations);
  /* Answers on the same terminal are progress enough. */
  if (run->batch.size && !(run->progress.is_terminal && isatty(run->output->descriptor)))
    progress_print(run, progress_share(run), "%" PRIu64 " operations, %.0f a second",
                   run->state.operations, done / (machine_seconds() - run->progress.started));
}

/* As in "auto: separators and search, all exact". */
static void describe_method(const dyndist_statistics *s, char *text, size_t size) {
  const char *name = algorithm_names[s->algorithm];
  if (s->algorithm == DYNDIST_AUTO)
    snprintf(text, size, "%s: %s, %s", name,
             s->separator_queries ? "separators and search" : "search",
             s->unproven_answers ? "not all exact" : "all exact");
  else
    snprintf(text, size, "%s", name);
}

void progress_warn_of_idle_updates(const Run *run) {
  if (run->idle_count)
    fprintf(stderr,
            "dyndist: warning: %" PRIu64
            " %s nothing, since the edge was already absent or present; "
            "the first is at %s:%" PRIu64 "\n",
            run->idle_count, run->idle_count == 1 ? "update changed" : "updates changed",
            run->ops.lines->path, run->first_idle_line);
}

void progress_summarize(const Run *run) {
  progress_warn_of_idle_updates(run);
  if (run->quiet) return;
  const dyndist_statistics *s = run_statistics(run);
  char method[80];
  describe_method(s, method, sizeof method);
  fprintf(stderr,
          "dyndist: answered %" PRIu64 " queries over %" PRIu64
          " edge changes in %.2f s (%s; %s; ranks %" PRIu32 ", threads %" PRIu32 ")\n",
          s->queries - run->resumed_queries, s->edge_changes, machine_seconds() - run->started,
          run_measure(run).text, method, s->ranks, s->threads);
}
