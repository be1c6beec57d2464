/* Sampled figures against exact ones, over many seeds. An argument gives another number of those.
 */
#include "engine/summary/sample.h"
#include "tests/support/network.h"

#include <math.h>

#include "tests/support/testing.h"

enum { STEPS = 2 };
#define ERROR 0.1

static uint64_t seed_count = 15;

typedef struct {
  uint32_t sampled, held;
} Coverage;

static void note_interval(Coverage *coverage, double value, double error, double exact) {
  assert_true(error <= ERROR * value * 1.000001);
  if (error == 0) assert_close(value, exact);
  coverage->sampled += error > 0;
  coverage->held += error > 0 && fabs(value - exact) <= error;
}

static void check_row(const dyndist_summary *row, const dyndist_summary *exact, bool directed) {
  assert_int_equal(row->components, exact->components);
  assert_int_equal(row->largest_component, exact->largest_component);
  assert_true(row->diameter_at_least <= exact->diameter_at_least);
  if (!directed) assert_int_equal(row->reachable_pairs, exact->reachable_pairs);
  double binned = 0;
  for (size_t i = 0; i < row->bin_count; i++) binned += (double)row->bins[i].pairs;
  assert_true(fabs(binned / (double)row->reachable_pairs - 1) < 0.01);
  assert_true(fabs(binned / (double)exact->reachable_pairs - 1) < 0.25);
}

static dyndist_oracle *finished_curve(const Network *network, const Updates *updates, double error,
                                      uint64_t seed) {
  dyndist_options options = DYNDIST_OPTIONS_INIT;
  options.threads = 1;
  options.seed = seed;
  dyndist_oracle *oracle = network_oracle(network, options);
  dyndist_curve_options wanted = DYNDIST_CURVE_OPTIONS_INIT;
  wanted.steps = STEPS;
  wanted.relative_error = error;
  wanted.with_histograms = error > 0;
  curve_begin(oracle, wanted, updates);
  curve_finish(oracle);
  return oracle;
}

static void check_coverage(const Network *network, uint32_t deleted_percent, uint64_t seeds) {
  const Updates updates = network_random_deletions(network, deleted_percent);
  dyndist_oracle *exact = finished_curve(network, &updates, 0, 1);
  Coverage means = {0}, efficiencies = {0};
  for (uint64_t seed = 1; seed <= seeds; seed++) {
    dyndist_oracle *oracle = finished_curve(network, &updates, ERROR, seed);
    for (uint64_t step = 0; step <= STEPS; step++) {
      const dyndist_summary *row = dyndist_curve_row(oracle, step),
                            *right = dyndist_curve_row(exact, step);
      check_row(row, right, network->directed);
      note_interval(&means, row->mean_distance, row->mean_distance_error, right->mean_distance);
      note_interval(&efficiencies, row->efficiency, row->efficiency_error, right->efficiency);
    }
    dyndist_destroy(oracle);
  }
  dyndist_destroy(exact);
  print_message("held: %u of %u mean distances, %u of %u efficiencies\n", means.held, means.sampled,
                efficiencies.held, efficiencies.sampled);
  assert_true(means.sampled >= seeds);
  assert_true(10 * means.held >= 9 * means.sampled);
  assert_true(10 * efficiencies.held >= 9 * efficiencies.sampled);
}

static void on_a_mesh_that_shatters(void) {
  const Network network = network_make(FAMILY_GRID, 4900, false, LENGTHS_NONE, 1);
  check_coverage(&network, 50, seed_count);
}

static void with_directions(void) {
  const Network network = network_make(FAMILY_GRID, 4900, true, LENGTHS_NONE, 2);
  check_coverage(&network, 30, seed_count);
}

static void with_weights_of_every_size(void) {
  const Network network = network_make(FAMILY_GRID, 2000, false, LENGTHS_WILD, 3);
  check_coverage(&network, 48, seed_count);
}

static void with_weights_and_directions_in_pieces(void) {
  const Network network = network_make(FAMILY_GRID, 1200, true, LENGTHS_SMALL, 4);
  check_coverage(&network, 42, seed_count);
}

/* Two nodes make most of the efficiency, and a short tail much of the mean distance. */
static void where_a_few_sources_matter(void) {
  Network network = network_make(FAMILY_SPARSE, 1200, false, LENGTHS_EVEN, 5);
  network_add(&network, 0, 1200, 50000);
  for (Node node = 1200; node < 1212; node++) network_add(&network, node, node + 1, 1000);
  const Updates edges = network_edges(&network);
  Network scaled = {.lengths = LENGTHS_EVEN};
  for (size_t i = 0; i < edges.ops.count; i++)
    network_apply(&scaled, edges.ops.at[i], i == 500 ? 1 : 10000 * edges.weights.at[i]);
  /* With so few deletions, a seed's rows all hold or all miss. */
  check_coverage(&scaled, 1, (STEPS + 1) * seed_count);
}

/* Of a connected graph without weights. */
static Estimate first_estimate(const History *history, uint64_t seed) {
  const Nodes shuffle = shuffle_draw(history->shape.node_count, seed);
  MovingTree tree = {0};
  const Census census = census_take(history, 0, (CensusOrder){&shuffle, 100}, &tree);
  Stratum stratum = {*census.strata.at, first_draws(*census.strata.at)};
  for (const Node *source = census.candidates.at; stratum.draws.count < stratum.wanted; source++)
    PUSH(stratum.draws, (Draw){*source, *moving_tree_plant(&tree, history, *source, 0, false)});
  static const Tally none;
  return sample_estimate(&(Sample){&none, {&stratum, 1}});
}

/* The sample may well miss all of the tail, but its trees see it. A graph this small would take all
 * pairs, so the test draws the sample itself. */
static void with_a_long_tail_and_no_weights(void) {
  enum { NODES = 1000, TAIL = 24 };
  Network network = network_make(FAMILY_HUBS, NODES, false, LENGTHS_NONE, 6);
  for (Node node = NODES - 1; node < NODES + TAIL; node++) network_add(&network, node, node + 1, 1);
  const double exact = network_summary(&network).mean_distance;
  const Updates edges = network_edges(&network);
  TimedEdges timed_edges = {0};
  for (const dyndist_op *op = edges.ops.at; op < edges.ops.at + edges.ops.count; op++)
    PUSH(timed_edges, (TimedEdge){(Node)op->u, (Node)op->v, 1, {0, 1}});
  const History history =
      history_create((HistoryShape){network_size(&network), 1}, timed_edges.at, timed_edges.count);
  uint64_t held = 0;
  for (uint64_t seed = 1; seed <= 4 * seed_count; seed++) {
    const Figure mean = first_estimate(&history, seed).mean_distance;
    held += fabs(mean.value - exact) <= mean.error;
  }
  assert_true(10 * held >= 9 * (4 * seed_count));
}

int main(int argc, char **argv) {
  if (argc > 1) seed_count = strtoull(argv[1], NULL, 10);
  const struct CMUnitTest tests[] = {
      TEST(on_a_mesh_that_shatters),    TEST(with_directions),
      TEST(with_weights_of_every_size), TEST(with_weights_and_directions_in_pieces),
      TEST(where_a_few_sources_matter), TEST(with_a_long_tail_and_no_weights)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
