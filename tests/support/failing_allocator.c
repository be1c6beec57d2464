/* Linked with --wrap, so that it sees the project's allocations and no library's. The variable
 * FAIL_ALLOCATION=N sets the countdown at start-up, for whole programs. */
#include "tests/support/failing_allocator.h"

#include <stdatomic.h>
#include <stdlib.h>

void *real_calloc(size_t count, size_t size) __asm__("__real_calloc");
void *real_realloc(void *memory, size_t size) __asm__("__real_realloc");
void *failing_calloc(size_t count, size_t size) __asm__("__wrap_calloc");
void *failing_realloc(void *memory, size_t size) __asm__("__wrap_realloc");

static atomic_long countdown;

__attribute__((constructor)) static void read_environment(void) {
  const char *text = getenv("FAIL_ALLOCATION");
  if (text) countdown = strtol(text, NULL, 10);
}

bool fail_allocation_number(long number) { return atomic_exchange(&countdown, number) <= 0; }

void *failing_calloc(size_t count, size_t size) {
  return atomic_fetch_sub(&countdown, 1) == 1 ? NULL : real_calloc(count, size);
}

void *failing_realloc(void *memory, size_t size) {
  return atomic_fetch_sub(&countdown, 1) == 1 ? NULL : real_realloc(memory, size);
}
