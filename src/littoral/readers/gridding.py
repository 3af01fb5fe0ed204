"""Scattered records as a table of time and depth."""

import numpy as np

from littoral.core.errors import InputError
from littoral.readers.records import Records
from littoral.readers.series import Array

MAX_GRID_CELLS = 50_000_000


def to_grid(records: Records) -> tuple[Array, Array, Array]:
    """Sorted times, sorted depths and `values[time, depth]`: the mean of replicates, or NaN where there is none."""
    times, row = np.unique(records.times, return_inverse=True)
    depths, column = (np.zeros(1), 0) if records.depths is None else np.unique(records.depths, return_inverse=True)
    size = len(times) * len(depths)
    if size > MAX_GRID_CELLS:
        raise InputError(
            f"{len(times)} times at {len(depths)} different depths exceed the limit of {MAX_GRID_CELLS:,} values",
            "If the depths are those of one moored sensor, add depth_column: false; otherwise round them.",
            file=records.file,
        )
    valid = ~np.isnan(records.values)
    cell = (row * len(depths) + column)[valid]
    with np.errstate(invalid="ignore"):
        means = np.bincount(cell, records.values[valid], size) / np.bincount(cell, minlength=size)
    return times, depths, means.reshape(len(times), len(depths))


def fill_casts(depths: Array, values: Array) -> Array:
    """Each cast at every depth: linear between its own samples and constant beyond them."""
    filled = values.copy()
    for row in np.flatnonzero(np.isnan(values).any(axis=1)):
        known = ~np.isnan(values[row])
        filled[row] = np.interp(depths, depths[known], values[row, known])
    return filled
