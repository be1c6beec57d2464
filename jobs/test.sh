#!/usr/bin/env bash
# usage: jobs/test.sh [CTEST OPTION...]
# Sets up, and runs the tests. That of the Python package gets its tools from PyPI.
set -euo pipefail
cd "$(dirname "$0")/.."
jobs/setup.sh python3-dev python3-venv git ccache
ctest --test-dir build --parallel "$(nproc)" --output-on-failure --no-tests=error "$@"
