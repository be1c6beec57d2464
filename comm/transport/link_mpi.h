#ifndef DYNDIST_LINK_MPI_H
#define DYNDIST_LINK_MPI_H

#include "comm/transport/link.h"

#include <mpi.h>

/* Collective. False on all ranks if any of them is out of memory or not `ready`. */
bool link_open_mpi(Link *link, MPI_Comm communicator, bool ready);

#endif
