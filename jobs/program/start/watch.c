#include "jobs/program/start/watch.h"

#include "comm/launch/launch.h"

#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <sys/wait.h>
#include <unistd.h>

enum { PATIENCE_MILLISECONDS = 10000 };

/* A byte means that MPI has started, and the end of the pipe that the parent is gone. The wait has
 * no limit, since rank 0's script may have hours of other work to do first. */
static _Noreturn void keep_watch(int from_parent, Rank rank) {
  signal(SIGUSR1, SIG_IGN);
  /* Two ranks speak for all, of which there may be thousands. */
  if (rank <= 1 &&
      poll(&(struct pollfd){.fd = from_parent, .events = POLLIN}, 1, PATIENCE_MILLISECONDS) == 0)
    fprintf(stderr,
            "dyndist (rank %u): waiting for the launcher's other ranks; if they do not run this "
            "command too, " LAUNCH_ADVICE "\n",
            rank);
  char started;
  if (read(from_parent, &started, 1) == 0)
    fprintf(stderr,
            "dyndist (rank %u): MPI did not start. A rank can start it only once, and only while "
            "its launcher runs; " LAUNCH_ADVICE "\n",
            rank);
  _exit(0);
}

Watch watch_begin(Rank rank) {
  int ends[2];
  if (pipe(ends) != 0) return (Watch){0};
  const pid_t child = fork();
  close(ends[child == 0]);
  if (child == 0) keep_watch(ends[0], rank);
  if (child < 0) close(ends[1]);
  return (Watch){child, ends[1]};
}

void watch_end(Watch watch) {
  if (watch.child <= 0) return;
  if (write(watch.pipe, "", 1) != 1) kill(watch.child, SIGKILL);
  close(watch.pipe);
  while (waitpid(watch.child, NULL, 0) < 0 && errno == EINTR) continue;
}
