/* Attacks by betweenness, through the public calls, against igraph's scores. */
#include "tests/support/network.h"

#include <igraph.h>
#include <math.h>

#include "tests/support/testing.h"

/* By node, or else by tail * nodes + head. */
static double *scores_of(const Network *network, bool by_edge) {
  const Updates edges = network_edges(network);
  const size_t nodes = network_size(network);
  igraph_t graph;
  igraph_vector_int_t ends;
  igraph_vector_t weights, found;
  igraph_vector_int_init(&ends, 0);
  igraph_vector_init(&weights, 0);
  igraph_vector_init(&found, 0);
  for (size_t i = 0; i < edges.ops.count; i++) {
    igraph_vector_int_push_back(&ends, (igraph_integer_t)edges.ops.at[i].u);
    igraph_vector_int_push_back(&ends, (igraph_integer_t)edges.ops.at[i].v);
    /* This leaves, of the shortest paths, those with the fewest edges of weight 0. */
    igraph_vector_push_back(&weights,
                            edges.weights.at[i] ? 1000.0 * (double)edges.weights.at[i] : 1);
  }
  igraph_create(&graph, &ends, (igraph_integer_t)nodes, network->directed);
  const igraph_vector_t *used = network->lengths && edges.ops.count ? &weights : NULL;
  if (by_edge)
    igraph_edge_betweenness(&graph, &found, true, used);
  else
    igraph_betweenness(&graph, &found, igraph_vss_all(), true, used);
  double *scores = NEW(double, by_edge ? nodes *nodes : nodes);
  for (size_t i = 0; i < (by_edge ? edges.ops.count : nodes); i++) {
    const dyndist_op *edge = by_edge ? &edges.ops.at[i] : NULL;
    scores[edge ? edge->u * nodes + edge->v : i] = igraph_vector_get(&found, (igraph_integer_t)i);
    if (edge && !network->directed)
      scores[edge->v * nodes + edge->u] = igraph_vector_get(&found, (igraph_integer_t)i);
  }
  igraph_destroy(&graph);
  igraph_vector_destroy(&found);
  igraph_vector_destroy(&weights);
  igraph_vector_int_destroy(&ends);
  return scores;
}

/* Each removal has the highest score that is left. The network follows. */
static void check_order(Network *network, dyndist_oracle *oracle, dyndist_curve_options options) {
  size_t count;
  const dyndist_op *ops = dyndist_curve_order(oracle, &count);
  const size_t nodes = network_size(network), size = options.removes_edges ? nodes * nodes : nodes;
  assert_int_equal(count, dyndist_curve_row(oracle, options.steps)->updates);
  double *scores = scores_of(network, options.removes_edges);
  for (size_t step = 1, done = 0; step <= options.steps; step++) {
    for (; done < dyndist_curve_row(oracle, step)->updates; done++) {
      const dyndist_op op = ops[done];
      double most = 0, *own = &scores[options.removes_edges ? op.u * nodes + op.v : op.u];
      for (size_t i = 0; i < size; i++) most = fmax(most, scores[i]);
      if (*own < most * (1 - 1e-9)) FAIL("removal %zu has %g, and another %g", done, *own, most);
      *own = 0;
      if (options.removes_edges && !network->directed) scores[op.v * nodes + op.u] = 0;
      network_apply(network, op, 0);
    }
    assert_exact(dyndist_curve_row(oracle, step), network);
    if (options.attack == DYNDIST_ATTACK_ADAPTIVE_BETWEENNESS)
      scores = scores_of(network, options.removes_edges);
  }
}

static dyndist_curve_options attack_of(uint32_t variant) {
  dyndist_curve_options options = DYNDIST_CURVE_OPTIONS_INIT;
  options.attack = variant % 2 ? DYNDIST_ATTACK_ADAPTIVE_BETWEENNESS : DYNDIST_ATTACK_BETWEENNESS;
  options.removes_edges = variant / 2 % 2;
  options.steps = 7;
  options.until = 0.6;
  options.relative_error = 0;
  options.with_histograms = options.with_order = true;
  return options;
}

static void the_highest_scores_go_first(void) {
  for (Family family = 0; family < FAMILIES; family++)
    for (uint32_t variant = 0; variant < 24; variant++) {
      Network network = network_make(family, 40, variant / 4 % 2, (Lengths)(variant / 8), variant);
      dyndist_options threads = DYNDIST_OPTIONS_INIT;
      threads.threads = 1 + variant % 3;
      dyndist_oracle *oracle = network_oracle(&network, threads);
      curve_begin(oracle, attack_of(variant + 2),
                  NULL); /* its scores must not be taken for these */
      curve_finish(oracle);
      curve_begin(oracle, attack_of(variant), NULL);
      curve_finish(oracle);
      check_order(&network, oracle, attack_of(variant));
      dyndist_destroy(oracle);
    }
}

/* A new oracle takes over after each round, in which a thread takes one source. */
static void a_saved_attack_keeps_its_work(void) {
  for (uint32_t variant = 0; variant < 4; variant++) {
    Network network = network_make(FAMILY_GRID, 16, false, LENGTHS_EVEN, variant);
    dyndist_oracle *last = NULL;
    for (int rounds = 0;; rounds++) {
      assert_true(rounds < 1000);
      dyndist_oracle *oracle = network_oracle(&network, (dyndist_options)DYNDIST_OPTIONS_INIT);
      dyndist_state state;
      curve_begin(oracle, attack_of(variant), NULL);
      if (last) assert_int_equal(dyndist_curve_save(last, &state, NULL), DYNDIST_OK);
      if (last) assert_int_equal(dyndist_curve_restore(oracle, state, NULL), DYNDIST_OK);
      dyndist_destroy(last);
      if (curve_step(last = oracle, 0)->is_finished) break;
    }
    check_order(&network, last, attack_of(variant));
    dyndist_destroy(last);
  }
}

/* One edge outweighs the others so far that the search's heap cannot tell their paths apart. */
static void light_edges_count_beside_a_very_heavy_one(void) {
  for (uint32_t variant = 0; variant < 4; variant++) {
    Network network = network_make(FAMILY_GRID, 49, false, LENGTHS_SMALL, variant);
    dyndist_oracle *oracle = network_oracle(&network, (dyndist_options)DYNDIST_OPTIONS_INIT);
    assert_int_equal(dyndist_insert_weighted(oracle, 0, 48, UINT64_C(1) << 61, NULL), DYNDIST_OK);
    dyndist_curve_options options = attack_of(2 * (variant % 2));
    options.steps = 1;
    options.until = 0.1;
    curve_begin(oracle, options, NULL);
    curve_finish(oracle);
    size_t count;
    const dyndist_op *ops = dyndist_curve_order(oracle, &count);
    const double *scores = scores_of(&network, options.removes_edges);
    double last = 0;
    for (size_t i = 0; i < (options.removes_edges ? 49 * 49 : 49); i++)
      last = fmax(last, scores[i]);
    for (size_t i = 0; i < count; i++) {
      const double own = scores[options.removes_edges ? ops[i].u * 49 + ops[i].v : ops[i].u];
      assert_true(own < last + 1e-6 && (i || own > last - 1e-6));
      last = own;
    }
    dyndist_destroy(oracle);
  }
}

/* A chain of diamonds has more paths than a double counts. Its middle joint is on the most. */
static void counts_of_paths_do_not_overflow(void) {
  enum { DIAMONDS = 1100 };
  dyndist_edge *edges = NEW(dyndist_edge, (size_t)4 * DIAMONDS), *next = edges;
  for (dyndist_node joint = 0; joint < (dyndist_node)3 * DIAMONDS; joint += 3)
    for (dyndist_node side = joint + 1; side <= joint + 2; side++) {
      *next++ = (dyndist_edge){joint, side};
      *next++ = (dyndist_edge){side, joint + 3};
    }
  dyndist_oracle *oracle;
  assert_int_equal(
      dyndist_create(3 * DIAMONDS + 1, edges, (size_t)(next - edges), NULL, &oracle, NULL),
      DYNDIST_OK);
  dyndist_curve_options options = attack_of(0);
  options.steps = 1;
  options.until = 0.001;
  curve_begin(oracle, options, NULL);
  curve_finish(oracle);
  const dyndist_op *ops = dyndist_curve_order(oracle, NULL);
  assert_int_equal(ops[0].u, 3 * DIAMONDS / 2);
  assert_int_equal(ops[1].u + ops[2].u, 3 * DIAMONDS);
  dyndist_destroy(oracle);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      TEST(the_highest_scores_go_first), TEST(a_saved_attack_keeps_its_work),
      TEST(light_edges_count_beside_a_very_heavy_one), TEST(counts_of_paths_do_not_overflow)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
