/* On a dealer, idle ranks seek the outer splits ahead of the plan, which must not notice. */
#include "comm/api/oracle.h"
#include "comm/methods/separators/editor.h"
#include "comm/methods/separators/separators.h"
#include "tests/support/failing_ranks.h"
#include "tests/support/scenario.h"

#include "tests/support/testing.h"

enum { NODES = 10000, FEW_DELETIONS = 60, MANY_CENTERS = 1000, CHARTED_DEPTH = 3 };

typedef struct {
  Scenario scenario;
  size_t fed;
  dyndist_oracle *oracle;
  Editor editor; /* in place of the method's own */
  Atlas atlas;
} Trial;

static void feed(Trial *t, size_t count) {
  assert_int_equal(dyndist_apply_to(t->oracle, t->scenario.ops.at + t->fed, NULL, count, true,
                                    scenario_receive, &(Reception){&t->scenario}, NULL, NULL),
                   DYNDIST_OK);
  t->fed += count;
  scales_advance(&t->oracle->coordinator.stage.scales);
}

/* Runs the steps on rank 0. */
static void on_a_dealer(Scenario scenario, Action steps) {
  const dyndist_options options = options_for(DYNDIST_EXACT, 0.1, false);
  Trial t = {scenario};
  assert_int_equal(dyndist_mpi_create(MPI_COMM_WORLD, scenario.recipe.nodes, scenario.edges.at,
                                      scenario.edges.count, &options, &t.oracle, NULL),
                   DYNDIST_OK);
  dyndist_mpi_serve(t.oracle);
  if (own_rank() == 0) {
    Stage *stage = &t.oracle->coordinator.stage;
    exchange_start_dealing(&stage->exchange, 1);
    t.editor = (Editor){&stage->exchange, stage->exchange.shard->dissection, &stage->scouting};
    assert_true(attempt(t.oracle->heap, steps, &t, &(Failure){0}));
  }
  dyndist_destroy(t.oracle);
}

static Scenario only_deletions(uint32_t count) {
  return scenario_make((Recipe){FAMILY_GRID, NODES, 1, count, 0, 0});
}

static void split_down_from(Trial *t, Place place) {
  SplitOrder order = {place, MANY_CENTERS, 1};
  SplitReports reports = {0};
  Edits edits = {0};
  feed(t, 2);
  editor_seek_separators(&t->editor, &(SplitOrders){&order, 1, 1}, &reports, &edits);
  const Scouting *charted = atlas_look_up(&t->atlas, order);
  assert_non_null(charted);
  assert_int_equal(charted->report.center_count, reports.at->center_count);
  assert_int_equal(charted->edits.count, edits.count);
  assert_memory_equal(charted->edits.at, edits.at, edits.count * sizeof(Edit));
  for (size_t i = 0; i < edits.count; i++) editor_apply(&t->editor, edits.at[i]);
  for (uint32_t side = 0; place_depth(place) < CHARTED_DEPTH && side < 2; side++)
    split_down_from(t, place_child(place, side));
}

static void compare_with_orders(void *context) {
  Trial *t = context;
  feed(t, 10);
  atlas_open(&t->atlas, t->editor.exchange);
  split_down_from(t, TOP_PLACE);
  atlas_close(&t->atlas);
}

static void scouts_find_what_later_orders_do(void) {
  on_a_dealer(only_deletions(FEW_DELETIONS), compare_with_orders);
}

static bool is_charted(Trial *t, Place place, uint32_t most_centers) {
  return atlas_look_up(&t->atlas, (SplitOrder){place, most_centers, 1});
}

static void outdate_the_charts(void *context) {
  Trial *t = context;
  const Place half = place_child(TOP_PLACE, 1), quarter = place_child(half, 0);
  atlas_open(&t->atlas, t->editor.exchange);
  assert_false(is_charted(t, half, MANY_CENTERS));
  assert_true(is_charted(t, TOP_PLACE, MANY_CENTERS) && is_charted(t, half, MANY_CENTERS));
  assert_true(is_charted(t, quarter, MANY_CENTERS));
  assert_false(is_charted(t, half, 1) || is_charted(t, quarter, MANY_CENTERS));
  feed(t, t->scenario.ops.count);
  assert_false(is_charted(t, TOP_PLACE, MANY_CENTERS));
  assert_int_equal(t->atlas.charts.count, 0);
}

static void a_chart_serves_only_while_its_cell_and_graph_are_the_real_ones(void) {
  on_a_dealer(only_deletions(3 * FEW_DELETIONS), outdate_the_charts);
}

static void scout_too_late(void *context) {
  Trial *t = context;
  feed(t, t->scenario.ops.count - 1);
  feed(t, 1);
  assert_true(t->oracle->server.shard.timelines->oldest > 0);
  atlas_open(&t->atlas, t->editor.exchange);
  exchange_tighten(t->editor.exchange);
  assert_int_equal(t->atlas.charts.at[1].scouting.edits.count, 0);
}

static void a_scout_finds_nothing_once_the_start_is_forgotten(void) {
  on_a_dealer(only_deletions(8000), scout_too_late);
}

/* Nothing else has the exchange loose before a query has waited. */
static void ask_until_the_profile(void *context) {
  Trial *t = context;
  const Stage *stage = &t->oracle->coordinator.stage;
  for (Node node = 0; !stage->workload.has_profile; node++) {
    assert_false(stage->exchange.is_loose);
    Reception reception = {&t->scenario};
    const dyndist_op far = {DYNDIST_DISTANCE, node, NODES - 1 - node};
    assert_int_equal(
        dyndist_apply_to(t->oracle, &far, NULL, 1, true, scenario_receive, &reception, NULL, NULL),
        DYNDIST_OK);
  }
  assert_true(stage->exchange.is_loose && stage->exchange.shard->expects_trees);
}

static void long_first_searches_send_the_scouts_out(void) {
  Scenario scenario = only_deletions(0);
  for (size_t i = 0; i < NODES; i++) PUSH(scenario.ops, (dyndist_op){DYNDIST_DISTANCE});
  on_a_dealer(scenario, ask_until_the_profile);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      TEST(scouts_find_what_later_orders_do),
      TEST(a_chart_serves_only_while_its_cell_and_graph_are_the_real_ones),
      TEST(a_scout_finds_nothing_once_the_start_is_forgotten),
      TEST(long_first_searches_send_the_scouts_out)};
  return run_on_ranks(tests, LENGTH(tests));
}
