/* Failures unwind to the nearest attempt(), as in Lua and libpng. Nothing leaks on the way, because
 * every allocation and open file belongs to the attempt's Heap. An attempt stands at each public
 * call and each parallel task, so no jump crosses a thread or an MPI call.
 *
 * A broken invariant is no such failure: it is an assert(), which only a debug build checks. */
#ifndef DYNDIST_FAILURE_H
#define DYNDIST_FAILURE_H

#include <assert.h>
#include <stdbool.h>

#define PRINTF_LIKE(string, first) __attribute__((format(printf, string, first)))

/* Of a function that only assertions call. */
#define FOR_ASSERTIONS __attribute__((unused))

/* The values are the program's exit codes. */
typedef enum { STATUS_OK = 0, STATUS_INVALID = 2, STATUS_RESOURCES = 3 } Status;

enum { MESSAGE_SIZE = 1024 };

typedef struct {
  Status status;
  char message[MESSAGE_SIZE];
} Failure;

typedef struct Heap Heap;
typedef void (*Action)(void *context);

/* Runs `action`, allocating from `heap`. Returns false, with `failure` filled, if it failed. */
bool attempt(Heap *heap, Action action, void *context, Failure *failure);

/* The heap of the innermost attempt on this thread. */
Heap *current_heap(void);

/* Messages quote the user's text, which must not reach a terminal as control codes. */
void make_printable(char *message);

_Noreturn void fail(Status status, const char *format, ...) PRINTF_LIKE(2, 3);
_Noreturn void fail_again(const Failure *failure);

/* Fails with "SUBJECT: cannot VERB: " and the text of errno. */
_Noreturn void fail_errno(Status status, const char *subject, const char *verb);

#endif
