/* The contracts of dyndist.h. */
#include "tests/support/scenario.h"

#include "tests/support/testing.h"

static const dyndist_edge square[] = {{0, 1}, {1, 2}, {2, 3}, {3, 0}, {1, 0}, {2, 2}};

static dyndist_oracle *open_square(const dyndist_options *options) {
  dyndist_oracle *oracle;
  assert_int_equal(dyndist_create(5, square, LENGTH(square), options, &oracle, NULL), DYNDIST_OK);
  return oracle;
}

static void single_operations(void) {
  const dyndist_node far = UINT64_C(1) << 62;
  dyndist_oracle *oracle = open_square(NULL);
  assert_int_equal(dyndist_edge_count(oracle), 4);
  assert_int_equal(distance_between(oracle, 0, 4), DYNDIST_NO_PATH);
  assert_int_equal(dyndist_delete(oracle, 0, 3, NULL), DYNDIST_OK);
  assert_int_equal(dyndist_insert(oracle, 3, far, NULL), DYNDIST_OK);
  assert_int_equal(dyndist_node_count(oracle), 6);
  int64_t length;
  const dyndist_node *nodes;
  assert_int_equal(dyndist_path(oracle, 0, far, &length, &nodes, NULL), DYNDIST_OK);
  assert_int_equal(length, 4);
  assert_memory_equal(nodes, ((dyndist_node[]){0, 1, 2, 3, far}), 5 * sizeof *nodes);
  assert_int_equal(dyndist_isolate(oracle, 2, NULL), DYNDIST_OK);
  assert_int_equal(dyndist_path(oracle, 0, far, &length, &nodes, NULL), DYNDIST_OK);
  assert_true(length == DYNDIST_NO_PATH && !nodes);
  assert_int_equal(dyndist_edge_count(oracle), 2);
  dyndist_destroy(oracle);
}

static void a_batch_stops_at_an_invalid_operation_and_can_go_on(void) {
  const dyndist_op ops[] = {{DYNDIST_DISTANCE, 0, 2}, {DYNDIST_DELETE, 0, 2},
                            {DYNDIST_INSERT, 0, 1},   {DYNDIST_DELETE, 0, 1},
                            {DYNDIST_DISTANCE, 0, 9}, {DYNDIST_DELETE, 2, 3}};
  dyndist_oracle *oracle = open_square(NULL);
  dyndist_results results;
  dyndist_error error;
  assert_int_equal(dyndist_apply(oracle, ops, LENGTH(ops), &results, &error), DYNDIST_INVALID);
  assert_contains(error.message, "unknown node 9");
  assert_true(results.done == 4 && results.answer_count == 1 && results.answers[0] == 2);
  assert_true(results.idle_count == 2 && results.first_idle == 1);
  assert_int_equal(dyndist_apply(oracle, &(dyndist_op){'Z', 0, 1}, 1, NULL, NULL), DYNDIST_INVALID);
  assert_int_equal(dyndist_insert(oracle, 0, UINT64_MAX, NULL), DYNDIST_INVALID);
  assert_int_equal(distance_between(oracle, 0, 1), 3);
  dyndist_destroy(oracle);
}

static bool keep_answers(void *kept, const int64_t *answers, size_t count,
                         const dyndist_node *paths) {
  (void)paths;
  APPEND(*(Transcript *)kept, answers, count);
  return true;
}

static void held_answers_come_with_the_last_call_or_an_invalid_one(void) {
  const dyndist_op ops[] = {{DYNDIST_DISTANCE, 0, 1},
                            {DYNDIST_DELETE, 0, 1},
                            {DYNDIST_DISTANCE, 0, 1},
                            {DYNDIST_DISTANCE, 0, 9}};
  for (size_t ends_badly = 0; ends_badly <= 1; ends_badly++) {
    dyndist_oracle *oracle = open_square(NULL);
    Transcript kept = {0};
    dyndist_state state;
    for (size_t i = 0; i < 3; i++)
      assert_int_equal(
          dyndist_apply_to(oracle, ops + i, NULL, 1, true, keep_answers, &kept, NULL, NULL),
          DYNDIST_OK);
    assert_in_range(kept.count, 0, 1);
    assert_int_equal(dyndist_save(oracle, &state, NULL), DYNDIST_INVALID);
    assert_int_equal(dyndist_apply(oracle, ops, 1, NULL, NULL), DYNDIST_INVALID);
    assert_int_equal(dyndist_apply_to(oracle, ops + 3, NULL, ends_badly, ends_badly, keep_answers,
                                      &kept, NULL, NULL),
                     ends_badly ? DYNDIST_INVALID : DYNDIST_OK);
    assert_true(kept.count == 2 && kept.at[0] == 1 && kept.at[1] == 3);
    assert_int_equal(dyndist_save(oracle, &state, NULL), DYNDIST_OK);
    dyndist_destroy(oracle);
  }
}

static void lenient_oracles_take_unknown_nodes_as_isolated(void) {
  for (dyndist_algorithm algorithm = 0; algorithm <= DYNDIST_EXACT; algorithm++) {
    dyndist_options options = options_for(algorithm, 0.1, false);
    options.lenient = true;
    dyndist_oracle *oracle = open_square(&options);
    assert_int_equal(dyndist_delete(oracle, 0, 9, NULL) | dyndist_isolate(oracle, 9, NULL),
                     DYNDIST_OK);
    assert_true(distance_between(oracle, 0, 9) == DYNDIST_NO_PATH &&
                distance_between(oracle, 9, 9) == DYNDIST_NO_PATH);
    assert_int_equal(dyndist_insert(oracle, 0, 2, NULL),
                     takes_insertions(algorithm) ? DYNDIST_OK : DYNDIST_INVALID);
    dyndist_destroy(oracle);
  }
}

static void labels_and_numbers_name_nodes_as_the_file_does(void) {
  write_text("towns.csv", "from,to\nBern,Z\xfcrich\nZ\xfcrich,7\n");
  dyndist_oracle *oracle;
  assert_int_equal(dyndist_open("towns.csv", NULL, &oracle, NULL), DYNDIST_OK);
  dyndist_node bern, zurich;
  assert_int_equal(dyndist_node_named(oracle, "Bern", &bern, NULL), DYNDIST_OK);
  assert_int_equal(dyndist_node_named(oracle, "Z\xc3\xbcrich", &zurich, NULL), DYNDIST_OK);
  assert_string_equal(dyndist_node_label(oracle, zurich), "Z\xc3\xbcrich");
  assert_null(dyndist_node_label(oracle, 7));
  assert_true(distance_between(oracle, bern, zurich) == 1 &&
              distance_between(oracle, bern, 7) == 2);
  dyndist_destroy(oracle);
}

static void assert_refused(dyndist_options options, uint64_t nodes, dyndist_status status,
                           const char *cause) {
  dyndist_oracle *oracle;
  dyndist_error error;
  assert_int_equal(dyndist_create(nodes, square, LENGTH(square), &options, &oracle, &error),
                   status);
  assert_null(oracle);
  assert_contains(error.message, cause);
}

static void bad_arguments_are_refused(void) {
  assert_refused(options_for(DYNDIST_EXACT, 0, false), 5, DYNDIST_INVALID, "epsilon");
  assert_refused(options_for(DYNDIST_EXACT, 1.5, false), 5, DYNDIST_INVALID, "epsilon");
  assert_refused(options_for(99, 1, false), 5, DYNDIST_INVALID, "algorithm");
  assert_refused((dyndist_options){0}, 5, DYNDIST_INVALID, "DYNDIST_OPTIONS_INIT");
  assert_refused(options_for(DYNDIST_EXACT, 1, false), 3, DYNDIST_INVALID, "edge 2");
  assert_refused(options_for(DYNDIST_EXACT, 1, false), UINT64_C(1) << 40, DYNDIST_INVALID, "limit");
  assert_int_equal(dyndist_delete(NULL, 0, 1, NULL), DYNDIST_INVALID);
}

/* Whatever follows them in memory is no option. */
static void the_options_of_release_0_1_0_are_taken(void) {
  dyndist_options options = options_for(DYNDIST_DETERMINISTIC, 0.5, false);
  options.size = offsetof(dyndist_options, names);
  options.names = "no attribute of an edge list";
  write_text("graph.txt", "1 2\n2 3\n");
  dyndist_oracle *oracle;
  assert_int_equal(dyndist_open("graph.txt", &options, &oracle, NULL), DYNDIST_OK);
  assert_int_equal(statistics_of(oracle)->algorithm, DYNDIST_DETERMINISTIC);
  dyndist_destroy(oracle);
  options.size = sizeof options;
  assert_int_equal(dyndist_open("graph.txt", &options, &oracle, NULL), DYNDIST_INVALID);
}

/* There the struct ended in padding, where nothing may be read now. */
static void the_options_of_release_0_2_0_are_taken(void) {
  dyndist_options options = DYNDIST_OPTIONS_INIT;
  options.size = offsetof(dyndist_options, zones);
  const size_t end = offsetof(dyndist_options, borrows_cpus) + sizeof(bool);
  memset((char *)&options + end, 0xff, sizeof options - end);
  write_text("graph.txt", "1 -> 2\n");
  dyndist_oracle *oracle;
  assert_int_equal(dyndist_open("graph.txt", &options, &oracle, NULL), DYNDIST_OK);
  assert_true(dyndist_is_directed(oracle));
  dyndist_destroy(oracle);
}

static void a_state_is_restored_only_where_it_belongs(void) {
  const dyndist_options phased = options_for(DYNDIST_PHASED, 0.1, false);
  dyndist_oracle *first = open_square(NULL), *second = open_square(NULL),
                 *other = open_square(&phased);
  dyndist_state state;
  dyndist_error error;
  bool answers_alike;
  dyndist_delete(first, 0, 1, NULL);
  assert_int_equal(dyndist_save(first, &state, NULL), DYNDIST_OK);
  assert_int_equal(dyndist_restore_begin(first, state, NULL, NULL), DYNDIST_INVALID);
  assert_int_equal(dyndist_restore_begin(other, state, NULL, &error), DYNDIST_INVALID);
  assert_contains(error.message, "another algorithm");
  assert_int_equal(
      dyndist_restore_begin(second, (dyndist_state){state.bytes, state.size - 8}, NULL, &error),
      DYNDIST_INVALID);
  assert_contains(error.message, "damaged");
  assert_int_equal(dyndist_restore_end(second, NULL), DYNDIST_INVALID);
  assert_int_equal(dyndist_restore_begin(second, state, NULL, NULL), DYNDIST_OK);
  assert_int_equal(dyndist_restore_end(second, &error), DYNDIST_INVALID);
  assert_contains(error.message, "other operations");
  dyndist_delete(second, 0, 1, NULL);
  assert_int_equal(dyndist_restore_end(second, NULL), DYNDIST_OK);
  assert_int_equal(
      dyndist_restore_begin(other, (dyndist_state){&(uint64_t){1}, 8}, &answers_alike, NULL),
      DYNDIST_OK);
  assert_false(answers_alike);
  dyndist_destroy(first);
  dyndist_destroy(second);
  dyndist_destroy(other);
}

static void what_cannot_fit_is_refused_with_its_size(void) {
  for (dyndist_algorithm algorithm = 0; algorithm <= DYNDIST_EXACT; algorithm++) {
    dyndist_options options = options_for(algorithm, 0.1, true);
    options.memory = 10000;
    assert_refused(options, 5000, DYNDIST_RESOURCES, "would need about");
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {TEST(single_operations),
                                     TEST(a_batch_stops_at_an_invalid_operation_and_can_go_on),
                                     TEST(held_answers_come_with_the_last_call_or_an_invalid_one),
                                     TEST(lenient_oracles_take_unknown_nodes_as_isolated),
                                     TEST(labels_and_numbers_name_nodes_as_the_file_does),
                                     TEST(bad_arguments_are_refused),
                                     TEST(the_options_of_release_0_1_0_are_taken),
                                     TEST(the_options_of_release_0_2_0_are_taken),
                                     TEST(a_state_is_restored_only_where_it_belongs),
                                     TEST(what_cannot_fit_is_refused_with_its_size)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
