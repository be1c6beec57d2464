/* info, verify, generate and convert. */
#include "tests/support/shell.h"

#include "tests/support/testing.h"

static double value_of(const char *report, const char *key) {
  const char *line = strstr(report, key);
  if (!line) FAIL("no %s in %s", key, report);
  return strtod(line + strlen(key), NULL);
}

static void info_counts(void) {
  write_text("g", "p edge 6 5\ne 1 2\ne 2 1\ne 2 3\ne 3 3\ne 4 5\n");
  assert_string_equal(
      shell_ok("dyndist info g"),
      "format dimacs\nnodes 6\nedges 3\ncomponents 3\nlargest_component 3\n"
      "isolated_nodes 1\nmax_degree 2\ndiameter_at_least 2\nloops_dropped 1\nrepeats_dropped 1\n");
}

static void verify_finds_each_kind_of_wrong_answer(void) {
  static const struct {
    const char *answers, *options, *cause;
  } cases[] = {{"11\n-1\n2 1 2 3\n", "--algorithm deterministic", NULL},
               {"11\n-1\n2 1 2 3\n", "--trees eager", NULL},
               {"11\n-1\n2 1 2 3\n", "", "answers:1: wrong answer 11"},
               {"13\n-1\n2 1 2 3\n", "--algorithm emulator", NULL},
               {"21\n-1\n2 1 2 3\n", "--algorithm emulator-2x", NULL},
               {"12\n-1\n2 1 2 3\n", "", "answers:1: wrong answer 12; the distance is 10"},
               {"14\n-1\n2 1 2 3\n", "--algorithm emulator", "answers:1:"},
               {"11\n-1\n2 1 2 3\n", "--algorithm exact", "answers:1:"},
               {"9\n-1\n2 1 2 3\n", "", "answers:1:"},
               {"-1\n-1\n2 1 2 3\n", "", "answers:1:"},
               {"10\n10\n2 1 2 3\n", "", "answers:2:"},
               {"10\n-1\n-1\n", "", "answers:3:"},
               {"10\n-1\n1 1 3\n", "", "not in the graph"},
               {"10\n-1\n4 1 2 1 2 3\n", "--epsilon 1", "twice"},
               {"10\n-1\n2 3 2 1\n", "", "starts at"},
               {"10\n-1\n1 1 2\n", "", "ends at"},
               {"10\n-1\n2\n", "", "disagree"},
               {"10\n-1\n", "", "too soon"},
               {"10\n-1\n2 1 2 3\n5\n", "", "more answers"}};
  shell_ok("dyndist generate graph grid --nodes 11 --width 1 -o path.gr");
  write_text("ops", "Q 1 11\nD 5 6\nQ 1 11\nP 1 3\n");
  for (size_t i = 0; i < LENGTH(cases); i++) {
    write_text("answers", cases[i].answers);
    const Outcome outcome = shell("dyndist verify path.gr ops answers %s", cases[i].options);
    if (cases[i].cause)
      assert_one_error(outcome, 1, cases[i].cause);
    else
      assert_int_equal(outcome.code, 0);
  }
  write_text("answers", "ten\n");
  assert_one_error(shell("dyndist verify path.gr ops answers"), 2, "answers:1: expected an answer");
}

static void generated_graphs_have_their_size_and_follow_their_seed(void) {
  static const char *const kinds[] = {"geometric", "random", "attachment"};
  assert_contains(shell_ok("dyndist generate graph grid --nodes 12 --width 4 | dyndist info -"),
                  "nodes 12\nedges 17\n");
  for (size_t i = 0; i < LENGTH(kinds); i++) {
    const char *info = shell_ok(
        "dyndist generate graph %s --nodes 5000 --degree 10 | tee g | dyndist info -", kinds[i]);
    assert_int_equal(value_of(info, "nodes"), 5000);
    assert_in_range(value_of(info, "edges"), 24000, 26000);
    assert_int_equal(value_of(info, "max_degree") > 100, i == 2);
    assert_int_equal(value_of(info, "diameter_at_least") > 30, i == 0);
    shell_ok("dyndist generate graph %s --nodes 5000 --degree 10 --seed 1 | cmp - g", kinds[i]);
    shell_ok("dyndist generate graph %s --nodes 5000 --degree 10 --seed 2 -o h && ! cmp -s g h",
             kinds[i]);
  }
}

static void generated_streams_run_and_verify(void) {
  static const char *const options[] = {"--deletions 100%", "--deletions 300 --target hubs --paths",
                                        "--deletions 300 --insertions 200 --target paths --walk 9"};
  static const char *const counts[] = {"760 0 500 0\n", "300 0 0 500\n", "300 200 500 0\n"};
  shell_ok("dyndist generate graph grid --nodes 400 -o g");
  for (size_t i = 0; i < LENGTH(options); i++) {
    assert_string_equal(shell_ok("dyndist generate ops g --queries 500 %s -o ops; echo $(for k in "
                                 "D A Q P; do grep -c $k ops; done)",
                                 options[i]),
                        counts[i]);
    assert_string_equal(shell("dyndist run g ops --quiet -o answers").err, "");
    assert_contains(shell_ok("dyndist verify g ops answers --sample 70"),
                    "queries 500\nchecked 70\nwrong 0\n");
  }
  assert_one_error(shell("dyndist generate ops g --deletions 761"), 2, "too few");
}

static void aimed_deletions_hit_their_targets(void) {
  /* A star beside a long path; then two cliques and the bridge between them. */
  shell_ok("for i in $(seq 2 41); do echo 1 $i; done >star; for i in $(seq 100 199); do echo $i "
           "$((i+1)); done >>star");
  assert_string_equal(
      shell_ok(
          "dyndist generate ops star --queries 0 --deletions 10 --target hubs | grep -c '^D 1 '"),
      "10\n");
  shell_ok("for i in $(seq 1 9); do for k in $(seq $i); do echo a$i a$k; echo b$i b$k; done; done "
           ">cliques; echo a1 b1 >>cliques");
  assert_true(strtol(shell_ok("for s in $(seq 12); do dyndist generate ops cliques --queries 0 "
                              "--deletions 1 --target paths "
                              "--seed $s; done | grep -cE 'a1 b1|b1 a1'"),
                     NULL, 10) >= 3);
}

static void histories_become_a_graph_and_a_stream(void) {
  static const char *const cases[][3] = {
      {"# 9 9\n1 1 2\n1 2 3\n0 2 1\n1 3 4\n0 7 8\n", "", "source target\n1 2\n2 3\nD 2 1\nA 3 4\n"},
      {"1 1 2\n1 2 3\n0 2 1\n1 3 4\n", "--initial 3", "source target\n2 3\nA 3 4\n"},
      {"% sym\n2 3 -1 30\n1 2 +1 10\n2 3 1 20\n2 3 +1 30\n", "",
       "source target\n1 2\n2 3\nD 2 3\nA 2 3\n"},
      {"% asym\n1 2 1 1\n2 1 1 2\n1 2 -1 3\n2 1 -1 4\n", "--initial 0 --undirected",
       "source target\nA 1 2\nD 2 1\n"},
      {"% asym\n1 2 1 1\n2 1 1 2\n1 2 -1 3\n", "--initial 1",
       "# asym (directed)\nsource target\n1 2\nA 2 1\nD 1 2\n"},
      {"% bip\n1 1 1 1\n1 1 -1 2\n", "", "source target\nL1 R1\nD L1 R1\n"}};
  for (size_t i = 0; i < LENGTH(cases); i++) {
    write_text("history", cases[i][0]);
    assert_string_equal(
        shell_ok("dyndist convert history g ops %s && dyndist run g ops && cat g ops", cases[i][1]),
        cases[i][2]);
  }
  write_text("h.seq", "1 1 2\n2 1 2\n");
  assert_one_error(shell("dyndist convert h.seq g ops"), 2, "h.seq:2: expected");
  assert_one_error(shell("dyndist convert h.seq g h.seq"), 2, "same file");
}

int main(void) {
  const struct CMUnitTest tests[] = {TEST(info_counts),
                                     TEST(verify_finds_each_kind_of_wrong_answer),
                                     TEST(generated_graphs_have_their_size_and_follow_their_seed),
                                     TEST(generated_streams_run_and_verify),
                                     TEST(aimed_deletions_hit_their_targets),
                                     TEST(histories_become_a_graph_and_a_stream)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
