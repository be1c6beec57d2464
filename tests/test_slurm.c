/* jobs/slurm/run.sbatch, with the real program and stand-ins for srun and scontrol. */
#include "tests/support/shell.h"

#include "tests/support/testing.h"

#define ANSWERS "'a $(b) *'"

/* This srun feeds the run the first $DONE queries. Unless $FINISH is set, a bad line then ends it
 * with an unfinished checkpoint, as a stop or a crash would. It exits with $CODE. Its task is rank
 * $RANK, so that only with 0 does the script learn of the bad line. */
static void make_job(void) {
  shell_ok("rm -rf bin a\\ * other*; mkdir bin; printf '1 2\\n' >graph");
  write_text("bin/srun",
             "#!/bin/bash\n"
             "while [[ $1 == --* ]]; do shift; done\n"
             "export DYNDIST_NO_MPI=1 SLURM_PROCID=${RANK:-1}\n"
             "if [[ $SIGNAL ]]; then\n"
             "  mkfifo bin/fifo; \"$@\" <bin/fifo & exec 3>bin/fifo; echo Q 1 2 >&3\n"
             "  until [[ -s other ]]; do sleep 0.02; done\n"
             "  kill -USR1 $!; wait $!; exit\n"
             "fi\n"
             "{ for ((i = 0; i < DONE; i++)); do printf 'Q 1 2\\nF\\n'; done\n"
             "  until (($(cat a\\ *\\* 2>/dev/null | wc -l) >= DONE)); do sleep 0.02; done\n"
             "  [[ $FINISH ]] || echo bad; } | \"$@\" 2>/dev/null\n"
             "exit \"$CODE\"\n");
  write_text("bin/scontrol", "#!/bin/sh\necho \"$*\"\n");
  shell_ok("chmod +x bin/*");
}

/* Standard output holds what scontrol was told. */
static Outcome job(int restarts, int done, int code, const char *variables, const char *options) {
  return shell("env PATH=\"$PWD/bin:$PATH\" SLURM_JOB_ID=40 SLURM_RESTART_COUNT=%d DONE=%d CODE=%d "
               "%s bash \"%s\" graph - " ANSWERS " --checkpoint-every 0 %s",
               restarts, done, code, variables, SCRIPT, options);
}

static void assert_outcome(Outcome outcome, int code, const char *told) {
  assert_int_equal(outcome.code, code);
  assert_string_equal(outcome.out, told);
}

static void an_array_task_requeues_itself_only(void) {
  make_job();
  assert_outcome(job(0, 1, 75, "SLURM_ARRAY_JOB_ID=40 SLURM_ARRAY_TASK_ID=0", ""), 75,
                 "requeue 40_0\n");
}

static void stops_without_progress_end_the_job(void) {
  static const char *const options[] = {"", "--checkpoint other", "--checkpoint=other"};
  static const int done[] = {1, 1, 2, 2};
  for (size_t i = 0; i < LENGTH(options); i++) {
    make_job();
    for (size_t k = 0; k < LENGTH(done); k++)
      assert_outcome(job((int)k, done[k], 75, "", options[i]), 75, "requeue 40\n");
    const Outcome last = job(4, 2, 75, "", options[i]);
    assert_outcome(last, 75, "");
    assert_contains(last.err, "without progress");
    assert_outcome(job(0, 2, 75, "SLURM_JOB_ID=41", options[i]), 75, "requeue 41\n");
  }
}

static void planned_stops_leave_the_allowance_for_crashes(void) {
  const char *two = "DYNDIST_MAX_RESTARTS=2";
  make_job();
  for (int restarts = 0; restarts < 3; restarts++)
    assert_outcome(job(restarts, restarts + 1, 75, two, ""), 75, "requeue 40\n");
  assert_outcome(job(3, 3, 137, two, ""), 137, "requeue 40\n");
  assert_outcome(job(4, 3, 137, two, ""), 137, "requeue 40\n");
  assert_outcome(job(5, 3, 137, two, ""), 137, "");
}

static void only_the_checkpoint_tells_a_finished_run(void) {
  make_job();
  assert_outcome(job(0, 1, 0, "", ""), 75, "requeue 40\n");
  assert_outcome(job(1, 1, 2, "", ""), 2, "");
  assert_outcome(job(1, 2, 0, "FINISH=1", ""), 0, "");
  assert_string_equal(shell_ok("cat " ANSWERS "; printf '%%s\\n' a\\ *"),
                      "1\n1\na $(b) *\na $(b) *.ckpt\n");
  assert_contains(job(0, 1, 75, "DYNDIST_MAX_STALLS=few", "").err, "whole numbers");
}

static void a_failure_that_would_recur_is_not_requeued(void) {
  make_job();
  const Outcome out_of_memory = job(0, 1, 253, "", "");
  assert_outcome(out_of_memory, 253, "");
  assert_contains(out_of_memory.err, "out of memory");
  assert_outcome(job(0, 1, 143, "RANK=0", ""), 2, "");
}

static void a_tasks_signal_reaches_its_rank(void) {
  make_job();
  assert_outcome(job(0, 0, 0, "SIGNAL=1", "--checkpoint other"), 75, "requeue 40\n");
}

/* This srun signals the curve while it waits for its stream, so each job does one round. */
static void a_curve_is_requeued_until_it_has_finished(void) {
  make_job();
  write_text("bin/srun",
             "#!/bin/bash\n"
             "while [[ $1 == --* ]]; do shift; done\n"
             "DYNDIST_NO_MPI=1 \"${@:6}\" & { kill -USR1 $!; cat cuts; } >fifo; wait $!\n");
  shell_ok("chmod +x bin/*; mkfifo fifo; dyndist generate graph grid --nodes 2500 -o grid; dyndist "
           "generate ops grid "
           "--queries 0 --deletions 30%% -o cuts; dyndist curve grid cuts --error 0 --steps 2 -o "
           "wanted");
  const char *script =
      "env PATH=\"$PWD/bin:$PATH\" SLURM_JOB_ID=40 bash '" SCRIPT "' curve grid fifo "
      "--error 0 --steps 2 --checkpoint-every 0";
  assert_contains(shell("%s", script).err, "usage");
  int stops = 0;
  for (Outcome outcome; (outcome = shell("%s -o rows", script)).code; stops++) {
    assert_outcome(outcome, 75, "requeue 40\n");
    assert_true(stops < 100);
  }
  assert_true(stops > 2);
  shell_ok("cmp rows wanted && dyndist status rows.ckpt");
}

int main(void) {
  const struct CMUnitTest tests[] = {TEST(an_array_task_requeues_itself_only),
                                     TEST(stops_without_progress_end_the_job),
                                     TEST(planned_stops_leave_the_allowance_for_crashes),
                                     TEST(only_the_checkpoint_tells_a_finished_run),
                                     TEST(a_failure_that_would_recur_is_not_requeued),
                                     TEST(a_tasks_signal_reaches_its_rank),
                                     TEST(a_curve_is_requeued_until_it_has_finished)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
