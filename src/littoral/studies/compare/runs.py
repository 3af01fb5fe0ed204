"""Runs one scenario of a comparison, and keeps so little of it that a basin needs no more memory than its state."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from littoral.core.variables import Variable, join, select, variable_prefix
from littoral.domains.interface import Simulation
from littoral.domains.spatial.settings import SpatialOutput
from littoral.engine.output.fields import Fields
from littoral.results.dataset import to_dataset
from littoral.results.provenance import global_attributes
from littoral.studies.compare.variants import Variant
from littoral.studies.compare.water import WATER, Water
from littoral.studies.execution.inputs import Inputs
from littoral.studies.execution.journal import Journal
from littoral.studies.execution.members import Member, Outcome, build
from littoral.studies.measures import Keep

_PARTS = ("fixed.", "series.", "water.")  # of what is kept of a run
_PLACES = {"x", "y", "segment", "column"}
_CAUSES = ("*_limitation", "*_factor")  # of poor growth, which a warning names
_MOST_BLOCKS = 8  # a basin gives one for each output, whose many small arrays take more room than their numbers


class Run(NamedTuple):
    name: str
    results: xr.Dataset  # enough for its summary and its warnings
    fixed: Mapping[str, Variable]
    water: Water


@dataclass(frozen=True)
class _Compared(Keep):
    """Tells a journal what a run was reduced for."""

    period: tuple[float, float] | None = None

    def identity(self) -> dict[str, Any]:
        return {"compared over": self.period}


def run_variant(
    variant: Variant, period: tuple[float, float] | None, journal: Journal | None, show: Callable[[float], None]
) -> Run:
    """`period` is that of the means of the water; by default, the whole run."""
    scenario, inputs = variant.scenario, Inputs()
    simulation = inputs.inspect(scenario, scenario)
    attributes, output = global_attributes(scenario, simulation), _output(simulation)
    del simulation  # before there is a second one
    member = Member(scenario, output, _Compared(period=period))
    keys, finished = journal.recall([member], inputs, ()) if journal else ([], {})
    simulation, _ = build(member.described())
    water = Water(simulation, simulation.fixed_variables(), period or (simulation.setup.start, simulation.setup.stop))
    variables = finished[0].variables if finished else _reduced(simulation, water, show)
    if journal and not finished:
        journal.record({keys[0]: Outcome(variables)})
    fixed, series, of_water = (
        {name.removeprefix(part): it for name, it in variables.items() if name.startswith(part)} for part in _PARTS
    )
    water.restore(of_water)
    return Run(variant.name, to_dataset(fixed | series, attributes), fixed, water)


def _reduced(simulation: Simulation, water: Water, show: Callable[[float], None]) -> dict[str, Variable]:
    blocks = []
    for block in simulation.blocks():
        water.add(block.variables)
        if len(block.variables["time"].values):
            blocks.append(_kept(block.variables))
        if len(blocks) > _MOST_BLOCKS:
            blocks = [join(blocks)]
        show(block.progress)
    parts = simulation.fixed_variables(), join(blocks), water.state()  # the first now has the whole run's footprints
    return {part + name: it for part, own in zip(_PARTS, parts, strict=True) for name, it in own.items()}


def _output(simulation: Simulation) -> dict[str, Any]:
    """The times of the outputs stay, since the steps depend on them."""
    setup, catalogue = simulation.setup, Fields(simulation.ecosystem).catalogue
    names = list(WATER)
    for name, process in setup.processes.items():
        evidence = process.evidence()
        judged = (evidence.size_output, *(it.output for it in evidence.limits))
        names += [f"{variable_prefix(name)}_{it}" for it in judged]
    names = [name for name in names if name in catalogue]
    output: dict[str, Any] = {"means": "usual", "mixing_gain": [], "rates": False}
    if isinstance(setup.output, SpatialOutput):
        is_stored = "column_area" in simulation.fixed_variables()
        names.append("layer_thickness" if is_stored else "water_depth")
        output |= {"series_variables": ["water_depth"]} if setup.output.stations or setup.output.regions else {}
    else:
        names += select(_CAUSES, catalogue, _CAUSES)
    return {f"output.{key}": it for key, it in (output | {"variables": names or ["nitrogen_total"]}).items()}


def _kept(block: Mapping[str, Variable]) -> dict[str, Variable]:
    """Of a map only the greatest value, which is what a warning looks for."""
    kept = {}
    for name, (dimensions, values, attributes) in block.items():
        if dimensions[0] == "time" and name not in WATER:
            is_map = bool(_PLACES & set(dimensions))
            small = np.nanmax(values.reshape(len(values), -1), axis=1) if is_map else values.copy()
            about = {key: it for key, it in attributes.items() if key != "coordinates" or not is_map}
            kept[name] = Variable(dimensions[:1] if is_map else dimensions, small, about)
    return kept
