/* On a terminal, one line that is rewritten; in a batch log, a plain line now and then. */
#ifndef DYNDIST_PROGRESS_H
#define DYNDIST_PROGRESS_H

#include "engine/base/failure.h"

typedef struct {
  double started, last_shown;
  double first_share; /* of the work, that was done before this process */
  bool is_quiet, is_terminal, is_shown;
} Progress;

Progress progress_start(double share, bool is_quiet);

/* Shows what is done and the time left, if a line is due. */
void progress_print(Progress *progress, double share, const char *format, ...) PRINTF_LIKE(3, 4);

/* Before anything else is written to the terminal. */
void progress_clear(Progress *progress);

#endif
