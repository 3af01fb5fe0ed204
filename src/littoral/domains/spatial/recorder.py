"""Turns the state of many columns into results: maps, stations, regions and budgets."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

import numpy as np

from littoral.core.arrays import Array
from littoral.core.errors import InputError, under
from littoral.core.variables import Variable, describe, join, select
from littoral.domains.breakdown import not_finite
from littoral.domains.clock import parts
from littoral.domains.footprint.currents import Samples
from littoral.domains.footprint.footprints import Footprints, Layout
from littoral.domains.interface import Setup, time_variable
from littoral.domains.spatial.averages import SERIES_TIME, Averages, Moment
from littoral.domains.spatial.books import make_books
from littoral.domains.spatial.chart import Chart
from littoral.domains.spatial.flow_variables import FLOW_VARIABLES, FlowVariable
from littoral.domains.spatial.fluxes import FLUX, flux_variables, region_pairs
from littoral.domains.spatial.places import Places, name_variable
from littoral.domains.spatial.regions import Placement
from littoral.domains.spatial.settings import SpatialOutput
from littoral.domains.spatial.siting import check_leases
from littoral.engine.ecosystem import Ecosystem
from littoral.engine.naming import AxisNames
from littoral.engine.output.accounts import Accounts, Amounts
from littoral.engine.output.farms import farm_variables
from littoral.engine.output.fields import COLUMN, LAYER, Field, Fields, Snapshot
from littoral.engine.records import State

# Lays a variable on (column, [layer], ...) out on the domain's own dimensions.
MapLayout = Callable[[Variable], Variable]

_EDGE = "transport across the edge"
_TIME_SLACK = 1e-5  # s


def grid_map(is_water: Array) -> MapLayout:
    """For a `Chart.of_grid`: maps on ([layer], y, x), with NaN on land."""

    def lay_out(variable: Variable) -> Variable:
        values = np.full((*variable.values.shape[1:], *is_water.shape), np.nan)
        values[..., is_water] = np.moveaxis(variable.values, 0, -1)
        return Variable((*variable.dimensions[1:], "y", "x"), values, variable.attributes)

    return lay_out


class Recorder:
    """Call `record` where a run starts or resumes, at the stop and whenever it `wants`, and `take` for each Block.

    `exchanges` names the domain's ledger entries, in the order of `books.exchanged`. `own` names the domain's
    `FLOW_VARIABLES`. The domain adds the coordinates of its maps to `fixed_variables`.
    """

    def __init__(
        self,
        setup: Setup,
        ecosystem: Ecosystem,
        chart: Chart,
        placement: Placement,
        layers: int,
        exchanges: Sequence[str],
        lay_out: MapLayout,
        own: Sequence[str],
    ) -> None:
        assert isinstance(setup.output, SpatialOutput)
        self._output = output = setup.output
        self._setup, self._ecosystem, self._chart, self._placement = setup, ecosystem, chart, placement
        self.layers, self._exchanges, self._lay_out, self._own = layers, list(exchanges), lay_out, own
        self.interval = output.series_every or output.every
        self._fields, self._places = Fields(ecosystem, output.mixing_gain), Places(setup, output, ecosystem, chart)
        check_leases(ecosystem, chart, placement)
        self._accounts = Accounts(ecosystem, exchanges, "g")
        self._region_accounts = Accounts(ecosystem, [*exchanges, _EDGE], "g")
        self._mapped = setup.chosen_variables(self._fields, own, self._accounts.names())
        self._followed = self._series_names() if self._places.names else []
        self._averages = self._make_averages()
        self.tallies = self._averages.tallies
        shares, tracers = self._places.shares, len(ecosystem.tracers)
        pairs = region_pairs(output, shares, chart)
        self.books = make_books(shares, len(exchanges), tracers, pairs, self._averages.region_means)
        layout = Layout(chart.areas, layers, placement.cover, "velocity_east" in own, chart, placement.outlines)
        self._footprints = Footprints(setup, ecosystem, layout)
        self._records: list[dict[str, Variable]] = []
        self._blank: dict[str, Variable] = {}  # every variable, at no time

    def _series_names(self) -> list[str]:
        patterns = self._output.series_variables
        on_maps_only = self._fields.only_means  # what a layer gains by mixing, another of the region loses
        with under("output.series_variables"):
            for name in on_maps_only.keys() & (patterns or ()):
                raise InputError(f"{name} is given on maps only", "Remove it here.")
            select(patterns or [], [*self._own, *self._fields.catalogue], self._accounts.names())
        setup = replace(self._setup, output=self._output.model_copy(update={"variables": patterns}))
        names = setup.chosen_variables(self._fields, self._own, self._accounts.names())
        return [name for name in names if name not in on_maps_only]

    def _make_averages(self) -> Averages:
        averaged = self._setup.averaged_variables(self._fields, self._own)
        mapped, followed = (
            {name: self._described(name).dimensions for name in names if name in averaged}
            for names in (self._mapped, self._followed)
        )
        start, areas, sizes = self._setup.start, self._chart.areas, {COLUMN: len(self._chart), LAYER: self.layers}
        return Averages(self._ecosystem, self._fields, self._places, start, areas, sizes, mapped, followed)

    def _described(self, name: str) -> FlowVariable | Field:
        return FLOW_VARIABLES[name] if name in self._own else self._fields.catalogue[name]

    def live_arrays(self) -> dict[str, Array]:
        books = {name: getattr(self.books, name) for name in ("exchanged", "by_region", "by_flux")}
        return books | self._averages.live_arrays() | self._footprints.live_arrays()

    def axis_names(self) -> dict[str, AxisNames]:
        tracers, regions = self._ecosystem.tracer_names, list(self._output.regions)
        return {
            "exchanged": {0: self._exchanges, 2: tracers},
            "by_region": {0: regions, 1: [*self._exchanges, _EDGE], 3: tracers},
            "by_flux": {0: list(self._output.fluxes), 2: tracers},
            **self._averages.axis_names(),
        }

    def fixed_variables(self) -> dict[str, Variable]:
        """Layer numbers, labels, stations, regions and the farms' sizes, with a map of each farm's cover."""
        numbers = np.arange(1, self.layers + 1, dtype=np.int32)
        counted = describe("1", "layer, counted from the surface", standard_name="model_level_number")
        variables = {LAYER: Variable((LAYER,), numbers, counted | {"positive": "down", "axis": "Z"})}
        for binding in self._ecosystem.bindings:
            if not binding.in_water:
                attributes = describe("1", f"share of the cell that {binding.name} covers")
                cover = Variable((COLUMN,), self._placement.cover[binding.name], attributes)
                variables[f"{binding.prefix}_covered_share"] = self._lay_out(cover)
        variables |= self._places.fixed_variables() | self._footprints.variables()
        if self._output.regions:
            entries = self._region_accounts.labels()["entry_name"]
            variables["region_entry_name"] = entries._replace(dimensions=("region_entry",))
        if self._output.fluxes:
            variables[f"{FLUX}_name"] = name_variable(FLUX, list(self._output.fluxes))
        farms = farm_variables(self._ecosystem, self._placement.areas, "m2")
        return variables | farms | self._fields.axes | self._accounts.labels()

    def output_size(self) -> int:
        """About how many numbers the whole run will output, not counting land."""
        length, budget = self._setup.stop - self._setup.start, 3 * self._ecosystem.ledger.flow_count + 10
        maps = len(self._mapped) * len(self._chart) * self.layers + budget
        regions = len(self._output.regions)
        series = len(self._followed) * (len(self._output.stations) * self.layers + regions) + regions * budget
        return (parts(length, self._output.every) + 1) * maps + (parts(length, self.interval) + 1) * series

    @property
    def samples_every_step(self) -> bool:
        """For footprints, and for means of what the reaction step does not sum."""
        return bool(self._output.footprints) or self._samples_means

    @property
    def _samples_means(self) -> bool:
        return bool(self._averages.sampled_on_maps or self._averages.sampled_in_series)

    @property
    def has_begun(self) -> bool:
        return bool(self._blank)

    def wants(self, time: float) -> bool:
        """Whether `record` would do anything, so that a domain can spare itself the surroundings."""
        return not self._blank or self.samples_every_step or self._is_due(time, self.interval)

    def record(
        self,
        time: float,
        last_step: float,
        work: Array,
        state: State,
        profiles: Array,
        scalars: Array,
        own: Mapping[str, Array],
    ) -> None:
        """Keep whatever is due at this time, which may be nothing.

        `profiles[column, layer, name]` and `scalars[column, name]` are the surroundings at this instant; thickness
        times the chart's area must be the volume that transport uses. `own` holds `[column]` or `[column, layer]`
        arrays. Raises RunError, and keeps nothing of this time, if a value is not finite.
        """
        is_map_due, is_series_due = self._is_due(time, self._output.every), self._is_due(time, self.interval)
        thickness = profiles[..., self._ecosystem.profile_names.index("thickness")]
        flow = (own[it][np.newaxis] if it in own else None for it in ("velocity_east", "velocity_north", "bed_stress"))
        self._footprints.follow(Samples(np.array([time]), state.flows[np.newaxis], thickness[np.newaxis], *flow))
        if self._blank and not (is_series_due or self._samples_means):
            return
        mapped = self._mapped if is_map_due or not self._blank else self._averages.sampled_on_maps
        followed = self._followed if is_series_due or not self._blank else self._averages.sampled_in_series
        snapshot = self._fields.snapshot(work, state, profiles, scalars, self._chart.areas)
        fields = {name: self._field(name, snapshot, own) for name in dict.fromkeys([*mapped, *followed])}
        volumes = thickness * self._chart.areas[:, np.newaxis]
        amounts = self._amounts(state, volumes)
        series = self._at_places({name: fields[name] for name in followed}, snapshot, volumes)
        if not self._blank:
            self._blank = self._averages.blank("time", self._maps(time, fields, amounts))
            self._blank |= (
                self._averages.blank(SERIES_TIME, self._series(time, series, amounts)) if self._places.names else {}
            )
            if time > self._setup.start:  # the run that this one carries on has recorded it
                return
        pools = {"a pool in the water": amounts.tracers, "a stock": amounts.stocks, "a rate": state.sums}
        self._check_finite(time, {name: field.values for name, field in fields.items()} | pools)
        moment = Moment(last_step if time > self._setup.start else 0.0, is_series_due, snapshot, volumes)
        in_series = self._averages.series_integrals(series, moment)
        on_maps = self._averages.map_integrals(fields, moment._replace(is_due=is_map_due), self._lay_out)
        if is_map_due:
            self._records.append(self._averages.closed("time", self._maps(time, fields, amounts), on_maps))
        if is_series_due and self._places.names:
            self._records.append(self._averages.closed(SERIES_TIME, self._series(time, series, amounts), in_series))

    def take(self) -> dict[str, Variable]:
        """The variables of a Block: all that was recorded since the last one. `record` must have been called."""
        records, self._records = self._records, []
        return join([self._blank, *records])

    def _is_due(self, time: float, every: float) -> bool:
        elapsed = time - self._setup.start
        return min(abs(elapsed - round(elapsed / every) * every), abs(time - self._setup.stop)) < _TIME_SLACK

    def _field(self, name: str, snapshot: Snapshot, own: Mapping[str, Array]) -> Variable:
        values = own[name] if name in self._own else self._fields.catalogue[name].compute(snapshot)
        return Variable(
            self._described(name).dimensions, np.array(values, np.float64, order="C"), self._described(name).attributes
        )

    def _check_finite(self, time: float, by_column: Mapping[str, Array]) -> None:
        for name, values in by_column.items():
            if not np.isfinite(values).all():
                place = self._chart.place(int(np.argwhere(~np.isfinite(values))[0, 0]))
                raise not_finite(name, time, f"at {place}")

    def _amounts(self, state: State, volumes: Array) -> Amounts:
        """By column, except for what has been exchanged."""
        areas = self._chart.areas[:, np.newaxis]
        stocks = state.stocks * state.cover[:, self._accounts.stock_owner] * areas
        in_water = np.einsum("clt,cl->ct", state.tracers, volumes)
        return Amounts(in_water, stocks, state.flows * areas, self.books.exchanged)

    def _maps(self, time: float, fields: Mapping[str, Variable], amounts: Amounts) -> dict[str, Variable]:
        whole = Amounts(amounts.tracers.sum(0), amounts.stocks.sum(0), amounts.flows.sum(0), amounts.exchanged)
        variables = {name: self._lay_out(fields[name]) for name in self._mapped} | self._accounts.variables(whole, ())
        return _at(time, "time", variables)

    def _at_places(self, fields: Mapping[str, Variable], snapshot: Snapshot, volumes: Array) -> dict[str, Variable]:
        return {
            f"{kind}_{name}": self._places.at(kind, name, field, snapshot, volumes)
            for kind in self._places.names
            for name, field in fields.items()
        }

    def _series(self, time: float, at_places: dict[str, Variable], amounts: Amounts) -> dict[str, Variable]:
        budgets = self._region_budgets(amounts) if self._output.regions else {}
        fluxes = flux_variables(self.books.by_flux, self._ecosystem) if self._output.fluxes else {}
        return _at(time, SERIES_TIME, at_places | budgets | fluxes)

    def _region_budgets(self, amounts: Amounts) -> dict[str, Variable]:
        by_column = (amounts.tracers, amounts.stocks, amounts.flows)
        tracers, stocks, flows = (np.einsum("cr,cn->rn", self.books.shares, part) for part in by_column)
        budgets = self._region_accounts.variables(Amounts(tracers, stocks, flows, self.books.by_region), ("region",))
        variables = {}
        for name, (dimensions, values, attributes) in budgets.items():
            dimensions = tuple("region_entry" if it == "entry" else it for it in dimensions)
            labels = " ".join(f"{it}_name" for it in dimensions)
            variables[f"region_{name}"] = Variable(dimensions, values, attributes | {"coordinates": labels})
        return variables


def _at(time: float, dimension: str, variables: Mapping[str, Variable]) -> dict[str, Variable]:
    """One record along a time dimension."""
    return {dimension: time_variable(np.array([time]), dimension)} | {
        name: Variable((dimension, *it.dimensions), np.asarray(it.values)[np.newaxis], it.attributes)
        for name, it in variables.items()
    }
