"""Writes NetCDF files so that each is either whole or absent."""

import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import netCDF4
import numpy as np

from littoral.core.variables import Variable

_SLAB_BYTES = 16_000_000  # the most that is copied at once
_CHUNK_BYTES = 250_000
_COMPRESS_ABOVE_BYTES = 1_000_000


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A scratch path to write to. Only once that has reached the disk does it take the place of `path`."""
    scratch = path.with_name(f".{path.name}.writing")
    try:
        yield scratch
        with scratch.open("rb+") as file:
            os.fsync(file.fileno())
        scratch.replace(path)
    finally:
        with suppress(OSError):
            scratch.unlink()


def write_netcdf(
    path: Path,
    attributes: Mapping[str, Any],
    fixed: Mapping[str, Variable],
    series: Mapping[str, Variable] | None = None,
    earlier: Sequence[Path] = (),
) -> None:
    """`series` have a time as their first dimension, and follow those of the same names in the `earlier` files."""
    with replacing(path) as scratch:
        try:
            with netCDF4.Dataset(scratch, "w") as file:
                file.setncatts(dict(attributes))
                for name, variable in fixed.items():
                    _create(file, name, variable, variable.values.shape)[...] = variable.values
                _write_series(file, series or {}, earlier)
        except RuntimeError as error:  # how the library reports a full disk
            raise OSError(f"{error}, which usually means that the disk is full") from error


def _write_series(file: Any, series: Mapping[str, Variable], earlier: Sequence[Path]) -> None:
    times = {name: variable.values for name, variable in series.items() if variable.dimensions == (name,)}
    wanted = _records_to_copy(times, earlier)
    for name, variable in series.items():
        length = len(variable.values) + sum(len(records[variable.dimensions[0]]) for records in wanted)
        stored = _create(file, name, variable, (length, *variable.values.shape[1:]), is_series=True)
        if len(variable.values):
            stored[length - len(variable.values) :] = variable.values
    done = dict.fromkeys(times, 0)
    for path, records in zip(earlier, wanted, strict=True):
        with netCDF4.Dataset(path) as source:
            source.set_auto_mask(False)
            for name, variable in series.items():
                _copy(source[name], file[name], records[variable.dimensions[0]], done[variable.dimensions[0]])
        done = {name: count + len(records[name]) for name, count in done.items()}


def _records_to_copy(times: Mapping[str, Any], earlier: Sequence[Path]) -> list[dict[str, range]]:
    """Files may overlap after a crash, so each gives only the times after the last file's and before the new ones."""
    latest = dict.fromkeys(times, -np.inf)
    wanted = []
    for path in earlier:
        records = {}
        with netCDF4.Dataset(path) as source:
            for name, new in times.items():
                stored = np.asarray(source[name][:])
                end = np.searchsorted(stored, new[0]) if len(new) else len(stored)
                records[name] = range(np.searchsorted(stored, latest[name], side="right"), end)
                latest[name] = stored[:end].max(initial=latest[name])
        wanted.append(records)
    return wanted


def _copy(source: Any, target: Any, records: range, position: int) -> None:
    slab = max(1, int(_SLAB_BYTES // (8 * max(1, np.prod(source.shape[1:])))))
    source.set_var_chunk_cache(size=0)
    for first in records[::slab]:
        last = min(first + slab, records.stop)
        target[position + first - records.start : position + last - records.start] = source[first:last]


def _create(file: Any, name: str, variable: Variable, shape: tuple[int, ...], is_series: bool = False) -> Any:
    for dimension, length in zip(variable.dimensions, shape, strict=True):
        if dimension not in file.dimensions:
            file.createDimension(dimension, length)
    values, options = variable.values, {}
    record_bytes = values.itemsize * int(np.prod(shape[1:]))
    if is_series and record_bytes * shape[0] > _COMPRESS_ABOVE_BYTES:
        records = min(shape[0], max(1, _CHUNK_BYTES // record_bytes))
        options = {"compression": "zlib", "complevel": 1, "chunksizes": (records, *shape[1:]), "chunk_cache": 1}
    # Land is NaN. CF allows no missing values in a coordinate.
    may_be_missing = values.dtype.kind == "f" and variable.dimensions != (name,) and values.ndim > 0
    kind = str if values.dtype.kind in "OU" else values.dtype
    stored = file.createVariable(
        name, kind, variable.dimensions, fill_value=np.nan if may_be_missing else None, **options
    )
    stored.setncatts(variable.attributes)
    return stored
