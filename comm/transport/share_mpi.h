#ifndef DYNDIST_SHARE_MPI_H
#define DYNDIST_SHARE_MPI_H

#include "engine/base/allowance.h"

#include <mpi.h>

/* Collective. This rank's share of its machine, among the communicator's ranks there. */
Share share_among_ranks(MPI_Comm communicator, uint32_t *local_ranks);

#endif
