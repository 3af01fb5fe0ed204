"""The keys that say how to read a file: the same in `littoral.read` and in a scenario's `file:` source."""

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, StrictInt

from littoral.core.parameters import REQUIRED, Moment, Parameters, as_list, option, parameter


def _as_text(value: object) -> object:
    return str(value) if isinstance(value, int | float) and not isinstance(value, bool) else value


Text = Annotated[str, BeforeValidator(_as_text)]
Texts = Annotated[list[Text], BeforeValidator(as_list)]


class ReadOptions(Parameters):
    """What to take from a file, and what the file leaves unsaid."""

    column: StrictInt | str | None = option(None, "name of the column or variable, or its position among the values")
    unit: Text | None = option(None, "unit of the numbers in the file")
    where: dict[Text, Any] = option(
        {}, "keep the rows in which each named column has the given value, or one of a list"
    )
    sheet: StrictInt | str | None = option(None, "name or position of the sheet in a workbook")
    latitude: float | None = parameter(None, "degree", "position to take from a grid", (-90, 90))
    longitude: float | None = parameter(None, "degree", "position to take from a grid", (-180, 360))
    depth: float | None = parameter(None, "m", "take the series at this depth instead of profiles", (0, 12000))
    time_zone: Text | None = option(None, "zone of times that state none: UTC, UTC+01:00 or Europe/Oslo")
    date_order: Literal["day_first", "month_first", "year_first"] | None = option(None, "how to read 03/04/05")
    time_column: Texts | None = option(None, "the column or columns that hold the date and time")
    time_origin: Moment | None = option(None, "the moment from which a column of elapsed time counts")
    depth_column: Text | Literal[False] | None = option(None, "the column of sampling depths, or false for none")
    missing: Texts = option([], "further codes that stand for a missing value")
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
