#include "engine/trees/bundle.h"
#include "tests/support/reference.h"

#include "tests/support/testing.h"

enum { KERNELS = 8 };

typedef struct {
  Reference reference;
  Timeline timeline;
  PagePool pool;
  BundleScratch scratch;
  Bfs bfs;
  Roots roots;
  Bundle *bundles[KERNELS];
  uint32_t lanes; /* that its roots mostly keep to */
  uint64_t seed;
} SummaryScratch;

static SummaryScratch *make_scratch(Family family, Node nodes, Level depth) {
  SummaryScratch *b = NEW(SummaryScratch, 1);
  b->seed = family + depth;
  b->reference = reference_make(family, nodes, b->seed);
  b->timeline = timeline_create(reference_to_graph(&b->reference), 1);
  page_pool_init(&b->pool);
  memset(&b->roots, 0xff, sizeof b->roots);
  for (uint32_t k = 0; k < KERNELS; k++)
    b->bundles[k] = bundle_create(&b->pool, 1U << k % 3, MIN(k / 3, bundle_cpu_vectors()), depth);
  return b;
}

static void set_edge(SummaryScratch *b, Node u, Node v, bool present) {
  reference_set(&b->reference, u, v, present);
  timeline_grow(&b->timeline, reference_size(&b->reference));
  timeline_put(&b->timeline, u, v, present);
}

static void sync_bundles(SummaryScratch *b, size_t count) {
  for (size_t k = 0; k < count; k++)
    bundle_sync(b->bundles[k], &b->scratch, &b->timeline, 0, timeline_now(&b->timeline), &b->roots);
}

static void check_bounds(SummaryScratch *b) {
  const Node size = reference_size(&b->reference);
  const Probe probe = {.x = draw(&b->seed, size), .y = draw(&b->seed, size)};
  const Level distance = reference_levels(&b->reference, probe.x)[probe.y];
  Bounds searched = {0, NO_LEVEL};
  for (size_t first = 0; first < MOST_LANES; first += LANES) {
    Roots part;
    Level levels[2][LANES];
    memcpy(part.at, b->roots.at + first, LANES * sizeof(Node));
    for (size_t end = 0; end < 2; end++) {
      bfs_run(&b->bfs, timeline_present(&b->timeline), end ? &probe.y : &probe.x, 1,
              b->bundles[0]->depth, SIZE_MAX);
      bundle_levels_in(&b->bfs, &part, levels[end]);
    }
    searched = bounds_best(searched, bundle_bounds_of(levels[0], levels[1], b->bundles[0]->depth));
  }
  assert_true(searched.lower <= distance && distance <= searched.upper);
  for (size_t k = 0; k < KERNELS; k++) {
    Bounds bounds;
    bundle_bounds(b->bundles[k], &probe, 1, 1, &bounds);
    assert_int_equal(bounds.lower, searched.lower);
    assert_int_equal(bounds.upper, searched.upper);
    Weight sum;
    bundle_sums(b->bundles[k], (ExitTable){0}, &(Probe){.x = probe.x, .y = probe.y}, &(uint32_t){0},
                1, &sum);
    assert_int_equal((Level)sum, searched.upper);
  }
}

static void sync_and_check(SummaryScratch *b) {
  sync_bundles(b, KERNELS);
  for (uint32_t lane = 0; lane < MOST_LANES; lane++) {
    if (b->roots.at[lane] == NO_NODE) continue;
    const Level *levels = reference_levels(&b->reference, b->roots.at[lane]);
    for (size_t k = 0; k < KERNELS; k++)
      for (Node node = 0; node < reference_size(&b->reference); node++)
        if (bundle_level(b->bundles[k], node, lane) !=
            (levels[node] <= b->bundles[k]->depth ? levels[node] : NO_LEVEL))
          FAIL("kernel %zu, lane %u, node %u is not at level %u", k, lane, node, levels[node]);
  }
  for (int i = 0; i < 10; i++) check_bounds(b);
}

static void random_step(SummaryScratch *b) {
  const Node size = reference_size(&b->reference), node = draw(&b->seed, size);
  const uint32_t kind = draw(&b->seed, 20);
  Edge edge;
  if (kind == 0)
    b->roots.at[draw(&b->seed, MIN(b->lanes + 1, MOST_LANES))] = draw(&b->seed, 4) ? node : NO_NODE;
  else if (kind < 4)
    set_edge(b, node, kind == 1 ? size : draw(&b->seed, size), true);
  else if (reference_random_edge(&b->reference, &b->seed, &edge))
    set_edge(b, edge.u, edge.v, false);
}

static void every_kernel_keeps_exact_levels(void) {
  static const Level depths[] = {1, 6, 254, NO_LEVEL};
  for (Family family = 0; family < FAMILIES; family++)
    for (size_t d = 0; d < LENGTH(depths); d++) {
      SummaryScratch *b = make_scratch(family, family == FAMILY_DENSE ? 150 : 400, depths[d]);
      b->lanes = MOST_LANES >> (family + d) % 4;
      for (uint32_t lane = 0; lane < b->lanes - 3; lane++)
        b->roots.at[lane] = draw(&b->seed, d % 2 ? 40 : 150);
      for (int round = 0; round < 12; round++) {
        sync_and_check(b);
        for (uint32_t steps = round % 3 ? 1 : 1U << round; steps > 0; steps--) random_step(b);
      }
      for (size_t k = 0; k < KERNELS; k++) bundle_destroy(b->bundles[k]);
      assert_int_equal(b->pool.used, 0);
    }
}

/* Cutting a cycle doubles its depth. */
static void levels_widen_past_255_and_65535(void) {
  static const Node sizes[] = {400, 100000};
  for (size_t i = 0; i < LENGTH(sizes); i++) {
    SummaryScratch *b = make_scratch(FAMILY_CYCLE, sizes[i], NO_LEVEL);
    b->roots.at[0] = 0;
    b->roots.at[LANES - 1] = 5;
    sync_and_check(b);
    assert_int_equal(bundle_level_bytes(b->bundles[0]), 1U << i);
    set_edge(b, 0, sizes[i] - 1, false);
    sync_and_check(b);
    assert_int_equal(bundle_level_bytes(b->bundles[0]), 2U << i);
    assert_int_equal(bundle_level(b->bundles[0], sizes[i] - 1, 0), sizes[i] - 1);
  }
}

/* A hub hangs from many parents and has as many leaves first in its list. Each deletion takes the
 * parent that it would find first, so rescanning would be quadratic. */
static void a_hub_is_not_rescanned_for_each_lost_parent(void) {
  enum { ROOT, HUB, WIDTH = 5000 };
  SummaryScratch *b = make_scratch(FAMILY_PATH, 1, NO_LEVEL);
  for (Node i = 0; i < 3 * WIDTH; i++) set_edge(b, HUB, 2 + i, true);
  for (Node i = WIDTH; i < 2 * WIDTH; i++) set_edge(b, ROOT, 2 + i, true);
  b->roots.at[0] = ROOT;
  sync_bundles(b, 1);
  const uint64_t before = b->scratch.rows_scanned;
  for (Node i = 2 * WIDTH - 1; i > WIDTH; i--) {
    set_edge(b, ROOT, 2 + i, false);
    sync_bundles(b, 1);
  }
  assert_in_range(b->scratch.rows_scanned - before, WIDTH, 400 * WIDTH);
  sync_and_check(b);
}

/* A node falls back on the end of a path, and takes its child along, with no wave. At 254 it fills
 * a byte, and the child would not fit. */
static void a_repair_that_reaches_the_widest_level_widens(void) {
  for (Node node = 251; node <= 254; node++) {
    SummaryScratch *b = make_scratch(FAMILY_PATH, node, NO_LEVEL);
    set_edge(b, node - 1, node, true);
    set_edge(b, node - 3, node, true);
    set_edge(b, node, node + 1, true);
    b->roots.at[0] = 0;
    sync_and_check(b);
    assert_int_equal(bundle_level_bytes(b->bundles[0]), 1);
    set_edge(b, node - 3, node, false);
    sync_and_check(b);
    assert_int_equal(bundle_level_bytes(b->bundles[0]), node + 1 >= 254 ? 2 : 1);
  }
}

/* Each of a hub's parents goes in turn, from the end of its list, where only its cursor looks. */
static void a_hub_loses_the_parent_at_its_cursor(void) {
  enum { ROOT, HUB, LEAVES = 2 * HUB_DEGREE, PARENTS = 3 };
  SummaryScratch *b = make_scratch(FAMILY_PATH, 1, NO_LEVEL);
  for (Node i = 0; i < LEAVES + PARENTS; i++) set_edge(b, HUB, 2 + i, true);
  for (Node i = LEAVES; i < LEAVES + PARENTS; i++) set_edge(b, ROOT, 2 + i, true);
  b->roots.at[7] = ROOT;
  sync_and_check(b);
  for (Node i = LEAVES + PARENTS; i-- > LEAVES;) {
    set_edge(b, ROOT, 2 + i, false);
    sync_and_check(b);
  }
  assert_int_equal(bundle_level(b->bundles[0], HUB, 7), NO_LEVEL);
}

static void a_bundle_older_than_the_update_log_is_rebuilt(void) {
  SummaryScratch *b = make_scratch(FAMILY_GRID, 100, NO_LEVEL);
  b->roots.at[3] = 50;
  sync_and_check(b);
  set_edge(b, 50, 51, false);
  for (int step = 0; step < 5000; step++) set_edge(b, 0, 99, step % 2);
  timeline_forget(&b->timeline, timeline_now(&b->timeline));
  assert_true(b->timeline.oldest > 0);
  sync_and_check(b);
}

int main(void) {
  const struct CMUnitTest tests[] = {TEST(every_kernel_keeps_exact_levels),
                                     TEST(levels_widen_past_255_and_65535),
                                     TEST(a_hub_is_not_rescanned_for_each_lost_parent),
                                     TEST(a_repair_that_reaches_the_widest_level_widens),
                                     TEST(a_hub_loses_the_parent_at_its_cursor),
                                     TEST(a_bundle_older_than_the_update_log_is_rebuilt)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
