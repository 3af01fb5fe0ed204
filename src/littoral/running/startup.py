"""Spares Littoral's own processes what their imports would waste. A program that imports Littoral is left alone."""

import gc

_OBJECTS_BETWEEN_COLLECTIONS = 200_000


def start_lean() -> None:
    """Imports make many objects and little garbage, so the collector need not look at them again and again."""
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
