"""Boils the water of a run down as it comes: a curve for each quantity, and for a bay a map of its mean."""

from collections.abc import Mapping
from typing import Literal

import numpy as np

from littoral.core.arrays import Array
from littoral.core.variables import Variable
from littoral.core.wetness import FILM
from littoral.domains.clock import parts
from littoral.domains.interface import Simulation
from littoral.engine.ecosystem import Ecosystem
from littoral.engine.output.clarity import SECCHI_DEPTH

WATER = {
    "oxygen": "oxygen",
    "chlorophyll": "chlorophyll",
    SECCHI_DEPTH: "Secchi depth",
    "nitrate": "nitrate",
    "ammonium": "ammonium",
}
LOWEST_OXYGEN, BED_OXYGEN = "lowest_oxygen", "bed_oxygen"
_SUM, _TIME_WET = "sum_of_", "time_wet"

Origin = Literal["simulated", "prescribed", "unknown"]
Variables = Mapping[str, Variable]


def origin_of(name: str, ecosystem: Ecosystem) -> Origin:
    if name == SECCHI_DEPTH:
        shades = any(pool.shading for it in ecosystem.bindings for pool in it.component.pools)
        follows = shades or "simulated" in (origin_of(it, ecosystem) for it in ecosystem.optics.quantities)
        return "unknown" if not ecosystem.knows_extinction else "simulated" if follows else "prescribed"
    if ("phytoplankton" if name == "chlorophyll" else name) in ecosystem.tracer_names:
        return "simulated"
    return "prescribed" if name in ecosystem.setting.available else "unknown"


def time_weights(times: Array, start: float, stop: float) -> Array:
    """What each output counts in the mean, over this period, of the straight lines between them."""
    lengths = np.diff(times)
    first, last = (np.clip((it - times[:-1]) / lengths, 0, 1) for it in (start, stop))
    of_later = lengths * (last**2 - first**2) / 2
    return (np.append(lengths * (last - first) - of_later, 0) + np.append(0, of_later)) / (stop - start)


class Water:
    """Give it each block of a run. It keeps one number an output for each curve, and one a cell for each map."""

    def __init__(self, simulation: Simulation, fixed: Variables, period: tuple[float, float]) -> None:
        setup, self._fixed, self.period = simulation.setup, fixed, period
        self.origins = {name: origin_of(name, simulation.ecosystem) for name in WATER}
        self.attributes: dict[str, dict[str, str]] = {}
        count = parts(setup.stop - setup.start, setup.output.every)
        self.times = np.append(setup.start + setup.output.every * np.arange(count), setup.stop)
        self._weights, self._done = time_weights(self.times, *period), 0
        areas = fixed.get("cell_area") or fixed.get("column_area")
        self.map_dimensions = areas.dimensions if areas else ()
        self._map_shape = areas.values.shape if areas else ()
        self._areas = np.nan_to_num(areas.values).ravel() if areas else np.ones(1)
        self.curves: dict[str, Array] = {}
        self._sums: dict[str, Array] = {}  # for each cell, over the time that it is wet
        self._time_wet = np.zeros(len(self._areas))

    def add(self, block: Variables) -> None:
        outputs = slice(self._done, self._done + len(block["time"].values))
        if outputs.start == outputs.stop:
            return
        self._done, thickness = outputs.stop, self._thickness(block)
        can_drain = "water_depth" in block or "layer_thickness" in block
        is_wet = thickness.sum(axis=1) > FILM * can_drain  # which would set every extreme
        thickness = thickness * is_wet[:, np.newaxis]
        self._time_wet += self._weights[outputs] @ is_wet
        for name in (it for it in WATER if it in block):
            self.attributes[name] = {"units": block[name].attributes["units"]}
            values = self._by_cell(block[name])
            weights = is_wet[:, np.newaxis] if name == SECCHI_DEPTH else thickness
            amounts, sizes = (values * weights).sum(axis=1), weights.sum(axis=1)
            self._extend(name, outputs, _ratio(amounts @ self._areas, sizes @ self._areas))
            self._sum(name, outputs, np.nan_to_num(_ratio(amounts, sizes)))
            if name == "oxygen":
                has_water = thickness > 0
                self._extend(LOWEST_OXYGEN, outputs, np.fmin.reduce(np.where(has_water, values, np.nan), axis=(1, 2)))
                lowest = has_water.shape[1] - 1 - has_water[:, ::-1].argmax(axis=1)
                self._sum(BED_OXYGEN, outputs, np.take_along_axis(values, lowest[:, np.newaxis], 1)[:, 0] * is_wet)

    def state(self) -> dict[str, Variable]:
        """All that the blocks have added."""
        curves = {name: Variable(("time",), it, self.attributes.get(name, {})) for name, it in self.curves.items()}
        sums = {_SUM + name: Variable(("cell",), it, {}) for name, it in self._sums.items()}
        return {**curves, **sums, _TIME_WET: Variable(("cell",), self._time_wet, {})}

    def restore(self, state: Variables) -> None:
        self.curves = {name: it.values for name, it in state.items() if it.dimensions == ("time",)}
        self.attributes = {name: dict(state[name].attributes) for name in self.curves if name in WATER}
        self._sums = {name.removeprefix(_SUM): it.values for name, it in state.items() if name.startswith(_SUM)}
        self._time_wet = state[_TIME_WET].values

    def _extend(self, name: str, outputs: slice, values: Array) -> None:
        self.curves.setdefault(name, np.full(len(self.times), np.nan))[outputs] = values

    def _sum(self, name: str, outputs: slice, values: Array) -> None:
        self._sums[name] = self._sums.get(name, 0.0) + self._weights[outputs] @ values

    def _by_cell(self, variable: Variable) -> Array:
        """As `[time, layer, cell]`, with 0 on land."""
        return np.nan_to_num(variable.values).reshape(len(variable.values), -1, len(self._areas))

    def _thickness(self, block: Variables) -> Array:
        if "layer_thickness" in block:
            return self._by_cell(block["layer_thickness"])
        if "water_depth" in block:  # a basin's layers are equal
            layers = len(self._fixed["layer"].values) if self.map_dimensions else 1
            return np.repeat(self._by_cell(block["water_depth"]) / layers, layers, axis=1)
        return np.tile(self._fixed["layer_thickness"].values[:, np.newaxis], (len(block["time"].values), 1, 1))

    def mean(self, name: str) -> float:
        """Over the period, while there is water."""
        curve = self.curves[name]
        return float(_ratio(self._weights @ np.nan_to_num(curve), self._weights @ np.isfinite(curve)))

    def lowest_oxygen(self) -> float:
        start, stop = self.period
        within = self.curves[LOWEST_OXYGEN][(start <= self.times) & (self.times <= stop)]
        return float(np.fmin.reduce(within, initial=np.nan))

    def maps(self) -> dict[str, Array]:
        """Of the mean over the depth and the period. Land, and what is never wet, is NaN."""
        sums = self._sums if self.map_dimensions else {}
        return {name: _ratio(it, self._time_wet).reshape(self._map_shape) for name, it in sums.items()}


def _ratio(amounts: Array, sizes: Array) -> Array:
    return np.divide(amounts, sizes, out=np.full(np.shape(amounts), np.nan), where=sizes > 0)
