#!/usr/bin/env bash
# usage: sbatch [sbatch options] jobs/slurm/run.sbatch GRAPH OPS ANSWERS [options of "dyndist run"]
#        sbatch [sbatch options] jobs/slurm/run.sbatch COMMAND ARGUMENT... -o FILE
#
# COMMAND is any of dyndist that has checkpoints, such as curve.
# A hybrid job that saves a checkpoint before its time limit, requeues itself, and resumes; it also
# resumes when Slurm requeues it after a lost node. Options to sbatch override the lines below.
# DYNDIST names the program if it is not on the PATH. The job gives up after DYNDIST_MAX_RESTARTS
# (10) restarts that were not planned, or DYNDIST_MAX_STALLS (2) stops in a row without progress.
#SBATCH --job-name=dyndist
#SBATCH --nodes=2
#SBATCH --ntasks-per-node=2
#SBATCH --cpus-per-task=8
#SBATCH --time=04:00:00
#SBATCH --signal=USR1@300
#SBATCH --requeue
#SBATCH --open-mode=append
set -uo pipefail

give_up() {
  echo "run.sbatch: $2" >&2
  exit "$1"
}

usage="usage: sbatch run.sbatch GRAPH OPS ANSWERS [options], or COMMAND ARGUMENT... -o FILE"
(($# >= 3)) || give_up 2 "$usage"
if [[ -e $1 || ! $1 =~ ^[a-z]+$ ]]; then set -- run "$1" "$2" -o "${@:3}"; fi
command=$1
shift
dyndist=${DYNDIST:-dyndist} cpus=${SLURM_CPUS_PER_TASK:-1} restarts=${SLURM_RESTART_COUNT:-0}
max_restarts=${DYNDIST_MAX_RESTARTS:-10} max_stalls=${DYNDIST_MAX_STALLS:-2}
count='(0|[1-9][0-9]*)'
[[ "$max_restarts $max_stalls" =~ ^$count\ $count$ ]] ||
  give_up 2 "DYNDIST_MAX_RESTARTS and DYNDIST_MAX_STALLS take whole numbers"

output='' checkpoint='' previous=''
for word in "$@"; do
  if [[ $previous == -o ]]; then output=$word; fi
  if [[ $previous == --checkpoint ]]; then checkpoint=$word; fi
  if [[ $word == --checkpoint=* ]]; then checkpoint=${word#*=}; fi
  previous=$word
done
[[ $output ]] || give_up 2 "$usage"
checkpoint=${checkpoint:-$output.ckpt}

# One task of an array has the array's own job id, by which scontrol would requeue them all.
job=$SLURM_JOB_ID
if [[ -n ${SLURM_ARRAY_TASK_ID:-} ]]; then job=${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID; fi

# Slurm counts all restarts alike, so the planned ones are counted here. A new job starts afresh.
record=$checkpoint.stops stops=0 stalls=0
if [[ -r $record && $(<"$record") =~ ^"$job "$count\ $count$ ]]; then
  stops=${BASH_REMATCH[1]} stalls=${BASH_REMATCH[2]}
fi

# Prints how far the checkpoint has come, and returns 75 if that is not the end.
progress() {
  DYNDIST_NO_MPI=1 "$dyndist" status -- "$checkpoint" 2>/dev/null && return
  local code=$?
  # Any change to the file must do where the program runs on the step's nodes only, and for a
  # command that may work long on one row.
  if [[ ($code != 75 || $command != run) && -r $checkpoint ]]; then cksum <"$checkpoint"; fi
  return "$code"
}

# srun returns its tasks' highest code, which is that of a rank it has killed if rank 0 fails first.
# So each task runs this, which passes the signal on and leaves rank 0's own code in a file.
# shellcheck disable=SC2317 # srun calls it
task() {
  local file=$1 code signalled=yes
  "${@:2}" <&0 &
  trap 'signalled=yes; kill -USR1 $!' USR1
  while [[ $signalled ]]; do
    signalled=
    wait $!
    code=$?
  done
  if ((${SLURM_PROCID:-0} == 0)); then echo "$code" >"$file"; fi
  return "$code"
}

before=$(progress) own_code=$checkpoint.exit.$job
rm -f -- "$own_code"
# --signal reaches the ranks of the step, not this shell. Some versions of srun do not inherit
# --cpus-per-task, so it is repeated.
srun --mpi="${SLURM_MPI_TYPE:-pmix}" --cpus-per-task="$cpus" --kill-on-bad-exit \
  bash -c "$(declare -f task)"'; task "$@"' task "$own_code" \
  "$dyndist" "$command" --threads "$cpus" --checkpoint "$checkpoint" --resume "$@"
code=$?
if [[ -r $own_code && $(<"$own_code") =~ ^(2|3|75)$ ]]; then code=${BASH_REMATCH[1]}; fi
rm -f -- "$own_code"
((code != 253)) || give_up "$code" "not requeued: out of memory; raise --mem, or lower --memory"
after=$(progress)
if (($? == 75 && code == 0)); then code=75; fi

# 75 is a stop on request, and codes above 128 are killed ranks.
if ((code == 0)); then rm -f -- "$record"; fi
((code == 75 || code > 128)) || exit "$code"
if [[ $after != "$before" ]]; then stalls=0; elif ((code == 75)); then stalls=$((stalls + 1)); fi
if ((code == 75)); then
  stops=$((stops + 1))
  ((stalls == 0 || stalls < max_stalls)) ||
    give_up "$code" "not requeued: $stalls stops in a row without progress; give a longer --time"
elif ((restarts - stops >= max_restarts)); then
  give_up "$code" "not requeued: $((restarts - stops)) restarts have followed crashes already"
fi

# The requeue ends this script, so the record comes first.
echo "$job $stops $stalls" >"$record" || give_up "$code" "not requeued: cannot write $record"
scontrol requeue "$job"
exit "$code"
