#include "comm/launch/launch.h"

#include "comm/include/dyndist_mpi.h"

#include <stdlib.h>

#define NO_PROCESS_MANAGER                                                                         \
  "the launcher's tasks cannot reach each other through MPI; use srun --mpi=pmix or the mpirun "   \
  "of the MPI that dyndist was built with, or " LAUNCH_ADVICE

Launch launch_place(void) {
#ifdef SMPI_H
  return (Launch){.ranks = 1, .is_launched = true, .has_manager = true, .is_simulated = true};
#else
  return launch_environment();
#endif
}

void launch_join(Launch *launch, int *argc, char ***argv) {
  if (!launch->has_manager) {
    launch->problem = NO_PROCESS_MANAGER;
    return;
  }
#if defined(OPEN_MPI) && defined(OPEN_MPI_SITE_FOLDER)
  launch_skip_absent_drivers("", OPEN_MPI_SITE_FOLDER);
#endif
  /* dyndist_mpi_open() checks the level that is granted. */
  int granted = 0, rank = 0, ranks = 1;
  MPI_Init_thread(argc, argv, MPI_THREAD_FUNNELED, &granted);
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_size(MPI_COMM_WORLD, &ranks);
  launch->uses_mpi = true;
  /* Otherwise each task would take itself for rank 0 and write the output. */
  if (ranks == 1 && launch->ranks > 1) {
    launch->problem = NO_PROCESS_MANAGER;
    return;
  }
  launch->rank = (Rank)rank;
  launch->ranks = (Rank)ranks;
  launch->reports_problem = rank == 0;
}

/* Once MPICH's mpirun has passed on a signal, it often exits with 0 whatever its ranks do. It does
 * keep the code of an abort. */
void launch_end(const Launch *launch, int code, bool was_signalled) {
  if (!launch->uses_mpi) return;
  if (code && was_signalled && getenv("MPI_LOCALNRANKS")) MPI_Abort(MPI_COMM_WORLD, code);
  /* Open MPI's mpirun may hang or crash if one rank aborts while another finalizes. */
  MPI_Barrier(MPI_COMM_WORLD);
  MPI_Finalize();
}

bool launch_agree(const Launch *launch, bool ready) {
  int own = ready, all = ready;
  if (launch->uses_mpi) MPI_Allreduce(&own, &all, 1, MPI_INT, MPI_MIN, MPI_COMM_WORLD);
  return all;
}

bool launch_all_equal(const Launch *launch, uint64_t value) {
  uint64_t first = value;
  if (launch->uses_mpi) MPI_Bcast(&first, 1, MPI_UINT64_T, 0, MPI_COMM_WORLD);
  return launch_agree(launch, value == first);
}

dyndist_status launch_open(const Launch *launch, const char *path, const dyndist_options *options,
                           dyndist_oracle **oracle, dyndist_error *error) {
  return launch->uses_mpi ? dyndist_mpi_open(MPI_COMM_WORLD, path, options, oracle, error)
                          : dyndist_open(path, options, oracle, error);
}
