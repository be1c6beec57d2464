/* The same answers and paths whatever the threads, memory, kernels and batches; and, when this is
 * launched on several ranks, whatever their number. Only public calls are used. */
#include "tests/support/weighted.h"
#ifdef WITH_MPI
#include "tests/support/failing_ranks.h"
#endif

#include "tests/support/testing.h"

typedef struct {
  Recipe recipe;
  dyndist_algorithm algorithm;
  double epsilon;
  bool eager;
  Measure measure;
} Case;

static const Case cases[] = {
    {{FAMILY_GRID, 2500, 1, 150, 40, 0}, DYNDIST_DETERMINISTIC, 0.25, false},
    {{FAMILY_STRIP, 1500, 2, 80, 40, 40}, DYNDIST_DETERMINISTIC, 0.1, false},
    {{FAMILY_GRID, 1600, 3, 80, 40, 20}, DYNDIST_RANDOMIZED, 0.5, false},
    {{FAMILY_STRIP, 1500, 4, 60, 60, 30}, DYNDIST_PHASED, 0.5, false},
    {{FAMILY_GRID, 400, 5, 60, 80, 30}, DYNDIST_EXACT, 0.1, false},
    {{FAMILY_GRID, 2500, 12, 150, 60, 30}, DYNDIST_EXACT, 0.1, false},
    {{FAMILY_STRIP, 1800, 13, 300, 30, 50}, DYNDIST_AUTO, 0.1, false},
    {{FAMILY_COMB, 1500, 14, 100, 60, 60}, DYNDIST_EXACT, 0.1, false},
    {{FAMILY_COMB, 300, 6, 60, 10, 30}, DYNDIST_DETERMINISTIC, 0.5, true},
    {{FAMILY_STRIP, 300, 7, 60, 10, 30}, DYNDIST_RANDOMIZED, 1, true},
    {{FAMILY_STRIP, 200, 8, 60, 10, 50}, DYNDIST_PHASED, 0.5, true},
    {{FAMILY_PATH, 3, 9, 5, 3, 50}, DYNDIST_EXACT, 0.1, true}, /* fewer trees than ranks */
    {{FAMILY_CLIQUE_CHAIN, 80, 10, 200, 3, 0}, DYNDIST_EMULATOR, 1, true},
    {{FAMILY_STRIP, 300, 11, 150, 3, 0}, DYNDIST_EMULATOR_2X, 1, true},
    {{FAMILY_GRID, 900, 15, 100, 30, 30}, DYNDIST_AUTO, 0.1, false, {WEIGHTS_TIES, true}},
    {{FAMILY_GRID, 900, 16, 100, 30, 30}, DYNDIST_EXACT, 0.1, false, {WEIGHTS_SKEWED, false}},
    {{FAMILY_ROADS, 1500, 18, 100, 40, 20}, DYNDIST_AUTO, 0.1, false, {WEIGHTS_TIES, true}},
    {{FAMILY_STRIP, 900, 17, 100, 30, 30}, DYNDIST_AUTO, 0.1, false, {WEIGHTS_NONE, true}},
};

static Scenario scenario_of(const Case *c) {
  const Scenario plain = scenario_make(c->recipe);
  return c->measure.weights || c->measure.directed ? scenario_weighed(&plain, c->measure) : plain;
}

static dyndist_options options_of(const Case *c) {
  return options_for(c->algorithm, c->epsilon, c->eager);
}

static void one_process(void) {
  for (const Case *c = cases; c < cases + LENGTH(cases); c++) {
    const Scenario scenario = scenario_of(c);
    dyndist_options options = options_of(c);
    const Transcript expected = scenario_run(&scenario, &options, SIZE_MAX);
    assert_same_transcript(expected, scenario_run(&scenario, &options, 1));
    options.portable = true;
    assert_same_transcript(expected, scenario_run(&scenario, &options, 333));
    options.portable = false;
    for (options.threads = 2; options.threads <= 3; options.threads++)
      assert_same_transcript(expected, scenario_run(&scenario, &options, 1000));
    if (c->eager) continue;
    options.threads = 1;
    options.memory = 1;
    assert_same_transcript(expected, scenario_run(&scenario, &options, 7));
    options.threads = 2;
    options.memory = 400000;
    assert_same_transcript(expected, scenario_run(&scenario, &options, 500));
  }
}

/* Answers, and what all scales together have done for them. */
typedef struct {
  Transcript transcript;
  uint64_t trees, probes;
} CoverRun;

static CoverRun run_covers(const Scenario *scenario, double epsilon, uint32_t threads,
                           size_t batch) {
  dyndist_options options = options_for(DYNDIST_DETERMINISTIC, epsilon, false);
  options.threads = threads;
  dyndist_oracle *oracle = scenario_open(scenario, &options);
  CoverRun run = {scenario_feed(scenario, oracle, batch)};
  const dyndist_statistics *statistics = statistics_of(oracle);
  for (size_t i = 0; i < statistics->scale_count; i++) {
    run.trees += statistics->scales[i].trees;
    run.probes += statistics->scales[i].probes;
  }
  dyndist_destroy(oracle);
  return run;
}

/* Changes the operations in place. */
static Scenario without_paths(Scenario scenario) {
  for (size_t i = 0; i < scenario.ops.count; i++)
    if (scenario.ops.at[i].kind == DYNDIST_PATH) scenario.ops.at[i].kind = DYNDIST_DISTANCE;
  return scenario;
}

/* Bundles of covers go backward through long windows of deletions, and are built for each. */
static void covers_answer_alike_backward(void) {
  const Scenario distances =
      without_paths(scenario_make((Recipe){FAMILY_STRIP, 3600, 5, 3000, 40, 0}));
  const CoverRun together = run_covers(&distances, 0.25, 1, SIZE_MAX),
                 singly = run_covers(&distances, 0.25, 1, 1);
  assert_same_transcript(together.transcript, singly.transcript);
  assert_true(together.trees > singly.trees);
}

/* With more threads than bundles, each slice of a long window builds its own copies. */
static void covers_answer_alike_in_slices(void) {
  for (uint32_t insertions = 0; insertions <= 30; insertions += 30) {
    const Scenario scenario = scenario_make((Recipe){FAMILY_GRID, 3600, 5, 2000, 30, insertions});
    if (!insertions) without_paths(scenario);
    const CoverRun whole = run_covers(&scenario, 0.25, 1, SIZE_MAX),
                   sliced = run_covers(&scenario, 0.25, 24, SIZE_MAX);
    assert_same_transcript(whole.transcript, sliced.transcript);
    assert_true(sliced.trees > whole.trees);
  }
}

/* A fine scale asks only a query's own bundles. A few threads share those out, and many slice
 * them. */
static void home_bundles_answer_alike_in_slices(void) {
  const Scenario scenario =
      without_paths(scenario_make((Recipe){FAMILY_GRID, 1600, 5, 800, 80, 0}));
  const CoverRun whole = run_covers(&scenario, 0.05, 1, SIZE_MAX),
                 some = run_covers(&scenario, 0.05, 7, SIZE_MAX),
                 all = run_covers(&scenario, 0.05, 40, SIZE_MAX);
  assert_same_transcript(whole.transcript, some.transcript);
  assert_same_transcript(whole.transcript, all.transcript);
  assert_true(all.trees > 2 * whole.trees);
}

static void stay_within_memory(dyndist_algorithm algorithm, Measure measure, uint32_t threads) {
  const Scenario scenario = scenario_of(
      &(Case){{FAMILY_GRID, 10000, 1, 20, measure.weights ? 200 : 2000, 0}, .measure = measure});
  dyndist_options options = options_for(algorithm, 0.1, false);
  options.threads = threads;
  size_t peaks[2];
  for (int limited = 0; limited < 2; limited++) {
    dyndist_oracle *oracle = scenario_open(&scenario, &options);
    scenario_feed(&scenario, oracle, SIZE_MAX);
    peaks[limited] = (size_t)statistics_of(oracle)->peak_tree_bytes.max;
    dyndist_destroy(oracle);
    options.memory = peaks[0] / 2;
  }
  assert_in_range(peaks[1], 1, peaks[0] / 2);
}

static void trees_stay_within_their_memory(void) {
  for (uint32_t threads = 1; threads <= 16; threads *= 16) {
    stay_within_memory(DYNDIST_DETERMINISTIC, (Measure){0}, threads);
    stay_within_memory(DYNDIST_EXACT, (Measure){0}, threads);
    stay_within_memory(DYNDIST_EXACT, (Measure){WEIGHTS_LONG, true}, threads);
  }
}

/* A replay of the updates, with the plan, must leave an oracle that goes on as the first would. */
static void restore_into(dyndist_oracle *second, const Case *c) {
  Scenario head = scenario_of(c), tail = head;
  head.ops.count = head.ops.count * 3 / 5;
  tail.ops.at += head.ops.count;
  if (c->measure.weights) tail.op_weights.at += head.ops.count;
  tail.ops.count -= head.ops.count;
  const dyndist_options options = options_of(c);
  dyndist_oracle *first = scenario_open(&head, &options);
  scenario_feed(&head, first, 100);
  dyndist_state state;
  bool answers_alike;
  assert_int_equal(dyndist_save(first, &state, NULL), DYNDIST_OK);
  assert_int_equal(dyndist_restore_begin(second, state, &answers_alike, NULL), DYNDIST_OK);
  assert_true(answers_alike);
  dyndist_results results;
  assert_int_equal(dyndist_apply_weighted(second, head.ops.at, head.op_weights.at, head.ops.count,
                                          &results, NULL),
                   DYNDIST_OK);
  assert_int_equal(results.answer_count, 0);
  assert_int_equal(dyndist_restore_end(second, NULL), DYNDIST_OK);
  assert_same_transcript(scenario_feed(&tail, first, 100), scenario_feed(&tail, second, 250));
  dyndist_destroy(first);
  dyndist_destroy(second);
}

static void a_replay_restores_the_state(void) {
  for (const Case *c = cases; c < cases + LENGTH(cases); c++) {
    const Scenario scenario = scenario_of(c);
    const dyndist_options options = options_of(c);
    restore_into(scenario_open(&scenario, &options), c);
  }
}

#ifdef WITH_MPI
/* On ranks other than 0 it serves, and then returns null. */
static dyndist_oracle *open_on_ranks(const Scenario *scenario, dyndist_options options) {
  const dyndist_network network = {
      sizeof network,        scenario->recipe.nodes,    scenario->edges.at,
      scenario->edges.count, scenario->measure.weights, scenario->edge_weights.at};
  options.directed = scenario->measure.directed;
  return network_on_ranks(&network, &options);
}

static void compare_with_one_process(const Scenario *scenario, dyndist_options alone,
                                     uint32_t threads, uint64_t memory, size_t batch) {
  dyndist_options options = alone;
  options.threads = threads;
  options.memory = memory;
  dyndist_oracle *oracle = open_on_ranks(scenario, options);
  if (!oracle) return;
  const Transcript shared = scenario_feed(scenario, oracle, batch);
  assert_same_transcript(shared, scenario_run(scenario, &alone, SIZE_MAX));
  dyndist_destroy(oracle);
}

static void every_algorithm_answers_and_gives_paths_alike(void) {
  for (const Case *c = cases; c < cases + LENGTH(cases); c++) {
    const Scenario scenario = scenario_of(c);
    const bool starves_first = c->recipe.seed % 2;
    compare_with_one_process(&scenario, options_of(c), 1, !c->eager && starves_first, 700);
    compare_with_one_process(&scenario, options_of(c), 2, !c->eager && !starves_first, 700);
  }
}

/* Without paths, windows are long, and bundles are sliced or go backward through them. */
static void long_streams_are_answered_alike(void) {
  static const Case long_cases[] = {
      {{FAMILY_GRID, 10000, 5, 1000, 100, 0}, DYNDIST_DETERMINISTIC, 0.3},
      {{FAMILY_GRID, 6400, 5, 3000, 40, 0}, DYNDIST_DETERMINISTIC, 0.3},
      {{FAMILY_GRID, 10000, 1, 1, 500, 0}, DYNDIST_EXACT, 1},
      {{FAMILY_GRID, 10000, 2, 1000, 300, 20}, DYNDIST_EXACT, 1},
      {{FAMILY_ROADS, 10000, 4, 500, 200, 5}, DYNDIST_AUTO, 1, false, {WEIGHTS_PLAIN, true}},
      {{FAMILY_GRID, 3600, 3, 500, 200, 20}, DYNDIST_AUTO, 1, false, {WEIGHTS_PLAIN, true}}};
  for (const Case *c = long_cases; c < long_cases + LENGTH(long_cases); c++) {
    const Scenario scenario = without_paths(scenario_of(c));
    compare_with_one_process(&scenario, options_of(c), 1, 0, SIZE_MAX);
    compare_with_one_process(&scenario, options_of(c), 2, 0, 50000);
  }
}

static void a_state_of_one_process_is_restored_on_ranks(void) {
  for (const Case *c = cases; c < cases + LENGTH(cases); c += 2) {
    const Scenario scenario = scenario_of(c);
    dyndist_options options = options_of(c);
    options.threads = 1 + (uint32_t)(c - cases) / 2 % 2;
    dyndist_oracle *oracle = open_on_ranks(&scenario, options);
    if (oracle) restore_into(oracle, c);
  }
}

static int rank_count(void) {
  int ranks;
  MPI_Comm_size(MPI_COMM_WORLD, &ranks);
  return ranks;
}

/* Returns whether the victim reached the allocation. */
static bool fail_on_rank(const Scenario *scenario, uint32_t threads, int victim, long number) {
  dyndist_options options = options_for(DYNDIST_EXACT, 1, false);
  options.threads = threads;
  dyndist_oracle *oracle;
  begin_failing_trial(victim, number);
  dyndist_status status =
      dyndist_mpi_create(MPI_COMM_WORLD, scenario->recipe.nodes, scenario->edges.at,
                         scenario->edges.count, &options, &oracle, NULL);
  if (!status) dyndist_mpi_serve(oracle);
  if (!status && own_rank() == 0)
    status = dyndist_apply(oracle, scenario->ops.at, scenario->ops.count, NULL, NULL);
  if (!status && own_rank() == 0)
    status = dyndist_get_statistics(oracle, &(const dyndist_statistics *){0}, NULL);
  return end_failing_trial(oracle, victim, status);
}

static void a_rank_that_fails_is_reported_and_leaves_none_waiting(void) {
  const Scenario scenario =
      without_paths(scenario_make((Recipe){FAMILY_GRID, 2500, 1, 200, 100, 10}));
  const int victims[] = {0, rank_count() / 2, rank_count() - 1};
  for (uint32_t i = 0; i < LENGTH(victims); i++) {
    long number = 2;
    while (fail_on_rank(&scenario, 1 + i % 2, victims[i], number)) number *= 3;
    assert_true(number > 6);
  }
}

static void each_rank_holds_its_share_of_the_trees(void) {
  const Scenario scenario = scenario_make((Recipe){FAMILY_GRID, 1280, 1, 0, 0, 0});
  const dyndist_options options = options_for(DYNDIST_EXACT, 1, true);
  dyndist_oracle *oracle = open_on_ranks(&scenario, options);
  if (!oracle) return;
  const dyndist_spread bytes = statistics_of(oracle)->peak_tree_bytes;
  assert_true(bytes.min > 0 && bytes.max < 2 * bytes.min);
  dyndist_oracle *alone = scenario_open(&scenario, &options);
  assert_true(bytes.mean * rank_count() < 1.5 * statistics_of(alone)->peak_tree_bytes.max);
  dyndist_destroy(alone);
  dyndist_destroy(oracle);
}

static void all_ranks_hear_of_a_bad_file(void) {
  dyndist_oracle *oracle;
  dyndist_error error;
  assert_int_equal(dyndist_mpi_open(MPI_COMM_WORLD, "/no/such/graph", NULL, &oracle, &error),
                   DYNDIST_INVALID);
  assert_null(oracle);
  assert_contains(error.message, "/no/such/graph");
}
#endif

int main(int argc, char **argv) {
#ifdef WITH_MPI
  const struct CMUnitTest rank_tests[] = {
      TEST(every_algorithm_answers_and_gives_paths_alike),
      TEST(long_streams_are_answered_alike),
      TEST(a_state_of_one_process_is_restored_on_ranks),
      TEST(a_rank_that_fails_is_reported_and_leaves_none_waiting),
      TEST(each_rank_holds_its_share_of_the_trees),
      TEST(all_ranks_hear_of_a_bad_file)};
  if (argc > 1 && strcmp(argv[1], "ranks") == 0)
    return run_on_ranks(rank_tests, LENGTH(rank_tests));
#endif
  (void)argc, (void)argv;
  const struct CMUnitTest tests[] = {TEST(one_process),
                                     TEST(covers_answer_alike_backward),
                                     TEST(covers_answer_alike_in_slices),
                                     TEST(home_bundles_answer_alike_in_slices),
                                     TEST(trees_stay_within_their_memory),
                                     TEST(a_replay_restores_the_state)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
