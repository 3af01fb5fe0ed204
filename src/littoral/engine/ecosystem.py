"""The processes of a scenario, checked against each other and against what is supplied."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from littoral.core.arrays import Array
from littoral.core.declarations import Component, Outside, Process, Setting
from littoral.core.errors import InputError, suggest, under
from littoral.core.faults import lacking
from littoral.core.quantities import (
    ELEMENTS,
    PLANKTON,
    QUANTITIES,
    REDFIELD,
    WATER_POOLS,
    Content,
    Quantity,
    organic_pools,
)
from littoral.core.stoichiometry import FullLegs, balanced_legs
from littoral.engine.binding import CURRENT_INSIDE, Binding, size_of
from littoral.engine.ledger import Ledger, element_vector
from littoral.engine.records import AS_GIVEN, CELL_SLOTS, USUAL_SCALARS, WATER_OUTPUTS

SOLIDS = organic_pools("fast_detritus")  # what the waste of a farm is, by element
_REMEDIES = {
    "par": "Add par or shortwave under forcing, or cloud_cover to have it computed.",
    "wind_speed": "Add wind_speed, or wind_east and wind_north, under forcing.",
    "bed_stress": "Add bed_stress under forcing, or use a domain that computes its currents.",
    "chlorophyll": "Add chlorophyll under forcing to stand for all food, or else phytoplankton, which is only itself.",
}


@dataclass(frozen=True)
class Optics:
    """What adds to the background extinction, in 1/m per unit of each."""

    per_chlorophyll: float = 0.0
    per_chlorophyll_two_thirds: float = 0.0
    per_pool: Mapping[str, float] = field(default_factory=dict)

    @property
    def quantities(self) -> list[str]:
        """Those that shade."""
        return [*self.per_pool, *["chlorophyll"] * bool(self.per_chlorophyll or self.per_chlorophyll_two_thirds)]


class FarmEffects(NamedTuple):
    """What becomes of the canopies and the waste that processes declare."""

    has_drag: bool = False
    shelter: int = AS_GIVEN
    waste_lands: bool = False


class Tracer(NamedTuple):
    """A pool that the water carries. One that a process owns brings its own initial and inflow values."""

    name: str
    unit: str
    meaning: str
    slot: int
    content: Content
    owner: int | None = None  # index of the binding
    initial: float = 0.0
    inflow: float = 0.0

    @property
    def quantity(self) -> Quantity:
        return Quantity(self.name, self.unit, self.meaning, "pool", (0, np.inf))


def plankton_composition(processes: Mapping[str, Process]) -> dict[str, Content]:
    """Redfield's, unless a process requires another."""
    required: dict[str, Content] = {}
    for name, process in processes.items():
        for pool, content in process.composition().items():
            if required.setdefault(pool, content) != content:
                raise InputError(
                    f"two processes give {pool} different compositions", "Make them agree.", key=f"processes.{name}"
                )
    return {pool: required.get(pool, REDFIELD) for pool in PLANKTON}


class Ecosystem:
    """Decides which pools are simulated, and lays out every pool, reaction and output. Nothing is compiled here.

    `setting.available` holds what the scenario and the domain supply; `simulated` are the water pools among it that
    have initial values. `areas` gives the m² of the processes whose size is known.
    """

    def __init__(
        self,
        processes: Mapping[str, Process],
        setting: Setting,
        simulated: Collection[str],
        optics: Optics,
        areas: Mapping[str, float],
        effects: FarmEffects,
    ) -> None:
        self.effects = effects
        self.optics = optics
        self.areas = areas
        self.prescribed = [pool for pool in WATER_POOLS if pool in setting.available and pool not in simulated]
        # A process may declare itself differently once it sees what the others simulate.
        bindings = self._bind(processes, setting)
        started = {pool for binding in bindings for pool in binding.component.simulates}
        available = setting.available | started
        self.setting = replace(
            setting, available=available | ({"chlorophyll"} if "phytoplankton" in available else set())
        )
        self.bindings = bindings if self.setting.available == setting.available else self._bind(processes, self.setting)
        self.contents = {pool: setting.composition.get(pool, QUANTITIES[pool].content) for pool in WATER_POOLS}
        self.tracers = [
            Tracer(pool, QUANTITIES[pool].unit, QUANTITIES[pool].meaning, CELL_SLOTS[pool], self.contents[pool])
            for pool in WATER_POOLS
            if pool in available and pool not in self.prescribed
        ]
        self.row = len(CELL_SLOTS)
        self.stock_count = 0
        self.output_count = len(WATER_OUTPUTS)
        self.ledger = Ledger(self.prescribed)
        self.flow_names: list[str] = []
        self.legs: list[list[FullLegs]] = []  # for each binding and reaction
        self.solids: list[dict[int, FullLegs]] = []  # for each binding, by reaction: the legs that make its waste
        for binding in self.bindings:
            with under(f"processes.{binding.name}"):
                self._check_needs(binding)
                self._place(binding)
                self._open_flows(binding)
                self.solids.append(self._solids(binding))

    def _bind(self, processes: Mapping[str, Process], setting: Setting) -> list[Binding]:
        bindings: list[Binding] = []
        among_all = replace(setting, processes=tuple(processes.values()))
        for name, process in processes.items():
            with under(f"processes.{name}"):
                components = process.components(replace(among_all, area=self.areas.get(name)))
                components = [self._with_drag(it) for it in components]
            bindings += [Binding(name, process, it, index) for index, it in enumerate(components, len(bindings))]
        return bindings

    def _with_drag(self, component: Component) -> Component:
        if component.place == "water" and (component.canopy or component.waste):
            raise InputError("a component in the water cannot have a canopy or waste", "Give it a span of depths.")
        if component.canopy and self.effects.has_drag:
            return replace(component, diagnostics=[*component.diagnostics, CURRENT_INSIDE])
        return replace(component, canopy=None)

    def _check_needs(self, binding: Binding) -> None:
        for need in binding.component.needs:
            if need not in self.setting.available:
                simulate = ", or under initial to simulate it" if need in WATER_POOLS else ""
                remedy = _REMEDIES.get(need, f"Add {need} under forcing to prescribe it{simulate}.")
                cause = f"this process needs {need}, which nothing supplies"
                lacking([need], cause, remedy, may_cause_more=need in WATER_POOLS)

    def _place(self, binding: Binding) -> None:
        binding.first_output = self.output_count
        self.output_count += 1 + size_of(binding.report) + len(binding.component.reactions)
        if not binding.in_water:
            binding.own_start = self.stock_count
            self.stock_count += len(binding.seed())
            return
        if binding.component.memory:
            raise InputError("a component in the water cannot have memory", "Declare it as a pool.")
        binding.own_start = self.row
        for pool in binding.component.pools:
            inflow = pool.initial if pool.inflow is None else pool.inflow
            name = f"{binding.prefix}_{pool.name}"
            self.tracers.append(
                Tracer(name, pool.unit, pool.meaning, self.row, pool.content, binding.index, pool.initial, inflow)
            )
            self.row += 1

    def _open_flows(self, binding: Binding) -> None:
        """Reactions come first, then settling, then the harvest and the seeding of each pool."""
        component = binding.component
        contents = self.contents | {pool.name: pool.content for pool in component.pools}
        held = {*self.tracer_names, *binding.own_names}
        reactions = [balanced_legs(reaction, contents) for reaction in component.reactions]
        self.legs.append(reactions)
        groups: dict[str, list[tuple[str, FullLegs]]] = {
            "reactions": [(reaction.name, legs) for reaction, legs in zip(component.reactions, reactions, strict=True)],
            "settling": [(name, {pool: -1.0, bed: 1.0}) for name, pool, bed in self.sinking(binding) if bed],
        }
        for entry, sign in (("harvest", -1.0), ("seed", 1.0)) if component.husbandry else ():
            groups[entry] = [
                (entry, {pool.name: sign, **{Outside(entry, item): -sign * pool.content[item] for item in ELEMENTS}})
                for pool in component.pools
            ]
        for _, pool, bed in self.sinking(binding):
            if bed and not np.array_equal(element_vector(contents[pool]), element_vector(contents[bed])):
                raise InputError(f"{pool} settles into {bed}, which has another content", "Make them the same.")
        for group, flows in groups.items():
            binding.flows[group] = self.ledger.flow_count
            for name, legs in flows:
                self.ledger.add_flow(binding.name, name, legs, contents, held)
                # Any other flow moves one pool, which is its first leg.
                what = f"reaction {name}" if group == "reactions" else f"{group} of {next(iter(legs))}"
                self.flow_names.append(f"{binding.name}: {what}")

    def _solids(self, binding: Binding) -> dict[int, FullLegs]:
        waste, names = binding.component.waste, [it.name for it in binding.component.reactions]
        solids: dict[int, FullLegs] = {}
        for name in waste.reactions if waste else ():
            if name not in names:
                raise InputError(f"its waste names the unknown reaction '{name}'", suggest(name, names))
            legs = self.legs[binding.index][names.index(name)]
            solids[names.index(name)] = {pool: it for pool, it in legs.items() if pool in SOLIDS.values() and it > 0}
        return solids

    @property
    def has_canopy(self) -> bool:
        return any(binding.component.canopy for binding in self.bindings)

    def sinking(self, binding: Binding) -> list[tuple[str, str, str | None]]:
        """Each simulated pool that the component sinks: the velocity's name, the pool, and its bed pool if any."""
        found = []
        for sinking in binding.component.sinking:
            for pool in sinking.pools:
                bed = sinking.pools[pool] if isinstance(sinking.pools, Mapping) else None
                if bed and pool in self.prescribed:
                    raise InputError(f"{pool} settles, so it cannot be prescribed", "Move it from forcing to initial.")
                if pool in self.tracer_names or pool in binding.own_names:
                    found.append((sinking.name, pool, bed))
        return found

    def needs(self, quantity: str) -> bool:
        return any(quantity in binding.component.needs for binding in self.bindings)

    @property
    def knows_extinction(self) -> bool:
        """Whether the background and all that shades are supplied, as they must be if anything needs light."""
        return self.setting.available >= {"extinction", *self.optics.quantities}

    @property
    def report_size(self) -> int:
        """The most numbers that any component reports."""
        return max((size_of(binding.report) for binding in self.bindings), default=0)

    @property
    def tracer_names(self) -> list[str]:
        return [tracer.name for tracer in self.tracers]

    @cached_property
    def profile_names(self) -> list[str]:
        """What a domain gives `react` for each layer, in order."""
        properties = ["temperature", "salinity", "current_speed"]
        if "phytoplankton" not in self.setting.available:
            properties.append("chlorophyll")
        return ["thickness", *(name for name in properties if name in self.setting.available), *self.prescribed]

    @cached_property
    def scalar_names(self) -> list[str]:
        """What a domain gives `react` for the whole column, in order. Inputs follow as `process.input`."""
        supplied = [name for name in ("wind_speed", "bed_stress") if name in self.setting.available]
        inputs = [f"{binding.name}.{item.name}" for binding in self.bindings for item in binding.component.inputs]
        return [*USUAL_SCALARS, *supplied, *inputs]

    @cached_property
    def tracer_contents(self) -> Array:
        """Grams as `[tracer, element]`."""
        return np.array([element_vector(tracer.content) for tracer in self.tracers]).reshape(-1, len(ELEMENTS))
