"""Brings a scenario of an older version up to date as it loads, so that nothing else looks at the version."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from littoral.core.errors import InputError, under
from littoral.core.parameters import by_own_names
from littoral.core.version import SCENARIO_FORMAT, migrate
from littoral.scenario import version_1
from littoral.scenario.registry import process_class
from littoral.scenario.schema import value_of


class Migrated(NamedTuple):
    data: Any
    poor_defaults: tuple[str, ...] = ()  # the old defaults in use that are known to give poor results

    def warnings(self) -> list[str]:
        """One at most."""
        if not self.poor_defaults:
            return []
        faults = "; ".join(self.poor_defaults)
        return [f"this scenario keeps the defaults of version 1: {faults}. Write version: 2 for the corrected ones."]


def migrated(data: Any) -> Migrated:
    """`version` stays as written, and is 1 if left out. What is malformed stays too, for the schema to refuse."""
    if not isinstance(data, Mapping):
        return Migrated(data)
    version = value_of(data, "version")
    if version is None:
        version, data = 1, {key: it for key, it in data.items() if key.lower() != "version"}
    with under("version"):
        return migrate(Migrated(data), version, SCENARIO_FORMAT, {1: _from_version_1}, "scenario")


def _from_version_1(scenario: Migrated) -> Migrated:
    data, poor = dict(scenario.data), list(scenario.poor_defaults)
    keys = {key.lower(): key for key in data}
    output = value_of(data, "output")
    if output is None or (isinstance(output, Mapping) and value_of(output, "means") is None):
        stated = {key: it for key, it in (output or {}).items() if key.lower() != "means"}
        data[keys.get("output", "output")] = {**stated, **version_1.OUTPUT}
    if isinstance(domain := value_of(data, "domain"), Mapping):
        data[keys["domain"]] = _domain_from_version_1(domain)
    if isinstance(processes := value_of(data, "processes"), Mapping):
        data[keys["processes"]] = filled = dict(processes)
        for name, process in processes.items():
            filled[name], fault = _process_from_version_1(process)
            poor += [f"{name} {fault}"] * bool(fault)
    return Migrated(data, tuple(poor))


def _domain_from_version_1(given: Mapping[Any, Any]) -> dict[Any, Any]:
    keys = {str(key).lower(): key for key in given}
    domain = {**given, **{key: it for key, it in version_1.DOMAIN.items() if key not in keys}}
    bed = value_of(given, "bathymetry")
    if isinstance(bed, Mapping) and value_of(bed, "coarsen") and value_of(bed, "keep_channels") is None:
        stated = {key: it for key, it in bed.items() if str(key).lower() != "keep_channels"}
        domain[keys["bathymetry"]] = {**stated, **version_1.COARSENED_BED}
    return domain


def _process_from_version_1(given: Any) -> tuple[Any, str]:
    kind = str(value_of(given, "type")).lower() if isinstance(given, Mapping) else ""
    if kind not in version_1.PROCESSES:
        return given, ""
    try:
        stated = by_own_names(process_class(kind), given)
    except InputError:
        return given, ""
    old = version_1.PROCESSES[kind](stated)
    return {**given, **{key: value for key, value in old.values.items() if key not in stated}}, old.fault
