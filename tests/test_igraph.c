/* `exact` against another library's distances, and the readers against its writers. */
#include "tests/support/reading.h"
#include "tests/support/weighted.h"

#include <igraph.h>

#include "tests/support/testing.h"

/* Takes over the ends, which with weights are those of arcs. */
static int64_t distance_in(igraph_vector_int_t *ends, const igraph_vector_t *weights, Node size,
                           dyndist_op op) {
  igraph_t graph;
  igraph_matrix_t result;
  igraph_create(&graph, ends, size, weights != NULL);
  igraph_matrix_init(&result, 0, 0);
  igraph_distances_dijkstra(&graph, &result, igraph_vss_1((igraph_integer_t)op.u),
                            igraph_vss_1((igraph_integer_t)op.v), weights, IGRAPH_OUT);
  const double distance = igraph_matrix_get(&result, 0, 0);
  igraph_matrix_destroy(&result);
  igraph_destroy(&graph);
  igraph_vector_int_destroy(ends);
  return distance == IGRAPH_INFINITY ? DYNDIST_NO_PATH : (int64_t)distance;
}

static int64_t igraph_distance(const Reference *reference, dyndist_op op) {
  Edges edges = reference_edges(reference);
  igraph_vector_int_t ends;
  igraph_vector_int_init(&ends, 0);
  for (size_t i = 0; i < 2 * edges.count; i++)
    igraph_vector_int_push_back(&ends, i % 2 ? edges.at[i / 2].u : edges.at[i / 2].v);
  RELEASE(edges);
  return distance_in(&ends, NULL, reference_size(reference), op);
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

/* A double holds these sums exactly. */
static int64_t igraph_weighted_distance(const ArcReference *reference, dyndist_op op) {
  igraph_vector_int_t ends;
  igraph_vector_t weights;
  igraph_vector_int_init(&ends, 0);
  igraph_vector_init(&weights, 0);
  for (Node node = 0; node < reference->lists.count; node++)
    for (size_t i = 0; i < reference->lists.at[node].count; i++) {
      const Arc arc = reference->lists.at[node].at[i];
      if (arc.weight == NO_WEIGHT) continue;
      igraph_vector_int_push_back(&ends, node);
      igraph_vector_int_push_back(&ends, arc.head);
      igraph_vector_push_back(&weights, (double)arc.weight);
    }
  const int64_t distance = distance_in(&ends, &weights, (Node)reference->lists.count, op);
  igraph_vector_destroy(&weights);
  return distance;
}

static void weights_and_directions_agree_with_igraph(void) {
  for (uint32_t i = 1; i < 2 * WEIGHT_KINDS; i++) {
    const Scenario plain = scenario_make((Recipe){FAMILY_GRID, 100, i, 100, 8, 30});
    const Scenario scenario = scenario_weighed(&plain, (Measure){i / 2, i % 2});
    for (dyndist_op *op = scenario.ops.at; op < scenario.ops.at + scenario.ops.count; op++)
      if (op->kind == DYNDIST_PATH) op->kind = DYNDIST_DISTANCE;
    const dyndist_options options = options_for(DYNDIST_AUTO, 0.1, false);
    const int64_t *answer = scenario_run(&scenario, &options, 50).at;
    ArcReference reference = arcs_of(&scenario);
    for (size_t at = 0; at < scenario.ops.count; at++) {
      arcs_apply(&reference, scenario.ops.at[at], scenario.op_weights.at[at]);
      if (scenario.ops.at[at].kind == DYNDIST_DISTANCE)
        assert_int_equal(*answer++, igraph_weighted_distance(&reference, scenario.ops.at[at]));
    }
  }
}

/* Returns the same graph as an edge list, in which each node has a loop. */
static const char *write_named_graph(igraph_t *graph, uint64_t seed) {
  enum { NODES = 40, EDGES = 70 };
  Bytes list = {0};
  char text[64];
  igraph_empty(graph, NODES, seed % 2);
  for (uint32_t i = 0; i < NODES + EDGES; i++) {
    const uint32_t u = i < NODES ? i : draw(&seed, NODES), v = i < NODES ? i : draw(&seed, NODES);
    snprintf(text, sizeof text, "R&D <%u>", u);
    SETVAS(graph, "label", u, text);
    SETVAS(graph, "id", u, text);
    igraph_add_edge(graph, u, v);
    SETEAN(graph, "weight", i, 0.5 * i);
    snprintf(text, sizeof text, "R&D <%u>,R&D <%u>\n", u, v);
    APPEND(list, text, strlen(text));
  }
  PUSH(list, '\0');
  const ReadCase same = {.name = "list", .text = list.at, .columns = "1,2", .directed = seed % 2};
  return read_case(&same).summary;
}

static void what_igraph_writes_is_read(void) {
  igraph_set_attribute_table(&igraph_cattribute_table);
  igraph_set_warning_handler(igraph_warning_handler_ignore);
  for (uint64_t round = 0; round < 12; round++) {
    igraph_t graph;
    const char *wanted = write_named_graph(&graph, round + 1);
    FILE *file = fopen("g", "w");
    if (round % 3 == 0)
      igraph_write_graph_gml(&graph, file, IGRAPH_WRITE_GML_DEFAULT_SW, NULL, NULL);
    if (round % 3 == 1) igraph_write_graph_graphml(&graph, file, true);
    if (round % 3 == 2) igraph_write_graph_pajek(&graph, file);
    fclose(file);
    const ReadResult result = read_graph("g", (ReadOptions){.names = "label"});
    assert_string_equal(result.failure.message, "");
    assert_string_equal(strchr(result.summary, ' '), strchr(wanted, ' '));
    assert_contains(result.notes, "weights are");
    igraph_destroy(&graph);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {TEST(exact_agrees_with_igraph),
                                     TEST(weights_and_directions_agree_with_igraph),
                                     TEST(what_igraph_writes_is_read)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
