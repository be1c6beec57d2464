#!/usr/bin/env bash
# usage: jobs/studies/features.sh NODES [REPEATS]
#
# Times each feature on one thread, on geometric graphs of so many nodes, through the program and the
# library. Prints a row for each: its name, the median seconds of REPEATS whole runs (default 3), and
# those of a plain baseline. That is the search of "dyndist verify" for each query, or for each source
# of a table or a curve, scaled up from a sample; for a reader it is "wc -w".
set -euo pipefail
# shellcheck source=jobs/studies/common.sh
source "$(dirname "$0")/common.sh"
(($# >= 1)) || usage
calls=$root/build/jobs/dyndist-calls
require_tools "$calls" gzip
nodes=$1 repeats=${2:-3} queries=100000 paths=2000 sources=1000 steps=10 sample=100
require_counts "NODES and REPEATS" "$nodes $repeats"
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
export OMP_NUM_THREADS=1 LC_ALL=C

seconds() {
  local start i
  for ((i = 0; i < repeats; i++)); do
    start=$EPOCHREALTIME
    "$@" >output
    echo "$start $EPOCHREALTIME"
  done | awk '{ print $2 - $1 }' | sort -g | sed -n "$((repeats / 2 + 1))p"
}

# Takes a name, an expression for the baseline's seconds, and a command.
row() {
  awk -v name="$1" -v own="$(seconds "${@:3}")" "BEGIN { printf \"| %s | %.3g | %.3g |\\n\", name, own, $2 }"
}

# Prints an expression for the seconds of one plain search.
search_time() {
  "$dyndist" generate ops "$@" --queries "$sample" --deletions 0 -o sample.ops
  "$dyndist" run "$@" sample.ops --quiet -o sample.answers
  echo "($(seconds "$dyndist" verify "$@" sample.ops sample.answers) -" \
    "$(seconds "$dyndist" verify "$@" sample.ops sample.answers --sample 1)) / ($sample - 1)"
}

run() { "$dyndist" run "$@" --quiet; }
in_portions() { awk '1; NR % 1000 == 0 { print "F"; fflush() }' hops.ops | run hops.gr -; }

"$dyndist" generate graph geometric --nodes "$nodes" -o hops.gr
"$dyndist" generate graph geometric --nodes "$nodes" --weighted -o weights.gr
"$dyndist" generate graph geometric --nodes "$nodes" --weighted --directed -o arcs.gr
"$dyndist" generate ops hops.gr --queries "$queries" --deletions 1000 -o hops.ops
"$dyndist" generate ops hops.gr --queries "$paths" --deletions 100 --paths -o paths.ops
"$dyndist" generate ops arcs.gr --weighted --queries "$queries" --deletions 0 --reweighs 1000 -o arcs.ops
awk '$1 == "Q" && ++n <= count { print $2 >"from"; print $3 >"to" }' count="$sources" hops.ops
awk '/^[0-9]/' hops.gr >edges.txt
awk 'BEGIN { print "source,target" } { print "n" $1 ",n" $2 }' edges.txt >labels.csv
awk 'NR == FNR { known[$1]; known[$2]; next } $2 in known && $3 in known { print $1, "n" $2, "n" $3 }' \
  edges.txt hops.ops >labels.ops
hop=$(search_time hops.gr) weight=$(search_time weights.gr --weighted) arc=$(search_time arcs.gr --weighted)

row "run" "$queries * $hop" run hops.gr hops.ops
row "run, from a pipe with an F each 1,000 lines" "$queries * $hop" in_portions
row "run, labelled nodes" "$queries * $hop" run labels.csv labels.ops
row "run, weights" "$queries * $weight" run weights.gr hops.ops --weighted
row "run, weights and directions" "$queries * $arc" run arcs.gr arcs.ops --weighted
row "run, paths" "$paths * $hop" run hops.gr paths.ops
row "run, paths with weights" "$paths * $weight" run weights.gr paths.ops --weighted
row "matrix, weights" "$sources * $weight" "$dyndist" matrix weights.gr --weighted --from from --to to --quiet
row "matrix --nearest from all nodes, weights" "$sources * $weight" \
  "$dyndist" matrix weights.gr --weighted --nearest --to to --quiet
curve=("$dyndist" curve --steps "$steps" --until 20% --error 0.02 --quiet)
row "curve" "$nodes * $steps * $hop" "${curve[@]}" hops.gr
row "curve, weights" "$nodes * $steps * $weight" "${curve[@]}" weights.gr --weighted
row "curve, weights and directions" "$nodes * $steps * $arc" "${curve[@]}" arcs.gr --weighted
run hops.gr hops.ops -o hops.answers
row "verify --sample $sample" "$sample * $hop" "$dyndist" verify hops.gr hops.ops hops.answers --sample "$sample"
row "library, one batch" "$queries * $hop" "$calls" hops.gr hops batch "$queries"
row "library, single calls" "$queries * $hop" "$calls" hops.gr hops single "$queries"
row "library, single calls with weights" "$queries * $weight" "$calls" weights.gr weights single "$queries"
row "library, single paths" "$paths * $hop" "$calls" hops.gr hops paths "$paths"
row "library, matrix with weights" "$sources * $weight" "$calls" weights.gr weights matrix "$sources"
row "library, nearest with weights" "$sources * $weight" "$calls" weights.gr weights nearest "$sources"

# Writes the edges in a format: its head, a line for each node, what lies between, a line for each edge, its end.
write_as() {
  awk -v nodes="$nodes" -v head="$2" -v node="$3" -v middle="$4" -v edge="$5" -v end="$6" '
    BEGIN { print head; for (i = 1; node && i <= nodes; i++) printf node "\n", i; if (middle) print middle }
    { printf edge "\n", $1, $2 }
    END { if (end) print end }' edges.txt >"$1"
}
write_as g.graphml '<graphml><graph edgedefault="undirected">' '<node id="%d"/>' '' \
  '<edge source="%d" target="%d"/>' '</graph></graphml>'
write_as g.gexf '<gexf><graph><nodes>' '<node id="%d"/>' '</nodes><edges>' \
  '<edge source="%d" target="%d"/>' '</edges></graph></gexf>'
write_as g.gml 'graph [' 'node [ id %d ]' '' 'edge [ source %d target %d ]' ']'
write_as g.net "*Vertices $nodes" '' '*Edges' '%d %d' ''
write_as g.mtx "%%MatrixMarket matrix coordinate pattern symmetric\n$nodes $nodes $(wc -l <edges.txt)" '' '' '%d %d' ''
write_as g.tntp "<NUMBER OF NODES> $nodes\n<END OF METADATA>\n~ init_node term_node length ;" '' '' '%d %d 1 ;' ''
awk -v nodes="$nodes" '{ list[$1] = list[$1] " " $2; list[$2] = list[$2] " " $1 }
  END { print nodes, NR; for (i = 1; i <= nodes; i++) print list[i] }' edges.txt >g.graph
gzip -k edges.txt
for file in edges.txt labels.csv hops.gr weights.gr g.graph g.mtx g.net g.tntp g.gml g.graphml g.gexf; do
  row "read $file" "$(seconds wc -w "$file")" run "$file" /dev/null
done
row "read edges.txt.gz" "$(seconds sh -c 'gzip -dc edges.txt.gz | wc -w')" run edges.txt.gz /dev/null
