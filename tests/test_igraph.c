/* `exact` against another library's distances. */
#include "tests/support/scenario.h"

#include <igraph.h>

#include "tests/support/testing.h"

static int64_t igraph_distance(const Reference *reference, dyndist_op op) {
  Edges edges = reference_edges(reference);
  igraph_vector_int_t ends;
  igraph_vector_int_init(&ends, 0);
  for (size_t i = 0; i < 2 * edges.count; i++)
    igraph_vector_int_push_back(&ends, i % 2 ? edges.at[i / 2].u : edges.at[i / 2].v);
  igraph_t graph;
  igraph_matrix_t result;
  igraph_create(&graph, &ends, reference_size(reference), IGRAPH_UNDIRECTED);
  igraph_matrix_init(&result, 0, 0);
  igraph_distances(&graph, &result, igraph_vss_1((igraph_integer_t)op.u),
                   igraph_vss_1((igraph_integer_t)op.v), IGRAPH_ALL);
  const double distance = igraph_matrix_get(&result, 0, 0);
  igraph_matrix_destroy(&result);
  igraph_destroy(&graph);
  igraph_vector_int_destroy(&ends);
  RELEASE(edges);
  return distance == IGRAPH_INFINITY ? DYNDIST_NO_PATH : (int64_t)distance;
}

static void exact_agrees_with_igraph(void) {
  for (Family family = 0; family < FAMILIES; family++) {
    const Scenario scenario = scenario_make((Recipe){family, 60, family, 120, 4, 30});
    const dyndist_options options = options_for(DYNDIST_EXACT, 0.1, family % 2);
    const int64_t *answer = scenario_run(&scenario, &options, 50).at;
    Reference reference = reference_make(family, 60, family);
    for (const dyndist_op *op = scenario.ops.at; op < scenario.ops.at + scenario.ops.count; op++) {
      reference_apply(&reference, *op);
      if (op->kind != DYNDIST_DISTANCE && op->kind != DYNDIST_PATH) continue;
      assert_int_equal(*answer, igraph_distance(&reference, *op));
      answer += op->kind == DYNDIST_PATH ? *answer + 2 : 1;
    }
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {TEST(exact_agrees_with_igraph)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
