"""The `bathymetry` section of a domain."""

from collections.abc import Callable, Mapping
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, WrapValidator, model_validator

from littoral.core.errors import InputError
from littoral.core.parameters import Parameters, option, parameter
from littoral.readers.options import Text
from littoral.readers.positions import (
    Degrees,
    Metres,
    to_coordinate,
    to_pair,
    with_degrees_marked,
    with_degrees_shown,
)
from littoral.readers.statements import LengthUnit, ThreeColumns

FORMATS = "Give ESRI ASCII, GeoTIFF, NetCDF, MOHID grid data, a model's mesh, or at least three lines of x, y and z."
POINT_KEYS = ("columns", "spacing", "cell_size", "max_distance")
_STATED_KEYS = ("positive", "unit", "geographic", "position_unit", "reference_system", "no_data")
_FILE_KEYS = (*_STATED_KEYS, *POINT_KEYS, "member", "variable", "crop", "coarsen", "keep_channels")


def _to_size(value: object) -> float | str:
    """A length keeps its unit, since the map may turn out to be in degrees."""
    size = to_coordinate(value)
    if size <= 0:
        raise InputError("a length must be above zero", "Correct it.")
    return f"{size!r} m" if isinstance(size, Metres) else float(size)


def _to_lengths(value: object) -> list[float]:
    lengths = to_pair(value)
    if any(it <= 0 or isinstance(it, Degrees) for it in lengths):
        raise InputError("these are not two lengths above zero", "Write them as in [400 m, 1.2 km].")
    return lengths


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


def _as_it_is(convert: Callable[[object], object]) -> WrapValidator:
    """Pydantic's own check would forget whether a number was written as metres or as degrees."""
    return WrapValidator(lambda value, _: convert(value))


Coordinate = Annotated[float, _as_it_is(to_coordinate)]
Size = Annotated[float | str, BeforeValidator(_to_size)]
Pair = Annotated[list[float], _as_it_is(to_pair)]
Span = Annotated[list[float], _as_it_is(_to_span)]
Lengths = Annotated[list[float], BeforeValidator(_to_lengths)]
Counts = Annotated[list[int], BeforeValidator(_to_counts)]


class Positioned(Parameters):
    """Settings whose `x` and `y` may be given as `longitude` and `latitude`."""

    @model_validator(mode="before")
    @classmethod
    def _mark_degrees(cls, data: Any) -> Any:
        return with_degrees_marked(data)

    def resolved(self) -> dict[str, Any]:
        return dict(with_degrees_shown(super().resolved()))


class Crop(Positioned):
    """Keeps the cells whose centres lie in a rectangle."""

    x: Span | None = option(None, "west and east side", aliases=["longitude"])
    y: Span | None = option(None, "south and north side", aliases=["latitude"])
    point: Pair | None = option(None, "[x, y] of the middle, in place of the sides")
    size: Lengths | None = option(None, "[length along x, length along y] around that point, in m on any map")
    reference_system: Text | None = option(None, "that of these positions, if not the map's", aliases=["crs"])

    @model_validator(mode="after")
    def _check_one_way(self) -> Self:
        if (self.point is None) != (self.size is None) or (self.point and (self.x or self.y)):
            raise InputError("this is not one rectangle", "Give either x and y, or point and size.")
        return self


class Coastline(Parameters):
    """Polygons that mask the bed."""

    land: Any = option(None, "polygons of the land: a file of outlines, GeoJSON in place, or corners")
    water: Any = option(None, "the same for the water; all outside them is land")
    where: dict[Text, Any] = option({}, "keep the features whose properties have these values")
    reference_system: Text | None = option(None, "that of the polygons; the file's if left out", aliases=["crs"])

    @model_validator(mode="before")
    @classmethod
    def _refuse_bare(cls, data: Any) -> Any:
        if isinstance(data, Mapping) and {"land", "water"} & {str(key).lower() for key in data if data[key]}:
            return data
        raise InputError("polygons could enclose the land or the water", "Write {land: FILE} or {water: FILE}.")


class Bathymetry(Parameters):
    """A `file`, or a bed described by `size`, `cells` and `depth`."""

    file: Text | None = option(None, "a grid, a model's mesh or XYZ points")
    member: Text | None = option(None, "name of the bed in a zip archive, if several files could be it")
    positive: Literal["up", "down"] | None = option(
        None, "up for heights, down for depths; needed unless the file states it, and never guessed"
    )
    unit: LengthUnit | None = option(None, "unit of the heights or depths; the file's, or else m")
    variable: Text | None = option(None, "the NetCDF variable, if several could be the bed")
    columns: ThreeColumns | None = option(None, "the columns of points as [x, y, value], by name or position from 1")
    geographic: bool | None = option(
        None, "true if positions are degrees; asked for if the file is silent and the numbers could be either"
    )
    position_unit: LengthUnit | None = option(None, "unit of positions that are not degrees; the file's, or else m")
    reference_system: Text | None = option(
        None, "that of the positions, as a code such as EPSG:32632 or as WKT; local for plain metres", aliases=["crs"]
    )
    no_data: float | None = option(None, "one more value that marks land, with the sign and unit it has in the file")
    spacing: Literal["even", "stretched"] | None = option(
        None, "of a grid of points with wider steps: even if rows of land are left out there, or stretched"
    )
    cell_size: Size | None = option(
        None,
        "grid a mesh or scattered points into cells of this size: a length with its unit, or a number in the map's",
    )
    max_distance: Size | None = option(
        None,
        "a cell farther than this from every scattered point is land; if left out, 1.5 times the spacing that nine "
        "in ten points keep, and at least a cell",
    )
    crop: Crop | None = option(
        None, "keep the cells whose centres lie in a rectangle; of a rotated grid, the smallest block that holds them"
    )
    coarsen: Counts | None = option(
        None,
        "join this many cells, or [along x, along y], into one, which is water if half of it is and has the mean "
        "depth of that part",
    )
    keep_channels: bool | None = option(
        None,
        "false to let larger cells cut water off and join it across thin land; true if left out, except with coarsen "
        "in version 1",
    )
    coastline: Coastline | None = option(None, "cells of the file whose centres are on its land side are land")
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
        if any(length <= 0 for length in self.size or ()):
            raise InputError("a length must be above zero", "Correct it.", key="size")
        if self.spacing and self.cell_size:
            raise InputError("spacing is that of points which already form a grid", "Remove it.", key="spacing")
        if self.geographic and self.position_unit:
            raise InputError("degrees have no unit of length", "Remove it.", key="position_unit")
        return self

    @model_validator(mode="before")
    @classmethod
    def _from_name(cls, data: Any) -> Any:
        return data if isinstance(data, Mapping) or not isinstance(data, str) else {"file": data}
