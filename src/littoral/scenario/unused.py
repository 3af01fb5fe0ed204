"""Finds the forcing that makes no difference to a run."""

from collections.abc import Iterator
from fnmatch import fnmatchcase
from functools import cache
from types import CodeType, FunctionType, ModuleType

from littoral.core.quantities import ORGANIC_MATTER, QUANTITIES, organic_pools
from littoral.domains.interface import Simulation
from littoral.domains.weather import Weather
from littoral.engine.binding import Binding
from littoral.engine.ecosystem import Ecosystem
from littoral.scenario.origins import listed
from littoral.scenario.schema import Sections

UNUSED_FORCING = "forcing: nothing in this scenario uses"


def unused_forcing(sections: Sections, simulation: Simulation) -> Iterator[str]:
    setup, ecosystem = simulation.setup, simulation.ecosystem
    used = sections.domain.quantities_used(setup)
    if used is None:
        return
    used = used | _used_by_processes(ecosystem)
    if setup.output.footprints:
        resuspends = any(it.resuspension for it in setup.output.footprints.values())
        used |= {"current_speed", "current_direction", *["bed_stress"] * resuspends}
    if ecosystem.has_canopy:
        used.add("current_speed")
    if "current_speed" in used:
        used |= {"current_east", "current_north"}
    if "chlorophyll" in used:
        used.add("phytoplankton")
    used |= Weather(setup.forcing, setup.site, setup.light).sources_of(used)
    idle = []
    for key in sections.forcing:
        names = {*organic_pools(key.lower()).values()} if key.lower() in ORGANIC_MATTER else {key.lower()}
        if not names & used and not any(_is_wanted_as_output(name, sections) for name in names):
            idle.append(key)
    if idle:
        subject = "it has" if len(idle) == 1 else "they have"
        yield f"{UNUSED_FORCING} {listed(idle)}, so {subject} no effect."


def _is_wanted_as_output(name: str, sections: Sections) -> bool:
    """Prescribed water is in the results, and a scenario without processes can have no other use for it."""
    is_named = any(fnmatchcase(name, pattern) for pattern in sections.output.variables or () if pattern != "*")
    return QUANTITIES[name].kind != "surface" and (is_named or not sections.processes)


def _used_by_processes(ecosystem: Ecosystem) -> set[str]:
    used = {name for binding in ecosystem.bindings for name in _used_by(binding)}
    used |= {leg for reactions in ecosystem.legs for legs in reactions for leg in legs if isinstance(leg, str)}
    if ecosystem.knows_extinction or ecosystem.needs("par"):
        used |= {*ecosystem.optics.quantities}
    if not ecosystem.needs("par"):
        used.discard("par")  # no light is computed
    return used


def _used_by(binding: Binding) -> set[str]:
    component = binding.component
    used = {*component.needs, *component.reads, *component.simulates, *(it.quantity for it in component.thresholds)}
    if type(binding.process).__module__.startswith("littoral."):
        return used
    # A plugin may read what it does not declare, so whatever its code mentions counts.
    functions = (
        component.rates,
        component.events,
        component.extent,
        component.canopy,
        type(binding.process).components,
    )
    return used.union(*(_mentioned(function) for function in functions if function))


@cache
def _mentioned(start: object) -> frozenset[str]:
    """The quantities whose names occur in a function, or in any function that it can call by name."""
    words: set[str] = set()
    waiting, seen = [start], set()
    while waiting:
        function = waiting.pop()
        function = getattr(function, "py_func", function)  # the Python behind a compiled function
        if not isinstance(function, FunctionType) or function in seen:
            continue
        seen.add(function)
        own = set(_words(function.__code__))
        words |= own
        reached = [function.__globals__.get(word) for word in own]
        reached += [cell.cell_contents for cell in function.__closure__ or ()]
        words |= {it for it in reached if isinstance(it, str)}
        reached += [vars(it).get(word) for it in reached if isinstance(it, ModuleType) for word in own]
        waiting += [it for it in reached if callable(it)]
    return frozenset(words & QUANTITIES.keys())


def _words(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _words(constant)
        else:
            yield from (it for it in (constant if isinstance(constant, tuple) else [constant]) if isinstance(it, str))
