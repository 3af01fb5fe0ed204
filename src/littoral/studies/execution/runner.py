"""Decides where members run, deals them out in batches, and sees each through to an outcome."""

import math
import time
from collections import deque
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from concurrent.futures import FIRST_COMPLETED, CancelledError, Future, wait
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from littoral.core.errors import InputError, RunError
from littoral.domains.column.simulation import ColumnSimulation
from littoral.physics.lanes import WIDE
from littoral.results.provenance import unvaried_receipts
from littoral.running.startup import lean
from littoral.scenario.loading import Scenario
from littoral.studies.execution.cluster import ClusterPool
from littoral.studies.execution.inputs import Inputs
from littoral.studies.execution.journal import Journal
from littoral.studies.execution.members import Member, Outcome, advance, batches, build, run_members
from littoral.studies.execution.pools import LocalPool, Pool, local_cores
from littoral.studies.execution.probe import Probe, cut_short, probe_of

_WORTH_WORKERS_SECONDS = 6.0  # starting them takes two or three
_NEVER_TINY = 500  # members
_MOST_PROBES = 64
_MOST_FALSE_STARTS = 8  # which cost more than input that is refused
_PATIENCE_SECONDS = 1.0
_MOST_CRASHES_IN_A_ROW = 16

Progress = Callable[[float], None]


class Runner:
    def __init__(self, workers: int | None, scheduler: str | None, journal: Journal | None) -> None:
        self._workers, self._scheduler, self._journal = workers, scheduler, journal
        self._pool: Pool | None = None
        self._inputs = Inputs()
        self._patchy: set[str] = set()
        self._probed: Scenario | None = None
        self._is_column = False
        self._seconds_each: float | None = None
        self._seconds_alone = 0.0
        self.checksums = self._inputs.checksums
        self.warnings: dict[str, None] = {}
        self.runs = 0

    def probe(self, scenario: Scenario, candidates: Sequence[Mapping[str, Any]], unsent: Sequence[Path] = ()) -> Probe:
        """Start the first of these overrides that can start; if none can, raise its error.

        The files in `unsent` never go to a cluster, because members bring excerpts of them.
        """
        errors = []
        for index in np.unique(np.linspace(0, len(candidates) - 1, _MOST_PROBES).round().astype(int)):
            try:
                described = scenario.with_overrides(candidates[index])
                simulation = self._inputs.inspect(scenario, described)
                probe = probe_of(scenario, described, simulation)._replace(varied=tuple(candidates[index]))
                probe.attributes["receipts"] = unvaried_receipts(probe.attributes["receipts"], candidates[index])
                break
            except (InputError, RunError) as error:
                errors.append(error)
                if sum(isinstance(it, RunError) for it in errors) == _MOST_FALSE_STARTS:
                    raise
        else:
            raise errors[0]
        for path in unsent:
            self._inputs.paths.pop(path, None)
        self._probed, self._is_column = described, isinstance(simulation, ColumnSimulation)
        self._patchy |= probe.patchy
        return probe

    def run(self, members: Sequence[Member], show: Progress) -> list[Outcome]:
        self._inputs.find(members)
        keys, outcomes = self._journal.recall(members, self._inputs, self._patchy) if self._journal else ([], {})
        waiting = sorted(set(range(len(members))) - set(outcomes), key=lambda it: (members[it].likeness(), it))

        def show_more(count: float) -> None:
            show((len(outcomes) + count) / len(members))

        for batch, results in self._dispatch(members, waiting, show_more):
            outcomes |= zip(batch, results, strict=True)
            if self._journal:
                self._journal.record({keys[index]: outcomes[index] for index in batch})
            show_more(0)
        self.runs += len(members)
        self.warnings |= dict.fromkeys(note for index in range(len(members)) for note in outcomes[index].warnings)
        return [outcomes[index] for index in range(len(members))]

    def _dispatch(
        self, members: Sequence[Member], waiting: list[int], show: Progress
    ) -> Iterator[tuple[list[int], list[Outcome]]]:
        if not waiting:
            return
        self._pool = self._pool or self._start_pool([members[index] for index in waiting])
        size = self._pool.size if self._pool else 1
        # As many batches for each worker, and as full as that allows.
        count = size * math.ceil(len(waiting) / size / WIDE) if self._is_column else len(waiting)
        dealt = [part.tolist() for part in np.array_split(waiting, min(count, len(waiting)))]
        if self._pool:
            yield from _through_pool(self._pool, members, dealt)
            return
        for batch in dealt:
            started = time.perf_counter()
            with lean():
                outcomes = run_members([members[index] for index in batch], show)
            self._seconds_alone += time.perf_counter() - started
            yield batch, outcomes

    def _start_pool(self, members: Sequence[Member]) -> Pool | None:
        if self._scheduler:
            return ClusterPool(self._scheduler, self._inputs.paths)
        size = self._workers or local_cores()
        if size == 1 or len(members) == 1:
            return None
        if self._workers is None and len(members) < _NEVER_TINY:
            # A search that has gone on this long is likely to go on as long again.
            seconds = self._seconds_alone + self._estimate() * len(members)
            if seconds < _WORTH_WORKERS_SECONDS:
                return None
        if self._is_column:
            _compile_batch(members[: min(WIDE, math.ceil(len(members) / size))])
        return LocalPool(size)

    def _estimate(self) -> float:
        """Seconds of work in one member, now that its code is loaded. One that breaks down tells nothing."""
        if self._seconds_each is None:
            assert self._probed is not None
            simulation, _ = build(self._probed)
            started, self._seconds_each = time.process_time(), math.inf
            with suppress(RunError):
                block = next(simulation.blocks())
                if block.is_sound and block.progress:
                    self._seconds_each = (time.process_time() - started) / block.progress
        return self._seconds_each

    def close(self) -> None:
        if self._pool:
            self._pool.close()


def _compile_batch(members: Sequence[Member]) -> None:
    """Start a batch here, so that the workers find the code for many lanes in the cache and need not each compile."""
    simulations = {}
    for index, member in enumerate(members):
        with suppress(InputError):
            simulations[index] = cut_short(member.described())
    for group in batches(simulations)[:1]:
        next(advance([simulations[index] for index in group]))


def _through_pool(
    pool: Pool, members: Sequence[Member], dealt: list[list[int]]
) -> Iterator[tuple[list[int], list[Outcome]]]:
    """A batch that was under way when a worker died runs again alone, and is halved until the culprit is found."""
    waiting, suspects = deque(dealt), deque[list[int]]()
    running: dict[Future[list[Outcome]], list[int]] = {}
    crashes, is_on_trial = 0, False
    while waiting or suspects or running:
        if not running:
            is_on_trial = bool(suspects)
        queue, room = (suspects, 1) if is_on_trial else (waiting, 0 if suspects else 2 * pool.size)
        while queue and len(running) < room:
            batch = queue.popleft()
            running[pool.submit([members[index] for index in batch])] = batch
        for future in _finished(pool, running):
            batch = running.pop(future)
            try:
                yield batch, future.result()
                crashes = 0
            except CancelledError as error:
                raise RunError("the connection to the cluster was lost.") from error
            except pool.crash as error:
                crashes += is_on_trial
                if crashes > _MOST_CRASHES_IN_A_ROW:
                    raise RunError("the workers keep dying. Check their memory, or use fewer workers.") from error
                if is_on_trial and len(batch) == 1:
                    yield batch, [Outcome({}, "its worker died, twice or more. It may need more memory.")]
                else:
                    suspects.extend([batch[::2], batch[1::2]] if is_on_trial else [batch])


def _finished(pool: Pool, running: Collection[Future[list[Outcome]]]) -> set[Future[list[Outcome]]]:
    # The time limit also lets Ctrl-C through on Windows.
    while not (done := wait(running, timeout=_PATIENCE_SECONDS, return_when=FIRST_COMPLETED).done):
        pool.check()
    return done
