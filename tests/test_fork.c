/* The ways that docs/library.md gives to use the library in a forked child. */
#include "comm/include/dyndist.h"

#include <omp.h>
#include <sys/wait.h>
#include <unistd.h>

#include "tests/support/testing.h"

enum { NODES = 4000 };

/* Has enough queries to give every thread some. */
static bool answers_rightly(uint32_t threads) {
  static dyndist_edge path[NODES - 1];
  static dyndist_op ops[NODES - 1];
  for (dyndist_node node = 0; node + 1 < NODES; node++) {
    path[node] = (dyndist_edge){node, node + 1};
    ops[node] = (dyndist_op){.kind = DYNDIST_DISTANCE, .u = node, .v = NODES - 1};
  }
  dyndist_options options = DYNDIST_OPTIONS_INIT;
  options.algorithm = DYNDIST_EXACT;
  options.threads = threads;
  dyndist_oracle *oracle = NULL;
  dyndist_results results;
  const bool is_right = !dyndist_create(NODES, path, LENGTH(path), &options, &oracle, NULL) &&
                        !dyndist_apply(oracle, ops, LENGTH(ops), &results, NULL) &&
                        results.answers[0] == NODES - 1;
  dyndist_destroy(oracle);
  return is_right;
}

static void assert_child_answers(uint32_t threads) {
  const pid_t child = fork();
  if (child == 0) {
    alarm(300); /* so that a hung child does not outlive the test */
    _exit(!answers_rightly(threads));
  }
  int status = -1;
  assert_int_equal(waitpid(child, &status, 0), child);
  assert_int_equal(status, 0);
}

static void a_child_can_use_one_thread(void) {
  assert_true(answers_rightly(2));
  assert_child_answers(1);
}

static void a_child_can_use_threads_if_the_parent_has_released_its_own(void) {
  assert_true(answers_rightly(2));
  assert_int_equal(omp_pause_resource_all(omp_pause_soft), 0);
  assert_child_answers(2);
  assert_true(answers_rightly(2));
}

int main(void) {
  const struct CMUnitTest tests[] = {
      TEST(a_child_can_use_one_thread),
      TEST(a_child_can_use_threads_if_the_parent_has_released_its_own)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
