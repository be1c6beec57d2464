/* For LD_PRELOAD. With REFUSE_LOCKS set, no file system has locks. With REFUSE_THREADS_AFTER=N, no
 * thread starts after the Nth. With MARK_ABORT=FILE, a call of MPI_Abort leaves that file. */
#define _GNU_SOURCE /* NOLINT(bugprone-reserved-identifier): for RTLD_NEXT and F_OFD_SETLK */

#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <stdarg.h>
#include <stdatomic.h>
#include <stdint.h>
#include <stdlib.h>
#include <unistd.h>

/* NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): libc's names are reserved */

int fcntl64(int descriptor, int command, ...) {
  va_list arguments;
  va_start(arguments, command);
  void *argument = va_arg(arguments, void *);
  va_end(arguments);
  if (command == F_OFD_SETLK && getenv("REFUSE_LOCKS")) {
    errno = ENOLCK;
    return -1;
  }
  int (*next)(int, int, ...);
  *(void **)&next = dlsym(RTLD_NEXT, "fcntl64");
  return next(descriptor, command, argument);
}

int pthread_create(pthread_t *thread, const pthread_attr_t *attributes, void *(*body)(void *),
                   void *argument) {
  static atomic_long started;
  const char *allowed = getenv("REFUSE_THREADS_AFTER");
  if (allowed && started++ >= strtol(allowed, NULL, 10)) return EAGAIN;
  int (*next)(pthread_t *, const pthread_attr_t *, void *(*)(void *), void *);
  *(void **)&next = dlsym(RTLD_NEXT, "pthread_create");
  return next(thread, attributes, body, argument);
}

/* NOLINTEND(readability-inconsistent-declaration-parameter-name) */

/* A communicator is a pointer or an integer, and either passes through as one word. */
int MPI_Abort(uintptr_t communicator, int code) {
  const char *mark = getenv("MARK_ABORT");
  if (mark) close(creat(mark, 0600));
  int (*next)(uintptr_t, int);
  *(void **)&next = dlsym(RTLD_NEXT, "MPI_Abort");
  return next(communicator, code);
}
