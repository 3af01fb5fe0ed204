"""From one or several paths to the records of one variable."""

import glob
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import lru_cache
from pathlib import Path

import numpy as np

from littoral.core.arrays import Array
from littoral.core.errors import InputError
from littoral.core.units import conversion
from littoral.readers.archives import unpacked
from littoral.readers.options import Defaults, ReadOptions
from littoral.readers.series.forecast_sums import with_period
from littoral.readers.series.gridding import has_profiles, with_cast_number
from littoral.readers.series.records import LeftOut, Records, show_duration
from littoral.readers.series.stated_units import OnConflict, are_salinities, settle_unit
from littoral.readers.text import MAX_NETCDF_BYTES, NETCDF_MARKS, ZIP_MARK, check_size, file_size, read_start

_Reader = Callable[[str | int | None], Records]  # of one file, by column


def expand(names: Sequence[str], folder: Path) -> dict[str, Path]:
    """Each file by its name as written, with patterns filled in."""
    paths = {}
    for name in names:
        portable = name.replace("\\", "/")
        matches = sorted(glob.glob(portable, root_dir=folder)) if "*" in name and "\0" not in name else []  # noqa: PTH207
        paths.update({match: folder / match for match in matches} or {name: folder / portable})
    if not paths:
        raise InputError("no file is named", "Give a path.", key="file")
    return paths


def is_netcdf(path: Path) -> bool:
    found = read_start(path).startswith(NETCDF_MARKS)
    if found:
        check_size(file_size(path), path, MAX_NETCDF_BYTES)
    return found


def load_records(
    paths: Sequence[Path], options: ReadOptions, defaults: Defaults, on_conflict: OnConflict = "refuse"
) -> Records:
    """The records of all files together, in the unit of the first."""
    opened = lru_cache(1)(lambda path: _open(path, options, defaults))  # a table is parsed once for all its columns
    with unpacked(paths, options.member) as found:
        parts = [_joined(found.paths, opened, it, options, on_conflict, defaults.quantity) for it in options.columns()]
    parts = [replace(part, file=found.shown(part.file)) for part in parts]
    if isinstance(options.column, dict):
        records = _chain(dict(zip(options.column, parts, strict=True)), defaults.quantity)
    else:
        records = parts[0] if len(parts) == 1 else _speed(*parts)
    if not np.isfinite(records.values).all():
        raise records.error(int(np.argmin(np.isfinite(records.values))), "this value is too large", "Correct it.")
    return records


def may_hold_a_grid(path: Path) -> bool:
    """Whether what is read from it may depend on where the site is."""
    return is_netcdf(path) or read_start(path).startswith(ZIP_MARK)


def _open(path: Path, options: ReadOptions, defaults: Defaults) -> _Reader:
    # The imports wait until here, so that a scenario without files never pays for pandas and xarray.
    if is_netcdf(path):
        from littoral.readers.netcdf.variable import read_netcdf

        return lambda column: read_netcdf(path, column, options, defaults)
    from littoral.readers.tables.extraction import Extraction
    from littoral.readers.tables.opening import open_sheet

    return Extraction(open_sheet(path, options), options, defaults.time_zone).records


def _joined(
    paths: Sequence[Path],
    opened: Callable[[Path], _Reader],
    column: str | int | None,
    options: ReadOptions,
    on_conflict: OnConflict,
    quantity: str,
) -> Records:
    parts, lacking = [], []
    for path in paths:
        try:
            parts.append(_within(opened(path)(column), options.valid_range))
        except InputError as error:
            error.file = error.file or path
            # ERA5 delivers one request as several files, each with some of the variables.
            if error.key != "column" or not isinstance(column, str) or not is_netcdf(path):
                raise
            lacking.append(error)
    if not parts:
        raise lacking[0]
    if all(part.forecast_sum for part in parts):
        parts = [with_period(_one_series(parts, quantity), options.accumulated_over)]
    return _one_series([_settled(part, options, on_conflict) for part in parts], quantity)


def _within(records: Records, limits: Sequence[float] | None) -> Records:
    if limits is None:
        return records
    records = records.without((records.values < limits[0]) | (records.values > limits[1]), "outside valid_range")
    if not len(records.values):
        raise InputError(f"no value of '{records.name}' lies in this range", "Widen it.", key="valid_range")
    return records


def _settled(records: Records, options: ReadOptions, on_conflict: OnConflict) -> Records:
    """In a settled unit, with words for how it came about."""
    try:
        settled = settle_unit(records, options, on_conflict)
    except InputError as error:
        error.file = error.file or records.file
        raise
    text = records.unit or "none stated"
    if options.unit and options.unit != records.unit:
        text += f", given as {options.unit}"
    if settled.accumulated_over and settled.unit == "W/m2":
        text += f", summed over {show_duration(settled.accumulated_over)}, to W/m2"
    elif settled.unit not in (records.unit, options.unit):
        text += f", to {settled.unit}"
    return replace(settled, conversion=text)


def _one_series(parts: Sequence[Records], quantity: str) -> Records:
    first = parts[0]
    if len(parts) == 1:
        return first
    together = _together([with_cast_number(part) for part in parts], quantity)
    return replace(together, file=Path(f"{first.file} and {len(parts) - 1} more"))


def _chain(sensors: dict[float, Records], quantity: str) -> Records:
    """Profiles from one series for each depth."""
    for it in (it for it in sensors.values() if has_profiles(it) or it.casts is not None):
        raise InputError(f"'{it.name}' has depths of its own", "Name it alone.", file=it.file, key="column")
    parts = [replace(it, depths=np.full(len(it.times), depth)) for depth, it in sensors.items()]
    lines = [it.lines for it in parts if it.lines is not None]
    name = parts[0].name if len(parts) == 1 else f"{parts[0].name} to {parts[-1].name}"
    column = ", ".join(it.column or it.name for it in parts)
    chain = replace(_together(parts, quantity), name=name, description="", column=column, depth_column="column")
    return replace(chain, lines=np.concatenate(lines) if lines else None, is_chain=len(parts) > 1)


def _together(parts: Sequence[Records], quantity: str) -> Records:
    first = parts[0]
    if are_salinities(parts, quantity):
        parts = [replace(part, unit=first.unit) for part in parts]
    parts = [_like(first, part) for part in parts]
    return replace(
        first,
        times=np.concatenate([part.times for part in parts]),
        values=np.concatenate([part.values for part in parts]),
        depths=None
        if first.depths is None
        else np.concatenate([part.depths for part in parts if part.depths is not None]),
        lines=None,
        casts=_casts(parts),
        bounds=_bounds(parts),
        left_out=tuple(entry._replace(first_line=None) for part in parts for entry in part.left_out),
        notes=tuple(dict.fromkeys(note for part in parts for note in part.notes)),
        is_instrument_log=False,
        is_climatology=all(part.is_climatology for part in parts),
        resolution=max(part.resolution for part in parts),
        conversion="; ".join(dict.fromkeys(part.conversion for part in parts if part.conversion)),
        time_zone="; ".join(dict.fromkeys(part.time_zone for part in parts if part.time_zone)),
        treatments=tuple(dict.fromkeys(treatment for part in parts for treatment in part.treatments)),
    )


def _casts(parts: Sequence[Records]) -> Array | None:
    """Numbered on from one part to the next."""
    numbers, last = [], 0
    for part in parts:
        own = np.zeros(len(part.times), int) if part.casts is None else part.casts
        numbers.append(np.where(own > 0, own + last, 0))
        last += own.max(initial=0)
    return np.concatenate(numbers) if last else None


def _bounds(parts: Sequence[Records]) -> Array | None:
    stated = [part.bounds for part in parts if part.bounds is not None]
    if stated and len(stated) < len(parts):  # those of no length mark the instants among the means
        stated = [np.column_stack([it.times] * 2) if it.bounds is None else it.bounds for it in parts]
    return np.concatenate(stated) if stated else None


def _like(first: Records, other: Records) -> Records:
    """The other records in the unit of the first."""
    if (first.depths is None) != (other.depths is None):
        cause = f"only one of this file and {first.file.name} has depths"
        raise InputError(cause, "Add depth_column: false, or read them apart.", file=other.file)
    try:
        if bool(first.unit) == bool(other.unit):
            return replace(other, values=conversion(other.unit, first.unit)(other.values))
    except InputError:
        pass
    reference = f"'{first.name}'" if first.file == other.file else first.file.name
    cause = f"'{other.name}' is in {other.unit or 'no stated unit'}, but {reference} has {first.unit or 'none'}"
    raise InputError(cause, "Add unit, or join only data of one kind.", file=other.file)


def _speed(east: Records, north: Records) -> Records:
    north = _like(east, north)
    keys = [part.times + 1j * (0 if part.depths is None else part.depths) for part in (east, north)]
    if east.lines is not None and north.lines is not None and np.isin(east.lines, north.lines).any():
        keys = [east.lines, north.lines]  # which also pairs replicates
    _, in_east, in_north = np.intersect1d(keys[0], keys[1], return_indices=True)
    if not len(in_east):
        raise InputError(
            "the two components have no time in common", "Check the columns.", file=east.file, key="column"
        )
    lone = len(east.values) + len(north.values) - 2 * len(in_east)
    left_out = (*east.left_out, *north.left_out, LeftOut(lone, "without the other component"))
    notes = tuple(dict.fromkeys((*east.notes, *north.notes)))
    both = replace(east.select(in_east), left_out=left_out, notes=notes, column="", standard_name="")
    speed = np.hypot(both.values, north.values[in_north])
    return replace(both, name=f"speed of {east.name} and {north.name}", values=speed, description="")
