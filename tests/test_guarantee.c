/* Every algorithm against breadth-first search, with queries after every update. */
#include "comm/api/oracle.h"
#include "tests/support/scenario.h"

#include "tests/support/testing.h"

typedef struct {
  Findings findings;
  uint64_t moves, cover_probes, phases;
} Evidence;

static void try_recipe(Recipe recipe, dyndist_options options, Evidence *evidence) {
  const Scenario scenario = scenario_make(recipe);
  options.seed = recipe.seed;
  dyndist_oracle *oracle = scenario_open(&scenario, &options);
  scenario_check(&scenario, &options, scenario_feed(&scenario, oracle, 5000), &evidence->findings);
  const dyndist_statistics *s = statistics_of(oracle);
  for (size_t i = 0; i < s->scale_count; i++) {
    evidence->moves += s->scales[i].moves;
    if (s->scales[i].radius) evidence->cover_probes += s->scales[i].probes;
  }
  evidence->phases += s->insertion_phases;
  dyndist_destroy(oracle);
}

/* Without insertions, each stream goes down to the empty graph. */
static Evidence try_families(dyndist_algorithm algorithm, bool eager) {
  static const double epsilons[] = {1, 0.5, 0.3, 0.1};
  Evidence evidence = {0};
  for (Family family = 0; family < FAMILIES; family++)
    for (uint32_t variant = 0; variant < (takes_insertions(algorithm) ? 4 : 2); variant++) {
      const bool inserts = variant >= 2;
      const Node size = family <= FAMILY_SPARSE ? 150 : 40;
      const Recipe recipe = {family,          size, 10 * family + variant, inserts ? 150 : 10000, 8,
                             inserts ? 45 : 0};
      try_recipe(recipe, options_for(algorithm, epsilons[(family + variant) % 4], eager),
                 &evidence);
    }
  assert_true(evidence.findings.unreachable > 0 && evidence.findings.paths > 0);
  return evidence;
}

/* Many queries on long graphs, which is what makes the lazy plan start scales. */
static Evidence try_busy_streams(dyndist_algorithm algorithm) {
  Evidence evidence = {0};
  try_recipe((Recipe){FAMILY_GRID, 1600, 1, 60, 100, 0}, options_for(algorithm, 0.5, false),
             &evidence);
  try_recipe((Recipe){FAMILY_GRID, 900, 2, 700, 15, 0}, options_for(algorithm, 1, false),
             &evidence);
  try_recipe((Recipe){FAMILY_STRIP, 1500, 3, 60, 100, 40}, options_for(algorithm, 0.1, false),
             &evidence);
  try_recipe((Recipe){FAMILY_CYCLE, 1200, 4, 12, 400, 30}, options_for(algorithm, 0.25, false),
             &evidence);
  try_recipe((Recipe){FAMILY_COMB, 1500, 5, 40, 150, 0}, options_for(algorithm, 0.3, false),
             &evidence);
  return evidence;
}

static void assert_approximates(Evidence evidence) {
  assert_true(evidence.cover_probes > 500);
  assert_true(evidence.findings.approximate > 10);
}

static void deterministic(void) {
  const Evidence eager = try_families(DYNDIST_DETERMINISTIC, true),
                 lazy = try_busy_streams(DYNDIST_DETERMINISTIC);
  assert_approximates(eager);
  assert_approximates(lazy);
  assert_true(eager.moves > 0 && lazy.moves > 0);
  try_families(DYNDIST_DETERMINISTIC, false);
}

static void randomized(void) {
  const Evidence eager = try_families(DYNDIST_RANDOMIZED, true),
                 lazy = try_busy_streams(DYNDIST_RANDOMIZED);
  assert_true(eager.cover_probes > 500);
  assert_approximates(lazy);
  assert_int_equal(eager.moves + lazy.moves, 0);
}

static void exact(void) {
  assert_int_equal(try_families(DYNDIST_EXACT, true).cover_probes, 0);
  assert_int_equal(try_busy_streams(DYNDIST_EXACT).cover_probes, 0);
}

static void a_much_asked_node_gets_its_own_tree(void) {
  const Scenario scenario = scenario_make((Recipe){FAMILY_SPARSE, 3000, 1, 50, 300, 30});
  for (dyndist_op *op = scenario.ops.at; op < scenario.ops.at + scenario.ops.count; op++)
    if (op->kind == DYNDIST_DISTANCE) op->v = 7;
  const dyndist_options options = options_for(DYNDIST_EXACT, 0.1, false);
  dyndist_oracle *oracle = scenario_open(&scenario, &options);
  scenario_check(&scenario, &options, scenario_feed(&scenario, oracle, 500), &(Findings){0});
  assert_true(oracle->feed.stage.executor.shard.probes_served > 3000);
  dyndist_destroy(oracle);
}

static void phased(void) {
  const Evidence eager = try_families(DYNDIST_PHASED, true);
  assert_approximates(eager);
  assert_approximates(try_busy_streams(DYNDIST_PHASED));
  assert_true(eager.phases > 500);
  assert_true(try_families(DYNDIST_PHASED, false).phases > 500);
}

static void emulator(void) {
  const Evidence evidence = try_families(DYNDIST_EMULATOR, false);
  assert_approximates(evidence);
  assert_true(evidence.findings.additive > 10);
}

static void emulator_2x(void) { assert_approximates(try_families(DYNDIST_EMULATOR_2X, false)); }

static void tiny_graphs(void) {
  for (dyndist_algorithm algorithm = 0; algorithm <= DYNDIST_AUTO; algorithm++)
    for (Node size = 0; size < 8; size++) {
      Evidence evidence = {0};
      const Recipe recipe = {FAMILY_PATH, size / 2, size,
                             60,          3,        takes_insertions(algorithm) ? 70 : 0};
      try_recipe(recipe, options_for(algorithm, 1, size % 2), &evidence);
    }
}

/* Random trees, deep and shallow, lie wholly or partly outside the lazy regime's core. */
static void hanging_trees(void) {
  Evidence evidence = {0};
  for (uint32_t seed = 0; seed < 90; seed++) {
    const Family family = seed % 3 == 0 ? FAMILY_PATH : seed % 3 == 1 ? FAMILY_COMB : FAMILY_SPARSE;
    try_recipe((Recipe){family, 2 + seed, seed, 40, 12, seed % 2 * 50},
               options_for(DYNDIST_EXACT, 1, false), &evidence);
  }
  assert_true(evidence.findings.paths > 1000);
}

static void distances_past_65535(void) {
  Evidence eager = {0}, lazy = {0};
  try_recipe((Recipe){FAMILY_CYCLE, 140000, 1, 1, 12, 0},
             options_for(DYNDIST_DETERMINISTIC, 1, true), &eager);
  try_recipe((Recipe){FAMILY_CYCLE, 140000, 2, 1, 400, 0},
             options_for(DYNDIST_DETERMINISTIC, 0.25, false), &lazy);
  assert_true(eager.cover_probes > 0 && lazy.cover_probes > 0);
}

/* Each of these insertions has node 0, first at one end and then at the other. */
static void a_run_of_insertions_at_one_node_is_one_update(void) {
  const Scenario scenario = scenario_make((Recipe){FAMILY_PATH, 100, 0, 0, 0, 0});
  dyndist_options options = options_for(DYNDIST_PHASED, 0.1, false);
  options.phase = 2;
  dyndist_oracle *oracle = scenario_open(&scenario, &options);
  dyndist_delete(oracle, 70, 71, NULL);
  for (dyndist_node node = 10; node < 100; node += 10)
    dyndist_insert(oracle, node % 20 ? node : 0, node % 20 ? 0 : node, NULL);
  int64_t distance;
  assert_int_equal(dyndist_distance(oracle, 11, 91, &distance, NULL), DYNDIST_OK);
  assert_int_equal(distance, 4);
  assert_int_equal(statistics_of(oracle)->insertion_phases, 1);
  RootCursor cursor =
      scale_roots(&oracle->feed.stage.executor.shard.scales[SCALE_INSERTIONS], 0, 100);
  const Roots *centers = root_cursor_at(&cursor, UINT64_MAX);
  assert_true(centers->at[0] != NO_NODE && centers->at[1] == NO_NODE);
  dyndist_insert(oracle, 5, 95, NULL);
  assert_int_equal(statistics_of(oracle)->insertion_phases, 2);
  dyndist_destroy(oracle);
}

int main(void) {
  const struct CMUnitTest tests[] = {TEST(deterministic),
                                     TEST(randomized),
                                     TEST(exact),
                                     TEST(a_much_asked_node_gets_its_own_tree),
                                     TEST(phased),
                                     TEST(emulator),
                                     TEST(emulator_2x),
                                     TEST(tiny_graphs),
                                     TEST(hanging_trees),
                                     TEST(distances_past_65535),
                                     TEST(a_run_of_insertions_at_one_node_is_one_update)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
