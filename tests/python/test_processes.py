"""Threads, forks, signals, ranks, and what the installed package needs."""

import doctest
import multiprocessing
import os
import pickle
import re
import shutil
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from dyndist import Oracle
from scipy import linalg

ROOT = Path(__file__).parents[2]
SIDE = 120


@pytest.fixture(scope="module")
def grid():
    return nx.convert_node_labels_to_integers(nx.grid_2d_graph(SIDE, SIDE))


def pairs(count, seed=0):
    us, vs = np.random.default_rng(seed).integers(SIDE**2, size=(2, count))
    return us, vs, abs(us // SIDE - vs // SIDE) + abs(us % SIDE - vs % SIDE)


def test_threads_share_an_oracle_beside_those_of_scipy(grid):
    oracle = Oracle(grid, threads=2)

    def ask(seed):
        us, vs, wanted = pairs(5000, seed)
        linalg.eigvalsh(np.ones((200, 200)))
        return (oracle.distances(us, vs) == wanted).all() and oracle.distance(us[0], vs[0]) == wanted[0]

    with ThreadPoolExecutor(4) as pool:
        assert all(pool.map(ask, range(12)))


LONG_CALLS = [
    lambda oracle, progress: oracle.distances(*pairs(200_000)[:2], progress=progress),
    lambda oracle, progress: oracle.matrix(range(500), progress=progress),
    lambda oracle, progress: oracle.curve(error=0, progress=progress),
    lambda oracle, progress: oracle.impact(progress=progress),
]


@pytest.mark.parametrize("call", LONG_CALLS)
def test_ctrl_c_stops_a_long_call_and_leaves_the_oracle_usable(grid, call):
    oracle, shares = Oracle(grid), []

    def interrupt(share):
        shares.append(share)
        signal.raise_signal(signal.SIGINT)

    with pytest.raises(KeyboardInterrupt):
        call(oracle, interrupt)
    assert shares == [0]
    assert oracle.matrix([0, 1], [SIDE**2 - 1]).tolist() == [[2 * SIDE - 2], [2 * SIDE - 3]]


def test_a_signal_from_another_thread_is_heard(grid):
    """That thread runs only if the call has let go of the GIL."""
    has_begun = threading.Event()
    threading.Thread(target=lambda: has_begun.wait() and os.kill(os.getpid(), signal.SIGINT)).start()
    with pytest.raises(KeyboardInterrupt):
        Oracle(grid).impact(progress=lambda share: has_begun.set())


def test_progress_ends_at_one_and_cannot_reenter(capsys):
    oracle = Oracle(nx.path_graph(9))
    oracle.curve(progress=True)
    assert capsys.readouterr().err.endswith("100%\n")
    with pytest.raises(RuntimeError, match="own calls"):
        oracle.impact(progress=lambda share: oracle.close())


def test_a_closed_oracle_raises():
    with Oracle(nx.path_graph(3)) as oracle, pytest.raises(TypeError, match="pickled"):
        pickle.dumps(oracle)
    oracle.close()
    for call in (
        lambda: oracle.distance(0, 1),
        oracle.matrix,
        oracle.curve,
        oracle.impact,
        lambda: oracle.insert(0, 7),
    ):
        with pytest.raises(ValueError, match="closed"):
            call()


def in_child(task):
    process = multiprocessing.get_context("fork").Process(target=task)
    process.start()
    process.join(60)
    return process.exitcode


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_a_forked_child_uses_its_parents_oracle_unless_that_was_busy(grid):
    oracle = Oracle(grid, threads=2)
    us, vs, wanted = pairs(50_000)
    oracle.distances(us, vs)
    assert in_child(lambda: np.testing.assert_equal(oracle.distances(us, vs), wanted)) == 0
    is_busy, may_end = threading.Event(), threading.Event()
    worker = threading.Thread(
        target=lambda: oracle.distances(us, vs, progress=lambda share: is_busy.set() or may_end.wait())
    )
    worker.start()
    is_busy.wait()

    def ask():
        with pytest.raises(RuntimeError, match="forked"):
            oracle.distance(0, 1)

    code = in_child(ask)
    may_end.set()
    worker.join()
    assert code == 0


@pytest.mark.skipif(not shutil.which("mpirun"), reason="there is no MPI")
def test_all_ranks_get_the_values_of_one_process():
    subprocess.run(
        [ROOT / "jobs/launch.sh", "3", sys.executable, Path(__file__).with_name("on_ranks.py")], check=True, timeout=120
    )


def test_the_package_loads_only_what_it_brings():
    """Beside those that any Linux has. So it starts no MPI, and needs no development package."""
    script = (
        "import pandas, sys; loaded = lambda: {line.split()[-1] for line in open('/proc/self/maps') if '.so' in line};"
        "before = loaded(); import dyndist; print(*loaded() - before, 'mpi4py' in sys.modules)"
    )
    *libraries, has_mpi = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert has_mpi == "False"
    assert any("libarchive" in path for path in libraries)
    assert [
        path
        for path in libraries
        if not re.search(r"/dyndist(\.libs)?/|/lib-dynload/|/lib(z|expat|stdc\+\+|gcc_s)\.so", path)
    ] == []


def test_the_manuals_examples(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    blocks = re.findall(r"```pycon\n(.*?)```", (ROOT / "docs/python.md").read_text(), re.DOTALL)
    examples = doctest.DocTestParser().get_doctest("\n".join(blocks), {}, "python.md", None, 0)
    outcome = doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE).run(examples)
    assert outcome.attempted > 15
    assert not outcome.failed
