"""Users' files in Python: a series, observations with their replicates, or a whole table."""

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from os import PathLike, fspath
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from littoral.core.arrays import Array
from littoral.core.errors import InputError, InputWarning
from littoral.core.quantities import Quantity
from littoral.readers.files import expand, load_records
from littoral.readers.options import Defaults, FileSource, ReadOptions
from littoral.readers.series import coverage
from littoral.readers.series.filling import at_depth
from littoral.readers.series.gridding import binned, differs, has_profiles, replicate_note, to_grid
from littoral.readers.series.means import with_intervals
from littoral.readers.series.plausibility import doubts, unit_doubts, within_limits
from littoral.readers.series.records import Records, to_datetimes
from littoral.readers.series.stated_units import in_unit_of

Paths = str | PathLike[str] | Sequence[str | PathLike[str]]


@dataclass(frozen=True, eq=False)
class Observations:
    """Every value of one variable, replicates included, in order of time. None is missing."""

    name: str
    unit: str
    times: Array  # seconds since 1970, UTC
    depths: Array | None  # metres below the surface
    values: Array
    stated_unit: str  # in the file, or by the user
    bounds: Array | None = None  # [value, 2], if they are means over intervals; the times are then the middles


def read(
    path: Paths,
    column: str | int | Sequence[str | int] | Mapping[Any, str | int] | None = None,
    unit: str | None = None,
    **options: Any,
) -> xr.DataArray:
    """Read one variable from a table, a workbook, a Sea-Bird cast, a GOTM file or NetCDF.

    `path` may be a pattern or a list, for several files as one series. `column` is a name or a position among the
    value columns, from 1, or a mapping from depths to those, for a chain of sensors.

    `unit` states the unit of the numbers if the file does not; if the file states another, the values are converted,
    with a warning. The other options are those of a scenario's `file:` source, such as `where`, `time_zone`,
    `date_order`, `sheet`, `latitude`, `longitude` and `depth`; docs/inputs.md lists them.

    The result lies on UTC `time`, oldest first, with `depth` for casts, and its unit is `attrs["units"]`. Missing
    values are left out, except where a cast lacks a depth that another has. Bad input raises `InputError`.
    """
    settings = ReadOptions.parse({"column": column, "unit": unit, **options})
    records = load_records(_paths(path), settings, Defaults(), "convert")
    if not records.unit and not _is_dimensionless(records.name):
        raise InputError(
            f"the file states no unit for '{records.name}'",
            "Add the unit of its numbers, for example unit='degC', or unit='1' if they have none.",
            file=records.file,
            key="unit",
        )
    implausible = unit_doubts(records)
    records = at_depth(binned(records), settings.depth)
    data = _profiles(records) if has_profiles(records) and not records.is_instrument_log else _series(records)
    gaps = coverage.gap_note(np.unique(records.times))
    replicates = replicate_note(records, "averaged" if data.ndim == 2 else "all kept")
    _warn(records, [*records.notes, *implausible, *replicates, *gaps])
    data.attrs["units"] = records.unit or "1"
    if records.description:
        data.attrs["long_name"] = records.description
    if records.position:
        data = data.assign_coords(latitude=records.position[0], longitude=records.position[1])
    return data.rename(records.name)


def read_observations(
    path: Paths,
    quantity: Quantity | None = None,
    contents: Mapping[str, float] | None = None,
    /,
    *,
    defaults: Defaults | None = None,
    as_means: bool = False,
    **options: Any,
) -> Observations:
    """Observations to compare a run with; the options are those of `read`.

    Given a `quantity`, they come in its unit and are checked against its limits; otherwise they keep the file's unit,
    which may be empty. `defaults` supplies a scenario's time zone and position, and `contents` is as in `conversion`.
    With `as_means`, values have the intervals that the file states, or the options `mean_over` and `stamped`.
    """
    intervals: dict[str, Any] = {
        key: options.pop(key) for key in ("mean_over", "stamped") if as_means and key in options
    }
    settings = ReadOptions.parse(options)
    records = load_records(_paths(path), settings, defaults or Defaults())
    if as_means:
        records = with_intervals(records, FileSource.parse(dict(intervals, file=str(records.file))))
    stated_unit = records.unit
    if quantity is not None:
        try:
            records = within_limits(in_unit_of(quantity, records, contents), quantity, can_excuse=False)
        except InputError as error:
            error.file = error.file or records.file
            raise
        records = replace(records, notes=(*records.notes, *doubts(records, quantity)))
    records = at_depth(binned(records), settings.depth)
    _warn(records, records.notes)
    records = records.select(np.argsort(records.times, kind="stable"))
    bounds = records.bounds if as_means else None
    return Observations(records.name, records.unit, records.times, records.depths, records.values, stated_unit, bounds)


def _paths(path: Paths) -> list[Path]:
    names = [path] if isinstance(path, str | PathLike) else path
    if not isinstance(names, Sequence) or not all(isinstance(name, str | PathLike) for name in names):
        raise InputError(f"'{path}' is not a path", "Give the path of a file, or a list of paths.")
    return list(expand([fspath(name) for name in names], Path()).values())


def _is_dimensionless(name: str) -> bool:
    return name.lower().startswith(("sal", "psal")) or name.lower() == "ph"


def _warn(records: Records, notes: Sequence[str]) -> None:
    for note in notes:
        warnings.warn(f"{records.file}: {note}", InputWarning, stacklevel=3)


def _profiles(records: Records) -> xr.DataArray:
    times, depths, values = to_grid(records)
    coordinates = {"time": to_datetimes(times), "depth": ("depth", depths, {"units": "m", "positive": "down"})}
    return xr.DataArray(values, coordinates, ("time", "depth"))


def _series(records: Records) -> xr.DataArray:
    records = records.select(np.argsort(records.times, kind="stable"))
    is_repeat = np.diff(records.times) == 0
    if not records.is_instrument_log and not np.any(differs(records.values)[is_repeat]):
        records = records.select(np.append(True, ~is_repeat))  # rows that merely occur twice
    coordinates: dict[str, Any] = {"time": to_datetimes(records.times)}
    if records.depths is not None:
        depth = ("time", records.depths) if np.ptp(records.depths) else ((), records.depths[0])
        coordinates["depth"] = (*depth, {"units": "m", "positive": "down"})
    return xr.DataArray(records.values, coordinates, ("time",))
