"""The package's one class."""

from __future__ import annotations

import re
from collections.abc import Hashable, Iterable, Sequence
from contextlib import AbstractContextManager
from math import inf, nan
from typing import TYPE_CHECKING, Any, NoReturn

import numpy as np
import pandas as pd

from dyndist._curves import Curve, compute_curve
from dyndist._impacts import Origins, Scenarios, Study, compute_impact
from dyndist._nodes import as_index
from dyndist._opening import Zones, open_network
from dyndist._operations import DELETE, INSERT, ISOLATE, QUERY, RESTORE, REWEIGH, Closing, translating
from dyndist._progress import listening
from dyndist._sharing import SharedHandle
from dyndist._sources import Reading
from dyndist._types import Node, Path, Progress, Reals, choice

if TYPE_CHECKING:
    from mpi4py.MPI import Intracomm

ALGORITHMS = ("deterministic", "randomized", "emulator", "emulator-2x", "phased", "exact", "auto")


def _bytes_in(size: int | str) -> int:
    match = re.fullmatch(r"(\d+\.?\d*)([KMGT]?)I?B?", str(size).upper())
    if not match:
        raise ValueError(f"memory is a number of bytes, or a size such as '8G', not {size!r}")
    return int(float(match[1]) * 1024 ** " KMGT".index(match[2] or " "))


class Oracle:
    """Distances in a copy of a graph, which may then be changed.

    The graph is of NetworkX, OSMnx or igraph, a sparse array of SciPy, a DataFrame of edges, or a file's path.
    Distances are in hops, unless `weight` names an attribute or column, or `weighted` asks for the usual one.
    `directed` overrides what the graph says. No path passes through `zones`. With an mpi4py communicator as
    `comm`, all ranks make the same calls, share the work, and get the same results. The other keywords are the
    options of `dyndist run`.

    A long call stops at Ctrl-C. Its `progress` is True for a line on standard error, or a function that takes
    the share done.
    """

    def __init__(
        self,
        graph: Any,
        weight: Hashable | None = None,
        *,
        weighted: bool = False,
        directed: bool | None = None,
        undirected: bool = False,
        zones: Zones = None,
        ids: Hashable | None = None,
        decimals: int | None = None,
        columns: str | Sequence[Hashable] | None = None,
        format: str | None = None,
        delimiter: str | None = None,
        names: str | None = None,
        algorithm: str = "auto",
        epsilon: float = 0.1,
        trees: str = "lazy",
        seed: int = 1,
        phase: int = 0,
        threads: int = 0,
        memory: int | str = 0,
        lenient: bool = False,
        portable: bool = False,
        quiet: bool = False,
        comm: Intracomm | None = None,
    ) -> None:
        if directed and undirected:
            raise ValueError("give directed or undirected, not both")
        if min(seed, phase, threads, decimals or 0) < 0 or threads >= 2**32:
            raise ValueError("seed, phase, threads and decimals are whole numbers from 0 up")
        reading = Reading(
            weight=weighted or None if weight is None else weight,
            directed=False if undirected else None if directed is None else bool(directed),
            columns=columns.split(",") if isinstance(columns, str) else columns,
            ids=ids,
        )
        options = {
            "decimals": -1 if decimals is None else decimals,
            "format": format,
            "delimiter": delimiter,
            "names": names,
            "algorithm": choice("algorithm", algorithm, ALGORITHMS),
            "epsilon": epsilon,
            "eager": choice("trees", trees, ("lazy", "eager")),
            "seed": int(seed),
            "phase": int(phase),
            "threads": threads,
            "memory": _bytes_in(memory),
            "lenient": lenient,
            "portable": portable,
        }
        self._network = open_network(graph, reading, zones, options, comm, quiet=quiet)
        self._handle = self._network.handle
        self._codes = self._network.nodes
        self._closing = Closing(self._network)
        self._seed = seed

    @property
    def nodes(self) -> list[Node]:
        """All nodes, in the order that the other methods take for "all"."""
        return list(self._codes.index.tolist())

    def distance(self, u: Node, v: Node) -> float:
        """The distance from u to v, or inf if there is no path."""
        return self._handle.distance(self._codes[u], self._codes[v])

    def distances(self, us: Iterable[Node], vs: Iterable[Node], *, progress: Progress = False) -> Reals:
        """The distance from each of `us` to the node beside it in `vs`."""
        columns = (np.array([QUERY], np.uint64), self._codes.codes_of(us), self._codes.codes_of(vs), None)
        with listening(progress) as listener:
            return self._handle.apply(columns, listener)

    def path(self, u: Node, v: Node) -> list[Node] | None:
        """The nodes of a shortest path from u to v, or None if there is none."""
        codes = self._handle.path(self._codes[u], self._codes[v])
        return None if codes is None else self._codes.path_of(codes)

    def delete(self, u: Node, v: Node) -> None:
        """Deletes all edges from u to v, if there are any."""
        self._handle.update(DELETE, self._codes[u], self._codes[v], nan)

    def insert(self, u: Node, v: Node, weight: float | None = None) -> None:
        """Inserts an edge, and its nodes if they are new. Without a weight, it gets the one that it had."""
        real = nan if weight is None else self._checked(weight)
        if u in self._codes and v in self._codes:
            self._handle.update(INSERT, self._codes[u], self._codes[v], real)
            return
        with self._codes.adding((u, v), self._handle) as new:
            ends = [new[node] if node in new else self._codes[node] for node in (u, v)]
            self._handle.update(INSERT, ends[0], ends[1], real)

    def reweigh(self, u: Node, v: Node, weight: float) -> None:
        """Gives all open edges from u to v this weight."""
        self._handle.update(REWEIGH, self._codes[u], self._codes[v], self._checked(weight))

    @staticmethod
    def _checked(weight: float) -> float:
        if not weight >= 0:
            raise ValueError(f"a weight is 0 or more, or inf, not {weight!r}")
        return weight

    def isolate(self, u: Node) -> None:
        """Deletes all edges at u."""
        self._handle.update(ISOLATE, self._codes[u], self._codes[u], nan)

    def restore(self, u: Node) -> None:
        """Puts back the edges that isolating u has deleted."""
        self._handle.update(RESTORE, self._codes[u], self._codes[u], nan)

    def closed(self, edges: Iterable[Sequence[Hashable]]) -> AbstractContextManager[None]:
        """Closes these edges for a `with` block: (u, v) for all from u to v, or (u, v, key) for one."""
        return self._closing.closed(edges)

    def apply(self, ops: pd.DataFrame, *, progress: Progress = False) -> Reals:
        """Carries out a table of operations, with the columns op, u, v and w, and returns the queries' answers."""
        with translating(self._network, ops) as columns, listening(progress) as listener:
            return self._handle.apply(columns, listener)

    def _listed(self, nodes: Iterable[Node] | None) -> pd.Index[Any]:
        return self._codes.index if nodes is None else as_index(nodes)

    def matrix(
        self,
        sources: Iterable[Node] | None = None,
        targets: Iterable[Node] | None = None,
        *,
        within: float = inf,
        progress: Progress = False,
    ) -> Reals:
        """A row of distances for each source. None stands for all nodes; what is not `within` is inf."""
        rows, columns = (self._codes.codes_of(self._listed(nodes)) for nodes in (sources, targets))
        with listening(progress) as listener:
            return self._handle.matrix(rows, columns, 0, within, listener)[0].reshape(len(rows), len(columns))

    def nearest(
        self,
        sources: Iterable[Node] | None,
        targets: Iterable[Node],
        k: int = 1,
        *,
        within: float = inf,
        progress: Progress = False,
    ) -> pd.DataFrame:
        """Rows of from, to and distance: each source's k nearest targets that it reaches, nearest first."""
        if k < 1:
            raise ValueError("k must be at least 1")
        rows, columns = self._listed(sources), self._listed(targets)
        with listening(progress) as listener:
            distances, positions = self._handle.matrix(
                self._codes.codes_of(rows), self._codes.codes_of(columns), k, within, listener
            )
        found = np.flatnonzero(positions >= 0)
        return pd.DataFrame(
            {
                "from": rows.take(found // max(min(k, len(columns)), 1)),
                "to": columns.take(positions[found]),
                "distance": distances[found],
            }
        )

    def curve(
        self,
        ops: pd.DataFrame | None = None,
        *,
        attack: str | Sequence[str] | None = None,
        remove: str | None = None,
        until: float | None = None,
        steps: int = 100,
        error: float = 0.01,
        seed: int | None = None,
        repeats: int = 1,
        histogram: Path | None = None,
        order: Path | None = None,
        progress: Progress = False,
    ) -> pd.DataFrame:
        """The table of `dyndist curve`, with Schneider's R in `attrs["robustness"]`. `until` is a share up to 1.

        An attack leaves the oracle's graph alone, but `ops` are applied to it.
        """
        offset = 0 if seed is None else int(seed) - self._seed
        curve = Curve(ops, attack, remove, until, int(steps), error, offset, repeats, histogram, order)
        with listening(progress) as listener:
            return compute_curve(self._network, curve, listener)

    def impact(
        self,
        demand: pd.DataFrame | Path | None = None,
        *,
        from_: Origins | None = None,
        to: Iterable[Node] | None = None,
        nearest: bool = False,
        close: str | None = None,
        candidates: Iterable[Any] | pd.DataFrame | None = None,
        scenarios: Scenarios | None = None,
        progress: Progress = False,
    ) -> pd.DataFrame:
        """The table of `dyndist impact`, worst first, with the totals of the trips in `attrs`.

        A multigraph's edges are named by from, to and key.
        """
        with listening(progress) as listener:
            return compute_impact(
                self._network, Study(demand, from_, to, nearest, close, candidates, scenarios), listener
            )

    def close(self) -> None:
        """Frees the oracle's memory now. Any later use raises ValueError."""
        self._handle.close()

    def __enter__(self) -> Oracle:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def __reduce__(self) -> NoReturn:
        raise TypeError("an Oracle cannot be pickled or copied; make one in each process, or fork after making it")

    def __repr__(self) -> str:
        if isinstance(self._handle, SharedHandle):
            return "<dyndist.Oracle over MPI>"  # to ask would be a collective call
        try:
            nodes, edges, directed, weighted = self._handle.describe()
        except ValueError:
            return "<dyndist.Oracle, closed>"
        kind = f"{'directed' if directed else 'undirected'}, {'weighted' if weighted else 'in hops'}"
        return f"<dyndist.Oracle of {nodes} nodes and {edges} edges, {kind}>"
