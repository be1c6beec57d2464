/* The program writes the same bytes on 3 and 17 ranks as alone, with one thread each or two; also
 * after a bad line, a failed rank and a resume. */
#include "tests/support/shell.h"

#include "tests/support/testing.h"

typedef struct {
  int ranks, threads;
} Layout;

static const Layout layouts[] = {{3, 1}, {17, 2}, {3, 2}, {17, 1}};

#define FOR_EACH_LAYOUT(layout)                                                                    \
  for (const Layout *layout = layouts; layout < layouts + LENGTH(layouts); layout++)

#define STREETS "--weighted --zones zones --ids row"

/* One-way streets between labelled nodes, with a stream of every kind of line. */
static void make_streets(void) {
  shell_ok(
      "[ -e streets.ops ] && exit; dyndist generate graph geometric --nodes 2000 --weighted "
      "--directed -o g; awk '$1 == \"a\" { print \"n\" $2, \"->\", \"n\" $3, $4 }' g >streets; "
      "cut -d ' ' -f 1 streets | sort -u | awk 'NR %% 20 == 0' >zones; "
      "dyndist generate ops streets " STREETS " --queries 20000 --deletions 200 --insertions 100 "
      "--reweighs 200 | awk '$1 == \"Q\" && NR %% 40 == 0 { $1 = \"P\" } { print } "
      "NR %% 500 == 0 { print \"C\", NR / 10; print \"X\", $2; print \"R\", cut ? cut : $2; cut = "
      "$2 } "
      "NR %% 7000 == 0 { print \"O\", NR / 10 - 50, NR / 8000 }' >streets.ops");
}

static void a_bad_line_keeps_the_answers_before_it(void) {
  make_streets();
  shell_ok("sed '15000s/.*/Q nowhere n1/' streets.ops >bad.ops; head -14999 bad.ops | dyndist run "
           "streets - " STREETS
           " -o wanted; head -14999 bad.ops | dyndist verify streets - wanted " STREETS
           " --sample 200");
  FOR_EACH_LAYOUT(layout) {
    assert_one_error(shell("ranks %d run streets bad.ops " STREETS
                           " --threads %d --quiet -o answers",
                           layout->ranks, layout->threads),
                     2, "bad.ops:15000: unknown node");
    shell_ok("cmp answers wanted");
  }
}

/* Each job goes on from the last one's checkpoint, and is ended by a bad line further on. */
static void a_run_resumes_on_any_other_layout(void) {
  static const char *const algorithms[] = {"auto", "deterministic"};
  shell_ok(
      "dyndist generate graph grid --nodes 10000 -o grid; mkfifo fifo; dyndist generate ops grid "
      "--queries 100000 --deletions 500 --insertions 100 -o grid.ops");
  for (size_t i = 0; i < LENGTH(algorithms); i++) {
    char run[256];
    snprintf(run, sizeof run,
             "run grid fifo --algorithm %s --epsilon 0.5 --quiet -o answers "
             "--checkpoint saved --checkpoint-every 0 --resume",
             algorithms[i]);
    shell_ok("rm -f saved; dyndist run grid grid.ops --algorithm %s --epsilon 0.5 -o wanted",
             algorithms[i]);
    for (size_t part = 1; part <= 2; part++) {
      const Layout *layout = &layouts[2 * i + part - 1];
      assert_one_error(shell("{ head -%zu grid.ops; echo bad; } >fifo & ranks %d %s --threads %d",
                             40000 * part, layout->ranks, run, layout->threads),
                       2, "unknown operation");
    }
    assert_true(
        strtol(shell_ok("cat grid.ops >fifo & dyndist %s --stats stats && cmp answers wanted && "
                        "grep resumed_queries stats | tr -cd 0-9",
                        run),
               NULL, 10) > 40000);
  }
}

static void a_failed_rank_ends_the_job_with_one_message(void) {
  make_streets();
  shell_ok("dyndist run streets streets.ops " STREETS " -o wanted");
  for (const Layout *layout = layouts; layout < layouts + 2; layout++) {
    const char *run = "run streets streets.ops " STREETS " --quiet -o answers --checkpoint saved "
                      "--checkpoint-every 0 --resume";
    assert_one_error(
        shell("rm -f saved; \"$LAUNCH\" %d bash -c '[ \"${OMPI_COMM_WORLD_RANK:-$PMI_RANK}\" = 2 ] "
              "&& "
              "export FAIL_ALLOCATION=60; exec \"$DYNDIST_FAILING\" \"$@\"' - %s --threads %d",
              layout->ranks, run, layout->threads),
        3, "out of memory");
    shell_ok("dyndist %s && cmp answers wanted", run);
  }
}

static void matrices_and_curves_are_alike(void) {
  static const char *const jobs[] = {"matrix streets streets.ops --from zones",
                                     "curve streets streets.ops --steps 3 --error 0.05"};
  make_streets();
  for (size_t i = 0; i < LENGTH(jobs); i++) {
    shell_ok("dyndist %s " STREETS " --threads 1 -o wanted", jobs[i]);
    for (const Layout *layout = layouts + 2 * i; layout < layouts + 2 * i + 2; layout++)
      assert_int_equal(strtol(shell_ok("ranks %d %s " STREETS
                                       " --threads %d -o rows --stats stats && cmp rows wanted && "
                                       "grep '\"ranks\"' stats | tr -cd 0-9",
                                       layout->ranks, jobs[i], layout->threads),
                              NULL, 10),
                       layout->ranks);
  }
}

int main(void) {
  enter_scratch_folder();
  const struct CMUnitTest tests[] = {
      TEST(a_bad_line_keeps_the_answers_before_it), TEST(a_run_resumes_on_any_other_layout),
      TEST(a_failed_rank_ends_the_job_with_one_message), TEST(matrices_and_curves_are_alike)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
