/* Include this last: cmocka defines a macro with the name of the engine's fail(). */
#ifndef DYNDIST_TESTING_H
#define DYNDIST_TESTING_H

#include "engine/base/vector.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stdio.h>

#include <cmocka.h>

/* cmocka's failures do not return, but do not say so to the analyzer. */
#define FAIL(...)                                                                                  \
  do {                                                                                             \
    fail_msg(__VA_ARGS__);                                                                         \
    abort();                                                                                       \
  } while (0)

typedef void (*TestBody)(void);

/* Runs the body in an attempt with a heap of its own. */
void run_in_heap(void **state);

#define TEST(body)                                                                                 \
  {                                                                                                \
#body, run_in_heap, NULL, NULL, &(TestBody) { body }                                           \
  }

/* For a test program that was launched on several ranks. */
int run_on_ranks(const struct CMUnitTest *tests, size_t count);

/* A small seeded generator, independent of the engine's. */
uint32_t draw(uint64_t *seed, uint64_t bound);

void assert_contains(const char *text, const char *part);

/* In a folder that is removed at exit, and is the working directory from the first call on. */
void enter_scratch_folder(void);
void write_bytes(const char *path, const void *bytes, size_t size);
void write_text(const char *path, const char *text);

/* Ends with a NUL that the count leaves out. */
Bytes read_bytes(const char *path);

#endif
