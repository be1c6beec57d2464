/* The separator method against breadth-first search, on streams that really split cells, wear them
 * out and split them again. Each is also run with no memory for trees, and in other batches. */
#include "comm/api/oracle.h"
#include "tests/support/scenario.h"

#include "tests/support/testing.h"

/* The statistics are of short batches, in which the plan cannot see what is to come. */
static dyndist_statistics try_scenario(const Scenario *scenario) {
  dyndist_options options = options_for(DYNDIST_EXACT, 1, false);
  dyndist_oracle *oracle = scenario_open(scenario, &options);
  const Transcript transcript = scenario_feed(scenario, oracle, 100);
  scenario_check(scenario, &options, transcript, &(Findings){0});
  const dyndist_statistics statistics = *statistics_of(oracle);
  dyndist_destroy(oracle);
  assert_int_equal(statistics.unproven_answers, 0);
  assert_same_transcript(transcript, scenario_run(scenario, &options, 1));
  assert_same_transcript(transcript, scenario_run(scenario, &options, SIZE_MAX));
  options.memory = 1;
  options.threads = 2;
  assert_same_transcript(transcript, scenario_run(scenario, &options, 5));
  return statistics;
}

static void deletions_down_to_the_empty_graph(void) {
  for (Family family = FAMILY_PATH; family <= FAMILY_GRID; family++) {
    Scenario scenario = scenario_make((Recipe){family, 900, family, 0, 3000, 0});
    const Scenario rest = scenario_make((Recipe){family, 900, family, 2000, 3, 0});
    APPEND(scenario.ops, rest.ops.at, rest.ops.count);
    const dyndist_statistics s = try_scenario(&scenario);
    assert_true(s.cell_splits >= 3 && s.separator_queries > 2000);
    assert_int_equal(s.cell_merges, 0);
  }
}

static void insertions_of_every_kind(void) {
  uint64_t merges = 0, served = 0;
  for (uint64_t seed = 0; seed < 10; seed++) {
    const Scenario scenario =
        scenario_make((Recipe){seed % (FAMILY_GRID + 1), 1000, seed, 400, 20, 80});
    const dyndist_statistics s = try_scenario(&scenario);
    served += s.separator_queries;
    merges += s.cell_merges;
  }
  assert_true(merges > 5 && served > 30000);
}

static void large_cells_are_split_by_their_tiles(void) {
  const Scenario scenario = scenario_make((Recipe){FAMILY_GRID, 10000, 3, 200, 20, 30});
  assert_true(try_scenario(&scenario).separator_queries > 2000);
  const dyndist_options options = options_for(DYNDIST_EXACT, 1, false);
  dyndist_oracle *oracle = scenario_open(&scenario, &options);
  assert_in_range(oracle->feed.stage.executor.shard.tile_ends.count, 10000 / 64, 10000 / 8);
  dyndist_destroy(oracle);
}

static void an_edge_that_comes_back_needs_no_new_center(void) {
  Scenario scenario = scenario_make((Recipe){FAMILY_GRID, 900, 1, 0, 4000, 0});
  const uint64_t centers = try_scenario(&scenario).separator_centers;
  uint64_t seed = 5;
  for (size_t i = 0; i < scenario.edges.count; i++) {
    const dyndist_edge edge = scenario.edges.at[i];
    PUSH(scenario.ops, (dyndist_op){DYNDIST_DELETE, edge.u, edge.v});
    if (i % 100 == 0) scenario_ask(&scenario, 900, 1, &seed);
    PUSH(scenario.ops, (dyndist_op){DYNDIST_INSERT, edge.u, edge.v});
  }
  const dyndist_statistics s = try_scenario(&scenario);
  assert_int_equal(s.separator_centers, centers);
  assert_int_equal(s.cell_merges, 0);
}

static void trees_outlive_the_update_log(void) {
  Scenario scenario = scenario_make((Recipe){FAMILY_GRID, 900, 1, 0, 4000, 0});
  uint64_t seed = 6;
  for (size_t i = 0; i < 600000; i++) {
    const dyndist_edge edge = scenario.edges.at[i < 300 ? draw(&seed, scenario.edges.count) : 0];
    PUSH(scenario.ops,
         (dyndist_op){i < 300 || i % 2 ? DYNDIST_DELETE : DYNDIST_INSERT, edge.u, edge.v});
  }
  scenario_ask(&scenario, 900, 4000, &seed);
  assert_true(try_scenario(&scenario).separator_queries > 4000);
}

/* In a chain of triangles each deletion moves half the graph, so trees give up amid a window. */
static void repairs_that_cost_more_than_search_are_given_up(void) {
  enum { NODES = 3001 };
  for (uint32_t queries = 1; queries <= 16; queries *= 4) {
    Scenario scenario = scenario_make((Recipe){FAMILY_PATH, NODES, 1, 0, 0, 0});
    uint64_t seed = 7;
    for (Node node = 0; node + 2 < NODES; node += 2)
      PUSH(scenario.ops, (dyndist_op){DYNDIST_INSERT, node, node + 2});
    scenario_ask(&scenario, NODES, 4200, &seed);
    for (Node node = 0; node + 2 < NODES; node += 6) {
      PUSH(scenario.ops, (dyndist_op){DYNDIST_DELETE, node, node + 2});
      scenario_ask(&scenario, NODES, queries, &seed);
    }
    assert_true(try_scenario(&scenario).separator_queries > 2000);
  }
}

/* Shortcuts are added until the top cell is given up, and taken out again. */
static void a_grid_turns_into_a_small_world_and_back(void) {
  enum { NODES = 1600, SHORTCUTS = 1500 };
  Scenario scenario = scenario_make((Recipe){FAMILY_GRID, NODES, 1, 0, 3000, 0});
  const uint64_t first_splits = try_scenario(&scenario).cell_splits;
  for (int inserts = 1; inserts >= 0; inserts--) {
    uint64_t seed = 3, edge_seed = 9;
    for (int i = 0; i < SHORTCUTS; i++) {
      const Node u = draw(&edge_seed, NODES), v = draw(&edge_seed, NODES);
      PUSH(scenario.ops, (dyndist_op){inserts ? DYNDIST_INSERT : DYNDIST_DELETE, u, v});
      scenario_ask(&scenario, NODES, 1, &seed);
    }
    if (inserts) assert_int_equal(try_scenario(&scenario).separator_centers, 0);
  }
  scenario_ask(&scenario, NODES, 12000, &(uint64_t){4});
  const dyndist_statistics s = try_scenario(&scenario);
  assert_true(s.cell_merges > 0 && s.cell_splits > first_splits && s.separator_centers > 0);
}

/* Shortcuts within the first rows wear out the cells there, and none around them. */
static void an_inner_cell_is_merged(void) {
  enum { NODES = 6400, FIRST_ROWS = 1600 };
  Scenario scenario = scenario_make((Recipe){FAMILY_GRID, NODES, 1, 0, 0, 0});
  uint64_t seed = 3;
  for (int i = 0; i < 12000; i++) {
    const Node size = i % 2 ? NODES : FIRST_ROWS, u = draw(&seed, size), v = draw(&seed, size);
    PUSH(scenario.ops,
         (dyndist_op){i > 6000 && i % 20 == 0 ? DYNDIST_INSERT : DYNDIST_DISTANCE, u, v});
  }
  const dyndist_statistics s = try_scenario(&scenario);
  assert_true(s.cell_merges > 0 && s.separator_centers > 0);
}

/* Each row of a grid is laid as a path of its own, and only then joined to the one before. */
static void a_graph_grows_from_empty(void) {
  enum { WIDTH = 12, ROWS = 150 };
  Scenario scenario = scenario_make((Recipe){FAMILY_PATH, 0, 1, 0, 0, 0});
  uint64_t seed = 1;
  for (Node end = WIDTH; end <= WIDTH * ROWS; end += WIDTH) {
    for (Node node = end - WIDTH; node + 1 < end; node++)
      PUSH(scenario.ops, (dyndist_op){DYNDIST_INSERT, node, node + 1});
    PUSH(scenario.ops, (dyndist_op){DYNDIST_PATH, end - WIDTH, end - 1});
    PUSH(scenario.ops, (dyndist_op){DYNDIST_DELETE, end - 3, end - 2});
    scenario_ask(&scenario, end, 20, &seed);
    for (Node node = MAX(end - WIDTH, WIDTH); node < end; node++)
      PUSH(scenario.ops, (dyndist_op){DYNDIST_INSERT, node, node - WIDTH});
    scenario_ask(&scenario, end, 150, &seed);
  }
  assert_true(try_scenario(&scenario).separator_queries > 2000);
}

/* It has no edge to the first, so its nodes have no neighbour whose cell they could join. */
static void a_second_network_grows_beside_the_first(void) {
  enum { NODES = 900 };
  Scenario scenario = scenario_make((Recipe){FAMILY_GRID, NODES, 1, 0, 2000, 0});
  const size_t edges = scenario.edges.count;
  for (size_t i = 0; i < edges; i++)
    PUSH(scenario.ops, (dyndist_op){DYNDIST_INSERT, NODES + scenario.edges.at[i].u,
                                    NODES + scenario.edges.at[i].v});
  uint64_t seed = 2;
  for (int i = 0; i < 20000; i++) {
    const Node first = i % 8 ? NODES : 0;
    PUSH(scenario.ops,
         (dyndist_op){DYNDIST_DISTANCE, first + draw(&seed, NODES), first + draw(&seed, NODES)});
  }
  assert_true(try_scenario(&scenario).separator_queries > 15000);
}

static void check_every_hundredth_answer(const Scenario *scenario, Transcript distances) {
  Scenario sample = {.recipe = scenario->recipe};
  Transcript answers = {0};
  for (size_t i = 0, query = 0; i < scenario->ops.count; i++) {
    const bool asks = scenario->ops.at[i].kind == DYNDIST_DISTANCE;
    if (asks && query++ % 100) continue;
    PUSH(sample.ops, scenario->ops.at[i]);
    if (asks) PUSH(answers, distances.at[query - 1]);
  }
  const dyndist_options options = options_for(DYNDIST_EXACT, 1, false);
  scenario_check(&sample, &options, answers, &(Findings){0});
}

/* Distances alone, with one edge that comes and goes more often than an update log would recall. */
static Scenario long_stream(uint32_t insertions) {
  const Scenario plain = scenario_make((Recipe){FAMILY_GRID, 1600, 8, 500, 600, insertions});
  Scenario scenario = {.recipe = plain.recipe, .edges = plain.edges};
  for (size_t i = 0; i < plain.ops.count; i++) {
    dyndist_op op = plain.ops.at[i];
    if (op.kind == DYNDIST_PATH) op.kind = DYNDIST_DISTANCE;
    PUSH(scenario.ops, op);
    if (i % 16 == 0)
      PUSH(scenario.ops, (dyndist_op){i % 32 ? DYNDIST_INSERT : DYNDIST_DELETE, 0, 1});
  }
  return scenario;
}

/* With no path among them, queries wait through splits and new centers. */
static void long_windows_put_queries_off(void) {
  for (uint32_t insertions = 0; insertions <= 60; insertions += 60) {
    const Scenario scenario = long_stream(insertions);
    dyndist_options options = options_for(DYNDIST_EXACT, 1, false);
    dyndist_oracle *oracle = scenario_open(&scenario, &options);
    const Transcript transcript = scenario_feed(&scenario, oracle, SIZE_MAX);
    assert_true(statistics_of(oracle)->separator_queries > transcript.count / 2);
    dyndist_destroy(oracle);
    check_every_hundredth_answer(&scenario, transcript);
    assert_same_transcript(transcript, scenario_run(&scenario, &options, 1000));
    options.threads = 3;
    assert_same_transcript(transcript, scenario_run(&scenario, &options, SIZE_MAX));
  }
}

static void what_does_not_pay_is_not_split(void) {
  const Recipe recipes[] = {{FAMILY_GRID, 10000, 1, 0, 20, 0},
                            {FAMILY_HUBS, 2000, 1, 20, 500, 0},
                            {FAMILY_DENSE, 200, 1, 20, 500, 0}};
  for (size_t i = 0; i < LENGTH(recipes); i++) {
    const Scenario scenario = scenario_make(recipes[i]);
    assert_int_equal(try_scenario(&scenario).cell_splits, 0);
  }
}

static void trees_wait_until_searches_would_cost_as_much(void) {
  const Scenario few = scenario_make((Recipe){FAMILY_GRID, 40000, 1, 0, 100, 0}),
                 many = scenario_make((Recipe){FAMILY_GRID, 40000, 1, 0, 1000, 0});
  assert_int_equal(try_scenario(&few).separator_trees, 0);
  assert_true(try_scenario(&many).separator_trees > 0);
}

int main(void) {
  const struct CMUnitTest tests[] = {TEST(deletions_down_to_the_empty_graph),
                                     TEST(insertions_of_every_kind),
                                     TEST(large_cells_are_split_by_their_tiles),
                                     TEST(an_edge_that_comes_back_needs_no_new_center),
                                     TEST(trees_outlive_the_update_log),
                                     TEST(repairs_that_cost_more_than_search_are_given_up),
                                     TEST(a_grid_turns_into_a_small_world_and_back),
                                     TEST(an_inner_cell_is_merged),
                                     TEST(a_graph_grows_from_empty),
                                     TEST(a_second_network_grows_beside_the_first),
                                     TEST(long_windows_put_queries_off),
                                     TEST(what_does_not_pay_is_not_split),
                                     TEST(trees_wait_until_searches_would_cost_as_much)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
