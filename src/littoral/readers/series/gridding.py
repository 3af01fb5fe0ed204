"""Scattered records as a table of time and depth."""

from dataclasses import replace

import numpy as np

from littoral.core.arrays import Array
from littoral.core.dates import show_time
from littoral.core.errors import InputError
from littoral.readers.series.records import Records

MAX_GRID_CELLS = 50_000_000
_LONGEST_CAST = 6 * 3600.0  # seconds; a longer log is a moored series
_CAST_BIN = 0.5  # metres
_FASTEST_TIDE = 5 / 3600  # m/s
_LEAST_PROFILE = 0.1  # of the range of all depths


def has_profiles(records: Records) -> bool:
    """Whether some time has values at several depths. One sensor that moves with the tide is a plain series."""
    if records.depths is None or records.is_chain:
        return records.is_chain
    order = np.argsort(records.times, kind="stable")
    return bool(np.any((np.diff(records.times[order]) == 0) & (np.diff(records.depths[order]) != 0)))


def spans_its_depths(records: Records) -> bool:
    """Whether some time has a real profile, and not just the few scans that share a tick of a coarse clock."""
    assert records.depths is not None
    order = np.argsort(records.times, kind="stable")
    firsts, depths = np.unique(records.times[order], return_index=True)[1], records.depths[order]
    widest = (np.maximum.reduceat(depths, firsts) - np.minimum.reduceat(depths, firsts)).max()
    return bool(widest > _LEAST_PROFILE * np.ptp(depths))


def is_lowered(records: Records) -> bool:
    """Whether the depth changes faster than the tide, from one value to the next, as it does in a cast."""
    if records.depths is None or spans_its_depths(records):
        return False
    return bool(np.ptp(records.depths) > max(1.0, _FASTEST_TIDE * np.ptp(records.times)))


def with_cast_number(records: Records) -> Records:
    """An instrument's log is one cast, unless it is long or level."""
    depths = records.depths
    if not records.is_instrument_log or depths is None or np.ptp(records.times) > _LONGEST_CAST or np.ptp(depths) < 1:
        return records
    return replace(records, casts=np.ones(len(depths), int), is_instrument_log=False)


def binned(records: Records) -> Records:
    """Each cast as one profile at its first time. Check the values first, since a mean hides a wrong one."""
    if records.casts is None or records.depths is None:
        return records
    times, depths, values = records.times.copy(), records.depths.copy(), records.values.copy()
    kept, numbers, count = [np.flatnonzero(records.casts == 0)], np.setdiff1d(records.casts, [0]), 0
    for number in numbers:
        scans = np.flatnonzero(records.casts == number)
        scans = scans[np.argsort(times[scans], kind="stable")]
        down = scans[_way_down(depths[scans])]
        _, first, bins = np.unique(np.floor(depths[down] / _CAST_BIN), return_index=True, return_inverse=True)
        times[down] = times[scans[0]]
        for part in (depths, values):
            part[down[first]] = np.bincount(bins, part[down]) / np.bincount(bins)
        kept.append(down[first])
        count += len(down)
    casts = "one cast" if len(numbers) == 1 else f"{len(numbers):,} casts"
    treatment = f"{casts}, of which the {count:,} scans on the way down are averaged in {_CAST_BIN:g} m bins"
    records = replace(records, times=times, depths=depths, values=values, casts=None, bounds=None)
    return replace(records.select(np.concatenate(kept)), treatments=(*records.treatments, treatment))


def _way_down(depths: Array) -> Array:
    """The scans without the soak and the way up."""
    deepest = int(np.argmax(depths))
    # The descent begins at the last scan near the surface; before it, the sensors were settling.
    before = np.maximum(depths[: deepest + 1], 0)
    begin = np.flatnonzero(before <= before.min() + _CAST_BIN / 2)[-1]
    down = np.arange(begin, deepest + 1) if deepest > begin else np.arange(len(depths))
    return down[depths[down] >= 0] if depths[deepest] >= 0 else down


def as_cast(records: Records) -> Records:
    return binned(with_cast_number(records))


def differs(values: Array) -> Array:
    """Whether each value differs from the one before by more than a change of unit can leave."""
    return ~np.isclose(values[1:], values[:-1], rtol=1e-9, atol=0)


def replicate_note(records: Records, treatment: str) -> list[str]:
    """A warning if one time and depth has different values, as it has when stations or files are mixed by mistake."""
    depths = records.depths if records.depths is not None else np.zeros(len(records.times))
    order = np.lexsort((depths, records.times))
    is_repeat = (np.diff(records.times[order]) == 0) & (np.diff(depths[order]) == 0)
    times = np.unique(records.times[order][1:][is_repeat & differs(records.values[order])])
    if not len(times):
        return []
    others = f" and for {len(times) - 1} more of the times" if len(times) > 1 else ""
    return [
        f"there are different values for {show_time(times[0])}{others}; they are {treatment}."
        " If they are not replicates, choose rows with where."
    ]


def to_grid(records: Records) -> tuple[Array, Array, Array]:
    """Sorted times, sorted depths and `values[time, depth]`: the mean of replicates, or NaN where there is none."""
    times, row = np.unique(records.times, return_inverse=True)
    depths, column = np.zeros(1), np.zeros(1, int)
    if records.depths is not None and has_profiles(records):
        depths, column = np.unique(records.depths, return_inverse=True)
    elif records.depths is not None:
        depths = np.array([np.median(records.depths)])
    size = len(times) * len(depths)
    if size > MAX_GRID_CELLS:
        raise InputError(
            f"{len(times)} times at {len(depths)} different depths exceed the limit of {MAX_GRID_CELLS:,} values",
            "Round the depths, or choose fewer rows with where.",
            file=records.file,
        )
    cell = row * len(depths) + column
    with np.errstate(invalid="ignore"):
        means = np.bincount(cell, records.values, size) / np.bincount(cell, minlength=size)
    return times, depths, means.reshape(len(times), len(depths))
