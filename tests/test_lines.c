/* Operations as text: dyndist_apply_lines(), dyndist_apply_text(), and the program's streams. */
#include "tests/support/shell.h"
#include "tests/support/weighted.h"

#include "tests/support/testing.h"

typedef struct {
  Recipe recipe;
  dyndist_algorithm algorithm;
  Measure measure;
  bool eager;
} Case;

static const Case cases[] = {
    {{FAMILY_GRID, 2500, 1, 300, 40, 0}, DYNDIST_EXACT},
    {{FAMILY_GRID, 2500, 2, 300, 40, 40}, DYNDIST_AUTO},
    {{FAMILY_COMB, 1500, 3, 200, 60, 60}, DYNDIST_EXACT},
    {{FAMILY_COMB, 900, 4, 200, 30, 30}, DYNDIST_AUTO, {WEIGHTS_TIES, true}},
    {{FAMILY_GRID, 900, 5, 200, 30, 30}, DYNDIST_EXACT, {WEIGHTS_LONG, false}},
    {{FAMILY_STRIP, 900, 6, 100, 30, 20}, DYNDIST_DETERMINISTIC},
    {{FAMILY_GRID, 100, 7, 50, 10, 0}, DYNDIST_DETERMINISTIC, .eager = true},
};

static Scenario scenario_of(const Case *c) {
  const Scenario plain = scenario_make(c->recipe);
  for (size_t i = 0; i < plain.ops.count; i++)
    if (plain.ops.at[i].kind == DYNDIST_PATH && i % 1500 > 30)
      plain.ops.at[i].kind = DYNDIST_DISTANCE;
  return c->measure.weights ? scenario_weighed(&plain, c->measure) : plain;
}

static void text_gives_the_answers_and_the_plan_of_operations(void) {
  enum { BATCH = 1700 };
  for (const Case *c = cases; c < cases + LENGTH(cases); c++) {
    const Scenario scenario = scenario_of(c);
    dyndist_options options = options_for(c->algorithm, 0.1, c->eager);
    dyndist_oracle *slow = scenario_open(&scenario, &options);
    const Transcript expected = scenario_feed(&scenario, slow, 1);
    if (!c->measure.weights) scenario_check(&scenario, &options, expected, &(Findings){0});
    for (options.threads = 1; options.threads <= 3; options.threads += 2) {
      dyndist_oracle *oracle = scenario_open(&scenario, &options);
      Reception reception = {&scenario};
      for (size_t at = 0; at < scenario.ops.count; at += BATCH) {
        assert_int_equal(scenario_feed_lines(&scenario, oracle, at,
                                             MIN(at + BATCH, scenario.ops.count), scenario_receive,
                                             &reception),
                         DYNDIST_OK);
      }
      assert_same_transcript(reception.transcript, expected);
      assert_same_plan(oracle, slow);
      dyndist_destroy(oracle);
    }
    dyndist_destroy(slow);
  }
}

static bool add_answers(void *sum, const int64_t *answers, size_t count,
                        const dyndist_node *paths) {
  (void)paths;
  for (size_t i = 0; i < count; i++) *(int64_t *)sum += answers[i];
  return true;
}

static dyndist_oracle *open_path_of_four(void) {
  dyndist_oracle *oracle;
  assert_int_equal(
      dyndist_create(4, (dyndist_edge[]){{0, 1}, {1, 2}, {2, 3}}, 3, NULL, &oracle, NULL),
      DYNDIST_OK);
  return oracle;
}

static void any_other_line_ends_the_call(void) {
  static const char *const others[] = {
      "P 0 1\n",   "X 0\n",     "F\n",      "\n",       "# c\n",    "q 0 1\n",
      "Q 0 1\r\n", "Q 0  1\n",  "Q 01 1\n", "Q 0 1 \n", "Q 0 -1\n", "Q 0 1.0\n",
      "Q 0\n",     "A 0 2 5\n", "Q a b\n",  "Q 0 1",    "Q",        "Q 0 1234567890123456789\n"};
  dyndist_oracle *oracle = open_path_of_four();
  for (size_t i = 0; i < LENGTH(others); i++) {
    char text[128];
    const int size = snprintf(text, sizeof text, "Q 0 3\nD 0 2\n%s%s", others[i],
                              strchr(others[i], '\n') ? "Q 0 2\n" : "");
    int64_t sum = 0;
    dyndist_line_results results;
    assert_int_equal(dyndist_apply_lines(oracle, text, size, add_answers, &sum, &results, NULL),
                     DYNDIST_OK);
    assert_memory_equal(&results, &((dyndist_line_results){12, 2, 1, 1, 1}), sizeof results);
    assert_int_equal(dyndist_apply_to(oracle, NULL, NULL, 0, false, add_answers, &sum, NULL, NULL),
                     DYNDIST_OK);
    assert_int_equal(sum, 3);
  }
  dyndist_destroy(oracle);
}

static void an_unknown_node_is_refused_after_the_lines_before_it(void) {
  static const char text[] = "Q 0 3\nA 3 70\nQ 70 0\nQ 0 71\nQ 0 1\n";
  dyndist_oracle *oracle = open_path_of_four();
  int64_t sum = 0;
  dyndist_line_results results;
  dyndist_error error;
  assert_int_equal(
      dyndist_apply_lines(oracle, text, strlen(text), add_answers, &sum, &results, &error),
      DYNDIST_INVALID);
  assert_contains(error.message, "71");
  assert_memory_equal(&results, &((dyndist_line_results){20, 3, 2, 0, 0}), sizeof results);
  assert_int_equal(sum, 3 + 4);
  assert_int_equal(dyndist_apply_lines(oracle, text, 6, NULL, NULL, &results, NULL),
                   DYNDIST_INVALID);
  assert_int_equal(distance_between(oracle, 70, 1), 3);
  dyndist_destroy(oracle);
}

static bool keep_text(void *kept, const char *text, size_t size) {
  APPEND(*(Bytes *)kept, text, size);
  return true;
}

static dyndist_status apply_text(dyndist_oracle *oracle, const char *lines, const char *wanted,
                                 dyndist_text_results *results, dyndist_error *error) {
  const dyndist_text text = {lines, strlen(lines), "stream", 10};
  Bytes kept = {0};
  const dyndist_status status = dyndist_apply_text(oracle, &text, keep_text, &kept, results, error);
  PUSH(kept, 0);
  assert_string_equal(kept.at, wanted);
  return status;
}

static dyndist_oracle *open_text(const char *graph, bool weighted) {
  enter_scratch_folder();
  write_text("graph.txt", graph);
  dyndist_options options = options_for(DYNDIST_AUTO, 1, false);
  options.weighted = weighted;
  dyndist_oracle *oracle;
  assert_int_equal(dyndist_open("graph.txt", &options, &oracle, NULL), DYNDIST_OK);
  return oracle;
}

static void text_may_have_a_header_labels_and_finer_weights(void) {
  dyndist_oracle *oracle = open_text("a b 2\nb c 3\n", true);
  dyndist_text_results results;
  assert_int_equal(apply_text(oracle, "op,u,v,w\r\nQ,a,c,\r\n\r\nA,c,\"St Gallen\",0.25\r\nP,a,",
                              "5\n", &results, NULL),
                   DYNDIST_OK);
  assert_int_equal(results.done.bytes, 42);
  assert_int_equal(results.other_count, 2);
  assert_int_equal(results.other_lines[1], 2);
  dyndist_error error;
  assert_int_equal(apply_text(oracle, "P,a,St Gallen,\nQ,a,Bern,\nQ,a,b,\n",
                              "5.25 a b c \"St Gallen\"\n", &results, &error),
                   DYNDIST_INVALID);
  assert_contains(error.message, "stream:11: ");
  assert_int_equal(apply_text(oracle, "Q,b,a,\n", "2\n", &results, NULL), DYNDIST_OK);
  dyndist_destroy(oracle);
}

static void of_equal_paths_the_first_in_dictionary_order_is_given(void) {
  dyndist_oracle *oracle =
      open_text("s z 1\nz t 1\ns ab 1\nab t 1\ns b 1\nb t 1\ns a 0\na c 1\nc t 1\n", true);
  assert_int_equal(apply_text(oracle, "P s t\nD ab t\nP s t\nX b\nX z\nP t s\n",
                              "2 s ab t\n2 s b t\n2 t c a s\n", &(dyndist_text_results){0}, NULL),
                   DYNDIST_OK);
  dyndist_destroy(oracle);
}

static void make_long_stream(void) {
  enter_scratch_folder();
  shell_ok(
      "dyndist generate graph grid --nodes 900 -o g.gr && "
      "dyndist generate ops g.gr --queries 90000 --deletions 300 --quiet | "
      "awk 'NR %% 20011 == 0 { print \"P 1 900\"; print \"# on\" } NR == 50000 { print \"D 1 5\" }"
      " 1' > ops && cat ops | dyndist run g.gr - --quiet > expected");
}

static void a_file_gives_what_a_pipe_does(void) {
  make_long_stream();
  const Outcome outcome = shell("dyndist run g.gr ops --threads 2 | cmp - expected");
  assert_int_equal(outcome.code, 0);
  assert_contains(outcome.err, "50004");
  shell_ok("gzip -c ops > ops.gz && dyndist run g.gr ops.gz --quiet | cmp - expected");
  /* The checkpoint's count and hash of the lines must be those that a replay finds. */
  shell_ok(
      "dyndist run g.gr ops -o out --checkpoint ck --quiet && "
      "cat ops | dyndist run g.gr - -o out --checkpoint ck --resume --quiet && cmp out expected");
}

static void other_lines_may_come_singly_or_in_bursts(void) {
  make_long_stream();
  shell_ok("awk 'NR %% 4999 == 0 || (NR %% 30000 < 900 && NR %% 7 == 0) "
           "{ print NR %% 2 ? \"P 2 899\" : \"\" } 1' ops > mixed && "
           "cat mixed | dyndist run g.gr - --quiet > piped && "
           "dyndist run g.gr mixed --threads 2 --quiet | cmp - piped");
}

static void a_fault_far_into_a_file_has_its_line_and_loses_nothing(void) {
  make_long_stream();
  shell_ok("awk 'NR == 77777 { print \"Q 1 901\" } 1' ops > bad");
  assert_one_error(shell("dyndist run g.gr bad --quiet > out"), 2, "bad:77777: ");
  shell_ok("head -n \"$(head -n 77776 ops | grep -c '^[QP]')\" expected | cmp - out");
  shell_ok("gzip -c ops > cut.gz && truncate -s 200000 cut.gz");
  assert_one_error(shell("dyndist run g.gr cut.gz --quiet > out"), 2, "truncated");
  assert_one_error(shell("cat cut.gz | dyndist run g.gr - --quiet > piped"), 2, "truncated");
  shell_ok("test -s out && cmp piped out");
}

/* The first are searched, and the last come from trees. */
static void a_path_is_the_same_when_it_is_asked_again(void) {
  enter_scratch_folder();
  shell_ok("dyndist generate graph grid --nodes 10000 -o g.gr && "
           "dyndist generate ops g.gr --queries 20 --deletions 0 --paths -o paths && "
           "dyndist generate ops g.gr --queries 50000 --deletions 0 | cat - paths > long && "
           "dyndist run g.gr paths --stats short.json -o first && grep -q '\"by_separators\": 0' "
           "short.json && "
           "dyndist run g.gr long --stats long.json | tail -n 20 | cmp - first && "
           "! grep -q '\"by_separators\": 0' long.json");
}

/* Together they have more nodes than a shard keeps at once. */
static void long_paths_after_short_ones_come_in_portions(void) {
  enter_scratch_folder();
  shell_ok("dyndist generate graph grid --nodes 8000 --width 2 -o g.gr && "
           "seq 2900 | awk '{ print \"P 1\", $1 <= 1400 ? 2 : 7999 }' > ops");
  assert_string_equal(
      shell_ok("dyndist run g.gr ops --quiet | uniq -c | awk '{ print $1, $2, NF }'"),
      "1400 1 4\n1500 3999 4002\n");
}

int main(void) {
  const struct CMUnitTest tests[] = {TEST(text_gives_the_answers_and_the_plan_of_operations),
                                     TEST(any_other_line_ends_the_call),
                                     TEST(an_unknown_node_is_refused_after_the_lines_before_it),
                                     TEST(text_may_have_a_header_labels_and_finer_weights),
                                     TEST(of_equal_paths_the_first_in_dictionary_order_is_given),
                                     TEST(a_path_is_the_same_when_it_is_asked_again),
                                     TEST(long_paths_after_short_ones_come_in_portions),
                                     TEST(a_file_gives_what_a_pipe_does),
                                     TEST(other_lines_may_come_singly_or_in_bursts),
                                     TEST(a_fault_far_into_a_file_has_its_line_and_loses_nothing)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
