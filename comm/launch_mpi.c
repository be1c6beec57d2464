#include "comm/launch.h"

#include "comm/include/dyndist_mpi.h"

#include <stdlib.h>
#include <string.h>

#define NO_PROCESS_MANAGER                                                                         \
  "the launcher's tasks cannot reach each other through MPI; use srun --mpi=pmix, or mpirun"

static bool has_process_manager(void) {
#ifdef SMPI_H /* simulated ranks have no environment of their own */
  return true;
#else
  return getenv("PMIX_RANK") || getenv("PMI_RANK") || getenv("OMPI_COMM_WORLD_SIZE");
#endif
}

/* Open MPI spends a quarter of a second looking for network hardware, which ranks on one machine
 * do not use. A choice of the user's stands. */
static void skip_network_search(void) {
  const char *all = getenv("OMPI_COMM_WORLD_SIZE"), *local = getenv("OMPI_COMM_WORLD_LOCAL_SIZE");
  if (all && local && strcmp(all, local) == 0 && !getenv("OMPI_MCA_mtl"))
    setenv("OMPI_MCA_pml", "ob1", 0);
}

Launch launch_begin(int *argc, char ***argv) {
  const Launch place = launch_environment();
  if (place.ranks == 1 || (!place.ranks && !has_process_manager())) return (Launch){.ranks = 1};
  if (!has_process_manager()) return (Launch){place.rank, place.ranks, false, NO_PROCESS_MANAGER};
  skip_network_search();
  int provided = 0, rank = 0, ranks = 1;
  MPI_Init_thread(argc, argv, MPI_THREAD_FUNNELED, &provided);
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_size(MPI_COMM_WORLD, &ranks);
  /* Otherwise each task would take itself for rank 0 and write the output. */
  if (ranks == 1 && place.ranks > 1)
    return (Launch){place.rank, place.ranks, true, NO_PROCESS_MANAGER};
  return (Launch){(Rank)rank, (Rank)ranks, true, NULL};
}

void launch_end(const Launch *launch) {
  if (launch->uses_mpi) MPI_Finalize();
}

bool launch_agree(const Launch *launch, bool ready) {
  int own = ready, all = ready;
  if (launch->uses_mpi) MPI_Allreduce(&own, &all, 1, MPI_INT, MPI_MIN, MPI_COMM_WORLD);
  return all;
}

dyndist_status launch_open(const Launch *launch, const char *path, const dyndist_options *options,
                           dyndist_oracle **oracle, dyndist_error *error) {
  return launch->uses_mpi ? dyndist_mpi_open(MPI_COMM_WORLD, path, options, oracle, error)
                          : dyndist_open(path, options, oracle, error);
}
