"""Translates between the caller's nodes and the library's codes."""

from __future__ import annotations

import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
import pandas as pd

from dyndist._native import Handle
from dyndist._types import Codes, Node

# No graph has it, so a lenient oracle gives it no edges.
UNKNOWN = 2**63 - 1

_adding = threading.Lock()


def as_index(values: Iterable[Any]) -> pd.Index[Any]:
    """Keeps each value as it is: pandas would take tuples apart, and make floats of whole numbers."""
    if isinstance(values, pd.MultiIndex):
        return values.to_flat_index()
    if isinstance(values, np.ndarray | pd.Series | pd.Index | range):
        return pd.Index(values)
    if isinstance(values, str | bytes):
        raise TypeError(f"a list of nodes is needed, not {values!r}")
    listed = list(values)
    are_whole = set(map(type, listed)) <= {int, np.int64} and listed
    return pd.Index(listed, dtype=None if are_whole else object, tupleize_cols=False)


class Nodes(dict[Node, int]):
    """The code of each node. The dictionary is filled at its first use, since batches need only the arrays."""

    def __init__(self, index: pd.Index[Any], codes: Codes | None = None, *, lenient: bool = False) -> None:
        """Without codes, the nodes have their positions."""
        self._index = index
        self._codes = codes
        self._added: dict[Node, int] = {}
        self._by_code: dict[int, Node] = {}
        self._lenient = lenient

    @property
    def are_positions(self) -> bool:
        return self._codes is None

    def _listed(self) -> tuple[pd.Index[Any], Codes | None]:
        with _adding:
            if self._added:
                self._index = as_index([*self._index.tolist(), *self._added])
                if self._codes is not None:
                    self._codes = np.append(self._codes, np.fromiter(self._added.values(), np.uint64))
                self._added = {}
            return self._index, self._codes

    @property
    def index(self) -> pd.Index[Any]:
        return self._listed()[0]

    def _fill(self) -> None:
        if not self:
            index, codes = self._listed()
            self.update(dict(zip(index.tolist(), range(len(index)) if codes is None else codes.tolist(), strict=True)))

    def _unknown(self, node: Node) -> int:
        if not self._lenient:
            raise KeyError(f"the graph has no node {node!r}")
        return UNKNOWN

    def __missing__(self, node: Node) -> int:
        self._fill()
        return self[node] if node in self else self._unknown(node)

    def has(self, node: Node) -> bool:
        self._fill()
        return node in self

    def find(self, values: Iterable[Node]) -> tuple[Codes, pd.Index[Any]]:
        """The nodes' codes, with UNKNOWN for those that the graph lacks; and those."""
        index, codes = self._listed()
        wanted = as_index(values)
        positions = index.get_indexer(wanted)
        is_unknown = positions < 0
        found = positions.view(np.uint64) if codes is None else np.append(codes, np.uint64(UNKNOWN))[positions]
        found[is_unknown] = UNKNOWN
        return found, wanted[is_unknown]

    def codes_of(self, values: Iterable[Node]) -> Codes:
        codes, unknown = self.find(values)
        if len(unknown):
            self._unknown(unknown[:1].tolist()[0])
        return codes

    def nodes_of(self, codes: Codes) -> pd.Index[Any]:
        index, own = self._listed()
        return index.take(codes.astype(np.intp) if own is None else pd.Index(own).get_indexer(pd.Index(codes)))

    def path_of(self, codes: list[int]) -> list[Node]:
        self._fill()
        if len(self._by_code) != len(self):
            self._by_code = dict(zip(self.values(), self, strict=True))
        return list(map(self._by_code.__getitem__, codes))

    @contextmanager
    def adding(self, nodes: Iterable[Node], handle: Handle) -> Iterator[dict[Node, int]]:
        """Gives new nodes their codes, for a block that may insert them. Those that it has inserted stay."""
        self._fill()
        new = dict.fromkeys(node for node in nodes if node not in self)
        codes = {
            node: len(self) + i if self.are_positions else handle.code_named(str(node)) for i, node in enumerate(new)
        }
        for node, code in codes.items():
            if handle.has_node(code):
                raise ValueError(f"the new node {node!r} cannot be told from {self.path_of([code])[0]!r}")
        try:
            yield codes
        finally:
            inserted = {node: code for node, code in codes.items() if handle.has_node(code)}
            with _adding:
                self._added.update(inserted)
                self.update(inserted)
                if self._by_code:
                    self._by_code.update(zip(inserted.values(), inserted, strict=True))
