#!/usr/bin/env bash
# usage: sbatch [sbatch options] jobs/slurm/run.sbatch GRAPH OPS ANSWERS [dyndist options]
#
# A hybrid run that saves a checkpoint before its time limit, requeues itself, and resumes; it also
# resumes when Slurm requeues it after a lost node. Options to sbatch override the lines below.
# DYNDIST names the program if it is not on the PATH.
#SBATCH --job-name=dyndist
#SBATCH --nodes=2
#SBATCH --ntasks-per-node=2
#SBATCH --cpus-per-task=8
#SBATCH --time=04:00:00
#SBATCH --signal=USR1@300
#SBATCH --requeue
#SBATCH --open-mode=append
set -uo pipefail

if (($# < 3)); then
  echo "usage: sbatch run.sbatch GRAPH OPS ANSWERS [dyndist options]" >&2
  exit 2
fi
graph=$1 ops=$2 answers=$3
shift 3

# --signal reaches the ranks of the step, not this shell. Some versions of srun do not inherit
# --cpus-per-task, so it is repeated.
srun --mpi="${SLURM_MPI_TYPE:-pmix}" --cpus-per-task="$SLURM_CPUS_PER_TASK" --kill-on-bad-exit \
  "${DYNDIST:-dyndist}" run "$graph" "$ops" -o "$answers" --threads "$SLURM_CPUS_PER_TASK" \
  --checkpoint "$answers.ckpt" --resume "$@"
code=$?

# 75 is a stop on request, and codes above 128 are killed ranks. A crash that repeats must not
# requeue for ever.
if ((code == 75 || (code > 128 && ${SLURM_RESTART_COUNT:-0} < ${DYNDIST_MAX_RESTARTS:-10}))); then
  scontrol requeue "$SLURM_JOB_ID"
fi
exit "$code"
