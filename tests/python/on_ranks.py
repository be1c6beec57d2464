"""Run by each rank, which compares a shared oracle with one of its own."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from dyndist import Oracle
from graphs import streets
from mpi4py import MPI


def use(oracle):
    nodes = oracle.nodes
    us, vs = ([nodes[i] for i in row] for row in np.random.default_rng(1).integers(len(nodes), size=(2, 20_000)))
    oracle.insert(nodes[0], "new", 0.123456)
    with pytest.raises(ValueError, match="weight"):
        oracle.insert(nodes[0], "other")
    with oracle.closed([(nodes[0], "new")]):
        tables = [oracle.distances(us, vs), oracle.matrix(), oracle.nearest(None, nodes[:9], 2)]
    with pytest.raises(ZeroDivisionError):
        oracle.matrix(progress=lambda share: 1 / 0)
    return [
        *tables,
        oracle.path("new", nodes[1]) or [],
        oracle.impact(),
        oracle.curve(attack="adaptive-betweenness", steps=4),
    ]


graph = streets(nx.MultiDiGraph, 1, side=20)
comm = MPI.COMM_WORLD
shared = Oracle(graph if comm.rank == 0 else None, "length", threads=1 + comm.rank % 2, comm=comm)
for found, wanted in zip(use(shared), use(Oracle(graph, "length")), strict=True):
    pd.testing.assert_frame_equal(pd.DataFrame(found), pd.DataFrame(wanted), check_exact=True)
with pytest.raises(FileNotFoundError):
    Oracle("/no/such/file", comm=comm)
with Oracle(nx.path_graph(3), comm=comm) as brief:
    assert brief.distance(0, 2) == 2
with pytest.raises(ValueError, match="closed"):
    brief.distance(0, 2)
