#!/usr/bin/env bash
# usage: jobs/check_calls.sh BUILD
# Fails, naming them, if any source files use each other's symbols in a circle.
set -euo pipefail
cd "$(dirname "$0")/.."
build=$1

# A build folder keeps the objects of files that have since been moved.
objects=()
while read -r object; do
  source=$(sed -E 's|CMakeFiles/[^/]+/||; s|\.o$||' <<<"${object#"$build"/}")
  if [[ -e $source ]]; then objects+=("$object"); fi
done < <(find "$build"/{engine,partition,comm,jobs/CMakeFiles/dyndist_commands.dir} -name '*.c.o')
((${#objects[@]} > 50)) || { echo "$build has not been built" >&2 && exit 1; }

nm --extern-only --print-file-name --portability "${objects[@]}" | awk '
  $3 == "U" { user[NR] = $1; used[NR] = $2; next }
  { home[$2] = $1 }
  END { for (row in user) if (used[row] in home) print user[row], home[used[row]] }' | tsort >/dev/null
