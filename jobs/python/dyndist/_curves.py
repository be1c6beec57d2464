"""The tables of Oracle.curve()."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import nullcontext
from dataclasses import dataclass

import pandas as pd

from dyndist._opening import Network
from dyndist._operations import columns_of, translating
from dyndist._types import Codes, Listener, Path, choice

ATTACKS = ("random", "degree", "adaptive-degree", "paths", None, "betweenness", "adaptive-betweenness")
COLUMNS = ("step", "updates", "removed_share", "nodes", "edges", "components", "largest_component", "reachable_pairs",
           "mean_distance", "mean_distance_error", "efficiency", "efficiency_error", "diameter_at_least",
           "removed_nodes")  # fmt: skip


@dataclass
class Curve:
    ops: pd.DataFrame | None
    attack: str | Sequence[str] | None
    remove: str | None
    until: float | None
    steps: int
    error: float
    seed_offset: int
    repeats: int
    histogram: Path | None
    order: Path | None

    def list_series(self) -> list[tuple[int, int]]:
        """Each attack's number in the library, with each repeat from 0."""
        if self.ops is not None:
            if (self.attack, self.remove, self.until, self.order, self.repeats) != (None, None, None, None, 1):
                raise ValueError("ops gives the updates, so leave out attack, remove, until, repeats and order")
            return [(ATTACKS.index(None), 0)]
        words = self.attack.split(",") if isinstance(self.attack, str) else self.attack or ["random"]
        attacks = [choice("attack", word.strip(), ATTACKS) for word in words]
        if self.repeats < 1 or (self.order is not None and len(attacks) * self.repeats > 1):
            raise ValueError("repeats must be at least 1, and order is for one attack with no repeats")
        return [(attack, repeat) for attack in attacks for repeat in range(self.repeats)]


def _write_order(network: Network, ends: Codes, path: Path, *, removes_edges: bool) -> None:
    table = pd.DataFrame({"op": "D" if removes_edges else "X", "u": network.nodes.nodes_of(ends[::2])})
    table["v"] = network.nodes.nodes_of(ends[1::2]) if removes_edges else None
    table.to_csv(path, index=False)


def _joined(tables: list[pd.DataFrame], series: list[tuple[int, int]]) -> pd.DataFrame:
    if len(series) == 1:
        return tables[0]
    keys = [(ATTACKS[attack], repeat + 1) for attack, repeat in series]
    return (
        pd.concat(tables, keys=keys, names=["attack", "repeat"])
        .reset_index(["attack", "repeat"])
        .reset_index(drop=True)
    )


def compute_curve(network: Network, curve: Curve, listener: Listener | None) -> pd.DataFrame:
    series = curve.list_series()
    removes_edges = choice("remove", curve.remove or "nodes", ("nodes", "edges")) == 1
    tables: list[pd.DataFrame] = []
    histograms, robustness = [], []

    def tell(share: float) -> None:
        if listener is not None:
            listener((len(tables) + share) / len(series))

    for attack, repeat in series:
        with nullcontext(columns_of([])) if curve.ops is None else translating(network, curve.ops) as updates:
            rows, bins, order, own = network.handle.curve(
                attack,
                removes_edges,
                1.0 if curve.until is None else curve.until,
                curve.steps,
                curve.error,
                (curve.seed_offset + repeat) % 2**64,
                curve.histogram is not None,
                curve.order is not None,
                updates,
                tell,
            )
        tables.append(pd.DataFrame(rows, columns=list(COLUMNS)))
        histograms.append(pd.DataFrame(bins, columns=["step", "distance", "pairs"]))
        robustness.append(own)
    if curve.order is not None and network.writes_files:
        _write_order(network, order, curve.order, removes_edges=removes_edges)
    if curve.histogram is not None and network.writes_files:
        _joined(histograms, series).to_csv(curve.histogram, index=False)
    table = _joined(tables, series)
    table.attrs["robustness"] = robustness[0] if len(series) == 1 else robustness
    return table
