/* Settles a process's part in a command: whether it starts MPI, and whether its ranks agree. */
#ifndef DYNDIST_START_H
#define DYNDIST_START_H

#include "comm/launch/launch.h"

typedef struct {
  bool uses_ranks; /* else rank 0 does the command alone */
  bool is_quiet;
} Intent;

/* Leaves a `problem` if the command must not be done. */
Launch start_command(Intent intent, int *argc, char ***argv);

#endif
