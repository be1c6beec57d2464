/* The meetings of a gang of all ranks. Each begins with word of who has failed; a rank that has
 * comes to one more, and that ends the gang for all. */
#ifndef DYNDIST_GANG_MPI_H
#define DYNDIST_GANG_MPI_H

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
} Meetings;

/* Returns false when out of memory; they must be released even then. The caller sets the
 * communicator. */
bool meetings_init(Meetings *meetings, int ranks);
void meetings_release(Meetings *meetings);

void meetings_pool(Meetings *meetings, void *array, Span own, Failure *failure);

/* Does nothing unless they are open. */
void meetings_end(Meetings *meetings, Failure *failure);

#endif
