/* Ordinary graphs on which a curve must not take all pairs. */
#include "tests/support/network.h"
#include "tests/support/scenario.h"

#include "tests/support/testing.h"

/* Returns the share of the rows that have taken all pairs. */
static double exact_share(const Network *network, bool removes_edges) {
  enum { STEPS = 10 };
  dyndist_oracle *oracle = network_oracle(network, options_for(DYNDIST_AUTO, 1, false));
  dyndist_curve_options options = DYNDIST_CURVE_OPTIONS_INIT;
  options.steps = STEPS;
  options.until = 0.3;
  options.removes_edges = removes_edges;
  curve_begin(oracle, options, NULL);
  curve_finish(oracle);
  double exact = 0;
  for (uint64_t step = 0; step <= STEPS; step++)
    exact += dyndist_curve_row(oracle, step)->mean_distance_error == 0;
  dyndist_destroy(oracle);
  return exact / (STEPS + 1);
}

static void a_weighted_star_is_sampled(void) {
  uint64_t seed = 5;
  Network star = {.lengths = LENGTHS_EVEN};
  for (Node node = 1; node < 6000; node++)
    network_apply(&star, (dyndist_op){DYNDIST_INSERT, 0, node}, 1 + draw(&seed, 100));
  assert_true(exact_share(&star, true) < 0.1);
}

static void a_citation_graph_is_sampled(void) {
  uint64_t seed = 6;
  Network citations = {.directed = true};
  for (Node node = 1; node < 40000; node++)
    for (int i = 0; i < 3; i++)
      network_apply(&citations, (dyndist_op){DYNDIST_INSERT, node, draw(&seed, node)}, 1);
  assert_true(exact_share(&citations, false) < 0.1);
}

int main(void) {
  const struct CMUnitTest tests[] = {TEST(a_weighted_star_is_sampled),
                                     TEST(a_citation_graph_is_sampled)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
