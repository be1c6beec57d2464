#!/usr/bin/env bash
# usage: jobs/test.sh [CTEST OPTION...]
# Sets up, and runs the tests.
set -euo pipefail
cd "$(dirname "$0")/.."
jobs/setup.sh
ctest --test-dir build --parallel "$(nproc)" --output-on-failure --no-tests=error "$@"
