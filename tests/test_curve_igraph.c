/* Exact summaries against another library's. */
#include "tests/support/network.h"

#include <igraph.h>

#include "tests/support/testing.h"

static void assert_same_histogram(const igraph_t *graph, const dyndist_summary *summary) {
  igraph_vector_t counts;
  igraph_real_t unconnected;
  igraph_vector_init(&counts, 0);
  igraph_path_length_hist(graph, &counts, &unconnected, true);
  /* It counts an undirected pair once. */
  const uint64_t orders = igraph_is_directed(graph) ? 1 : 2;
  assert_int_equal(summary->bin_count, igraph_vector_size(&counts));
  for (size_t i = 0; i < summary->bin_count; i++) {
    assert_int_equal(summary->bins[i].distance, i + 1);
    assert_int_equal(summary->bins[i].pairs,
                     orders * (uint64_t)igraph_vector_get(&counts, (igraph_integer_t)i));
  }
  igraph_vector_destroy(&counts);
}

static void compare(const Network *network, const dyndist_summary *summary) {
  const Updates edges = network_edges(network);
  igraph_t graph;
  igraph_vector_int_t ends;
  igraph_vector_t weights;
  igraph_vector_int_init(&ends, 0);
  igraph_vector_init(&weights, 0);
  for (size_t i = 0; i < edges.ops.count; i++) {
    igraph_vector_int_push_back(&ends, (igraph_integer_t)edges.ops.at[i].u);
    igraph_vector_int_push_back(&ends, (igraph_integer_t)edges.ops.at[i].v);
    igraph_vector_push_back(&weights, (double)edges.weights.at[i]);
  }
  igraph_create(&graph, &ends, network_size(network), network->directed);
  const igraph_vector_t *used = network->lengths ? &weights : NULL;
  igraph_real_t mean, efficiency;
  igraph_integer_t components;
  igraph_average_path_length_dijkstra(&graph, &mean, NULL, used, true, true);
  igraph_global_efficiency(&graph, &efficiency, used, true);
  igraph_connected_components(&graph, NULL, NULL, &components, IGRAPH_STRONG);
  assert_close(summary->mean_distance, mean);
  assert_close(summary->efficiency, efficiency);
  assert_int_equal(summary->components, components);
  if (!used) assert_same_histogram(&graph, summary);
  igraph_destroy(&graph);
  igraph_vector_destroy(&weights);
  igraph_vector_int_destroy(&ends);
}

static void exact_summaries_agree_with_igraph(void) {
  for (Family family = 0; family < FAMILIES; family++)
    for (uint32_t round = 0; round < 4; round++) {
      const bool is_large = family == FAMILY_SPARSE && round < 2;
      Network network = network_make(family, is_large ? 1100 : 80, round % 2,
                                     round < 2 ? LENGTHS_NONE : LENGTHS_EVEN, round);
      const Updates cuts = network_random_deletions(&network, 15);
      for (size_t i = 0; i < cuts.ops.count; i++) network_apply(&network, cuts.ops.at[i], 0);
      dyndist_oracle *oracle = network_oracle(&network, (dyndist_options)DYNDIST_OPTIONS_INIT);
      const dyndist_summary *summary;
      assert_int_equal(dyndist_summarize(oracle, 0, true, &summary, NULL), DYNDIST_OK);
      compare(&network, summary);
      dyndist_destroy(oracle);
    }
}

int main(void) {
  const struct CMUnitTest tests[] = {TEST(exact_summaries_agree_with_igraph)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
