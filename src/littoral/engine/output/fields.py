"""The pools, diagnostics and rates of an ecosystem as named result variables, column by column."""

import re
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, partial, reduce
from typing import Any, Literal, NamedTuple

import numpy as np

from littoral.core.arrays import Array
from littoral.core.declarations import Diagnostic
from littoral.core.errors import InputError, under
from littoral.core.units import LIGHT_UNIT
from littoral.core.variables import (
    CULTURE,
    MEAN_OVER,
    PRESENCE,
    TIME_IN_COLUMN,
    TIME_PRESENT,
    TIME_SHARES,
    Variable,
    describe,
    describe_quantity,
    select,
)
from littoral.engine.binding import Binding, offset_in, size_of
from littoral.engine.columns import look
from littoral.engine.ecosystem import Ecosystem
from littoral.engine.output.annotations import presence_attributes, substance_attributes
from littoral.engine.output.clarity import SECCHI_DEPTH, secchi_depth
from littoral.engine.records import BY_SHARE, CELL_SLOTS, OBSERVE, OF_COLUMN, OF_LAYER, WATER_OUTPUTS, State

COLUMN, LAYER = "column", "layer"  # a domain replaces these dimensions with its own
_PER_TIME = re.compile(r".*/(s|min|h|d)")  # which light is, too
_FACTORS = ("_limitation", "_factor")
_WEIGHTINGS = {"profile": OF_LAYER, "mean": OF_COLUMN, "share": BY_SHARE, "total": BY_SHARE}


@dataclass
class Snapshot:
    """Columns at an instant, with their surroundings as `react` takes them."""

    work: Array
    state: State
    profiles: Array
    scalars: Array
    areas: Array | float
    is_mean: Array

    @cached_property
    def outputs(self) -> Array:
        """`[column, layer, output]`, though each output lies together in memory."""
        outputs = np.empty((len(self.is_mean), self.profiles.shape[1], len(self.profiles)))
        look(self.work, OBSERVE, self.state, self.profiles, self.scalars, outputs)
        return outputs.T

    @cached_property
    def outputs_of_columns(self) -> Array:
        """Layer by layer, since the order of NumPy's own sum would depend on the number of columns."""
        return reduce(np.add, self.outputs.swapaxes(0, 1))


class Probe(NamedTuple):
    """Where the reaction step finds a field that changes too quickly, or in jumps, for samples to give its mean."""

    origin: Literal["water", "report", "rates", "mixing"]
    slots: range
    weighting: int = BY_SHARE
    binding: Binding | None = None
    times_area: bool = False
    is_usual: bool = True  # whether the field is one of the usual means


class Field(NamedTuple):
    dimensions: tuple[str, ...]
    attributes: dict[str, Any]
    compute: Callable[[Snapshot], Array]
    is_rate: bool = False  # of a reaction
    probe: Probe | None = None
    is_on_request: bool = False


class Fields:
    """The catalogue of what can be output. A value is zero wherever its process is absent."""

    def __init__(self, ecosystem: Ecosystem, mixed: Sequence[str] = ()) -> None:
        """`mixed` are the pools whose gain by mixing is wanted."""
        self.is_mean = np.zeros(ecosystem.output_count, np.bool_)
        self.axes: dict[str, Variable] = {}
        with under("output.mixing_gain"):
            self.only_means = dict(_mixing_gains(ecosystem, mixed))
        self.catalogue = dict(_water_fields(ecosystem)) | self.only_means
        for binding in ecosystem.bindings:
            marks = presence_attributes(binding)
            for suffix, field in self._process_fields(binding):
                name = f"{binding.prefix}_{suffix}"
                if name in self.catalogue:
                    remedy = "Give the process another name."
                    raise InputError(f"two results would be called {name}", remedy, key=f"processes.{binding.name}")
                self.catalogue[name] = field
                field.attributes.update(marks(suffix))
        owners = self.companions(list(self.catalogue))
        for binding in (it for it in ecosystem.bindings if not it.in_water):
            if f"{binding.prefix}{PRESENCE}" in owners:
                self.catalogue |= {
                    name: it for name, it in _presence(binding, ecosystem.report_size) if name not in self.catalogue
                }
        for name, attributes in substance_attributes(ecosystem):
            if name in self.catalogue:
                self.catalogue[name].attributes.update(attributes)

    @property
    def axis_sizes(self) -> dict[str, int]:
        return {name: len(axis.values) for name, axis in self.axes.items()}

    def companions(self, names: Iterable[str], suffix: str = PRESENCE) -> list[str]:
        """The variables that tell which zeros of these are no values."""
        marked = (self.catalogue[name].attributes for name in names if name in self.catalogue)
        owners = dict.fromkeys(it[mark] for it in marked for mark in (MEAN_OVER, CULTURE) if mark in it)
        return [f"{owner}{suffix}" for owner in owners]

    def time_shares(self, names: Collection[str]) -> list[str]:
        """The variables that tell for how much of its interval a mean of these had a value."""
        return [share for suffix in TIME_SHARES for share in self.companions(names, suffix)]

    @cached_property
    def all_time_shares(self) -> list[str]:
        return self.time_shares(self.catalogue)

    def snapshot(self, work: Array, state: State, profiles: Array, scalars: Array, areas: Array | float) -> Snapshot:
        """What each field of the catalogue is computed from."""
        return Snapshot(work, state, profiles, scalars, areas, self.is_mean)

    def compute(
        self,
        names: Iterable[str],
        work: Array,
        state: State,
        profiles: Array,
        scalars: Array,
        areas: Array | float,
    ) -> dict[str, Variable]:
        """Those of the names that are in the catalogue, given the columns' surroundings and their areas in m²."""
        snapshot = self.snapshot(work, state, profiles, scalars, areas)
        fields = {name: self.catalogue[name] for name in names if name in self.catalogue}
        return {
            name: Variable(it.dimensions, np.array(it.compute(snapshot), order="C"), it.attributes)
            for name, it in fields.items()
        }

    def _process_fields(self, binding: Binding) -> Iterator[tuple[str, Field]]:
        component = binding.component
        for pool in () if binding.in_water else component.pools:
            compute = partial(_stock, binding.stock_slots(pool.name))
            yield pool.name, Field((COLUMN,), describe(pool.unit, pool.meaning), compute)
        if component.husbandry and (line := component.husbandry.line_per_area):
            attributes = describe("kg/m", "fresh weight per length of line")
            yield "fresh_weight_per_metre", Field((COLUMN,), attributes, partial(_per_metre, binding, line))
        first = binding.first_output + 1
        for diagnostic in component.diagnostics:
            yield (
                diagnostic.name,
                self._diagnostic(binding, diagnostic, first + offset_in(binding.report, diagnostic.name)),
            )
        first += size_of(binding.report)
        per = "m3/d" if binding.in_water else "m2/d"
        for index, reaction in enumerate(component.reactions):
            attributes = describe(f"{reaction.unit}/{per}", f"{reaction.meaning} ({reaction.unit})")
            compute, probe = partial(_output, first + index), Probe("rates", _one(index), BY_SHARE, binding)
            yield f"{reaction.name}_rate", Field((COLUMN, LAYER), attributes, compute, True, probe)

    def _diagnostic(self, binding: Binding, diagnostic: Diagnostic, start: int) -> Field:
        axis = diagnostic.along
        slots = slice(start, start + (len(axis.values) if axis else 1))
        is_mean, by_layer = diagnostic.kind in ("profile", "mean"), diagnostic.kind in ("profile", "share")
        self.is_mean[slots] = is_mean
        dimensions: tuple[str, ...] = (COLUMN, LAYER) if by_layer else (COLUMN,)
        if axis:
            name = f"{binding.prefix}_{axis.name}"
            self.axes[name] = Variable((name,), np.array(axis.values), describe(axis.unit, axis.meaning))
            dimensions += (name,)

        def compute(snapshot: Snapshot) -> Array:
            outputs = snapshot.outputs if by_layer else snapshot.outputs_of_columns
            values, weight = outputs[..., slots], outputs[..., binding.first_output, np.newaxis]
            if is_mean:
                values = np.divide(values, weight, out=np.zeros_like(values), where=weight > 0)
            if diagnostic.times_area:
                values = (values.T * snapshot.areas * snapshot.state.cover[:, binding.index]).T
            return values if axis else values[..., 0]

        first = offset_in(binding.report, diagnostic.name)
        in_report = range(first, first + slots.stop - slots.start)
        is_usual = bool(_PER_TIME.fullmatch(diagnostic.unit)) or diagnostic.name.endswith(_FACTORS)
        probe = Probe("report", in_report, _WEIGHTINGS[diagnostic.kind], binding, diagnostic.times_area, is_usual)
        return Field(dimensions, describe(diagnostic.unit, diagnostic.meaning), compute, probe=probe)


def _presence(binding: Binding, slot_of_one: int) -> Iterator[tuple[str, Field]]:
    """For instants, and for means. Those count the time of absence as zero, and dividing by a share undoes that."""

    def is_there(snapshot: Snapshot) -> Array:
        return 1.0 * (snapshot.outputs[..., binding.first_output] > 0)

    def is_in_column(snapshot: Snapshot) -> Array:
        return is_there(snapshot).max(axis=1)

    attributes = describe("1", f"presence of {binding.name} in the layer")
    yield binding.prefix + PRESENCE, Field((COLUMN, LAYER), attributes, is_there)
    attributes = describe("1", f"share of the time for which {binding.name} was in the layer")
    probe = Probe("report", _one(slot_of_one), OF_LAYER, binding)
    yield binding.prefix + TIME_PRESENT, Field((COLUMN, LAYER), attributes, is_there, probe=probe)
    attributes = describe("1", f"share of the time for which {binding.name} was in any layer")
    probe = probe._replace(weighting=OF_COLUMN)
    yield binding.prefix + TIME_IN_COLUMN, Field((COLUMN,), attributes, is_in_column, probe=probe)


def _one(slot: int) -> range:
    return range(slot, slot + 1)


def _water_fields(ecosystem: Ecosystem) -> Iterator[tuple[str, Field]]:
    both = (COLUMN, LAYER)
    for index, tracer in enumerate(ecosystem.tracers):
        yield tracer.name, Field(both, describe(tracer.unit, tracer.meaning), partial(_tracer, index))
    for index, name in enumerate(ecosystem.profile_names):
        if name != "thickness":
            yield name, Field(both, describe_quantity(name), partial(_profile, index))
    derived = {}
    if ecosystem.needs("par"):
        derived["par"] = describe(LIGHT_UNIT, "photosynthetically active radiation, mean over the layer")
        derived["extinction"] = describe("1/m", "extinction of photosynthetically active radiation")
        surface = partial(_scalar, ecosystem.scalar_names.index("surface_par"))
        probe = Probe("water", _one(CELL_SLOTS["surface_par"]))
        yield "surface_par", Field((COLUMN,), describe_quantity("par"), surface, probe=probe)
    if ecosystem.knows_extinction:
        about = describe("m", "Secchi depth", standard_name="secchi_depth_of_sea_water")
        # A run of physics alone should not have to compile the reaction step for it.
        yield SECCHI_DEPTH, Field((COLUMN,), about, _secchi_depth, is_on_request=not ecosystem.bindings)
    if "phytoplankton" in ecosystem.setting.available:
        derived["chlorophyll"] = describe_quantity("chlorophyll")
    for name, attributes in derived.items():
        light = Probe("water", _one(CELL_SLOTS[name])) if name == "par" else None
        yield name, Field(both, attributes, partial(_output, WATER_OUTPUTS.index(name)), probe=light)


def _mixing_gains(ecosystem: Ecosystem, pools: Sequence[str]) -> Iterator[tuple[str, Field]]:
    """Mixing is implicit, so a gain belongs to a step and has no value at an instant."""
    for name in select(pools, ecosystem.tracer_names):
        index = ecosystem.tracer_names.index(name)
        unit = f"{ecosystem.tracers[index].unit}/d"
        attributes = describe(unit, f"gain of {name} by vertical mixing ({unit})")
        yield f"{name}_mixing_gain", Field((COLUMN, LAYER), attributes, _nothing, probe=Probe("mixing", _one(index)))


def _nothing(snapshot: Snapshot) -> Array:
    return np.zeros(snapshot.profiles.shape[:2])


def _tracer(index: int, snapshot: Snapshot) -> Array:
    return snapshot.state.tracers[..., index]


def _profile(index: int, snapshot: Snapshot) -> Array:
    return snapshot.profiles[..., index]


def _scalar(index: int, snapshot: Snapshot) -> Array:
    return snapshot.scalars[:, index]


def _output(index: int, snapshot: Snapshot) -> Array:
    return snapshot.outputs[..., index]


def _secchi_depth(snapshot: Snapshot) -> Array:
    thickness = snapshot.profiles[..., 0]
    return secchi_depth(np.ascontiguousarray(snapshot.outputs[..., WATER_OUTPUTS.index("extinction")]), thickness)


def _per_metre(binding: Binding, line_per_area: float, snapshot: Snapshot) -> Array:
    grams = [pool.fresh_weight * _stock(binding.stock_slots(pool.name), snapshot) for pool in binding.component.pools]
    return np.sum(grams, axis=0) / 1000 / line_per_area


def _stock(slots: Array, snapshot: Snapshot) -> Array:
    return snapshot.state.stocks[:, slots].sum(axis=1)
