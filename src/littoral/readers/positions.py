"""Positions as users write them, in metres or in degrees, and their place on a map."""

import math
import re
import warnings
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np
import shapely

from littoral.core.errors import InputError, InputWarning, current_key, under
from littoral.core.units import split_value, to_number
from littoral.readers.reference_systems import LOCAL, System, judge_system, transform_points

EARTH_RADIUS = 6_371_000.0  # m
DEGREES = "EPSG:4326"
NAME_THE_MAP = (
    "Give the map's own as reference_system, such as EPSG:32632, beside the file of the bathymetry or the stored flow."
)
_PART = r"(\d+(?:\.\d*)?)"
_ANGLE = re.compile(rf"(?i)(?:(?:°|deg(?:rees?)?)\s*(?:{_PART}\s*['′]\s*(?:{_PART}\s*(?:\"|″|''))?)?)?[\s_]*([a-z]*)")
_SIGNS = {"n": 1, "north": 1, "e": 1, "east": 1, "s": -1, "south": -1, "w": -1, "west": -1}
_PIECES = 16  # of each side of a shape, since a straight line bends when it is projected


class Degrees(float):
    """A position that was written as degrees."""


class Metres(float):
    """A position that was written as a length."""


class MapFrame(NamedTuple):
    """What the positions on a map are, and where it lies."""

    is_geographic: bool
    reference_system: str
    bounds: Sequence[float]  # west, south, east and north

    @property
    def system(self) -> System:
        return judge_system(self.reference_system or (DEGREES if self.is_geographic else LOCAL))

    def metres_in_unit(self, y: float) -> tuple[float, float]:
        """Along x and along y."""
        along = math.radians(EARTH_RADIUS)
        return (along * math.cos(math.radians(y)), along) if self.is_geographic else (1.0, 1.0)

    def true_north(self) -> float:
        """In degrees clockwise from the y axis, at the middle of the map; 0 if its projection is not known."""
        if self.is_geographic or not (own := self.system).wkt:
            return 0.0
        degrees, middle = judge_system(DEGREES), np.reshape(self.bounds, (2, 2)).mean(axis=0, keepdims=True)
        place = transform_points(middle / own.metres, own, degrees)
        southward, here = transform_points(place - [[0, 1e-4], [0, 0]], degrees, own)
        return math.degrees(math.atan2(*(here - southward)))

    def near(self, longitude: Any) -> Any:
        """Longitudes may run from -180 or from 0: the same one as the map would have it."""
        middle = 0.5 * (self.bounds[0] + self.bounds[2])
        return longitude - 360 * np.round((longitude - middle) / 360) if self.is_geographic else longitude


def to_coordinate(value: object) -> float:
    """A bare number stays one. A length becomes `Metres`, and an angle such as `122°25' W` becomes `Degrees`."""
    if isinstance(value, Degrees | Metres):
        return value
    number, unit = split_value(value)
    angle = _ANGLE.fullmatch(unit)
    if unit and angle and angle[3].lower() in (*_SIGNS, ""):
        minutes, seconds, side = float(angle[1] or 0), float(angle[2] or 0), _SIGNS.get(angle[3].lower(), 1)
        if max(minutes, seconds) >= 60 or abs(number) > 360 or (side < 0 and number < 0):
            raise InputError(f"{value} is not a position in degrees", "Write it as in -122.42 deg, or 122°25' W.")
        return Degrees(side * math.copysign(abs(number) + minutes / 60 + seconds / 3600, number))
    position = Metres(to_number(value, "m")) if unit else number
    if abs(position) > 1e9:
        raise InputError(f"{value} is not a position", "Give metres or degrees.")
    return position


def to_pair(value: object) -> list[float]:
    if not isinstance(value, list | tuple) or len(value) != 2:
        raise InputError(f"'{value}' is not a pair of numbers", "Write it as [first, second].")
    return [to_coordinate(item) for item in value]


def with_degrees_marked(data: Any) -> Any:
    """What stands under the keys `longitude` and `latitude` is degrees, if it can be."""

    def marked(value: Any) -> Any:
        if isinstance(value, list | tuple):
            return [marked(it) for it in value]
        is_bare = isinstance(value, int | float) and not isinstance(value, bool)
        return Degrees(value) if is_bare and abs(value) <= 360 else value

    if not isinstance(data, Mapping):
        return data
    return {key: marked(it) if str(key).lower() in ("longitude", "latitude") else it for key, it in data.items()}


def with_degrees_shown(value: Any) -> Any:
    """For settings that are stored, and must mean the same when they are read back."""
    if isinstance(value, dict):
        return {key: with_degrees_shown(it) for key, it in value.items()}
    if isinstance(value, list):
        return [with_degrees_shown(it) for it in value]
    return f"{float(value)!r} deg" if isinstance(value, Degrees) else value


def could_be_degrees(x: Sequence[float], y: Sequence[float]) -> bool:
    return all(-180 <= it <= 360 for it in x) and all(abs(it) <= 90 for it in y)


def system_of(x: Sequence[float], y: Sequence[float], stated: str | None, frame: MapFrame) -> System | None:
    """That of some positions, or None for the map's own. Either list may be empty.

    Bare numbers on a projected map are degrees only if they miss the map as metres and meet it as degrees.
    """
    has_lengths, has_degrees = (any(isinstance(it, kind) for it in (*x, *y)) for kind in (Metres, Degrees))
    if stated is not None:
        with under("reference_system"):
            system = judge_system(stated)
        if has_lengths if system.is_geographic else has_degrees and system.wkt:
            raise InputError("the unit of the position is not that of its reference_system", "Correct one of them.")
        if not system.is_geographic:
            return system
    fits_degrees = could_be_degrees(x, y) and not has_lengths
    if frame.is_geographic or stated is not None:
        if not fits_degrees:
            remedy = "Give longitude first and latitude second. For projected positions, add their reference_system."
            raise InputError("this is not a longitude and a latitude", f"{remedy} A size in metres goes with a point.")
        return None if stated is None else system
    if not fits_degrees or (not has_degrees and _meets(x, y, frame.bounds)):
        return None
    if frame.reference_system:
        degrees = judge_system(DEGREES)
        return degrees if has_degrees or _meets_in(degrees, x, y, frame) else None
    if has_degrees:
        cause = "the position is in degrees, and the projection of the map is unknown"
        if not _meets(x, y, frame.bounds):
            raise InputError(cause, NAME_THE_MAP)
        warnings.warn(f"{current_key()}: {cause}, so it is taken as metres. {NAME_THE_MAP}", InputWarning, stacklevel=2)
    return None


def _meets(x: Sequence[float], y: Sequence[float], bounds: Sequence[float]) -> bool:
    spans = ((x, bounds[0], bounds[2]), (y, bounds[1], bounds[3]))
    return all(not own or (max(own) >= low and min(own) <= high) for own, low, high in spans)


def _meets_in(degrees: System, x: Sequence[float], y: Sequence[float], frame: MapFrame) -> bool:
    """Or comes near: a position just off the map is still in degrees."""
    with suppress(InputError):
        west, south, east, north = bounds_in(degrees, frame)
        turned = MapFrame(True, "", (west, south, east, north)).near(np.array(x)).tolist()
        return _meets(turned, y, (west - 1, south - 1, east + 1, north + 1))
    return False


def bounds_in(system: System, frame: MapFrame) -> tuple[float, float, float, float]:
    """Those of the map, in the unit of another system."""
    own = frame.system
    if not (own.wkt and system.wkt):
        west, south, east, north = (it / system.metres for it in frame.bounds)
        return west, south, east, north
    rim = shapely.get_coordinates(_in_pieces(shapely.box(*frame.bounds)))
    x, y = transform_points(rim / own.metres, own, system).T / system.metres
    x = np.unwrap(x, period=360) if system.is_geographic else x
    return x.min(), y.min(), x.max(), y.max()


def onto_map(shape: shapely.Geometry, system: System | None, frame: MapFrame) -> shapely.Geometry:
    if system is None:
        return shape
    if not system.wkt:
        return shapely.transform(shape, lambda points: system.metres * points)
    if not (target := frame.system).wkt:
        kind = "degrees" if system.is_geographic else f"'{system.name}'"
        remedy = f"{NAME_THE_MAP} If it is in the map's coordinates already, add reference_system: {LOCAL} beside it."
        name = "position" if isinstance(shape, shapely.Point) else "polygon"
        raise InputError(f"the {name} is in {kind}, and the projection of the map is unknown", remedy)
    return shapely.transform(shape, lambda points: transform_points(points, system, target))


def in_own_unit(numbers: Sequence[float], system: System | None) -> list[float]:
    """A length that was written with its unit, in that of a system which may count in feet."""
    return [it / system.metres if system and isinstance(it, Metres) else float(it) for it in numbers]


def point_on(frame: MapFrame, point: Sequence[float], stated: str | None = None) -> tuple[float, float]:
    system = system_of(point[:1], point[1:], stated, frame)
    placed = onto_map(shapely.Point(in_own_unit(point, system)), system, frame)
    return placed.x, placed.y


def rectangle_on(
    frame: MapFrame, x: Sequence[float] | None, y: Sequence[float] | None, stated: str | None = None
) -> shapely.Geometry:
    """A side that is left out is the map's."""
    system = system_of(x or [], y or [], stated, frame) if x or y else None
    west, south, east, north = frame.bounds if system is None else bounds_in(system, frame)
    (west, east), (south, north) = in_own_unit(x or (west, east), system), in_own_unit(y or (south, north), system)
    shape = shapely.box(west, south, east, north)
    return shape if system is None else onto_map(_in_pieces(shape), system, frame)


def _in_pieces(shape: shapely.Geometry) -> shapely.Geometry:
    return shapely.segmentize(shape, shape.length / (4 * _PIECES))


def around(frame: MapFrame, centre: Sequence[float], shape: shapely.Geometry) -> shapely.Geometry:
    """A shape that is given in metres from a position on the map."""
    return shapely.transform(shape, lambda points: centre + points / frame.metres_in_unit(centre[1]))


def box_of(size: Sequence[float]) -> shapely.Geometry:
    return shapely.box(-0.5 * size[0], -0.5 * size[1], 0.5 * size[0], 0.5 * size[1])
