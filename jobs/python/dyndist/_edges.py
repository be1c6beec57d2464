"""Translates between the caller's names for single edges and the library's ids."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from dyndist._native import Handle
from dyndist._nodes import as_index
from dyndist._types import Codes

NO_ID = np.uint64(2**64 - 1)


@dataclass
class Edges:
    """The edges of a graph in memory have their positions for ids, from 1. A file's have none of these fields."""

    ends: Codes | None = None  # a row for each edge
    directed: bool = False
    keys: pd.Index[Any] | None = None  # of a multigraph
    labels: pd.Index[Any] | None = None  # where the caller gives ids: those, by the library's from 1

    def _pair_keys(self, u: Any, v: Any) -> Any:
        low, high = (u, v) if self.directed else (np.minimum(u, v), np.maximum(u, v))
        return low << np.uint64(32) | high

    @cached_property
    def _by_pair(self) -> tuple[Codes, np.ndarray[Any, Any]]:
        assert self.ends is not None
        pairs = self._pair_keys(*self.ends.T)
        order = np.argsort(pairs, kind="stable")
        return pairs[order], order

    def ids_between(self, u: int, v: int) -> list[int]:
        """Empty unless each edge is known to have an id of its own."""
        if self.ends is None or self.labels is not None or max(u, v) >> 32:
            return []
        pairs, order = self._by_pair
        pair = self._pair_keys(np.uint64(u), np.uint64(v))
        return list((order[pairs.searchsorted(pair) : pairs.searchsorted(pair, "right")] + 1).tolist())

    @cached_property
    def _by_key(self) -> pd.Series[int]:
        assert self.ends is not None
        assert self.keys is not None
        index = pd.MultiIndex.from_arrays([self._pair_keys(*self.ends.T), self.keys])
        return pd.Series(np.arange(1, len(index) + 1), index)[~index.duplicated()]

    def ids_keyed(self, us: Codes, vs: Codes, keys: Iterable[Hashable], handle: Handle) -> Codes:
        """A graph that has no keys takes ids for them."""
        if self.keys is None:
            return self.ids_named(keys, handle)
        wanted = as_index(keys)
        positions = self._by_key.index.get_indexer(pd.MultiIndex.from_arrays([self._pair_keys(us, vs), wanted]))
        if (positions < 0).any():
            raise KeyError(f"no edge between those nodes has the key {wanted[positions < 0].tolist()[0]!r}")
        return np.array(self._by_key.to_numpy()[positions], np.uint64)

    def ids_named(self, names: Iterable[Hashable], handle: Handle) -> Codes:
        wanted = as_index(names)
        if self.ends is None:
            positions, distinct = wanted.factorize(use_na_sentinel=False)
            return np.array([handle.code_named(str(name)) for name in distinct], np.uint64).take(positions)
        known = pd.RangeIndex(1, len(self.ends) + 1) if self.labels is None else self.labels
        positions = known.get_indexer(wanted)
        if (positions < 0).any():
            raise KeyError(f"no edge has the id {wanted[positions < 0].tolist()[0]!r}")
        return (positions + 1).view(np.uint64)

    def names_of(self, ids: Codes, handle: Handle) -> pd.Series[Any]:
        """Their keys, or else their ids. An edge that was inserted has neither."""
        has_id = ids != NO_ID
        known = ids[has_id]
        listed = self.labels if self.keys is None else self.keys
        if listed is not None:
            names = listed.take(known.astype(np.intp) - 1)
        else:
            names = pd.Index(known.astype(np.int64)) if (known < 2**63).all() else as_index(handle.names(known))
        column = pd.Series(names, np.flatnonzero(has_id))
        return column if has_id.all() else column.astype(object).reindex(range(len(ids)))
