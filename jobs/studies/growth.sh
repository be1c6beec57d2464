#!/usr/bin/env bash
# usage: jobs/studies/growth.sh [FOLDER]
#
# Deletes every edge of dense and of long graphs at several sizes, with eager trees, and records the
# edges scanned and the time. Writes growth.csv, exponents.csv and growth.png (default: in growth/).
set -euo pipefail
# shellcheck source=jobs/studies/common.sh
source "$(dirname "$0")/common.sh"
[[ ${1:-} != --help ]] || usage
require_tools jq gnuplot
out=${1:-growth}
mkdir -p -- "$out"
epsilon=0.5

# The graph is in $out/graph.gr.
measure() {
  local family=$1 target=$2 algorithm
  "$dyndist" generate ops "$out/graph.gr" --queries 200 --deletions 100% --target "$target" -o "$out/ops.txt"
  for algorithm in exact deterministic emulator; do
    local job=("$out/graph.gr" "$out/ops.txt") guarantee=(--algorithm "$algorithm" --epsilon "$epsilon")
    "$dyndist" run "${job[@]}" "${guarantee[@]}" --trees eager --threads 1 --quiet \
      -o "$out/answers.txt" --stats "$out/stats.json"
    "$dyndist" verify "${job[@]}" "$out/answers.txt" "${guarantee[@]}" >/dev/null
    jq -r --arg family "$family" '[$family, .options.algorithm, .input.nodes, .input.edges,
      .work.edges_scanned, (.seconds * 1000 | round / 1000), .work.emulator_edges]
      | map(tostring) | join(",")' -- "$out/stats.json"
  done
}

{
  echo family,algorithm,nodes,edges,edges_scanned,seconds,emulator_edges
  for nodes in 125 250 500 1000; do
    "$dyndist" generate graph random --nodes "$nodes" --degree $((nodes / 2)) -o "$out/graph.gr"
    measure dense random
  done
  for nodes in 500 1000 2000 4000; do
    "$dyndist" generate graph grid --nodes "$nodes" --width 8 -o "$out/graph.gr"
    measure long random
  done
} | tee -- "$out/growth.csv"
rm -- "$out"/{graph.gr,ops.txt,answers.txt,stats.json}

# The least-squares slope of log(work) and of log(time) against log(nodes).
awk -F, -v OFS=, 'NR > 1 {
    key = $1 OFS $2; x = log($3)
    if (!count[key]++) order[++keys] = key
    sx[key] += x; sxx[key] += x * x
    for (c = 5; c <= 6; c++) { sy[key, c] += log($c); sxy[key, c] += x * log($c) }
  }
  function slope(k, c) {
    return sprintf("%.2f", (count[k] * sxy[k, c] - sx[k] * sy[k, c]) / (count[k] * sxx[k] - sx[k] ^ 2))
  }
  END {
    print "family,algorithm,work_exponent,time_exponent"
    for (i = 1; i <= keys; i++) print order[i], slope(order[i], 5), slope(order[i], 6)
  }' <"$out/growth.csv" | tee -- "$out/exponents.csv"
plot "$out" growth.gnuplot
