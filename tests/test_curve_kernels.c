/* The parts of engine/summary, each against a plain search or a plain count. */
#include "engine/summary/attack.h"
#include "engine/summary/census.h"
#include "engine/summary/ms_bfs.h"
#include "engine/summary/traffic.h"
#include "tests/support/network.h"

#include "tests/support/testing.h"

static TemporalGraph temporal_of(const Network *network) {
  TemporalGraph temporal = {network->lengths, network->directed, network_size(network)};
  const Updates edges = network_edges(network);
  for (size_t i = 0; i < edges.ops.count; i++)
    temporal_add_first_edge(&temporal, (Node)edges.ops.at[i].u, (Node)edges.ops.at[i].v,
                            edges.weights.at[i]);
  return temporal;
}

/* A moment after each update of the temporal graph. */
static History history_of(TemporalGraph *temporal) {
  Totals all_totals[MOST_MOMENTS];
  const Moment count = (Moment)temporal->update_count + 1;
  for (Moment moment = 0; moment < count; moment++) all_totals[moment].updates = moment;
  const TimedEdges timed_edges = temporal_read(temporal, all_totals, count);
  return history_create(
      (HistoryShape){temporal->node_count, count, temporal->weighted, temporal->directed},
      timed_edges.at, timed_edges.count);
}

static Reading plain_reading(const Network *network, Node source) {
  uint64_t *distances = NEW(uint64_t, network_size(network));
  network_distances(network, source, distances);
  Reading reading = {0};
  for (Node node = 0; node < network_size(network); node++) {
    if (node == source || distances[node] == NO_WAY) continue;
    reading.pairs++;
    reading.greatest = MAX(reading.greatest, distances[node]);
    reading.distances += (double)distances[node];
    reading.inverses += distances[node] ? 1 / (double)distances[node] : 0;
  }
  release(distances);
  return reading;
}

static void copy_changes(TemporalGraph *temporal, const Network *network) {
  temporal_grow(temporal, network_size(network));
  for (Node u = 0; u < network_size(network); u++)
    for (size_t i = 0; i < network->ways.at[u].count; i++) {
      const Way way = network->ways.at[u].at[i];
      temporal_set(temporal, temporal_edge(temporal, u, way.head),
                   way.is_open ? way.weight : NO_WEIGHT);
    }
  temporal->update_count++;
}

static void move_trees(Network *network, uint32_t insertions) {
  enum { MOMENTS = 16, SOURCES = 6, UPDATES_EACH = 12 };
  TemporalGraph temporal = temporal_of(network);
  const Updates updates =
      network_random_updates(network, (size_t)MOMENTS * UPDATES_EACH, insertions);
  Reading wanted[MOMENTS][SOURCES];
  for (size_t moment = 0; moment < MOMENTS; moment++) {
    for (size_t i = moment * UPDATES_EACH; moment && i < (moment + 1) * UPDATES_EACH; i++)
      network_apply(network, updates.ops.at[i], updates.weights.at[i]);
    if (moment) copy_changes(&temporal, network);
    for (Node i = 0; i < SOURCES; i++) wanted[moment][i] = plain_reading(network, 9 * i);
  }
  const History history = history_of(&temporal);
  MovingTree tree = {0};
  for (Node i = 0; i < SOURCES; i++)
    for (Moment turn = 0; turn < MOMENTS; turn += 1 + i % 3) {
      const Moment moment = history_runs_backward(&history) ? MOMENTS - 1 - turn : turn;
      const Reading *found = turn ? moving_tree_move(&tree, moment, false)
                                  : moving_tree_plant(&tree, &history, 9 * i, moment, false);
      assert_int_equal(found->pairs, wanted[moment][i].pairs);
      assert_int_equal(found->greatest, wanted[moment][i].greatest);
      assert_close(found->distances, wanted[moment][i].distances);
      assert_close(found->inverses, wanted[moment][i].inverses);
    }
}

static void a_moving_tree_agrees_with_a_new_search(void) {
  for (Family family = 0; family < FAMILIES; family++)
    for (uint32_t round = 0; round < 12; round++) {
      const Node nodes = family == FAMILY_HUBS && round < 2 ? 2500 : 90;
      const Lengths lengths = round < 6 ? LENGTHS_NONE : 1 + round % 3;
      Network network = network_make(family, nodes, round % 2, lengths, round + 1);
      move_trees(&network, 20 + 30 * (round % 3));
    }
}

/* Runs are compact only for speed. */
static void scatter(Nodes *sources, uint64_t seed) {
  for (size_t count = sources->count; count > 1; count--) {
    Node *picked = &sources->at[draw(&seed, count)], last = sources->at[count - 1];
    sources->at[count - 1] = *picked;
    *picked = last;
  }
}

static void ms_bfs_agrees_with_plain_search_on_every_instruction_set(void) {
  static const Family families[] = {FAMILY_COMB, FAMILY_GRID, FAMILY_SPARSE, FAMILY_HUBS};
  for (size_t round = 0; round < 2 * LENGTH(families); round++) {
    Network network = network_make(families[round / 2], 550, round % 2, LENGTHS_NONE, round);
    const Updates cuts = network_random_deletions(&network, round % 3 * 6);
    for (size_t i = 0; i < cuts.ops.count; i++) network_apply(&network, cuts.ops.at[i], 0);
    const dyndist_summary wanted = network_summary(&network);
    TemporalGraph temporal = temporal_of(&network);
    const History history = history_of(&temporal);
    Slices slices = {0};
    MsBfs ms_bfs = {0};
    slices_lay_out(&slices, &history, 0);
    for (Vectors vectors = VECTORS_NONE; vectors <= bundle_cpu_vectors(); vectors++) {
      if (vectors) scatter(&slices.sources, round);
      if (vectors) scatter(&slices.arrivals, round);
      Tally tally = {0};
      for (size_t run = 0; run < ms_bfs_runs_for(slices.sources.count); run++) {
        ms_bfs_run(&ms_bfs, &slices, run, vectors);
        tally_add_bins(&tally, ms_bfs.counts.at, ms_bfs.counts.count);
      }
      assert_int_equal(tally.bins.count, wanted.bin_count + 1);
      for (size_t i = 1; i < tally.bins.count; i++)
        assert_int_equal(tally.bins.at[i], wanted.bins[i - 1].pairs);
    }
  }
}

static void a_tally_loses_nothing_in_any_order(void) {
  const double values[] = {0x1p100, 0x1.fffffffffffffp63, 0x1p11, 0.75, 0x1p-70, 0.25, 0x1p-70};
  Tally forward = {0}, backward = {0};
  for (size_t i = 0; i < LENGTH(values); i++) {
    tally_add_reading(&forward, &(Reading){.distances = values[i]});
    tally_add_reading(&backward, &(Reading){.distances = values[LENGTH(values) - 1 - i]});
  }
  const Total wanted = {{UINT64_C(1) << 59, 0, 1, (UINT64_C(1) << 36) + 1}};
  assert_memory_equal(&forward.sums.distances, &wanted, sizeof wanted);
  assert_memory_equal(&backward.sums.distances, &wanted, sizeof wanted);
}

static void a_shuffle_is_an_even_permutation(void) {
  const Nodes order = shuffle_draw(1000, 5);
  bool is_drawn[1000] = {0};
  uint32_t eighths = 0;
  assert_int_equal(order.count, 1000);
  for (size_t i = 0; i < order.count; i++) {
    assert_false(is_drawn[order.at[i]]);
    is_drawn[order.at[i]] = true;
    if (i < 16) eighths |= 1U << order.at[i] / 128;
  }
  assert_int_equal(eighths, 0xff);
  assert_memory_not_equal(order.at, shuffle_draw(1000, 6).at, 16 * sizeof(Node));
}

static uint64_t degree_score(const TemporalGraph *temporal, const uint64_t *degrees, bool by_edge,
                             size_t item) {
  return by_edge ? degrees[temporal->edges.at[item].u] * degrees[temporal->edges.at[item].v]
                 : degrees[item];
}

static void count_degrees(const TemporalGraph *temporal, const bool *is_gone, uint64_t *degrees) {
  memset(degrees, 0, temporal->node_count * sizeof *degrees);
  for (uint64_t end = 0; end < 2 * temporal->edges.count; end++)
    degrees[temporal_node_at(temporal, end)] += !is_gone[end / 2];
}

/* An attack on nodes must take all the edges of a node with the most. */
static void check_adaptive_attack(const TemporalGraph *temporal, bool by_edge) {
  bool *is_gone = NEW(bool, temporal->edges.count);
  uint64_t *degrees = NEW(uint64_t, temporal->node_count);
  const Event *event = temporal->events.at, *end = event + temporal->events.count;
  for (uint64_t update = 0; event < end; update++) {
    count_degrees(temporal, is_gone, degrees);
    uint64_t best = 0, taken = 0;
    for (size_t item = 0; item < (by_edge ? temporal->edges.count : temporal->node_count); item++)
      if (!by_edge || !is_gone[item])
        best = MAX(best, degree_score(temporal, degrees, by_edge, item));
    for (; event < end && event->update == update; is_gone[event++->edge] = true)
      taken += by_edge ? degree_score(temporal, degrees, true, event->edge) : 1;
    assert_int_equal(taken, best);
  }
}

static void attacks_take_the_highest_degree_first(void) {
  for (Family family = 0; family < FAMILIES; family++)
    for (uint64_t round = 0; round < 4; round++) {
      const Network network = network_make(family, 50, round / 2, LENGTHS_NONE, round);
      const bool by_edge = round % 2;
      TemporalGraph temporal = temporal_of(&network), fixed = temporal_of(&network);
      uint64_t *tie_breakers = NEW(uint64_t, temporal.node_count), seed = round;
      for (Node node = 0; node < temporal.node_count; node++)
        tie_breakers[node] = draw(&seed, 1000);
      const uint64_t count = by_edge ? temporal.edges.count : temporal.node_count;
      attack_write(&temporal, &(Attack){ATTACK_BY_PRESENT_DEGREE, by_edge, count, NULL,
                                        tie_breakers, &(Words){0}});
      assert_int_equal(temporal.events.count, temporal.edges.count);
      check_adaptive_attack(&temporal, by_edge);

      attack_write(&fixed, &(Attack){ATTACK_BY_DEGREE, true, fixed.edges.count, NULL, tie_breakers,
                                     &(Words){0}});
      uint64_t *degrees = NEW(uint64_t, fixed.node_count);
      count_degrees(&fixed, NEW(bool, fixed.edges.count), degrees);
      for (size_t i = 1; i < fixed.events.count; i++)
        assert_true(degree_score(&fixed, degrees, true, fixed.events.at[i - 1].edge) >=
                    degree_score(&fixed, degrees, true, fixed.events.at[i].edge));
    }
}

/* Each path's length is the sum of its edges', so the loads must add up to the distances. */
static void traffic_follows_shortest_paths(void) {
  for (Family family = 0; family < FAMILIES; family++) {
    const Network network = network_make(family, 60, family % 2, family % LENGTHS_KINDS, family);
    TemporalGraph temporal = temporal_of(&network);
    const History history = history_of(&temporal);
    const Graph graph = history_graph(&history, 0);
    Load *loads = NEW(Load, history.timed_edges.count);
    Traffic traffic = {0};
    traffic_add(&traffic, &history, &graph, 7, true, loads);
    double travelled = 0;
    for (size_t i = 0; i < history.timed_edges.count; i++)
      travelled += (double)loads[i] / LOAD_UNIT * (double)history.timed_edges.at[i].weight;
    const double wanted = plain_reading(&network, 7).distances;
    assert_true(travelled <= wanted * 1.000001 && travelled >= wanted * 0.999);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {TEST(a_moving_tree_agrees_with_a_new_search),
                                     TEST(ms_bfs_agrees_with_plain_search_on_every_instruction_set),
                                     TEST(a_tally_loses_nothing_in_any_order),
                                     TEST(a_shuffle_is_an_even_permutation),
                                     TEST(attacks_take_the_highest_degree_first),
                                     TEST(traffic_follows_shortest_paths)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
