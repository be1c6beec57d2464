/* dyndist_matrix() against Dijkstra, by one-to-many searches from either list and by queries. */
#include "comm/api/oracle.h"
#include "tests/support/weighted.h"
#ifdef WITH_MPI
#include "comm/include/dyndist_mpi.h"
#endif

#include "tests/support/testing.h"

typedef struct {
  ArcReference reference;
  Words from, to;
  Weight within;
  size_t rows;
} Wanted;

static bool check_row(void *context, size_t from, const dyndist_entry *entries, size_t count) {
  Wanted *w = context;
  const Node size = (Node)w->reference.lists.count, x = (Node)w->from.at[from];
  assert_int_equal(from, w->rows++);
  size_t next = 0;
  for (size_t to = 0; to < w->to.count; to++) {
    const Weight distance =
        x < size && w->to.at[to] < size ? arcs_distance(&w->reference, x, w->to.at[to]) : NO_WEIGHT;
    if (distance > w->within) continue;
    assert_true(next < count);
    assert_int_equal(entries[next].to, to);
    assert_int_equal(entries[next++].distance, distance);
  }
  assert_int_equal(next, count);
  return true;
}

static uint64_t queries_served(dyndist_oracle *oracle) {
  const dyndist_statistics *statistics = statistics_of(oracle);
  return statistics->separator_queries + statistics->searched_queries;
}

/* Some nodes come twice, and some are unknown. Returns how many pairs went as queries. */
static uint64_t try_matrix(dyndist_oracle *oracle, const Scenario *scenario, size_t from, size_t to,
                           Weight within) {
  Wanted w = {.reference = arcs_of(scenario), .within = within};
  for (size_t i = 0; i < scenario->ops.count; i++)
    arcs_apply(&w.reference, scenario->ops.at[i], scenario->op_weights.at[i]);
  uint64_t seed = from + to;
  while (w.from.count < from) PUSH(w.from, draw(&seed, w.reference.lists.count + 2));
  while (w.to.count < to) PUSH(w.to, draw(&seed, w.reference.lists.count + 2));
  const uint64_t queries = queries_served(oracle);
  assert_int_equal(
      dyndist_matrix(oracle, w.from.at, from, w.to.at, to, within, check_row, &w, NULL),
      DYNDIST_OK);
  assert_int_equal(w.rows, from);
  return queries_served(oracle) - queries;
}

static Scenario scenario_for(Recipe recipe, Measure measure) {
  const Scenario plain = scenario_make(recipe);
  return scenario_weighed(&plain, measure);
}

static void try_shapes(dyndist_oracle *oracle, const Scenario *scenario) {
  static const size_t shapes[][2] = {{0, 3}, {3, 0}, {1, 1}, {4, 500}, {200, 3}, {30, 30}};
  const Weight radii[] = {DYNDIST_ANY_DISTANCE, 0, 3,
                          scenario->measure.weights == WEIGHTS_PLAIN ? 200 : 12};
  scenario_feed(scenario, oracle, SIZE_MAX);
  for (size_t i = 0; i < LENGTH(shapes) * LENGTH(radii); i++)
    try_matrix(oracle, scenario, shapes[i / LENGTH(radii)][0], shapes[i / LENGTH(radii)][1],
               radii[i % LENGTH(radii)]);
}

static void every_shape_and_layout(void) {
  for (uint32_t i = 0; i < 2 * FAMILIES; i++) {
    const Measure measure = {i % 3 ? i % WEIGHT_KINDS : WEIGHTS_NONE, i % 4 == 1};
    const Scenario scenario = scenario_for((Recipe){i % FAMILIES, 200, i, 30, 1, 30}, measure);
    dyndist_options options = options_for(
        measure.weights || measure.directed || i % 2 ? DYNDIST_AUTO : DYNDIST_PHASED, 1, false);
    options.lenient = true;
    options.threads = 1 + i % 2;
    options.memory = i % 3 == 1 ? 1 : i % 3 * 3000;
    dyndist_oracle *oracle = scenario_open(&scenario, &options);
    try_shapes(oracle, &scenario);
    dyndist_destroy(oracle);
  }
}

static void a_large_square_goes_to_the_separators(void) {
  for (uint32_t i = 0; i < 2; i++) {
    const Scenario scenario = scenario_for((Recipe){FAMILY_STRIP, 9000, i, 2, 300, 0},
                                           (Measure){i * WEIGHTS_PLAIN, false});
    dyndist_options options = options_for(DYNDIST_AUTO, 1, false);
    options.lenient = true;
    dyndist_oracle *oracle = scenario_open(&scenario, &options);
    if (i) scenario_feed(&scenario, oracle, SIZE_MAX);
    for (size_t at = 0; !i && at < scenario.ops.count; at++)
      if (scenario.ops.at[at].kind != DYNDIST_DISTANCE && scenario.ops.at[at].kind != DYNDIST_PATH)
        assert_int_equal(dyndist_apply(oracle, scenario.ops.at + at, 1, NULL, NULL), DYNDIST_OK);
    assert_true(try_matrix(oracle, &scenario, 300, 300, DYNDIST_ANY_DISTANCE) > 80000);
    assert_true(statistics_of(oracle)->separator_queries > 45000);
    assert_int_equal(try_matrix(oracle, &scenario, 300, 300, 5), 0);
    dyndist_destroy(oracle);
  }
}

static void a_matrix_is_exact_beside_covers_and_a_saved_state_still_restores(void) {
  enum { SIDE = 24, NODES = SIDE * SIDE * SIDE };
  Scenario cube = {.recipe.nodes = NODES};
  for (Node node = 0; node < NODES; node++)
    for (Node step = 1; step < NODES; step *= SIDE)
      if (node / step % SIDE) PUSH(cube.edges, (dyndist_edge){node - step, node});
  scenario_ask(&cube, NODES, 4000, &(uint64_t){1});
  const Scenario scenario = scenario_weighed(&cube, (Measure){0});
  dyndist_options options = options_for(DYNDIST_DETERMINISTIC, 1, false);
  options.lenient = true;
  dyndist_oracle *oracle = scenario_open(&scenario, &options);
  scenario_feed(&scenario, oracle, SIZE_MAX);
  assert_true(statistics_of(oracle)->unproven_answers > 0);
  try_matrix(oracle, &scenario, 30, 30, DYNDIST_ANY_DISTANCE);
  dyndist_oracle *restored = scenario_open(&scenario, &options);
  dyndist_state state;
  assert_int_equal(dyndist_save(oracle, &state, NULL), DYNDIST_OK);
  assert_int_equal(dyndist_restore_begin(restored, state, NULL, NULL), DYNDIST_OK);
  assert_int_equal(dyndist_apply(restored, scenario.ops.at, scenario.ops.count, NULL, NULL),
                   DYNDIST_OK);
  assert_int_equal(dyndist_restore_end(restored, NULL), DYNDIST_OK);
  assert_same_transcript(scenario_feed(&scenario, oracle, SIZE_MAX),
                         scenario_feed(&scenario, restored, SIZE_MAX));
  dyndist_destroy(restored);
  dyndist_destroy(oracle);
}

static bool refuse_row(void *context, size_t from, const dyndist_entry *entries, size_t count) {
  (void)context, (void)from, (void)entries, (void)count;
  return false;
}

static void bad_calls(void) {
  dyndist_oracle *oracle;
  dyndist_error error;
  dyndist_node nodes[4], label;
  assert_int_equal(dyndist_create(2, &(dyndist_edge){0, 1}, 1, NULL, &oracle, NULL), DYNDIST_OK);
  assert_int_equal(dyndist_node_named(oracle, "b", &label, NULL), DYNDIST_OK);
  assert_int_equal(dyndist_insert(oracle, label, 1000000000000, NULL), DYNDIST_OK);
  assert_int_equal(dyndist_list_nodes(oracle, nodes, NULL), DYNDIST_OK);
  assert_memory_equal(nodes, ((dyndist_node[]){0, 1, 1000000000000, label}), sizeof nodes);
  assert_int_equal(
      dyndist_matrix(oracle, nodes, 4, &(dyndist_node){77}, 1, 5, refuse_row, NULL, &error),
      DYNDIST_INVALID);
  assert_contains(error.message, "77");
  assert_int_equal(dyndist_matrix(oracle, NULL, 1, nodes, 1, 5, refuse_row, NULL, NULL),
                   DYNDIST_INVALID);
  assert_int_equal(dyndist_matrix(oracle, nodes, 1, nodes, 1, 5, NULL, NULL, NULL),
                   DYNDIST_INVALID);
  assert_int_equal(dyndist_matrix(oracle, nodes, 1, nodes, 1, 5, refuse_row, NULL, NULL),
                   DYNDIST_RESOURCES);
  dyndist_destroy(oracle);
}

#ifdef WITH_MPI
static void several_ranks(void) {
  for (uint32_t i = 0; i < 4; i++) {
    const Scenario scenario =
        scenario_for((Recipe){FAMILY_COMB + i, 200, i, 30, 1, 30}, (Measure){WEIGHTS_PLAIN, i % 2});
    dyndist_options options = options_for(DYNDIST_EXACT, 1, false);
    options.lenient = true;
    options.directed = i % 2;
    options.memory = i < 2 ? 0 : 3000;
    dyndist_oracle *oracle;
    assert_int_equal(dyndist_mpi_create_weighted(MPI_COMM_WORLD, 200, scenario.edges.at,
                                                 scenario.edge_weights.at, scenario.edges.count,
                                                 &options, &oracle, NULL),
                     DYNDIST_OK);
    dyndist_mpi_serve(oracle);
    if (oracle->feed.stage.executor.link.rank == 0) try_shapes(oracle, &scenario);
    dyndist_destroy(oracle);
  }
}
#endif

int main(int argc, char **argv) {
#ifdef WITH_MPI
  if (argc > 1 && strcmp(argv[1], "ranks") == 0)
    return run_on_ranks((const struct CMUnitTest[]){TEST(several_ranks)}, 1);
#endif
  (void)argc, (void)argv;
  const struct CMUnitTest tests[] = {
      TEST(every_shape_and_layout), TEST(a_large_square_goes_to_the_separators),
      TEST(a_matrix_is_exact_beside_covers_and_a_saved_state_still_restores), TEST(bad_calls)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
