/* Weights and directions against Dijkstra, through the library, with trees and without. */
#include "tests/support/weighted.h"

#include "tests/support/testing.h"

static Findings findings;

static dyndist_statistics try_scenario(const Scenario *scenario) {
  dyndist_options options = options_for(DYNDIST_AUTO, 1, false);
  dyndist_oracle *oracle = scenario_open(scenario, &options);
  const Transcript transcript = scenario_feed(scenario, oracle, SIZE_MAX);
  scenario_check_weighted(scenario, transcript, &findings);
  const dyndist_statistics statistics = *statistics_of(oracle);
  dyndist_destroy(oracle);
  assert_int_equal(statistics.unproven_answers, 0);
  options.memory = 1;
  assert_same_transcript(transcript, scenario_run(scenario, &options, 5));
  return statistics;
}

enum { MEASURES = 2 * WEIGHT_KINDS - 1 };

static Measure measure_number(uint32_t number) {
  return (Measure){(number % MEASURES + 1) / 2, number % MEASURES % 2 == 0};
}

static void every_family_after_every_update(void) {
  findings = (Findings){0};
  for (Family family = 0; family < FAMILIES; family++)
    for (uint32_t i = 0; i < MEASURES; i++) {
      const Scenario plain = scenario_make((Recipe){family, 70, i, 150, 6, 40});
      const Scenario scenario = scenario_weighed(&plain, measure_number(i));
      try_scenario(&scenario);
    }
  assert_true(findings.paths > 1000 && findings.unreachable > 1000);
}

static void trees_follow_rises_falls_and_cuts(void) {
  for (uint32_t i = 0; i < MEASURES; i++) {
    const Scenario plain = scenario_make((Recipe){FAMILY_GRID, 625, i, 600, 20, 0});
    const Scenario scenario = scenario_weighed(&plain, measure_number(i));
    const dyndist_statistics s = try_scenario(&scenario);
    /* Where most weights are 0, repairs cost more than search, and the trees give up. */
    assert_true(s.cell_splits >= 3 &&
                s.separator_queries > (scenario.measure.weights == WEIGHTS_ZEROS ? 100 : 10000));
    assert_int_equal(s.cell_merges, 0);
  }
}

static void insertions_cross_separators(void) {
  uint64_t merges = 0, served = 0;
  for (uint32_t i = 0; i < 2 * MEASURES; i++) {
    const Scenario plain = scenario_make((Recipe){i % (FAMILY_GRID + 1), 600, i, 250, 16, 80});
    const Scenario scenario = scenario_weighed(&plain, measure_number(i));
    const dyndist_statistics s = try_scenario(&scenario);
    served += s.separator_queries;
    merges += s.cell_merges;
  }
  assert_true(merges > 5 && served > 20000);
}

static dyndist_oracle *open_triangle(bool directed) {
  const dyndist_edge edges[] = {{0, 1}, {1, 2}, {0, 2}, {0, 1}, {2, 3}};
  const dyndist_weight weights[] = {7, 0, 9, 4, UINT64_C(1) << 40};
  dyndist_options options = DYNDIST_OPTIONS_INIT;
  options.directed = directed;
  dyndist_oracle *oracle;
  assert_int_equal(dyndist_create_weighted(4, edges, weights, 5, &options, &oracle, NULL),
                   DYNDIST_OK);
  return oracle;
}

static void single_calls(void) {
  dyndist_oracle *oracle = open_triangle(true);
  assert_true(dyndist_is_weighted(oracle));
  assert_int_equal(distance_between(oracle, 0, 3), 4 + (INT64_C(1) << 40));
  assert_int_equal(distance_between(oracle, 3, 0), DYNDIST_NO_PATH);
  assert_int_equal(dyndist_insert_weighted(oracle, 3, 2, 1, NULL), DYNDIST_OK);
  assert_int_equal(dyndist_reweigh(oracle, 0, 1, 20, NULL), DYNDIST_OK);
  assert_int_equal(dyndist_edge_count(oracle), 5);
  assert_int_equal(distance_between(oracle, 0, 2), 9);
  assert_int_equal(dyndist_isolate(oracle, 2, NULL), DYNDIST_OK);
  assert_int_equal(dyndist_edge_count(oracle), 1);
  assert_int_equal(dyndist_insert(oracle, 1, 2, NULL), DYNDIST_OK);
  int64_t length;
  const dyndist_node *nodes, wanted[] = {0, 1, 2, DYNDIST_NO_NODE};
  assert_int_equal(dyndist_path(oracle, 0, 2, &length, &nodes, NULL), DYNDIST_OK);
  assert_int_equal(length, 20);
  assert_memory_equal(nodes, wanted, sizeof wanted);
  dyndist_destroy(oracle);
}

static void updates_that_change_nothing_are_idle(void) {
  dyndist_oracle *oracle = open_triangle(false);
  const dyndist_op ops[] = {{DYNDIST_REWEIGH, 1, 0},
                            {DYNDIST_REWEIGH, 0, 3},
                            {DYNDIST_INSERT, 0, 1},
                            {DYNDIST_INSERT, 3, 2},
                            {DYNDIST_INSERT, 1, 0}};
  const dyndist_weight weights[] = {4, 1, 5, DYNDIST_LAST_WEIGHT, 3};
  dyndist_results results;
  assert_int_equal(dyndist_apply_weighted(oracle, ops, weights, 5, &results, NULL), DYNDIST_OK);
  assert_int_equal(results.idle_count, 4);
  assert_int_equal(distance_between(oracle, 2, 0), 3);
  dyndist_destroy(oracle);
}

static void bad_updates_change_nothing(void) {
  dyndist_oracle *oracle = open_triangle(false);
  dyndist_error error;
  assert_int_equal(dyndist_insert(oracle, 0, 9, &error), DYNDIST_INVALID);
  assert_contains(error.message, "never had a weight");
  const dyndist_weight spare = DYNDIST_MAX_TOTAL_WEIGHT - 13 - (UINT64_C(1) << 40);
  assert_int_equal(dyndist_insert_weighted(oracle, 3, 9, spare + 1, &error), DYNDIST_INVALID);
  assert_contains(error.message, "2^62");
  assert_int_equal(dyndist_reweigh(oracle, 1, 2, spare + 1, NULL), DYNDIST_INVALID);
  assert_int_equal(dyndist_reweigh(oracle, 1, 2, DYNDIST_LAST_WEIGHT, NULL), DYNDIST_INVALID);
  assert_int_equal(dyndist_node_count(oracle), 4);
  assert_int_equal(dyndist_insert_weighted(oracle, 3, 9, spare, NULL), DYNDIST_OK);
  assert_int_equal(distance_between(oracle, 0, 9), DYNDIST_MAX_TOTAL_WEIGHT - 9);
  assert_int_equal(dyndist_delete(oracle, 0, 2, NULL), DYNDIST_OK);
  assert_int_equal(dyndist_reweigh(oracle, 1, 2, 9, NULL), DYNDIST_OK);
  assert_int_equal(dyndist_insert(oracle, 0, 2, NULL), DYNDIST_INVALID);
  dyndist_destroy(oracle);
}

static void bad_graphs_and_algorithms_are_refused(void) {
  const dyndist_edge edges[] = {{0, 1}, {1, 2}};
  const dyndist_weight heavy[][2] = {{DYNDIST_MAX_TOTAL_WEIGHT, 1}, {1, DYNDIST_LAST_WEIGHT}};
  dyndist_oracle *oracle;
  dyndist_error error;
  for (size_t i = 0; i < LENGTH(heavy); i++) {
    assert_int_equal(dyndist_create_weighted(3, edges, heavy[i], 2, NULL, &oracle, &error),
                     DYNDIST_INVALID);
    assert_contains(error.message, "2^62");
  }
  assert_int_equal(dyndist_create_weighted(3, edges, NULL, 2, NULL, &oracle, NULL),
                   DYNDIST_INVALID);
  for (dyndist_algorithm algorithm = 0; algorithm <= DYNDIST_AUTO; algorithm++) {
    dyndist_options options = options_for(algorithm, 0.5, algorithm >= DYNDIST_EXACT);
    options.directed = true;
    assert_int_equal(dyndist_create(3, edges, 2, &options, &oracle, &error), DYNDIST_INVALID);
    assert_contains(error.message, "auto");
  }
  assert_int_equal(dyndist_create(3, edges, 2, NULL, &oracle, NULL), DYNDIST_OK);
  assert_int_equal(dyndist_reweigh(oracle, 0, 1, 2, &error), DYNDIST_INVALID);
  assert_contains(error.message, "--weighted");
  dyndist_destroy(oracle);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      TEST(every_family_after_every_update),      TEST(trees_follow_rises_falls_and_cuts),
      TEST(insertions_cross_separators),          TEST(single_calls),
      TEST(updates_that_change_nothing_are_idle), TEST(bad_updates_change_nothing),
      TEST(bad_graphs_and_algorithms_are_refused)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
