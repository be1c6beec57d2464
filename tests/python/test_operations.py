"""Updates and queries, against NetworkX."""

import itertools
import math
import random

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from dyndist import Oracle
from graphs import KINDS, all_distances, assert_close, streets, without


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph])
def test_single_calls_and_a_table_follow_random_updates(kind):
    rng = random.Random(1)
    graph = streets(kind, 1)
    single, batched, rows, answers = Oracle(graph, "length"), Oracle(graph, "length"), [], []
    for step in range(200):
        u, v = rng.choice(list(graph.edges))
        op, weight = rng.choice("DAW"), rng.uniform(0.001, 5)
        if op == "D":
            graph.remove_edge(u, v)
            single.delete(u, v)
        elif op == "W":
            graph[u][v]["length"] = weight
            single.reweigh(u, v, weight)
        else:
            v = rng.choice([("new", step), *nx.non_neighbors(graph, u)][:3])
            graph.add_edge(u, v, length=weight)
            single.insert(u, v, weight=weight)
        x, y = rng.sample(list(graph), 2)
        rows += [(op, u, v, None if op == "D" else weight), ("Q", x, y, None)]
        answers.append(nx.single_source_dijkstra_path_length(graph, x, weight="length").get(y, math.inf))
        assert_close(single.distance(x, y), answers[-1])
        path = single.path(x, y)
        assert_close(math.inf if path is None else nx.path_weight(graph, path, "length"), answers[-1])
    assert_close(batched.apply(pd.DataFrame(rows, columns=["op", "u", "v", "w"])), answers)
    assert batched.nodes == single.nodes == list(graph)
    us, vs = zip(*itertools.product(graph, graph), strict=True)
    assert_close(batched.distances(us, vs), all_distances(graph).ravel())


def test_later_weights_keep_their_value():
    oracle = Oracle(nx.Graph([(0, 1, {"w": 3}), (1, 2, {"w": 4})]), "w")
    oracle.reweigh(0, 1, 0.4)
    assert oracle.distance(0, 2) == 4.4
    oracle.reweigh(0, 1, 1.25e-12)
    assert oracle.distance(0, 1) == 1.25e-12
    oracle.reweigh(1, 2, math.inf)
    assert oracle.distance(0, 2) == math.inf
    oracle.insert(1, 2)
    assert oracle.distance(1, 2) == 4


@pytest.mark.parametrize("kind", KINDS)
def test_closures_nest_and_are_undone(kind):
    graph = streets(kind, 2)
    oracle = Oracle(graph, "length")
    edges = [edge for edge in graph.edges if edge[0] != edge[1]][::3]
    pair = edges[0][:2]
    parallel = [edge for edge in graph.edges if edge[:2] == pair]
    with oracle.closed(edges):
        with pytest.raises(ZeroDivisionError), oracle.closed([pair]):  # noqa: PT012
            assert_close(oracle.matrix(), all_distances(without(graph, edges + parallel)))
            raise ZeroDivisionError
        assert_close(oracle.matrix(), all_distances(without(graph, edges)))
    assert_close(oracle.matrix(), all_distances(graph))


def test_a_closure_opens_nothing_that_was_closed(tmp_path):
    (tmp_path / "g").write_text("1 2 1\n1 2 5\n2 3 1\n")
    for oracle in (Oracle(tmp_path / "g", weighted=True), Oracle(pd.read_csv(tmp_path / "g", sep=" ", header=None), 2)):
        with oracle.closed([(1, 2, 1)]):
            with oracle.closed([(2, 1)]):
                assert oracle.distance(1, 2) == math.inf
            assert oracle.distance(1, 2) == 5
        oracle.isolate(3)
        with oracle.closed([(2, 3, 3)]):
            pass
        assert oracle.distance(1, 3) == math.inf
        oracle.restore(3)
        with pytest.warns(UserWarning, match="no open edge"), oracle.closed([(1, 3)]):
            assert oracle.distance(1, 3) == 2
        with pytest.raises(KeyError), oracle.closed([(1, 2), (1, 2, 9)]):
            pass
        assert oracle.distance(1, 3) == 2


def test_a_table_may_name_one_of_parallel_edges():
    oracle = Oracle(nx.MultiGraph([("a", "b", "low", {"w": 1}), ("a", "b", "high", {"w": 2})]), "w")
    ops = pd.DataFrame(
        {
            "op": list("DQFAQ"),
            "u": "b",
            "v": "a",
            "key": ["low", None, None, "low", None],
            "w": [None, None, None, 1.5, None],
        }
    )
    assert oracle.apply(ops).tolist() == [2, 1.5]


def test_within_and_nearest():
    graph = streets(nx.DiGraph, 3, side=7)
    oracle, nodes, wanted = Oracle(graph, "length"), list(graph), all_distances(graph)
    assert_close(oracle.matrix(within=7.77), np.where(wanted <= 7.77, wanted, math.inf))
    table = oracle.nearest(None, nodes[::5], k=2)
    assert list(table.columns) == ["from", "to", "distance"]
    assert_close(table["distance"], [d for row in wanted[:, ::5] for d in sorted(row)[:2] if d < math.inf])
    assert_close(table["distance"], oracle.distances(table["from"], table["to"]))
    assert Oracle(nx.Graph([(0, 1, {"w": 0.29})]), "w").matrix([0], [1], within=0.29) == 0.29


def test_errors_leave_the_oracle_usable():
    oracle = Oracle(nx.Graph([("a", "b", {"w": 1}), ("b", "c", {"w": 1})]), "w")
    for call, error, cause in [
        (lambda: oracle.distance("a", "z"), KeyError, "no node 'z'"),
        (lambda: oracle.distances(["a"], ["z"]), KeyError, "no node 'z'"),
        (lambda: oracle.distances(["a"], ["a", "b"]), ValueError, "length"),
        (lambda: oracle.matrix("ab"), TypeError, "list"),
        (lambda: oracle.matrix(within=-1), ValueError, "within"),
        (lambda: oracle.reweigh("a", "b", -1), ValueError, "0 or more"),
        (lambda: oracle.reweigh("a", "b", 1e300), ValueError, "2\\^62"),
        (lambda: oracle.insert("a", "z"), ValueError, "weight"),
        (lambda: oracle.apply(pd.DataFrame({"op": ["Z"], "u": ["a"]})), ValueError, "not 'Z'"),
        (lambda: oracle.apply(pd.DataFrame({"op": ["Q", "W"], "u": "a", "v": "b"})), ValueError, "row 1"),
        (lambda: Oracle(nx.path_graph(2)).insert(0, 1, 2.5), ValueError, "hops"),
    ]:
        with pytest.raises(error, match=cause):
            call()
        assert oracle.distance("a", "c") == 2
    assert oracle.nodes == ["a", "b", "c"]
    assert Oracle(nx.path_graph(2), lenient=True).distances([0, 0], [1, "z"]).tolist() == [1, math.inf]


def test_the_papers_algorithm_keeps_its_bound():
    graph = nx.grid_2d_graph(12, 12)
    us, vs = zip(*itertools.product(graph, graph), strict=True)
    found = Oracle(graph, algorithm="deterministic", epsilon=0.5, trees="eager").distances(us, vs)
    wanted = all_distances(graph).ravel()
    assert ((wanted <= found) & (found <= 1.5 * wanted)).all()
