/* MPI_Init waits silently for ranks that never come, and ends the process in its own words when it
 * fails. A child process watches it, and tells the user what to do in both cases. */
#ifndef DYNDIST_WATCH_H
#define DYNDIST_WATCH_H

#include "partition/partition.h"

#include <sys/types.h>

typedef struct {
  pid_t child; /* not above 0 if there is none */
  int pipe;
} Watch;

/* Before any thread has started. Without the means to watch, it does nothing. */
Watch watch_begin(Rank rank);
void watch_end(Watch watch);

#endif
