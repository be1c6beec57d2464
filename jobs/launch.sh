#!/usr/bin/env bash
# usage: jobs/launch.sh RANKS COMMAND [ARGUMENT...]
#
# Runs a command under mpirun on this machine, for the demo, the tests and local studies. Ranks are
# left unbound, so that their threads can spread. Open MPI's flags for root and for more ranks than
# cores are added only where they are needed. MPIRUN names another launcher.
set -euo pipefail

mpirun=${MPIRUN:-mpirun}
ranks=$1
shift
flags=()
if "$mpirun" --version 2>&1 | grep -qE 'Open ?(MPI|RTE)'; then
  flags+=(--bind-to none)
  if ((EUID == 0)); then flags+=(--allow-run-as-root); fi
  cores=$(lscpu --parse=core,socket | grep -v '^#' | sort -u | wc -l)
  cpus=$(env -u OMP_NUM_THREADS nproc)
  if ((ranks > cores || ranks > cpus)); then flags+=(--oversubscribe --mca mpi_yield_when_idle 1); fi
fi
exec "$mpirun" "${flags[@]}" -np "$ranks" "$@"
