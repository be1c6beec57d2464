/* Ordinary inputs must not cost much more than plain search. Costs are counted in edges scanned. */
#include "tests/support/weighted.h"

#include "tests/support/testing.h"

/* The arcs that the stream's searches would scan if each went through half the graph. */
static uint64_t plain_cost(const Scenario *scenario) {
  uint64_t queries = 0;
  for (size_t i = 0; i < scenario->ops.count; i++)
    queries +=
        scenario->ops.at[i].kind == DYNDIST_DISTANCE || scenario->ops.at[i].kind == DYNDIST_PATH;
  return queries * (scenario->edges.count + scenario->recipe.nodes / 2);
}

static dyndist_statistics statistics_after(const Scenario *scenario) {
  const dyndist_options options = options_for(DYNDIST_AUTO, 1, false);
  dyndist_oracle *oracle = scenario_open(scenario, &options);
  scenario_feed(scenario, oracle, SIZE_MAX);
  const dyndist_statistics statistics = *statistics_of(oracle);
  dyndist_destroy(oracle);
  return statistics;
}

/* A bundle counts an edge once for each of its trees, but takes only a few trees' time. */
static void assert_near_plain_search(const Scenario *scenario, uint64_t times) {
  const uint64_t scanned = statistics_after(scenario).edges_scanned;
  print_message("%.2f of plain search\n", (double)scanned / (double)plain_cost(scenario));
  assert_in_range(scanned, 1, times * plain_cost(scenario));
}

static void ask(Scenario *scenario, dyndist_op_kind kind, uint64_t *seed) {
  const Node nodes = scenario->recipe.nodes, u = draw(seed, nodes), v = draw(seed, nodes);
  PUSH(scenario->ops, (dyndist_op){kind, u, v});
  if (scenario->measure.weights) PUSH(scenario->op_weights, 0);
}

static const Weight half_zeros[] = {0, 0, 1, 5};

static Scenario grid_with_zeros(uint64_t *seed) {
  Scenario scenario = scenario_make((Recipe){FAMILY_GRID, 10000, 1, 0, 0, 0});
  scenario.measure.weights = WEIGHTS_ZEROS;
  for (size_t i = 0; i < scenario.edges.count; i++)
    PUSH(scenario.edge_weights, half_zeros[draw(seed, 4)]);
  return scenario;
}

static void paths_over_weights_of_0(void) {
  uint64_t seed = 1;
  Scenario scenario = grid_with_zeros(&seed);
  for (int i = 0; i < 300; i++) ask(&scenario, DYNDIST_PATH, &seed);
  assert_near_plain_search(&scenario, 40);
}

static void distances_among_updates_of_weights_of_0(void) {
  uint64_t seed = 2;
  Scenario scenario = grid_with_zeros(&seed);
  for (int i = 0; i < 1500; i++) {
    const dyndist_edge edge = scenario.edges.at[draw(&seed, scenario.edges.count)];
    PUSH(scenario.ops, (dyndist_op){DYNDIST_REWEIGH, edge.u, edge.v});
    PUSH(scenario.op_weights, half_zeros[draw(&seed, 4)]);
    ask(&scenario, DYNDIST_DISTANCE, &seed);
  }
  assert_near_plain_search(&scenario, 8);
}

static void a_few_far_queries(void) {
  for (int count = 50; count <= 800; count *= 4) {
    uint64_t seed = 3;
    Scenario scenario = scenario_make((Recipe){FAMILY_ROADS, 40000, 1, 0, 0, 0});
    for (int i = 0; i < count; i++) ask(&scenario, DYNDIST_DISTANCE, &seed);
    assert_near_plain_search(&scenario, 2);
  }
}

/* The first queries are answered before the insertions spoil their separators. */
static void a_grid_that_turns_into_a_small_world(void) {
  enum { FIRST = 20000 };
  uint64_t seed = 4;
  Scenario scenario = scenario_make((Recipe){FAMILY_GRID, 10000, 1, 0, 0, 0});
  for (int i = 0; i < FIRST; i++) ask(&scenario, DYNDIST_DISTANCE, &seed);
  for (int i = 0; i < 20000; i++) ask(&scenario, i % 10 ? DYNDIST_DISTANCE : DYNDIST_INSERT, &seed);
  const dyndist_statistics statistics = statistics_after(&scenario);
  assert_true(statistics.separator_queries > FIRST / 2);
  assert_near_plain_search(&scenario, 8);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      TEST(paths_over_weights_of_0), TEST(distances_among_updates_of_weights_of_0),
      TEST(a_few_far_queries), TEST(a_grid_that_turns_into_a_small_world)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
