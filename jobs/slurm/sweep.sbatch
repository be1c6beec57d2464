#!/usr/bin/env bash
# usage, from the checkout: sbatch [sbatch options] jobs/slurm/sweep.sbatch strong|weak [options]
#
# Runs jobs/studies/scaling.sh in one allocation, each layout as a job step. By default it doubles
# the ranks up to the tasks allocated, with one thread and with all of a task's CPUs.
#SBATCH --job-name=dyndist-sweep
#SBATCH --nodes=4
#SBATCH --ntasks-per-node=2
#SBATCH --cpus-per-task=8
#SBATCH --exclusive
#SBATCH --time=02:00:00
set -euo pipefail

ranks=1
for ((count = 2; count <= SLURM_NTASKS; count *= 2)); do ranks+=" $count"; done
threads=1
if ((SLURM_CPUS_PER_TASK > 1)); then threads+=" $SLURM_CPUS_PER_TASK"; fi

# Slurm runs a copy of this script, so the checkout is found from where it was submitted. Without
# these two variables, a step of few ranks need not span all the nodes.
unset SLURM_NNODES SLURM_JOB_NUM_NODES
"$SLURM_SUBMIT_DIR/jobs/studies/scaling.sh" "${1:-strong}" --launcher srun --ranks "$ranks" \
  --threads "$threads" --out "scaling-$SLURM_JOB_ID" "${@:2}"
