"""What the binding's modules pass to each other. A *code* is the library's number for a node or an edge's id."""

import os
from collections.abc import Callable, Hashable, Sequence
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Node: TypeAlias = Hashable
Codes: TypeAlias = NDArray[np.uint64]
Reals: TypeAlias = NDArray[np.float64]
Path: TypeAlias = str | os.PathLike[str]
Listener: TypeAlias = Callable[[float], object]
Progress: TypeAlias = bool | Listener

# The kinds, which may be one for all, the two operands, and the weights.
OpColumns: TypeAlias = tuple[Codes, Codes, Codes, Reals | None]


def choice(what: str, word: str, choices: Sequence[str | None]) -> int:
    """The word's position among the choices, which is the library's number for it."""
    if word is None or word not in choices:
        raise ValueError(f"{what} is one of {', '.join(filter(None, choices))}, not {word!r}")
    return choices.index(word)
