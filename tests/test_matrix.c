/* dyndist_matrix() and dyndist_nearest() against Dijkstra, by searches and by blocks. */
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
  size_t nearest, rows;
} Wanted;

static int by_distance(const void *a, const void *b) {
  const dyndist_entry *left = a, *right = b;
  return left->distance != right->distance ? ORDER(left->distance, right->distance)
                                           : ORDER(left->to, right->to);
}

static bool check_row(void *context, size_t from, const dyndist_entry *entries, size_t count) {
  Wanted *w = context;
  const Node size = (Node)w->reference.lists.count, x = (Node)w->from.at[from];
  assert_int_equal(from, w->rows++);
  VECTOR(dyndist_entry) right = {0};
  for (size_t to = 0; to < w->to.count; to++) {
    const Weight distance =
        x < size && w->to.at[to] < size ? arcs_distance(&w->reference, x, w->to.at[to]) : NO_WEIGHT;
    if (distance <= w->within && (!w->nearest || distance != NO_WEIGHT))
      PUSH(right, (dyndist_entry){to, (int64_t)distance});
  }
  if (w->nearest) SORT(right, by_distance);
  assert_int_equal(count, w->nearest ? MIN(right.count, w->nearest) : right.count);
  if (count) assert_memory_equal(entries, right.at, count * sizeof *entries);
  RELEASE(right);
  return true;
}

typedef struct {
  size_t from, to;
  Weight within;
  size_t nearest;
} Shape;

/* Some nodes come twice, and some are unknown. Returns the edges that it has scanned. */
static uint64_t try_matrix(dyndist_oracle *oracle, const Scenario *scenario, Shape shape) {
  Wanted w = {.reference = arcs_of(scenario), .within = shape.within, .nearest = shape.nearest};
  for (size_t i = 0; i < scenario->ops.count; i++)
    arcs_apply(&w.reference, scenario->ops.at[i], scenario->op_weights.at[i]);
  uint64_t seed = shape.from + shape.to;
  while (w.from.count < shape.from) PUSH(w.from, draw(&seed, w.reference.lists.count + 2));
  while (w.to.count < shape.to) PUSH(w.to, draw(&seed, w.reference.lists.count + 2));
  const uint64_t before = statistics_of(oracle)->edges_scanned;
  assert_int_equal(shape.nearest ? dyndist_nearest(oracle, w.from.at, shape.from, w.to.at, shape.to,
                                                   shape.nearest, shape.within, check_row, &w, NULL)
                                 : dyndist_matrix(oracle, w.from.at, shape.from, w.to.at, shape.to,
                                                  shape.within, check_row, &w, NULL),
                   DYNDIST_OK);
  assert_int_equal(w.rows, shape.from);
  return statistics_of(oracle)->edges_scanned - before;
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
  for (size_t i = 0; i < LENGTH(shapes) * LENGTH(radii); i++) {
    const size_t *sizes = shapes[i / LENGTH(radii)];
    for (size_t nearest = 0; nearest < 40; nearest = nearest * (nearest + 2) + 1)
      try_matrix(oracle, scenario, (Shape){sizes[0], sizes[1], radii[i % LENGTH(radii)], nearest});
  }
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

/* Deletions and one-way edges leave some ends with exits on both sides of a separator. */
static void large_matrices_come_from_the_separators(void) {
  static const Shape shapes[] = {
      {250, 250, DYNDIST_ANY_DISTANCE}, {60, 3000, DYNDIST_ANY_DISTANCE}, {400, 60, 900}};
  for (uint32_t i = 0; i < 2 * WEIGHT_KINDS; i++) {
    const Scenario scenario =
        scenario_for((Recipe){i % 5 ? FAMILY_ROADS : FAMILY_GRID, 3000, i, 150, 0, i % 3 * 5},
                     (Measure){i / 2, i % 2});
    dyndist_options options = options_for(DYNDIST_AUTO, 1, false);
    options.lenient = true;
    options.threads = 1 + i % 3;
    options.portable = i % 4 == 3;
    options.memory = i % 3 == 2 ? 1 << 20 : 0;
    dyndist_oracle *oracle = scenario_open(&scenario, &options);
    scenario_feed(&scenario, oracle, SIZE_MAX);
    for (size_t k = 0; k < LENGTH(shapes); k++) try_matrix(oracle, &scenario, shapes[k]);
    assert_true(statistics_of(oracle)->cell_splits > 0 &&
                statistics_of(oracle)->peak_tree_bytes.max > 0);
    dyndist_destroy(oracle);
  }
}

static void the_nearest_cost_about_one_search_and_a_short_range_less(void) {
  enum { NODES = 4900 };
  const Scenario scenario =
      scenario_for((Recipe){FAMILY_GRID, NODES, 1, 0, 0, 0}, (Measure){WEIGHTS_PLAIN, false});
  dyndist_options options = options_for(DYNDIST_AUTO, 1, false);
  options.lenient = true;
  dyndist_oracle *oracle = scenario_open(&scenario, &options);
  assert_in_range(try_matrix(oracle, &scenario, (Shape){800, 20, DYNDIST_ANY_DISTANCE, 1}), NODES,
                  10 * NODES);
  assert_in_range(try_matrix(oracle, &scenario, (Shape){10, 2000, DYNDIST_ANY_DISTANCE, 1}), 1,
                  NODES);
  assert_in_range(try_matrix(oracle, &scenario, (Shape){500, 20, 60}), 1, NODES);
  dyndist_destroy(oracle);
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
  try_matrix(oracle, &scenario, (Shape){30, 30, DYNDIST_ANY_DISTANCE});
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
  assert_int_equal(dyndist_nearest(oracle, nodes, 1, nodes, 1, 0, 5, refuse_row, NULL, NULL),
                   DYNDIST_INVALID);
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
        scenario_for((Recipe){i ? FAMILY_COMB + i : FAMILY_ROADS, 200, i, 30, 1, 30},
                     (Measure){WEIGHTS_PLAIN, i % 2});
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
      TEST(every_shape_and_layout), TEST(large_matrices_come_from_the_separators),
      TEST(the_nearest_cost_about_one_search_and_a_short_range_less),
      TEST(a_matrix_is_exact_beside_covers_and_a_saved_state_still_restores), TEST(bad_calls)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
