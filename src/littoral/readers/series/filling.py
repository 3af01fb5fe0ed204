"""Values for the depths that some times lack."""

from dataclasses import replace

import numpy as np

from littoral.core.arrays import Array
from littoral.core.dates import show_time
from littoral.core.errors import InputError
from littoral.readers.series.coverage import longest_usual_gap
from littoral.readers.series.gridding import as_cast, to_grid
from littoral.readers.series.records import Records
from littoral.readers.series.series import Series

_NOTABLE = 0.2  # share of the times
_NEAR = 1.0  # metres


def bridged_grid(records: Records) -> tuple[Array, Array, Array]:
    """As `to_grid`, but each sensor of a chain bridges its own short gaps, as it would if it were read alone."""
    times, depths, values = to_grid(records)
    for sensor in values.T if records.is_chain else ():
        known = ~np.isnan(sensor)
        own, lacking = times[known], np.flatnonzero(~known)
        gaps = np.diff(own, prepend=-np.inf, append=np.inf)[np.searchsorted(own, times[lacking])]
        lacking = lacking[gaps <= longest_usual_gap(own)]
        sensor[lacking] = np.interp(times[lacking], own, sensor[known])
    return times, depths, values


def fill_casts(depths: Array, values: Array) -> Array:
    """Each cast at every depth: linear between its own samples and constant beyond them."""
    filled = values.copy()
    for row in np.flatnonzero(np.isnan(values).any(axis=1)):
        known = ~np.isnan(values[row])
        filled[row] = np.interp(depths, depths[known], values[row, known])
    return filled


def thin_profile_note(times: Array, depths: Array, values: Array, is_chain: bool) -> list[str]:
    """A warning if a sensor is lost, or if the profiles are often no more than one value."""
    lacking = np.isnan(values)
    if is_chain and lacking.any():
        sensor = int(lacking.sum(axis=0).argmax())
        return [
            f"the sensor at {depths[sensor]:.4g} m has no value {_how_often(times, lacking[:, sensor])}."
            " Those at other depths stand in for it."
        ]
    is_single = (~lacking).sum(axis=1) == 1
    if np.ptp(depths) <= 2 * _NEAR or is_single.mean() < _NOTABLE:
        return []
    return [
        f"only one depth has a value {_how_often(times, is_single)}, and it then stands for all from"
        f" {depths[0]:.4g} to {depths[-1]:.4g} m. Give whole profiles, or a column for each depth."
    ]


def at_depth(records: Records, depth: float | None) -> Records:
    """The series at one depth: linear between the samples of each cast, and constant beyond them."""
    if depth is None:
        return records
    if records.depths is None:
        raise InputError(
            "the file gives no depths", "Remove depth, or add depth_column.", file=records.file, key="depth"
        )
    records = as_cast(records)
    times, depths, values = bridged_grid(records)
    filled = Series(times, depths, fill_casts(depths, values)).profiles(times, np.array([depth]))[:, 0]
    above, below = (~np.isnan(values[:, side * (depths - depth) <= _NEAR]).all(axis=1) for side in (1, -1))
    is_beyond = np.asarray(~(above & below))
    notes = records.notes
    if not depths[0] - _NEAR <= depth <= depths[-1] + _NEAR:
        notes += (
            f"the depths reach from {depths[0]:.4g} to {depths[-1]:.4g} m, so the nearest stands for {depth:g} m.",
        )
    elif is_beyond.mean() >= _NOTABLE:
        notes += (f"the depths do not reach {depth:g} m {_how_often(times, is_beyond)}, so the nearest stands for it.",)
    first = records.select(np.unique(records.times, return_index=True)[1])
    at_one = replace(first, depths=np.full(len(times), depth), values=filled.copy(), is_chain=False)
    return replace(at_one, lines=None, notes=notes)


def _how_often(times: Array, chosen: Array) -> str:
    return f"at {chosen.sum():,} of {len(times):,} times, from {show_time(times[chosen][0])}"
