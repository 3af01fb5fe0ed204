"""An ocean model's records, checked and a few at a time, and the first guess of the flow between two of them."""

import warnings
from collections import OrderedDict
from collections.abc import Callable, Hashable
from typing import Any, NamedTuple, TypeVar

import numpy as np

from littoral.core.arrays import Array
from littoral.core.errors import InputWarning
from littoral.core.quantities import QUANTITIES
from littoral.readers.ocean_models.model import ENDED_NORMALLY, OUTSIDE, Model, Water
from littoral.readers.series.records import show_count

Value = TypeVar("Value")

_LEAST_DEPTH = 1e-3  # m; nothing passes into a column with less
_DRY_SHARE = 1e-3  # of a face's area, through which a column that the model calls dry still follows its level
_MOST_MISSING = 0.5  # of the wet levels of all faces or columns: with more, the record is not there at all
# For each quantity: its unit, its limits, and how far below them a model may undershoot.
_LIMITS = {
    "temperature": ("degC", *QUANTITIES["temperature"].limits, 0.0),
    "salinity": ("1", *QUANTITIES["salinity"].limits, 1.0),
    "bed_stress": ("Pa", 0.0, 1e4, 1e-3),
    "diffusivity": ("m2/s", 0.0, 1e4, 1e-3),
}
_MOST_OF_A_TRACER = 1e12
_UNDERSHOOT = 0.05  # of a pool's greatest value


class Recent:
    """Keeps the latest few results, so that memory does not grow with the number of records."""

    def __init__(self, count: int) -> None:
        self.count = count
        self._kept: dict[str, OrderedDict[Hashable, Any]] = {}

    def get(self, kind: str, key: Hashable, make: Callable[[], Value]) -> Value:
        kept = self._kept.setdefault(kind, OrderedDict())
        value: Value = kept.pop(key) if key in kept else make()
        kept[key] = value
        while len(kept) > self.count:
            kept.popitem(last=False)
        return value


class Passing(NamedTuple):
    """Through the faces."""

    flows: Array  # [face, level], m³/s
    areas: Array  # [face, level], m²; next to none beside a dry column
    is_wet: Array  # [face]
    is_missing: Array  # [face]: whether it is wet, but some level has no current


class Records:
    """The archive must be open for any record that is not among the `recent`."""

    def __init__(self, model: Model) -> None:
        self.model, self.timeline, self.recent = model, model.timeline, Recent(3)
        layout = model.layout
        self._ends = np.where(layout.ends == OUTSIDE, layout.ends[:, :1], layout.ends)
        self._has_level = np.arange(layout.levels.max()) < layout.levels[:, np.newaxis]

    def water(self, time: float) -> Water:
        return self.recent.get("water", time, lambda: self.model.water(time))

    def guess(self, interval: int) -> Passing:
        """A mean holds for its interval. Instants are averaged."""
        if self.timeline.bounds is not None:
            return self._currents(interval)[0]
        before, after = self._currents(interval)[0], self._currents(interval + 1)[0]
        flows, areas = 0.5 * (before.flows + after.flows), 0.5 * (before.areas + after.areas)
        return Passing(flows, areas, before.is_wet | after.is_wet, before.is_missing | after.is_missing)

    def velocity(self, record: int) -> Array:
        """`[column, level]`."""
        return self._currents(record)[1]

    def _currents(self, record: int) -> tuple[Passing, Array]:
        return self.recent.get("currents", record, lambda: self._read_currents(float(self.timeline.times[record])))

    def _read_currents(self, time: float) -> tuple[Passing, Array]:
        model, water = self.model, self.water(time)
        flows, areas, velocity = model.currents(time, water)
        holds_water = water.thickness.sum(axis=1) > _LEAST_DEPTH
        is_wet = (holds_water & water.is_wet)[self._ends].all(axis=1)
        is_there = self._has_level[self._ends].all(axis=1) & holds_water[self._ends].all(axis=1, keepdims=True)
        is_wanted = is_there & is_wet[:, np.newaxis]
        is_known, name = np.isfinite(flows) & is_wanted, next(iter(model.archive.timelines))
        is_missing = is_wanted & ~is_known
        if is_missing.sum() > _MOST_MISSING * is_wanted.sum():
            raise model.archive.fault(name, time, "is missing in most of the water", ENDED_NORMALLY)
        velocity = np.where(self._has_level & (holds_water & water.is_wet)[:, np.newaxis], np.nan_to_num(velocity), 0.0)
        if (speed := np.abs(velocity).max(axis=1)).max() > QUANTITIES["current_speed"].limits[1]:
            place = model.layout.frame.show(model.layout.places[speed.argmax()])
            raise model.archive.fault(
                name, time, f"gives a current of {speed.max():.4g} m/s at {place}", ENDED_NORMALLY
            )
        areas = np.where(is_wet[:, np.newaxis], is_known, _DRY_SHARE * is_there) * areas
        return Passing(np.where(is_known, flows, 0.0), areas, is_known.any(axis=1), is_missing.any(axis=1)), velocity

    def quantity(self, name: str, record: int) -> Array:
        """`[column, level]`, and for the diffusivity one more for the bed."""
        return self.recent.get(
            name, record, lambda: self._read(self.model.quantities[name], record, *_LIMITS[name], name)
        )

    def pool(self, name: str, variable: str, unit: str, record: int) -> Array:
        high = QUANTITIES[name].limits[1] if name in QUANTITIES else _MOST_OF_A_TRACER
        return self.recent.get(f"pool {name}", record, lambda: self._read(variable, record, unit, 0.0, high, None))

    def _read(
        self, variable: str, record: int, unit: str, low: float, high: float, slack: float | None, name: str = ""
    ) -> Array:
        model, time = self.model, float(self.timeline.times[record])
        water, has_level = self.water(time), self._has_level
        is_wanted = (water.thickness > 0) & water.is_wet[:, np.newaxis]
        key = "domain.mixing" if name == "diffusivity" else f"forcing.{name}"
        instead = "To do without it, " + (f"give {key}." if name else "remove it from domain.pools.")
        if name == "diffusivity":  # which models may leave out at the surface and the bed
            values, has_level = model.diffusivity(time), np.pad(has_level, [(0, 0), (1, 0)], "edge")
            is_wanted = np.pad(is_wanted[:, 1:], [(0, 0), (1, 1)])
        else:
            values = model.field(variable, time, unit)
        if name != "bed_stress" and values.shape != has_level.shape:
            cause = f"has {show_count(values.shape[1], 'level')}, where the current needs {has_level.shape[1]}"
            raise model.archive.fault(variable, time, cause, f"Export both with all their layers. {instead}")
        remedy = f"{ENDED_NORMALLY} {instead}"
        values = self._filled(np.where(has_level, values, np.nan), is_wanted, variable, time, remedy)
        least = low - (_UNDERSHOOT * values.max() if slack is None else slack)
        if (is_wrong := (values < least) | (values > high)).any():
            column, level = np.argwhere(is_wrong)[0]
            place = model.layout.frame.show(model.layout.places[column])
            cause = f"is {values[column, level]:.6g} at {place}, which is not possible"
            raise model.archive.fault(variable, time, cause, remedy)
        if values.min() < low:
            self._warn(f"'{variable}' falls a little below 0, and is read as 0 there.")
        return np.maximum(values, low)

    def _filled(self, values: Array, is_wanted: Array, variable: str, time: float, remedy: str) -> Array:
        """A level without a value takes that above it, and a column without any takes those of the nearest water."""
        from scipy.spatial import KDTree

        is_known, is_wet = np.isfinite(values), self.water(time).is_wet
        source = np.maximum.accumulate(np.where(is_known, np.arange(values.shape[1]), 0), axis=1)
        values = np.take_along_axis(values, np.maximum(source, is_known.argmax(axis=1, keepdims=True)), axis=1)
        is_blank = ~is_known.any(axis=1) | (~is_wet & ~values.any(axis=1))  # some models write 0 where it is dry
        is_missing = is_wanted & ~is_known
        if is_blank.all() or is_missing.sum() > _MOST_MISSING * is_wanted.sum():
            raise self.model.archive.fault(variable, time, "is missing in most of the water", remedy)
        if is_missing.any():
            self._warn(f"'{variable}' is missing in some of the water, which takes the value above it or the nearest.")
        if is_blank.any():
            layout = self.model.layout
            flat = layout.frame.span(layout.places[:1], layout.places)
            points = np.column_stack([flat.real, flat.imag])
            values[is_blank] = values[~is_blank][KDTree(points[~is_blank]).query(points[is_blank])[1]]
        return values

    def _warn(self, note: str) -> None:
        warnings.warn(f"{self.model.archive.path}: {note}", InputWarning, stacklevel=1)
