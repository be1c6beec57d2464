/* Algorithm 3 against the lemmas of section 4.2. */
#include "engine/covers/cover.h"
#include "tests/support/reference.h"

#include "tests/support/testing.h"

typedef struct {
  Reference reference;
  Timeline timeline;
  Cover cover;
  EsScratch tree;
  Bfs bfs;
  Center *collected_by; /* C^j, which the test keeps itself */
  uint64_t moving_distance, seed;
} SummaryScratch;

static SummaryScratch *make_scratch(Reference reference, CoverSpec spec) {
  SummaryScratch *b = NEW(SummaryScratch, 1);
  const Node size = reference_size(&reference);
  b->reference = reference;
  b->seed = spec.radius;
  b->timeline = timeline_create(reference_to_graph(&reference), 1);
  b->collected_by = memset(NEW(Center, size), 0xff, size * sizeof(Center));
  cover_start(&b->cover, spec, (CoverScratch){&b->tree, &b->bfs}, timeline_present(&b->timeline));
  return b;
}

static void set_edge(SummaryScratch *b, Edge edge, bool present) {
  reference_set(&b->reference, edge.u, edge.v, present);
  if (!timeline_put(&b->timeline, edge.u, edge.v, present)) return;
  cover_update(&b->cover, (CoverScratch){&b->tree, &b->bfs}, timeline_present(&b->timeline),
               timeline_change(&b->timeline, timeline_now(&b->timeline) - 1));
}

static void delete_and_follow_moves(SummaryScratch *b, Edge edge) {
  VECTOR(CenterState) before = {0};
  APPEND(before, b->cover.centers.at, b->cover.centers.count);
  set_edge(b, edge, false);
  for (Center j = 0; j < before.count; j++) {
    const Node from = before.at[j].location, to = b->cover.centers.at[j].location;
    if (from == to) continue;
    assert_true(to == edge.u || to == edge.v);
    const Level *levels = reference_levels(&b->reference, from);
    assert_int_equal(levels[to], NO_LEVEL);
    b->moving_distance += levels[to == edge.u ? edge.v : edge.u] + 1;
    for (size_t i = 0; i < b->reference.queue.count; i++) {
      assert_int_equal(b->collected_by[b->reference.queue.at[i]], NO_CENTER);
      b->collected_by[b->reference.queue.at[i]] = j;
    }
  }
  RELEASE(before);
}

static void check_coverage(SummaryScratch *b) {
  const Level radius = b->cover.spec.radius;
  for (Node node = 0; node < reference_size(&b->reference); node++) {
    const Level *levels = reference_levels(&b->reference, node);
    Center nearest = NO_CENTER;
    for (Center j = 0, best = radius + 1; j < b->cover.centers.count; j++) {
      if (levels[b->cover.centers.at[j].location] >= best) continue;
      best = levels[b->cover.centers.at[j].location];
      nearest = j;
    }
    assert_int_equal(cover_find_center(&b->cover, node), nearest);
    assert_true(nearest != NO_CENTER || b->reference.queue.count < radius);
  }
}

/* Lengths are doubled, since r^j may be a half-integer. */
static void check_disjointness_and_largeness(SummaryScratch *b) {
  const Node size = reference_size(&b->reference);
  const uint64_t radius = b->cover.spec.radius;
  bool *claimed = NEW(bool, size);
  for (Center j = 0; j < b->cover.centers.count; j++) {
    const CenterState center = b->cover.centers.at[j];
    const Level *levels = reference_levels(&b->reference, center.location);
    uint64_t members = 0, collected = 0;
    for (Node node = 0; node < size; node++) {
      collected += b->collected_by[node] == j;
      if (b->collected_by[node] != j && 2 * ((uint64_t)levels[node] + center.collected) > radius)
        continue;
      assert_false(claimed[node]);
      claimed[node] = true;
      members++;
    }
    assert_int_equal(collected, center.collected);
    assert_true(2 * members >= radius);
  }
  release(claimed);
  assert_true(b->cover.centers.count * radius <= 2 * (uint64_t)size);
  assert_true(b->moving_distance <= size);
}

/* Sees the centers, and cuts the edges at one or a step or two from it. */
static bool attack(SummaryScratch *b, Edge *edge) {
  for (size_t tries = 0; tries < 4 * b->cover.centers.count; tries++) {
    Node node = b->cover.centers.at[draw(&b->seed, b->cover.centers.count)].location;
    const Nodes *list = &b->reference.lists.at[node];
    if (!list->count) continue;
    for (uint32_t steps = 1 + draw(&b->seed, 3); steps > 0;
         steps--, list = &b->reference.lists.at[node]) {
      *edge = (Edge){node, list->at[draw(&b->seed, list->count)]};
      node = edge->v;
    }
    return true;
  }
  return reference_random_edge(&b->reference, &b->seed, edge);
}

static void invariants_hold_down_to_the_empty_graph(void) {
  static const Level radii[] = {1, 2, 5, 8, 17};
  uint64_t moves = 0, late_opens = 0;
  for (Family family = 0; family < FAMILIES; family++)
    for (size_t r = 0; r < 2 * LENGTH(radii); r++) {
      const Node size = family <= FAMILY_SPARSE ? 90 : 26;
      SummaryScratch *b =
          make_scratch(reference_make(family, size, r), (CoverSpec){.radius = radii[r / 2]});
      const size_t first_centers = b->cover.centers.count;
      for (Edge edge = {0};; delete_and_follow_moves(b, edge)) {
        check_coverage(b);
        check_disjointness_and_largeness(b);
        if (!(r % 2 ? attack(b, &edge) : reference_random_edge(&b->reference, &b->seed, &edge)))
          break;
      }
      moves += b->cover.moves;
      late_opens += b->cover.centers.count - first_centers;
    }
  assert_true(moves > 200 && late_opens > 200);
}

/* The paper's figure: a path v0 ... v(q+1), with a shortcut from v(q/2 - 1) to v(q+1). */
static void the_papers_moving_center(void) {
  enum { Q = 16 };
  Reference graph = reference_make(FAMILY_PATH, Q + 2, 0);
  reference_set(&graph, Q / 2 - 1, Q + 1, true);
  SummaryScratch *b = make_scratch(graph, (CoverSpec){.radius = Q});
  assert_int_equal(b->cover.centers.count, 1);
  assert_int_equal(b->cover.centers.at[0].location, 0);

  delete_and_follow_moves(b, (Edge){Q / 2 - 1, Q + 1});
  assert_int_equal(b->cover.centers.count, 2);
  assert_int_equal(b->cover.centers.at[1].location, Q + 1);

  delete_and_follow_moves(b, (Edge){Q / 4, Q / 4 + 1});
  assert_int_equal(b->cover.centers.count, 2);
  assert_int_equal(b->cover.centers.at[0].location, Q / 4 + 1);
  assert_int_equal(b->cover.centers.at[0].collected, Q / 4 + 1);
  check_disjointness_and_largeness(b);
}

static void coverage_survives_insertions_and_poor_samples(void) {
  enum { NODES = 70 };
  for (Family family = 0; family <= FAMILY_SPARSE; family++)
    for (int sampled = 0; sampled < 2; sampled++) {
      SummaryScratch *b = make_scratch(reference_make(family, NODES, 3),
                                       (CoverSpec){4 + 3 * (family % 3), sampled * 0.03, family});
      for (int step = 0; step < 300; step++) {
        Edge edge = {0};
        const Node node = draw(&b->seed, NODES);
        if (step / 75 % 2 == 0 && attack(b, &edge))
          set_edge(b, edge, false);
        else
          set_edge(b, (Edge){node, (node + 1 + draw(&b->seed, 2)) % NODES}, true);
        check_coverage(b);
      }
      assert_true(!sampled || b->cover.moves == 0);
    }
}

int main(void) {
  const struct CMUnitTest tests[] = {TEST(invariants_hold_down_to_the_empty_graph),
                                     TEST(the_papers_moving_center),
                                     TEST(coverage_survives_insertions_and_poor_samples)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
