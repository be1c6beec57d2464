#!/usr/bin/env bash
# usage: jobs/studies/scaling.sh strong|weak [options]
#
# Runs one job on every layout of ranks and threads, verifies the answers, and writes scaling.csv
# and plots of speed-up, efficiency and time per phase. A weak sweep multiplies the queries and the
# deletions by the layout's cores, on the same graph. Speed-up is against the first layout.
#
#   --ranks "1 2 4"   (default "1 2")         --graph FILE     (default: a generated one)
#   --threads "1 2"   (default "1 2")         --nodes N        of that one (default 250000)
#   --repeats N       best of (default 1)     --queries N      (default 500000)
#   --launcher L      local (default), srun,  --deletions N    (default 5000)
#                     or smpi: simulated      --ops FILE       instead of those; strong only
#   --out FOLDER      (default scaling)       --epsilon E      (default 0.1)
#   --memory SIZE     per rank                --algorithm A    (default deterministic)
set -euo pipefail
# shellcheck source=jobs/studies/common.sh
source "$(dirname "$0")/common.sh"

declare -A option=([ranks]="1 2" [threads]="1 2" [repeats]=1 [launcher]=local [out]=scaling
  [memory]="" [graph]="" [nodes]=250000 [queries]=500000 [deletions]=5000 [ops]="" [epsilon]=0.1
  [algorithm]=deterministic)
mode=${1:-}
[[ " $* " != *" --help "* ]] || usage
[[ $mode == strong || $mode == weak ]] || die "the first argument is strong or weak; see --help"
shift
while (($#)); do
  [[ $1 =~ ^--[a-z]+$ && -n ${option[${1#--}]+set} ]] || die "unknown option $1; see --help"
  (($# > 1)) || die "$1 needs a value"
  option[${1#--}]=$2
  shift 2
done
for name in ranks threads; do require_counts "--$name" "${option[$name]}"; done
for name in repeats queries deletions; do
  [[ ${option[$name]} =~ ^(0|[1-9][0-9]*)$ ]] || die "--$name takes a whole number"
done
[[ ${option[launcher]} =~ ^(local|srun|smpi)$ ]] || die "--launcher is local, srun or smpi"
[[ $mode == strong || -z ${option[ops]} ]] || die "a weak sweep makes its own streams"
require_tools jq gnuplot

out=${option[out]}
mkdir -p -- "$out"
graph=${option[graph]}
if [[ -z $graph ]]; then
  graph=$out/graph.gr
  "$dyndist" generate graph geometric --nodes "${option[nodes]}" -o "$graph"
fi
guarantee=(--epsilon "${option[epsilon]}" --algorithm "${option[algorithm]}" --quiet)
timing=measured
if [[ ${option[launcher]} == smpi ]]; then
  timing=simulated
  option[threads]=1
fi

launch() {
  local ranks=$1 threads=$2
  shift 2
  case ${option[launcher]} in
  local) if ((ranks == 1)); then "$dyndist" "$@"; else "$root/jobs/launch.sh" "$ranks" "$dyndist" "$@"; fi ;;
  srun) srun --ntasks="$ranks" --cpus-per-task="$threads" --mpi="${SLURM_MPI_TYPE:-pmix}" "$dyndist" "$@" ;;
  smpi) "$root/jobs/studies/simulate.sh" "$ranks" "$@" ;;
  esac
}

# Layouts with the same stream must agree to the byte; the first is checked by search.
declare -A verified
check() {
  local ops=$1 size=$2
  if [[ -n ${verified[$size]:-} ]]; then
    cmp -- "$out/answers.txt" "$out/answers-$size.txt"
  else
    "$dyndist" verify "$graph" "$ops" "$out/answers.txt" "${guarantee[@]}" --sample 500 >"$out/verify-$size.txt"
    cp -- "$out/answers.txt" "$out/answers-$size.txt"
    verified[$size]=yes
  fi
}

measure() {
  local ranks=$1 threads=$2 size=1 ops=${option[ops]} best=$out/stats-$1x$2.json repeat
  if [[ $mode == weak ]]; then size=$((ranks * threads)); fi
  if [[ -z $ops ]]; then
    ops=$out/ops-$size.txt
    "$dyndist" generate ops "$graph" --queries $((size * option[queries])) \
      --deletions $((size * option[deletions])) --quiet -o "$ops"
  fi
  for ((repeat = 0; repeat == 0 || repeat < option[repeats]; repeat++)); do
    launch "$ranks" "$threads" run "$graph" "$ops" "${guarantee[@]}" --threads "$threads" \
      ${option[memory]:+--memory "${option[memory]}"} -o "$out/answers.txt" --stats "$out/stats.json"
    check "$ops" "$size"
    if ((repeat == 0)) || jq -es '.[0].seconds < .[1].seconds' -- "$out/stats.json" "$best" >/dev/null; then
      mv -- "$out/stats.json" "$best"
    fi
  done
  echo "$ranks ranks, $threads threads: $(jq '.seconds * 100 | round / 100' -- "$best") s, $timing"
  reports+=("$best")
}

reports=()
for threads in ${option[threads]}; do
  for ranks in ${option[ranks]}; do measure "$ranks" "$threads"; done
done
rm -f -- "$out"/answers*.txt "$out/stats.json"

jq -rs --arg mode "$mode" --arg timing "$timing" '
  def cores: .machine.ranks * .machine.threads;
  def short: . * 1000 | round / 1000;
  .[0] as $base | (.[0].phases | keys_unsorted) as $phases
  | (["mode", "timing", "ranks", "threads", "cores", "seconds", "speedup", "efficiency"] + $phases
     + ["peak_bytes", "messages", "bytes"] | join(",")),
    (.[] | (cores / ($base | cores)) as $factor
     | ($base.seconds / .seconds * (if $mode == "weak" then $factor else 1 end)) as $speedup
     | [$mode, $timing, .machine.ranks, .machine.threads, cores]
       + ([.seconds, $speedup, $speedup / $factor, .phases[$phases[]].mean] | map(short))
       + [.memory.peak_bytes.max, .work.messages, .work.bytes] | map(tostring) | join(","))
' -- "${reports[@]}" >"$out/scaling.csv"
plot "$out" scaling.gnuplot -e "study = '$mode scaling, $timing'; thread_counts = '${option[threads]}'"
echo "Wrote $out/scaling.csv, speedup.png, efficiency.png and phases.png"
