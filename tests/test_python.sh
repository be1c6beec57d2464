#!/usr/bin/env bash
# usage: tests/test_python.sh BUILD
#
# Builds the source archive, a wheel from that, and one from a git URL. The first wheel is repaired by
# auditwheel, and tested in a new environment outside the checkout. The tools stay in BUILD/python.
set -euo pipefail

root=$(cd "$(dirname "$0")/.." && pwd)
tools=$1/python
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
unset DYNDIST PYTHONPATH
export PIP_DISABLE_PIP_VERSION_CHECK=1 PIP_QUIET=1 PYTHONDONTWRITEBYTECODE=1

python3 -m venv "$tools"
"$tools/bin/pip" install -r "$root/tests/python/requirements.txt"

# The second build takes its objects from the first, though its folder is another.
export CMAKE_C_COMPILER_LAUNCHER=ccache CCACHE_DIR=$1/python-cache CCACHE_BASEDIR=$scratch CCACHE_NOHASHDIR=1
export TMPDIR=$scratch
"$tools/bin/python" -m build --outdir built "$root" >log 2>&1 || { cat log && exit 1; }
PATH=$tools/bin:$PATH auditwheel repair --wheel-dir repaired built/*.whl >log 2>&1 || { cat log && exit 1; }

"$tools/bin/python" -m venv --without-pip new
"$tools/bin/pip" --python new/bin/python install --no-compile repaired/*.whl
new/bin/python -c 'import dyndist, pandas; assert dyndist.Oracle(pandas.DataFrame([[1, 2], [2, 3]])).distance(1, 3) == 2'

# It has needed only NumPy and pandas so far. Now it also sees the libraries that it is compared with.
site='import sysconfig; print(sysconfig.get_path("purelib"))'
"$tools/bin/python" -c "$site" >"$(new/bin/python -c "$site")/tools.pth"
new/bin/python -m pytest --quiet -p no:cacheprovider "$root/tests/python"

# The archive's files, so that changes count before they are committed.
mkdir repository
tar -xf built/*.tar.gz -C repository --strip-components 1
git -C repository init --quiet
git -C repository add .
git -C repository -c user.name=test -c user.email=test@example.org commit --quiet -m Import
"$tools/bin/pip" --python new/bin/python install --force-reinstall --no-deps "git+file://$scratch/repository"
[[ $(new/bin/dyndist --version) == "dyndist $(new/bin/python -c 'import dyndist; print(dyndist.__version__)')" ]]
