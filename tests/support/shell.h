/* Runs the program as a user would. CTest sets $DYNDIST, and $LAUNCH for "$LAUNCH 2 command". */
#ifndef DYNDIST_SHELL_H
#define DYNDIST_SHELL_H

#include "engine/base/vector.h"

#include <sys/types.h>

typedef struct {
  int code; /* 128 + the signal, if one ended it */
  const char *out, *err;
} Outcome;

/* In a command, `dyndist` is the program under test, and `ranks N` runs it on N ranks. */
Outcome shell(const char *format, ...) PRINTF_LIKE(1, 2);

/* Fails unless the command exits with 0; returns its standard output. */
const char *shell_ok(const char *format, ...) PRINTF_LIKE(1, 2);

/* Asserts the exit code, and that the program wrote one message, which holds `cause`. */
void assert_one_error(Outcome outcome, int code, const char *cause);

/* A command that runs on while the test writes to it and reads from it. */
typedef struct {
  pid_t pid;
  int input, output;
} Child;

Child child_start(const char *command);
void child_write(const Child *child, const char *text, size_t size);
const char *child_read_line(const Child *child);

/* Returns the exit code. Unless `close_input`, the child must end by itself. */
int child_wait(Child *child, bool close_input);

#endif
