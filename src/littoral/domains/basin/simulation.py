"""A basin from start to stop, one stretch of compiled steps at a time."""

from collections.abc import Mapping

import numpy as np

from littoral.core.arrays import Array
from littoral.core.variables import Variable
from littoral.domains import surroundings
from littoral.domains.basin.breakdown import breakdown
from littoral.domains.basin.building.bed import mended
from littoral.domains.basin.building.initial_state import layer_centres
from littoral.domains.basin.building.parts import Parts
from littoral.domains.basin.building.steps import choose_steps
from littoral.domains.basin.driver import Engine
from littoral.domains.basin.output import flow_names, flow_values, grid_variables
from littoral.domains.basin.records import NONE, SOUND, Model, field_of
from littoral.domains.basin.settings import Basin
from littoral.domains.clock import Clock
from littoral.domains.clock import parts as equal_parts
from littoral.domains.interface import Setup
from littoral.domains.spatial.overview import Overview, Work
from littoral.domains.spatial.recorder import Recorder, grid_map
from littoral.domains.spatial.simulation import SpatialSimulation
from littoral.engine.columns import look
from littoral.engine.naming import AxisNames
from littoral.engine.planning import with_sums
from littoral.engine.records import FIND_DRAG

# Python is entered once per stretch. These bound the time and the memory that one takes.
_CELL_STEPS_PER_STRETCH = 5_000_000
_FORCING_VALUES_PER_STRETCH = 500_000

# What one step hands to the next, by the table of the flow that holds it.
_LIVE_FIELDS = {
    "cells": ("level", "depth", "change", "bed_stress", "bed_stress_sum", "wind_stress"),
    "layers": ("speed", "speed_sum", "rise", "energy", "dissipation", "viscosity", "diffusivity"),
    "faces": ("depth", "flow"),
    "face_layers": ("velocity", "flux", "shear"),
    "now": ("substeps", "averaged_time"),
}


class BasinSimulation(SpatialSimulation):
    def __init__(self, settings: Basin, setup: Setup) -> None:
        self.setup, self._settings = setup, settings
        self._parts = parts = Parts(settings, setup)
        self.ecosystem = parts.ecosystem
        lay_out, own = grid_map(parts.bed.is_water), flow_names(settings.is_turbulent)
        self._recorder = Recorder(
            setup, self.ecosystem, parts.chart, parts.placement, settings.layers, parts.entries, lay_out, own
        )
        parts.state = with_sums(parts.state, self._recorder.tallies)
        self._step, biology_step = choose_steps(settings, setup.time, parts.flow)
        resolved = surroundings.resolving_step(setup, self.ecosystem)
        self._clock = Clock(setup.start, setup.stop, self._recorder.interval, biology_step, resolved)
        by_work = _CELL_STEPS_PER_STRETCH / (len(parts.chart) * settings.layers)
        ghosts = len(parts.state.tracers) - len(parts.chart)  # each has a level of its own
        steps = min(by_work, _FORCING_VALUES_PER_STRETCH / (parts.table.knots + ghosts))
        self._stretch = max(1, int(steps * self._step / biology_step))
        self._running: tuple[Engine, Model] | None = None
        self._done = 0

    def fixed_variables(self) -> dict[str, Variable]:
        return grid_variables(self._parts.bed) | self._fixed_variables()

    def overview(self) -> Overview:
        parts, steps = self._parts, self._clock.steps
        longest = float(self._clock.durations(np.array(0)))
        moves = equal_parts(longest, self._step)
        work = Work(steps * moves, steps, self._settings.layers, len(parts.carried), True, self._settings.is_turbulent)
        facts = {"grid": f"{len(parts.bed.x):,} by {len(parts.bed.y):,}", "mended": mended(parts.bed)}
        return Overview(parts.chart, parts.placement, parts.features(), (longest / moves, longest), work, facts)

    def output_size(self) -> int:
        return round(self._recorder.output_size() / self._parts.bed.is_water.mean())

    def _live_arrays(self) -> dict[str, Array]:
        parts = self._parts
        flow = {f"{it}_{name}": field_of(parts.flow, it, name) for it, names in _LIVE_FIELDS.items() for name in names}
        state = {name: part for name, part in parts.state._asdict().items() if name != "cover"}
        returning = {f"returning_{name}": part for name, part in parts.returning._asdict().items()}
        return flow | state | returning | {"held": parts.held} | self._recorder.live_arrays()

    def axis_names(self) -> dict[str, AxisNames]:
        carried = self._parts.carried
        own: dict[str, AxisNames] = {name: {2: carried} for name in ("tracers", "sinking", "returning_water")}
        return super().axis_names() | own | {"held": {0: self._parts.source_names, 1: carried}}

    def _run_stretch(self, edges: Array) -> None:
        # No further than the first output, whose maps may be large.
        edges = edges[: np.append(self._clock.is_output(edges[1:-1]), True).argmax() + 2]
        for first, last in self._pauses(edges):
            self._advance(edges[first : last + 1])
            self._arrive(int(edges[last]))

    def _advance(self, edges: Array) -> None:
        parts, times, durations = self._parts, self._clock.times(edges), self._clock.durations(edges[:-1])
        counts = np.maximum(np.ceil(durations / self._step - 1e-9), 1).astype(np.intp)
        forcing = parts.forcing(times, durations, counts)
        if self._running is None:
            model = parts.model(self._recorder.books, forcing)
            self._running = Engine(self._settings, self.ecosystem, self._plan, model), model
        engine, model = self._running
        engine.advance(model._replace(forcing=forcing), durations, counts)
        now = parts.flow.now[0]
        if now["fault"] != SOUND:
            ends, _ = surroundings.subdivide(times[:-1], times[1:], counts, 1.0)
            raise breakdown(parts.flow, parts.chart, parts.bed.is_water, ends[now["moment"]])

    def _record(self, time: Array, last_step: Array) -> None:
        parts, count = self._parts, len(self._parts.chart)
        own = flow_values(parts.flow, count)
        scalars = surroundings.scalars(self.ecosystem, self.setup, parts.weather, time, time, last_step).repeat(
            count, axis=0
        )
        if parts.stress_scalar != NONE:
            scalars[:, parts.stress_scalar] = own["bed_stress"]
        tracers = np.ascontiguousarray(parts.state.tracers[:count, :, : len(self.ecosystem.tracers)])
        state, profiles = parts.state._replace(tracers=tracers), self._profiles(float(time[0]), own)
        if self._done == 0 and self.ecosystem.has_canopy:  # the flow sets out before the processes first run
            look(self._work, FIND_DRAG, state, profiles, scalars, state.sums)
        self._recorder.record(float(time[0]), float(last_step[0]), self._work, state, profiles, scalars, own)

    def _profiles(self, time: float, own: Mapping[str, Array]) -> Array:
        parts, layers, depth = self._parts, self._settings.layers, own["water_depth"]
        profiles = np.empty((len(depth), layers, len(self.ecosystem.profile_names)))
        for index, name in enumerate(self.ecosystem.profile_names):
            if name in self.setup.forcing:
                centres = layer_centres(depth, layers)[np.newaxis]
                profiles[..., index] = self.setup.forcing[name].at_moving_depths(np.array([time]), centres)[0]
            elif name in parts.carried:
                profiles[..., index] = parts.state.tracers[: len(depth), :, parts.carried.index(name)]
            elif name == "current_speed":
                profiles[..., index] = np.hypot(own["velocity_east"], own["velocity_north"])
            else:
                profiles[..., index] = depth[:, np.newaxis] / layers
        return profiles
