"""The water that waste falls through: the domain's own, or that of a current meter's record."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from littoral.core.arrays import Array
from littoral.core.errors import InputError
from littoral.domains.footprint.records import Water
from littoral.domains.surroundings import subdivide
from littoral.engine.step.two_layers import BED_DRAG
from littoral.readers.series.series import Series

_DENSITY = 1027.0  # kg/m³
_RECORD_STEP = 600.0  # s; a meter's record is read at least this often, however long the steps of the run
_RECORD_LAYERS = 20
_MOMENTS = 1001


class Samples(NamedTuple):
    """What a domain knows at the ends of some steps, as `[time, column, ...]`. It may have no current or stress."""

    times: Array
    flows: Array  # as in the engine's state
    thickness: Array
    east: Array | None
    north: Array | None
    stress: Array | None


class Currents:
    def __init__(self, forcing: Mapping[str, Series], is_computed: bool) -> None:
        self._record = [forcing[name] for name in ("current_east", "current_north") if name in forcing]
        self._stress = forcing.get("bed_stress")
        if not self._record and ("current_speed" in forcing or not is_computed):
            remedy = "Under forcing, give current_east and current_north, or current_speed and current_direction."
            raise InputError("a footprint needs the direction of the current", remedy)

    @property
    def is_recorded(self) -> bool:
        return bool(self._record)

    def spacing(self, start: float, stop: float) -> float:
        """The seconds between the record's readings for half of the run or more. Zero for a constant or none."""
        moments = np.linspace(start, stop, _MOMENTS + 2)[1:-1]
        gaps = [np.diff(it.times)[np.searchsorted(it.times[1:-1], moments)] for it in self._record if len(it.times) > 1]
        return float(np.median(gaps)) if gaps else 0.0

    def of_domain(self, samples: Samples, columns: Array) -> Water:
        """In some of its columns. The bed's stress is the domain's, or else that of the lowest layer's current."""
        floors = np.cumsum(samples.thickness[:, columns], axis=-1)
        depth = floors[..., -1].copy()
        floors = np.divide(floors, floors[..., -1:], out=np.ones_like(floors), where=floors[..., -1:] > 0)
        east, north = (np.zeros_like(floors) if it is None else it[:, columns] for it in (samples.east, samples.north))
        stress = _stress_of(east, north) if samples.stress is None else samples.stress[:, columns]
        return Water(samples.times, depth, floors, east, north, stress)

    def as_used(self, water: Water, released: Array) -> tuple[Water, Array]:
        """With what the forcing prescribes in place of the domain's own, and the waste of each of its steps."""
        if self._record:
            counts = np.ceil(np.diff(water.times) / _RECORD_STEP - 1e-9).astype(np.intp).clip(1)
            water, released = self._recorded(water, counts), np.repeat(released / counts[:, np.newaxis], counts, axis=0)
        if self._stress:
            water = water._replace(stress=np.outer(self._stress.at(water.times), np.ones(water.depth.shape[1])))
        return Water(*(np.require(part, np.float64, ["C", "W"]) for part in water)), np.ascontiguousarray(released)

    def _recorded(self, water: Water, counts: Array) -> Water:
        times = np.append(subdivide(water.times[:-1], water.times[1:], counts, 0.0)[0], water.times[-1])
        steps = np.repeat(np.arange(len(counts)), counts)
        within = ((times[:-1] - water.times[steps]) / np.diff(water.times)[steps])[:, np.newaxis]
        depth = np.vstack([water.depth[steps] + within * np.diff(water.depth, axis=0)[steps], water.depth[-1:]])
        layers = _RECORD_LAYERS if any(len(it.depths) > 1 for it in self._record) else 1
        floors = np.arange(1, layers + 1) / layers
        east, north = (
            it.at_moving_depths(times, np.multiply.outer(depth, floors - 0.5 / layers)) for it in self._record
        )
        return Water(times, depth, np.broadcast_to(floors, east.shape), east, north, _stress_of(east, north))


def _stress_of(east: Array, north: Array) -> Array:
    return _DENSITY * BED_DRAG * (east[..., -1] ** 2 + north[..., -1] ** 2)
