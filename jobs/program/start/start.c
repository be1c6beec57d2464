#include "jobs/program/start/start.h"

#include "jobs/program/start/ledger.h"
#include "jobs/program/start/watch.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define XXH_INLINE_ALL
#include <xxhash.h>

#define DIFFERENT_ARGUMENTS                                                                        \
  "the ranks were started with different arguments, but together they do one job; give all the "   \
  "same, or " LAUNCH_ADVICE

/* The program's own path may differ between machines. */
static uint64_t hash_of_arguments(int argc, char *const *argv) {
  uint64_t hash = 0;
  for (int i = 1; i < argc; i++) hash = XXH3_64bits_withSeed(argv[i], strlen(argv[i]) + 1, hash);
  return hash;
}

static bool is_set_to(const char *variable, const char *value) {
  const char *text = getenv(variable);
  return text && strcmp(text, value) == 0;
}

static bool are_all_on_this_machine(void) {
  const char *ranks = getenv("OMPI_COMM_WORLD_SIZE");
  return ranks ? is_set_to("OMPI_COMM_WORLD_LOCAL_SIZE", ranks)
               : is_set_to("SLURM_STEP_NUM_NODES", "1");
}

static void refuse_here(Launch *launch) {
  launch->problem = DIFFERENT_ARGUMENTS;
  launch->reports_problem = true;
}

static void leave_to_rank_0(Launch *launch, Intent intent, uint64_t arguments) {
  const LedgerVerdict verdict = ledger_enter(launch->rank, arguments);
  const bool covers_all = verdict == LEDGER_SAME && are_all_on_this_machine();
  if (verdict == LEDGER_DIFFERENT)
    refuse_here(launch);
  else if (!covers_all && launch->rank == 1 && !intent.is_quiet)
    fputs("dyndist: note: only rank 0 does this command, with its own arguments; " LAUNCH_ADVICE
          "\n",
          stderr);
}

/* In "mpirun dyndist info g : dyndist run g ops", the second would wait in MPI for the first. The
 * entry is the same for all that start MPI, which then compares their arguments. */
static bool others_skip_mpi(const Launch *launch) {
  return getenv("OMPI_NUM_APP_CTX") && !is_set_to("OMPI_NUM_APP_CTX", "1") &&
         ledger_enter(launch->rank, 1) == LEDGER_DIFFERENT;
}

static void join(Launch *launch, int *argc, char ***argv) {
  const bool is_watched = launch->has_manager && !launch->is_simulated;
  const Watch watch = is_watched ? watch_begin(launch->rank) : (Watch){0};
  launch_join(launch, argc, argv);
  watch_end(watch);
  if (!launch->problem && !launch_all_equal(launch, hash_of_arguments(*argc, *argv)))
    launch->problem = DIFFERENT_ARGUMENTS;
}

Launch start_command(Intent intent, int *argc, char ***argv) {
  Launch launch = launch_place();
  if (!launch.is_launched) return launch;
  if (!intent.uses_ranks && !launch.is_simulated)
    leave_to_rank_0(&launch, intent, hash_of_arguments(*argc, *argv));
  else if (others_skip_mpi(&launch))
    refuse_here(&launch);
  else
    join(&launch, argc, argv);
  return launch;
}
