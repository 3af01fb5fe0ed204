"""An ocean model's corrected flow at any time of a run."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager
from typing import NamedTuple

import numpy as np

from littoral.core.arrays import Array
from littoral.core.errors import InputError, RunError
from littoral.core.variables import Variable
from littoral.domains.stored_flow.mesh import Mesh, Segments
from littoral.domains.stored_flow.ocean.correction import correction
from littoral.domains.stored_flow.ocean.discharges import Source
from littoral.domains.stored_flow.ocean.layering import Layering
from littoral.domains.stored_flow.ocean.period import Period
from littoral.domains.stored_flow.ocean.records import Records
from littoral.domains.stored_flow.ocean.rim import Interior
from littoral.domains.stored_flow.store import FILM, Store

# In numbers of exchanges times records, which bound the memory for those that are kept:
_KEPT = 1_000_000
_KEPT_TO_REPEAT = 3_000_000  # a period that fits is read and corrected only once
_FEWEST_RECORDS, _MOST_RECORDS = 4, 12


class _Interval(NamedTuple):
    flows: Array  # [exchange], m³/s
    areas: Array  # m²
    discharges: Array  # [discharging cell], m³/s


class OceanPlayback(Store):
    """Volumes are linear between records, and flows hold from one to the next."""

    def __init__(self, records: Records, period: Period, interior: Interior, depths: Array) -> None:
        """`depths[sample, layout's column]` are some that the water has."""
        self._records, self._period, self._interior = records, period, interior
        layout, columns = records.model.layout, interior.columns
        first = records.water(float(period.edges[0])).thickness
        # A column that is dry at first has no thickness to go by.
        shares = np.where(first.any(axis=1, keepdims=True), first, np.arange(first.shape[1]) < layout.levels[:, None])
        typical = shares * (depths.mean(axis=0) / shares.sum(axis=1))[:, np.newaxis]
        self._layering = layering = Layering(interior, layout.levels, typical)
        self.thickness = np.maximum(layering.amounts(typical), FILM)
        self._surfaces = layout.areas[columns]
        cells = layout.outlines[columns], self._surfaces, layout.bed_depth[columns], *layout.frame
        self.mesh = Mesh(
            Segments(layering.layers, len(columns), *cells, layering.ends(), layering.lengths(self.thickness)), True
        )
        self.numbers = np.arange(self.thickness.size) + 1
        self.spacing, self.has_areas, self.boundaries = records.timeline.spacing, True, {}
        self.deepest = float(depths[:, columns].max())
        self.typical_thickness = max(float(np.average(self.thickness.mean(axis=1), weights=self._surfaces)), 0.01)
        self.quantities = [name for name in records.model.quantities if name != "diffusivity"]
        self._drift = records.water(float(period.edges[-1])).thickness - first if period.repeats else 0.0 * first
        self.place({})
        self.pools: Mapping[str, str] = {}  # the variable of each
        self.surveyed: dict[str, Variable] = {}
        self._choose_memory(len(layering.is_open) + self.thickness.size)

    def _choose_memory(self, exchanges: int) -> None:
        period, recent = self._period, self._records.recent
        recent.count = int(np.clip(_KEPT // exchanges, _FEWEST_RECORDS, _MOST_RECORDS))
        self.is_corrected = True
        self.longest_stretch = (recent.count - 3) * self.spacing
        if period.repeats and exchanges * period.count <= _KEPT_TO_REPEAT:
            recent.count = max(recent.count, 2 * period.count + 2)

    def place(self, sources: Mapping[str, Source]) -> None:
        self._sources = list(sources.values())
        self.discharging = {(name,): it.cells for name, it in sources.items()}
        self.discharge_shares = np.concatenate([np.zeros(0), *(it.shares for it in self._sources)])
        self._discharging_cells = np.concatenate([np.zeros(0, np.intp), *(it.cells for it in self._sources)])

    @property
    def mismatch(self) -> float:
        """Between the last volumes and the first, as a share of all the water."""
        gap = np.abs(self._drift.sum(axis=1)[self._interior.columns]) @ self._surfaces
        return float(gap / (self.thickness.sum(axis=1) @ self._surfaces))

    def supplied(self, interval: int) -> Array:
        """The m³/s that each column gains from discharges, and that repeating takes out of its change in volume."""
        drift = self._drift.sum(axis=1)[self._interior.columns] * self._surfaces / self._period.length
        return np.asarray(self._by_cell(self._discharges(interval)).sum(axis=1) + drift)

    def fixed_variables(self) -> dict[str, Variable]:
        return self.surveyed

    def held_open(self) -> AbstractContextManager[object]:
        return self._records.model.archive

    def volumes(self, times: Array) -> Array:
        def at(time: float) -> Array:
            number, fraction = self._period.locate(time)
            interval = number % self._period.count
            before = self._volumes(interval)
            return before + fraction * (self._volumes(interval + 1) - before) if fraction else before

        with self._reading():
            return np.array([at(time).ravel() for time in times.tolist()])

    def flows(self, starts: Array, ends: Array) -> Array:
        return self._held(lambda it: it.flows, starts, ends)

    def areas(self, starts: Array, ends: Array) -> Array:
        return self._held(lambda it: it.areas, starts, ends)

    def discharges(self, starts: Array, ends: Array) -> Array:
        return self._held(lambda it: it.discharges, starts, ends)

    def current(self, times: Array) -> tuple[Array, Array]:
        velocity = self._between(self._records.velocity, self._layering.values, times)
        return velocity.real, velocity.imag

    def quantity(self, name: str, times: Array) -> Array:
        return self._between(lambda record: self._records.quantity(name, record), self._layering.values, times)

    def diffusivity(self, times: Array, floors: Array) -> Array:
        values = self._between(lambda it: self._records.quantity("diffusivity", it), self._layering.at_floors, times)
        return values.reshape(floors.shape)

    def pool(self, name: str, unit: str, times: Array) -> tuple[Array, Array]:
        inside, beyond = (
            self._between(lambda record: self._records.pool(name, self.pools[name], unit, record), pick, times)
            for pick in (self._layering.values, self._layering.beyond)
        )
        return inside, beyond

    @contextmanager
    def _reading(self) -> Iterator[None]:
        """Only some records are checked before the run, so a fault in another stops it, and keeps its output."""
        try:
            with self.held_open():
                yield
        except InputError as error:
            if not self.is_running:
                raise
            raise RunError(str(error)) from error

    def _between(self, read: Callable[[int], Array], pick: Callable[[Array], Array], times: Array) -> Array:
        around = (self._records.timeline.around(self._period.stored(time)) for time in times.tolist())
        with self._reading():
            return np.array([_mean((pick(read(record)), weight) for record, weight in it).ravel() for it in around])

    def _held(self, pick: Callable[[_Interval], Array], starts: Array, ends: Array) -> Array:
        periods = (self._period.shares(*it) for it in zip(starts.tolist(), ends.tolist(), strict=True))
        with self._reading():
            return np.array([_mean((pick(self._interval(number)), share) for number, share in it) for it in periods])

    def _volumes(self, edge: int) -> Array:
        """`[column, layer]`. To repeat, the gap between the last record and the first is spread over the period."""
        period = self._period
        edge = edge % period.count if period.repeats else edge

        def make() -> Array:
            thickness = (
                self._records.water(float(period.edges[edge])).thickness - period.share_passed(edge) * self._drift
            )
            return np.maximum(self._layering.amounts(thickness), FILM) * self._surfaces[:, np.newaxis]

        return self._records.recent.get("volumes", edge, make)

    def _discharges(self, number: int) -> Array:
        span = self._period.edge(number), self._period.edge(number + 1)
        return np.concatenate([np.zeros(0), *(it.shares * it.mean_flow(*span) for it in self._sources)])

    def _by_cell(self, discharges: Array) -> Array:
        return np.bincount(self._discharging_cells, discharges, self.thickness.size).reshape(self.thickness.shape)

    def _interval(self, number: int) -> _Interval:
        is_steady = all(len(it.flow.times) == 1 for it in self._sources)
        number = number % self._period.count if is_steady else number
        return self._records.recent.get("intervals", number, lambda: self._balance(number))

    def _balance(self, number: int) -> _Interval:
        interior, layering, interval = self._interior, self._layering, number % self._period.count
        before, after, guess = self._volumes(interval), self._volumes(interval + 1), self._records.guess(interval)
        duration, discharges = np.diff(self._period.edges[interval : interval + 2]), self._discharges(number)
        needed, volumes = (after - before) / duration - self._by_cell(discharges), 0.5 * (before + after)
        flows, areas = guess.flows[interior.faces] * interior.signs[:, np.newaxis], guess.areas[interior.faces]
        whole, surplus = areas.sum(axis=1), needed.sum(axis=1) + interior.outflow @ flows.sum(axis=1)
        change = correction(interior.outflow, whole / interior.distances, surplus, volumes.sum(axis=1))
        velocity = np.divide(change, whole, out=np.zeros_like(change), where=whole > 0)
        through_links = layering.on_links(flows + velocity[:, np.newaxis] * areas)
        downward = layering.downward(through_links, needed, volumes)
        return _Interval(
            np.append(through_links, downward), np.append(layering.on_links(areas), 0 * downward), discharges
        )


def _mean(weighted: Iterable[tuple[Array, float]]) -> Array:
    """Exact where all the values are alike."""
    (first, _), *others = weighted
    return sum((weight * (values - first) for values, weight in others), first)
