/* The calls of dyndist_summary.h. */
#include "tests/support/failing_allocator.h"
#include "tests/support/network.h"

#include <math.h>

#include "tests/support/testing.h"

static dyndist_options on_threads(uint32_t threads) {
  dyndist_options options = DYNDIST_OPTIONS_INIT;
  options.threads = threads;
  return options;
}

static dyndist_curve_options curve_options(uint64_t steps, double error) {
  dyndist_curve_options options = DYNDIST_CURVE_OPTIONS_INIT;
  options.steps = steps;
  options.relative_error = error;
  options.with_histograms = true;
  return options;
}

static void check_curve(Network *network, size_t update_count, uint32_t insertions,
                        dyndist_curve_options options) {
  const Updates updates = network_random_updates(network, update_count, insertions);
  dyndist_oracle *oracle = network_oracle(network, on_threads(1));
  curve_begin(oracle, options, &updates);
  assert_int_equal(curve_finish(oracle)->row_count, options.steps + 1);
  for (size_t step = 0, done = 0; step <= options.steps; step++) {
    const dyndist_summary *row = dyndist_curve_row(oracle, step);
    assert_int_equal(row->updates, step * update_count / options.steps);
    for (; done < row->updates; done++)
      network_apply(network, updates.ops.at[done], updates.weights.at[done]);
    assert_exact(row, network);
  }
  assert_null(dyndist_curve_row(oracle, options.steps + 1));
  for (Node node = 0; node < network_size(network); node++)
    network->ways.at[node].is_removed = false; /* only a curve removes nodes */
  const dyndist_summary *now;
  assert_int_equal(dyndist_summarize(oracle, 0, true, &now, NULL), DYNDIST_OK);
  assert_exact(now, network);
  dyndist_destroy(oracle);
}

/* On graphs this small, all pairs are also cheaper than any sample. */
static void exact_rows_agree_with_plain_search(void) {
  for (Family family = 0; family < FAMILIES; family++)
    for (uint32_t round = 0; round < 2 * LENGTHS_KINDS; round++) {
      Network network = network_make(family, 40, round % 2, round / 2, round + family);
      check_curve(&network, 100, 35 * ((round + family) % 3), curve_options(7, family % 2 * 0.01));
    }
}

static void steps_may_outnumber_updates_and_fill_several_groups(void) {
  for (Lengths lengths = LENGTHS_NONE; lengths <= LENGTHS_SMALL; lengths++) {
    Network network = network_make(FAMILY_GRID, 16, lengths, lengths, 3);
    check_curve(&network, 3, 0, curve_options(10, 0));
    check_curve(&network, 0, 0, curve_options(2, 0));
    check_curve(&network, 700, 40, curve_options(520, 0));
  }
}

static void empty_graphs_have_rows(void) {
  for (Node nodes = 0; nodes < 3; nodes++)
    for (dyndist_attack attack = 0; attack < DYNDIST_ATTACK_NONE; attack++) {
      Network network = {.directed = attack % 2};
      EXTEND(network.ways, nodes, 0);
      dyndist_oracle *oracle = network_oracle(&network, on_threads(2));
      dyndist_curve_options options = curve_options(3, 0.01);
      options.attack = attack;
      options.removes_edges = nodes == 1;
      curve_begin(oracle, options, NULL);
      assert_true(isfinite(curve_finish(oracle)->robustness));
      for (uint64_t step = 0; step <= 3; step++) {
        for (Node node = 0; !options.removes_edges && node < step * nodes / 3; node++)
          network.ways.at[node].is_removed = true;
        assert_exact(dyndist_curve_row(oracle, step), &network);
      }
      dyndist_destroy(oracle);
    }
}

/* Two cliques of 6, and a node of degree 2 between them. */
static Network barbell(void) {
  Network network = {0};
  for (Node u = 0; u < 12; u++)
    for (Node v = u / 6 * 6; v < u; v++) network_add(&network, u, v, 1);
  network_add(&network, 0, 12, 1);
  network_add(&network, 6, 12, 1);
  return network;
}

static void each_attack_finds_its_own_target(void) {
  static const struct {
    dyndist_attack attack;
    bool removes_edges;
    uint64_t edges, largest; /* after one removal */
  } cases[] = {{DYNDIST_ATTACK_DEGREE, false, 26, 7},
               {DYNDIST_ATTACK_ADAPTIVE_DEGREE, false, 26, 7},
               {DYNDIST_ATTACK_PATHS, false, 30, 6},
               {DYNDIST_ATTACK_DEGREE, true, 31, 13},
               {DYNDIST_ATTACK_PATHS, true, 31, 7}};
  const Network network = barbell();
  dyndist_oracle *oracle = network_oracle(&network, on_threads(2));
  for (size_t i = 0; i < LENGTH(cases); i++) {
    dyndist_curve_options options = curve_options(cases[i].removes_edges ? 32 : 13, 0);
    options.attack = cases[i].attack;
    options.removes_edges = cases[i].removes_edges;
    curve_begin(oracle, options, NULL);
    const double robustness = curve_finish(oracle)->robustness;
    const dyndist_summary *row = dyndist_curve_row(oracle, 1);
    assert_int_equal(row->edges, cases[i].edges);
    assert_int_equal(row->largest_component, cases[i].largest);
    assert_close(row->removed_share, 1.0 / (double)options.steps);
    assert_int_equal(dyndist_curve_row(oracle, options.steps)->edges, 0);
    double sum = 0;
    for (uint64_t step = 1; step <= options.steps; step++)
      sum += (double)dyndist_curve_row(oracle, step)->largest_component / 13;
    assert_close(robustness, sum / (double)options.steps);
  }
  assert_int_equal(dyndist_edge_count(oracle), 32);
  dyndist_destroy(oracle);
}

typedef struct {
  Network network;
  dyndist_curve_options options;
} Trial;

/* Large enough for several multi-source searches, or for samples that have to grow. */
static Trial trial_for(size_t number) {
  const bool is_sampled = number % 2, is_weighted = number / 2 % 2;
  const Node nodes = is_weighted ? 150 + 1500 * is_sampled : 1200 + 6000 * is_sampled;
  Trial trial = {network_make(FAMILY_GRID, nodes, number % 3 == 0, is_weighted * LENGTHS_EVEN, 1),
                 curve_options(5, is_sampled * 0.06)};
  trial.options.attack = is_sampled ? DYNDIST_ATTACK_RANDOM : DYNDIST_ATTACK_PATHS;
  trial.options.until = 0.5;
  return trial;
}

static void assert_same_curve(const dyndist_oracle *found, const dyndist_oracle *wanted) {
  const dyndist_summary *row;
  for (uint64_t step = 0; (row = dyndist_curve_row(wanted, step)); step++) {
    const dyndist_summary *other = dyndist_curve_row(found, step);
    assert_same_counts(other, row);
    assert_memory_equal(&other->mean_distance, &row->mean_distance, 4 * sizeof(double));
  }
}

/* The curve moves to a new oracle, with other threads and memory, after every few rounds. */
static void no_bit_depends_on_threads_memory_or_restarts(void) {
  for (size_t number = 0; number < 4; number++) {
    const Trial trial = trial_for(number);
    dyndist_oracle *wanted = network_oracle(&trial.network, on_threads(1)), *oracle = NULL;
    curve_begin(wanted, trial.options, NULL);
    curve_finish(wanted);
    assert_true(dyndist_curve_row(wanted, 0)->is_exact == !(number % 2));
    const bool is_weighted = trial.network.lengths;
    uint32_t restarts = 0;
    for (bool is_finished = false; !is_finished; restarts++) {
      dyndist_options options = on_threads(1 + restarts % 3);
      options.memory = restarts % 2 == 0; /* one byte, so that threads leave work undone */
      options.portable = restarts % 2;
      dyndist_oracle *next = network_oracle(&trial.network, options);
      curve_begin(next, trial.options, NULL);
      dyndist_state state;
      assert_int_equal(dyndist_curve_save(oracle ? oracle : next, &state, NULL), DYNDIST_OK);
      assert_int_equal(dyndist_curve_restore(next, state, NULL), DYNDIST_OK);
      dyndist_destroy(oracle);
      oracle = next;
      if (!(number % 2)) is_finished = curve_step(oracle, 1e6)->is_finished; /* the paths */
      for (uint32_t round = 0; round <= restarts * (is_weighted ? 3 : 1); round++)
        is_finished = curve_step(oracle, 0)->is_finished;
    }
    assert_true(restarts >= 3);
    assert_same_curve(oracle, wanted);
    dyndist_destroy(oracle);
    dyndist_destroy(wanted);
  }
}

static void a_summary_may_interrupt_a_curve(void) {
  Trial trial = trial_for(0);
  trial.options.attack = DYNDIST_ATTACK_RANDOM;
  dyndist_oracle *wanted = network_oracle(&trial.network, on_threads(1)),
                 *oracle = network_oracle(&trial.network, on_threads(1));
  curve_begin(wanted, trial.options, NULL);
  curve_finish(wanted);
  curve_begin(oracle, trial.options, NULL);
  for (size_t round = 0; !curve_step(oracle, 0)->is_finished; round++) {
    const dyndist_summary *summary;
    if (round % 4) continue;
    assert_int_equal(dyndist_summarize(oracle, 0, true, &summary, NULL), DYNDIST_OK);
    assert_same_counts(summary, dyndist_curve_row(wanted, 0));
  }
  assert_same_curve(oracle, wanted);
  dyndist_destroy(oracle);
  dyndist_destroy(wanted);
}

#define REFUSED(call, cause)                                                                       \
  do {                                                                                             \
    assert_int_equal(call, DYNDIST_INVALID);                                                       \
    assert_contains(error.message, cause);                                                         \
  } while (0)

static void misuse_is_refused_and_leaves_the_oracle_usable(void) {
  const Network network = barbell();
  dyndist_oracle *oracle = network_oracle(&network, on_threads(1));
  dyndist_error error;
  const dyndist_summary *summary;
  const dyndist_curve_progress *progress;
  dyndist_results results;
  dyndist_state state;
  const dyndist_op ops[] = {
      {DYNDIST_DISTANCE, 0, 1}, {DYNDIST_DELETE, 0, 1}, {DYNDIST_DELETE, 0, 99}};
  REFUSED(dyndist_summarize(NULL, 0, false, &summary, &error), "null");
  REFUSED(dyndist_summarize(oracle, NAN, false, &summary, &error), "relative error");
  REFUSED(dyndist_curve_advance(oracle, 1, &progress, &error), "no curve");
  REFUSED(dyndist_curve_begin(oracle, &(dyndist_curve_options){0}, &error), "OPTIONS_INIT");
  const dyndist_curve_options no_steps = curve_options(0, 0);
  REFUSED(dyndist_curve_begin(oracle, &no_steps, &error), "steps");
  assert_int_equal(dyndist_curve_begin(oracle, NULL, NULL), DYNDIST_OK);
  REFUSED(dyndist_curve_apply(oracle, ops, NULL, 1, NULL, &error), "DYNDIST_ATTACK_NONE");
  assert_int_equal(dyndist_curve_save(oracle, &state, NULL), DYNDIST_OK);
  REFUSED(dyndist_curve_restore(oracle, (dyndist_state){state.bytes, state.size - 8}, &error),
          "damaged");
  curve_step(oracle, 0);
  REFUSED(dyndist_curve_restore(oracle, state, &error), "has not advanced");

  curve_begin(oracle, curve_options(1, 0), &(Updates){0});
  REFUSED(dyndist_curve_apply(oracle, ops, NULL, 3, &results, &error), "99");
  assert_int_equal(results.done, 2);
  REFUSED(dyndist_curve_restore(oracle, state, &error), "other updates");
  curve_finish(oracle);
  assert_int_equal(dyndist_curve_row(oracle, 1)->updates, 1);
  assert_int_equal(dyndist_curve_row(oracle, 1)->edges, 31);
  dyndist_destroy(oracle);
}

static dyndist_status try_curve(dyndist_oracle *oracle, const dyndist_curve_options *options) {
  const dyndist_curve_progress *progress = NULL;
  dyndist_state state;
  dyndist_status status = dyndist_curve_begin(oracle, options, NULL);
  while (!status && !(progress && progress->is_finished)) {
    status = dyndist_curve_advance(oracle, 1e6, &progress, NULL);
    if (!status) status = dyndist_curve_save(oracle, &state, NULL);
  }
  return status;
}

static void every_failed_allocation_is_reported(void) {
  for (Lengths lengths = LENGTHS_NONE; lengths <= LENGTHS_SMALL; lengths++) {
    const Network network = network_make(FAMILY_GRID, 25, lengths, lengths, 1);
    dyndist_curve_options options = curve_options(2, 0.1);
    options.attack = lengths ? DYNDIST_ATTACK_PATHS : DYNDIST_ATTACK_ADAPTIVE_DEGREE;
    options.removes_edges = true;
    long number = 0;
    for (bool was_reached = true; was_reached;) {
      dyndist_oracle *oracle = network_oracle(&network, on_threads(1));
      fail_allocation_number(++number);
      const dyndist_status status = try_curve(oracle, &options);
      was_reached = fail_allocation_number(0);
      assert_int_equal(status, was_reached ? DYNDIST_RESOURCES : DYNDIST_OK);
      dyndist_destroy(oracle);
    }
    assert_true(number > 50);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {TEST(exact_rows_agree_with_plain_search),
                                     TEST(steps_may_outnumber_updates_and_fill_several_groups),
                                     TEST(empty_graphs_have_rows),
                                     TEST(each_attack_finds_its_own_target),
                                     TEST(no_bit_depends_on_threads_memory_or_restarts),
                                     TEST(a_summary_may_interrupt_a_curve),
                                     TEST(misuse_is_refused_and_leaves_the_oracle_usable),
                                     TEST(every_failed_allocation_is_reported)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
