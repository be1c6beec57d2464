/* Distances and paths through a contracted core, against Dijkstra's search of the whole network. */
#include "comm/api/oracle.h"
#include "tests/support/weighted.h"

#include "tests/support/testing.h"

static const Core *core_of(const dyndist_oracle *oracle) {
  return &oracle->feed.stage.executor.shard.core;
}

static uint32_t cores_with_shortcuts;

/* In one batch, pieces change while queries wait. With no memory, all is searched. */
static dyndist_statistics try_scenario(const Scenario *scenario) {
  dyndist_options options = options_for(DYNDIST_AUTO, 1, false);
  dyndist_oracle *oracle = scenario_open(scenario, &options);
  cores_with_shortcuts += core_has_shortcuts(core_of(oracle));
  const Transcript transcript = scenario_feed(scenario, oracle, SIZE_MAX);
  scenario_check_weighted(scenario, transcript, &(Findings){0});
  const dyndist_statistics statistics = *statistics_of(oracle);
  dyndist_destroy(oracle);
  assert_same_transcript(transcript, scenario_run(scenario, &options, 60));
  options.memory = 1;
  options.threads = 2;
  options.portable = true;
  assert_same_transcript(transcript, scenario_run(scenario, &options, 700));
  return statistics;
}

static Scenario roads(uint32_t nodes, uint32_t number, uint32_t updates, uint32_t queries,
                      uint32_t insertions) {
  const Scenario plain =
      scenario_make((Recipe){FAMILY_ROADS, nodes, number, updates, queries, insertions});
  return scenario_weighed(&plain, (Measure){(number + 1) / 2, number % 2 == 0});
}

static void trees_serve_ends_with_several_exits(void) {
  for (uint32_t number = 0; number < 2 * WEIGHT_KINDS - 1; number++) {
    const Scenario scenario = roads(2000, number, 200, 30, 0);
    assert_true(try_scenario(&scenario).separator_queries > 1000);
  }
  assert_int_equal(cores_with_shortcuts, 2 * WEIGHT_KINDS - 1);
}

static void new_edges_bring_pieces_back(void) {
  uint64_t served = 0;
  for (uint32_t number = 0; number < 2 * WEIGHT_KINDS - 1; number++) {
    const Scenario scenario = roads(1200, number, 120, 40, 50);
    served += try_scenario(&scenario).separator_queries;
  }
  assert_true(served > 10000);
}

/* Most pairs are in one piece or in neighbouring ones, and most shortcuts end up deleted. */
static void small_networks_fall_apart(void) {
  cores_with_shortcuts = 0;
  for (uint32_t number = 0; number < 4 * WEIGHT_KINDS - 2; number++) {
    const Scenario scenario = roads(45 + 5 * number, number / 2, 150, 12, number % 2 * 30);
    try_scenario(&scenario);
  }
  assert_true(cores_with_shortcuts > 15);
}

static void a_mesh_is_left_as_it_is(void) {
  const Scenario plain = scenario_make((Recipe){FAMILY_GRID, 900, 1, 5, 5, 0});
  const Scenario scenario = scenario_weighed(&plain, (Measure){WEIGHTS_PLAIN, false});
  cores_with_shortcuts = 0;
  try_scenario(&scenario);
  assert_int_equal(cores_with_shortcuts, 0);
}

static void the_network_keeps_its_count_of_edges(void) {
  const Scenario scenario = roads(600, 6, 200, 1, 50);
  const dyndist_options options = options_for(DYNDIST_AUTO, 1, false);
  dyndist_oracle *oracle = scenario_open(&scenario, &options);
  assert_in_range(core_of(oracle)->first_removed, 1, 600 / 4);
  scenario_feed(&scenario, oracle, SIZE_MAX);
  ArcReference reference = arcs_of(&scenario);
  for (size_t i = 0; i < scenario.ops.count; i++)
    arcs_apply(&reference, scenario.ops.at[i], scenario.op_weights.at[i]);
  uint64_t arcs = 0;
  for (size_t node = 0; node < reference.lists.count; node++)
    for (size_t i = 0; i < reference.lists.at[node].count; i++)
      arcs += reference.lists.at[node].at[i].head != node &&
              reference.lists.at[node].at[i].weight != NO_WEIGHT;
  assert_int_equal(dyndist_edge_count(oracle), arcs);
  assert_int_equal(dyndist_node_count(oracle), reference.lists.count);
  dyndist_destroy(oracle);
}

/* Each change between two queries copies a piece, and they would all fit in one window. */
static void versions_of_pieces_do_not_pile_up(void) {
  Scenario scenario = roads(600, 5, 0, 0, 0);
  uint64_t seed = 1;
  for (uint32_t i = 0; i < 12000; i++) {
    const dyndist_edge edge = scenario.edges.at[draw(&seed, scenario.edges.count)];
    PUSH(scenario.ops, (dyndist_op){DYNDIST_REWEIGH, edge.u, edge.v});
    PUSH(scenario.ops, (dyndist_op){DYNDIST_DISTANCE, edge.u, edge.v});
    PUSH(scenario.op_weights, 1 + draw(&seed, 100));
    PUSH(scenario.op_weights, 0);
  }
  const dyndist_options options = options_for(DYNDIST_AUTO, 1, false);
  dyndist_oracle *oracle = scenario_open(&scenario, &options);
  scenario_check_weighted(&scenario, scenario_feed(&scenario, oracle, SIZE_MAX), &(Findings){0});
  assert_in_range(core_of(oracle)->exits->room, 1 << 16, 1 << 17);
  dyndist_destroy(oracle);
}

int main(void) {
  const struct CMUnitTest tests[] = {TEST(trees_serve_ends_with_several_exits),
                                     TEST(new_edges_bring_pieces_back),
                                     TEST(small_networks_fall_apart),
                                     TEST(a_mesh_is_left_as_it_is),
                                     TEST(the_network_keeps_its_count_of_edges),
                                     TEST(versions_of_pieces_do_not_pile_up)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
