/* On two ranks, of which only the first asks MPI for threads. */
#include "comm/include/dyndist_mpi.h"

#include "tests/support/testing.h"

static void count_note(void *count, const char *text) {
  *(int *)count += strstr(text, "MPI_THREAD_FUNNELED") != NULL;
}

static void a_rank_without_the_level_keeps_all_to_one_thread(void) {
  int rank, level, least, notes = 0;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Query_thread(&level);
  MPI_Allreduce(&level, &least, 1, MPI_INT, MPI_MIN, MPI_COMM_WORLD);
  dyndist_options options = DYNDIST_OPTIONS_INIT;
  options.threads = 3;
  options.note = count_note;
  options.note_context = &notes;
  dyndist_oracle *oracle;
  assert_int_equal(
      dyndist_mpi_create(MPI_COMM_WORLD, 2, &(dyndist_edge){0, 1}, 1, &options, &oracle, NULL), 0);
  dyndist_mpi_serve(oracle);
  if (rank == 0) {
    const dyndist_statistics *statistics;
    assert_int_equal(dyndist_get_statistics(oracle, &statistics, NULL), 0);
    /* An MPI may grant more than it is asked for. */
    assert_int_equal(statistics->threads, least == MPI_THREAD_SINGLE ? 1 : 3);
    assert_int_equal(notes, least == MPI_THREAD_SINGLE);
  }
  dyndist_destroy(oracle);
}

int main(void) {
  const char *rank = getenv(getenv("PMI_RANK") ? "PMI_RANK" : "OMPI_COMM_WORLD_RANK");
  int granted;
  MPI_Init_thread(NULL, NULL, rank && *rank == '0' ? MPI_THREAD_FUNNELED : MPI_THREAD_SINGLE,
                  &granted);
  setenv("CMOCKA_TEST_ABORT", "1", 1); /* or the other rank would wait */
  const struct CMUnitTest tests[] = {TEST(a_rank_without_the_level_keeps_all_to_one_thread)};
  const int failed = cmocka_run_group_tests(tests, NULL, NULL);
  MPI_Finalize();
  return failed;
}
