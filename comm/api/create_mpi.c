#include "comm/include/dyndist_mpi.h"

#include "comm/api/oracle.h"
#include "comm/transport/link_mpi.h"

static dyndist_status start_together(MPI_Comm communicator, GraphSource source,
                                     const dyndist_options *options, dyndist_oracle **result,
                                     dyndist_error *error) {
  int initialized = 0;
  MPI_Initialized(&initialized);
  if (result) *result = NULL;
  if (!initialized || communicator == MPI_COMM_NULL || !result)
    return report_status(STATUS_INVALID,
                         "this needs MPI_Init, a communicator and a place for the oracle", error);
  dyndist_oracle *oracle = oracle_allocate();
  Link link;
  if (link_open_mpi(&link, communicator, oracle != NULL))
    return oracle_start(oracle, link, source, options, result, error);
  dyndist_destroy(oracle);
  return report_status(STATUS_RESOURCES, "out of memory", error);
}

dyndist_status dyndist_mpi_create(MPI_Comm communicator, uint64_t node_count,
                                  const dyndist_edge *edges, size_t edge_count,
                                  const dyndist_options *options, dyndist_oracle **oracle,
                                  dyndist_error *error) {
  return start_together(communicator, (GraphSource){NULL, node_count, edges, edge_count}, options,
                        oracle, error);
}

dyndist_status dyndist_mpi_open(MPI_Comm communicator, const char *path,
                                const dyndist_options *options, dyndist_oracle **oracle,
                                dyndist_error *error) {
  return start_together(communicator, (GraphSource){.path = path ? path : ""}, options, oracle,
                        error);
}

void dyndist_mpi_serve(dyndist_oracle *oracle) {
  if (!oracle || oracle->server.link.rank == 0 || oracle->released) return;
  server_run(&oracle->server);
  oracle->released = true;
}
