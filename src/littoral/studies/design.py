"""Finds the value at which a requirement is just met, or the best values that meet all requirements.

Both searches refine a grid, whose points run side by side. That needs no derivative, so it suits dates and thresholds.
"""

import itertools
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Unpack

import numpy as np
import xarray as xr

from littoral.core.arrays import Array
from littoral.core.errors import InputError, RunError, under
from littoral.core.units import to_number
from littoral.core.variables import Variable
from littoral.scenario.loading import Scenario, ScenarioLike, as_scenario
from littoral.studies.execution.members import Member, Outcome
from littoral.studies.execution.probe import Probe
from littoral.studies.measures import Keep, Measure
from littoral.studies.plausibility import doubts_of_best
from littoral.studies.ranges import Bounds, overrides_at, parse_bounds
from littoral.studies.study import ModelStudy, Options, labels, numbers

_REQUIREMENT = re.compile(r"(.+?)\s*([<>])=?\s*(.+?)\s*")
_RELATIVE = re.compile(r"(.+?)\s*%\s*of\s+(?:the\s+)?reference")
_FIRST_GRID = {1: 17, 2: 9, 3: 5, 4: 3, 5: 3}  # points along each key, by the number of keys
_RESOLUTION = 1e-3  # of the distance between the bounds
_MOST_ROUNDS = 60


@dataclass(frozen=True)
class _Requirement:
    text: str
    measure: Measure
    sign: int  # 1 for at least, -1 for at most
    limit: float
    is_relative: bool

    @classmethod
    def parse(cls, text: str, probe: Probe) -> "_Requirement":
        form = _REQUIREMENT.fullmatch(text)
        if form is None:
            remedy = 'Write MEASURE >= VALUE or MEASURE <= VALUE, as in "kelp_yield >= 2 t/ha".'
            raise InputError(f"'{text}' is not a requirement", remedy)
        measure, relative = probe.measures([form[1]])[0], _RELATIVE.fullmatch(form[3])
        counted = measure.counted(probe.variables)
        with under(text):
            if form[3].endswith("%") and counted.unit not in ("1", "%", "percent"):
                raise InputError("this is a share of nothing", f"Write '{form[3]} of reference'.")
            limit = to_number(relative[1], "1") / 100 if relative else counted.number(form[3])
        return cls(text, measure, 1 if form[2] == ">" else -1, limit, relative is not None)


def design(
    scenario: ScenarioLike,
    bounds: Mapping[str, Any],
    *,
    require: Sequence[str] | str = (),
    maximise: str | None = None,
    minimise: str | None = None,
    reference: Mapping[str, Any] | None = None,
    **options: Unpack[Options],
) -> xr.Dataset:
    """Search within the bounds of one or more scenario keys.

    `require` lists conditions such as `"max(mat_biomass) <= 50 g/m2"` or `"mean(phytoplankton) >= 80 % of reference"`,
    where the reference is the scenario with the overrides in `reference`. `maximise` or `minimise` names a measure or
    one of the keys. With neither, and one key, the answer is the value at which the conditions are just met.

    The result lists every trial. `attrs["answer"]` holds the overrides as JSON and `attrs["best_trial"]` their trial;
    they are `{}` and -1 if there is no answer, and `attrs["conclusion"]` says why. The options are those of `sweep`.
    """
    study, scenario = ModelStudy("design", **options), as_scenario(scenario)
    varied, goal = parse_bounds(scenario, bounds), maximise or minimise
    require = [require] if isinstance(require, str) else list(require)
    if (maximise and minimise) or (goal is None and len(varied) > 1) or (not require and goal in (None, *bounds)):
        remedy = "Either maximise or minimise one measure or key, or vary one key and state a requirement."
        raise InputError("the question is not clear", remedy)
    if len(varied) not in _FIRST_GRID:
        raise InputError(f"a design varies at most {max(_FIRST_GRID)} keys", "Find the main ones with sensitivity.")
    grid = np.array(list(itertools.product(np.linspace(0, 1, _FIRST_GRID[len(varied)]), repeat=len(varied))))
    with study.running("Searching") as show:
        search = _Search(study, scenario, varied, show)
        candidates = [overrides_at(varied, point) for point in search.points_at(grid)]
        probe = study.runner.probe(scenario, candidates).with_steady_contents(scenario, candidates)
        objective = probe.measures([goal]) if goal and goal not in bounds else ()
        search.prepare(objective, [_Requirement.parse(text, probe) for text in require], reference)
        search.evaluate(grid)
        if all(it.failure for it in search.outcomes):
            raise RunError(f"every trial failed. The first: {search.outcomes[0].failure}")
        best, conclusion = search.optimum(goal, 1 if maximise else -1) if goal else search.threshold()
    failures = [it.failure for it in search.outcomes]
    study.report_failures(failures, "and were passed over", "trials")
    answer = {} if best < 0 else overrides_at(varied, search.points[best])
    for note, caveat in doubts_of_best(scenario, answer) if answer else ():
        study.warn(note, caveat)
    results = {
        **{it.scale.key: it.scale.variable("trial", search.points[:, axis]) for axis, it in enumerate(varied)},
        **{
            it.name: Variable(("trial",), it.across(search.outcomes), it.attributes(probe.variables))
            for it in search.keep.measures
        },
        "meets_requirements": numbers("trial", search.is_met().astype(np.int8), "1 if every requirement is met"),
        "failure": labels("trial", failures, "why the trial failed"),
    }
    settings = {
        "keys": list(bounds),
        "measures": [it.name for it in search.keep.measures],
        "goal": f"{'maximise' if maximise else 'minimise'} {goal}" if goal else "",
        "requirements": [
            {"text": it.text, "measure": it.measure.name, "limit": it.limit} for it in search.requirements
        ],
        "reference": dict(reference or {}),
        "answer": answer,
        "best_trial": best,
        "conclusion": conclusion,
    }
    return study.finish(results, probe.attributes | settings)


class _Search:
    def __init__(
        self, study: ModelStudy, scenario: Scenario, varied: list[Bounds], show: Callable[[float], None]
    ) -> None:
        self._study, self._scenario, self._varied, self._show = study, scenario, varied, show
        self._shares, self.points = np.empty((0, len(varied))), np.empty((0, len(varied)))
        self._done = 0.0
        self.outcomes: list[Outcome] = []
        self.requirements: list[_Requirement] = []
        self.keep = Keep()

    def prepare(
        self, objective: Sequence[Measure], requirements: list[_Requirement], reference: Mapping[str, Any] | None
    ) -> None:
        self.keep = Keep(tuple({it.name: it for it in (*objective, *(it.measure for it in requirements))}.values()))
        self.requirements = requirements
        if not any(it.is_relative for it in requirements):
            if reference:
                raise InputError("no requirement uses the reference", "Write one like '>= 50 % of reference'.")
            return
        self._study.runner.probe(self._scenario, [reference or {}])
        # A reference without the farm has nothing to give for the other measures.
        relative = [it.measure.name for it in requirements if it.is_relative]
        keep = Keep(tuple(it for it in self.keep.measures if it.name in relative))
        (outcome,) = self._study.runner.run([Member(self._scenario, reference or {}, keep)], lambda _: None)
        if outcome.failure:
            raise RunError(f"the reference run failed: {outcome.failure}")
        self.requirements = [
            replace(it, limit=it.limit * it.measure.across([outcome])[0]) if it.is_relative else it
            for it in requirements
        ]

    def points_at(self, shares: Array) -> Array:
        return np.stack([it.at(column) for it, column in zip(self._varied, shares.T, strict=True)], axis=1)

    def evaluate(self, shares: Array) -> int:
        """Run those that lie within the bounds and are new, and count them."""
        shares = shares[((shares >= 0) & (shares <= 1)).all(axis=1)]
        known = set(map(tuple, self.points))
        new = {
            tuple(it): share for it, share in zip(self.points_at(shares), shares, strict=True) if tuple(it) not in known
        }
        if new:
            members = [Member(self._scenario, overrides_at(self._varied, point), self.keep) for point in new]
            part = (1 - self._done) * 0.3  # the number of rounds is not known beforehand
            self.outcomes += self._study.runner.run(members, lambda share: self._show(self._done + part * share))
            self._done += part
            self._shares, self.points = np.vstack([self._shares, *new.values()]), np.vstack([self.points, *new])
        return len(new)

    def _is_sound(self) -> Array:
        return np.array([not it.failure for it in self.outcomes])

    def is_met(self) -> Array:
        margins = [it.sign * (it.measure.across(self.outcomes) - it.limit) >= 0 for it in self.requirements]
        return np.all([self._is_sound(), *margins], axis=0)

    def _describe(self, trial: int) -> str:
        pairs = zip(self._varied, self.points[trial], strict=True)
        return ", ".join(f"{it.scale.key} = {it.scale.show(number)}" for it, number in pairs)

    def _crossings(self) -> list[tuple[int, int]]:
        """Neighbouring trials of which just one meets the requirements."""
        is_met, is_sound = self.is_met(), self._is_sound()
        order = [int(trial) for trial in np.argsort(self.points[:, 0]) if is_sound[trial]]
        return [(below, above) for below, above in itertools.pairwise(order) if is_met[below] != is_met[above]]

    def threshold(self) -> tuple[int, str]:
        for _ in range(_MOST_ROUNDS):
            wide = [
                np.linspace(self._shares[below], self._shares[above], 5)[1:-1]
                for below, above in self._crossings()
                if self._is_wide(below, above)
            ]
            if not wide or not self.evaluate(np.vstack(wide)):
                break
        crossings, is_met = self._crossings(), self.is_met()
        if not crossings:
            where = "everywhere" if is_met.any() else "nowhere"
            values = {it.text: it.across(self.outcomes)[self._is_sound()] for it in self.keep.measures}
            spans = "".join(f" {name} runs from {it.min():.4g} to {it.max():.4g}." for name, it in values.items())
            return -1, f"The requirements are met {where} within the bounds.{spans}"
        answers = [(below, "up to") if is_met[below] else (above, "from") for below, above in crossings]
        if len(answers) > 1:
            self._study.warn(
                f"the requirements switch {len(answers)} times within the bounds; the answer is the lowest."
            )
        limits = "; ".join(f"{side} {self._describe(trial)}" for trial, side in answers)
        return answers[0][0], f"The requirements are met {limits}."

    def _is_wide(self, below: int, above: int) -> bool:
        """Relative to the value itself, since bounds on a density or a concentration may span decades."""
        low, high = self.points[[below, above], 0]
        span = self._varied[0].high - self._varied[0].low
        return bool(high - low > _RESOLUTION * min(span, max(abs(low), abs(high), _RESOLUTION * span)))

    def optimum(self, goal: str, sign: int) -> tuple[int, str]:
        keys = [it.scale.key for it in self._varied]

        def best() -> int:
            values = self.points[:, keys.index(goal)] if goal in keys else self.keep.measures[0].across(self.outcomes)
            return int(np.argmax(np.where(self.is_met(), sign * values, -np.inf)))

        if not self.is_met().any():
            return -1, f"None of {len(self.outcomes)} trials across the bounds meets the requirements."
        # Along a requirement's edge the way up is seldom along an axis or a diagonal, so more directions are tried.
        reach = 2 if len(keys) == 2 and self.requirements else 1
        around = np.array(list(itertools.product(range(-reach, reach + 1), repeat=len(keys))))
        step = 0.5 / (_FIRST_GRID[len(keys)] - 1)
        for _ in range(_MOST_ROUNDS):
            centre = best()
            self.evaluate(self._shares[centre] + step * around)
            step /= 2 if best() == centre else 1
            if step < _RESOLUTION / 2:
                break
        else:
            note = "the search was still improving when it ended. Narrow the bounds around this answer."
            self._study.warn(note, "the search had not settled")
        at_bound = [key for key, share in zip(keys, self._shares[best()], strict=True) if share in (0, 1)]
        remark = f" It lies on a bound of {', '.join(at_bound)}, and wider bounds may do better." if at_bound else ""
        return best(), f"The {'highest' if sign > 0 else 'lowest'} {goal} is at {self._describe(best())}.{remark}"
