"""What the reader of every ocean model gives."""

import warnings
from dataclasses import dataclass
from typing import ClassVar, NamedTuple, NoReturn

import numpy as np

from littoral.core.arrays import Array
from littoral.core.errors import InputError, InputWarning
from littoral.readers.ocean_models.archive import Archive
from littoral.readers.ocean_models.geometry import Frame
from littoral.readers.ocean_models.timeline import Timeline

OUTSIDE = -1  # in place of a column
ENDED_NORMALLY = "Check that the model ended normally, and that the file is whole."
KNOWN_MODELS = (
    "Give the output of ROMS, CROCO, FVCOM, SCHISM or D-Flow FM (a UGRID map), a product on fixed depths, the results "
    "of a basin, or the .hyd file of a DELWAQ set."
)
_MOST_CELLS = 20_000_000
_WILDEST_LEVEL = 100.0  # m from both the bed and the level elsewhere: beyond that, it is a code for no value
_DEEPEST_DRY = 5.0  # m below the lowest level elsewhere: a column without a level is dry only above that


@dataclass(frozen=True, eq=False)
class Layout:
    """The columns of water in the window, and the faces between them."""

    frame: Frame
    places: Array  # [column]
    outlines: Array  # [column]: shapely polygons
    areas: Array  # m²
    bed_depth: Array  # m below the datum
    levels: Array  # how many each column has
    is_rim: Array  # whether water lies beyond it that is not in the window
    is_unsure: Array  # whether it lies on an outline that the file marks neither as coast nor as open
    ends: Array  # [face, (from, to)]: columns; the second is OUTSIDE at an open boundary that the file marks
    distances: Array  # [face]: m between the centres


class Water(NamedTuple):
    thickness: Array  # [column, level], m; 0 below a column's last
    is_wet: Array  # [column]; a model may keep some water where it calls a column dry


class Currents(NamedTuple):
    flows: Array  # [face, level], m³/s; NaN where the file holds none
    areas: Array  # [face, level], m²
    velocity: Array  # [column, level], m/s


class Model:
    """Making one reads the grid, and at most one record. All methods need the archive to be open."""

    name: ClassVar[str]
    stamps_the_middle: ClassVar[bool] = False  # whether it is known to date a mean at the middle of its interval
    horizontal_diffusivity = 0.0  # m²/s, if the files state the model's own
    was_slowed_by_farms = False  # if the files say so
    layout: Layout

    def __init__(self, archive: Archive) -> None:
        self.archive = archive
        self.quantities: dict[str, str] = {}  # the variable that holds each, though it is not yet in use
        self.facts: dict[str, str] = {}

    @classmethod
    def recognises(cls, archive: Archive) -> bool:
        raise NotImplementedError

    def water(self, time: float) -> Water:
        raise NotImplementedError

    def currents(self, time: float, water: Water) -> Currents:
        raise NotImplementedError

    def field(self, variable: str, time: float, unit: str) -> Array:
        """`[column, level]`, or `[column, 1]` of a variable without levels. What is missing is NaN."""
        raise NotImplementedError

    def diffusivity(self, time: float) -> Array:
        """`[column, level + 1]`: m²/s at the top of each level, and at the bed."""
        return self.field(self.quantities["diffusivity"], time, "m2/s")

    @property
    def timeline(self) -> Timeline:
        """That of the current."""
        return next(iter(self.archive.timelines.values()))

    def _offer(self, **candidates: tuple[str, ...]) -> None:
        found = {quantity: self.archive.first(*names) for quantity, names in candidates.items()}
        self.quantities |= {quantity: name for quantity, name in found.items() if name}

    def _warn(self, note: str) -> None:
        warnings.warn(f"{self.archive.path}: {note}", InputWarning, stacklevel=2)

    def _depth(self, variable: str, time: float, level: Array, bed_depth: Array, places: Array) -> Array:
        """Metres of water. Some models write no level where they have fallen dry."""
        depth, known = level + bed_depth, level[np.isfinite(level)]
        is_apart = np.abs(level - (np.median(known) if len(known) else 0.0)) > _WILDEST_LEVEL
        level = np.where((depth < -_WILDEST_LEVEL) | (is_apart & (depth > _WILDEST_LEVEL)), np.nan, level)
        is_missing = np.isnan(level)
        is_lost = is_missing if is_missing.all() else is_missing & (bed_depth > _DEEPEST_DRY - np.nanmin(level))
        if is_lost.any():
            place = self.layout.frame.show(places[is_lost.argmax()])
            raise self.archive.fault(variable, time, f"is missing in the water at {place}", ENDED_NORMALLY)
        return np.asarray(np.fmax(level + bed_depth, 0.0))


def check_size(columns: int, levels: int) -> None:
    if columns * levels > _MOST_CELLS:
        cause = f"{columns:,} columns of {levels} layers are more than the limit of {_MOST_CELLS:,} cells"
        raise InputError(cause, "Keep to a window, as in crop: {longitude: [5, 6], latitude: [60, 61]}.", key="crop")


def refuse_one_layer(name: str) -> NoReturn:
    """Such a slice would pass for the mean over the depth."""
    raise InputError(f"'{name}' is the current in one layer only", "Export all layers, or the mean over the depth.")


def mean_across(ends: Array, by_column: Array) -> Array:
    """For each face, the mean of its two columns, or the value of its only one."""
    first, second = ends.T
    return np.asarray(0.5 * (by_column[first] + by_column[np.where(second == OUTSIDE, first, second)]))
