/* All-gathers over all ranks. Each begins by agreeing on who has failed; a rank that has failed
 * joins one more, and that ends them for all. */
#ifndef DYNDIST_COLLECTIVES_MPI_H
#define DYNDIST_COLLECTIVES_MPI_H

#include "engine/base/failure.h"
#include "engine/base/parallel.h"

#include <mpi.h>

typedef struct {
  MPI_Comm communicator;
  int ranks;
  bool is_open;
  size_t most_bytes; /* in one call of MPI, whose counts are ints */
  Span *parts;       /* these three by rank */
  int *counts, *offsets;
} Collectives;

/* Returns false when out of memory; they must be released even then. The caller sets the
 * communicator. */
bool collectives_init(Collectives *collectives, int ranks);
void collectives_release(Collectives *collectives);

void collectives_all_gather(Collectives *collectives, void *array, Span own, Failure *failure);

/* Does nothing unless they are open. */
void collectives_end(Collectives *collectives, Failure *failure);

#endif
