#!/usr/bin/env bash
# usage: jobs/studies/simulate.sh RANKS ARGUMENT...
#
# Runs "dyndist ARGUMENT..." on a modelled cluster, with SimGrid's SMPI. Ranks take turns on one
# core; their computing is timed there and their messages are modelled by cluster.xml. The times
# that the program reports are then simulated ones. All ranks' memory must fit in this machine.
set -euo pipefail
# shellcheck source=jobs/studies/common.sh
source "$(dirname "$0")/common.sh"
(($# > 1)) || usage
require_tools smpicc smpirun
require_counts RANKS "$1"
ranks=$1
shift

build=$root/build-smpi
# smpicc links every program as a library, which CMake's trial programs must be spared.
SMPI_PRETEND_CC=1 cmake -S "$root" -B "$build" --log-level=WARNING -DCMAKE_C_COMPILER=smpicc \
  -DDYNDIST_SMPI=ON -DDYNDIST_TESTS=OFF -DDYNDIST_IGRAPH=OFF >/dev/null
cmake --build "$build" --parallel "$(nproc)" >/dev/null

# smpirun splits its arguments again at blanks.
for argument in "$build" "$@"; do
  [[ $argument != *[[:space:]*?]* ]] || die "smpirun cannot pass on \"$argument\"; use a plainer name"
done
# A look for messages that finds none costs 1 microsecond, not SMPI's 100 and more.
exec smpirun -np "$ranks" -platform "$root/jobs/studies/cluster.xml" --log=root.thres:error \
  --cfg=smpi/host-speed:1Gf --cfg=smpi/coll-selector:ompi --cfg=network/model:CM02 \
  --cfg=smpi/iprobe:1e-6 --cfg=smpi/grow-injected-times:no \
  "$build/dyndist" "$@" --threads 1
