"""Keeps the C library from giving back the memory of one stretch, only to ask for it again in the next."""

import numpy as np

_BYTES = 30_000_000  # just under the most that glibc adapts to


def keep_freed_memory() -> None:
    """glibc keeps twice as much as the largest block that it has seen freed. This one is never touched."""
    np.empty(_BYTES, np.uint8)
