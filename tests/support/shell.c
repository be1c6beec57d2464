#include "tests/support/shell.h"

#include <fcntl.h>
#include <signal.h>
#include <sys/wait.h>
#include <unistd.h>

#include "tests/support/testing.h"

enum { COMMAND_SIZE = 4096 };

Child child_start(const char *command) {
  enter_scratch_folder();
  char script[2 * COMMAND_SIZE];
  snprintf(script, sizeof script,
           "set -o pipefail; dyndist() { \"$DYNDIST\" \"$@\"; }; "
           "ranks() { \"$LAUNCH\" \"$1\" \"$DYNDIST\" \"${@:2}\"; }; %s",
           command);
  int input[2], output[2];
  if (pipe(input) != 0 || pipe(output) != 0) FAIL("no pipe");
  const Child child = {fork(), input[1], output[0]};
  if (child.pid == 0) {
    dup2(input[0], STDIN_FILENO);
    dup2(output[1], STDOUT_FILENO);
    for (int i = 0; i < 2; i++) close(input[i]), close(output[i]);
    execlp("bash", "bash", "-c", script, (char *)NULL);
    _exit(127);
  }
  signal(SIGPIPE, SIG_IGN);
  close(input[0]);
  close(output[1]);
  fcntl(child.input, F_SETFD, FD_CLOEXEC);
  return child;
}

void child_write(const Child *child, const char *text, size_t size) {
  assert_int_equal(write(child->input, text, size), size);
}

const char *child_read_line(const Child *child) {
  Bytes line = {0};
  for (char c; read(child->output, &c, 1) == 1 && c != '\n';) PUSH(line, c);
  PUSH(line, '\0');
  return line.at;
}

int child_wait(Child *child, bool close_input) {
  if (close_input) close(child->input);
  int status = 0;
  assert_int_equal(waitpid(child->pid, &status, 0), child->pid);
  if (!close_input) close(child->input);
  close(child->output);
  return WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
}

static Outcome run(const char *command) {
  char redirected[COMMAND_SIZE + 64];
  snprintf(redirected, sizeof redirected, "{ %s\n} >.out 2>.err", command);
  Child child = child_start(redirected);
  const int code = child_wait(&child, true);
  return (Outcome){code, read_bytes(".out").at, read_bytes(".err").at};
}

#define FORMAT_COMMAND(command, format)                                                            \
  char command[COMMAND_SIZE];                                                                      \
  va_list arguments;                                                                               \
  va_start(arguments, format);                                                                     \
  vsnprintf(command, sizeof(command), format, arguments);                                          \
  va_end(arguments)

Outcome shell(const char *format, ...) {
  FORMAT_COMMAND(command, format);
  return run(command);
}

const char *shell_ok(const char *format, ...) {
  FORMAT_COMMAND(command, format);
  const Outcome outcome = run(command);
  if (outcome.code)
    FAIL("%s\nexited with %d:\n%s%s", command, outcome.code, outcome.out, outcome.err);
  return outcome.out;
}

void assert_one_error(Outcome outcome, int code, const char *cause) {
  const char *message = strstr(outcome.err, "dyndist: ");
  if (outcome.code != code || !message || strstr(message + 1, "dyndist: ") ||
      !strstr(message, cause))
    FAIL("wanted exit %d and one message with \"%s\"; got %d and:\n%s", code, cause, outcome.code,
         outcome.err);
}
