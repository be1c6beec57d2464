"""Curves and studies of closures, against NetworkX, igraph and the program."""

import io
import subprocess
import sys
from pathlib import Path

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from dyndist import Oracle
from graphs import KINDS, all_distances, assert_close, harm, streets, without

FIGURES = ["extra_distance", "longer_trips", "lost_trips"]


def program(*arguments):
    return subprocess.check_output([Path(sys.executable).parent / "dyndist", *map(str, arguments)], text=True)


@pytest.mark.parametrize("kind", KINDS)
def test_each_edge_is_ranked_as_by_recomputing(kind):
    graph = streets(kind, 4, side=4)
    table = Oracle(graph, "length").impact()
    names = ["from", "to", "key"] if graph.is_multigraph() else ["from", "to"]
    assert list(table.columns) == [*["id"] * (not graph.is_multigraph()), *names, *FIGURES]
    edges = list(table[names].itertuples(index=False, name=None))
    assert set(edges) == set(graph.edges)
    before = all_distances(graph)
    assert_close(table[FIGURES], [harm(before, all_distances(without(graph, [edge]))) for edge in edges])
    assert_close(table.attrs["distance"], before[np.isfinite(before)].sum())
    for candidates in (table.head(5), edges[:5]):
        assert_close(Oracle(graph, "length").impact(candidates=candidates)[FIGURES], table[FIGURES].head(5))


def test_trips_in_each_form_and_scenarios(tmp_path):
    graph = nx.Graph([("a", "b", {"w": 1}), ("b", 3, {"w": 2}), ("a", 3, {"w": 5}), (3, "d", {"w": 1})])
    oracle = Oracle(graph, "w")
    trips = pd.DataFrame({"origin": ["a", "d"], "destination": [3, "b"], "trips": [0.5, 2]})
    trips.to_csv(tmp_path / "trips.csv", index=False)
    square = pd.DataFrame([[0.5, 0], [0, 2]], ["a", "d"], [3, "b"])
    for demand in (trips, tmp_path / "trips.csv", square):
        assert oracle.impact(demand=demand, close="roads").to_numpy().tolist()[:2] == [
            [3, "d", 0, 0, 2],
            ["b", 3, 9, 2.5, 0],
        ]
    plans = pd.DataFrame(
        {
            "scenario": ["slow", "gone"],
            "from": ["a", None],
            "to": ["b", None],
            "node": [None, "d"],
            "weight": [1.25, None],
        }
    )
    assert oracle.impact(trips, scenarios=plans).to_numpy().tolist() == [["gone", 0, 0, 2], ["slow", 0.125, 0.5, 0]]
    assert oracle.impact(trips, scenarios={"both": [("a", "b"), ("a", 3)]})["lost_trips"].tolist() == [0.5]
    nearest = oracle.impact(from_={"a": 10}, to=["b", "d"], nearest=True, close="nodes", candidates=["b"])
    assert nearest.to_numpy().tolist() == [["b", 50, 10, 0]]
    oracle.insert("a", "d", 1)
    assert oracle.impact(trips)["id"].isna().sum() == 1
    for options, error, cause in [
        ({"demand": trips.assign(trips=-1)}, ValueError, "negative"),
        ({"demand": trips.assign(origin="z")}, KeyError, "'z'"),
        ({"close": "roads", "candidates": [("b", "d")]}, ValueError, "no such edge.*'b'.*'d'"),
        ({"demand": trips, "to": ["a"]}, ValueError, "one way"),
    ]:
        with pytest.raises(error, match=cause):
            oracle.impact(**options)


def test_the_tables_are_the_programs(tmp_path):
    path = tmp_path / "town.gr"
    program("generate", "graph", "town", "--nodes", 200, "--decimals", 2, "--directed", "-o", path)
    oracle = Oracle(path, weighted=True)
    for table, arguments in [
        (oracle.impact(), ["impact"]),
        (oracle.impact(close="nodes"), ["impact", "--close", "nodes"]),
        (
            oracle.curve(attack="degree", until=0.3, steps=10, error=0),
            ["curve", "--attack", "degree", "--until", "30%", "--steps", "10", "--error", "0"],
        ),
        (
            oracle.curve(attack=["random", "betweenness"], repeats=2, steps=4, seed=7),
            ["curve", "--attack", "random,betweenness", "--repeats", "2", "--steps", "4", "--seed", "7"],
        ),
    ]:
        wanted = pd.read_csv(io.StringIO(program(*arguments, path, "--weighted", "--quiet")))
        pd.testing.assert_frame_equal(table, wanted, check_dtype=False, rtol=1e-10)


@pytest.mark.parametrize("remove", ["nodes", "edges"])
def test_an_adaptive_attack_takes_what_igraph_ranks_first(tmp_path, remove):
    rng = np.random.default_rng(5)
    graph = igraph.Graph.from_networkx(nx.gnm_random_graph(40, 90, seed=1))
    graph.es["w"] = rng.uniform(1, 2, 90).round(6).tolist()
    oracle = Oracle(graph, "w")
    table = oracle.curve(attack="adaptive-betweenness", remove=remove, until=0.2, error=0, order=tmp_path / "order.csv")
    order = pd.read_csv(tmp_path / "order.csv")
    for row in order.itertuples():
        scores = graph.betweenness(weights="w") if remove == "nodes" else graph.edge_betweenness(weights="w")
        target = row.u if remove == "nodes" else graph.get_eid(row.u, row.v)
        assert scores[target] == pytest.approx(max(scores))
        graph.delete_edges(graph.incident(target) if remove == "nodes" else target)
    assert table["mean_distance"].iloc[-1] == pytest.approx(graph.average_path_length(weights="w"))
    pd.testing.assert_frame_equal(oracle.curve(order, error=0), table)
