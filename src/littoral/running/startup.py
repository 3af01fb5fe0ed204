"""Spares Littoral the garbage collections that would find nothing. A program that imports it keeps its settings."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager

_OBJECTS_OF_IMPORTS = 900_000
_OBJECTS_BETWEEN_COLLECTIONS = 200_000


def start_lean() -> None:
    """Imports make many objects and little garbage, so the collector need not look at them again and again."""

    def from_then_on(*_: object) -> None:
        gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)

    gc.set_threshold(_OBJECTS_OF_IMPORTS)
    gc.callbacks.append(from_then_on)


@contextmanager
def lean() -> Iterator[None]:
    """The same for a while, for work that builds many objects which all live until it ends."""
    before = gc.get_threshold()
    if before[0] >= _OBJECTS_BETWEEN_COLLECTIONS:  # another thread may be here, and will put it back
        yield
        return
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    try:
        yield
    finally:
        gc.set_threshold(*before)
