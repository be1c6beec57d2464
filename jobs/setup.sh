#!/usr/bin/env bash
# usage: jobs/setup.sh [-DOPTION=VALUE...] [PACKAGE...]
#
# Installs what is missing of dyndist's packages, and of any given, and builds into build/. Where it
# cannot install, it lists what is needed and tries the build anyway, since modules may supply it.
set -euo pipefail
cd "$(dirname "$0")/.."

options=()
while [[ ${1:-} == -D* ]]; do
  options+=("$1")
  shift
done
packages=(build-essential cmake pkg-config libopenmpi-dev openmpi-bin libarchive-dev zlib1g-dev
  libbz2-dev libzstd-dev libexpat1-dev libjansson-dev libxxhash-dev librandom123-dev libigraph-dev
  libcmocka-dev locales gnuplot-nox "$@")

missing=()
for package in "${packages[@]}"; do
  status=$(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) || true
  [[ $status == installed ]] || missing+=("$package")
done

install_missing() {
  local as_root=()
  command -v apt-get >/dev/null || return 1
  if ((EUID != 0)); then
    command -v sudo >/dev/null || return 1
    as_root=(sudo)
    [[ -t 0 ]] || as_root+=(--non-interactive)
  fi
  echo "Installing ${missing[*]}"
  "${as_root[@]}" apt-get update -qq &&
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
      apt-get install -qq -y --no-install-recommends "${missing[@]}" >/dev/null
}

if ((${#missing[@]})) && ! install_missing; then
  cat >&2 <<TEXT
Cannot install these Debian packages here: ${missing[*]}
dyndist needs a C11 compiler with OpenMP, CMake 3.21, libarchive, zlib, libbzip2, Zstandard, Expat,
Jansson, and the headers of xxHash and Random123. MPI is optional, and so are gnuplot, for plots, and
cmocka, igraph and locale sources, for the tests. Load their modules, or add their folders to
CMAKE_PREFIX_PATH.
Trying the build now.
TEXT
  command -v cmake >/dev/null || { echo "There is no cmake on the PATH." >&2 && exit 1; }
fi

cmake -S . -B build --log-level=WARNING "${options[@]}"
cmake --build build --parallel "$(nproc)" | { grep -v '^\[' || true; }
echo "Built build/dyndist"
