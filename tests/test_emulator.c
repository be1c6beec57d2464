/* The emulator and its monotone trees, looked at from inside a running oracle. */
#include "comm/api/oracle.h"
#include "tests/support/scenario.h"

#include "tests/support/testing.h"

typedef struct {
  uint64_t stretched_edges, inexact_levels, weight_increases;
} HardCases;

static void check_emulator(const Graph *h, Reference *graph, Node node, const Level *distances) {
  for (uint32_t slot = 0; slot < graph_degree(h, node); slot++) {
    const Node head = graph_neighbours(h, node)[slot];
    assert_int_equal(graph_weight(h, node, slot), distances[head]);
    assert_int_equal(graph_weight(h, node, slot) == 1, reference_has(graph, node, head));
  }
}

static void check_tree(const MonotoneTree *tree, const Graph *h, const Level *distances,
                       uint64_t locality, Level *earlier, HardCases *cases) {
  for (Node node = 0; node < h->node_count; node++) {
    const Level level = tree->nodes[node].level;
    const uint64_t bound = distances[node] + 2 * (uint64_t)distances[node] / locality + 2;
    if (level < earlier[node] || level < distances[node] || (bound <= tree->depth && level > bound))
      FAIL("node %u went from level %u to %u, at distance %u", node, earlier[node], level,
           distances[node]);
    earlier[node] = level;
    if (level == NO_LEVEL) continue;
    cases->inexact_levels += level > distances[node];
    for (uint32_t slot = 0; slot < graph_degree(h, node); slot++)
      cases->stretched_edges +=
          level > (uint64_t)tree->nodes[graph_neighbours(h, node)[slot]].level +
                      graph_weight(h, node, slot);
  }
}

static uint64_t tear_down(Family family, Node size, double epsilon, uint64_t seed,
                          HardCases *cases) {
  const Scenario scenario = scenario_make((Recipe){family, size, seed, 0, 0, 0});
  Reference graph = reference_make(family, size, seed);
  dyndist_options options = options_for(DYNDIST_EMULATOR, epsilon, true);
  options.seed = seed;
  dyndist_oracle *oracle = scenario_open(&scenario, &options);
  Feed *c = &oracle->feed;
  /* The same graph in the oracle's own numbering. */
  const Edges edges = reference_edges(&graph);
  graph = (Reference){0};
  EXTEND(graph.lists, size, 0);
  for (size_t i = 0; i < edges.count; i++)
    reference_set(&graph, names_find(&c->network.names, edges.at[i].u),
                  names_find(&c->network.names, edges.at[i].v), true);
  Level *earlier = NEW(Level, (size_t)size * size);
  Timeline *emulator = &c->stage.executor.shard.timelines[TIMELINE_DERIVED];
  for (Edge edge; reference_random_edge(&graph, &seed, &edge);) {
    const Time before = timeline_now(emulator);
    reference_set(&graph, edge.u, edge.v, false);
    assert_int_equal(dyndist_delete(oracle, names_name(&c->network.names, edge.u),
                                    names_name(&c->network.names, edge.v), NULL),
                     DYNDIST_OK);
    for (Time time = before; time < timeline_now(emulator); time++)
      cases->weight_increases += !change_inserts(timeline_change(emulator, time)) &&
                                 !change_deletes(timeline_change(emulator, time));
    const Graph *h = timeline_present(emulator);
    for (Node root = 0; root < size; root++) {
      const Level *distances = reference_levels(&graph, root);
      check_emulator(h, &graph, root, distances);
      check_tree(&c->stage.executor.shard.forest->trees.at[root].tree, h, distances,
                 ladder_locality(c->stage.stretch), earlier + (size_t)root * size, cases);
    }
  }
  const uint64_t insertions = statistics_of(oracle)->emulator_insertions;
  dyndist_destroy(oracle);
  return insertions;
}

static void levels_only_rise_and_stay_within_their_bounds(void) {
  HardCases cases = {0};
  uint64_t insertions = 0;
  for (uint64_t seed = 1; seed <= 2; seed++) {
    insertions += tear_down(FAMILY_DENSE, 36, 0.5, seed, &cases);
    insertions += tear_down(FAMILY_CLIQUE_CHAIN, 50, 1, seed, &cases);
    insertions += tear_down(FAMILY_STRIP, 60, 1, seed, &cases);
  }
  assert_true(insertions > 100);
  assert_true(cases.stretched_edges > 100);
  assert_true(cases.inexact_levels > 100);
  assert_true(cases.weight_increases > 100);
}

static void the_emulator_of_a_dense_graph_is_sparse(void) {
  const Scenario scenario = scenario_make((Recipe){FAMILY_DENSE, 400, 1, 0, 0, 0});
  const dyndist_options options = options_for(DYNDIST_EMULATOR, 0.5, true);
  dyndist_oracle *oracle = scenario_open(&scenario, &options);
  assert_in_range(statistics_of(oracle)->emulator_edges, 400, scenario.edges.count / 3);
  dyndist_destroy(oracle);
}

static void long_distances_use_centers_that_are_topped_up(void) {
  const Scenario scenario = scenario_make((Recipe){FAMILY_STRIP, 600, 4, 400, 10, 0});
  const dyndist_options options = options_for(DYNDIST_EMULATOR, 1, true);
  dyndist_oracle *oracle = scenario_open(&scenario, &options);
  const Forest *forest = oracle->feed.stage.executor.shard.forest;
  const size_t sampled = forest->trees.count;
  Findings findings = {0};
  scenario_check(&scenario, &options, scenario_feed(&scenario, oracle, 100), &findings);
  assert_true(forest->trees.count > sampled);
  assert_true(statistics_of(oracle)->scale_count > 3 &&
              statistics_of(oracle)->scales[3].probes > 0);
  assert_true(findings.approximate > 0);
  dyndist_destroy(oracle);
}

int main(void) {
  const struct CMUnitTest tests[] = {TEST(levels_only_rise_and_stay_within_their_bounds),
                                     TEST(the_emulator_of_a_dense_graph_is_sparse),
                                     TEST(long_distances_use_centers_that_are_topped_up)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
