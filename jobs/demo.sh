#!/usr/bin/env bash
# Sets up, answers a generated stream on two ranks, and verifies a sample of the answers.
set -euo pipefail
cd "$(dirname "$0")/.."
jobs/setup.sh

show() {
  echo "\$ $*"
  "$@"
}

launcher=()
if [[ -e build/jobs/examples/example_ranks ]]; then launcher=(jobs/launch.sh 2); fi
mkdir -p build/demo
graph=build/demo/graph.gr ops=build/demo/ops.txt answers=build/demo/answers.txt
show build/dyndist generate graph geometric --nodes 100000 -o $graph
show build/dyndist generate ops $graph --queries 200000 --deletions 1% -o $ops
show "${launcher[@]}" build/dyndist run $graph $ops --epsilon 0.25 -o $answers
show build/dyndist verify $graph $ops $answers --epsilon 0.25 --sample 1000
