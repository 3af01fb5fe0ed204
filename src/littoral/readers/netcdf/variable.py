"""One variable of a NetCDF file as records, from the wet cell nearest to a position."""

import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from littoral.core.arrays import Array
from littoral.core.errors import InputError
from littoral.readers.netcdf import quality
from littoral.readers.netcdf.attributes import as_floats, as_labels, beside, spread, stated
from littoral.readers.netcdf.grid_cells import (
    is_mask,
    is_of_the_sea,
    nearest_cell,
    nearest_rows,
    track_notes,
    under_the_bed,
)
from littoral.readers.netcdf.opening import find_variable, open_dataset
from littoral.readers.netcdf.positions import Positions, positions
from littoral.readers.netcdf.selection import as_rows, chosen_part, has_stations, matching, refuse_other_axes
from littoral.readers.netcdf.time_axes import time_of
from littoral.readers.netcdf.times import intervals, read_times, time_method
from littoral.readers.netcdf.vectors import partners, towards
from littoral.readers.netcdf.vertical import depth_variable, read_depths
from littoral.readers.options import Defaults, ReadOptions
from littoral.readers.series.casts import as_profiles, find_casts
from littoral.readers.series.gridding import MAX_GRID_CELLS, is_lowered, spans_its_depths
from littoral.readers.series.records import ForecastSum, Records, show_count

_TABLE_OPTIONS = (
    "sheet",
    "date_order",
    "below_detection",
    "decimal",
    "encoding",
    "header_line",
    "column_names",
    "separator",
    "date_format",
    "undated",
)
_ERA5_SUMS = ("ssr", "ssrd", "str", "strd", "slhf", "sshf", "fdir", "tisr", "ssrc", "ssrdc", "strc", "strdc")


def read_netcdf(path: Path, wanted: str | int | None, options: ReadOptions, defaults: Defaults) -> Records:
    for key in _TABLE_OPTIONS:
        if getattr(options, key) is not None:
            raise InputError(f"{key} applies to tables, not to NetCDF", "Remove it.", file=path, key=key)
    with open_dataset(path) as dataset:
        name = find_variable(dataset, wanted, options)
        return _Reading(path, dataset, name, options, defaults).records()


def companions(dataset: xr.Dataset, name: str, options: ReadOptions) -> set[str]:
    """The other variables that may be needed to read one."""
    data = dataset[name]
    depth = depth_variable(dataset, data, options, ())
    flags = (flag for owner in filter(None, (name, depth)) for flag, _ in quality.flags_of(dataset, data, owner))
    filters = {key.lower() for key in options.where}
    others = (other for other, item in beside(dataset, data) if other.lower() in filters or is_mask(other, item))
    return {*filter(None, (depth, time_of(dataset, name, options))), *flags, *others, *partners(dataset, data)}


def forecast_sum(data: Any, grid: Positions | None = None) -> ForecastSum | None:
    """What tells the period of a sum of energy from ECMWF, whose files do not state it."""
    if not stated(data, "units").startswith("J m") or not ("GRIB_stepType" in data.attrs or data.name in _ERA5_SUMS):
        return None
    steps = np.diff(np.unique(grid.latitudes)) if grid else np.zeros(0)
    step = float(stated(data, "GRIB_iDirectionIncrementInDegrees") or (steps.min() if len(steps) else "nan"))
    is_ensemble = stated(data, "GRIB_dataType") in ("em", "es") or "number" in data.dims
    is_total = bool(re.search(r"time\w*:\s*sum", stated(data, "cell_methods")))
    return ForecastSum(round(step, 3), is_ensemble, stated(data, "GRIB_stepType") == "avgad", is_total)


def _with_gaps_in_depth_filled(records: Records) -> Records:
    """One instrument was somewhere between the depths that it did record, so its other values need not be lost."""
    rows = np.flatnonzero(~np.isnan(records.values + records.times))
    if (
        records.depths is None
        or not np.isnan(records.depths[rows]).any()
        or len(np.unique(records.times[rows])) < len(rows)
    ):
        return records
    known = np.flatnonzero(~np.isnan(records.depths + records.times))
    if not len(known):
        return replace(records, depths=None, depth_column="")
    known = known[np.argsort(records.times[known])]
    between = np.interp(records.times, records.times[known], records.depths[known])
    return replace(records, depths=np.where(np.isnan(records.depths), between, records.depths))


def _with_casts(records: Records) -> Records:
    """Where each sample has its own time and depth, they may be those of one cast or of several."""
    if records.depths is None or spans_its_depths(records):
        return records
    casts = find_casts(records.times, records.depths)
    if len(casts) < 2 and is_lowered(records):
        return replace(records, is_instrument_log=True)
    return as_profiles(records) if casts else records


class _Reading:
    """Narrows a file to one place, and then lays the variable out as rows."""

    def __init__(self, path: Path, dataset: xr.Dataset, name: str, options: ReadOptions, defaults: Defaults) -> None:
        self._path, self._options, self._defaults = path, options, defaults
        self._has_stations, dataset = has_stations(dataset), as_rows(dataset, name)
        self._time = time_of(dataset, name, options)
        time_axes = dataset[self._time].dims if self._time else ()
        # Where times differ from station to station, they have the stations' axis too.
        stations = positions(dataset, dataset[name]) if len(time_axes) > 1 else None
        along = tuple(axis for axis in time_axes if not stations or axis not in stations.axes) or time_axes
        dataset, self._filters = chosen_part(dataset, name, options.where, along)
        self._grid = grid = positions(dataset, dataset[name])
        self._forecast_sum = forecast_sum(dataset[name], grid)
        self._moves = grid is not None and any(axis in grid.axes for axis in along) and grid.latitudes.size > 1
        self._position: tuple[float, float] | None = None
        self._notes: list[str] = []
        self._depth = depth_variable(dataset, dataset[name], options, (*time_axes, *(grid.axes if grid else ())))
        if grid and not self._moves:
            cell = nearest_cell(dataset, dataset[name], grid, options, defaults)
            dataset = dataset.isel({axis: [index] for axis, index in cell.at.items()})
            self._position, self._notes = cell.position, cell.notes
        self._dataset, self._data = dataset, dataset[name]
        if self._data.size > MAX_GRID_CELLS:
            raise InputError(f"'{name}' has over {MAX_GRID_CELLS:,} values at one place", "Take a shorter period.")

    def records(self) -> Records:
        records = self._all_rows()
        remedies = []
        for reason, dropped, remedy in self._reasons(records):
            dropped = dropped[records.lines]
            if dropped.any() and remedy:
                self._notes.append(f"left out: {show_count(dropped.sum(), 'value')} {reason}. {remedy}")
                remedies.append(remedy)
            records = records.without(dropped, reason)
        if not len(records.values):
            counts = ", ".join(f"{it.rows:,} {it.reason}" for it in records.left_out)
            remedy = " ".join(remedies) or "Choose another variable or position."
            raise InputError(f"'{records.name}' has no values here ({counts})", remedy)
        records = self._at_one_place(records)
        self._note_doubtful_flags(records)
        self._note_zeros(records)
        records = _with_casts(records)
        left_out = tuple(it._replace(first_line=None) for it in records.left_out)
        return replace(records, lines=None, left_out=left_out, notes=(*records.notes, *self._notes))

    def _spread(self, values: Array, axes: tuple[Any, ...]) -> Array:
        return spread(values, axes, self._data)

    def _all_rows(self) -> Records:
        """Until the rows are settled, `lines` holds each one's place among all values."""
        dataset, data = self._dataset, self._data
        times = read_times(dataset, self._time, self._options)
        self._notes += times.notes
        time = dataset[self._time] if self._time else xr.DataArray(0, name="time")
        depths = read_depths(dataset, data, self._depth, self._options) if self._depth else None
        # ERA5 keeps its final and its preliminary months apart, each blank where the other has values.
        refuse_other_axes(data, {*time.dims, *(depths.axes if depths else ()), "expver"})
        bounds = intervals(dataset, data, time, times)
        if bounds is not None:
            bounds = np.column_stack([self._spread(bounds[..., side], time.dims) for side in (0, 1)])
        values = as_floats(data).ravel()
        records = Records(
            self._path,
            str(data.name),
            stated(data, "units"),
            self._spread(times.seconds, time.dims),
            values,
            self._spread(depths.metres, depths.axes) if depths else None,
            lines=np.arange(len(values)),
            description=stated(data, "long_name"),
            position=self._position,
            bounds=bounds,
            standard_name=stated(data, "standard_name"),
            is_climatology=times.is_climatology,
            is_mean=time_method(data, time) == "mean",
            forecast_sum=self._forecast_sum,
            resolution=quality.resolution(data),
            time_column=self._time or "the key time",
            time_zone=times.zone,
            depth_column=depths.source if depths else "",
        )
        if (direction := self._defaults.quantity.rpartition("_")[2]) in ("east", "north"):
            turned = towards(direction, dataset, data, values, self._grid, self._position)
            records = replace(records, values=turned.values, treatments=turned.treatments, notes=turned.notes)
        return _with_gaps_in_depth_filled(records)

    def _reasons(self, records: Records) -> Iterator[tuple[str, Array, str]]:
        """Why values are left out, each with a mask over all of them, and a remedy if it deserves a warning."""
        values, options = as_floats(self._data).ravel(), self._options  # as stored, before any turning
        for name, wanted in self._filters.items():
            item = self._dataset[name]
            yield f"not chosen by where.{name}", ~self._spread(matching(item, wanted, name), item.dims), ""
        codes = [float(code) for code in options.missing or [] if re.fullmatch(r"[-+]?\d+\.?\d*(?:e[-+]?\d+)?", code)]
        is_code = np.isclose(values[:, np.newaxis], codes, rtol=1e-7, atol=records.resolution / 2).any(axis=1)
        yield "missing", np.isnan(records.values) | is_code, ""
        yield "without a time", np.isnan(records.times), "If another variable has it, give time_column."
        if records.depths is not None:
            yield "without a depth", np.isnan(records.depths), "If another variable has it, give depth_column."
            levels = set(self._dataset[self._depth].dims) - set(self._grid.axes if self._grid else ())
            yield "under the bed by the file's mask", under_the_bed(self._dataset, self._data, levels), ""
        if options.valid_range is None:
            low, high = quality.valid_range(self._data)
            reason = f"outside the file's valid range of {low:.5g} to {high:.5g}"
            yield reason, (values < low) | (values > high), "If that is wrong, give valid_range."
        for name, axes, verdict in self._verdicts():
            yield (
                f"flagged as bad by {name}",
                self._spread(verdict.bad, axes),
                "To choose the flags yourself, use where.",
            )

    def _verdicts(self) -> list[tuple[str, tuple[Any, ...], quality.Verdict]]:
        """Of the flags of the variable, its time and its depth. A filter on any of them takes the place of all."""
        owners = [it for it in (self._data.name, self._time, self._depth) if it in self._dataset.variables]
        flags = {name: item for it in owners for name, item in quality.flags_of(self._dataset, self._data, str(it))}
        if flags.keys() & self._filters.keys():
            return []
        return [(name, item.dims, quality.judge(item)) for name, item in flags.items()]

    def _note_doubtful_flags(self, records: Records) -> None:
        for name, axes, verdict in self._verdicts():
            if count := np.count_nonzero(self._spread(verdict.doubtful, axes)[records.lines]):
                self._notes.append(
                    f"{name} calls {show_count(count, 'value')} doubtful. They are used; choose with where."
                )
            if not verdict.is_explained:
                flags = np.unique(self._spread(as_labels(self._dataset[name]), axes)[records.lines])
                if len(flags) > 1:
                    self._notes.append(
                        f"{name} holds the flags {', '.join(flags[:8])}, but not what they mean, so all values are"
                        f" used. Choose, as in where: {{{name}: {flags[0]}}}."
                    )

    def _note_zeros(self, records: Records) -> None:
        """Some models write 0 on land and under the bed, and keep their mask in another file."""
        deepest = records.values if records.depths is None else records.values[records.depths == records.depths.max()]
        if self._grid and len(self._grid.axes) > 1 and is_of_the_sea(self._data) and not deepest.any():
            where = "" if records.depths is None else f" at {records.depths.max():.4g} m"
            self._notes.append(
                f"'{records.name}' is always 0{where}. If that marks land or the bed, choose another cell with"
                " latitude and longitude, or add missing: [0]."
            )

    def _at_one_place(self, records: Records) -> Records:
        """For rows that each have their own position."""
        if self._grid is None or not self._moves:
            return records
        latitudes, longitudes = (self._spread(part, self._grid.axes)[records.lines] for part in self._grid[:2])
        if not self._has_stations and self._options.latitude is None:
            self._notes += track_notes(latitudes, longitudes)
            return records
        here, position, notes = nearest_rows(
            latitudes, longitudes, records.name, self._options, self._defaults, are_stations=self._has_stations
        )
        self._notes += notes
        return replace(records.without(~here, "from other places"), position=position)
