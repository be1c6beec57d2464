/* Two runs that name the same files. The first reads a pipe, and so lasts as long as the test
 * needs. */
#include "tests/support/shell.h"

#include <signal.h>

#include "tests/support/testing.h"

#define FILES "-o answers --checkpoint saved --stats stats"
#define SNAPSHOT "cd job; stat -c '%%n %%i %%s %%y' *; cksum *"

static void make_job(void) {
  shell_ok("rm -rf job; mkdir job; cd job; printf '1 2\\n2 3\\n' >graph; echo 'Q 1 2' >ops");
}

/* Returns once it has answered a query, saved that, and waits for more. */
static Child start_first(const char *variables) {
  make_job();
  char command[256];
  snprintf(command, sizeof command,
           "cd job; exec env %s \"$DYNDIST\" run graph - --quiet --checkpoint-every 0 " FILES,
           variables);
  const Child child = child_start(command);
  child_write(&child, "Q 1 3\n", strlen("Q 1 3\n"));
  shell_ok("until dyndist status job/saved | grep -x 'operations 1'; [ ${PIPESTATUS[1]} = 0 ]; do "
           "! grep -q '^State:.Z' /proc/%d/status || exit 1; sleep 0.02; done",
           (int)child.pid);
  return child;
}

static void the_second_run_is_refused_and_touches_nothing(void) {
  static const char *const commands[] = {"run graph ops " FILES,
                                         "run graph ops --resume " FILES,
                                         "run graph ops -o answers",
                                         "run graph ops -o link --checkpoint other",
                                         "run graph ops -o other --checkpoint ../job/saved",
                                         "run graph ops -o other --stats stats",
                                         "generate graph grid -o answers"};
  Child first = start_first("");
  const char *before = shell_ok("ln -s answers job/link; " SNAPSHOT);
  for (size_t i = 0; i < LENGTH(commands); i++) {
    assert_one_error(shell("cd job; dyndist %s", commands[i]), 2, "another dyndist is writing it");
    assert_string_equal(shell_ok(SNAPSHOT), before);
  }
  child_write(&first, "Q 1 2\n", strlen("Q 1 2\n"));
  assert_int_equal(child_wait(&first, true), 0);
  assert_string_equal(shell_ok("cd job; cat answers; dyndist status saved; echo saved*"),
                      "2\n1\nfinished yes\noperations 2\nanswer_bytes 4\nsaved\n");
}

static void a_killed_run_holds_nothing(void) {
  Child first = start_first("");
  kill(first.pid, SIGKILL);
  assert_int_equal(child_wait(&first, true), 128 + SIGKILL);
  assert_int_equal(shell("dyndist status job/saved").code, 75);
  assert_string_equal(
      shell_ok("cd job; printf 'Q 1 3\\nQ 1 1\\n' | dyndist run graph - --resume " FILES
               " && cat answers && echo saved*"),
      "2\n0\nsaved\n");
}

/* That the second run is let through shows that the locks were indeed refused. */
static void a_file_system_without_locks_works(void) {
  Child first = start_first("LD_PRELOAD=\"$REFUSING_SYSTEM\" REFUSE_LOCKS=1");
  shell_ok("cd job; dyndist run graph ops -o stats");
  assert_int_equal(child_wait(&first, true), 0);
  assert_string_equal(read_bytes("job/answers").at, "2\n");
}

static void an_early_failure_leaves_no_file_but_an_empty_result_does(void) {
  make_job();
  assert_one_error(shell("cd job; dyndist run missing ops " FILES), 2, "missing");
  assert_string_equal(shell_ok("cd job; echo *"), "graph ops\n");
  assert_string_equal(shell_ok("cd job; dyndist run graph /dev/null -o answers && echo *"),
                      "answers graph ops\n");
  assert_one_error(shell("dyndist status job/saved"), 2, "no such checkpoint");
  assert_one_error(shell("dyndist status job/graph"), 2, "not a dyndist checkpoint");
}

int main(void) {
  const struct CMUnitTest tests[] = {
      TEST(the_second_run_is_refused_and_touches_nothing), TEST(a_killed_run_holds_nothing),
      TEST(a_file_system_without_locks_works),
      TEST(an_early_failure_leaves_no_file_but_an_empty_result_does)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
