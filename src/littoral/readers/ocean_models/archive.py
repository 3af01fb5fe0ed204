"""Any number of files as one set of variables. They may be split by time, by variable, or both."""

import hashlib
import re
from collections.abc import Mapping, Sequence
from functools import lru_cache
from pathlib import Path
from typing import Any, Self

import numpy as np
import xarray as xr

from littoral.core.arrays import Array
from littoral.core.dates import show_time
from littoral.core.errors import InputError
from littoral.core.quantities import QUANTITIES
from littoral.core.units import conversion, needs_unit
from littoral.readers.netcdf.attributes import as_floats, stated
from littoral.readers.ocean_models.contents import Contents, open_file, read_contents, reading_from
from littoral.readers.ocean_models.settings import ModelOptions
from littoral.readers.ocean_models.timeline import ONE_GRID, Timeline, join_files
from littoral.readers.series.stated_units import is_salinity_unit
from littoral.readers.text import Signature, signature

# For each axis of a record, in the order wanted: the part to read.
Part = Mapping[Any, slice | int]

_MOST_OPEN = 12
_REACH = 0.55  # of a variable's own spacing: how far from its records it may be used
_SAME_GRID = 1e-4  # of a variable's range; files may be packed each in its own way


class Archive:
    """Files are open only within `with archive:`, so that none is held while a run pauses or after it."""

    def __init__(self, paths: Sequence[Path], grid: Path | None, options: ModelOptions) -> None:
        def contents(path: Path) -> Contents:
            return read_contents(path, signature(path), options.time_origin, options.time_zone)

        self.options = options
        self._outputs = sorted((contents(it) for it in paths if it != grid), key=lambda it: (it.start, it.path))
        self._files = [*self._outputs, *([contents(grid)] if grid else [])]
        self._holders: dict[str, list[Contents]] = {}
        for file in self._files:
            for name in file.variables:
                self._holders.setdefault(name, []).append(file)
        self._described: dict[str, Any] = {}
        self.timelines: dict[str, Timeline] = {}  # of the variables in use; the first leads
        self.stated_units: dict[str, str] = {}  # in place of the files'
        self._opened: dict[Path, xr.Dataset] = {}
        self._depth = 0

    def __enter__(self) -> Self:
        self._depth += 1
        return self

    def __exit__(self, *_: object) -> None:
        self._depth -= 1
        while self._opened and not self._depth:
            self._opened.popitem()[1].close()

    def __contains__(self, name: object) -> bool:
        return name in self._holders

    @property
    def names(self) -> list[str]:
        return list(self._holders)

    @property
    def path(self) -> Path:
        """The earliest file, which stands for all in messages."""
        return self._files[0].path

    def first(self, *names: str) -> str | None:
        return next((name for name in names if name in self), None)

    def require(self, meaning: str, *names: str, is_grid: bool = False) -> str:
        if found := self.first(*names):
            return found
        remedy = "Name the model's grid as grid_file." if is_grid else "Add the files that hold it, or save it too."
        cause = f"{meaning} ('{names[0]}') is missing"
        raise InputError(cause, remedy, file=self.path, key="grid_file" if is_grid else "")

    def dataset(self, name: str) -> xr.Dataset:
        """The first file that holds a variable."""
        return self._open(self._holders[name][0])

    def variable(self, name: str) -> Any:
        """For the axes and the attributes of one record, and not for its values."""
        if name not in self._described:
            file = self._holders[name][0]
            with reading_from(file.path):
                self._described[name] = self._record(file, name, 0)
        return self._described[name]

    def fixed(self, name: str, unit: str | None = None, part: Part | None = None, beside: str = "") -> Array:
        """A variable that does not change, or else its first record. An axis is read `beside` the variable on it."""
        return self._values(self._holders[beside or name][0], name, 0, unit, part)

    def use(self, name: str, remedy: str = "Add the files that hold it.") -> str:
        """Note that a variable's records will be read. They must cover those of the first to be used."""
        holders = [it for it in self._outputs if name in it.variables and it.variables[name].time_axis is not None]
        if not holders:
            raise InputError(f"'{name}' has no times", "Name files with records in time.", file=self.path)
        own = join_files(name, holders, self.options.stamped, lambda file, at: self._values(file, name, at, None, None))
        leading = next(iter(self.timelines.values()), own)
        if (is_lacking := own.distances(leading.times) > _REACH * max(own.spacing, 1.0)).any():
            time = float(leading.times[is_lacking.argmax()])
            cause = f"there is a current on {show_time(time)}, but no file holds '{name}' for that time"
            raise InputError(cause, remedy, file=leading.path_at(time))
        self.timelines[name] = own
        return name

    def read(self, name: str, time: float, unit: str | None, part: Part | None = None) -> Array:
        """A variable in `use`, linear between its records. What is missing is NaN."""
        timeline = self.timelines[name]
        (first, _), *others = timeline.around(time)
        values = self._values(timeline.files[first], name, int(timeline.records[first]), unit, part)
        for second, weight in others:
            later = self._values(timeline.files[second], name, int(timeline.records[second]), unit, part)
            values = np.where(np.isnan(values + later), np.fmax(values, later), values + weight * (later - values))
        return values

    def fault(self, name: str, time: float, cause: str, remedy: str) -> InputError:
        return InputError(f"on {show_time(time)}, '{name}' {cause}", remedy, file=self.timelines[name].path_at(time))

    def check_same(self, *names: str, beside: str | None = None) -> None:
        """That the files agree on these parts of the grid: all that hold them, or those with another variable too."""
        for name in names:
            files = [it for it in self._holders.get(name, ()) if beside is None or beside in it.variables]
            digests = {_digest(it.path, it.signature, name, it.variables[name].time_axis): it for it in files[::-1]}
            for other in (it for it in digests.values() if it is not files[0]):
                known, own = (np.squeeze(self._values(it, name, 0, None, None)) for it in (files[0], other))
                if not is_same_grid(known, own):
                    cause = f"the grid has changed: '{name}' is not as in {files[0].path.name}"
                    raise InputError(cause, ONE_GRID, file=other.path)

    def _open(self, file: Contents) -> xr.Dataset:
        assert self._depth, "files are read within `with archive:`"
        if file.path not in self._opened:
            if signature(file.path) != file.signature:
                raise InputError("the file has changed since it was checked", "Let the model finish.", file=file.path)
            if len(self._opened) >= _MOST_OPEN:
                self._opened.pop(next(iter(self._opened))).close()
            with reading_from(file.path):
                self._opened[file.path] = open_file(file.path)
        return self._opened[file.path]

    def _record(self, file: Contents, name: str, record: int) -> Any:
        item, axis = self._open(file).variables[name], file.variables[name].time_axis
        return item.isel({axis: record}) if axis else item

    def _values(self, file: Contents, name: str, record: int, unit: str | None, part: Part | None) -> Array:
        with reading_from(file.path):
            item = self._record(file, name, record)
            if part is None:
                return self._converted(as_floats(item), item, name, unit)
            others = [axis for axis in item.dims if axis not in part]
            if set(part) - set(item.dims) or any(item.sizes[axis] > 1 for axis in others):
                cause = f"'{name}' lies on ({', '.join(item.dims)}), where ({', '.join(part)}) is expected"
                raise InputError(cause, "Name a variable on the model's own cells, or cut the other axes from it.")
            item = item.isel({**part, **dict.fromkeys(others, 0)})
            order = [item.dims.index(axis) for axis in part if axis in item.dims]
            return self._converted(as_floats(item).transpose(order), item, name, unit)

    def _converted(self, values: Array, item: Any, name: str, unit: str | None) -> Array:
        """Models that state no unit, as SCHISM does, compute in SI units and °C."""
        own = self.stated_units.get(name) or re.sub(r"^m 2", "m2", stated(item, "units"))  # as FVCOM writes it
        is_plain = not own or own.lower() == "nondimensional"
        if unit is None or (unit == "1" and is_salinity_unit(own, QUANTITIES["salinity"])):
            return values
        if is_plain and needs_unit(unit):
            raise InputError(f"'{name}' states no unit", f"Give it, as in {{column: {name}, unit: mmol N/m3}}.")
        try:
            return values if is_plain else conversion(own, unit)(values)
        except InputError as error:
            raise InputError(f"'{name}' cannot be read in {unit}: {error.cause}", error.remedy) from None


def is_same_grid(known: Array, other: Array) -> bool:
    if known.shape != other.shape:
        return False
    scale = np.ptp(known[np.isfinite(known)]) if np.isfinite(known).any() else 0.0
    return bool(np.allclose(known, other, rtol=3e-7, atol=_SAME_GRID * scale, equal_nan=True))


@lru_cache(100_000)
def _digest(path: Path, _signature: Signature, name: str, time_axis: str | None) -> bytes:
    """So that the members of a study need not read every file's grid again."""
    with reading_from(path), open_file(path) as dataset:
        item = dataset.variables[name]
        return hashlib.sha256(np.asarray(item.isel({time_axis: 0}) if time_axis else item).tobytes()).digest()
