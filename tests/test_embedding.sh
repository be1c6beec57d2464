#!/usr/bin/env bash
# usage: tests/test_embedding.sh COMPILER
# Builds dyndist inside another project, with link-time optimisation, and installs that project.
set -euo pipefail

compiler=$1
root=$(cd "$(dirname "$0")/.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

mkdir consumer
cat >consumer/CMakeLists.txt <<'END'
cmake_minimum_required(VERSION 3.21)
project(consumer LANGUAGES C)
include(FetchContent)
FetchContent_Declare(dyndist SOURCE_DIR ${ROOT})
FetchContent_MakeAvailable(dyndist)
add_executable(with_shared ${ROOT}/jobs/examples/plain.c)
target_link_libraries(with_shared PRIVATE dyndist::dyndist)
add_executable(with_static ${ROOT}/jobs/examples/plain.c clash.c)
target_link_libraries(with_static PRIVATE dyndist::static)
install(TARGETS with_shared with_static)
END
# Names that dyndist uses inside.
echo 'int attempt, allocate, release;' >consumer/clash.c

cmake -S consumer -B build -DROOT="$root" -DCMAKE_C_COMPILER="$compiler" -DCMAKE_BUILD_TYPE=Debug \
  -DCMAKE_C_FLAGS_DEBUG= -DCMAKE_INTERPROCEDURAL_OPTIMIZATION=ON >/dev/null
cmake --build build --target with_shared with_static >/dev/null
cmake --install build --prefix prefix >/dev/null

diff <(nm -D --defined-only "$(find prefix -name libdyndist.so.0)" | awk '{print $3}' | sort) \
  <(nm -g --defined-only "$(find build -name libdyndist.a)" | awk 'NF == 3 {print $3}' | sort)

rm -rf build
mv prefix moved
for program in with_shared with_static; do
  diff <(echo '10 hops before the cut, 990 after') <("moved/bin/$program")
done
