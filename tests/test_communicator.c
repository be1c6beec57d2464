/* Ranks that prepare a graph together must each end with the one that rank 0 would have made. */
#include "comm/api/oracle.h"
#include "comm/transport/collectives_mpi.h"
#include "engine/graph/building.h"
#include "engine/graph/preparation.h"
#include "engine/graph/weighing.h"
#include "tests/support/failing_ranks.h"
#include "tests/support/scenario.h"

#include "tests/support/testing.h"

#define ASSERT_SAME(a, b)                                                                          \
  do {                                                                                             \
    assert_int_equal((a).count, (b).count);                                                        \
    if ((a).count) assert_memory_equal((a).at, (b).at, (a).count * sizeof *(a).at);                \
  } while (0)

static Collectives open_collectives(void) {
  int ranks;
  MPI_Comm_size(MPI_COMM_WORLD, &ranks);
  Collectives collectives;
  assert_true(collectives_init(&collectives, ranks));
  collectives.communicator = MPI_COMM_WORLD;
  collectives.is_open = true;
  return collectives;
}

static void gather_on_ranks(void *collectives, void *array, Span own) {
  Failure failure = {.status = STATUS_OK};
  collectives_all_gather(collectives, array, own, &failure);
  assert_int_equal(failure.status, STATUS_OK);
}

static Communicator communicator_over(Collectives *collectives) {
  return (Communicator){1 + own_rank() % 2, own_rank(), collectives->ranks, gather_on_ranks,
                        collectives};
}

static void assert_same_graph(const Graph *a, const Graph *b) {
  assert_int_equal(a->edge_count, b->edge_count);
  ASSERT_SAME(a->adjacency, b->adjacency);
  ASSERT_SAME(a->block_counts, b->block_counts);
  ASSERT_SAME(a->heads, b->heads);
  for (Direction way = 0; way < DIRECTIONS; way++) ASSERT_SAME(a->weights[way], b->weights[way]);
}

static void compare_preparations(Graph graph, Communicator communicator) {
  const PreparedGraph alone = graph_prepare(graph_copy(&graph), true, communicator_self(1)),
                      joint = graph_prepare(graph, true, communicator);
  assert_same_graph(&alone.graph, &joint.graph);
  ASSERT_SAME(alone.order, joint.order);
  ASSERT_SAME(alone.tile_ends, joint.tile_ends);
}

static void compare_with_one_rank(Node nodes, Edges edges) {
  Collectives collectives = open_collectives();
  const Graph alone = graph_from_edges(nodes, edges.at, edges.count, communicator_self(1)),
              joint =
                  graph_from_edges(nodes, edges.at, edges.count, communicator_over(&collectives));
  assert_same_graph(&alone, &joint);
  compare_preparations(joint, communicator_over(&collectives));
  collectives_release(&collectives);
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
  Collectives collectives = open_collectives();
  compare_preparations(graph_from_arcs(2500, edges.at, weights.at, edges.count, true, 1),
                       communicator_over(&collectives));
  collectives_release(&collectives);
}

static void a_long_array_is_gathered_in_turns(void) {
  Collectives collectives = open_collectives();
  collectives.most_bytes = 10;
  Indices all = {0}, expected = {0};
  for (int rank = 0; rank < collectives.ranks; rank++)
    for (int i = 0; i < rank % 3 * 4; i++) {
      PUSH(expected, 100 * rank + i);
      if (rank == own_rank()) PUSH(all, 100 * rank + i);
    }
  ALL_GATHER_LISTS(communicator_over(&collectives), all);
  ASSERT_SAME(all, expected);
  collectives_release(&collectives);
}

static void all_get_the_failure_of_one(void) {
  Collectives collectives = open_collectives();
  Failure failure = {.status = STATUS_OK};
  if (own_rank() == 2)
    failure = (Failure){.status = STATUS_RESOURCES, .message = "the cause"};
  else
    collectives_all_gather(&collectives, NULL, (Span){0, 1}, &failure);
  collectives_end(&collectives, &failure);
  assert_int_equal(failure.status, STATUS_RESOURCES);
  assert_string_equal(failure.message, "the cause");
  collectives_release(&collectives);
}

static dyndist_status create_on_all(const Scenario *scenario, const dyndist_options *options,
                                    dyndist_oracle **oracle) {
  return dyndist_mpi_create(MPI_COMM_WORLD, scenario->recipe.nodes, scenario->edges.at,
                            scenario->edges.count, options, oracle, NULL);
}

/* Unless all ranks load it, the other ranks have sent only short replies when the oracle is there.
 */
static bool was_collective(const Scenario *scenario, const dyndist_oracle *oracle) {
  return oracle->server.link.bytes_sent > scenario->edges.count * sizeof(Node);
}

static void answer_after_loading(Scenario scenario, dyndist_options options,
                                 bool prepares_collectively) {
  dyndist_oracle *oracle;
  assert_int_equal(create_on_all(&scenario, &options, &oracle), DYNDIST_OK);
  if (own_rank()) assert_int_equal(was_collective(&scenario, oracle), prepares_collectively);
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
                       options_for(DYNDIST_EXACT, 0.1, false), true);
  answer_after_loading(scenario_make((Recipe){FAMILY_SPARSE, 20000, 1, 10, 10, 20}),
                       options_for(DYNDIST_DETERMINISTIC, 0.5, false), true);
}

static void threads_or_a_small_graph_leave_it_to_rank_0(void) {
  dyndist_options options = options_for(DYNDIST_EXACT, 0.1, false);
  answer_after_loading(scenario_make((Recipe){FAMILY_GRID, 4900, 1, 1, 4, 0}), options, false);
  options.threads = 2;
  answer_after_loading(scenario_make((Recipe){FAMILY_GRID, 10000, 1, 1, 4, 0}), options, false);
}

static void a_member_may_run_out_of_memory_anywhere(void) {
  const Scenario scenario = scenario_make((Recipe){FAMILY_GRID, 10000, 1, 0, 0, 0});
  const dyndist_options options = options_for(DYNDIST_EXACT, 0.1, false);
  for (int victim = 0; victim < 6; victim += 5) {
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
                                     TEST(a_long_array_is_gathered_in_turns),
                                     TEST(all_get_the_failure_of_one),
                                     TEST(collective_loading_changes_no_answer),
                                     TEST(threads_or_a_small_graph_leave_it_to_rank_0),
                                     TEST(a_member_may_run_out_of_memory_anywhere)};
  return run_on_ranks(tests, LENGTH(tests));
}
