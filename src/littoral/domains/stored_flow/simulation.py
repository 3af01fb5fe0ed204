"""A stored flow from start to stop: read the records of a stretch of steps, run it, and hand over its output."""

import warnings
from functools import cached_property

import numpy as np

from littoral.core.arrays import Array
from littoral.core.dates import show_time
from littoral.core.errors import InputError, InputWarning, RunError, suggest, under
from littoral.core.variables import Variable
from littoral.domains.breakdown import not_finite
from littoral.domains.clock import Clock, parts
from littoral.domains.interface import Setup
from littoral.domains.mixing_settings import DIFFUSIVITY
from littoral.domains.spatial.overview import Overview, Work
from littoral.domains.spatial.recorder import Recorder
from littoral.domains.spatial.regions import place_processes
from littoral.domains.spatial.simulation import SpatialSimulation
from littoral.domains.stored_flow import loop, maps
from littoral.domains.stored_flow.inlets import Inlets
from littoral.domains.stored_flow.opening import open_store
from littoral.domains.stored_flow.overview import map_features, wetted_chart
from littoral.domains.stored_flow.settings import StoredFlow
from littoral.domains.stored_flow.sharpening import make_limits
from littoral.domains.stored_flow.surroundings import Surroundings, centre_depths, supplied_by
from littoral.domains.stored_flow.upwind import Network, make_scratch
from littoral.domains.surroundings import resolving_step
from littoral.domains.vertical_mixing import make_mixing_work
from littoral.engine.planning import make_state, with_sums

_LONGEST_DEFAULT_STEP = 1800.0  # s
_NUMBERS_PER_STRETCH = 500_000  # Python is entered once per stretch, and this bounds the memory that one takes
_STEPS_PER_STRETCH = 500


class StoredFlowSimulation(SpatialSimulation):
    def __init__(self, settings: StoredFlow, setup: Setup) -> None:
        self.setup = setup
        self._store = store = open_store(settings, setup)
        self._mesh = store.mesh
        with store.held_open():
            self._set_up(settings)
        self._set_clock()
        self._done, store.is_running = 0, True

    def _set_up(self, settings: StoredFlow) -> None:
        setup, store, mesh = self.setup, self._store, self._mesh
        with under("domain.mixing"):
            mixing = None if settings.mixing is None else setup.load(settings.mixing, DIFFUSIVITY)

        placement = place_processes(setup, mesh.chart)
        self.ecosystem = setup.make_ecosystem(
            store.deepest, store.typical_thickness, supplied_by(store), areas=placement.areas
        )
        if store.was_slowed_by_farms and self.ecosystem.has_canopy and not settings.current_inside_farm:
            note = "domain.file: this flow was computed with the drag of farms, which now slow it once more."
            warnings.warn(f"{note} If they are the same, add current_inside_farm: true.", InputWarning, stacklevel=2)
        self._surroundings = Surroundings(setup, self.ecosystem, store, mixing)
        start = np.array([setup.start])
        depths = centre_depths(self._surroundings.thickness(self._store.volumes(start)))
        initial = {name: series.at_moving_depths(start, depths)[0] for name, series in setup.initial.items()}
        self._state = make_state(self.ecosystem, initial, placement.cover, (mesh.columns, mesh.layers))
        self._start_from_store(settings)
        self._inlets = Inlets(settings, store, setup, self.ecosystem, depths.ravel())
        own = list(self._own(start))
        self._chart = wetted_chart(mesh, setup, lambda time: self._own(time)["water_depth"])
        self._placement = placement
        self._recorder = Recorder(
            setup, self.ecosystem, self._chart, placement, mesh.layers, self._inlets.names, maps.lay_out, own
        )
        self._state = with_sums(self._state, self._recorder.tallies)

    def _start_from_store(self, settings: StoredFlow) -> None:
        names = list(self.ecosystem.tracer_names)
        for name in settings.pools:
            with under(f"domain.pools.{name}"):
                if name not in names:
                    remedy = f"Give it any value under initial to simulate it. {suggest(name, names) * bool(names)}"
                    raise InputError(f"{name} is not a simulated pool", remedy)
                unit = self.ecosystem.tracers[names.index(name)].unit
                inside, _ = self._store.pool(name, unit, np.array([self.setup.start]))
            self._state.tracers[..., names.index(name)] = self._surroundings.stacked(inside)[0]

    def _set_clock(self) -> None:
        setup, spacing, interval = self.setup, self._store.spacing, self._recorder.interval
        step, biology_step = setup.time.steps(min(spacing, _LONGEST_DEFAULT_STEP))
        biology_step = step if setup.time.biology_step is None else biology_step
        resolved = resolving_step(setup, self.ecosystem)
        self._clock = Clock(setup.start, setup.stop, interval, biology_step, resolved)
        longest, followed = min(biology_step, interval, resolved), self._store.longest_step
        self._moves = parts(longest, min(step, spacing, followed if setup.time.step is None else step))
        if setup.time.step is not None and longest / self._moves > followed:
            note = f"time.step: the current is too fast for steps of over {followed:.3g} s, which smear a plume."
            warnings.warn(f"{note} Shorten it, or leave it out.", InputWarning, stacklevel=2)
        numbers = self._moves * (self._mesh.exchanges + len(self._mesh.segment_of_cell))
        at_hand = self._store.longest_stretch / longest
        self._stretch = max(1, int(min(_NUMBERS_PER_STRETCH // numbers, _STEPS_PER_STRETCH, at_hand)))

    def fixed_variables(self) -> dict[str, Variable]:
        coordinates = maps.coordinates(self._mesh.chart, self._store.numbers)
        return coordinates | self._store.fixed_variables() | self._fixed_variables()

    def output_size(self) -> int:
        return self._recorder.output_size()

    def overview(self) -> Overview:
        steps, longest = self._clock.steps, float(self._clock.durations(np.array(0)))
        work = Work(steps * self._moves, steps, self._mesh.layers, len(self.ecosystem.tracers), False)
        records = (self.setup.stop - self.setup.start) / self._store.spacing
        work = work._replace(corrected_records=records * self._store.is_corrected)
        features = map_features(self._mesh, self._inlets)
        return Overview(self._chart, self._placement, features, (longest / self._moves, longest), work, {})

    def _live_arrays(self) -> dict[str, Array]:
        state = {name: part for name, part in self._state._asdict().items() if name != "cover"}
        return state | self._recorder.live_arrays()

    def _run_stretch(self, edges: Array) -> None:
        with self._store.held_open():
            steps = self._steps(edges)
            for first, last in self._pauses(edges):
                part = _part_of(steps, first, last, self._moves)
                fault, step, cell = loop.advance(self._work, self._state, self._transport, part, self._recorder.books)
                if fault != loop.SOUND:
                    raise self._breakdown(fault, self._done + step + 1, cell)
                self._arrive(int(edges[last]))

    def _breakdown(self, fault: int, edge: int, cell: int) -> RunError:
        mesh, time = self._mesh, float(self._clock.times(np.array(edge)))
        column, layer = divmod(cell, mesh.layers)
        segment = self._store.numbers[mesh.segment_of_cell[cell]]
        place = f"segment {segment} (layer {layer + 1} at {mesh.chart.place(column)})"
        if fault == loop.NOT_FINITE:
            return not_finite("a pool", time, f"in {place}")
        return RunError(
            f"the run broke down by {show_time(time)}: far more water circles through {place} than it holds. "
            "Shorten time.step, and check the stored volumes and flows there."
        )

    @cached_property
    def _transport(self) -> loop.Transport:
        mesh, inlets, tracers = self._mesh, self._inlets, len(self.ecosystem.tracers)
        cells, faces = mesh.columns * mesh.layers, len(mesh.source)
        column = np.arange(cells) // mesh.layers
        # Unsigned, so that the compiler drops its test for negative indices.
        source, target, inlet_cell = (it.astype(np.uint32) for it in (mesh.source, mesh.target, inlets.cells))
        surface = mesh.chart.areas[column]
        return loop.Transport(
            Network(source, target, mesh.face_position, inlet_cell, inlets.exchanges, column, surface),
            self._state.tracers.reshape(cells, tracers),
            make_scratch(cells, faces, tracers),
            make_limits(cells, faces, tracers),
            make_mixing_work(mesh.layers, tracers),
            np.zeros(mesh.layers),
        )

    def _steps(self, edges: Array) -> loop.Steps:
        mesh, store, surroundings = self._mesh, self._store, self._surroundings
        times, durations = self._clock.times(edges), self._clock.durations(edges[:-1])
        starts = (times[:-1, np.newaxis] + np.outer(durations, np.arange(self._moves) / self._moves)).ravel()
        ends = np.append(starts[1:], times[-1])
        middles, volumes = 0.5 * (starts + ends), store.volumes(np.append(starts, times[-1]))
        thickness, flows = surroundings.thickness(volumes), store.flows(starts, ends)
        mixing = np.zeros((len(starts), len(mesh.inner)))
        if store.horizontal_diffusivity:
            sides = mesh.is_shared_side
            mixing[:, sides] = (
                store.horizontal_diffusivity * store.areas(starts, ends)[:, mesh.inner[sides]] / mesh.distances[sides]
            )
        inlets, concentrations = self._inlets.water(starts, ends, flows)
        steps = loop.Steps(
            # Reactions come first in a step, so they act on the water that is there at its start.
            profiles=surroundings.profiles(0.5 * (times[:-1] + times[1:]), thickness[: -1 : self._moves]),
            scalars=surroundings.scalars(times[:-1], times[1:], durations),
            durations=np.repeat(durations / self._moves, self._moves),
            volumes=volumes,
            faces=flows[:, mesh.inner],
            mixing=mixing,
            inlets=inlets,
            concentrations=concentrations,
            diffusivity=surroundings.diffusivity(middles, thickness[1:]),
        )
        return loop.Steps(*map(np.ascontiguousarray, steps))

    def _record(self, time: Array, last_step: Array) -> None:
        own = self._own(time)
        profiles = self._surroundings.profiles(time, own["layer_thickness"][np.newaxis])[0]
        scalars = self._surroundings.scalars(time, time, last_step)[0]
        self._recorder.record(float(time[0]), float(last_step[0]), self._work, self._state, profiles, scalars, own)

    def _own(self, time: Array) -> dict[str, Array]:
        """The domain's own variables at one time."""
        surroundings = self._surroundings
        thickness = surroundings.thickness(self._store.volumes(time))[0]
        depth = thickness.sum(axis=1)
        own = {"water_level": depth - self._mesh.chart.bed_depth, "water_depth": depth, "layer_thickness": thickness}
        if self._store.has_areas:
            east, north = (surroundings.stacked(part)[0] for part in self._store.current(time))
            own |= {"velocity_east": east, "velocity_north": north}
        if "bed_stress" in self._store.quantities:
            own["bed_stress"] = surroundings.bed_stress(time)[0]
        return own


def _part_of(steps: loop.Steps, first: int, end: int, moves: int) -> loop.Steps:
    by_move = {name: part[first * moves : end * moves] for name, part in steps._asdict().items()}
    return loop.Steps(**by_move)._replace(
        profiles=steps.profiles[first:end], scalars=steps.scalars[first:end], volumes=steps.volumes[first * moves :]
    )
