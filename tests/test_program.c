/* "dyndist run", as a user or a client program meets it. */
#include "tests/support/shell.h"

#include <jansson.h>

#include "tests/support/testing.h"

static void write_square(void) { write_text("square.gr", "p tw 5 4\n1 2\n2 3\n3 4\n4 1\n"); }

static void every_operation(void) {
  write_square();
  write_text("ops", "Q 1 3\nD 1 4\n\n# note\nP 1 4\nQ 1 5\nA 4 9\nP 9 9\nF\nQ 9 1\nX 2\nP 1 3\n");
  const Outcome outcome = shell("dyndist run square.gr ops --quiet");
  assert_int_equal(outcome.code, 0);
  assert_string_equal(outcome.out, "2\n3 1 2 3 4\n-1\n0 9\n4\n-1\n");
  assert_string_equal(outcome.err, "");
  assert_string_equal(shell_ok("gzip <ops | dyndist run square.gr - -o answers; cat answers"),
                      outcome.out);
  assert_contains(shell("dyndist run square.gr ops").err, "answered 6 queries");
}

static void labels_with_spaces_are_quoted_in_paths(void) {
  write_text("towns.csv", "from,to\nNew York,Z\xfcrich\nZ\xfcrich,\"a,\"\"b\"\"\"\n");
  write_text("ops", "p,New York,\"a,\"\"b\"\"\"\nQ Z\xc3\xbcrich \"New York\"\n");
  assert_string_equal(shell_ok("dyndist run towns.csv ops | tee answers"),
                      "2 \"New York\" Z\xc3\xbcrich \"a,\"\"b\"\"\"\n1\n");
  shell_ok("dyndist verify towns.csv ops answers");
}

static void idle_updates_get_one_warning(void) {
  write_square();
  write_text("ops", "Q 1 2\nD 1 3\nA 1 2\nD 1 2\nD 1 2\n");
  const Outcome outcome = shell("dyndist run square.gr ops --quiet");
  assert_one_error(outcome, 0, "3 updates changed nothing");
  assert_contains(outcome.err, "ops:2");
}

static void check_bad_lines(const char *program, size_t count) {
  static const char *const cases[][2] = {
      {"Q 1 0", "ops:3: unknown node 0; the graph's nodes are numbered between 1 and 5"},
      {"Z 1 2", "ops:3: unknown operation \"Z\""},
      {"Q 1", "ops:3: Q takes two nodes"},
      {"X 1 2", "ops:3: X takes one node"},
      {"Q 1 2 3", "ops:3: Q takes two nodes"},
      {"D 1 \033[2Jx", "ops:3: unknown node \"?[2Jx\""},
      {"A 1 99999999999999999999", "ops:3: 99999999999999999999 overflows"},
      {"1 2", "swapped"}};
  write_square();
  for (size_t i = 0; i < MIN(count, LENGTH(cases)); i++) {
    char ops[128];
    snprintf(ops, sizeof ops, "Q 1 3\nQ 1 2\n%s\nQ 1 4\n", cases[i][0]);
    write_text("ops", ops);
    const Outcome outcome = shell("%s run square.gr ops", program);
    assert_one_error(outcome, 2, cases[i][1]);
    assert_string_equal(outcome.out, "2\n1\n");
  }
}

static void a_bad_line_is_reported_after_the_answers_before_it(void) {
  check_bad_lines("dyndist", SIZE_MAX);
  assert_string_equal(
      shell_ok("printf 'Q 1 0\\nD x 1\\nP y 1\\nQ 1 2\\n' | dyndist run square.gr - --lenient"),
      "-1\n-1\n1\n");
  assert_one_error(shell("echo A 1 3 | dyndist run square.gr - --algorithm emulator"), 2,
                   "<stdin>:1: the emulator");
}

static void bad_usage(void) {
  static const char *const cases[][2] = {{"", "no command"},
                                         {"walk", "unknown command"},
                                         {"run square.gr", "usage"},
                                         {"generate", "\"graph\" or \"ops\""},
                                         {"run square.gr ops --fast", "unknown option"},
                                         {"run square.gr ops --epsilon 0", "--epsilon takes"},
                                         {"run square.gr ops --epsilon=nan", "--epsilon takes"},
                                         {"run square.gr ops --epsilon", "needs a value"},
                                         {"run square.gr ops --threads 0", "--threads takes"},
                                         {"run square.gr ops --memory 2X", "512M"},
                                         {"run square.gr ops --algorithm quick", "emulator-2x"},
                                         {"run square.gr ops --resume", "needs --checkpoint"},
                                         {"run absent ops", "absent: cannot open"},
                                         {"run square.gr absent", "absent: cannot open"},
                                         {"run . ops", "directory"},
                                         {"run - -", "standard input"},
                                         {"run ops square.gr", "swapped"}};
  write_square();
  write_text("ops", "Q 1 2\n");
  for (size_t i = 0; i < LENGTH(cases); i++)
    assert_one_error(shell("dyndist %s", cases[i][0]), 2, cases[i][1]);
  assert_contains(shell_ok("dyndist --version"), "dyndist " DYNDIST_VERSION);
  assert_string_equal(shell_ok("for c in '' run info verify generate convert; do dyndist $c --help "
                               "| grep -c ^Example; done"),
                      "1\n1\n1\n1\n1\n1\n");
}

static void no_input_is_overwritten(void) {
  write_square();
  write_text("ops", "Q 1 2\n");
  shell_ok("ln -sf ops alias");
  static const char *const ends[] = {"-o ./ops",
                                     "-o alias",
                                     "--stats square.gr",
                                     ">>ops",
                                     "-o new --stats ./new",
                                     "-o new --checkpoint ops"};
  for (size_t i = 0; i < LENGTH(ends); i++)
    assert_one_error(shell("dyndist run square.gr ops %s", ends[i]), 2, "same file");
  assert_string_equal(read_bytes("ops").at, "Q 1 2\n");
  write_text("answers", "kept");
  assert_one_error(shell("dyndist run ops square.gr -o answers"), 2, "swapped");
  assert_string_equal(read_bytes("answers").at, "kept");
}

static void failed_writes_exit_with_3(void) {
  write_square();
  shell_ok("dyndist generate ops square.gr --queries 200000 -o many");
  assert_one_error(shell("dyndist run square.gr many -o /dev/full"), 3, "No space left");
  assert_one_error(shell("dyndist run square.gr many -o answers --stats /dev/full"), 3,
                   "No space left");
  assert_one_error(shell("dyndist run square.gr many | head -n 1"), 3, "Broken pipe");
  assert_one_error(shell("ulimit -f 8; dyndist run square.gr many -o answers"), 3,
                   "File too large");
  assert_one_error(shell("dyndist run square.gr many -o absent/answers"), 3, "absent/answers");
  assert_one_error(shell("dyndist info square.gr >/dev/full"), 3, "No space left");
}

static void failed_allocations_exit_with_3(void) {
  write_square();
  write_text("ops", "P 1 3\nD 1 2\nQ 1 2\n");
  int number = 1;
  for (;; number++) {
    const Outcome outcome =
        shell("FAIL_ALLOCATION=%d \"$DYNDIST_FAILING\" run square.gr ops -o answers --stats stats "
              "--checkpoint saved --threads 1 --quiet",
              number);
    if (outcome.code == 0) break;
    assert_one_error(outcome, 3, "out of memory");
  }
  assert_true(number > 50);
  assert_contains(read_bytes("answers").at, "\n3\n");
}

static void a_client_gets_answers_at_a_flush_or_a_pause(void) {
  write_square();
  Child child = child_start("dyndist run square.gr - --quiet");
  static const char *const exchanges[][2] = {
      {"Q 1 3\nF\n", "2"}, {"D 1 2\nQ 1 2\n", "3"}, {"Q 1 4\r\nQ 1", "1"}, {" 5\n", "-1"}};
  for (size_t i = 0; i < LENGTH(exchanges); i++) {
    child_write(&child, exchanges[i][0], strlen(exchanges[i][0]));
    assert_string_equal(child_read_line(&child), exchanges[i][1]);
  }
  assert_int_equal(child_wait(&child, true), 0);
}

static void make_grid_job(void) {
  shell_ok("dyndist generate graph grid --nodes 4000 -o grid.gr && "
           "dyndist generate ops grid.gr --queries 8000 --deletions 10%% -o grid.ops && "
           "dyndist run grid.gr grid.ops --epsilon 0.25 --threads 1 -o expected");
}

static void stats_describe_the_run_and_keep_names_as_text(void) {
  make_grid_job();
  shell_ok("cp grid.gr $'a\"\\\\\\xe9.gr' && cat grid.ops | dyndist run a*.gr - --epsilon 0.25 "
           "--stats stats.json --algorithm deterministic | dyndist verify grid.gr grid.ops - "
           "--epsilon 0.25");
  json_t *stats = json_load_file("stats.json", 0, NULL), *scales;
  const char *graph;
  int nodes, queries, changes, ranks, messages, centers, probes;
  double least, greatest, peak;
  assert_int_equal(json_unpack(stats, "{s{sssisisi}s{si}s{s{sfsf}}s{s{sf}}s{si}so}", "input",
                               "graph", &graph, "nodes", &nodes, "queries", &queries,
                               "edge_changes", &changes, "machine", "ranks", &ranks, "phases",
                               "trees", "min", &least, "max", &greatest, "memory", "peak_bytes",
                               "max", &peak, "work", "messages", &messages, "scales", &scales),
                   0);
  assert_string_equal(graph, "a\"\\\xc3\xa9.gr");
  assert_true(nodes == 4000 && queries == 8000 && changes == 787 && ranks == 1 && messages == 0);
  assert_true(least == greatest && peak > 0);
  assert_int_equal(
      json_unpack(json_array_get(scales, 1), "{sisi}", "centers", &centers, "probes", &probes), 0);
  assert_true(centers > 0 && probes > 0);
  json_decref(stats);
}

static void a_stream_may_begin_with_a_header(void) {
  write_text("path.txt", "1 2\n2 3\n");
  write_text("table.csv", "# closures\n\"op\",\"source\",\"target\"\nQ,1,3\nX,2,\nF,,\nQ,1,3\n");
  assert_string_equal(shell_ok("dyndist run path.txt table.csv"), "2\n-1\n");
  assert_one_error(shell("printf 'Q 1 3\\nop u v\\n' | dyndist run path.txt -"), 2,
                   ":2: unknown operation");
  assert_one_error(shell("echo 'op 1 3' | dyndist run path.txt -"), 2, ":1: unknown operation");
}

static void every_command_names_nodes_by_an_attribute(void) {
  write_text(
      "named.gml",
      "graph [ node [ id 1 label \"3\" ] node [ id 2 label \"b\" ] node [ id 3 label \"1\" ]\n"
      "edge [ source 1 target 2 ] ]");
  assert_string_equal(shell_ok("echo 'P 3 b' | dyndist run named.gml - --names label"), "1 3 b\n");
  shell_ok("dyndist generate ops named.gml --names label -o named.ops && grep b named.ops && "
           "dyndist run named.gml named.ops --names label | dyndist verify named.gml named.ops - "
           "--names label");
}

static void auto_says_what_it_used_and_is_exact(void) {
  make_grid_job();
  assert_contains(shell("dyndist run grid.gr grid.ops --stats stats.json -o answers").err,
                  "(undirected, in hops; auto: separators and search, all exact; ranks 1");
  shell_ok(
      "dyndist verify grid.gr grid.ops answers --algorithm exact && grep '\"all_exact\": true' "
      "stats.json && "
      "grep '\"by_covers\": 0,' stats.json && grep -E '\"by_separators\": [0-9]{4},' stats.json");
  /* A cube has large separators. */
  shell_ok("awk 'BEGIN { for (n = 0; n < 27000; n++) for (s = 1; s < 1000; s *= 30) "
           "if (int(n / s) %% 30) print n - s, n }' >thick.gr && "
           "dyndist generate ops thick.gr --queries 20000 -o thick.ops");
  assert_contains(shell("dyndist run thick.gr thick.ops --epsilon 1 -o answers").err,
                  ", all exact; ranks 1");
  shell_ok("dyndist verify thick.gr thick.ops answers --sample 500");
  assert_contains(shell("dyndist run thick.gr thick.ops --algorithm deterministic --epsilon 1 "
                        "--stats stats.json -o answers")
                      .err,
                  "deterministic");
  shell_ok("grep '\"all_exact\": false' stats.json");
  assert_int_equal(shell("dyndist verify thick.gr thick.ops answers --sample 500").code, 1);
}

#ifdef WITH_MPI
static void under_a_launcher(void) {
  make_grid_job();
  shell_ok("ranks 2 run grid.gr grid.ops --epsilon 0.25 --threads 2 | cmp - expected");
  shell_ok(
      "ranks 3 run grid.gr grid.ops --epsilon 0.25 --memory 1K -o answers && cmp answers expected");
  check_bad_lines("ranks 3", 2);
  assert_one_error(shell("ranks 2 run square.gr ops --fast"), 2, "unknown option");
  assert_one_error(shell("ranks 2 run ops square.gr"), 2, "ops:1");
  assert_one_error(shell("ranks 2 run grid.gr grid.ops -o /dev/full"), 3, "No space left");
  assert_one_error(shell("ranks 2 run grid.gr grid.ops --trees eager --memory 1K"), 3,
                   "would need about");
  assert_string_equal(shell_ok("ranks 2 info square.gr | grep -c ^nodes"), "1\n");
}
#endif

static void launchers_that_cannot_work_are_named(void) {
  write_square();
  write_text("ops", "Q 1 2\n");
  assert_int_equal(shell("SLURM_STEP_NUM_TASKS=2 SLURM_PROCID=0 dyndist run square.gr ops").code,
                   2);
  assert_string_equal(shell_ok("SLURM_STEP_NUM_TASKS=2 SLURM_PROCID=1 dyndist run square.gr ops"),
                      "");
  if (strtol(shell_ok("env -u OMP_NUM_THREADS nproc"), NULL, 10) < 2) return;
  assert_contains(shell("taskset -c \"$(taskset -cp $$ | grep -oE '[0-9]+$')\" \"$DYNDIST\" run "
                        "square.gr ops --threads 2")
                      .err,
                  "--bind-to none");
}

int main(void) {
  const struct CMUnitTest tests[] = {TEST(every_operation),
                                     TEST(labels_with_spaces_are_quoted_in_paths),
                                     TEST(idle_updates_get_one_warning),
                                     TEST(a_bad_line_is_reported_after_the_answers_before_it),
                                     TEST(bad_usage),
                                     TEST(no_input_is_overwritten),
                                     TEST(failed_writes_exit_with_3),
                                     TEST(failed_allocations_exit_with_3),
                                     TEST(a_client_gets_answers_at_a_flush_or_a_pause),
                                     TEST(stats_describe_the_run_and_keep_names_as_text),
                                     TEST(a_stream_may_begin_with_a_header),
                                     TEST(every_command_names_nodes_by_an_attribute),
                                     TEST(auto_says_what_it_used_and_is_exact),
#ifdef WITH_MPI
                                     TEST(under_a_launcher),
#endif
                                     TEST(launchers_that_cannot_work_are_named)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
