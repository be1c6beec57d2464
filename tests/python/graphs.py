"""Seeded graphs, and what NetworkX says of them."""

import math
import random

import networkx as nx
import numpy as np

KINDS = [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph]


def streets(kind, seed, side=5):
    """A grid with gaps, loops and parallel edges, whose nodes are of several types."""
    rng = random.Random(seed)
    names = {
        (x, y): [(x, y), f"n{x}-{y}", 10**10 + side * x + y][(x + y) % 3] for x in range(side) for y in range(side)
    }
    graph = kind()
    graph.add_nodes_from(names.values())
    grid = nx.grid_2d_graph(side, side)
    for u, v in [*grid.edges, *grid.to_directed().edges, ((0, 0), (0, 0))]:
        if rng.random() < 0.55:
            graph.add_edge(names[u], names[v], length=rng.choice([0.0, 0.1, 2.5, rng.uniform(1, 9)]))
    return graph


def all_distances(graph, weight="length"):
    found = dict(nx.all_pairs_dijkstra_path_length(graph, weight=weight))
    return np.array([[found[u].get(v, math.inf) for v in graph] for u in graph])


def without(graph, edges):
    smaller = graph.copy()
    smaller.remove_edges_from(edges)
    return smaller


def harm(before, after):
    """Of one trip between each two nodes."""
    kept = np.isfinite(before) & np.isfinite(after)
    rise = after[kept] - before[kept]
    return [rise.sum(), (rise > 1e-9).sum(), (np.isfinite(before) & ~kept).sum()]


def assert_close(found, wanted):
    np.testing.assert_allclose(np.asarray(found, float), np.asarray(wanted, float), rtol=1e-8, atol=1e-6)
