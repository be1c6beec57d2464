"""The arguments and the table of Oracle.impact()."""

from __future__ import annotations

import os
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from dyndist._nodes import as_index
from dyndist._opening import Network
from dyndist._types import Codes, Listener, Node, Path, Reals, choice

BY_ID, BY_ROAD, BY_NODE, BY_PAIR = range(4)
FIGURES = ["extra_distance", "longer_trips", "lost_trips"]
EDGE_COLUMNS = ["from", "to", "key"]

Scenarios = pd.DataFrame | Mapping[Hashable, Iterable[Sequence[Hashable]]]
Origins = Iterable[Node] | Mapping[Node, float] | pd.DataFrame


@dataclass
class Study:
    demand: pd.DataFrame | Path | None
    origins: Origins | None
    destinations: Iterable[Node] | None
    nearest: bool
    close: str | None
    candidates: Iterable[Any] | pd.DataFrame | None
    scenarios: Scenarios | None


def _reals(values: Any) -> Reals:
    return np.array(pd.Series(values).to_numpy(np.float64, na_value=np.nan))


def _trips(network: Network, demand: pd.DataFrame) -> tuple[Codes, Codes, Reals]:
    nodes = network.nodes
    names = ["origin", "destination", "trips"]
    if not set(names) <= set(demand.columns) and not len(nodes.find(demand.columns)[1]):
        cells = demand.to_numpy(np.float64)
        origins, destinations = nodes.codes_of(demand.index), nodes.codes_of(demand.columns)
        is_blank_diagonal = np.isnan(cells) & (origins[:, None] == destinations)
        return (
            origins.repeat(len(destinations)),
            np.tile(destinations, len(origins)),
            np.where(is_blank_diagonal, 0, cells).ravel(),
        )
    demand = demand.rename(columns={"from": "origin", "to": "destination"})
    if not set(names) <= set(demand.columns):
        raise ValueError("the demand needs the columns origin, destination and trips, or nodes on both its sides")
    return nodes.codes_of(demand["origin"]), nodes.codes_of(demand["destination"]), _reals(demand["trips"])


def _lists(network: Network, study: Study) -> tuple[Codes | None, Reals | None, Codes | None]:
    origins, trips = study.origins, None
    if isinstance(origins, pd.DataFrame):
        if len(origins.columns) != 2:
            raise ValueError("a table of origins has two columns: the nodes, and their trips")
        trips = _reals(origins.iloc[:, 1])
        origins = origins.iloc[:, 0]
    elif isinstance(origins, dict):
        trips = _reals(list(origins.values()))
    lists = [None if own is None else network.nodes.codes_of(own) for own in (origins, study.destinations)]
    return lists[0], trips, lists[1]


def _subjects(network: Network, table: pd.DataFrame, by_ends: int) -> tuple[Codes, Codes, Codes]:
    """Each row names an id, or else an edge by its ends and perhaps its key, or else a node."""
    has = {
        name: table[name].notna().to_numpy() if name in table else np.zeros(len(table), bool)
        for name in ("id", "key", "from", "to", "node")
    }
    has_ends = has["from"] & has["to"] & ~has["id"]
    is_unclear = has["node"] == (has["id"] | has_ends)
    if is_unclear.any():
        raise ValueError(
            f"row {table.index[is_unclear].tolist()[0]!r} must name either an edge, by id or from and to, or a node"
        )
    subjects, us, vs = np.zeros((3, len(table)), np.uint64)
    subjects[has_ends], subjects[has["node"]] = by_ends, BY_NODE
    if has_ends.any():
        us[has_ends], vs[has_ends] = (network.nodes.codes_of(table[name][has_ends]) for name in ("from", "to"))
    if has["node"].any():
        us[has["node"]] = network.nodes.codes_of(table["node"][has["node"]])
    if has["id"].any():
        us[has["id"]] = network.edges.ids_named(table["id"][has["id"]], network.handle)
    keyed = has_ends & has["key"]
    if keyed.any():
        us[keyed] = network.edges.ids_keyed(us[keyed], vs[keyed], table["key"][keyed], network.handle)
        subjects[keyed], vs[keyed] = BY_ID, 0
    return subjects, us, vs


def _edge_table(edges: Iterable[Sequence[Hashable]]) -> pd.DataFrame:
    return pd.DataFrame([(*edge, None)[:3] for edge in edges], columns=EDGE_COLUMNS, dtype=object)


def _candidate_table(candidates: Iterable[Any] | pd.DataFrame, subject: int) -> pd.DataFrame:
    if isinstance(candidates, pd.DataFrame):
        return candidates.filter([["id", *EDGE_COLUMNS], ["from", "to"], ["node"]][subject])
    listed = as_index(candidates)
    if subject == BY_ROAD or (subject == BY_ID and len(listed) and isinstance(listed[0], tuple | list)):
        return _edge_table(listed).iloc[:, : 2 if subject == BY_ROAD else 3]
    return pd.DataFrame({"node" if subject == BY_NODE else "id": listed})


def _scenario_table(scenarios: Scenarios) -> pd.DataFrame:
    if isinstance(scenarios, pd.DataFrame):
        if "scenario" not in scenarios.columns or scenarios["scenario"].isna().any():
            raise ValueError("each row of the scenarios needs a value in the column scenario")
        return scenarios
    rows = [(name, edge) for name, edges in scenarios.items() for edge in edges]
    return _edge_table(edge for _, edge in rows).assign(scenario=as_index(name for name, _ in rows))


def _changes(network: Network, study: Study, subject: int) -> tuple[tuple[Codes | Reals | None, ...], pd.DataFrame]:
    """The library's columns, and the caller's row beside each."""
    if study.scenarios is not None:
        if study.close is not None or study.candidates is not None:
            raise ValueError("scenarios says what is closed, so leave out close and candidates")
        table = _scenario_table(study.scenarios)
        weights = _reals(table["weight"]) if "weight" in table else np.full(len(table), np.nan)
        closures = pd.factorize(table["scenario"])[0].astype(np.uint64)
        return (closures, *_subjects(network, table, BY_PAIR), np.where(np.isnan(weights), np.inf, weights)), table
    if study.candidates is None:
        return (None,) * 5, pd.DataFrame()
    table = _candidate_table(study.candidates, subject)
    columns = np.array(_subjects(network, table, BY_ROAD if subject == BY_ROAD else BY_PAIR))
    is_first = (
        ~pd.DataFrame((np.sort(columns[1:], axis=0) if subject == BY_ROAD else columns).T).duplicated().to_numpy()
    )
    count = int(is_first.sum())
    return (np.arange(count, dtype=np.uint64), *columns[:, is_first].copy(), np.full(count, np.inf)), table[is_first]


def _titles(network: Network, words: Codes, subject: int) -> dict[str, Any]:
    _, ids, us, vs = np.ascontiguousarray(words.T)
    if subject == BY_NODE:
        return {"node": network.nodes.nodes_of(us)}
    ends = {"from": network.nodes.nodes_of(us), "to": network.nodes.nodes_of(vs)}
    if subject == BY_ROAD:
        return ends
    names = network.edges.names_of(ids, network.handle)
    return {"id": names, **ends} if network.edges.keys is None else {**ends, "key": names}


def compute_impact(network: Network, study: Study, listener: Listener | None) -> pd.DataFrame:
    subject = choice("close", study.close or "edges", ("edges", "roads", "nodes"))
    changes, given = _changes(network, study, subject)
    trips: tuple[Codes | Reals | None, ...] = (None,) * 3
    path = b""
    if isinstance(study.demand, pd.DataFrame):
        trips = _trips(network, study.demand)
    elif study.demand is not None:
        path = os.fsencode(study.demand)
        os.stat(path)
    names = tuple(map(str, network.nodes.index.tolist())) if path and network.nodes.are_positions else ()
    try:
        words, figures, totals = network.handle.impact(
            subject, changes, trips, path, names, _lists(network, study), study.nearest, listener
        )
    except ValueError as refusal:
        if hasattr(refusal, "index"):
            # The library knows the nodes by their codes.
            cause = "the graph has no such edge" if "has no edge" in str(refusal) else str(refusal)
            refusal.args = (f"{cause}: {given.iloc[refusal.index].dropna().to_dict()}",)
        raise
    finally:
        network.tell_notes()
    words = words.reshape(-1, 4)
    if study.scenarios is None:
        table = pd.DataFrame(_titles(network, words, subject))
    else:
        table = pd.DataFrame({"scenario": pd.factorize(given["scenario"])[1].take(words[:, 0].astype(np.intp))})
    table[FIGURES] = figures.reshape(-1, 3)
    table.attrs.update(totals.items())
    return table
