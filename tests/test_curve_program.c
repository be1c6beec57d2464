/* "dyndist curve", as a user runs it. */
#include "tests/support/shell.h"

#include <jansson.h>

#include "tests/support/testing.h"

#define HEADINGS                                                                                   \
  "step,updates,removed_share,nodes,edges,components,largest_component,reachable_pairs,"           \
  "mean_distance,mean_distance_error,efficiency,efficiency_error,diameter_at_least,removed_"       \
  "nodes\n"

#define GRID "grid.gr --until 50%% --steps 4 --quiet"
#define SAVING "-o rows --histogram bins --checkpoint saved --resume"

static void make_inputs(void) {
  shell_ok("rm -f saved rows bins; printf '1 2\\n2 3\\n3 4\\n' >path; [ -e grid.gr ] || "
           "dyndist generate graph grid --nodes 5000 -o grid.gr");
}

static void the_table_has_a_row_for_the_start_and_each_step(void) {
  make_inputs();
  write_text("ops", "Q 1 4\nD 2 3\nD 2 3\nX 1\nX 4\nA 4 5\nP 1 2\nA 2 3\n");
  const Outcome outcome = shell("dyndist curve path ops --steps 3 --histogram bins --stats stats");
  assert_string_equal(outcome.out,
                      HEADINGS "0,0,0,4,3,1,4,12,1.66666666667,0,0.722222222222,0,3,0\n"
                               "1,2,0.333333333333,4,2,2,2,4,1,0,0.333333333333,0,1,0\n"
                               "2,4,1,4,0,2,1,0,,,0,0,0,2\n"
                               "3,6,0.666666666667,5,2,2,2,4,1,0,0.2,0,1,1\n");
  assert_string_equal(read_bytes("bins").at,
                      "step,distance,pairs\n0,1,6\n0,2,4\n0,3,2\n1,1,4\n3,1,4\n");
  assert_contains(outcome.err, "the first is at ops:3");
  assert_contains(outcome.err, "R = 0.425 (undirected, in hops; all exact");
  json_t *stats = json_load_file("stats", 0, NULL);
  json_int_t rows = 0;
  double robustness = 0;
  assert_int_equal(
      json_unpack(stats, "{s{sIsf}}", "curve", "exact_rows", &rows, "robustness", &robustness), 0);
  assert_true(rows == 4 && robustness > 0.4249 && robustness < 0.4251);
  json_decref(stats);
}

static void weighted_figures_are_in_the_file_s_unit(void) {
  write_text("lengths", "a b 0\nb c 12.34\n");
  write_text("ops", "W b c 0.5\n");
  assert_string_equal(
      shell_ok("dyndist curve lengths ops --weighted --directed --steps 1 --histogram bins"),
      HEADINGS "0,0,0,3,2,3,1,3,8.22666666667,0,0.0270124257158,0,12.34,0\n"
               "1,1,0,3,2,3,1,3,0.333333333333,0,0.666666666667,0,0.5,0\n");
  assert_string_equal(read_bytes("bins").at,
                      "step,distance,pairs\n0,0,1\n0,12,2\n1,0,1\n1,0.5,2\n");
}

static void an_attack_follows_its_options_and_seed(void) {
  make_inputs();
  assert_contains(shell_ok("dyndist curve --help"), "--attack");
  assert_contains(
      shell_ok("seq 100 | sed 's/^/0 /' | dyndist curve - --remove edges --until 29%% --steps 1"),
      "\n1,29,0.29,101,71,30,72,");
  assert_string_not_equal(shell_ok("dyndist curve " GRID " --error 0.1 --seed 1 | cut -d, -f5"),
                          shell_ok("dyndist curve " GRID " --error 0.1 --seed 2 | cut -d, -f5"));
}

static void bad_input_is_refused_before_any_file_changes(void) {
  static const char *const cases[][2] = {
      {"", "usage: dyndist curve GRAPH [OPS]"},
      {"path --attack worst", "--attack is random, degree, adaptive-degree, paths, betweenness or"},
      {"path --attack degree,degree", "lists degree twice"},
      {"path --repeats 2 --order order", "--order is for one attack"},
      {"path bad --order order", "OPS gives the updates"},
      {"path --remove all", "--remove is nodes or edges"},
      {"path --until 20", "--until takes a share"},
      {"path --until 101%", "--until takes a share"},
      {"path --steps 0", "--steps takes"},
      {"path --steps 1000001", "--steps takes at most"},
      {"path --error 1", "--error takes a share below 1"},
      {"path bad --attack degree", "OPS gives the updates"},
      {"path missing", "missing: cannot open"},
      {"path bad", "bad:2: unknown operation"},
      {"path <(echo D 1 9)", ":1: unknown node"},
      {"path --plot picture.pdf", "ends in .svg or .png"},
      {"path --histogram path", "is the same file as GRAPH"},
      {"path --resume", "needs --checkpoint"}};
  make_inputs();
  write_text("bad", "D 1 2\nZ 1 2\n");
  write_text("rows", "kept");
  for (size_t i = 0; i < LENGTH(cases); i++)
    assert_one_error(shell("dyndist curve %s -o rows", cases[i][0]), 2, cases[i][1]);
  assert_one_error(shell("PATH=/nowhere dyndist curve missing -o rows --plot new.svg"), 2,
                   "needs gnuplot");
  assert_string_equal(shell_ok("cat rows; [ ! -e new.svg ]"), "kept");
}

static void names_stay_text_in_the_picture(void) {
  make_inputs();
  if (shell("command -v gnuplot").code) skip();
  static const char name[] = "a_b'\"`touch ran`<&>@x\\\n;$y";
  write_text(name, "1 2\n2 3\n");
  shell_ok("dyndist curve a_b* --plot '|touch ran.svg' --quiet; [ ! -e ran ] && [ ! -e ran.svg ]");
  const char *picture = read_bytes("|touch ran.svg").at;
  assert_contains(picture, "a_b'\"`touch ran`&lt;&amp;>@x\\?;$y, with nodes removed at random");
  assert_contains(picture, "nodes removed (%)");
  assert_contains(
      shell_ok("dyndist curve " GRID " --error 0.1 --plot bands.svg >rows; cat bands.svg"),
      "fill-opacity");
  shell_ok("dyndist curve <(echo 'p edge 1 0') /dev/null --plot empty.png");
  assert_memory_equal(read_bytes("empty.png").at, "\x89PNG", 4);
}

/* The program waits for its stream, so the signal comes before the first round ends. */
static void stop_after_a_round(const char *error) {
  const Outcome outcome = shell(
      "rm -f fifo; mkfifo fifo; \"$DYNDIST\" curve grid.gr fifo --steps 4 --error %s --threads "
      "1 " SAVING " --checkpoint-every 0 & { kill -USR1 $!; cat cuts; } >fifo; wait $!",
      error);
  assert_one_error(outcome, 75, "stopped on request");
}

static void a_stopped_curve_resumes_to_the_same_bytes(void) {
  static const char *const errors[] = {"0", "0.1"};
  for (size_t i = 0; i < LENGTH(errors); i++) {
    make_inputs();
    shell_ok("dyndist generate ops grid.gr --queries 1 --deletions 30%% -o cuts && dyndist curve "
             "grid.gr cuts --steps 4 --error %s -o wanted --histogram wanted-bins",
             errors[i]);
    stop_after_a_round(errors[i]);
    assert_int_equal(shell("dyndist status saved").code, 75);
    assert_one_error(shell("dyndist curve grid.gr cuts --steps 5 " SAVING), 2,
                     "different --attack");
    assert_one_error(
        shell("head -5 cuts | dyndist curve grid.gr - --steps 4 --error %s " SAVING, errors[i]), 2,
        "other updates");
    assert_one_error(shell("dyndist run grid.gr cuts -o rows --checkpoint saved --resume"), 2,
                     "is of \"dyndist curve\"");
    for (int again = 0; again < 2; again++)
      shell_ok("dyndist curve grid.gr cuts --steps 4 --error %s --threads 3 " SAVING
               " && cmp rows wanted && cmp bins wanted-bins && dyndist status saved && rm bins",
               errors[i]);
  }
}

#define SERIES                                                                                     \
  "small.gr --attack random,adaptive-betweenness --repeats 2 --steps 4 --seed 5 --quiet "

static void several_attacks_and_repeats_share_a_table_and_a_picture(void) {
  make_inputs();
  shell_ok("dyndist generate graph grid --nodes 64 -o small.gr && dyndist curve " SERIES
           "-o all --histogram all-bins --plot all.svg");
  assert_contains(read_bytes("all").at, "attack,repeat," HEADINGS "random,1,0,");
  assert_contains(read_bytes("all-bins").at,
                  "attack,repeat,step,distance,pairs\nrandom,1,0,1,224\n");
  assert_contains(read_bytes("all.svg").at, "adaptive-betweenness (R = ");
  assert_string_equal(
      shell_ok("sed -n 's/^adaptive-betweenness,2,//p' all"),
      shell_ok("dyndist curve small.gr --attack adaptive-betweenness --steps 4 --seed 6 | sed 1d"));
  shell_ok("dyndist curve " SERIES SAVING " && rm rows bins && dyndist curve " SERIES SAVING
           " && cmp rows all && cmp bins all-bins");
  assert_one_error(shell("dyndist curve " SERIES SAVING " --repeats 3"), 2, "--repeats");
}

/* The checkpoint has room for a few series only. */
static void a_failed_run_of_several_series_resumes(void) {
  make_inputs();
  shell_ok("dyndist curve path --attack degree,betweenness --repeats 40 --steps 4 -o wanted");
  const char *job = "dyndist curve path --attack degree,betweenness --repeats 40 --steps 4 -o rows "
                    "--checkpoint saved --resume";
  assert_int_equal(shell("ulimit -f 30; %s --checkpoint-every 0", job).code, 3);
  assert_int_equal(shell("dyndist status saved").code, 75);
  shell_ok("%s && cmp rows wanted", job);
}

static void an_order_reads_back_to_the_same_table(void) {
  static const char *const jobs[][2] = {
      {"grid.gr --error 0.1", "--attack degree"},
      {"labels --directed", "--attack betweenness --remove edges"}};
  make_inputs();
  write_text("labels", "from,to\n\"a, b\",#c\n#c,d e\nd e,\"a, b\"\nd e,7\n7,8\n");
  for (size_t i = 0; i < LENGTH(jobs); i++)
    shell_ok("dyndist curve %s %s --until 80%% --steps 3 --order order -o wanted && dyndist curve "
             "%s order --steps 3 | cmp - wanted",
             jobs[i][0], jobs[i][1], jobs[i][0]);
}

#ifdef WITH_MPI
static void ranks_write_the_same_bytes(void) {
  static const char *const jobs[] = {"grid.gr --error 0 --remove edges --steps 4",
                                     "grid.gr --error 0.1 --attack paths --until 10% --steps 4",
                                     "lengths --weighted --directed --error 0 --steps 9",
                                     "lengths --weighted --attack adaptive-betweenness --steps 9"};
  make_inputs();
  shell_ok("for i in $(seq 200); do echo $((i %% 61)) $((i * i %% 59)) $i.5; done >lengths");
  for (size_t i = 0; i < LENGTH(jobs); i++) {
    shell_ok("dyndist curve %s --threads 1 -o wanted --histogram wanted-bins && ranks 3 curve %s "
             "--threads 2 -o rows --histogram bins && cmp rows wanted && cmp bins wanted-bins",
             jobs[i], jobs[i]);
  }
}
#endif

int main(void) {
  const struct CMUnitTest tests[] = {
      TEST(the_table_has_a_row_for_the_start_and_each_step),
      TEST(weighted_figures_are_in_the_file_s_unit),
      TEST(an_attack_follows_its_options_and_seed),
      TEST(bad_input_is_refused_before_any_file_changes),
      TEST(names_stay_text_in_the_picture),
      TEST(a_stopped_curve_resumes_to_the_same_bytes),
      TEST(several_attacks_and_repeats_share_a_table_and_a_picture),
      TEST(a_failed_run_of_several_series_resumes),
      TEST(an_order_reads_back_to_the_same_table),
#ifdef WITH_MPI
      TEST(ranks_write_the_same_bytes),
#endif
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
