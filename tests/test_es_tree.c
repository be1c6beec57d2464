/* The plain tree, mostly through the public single-source calls. */
#include "engine/trees/es_tree.h"
#include "tests/support/reference.h"

#include "tests/support/testing.h"

static void assert_levels(const dyndist_tree *tree, const int64_t *levels, size_t count) {
  for (size_t node = 0; node < count; node++)
    assert_int_equal(dyndist_tree_level(tree, node), levels[node]);
}

/* The paper's figure: deleting (r, a) raises a to level 2 and d to 3, and leaves e at 2. */
static void the_papers_example(void) {
  enum { R, A, B, C, D, E, NODES };
  const dyndist_weighted_edge edges[] = {{R, A, 1}, {R, B, 1}, {R, C, 1}, {A, D, 1}, {A, E, 1},
                                         {A, B, 1}, {B, E, 1}, {C, E, 1}, {D, E, 1}};
  for (uint64_t depth = 2; depth <= 3; depth++) {
    dyndist_tree *tree;
    dyndist_node_list left;
    assert_int_equal(dyndist_tree_create(NODES, edges, LENGTH(edges), R, depth, &tree, NULL),
                     DYNDIST_OK);
    assert_levels(tree, (int64_t[]){0, 1, 1, 1, 2, 2}, NODES);
    assert_int_equal(dyndist_tree_delete(tree, R, A, &left, NULL), DYNDIST_OK);
    assert_levels(tree, (int64_t[]){0, 2, 1, 1, depth == 3 ? 3 : DYNDIST_NO_PATH, 2}, NODES);
    assert_int_equal(left.count, depth == 2);
    if (left.count) assert_int_equal(left.nodes[0], D);
    dyndist_tree_destroy(tree);
  }
}

enum { NODES = 50 };

/* Weight 0 marks a deleted edge. */
static void bellman_ford(const dyndist_weighted_edge *edges, size_t count, int64_t depth,
                         int64_t *levels) {
  for (Node node = 0; node < NODES; node++) levels[node] = node ? DYNDIST_NO_PATH : 0;
  for (bool changed = true; changed;) {
    changed = false;
    for (size_t arc = 0; arc < 2 * count; arc++) {
      const dyndist_weighted_edge edge = edges[arc / 2];
      const int64_t from = levels[arc % 2 ? edge.u : edge.v], offer = from + edge.weight;
      int64_t *to = &levels[arc % 2 ? edge.v : edge.u];
      if (!edge.weight || from < 0 || offer > depth || (*to >= 0 && *to <= offer)) continue;
      *to = offer;
      changed = true;
    }
  }
}

static size_t tear_down(Family family, uint32_t unit, int64_t depth, uint64_t seed) {
  const Reference graph = reference_make(family, NODES, seed);
  const Edges plain = reference_edges(&graph);
  dyndist_weighted_edge *edges = NEW(dyndist_weighted_edge, plain.count);
  for (size_t i = 0; i < plain.count; i++)
    edges[i] = (dyndist_weighted_edge){plain.at[i].u, plain.at[i].v, unit * (1 + draw(&seed, 3))};
  dyndist_tree *tree;
  assert_int_equal(dyndist_tree_create(NODES, edges, plain.count, 0, depth, &tree, NULL),
                   DYNDIST_OK);
  int64_t before[NODES], after[NODES];
  bellman_ford(edges, plain.count, depth, before);
  size_t leavers = 0;
  for (size_t count = plain.count; count > 0; memcpy(before, after, sizeof after)) {
    dyndist_weighted_edge *edge = &edges[draw(&seed, count)];
    dyndist_node_list left;
    if (draw(&seed, 2) && edge->weight < 20 * unit) {
      edge->weight += unit * draw(&seed, 4);
      assert_int_equal(dyndist_tree_increase(tree, edge->u, edge->v, edge->weight, &left, NULL),
                       DYNDIST_OK);
    } else {
      assert_int_equal(dyndist_tree_delete(tree, edge->v, edge->u, &left, NULL), DYNDIST_OK);
      *edge = edges[--count];
    }
    bellman_ford(edges, count, depth, after);
    assert_levels(tree, after, NODES);
    for (size_t i = 0; i < left.count; i++) {
      assert_true(before[left.nodes[i]] >= 0 && after[left.nodes[i]] < 0);
      before[left.nodes[i]] = DYNDIST_NO_PATH;
    }
    for (Node node = 0; node < NODES; node++) assert_int_equal(before[node] < 0, after[node] < 0);
    leavers += left.count;
  }
  dyndist_tree_destroy(tree);
  return leavers;
}

static void weighted_levels_and_leavers_match_bellman_ford(void) {
  size_t leavers = 0;
  for (Family family = 0; family < FAMILIES; family++) {
    leavers += tear_down(family, 1, 12, family);
    leavers += tear_down(family, 1, 1000, family + 100);
    leavers += tear_down(family, 100000000, UINT32_MAX - 1, family + 200);
  }
  assert_true(leavers > 500);
}

/* The paper's bound: a deletion scans only the nodes whose levels rise, each three times. */
static void a_deletion_scans_only_what_it_changes(void) {
  for (uint64_t trial = 0, seed = 1; trial < 45; trial++) {
    Reference reference = reference_make((Family)(trial % FAMILIES), 200, seed);
    Timeline timeline = timeline_create(reference_to_graph(&reference), 1);
    const Node count = reference_size(&reference);
    EsTree tree = {.depth = NO_LEVEL};
    EsScratch scratch = {0};
    es_grow(&tree, count);
    es_add_root(&tree, &scratch, timeline_present(&timeline), count / 2, 0);
    Levels before = {0};
    APPEND(before, reference_levels(&reference, count / 2), count);
    Edge edge;
    for (Time time = 0; time < 600 && reference_random_edge(&reference, &seed, &edge); time++) {
      reference_set(&reference, edge.u, edge.v, false);
      timeline_put(&timeline, edge.u, edge.v, false);
      scratch.arcs_scanned = 0;
      es_update(&tree, &scratch, timeline_present(&timeline), timeline_change(&timeline, time));
      const Level *after = reference_levels(&reference, count / 2);
      uint64_t arcs = 0;
      for (Node node = 0; node < count; node++) {
        assert_int_equal(es_level(&tree, node), after[node]);
        if (after[node] != before.at[node]) arcs += reference.lists.at[node].count;
        before.at[node] = after[node];
      }
      assert_in_range(scratch.arcs_scanned, 1, 1 + 3 * arcs);
    }
  }
}

static void bad_calls_are_refused_and_change_nothing(void) {
  const dyndist_weighted_edge edges[] = {{0, 1, 7}, {1, 0, 5}, {1, 1, 1}};
  dyndist_tree *tree;
  dyndist_error error;
  assert_int_equal(dyndist_tree_create(2, edges, 3, 2, 9, &tree, &error), DYNDIST_INVALID);
  assert_null(tree);
  assert_int_equal(dyndist_tree_create(2, &(dyndist_weighted_edge){0, 1, 0}, 1, 0, 9, &tree, NULL),
                   DYNDIST_INVALID);
  assert_int_equal(dyndist_tree_create(3, edges, 3, 0, 9, &tree, NULL), DYNDIST_OK);
  assert_int_equal(dyndist_tree_increase(tree, 0, 1, 4, NULL, &error), DYNDIST_INVALID);
  assert_contains(error.message, "cannot fall");
  assert_int_equal(dyndist_tree_increase(tree, 0, 1, 0, NULL, NULL), DYNDIST_INVALID);
  assert_int_equal(dyndist_tree_increase(tree, 0, 2, 4, NULL, NULL), DYNDIST_INVALID);
  assert_int_equal(dyndist_tree_delete(tree, 0, 3, NULL, NULL), DYNDIST_INVALID);
  assert_int_equal(dyndist_tree_delete(tree, 0, 2, NULL, NULL), DYNDIST_OK);
  assert_levels(tree, (int64_t[]){0, 5, DYNDIST_NO_PATH, DYNDIST_NO_PATH}, 4);
  dyndist_tree_destroy(tree);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      TEST(the_papers_example), TEST(weighted_levels_and_leavers_match_bellman_ford),
      TEST(a_deletion_scans_only_what_it_changes), TEST(bad_calls_are_refused_and_change_nothing)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
