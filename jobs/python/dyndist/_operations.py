"""Tables of operations, and closures that are undone."""

from __future__ import annotations

import warnings
from collections.abc import Hashable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np
import pandas as pd

from dyndist._nodes import UNKNOWN
from dyndist._opening import Network
from dyndist._types import Codes, OpColumns

QUERY, DELETE, INSERT, REWEIGH, ISOLATE, RESTORE, CLOSE, OPEN, FLUSH = b"QDAWXRCOF"

# A path's answer is its length.
KINDS = {letter: ord(letter) for letter in "QDAWXRCOF"} | {"P": QUERY}


def columns_of(ops: Sequence[tuple[int, int, int]]) -> OpColumns:
    kinds, us, vs = np.array(ops, np.uint64).reshape(-1, 3).T.copy()
    return kinds, us, vs, None


def _kinds_of(letters: pd.Series[Any]) -> Codes:
    positions, distinct = pd.factorize(letters, use_na_sentinel=False)
    for letter in distinct:
        if str(letter).upper() not in KINDS:
            raise ValueError(f"an op is one of {', '.join(KINDS)}, not {letter!r}")
    return np.array([KINDS[str(letter).upper()] for letter in distinct], np.uint64)[positions]


def _name_by_keys(network: Network, keys: pd.Series[Any], kinds: Codes, us: Codes, vs: Codes) -> None:
    """Turns an update of one edge of a multigraph into one by its id."""
    rows = keys.notna().to_numpy() & np.isin(kinds, [DELETE, INSERT, REWEIGH])
    us[rows] = network.edges.ids_keyed(us[rows], vs[rows], keys[rows], network.handle)
    kinds[rows] = np.where(kinds[rows] == DELETE, CLOSE, OPEN)


@contextmanager
def translating(network: Network, ops: pd.DataFrame) -> Iterator[OpColumns]:
    """Gives the library's columns to a block that applies them, and names the row that it refuses."""
    if not {"op", "u"} <= set(ops.columns):
        raise ValueError("a table of operations needs the columns op and u, and may have v, w and key")
    kinds = _kinds_of(ops["op"])
    if (kinds == FLUSH).any():
        ops, kinds = ops[kinds != FLUSH], kinds[kinds != FLUSH]
    by_id = (kinds == CLOSE) | (kinds == OPEN)
    operands = [ops["u"], ops.get("v", pd.Series(None, ops.index, object))]
    codes = [network.nodes.find(operand)[0] for operand in operands]
    lacks = [(codes[0] == UNKNOWN) & ~by_id, (codes[1] == UNKNOWN) & ~(by_id | (kinds == ISOLATE) | (kinds == RESTORE))]
    inserted = ((lacks[0] | lacks[1]) & (kinds == INSERT)).nonzero()[0]
    ends = pd.concat([operand.iloc[inserted].astype(object) for operand in operands], keys=range(2))
    if ends.isna().any():
        raise ValueError("an insertion lacks one of its nodes")
    in_order = ends.to_numpy().reshape(2, -1).T.ravel()
    with network.nodes.adding(in_order, network.handle) as new:
        for operand, own, lacking in zip(operands, codes, lacks, strict=True):
            own[lacking] = [new[node] if node in new else network.nodes[node] for node in operand[lacking].tolist()]
        us, vs = codes
        if "key" in ops.columns:
            _name_by_keys(network, ops["key"], kinds, us, vs)
        us[by_id] = network.edges.ids_named(operands[0][by_id], network.handle)
        weights = ops.get("w", ops.get("weight"))
        try:
            yield kinds, us, vs, None if weights is None else weights.to_numpy(np.float64, copy=True, na_value=np.nan)
        except ValueError as refusal:
            if hasattr(refusal, "index"):
                refusal.args = (
                    f"row {ops.index.tolist()[refusal.index]!r}: {refusal}; the rows before it have been applied",
                )
            raise


class Closing:
    """Closes edges for a block. Only those that were open are reopened, so blocks may nest."""

    def __init__(self, network: Network) -> None:
        self._network = network
        self._held: list[tuple[int, int, int]] = []  # by the blocks that have not ended

    def _closings(self, edge: Sequence[Hashable]) -> list[tuple[int, int, int]]:
        if len(edge) not in (2, 3):
            raise ValueError(f"an edge is (u, v) or (u, v, key), not {edge!r}")
        network = self._network
        u, v = network.nodes[edge[0]], network.nodes[edge[1]]
        if len(edge) == 2:
            ids = network.edges.ids_between(u, v)
        else:
            ids = network.edges.ids_keyed(
                np.array([u], np.uint64), np.array([v], np.uint64), edge[2:], network.handle
            ).tolist()
        states = [network.handle.is_id_open(own) for own in ids]
        if None in states:
            raise KeyError(f"the graph has no edge {edge!r}")
        if ids:
            return [(CLOSE, own, own) for own, is_open in zip(ids, states, strict=True) if is_open]
        if network.handle.is_open(u, v):
            return [(DELETE, u, v)]
        if not any({u, v} == set(op[1:]) or op[0] == CLOSE for op in self._held):
            warnings.warn(f"the graph has no open edge {edge!r}", stacklevel=4)
        return []

    @contextmanager
    def closed(self, edges: Iterable[Sequence[Hashable]]) -> Iterator[None]:
        closings = []
        for edge in edges:
            closings += self._closings(edge)
        self._held += closings
        try:
            self._network.handle.apply(columns_of(closings), None)
            yield
        finally:
            for op in closings:
                self._held.remove(op)
            openings = [(OPEN if kind == CLOSE else INSERT, u, v) for kind, u, v in closings]
            # An insertion opens all parallel edges, also those that an outer block has closed.
            again = self._held if any(op[0] == DELETE for op in closings) else []
            self._network.handle.apply(columns_of(openings + again), None)
