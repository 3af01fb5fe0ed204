"""The `bathymetry` section of a domain."""

import math
from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, model_validator

from littoral.core.errors import InputError
from littoral.core.parameters import Parameters, option, parameter
from littoral.core.units import split_value, to_number
from littoral.readers.options import Text

_FILE_KEYS = ("positive", "variable", "geographic", "no_data", "cell_size", "max_distance", "crop", "coarsen")


def to_coordinate(value: object) -> float:
    """A bare number is in the map's own unit; a length with its unit becomes metres."""
    number, unit = split_value(value)
    position = number if not unit or unit.lower().startswith(("deg", "°")) else to_number(value, "m")
    if not math.isfinite(position) or abs(position) > 1e9:
        raise InputError(f"{value} is not a position", "Give metres, or degrees on a geographic map.")
    return position


def to_pair(value: object) -> list[float]:
    if not isinstance(value, list | tuple) or len(value) != 2:
        raise InputError(f"'{value}' is not a pair of numbers", "Write it as [first, second].")
    return [to_coordinate(item) for item in value]


def _to_span(value: object) -> list[float]:
    low, high = to_pair(value)
    if low >= high:
        raise InputError(f"{low:g} is not below {high:g}", "Write the smaller number first.")
    return [low, high]


def _to_counts(value: object) -> list[int]:
    counts = list(value) if isinstance(value, list | tuple) else [value, value]
    if len(counts) != 2 or not all(type(count) is int and count >= 1 for count in counts):
        raise InputError(f"'{value}' is not a number of cells", "Give whole numbers from 1, as [along x, along y].")
    return counts  # type: ignore[return-value]


Coordinate = Annotated[float, BeforeValidator(to_coordinate)]
Pair = Annotated[list[float], BeforeValidator(to_pair)]
Span = Annotated[list[float], BeforeValidator(_to_span)]
Counts = Annotated[list[int], BeforeValidator(_to_counts)]


class Crop(Parameters):
    """Keeps the cells whose centres lie in a rectangle."""

    x: Span | None = option(None, "west and east side", aliases=["longitude"])
    y: Span | None = option(None, "south and north side", aliases=["latitude"])


class Bathymetry(Parameters):
    """A `file`, or a bed described by `size`, `cells` and `depth`."""

    file: Text | None = option(None, "ESRI ASCII, GeoTIFF, NetCDF, XYZ points or MOHID grid data")
    positive: Literal["up", "down"] | None = option(None, "up for heights, down for depths, unless the file says")
    variable: Text | None = option(None, "the NetCDF variable, if there are several")
    geographic: bool | None = option(None, "whether positions are degrees, where the file leaves that open")
    no_data: float | None = option(None, "a value that marks land, besides the file's own")
    cell_size: Coordinate | None = option(None, "size of the cells to make from scattered points, in the map's unit")
    max_distance: Coordinate | None = option(
        None, "a cell farther from every scattered point is land; 1.5 times their usual spacing if left out"
    )
    crop: Crop | None = option(None, "the part to keep")
    coarsen: Counts | None = option(None, "join this many cells into one: a number, or [along x, along y]")
    land_above: float | None = parameter(None, "m", "a bed higher than this above the datum is land", (-12000, 9000))

    size: Pair | None = option(None, "[length along x, length along y] of a described bed, in m")
    cells: Counts | None = option(None, "[cells along x, cells along y] of a described bed")
    depth: Any = option(None, "its depth below the datum: a value, {west, east}, {south, north} or rows from the north")

    @model_validator(mode="after")
    def _check_one_kind(self) -> Self:
        described = ("size", "cells", "depth")
        for key in _FILE_KEYS if self.file is None else described:
            if getattr(self, key) is not None:
                cause = f"{key} applies to a file" if self.file is None else "the bed comes from the file"
                raise InputError(cause, "Remove it.", key=key)
        if self.file is None and any(getattr(self, key) is None for key in described):
            raise InputError("the bed is not fully described", "Give a file, or all of size, cells and depth.")
        for key, lengths in (
            ("size", self.size),
            ("cell_size", [self.cell_size]),
            ("max_distance", [self.max_distance]),
        ):
            if any(length is not None and length <= 0 for length in lengths or ()):
                raise InputError("a length must be above zero", "Correct it.", key=key)
        return self

    @model_validator(mode="before")
    @classmethod
    def _from_name(cls, data: Any) -> Any:
        return data if isinstance(data, Mapping) or not isinstance(data, str) else {"file": data}
