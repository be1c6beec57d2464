/* Fails each allocation in turn. Every call must then report it, without a crash, leak or hang. */
#include "comm/api/oracle.h"
#include "tests/support/failing_allocator.h"
#include "tests/support/scenario.h"
#ifdef WITH_MPI
#include "tests/support/failing_ranks.h"
#endif

#include "tests/support/testing.h"

typedef struct {
  Scenario scenario;
  dyndist_options options;
} Trial;

static Trial trial_for(dyndist_algorithm algorithm, bool eager, uint32_t threads) {
  const bool is_lazy = !eager && takes_insertions(algorithm);
  const Recipe recipe = {FAMILY_STRIP,
                         is_lazy ? 450 : 40,
                         1,
                         6,
                         is_lazy ? 60 : 4,
                         takes_insertions(algorithm) ? 40 : 0};
  Trial trial = {scenario_make(recipe), options_for(algorithm, 1, eager)};
  trial.options.threads = threads;
  trial.options.phase = 4;
  return trial;
}

static dyndist_status apply_all(const Trial *trial, dyndist_oracle *oracle, dyndist_error *error) {
  const dyndist_status status =
      dyndist_apply(oracle, trial->scenario.ops.at, trial->scenario.ops.count, NULL, error);
  if (status) assert_int_equal(dyndist_delete(oracle, 0, 1, NULL), status);
  return status;
}

static dyndist_status run_oracle(const void *context, dyndist_error *error) {
  const Trial *trial = context;
  const Scenario *scenario = &trial->scenario;
  dyndist_oracle *oracle;
  dyndist_status status = dyndist_create(scenario->recipe.nodes, scenario->edges.at,
                                         scenario->edges.count, &trial->options, &oracle, error);
  if (!status) status = apply_all(trial, oracle, error);
  dyndist_destroy(oracle);
  return status;
}

static void fail_each_allocation(dyndist_status (*run)(const void *, dyndist_error *),
                                 const void *context, long step) {
  for (long number = 1;; number += step) {
    dyndist_error error;
    fail_allocation_number(number);
    const dyndist_status status = run(context, &error);
    const bool was_reached = fail_allocation_number(0);
    assert_int_equal(status, was_reached ? DYNDIST_RESOURCES : DYNDIST_OK);
    if (!was_reached) {
      assert_true(number > 10);
      return;
    }
    assert_contains(error.message, "out of memory");
  }
}

static void in_every_algorithm(void) {
  for (dyndist_algorithm algorithm = 0; algorithm <= DYNDIST_AUTO; algorithm++)
    for (int eager = !takes_insertions(algorithm); eager < 2; eager++) {
      const Trial alone = trial_for(algorithm, eager, 1), threaded = trial_for(algorithm, eager, 2);
      fail_each_allocation(run_oracle, &alone, 1);
      fail_each_allocation(run_oracle, &threaded, 7);
    }
}

static dyndist_status open_file(const void *path, dyndist_error *error) {
  dyndist_oracle *oracle;
  const dyndist_status status = dyndist_open(path, NULL, &oracle, error);
  dyndist_destroy(oracle);
  return status;
}

static void in_the_readers(void) {
  static const char *const texts[] = {
      "A title\nfrom,to\nB\xe4le,\"a \"\"b\"\"\"\n7,99999999999\n", "3 2\n2\n1 3\n2\n",
      "4 2\n1 2\n2 4\n", "p edge 3 1\ne 1 2\n",
      "%%MatrixMarket matrix coordinate pattern general\n2 2 1\n1 2\n"};
  for (size_t i = 0; i < LENGTH(texts); i++) {
    write_text("graph", texts[i]);
    fail_each_allocation(open_file, "graph", 1);
  }
}

static dyndist_status run_tree(const void *context, dyndist_error *error) {
  (void)context;
  const dyndist_weighted_edge edges[] = {{0, 1, 1}, {1, 2, 5}, {0, 2, 9}, {2, 3, 1}};
  dyndist_tree *tree;
  dyndist_status status = dyndist_tree_create(4, edges, LENGTH(edges), 0, 9, &tree, error);
  if (!status) status = dyndist_tree_delete(tree, 0, 1, NULL, error);
  dyndist_tree_destroy(tree);
  return status;
}

static void in_a_single_tree(void) { fail_each_allocation(run_tree, NULL, 1); }

#ifdef WITH_MPI
/* Returns whether the victim reached the allocation. */
static bool fail_on_rank(const Trial *trial, int victim, long number) {
  const Scenario *scenario = &trial->scenario;
  dyndist_oracle *oracle;
  begin_failing_trial(victim, number);
  dyndist_status status =
      dyndist_mpi_create(MPI_COMM_WORLD, scenario->recipe.nodes, scenario->edges.at,
                         scenario->edges.count, &trial->options, &oracle, NULL);
  dyndist_mpi_serve(oracle);
  if (!status && own_rank() == 0) {
    status = apply_all(trial, oracle, NULL);
    if (!status) status = dyndist_poll_flags(oracle, &(bool){false}, NULL);
  }
  return end_failing_trial(oracle, victim, status);
}

static void on_one_rank(void) {
  const Trial trials[] = {trial_for(DYNDIST_DETERMINISTIC, false, 1),
                          trial_for(DYNDIST_EXACT, false, 1), trial_for(DYNDIST_PHASED, true, 1),
                          trial_for(DYNDIST_EMULATOR, true, 1)};
  for (size_t i = 0; i < LENGTH(trials); i++)
    for (int victim = 0; victim < 3; victim++) {
      long number = 1;
      while (fail_on_rank(&trials[i], victim, number)) number++;
      assert_true(number > 10);
    }
}
#endif

int main(int argc, char **argv) {
#ifdef WITH_MPI
  const struct CMUnitTest rank_tests[] = {TEST(on_one_rank)};
  if (argc > 1 && strcmp(argv[1], "ranks") == 0)
    return run_on_ranks(rank_tests, LENGTH(rank_tests));
#endif
  (void)argc, (void)argv;
  const struct CMUnitTest tests[] = {TEST(in_every_algorithm), TEST(in_the_readers),
                                     TEST(in_a_single_tree)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
