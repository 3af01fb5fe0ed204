"""Scenarios that can be run, but seldom mean what their author intended."""

from collections.abc import Iterator
from datetime import datetime

import numpy as np

from littoral.core.dates import show_time, to_seconds
from littoral.core.declarations import Process
from littoral.core.quantities import QUANTITIES
from littoral.domains.interface import Simulation
from littoral.processes.harvest import Harvest
from littoral.scenario.currents import drag_cautions
from littoral.scenario.doubts import doubts
from littoral.scenario.schema import Sections
from littoral.scenario.unused import unused_forcing

_THICKEST_LAYER = 2.0  # optical; the light at its top is then seven times that at its floor


def cautions(sections: Sections, simulation: Simulation) -> Iterator[str]:
    for name, process in sections.processes.items():
        yield from (f"processes.{name}: {note}" for note in process.cautions())
        for date in harvest_dates(process):
            if date > sections.time.stop:
                when, stop = show_time(to_seconds(date)), show_time(simulation.setup.stop)
                yield f"processes.{name}: its harvest on {when} never happens, because the run stops on {stop}."
    yield from _of_cultures(simulation)
    yield from _of_thresholds(simulation)
    yield from drag_cautions(simulation.ecosystem)
    yield from doubts(simulation.setup)
    yield from unused_forcing(sections, simulation)


def harvest_dates(process: Process) -> list[datetime]:
    """A plugin's key of this name may hold anything."""
    harvests = getattr(process, "harvest", None)
    return [it.date for it in harvests if isinstance(it, Harvest) and it.date] if isinstance(harvests, list) else []


def _of_cultures(simulation: Simulation) -> Iterator[str]:
    thickness = simulation.ecosystem.setting.layer_thickness
    for binding in simulation.ecosystem.bindings:
        key, husbandry = f"processes.{binding.name}", binding.component.husbandry
        if husbandry is None or husbandry.count is None:
            continue
        if not husbandry.stocked and not any(operation.seeds for operation in husbandry.operations):
            yield f"{key}: it is not deployed before the run stops."
        if "par" in binding.component.needs and not binding.component.own_light:
            extinction = np.median(simulation.setup.forcing["extinction"].values)
            if extinction * thickness > _THICKEST_LAYER:
                has_switch = "light_at_own_depth" in binding.process.descriptions()
                remedy = "Set light_at_own_depth: true" if has_switch else "Use more layers"
                yield f"{key}: at any depth it gets the mean light of a layer {thickness:.3g} m thick. {remedy}."


def _of_thresholds(simulation: Simulation) -> Iterator[str]:
    forcing = simulation.setup.forcing
    for binding in simulation.ecosystem.bindings:
        for name, least, effect in binding.component.thresholds:
            if name in forcing and np.median(forcing[name].values) < least:
                below = f"{name} is mostly below {least:.2g} {QUANTITIES[name].unit}"
                yield f"processes.{binding.name}: {below}, {effect}."
