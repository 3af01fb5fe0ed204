"""The keys that say how to read a file: the same in `littoral.read` and in a scenario's `file:` source."""

from typing import Annotated, Any, Literal, NamedTuple

from pydantic import BeforeValidator, StrictInt

from littoral.core.errors import InputError
from littoral.core.parameters import REQUIRED, Moment, Parameters, as_list, option, parameter


def _as_text(value: object) -> object:
    return str(value) if isinstance(value, int | float) and not isinstance(value, bool) else value


def _as_columns(value: object) -> object:
    names = list(value) if isinstance(value, list | tuple) else [] if value is None else [value]
    if len(names) > 2 or not all(isinstance(name, int | float | str) and not isinstance(name, bool) for name in names):
        raise InputError(f"'{value}' does not name a column", "Give a name or a position, or two for a speed.")
    return [str(name) if isinstance(name, float) else name for name in names]


def _as_depth_column(value: object) -> object:
    if value is not False and not isinstance(value := _as_text(value), str | None):
        raise InputError(f"'{value}' does not name a column", "Give its name, or false for none.")
    return value


Text = Annotated[str, BeforeValidator(_as_text)]
Texts = Annotated[list[Text], BeforeValidator(as_list)]


class ReadOptions(Parameters):
    """What to take from a file, and what the file leaves unsaid."""

    column: Annotated[list[StrictInt | str], BeforeValidator(_as_columns)] = option(
        [], "name of the column or variable, or its position among the values; two components give their speed"
    )
    unit: Text | None = option(None, "unit of the numbers in the file")
    override_unit: bool = option(False, "trust `unit` although the file states another")
    where: dict[Text, Any] = option(
        {}, "keep the rows in which each named column has the given value, or one of a list"
    )
    sheet: Text | None = option(None, "name or position of the sheet in a workbook")
    latitude: float | None = parameter(None, "degree", "position to take from a grid", (-90, 90))
    longitude: float | None = parameter(None, "degree", "position to take from a grid", (-180, 360))
    depth: float | None = parameter(None, "m", "take the series at this depth instead of profiles", (0, 12000))
    time_zone: Text | None = option(None, "zone of times that state none: UTC, UTC+01:00 or Europe/Oslo")
    date_order: Literal["day_first", "month_first", "year_first"] | None = option(None, "how to read 03/04/05")
    time_column: Annotated[list[StrictInt | str], BeforeValidator(as_list)] | None = option(
        None, "the columns of the date and time, by name or position in the file"
    )
    time_origin: Moment | None = option(None, "the moment from which a column of elapsed time counts")
    depth_column: Annotated[str | Literal[False] | None, BeforeValidator(_as_depth_column)] = option(
        None, "the column of sampling depths, or false for none"
    )
    missing: Texts | None = option(None, "the codes that stand for a missing value, in place of guessing them")
    below_detection: Literal["half", "zero", "limit", "skip"] | None = option(None, "what <0.05 counts as")
    accumulated_over: float | None = parameter(None, "s", "period over which energy was summed", (1, 3.2e7))
    decimal: Literal[".", ","] | None = option(None, "the decimal mark")
    encoding: str | None = option(None, "text encoding, such as cp1250")


class FileSource(ReadOptions):
    """A series or profiles from a file, as forcing or as initial values."""

    file: Texts = option(REQUIRED, "path, pattern such as era5_*.nc, or list of paths, relative to the scenario")
    extend: Literal["hold", "repeat"] | None = option(None, "what to do where the run outlasts the record")
    diel: bool | None = option(None, "whether light values are daily means, to be spread over the daylight hours")
    out_of_range: Literal["refuse", "skip", "clip"] = option("refuse", "what to do with impossible values")
    max_gap: float | None = parameter(None, "d", "longest gap to bridge; a longer one is an error", (0, 36600))


class Defaults(NamedTuple):
    """What the scenario supplies where neither the file nor the source does."""

    time_zone: str | None = None
    latitude: float | None = None
    longitude: float | None = None
