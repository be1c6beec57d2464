/* Runs that are stopped, killed and resumed. A run reads its stream from a FIFO that the test
 * fills, so it is caught part-way without any guess about speed. */
#include "tests/support/shell.h"

#include <fcntl.h>
#include <signal.h>
#include <unistd.h>

#include "tests/support/testing.h"

#define OPTIONS "$MEASURE --epsilon 0.25 --quiet -o answers --checkpoint saved --resume"
#define RESUME "run grid.gr ops " OPTIONS

enum { QUERIES = 12000 };

static void make_job(void) {
  shell_ok("rm -f saved answers fifo pid.*; mkfifo fifo; [ -e expected ] || { "
           "dyndist generate graph grid --nodes 3000 $MEASURE -o grid.gr && "
           "dyndist generate ops grid.gr --queries %d --deletions 20%% --insertions 5%% -o ops "
           "$MEASURE ${MEASURE:+--reweighs 20%% --paths} && "
           "dyndist run grid.gr ops $MEASURE --epsilon 0.25 -o expected; }",
           QUERIES);
}

/* Each rank leaves its process id in pid.RANK. */
static Child start_on_fifo(int ranks, int every, int *fifo) {
  char launcher[32] = "", command[512];
  if (ranks > 1) snprintf(launcher, sizeof launcher, "\"$LAUNCH\" %d", ranks);
  snprintf(command, sizeof command,
           "exec 2>log; exec %s bash -c 'echo $$ >pid.${OMPI_COMM_WORLD_RANK:-${PMI_RANK:-0}}; "
           "exec \"$DYNDIST\" run grid.gr fifo " OPTIONS " --checkpoint-every %d'",
           launcher, every);
  const Child child = child_start(command);
  *fifo = open("fifo", O_WRONLY | O_CLOEXEC);
  return child;
}

static void feed(int fifo, size_t percent) {
  const Bytes ops = read_bytes("ops");
  const size_t size = ops.count * percent / 100;
  assert_int_equal(write(fifo, ops.at, size), size);
}

static void await_answers(size_t percent) {
  const size_t wanted = read_bytes("expected").count * percent / 100;
  shell_ok("until [ -e answers ] && [ $(wc -c <answers) -ge %zu ]; do "
           "kill -0 $(cat pid.0) || { cat log; exit 1; }; sleep 0.02; done",
           wanted);
}

static pid_t pid_of_rank(int rank) { return (pid_t)strtol(shell_ok("cat pid.%d", rank), NULL, 10); }

/* Returns how many queries the checkpoint spared it. */
static long finish(const char *program) {
  return strtol(
      shell_ok("%s " RESUME
               " --stats stats && cmp answers expected && grep resumed_queries stats | tr -cd 0-9",
               program),
      NULL, 10);
}

static void stop_part_way(int ranks, int rank_to_signal) {
  make_job();
  int fifo;
  Child child = start_on_fifo(ranks, 9999, &fifo);
  feed(fifo, 60);
  await_answers(55);
  kill(rank_to_signal < 0 ? child.pid : pid_of_rank(rank_to_signal), SIGUSR1);
  assert_int_equal(child_wait(&child, true), 75);
  close(fifo);
}

static void a_signal_stops_the_run_and_it_resumes(void) {
  stop_part_way(1, 0);
  assert_in_range(finish("dyndist"), QUERIES / 2, QUERIES * 2 / 3);
  shell_ok("dyndist " RESUME " && cmp answers expected");
  shell_ok("cat ops | dyndist run grid.gr - " OPTIONS " && cmp answers expected");
}

/* The kill comes while the run is busy with what was just written: answering, or saving. */
static void kill_again_and_again(int ranks, size_t step) {
  make_job();
  for (size_t percent = step; percent < 100; percent += step) {
    int fifo;
    Child child = start_on_fifo(ranks, 0, &fifo);
    feed(fifo, percent);
    await_answers(percent - step / 2);
    kill(pid_of_rank(ranks - 1), SIGKILL);
    assert_int_not_equal(child_wait(&child, true), 0);
    close(fifo);
  }
  /* More than the rest of the answers, so that writing over it is not enough. */
  shell_ok("cat expected >>answers; echo 'half an answ' >>answers");
  assert_in_range(finish("dyndist"), 1, QUERIES - 1);
}

static void kills_lose_nothing(void) { kill_again_and_again(1, 12); }

static void weights_and_directions_resume_with_the_same_paths(void) {
  shell_ok("rm -f expected");
  setenv("MEASURE", "--weighted --directed", 1);
  stop_part_way(1, 0);
  assert_one_error(shell("dyndist " RESUME " --decimals 1"), 2, "--decimals");
  assert_one_error(shell("MEASURE=--weighted; dyndist " RESUME), 2, "--directed");
  assert_true(finish("dyndist") > 0);
  unsetenv("MEASURE");
  shell_ok("rm expected");
}

#ifdef WITH_MPI
static void any_rank_can_be_signalled_or_lost(void) {
  stop_part_way(2, 1);
  assert_true(finish("ranks 3") > 0);
  stop_part_way(2, -1);
  assert_true(finish("dyndist") > 0);
  kill_again_and_again(2, 60);
}
#endif

static void a_wrong_checkpoint_is_refused_and_the_output_kept(void) {
  static const char *const cases[][2] = {
      {"dyndist " RESUME " --epsilon 0.5",
       "saved: the checkpoint is of a run with a different --epsilon"},
      {"dyndist " RESUME " --algorithm exact", "different --algorithm"},
      {"dyndist " RESUME " --names label", "different --names"},
      {"dyndist " RESUME " --seed 2", "different --seed"},
      {"{ cat grid.gr; echo c; } >other; dyndist run other ops " OPTIONS, "different graph file"},
      {"sed '5s/.*/Q 1 2/' ops >other; dyndist run grid.gr other " OPTIONS, "different operations"},
      {"head -n 100 ops >other; dyndist run grid.gr other " OPTIONS, "different operations"},
      {"truncate -s -8 saved; dyndist " RESUME, "saved: the checkpoint is damaged"},
      {"printf x | dd of=saved bs=1 seek=100 conv=notrunc status=none; dyndist " RESUME,
       "saved: the checkpoint is damaged"},
      {"echo notes >saved; dyndist " RESUME, "saved: is not a dyndist checkpoint"},
      {"echo notes >saved; dyndist run grid.gr ops -o answers --checkpoint saved",
       "would overwrite it"},
      {"head -c 100 answers >short; dyndist " RESUME " -o short", "no longer holds"},
      {"dyndist run grid.gr ops --checkpoint saved", "give -o FILE"}};
  stop_part_way(1, 0);
  shell_ok("cp saved good; cp answers kept");
  for (size_t i = 0; i < LENGTH(cases); i++) {
    assert_one_error(shell("cp good saved; %s", cases[i][0]), 2, cases[i][1]);
    shell_ok("cmp answers kept");
  }
  shell_ok("cp good saved; dyndist " RESUME);
  assert_one_error(shell("{ cat ops; echo Q 1 2; } >other; dyndist run grid.gr other " OPTIONS), 2,
                   "different operations file");
}

/* tests/data holds a checkpoint of each released format, with the files that it belongs to. */
static void format_1_still_resumes(void) {
  shell_ok("cp \"$TEST_DATA\"/checkpoint-1/* . && cp answers before && "
           "dyndist run graph.gr stream.ops -o answers --epsilon 0.5 --checkpoint run.ckpt "
           "--resume --stats stats && "
           "dyndist verify graph.gr stream.ops answers --epsilon 0.5 && cmp -n $(wc -c <before) "
           "before answers");
  assert_contains(read_bytes("stats").at, "\"resumed_queries\": 300,");
}

/* "unbroken" is what the old release wrote without a stop. Today these files read otherwise. Every
 * other round stops again, so that its reading must pass through today's format. */
static void old_runs_resume_with_the_reading_that_they_had(void) {
  static const char *const jobs[][3] = {
      {"checkpoint-1-arcs", "arcs.gr --algorithm exact", "plain.ops"},
      {"checkpoint-2", "net.tntp --weight length", "stream.ops"}};
  const char *resume = "-o answers --checkpoint run.ckpt --resume --stats stats";
  for (size_t round = 0; round < 2 * LENGTH(jobs); round++) {
    const char *const *job = jobs[round / 2];
    shell_ok("cp \"$TEST_DATA\"/%s/* . && ! dyndist run %s %s | cmp -s - unbroken", job[0], job[1],
             job[2]);
    if (round % 2) shell_ok("head -320 %s | dyndist run %s - %s", job[2], job[1], resume);
    const Outcome outcome =
        shell("dyndist run %s %s %s && cmp answers unbroken", job[1], job[2], resume);
    assert_int_equal(outcome.code, 0);
    assert_contains(outcome.err, "older than release 0.3.0");
    assert_contains(read_bytes("stats").at,
                    round % 2 ? "\"resumed_queries\": 280," : "\"resumed_queries\": 175,");
  }
}

/* The second had finished, and the others were stopped; trees hang from the last one's graph. Their
 * components counted removed nodes, and the last node of an attack made a largest one. */
static void old_curves_resume_with_the_reading_that_they_had(void) {
  static const char *const jobs[][2] = {
      {"net.tntp stream.ops --weight length --steps 5 --checkpoint stream-curve.ckpt",
       "unbroken.csv"},
      {"net.tntp --attack degree --steps 4 --checkpoint attack-curve.ckpt", "unbroken-attack.csv"},
      {"trees.gr --attack degree --checkpoint trees-curve.ckpt", "unbroken-trees.csv"}};
  shell_ok("cp \"$TEST_DATA\"/checkpoint-2/* .");
  for (size_t i = 0; i < 2 * LENGTH(jobs); i++)
    assert_string_equal(
        shell_ok("dyndist curve %s --error 0 -o rows --resume && awk -F, -v OFS=, "
                 "'NR > 1 { $6 += $14; $7 += $14 == $4 } { print }' rows | cut -d, -f1-13",
                 jobs[i / 2][0]),
        read_bytes(jobs[i / 2][1]).at);
}

int main(void) {
  const struct CMUnitTest tests[] = {TEST(a_signal_stops_the_run_and_it_resumes),
                                     TEST(kills_lose_nothing),
                                     TEST(weights_and_directions_resume_with_the_same_paths),
#ifdef WITH_MPI
                                     TEST(any_rank_can_be_signalled_or_lost),
#endif
                                     TEST(a_wrong_checkpoint_is_refused_and_the_output_kept),
                                     TEST(format_1_still_resumes),
                                     TEST(old_runs_resume_with_the_reading_that_they_had),
                                     TEST(old_curves_resume_with_the_reading_that_they_had)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
