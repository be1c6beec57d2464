#!/usr/bin/env bash
# usage: jobs/fuzz.sh [SECONDS]
# Fuzzes the graph and stream readers with libFuzzer. The corpus and any findings go to build-fuzz/.
set -euo pipefail
cd "$(dirname "$0")/.."
jobs/setup.sh clang libclang-rt-dev libomp-dev

mkdir -p build-fuzz/corpus
clang -std=c11 -O1 -g -fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all -I. \
  -D_DEFAULT_SOURCE -D_XOPEN_SOURCE=700 -fopenmp tests/fuzz/fuzz_readers.c engine/io/*.c \
  engine/io/formats/*.c engine/base/*.c engine/graph/{building,graph,weighing}.c \
  -larchive -lz -lbz2 -lzstd -lexpat -o build-fuzz/fuzz_readers
build-fuzz/fuzz_readers build-fuzz/corpus tests/fuzz/seeds -max_total_time="${1:-60}" -max_len=512 \
  -artifact_prefix=build-fuzz/
