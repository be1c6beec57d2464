/* The same answers and paths whatever the threads, memory, kernels and batches; and, when this is
 * launched on several ranks, whatever their number. */
#include "comm/api/oracle.h"
#include "comm/means.h"
#include "tests/support/weighted.h"
#ifdef WITH_MPI
#include "comm/include/dyndist_mpi.h"
#endif

#include "tests/support/testing.h"

typedef struct {
  Recipe recipe;
  dyndist_algorithm algorithm;
  double epsilon;
  bool eager;
  Measure measure;
} Case;

static const Case cases[] = {
    {{FAMILY_GRID, 2500, 1, 150, 40, 0}, DYNDIST_DETERMINISTIC, 0.25, false},
    {{FAMILY_STRIP, 1500, 2, 80, 40, 40}, DYNDIST_DETERMINISTIC, 0.1, false},
    {{FAMILY_GRID, 1600, 3, 80, 40, 20}, DYNDIST_RANDOMIZED, 0.5, false},
    {{FAMILY_STRIP, 1500, 4, 60, 60, 30}, DYNDIST_PHASED, 0.5, false},
    {{FAMILY_GRID, 400, 5, 60, 80, 30}, DYNDIST_EXACT, 0.1, false},
    {{FAMILY_GRID, 2500, 12, 150, 60, 30}, DYNDIST_EXACT, 0.1, false},
    {{FAMILY_STRIP, 1800, 13, 300, 30, 50}, DYNDIST_AUTO, 0.1, false},
    {{FAMILY_COMB, 1500, 14, 100, 60, 60}, DYNDIST_EXACT, 0.1, false},
    {{FAMILY_COMB, 300, 6, 60, 10, 30}, DYNDIST_DETERMINISTIC, 0.5, true},
    {{FAMILY_STRIP, 300, 7, 60, 10, 30}, DYNDIST_RANDOMIZED, 1, true},
    {{FAMILY_STRIP, 200, 8, 60, 10, 50}, DYNDIST_PHASED, 0.5, true},
    {{FAMILY_PATH, 3, 9, 5, 3, 50}, DYNDIST_EXACT, 0.1, true}, /* fewer trees than ranks */
    {{FAMILY_CLIQUE_CHAIN, 80, 10, 200, 3, 0}, DYNDIST_EMULATOR, 1, true},
    {{FAMILY_STRIP, 300, 11, 150, 3, 0}, DYNDIST_EMULATOR_2X, 1, true},
    {{FAMILY_GRID, 900, 15, 100, 30, 30}, DYNDIST_AUTO, 0.1, false, {WEIGHTS_TIES, true}},
    {{FAMILY_GRID, 900, 16, 100, 30, 30}, DYNDIST_EXACT, 0.1, false, {WEIGHTS_SKEWED, false}},
    {{FAMILY_STRIP, 900, 17, 100, 30, 30}, DYNDIST_AUTO, 0.1, false, {WEIGHTS_NONE, true}},
};

static Scenario scenario_of(const Case *c) {
  const Scenario plain = scenario_make(c->recipe);
  return c->measure.weights || c->measure.directed ? scenario_weighed(&plain, c->measure) : plain;
}

static dyndist_options options_of(const Case *c) {
  return options_for(c->algorithm, c->epsilon, c->eager);
}

static void one_process(void) {
  for (const Case *c = cases; c < cases + LENGTH(cases); c++) {
    const Scenario scenario = scenario_of(c);
    dyndist_options options = options_of(c);
    const Transcript expected = scenario_run(&scenario, &options, SIZE_MAX);
    assert_same_transcript(expected, scenario_run(&scenario, &options, 1));
    options.portable = true;
    assert_same_transcript(expected, scenario_run(&scenario, &options, 333));
    options.portable = false;
    for (options.threads = 2; options.threads <= 3; options.threads++)
      assert_same_transcript(expected, scenario_run(&scenario, &options, 1000));
    if (c->eager) continue;
    options.threads = 1;
    options.memory = 1;
    assert_same_transcript(expected, scenario_run(&scenario, &options, 7));
    options.threads = 2;
    options.memory = 400000;
    assert_same_transcript(expected, scenario_run(&scenario, &options, 500));
  }
}

/* Answers, and what all scales together have done for them. */
typedef struct {
  Transcript transcript;
  uint64_t trees, probes;
} CoverRun;

static CoverRun run_covers(const Scenario *scenario, double epsilon, uint32_t threads,
                           size_t batch) {
  dyndist_options options = options_for(DYNDIST_DETERMINISTIC, epsilon, false);
  options.threads = threads;
  dyndist_oracle *oracle = scenario_open(scenario, &options);
  CoverRun run = {scenario_feed(scenario, oracle, batch)};
  const dyndist_statistics *statistics = statistics_of(oracle);
  for (size_t i = 0; i < statistics->scale_count; i++) {
    run.trees += statistics->scales[i].trees;
    run.probes += statistics->scales[i].probes;
  }
  dyndist_destroy(oracle);
  return run;
}

/* Changes the operations in place. */
static Scenario without_paths(Scenario scenario) {
  for (size_t i = 0; i < scenario.ops.count; i++)
    if (scenario.ops.at[i].kind == DYNDIST_PATH) scenario.ops.at[i].kind = DYNDIST_DISTANCE;
  return scenario;
}

/* Bundles of covers go backward through long windows of deletions, and are built for each. */
static void covers_answer_alike_backward(void) {
  const Scenario distances =
      without_paths(scenario_make((Recipe){FAMILY_STRIP, 3600, 5, 3000, 40, 0}));
  const CoverRun together = run_covers(&distances, 0.25, 1, SIZE_MAX),
                 singly = run_covers(&distances, 0.25, 1, 1);
  assert_same_transcript(together.transcript, singly.transcript);
  assert_true(together.trees > singly.trees);
}

/* With more threads than bundles, each slice of a long window builds its own copies. */
static void covers_answer_alike_in_slices(void) {
  for (uint32_t insertions = 0; insertions <= 30; insertions += 30) {
    const Scenario scenario = scenario_make((Recipe){FAMILY_GRID, 3600, 5, 2000, 30, insertions});
    if (!insertions) without_paths(scenario);
    const CoverRun whole = run_covers(&scenario, 0.25, 1, SIZE_MAX),
                   sliced = run_covers(&scenario, 0.25, 24, SIZE_MAX);
    assert_same_transcript(whole.transcript, sliced.transcript);
    assert_true(sliced.trees > whole.trees + whole.trees / 2);
  }
}

/* A fine scale asks only a query's own bundles. On a few threads the last of those are sliced, and
 * on many all are. */
static void home_bundles_answer_alike_in_slices(void) {
  const Scenario scenario =
      without_paths(scenario_make((Recipe){FAMILY_GRID, 1600, 5, 800, 80, 0}));
  const CoverRun whole = run_covers(&scenario, 0.05, 1, SIZE_MAX),
                 some = run_covers(&scenario, 0.05, 7, SIZE_MAX),
                 all = run_covers(&scenario, 0.05, 40, SIZE_MAX);
  assert_same_transcript(whole.transcript, some.transcript);
  assert_same_transcript(whole.transcript, all.transcript);
  assert_true(some.trees > 2 * whole.trees && all.trees > 2 * some.trees);
}

static Scenario with_several_scales(void) {
  return without_paths(scenario_make((Recipe){FAMILY_GRID, 10000, 5, 1000, 100, 0}));
}

/* A finer scale that joins a round is asked more, and must not improve what was settled. */
static void scales_answer_alike_in_one_round(void) {
  const Scenario scenario = with_several_scales();
  const CoverRun apart = run_covers(&scenario, 0.3, 1, SIZE_MAX),
                 joined = run_covers(&scenario, 0.3, 8, SIZE_MAX);
  assert_same_transcript(apart.transcript, joined.transcript);
  assert_true(joined.probes > apart.probes + apart.probes / 8);
}

static void stay_within_memory(dyndist_algorithm algorithm, Measure measure, uint32_t threads) {
  const Scenario scenario = scenario_of(
      &(Case){{FAMILY_GRID, 10000, 1, 20, measure.weights ? 200 : 2000, 0}, .measure = measure});
  dyndist_options options = options_for(algorithm, 0.1, false);
  options.threads = threads;
  size_t peaks[2];
  for (int limited = 0; limited < 2; limited++) {
    dyndist_oracle *oracle = scenario_open(&scenario, &options);
    scenario_feed(&scenario, oracle, SIZE_MAX);
    peaks[limited] = oracle->server.shard.peak_tree_bytes;
    dyndist_destroy(oracle);
    options.memory = peaks[0] / 2;
  }
  assert_in_range(peaks[1], 1, peaks[0] / 2);
}

static void trees_stay_within_their_memory(void) {
  for (uint32_t threads = 1; threads <= 16; threads *= 16) {
    stay_within_memory(DYNDIST_DETERMINISTIC, (Measure){0}, threads);
    stay_within_memory(DYNDIST_EXACT, (Measure){0}, threads);
    stay_within_memory(DYNDIST_EXACT, (Measure){WEIGHTS_LONG, true}, threads);
  }
}

static void little_memory_gives_few_threads_scratch(void) {
  const Scenario scenario = scenario_make((Recipe){FAMILY_GRID, 10000, 1, 20, 300, 0});
  dyndist_options options = options_for(DYNDIST_DETERMINISTIC, 0.01, false);
  options.threads = 32;
  options.memory = UINT64_C(11) * 6 * 10001;
  dyndist_oracle *oracle = scenario_open(&scenario, &options);
  scenario_feed(&scenario, oracle, SIZE_MAX);
  Shard *shard = &oracle->server.shard;
  assert_int_equal(shard_search_threads(shard), 11);
  for (uint32_t thread = 11; thread < 32; thread++)
    assert_null(shard->workers[thread].search.marks.at);
  shard->config.memory = 1;
  assert_int_equal(shard_search_threads(shard), 8);
  shard->config.memory = UINT64_MAX;
  assert_int_equal(shard_search_threads(shard), 32);
  dyndist_destroy(oracle);
}

/* A replay of the updates, with the plan, must leave an oracle that goes on as the first would. */
static void loading_borrows_no_more_threads_than_ranks_and_cpus_have(void) {
  Server server = {.link = link_alone()};
  assert_int_equal(server_borrow_threads(&server, 1), 1);
  const uint32_t cpus = machine_whole().cpus;
  server.link.local_ranks = 2;
  assert_int_equal(server_borrow_threads(&server, 1), MIN(cpus, 2));
  assert_int_equal(server_borrow_threads(&server, cpus), cpus);
  assert_int_equal(server_borrow_threads(&server, cpus + 1), cpus + 1);
}

static void a_replay_restores_the_state(void) {
  for (const Case *c = cases; c < cases + LENGTH(cases); c++) {
    Scenario head = scenario_of(c), tail = head;
    head.ops.count = head.ops.count * 3 / 5;
    tail.ops.at += head.ops.count;
    if (c->measure.weights) tail.op_weights.at += head.ops.count;
    tail.ops.count -= head.ops.count;
    const dyndist_options options = options_of(c);
    dyndist_oracle *first = scenario_open(&head, &options),
                   *second = scenario_open(&head, &options);
    scenario_feed(&head, first, 100);
    dyndist_state state;
    bool answers_alike;
    assert_int_equal(dyndist_save(first, &state, NULL), DYNDIST_OK);
    assert_int_equal(dyndist_restore_begin(second, state, &answers_alike, NULL), DYNDIST_OK);
    assert_true(answers_alike);
    dyndist_results results;
    assert_int_equal(dyndist_apply_weighted(second, head.ops.at, head.op_weights.at, head.ops.count,
                                            &results, NULL),
                     DYNDIST_OK);
    assert_int_equal(results.answer_count, 0);
    assert_int_equal(dyndist_restore_end(second, NULL), DYNDIST_OK);
    assert_same_transcript(scenario_feed(&tail, first, 100), scenario_feed(&tail, second, 250));
    dyndist_destroy(first);
    dyndist_destroy(second);
  }
}

#ifdef WITH_MPI
static const LinkCalls *real_calls;
static const Stopwatch *watch;
static int lots_claimed; /* of trees, by this rank */
static int searches_claimed, attended[ACTIVITIES];

static void attend_and_count(Link *link) {
  attended[watch->activity]++;
  real_calls->attend(link);
}

static uint32_t claim_and_count(Link *link) {
  const uint32_t lot = real_calls->claim_lot(link);
  lots_claimed += lot != NO_LOT && watch->activity == ACTIVITY_TREES;
  searches_claimed += lot != NO_LOT && watch->activity == ACTIVITY_SEARCH;
  return lot;
}

static void count_claims(Server *server) {
  Link *link = &server->link;
  watch = &server->watch;
  static LinkCalls counting;
  real_calls = link->calls;
  counting = *real_calls;
  counting.claim_lot = claim_and_count;
  counting.attend = attend_and_count;
  link->calls = &counting;
  lots_claimed = 0;
}

/* Returns whether this rank has claimed a lot. */
static bool compare_with_one_process(const Case *c, uint32_t threads, uint64_t memory,
                                     bool deals_lots) {
  const Scenario scenario = scenario_of(c);
  const dyndist_options alone = options_of(c);
  dyndist_options options = alone;
  options.threads = threads;
  options.memory = memory;
  options.directed = c->measure.directed;
  dyndist_oracle *oracle;
  assert_int_equal(c->measure.weights
                       ? dyndist_mpi_create_weighted(MPI_COMM_WORLD, c->recipe.nodes,
                                                     scenario.edges.at, scenario.edge_weights.at,
                                                     scenario.edges.count, &options, &oracle, NULL)
                       : dyndist_mpi_create(MPI_COMM_WORLD, c->recipe.nodes, scenario.edges.at,
                                            scenario.edges.count, &options, &oracle, NULL),
                   DYNDIST_OK);
  count_claims(&oracle->server);
  dyndist_mpi_serve(oracle);
  if (oracle->server.link.rank == 0) {
    if (deals_lots && oracle->server.link.ranks > 2)
      exchange_start_dealing(&oracle->coordinator.stage.exchange, 1);
    const Transcript shared = scenario_feed(&scenario, oracle, 700);
    assert_same_transcript(shared, scenario_run(&scenario, &alone, SIZE_MAX));
  }
  dyndist_destroy(oracle);
  return lots_claimed > 0;
}

static void assert_claims_if_several(int claims) {
  int ranks;
  MPI_Allreduce(MPI_IN_PLACE, &claims, 1, MPI_INT, MPI_SUM, MPI_COMM_WORLD);
  MPI_Comm_size(MPI_COMM_WORLD, &ranks);
  assert_int_equal(claims > 0, ranks > 1);
}

static void several_ranks(void) {
  int claims = 0;
  for (const Case *c = cases; c < cases + LENGTH(cases); c++) {
    claims += compare_with_one_process(c, 1, 0, false);
    assert_false(compare_with_one_process(c, 2, c->eager ? 0 : 1, false));
  }
  assert_claims_if_several(claims);
  assert_claims_if_several(attended[ACTIVITY_TREES]);
}

/* As on many ranks, where rank 0 only deals. */
static void ranks_claim_lots(void) {
  int claims = 0;
  for (const Case *c = cases; c < cases + LENGTH(cases); c++)
    if (!c->eager) claims += compare_with_one_process(c, 1, c->recipe.seed % 2, true);
  assert_claims_if_several(claims);
}

/* A bundle that is spent, or goes to another rank, must not stay behind. */
static void assert_holds_only_its_own(dyndist_oracle *oracle) {
  enum { MOST_BUNDLES = 256 };
  Rank holders[MAX_RUNGS][MOST_BUNDLES];
  memset(holders, 0xff, sizeof holders);
  const Server *server = &oracle->server;
  for (size_t slot = 0; server->link.rank == 0 && slot < MAX_RUNGS; slot++) {
    const Owners *owners = &oracle->coordinator.stage.router.owners[slot];
    for (size_t i = 0; i < owners->placements.count; i++)
      holders[slot][i] = owners->placements.at[i].owner;
  }
  if (server->link.rank == 0) server->link.calls->send_outcome(&oracle->server.link, &(Failure){0});
  oracle->released = true;
  MPI_Bcast(holders, sizeof holders, MPI_BYTE, 0, MPI_COMM_WORLD);
  for (size_t slot = 0; slot < MAX_RUNGS; slot++)
    for (size_t i = 0; i < server->shard.scales[slot].slots.count; i++)
      assert_int_equal(server->shard.scales[slot].slots.at[i].bundle != NULL,
                       holders[slot][i] == server->link.rank);
}

typedef struct {
  uint64_t memory;
  bool deals_lots;
  size_t first_batch, last_ops, last_batch;
} Sharing;

static void share_rounds_of_covers(Scenario scenario, Sharing how) {
  const dyndist_options alone = options_for(DYNDIST_DETERMINISTIC, 0.3, false);
  dyndist_options options = alone;
  options.memory = how.memory;
  dyndist_oracle *oracle;
  assert_int_equal(dyndist_mpi_create(MPI_COMM_WORLD, scenario.recipe.nodes, scenario.edges.at,
                                      scenario.edges.count, &options, &oracle, NULL),
                   DYNDIST_OK);
  count_claims(&oracle->server);
  dyndist_mpi_serve(oracle);
  const Link *link = &oracle->server.link;
  if (link->rank == 0) {
    oracle->coordinator.stage.exchange.deals_lots = how.deals_lots && link->ranks > 1;
    Scenario head = scenario, tail = scenario;
    tail.ops.count = how.last_ops;
    tail.ops.at += head.ops.count -= tail.ops.count;
    Transcript transcript = scenario_feed(&head, oracle, how.first_batch);
    const Transcript rest = scenario_feed(&tail, oracle, how.last_batch);
    APPEND(transcript, rest.at, rest.count);
    assert_same_transcript(transcript, scenario_run(&scenario, &alone, SIZE_MAX));
  }
  if (link->ranks > 1) assert_holds_only_its_own(oracle);
  dyndist_destroy(oracle);
  if (how.deals_lots) assert_claims_if_several(lots_claimed);
}

static void ranks_share_rounds_of_covers(void) {
  Scenario scenario = with_several_scales();
  /* Sweeps stand in for the bundles at the end. */
  share_rounds_of_covers(scenario, (Sharing){1, false, SIZE_MAX, 60, 2});
  for (int turn = 0; turn < 6; turn++, scenario.ops.count -= scenario.ops.count / 4)
    share_rounds_of_covers(scenario, (Sharing){0, turn % 2, SIZE_MAX, 0, 1});
  /* Bundles that have been kept are spent on the last window. */
  scenario = without_paths(scenario_make((Recipe){FAMILY_GRID, 6400, 5, 3000, 40, 0}));
  share_rounds_of_covers(scenario, (Sharing){0, true, 200, 50000, SIZE_MAX});
}

/* Rank 0 answers claims between its own searches, however many a lot has. */
static void few_ranks_share_dear_searches_in_lots(void) {
  const Case c = {{FAMILY_GRID, 10000, 1, 1, 500, 0}, DYNDIST_EXACT};
  const Scenario scenario = without_paths(scenario_make(c.recipe));
  const dyndist_options options = options_for(DYNDIST_EXACT, 1, false);
  dyndist_oracle *oracle;
  assert_int_equal(dyndist_mpi_create(MPI_COMM_WORLD, c.recipe.nodes, scenario.edges.at,
                                      scenario.edges.count, &options, &oracle, NULL),
                   DYNDIST_OK);
  count_claims(&oracle->server);
  searches_claimed = attended[ACTIVITY_SEARCH] = 0;
  dyndist_mpi_serve(oracle);
  if (oracle->server.link.rank == 0) {
    oracle->coordinator.stage.revision_due = NEVER;
    oracle->coordinator.stage.searches.last_mean_arcs = UINT32_MAX;
    const Transcript shared = scenario_feed(&scenario, oracle, SIZE_MAX);
    assert_same_transcript(shared, scenario_run(&scenario, &options, SIZE_MAX));
    assert_true(attended[ACTIVITY_SEARCH] >= 2 * searches_claimed);
  }
  dyndist_destroy(oracle);
  assert_claims_if_several(searches_claimed);
}

static void each_rank_holds_its_share_of_the_trees(void) {
  const Scenario scenario = scenario_make((Recipe){FAMILY_GRID, 1280, 1, 0, 0, 0});
  const dyndist_options options = options_for(DYNDIST_EXACT, 1, true);
  dyndist_oracle *oracle;
  assert_int_equal(dyndist_mpi_create(MPI_COMM_WORLD, 1280, scenario.edges.at, scenario.edges.count,
                                      &options, &oracle, NULL),
                   DYNDIST_OK);
  const uint64_t share = 1280 / oracle->server.link.ranks;
  assert_in_range(oracle->server.shard.workers[0].bundle.trees_planted, share - LANES,
                  share + LANES);
  dyndist_destroy(oracle);
}

static void all_ranks_hear_of_a_bad_file(void) {
  dyndist_oracle *oracle;
  dyndist_error error;
  assert_int_equal(dyndist_mpi_open(MPI_COMM_WORLD, "/no/such/graph", NULL, &oracle, &error),
                   DYNDIST_INVALID);
  assert_null(oracle);
  assert_contains(error.message, "/no/such/graph");
}
#endif

int main(int argc, char **argv) {
#ifdef WITH_MPI
  const struct CMUnitTest rank_tests[] = {TEST(several_ranks),
                                          TEST(ranks_claim_lots),
                                          TEST(few_ranks_share_dear_searches_in_lots),
                                          TEST(ranks_share_rounds_of_covers),
                                          TEST(each_rank_holds_its_share_of_the_trees),
                                          TEST(all_ranks_hear_of_a_bad_file)};
  if (argc > 1 && strcmp(argv[1], "ranks") == 0)
    return run_on_ranks(rank_tests, LENGTH(rank_tests));
#endif
  (void)argc, (void)argv;
  const struct CMUnitTest tests[] = {TEST(one_process),
                                     TEST(covers_answer_alike_backward),
                                     TEST(covers_answer_alike_in_slices),
                                     TEST(home_bundles_answer_alike_in_slices),
                                     TEST(scales_answer_alike_in_one_round),
                                     TEST(trees_stay_within_their_memory),
                                     TEST(little_memory_gives_few_threads_scratch),
                                     TEST(loading_borrows_no_more_threads_than_ranks_and_cpus_have),
                                     TEST(a_replay_restores_the_state)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
