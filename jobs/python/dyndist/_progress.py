"""What the keyword `progress` asks for."""

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager

from dyndist._types import Listener, Progress

SECONDS_BETWEEN_LINES = 0.5


@contextmanager
def listening(progress: Progress) -> Iterator[Listener | None]:
    """Gives the function that is to hear of the share done. It hears of 1 at the end."""
    shown = time.monotonic()

    def show(share: float) -> None:
        nonlocal shown
        if share == 1 or time.monotonic() - shown >= SECONDS_BETWEEN_LINES:
            print(f"\rdyndist: {share:.0%}", end="\n" if share == 1 else "", file=sys.stderr, flush=True)
            shown = time.monotonic()

    listener = progress if callable(progress) else show if progress else None
    yield listener
    if listener is not None:
        listener(1.0)
