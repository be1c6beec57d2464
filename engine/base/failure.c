#include "engine/base/failure.h"

#include <errno.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

typedef struct Scope {
  jmp_buf exit;
  Heap *heap;
  Failure *failure;
  struct Scope *outer;
} Scope;

/* Null between calls into the library, so handles share no state. */
static _Thread_local Scope *innermost;

bool attempt(Heap *heap, Action action, void *context, Failure *failure) {
  Scope scope;
  scope.heap = heap;
  scope.failure = failure;
  scope.outer = innermost;
  innermost = &scope;
  if (setjmp(scope.exit)) {
    innermost = scope.outer;
    return false;
  }
  action(context);
  innermost = scope.outer;
  return true;
}

Heap *current_heap(void) { return innermost->heap; }

void fail_again(const Failure *failure) {
  if (failure != innermost->failure) *innermost->failure = *failure;
  longjmp(innermost->exit, 1);
}

void make_printable(char *message) {
  for (char *c = message; *c; c++)
    if ((unsigned char)*c < ' ' || *c == '\x7f') *c = *c == '\t' ? ' ' : '?';
}

void fail(Status status, const char *format, ...) {
  Failure failure = {.status = status};
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(failure.message, sizeof failure.message, format, arguments);
  va_end(arguments);
  make_printable(failure.message);
  fail_again(&failure);
}

void fail_errno(Status status, const char *subject, const char *verb) {
  fail(status, "%s: cannot %s: %s", subject, verb, strerror(errno));
}
