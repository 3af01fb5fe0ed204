"""The files that a study's members read, found by assembling as few of them as will do."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from pathlib import Path

from littoral.core.errors import InputError
from littoral.domains.interface import Simulation
from littoral.scenario.loading import Scenario
from littoral.studies.execution.keys import digest
from littoral.studies.execution.members import Member, build

_CANNOT_BE_A_FILE = re.compile(r"[-+]?[\d.]+(e[-+]?\d+)?( [\w /%-]+)?|[\d :T-]+")


class Inputs:
    def __init__(self) -> None:
        self.paths: dict[Path, str] = {}  # with their names as written
        self.checksums: dict[str, str] = {}  # by those names, for the results
        self._by_site: dict[str, dict[str, str]] = defaultdict(dict)
        self._inspected: set[tuple[str, ...]] = set()

    def inspect(self, scenario: Scenario, described: Scenario) -> Simulation:
        """Assemble `described`, which is the scenario with some overrides, and note its files."""
        simulation, _ = build(described)
        checksums = simulation.setup.files.checksums
        self.checksums |= checksums
        self._by_site[_site(scenario)] |= checksums
        self.paths |= {scenario.folder / name.replace("\\", "/"): name for name in checksums}
        return simulation

    def find(self, members: Sequence[Member]) -> None:
        """Only a value that might name a file costs an assembly here."""
        sites = {key: _site(it) for key, it in {id(it.scenario): it.scenario for it in members}.items()}
        for member in members:
            site = sites[id(member.scenario)]
            if unseen := {(site, *it) for it in _possible_files(member.overrides)} - self._inspected:
                with suppress(InputError):  # the member will fail with it
                    self.inspect(member.scenario, member.described())
                    self._inspected |= unseen

    def of(self, scenario: Scenario) -> Mapping[str, str]:
        """The checksums of one site's files, by name."""
        return self._by_site[_site(scenario)]

    def of_all_sites(self) -> list[tuple[str, str]]:
        return [pair for files in self._by_site.values() for pair in files.items()]


def _possible_files(value: object, key: str = "") -> Iterator[tuple[str, str]]:
    """The texts within a value that might name a file, each with its key."""
    if isinstance(value, Mapping):
        for name, item in value.items():
            yield from _possible_files(item, f"{key}.{name}")
    elif isinstance(value, list | tuple):
        for item in value:
            yield from _possible_files(item, key)
    elif not _CANNOT_BE_A_FILE.fullmatch(str(value)):
        yield key, str(value)


def _site(scenario: Scenario) -> str:
    return digest(scenario.folder, scenario.data)
