"""The scenarios of a comparison, each under its name, with their twins that lack some processes."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple

from littoral.core.errors import InputError, RunError, suggest
from littoral.domains.column.settings import Box
from littoral.domains.interface import Simulation
from littoral.results.wording import listing
from littoral.scenario.loading import Scenario, ScenarioLike, as_scenario, sections_of
from littoral.scenario.optics import effective_light
from littoral.scenario.schema import value_of
from littoral.scenario.unused import UNUSED_FORCING
from littoral.studies.execution.members import build

Scenarios = Mapping[str, ScenarioLike] | Sequence[ScenarioLike] | ScenarioLike

MOST_SCENARIOS = 10  # more curves than this cannot be told apart


class Variant(NamedTuple):
    name: str
    scenario: Scenario
    warnings: tuple[str, ...]  # about its input


@contextmanager
def naming(name: str) -> Iterator[None]:
    """Say which scenario a fault is in."""
    try:
        yield
    except InputError as error:
        for fault in error.each:
            fault.scenario = ", ".join(filter(None, (f"in '{name}'", fault.scenario)))
        raise
    except RunError as error:
        raise RunError(f"in '{name}': {error}") from error


def named(scenarios: Scenarios) -> dict[str, Scenario]:
    """A list goes by the names of its files, or by their paths where those are the same."""
    if isinstance(scenarios, Mapping) and not _is_one_scenario(scenarios):
        return {str(name): as_scenario(it) for name, it in scenarios.items()}
    listed = [as_scenario(it) for it in (scenarios if isinstance(scenarios, list | tuple) else [scenarios])]  # type: ignore[arg-type]
    choices = ([it.name for it in listed], [str(it.path or f"scenario {at}") for at, it in enumerate(listed, 1)])
    for names in (it for it in choices if len(set(it)) == len(listed)):
        return dict(zip(names, listed, strict=True))
    raise InputError("a scenario is given twice", "Name each one once.")


def _is_one_scenario(given: Mapping[Any, Any]) -> bool:
    domain = value_of({str(key): it for key, it in given.items()}, "domain")
    return isinstance(domain, Mapping) and value_of(domain, "type") is not None


def variants(scenarios: Mapping[str, Scenario], without: Sequence[str]) -> list[Variant]:
    """All are checked before any is run. A twin comes first, so that a difference is what the processes do."""
    found, known = [], set()
    for name, scenario in scenarios.items():
        with naming(name):
            simulation, notes = build(scenario)
        known |= set(simulation.setup.processes)
        gone = [it for it in simulation.setup.processes if it.lower() in map(str.lower, without)]
        if gone:
            lead = f"{name} " * (len(scenarios) > 1)
            twin, name = f"{lead}without {listing(gone)}", name if lead else f"with {listing(gone)}"
            with naming(twin):
                bare = _without(scenario, simulation, gone)
                own = tuple(it for it in build(bare)[1] if not it.startswith(UNUSED_FORCING))
            found.append(Variant(twin, bare, own))
        found.append(Variant(name, scenario, notes))
    for process in (it for it in without if it.lower() not in map(str.lower, known)):
        raise InputError(f"there is no process '{process}'", suggest(process, sorted(known)), key="without")
    if not 2 <= len(found) <= MOST_SCENARIOS:
        remedy = "Name another one, or a process to do without." if len(found) < 2 else "Use a sweep for more."
        raise InputError(f"a comparison takes 2 to {MOST_SCENARIOS} scenarios, not {len(found)}", remedy)
    if len({it.name for it in found}) < len(found):
        raise InputError("two scenarios would have the same name", "Rename one of them.")
    return found


def _without(scenario: Scenario, simulation: Simulation, gone: Collection[str]) -> Scenario:
    """What the processes implied of the water stays: its area, and how light fades in it."""
    sections, ecosystem = sections_of(scenario), simulation.ecosystem
    changes: dict[str, Any] = {f"processes.{name}": None for name in gone}
    if isinstance(sections.domain, Box) and sections.domain.area is None and any(ecosystem.areas.values()):
        changes["domain.area"] = f"{max(ecosystem.areas.values())!r} m2"
    staying = {name: it for name, it in sections.processes.items() if name not in gone}
    if effective_light(sections.light, staying) != simulation.setup.light:
        changes["light"] = simulation.setup.light.resolved()
    owned = {it.name for it in ecosystem.tracers if it.owner is not None and ecosystem.bindings[it.owner].name in gone}
    changes |= dict.fromkeys(_keys_named(scenario.data, owned))
    # These may name its variables, and a comparison chooses its own.
    lists = ("variables", "series_variables", "means", "mixing_gain")
    changes |= {f"output.{key}": None for key in value_of(scenario.data, "output") or {} if key.lower() in lists}
    if (footprints := sections.output.footprints).keys() & gone:
        changes["output.footprints"] = {name: it.resolved() for name, it in footprints.items() if name not in gone}
    return scenario.with_overrides(changes)


def _keys_named(data: Any, names: Collection[str], above: str = "") -> Iterator[str]:
    """Such as the sources of a dye, at the start and in a river."""
    for key, value in data.items() if isinstance(data, Mapping) and above.lower() != "processes." else ():
        yield from [above + key] if key in names else _keys_named(value, names, f"{above}{key}.")
