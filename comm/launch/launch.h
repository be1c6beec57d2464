/* How the program joins an MPI job. A rank can do that only once, all must do it, and it costs a
 * third of a second; so only a command that uses the other ranks does. launch_mpi.c and
 * launch_alone.c are the builds with and without MPI. */
#ifndef DYNDIST_LAUNCH_H
#define DYNDIST_LAUNCH_H

#include "comm/include/dyndist.h"
#include "partition/partition.h"

#define LAUNCH_OPT_OUT "DYNDIST_NO_MPI"
#define LAUNCH_ADVICE "set " LAUNCH_OPT_OUT "=1 to have each process work alone"

typedef struct {
  Rank rank, ranks;     /* before launch_join(), there are at least so many */
  bool is_launched;     /* there may be other ranks */
  bool has_manager;     /* through which MPI can find them */
  bool is_simulated;    /* all ranks are in one process, and have no environment of their own */
  bool uses_mpi;        /* since launch_join() */
  bool reports_problem; /* most ranks leave that to rank 0 */
  const char *problem;  /* why the launcher's processes cannot work together, or null */
} Launch;

/* The process's place, without starting MPI. */
Launch launch_place(void);

/* Collective, for a process that is launched. Starts MPI, or sets `problem`. */
void launch_join(Launch *launch, int *argc, char ***argv);

/* Collective. `code` is about to be the exit code; `was_signalled` is whether SIGUSR1 came. */
void launch_end(const Launch *launch, int code, bool was_signalled);

/* Collective. True on all ranks if it is on all. */
bool launch_agree(const Launch *launch, bool ready);

/* Collective. Whether all ranks have the same `value`. */
bool launch_all_equal(const Launch *launch, uint64_t value);

/* Collective. */
dyndist_status launch_open(const Launch *launch, const char *path, const dyndist_options *options,
                           dyndist_oracle **oracle, dyndist_error *error);

/* ---- for the two builds ---- */

/* The process's place as its launcher's environment gives it. */
Launch launch_environment(void);

/* Spares Open MPI the drivers of absent hardware, and changes no choice of the site's. `root` goes
 * before /dev, and is "" outside tests; `site_folder` holds openmpi-mca-params.conf. */
void launch_skip_absent_drivers(const char *root, const char *site_folder);

#endif
