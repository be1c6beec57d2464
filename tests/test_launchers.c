/* The program under real launchers, and under the variables that they leave behind. */
#include "tests/support/shell.h"

#include "tests/support/testing.h"

#define OPT_OUT "DYNDIST_NO_MPI=1"
#define SLURM_STEP "SLURM_STEP_NUM_TASKS=4 SLURM_PROCID=0"

static void make_job(void) {
  write_text("graph", "1 2\n2 3\n");
  write_text("ops", "Q 1 3\n");
  shell_ok("rm -f out*");
}

static void inherited_variables_stop_no_plain_command(void) {
  static const char *const leftovers[] = {SLURM_STEP, SLURM_STEP " PMIX_RANK=0",
                                          "PMI_SIZE=4 PMI_RANK=0 PMI_FD=99",
                                          "OMPI_COMM_WORLD_SIZE=4 OMPI_COMM_WORLD_RANK=0"};
  make_job();
  for (size_t i = 0; i < LENGTH(leftovers); i++) {
    assert_contains(shell_ok("%s dyndist --version", leftovers[i]), "dyndist ");
    assert_contains(shell_ok("%s dyndist run --help", leftovers[i]), "usage");
    assert_contains(shell_ok("%s dyndist info graph", leftovers[i]), "nodes 3");
    assert_string_equal(shell_ok("%s " OPT_OUT " dyndist run graph ops", leftovers[i]), "2\n");
  }
  assert_one_error(shell(SLURM_STEP " DYNDIST_NO_MPI=0 dyndist run graph ops"), 2, OPT_OUT);
  assert_string_equal(shell_ok("PMI_SIZE=many PMI_RANK=-1 dyndist run graph ops"), "2\n");
}

/* script gives the shell a terminal, and -m the job control of an interactive one. */
static void a_command_typed_into_a_slurm_shell_works_alone(void) {
  make_job();
  write_text("typed", "\"$DYNDIST\" run graph ops -o out; exit $?\n");
  const char *step = SLURM_STEP " SLURM_PTY_PORT=1 SHELL=/bin/sh";
  assert_string_equal(shell_ok("%s script -qec 'bash -m typed' log >&2 && cat out", step), "2\n");
  assert_int_equal(shell("%s script -qec 'bash typed' log", step).code, 2);
  assert_one_error(shell("%s setsid --wait bash typed", step), 2, OPT_OUT);
}

static void a_rank_that_cannot_compare_its_command_says_so(void) {
  static const char *const ranks[] = {"PMI_PORT=none PMI_ID=1", "PMI_SIZE=2 PMI_RANK=1",
                                      "PMIX_RANK=1", "SLURM_STEP_NUM_TASKS=2 SLURM_PROCID=1"};
  make_job();
  for (size_t i = 0; i < LENGTH(ranks); i++) {
    const Outcome outcome = shell("%s dyndist info graph", ranks[i]);
    assert_one_error(outcome, 0, OPT_OUT);
    assert_string_equal(outcome.out, "");
    assert_string_equal(shell_ok("%s dyndist info graph --quiet 2>&1", ranks[i]), "");
  }
}

/* Two threads mean one more than the first: that is tried, and then started by OpenMP. */
static void a_failed_thread_start_exits_with_3(void) {
  shell_ok("dyndist generate graph grid -o grid && dyndist generate ops grid -o grid.ops && "
           "dyndist run grid grid.ops -o out");
  static const char *const commands[] = {"run grid grid.ops -o out2", "verify grid grid.ops out"};
  const char *refuse = "LD_PRELOAD=$REFUSING_SYSTEM REFUSE_THREADS_AFTER";
  for (size_t i = 0; i < LENGTH(commands); i++) {
    assert_one_error(shell("%s=0 dyndist %s --threads 2", refuse, commands[i]), 3, "cannot start");
    assert_one_error(shell("OMP_STACKSIZE=999999G dyndist %s --threads 2", commands[i]), 3,
                     "cannot start 2 threads");
#ifndef __clang__ /* whose OpenMP aborts */
    assert_one_error(shell("%s=1 dyndist %s --threads 2", refuse, commands[i]), 3, "--threads");
#endif
  }
}

#ifdef WITH_MPI
/* In `script`, $d is the program and $r the rank. */
static Outcome on_two_ranks(const char *script) {
  make_job();
  return shell("\"$LAUNCH\" 2 sh -c 'd=$DYNDIST r=${OMPI_COMM_WORLD_RANK:-$PMI_RANK}; %s'", script);
}

static bool is_open_mpi(void) {
  return shell("\"$LAUNCH\" 1 printenv OMPI_COMM_WORLD_SIZE").code == 0;
}

static void a_script_can_mix_run_with_other_commands(void) {
  const Outcome outcome = on_two_ranks("$d info graph && { [ $r = 1 ] || " OPT_OUT " $d -V; } && "
                                       "$d run graph ops -o out && $d verify graph ops out");
  assert_int_equal(outcome.code, 0);
  assert_contains(outcome.err, "ranks 2");
  assert_contains(outcome.out, "nodes 3");
  assert_null(strstr(strstr(outcome.out, "nodes 3") + 1, "nodes 3"));
  assert_string_equal(read_bytes("out").at, "2\n");
}

static void threads_that_rank_0_would_borrow_may_be_refused(void) {
  const Outcome outcome = on_two_ranks("OMP_STACKSIZE=999999G $d run graph ops -o out --threads 1");
  assert_int_equal(outcome.code, 0);
  assert_string_equal(read_bytes("out").at, "2\n");
}

static void different_arguments_are_refused_unless_each_works_alone(void) {
  assert_one_error(on_two_ranks("$d run graph ops -o out$r"), 2, OPT_OUT);
  shell_ok("[ ! -e out0 ] && [ ! -e out1 ]");
  assert_int_equal(on_two_ranks(OPT_OUT " $d run graph ops -o out$r").code, 0);
  assert_string_equal(shell_ok("cat out0 out1"), "2\n2\n");
  if (!is_open_mpi()) return;
  assert_one_error(on_two_ranks("$d -V && $d generate graph grid -o out$r"), 2, OPT_OUT);
  assert_one_error(shell("\"$LAUNCH\" 1 \"$DYNDIST\" info graph : --oversubscribe -np 1 "
                         "\"$DYNDIST\" run graph ops"),
                   2, OPT_OUT);
}

/* Rank 1 holds back until rank 0 has said that it waits. */
static void a_wait_for_absent_ranks_names_the_way_out(void) {
  assert_int_equal(on_two_ranks("until [ $r = 0 ] || grep -qs " OPT_OUT " out0; do sleep 0.1; "
                                "done; $d run graph ops 2>out$r")
                       .code,
                   0);
  assert_contains(read_bytes("out0").at, "waiting for the launcher's other ranks");
}

/* cat waits for the message, which may come after the program has ended. */
static void a_failed_start_of_mpi_names_the_way_out(void) {
  if (!is_open_mpi()) skip();
  make_job();
  const Outcome outcome = shell("OMPI_COMM_WORLD_SIZE=2 OMPI_COMM_WORLD_RANK=0 OMPI_MCA_pml=none "
                                "dyndist run graph ops 2>&1 | cat");
  assert_int_not_equal(outcome.code, 0);
  assert_contains(outcome.out, "MPI did not start");
  assert_contains(outcome.out, OPT_OUT);
}

/* No such layer exists, so the run can succeed only by overriding the choice. */
static void the_choice_in_a_settings_file_stands(void) {
  if (!is_open_mpi()) skip();
  shell_ok("mkdir -p .openmpi; echo 'pml = of_this_site' >.openmpi/mca-params.conf");
  const Outcome outcome = on_two_ranks("HOME=$PWD $d run graph ops 2>out$r");
  assert_int_not_equal(outcome.code, 0);
  assert_string_equal(outcome.out, "");
  shell_ok("echo 'pml = ob1' >.openmpi/mca-params.conf");
  assert_string_equal(on_two_ranks("HOME=$PWD $d run graph ops").out, "2\n");
}

/* The FIFO opens once the run is under way. MPI_LOCALNRANKS is the sign of MPICH's launcher. */
static void a_stop_under_mpich_ends_with_an_abort(void) {
  shell_ok("rm -f fifo; mkfifo fifo");
  const Outcome outcome = on_two_ranks(
      "export MPI_LOCALNRANKS=2; if [ $r = 0 ]; then "
      "{ kill -USR1 $$; echo Q 1 3; while echo F; do sleep 0.1; done; } >fifo 2>&1 & fi; "
      "export LD_PRELOAD=$REFUSING_SYSTEM MARK_ABORT=out.aborted; exec $d run graph fifo -o out "
      "--checkpoint out.ckpt");
  assert_int_equal(outcome.code, 75);
  shell_ok("dyndist status out.ckpt; [ $? = 75 ] && [ -e out.aborted ]");
}

/* Two ranks that are bound to the same CPUs must take half of them each. */
static void ranks_share_their_machine(void) {
  make_job();
  const char *report =
      "run graph ops -o out --stats - | grep '\"threads\"' | tail -n 1 | tr -cd 0-9";
  const long whole = strtol(shell_ok("unset OMP_NUM_THREADS; dyndist %s", report), NULL, 10);
  assert_int_equal(strtol(shell_ok("unset OMP_NUM_THREADS; ranks 2 %s", report), NULL, 10),
                   MAX(1, whole / 2));
  assert_contains(shell_ok("SLURM_MEM_PER_NODE=64 ranks 2 run graph ops -o out --stats -"),
                  "\"memory\": 16777216,");
}
#endif

int main(void) {
  const struct CMUnitTest tests[] = {TEST(inherited_variables_stop_no_plain_command),
                                     TEST(a_command_typed_into_a_slurm_shell_works_alone),
                                     TEST(a_rank_that_cannot_compare_its_command_says_so),
#ifdef WITH_MPI
                                     TEST(a_script_can_mix_run_with_other_commands),
                                     TEST(different_arguments_are_refused_unless_each_works_alone),
                                     TEST(a_wait_for_absent_ranks_names_the_way_out),
                                     TEST(a_failed_start_of_mpi_names_the_way_out),
                                     TEST(the_choice_in_a_settings_file_stands),
                                     TEST(a_stop_under_mpich_ends_with_an_abort),
                                     TEST(ranks_share_their_machine),
                                     TEST(threads_that_rank_0_would_borrow_may_be_refused),
#endif
                                     TEST(a_failed_thread_start_exits_with_3)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
