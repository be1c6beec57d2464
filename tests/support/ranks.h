/* An oracle over all ranks of the test's job. */
#ifndef DYNDIST_TEST_RANKS_H
#define DYNDIST_TEST_RANKS_H

#include "comm/include/dyndist_mpi.h"

#include "tests/support/testing.h"

static inline int own_rank(void) {
  int rank;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  return rank;
}

/* On ranks other than 0 it serves, and then returns null. */
static inline dyndist_oracle *network_on_ranks(const dyndist_network *network,
                                               const dyndist_options *options) {
  dyndist_oracle *oracle = NULL;
  dyndist_error error;
  if (dyndist_mpi_create_network(MPI_COMM_WORLD, network, options, &oracle, &error))
    FAIL("%s", error.message);
  dyndist_mpi_serve(oracle);
  if (own_rank() == 0) return oracle;
  dyndist_destroy(oracle);
  return NULL;
}

#endif
