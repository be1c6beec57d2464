/* Places, minimum cuts and separators. */
#include "engine/graph/building.h"
#include "engine/graph/ordering.h"
#include "engine/graph/timeline.h"
#include "engine/separators/node_cut.h"
#include "engine/separators/split.h"
#include "tests/support/reference.h"

#include "tests/support/testing.h"

static Place random_place(uint64_t *seed, Place *path, uint32_t *depth) {
  *depth = draw(seed, 4) ? draw(seed, 5) : draw(seed, DEEPEST_CELL + 1);
  path[0] = TOP_PLACE;
  for (uint32_t i = 0; i < *depth; i++) path[i + 1] = place_child(path[i], draw(seed, 8) == 0);
  return path[*depth];
}

static void places_meet_at_their_last_common_cell(void) {
  uint64_t seed = 1;
  for (int trial = 0; trial < 20000; trial++) {
    Place a_path[DEEPEST_CELL + 1], b_path[DEEPEST_CELL + 1];
    uint32_t a_depth, b_depth, shared = 0;
    const Place a = random_place(&seed, a_path, &a_depth),
                b = random_place(&seed, b_path, &b_depth);
    while (shared < MIN(a_depth, b_depth) && a_path[shared + 1] == b_path[shared + 1]) shared++;
    assert_int_equal(place_depth(a), a_depth);
    assert_int_equal(place_common(a, b), a_path[shared]);
    assert_int_equal(place_holds(a, b), shared == a_depth);
    assert_int_equal(place_common(a, NOWHERE), NOWHERE);
    assert_false(place_holds(a, NOWHERE));
  }
}

/* A node that has arrived in a half may lie far from those that the merged cell had before. */
static void a_merged_cell_extends_to_the_nodes_of_its_halves(void) {
  const Place inner = place_child(TOP_PLACE, 0), half = place_child(inner, 1);
  const Edit edits[] = {{EDIT_SPLIT, TOP_PLACE},   {EDIT_PLACE, inner, 20, 10},
                        {EDIT_SPLIT, inner},       {EDIT_PLACE, half, 22, 4},
                        {EDIT_PLACE, half, 40, 1}, {EDIT_PLACE, half, 3, 1},
                        {EDIT_MERGE, inner}};
  Dissection *dissection = dissection_create();
  dissection_grow(dissection, 50);
  for (size_t i = 0; i < LENGTH(edits); i++) dissection_apply(dissection, edits[i]);
  const Span extent = dissection_extent(dissection, dissection_cell(dissection, inner));
  assert_int_equal(extent.first, 3);
  assert_int_equal(extent.end, 41);
}

static void the_sites_of_changes_follow_edits_and_time(void) {
  enum { NODES = 50, STEPS = 300 };
  Timeline timeline = timeline_create(graph_without_edges(NODES, false), 1);
  Dissection *dissection = dissection_create();
  dissection_grow(dissection, NODES);
  const Place *places = dissection->places.at;
  uint64_t seed = 3;
  for (Time step = 0, from = 0; step < STEPS; step++) {
    timeline_put(&timeline, draw(&seed, NODES), draw(&seed, NODES), true);
    if (!draw(&seed, 4))
      dissection_apply(dissection, (Edit){EDIT_PLACE, 1 + step, draw(&seed, NODES - 5), 5});
    if (!draw(&seed, 8)) from = draw(&seed, timeline_now(&timeline) + 1);
    const Time to = from + draw(&seed, timeline_now(&timeline) - from + 1);
    sites_cover(&dissection->sites, &timeline, places, from, to);
    assert_true(dissection->sites.first == from && dissection->sites.list.count >= to - from);
    for (size_t i = 0; i < dissection->sites.list.count; i++) {
      const Change *change = timeline_change(&timeline, from + i);
      assert_int_equal(dissection->sites.list.at[i].u, places[change->u]);
      assert_int_equal(dissection->sites.list.at[i].v, places[change->v]);
    }
  }
}

/* `beyond` has a bit for each node on the sinks' side. */
static uint64_t capacity_of_cut(const Pipes *pipes, uint32_t beyond) {
  uint64_t capacity = 0;
  for (const Pipe *pipe = pipes->at; pipe < pipes->at + pipes->count; pipe++)
    if ((beyond >> pipe->tail & 1) != (beyond >> pipe->head & 1))
      capacity += beyond >> pipe->head & 1 ? pipe->forward : pipe->backward;
  return capacity;
}

/* Nodes 0 and 1 are sources, and 2 and 3 sinks. */
static void a_cut_is_the_least_of_all(void) {
  enum { NODES = 11 };
  FlowNetwork network = {0};
  for (uint64_t seed = 0, trial = 0; trial < 300; trial++) {
    Pipes pipes = {0};
    for (uint32_t count = 5 + draw(&seed, 30); count > 0; count--)
      PUSH(pipes, (Pipe){draw(&seed, NODES), draw(&seed, NODES), draw(&seed, 6), draw(&seed, 3)});
    flow_build(&network, NODES, &pipes);
    memcpy(network.roles.at, (uint8_t[]){ROLE_SOURCE, ROLE_SOURCE, ROLE_SINK, ROLE_SINK}, 4);
    const uint64_t flow = flow_cut(&network, UINT64_MAX);
    uint64_t least = UINT64_MAX;
    uint32_t found = 0;
    for (uint32_t beyond = 12; beyond < 1U << NODES; beyond += 16)
      least = MIN(least, capacity_of_cut(&pipes, beyond));
    for (Node node = 0; node < NODES; node++)
      found |= (uint32_t)flow_is_beyond_cut(&network, node) << node;
    assert_int_equal(flow, least);
    assert_int_equal(found % 16, 12);
    assert_int_equal(capacity_of_cut(&pipes, found), least);
  }
}

/* The nodes that reach a sink without passing any of `removed`; all sets are bits. */
static uint32_t reaching(const uint32_t *neighbours, Node count, uint32_t sinks, uint32_t removed) {
  uint32_t reached = sinks & ~removed;
  for (Node round = 0; round < count; round++)
    for (Node node = 0; node < count; node++)
      if (neighbours[node] & reached) reached |= 1U << node & ~removed;
  return reached;
}

static void a_cut_in_nodes_is_the_least_and_the_nearest_to_the_sinks(void) {
  enum { NODES = 12 };
  for (uint64_t seed = 0, trial = 0; trial < 400; trial++) {
    uint32_t neighbours[NODES] = {0}, sources = 0, sinks = 0;
    for (uint32_t count = 8 + draw(&seed, 16); count > 0; count--) {
      const Node u = draw(&seed, NODES), v = draw(&seed, NODES);
      neighbours[u] |= 1U << v;
      neighbours[v] |= 1U << u;
    }
    NodeCut cut = {0};
    for (Node node = 0; node < NODES; node++) {
      for (Node head = 0; head < NODES; head++)
        if (head == node || neighbours[node] >> head & 1) PUSH(cut.heads, head);
      PUSH(cut.ends, cut.heads.count);
      if (node < 5 && draw(&seed, 5)) sources |= 1U << node;
      if (node > 7 || !draw(&seed, 20)) sinks |= 1U << node;
      if (sources >> node & 1) PUSH(cut.sources, node);
      if (sinks >> node & 1) PUSH(cut.sinks, node);
    }
    const uint64_t size = node_cut_find(&cut, UINT64_MAX);
    uint32_t sides[3] = {0};
    for (Node node = 0; node < NODES; node++) sides[node_cut_side(&cut, node)] |= 1U << node;
    assert_int_equal(__builtin_popcount(sides[SIDE_CUT]), size);
    assert_int_equal(reaching(neighbours, NODES, sinks, sides[SIDE_CUT]), sides[SIDE_SINKS]);
    assert_int_equal(sides[SIDE_SINKS] & sources, 0);
    for (uint32_t other = 0; other < 1U << NODES; other++) {
      if ((uint64_t)__builtin_popcount(other) > size) continue;
      const uint32_t beyond = reaching(neighbours, NODES, sinks, other);
      if (beyond & sources) continue;
      assert_int_equal(__builtin_popcount(other), size);
      assert_int_equal(sides[SIDE_SINKS] & ~beyond, 0);
    }
    if (size) assert_true(node_cut_find(&cut, size - 1) >= size);
  }
}

static Territory whole_territory(const Graph *graph, Dissection *dissection, Nodes tile_ends) {
  Nodes members = {0};
  dissection_grow(dissection, graph->node_count);
  for (Node node = 0; node < graph->node_count; node++) PUSH(members, node);
  return (Territory){.graph = graph,
                     .places = dissection->places.at,
                     .place = NOWHERE,
                     .members = members.at,
                     .member_count = graph->node_count,
                     .coarse_node_of = NEW(CoarseNode, graph->node_count),
                     .offsets = NEW(uint8_t, graph->node_count),
                     .tile_ends = tile_ends};
}

static SplitReport split_whole(const Graph *graph, uint32_t most_centers, Dissection *dissection,
                               Nodes tile_ends) {
  Edits edits = {0};
  const Territory territory = whole_territory(graph, dissection, tile_ends);
  const SplitReport report = split_cell(&territory, (SplitOrder){TOP_PLACE, most_centers}, &edits);
  for (size_t i = 0; i < edits.count; i++) {
    dissection_apply(dissection, edits.at[i]);
  }
  return report;
}

static void no_edge_evades_a_separator(void) {
  uint32_t splits = 0;
  for (uint64_t seed = 0; seed < 20 * (uint64_t)FAMILIES; seed++) {
    const Family family = seed % FAMILIES;
    uint64_t state = seed;
    Reference reference =
        reference_make(family, 1 + draw(&state, family == FAMILY_DENSE ? 100 : 3000), seed);
    Edge edge;
    for (uint32_t count = draw(&state, 3) * reference_size(&reference) / 4; count > 0; count--)
      if (reference_random_edge(&reference, &state, &edge))
        reference_set(&reference, edge.u, edge.v, false);
    const Graph graph = reference_to_graph(&reference);
    Dissection *dissection = dissection_create();
    const SplitReport report = split_whole(&graph, graph.node_count / 4, dissection, (Nodes){0});
    assert_int_equal(dissection_is_split(dissection, TOP_CELL), report.halves[0] > 0);
    if (!report.halves[0]) continue;
    splits++;
    assert_int_equal(report.halves[0] + report.halves[1] + report.center_count, graph.node_count);
    assert_int_equal(dissection->center_depths.count, report.center_count);
    const Edges edges = reference_edges(&reference);
    for (size_t i = 0; i < edges.count; i++)
      assert_int_equal(dissection_crossed_by(dissection, edges.at[i].u, edges.at[i].v), NOWHERE);
  }
  assert_true(splits > 120);
}

static Graph tiled(const Graph *graph, Nodes *tile_ends) {
  return graph_renumbered(graph, order_for_locality(graph, communicator_self(1), tile_ends).at,
                          communicator_self(1));
}

static void separators_are_small_and_even(void) {
  static const struct {
    Family family;
    uint32_t centers;
  } cases[] = {{FAMILY_PATH, 1}, {FAMILY_CYCLE, 2}, {FAMILY_STRIP, 3}, {FAMILY_GRID, 100}};
  for (size_t i = 0; i < LENGTH(cases); i++) {
    const Reference reference = reference_make(cases[i].family, 10000, 1);
    const Graph plain = reference_to_graph(&reference);
    Nodes tile_ends[2] = {0};
    const Graph graphs[] = {plain, tiled(&plain, &tile_ends[1])};
    for (size_t k = 0; k < LENGTH(graphs); k++) {
      const SplitReport report = split_whole(&graphs[k], 1000, dissection_create(), tile_ends[k]);
      assert_in_range(report.center_count, 1, cases[i].centers);
      assert_in_range(report.halves[0], 2000, 8000);
      const SplitReport refused =
          split_whole(&graphs[k], report.center_count / 2, dissection_create(), tile_ends[k]);
      assert_true(!refused.halves[0] && refused.center_count > report.center_count / 2);
    }
  }
}

static void assert_coarse_nodes_stand_for_the_cell(const CoarseGraph *coarse, const Territory *t) {
  assert_int_equal(coarse->nodes.count, t->member_count);
  int64_t *unmatched = NEW(int64_t, coarse->count);
  for (CoarseNode coarse_node = 0; coarse_node < coarse->count; coarse_node++) {
    for (uint32_t offset = 0; offset < coarse_node_size(coarse, coarse_node); offset++) {
      const Node node = coarse->nodes.at[coarse->starts.at[coarse_node] + offset];
      assert_int_equal(t->coarse_node_of[node], coarse_node);
      assert_int_equal(t->offsets[node], offset);
      const Neighbours list = graph_list(t->graph, node);
      for (const Node *head = list.heads; head < list.heads + list.degree; head++)
        if (t->places[*head] == t->place && t->coarse_node_of[*head] != coarse_node)
          unmatched[t->coarse_node_of[*head]]++;
    }
    const FlowNetwork *network = &coarse->network;
    for (uint32_t arc = network->first.at[coarse_node]; arc < network->first.at[coarse_node + 1];
         arc++)
      unmatched[network->arcs.at[arc].head] -= network->arcs.at[arc].room;
    for (CoarseNode other = 0; other < coarse->count; other++)
      assert_int_equal(unmatched[other], 0);
  }
}

/* A grid whose hub makes a tile too large for a coarse node; later it gets a tail of new nodes. */
static Timeline tiled_grid_with_a_hub(Nodes *tile_ends) {
  enum { NODES = 10000, SPOKES = 300, TAIL = 40 };
  Reference reference = reference_make(FAMILY_GRID, NODES, 1);
  for (Node node = 1; node <= SPOKES; node++) reference_set(&reference, 0, node, true);
  const Graph plain = reference_to_graph(&reference);
  Timeline timeline = timeline_create(tiled(&plain, tile_ends), 1);
  timeline_grow(&timeline, NODES + TAIL);
  for (Node node = NODES; node < NODES + TAIL; node++)
    timeline_put(&timeline, node - 1, node, true);
  return timeline;
}

static void tiles_serve_as_coarse_nodes_until_they_come_apart(void) {
  Nodes tile_ends = {0};
  Timeline timeline = tiled_grid_with_a_hub(&tile_ends);
  const Graph *graph = timeline_present(&timeline);
  Dissection *dissection = dissection_create();
  Territory t = whole_territory(graph, dissection, tile_ends);
  CoarseGraph whole = {0}, part = {0}, worn = {0};
  assert_true(coarse_graph_from_tiles(&whole, &t));
  assert_coarse_nodes_stand_for_the_cell(&whole, &t);
  assert_in_range(whole.count, tile_ends.count + 1, tile_ends.count + 50);

  enum { OUTSIDERS = 3000 };
  for (Node node = 0; node < OUTSIDERS; node++) dissection->places.at[node] = TOP_PLACE;
  t.members += OUTSIDERS;
  t.member_count -= OUTSIDERS;
  assert_true(coarse_graph_from_tiles(&part, &t));
  assert_coarse_nodes_stand_for_the_cell(&part, &t);
  assert_true(part.count < whole.count * 4 / 5);

  for (Node node = 0; node < graph->node_count; node += 10)
    while (graph_degree(graph, node))
      timeline_put(&timeline, node, *graph_neighbours(graph, node), false);
  assert_false(coarse_graph_from_tiles(&worn, &t));
  assert_true(coarse_graph_grow(&worn, &t, 64));
  assert_coarse_nodes_stand_for_the_cell(&worn, &t);
}

int main(void) {
  const struct CMUnitTest tests[] = {TEST(places_meet_at_their_last_common_cell),
                                     TEST(a_merged_cell_extends_to_the_nodes_of_its_halves),
                                     TEST(the_sites_of_changes_follow_edits_and_time),
                                     TEST(a_cut_is_the_least_of_all),
                                     TEST(a_cut_in_nodes_is_the_least_and_the_nearest_to_the_sinks),
                                     TEST(no_edge_evades_a_separator),
                                     TEST(separators_are_small_and_even),
                                     TEST(tiles_serve_as_coarse_nodes_until_they_come_apart)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
