# shellcheck shell=bash
# What the studies share. DYNDIST names another build of the program.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
dyndist=${DYNDIST:-$root/build/dyndist}

die() {
  echo "$(basename "$0"): $*" >&2
  exit 2
}

# Prints the comment at the top of the script.
usage() {
  sed -n '2,/^[^#]/s/^# \?//p' "$0"
  exit
}

require_tools() {
  local tool
  command -v "$dyndist" >/dev/null || die "there is no $dyndist; run jobs/setup.sh"
  for tool in "$@"; do
    command -v "$tool" >/dev/null ||
      die "needs $tool; jobs/setup.sh jq gnuplot-nox libsimgrid-dev installs the studies' tools"
  done
}

require_counts() {
  [[ $2 =~ ^\ *[1-9][0-9]*(\ +[1-9][0-9]*)*\ *$ ]] || die "$1 takes whole numbers, not \"$2\""
}

# Runs a plot script of this folder in the given one. Scripts read fixed file names, so no text of
# the user's reaches gnuplot.
plot() {
  (cd "$1" && gnuplot "${@:3}" "$root/jobs/studies/$2")
}
