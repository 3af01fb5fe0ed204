"""What every reader hands on: one number for each time and depth, with the line it came from."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple, SupportsInt

import numpy as np

from littoral.core.arrays import Array
from littoral.core.dates import show_time
from littoral.core.errors import InputError
from littoral.core.units import Conversion

_PER_VALUE = ("times", "values", "depths", "lines", "casts", "bounds")


class LeftOut(NamedTuple):
    """Rows that gave no value, for one reason."""

    rows: int
    reason: str  # follows the count, as in "3 without a time"
    first_line: int | None = None


class ForecastSum(NamedTuple):
    """What a file from ECMWF shows of the product that a sum of energy belongs to."""

    grid_step: float  # degrees; NaN if it is not known
    is_ensemble: bool
    is_monthly: bool
    is_total: bool  # the file says that its sums have been added up over their bounds


@dataclass(frozen=True, eq=False)
class Records:
    """Values in the file's order, replicates included and missing ones left out."""

    file: Path
    name: str
    unit: str  # empty if neither the file nor the user states one
    times: Array  # seconds since 1970, UTC
    values: Array
    depths: Array | None = None  # metres below the surface
    lines: Array | None = None
    notes: tuple[str, ...] = ()  # what the user should be warned of
    description: str = ""
    accumulated_over: float | None = None  # seconds, for sums of energy
    position: tuple[float, float] | None = None  # of the grid cell
    is_instrument_log: bool = False  # the scans of a profiling instrument, which may make up one cast
    is_chain: bool = False  # sensors at several fixed depths, each with times of its own
    casts: Array | None = None  # for each scan that is still to be binned, the number of its cast from 1; else 0
    bounds: Array | None = None  # [value, 2]: the start and end of the interval that each value is the mean or sum of
    standard_name: str = ""  # what the file says the variable is, in the CF vocabulary
    is_mean: bool = False  # the file says so, whether or not it gives the bounds
    is_climatology: bool = False  # of any year
    forecast_sum: ForecastSum | None = None
    resolution: float = 0.0  # how far packing may have moved a value
    # What was understood, in the file's own words, for the receipt:
    column: str = ""  # the heading as written, if `name` does not say it all
    time_column: str = ""  # such as "Date, Time" or "the header"
    time_zone: str = ""  # and where it comes from, such as "UTC+01:00, from the header"
    depth_column: str = ""
    left_out: tuple[LeftOut, ...] = ()
    conversion: str = ""  # the unit as stated, and what has been made of it
    stated_unit: str = ""  # with its substance, before the values were converted for a run
    treatments: tuple[str, ...] = ()  # whatever else has been done to the values

    def select(self, keep: Array) -> "Records":
        arrays = {name: getattr(self, name) for name in _PER_VALUE}
        return replace(self, **{name: it[keep] for name, it in arrays.items() if it is not None})

    def converted(self, convert: Conversion, unit: str) -> "Records":
        steps = [f"× {convert.scale:.6g}"] * (abs(convert.scale - 1) > 1e-9)
        steps += [f"{'+' if convert.offset > 0 else '−'} {abs(convert.offset):.6g}"] * (abs(convert.offset) > 1e-9)
        text = self.conversion or self.unit
        if steps or unit != self.unit:
            text += f", {' '.join(steps)} to {unit}" if steps else f", taken as {unit}"
        values, resolution = convert(self.values), abs(convert.scale) * self.resolution
        return replace(self, values=values, unit=unit, resolution=resolution, conversion=text)

    def without(self, dropped: Array, reason: str) -> "Records":
        """The records less those that a mask marks, which are counted in `left_out`."""
        if not dropped.any():
            return self
        line = None if self.lines is None else int(self.lines[np.argmax(dropped)])
        entry = LeftOut(int(np.count_nonzero(dropped)), reason, line)
        return replace(self.select(~dropped), left_out=(*self.left_out, entry))

    def error(self, index: int, cause: str, remedy: str) -> InputError:
        """An error placed at one record."""
        if self.lines is None:
            return InputError(f"at {show_time(self.times[index])}, {cause}", remedy, file=self.file)
        return InputError(cause, remedy, file=self.file, line=int(self.lines[index]))


def to_datetimes(seconds: Array) -> Array:
    return np.round(seconds * 1000).astype("datetime64[ms]").astype("datetime64[ns]")


def show_count(count: SupportsInt, noun: str) -> str:
    return f"{int(count):,} {noun}{'' if count == 1 else 's'}"


def show_duration(seconds: float) -> str:
    size, unit = next((pair for pair in ((86400, "d"), (3600, "h"), (60, "min")) if seconds >= pair[0]), (1, "s"))
    return f"{seconds / size:.4g} {unit}"
