#include "engine/graph/building.h"
#include "engine/graph/ordering.h"
#include "engine/graph/timeline.h"
#include "engine/graph/walk.h"
#include "engine/paths/searched_path.h"
#include "tests/support/reference.h"

#include "tests/support/testing.h"

static void assert_same_lists(const Graph *a, const Graph *b) {
  assert_int_equal(a->edge_count, b->edge_count);
  for (Node node = 0; node < a->node_count; node++) {
    const uint32_t degree = graph_degree(a, node);
    assert_int_equal(degree, graph_degree(b, node));
    assert_memory_equal(graph_neighbours(a, node), graph_neighbours(b, node),
                        degree * sizeof(Node));
    for (uint32_t slot = degree; slot < b->block_counts.at[node] * BLOCK_SLOTS; slot++)
      assert_int_equal(graph_neighbours(b, node)[slot], node);
  }
}

typedef struct {
  Timeline *timeline;
  const Graph *snapshots;
  const Time *times;
  atomic_size_t wrong, padded;
} Visits;

static void visit_padded_lists(void *context, size_t index, uint32_t thread) {
  Visits *visits = context;
  const Graph *graph = timeline_seek(visits->timeline, thread, visits->times[index]);
  for (Node node = 0; node < graph->node_count; node++) {
    const Neighbours list = lists_padded(graph_lists(graph), node),
                     expected = graph_list(&visits->snapshots[index], node);
    visits->wrong += list.degree < expected.degree || graph_degree(graph, node) != expected.degree;
    visits->padded += list.degree > expected.degree;
    for (uint32_t slot = 0; slot < list_slots(list); slot++)
      visits->wrong += list.heads[slot] != (slot < expected.degree ? expected.heads[slot] : node);
  }
}

/* The hubs have enough neighbours to be found by hashing. */
static void views_agree_at_every_time_in_either_direction(void) {
  enum { NODES = 500, STEPS = 3000, SNAPSHOT_EVERY = 250 };
  Reference reference = reference_make(FAMILY_HUBS, NODES, 1);
  Timeline timeline = timeline_create(reference_to_graph(&reference), 2);
  Graph snapshots[STEPS / SNAPSHOT_EVERY];
  Time times[LENGTH(snapshots)];
  uint64_t seed = 2;
  for (int step = 0; step < STEPS; step++) {
    if (step % SNAPSHOT_EVERY == 0) {
      snapshots[step / SNAPSHOT_EVERY] = graph_copy(timeline_present(&timeline));
      times[step / SNAPSHOT_EVERY] = timeline_now(&timeline);
    }
    const Node u = draw(&seed, 6), v = draw(&seed, NODES);
    const bool present = draw(&seed, 3) > (2 * step > STEPS),
               changes = u != v && reference_has(&reference, u, v) != present;
    assert_int_equal(timeline_put(&timeline, step % 2 ? u : v, step % 2 ? v : u, present), changes);
    reference_set(&reference, u, v, present);
  }
  assert_true(timeline.hub_slots.count > 0);
  for (int visit = 0; visit < 30; visit++) {
    const size_t at = draw(&seed, LENGTH(snapshots));
    assert_same_lists(&snapshots[at], timeline_seek(&timeline, visit % 2, times[at]));
    assert_int_equal(timeline_edge_count(&timeline), reference_edges(&reference).count);
  }
  Visits visits = {&timeline, snapshots, times};
  timeline_parallel_for(&timeline, 0, 2, LENGTH(snapshots), visit_padded_lists, &visits);
  assert_int_equal(visits.wrong, 0);
  assert_true(visits.padded > 0);
}

static void the_update_log_does_not_grow_with_the_stream(void) {
  Timeline timeline = timeline_create(graph_without_edges(2, false), 2);
  for (int step = 0; step < 100000; step++) {
    timeline_put(&timeline, 0, 1, step % 2 == 0);
    timeline_forget(&timeline, timeline_now(&timeline));
  }
  assert_in_range(timeline.update_log.room, 1, 5000);
  assert_int_equal(timeline_seek(&timeline, 1, timeline_now(&timeline) - 1)->edge_count, 1);
}

static void check_search(Search *search, Reference *reference, const Graph *graph, uint64_t *seed) {
  const Node x = draw(seed, graph->node_count), y = draw(seed, graph->node_count);
  const Level distance = reference_levels(reference, x)[y], limit = 1 + draw(seed, 12);
  assert_int_equal(search_distance(search, graph, x, y, NO_LEVEL), distance);
  assert_int_equal(search_distance(search, graph, x, y, limit),
                   distance < limit ? distance : NO_LEVEL);
  Nodes path = {0};
  assert_int_equal(search_path(search, &(Tight){0}, graph, (Edge){x, y}, NO_LEVEL, &path),
                   distance);
  assert_int_equal(path.count, (Level)(distance + 1));
  for (size_t i = 0; i < path.count; i++)
    assert_true(i ? reference_has(reference, path.at[i - 1], path.at[i])
                  : path.at[0] == x && path.at[distance] == y);
  RELEASE(path);
}

/* One Search serves all, so its marks wrap around several times. */
static void bidirectional_search_finds_distances_and_paths(void) {
  Search search = {0};
  for (Family family = 0; family < FAMILIES; family++) {
    Reference reference = reference_make(family, 60 + 10 * family, family);
    const Graph graph = reference_to_graph(&reference);
    uint64_t seed = family;
    for (int query = 0; query < 1500; query++) check_search(&search, &reference, &graph, &seed);
  }
}

/* The grid has many small components beside it, none of which must set the axis. */
static void the_locality_order_is_a_permutation_that_keeps_neighbours_near(void) {
  enum { GRID_NODES = 40000, NODES = 41000, SCRAMBLE = 3571 };
  const Reference grid = reference_make(FAMILY_GRID, GRID_NODES, 0);
  Edges edges = reference_edges(&grid);
  for (Node node = GRID_NODES; node < NODES; node += 2) PUSH(edges, (Edge){node, node + 1});
  for (size_t i = 0; i < edges.count; i++)
    edges.at[i] = (Edge){edges.at[i].u * SCRAMBLE % NODES, edges.at[i].v * SCRAMBLE % NODES};
  const Graph scrambled = graph_from_edges(NODES, edges.at, edges.count, communicator_self(1));
  Nodes order = order_for_locality(&scrambled, communicator_self(1), NULL);
  const Graph ordered = graph_renumbered(&scrambled, order.at, communicator_self(1));
  uint64_t near = 0;
  for (Node node = 0; node < NODES; node++)
    for (uint32_t slot = 0; slot < graph_degree(&ordered, node); slot++)
      near += graph_neighbours(&ordered, node)[slot] / 256 == node / 256;
  assert_true(near > 2 * edges.count * 3 / 4);
  uint64_t crossing = 0;
  for (Node node = 0; node < NODES; node++)
    for (uint32_t slot = 0; slot < graph_degree(&ordered, node); slot++)
      crossing += graph_neighbours(&ordered, node)[slot] / 4096 < node / 4096;
  assert_in_range(crossing, 1, 6000);
  SORT(order, compare_indices);
  for (Node node = 0; node < NODES; node++) assert_int_equal(order.at[node], node);
}

/* The cells' numbers wrap round in the middle of the path, and its last nodes are in none. */
static void cells_along_a_path_are_ordered_along_it(void) {
  enum { CELLS = 256, CELL_NODES = 3, SHIFT = 100, GROUP = 8, NODES = CELLS * CELL_NODES + 2 };
  const Reference path = reference_make(FAMILY_PATH, NODES, 0);
  const Graph graph = reference_to_graph(&path);
  Node cell_of[NODES];
  for (Node node = 0; node < NODES; node++)
    cell_of[node] = node < CELLS * CELL_NODES ? (node / CELL_NODES + SHIFT) % CELLS : NO_NODE;
  const Nodes order = order_cells(&graph, cell_of, CELLS, GROUP, communicator_self(2));
  for (size_t i = 0; i < CELLS; i++)
    assert_int_equal((order.at[i] + CELLS - SHIFT) % CELLS / GROUP,
                     (order.at[i - i % GROUP] + CELLS - SHIFT) % CELLS / GROUP);
}

static void building_and_ordering_do_not_depend_on_threads(void) {
  const Reference sparse = reference_make(FAMILY_SPARSE, 70000, 3);
  Edges edges = reference_edges(&sparse);
  for (size_t i = 0; i < 1000; i++) PUSH(edges, (Edge){edges.at[i].v, edges.at[i].u});
  const Graph alone = graph_from_edges(70000, edges.at, edges.count, communicator_self(1)),
              shared = graph_from_edges(70000, edges.at, edges.count, communicator_self(3));
  assert_int_equal(alone.edge_count, edges.count - 1000);
  assert_same_lists(&alone, &shared);
  const Nodes order = order_for_locality(&alone, communicator_self(1), NULL);
  assert_memory_equal(order.at, order_for_locality(&alone, communicator_self(3), NULL).at,
                      70000 * sizeof(Node));
  const Graph first = graph_renumbered(&alone, order.at, communicator_self(1)),
              second = graph_renumbered(&alone, order.at, communicator_self(3));
  assert_same_lists(&first, &second);
}

/* Short lists and rising ones are checked the quick way, so a fault may hide in any slot. */
static void loops_and_repeats_are_dropped_from_lists_of_every_length(void) {
  enum { NODES = 24, CENTER = 11 };
  uint64_t seed = 9;
  for (uint32_t trial = 0; trial < 4000; trial++) {
    Edge edges[NODES];
    bool is_neighbour[NODES] = {false};
    uint32_t count = 1 + trial % 13, degree = 0;
    for (Node i = 0; i < count; i++) {
      const Node head = trial % 2 ? draw(&seed, NODES) : i + i / 2 + !draw(&seed, 8) * 2;
      edges[i] = (Edge){CENTER, head};
      degree += head != CENTER && !is_neighbour[head];
      is_neighbour[head] = true;
    }
    const Graph graph = graph_from_edges(NODES, edges, count, communicator_self(1));
    assert_int_equal(graph.edge_count, degree);
    assert_int_equal(graph_degree(&graph, CENTER), degree);
    assert_same_lists(&graph, &graph);
    for (const Node *head = graph_neighbours(&graph, CENTER); degree--; head++) {
      assert_true(is_neighbour[*head] && *head != CENTER);
      is_neighbour[*head] = false;
    }
  }
}

static void renumbered_lists_put_hubs_first(void) {
  enum { NODES = 1500, EDGES = 60000, HUB_DEGREE = 17 };
  Edges edges = {0};
  uint64_t seed = 4;
  for (size_t i = 0; i < EDGES; i++)
    PUSH(edges, (Edge){draw(&seed, 1 + draw(&seed, 1 + draw(&seed, NODES))), draw(&seed, NODES)});
  const Graph graph = graph_from_edges(NODES, edges.at, edges.count, communicator_self(1));
  const Nodes order = order_for_locality(&graph, communicator_self(1), NULL);
  const Graph ordered = graph_renumbered(&graph, order.at, communicator_self(1));
  for (Node node = 0; node < NODES; node++) {
    const Neighbours list = graph_list(&ordered, node);
    assert_int_equal(list.degree, graph_degree(&graph, order.at[node]));
    assert_true(graph_degree(&ordered, list.heads[0]) >= HUB_DEGREE);
    bool is_neighbour[NODES] = {false};
    for (uint32_t slot = 0; slot < list.degree; slot++)
      is_neighbour[graph_neighbours(&graph, order.at[node])[slot]] = true;
    for (uint32_t slot = 0; slot < list.degree; slot++)
      assert_true(is_neighbour[order.at[list.heads[slot]]]);
    for (const Node *head = list.heads + 1; head < list.heads + list.degree; head++) {
      const uint32_t before = graph_degree(&ordered, head[-1]), own = graph_degree(&ordered, *head);
      assert_true(before > own || (before == own && head[-1] < *head));
    }
  }
}

static void loops_are_cut_out_of_walks(void) {
  Node walk[] = {0, 1, 2, 3, 2, 4, 1, 5, 3};
  uint32_t positions[6] = {0};
  assert_int_equal(walk_erase_loops(walk, LENGTH(walk), positions), 4);
  assert_memory_equal(walk, ((Node[]){0, 1, 5, 3}), 4 * sizeof(Node));
}

static void the_table_matches_an_array(void) {
  enum { KEYS = 300 };
  uint32_t expected[KEYS];
  memset(expected, 0xff, sizeof expected);
  Table table = {0};
  uint64_t seed = 5;
  for (uint32_t step = 0; step < 20000; step++) {
    const uint32_t key = draw(&seed, KEYS);
    assert_int_equal(table_get(&table, key), expected[key]);
    expected[key] = draw(&seed, 2) ? step : TABLE_ABSENT;
    if (expected[key] == TABLE_ABSENT)
      table_remove(&table, key);
    else
      table_put(&table, key, step);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      TEST(views_agree_at_every_time_in_either_direction),
      TEST(the_update_log_does_not_grow_with_the_stream),
      TEST(bidirectional_search_finds_distances_and_paths),
      TEST(the_locality_order_is_a_permutation_that_keeps_neighbours_near),
      TEST(cells_along_a_path_are_ordered_along_it),
      TEST(building_and_ordering_do_not_depend_on_threads),
      TEST(loops_and_repeats_are_dropped_from_lists_of_every_length),
      TEST(renumbered_lists_put_hubs_first),
      TEST(loops_are_cut_out_of_walks),
      TEST(the_table_matches_an_array)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
