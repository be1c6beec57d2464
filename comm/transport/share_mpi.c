#include "comm/transport/share_mpi.h"

/* The ranks speak in turn, so that nothing is allocated and no rank can fail alone. */
Share share_among_ranks(MPI_Comm communicator, uint32_t *local_ranks) {
  MPI_Comm machine;
  int ranks = 1;
  MPI_Comm_split_type(communicator, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
  MPI_Comm_size(machine, &ranks);
  *local_ranks = (uint32_t)ranks;
  const Allowance own = allowance_read("");
  Sharers sharers = {0};
  for (int rank = 0; rank < ranks; rank++) {
    Allowance other = own;
    MPI_Bcast(&other, (int)sizeof other, MPI_BYTE, rank, machine);
    allowance_count_sharer(&own, &other, &sharers);
  }
  MPI_Comm_free(&machine);
  return allowance_share(&own, &sharers);
}
