/* The program's commands. Each returns an exit code, or fails the attempt. */
#ifndef DYNDIST_COMMANDS_H
#define DYNDIST_COMMANDS_H

#include "comm/launch/launch.h"
#include "jobs/program/arguments.h"
#include "jobs/program/progress.h"

#include <signal.h>

enum { EXIT_WRONG_ANSWER = 1, EXIT_STOPPED = 75 };

typedef struct {
  Launch launch;
  bool ranks_called; /* the other ranks have been told whether there is work */
  const volatile sig_atomic_t *stop_flag;
  Progress progress; /* its line is cleared before a failure is told */
} Invocation;

int command_run(Arguments arguments, Invocation *job);
int command_curve(Arguments arguments, Invocation *job);
int command_matrix(Arguments arguments, Invocation *job);
int command_impact(Arguments arguments, Invocation *job);
int command_info(Arguments arguments, Invocation *job);
int command_verify(Arguments arguments, Invocation *job);
int command_generate_graph(Arguments arguments, Invocation *job);
int command_generate_ops(Arguments arguments, Invocation *job);
int command_convert(Arguments arguments, Invocation *job);
int command_status(Arguments arguments, Invocation *job);

/* For a command, or for the program if it is null or unknown. */
const char *help_text(const char *command);

#endif
