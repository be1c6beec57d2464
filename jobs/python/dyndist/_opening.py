"""Makes a Handle from a graph of any kind."""

from __future__ import annotations

import csv
import logging
import os
import tempfile
from collections.abc import Iterable
from contextlib import ExitStack
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, cast

from dyndist._edges import Edges
from dyndist._native import Handle
from dyndist._nodes import Nodes, as_index
from dyndist._sharing import Ranks, SharedHandle
from dyndist._sources import Reading, source_of
from dyndist._types import Node, Path

if TYPE_CHECKING:
    import pandas as pd
    from mpi4py.MPI import Intracomm

Zones = Iterable[Node] | Path | None


@dataclass
class Network:
    """A Handle, and the caller's names for what it holds."""

    handle: Handle
    nodes: Nodes
    edges: Edges
    notes: list[str]
    quiet: bool
    writes_files: bool  # as only rank 0 does

    def tell_notes(self) -> None:
        while self.notes:
            logging.getLogger("dyndist").log(logging.DEBUG if self.quiet else logging.WARNING, "%s", self.notes.pop(0))


def _file_arguments(path: Path, reading: Reading, zones: Zones, stack: ExitStack) -> dict[str, Any]:
    os.stat(path)
    if zones is not None and not isinstance(zones, str | os.PathLike):
        listing = stack.enter_context(tempfile.NamedTemporaryFile("w", encoding="utf-8", newline=""))  # noqa: SIM115
        csv.writer(listing, quoting=csv.QUOTE_NONNUMERIC).writerows(zip(as_index(zones).tolist()))
        listing.flush()
        zones = listing.name
    return {
        "path": os.fsencode(path),
        "weighted": reading.weight is not None,
        "weight": None if reading.weight is None or reading.weight is True else str(reading.weight),
        "directed": reading.directed is True,
        "undirected": reading.directed is False,
        "columns": None if reading.columns is None else ",".join(map(str, reading.columns)),
        "ids": "row" if reading.ids is None else str(reading.ids),
        "zones": None if zones is None else os.fspath(zones),
    }


def open_network(
    graph: Any, reading: Reading, zones: Zones, options: dict[str, Any], comm: Intracomm | None, *, quiet: bool
) -> Network:
    """Only rank 0's graph is read."""
    ranks = None if comm is None else Ranks(comm)
    arguments = dict(options)

    def prepare() -> tuple[pd.Index[Any] | None, Edges]:
        if isinstance(graph, str | os.PathLike):
            arguments.update(_file_arguments(graph, reading, zones, stack))
            return None, Edges()
        if options["format"] or options["delimiter"] or options["names"]:
            raise ValueError("format, delimiter and names are for files")
        reading.weight = "weight" if reading.weight is True else reading.weight
        reading.ids = None if reading.ids == "row" else reading.ids
        source = source_of(graph, reading)
        arguments.update(source.arguments())
        if zones is not None and not (isinstance(zones, str) and zones == "none"):
            arguments["zone_nodes"] = Nodes(source.nodes).codes_of(cast("Iterable[Node]", zones))
        return source.nodes, source.edges

    notes: list[str] = []
    with ExitStack() as stack:
        index, edges = prepare() if ranks is None else ranks.from_first(prepare)
        if ranks is not None:
            arguments.update(place=ranks.place, threads=options["threads"] if ranks.may_use_threads else 1)
        handle = Handle(notes, **arguments)
    if ranks is not None:
        handle = cast("Handle", SharedHandle(handle, ranks))
    codes = None
    if index is None:
        codes = handle.list_nodes()
        index = as_index(codes.astype("int64") if (codes < 2**63).all() else handle.names(codes))
    network = Network(
        handle, Nodes(index, codes, lenient=options["lenient"]), edges, notes, quiet, not ranks or ranks.is_first
    )
    network.tell_notes()
    return network
