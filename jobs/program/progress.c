#include "jobs/program/progress.h"

#include "engine/base/machine.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <unistd.h>

#define TERMINAL_SECONDS 0.5
#define LOG_SECONDS 60.0

Progress progress_start(double share, bool is_quiet) {
  const double now = machine_seconds();
  return (Progress){now, now, share, is_quiet, isatty(STDERR_FILENO), false};
}

void progress_clear(Progress *progress) {
  if (progress->is_shown) fputs("\r\033[K", stderr);
  progress->is_shown = false;
}

void progress_print(Progress *progress, double share, const char *format, ...) {
  const double now = machine_seconds(), elapsed = now - progress->started;
  if (progress->is_quiet ||
      now - progress->last_shown < (progress->is_terminal ? TERMINAL_SECONDS : LOG_SECONDS))
    return;
  char done[128], time_left[64] = "";
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(done, sizeof done, format, arguments);
  va_end(arguments);
  if (share > progress->first_share) {
    const uint64_t left = (uint64_t)(elapsed * (1 - share) / (share - progress->first_share));
    snprintf(time_left, sizeof time_left, ", %.0f%%, %" PRIu64 ":%02" PRIu64 ":%02" PRIu64 " left",
             100 * share, left / 3600, left / 60 % 60, left % 60);
  }
  progress_clear(progress);
  fprintf(stderr, "dyndist: %s%s%s", done, time_left, progress->is_terminal ? "" : "\n");
  progress->is_shown = progress->is_terminal;
  progress->last_shown = now;
}
