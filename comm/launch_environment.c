#include "comm/launch.h"

#include "engine/base/vector.h"

static Rank number_in(const char *variable, Rank otherwise) {
  const char *text = getenv(variable);
  return text ? (Rank)strtoul(text, NULL, 10) : otherwise;
}

Launch launch_environment(void) {
  /* Open MPI's mpirun; MPICH's and srun --mpi=pmi2; any srun. A batch script's own shell has
   * SLURM_PROCID too, but no step. */
  static const char *const variables[][2] = {{"OMPI_COMM_WORLD_SIZE", "OMPI_COMM_WORLD_RANK"},
                                             {"PMI_SIZE", "PMI_RANK"},
                                             {"SLURM_STEP_NUM_TASKS", "SLURM_PROCID"}};
  for (size_t i = 0; i < LENGTH(variables); i++)
    if (getenv(variables[i][0]))
      return (Launch){.rank = number_in(variables[i][1], 0),
                      .ranks = number_in(variables[i][0], 1)};
  return (Launch){0};
}
