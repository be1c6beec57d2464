#include "comm/launch/launch.h"

#include "engine/base/vector.h"

#include <fcntl.h>
#include <unistd.h>

/* False unless the variable holds a number that could count ranks. */
static bool read_number(const char *variable, Rank *number) {
  enum { MOST_DIGITS = 9 };
  const char *text = variable ? getenv(variable) : NULL;
  if (!text || !*text || text[strspn(text, "0123456789")] || strlen(text) > MOST_DIGITS)
    return false;
  *number = (Rank)strtoul(text, NULL, 10);
  return true;
}

static bool opts_out(void) {
  const char *text = getenv(LAUNCH_OPT_OUT);
  return text && *text && strcmp(text, "0") != 0;
}

/* A command typed into the shell of "srun --pty" inherits task 0's variables, but the other tasks
 * do not run it. Job control gives it a process group of its own on a terminal. The tasks of an
 * srun typed there have no terminal, and an mpirun typed there sets variables of its own. */
static bool is_typed_into_slurm_shell(void) {
  if (!getenv("SLURM_PTY_PORT") || getenv("OMPI_COMM_WORLD_SIZE") || getenv("MPI_LOCALNRANKS"))
    return false;
  const int terminal = open("/dev/tty", O_RDONLY | O_NONBLOCK | O_CLOEXEC);
  if (terminal < 0) return false;
  close(terminal);
  return getpgrp() != getsid(0);
}

Launch launch_environment(void) {
  /* An mpirun may run inside a Slurm step, so Slurm comes after them. A batch script's own shell
   * has SLURM_PROCID too, but no step. */
  static const struct {
    const char *sign, *rank, *all_ranks, *local_ranks;
  } launchers[] = {{"OMPI_COMM_WORLD_SIZE", "OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE", NULL},
                   {"PMI_PORT", "PMI_ID", NULL, "MPI_LOCALNRANKS"}, /* MPICH's mpirun -pmi-port */
                   {"PMI_SIZE", "PMI_RANK", "PMI_SIZE", NULL}, /* MPICH's mpirun; srun --mpi=pmi2 */
                   {"SLURM_STEP_NUM_TASKS", "SLURM_PROCID", "SLURM_STEP_NUM_TASKS", NULL},
                   {"PMIX_RANK", "PMIX_RANK", NULL, NULL},
                   {"PMI_RANK", "PMI_RANK", NULL, NULL}};
  if (opts_out() || is_typed_into_slurm_shell()) return (Launch){.ranks = 1};
  for (size_t i = 0; i < LENGTH(launchers); i++) {
    Rank rank = 0, ranks = 1;
    if (!getenv(launchers[i].sign) || !read_number(launchers[i].rank, &rank)) continue;
    if (read_number(launchers[i].all_ranks, &ranks) && ranks <= 1) break;
    read_number(launchers[i].local_ranks, &ranks);
    return (Launch){.rank = rank,
                    .ranks = MAX(ranks, rank + 1),
                    .is_launched = true,
                    .has_manager = getenv("PMIX_RANK") || getenv("PMI_RANK") ||
                                   getenv("PMI_PORT") || getenv("OMPI_COMM_WORLD_SIZE"),
                    /* Rank 0 may not know that it has company. */
                    .reports_problem = rank == 0 || (rank == 1 && ranks <= 1)};
  }
  return (Launch){.ranks = 1};
}
