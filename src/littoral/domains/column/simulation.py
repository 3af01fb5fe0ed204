"""A box or column from start to stop: the physics of a stretch of steps, then its biology, then its output."""

from collections.abc import Callable, Hashable, Iterator, Sequence

import numpy as np

from littoral.core.arrays import Array
from littoral.core.errors import InputError, RunError, under
from littoral.core.units import SECONDS_PER_DAY
from littoral.core.variables import Variable, describe
from littoral.domains.clock import Clock
from littoral.domains.column.biology import ColumnBiology
from littoral.domains.column.canopy import drag_renewals
from littoral.domains.column.environment import Environment
from littoral.domains.column.exchange import Exchanges
from littoral.domains.column.outfalls import Outfalls
from littoral.domains.column.output import ColumnOutput, Stretch
from littoral.domains.column.physics import ColumnPhysics, PhysicsStretch
from littoral.domains.column.physics_output import physics_names
from littoral.domains.column.settings import Box
from littoral.domains.column.soundness import sound_part
from littoral.domains.column.stretch import BiologyLanes, BiologyStretch, Influences, Surroundings
from littoral.domains.column.tide import TidalBox
from littoral.domains.heap import keep_freed_memory
from littoral.domains.interface import Block, Setup
from littoral.domains.mixing_settings import DIFFUSIVITY
from littoral.domains.resumable import Resumable
from littoral.domains.surroundings import WITHIN_THE_DAY, resolving_step
from littoral.domains.weather import Weather
from littoral.engine.naming import AxisNames
from littoral.engine.output.farms import farm_variables
from littoral.jit.vectors import LANES
from littoral.readers.series.series import Series

# Python is entered once per stretch. These bound the memory that one takes.
_CELLS_PER_STRETCH = 60_000
_FORCING_STEPS_PER_STRETCH = 80_000
_CHANGING_CELLS_PER_STRETCH = 200_000
_MEMBERS_PER_STRETCH = 8  # more than this make the stretch shorter
# Output is made once per block of stretches. These bound its memory, and let Ctrl-C be noticed within a second.
_HELD_CELLS_PER_BLOCK = 15_000
_REACTING_CELLS_PER_BLOCK = 600_000
_CELL_STEPS_PER_BLOCK = 3_000_000
_BLOCKS_ALONE = 32  # a single run has so many unless they would be tiny, for its progress and its checkpoints


class ColumnSimulation(Resumable):
    def __init__(self, settings: Box, setup: Setup) -> None:
        self.setup, self._settings = setup, settings
        self._thickness = settings.thickness
        self._floors = np.cumsum(self._thickness)
        self._depths = self._floors - self._thickness / 2
        self._tide = TidalBox(settings.tide, settings.depth, setup) if settings.tide else None
        self._weather = Weather(setup.forcing, setup.site, setup.light)
        is_turbulent, is_heated = settings.turbulence is not None, "temperature" in setup.initial
        with under("domain.mixing"):
            self._diffusivity = Series.constant(0.0) if is_turbulent else setup.load(settings.diffusivity, DIFFUSIVITY)
        self._physics: ColumnPhysics | None = None
        self._physics_names: list[str] = []
        if is_turbulent or is_heated or "salinity" in setup.initial:
            self._physics = ColumnPhysics(settings, setup, self._weather, self._diffusivity)
            self._physics_names = physics_names(is_turbulent, is_heated, self._physics.scheme)

        computed = ("current_speed", "bed_stress") if is_turbulent else ()
        deepest = self._tide.greatest_depth if self._tide else settings.depth
        self.ecosystem = setup.make_ecosystem(
            deepest, deepest / len(self._thickness), computed, area=settings.area, feels_drag=is_turbulent
        )
        if self._physics:
            self._physics.has_canopy = is_turbulent and self.ecosystem.has_canopy
        if self._tide:
            self._tide.fill_from_outside(self.ecosystem)
        self._environment = Environment(self.ecosystem, setup, self._weather, self._thickness, self._tide)
        self._area, self._cover = self._share_area()
        self._exchanges = Exchanges(settings.flushing, setup, self.ecosystem, self._depths)
        initial = {name: it.profiles(np.array([setup.start]), self._depths) for name, it in setup.initial.items()}
        self._outfalls = Outfalls(settings, setup, self.ecosystem, self._tide, len(self._exchanges.names))
        entries = [*self._exchanges.names, *self._outfalls.names, *["tide"] * bool(self._tide)]
        self._biology = ColumnBiology(
            self.ecosystem, self._thickness, initial, self._cover, entries, setup.output.mixing_gain
        )
        self._output = ColumnOutput(
            setup, self._biology, self._environment, self._tide, self._physics_names, settings, self._area or 1.0
        )
        mixing = None if is_turbulent else self._diffusivity
        self._influences = Influences(
            self._environment, self._exchanges, self._outfalls, self._tide, mixing, self._floors
        )
        self._footprints = None
        if setup.output.footprints:
            from littoral.domains.column.footprint import ColumnFootprints  # whose geometry is slow to import

            place = self._tide, self._area or 1.0, self._cover
            self._footprints = ColumnFootprints(settings, setup, self.ecosystem, *place)
        self._set_clock()
        self._done = 0

    def _set_clock(self) -> None:
        setup, settings = self.setup, self._settings
        step, biology_step = setup.time.steps(settings.default_step)
        if settings.turbulence is None and setup.time.biology_step is None:
            biology_step = step
        resolved = WITHIN_THE_DAY if self._tide else resolving_step(setup, self.ecosystem)
        self._step = min(step, resolved)
        if self._biology.is_idle and not self._output.samples_every_step:
            biology_step, resolved = step * np.ceil(min(SECONDS_PER_DAY / step, _FORCING_STEPS_PER_STRETCH)), np.inf
        self._clock = Clock(setup.start, setup.stop, setup.output.every, biology_step, resolved)
        self._step_seconds = min(biology_step, resolved)

    def _share_area(self) -> tuple[float | None, dict[str, float]]:
        farms = self.ecosystem.areas
        area = self._settings.area or max(farms.values(), default=None)
        if self._settings.area is None and len(set(farms.values()) - {0}) > 1 and self.ecosystem.tracers:
            cause = "farms of different areas draw on water of unknown area"
            raise InputError(cause, "Add the area of the water that they share.", key="domain.area")
        for binding in self.ecosystem.bindings:
            key = f"processes.{binding.name}"
            if binding.process.region is not None:
                raise InputError("a box or column has no map to lie on", "Give an area instead.", key=f"{key}.region")
            husbandry = binding.component.husbandry
            if husbandry and husbandry.area_is_nominal and self._settings.area is None and self.ecosystem.tracers:
                cause = f"{binding.name} has only a length of line, and draws on water of unknown area"
                raise InputError(cause, "Add the area of the water, or the farm's line_spacing.", key="domain.area")
            if area and farms.get(binding.name, area) > area:
                raise InputError("the farm is larger than the domain", "Raise domain.area.", key=f"{key}.area")
        whole = area or 1.0
        return area, {it.name: farms.get(it.name, whole) / whole for it in self.ecosystem.bindings}

    def _stretch_length(self, members: int) -> int:
        layers, physics_steps = len(self._thickness), self._step_seconds / self._step
        length = min(_CELLS_PER_STRETCH / layers, _FORCING_STEPS_PER_STRETCH / physics_steps)
        length *= min(1.0, _MEMBERS_PER_STRETCH / members)
        if self._physics and self._physics.profiles_change:
            length = min(length, _CHANGING_CELLS_PER_STRETCH / layers / physics_steps)
        return max(1, int(length))

    def _block_length(self, is_alone: bool) -> int:
        holds_all = self._output.samples_every_step or self._output.keeps_every_step
        held = _HELD_CELLS_PER_BLOCK * (1 if holds_all else self._clock.steps / (self._clock.records - 1))
        cells = min(held, _REACTING_CELLS_PER_BLOCK, _CELL_STEPS_PER_BLOCK * self._step / self._step_seconds)
        if is_alone:
            cells = min(cells, max(_HELD_CELLS_PER_BLOCK, self._clock.steps * len(self._thickness) / _BLOCKS_ALONE))
        return max(1, int(cells / len(self._thickness)))

    def fixed_variables(self) -> dict[str, Variable]:
        down = {"standard_name": "depth", "positive": "down", "axis": "Z"}
        variables = {
            "depth": Variable(("depth",), self._depths, describe("m", "depth of the layer's centre", **down)),
            "layer_thickness": Variable(("depth",), self._thickness, describe("m", "thickness of the layer")),
        }
        if self._settings.turbulence:
            attributes = describe("m", "depth of the interface between two layers", **down)
            variables["interface_depth"] = Variable(("interface_depth",), self._floors[:-1], attributes)
        if self._area:
            variables["domain_area"] = Variable((), np.array(self._area), describe("m2", "area of the water"))
        farms = farm_variables(self.ecosystem, self._cover, "1")
        variables |= self._footprints.variables() if self._footprints else {}
        return variables | farms | self._biology.fields.axes | self._biology.accounts.labels()

    def output_size(self) -> int:
        return self._clock.records * (
            len(self._output.chosen) * len(self._thickness) + 3 * self.ecosystem.ledger.flow_count + 10
        )

    def narrow_output(self, choose: Callable[[Sequence[str]], list[str]]) -> None:
        """Compute only some of the scenario's variables, for a study that would throw the rest away."""
        self._output.choose(choose(self._output.chosen))

    def _live_arrays(self) -> dict[str, Array]:
        physics = self._physics.live_arrays() if self._physics else {}
        footprints = self._footprints.live_arrays() if self._footprints else {}
        return self._biology.live_arrays() | physics | footprints | self._output.live_arrays()

    def axis_names(self) -> dict[str, AxisNames]:
        return self._biology.axis_names()

    @property
    def batch_key(self) -> Hashable:
        """Simulations with the same key can run together."""
        clock, physics = self._clock, self._physics and (self._physics.closure, self._physics.scheme)
        return clock.start, clock.stop, clock.every, clock.steps, self._step, self._done, len(self._thickness), physics

    def blocks(self) -> Iterator[Block]:
        for _, outcome in run_together([self]):
            if isinstance(outcome, RunError):
                raise outcome
            yield outcome

    def _lanes_key(self) -> Hashable:
        """Simulations with the same can react side by side."""
        biology = self._biology
        structure = None if biology.is_idle else biology.plan.structure
        shapes = tuple(part.shape for part in (*biology.state, biology.exchanged))
        return structure, shapes, self._influences.layout(), self._output.keeps_every_step


class _Group:
    """Simulations whose biology shares the lanes, by their positions in the batch."""

    def __init__(self, simulations: dict[int, ColumnSimulation]) -> None:
        self.simulations, members = simulations, list(simulations.values())
        self._first = members[0]
        self._lanes = BiologyLanes([it._biology for it in members], [it._influences for it in members])
        self.has_canopy = bool(self._first._physics and self._first._physics.has_canopy)

    def begin(self, shared: "_Shared") -> None:
        self._stretches = [shared.stretch_of(it._physics) for it in self.simulations.values()]
        is_kept = self._first._output.is_kept(self._stretches[0])
        self._biology = BiologyStretch(self._lanes, self._stretches, is_kept, shared.surroundings)

    def catch_up(self, edge: int, physics: PhysicsStretch) -> None:
        """Follow the physics to this position among the edges, and give it the drag there."""
        self._biology.advance(edge)
        for simulation, drag in zip(self.simulations.values(), self._biology.drag(), strict=True):
            assert simulation._physics is not None
            physics.set_drag(simulation._physics, drag)

    def finish(self, edges: Array) -> None:
        """Take the rest of the steps, and hand each simulation what it needs for its output."""
        self._biology.advance(len(edges) - 1)
        for column, simulation in enumerate(self.simulations.values()):
            simulation._done = int(edges[-1])
            stretch, (kept, sums) = self._stretches[column], self._biology.of_column(column)
            if simulation._footprints:
                simulation._footprints.follow_stretch(stretch, kept.flows)
            simulation._output.hold(stretch, kept, sums)
        del self._biology, self._stretches  # or two stretches would be in memory at once


class _Shared:
    """What all groups have in common on the steps between some edges of the clock."""

    def __init__(self, clock: Clock, edges: Array, physics: PhysicsStretch | None) -> None:
        durations, is_new = clock.durations(edges[:-1]), (edges > edges[0]) | (edges == 0)
        last_steps, is_output = np.append(durations[0], durations), clock.is_output(edges) & is_new
        self._bare, self._physics = Stretch(clock.times(edges), last_steps, is_new, is_output, None), physics
        self._stretches: dict[Hashable, Stretch] = {}
        self.surroundings: dict[Hashable, Surroundings] = {}

    def stretch_of(self, member: ColumnPhysics | None) -> Stretch:
        if not (self._physics and member):
            return self._bare
        stretch = self._bare._replace(history=self._physics.history(member))
        return self._stretches.setdefault(self._physics.place(member), stretch)


def _groups(simulations: dict[int, ColumnSimulation]) -> list[_Group]:
    alike: dict[Hashable, list[int]] = {}
    for index, simulation in simulations.items():
        alike.setdefault(simulation._lanes_key(), []).append(index)
    parts = (indices[first : first + LANES] for indices in alike.values() for first in range(0, len(indices), LANES))
    return [_Group({index: simulations[index] for index in part}) for part in parts]


def run_together(simulations: Sequence[ColumnSimulation]) -> Iterator[tuple[int, Block | RunError]]:
    """Run simulations that share a `batch_key` side by side. One that fails drops out."""
    keep_freed_memory()
    running = dict(enumerate(simulations))
    clock, groups = simulations[0]._clock, _groups(running)
    block = min(it._block_length(len(simulations) == 1) for it in simulations)
    stretch = min(it._stretch_length(len(simulations)) for it in simulations)
    for start in range(simulations[0]._done, clock.steps, block):
        end, members = min(start + block, clock.steps), list(running.items())
        for first in range(start, end, stretch) if members else ():
            _run_stretch(list(running.values()), groups, np.arange(first, min(first + stretch, end) + 1))
        for index, simulation in members:
            variables, failure = sound_part(simulation._output.release())
            yield index, Block(variables, end / clock.steps, failure is None)
            if failure:
                del running[index]
                yield index, failure
        groups = groups if len(running) == len(members) else _groups(running)


def _run_stretch(simulations: list[ColumnSimulation], groups: list[_Group], edges: Array) -> None:
    """The physics goes first, and the biology of the groups with a canopy has to keep up with it."""
    first, coupled = simulations[0], [group for group in groups if group.has_canopy]
    clock, physics = first._clock, None
    if first._physics:
        durations = clock.durations(edges[:-1])
        counts = np.maximum(np.ceil(durations / first._step - 1e-9), 1).astype(np.intp)
        members = [it._physics for it in simulations if it._physics]
        physics = PhysicsStretch(members, clock.times(edges), durations, counts)
    shared = _Shared(clock, edges, physics)
    for group in coupled:
        group.begin(shared)
    if physics:
        for edge in drag_renewals(clock, edges) if coupled else ():
            physics.advance(edge)
            for group in coupled:
                group.catch_up(edge, physics)
        physics.finish()
    for group in groups:
        if not group.has_canopy:
            group.begin(shared)
        group.finish(edges)
