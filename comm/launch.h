/* How the program joins an MPI job. A plain run never starts MPI, which would cost it a third of a
 * second. launch_mpi.c and launch_alone.c are the builds with and without MPI. */
#ifndef DYNDIST_LAUNCH_H
#define DYNDIST_LAUNCH_H

#include "comm/include/dyndist.h"
#include "partition/partition.h"

typedef struct {
  Rank rank, ranks;
  bool uses_mpi;
  const char *problem; /* why the launcher's processes cannot work together, or null */
} Launch;

Launch launch_begin(int *argc, char ***argv);
void launch_end(const Launch *launch);

/* Collective. True on all ranks if it is on all. */
bool launch_agree(const Launch *launch, bool ready);

/* Collective. */
dyndist_status launch_open(const Launch *launch, const char *path, const dyndist_options *options,
                           dyndist_oracle **oracle, dyndist_error *error);

/* The process's place as its launcher's environment gives it; no ranks if it has no launcher. */
Launch launch_environment(void);

#endif
