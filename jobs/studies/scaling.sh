#!/usr/bin/env bash
# usage: jobs/studies/scaling.sh strong|weak [options] [-- options of the command]
#
# Runs one job on every layout of ranks and threads, checks that all give the same bytes, and writes
# scaling.csv and plots of speed-up, efficiency and time per phase. The answers of "run" are also
# verified. Speed-up is against the first layout. A weak sweep keeps the graph, and multiplies the
# queries and deletions, the sources or the steps by the layout's cores.
#
#   --command C       run (default), matrix,  --graph FILE     (default: a generated one)
#                     impact or curve         --nodes N        of that one (default 250000)
#   --ranks "1 2 4"   (default "1 2")         --weighted, --weight NAME, --directed, --undirected
#   --threads "1 2"   (default "1 2")                          as for dyndist
#   --repeats N       median of (default 1)   --ops FILE       in place of a generated stream
#   --launcher L      local (default), srun,  run:    --queries N (500000), --deletions N (5000),
#                     or smpi: simulated              --algorithm A (auto), --epsilon E (0.1)
#   --out FOLDER      (default scaling)       matrix, impact: --sources N, --targets N (1000)
#   --memory SIZE     per rank                curve:  --steps N (20)
set -euo pipefail
# shellcheck source=jobs/studies/common.sh
source "$(dirname "$0")/common.sh"

declare -A option=([command]=run [ranks]="1 2" [threads]="1 2" [repeats]=1 [launcher]=local
  [out]=scaling [memory]="" [graph]="" [nodes]=250000 [weight]="" [ops]="" [queries]=500000
  [deletions]=5000 [epsilon]=0.1 [algorithm]=auto [sources]=1000 [targets]=1000 [steps]=20)
mode=${1:-}
[[ " $* " != *" --help "* ]] || usage
[[ $mode == strong || $mode == weak ]] || die "the first argument is strong or weak; see --help"
shift
reading=()
while (($#)) && [[ $1 != -- ]]; do
  if [[ $1 =~ ^--(weighted|directed|undirected)$ ]]; then
    reading+=("$1")
    shift
    continue
  fi
  [[ $1 =~ ^--[a-z]+$ && -n ${option[${1#--}]+set} ]] || die "unknown option $1; see --help"
  (($# > 1)) || die "$1 needs a value"
  option[${1#--}]=$2
  shift 2
done
own_options=("${@:2}")
for name in ranks threads; do require_counts "--$name" "${option[$name]}"; done
for name in repeats queries deletions sources targets steps; do
  [[ ${option[$name]} =~ ^(0|[1-9][0-9]*)$ ]] || die "--$name takes a whole number"
done
[[ ${option[command]} =~ ^(run|matrix|impact|curve)$ ]] || die "--command is run, matrix, impact or curve"
[[ ${option[launcher]} =~ ^(local|srun|smpi)$ ]] || die "--launcher is local, srun or smpi"
[[ $mode == strong || -z ${option[ops]} || ${option[command]} != run ]] ||
  die "a weak sweep of run makes its own streams"
[[ -z ${option[weight]} || -n ${option[graph]} ]] || die "--weight names a column of --graph"
require_tools jq gnuplot

out=${option[out]}
mkdir -p -- "$out"
graph=${option[graph]}
if [[ -z $graph ]]; then
  graph=$out/graph.gr
  kind=()
  for flag in "${reading[@]}"; do [[ $flag == --undirected ]] || kind+=("$flag"); done
  "$dyndist" generate graph geometric --nodes "${option[nodes]}" "${kind[@]}" -o "$graph"
fi
reading+=(${option[weight]:+--weight "${option[weight]}"} --quiet)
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

# Prints this many random nodes, one to a line: the first ends of generated queries.
draw_nodes() {
  "$dyndist" generate ops "$graph" "${reading[@]}" --queries "$1" --deletions 0 --seed "$2" |
    sed -E 's/^Q ("([^"]|"")*"|[^ ]+) .*/\1/'
}

# Sets `job` to the command's arguments for this size, and makes the files that they name.
prepare_job() {
  local size=$1 ops=${option[ops]}
  job=()
  case ${option[command]} in
  run)
    job=(--epsilon "${option[epsilon]}" --algorithm "${option[algorithm]}")
    [[ -n $ops ]] || "$dyndist" generate ops "$graph" "${reading[@]}" -o "${ops:=$out/ops-$size.txt}" \
      --queries $((size * option[queries])) --deletions $((size * option[deletions]))
    ;;
  matrix | impact)
    draw_nodes $((size * option[sources])) 1 >"$out/from-$size.txt"
    draw_nodes "${option[targets]}" 2 >"$out/to.txt"
    job=(--from "$out/from-$size.txt" --to "$out/to.txt")
    ;;
  curve) job=(--steps $((size * option[steps]))) ;;
  esac
  job=("$graph" ${ops:+"$ops"} "${job[@]}" "${reading[@]}")
}

# Layouts with the same job must agree to the byte.
declare -A checked
check() {
  local size=$1
  if [[ -n ${checked[$size]:-} ]]; then
    cmp -- "$out/answers.txt" "$out/answers-$size.txt"
    return
  fi
  if [[ ${option[command]} == run ]]; then
    "$dyndist" verify "${job[@]}" "${own_options[@]}" "$out/answers.txt" --sample 500 >"$out/verify-$size.txt"
  fi
  cp -- "$out/answers.txt" "$out/answers-$size.txt"
  checked[$size]=yes
}

measure() {
  local ranks=$1 threads=$2 size=1 median=$out/stats-$1x$2.json repeat
  if [[ $mode == weak ]]; then size=$((ranks * threads)); fi
  prepare_job "$size"
  : >"$out/repeats.json"
  for ((repeat = 0; repeat == 0 || repeat < option[repeats]; repeat++)); do
    rm -f -- "$out/answers.txt" "$out/stats.json" # a launcher may exit with 0 after a failure
    launch "$ranks" "$threads" "${option[command]}" "${job[@]}" "${own_options[@]}" --threads "$threads" \
      ${option[memory]:+--memory "${option[memory]}"} -o "$out/answers.txt" --stats "$out/stats.json"
    check "$size"
    cat -- "$out/stats.json" >>"$out/repeats.json"
  done
  jq -s 'sort_by(.seconds) | .[length / 2 | floor]' -- "$out/repeats.json" >"$median"
  echo "$ranks ranks, $threads threads: $(jq '.seconds * 100 | round / 100' -- "$median") s, $timing"
  reports+=("$median")
}

reports=()
for threads in ${option[threads]}; do
  for ranks in ${option[ranks]}; do measure "$ranks" "$threads"; done
done
rm -f -- "$out"/answers*.txt "$out/stats.json" "$out/repeats.json"

jq -rs --arg mode "$mode" --arg timing "$timing" '
  def cores: .machine.ranks * .machine.threads;
  def short: . * 1000 | round / 1000;
  .[0] as $base | ["io", "load", "plan", "covers", "split", "trees", "search", "wait"] as $phases
  | (["mode", "timing", "ranks", "threads", "cores", "seconds", "speedup", "efficiency"] + $phases
     + ["peak_bytes", "messages", "bytes"] | join(",")),
    (.[] | (cores / ($base | cores)) as $factor
     | ($base.seconds / .seconds * (if $mode == "weak" then $factor else 1 end)) as $speedup
     | [$mode, $timing, .machine.ranks, .machine.threads, cores]
       + ([.seconds, $speedup, $speedup / $factor, .phases[$phases[]].mean] | map(. // 0 | short))
       + [.memory.peak_bytes.max, .work.messages, .work.bytes] | map(tostring) | join(","))
' -- "${reports[@]}" >"$out/scaling.csv"
plot "$out" scaling.gnuplot -e "study = '$mode scaling, $timing'; thread_counts = '${option[threads]}'"
echo "Wrote $out/scaling.csv, speedup.png, efficiency.png and phases.png"
