"""From the records of a source to the series that a run reads."""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from littoral.core.arrays import Array
from littoral.core.errors import InputError, under
from littoral.core.quantities import Quantity
from littoral.core.units import SECONDS_PER_DAY
from littoral.readers.options import FileSource
from littoral.readers.series import coverage, means
from littoral.readers.series.adjusting import adjusted_records, show_adjustment
from littoral.readers.series.casts import stays_in_place
from littoral.readers.series.filling import at_depth, bridged_grid, fill_casts, thin_profile_note
from littoral.readers.series.gridding import as_cast, replicate_note, spans_its_depths
from littoral.readers.series.plausibility import doubts
from littoral.readers.series.receipt import facts_of, show_intervals
from littoral.readers.series.records import Records, show_duration
from littoral.readers.series.series import Series
from littoral.readers.series.stated_units import in_unit_of

LIGHT = ("par", "shortwave", "net_shortwave")
_TIDAL = ("level", "water_level")
_MOVED_BY_THE_TIDE = ("current_", "surface_slope_", "bed_stress")
_MOORED_RANGE, _MOORED_STEP = 15.0, 2.0  # metres


class Shaped(NamedTuple):
    series: Series
    notes: tuple[str, ...]
    facts: dict[str, str]  # for the receipt
    stated_unit: str


def shape(
    records: Records,
    source: FileSource,
    quantity: Quantity,
    period: tuple[float, float],
    contents: Mapping[str, float] | None,
    files: list[str],
) -> Shaped:
    records = adjusted_records(in_unit_of(quantity, records, contents), source, quantity, contents)
    stated_unit, records = records.stated_unit, means.with_intervals(records, source)
    rows, records = len(records.values), as_cast(records)
    if quantity.kind != "surface" and not records.is_chain:
        _refuse_idle_depths(records)
    # A direction that is neither averaged nor interpolated stays as it was read, to the last bit.
    is_heading = quantity.name.endswith("_direction") and len(np.unique(records.times)) < len(records.times)
    records = at_depth(_unwrapped(records) if is_heading else records, source.depth)
    times, depths, values = bridged_grid(records)
    if len(depths) > 1 and quantity.kind == "surface":
        raise InputError(
            f"'{records.name}' is given at {len(depths)} depths, but {quantity.name} has one value for the column",
            "Choose one with depth: 0 m.",
        )
    if source.diel is not None and quantity.name not in LIGHT:
        raise InputError(f"diel applies to light, not to {quantity.name}", "Remove it.", key="diel")
    lengths = means.lengths_by_time(records)
    is_daily = max(coverage.spacing(times), 0 if lengths is None else lengths.min()) >= 0.95 * SECONDS_PER_DAY
    daily_means = quantity.name in LIGHT and (is_daily if source.diel is None else source.diel)
    filled = fill_casts(depths, values)
    series = Series(times, depths, filled % 360 if is_heading else filled, daily_means)
    is_yearly = records.is_climatology and coverage.whole_years(times, lengths) == 1
    extend = source.extend or ("repeat" if is_yearly else None)
    notes = [*records.notes, *doubts(records, quantity, daily_means)]
    used = slice(None) if extend == "repeat" else coverage.around(times, *period)
    notes += thin_profile_note(times[used], depths, values[used], records.is_chain)
    is_tidal = quantity.name.endswith("level") or quantity.name.startswith(_MOVED_BY_THE_TIDE)
    notes += coverage.season_note(times, *period, lengths, is_tidal=is_tidal) if extend == "repeat" else []
    notes += coverage.hold_note(series, *period, lengths) if extend == "hold" else []
    laid, gaps = _over_run(series, lengths, extend, quantity, period)
    notes += [*_gap_notes(gaps, source, quantity, period), *replicate_note(records, "averaged")]
    notes += _light_notes(records, quantity, daily_means, source.diel)
    treatments = [*records.treatments, *_treatments(records, lengths, daily_means)]
    if extend and not coverage.covers(times, *period, lengths):
        treatments.append("repeated" if extend == "repeat" else "held beyond its ends")
    facts = facts_of(replace(records, treatments=tuple(treatments)), files, rows)
    if quantity.kind == "surface" and records.depths is None:
        del facts["depth"]
    if adjustment := show_adjustment(source):
        facts["adjusted"] = adjustment
    return Shaped(laid, tuple(f"{records.file}, {quantity.name}: {note}" for note in notes), facts, stated_unit)


def _unwrapped(records: Records) -> Records:
    """So that a direction between two depths, or the mean of two, lies the short way round."""
    order = np.lexsort((records.times if records.depths is None else records.depths, records.times))
    return replace(records, values=np.unwrap(records.values[order], period=360)[np.argsort(order)])


def _refuse_idle_depths(records: Records) -> None:
    """One value at a time makes a series, which holds at every depth. That is wrong for a glider or a float."""
    depths = records.depths
    if depths is None or not np.ptp(depths) or spans_its_depths(records) or stays_in_place(records.times, depths):
        return
    order = np.argsort(records.times, kind="stable")
    is_sparse = coverage.spacing(records.times[order]) > SECONDS_PER_DAY / 4
    if is_sparse and np.ptp(depths) <= _MOORED_RANGE and np.mean(np.abs(np.diff(depths[order])) <= _MOORED_STEP) >= 0.9:
        return  # daily values of a mooring that was set out again, a little deeper
    span = f"{depths.min():.4g} and {depths.max():.4g} m"
    cause = f"'{records.name}' moves between {span}, but has only one depth at each time"
    remedy = "Choose one depth or one cast with where, or add depth_column: false to use it at every depth."
    raise InputError(cause, remedy, file=records.file, key="depth_column")


def _over_run(
    series: Series, lengths: Array | None, extend: str | None, quantity: Quantity, period: tuple[float, float]
) -> tuple[Series, Array]:
    """The series with its repeats and its intervals laid out, and the times of its values."""
    if extend is None:
        coverage.check_covers(series.times, *period, lengths)
    elif extend == "repeat":
        with under("extend"):
            series, lengths = coverage.repeat(series, *period, lengths, whole_days=quantity.name in LIGHT)
    if lengths is None:
        return series, series.times
    # A day's light is read once, at noon, so it must be the mean there.
    is_flat = series.daily_means and lengths.max() < 2 * SECONDS_PER_DAY
    edges = means.edges_of(series.times, lengths)
    if not quantity.name.endswith("_direction"):
        return means.through_means(series, *edges, is_flat=is_flat), series.times
    curve = means.through_means(replace(series, values=np.unwrap(series.values, period=360, axis=0)), *edges)
    return replace(curve, values=curve.values % 360), series.times


def _treatments(records: Records, lengths: Array | None, daily_means: bool) -> list[str]:
    if lengths is not None:
        found = [show_intervals(lengths)]
    elif records.bounds is not None:
        found = ["means over intervals that overlap, each at the middle of its own"]
    else:
        is_reduced = records.is_mean or records.accumulated_over
        found = ["means or sums whose intervals are not stated, each at its time"] if is_reduced else []
    return found + ["daily means, spread over the daylight hours"] * daily_means


def _gap_notes(times: Array, source: FileSource, quantity: Quantity, period: tuple[float, float]) -> list[str]:
    longest = None if source.max_gap is None else source.max_gap * SECONDS_PER_DAY
    gaps = coverage.gap_note(times, longest, *period)
    if gaps and longest is not None:
        raise InputError(gaps[0], "Fill the gap or raise max_gap.", key="max_gap")
    harm = "A straight line bridges it."
    if quantity.name in _TIDAL and not gaps and longest is None:
        gaps, harm = coverage.tide_gap_note(times, *period), "A straight line across that misses the tide."
    return [f"{gap} {harm} Fill it, or accept it with a longer max_gap." for gap in gaps]


def _light_notes(records: Records, quantity: Quantity, is_spread: bool, diel: bool | None) -> list[str]:
    notes = []
    covered = records.accumulated_over if records.bounds is None else float(np.median(np.diff(records.bounds)))
    if is_spread and diel is None and covered and covered < 0.95 * SECONDS_PER_DAY:
        notes.append(
            f"each value of '{records.name}' covers only {show_duration(covered)} of its day, but"
            " is taken for the daily mean. Use all hours of the day, or confirm with diel: true."
        )
    is_net = " net " in f" {records.description.lower()} " and "_net_" not in records.standard_name
    if quantity.name in ("shortwave", "longwave") and is_net:
        notes.append(f"'{records.name}' is net radiation ({records.description}). Give it as net_{quantity.name}.")
    return notes
