/* Ranks that prepare a graph together must each end with the one that rank 0 would have made. */
#include "comm/transport/link_mpi.h"
#include "engine/core/preparation.h"
#include "engine/graph/building.h"
#include "engine/graph/weighing.h"
#include "tests/support/failing_ranks.h"
#include "tests/support/scenario.h"

#include "tests/support/testing.h"

#define ASSERT_SAME(a, b)                                                                          \
  do {                                                                                             \
    assert_int_equal((a).count, (b).count);                                                        \
    if ((a).count) assert_memory_equal((a).at, (b).at, (a).count * sizeof *(a).at);                \
  } while (0)

static Link open_link(void) {
  Link link;
  assert_true(link_open_mpi(&link, MPI_COMM_WORLD, true));
  return link;
}

static Communicator communicator_over(Link *link) {
  return link_communicator(link, 1 + own_rank() % 2);
}

static void assert_same_graph(const Graph *a, const Graph *b) {
  assert_int_equal(a->edge_count, b->edge_count);
  ASSERT_SAME(a->adjacency, b->adjacency);
  ASSERT_SAME(a->block_counts, b->block_counts);
  ASSERT_SAME(a->heads, b->heads);
  for (Direction way = 0; way < DIRECTIONS; way++) ASSERT_SAME(a->weights[way], b->weights[way]);
}

static void compare_preparations(Graph graph, Communicator communicator) {
  const PreparedGraph alone = graph_prepare(graph_copy(&graph), MOST_EXITS, communicator_self(1)),
                      joint = graph_prepare(graph, MOST_EXITS, communicator);
  assert_same_graph(&alone.graph, &joint.graph);
  ASSERT_SAME(alone.order, joint.order);
  ASSERT_SAME(alone.tile_ends, joint.tile_ends);
}

static void compare_with_one_rank(Node nodes, Edges edges) {
  Link link = open_link();
  const Graph alone = graph_from_edges(nodes, edges.at, edges.count, communicator_self(1)),
              joint = graph_from_edges(nodes, edges.at, edges.count, communicator_over(&link));
  assert_same_graph(&alone, &joint);
  compare_preparations(joint, communicator_over(&link));
  link_close(&link);
}

static Edges edges_of(Family family, Node nodes) {
  const Reference reference = reference_make(family, nodes, 5);
  return reference_edges(&reference);
}

static void every_family_is_prepared_alike(void) {
  for (Family family = 0; family < FAMILIES; family++) {
    const Node nodes = family == FAMILY_DENSE ? 200 : 3000;
    Edges edges = edges_of(family, nodes);
    for (size_t i = 0; i < 100; i++) PUSH(edges, (Edge){edges.at[i].v, edges.at[i % 50].u});
    compare_with_one_rank(nodes + 9, edges);
  }
}

static void a_member_may_have_no_part(void) {
  compare_with_one_rank(0, (Edges){0});
  compare_with_one_rank(3, edges_of(FAMILY_CYCLE, 3));
}

/* The only hub is in one member's part, but its neighbours' lists are sorted too. */
static void all_members_hear_of_a_hub(void) {
  enum { NODES = 4000 };
  Edges edges = edges_of(FAMILY_CYCLE, NODES);
  for (Node node = 100; node < NODES; node += 50) PUSH(edges, (Edge){0, node});
  compare_with_one_rank(NODES, edges);
}

static void several_members_grow_coarse_nodes(void) {
  enum { NODES = 600000 };
  Edges edges = {0};
  for (Node node = 0; node + 7 < NODES; node++)
    if (node % 1000) PUSH(edges, (Edge){node, node + 1 + node % 7});
  for (Node node = 0; node + 9 < NODES; node += 2) PUSH(edges, (Edge){node, node + 9});
  compare_with_one_rank(NODES, edges);
}

static void weights_follow_their_lists(void) {
  const Edges edges = edges_of(FAMILY_GRID, 2500);
  Weights weights = {0};
  for (size_t i = 0; i < edges.count; i++) PUSH(weights, i);
  Link link = open_link();
  compare_preparations(graph_from_arcs(2500, edges.at, weights.at, edges.count, true, 1),
                       communicator_over(&link));
  link_close(&link);
}

/* Some are longer than a piece, and some are empty. */
static size_t words_between(Rank from, Rank to) { return (size_t)((from + 2 * to) % 4) * 400001; }

static void each_rank_gets_what_was_sent_to_it(void) {
  Link link = open_link();
  Indices *lists = NEW(Indices, link.ranks);
  Payload *payloads = NEW(Payload, link.ranks);
  for (Rank to = 0; to < link.ranks; to++) {
    for (size_t i = 0; i < words_between(link.rank, to); i++)
      PUSH(lists[to], i + (size_t)link.rank * to);
    payloads[to] = PAYLOAD_OF(lists[to]);
  }
  Inbox inbox = {0};
  link_all_to_all(&link, payloads, &inbox);
  for (Rank from = 0; from < link.ranks; from++) {
    const Payload got = inbox_from(&inbox, from);
    assert_int_equal(got.bytes, words_between(from, link.rank) * sizeof(uint32_t));
    size_t right = 0;
    for (size_t i = 0; i < got.bytes / 4; i++)
      right += ((uint32_t *)got.at)[i] == i + (size_t)from * link.rank;
    assert_int_equal(right, got.bytes / 4);
  }
  link_close(&link);
}

static void sum_unless_rank_2(void *link) {
  if (own_rank() == 2) fail_again(&(Failure){STATUS_RESOURCES, "the cause"});
  link_sum(link, 1);
}

static void all_get_the_failure_of_one(void) {
  Link link = open_link();
  Failure failure;
  assert_false(attempt(current_heap(), sum_unless_rank_2, &link, &failure));
  link_share_failure(&link, &failure);
  assert_int_equal(failure.status, STATUS_RESOURCES);
  assert_string_equal(failure.message, "the cause");
  assert_int_equal(link_sum(&link, 1), link.ranks);
  link_close(&link);
}

static dyndist_status create_on_all(const Scenario *scenario, const dyndist_options *options,
                                    dyndist_oracle **oracle) {
  return dyndist_mpi_create(MPI_COMM_WORLD, scenario->recipe.nodes, scenario->edges.at,
                            scenario->edges.count, options, oracle, NULL);
}

static void answer_after_loading(Scenario scenario, dyndist_options options) {
  dyndist_oracle *oracle;
  assert_int_equal(create_on_all(&scenario, &options, &oracle), DYNDIST_OK);
  dyndist_mpi_serve(oracle);
  if (own_rank() == 0) {
    assert_int_equal(dyndist_edge_count(oracle), scenario.edges.count);
    const Transcript transcript = scenario_feed(&scenario, oracle, SIZE_MAX);
    assert_same_transcript(transcript, scenario_run(&scenario, &options, SIZE_MAX));
    scenario_check(&scenario, &options, transcript, &(Findings){0});
  }
  dyndist_destroy(oracle);
}

static void collective_loading_changes_no_answer(void) {
  answer_after_loading(scenario_make((Recipe){FAMILY_GRID, 10000, 1, 10, 20, 20}),
                       options_for(DYNDIST_EXACT, 0.1, false));
  answer_after_loading(scenario_make((Recipe){FAMILY_SPARSE, 20000, 1, 10, 10, 20}),
                       options_for(DYNDIST_DETERMINISTIC, 0.5, false));
}

static void a_member_may_run_out_of_memory_anywhere(void) {
  const Scenario scenario = scenario_make((Recipe){FAMILY_GRID, 10000, 1, 0, 0, 0});
  const dyndist_options options = options_for(DYNDIST_EXACT, 0.1, false);
  for (int victim = 0; victim < 4; victim += 3) {
    long number = 0;
    for (bool was_reached = true; was_reached;) {
      dyndist_oracle *oracle;
      begin_failing_trial(victim, ++number);
      const dyndist_status status = create_on_all(&scenario, &options, &oracle);
      was_reached = end_failing_trial(oracle, victim, status);
    }
    assert_true(number > 30);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {TEST(every_family_is_prepared_alike),
                                     TEST(a_member_may_have_no_part),
                                     TEST(all_members_hear_of_a_hub),
                                     TEST(several_members_grow_coarse_nodes),
                                     TEST(weights_follow_their_lists),
                                     TEST(each_rank_gets_what_was_sent_to_it),
                                     TEST(all_get_the_failure_of_one),
                                     TEST(collective_loading_changes_no_answer),
                                     TEST(a_member_may_run_out_of_memory_anywhere)};
  return run_on_ranks(tests, LENGTH(tests));
}
