"""usage: python jobs/studies/libraries.py NODES

Times each job of the Python package beside NetworkX, igraph and SciPy, on one thread, on a weighted town of so many
nodes from "dyndist generate graph". Prints a row for each job, of medians of three in seconds. Where another library
searches once for each pair, source or closure, its time is scaled up from a sample.
"""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import igraph
import networkx as nx
import numpy as np
import pandas as pd
from dyndist import Oracle
from scipy import sparse
from scipy.sparse import csgraph

QUERIES, SINGLE_CALLS, SIDE, ORIGINS, STEPS, SAMPLE = 100_000, 10_000, 1000, 100, 10, 5


def seconds(job: Callable[[], object]) -> float:
    times = []
    for _ in range(3):
        start = time.perf_counter()
        job()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def each(job: Callable[..., object], *lists: Sequence[int]) -> float:
    """The seconds for one, from the first few."""
    return seconds(lambda: list(map(job, *(own[:SAMPLE] for own in lists)))) / SAMPLE


def report(name: str, *times: float | None) -> None:
    print("|", " | ".join([name, *("" if own is None else f"{own:.3g}" for own in times)]), "|", flush=True)


def on_new_oracle(matrix: Any, job: Callable[[Oracle], object]) -> float:
    """An oracle keeps its trees, so each repeat needs its own."""
    oracles = [Oracle(matrix, weighted=True) for _ in range(3)]
    return seconds(lambda: job(oracles.pop()))


def compare(path: Path, count: int) -> None:
    table = pd.read_csv(path, sep=" ", skiprows=1, names=["e", "source", "target", "weight"]).drop(columns="e")
    table[["source", "target"]] -= 1
    matrix = sparse.csr_array((table["weight"].astype(float), (table["source"], table["target"])), shape=(count, count))
    matrix += matrix.T
    graph = nx.from_scipy_sparse_array(matrix)
    other = igraph.Graph(
        count, table[["source", "target"]].to_numpy().tolist(), edge_attrs={"weight": table["weight"].tolist()}
    )
    us, vs = np.random.default_rng(1).choice(sorted(max(nx.connected_components(graph), key=len)), (2, QUERIES))
    u_list, v_list = us.tolist(), vs.tolist()

    report("take in a file", seconds(lambda: Oracle(path, weighted=True)))
    report("take in SciPy's", seconds(lambda: Oracle(matrix, weighted=True)))
    report("take in a DataFrame", seconds(lambda: Oracle(table, "weight")))
    report(
        "take in NetworkX's",
        seconds(lambda: Oracle(graph, "weight")),
        seconds(lambda: list(graph.edges(data="weight"))),
    )
    trees = [
        each(lambda u: nx.single_source_dijkstra_path_length(graph, u), u_list),
        each(lambda u: other.distances(u, weights="weight"), u_list),
        each(lambda u: csgraph.dijkstra(matrix, indices=u), u_list),
    ]
    pairs = [
        each(lambda u, v: nx.bidirectional_dijkstra(graph, u, v), u_list, v_list),
        each(lambda u, v: other.distances(u, v, weights="weight"), u_list, v_list),
        trees[2],
    ]
    own = on_new_oracle(matrix, lambda oracle: list(map(oracle.distance, u_list[:SINGLE_CALLS], v_list)))
    report("distance", own, *(SINGLE_CALLS * one for one in pairs))
    report(
        "distances", on_new_oracle(matrix, lambda oracle: oracle.distances(us, vs)), *(QUERIES * one for one in pairs)
    )
    report(
        "matrix",
        on_new_oracle(matrix, lambda oracle: oracle.matrix(us[:SIDE], vs[:SIDE])),
        *(SIDE * one for one in trees),
    )
    report(
        "nearest",
        on_new_oracle(matrix, lambda oracle: oracle.nearest(None, vs[:SIDE])),
        seconds(lambda: nx.multi_source_dijkstra_path_length(graph, set(v_list[:SIDE]))),
        SIDE * trees[1],
        seconds(lambda: csgraph.dijkstra(matrix, indices=vs[:SIDE], min_only=True)),
    )
    own = on_new_oracle(matrix, lambda oracle: oracle.curve(until=0.1, steps=STEPS, error=0.02))
    report("curve", own, *((STEPS + 1) * count * one for one in trees))
    own = on_new_oracle(matrix, lambda oracle: oracle.impact(from_=us[:ORIGINS], to=vs[:ORIGINS]))
    report("impact", own, *(len(table) * ORIGINS * one for one in trees))


def main() -> None:
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    if os.environ.get("OMP_NUM_THREADS") != "1":
        sys.exit("set OMP_NUM_THREADS=1")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "town.gr")
        program = Path(sys.executable).with_name("dyndist")
        subprocess.run(
            [program, "generate", "graph", "town", "--nodes", sys.argv[1], "--weighted", "-o", path], check=True
        )
        compare(path, int(sys.argv[1]))


if __name__ == "__main__":
    main()
