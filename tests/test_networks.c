/* Zones, parallel edges, ids and restored nodes, through the public calls and against plain search.
 */
#include "tests/support/roads.h"
#include "tests/support/scenario.h"

#include <math.h>

#include "tests/support/testing.h"

enum { KINDS = 8 * LENGTHS_KINDS };

static bool is_on_ranks;

static RoadsRecipe recipe_for(uint32_t kind, Family family, Node nodes) {
  return (RoadsRecipe){
      family, nodes, kind & 1, kind & 2, kind & 4, kind / 8, 1 + kind + 64 * family};
}

static uint64_t weight_between(const Network *network, dyndist_node u, dyndist_node v) {
  const Ways *ways = &network->ways.at[u];
  for (size_t i = 0; i < ways->count; i++)
    if (ways->at[i].head == v && ways->at[i].is_open) return ways->at[i].weight;
  FAIL("a path takes an edge that is not open");
}

/* Returns what follows the path. */
static const dyndist_node *check_path(const Network *network, dyndist_op op, uint64_t distance,
                                      const dyndist_node *path) {
  assert_int_equal(*path, op.u);
  uint64_t length = 0;
  for (; *path != op.v; path++) {
    assert_true(*path == op.u || !network->ways.at[*path].is_zone);
    length += weight_between(network, path[0], path[1]);
  }
  assert_int_equal(length, distance);
  if (network->lengths) assert_int_equal(*++path, DYNDIST_NO_NODE);
  return path + 1;
}

static void check_queries(Roads *roads, dyndist_oracle *oracle, uint32_t sources) {
  const Node size = network_size(&roads->open);
  uint64_t *distances = NEW(uint64_t, size);
  Updates queries = {0};
  Words wanted = {0};
  for (uint32_t i = 0; i < sources; i++) {
    const Node source = draw(&roads->seed, size);
    network_distances(&roads->open, source, distances);
    for (uint32_t k = 0; k < 12; k++) {
      const Node target = k ? draw(&roads->seed, size) : source;
      PUSH(queries.ops, (dyndist_op){k % 3 ? DYNDIST_DISTANCE : DYNDIST_PATH, source, target});
      PUSH(wanted, distances[target]);
    }
  }
  dyndist_results results;
  assert_int_equal(dyndist_apply(oracle, queries.ops.at, queries.ops.count, &results, NULL), 0);
  const dyndist_node *path = results.paths;
  for (size_t i = 0; i < wanted.count; i++) {
    assert_int_equal(results.answers[i], wanted.at[i]);
    if (queries.ops.at[i].kind == DYNDIST_PATH && wanted.at[i] != NO_WAY)
      path = check_path(&roads->open, queries.ops.at[i], wanted.at[i], path);
  }
  RELEASE(queries.ops);
  RELEASE(wanted);
  release(distances);
}

static bool check_row(void *network, size_t from, const dyndist_entry *entries, size_t count) {
  assert_int_equal(count, network_size(network));
  uint64_t *distances = NEW(uint64_t, count);
  network_distances(network, (Node)from, distances);
  for (size_t to = 0; to < count; to++) assert_int_equal(entries[to].distance, distances[to]);
  release(distances);
  return true;
}

static void check_matrix(Roads *roads, dyndist_oracle *oracle, size_t rows) {
  const Node size = network_size(&roads->open);
  assert_int_equal(dyndist_node_count(oracle), size);
  assert_int_equal(dyndist_edge_count(oracle), network_edges(&roads->open).ops.count);
  dyndist_node *nodes = NEW(dyndist_node, size);
  assert_int_equal(dyndist_list_nodes(oracle, nodes, NULL), DYNDIST_OK);
  assert_int_equal(dyndist_matrix(oracle, nodes, MIN(rows, size), nodes, size, DYNDIST_ANY_DISTANCE,
                                  check_row, &roads->open, NULL),
                   DYNDIST_OK);
}

static Updates draw_updates(Roads *roads, size_t count) {
  Updates updates = {0};
  RESIZE(updates.weights, count);
  for (size_t i = 0; i < count; i++) PUSH(updates.ops, roads_update(roads, &updates.weights.at[i]));
  return updates;
}

static void update(Roads *roads, dyndist_oracle *oracle, size_t count) {
  const Updates updates = draw_updates(roads, count);
  dyndist_error error;
  if (dyndist_apply_weighted(oracle, updates.ops.at, updates.weights.at, count, NULL, &error))
    FAIL("%s", error.message);
}

/* Returns how many queries the separators answered. */
static uint64_t check_stream(RoadsRecipe recipe, dyndist_options options, uint32_t rounds,
                             uint32_t sources) {
  Roads roads = roads_make(recipe);
  dyndist_oracle *oracle = roads_oracle(&roads, options, is_on_ranks);
  if (!oracle) return UINT64_MAX;
  for (uint32_t round = 0; round < rounds; round++) {
    check_queries(&roads, oracle, sources);
    update(&roads, oracle, 1 + round % 4);
    if (round != rounds / 2 || !recipe.lengths) continue;
    assert_int_equal(dyndist_raise_decimals(oracle, 2, NULL), DYNDIST_OK);
    roads_scale(&roads, 100);
  }
  const uint64_t answered = statistics_of(oracle)->separator_queries;
  check_matrix(&roads, oracle, recipe.seed % 2 ? 3 : 100);
  dyndist_destroy(oracle);
  return answered;
}

static dyndist_options layout_for(uint32_t number) {
  dyndist_options options = DYNDIST_OPTIONS_INIT;
  options.threads = 1 + number % 3;
  options.memory = number % 5 ? 0 : 20000;
  return options;
}

static void small_networks_answer_as_plain_search(void) {
  for (Family family = 0; family < FAMILIES; family++)
    for (uint32_t kind = is_on_ranks ? family : 0; kind < KINDS; kind += is_on_ranks ? 11 : 1)
      check_stream(recipe_for(kind, family, 30), layout_for(kind + family), 60, 2);
}

static void the_separators_answer_as_plain_search(void) {
  for (uint32_t kind = 2; kind < KINDS; kind += is_on_ranks ? 7 : 3)
    assert_true(check_stream(recipe_for(kind, FAMILY_GRID, 1600), layout_for(kind), 16, 100) > 0);
}

/* They take ids, but neither weights, directions nor zones. */
static void the_papers_algorithms_follow_ids_and_restores(void) {
  static const dyndist_algorithm algorithms[] = {DYNDIST_DETERMINISTIC, DYNDIST_RANDOMIZED,
                                                 DYNDIST_PHASED};
  for (uint32_t i = 0; i < 2 * LENGTH(algorithms); i++) {
    /* No distance here is long enough to be stretched by so little. */
    const dyndist_options options = options_for(algorithms[i / 2], 0.01, i % 2);
    check_stream(recipe_for(4, FAMILY_GRID, 36 + i), options, 40, 2);
  }
}

static double largest_share(const Network *network) {
  return (double)network_components(network).largest_component / network_size(network);
}

static void check_curve(RoadsRecipe recipe, size_t steps, size_t count) {
  Roads roads = roads_make(recipe), again = roads_make(recipe);
  dyndist_oracle *oracle = roads_oracle(&roads, layout_for(recipe.seed % 4 + 1), is_on_ranks);
  if (!oracle) return;
  dyndist_curve_options options = DYNDIST_CURVE_OPTIONS_INIT;
  options.steps = steps;
  options.relative_error = 0;
  options.with_histograms = true;
  const Updates updates = draw_updates(&roads, count);
  curve_begin(oracle, options, &updates);
  const double robustness = curve_finish(oracle)->robustness;
  double shares = 0;
  for (size_t step = 0, done = 0; step <= steps; step++) {
    const dyndist_summary *row = dyndist_curve_row(oracle, step);
    for (; done < row->updates; done++) {
      roads_update(&again, &(uint64_t){0});
      shares += largest_share(&again.open);
    }
    assert_exact(row, &again.open);
  }
  assert_close(robustness, shares / (double)count);
  dyndist_destroy(oracle);
}

static void curves_and_their_robustness_are_exact_for_any_steps(void) {
  for (Family family = 0; family < FAMILIES; family++)
    for (uint32_t kind = family % 3; kind < KINDS; kind += is_on_ranks ? 13 : 3)
      check_curve(recipe_for(kind, family, 30), 1 + kind % 7, 90);
}

static void samples_keep_out_of_zones(void) {
  for (uint32_t kind = 2; kind < 24; kind += kind % 2 ? 15 : 1) {
    const Roads roads = roads_make(recipe_for(kind, FAMILY_GRID, kind < 8 ? 10000 : 2500));
    dyndist_oracle *oracle = roads_oracle(&roads, layout_for(1), false);
    const dyndist_summary *found;
    assert_int_equal(dyndist_summarize(oracle, 0, false, &found, NULL), DYNDIST_OK);
    const dyndist_summary exact = *found;
    assert_int_equal(dyndist_summarize(oracle, 0.05, false, &found, NULL), DYNDIST_OK);
    assert_false(found->is_exact);
    assert_true(fabs(found->mean_distance - exact.mean_distance) <= 2 * found->mean_distance_error);
    assert_true(fabs(found->efficiency - exact.efficiency) <= 2 * found->efficiency_error);
    dyndist_destroy(oracle);
  }
}

static double robustness_under(dyndist_oracle *oracle, dyndist_attack attack, uint64_t steps) {
  dyndist_curve_options options = DYNDIST_CURVE_OPTIONS_INIT;
  options.attack = attack;
  options.steps = steps;
  curve_begin(oracle, options, NULL);
  return curve_finish(oracle)->robustness;
}

static void an_attacks_robustness_is_the_mean_over_all_removals(void) {
  for (uint32_t kind = 0; kind < 16; kind++) {
    const Roads roads = roads_make(recipe_for(kind, FAMILY_GRID, 49));
    dyndist_oracle *oracle = roads_oracle(&roads, layout_for(1), false);
    const dyndist_attack attack = kind / 4;
    const Node size = network_size(&roads.open);
    const double coarse = robustness_under(oracle, attack, 2);
    assert_close(robustness_under(oracle, attack, size), coarse);
    double shares = 0;
    for (Node step = 1; step <= size; step++) {
      assert_int_equal(dyndist_curve_row(oracle, step)->removed_nodes, step);
      shares += (double)dyndist_curve_row(oracle, step)->largest_component / size;
    }
    assert_int_equal(dyndist_curve_row(oracle, size)->components, 0);
    assert_close(coarse, shares / size);
    dyndist_destroy(oracle);
  }
  Network star = {0};
  for (Node leaf = 1; leaf < 1000; leaf++) network_add(&star, 0, leaf, 1);
  dyndist_oracle *oracle = network_oracle(&star, layout_for(1));
  assert_close(robustness_under(oracle, DYNDIST_ATTACK_DEGREE, 100), 0.000999);
  dyndist_destroy(oracle);
}

static void assert_refused(dyndist_status status, const dyndist_error *error, const char *cause) {
  assert_int_equal(status, DYNDIST_INVALID);
  assert_contains(error->message, cause);
}

static void misuse_is_refused_and_changes_nothing(void) {
  dyndist_network network = DYNDIST_NETWORK_INIT;
  network.node_count = 3;
  network.edges = (const dyndist_edge[]){{0, 1}, {1, 2}};
  network.edge_count = 2;
  network.weighted = true;
  network.weights = (const dyndist_weight[]){UINT64_C(1) << 60, DYNDIST_CLOSED};
  network.ids = (const dyndist_id[]){7, 8};
  network.zones = (const dyndist_node[]){2, 3};
  network.zone_count = 2;
  dyndist_oracle *oracle;
  dyndist_error error;
  assert_refused(dyndist_create_network(&network, NULL, &oracle, &error), &error, "zone");
  network.zone_count = 1;
  assert_int_equal(dyndist_create_network(&network, NULL, &oracle, NULL), DYNDIST_OK);
  assert_true(dyndist_is_zone(oracle, 2) && !dyndist_is_zone(oracle, 1));
  assert_true(dyndist_has_id(oracle, 8) && !dyndist_has_id(oracle, 9));
  assert_refused(dyndist_close_edges(oracle, 9, &error), &error, "9");
  assert_refused(dyndist_open_edges(oracle, 8, DYNDIST_LAST_WEIGHT, &error), &error, "never");
  assert_refused(dyndist_open_edges(oracle, 8, UINT64_C(3) << 60, &error), &error, "2^62");
  assert_refused(dyndist_raise_decimals(oracle, 1, &error), &error, "2^62");
  assert_int_equal(distance_between(oracle, 0, 2), DYNDIST_NO_PATH);
  assert_int_equal(dyndist_open_edges(oracle, 8, 1, NULL), DYNDIST_OK);
  assert_int_equal(distance_between(oracle, 0, 2), (UINT64_C(1) << 60) + 1);
  dyndist_destroy(oracle);
}

int main(int argc, char **argv) {
  const struct CMUnitTest tests[] = {TEST(small_networks_answer_as_plain_search),
                                     TEST(the_separators_answer_as_plain_search),
                                     TEST(curves_and_their_robustness_are_exact_for_any_steps),
                                     TEST(the_papers_algorithms_follow_ids_and_restores),
                                     TEST(samples_keep_out_of_zones),
                                     TEST(an_attacks_robustness_is_the_mean_over_all_removals),
                                     TEST(misuse_is_refused_and_changes_nothing)};
  is_on_ranks = argc > 1 && strcmp(argv[1], "ranks") == 0;
#ifdef WITH_MPI
  if (is_on_ranks) return run_on_ranks(tests, 4);
#endif
  return cmocka_run_group_tests(tests, NULL, NULL);
}
