/* Streams on which a plan can go wrong. Costs are counted in edges scanned, never timed. */
#include "comm/api/oracle.h"
#include "tests/support/scenario.h"

#include "tests/support/testing.h"

static const dyndist_algorithm planners[] = {DYNDIST_DETERMINISTIC, DYNDIST_EXACT};

/* Returns the edges that the operations from `first` on cost, and checks all answers. */
static uint64_t cost_from(const Scenario *scenario, size_t first, dyndist_options options,
                          size_t batch) {
  Scenario head = *scenario, tail = *scenario;
  head.ops.count = first;
  tail.ops.at += first;
  tail.ops.count -= first;
  dyndist_oracle *oracle = scenario_open(scenario, &options);
  Transcript transcript = scenario_feed(&head, oracle, SIZE_MAX);
  const dyndist_statistics before = *statistics_of(oracle);
  assert_true(before.cover_queries + before.separator_queries > first / 2);
  const Transcript rest = scenario_feed(&tail, oracle, batch);
  const uint64_t cost = statistics_of(oracle)->edges_scanned - before.edges_scanned;
  dyndist_destroy(oracle);
  APPEND(transcript, rest.at, rest.count);
  scenario_check(scenario, &options, transcript, &(Findings){0});
  return cost;
}

enum { SIDE = 40, NODES = SIDE * SIDE, MIDDLE = NODES / 2 };

/* A grid whose halves are joined by one bridge, with enough far queries for trees. */
static Scenario bridged_grid(void) {
  Scenario scenario = scenario_make((Recipe){FAMILY_GRID, NODES, 1, 0, 0, 0});
  for (Node node = MIDDLE + 1; node < MIDDLE + SIDE; node++)
    PUSH(scenario.ops, (dyndist_op){DYNDIST_DELETE, node, node - SIDE});
  scenario_ask(&scenario, NODES, 6000, &(uint64_t){1});
  return scenario;
}

static void flap(Scenario *scenario, uint32_t turn) {
  PUSH(scenario->ops,
       (dyndist_op){turn % 2 ? DYNDIST_INSERT : DYNDIST_DELETE, MIDDLE, MIDDLE - SIDE});
}

/* Each turn would cost every tree half the graph. */
static void trees_are_dropped_when_a_bridge_flaps(void) {
  enum { TURNS = 4000 };
  Scenario scenario = bridged_grid();
  const size_t first = scenario.ops.count;
  uint64_t seed = 2;
  for (uint32_t turn = 0; turn < TURNS; turn++) {
    flap(&scenario, turn);
    const Node node = draw(&seed, MIDDLE - SIDE);
    PUSH(scenario.ops,
         (dyndist_op){DYNDIST_DISTANCE, node, turn % 4 ? node + SIDE : NODES - 1 - node});
  }
  for (size_t i = 0; i < LENGTH(planners); i++)
    assert_in_range(cost_from(&scenario, first, options_for(planners[i], 0.25, false), SIZE_MAX), 1,
                    4 * (uint64_t)TURNS * NODES);
}

static void covers_are_dropped_in_a_burst_of_updates(void) {
  Scenario scenario = bridged_grid();
  const dyndist_options options = options_for(DYNDIST_DETERMINISTIC, 0.25, false);
  dyndist_oracle *oracle = scenario_open(&scenario, &options);
  scenario_feed(&scenario, oracle, SIZE_MAX);
  assert_true(oracle->feed.stage.executor.shard.pool.used > 0);
  scenario.ops.count = 0;
  for (uint32_t turn = 0; turn < 500; turn++) flap(&scenario, turn);
  scenario_feed(&scenario, oracle, SIZE_MAX);
  assert_int_equal(oracle->feed.stage.executor.shard.pool.used, 0);
  dyndist_destroy(oracle);
}

/* Building a bundle for each would cost each of its trees the whole graph. */
static void single_queries_build_no_trees_that_cannot_be_kept(void) {
  enum { SINGLES = 400 };
  Scenario scenario = bridged_grid();
  const size_t first = scenario.ops.count;
  scenario_ask(&scenario, NODES, SINGLES, &(uint64_t){7});
  for (size_t i = 0; i < LENGTH(planners); i++) {
    dyndist_options options = options_for(planners[i], 0.25, false);
    options.memory = 1;
    assert_in_range(cost_from(&scenario, first, options, 1), 1, 8 * (uint64_t)SINGLES * NODES);
  }
}

/* More updates than a window holds, with queries waiting in it all along. */
static void a_window_that_fills_with_updates_keeps_its_queries(void) {
  Scenario scenario = scenario_make((Recipe){FAMILY_CYCLE, 50, 1, 0, 0, 0});
  for (uint32_t turn = 0; turn < 200000; turn++) {
    PUSH(scenario.ops, (dyndist_op){turn % 2 ? DYNDIST_INSERT : DYNDIST_DELETE, 10, 11});
    if (turn % 9999 == 0) PUSH(scenario.ops, (dyndist_op){DYNDIST_PATH, 8, 13});
  }
  for (size_t i = 0; i < LENGTH(planners); i++) {
    const dyndist_options options = options_for(planners[i], 0.25, false);
    scenario_check(&scenario, &options, scenario_run(&scenario, &options, SIZE_MAX),
                   &(Findings){0});
  }
}

typedef struct {
  Transcript transcript;
  size_t most_nodes; /* in one call */
} Receipts;

static bool take_paths(void *context, const int64_t *answers, size_t count,
                       const dyndist_node *paths) {
  Receipts *receipts = context;
  size_t nodes = 0;
  for (size_t i = 0; i < count; i++) {
    uint64_t hash = 0;
    for (int64_t step = 0; step <= answers[i]; step++) hash = 31 * hash + paths[nodes++];
    receipts->transcript.at[receipts->transcript.count++] = (int64_t)(hash >> 1);
  }
  receipts->most_nodes = MAX(receipts->most_nodes, nodes);
  return true;
}

/* Short paths let windows grow; then the paths are long, with updates among them. */
static void paths_that_turn_long_come_in_portions(void) {
  enum { STRIP = 30000, SHORT = 9000, LONG = 3000 };
  Scenario scenario = scenario_make((Recipe){FAMILY_STRIP, STRIP, 1, 0, 0, 0});
  uint64_t seed = 1;
  for (uint32_t i = 0; i < SHORT + LONG; i++) {
    const Node node = draw(&seed, STRIP - 9), far = draw(&seed, STRIP);
    if (i % 100 == 0)
      PUSH(scenario.ops, (dyndist_op){DYNDIST_DELETE, node - node % 3, node - node % 3 + 3});
    PUSH(scenario.ops, (dyndist_op){DYNDIST_PATH, node, i < SHORT && i % 40 ? node + 9 : far});
  }
  for (size_t i = 0; i < LENGTH(planners); i++) {
    Receipts receipts[2] = {0};
    for (size_t singly = 0; singly < 2; singly++) {
      const dyndist_options options = options_for(planners[i], 0.25, false);
      dyndist_oracle *oracle = scenario_open(&scenario, &options);
      RESERVE(receipts[singly].transcript, SHORT + LONG);
      const size_t batch = singly ? 1 : scenario.ops.count;
      for (size_t at = 0; at < scenario.ops.count; at += batch)
        assert_int_equal(dyndist_apply_to(oracle, scenario.ops.at + at, NULL, batch, false,
                                          take_paths, &receipts[singly], NULL, NULL),
                         DYNDIST_OK);
      dyndist_destroy(oracle);
    }
    assert_int_equal(receipts[0].transcript.count, SHORT + LONG);
    assert_in_range(receipts[0].most_nodes, 1, 256 * STRIP / 3);
    assert_same_transcript(receipts[0].transcript, receipts[1].transcript);
  }
}

/* Only work in proportion to the graph brings a profile. */
static void idle_nodes_are_not_profiled(void) {
  Scenario scenario = scenario_make((Recipe){FAMILY_PATH, 2, 1, 0, 0, 0});
  scenario.recipe.nodes = 200000;
  for (Node node = 2; node < 40000; node += 2) {
    PUSH(scenario.ops, (dyndist_op){DYNDIST_INSERT, node, node + 1});
    PUSH(scenario.ops, (dyndist_op){DYNDIST_DISTANCE, node, node + 1});
    PUSH(scenario.ops, (dyndist_op){DYNDIST_DELETE, node, node + 1});
  }
  const dyndist_options options = options_for(DYNDIST_AUTO, 0.1, false);
  dyndist_oracle *oracle = scenario_open(&scenario, &options);
  scenario_feed(&scenario, oracle, SIZE_MAX);
  assert_int_equal(oracle->feed.stage.executor.shard.workers->bfs.visited.count, 0);
  dyndist_destroy(oracle);
}

static void cells_outlast_a_shattering(void) {
  enum { RUNS = 8 };
  const dyndist_options options = options_for(DYNDIST_AUTO, 0.1, false);
  uint64_t merges = 0;
  for (uint64_t seed = 1; seed <= RUNS; seed++) {
    const Scenario scenario = scenario_make((Recipe){FAMILY_GRID, 6400, seed, 9000, 8, 0});
    dyndist_oracle *oracle = scenario_open(&scenario, &options);
    scenario_feed(&scenario, oracle, SIZE_MAX);
    assert_true(statistics_of(oracle)->cell_splits > 0);
    merges += statistics_of(oracle)->cell_merges;
    dyndist_destroy(oracle);
  }
  assert_in_range(merges, 0, 0);
}

int main(void) {
  const struct CMUnitTest tests[] = {TEST(trees_are_dropped_when_a_bridge_flaps),
                                     TEST(covers_are_dropped_in_a_burst_of_updates),
                                     TEST(single_queries_build_no_trees_that_cannot_be_kept),
                                     TEST(a_window_that_fills_with_updates_keeps_its_queries),
                                     TEST(paths_that_turn_long_come_in_portions),
                                     TEST(idle_nodes_are_not_profiled),
                                     TEST(cells_outlast_a_shattering)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
