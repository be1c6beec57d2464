/* One batch of operations on a path, with the trees shared among all ranks. */
#include <dyndist_mpi.h>

#include <inttypes.h>
#include <stdio.h>

enum { NODES = 500 };

static dyndist_status ask(dyndist_oracle *oracle, dyndist_error *error) {
  const dyndist_op ops[] = {
      {DYNDIST_DISTANCE, 0, 400}, {DYNDIST_DELETE, 200, 201}, {DYNDIST_DISTANCE, 0, 400}};
  dyndist_results results;
  const dyndist_status status = dyndist_apply(oracle, ops, 3, &results, error);
  for (size_t i = 0; i < results.answer_count; i++) printf("%" PRId64 "\n", results.answers[i]);
  return status;
}

int main(int argc, char **argv) {
  int provided = 0, rank = 0;
  MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &provided);
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);

  static dyndist_edge path[NODES - 1];
  for (dyndist_node node = 0; node + 1 < NODES; node++) path[node] = (dyndist_edge){node, node + 1};
  dyndist_options options = DYNDIST_OPTIONS_INIT;
  options.algorithm = DYNDIST_EXACT;
  options.eager = true;

  dyndist_oracle *oracle = NULL;
  dyndist_error error;
  dyndist_status status =
      dyndist_mpi_create(MPI_COMM_WORLD, NODES, path, NODES - 1, &options, &oracle, &error);
  if (!status && rank == 0) status = ask(oracle, &error);
  if (!status && rank != 0) dyndist_mpi_serve(oracle);
  if (status && rank == 0) fprintf(stderr, "%s\n", error.message);
  dyndist_destroy(oracle);
  MPI_Finalize();
  return (int)status;
}
