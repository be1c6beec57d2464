#!/usr/bin/env bash
# usage: tests/test_package.sh BUILD
# Installs into a scratch folder, and uses the result as another project would.
# test_embedding.sh does the same for a project that builds dyndist from source.
set -euo pipefail

build=$1
examples=$(cd "$(dirname "$0")/../jobs/examples" && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

expect() {
  [[ $2 == "$1" ]] || { printf 'wanted: %s\ngot: %s\n' "$1" "$2" >&2 && exit 1; }
}

cmake --install "$build" --prefix "$scratch/prefix" >/dev/null
libraries=$(dirname "$(find prefix -name libdyndist.a)")
test -s prefix/share/man/man1/dyndist.1
expect 2 "$(echo 'Q 1 3' | prefix/bin/dyndist run <(printf '1 2\n2 3\n') - --quiet)"

# Both libraries export exactly the calls that the headers declare.
declared=$(cat prefix/include/dyndist*.h | grep '^DYNDIST_API' | grep -oE 'dyndist_\w+\(' | tr -d '(' | sort)
expect "$declared" "$(nm -D --defined-only "$libraries/libdyndist.so.0" | awk '{print $3}' | sort)"
expect "$declared" "$(nm -g --defined-only "$libraries/libdyndist.a" | awk 'NF == 3 {print $3}' | sort)"

ring='10 hops before the cut, 990 after'
cmake -S "$examples" -B consumer -DCMAKE_PREFIX_PATH="$scratch/prefix" >/dev/null
cmake --build consumer >/dev/null
expect "$ring" "$(consumer/example_plain)"
expect "$ring" "$(consumer/example_static)"
expect '700 m, then 900 m by 0 2' "$(consumer/example_streets)"
if [[ -e prefix/include/dyndist_mpi.h ]]; then
  expect $'400\n-1' "$("$LAUNCH" 2 consumer/example_ranks)"
fi

# A program from release 0.1.0, with that release's header and its shorter options.
cc -Wall -Werror -I"$TEST_DATA/release-0.1.0" "$TEST_DATA/release-0.1.0/plain.c" -o released -L"$libraries" -ldyndist
expect "$ring" "$(LD_LIBRARY_PATH=$libraries ./released)"

read -ra flags < <(PKG_CONFIG_PATH=$libraries/pkgconfig pkg-config --cflags --libs dyndist)
c++ -Wall -Wextra -Werror -x c++ "$examples/plain.c" -o as_cpp "${flags[@]}"
expect "$ring" "$(LD_LIBRARY_PATH=$libraries ./as_cpp)"
