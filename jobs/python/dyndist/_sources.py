"""Takes the edges out of other libraries' graphs. None of those libraries is imported."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass
from itertools import chain, compress
from operator import itemgetter, methodcaller
from typing import Any

import numpy as np
import pandas as pd

from dyndist._edges import Edges
from dyndist._nodes import as_index
from dyndist._types import Codes, Reals

# The usual names of an edge's ends. Without them, those are a table's first two columns.
END_COLUMNS = [("source", "target"), ("from", "to"), ("u", "v"), ("origin", "destination"), ("src", "dst"),
               ("from_node_id", "to_node_id"), ("init_node", "term_node")]  # fmt: skip
WAY_COLUMNS = ("directed", "oneway", "direction")


@dataclass
class Reading:
    weight: Hashable | None
    directed: bool | None  # None: as the graph says
    columns: Sequence[Hashable] | None
    ids: Hashable | None


@dataclass
class Source:
    nodes: pd.Index[Any]
    edges: Edges
    weights: Reals | None
    lists_both_ends: bool = False
    ids: Codes | None = None  # the library's, unless they are the edges' positions
    two_way: np.ndarray[Any, Any] | None = None  # which edges of a directed graph also go back

    def arguments(self) -> dict[str, Any]:
        """For a Handle."""
        ends, weights = self.edges.ends, self.weights
        assert ends is not None
        if weights is not None and not (weights >= 0).all():
            bad = np.flatnonzero(~(weights >= 0))[0]
            edge = tuple(self.nodes.take(ends[bad].astype(np.intp)).tolist())
            raise ValueError(f"the edge {edge!r} has the weight {weights[bad]}; weights are 0 or more, or inf")
        ids = np.arange(1, len(ends) + 1, dtype=np.uint64) if self.ids is None else self.ids
        if self.two_way is not None:
            ends = np.concatenate([ends, ends[self.two_way, ::-1]])
            ids = np.concatenate([ids, ids[self.two_way]])
            weights = None if weights is None else np.concatenate([weights, weights[self.two_way]])
        return {
            "node_count": len(self.nodes),
            "edges": ends,
            "edge_ids": ids,
            "weights": None if weights is None else np.ascontiguousarray(weights),
            "lists_both_ends": self.lists_both_ends,
            "directed": self.edges.directed,
        }


def _ends(tails: Any, heads: Any) -> Codes:
    ends = np.empty((len(tails), 2), np.uint64)
    ends[:, 0], ends[:, 1] = tails, heads
    return ends


def _of_graph(nodes: pd.Index[Any], ends: Codes, weights: Reals | None, is_directed: bool, reading: Reading) -> Source:
    """A directed graph's opposite edges become one if it is to be undirected, and the reverse likewise."""
    directed = is_directed if reading.directed is None else reading.directed
    two_way = np.ones(len(ends), bool) if directed and not is_directed else None
    return Source(nodes, Edges(ends, directed), weights, lists_both_ends=is_directed, two_way=two_way)


def _lengths(containers: Sequence[Any]) -> np.ndarray[Any, Any]:
    return np.fromiter(map(len, containers), np.intp, len(containers))


def _values(mappings: Iterable[Any]) -> Iterable[Any]:
    return chain.from_iterable(map(methodcaller("values"), mappings))


def from_networkx(graph: Any, reading: Reading) -> Source:
    """In the order of its `edges`. The loops are all in itertools and NumPy."""
    adjacency = dict(graph.adjacency())
    position = dict(zip(adjacency, range(len(adjacency)), strict=True))
    rows = list(adjacency.values())
    tails = np.repeat(np.arange(len(rows)), _lengths(rows))
    heads = np.fromiter(map(position.__getitem__, chain.from_iterable(rows)), np.intp, len(tails))
    data, keys = _values(rows), None
    if not graph.is_directed():
        is_first = tails <= heads
        tails, heads, data = tails[is_first], heads[is_first], compress(data, is_first.tolist())
    if graph.is_multigraph():
        bundles = list(data)
        counts = _lengths(bundles)
        tails, heads, data = tails.repeat(counts), heads.repeat(counts), _values(bundles)
        keys = as_index(chain.from_iterable(bundles))
    weights = None
    if reading.weight is not None:
        try:
            weights = np.fromiter(map(float, map(itemgetter(reading.weight), data)), np.float64, len(tails))
        except (KeyError, TypeError):
            edge = next(
                (u, v)
                for u, v, d in graph.edges(data=True)
                if not isinstance(d.get(reading.weight), int | float | str | np.number)
            )
            raise ValueError(f"the edge {edge!r} has no number for {reading.weight!r}") from None
    source = _of_graph(as_index(adjacency), _ends(tails, heads), weights, graph.is_directed(), reading)
    source.edges.keys = keys
    return source


def from_igraph(graph: Any, reading: Reading) -> Source:
    """The nodes are its vertices' names, if they have any."""
    nodes = as_index(graph.vs["name"] if "name" in graph.vs.attributes() else range(graph.vcount()))
    if not nodes.is_unique:
        raise ValueError(f"two vertices are named {nodes[nodes.duplicated()][0]!r}")
    if reading.weight is not None and graph.ecount() and reading.weight not in graph.es.attributes():
        raise ValueError(f"the edges have no attribute {reading.weight!r}")
    ends = np.fromiter(chain.from_iterable(graph.get_edgelist()), np.uint64, 2 * graph.ecount()).reshape(-1, 2)
    weights = None if reading.weight is None else np.array(graph.es[reading.weight] if len(ends) else [], np.float64)
    return _of_graph(nodes, ends, weights, graph.is_directed(), reading)


def from_scipy(matrix: Any, reading: Reading) -> Source:
    """Each stored entry is an edge, also one of 0. It is directed unless it is symmetric."""
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise ValueError(f"the matrix must be square, not of shape {matrix.shape}")
    rows = matrix.tocsr(copy=True)
    rows.sum_duplicates()
    columns = rows.tocsc()
    parts = ["indptr", "indices", *["data"] * (reading.weight is not None)]
    is_directed = reading.directed or not all(np.array_equal(getattr(rows, p), getattr(columns, p)) for p in parts)
    tails = np.repeat(np.arange(matrix.shape[0]), np.diff(rows.indptr))
    kept = slice(None) if is_directed else tails <= rows.indices
    weights = None if reading.weight is None else rows.data[kept].astype(np.float64)
    return _of_graph(
        pd.RangeIndex(matrix.shape[0]), _ends(tails[kept], rows.indices[kept]), weights, is_directed, reading
    )


def _column(table: pd.DataFrame, name: Hashable) -> pd.Series[Any]:
    if name not in table.columns:
        raise ValueError(f"the table has no column {name!r}, only {', '.join(map(repr, table.columns))}")
    column: pd.Series[Any] = table[name]
    if column.isna().any():
        raise ValueError(f"row {column.index[column.isna()][0]!r} has no value for {name!r}")
    return column


def _ways(table: pd.DataFrame) -> np.ndarray[Any, Any] | None:
    """By row: 1 for forward, 0 for both ways, -1 for backward."""
    if "reverse_cost" in table.columns:
        raise ValueError("reverse_cost is read from files only; give the file, or list each direction as a row")
    name = next((name for name in WAY_COLUMNS if name in table.columns), None)
    if name is None:
        return None
    column = _column(table, name)
    if not column.astype(object).isin([-1, 0, 1]).all():
        raise ValueError(f"the column {name!r} must hold True or False, or 1, 0 or -1; or else give directed=")
    return column.to_numpy(np.int8)


def from_table(table: pd.DataFrame, reading: Reading) -> Source:
    """OSMnx's table, with u, v and key, lists each direction by itself."""
    if {"u", "v"} <= set(table.index.names):
        table = table.reset_index()
    usual = (pair for pair in END_COLUMNS if set(pair) <= set(table.columns))
    names = list(reading.columns or next(usual, table.columns[:2]))
    if len(names) != 2:
        raise ValueError("a table of edges needs two columns for their ends")
    both = pd.concat([_column(table, name) for name in names], ignore_index=True)
    codes, nodes = pd.factorize(both)
    ends = _ends(codes[: len(table)], codes[len(table) :])
    weights = None if reading.weight is None else _column(table, reading.weight).to_numpy(np.float64)
    lists_directions = names == ["u", "v"] and "key" in table.columns
    ways = _ways(table) if reading.directed is None and not lists_directions else None
    directed = (lists_directions or ways is not None) if reading.directed is None else reading.directed
    source = Source(as_index(nodes), Edges(ends, directed), weights, lists_both_ends=True)
    if ways is not None:
        ends[ways < 0] = ends[ways < 0, ::-1]
        source.two_way = ways == 0
    if reading.ids is not None:
        positions, labels = pd.factorize(_column(table, reading.ids))
        source.ids, source.edges.labels = (positions + 1).astype(np.uint64), as_index(labels)
    elif "key" in table.columns:
        source.edges.keys = as_index(table["key"])
    return source


def source_of(graph: Any, reading: Reading) -> Source:
    if isinstance(graph, pd.DataFrame):
        return from_table(graph, reading)
    readers: dict[str, Callable[[Any, Reading], Source]] = {
        "adjacency": from_networkx,
        "get_edgelist": from_igraph,
        "tocsr": from_scipy,
    }
    reader = next((reader for sign, reader in readers.items() if hasattr(graph, sign)), None)
    if reader is None:
        raise TypeError(
            "the graph must be of NetworkX or igraph, a sparse array of SciPy, a DataFrame of edges or a file's path, "
            f"not {type(graph).__name__}"
        )
    if reading.columns is not None or reading.ids is not None:
        raise ValueError("columns and ids are for tables and files")
    return reader(graph, reading)
