/* As on many ranks, where rank 0 fills the next window while the others answer the last. Windows
 * are made tiny here, so that every kind of change meets errands that are out. */
#include "comm/api/oracle.h"
#include "comm/methods/separators/cell_round.h"
#include "tests/support/failing_ranks.h"
#include "tests/support/weighted.h"

#include "tests/support/testing.h"

#include <math.h>

enum { BATCH = 25, STRIDE = 16, WINDOW = 90, CHUNK_BYTES = 80 };

typedef struct {
  Recipe recipe;
  dyndist_algorithm algorithm;
  uint64_t memory;
  Measure measure;
  size_t window;        /* or WINDOW */
  size_t flushes_every; /* so many batches, unless it is 0 */
} Case;

static const Case cases[] = {
    {{FAMILY_GRID, 2500, 1, 300, 40, 0}, DYNDIST_EXACT, 0},
    {{FAMILY_GRID, 2500, 2, 300, 40, 40}, DYNDIST_EXACT, 0},
    {{FAMILY_GRID, 1600, 3, 200, 40, 30}, DYNDIST_EXACT, 1},
    {{FAMILY_STRIP, 1800, 4, 400, 30, 50}, DYNDIST_AUTO, 0},
    {{FAMILY_COMB, 1500, 5, 200, 60, 60}, DYNDIST_EXACT, 0},
    {{FAMILY_GRID, 900, 6, 200, 30, 30}, DYNDIST_AUTO, 0, {WEIGHTS_TIES, true}},
    {{FAMILY_GRID, 4900, 7, 6000, 3, 0}, DYNDIST_EXACT, 0}, /* old changes are forgotten */
    {{FAMILY_GRID, 4900, 8, 7000, 4, 0}, DYNDIST_EXACT, 0, {0}, 10000}, /* but not these */
    {{FAMILY_GRID, 10000, 9, 300, 400, 5},
     DYNDIST_EXACT,
     0,
     {0},
     3000}, /* cells within districts */
    {{FAMILY_GRID, 2500, 10, 300, 100, 5}, DYNDIST_EXACT, 0, {WEIGHTS_LONG, false}, 2000},
};

/* A window with a path is not dealt out, so few are left. */
static Scenario scenario_of(const Case *c) {
  const Scenario plain = scenario_make(c->recipe);
  for (size_t i = 0; i < plain.ops.count; i++)
    if (plain.ops.at[i].kind == DYNDIST_PATH && (c->window || i % 1000 > 20))
      plain.ops.at[i].kind = DYNDIST_DISTANCE;
  return c->measure.weights ? scenario_weighed(&plain, c->measure) : plain;
}

static size_t large_names_heard; /* by this rank, of its last oracle */

/* Returns null on the other ranks, once rank 0 has destroyed its own. */
static dyndist_oracle *open_on_ranks(const Case *c, const Scenario *scenario) {
  dyndist_options options = options_for(c->algorithm, 0.1, false);
  options.memory = c->memory;
  options.directed = c->measure.directed;
  dyndist_oracle *oracle;
  if (c->measure.weights
          ? dyndist_mpi_create_weighted(MPI_COMM_WORLD, c->recipe.nodes, scenario->edges.at,
                                        scenario->edge_weights.at, scenario->edges.count, &options,
                                        &oracle, NULL)
          : dyndist_mpi_create(MPI_COMM_WORLD, c->recipe.nodes, scenario->edges.at,
                               scenario->edges.count, &options, &oracle, NULL))
    return NULL;
  dyndist_mpi_serve(oracle);
  if (oracle->server.link.rank != 0) {
    large_names_heard = oracle->server.names.by_number.count;
    dyndist_destroy(oracle);
    return NULL;
  }
  exchange_start_dealing(&oracle->coordinator.stage.exchange, 1 + (Rank)c->recipe.seed % 4);
  return oracle;
}

static bool is_out(const dyndist_oracle *oracle) {
  return stage_awaited_window((Stage *)&oracle->coordinator.stage);
}

static bool has_sent_ahead(const dyndist_oracle *oracle) {
  const Window *window = &oracle->coordinator.stage.window;
  const bool is_open = sitting_of(window)->dealt.deposit.is_open;
  assert_true(window->waiting || !is_open);
  return is_open;
}

static dyndist_status feed_batch(dyndist_oracle *oracle, const Case *c, const Scenario *scenario,
                                 size_t at, dyndist_receiver receiver, void *context) {
  const size_t count = MIN(BATCH, scenario->ops.count - at);
  oracle->coordinator.stage.window.intake.size = c->window ? c->window : WINDOW;
  oracle->coordinator.stage.window.intake.stride = STRIDE;
  oracle->coordinator.feed.scribe.chunk_bytes = CHUNK_BYTES;
  if (at / BATCH % 7 == 0) dyndist_expect(oracle, at % 1000);
  if (at / BATCH % 2)
    return scenario_feed_lines(scenario, oracle, at, at + count, receiver, context);
  return dyndist_apply_to(oracle, scenario->ops.at + at,
                          scenario->measure.weights ? scenario->op_weights.at + at : NULL, count,
                          at + count < scenario->ops.count, receiver, context, NULL, NULL);
}

/* As during a split of a large graph, which may come while queries wait. */
static void stock_memory(void *oracle) {
  Shard *shard = &((dyndist_oracle *)oracle)->server.shard;
  shard->stocking = STOCKS_ALWAYS;
  while (shard_stock(shard)) continue;
}

/* Rank 0 keeps nothing of a window that is out, and settles them in order. Returns their count. */
static size_t assert_depots_have_the_windows(const Stage *stage) {
  size_t count = 0;
  for (const Window *out = stage->earlier; out < stage->earlier + stage_windows_out(stage); out++) {
    assert_true(out->waiting ? out->away && !out->packed.count : !count);
    if (!out->waiting) continue;
    assert_true(stage_timeline(stage, TIMELINE_GRAPH)->oldest <= out->starts[TIMELINE_GRAPH]);
    count++;
  }
  return count;
}

static uint32_t overlaps, deep_overlaps; /* batches after which a window was out, or two */
static uint32_t
    early_instalments;           /* batches after which a depot had part of the window that fills */
static uint32_t shared_readings; /* runs in which another rank read a chunk */

static void compare_with_one_process(const Case *c, Scenario scenario) {
  dyndist_oracle *oracle = open_on_ranks(c, &scenario);
  if (!oracle) return;
  Reception reception = {&scenario};
  for (size_t at = 0; at < scenario.ops.count; at += BATCH) {
    assert_int_equal(feed_batch(oracle, c, &scenario, at, scenario_receive, &reception),
                     DYNDIST_OK);
    overlaps += is_out(oracle);
    early_instalments += has_sent_ahead(oracle);
    deep_overlaps += assert_depots_have_the_windows(&oracle->coordinator.stage) > 1;
    if (oracle->coordinator.stage.window.packed.count)
      assert_true(attempt(oracle->heap, stock_memory, oracle, &(Failure){0}));
    bool stops;
    assert_int_equal(dyndist_poll_flags(oracle, &stops, NULL), DYNDIST_OK);
    if (c->flushes_every && at / BATCH % c->flushes_every == 0) {
      assert_int_equal(
          dyndist_apply_to(oracle, NULL, NULL, 0, false, scenario_receive, &reception, NULL, NULL),
          DYNDIST_OK);
      assert_false(has_sent_ahead(oracle));
    }
    if (!c->window && at / BATCH % 37 == 0) statistics_of(oracle);
  }
  const dyndist_statistics counts = *statistics_of(oracle);
  assert_true(counts.separator_queries + counts.searched_queries <= counts.queries);
  shared_readings += oracle->coordinator.feed.scribe.names_sent > 0;
  assert_true(c->window || oracle->server.shard.timelines->update_log.count < 5000);
  /* What a receiver allocates belongs to the oracle's heap. */
  const dyndist_options options = options_for(c->algorithm, 0.1, false);
  dyndist_oracle *alone = scenario_open(&scenario, &options);
  assert_same_transcript(reception.transcript, scenario_feed(&scenario, alone, SIZE_MAX));
  assert_same_plan(oracle, alone);
  dyndist_destroy(alone);
  dyndist_destroy(oracle);
}

static void errands_change_no_answer(void) {
  for (const Case *c = cases; c < cases + LENGTH(cases); c++)
    compare_with_one_process(c, scenario_of(c));
  int rank;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  assert_true(rank || (overlaps > 100 && early_instalments > 100 && deep_overlaps > 10 &&
                       shared_readings > 3));
}

/* Returns the most windows that were settled and not delivered while a later one was out. */
static size_t most_windows_held(const Case *c, const Scenario *scenario, uint64_t told_end) {
  dyndist_oracle *oracle = open_on_ranks(c, scenario);
  if (!oracle) return 0;
  Stage *stage = &oracle->coordinator.stage;
  Reception reception = {scenario};
  size_t most = 0;
  for (size_t at = 0; at < scenario->ops.count; at += BATCH) {
    const size_t count = MIN(BATCH, scenario->ops.count - at);
    stage->window.intake.size = c->window;
    stage->window.intake.stride = STRIDE;
    if (told_end) dyndist_expect(oracle, told_end - MIN(told_end, stage->query_count));
    assert_int_equal(dyndist_apply_to(oracle, scenario->ops.at + at, NULL, count,
                                      at + count < scenario->ops.count, scenario_receive,
                                      &reception, NULL, NULL),
                     DYNDIST_OK);
    most = MAX(most, stage_windows_out(stage) - assert_depots_have_the_windows(stage));
    /* All lots are back before the next batch, however the ranks are timed. */
    while (stage->exchange.dispatch.away)
      assert_int_equal(
          dyndist_apply_to(oracle, NULL, NULL, 0, true, scenario_receive, &reception, NULL, NULL),
          DYNDIST_OK);
  }
  const dyndist_options alone = options_for(c->algorithm, 0.1, false);
  assert_same_transcript(reception.transcript, scenario_run(scenario, &alone, SIZE_MAX));
  dyndist_destroy(oracle);
  return most;
}

static void answers_are_held_only_near_the_expected_end(void) {
  const Case c = {{FAMILY_GRID, 2500, 12, 100, 60, 0}, DYNDIST_EXACT, .window = 600};
  const Scenario scenario = scenario_of(&c);
  const uint64_t queries = scenario.ops.count - c.recipe.updates;
  assert_int_equal(most_windows_held(&c, &scenario, 0), 0);
  assert_int_equal(most_windows_held(&c, &scenario, 10 * queries), 0);
  assert_int_equal(most_windows_held(&c, &scenario, queries) > 0, own_rank() == 0);
}

/* In a chain of triangles each deletion moves half the graph, so trees give up amid an errand. */
static void what_an_errand_gives_up_is_searched(void) {
  enum { NODES = 3001 };
  const Case c = {{FAMILY_PATH, NODES, 1, 0, 0, 0}, DYNDIST_EXACT, .window = 600};
  Scenario scenario = scenario_make(c.recipe);
  for (Node node = 0; node + 2 < NODES; node += 2)
    PUSH(scenario.edges, (dyndist_edge){node, node + 2});
  uint64_t seed = 7;
  for (Node i = 0; i < 9000; i++) {
    const Node u = draw(&seed, NODES), v = draw(&seed, NODES), node = i * 14 % (NODES - 1);
    PUSH(scenario.ops, (dyndist_op){DYNDIST_DISTANCE, u, v});
    if (i > 4200)
      PUSH(scenario.ops,
           (dyndist_op){i / 1500 % 2 ? DYNDIST_DELETE : DYNDIST_INSERT, node, node + 2});
  }
  compare_with_one_process(&c, scenario);
  /* Their cells then sleep, so a depot has to give back all that was sent ahead. */
  compare_with_one_process(&(Case){c.recipe, c.algorithm, .window = c.window, .flushes_every = 20},
                           scenario);
}

/* Such nodes are found by a table, which the other rank needs too; and they are many to come. */
static void another_rank_reads_large_and_new_names(void) {
  const Case c = {{FAMILY_GRID, 1600, 11, 900, 10, 70}, DYNDIST_EXACT, .window = 3000};
  Scenario scenario = scenario_of(&c);
  for (dyndist_op *op = scenario.ops.at; op < scenario.ops.at + scenario.ops.count; op++) {
    op->u <<= op->u < c.recipe.nodes ? 0 : 30;
    op->v <<= op->v < c.recipe.nodes ? 0 : 30;
  }
  compare_with_one_process(&c, scenario);
  int rank, ranks;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_size(MPI_COMM_WORLD, &ranks);
  assert_int_equal(large_names_heard > 0, rank == ranks - 1);
}

/* The news must not move while a rank may still be reading it. */
static void full_news_is_heard_before_it_is_dropped(void) {
  enum { ROOM = 1 << 10 };
  const Scenario scenario = scenario_of(&(Case){cases->recipe, .window = WINDOW});
  dyndist_oracle *oracle = open_on_ranks(cases, &scenario);
  if (!oracle) return;
  Reception reception = {&scenario};
  Bytes *news = &oracle->coordinator.stage.exchange.dispatch.news;
  uint32_t drops = 0;
  for (size_t at = 0; at < scenario.ops.count; at += BATCH) {
    const size_t before = news->count;
    const bool was_out = is_out(oracle);
    if (before > ROOM) news->room = before;
    assert_int_equal(feed_batch(oracle, cases, &scenario, at, scenario_receive, &reception),
                     DYNDIST_OK);
    drops += before > ROOM && news->count < before && was_out;
  }
  assert_true(drops > 2);
  const dyndist_options alone = options_for(cases->algorithm, 0.1, false);
  assert_same_transcript(reception.transcript, scenario_run(&scenario, &alone, SIZE_MAX));
  dyndist_destroy(oracle);
}

/* They touch it while rank 0 loads. The graph's arrays are too small to be cut from it. */
static void other_ranks_set_memory_aside_for_the_graph(void) {
  enum { NODES = 150000 };
  const dyndist_options options = options_for(DYNDIST_EXACT, 0.1, false);
  dyndist_oracle *oracle;
  assert_int_equal(
      dyndist_mpi_create(MPI_COMM_WORLD, NODES, &(dyndist_edge){0, 1}, 1, &options, &oracle, NULL),
      DYNDIST_OK);
  const Store *store = heap_store(oracle->heap);
  assert_int_equal(store->aside.bytes > 0, own_rank() > 0 && mapping_size_for(4 << 20));
  dyndist_destroy(oracle);
}

static bool count_answers(void *total, const int64_t *answers, size_t count,
                          const dyndist_node *paths) {
  (void)answers, (void)paths;
  *(size_t *)total += count;
  return true;
}

static dyndist_oracle *open_with_errands_out(const Scenario *scenario, size_t *answers,
                                             size_t *queries) {
  dyndist_oracle *oracle = open_on_ranks(cases, scenario);
  for (size_t at = 0; oracle && !is_out(oracle); at += BATCH) {
    assert_true(at + BATCH < scenario->ops.count);
    assert_int_equal(feed_batch(oracle, cases, scenario, at, count_answers, answers), DYNDIST_OK);
    *queries = oracle->coordinator.stage.query_count;
  }
  return oracle;
}

static void a_bad_operation_has_all_earlier_ones_answered(void) {
  const Scenario scenario = scenario_of(cases);
  size_t answers = 0, queries = 0;
  dyndist_oracle *oracle = open_with_errands_out(&scenario, &answers, &queries);
  if (!oracle) return;
  dyndist_state state;
  assert_int_equal(dyndist_save(oracle, &state, NULL), DYNDIST_INVALID);
  assert_int_equal(dyndist_apply_to(oracle, &(dyndist_op){DYNDIST_DISTANCE, 0, 1 << 30}, NULL, 1,
                                    true, count_answers, &answers, NULL, NULL),
                   DYNDIST_INVALID);
  dyndist_destroy(oracle);
  assert_int_equal(answers, queries);
}

static void an_oracle_may_be_destroyed_while_errands_are_out(void) {
  const Scenario scenario = scenario_of(cases);
  size_t answers = 0, queries = 0;
  dyndist_oracle *oracle = open_with_errands_out(&scenario, &answers, &queries);
  if (oracle) assert_true(answers < queries);
  dyndist_destroy(oracle);
}

static const LinkCalls *real_calls;
static const char *text_under_way;

static void send_and_note(Link *link, Rank rank, const Errand *errand) {
  real_calls->send_errand(link, rank, errand);
  if (rank == link->ranks - 1 && errand->cargo_parts) text_under_way = errand->cargo->at;
}

static void finish_and_note(Link *link) {
  real_calls->finish_sending(link);
  text_under_way = NULL;
}

static bool refuse_amid_a_draft(void *context, const int64_t *answers, size_t count,
                                const dyndist_node *paths) {
  (void)answers, (void)count, (void)paths;
  const Scribe *scribe = context;
  return scribe->drafts_sent == scribe->drafts_taken;
}

static void a_failed_call_leaves_no_text_under_way(void) {
  const Scenario scenario = scenario_of(cases);
  size_t answers = 0, queries = 0;
  dyndist_oracle *oracle = open_with_errands_out(&scenario, &answers, &queries);
  if (!oracle) return;
  real_calls = oracle->server.link.calls;
  LinkCalls noting = *real_calls;
  noting.send_errand = send_and_note;
  noting.finish_sending = finish_and_note;
  oracle->server.link.calls = &noting;
  Bytes text = {0};
  for (int i = 0; i < 100000; i++) APPEND(text, "Q 0 2499\n", 9);
  dyndist_status status = DYNDIST_OK;
  dyndist_line_results results;
  for (int call = 0; call < 100 && !status; call++)
    status = dyndist_apply_lines(oracle, text.at, text.count, refuse_amid_a_draft,
                                 &oracle->coordinator.feed.scribe, &results, NULL);
  assert_int_equal(status, DYNDIST_RESOURCES);
  assert_null(text_under_way);
  dyndist_destroy(oracle);
}

/* Returns whether the victim reached the allocation. */
static bool fail_on_rank(const Case *c, const Scenario *scenario, int victim, long number) {
  begin_failing_trial(victim, number);
  dyndist_oracle *oracle = open_on_ranks(c, scenario);
  dyndist_status status = oracle ? DYNDIST_OK : DYNDIST_RESOURCES;
  for (size_t at = 0, answers = 0; !status && at < scenario->ops.count; at += BATCH)
    status = feed_batch(oracle, c, scenario, at, count_answers, &answers);
  return end_failing_trial(oracle, victim, status);
}

static void a_failure_on_either_side_is_reported(void) {
  const Case c = {{FAMILY_STRIP, 450, 1, 12, 60, 40}, DYNDIST_EXACT};
  const Scenario scenario = scenario_of(&c);
  const int dealer = 0, worker = 1, depot = 4;
  const int victims[] = {dealer, worker, depot};
  for (size_t i = 0; i < LENGTH(victims); i++) {
    const int victim = victims[i];
    long number = 1;
    while (fail_on_rank(&c, &scenario, victim, number)) number += 5;
    assert_true(number > 10);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {TEST(errands_change_no_answer),
                                     TEST(answers_are_held_only_near_the_expected_end),
                                     TEST(what_an_errand_gives_up_is_searched),
                                     TEST(another_rank_reads_large_and_new_names),
                                     TEST(full_news_is_heard_before_it_is_dropped),
                                     TEST(other_ranks_set_memory_aside_for_the_graph),
                                     TEST(a_bad_operation_has_all_earlier_ones_answered),
                                     TEST(an_oracle_may_be_destroyed_while_errands_are_out),
                                     TEST(a_failed_call_leaves_no_text_under_way),
                                     TEST(a_failure_on_either_side_is_reported)};
  return run_on_ranks(tests, LENGTH(tests));
}
