"""Each kind of graph comes in as its own library measures it."""

import math

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from dyndist import Oracle
from graphs import KINDS, all_distances, assert_close, streets
from scipy import sparse
from scipy.sparse import csgraph


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("weight", ["length", None])
def test_networkx(kind, weight):
    for seed in range(4):
        graph = streets(kind, seed)
        oracle = Oracle(graph, weight=weight)
        assert oracle.nodes == list(graph)
        assert_close(oracle.matrix(), all_distances(graph, weight))
        assert_close(Oracle(graph, weight, directed=True).matrix(), all_distances(graph, weight))
    both = nx.MultiGraph(nx.empty_graph(graph))
    both.add_edges_from(graph.edges(data=True))
    assert_close(Oracle(graph, weight, undirected=True).matrix(), all_distances(both, weight))


@pytest.mark.parametrize("directed", [False, True])
def test_igraph(directed):
    rng = np.random.default_rng(1)
    graph = igraph.Graph(30, rng.integers(30, size=(70, 2)).tolist(), directed)
    graph.es["weight"] = rng.random(70).tolist()
    assert_close(Oracle(graph, weighted=True).matrix(), graph.distances(weights="weight"))
    graph.vs["name"] = [f"v{i}" for i in range(30)]
    assert_close(Oracle(graph).matrix(["v3"], ["v7", "v9"]), graph.distances(["v3"], ["v7", "v9"]))


@pytest.mark.parametrize("form", [sparse.coo_array, sparse.csr_matrix, sparse.csc_array, sparse.lil_array])
def test_scipy(form):
    rng = np.random.default_rng(2)
    matrix = sparse.csr_array((rng.random(90), rng.integers(30, size=(2, 90))), shape=(30, 30))
    assert_close(Oracle(form(matrix), weighted=True).matrix(), csgraph.dijkstra(matrix))
    assert_close(Oracle(form(matrix), weighted=True, directed=False).matrix(), csgraph.dijkstra(matrix, directed=False))
    symmetric = Oracle(form(matrix + matrix.T))
    assert "undirected" in repr(symmetric)
    assert_close(symmetric.matrix(), csgraph.dijkstra(matrix, directed=False, unweighted=True))


def test_a_stored_zero_is_an_edge():
    assert Oracle(sparse.csr_array(([0.0], ([0], [1])), shape=(2, 2)), weighted=True).matrix().tolist() == [
        [0, 0],
        [math.inf, 0],
    ]


def test_tables_are_read_as_their_files_are(tmp_path):
    table = pd.DataFrame({"km": [1.5, 1.5, 4, 2, math.inf], "source": list("abbca"), "target": list("bacad")})
    for variant in (
        table,
        table.assign(oneway=[True, True, False, True, False]),
        table.assign(direction=[1, 1, -1, 0, 0]),
    ):
        variant.to_csv(tmp_path / "edges.csv", index=False)
        own, filed = Oracle(variant, "km"), Oracle(tmp_path / "edges.csv", "km")
        assert_close(own.matrix(list("abcd"), list("abcd")), filed.matrix(list("abcd"), list("abcd")))
        pd.testing.assert_frame_equal(own.impact(), filed.impact(), check_dtype=False)


def test_the_table_of_osmnx_is_directed_and_has_keys():
    graph = nx.convert_node_labels_to_integers(streets(nx.MultiDiGraph, 3))
    table = nx.to_pandas_edgelist(graph, "u", "v", edge_key="key").assign(oneway=False).set_index(["u", "v", "key"])
    pd.testing.assert_frame_equal(Oracle(table, "length").impact(), Oracle(graph, "length").impact())


def test_zones_ids_and_notes(tmp_path, caplog):
    (tmp_path / "g.csv").write_text('name,from,to,km\nx,1,"a, b",1\ny,"a, b",3,1\nz,1,3,9\n')
    table = pd.DataFrame({"name": list("xyz"), "from": [1, "a, b", 1], "to": ["a, b", 3, 3], "km": [1, 1, 9]})
    for graph in (tmp_path / "g.csv", table):
        assert Oracle(graph, "km", zones=["a, b"]).distance(1, 3) == 9
        oracle = Oracle(graph, "km", ids="name")
        assert oracle.path(1, 3) == [1, "a, b", 3]
        assert oracle.apply(pd.DataFrame({"op": ["C", "Q"], "u": ["y", 1], "v": [None, 3]})).tolist() == [9]
        assert list(oracle.impact()["id"]) == ["x", "z", "y"]
    Oracle(str(tmp_path / "g.csv"))
    assert "unless --weight picks one" in caplog.text


def test_empty_graphs():
    assert Oracle(nx.Graph(), "length").matrix().shape == (0, 0)
    lone = Oracle(nx.empty_graph(2), "length")
    assert lone.path(0, 1) is None
    assert lone.distances([], []).shape == (0,)
    assert lone.nearest([0], []).empty
    assert lone.impact().empty


@pytest.mark.parametrize(
    ("graph", "options", "error", "cause"),
    [
        ([(1, 2)], {}, TypeError, "not list"),
        (nx.path_graph(2), {"weight": "lenght"}, ValueError, r"\(0, 1\) has no number for 'lenght'"),
        (nx.Graph([("a", "b", {"w": -1})]), {"weight": "w"}, ValueError, r"\('a', 'b'\) has the weight -1"),
        (nx.Graph([(0, 1, {"w": math.nan})]), {"weight": "w"}, ValueError, "weight nan"),
        (nx.path_graph(2), {"algorithm": "fast"}, ValueError, "one of"),
        (nx.path_graph(2), {"memory": "lots"}, ValueError, "memory"),
        (nx.path_graph(2), {"zones": [7]}, KeyError, "no node 7"),
        (nx.DiGraph([(0, 1)]), {"algorithm": "deterministic"}, ValueError, "direct"),
        (sparse.csr_array((2, 3)), {}, ValueError, "square"),
        (pd.DataFrame({"u": [1, None], "v": [2, 3]}), {}, ValueError, "row"),
        (pd.DataFrame({"u": [1], "v": [2], "oneway": ["maybe"]}), {}, ValueError, "oneway"),
        ("/no/such/file", {}, FileNotFoundError, "such"),
    ],
)
def test_bad_graphs(graph, options, error, cause):
    with pytest.raises(error, match=cause):
        Oracle(graph, **options)
