"""Lengths and areas between places, and the places within a window."""

from typing import NamedTuple

import numpy as np

from littoral.core.arrays import Array
from littoral.core.errors import InputError
from littoral.readers.bathymetry.grid import EARTH_RADIUS
from littoral.readers.ocean_models.settings import Window
from littoral.readers.reference_systems import judge_system, transform_points

_NEAREST_THE_POLE = 89.0  # degrees; beyond it, cells are far from flat in longitude and latitude


class Frame(NamedTuple):
    """What places are measured in."""

    is_geographic: bool
    reference_system: str = ""

    def span(self, start: Array, end: Array) -> Array:
        """Metres from one place to another nearby."""
        step = end - start
        if not self.is_geographic:
            return np.asarray(step)
        east = _within_half_a_turn(step.real) * np.cos(np.radians(0.5 * (start + end).imag))
        return np.asarray(EARTH_RADIUS * np.pi / 180 * (east + 1j * step.imag))

    def area(self, corners: Array) -> Array:
        """Of `[polygon, corner]`, in m²."""
        flat = corners - corners[:, :1]
        area = 0.5 * np.abs((flat.conj() * np.roll(flat, -1, axis=1)).imag.sum(axis=1))
        squeeze = np.cos(np.radians(corners.imag.mean(axis=1))) * (EARTH_RADIUS * np.pi / 180) ** 2
        return np.asarray(area * squeeze if self.is_geographic else area)

    def together(self, places: Array, near: complex) -> Array:
        """With longitudes that do not jump around a place, which itself lies between -180 and 180."""
        if not self.is_geographic:
            return places
        middle = _within_half_a_turn(np.array(near.real))
        return np.asarray(places - 360 * np.round((places.real - middle) / 360))

    def show(self, place: complex) -> str:
        return f"x = {place.real:.8g}, y = {place.imag:.8g}"


def _within_half_a_turn(degrees: Array) -> Array:
    return np.asarray(degrees - 360 * np.round(degrees / 360))


def along(vector: Array, direction: Array) -> Array:
    """The dot product."""
    return np.asarray(vector.real * direction.real + vector.imag * direction.imag)


def within(window: Window | None, places: Array, frame: Frame, degrees: Array | None = None) -> Array:
    """Which places a window keeps. `degrees` are the same places, if a projected file gives them that way too."""
    is_inside = np.ones(places.shape, bool)
    if window is not None:
        is_inside &= _between(places, window.x, window.y, frame.is_geographic)
        if window.longitude or window.latitude:
            degrees = places if frame.is_geographic else _in_degrees(places, frame) if degrees is None else degrees
            is_inside &= _between(degrees, window.longitude, window.latitude, True)
    if not is_inside.any():
        remedy = f"They span {extent(places, frame)}" + (
            f", or {extent(degrees, Frame(True))}." if degrees is not None and not frame.is_geographic else "."
        )
        raise InputError("none of the model's columns lies in this window", remedy, key="crop")
    if frame.is_geographic and (np.abs(places.imag[is_inside]) > _NEAREST_THE_POLE).any():
        raise InputError("the columns reach the pole", "Keep to a window away from it.", key="crop")
    return is_inside


def extent(places: Array, frame: Frame) -> str:
    across, up = (f"{np.nanmin(it):.7g} to {np.nanmax(it):.7g}" for it in (places.real, places.imag))
    return f"longitude {across} and latitude {up}" if frame.is_geographic else f"x {across} and y {up} m"


def _between(places: Array, across: list[float] | None, up: list[float] | None, is_geographic: bool) -> Array:
    (west, east), (south, north) = across or (-np.inf, np.inf), up or (-np.inf, np.inf)
    x = west + (places.real - west) % 360 if is_geographic and across else places.real
    return np.asarray((x >= west) & (x <= east) & (places.imag >= south) & (places.imag <= north))


def _in_degrees(places: Array, frame: Frame) -> Array:
    if not frame.reference_system:
        remedy = f"Name their projection as reference_system, or crop by x and y: they span {extent(places, frame)}."
        raise InputError("the model's positions are metres on an unknown projection", remedy, key="crop")
    system = judge_system(frame.reference_system)
    points = np.column_stack([places.real.ravel(), places.imag.ravel()]) / system.metres
    return (transform_points(points, system, judge_system("EPSG:4326")) @ [1, 1j]).reshape(places.shape)


def true_east(places: Array, frame: Frame) -> Array:
    """Its direction on the map, which a projection turns."""
    if frame.is_geographic or not frame.reference_system:
        return np.ones(places.shape, complex)
    along_x = Frame(True).span(_in_degrees(places, frame), _in_degrees(places + 1, frame))
    return np.asarray(along_x.conj() / np.abs(along_x))
