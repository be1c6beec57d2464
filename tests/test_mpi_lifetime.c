/* On two ranks: oracles that are made off the main thread, or outlive MPI. */
#include "comm/include/dyndist_mpi.h"

#include <pthread.h>

#include "tests/support/testing.h"

static dyndist_status create(dyndist_oracle **oracle, dyndist_error *error) {
  return dyndist_mpi_create(MPI_COMM_WORLD, 2, &(dyndist_edge){0, 1}, 1, NULL, oracle, error);
}

static void *create_here(void *error) {
  dyndist_oracle *oracle;
  return create(&oracle, error) == DYNDIST_INVALID && !oracle ? error : NULL;
}

static void another_thread_is_refused(void) {
  pthread_t thread;
  dyndist_error error;
  void *refusal = NULL;
  assert_int_equal(pthread_create(&thread, NULL, create_here, &error), 0);
  assert_int_equal(pthread_join(thread, &refusal), 0);
  assert_non_null(refusal);
  assert_contains(error.message, "MPI_THREAD_SERIALIZED");
}

static void an_oracle_may_be_destroyed_after_mpi_has_ended(void) {
  int rank;
  int64_t distance = 0;
  dyndist_oracle *oracle;
  dyndist_error error;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  assert_int_equal(create(&oracle, NULL), DYNDIST_OK);
  dyndist_mpi_serve(oracle);
  if (rank == 0) assert_int_equal(dyndist_distance(oracle, 0, 1, &distance, NULL), DYNDIST_OK);
  assert_int_equal(distance, rank == 0);
  MPI_Finalize();
  assert_int_equal(dyndist_distance(oracle, 0, 1, &distance, &error), DYNDIST_INVALID);
  if (rank == 0) assert_contains(error.message, "finalized");
  dyndist_destroy(oracle);
}

int main(void) {
  int granted;
  MPI_Init_thread(NULL, NULL, MPI_THREAD_FUNNELED, &granted);
  setenv("CMOCKA_TEST_ABORT", "1", 1); /* or the other rank would wait */
  const struct CMUnitTest tests[] = {TEST(another_thread_is_refused),
                                     TEST(an_oracle_may_be_destroyed_after_mpi_has_ended)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
