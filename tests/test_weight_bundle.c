/* Every weighted kernel against Dijkstra, in every lane, after batches of changes of every size. */
#include "engine/graph/components.h"
#include "engine/graph/weighing.h"
#include "engine/trees/bundle.h"
#include "tests/support/weighted.h"

#include "tests/support/testing.h"

typedef struct {
  ArcReference reference;
  Timeline timeline;
  PagePool pool;
  BundleScratch scratch;
  Bundle *bundles[VECTORS_AVX512 + 1];
  Roots roots;
} SummaryScratch;

static Graph graph_of(const Scenario *scenario, uint32_t threads) {
  Edges edges = {0};
  for (size_t i = 0; i < scenario->edges.count; i++)
    PUSH(edges, (Edge){scenario->edges.at[i].u, scenario->edges.at[i].v});
  return graph_from_arcs(scenario->recipe.nodes, edges.at, scenario->edge_weights.at, edges.count,
                         scenario->measure.directed, threads);
}

/* Those that are left from before a batch must still hold. */
static void check_lower_bounds(Bundle *bundle) {
  const uint32_t bits = bundle_lower_bound_bits(bundle, bundle_level_bytes(bundle));
  for (Direction way = 0; bundle->lower_bounds->count && way < bundle->directions; way++)
    for (Node node = 0; node < bundle->node_count; node++)
      for (uint32_t lane = 0; lane < roots_count(&bundle->roots); lane++)
        assert_true((Weight)bundle->lower_bounds[way].at[node] << bits <=
                    bundle_distance(bundle, node, lane, way));
  bundle_store_lower_bounds(bundle);
}

static void check_levels(SummaryScratch *b) {
  const Node size = timeline_node_count(&b->timeline);
  for (Vectors vectors = 0; vectors <= bundle_cpu_vectors(); vectors++)
    bundle_sync(b->bundles[vectors], &b->scratch, &b->timeline, 0, timeline_now(&b->timeline),
                &b->roots);
  check_lower_bounds(b->bundles[bundle_cpu_vectors()]);
  for (Node x = 0; x < size; x++)
    for (uint32_t lane = 0; lane < roots_count(&b->roots); lane++)
      for (Vectors vectors = 0; vectors <= bundle_cpu_vectors(); vectors++) {
        const Node root = b->roots.at[lane];
        assert_int_equal(bundle_distance(b->bundles[vectors], x, lane, INWARD),
                         arcs_distance(&b->reference, x, root));
        for (Node y = 0; x == root && y < size; y++)
          assert_int_equal(bundle_distance(b->bundles[vectors], y, lane, OUTWARD),
                           arcs_distance(&b->reference, x, y));
      }
}

static void set_arc(SummaryScratch *b, Node u, Node v, Weight weight) {
  timeline_set(&b->timeline, u, v, weight);
  arcs_apply(&b->reference, (dyndist_op){DYNDIST_DELETE, u, v}, 0);
  if (weight != NO_WEIGHT) arcs_apply(&b->reference, (dyndist_op){DYNDIST_INSERT, u, v}, weight);
}

static void set_up(SummaryScratch *b, const Scenario *scenario) {
  *b = (SummaryScratch){.reference = arcs_of(scenario),
                        .timeline = timeline_create(graph_of(scenario, 1), 1)};
  page_pool_init(&b->pool);
  memset(&b->roots, 0xff, sizeof b->roots);
  for (Vectors vectors = 0; vectors <= bundle_cpu_vectors(); vectors++)
    b->bundles[vectors] =
        bundle_create_weighted(&b->pool, 2, vectors, timeline_present(&b->timeline));
}

/* Returns the bytes of a level at the end. */
static uint32_t try_bundles(Family family, Measure measure, uint64_t seed) {
  const Scenario plain = scenario_make((Recipe){family, 64, seed, 0, 0, 0});
  const Scenario scenario = scenario_weighed(&plain, measure);
  SummaryScratch b;
  set_up(&b, &scenario);
  for (uint32_t lane = 0; lane < LANES; lane++) {
    if (lane % 4 == 0)
      for (uint32_t i = lane; i < lane + 4; i++) b.roots.at[i] = draw(&seed, 64);
    /* Several changes of a batch often hit one edge. */
    const size_t first = draw(&seed, scenario.edges.count);
    for (uint32_t changes = 1U << draw(&seed, 5); changes > 0; changes--) {
      const dyndist_edge edge = scenario.edges.at[(first + draw(&seed, 6)) % scenario.edges.count];
      set_arc(&b, edge.u, edge.v,
              draw(&seed, 3) ? scenario.edge_weights.at[draw(&seed, scenario.edges.count)]
                             : NO_WEIGHT);
    }
    check_levels(&b);
  }
  return bundle_level_bytes(b.bundles[0]);
}

static void levels_are_distances(void) {
  uint32_t widths = 0;
  for (Family family = 0; family < FAMILIES; family++)
    for (WeightKind kind = 0; kind < WEIGHT_KINDS; kind++)
      widths |= try_bundles(family, (Measure){kind, (family + kind) % 2}, family);
  assert_int_equal(widths, 2 | 4 | 8);
}

/* Each lighter way is found later, so one wide bucket alone would scan every node some n times. */
static void buckets_give_way_to_dijkstras_order(void) {
  enum { NODES = 400 };
  Scenario scenario = {.recipe.nodes = NODES, .measure = {WEIGHTS_PLAIN, true}};
  for (Node u = 0; u < NODES; u++)
    for (Node v = u + 1; v < NODES; v++) {
      PUSH(scenario.edges, (dyndist_edge){NODES - 1 - u, NODES - 1 - v});
      PUSH(scenario.edge_weights, v == u + 1 ? 1 : 2 * (v - u));
    }
  SummaryScratch b;
  set_up(&b, &scenario);
  b.roots.at[0] = NODES - 1;
  for (Vectors vectors = 0; vectors <= bundle_cpu_vectors(); vectors++)
    b.bundles[vectors]->bucket_bits = 20;
  check_levels(&b);
  assert_in_range(b.scratch.rows_scanned / (bundle_cpu_vectors() + 1), 1, 12 * NODES * NODES);
}

static void a_dead_end_outgrows_the_levels(void) {
  const Scenario plain = scenario_make((Recipe){FAMILY_PATH, 5, 1, 0, 0, 0});
  const Scenario scenario = scenario_weighed(&plain, (Measure){WEIGHTS_PLAIN, false});
  SummaryScratch b;
  set_up(&b, &scenario);
  b.roots.at[0] = 0;
  for (uint32_t bits = 10; bits < 60; bits += 10) {
    set_arc(&b, 3, 4, UINT64_C(3) << bits);
    check_levels(&b);
  }
}

static void strong_components_reach_each_other(void) {
  for (Family family = 0; family < FAMILIES; family++) {
    Scenario scenario = scenario_make((Recipe){family, 80, family, 0, 0, 0});
    scenario.recipe.family = FAMILY_GRID; /* for many one-way edges */
    scenario = scenario_weighed(&scenario, (Measure){WEIGHTS_TIES, true});
    ArcReference reference = arcs_of(&scenario);
    const Graph graph = graph_of(&scenario, 2);
    const StrongComponents found = strong_components_of(&graph);
    const Node *component_of = found.component_of.at;
    bool reaches[80][80];
    for (Node x = 0; x < 80; x++)
      for (Node y = 0; y < 80; y++) reaches[x][y] = arcs_distance(&reference, x, y) != NO_WEIGHT;
    for (Node x = 0; x < 80; x++) {
      Node size = 0;
      for (Node y = 0; y < 80; y++) {
        size += reaches[x][y] && reaches[y][x];
        assert_int_equal(component_of[x] == component_of[y], reaches[x][y] && reaches[y][x]);
      }
      assert_int_equal(found.sizes.at[component_of[x]], size);
    }
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      TEST(levels_are_distances), TEST(buckets_give_way_to_dijkstras_order),
      TEST(a_dead_end_outgrows_the_levels), TEST(strong_components_reach_each_other)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
