"""The work that one worker does: run a batch of members, and keep of each only what the study wants."""

import json
import threading
import warnings
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple, Protocol

from littoral.core.errors import InputError, InputWarning, RunError
from littoral.core.variables import Variable, join
from littoral.domains.column.simulation import ColumnSimulation, run_together
from littoral.domains.interface import Block, Simulation
from littoral.scenario.assembly import assemble
from littoral.scenario.loading import Scenario
from littoral.studies.execution.doubts import doubts, is_read_by_doubts
from littoral.studies.headlines import appraisals_of, doubts_of_money, money_variables
from littoral.studies.measures import Keep, is_series

# The readers' cache, the NetCDF library and the warnings filter are shared by the threads of a Dask worker.
_ASSEMBLING = threading.Lock()


class Extractor(Protocol):
    def identity(self) -> Any:
        """What it does, in plain values, so that an interrupted study can tell its own results from another's."""

    def needs(self, names: Sequence[str]) -> list[str]:
        """Which of a run's series it reads."""

    def __call__(self, variables: Mapping[str, Variable]) -> dict[str, Variable]: ...


class Excerpt(NamedTuple):
    """A small file that stands for a large one."""

    path: Path
    original: str


@dataclass(frozen=True)
class Member:
    scenario: Scenario
    overrides: Mapping[str, Any]
    extractor: Extractor
    excerpts: Mapping[str, list[Excerpt]] = field(default_factory=dict)  # by the key that names their originals

    @property
    def judges_crops(self) -> bool:
        """A fit or a forecast tries crops that are far off on purpose."""
        return isinstance(self.extractor, Keep)

    def described(self) -> Scenario:
        files = {key: [str(it.path) for it in excerpts] for key, excerpts in self.excerpts.items()}
        return self.scenario.with_overrides({**self.overrides, **files})

    def about_originals(self, outcome: "Outcome") -> "Outcome":
        """The same outcome, with messages that name the user's own files."""
        texts = [outcome.failure, *outcome.warnings]
        for path, original in (it for excerpts in self.excerpts.values() for it in excerpts):
            texts = [text.replace(str(path), original) for text in texts]
        return Outcome(outcome.variables, texts[0], tuple(texts[1:]))

    def likeness(self) -> tuple[str, str]:
        """Sorting by it puts members side by side that can share a batch, and within those, their physics."""
        shared = {key: it for key, it in self.overrides.items() if not key.lower().startswith("processes.")}
        layout = ("time.", "output.", "domain.type", "domain.layers", "domain.mixing.closure", "domain.bulk_formula")
        steps = {key: it for key, it in shared.items() if key.lower().startswith(layout)}
        return json.dumps([self.scenario.name, steps], default=str), json.dumps(shared, default=str)


class Outcome(NamedTuple):
    variables: dict[str, Variable]
    failure: str = ""
    warnings: tuple[str, ...] = ()


def build(scenario: Scenario) -> tuple[Simulation, tuple[str, ...]]:
    """A simulation, and what its user should be warned of."""
    with _ASSEMBLING, warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", InputWarning)
        simulation = assemble(scenario)
    return simulation, tuple(str(it.message) for it in caught if issubclass(it.category, InputWarning))


def run_members(members: Sequence[Member], on_progress: Callable[[float], None] = lambda _: None) -> list[Outcome]:
    """Never raises for the fault of a member. Progress is counted in members."""
    outcomes: dict[int, Outcome] = {}
    simulations: dict[int, Simulation] = {}
    for index, member in enumerate(members):
        try:
            simulations[index], notes = build(member.described())
            outcomes[index] = Outcome({}, warnings=notes)
        except Exception as error:  # a third party's process may raise anything
            outcomes[index] = Outcome({}, _reason(error))
    done = 0
    for group in batches(simulations):
        running = [simulations.pop(index) for index in group]

        def show(share: float, before: int = done, count: int = len(group)) -> None:
            on_progress(before + share * count)

        for index, outcome in zip(group, _run_group([members[it] for it in group], running, show), strict=True):
            outcomes[index] = outcome._replace(warnings=(*outcomes[index].warnings, *outcome.warnings))
        done += len(group)
    return [member.about_originals(outcomes[index]) for index, member in enumerate(members)]


def batches(simulations: Mapping[int, Simulation]) -> list[list[int]]:
    groups: dict[Hashable, list[int]] = {}
    for index, simulation in simulations.items():
        groups.setdefault(simulation.batch_key if isinstance(simulation, ColumnSimulation) else index, []).append(index)
    return list(groups.values())


def advance(simulations: Sequence[Any]) -> Iterator[tuple[int, Block | RunError]]:
    """The blocks of one of the `batches`."""
    if isinstance(simulations[0], ColumnSimulation):
        return run_together(simulations)
    return ((0, block) for block in simulations[0].blocks())


def _run_group(members: list[Member], simulations: list[Simulation], show: Callable[[float], None]) -> list[Outcome]:
    blocks: list[list[dict[str, Variable]]] = [[] for _ in members]
    unwanted: dict[int, set[str]] = {}
    failures: dict[int, str] = {}
    for member, simulation in zip(members, simulations, strict=True):
        if isinstance(simulation, ColumnSimulation):
            simulation.narrow_output(member.extractor.needs)
    try:
        for index, block in advance(simulations):
            if isinstance(block, RunError):
                failures[index] = _reason(block)
                continue
            member = members[index]
            if index not in unwanted:
                series = [name for name, it in block.variables.items() if is_series(name, it)]
                unwanted[index] = set(series) - set(member.extractor.needs(series))
            dropped = {it for it in unwanted[index] if not is_read_by_doubts(it, member.judges_crops)}
            blocks[index].append({name: it for name, it in block.variables.items() if name not in dropped})
            show(block.progress)
    except Exception as error:
        # There is no telling whose fault it was, so each runs again alone.
        return [run_members([it])[0] for it in members] if len(members) > 1 else [Outcome({}, _reason(error))]

    def failed(index: int) -> Outcome:
        """A process that raises spoils the lanes beside its own."""
        return run_members([members[index]])[0] if len(failures) > 1 else Outcome({}, failures[index])

    return [
        failed(index) if index in failures else _extract(member, simulations[index], blocks[index], unwanted[index])
        for index, member in enumerate(members)
    ]


def _extract(member: Member, simulation: Simulation, blocks: list[dict[str, Variable]], unwanted: set[str]) -> Outcome:
    try:
        variables = simulation.fixed_variables() | (blocks[0] if len(blocks) == 1 else join(blocks))
        notes = tuple(doubts(simulation, member.overrides, variables, member.judges_crops))
        variables = {name: it for name, it in variables.items() if name not in unwanted}
        measures = member.extractor.measures if isinstance(member.extractor, Keep) else ()
        appraisals = appraisals_of(simulation, variables) if any(it.is_money for it in measures) else []
        notes += tuple(doubts_of_money(appraisals))
        return Outcome(member.extractor(variables | money_variables(appraisals)), warnings=notes)
    except (InputError, RunError) as error:
        return Outcome({}, _reason(error))
    finally:
        blocks.clear()


def _reason(error: Exception) -> str:
    return str(error) if isinstance(error, InputError | RunError) else f"{type(error).__name__}: {error}"
