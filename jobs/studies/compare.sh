#!/usr/bin/env bash
# usage: jobs/studies/compare.sh GRAPH EPSILON [options of "dyndist generate ops"]
#
# Times "auto" and "deterministic" on one thread beside exact bidirectional search and igraph, and
# verifies samples of their answers. By default the stream has a million random queries and deletes 1% of the edges.
set -euo pipefail
# shellcheck source=jobs/studies/common.sh
source "$(dirname "$0")/common.sh"
(($# >= 2)) || usage
baseline=$root/build/jobs/dyndist-baseline
require_tools jq "$baseline"
graph=$1 epsilon=$2
shift 2
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

"$dyndist" generate ops "$graph" --queries 1000000 --quiet -o "$scratch/ops" "$@"
read -r search igraph < <("$baseline" "$graph" "$scratch/ops" 3)
jq -nr --argjson search "$search" --argjson igraph "$igraph" '
  "search \($search * 10 | round / 10) s" + if $igraph > 0 then "; igraph \($igraph | round) s" else "" end'
for algorithm in auto deterministic; do
  job=("$graph" "$scratch/ops" --algorithm "$algorithm" --epsilon "$epsilon" --quiet)
  "$dyndist" run "${job[@]}" --threads 1 -o "$scratch/answers" --stats "$scratch/stats"
  stretch=$("$dyndist" verify "${job[@]}" "$scratch/answers" --sample 500 | awk '$1 == "stretch_mean" {print $2}')
  jq -r --argjson search "$search" --arg stretch "$stretch" '
    "\(.options.algorithm) \(.seconds * 100 | round / 100) s, \(.memory.peak_bytes.max / 1048576 | round) MiB, "
    + (if .answers.all_exact then "all exact" else "mean stretch \($stretch)" end)
    + "; \($search / .seconds * 10 | round / 10) times as fast as search"' "$scratch/stats"
done
