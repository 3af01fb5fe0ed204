"""Reads a scenario's sources and builds its simulation. All input is checked here, and nothing is compiled."""

import warnings
from collections.abc import Collection, Mapping
from dataclasses import replace
from functools import partial

import numpy as np

from littoral.core.dates import to_seconds
from littoral.core.declarations import Setting
from littoral.core.errors import InputError, InputWarning, current_key, suggest, under
from littoral.core.faults import all_faults, carrying_on, lacking, put_off
from littoral.core.quantities import ORGANIC_MATTER, QUANTITIES, WATER_POOLS, Quantity
from littoral.core.sections import LIGHT_QUANTITIES
from littoral.core.units import SECONDS_PER_DAY
from littoral.core.variables import variable_prefix
from littoral.domains.interface import Relaxation, Setup, Simulation
from littoral.domains.weather import Weather
from littoral.engine.ecosystem import Ecosystem, plankton_composition
from littoral.readers.series.series import Series
from littoral.readers.sources import SourceContext
from littoral.scenario.cautions import cautions
from littoral.scenario.currents import farm_effects, with_whole_current
from littoral.scenario.farms import check_economics
from littoral.scenario.hidden_faults import checked_sections
from littoral.scenario.loading import (
    Scenario,
    ScenarioLike,
    as_scenario,
    locating,
    sections_of,
    standing_of,
    version_warnings,
)
from littoral.scenario.missing import with_missing_as_one
from littoral.scenario.optics import check_shading_is_supplied, effective_light, make_optics
from littoral.scenario.registry import simulation_class
from littoral.scenario.water import UNKNOWN_QUANTITY, load_or_note, load_quantities

MOST_OUTPUT_BYTES = 500e9
MOST_STEPS = 1e9
_CAN_BE_SIMULATED = ("temperature", "salinity", *WATER_POOLS)


def load(source: ScenarioLike) -> Scenario:
    """Read a scenario from a YAML file or a dict, and check it with all its input files.

    Raises InputError, which names the file, the line and the remedy.
    """
    scenario = as_scenario(source)
    assemble(scenario)
    return scenario


def assemble(scenario: Scenario) -> Simulation:
    """Warnings wait until all input is known to be good, and are kept for the results as well."""
    with warnings.catch_warnings(record=True, action="always", category=InputWarning) as caught:
        simulation = _build(scenario)
    notes = [str(it.message) for it in caught if issubclass(it.category, InputWarning)]
    notes += [*version_warnings(scenario), *cautions(sections_of(scenario), simulation)]
    notes += standing_of(scenario).warnings()
    simulation.setup.warnings.extend(dict.fromkeys(notes))
    for other in (it for it in caught if not issubclass(it.category, InputWarning)):
        warnings.warn_explicit(other.message, other.category, other.filename, other.lineno)
    for note in simulation.setup.warnings:
        warnings.warn(note, InputWarning, stacklevel=3)
    return simulation


def _build(scenario: Scenario) -> Simulation:
    sections = checked_sections(scenario)
    with locating(scenario), all_faults(partial(with_missing_as_one, domain_type=sections.domain.type)):
        setup = _Assembler(scenario).setup()
        if setup.time.step and (setup.stop - setup.start) / setup.time.step > MOST_STEPS:
            raise InputError(f"the run would take over {MOST_STEPS:g} steps", "Lengthen the step.", key="time.step")
        simulation = simulation_class(sections.domain.type)(sections.domain, setup)
        check_output_size(simulation, MOST_OUTPUT_BYTES, "")
    return simulation


def check_output_size(simulation: Simulation, most_bytes: float, other_remedy: str) -> None:
    size = 8.0 * simulation.output_size()
    if size > most_bytes:
        cause = f"the results would take {size / 1e9:.0f} GB, and the limit is {most_bytes / 1e9:.0f} GB"
        raise InputError(cause, f"Lengthen output.every, or choose output.variables{other_remedy}.", key="output")


class _Assembler:
    def __init__(self, scenario: Scenario) -> None:
        self._sections = sections = sections_of(scenario)
        site, time = sections.site, sections.time
        start, stop = to_seconds(time.start), to_seconds(time.stop)
        self._files = SourceContext(scenario.folder, start, stop, site.latitude, site.longitude, time.file_time_zone)
        self._at_start = replace(self._files, stop=start)
        self._composition = plankton_composition(sections.processes)
        with under("light"):
            self._light = effective_light(sections.light, sections.processes)
        with under("forcing"):
            self._forcing = with_whole_current(self._load_water(sections.forcing))
        # Any other name may turn out to be the tracer of a process.
        known = {key: it for key, it in sections.initial.items() if key.lower() in {*QUANTITIES, *ORGANIC_MATTER}}
        self._other_initial = {key: source for key, source in sections.initial.items() if key not in known}
        with under("initial"):
            self._initial = self._load_water(known, self._at_start)
            self._check_initial()
        for name, quantity in LIGHT_QUANTITIES.items():
            if (source := getattr(self._light, name)) is not None:
                with under(f"light.{name}"):
                    self._forcing[name] = self._load(source, quantity)

    def setup(self) -> Setup:
        sections = self._sections
        return Setup(
            site=sections.site,
            time=sections.time,
            light=self._light,
            output=sections.output,
            forcing=self._forcing,
            initial=self._initial,
            relaxation=self._relaxation(),
            files=self._files,
            load=self._load,
            load_water=self._load_water,
            processes=sections.processes,
            make_ecosystem=self._make_ecosystem,
        )

    def _load(self, source: object, quantity: Quantity) -> Series:
        return source if isinstance(source, Series) else load_or_note(source, quantity, self._files)

    def _load_water(self, sources: Mapping[str, object], files: SourceContext | None = None) -> dict[str, Series]:
        return load_quantities(sources, files or self._files, self._composition, self._light.carbon_per_chlorophyll)

    def _check_initial(self) -> None:
        for name in self._initial:
            if name not in _CAN_BE_SIMULATED:
                other = ", or give phytoplankton in mg Chl/m3" if name == "chlorophyll" else ""
                put_off(InputError(f"{name} cannot be simulated", f"Move it to forcing{other}.", key=name))
            elif name in self._forcing:
                remedy = "Keep it under forcing to prescribe it, or under initial to simulate it."
                put_off(InputError(f"{name} is under forcing as well", remedy, key=name), may_cause_more=True)
        for key in list(self._other_initial):
            if not any(key.startswith(f"{variable_prefix(name)}_") for name in self._sections.processes):
                remedy = suggest(key, [*_CAN_BE_SIMULATED, *ORGANIC_MATTER])
                put_off(InputError(UNKNOWN_QUANTITY, remedy, key=key), may_cause_more=True)
                del self._other_initial[key]

    def _relaxation(self) -> dict[str, Relaxation]:
        relaxation = {}
        with under("relaxation"):
            for key, settings in self._sections.relaxation.items():
                for name, target in self._load_water({key: settings.to}).items():
                    if name not in self._initial:
                        put_off(InputError(f"{name} is not simulated", "Give it a value under initial.", key=key))
                        break
                    relaxation[name] = Relaxation(target, settings.time_scale * SECONDS_PER_DAY)
        return relaxation

    def _make_ecosystem(
        self,
        depth: float,
        layer_thickness: float,
        computed: Collection[str],
        *,
        area: float | None = None,
        areas: Mapping[str, float] | None = None,
        feels_drag: bool = False,
    ) -> Ecosystem:
        processes, weather = self._sections.processes, Weather(self._forcing, self._sections.site, self._light)
        available = {*self._forcing, *self._initial, *computed}
        available |= {name for name, has in (("par", weather.has_sunlight), ("wind_speed", weather.has_wind)) if has}
        if {"chlorophyll", "phytoplankton"} <= available:
            put_off(
                InputError("chlorophyll follows from phytoplankton", "Keep one of them.", key="forcing.chlorophyll")
            )
        period = (self._files.start, self._files.stop)
        setting = Setting(
            *period, depth, layer_thickness, frozenset(available), self._composition, self._light.carbon_per_chlorophyll
        )
        setting = replace(setting, given=self._given)
        sizes = {name: (areas or {}).get(name, process.footprint()) for name, process in processes.items()}
        known_sizes = {name: size for name, own in sizes.items() if (size := area if own is None else own) is not None}
        effects = farm_effects(self._sections.domain, self._forcing, available, feels_drag)
        ecosystem = Ecosystem(processes, setting, self._initial, make_optics(self._light), known_sizes, effects)
        if ecosystem.needs("par"):
            if "extinction" not in self._forcing:
                remedy = "Add light.extinction (for example 0.2 1/m), or a water type as light.jerlov."
                lacking(["light.extinction"], "the extinction of light is missing", remedy, "light")
            check_shading_is_supplied(ecosystem.optics, ecosystem.setting.available)
        self._load_process_sources(ecosystem)
        check_economics(ecosystem)
        return ecosystem

    def _given(self, quantity: str, time: float, depth: float) -> float:
        series = self._forcing.get(quantity) or self._initial.get(quantity)
        return series.profiles(np.array([time]), np.array([depth])).item() if series else 0.0

    def _load_process_sources(self, ecosystem: Ecosystem) -> None:
        for binding in ecosystem.bindings:
            for item in binding.component.inputs:
                with under(f"processes.{binding.name}.{item.name}"):
                    quantity = Quantity(item.name, item.unit, item.name, "surface", item.limits)
                    self._forcing[f"{binding.name}.{item.name}"] = self._load(item.source, quantity)
                    if item.derived_from and (receipt := self._files.receipts.get(current_key())):
                        receipt.facts["given"] = item.derived_from
        owned = {tracer.name: tracer.quantity for tracer in ecosystem.tracers if tracer.owner is not None}
        for key, source in self._other_initial.items():
            with carrying_on(), under(f"initial.{key}"):
                if key not in owned:
                    raise InputError(UNKNOWN_QUANTITY, suggest(key, [*_CAN_BE_SIMULATED, *ORGANIC_MATTER, *owned]))
                self._initial[key] = load_or_note(source, owned[key], self._at_start)
