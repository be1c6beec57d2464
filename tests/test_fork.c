/* The library in a forked child, after threads have run in its parent. */
#include "comm/include/dyndist.h"

#include <sys/wait.h>
#include <unistd.h>

#include "tests/support/testing.h"

enum { NODES = 4000 };

/* Has enough queries to give every thread some. */
static bool answers_rightly(dyndist_oracle **oracle) {
  static dyndist_edge path[NODES - 1];
  static dyndist_op ops[NODES - 1];
  for (dyndist_node node = 0; node + 1 < NODES; node++) {
    path[node] = (dyndist_edge){node, node + 1};
    ops[node] = (dyndist_op){.kind = DYNDIST_DISTANCE, .u = node, .v = NODES - 1};
  }
  dyndist_options options = DYNDIST_OPTIONS_INIT;
  options.algorithm = DYNDIST_EXACT;
  options.threads = 2;
  dyndist_results results;
  return (*oracle || !dyndist_create(NODES, path, LENGTH(path), &options, oracle, NULL)) &&
         !dyndist_apply(*oracle, ops, LENGTH(ops), &results, NULL) &&
         results.answers[0] == NODES - 1;
}

static void assert_child_answers(dyndist_oracle *oracle) {
  const pid_t child = fork();
  if (child == 0) {
    alarm(100); /* so that a hung child does not outlive the test */
    _exit(!answers_rightly(&oracle));
  }
  int status = -1;
  assert_int_equal(waitpid(child, &status, 0), child);
  assert_int_equal(status, 0);
}

static void a_child_uses_threads_for_a_new_oracle_or_its_parents(void) {
  dyndist_oracle *oracle = NULL;
  assert_true(answers_rightly(&oracle));
  assert_child_answers(NULL);
  assert_true(answers_rightly(&oracle));
  assert_child_answers(oracle);
  dyndist_destroy(oracle);
}

int main(void) {
  const struct CMUnitTest tests[] = {TEST(a_child_uses_threads_for_a_new_oracle_or_its_parents)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
