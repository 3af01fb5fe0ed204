"""One number that sums up a run, such as `kelp_yield` or `min(oxygen) at 8 m from 2022-06-01`."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from littoral.core.arrays import Array
from littoral.core.dates import to_moment, to_seconds
from littoral.core.errors import InputError, RunError, suggest, under
from littoral.core.quantities import ELEMENTS
from littoral.core.units import to_number
from littoral.core.variables import BOUNDS, Variable, is_bounds, is_mean, select, variable_prefix
from littoral.results.appraisal import MONEY_MEASURES
from littoral.results.stocks import STANDING
from littoral.studies.headlines import headlines, is_headline, is_read_by_headlines, without_money
from littoral.studies.intervals import intervals, while_present
from littoral.studies.presence import at_depth, depth_weights, needs_stock, presence, presence_names
from littoral.studies.substances import Counted

Variables = Mapping[str, Variable]

# Of the values at the outputs, and the time that each stands for.
_STATISTICS: dict[str, Callable[[Array, Array], Any]] = {
    "final": lambda values, _: values[-1],
    "gain": lambda values, _: values[-1] - values[0],
    "mean": lambda values, weights: np.average(values, weights=weights),
    "min": lambda values, _: values.min(),
    "max": lambda values, _: values.max(),
}
_FORM = re.compile(
    r"\s*(?:(?P<statistic>\w+)\(\s*(?P<inner>\w+)\s*\)|(?P<bare>\w+))"
    r"(?:\s+at\s+(?P<depth>.+?))?(?:\s+from\s+(?P<start>.+?))?(?:\s+to\s+(?P<stop>.+?))?\s*"
)


@dataclass(frozen=True)
class Measure:
    text: str
    variable: str
    statistic: str = "final"
    depth: float | None = None
    start: float = -np.inf
    stop: float = np.inf

    @classmethod
    def parse(cls, text: str) -> "Measure":
        form = _FORM.fullmatch(str(text))
        if form is None:
            remedy = "Write a variable, or STATISTIC(variable), then if wanted: at DEPTH from DATE to DATE."
            raise InputError(f"'{text}' is not a measure", remedy)
        statistic = (form["statistic"] or "final").lower()
        if statistic not in _STATISTICS:
            raise InputError(f"there is no statistic '{statistic}'", suggest(statistic, _STATISTICS), key=text)
        with under(text):
            depth = to_number(form["depth"], "m") if form["depth"] else None
            start = to_seconds(to_moment(form["start"])) if form["start"] else -np.inf
            stop = to_seconds(to_moment(form["stop"])) if form["stop"] else np.inf
        return cls(text.strip(), form["inner"] or form["bare"], statistic, depth, start, stop)

    @property
    def name(self) -> str:
        """In a study's Dataset. It never is that of a run's own variable, whose series a sweep holds as well."""
        is_plain = self.text.startswith(self.variable) and not self.text.startswith(f"{self.variable}(")
        return variable_prefix(f"final {self.text}" if is_plain and not is_headline(self.text) else self.text)

    @property
    def is_money(self) -> bool:
        return self.variable.endswith(MONEY_MEASURES)

    def attributes(self, variables: Variables) -> dict[str, Any]:
        """Checks the measure against the variables of a run, which need not be complete."""
        figures = headlines(variables)
        if self.variable in figures:
            if self.text != self.variable:
                raise InputError(f"{self.variable} is one number for the whole run", "Give its name alone.")
            return {**figures[self.variable].attributes, "measure": self.text}
        series = [name for name, it in variables.items() if is_field(name, it)]
        if self.variable not in series:
            cause = f"the results hold no series '{self.variable}'"
            needs = " A total needs the farm's size, a share a fish farm, and money its economics."
            remedy = suggest(self.variable, [*figures, *series]) + needs * is_headline(self.variable)
            raise InputError(cause, remedy, key=self.text)
        if self.depth is not None and "depth" not in variables[self.variable].dimensions:
            raise InputError(f"{self.variable} has no depth", "Remove 'at'.", key=self.text)
        if self.depth is not None:
            with under(self.text):
                depth_weights(variables, np.array([self.depth]))
        return {"long_name": self.text, "units": variables[self.variable].attributes["units"], "measure": self.text}

    @property
    def lack(self) -> str:
        """What a run is without if the measure is NaN."""
        return "harvest" if self.is_money else "fish waste" if self.text.endswith("_recovered") else "stock"

    def counted(self, variables: Variables) -> Counted:
        """Its unit, in which a limit on it is wanted."""
        return Counted.of(self.variable, (headlines(variables) | dict(variables))[self.variable].attributes)

    def of(self, variables: Variables) -> float:
        """NaN if there is nothing to measure: see `lack`."""
        if self.variable not in variables:
            figures = headlines(variables)
            if self.text not in figures:
                self.attributes(variables)  # which says what is wrong
            return float(figures[self.variable].values)
        starts = ends = variables[variables[self.variable].dimensions[0]].values
        weights = np.ones(len(ends))
        if is_mean(variables[self.variable].attributes):
            starts, ends = intervals(self.variable, variables)
            variables, weights = while_present(self.variable, variables), ends - starts
        is_within = (starts >= self.start) & (ends <= self.stop) & (weights > 0)
        if not is_within.any():
            raise InputError("no output falls in this period", "Choose dates within the run.", key=self.text)
        with under(self.text):
            values, has_value = self._series(variables)
        if not (is_within & has_value).any():
            return np.nan
        counted = is_within & has_value
        number = float(_STATISTICS[self.statistic](values[counted], weights[counted]))
        if not np.isfinite(number):
            raise RunError(f"{self.text} is not a finite number")
        return number

    def _series(self, variables: Variables) -> tuple[Array, Array]:
        """One number for each output, and whether there is one."""
        variable, there = variables[self.variable], presence(self.variable, variables)
        values, always = variable.values, np.ones(len(variable.values), bool)
        if self.depth is not None:
            if there is None:
                return values @ depth_weights(variables, np.array([self.depth]))[0], always
            values, there = at_depth(values, there, variables, self.depth)
            return values, there if needs_stock(variable) else always
        values = values.reshape(len(values), -1)
        if there is None or not needs_stock(variable):
            return np.nanmean(values, axis=1), always  # land is NaN
        counts = there.reshape(values.shape).sum(axis=1)
        return np.nansum(values, axis=1) / np.maximum(counts, 1), counts > 0

    def across(self, outcomes: Sequence[Any]) -> Array:
        """As `Keep` took it from each member, and NaN for those that failed."""
        return np.array([np.nan if it.failure else it.variables[self.name].values for it in outcomes], float)


def is_field(name: str, variable: Variable) -> bool:
    """Whether it changes with time and, at most, with place."""
    dimensions = variable.dimensions
    return is_series(name, variable) and not {"reaction", "entry", "region_entry"} & set(dimensions)


def is_series(name: str, variable: Variable) -> bool:
    is_coordinate = variable.dimensions == (name,) or is_bounds(name)
    return bool(variable.dimensions) and variable.dimensions[0].endswith("time") and not is_coordinate


def chosen_measures(
    texts: str | Sequence[str] | None, variables: Variables, varied: Sequence[str] = ()
) -> tuple[Measure, ...]:
    """Checked against a run's variables. `varied` are the keys of the study, which bear on the default."""
    texts = texts or _usual_measures(variables, any(".economics" in key.lower() for key in varied))
    measures = {it.name: it for it in map(Measure.parse, [texts] if isinstance(texts, str) else texts)}
    for measure in measures.values():
        measure.attributes(variables)
    return tuple(measures.values())


def _usual_measures(variables: Variables, with_money: bool) -> list[str]:
    """Each stock's yield and its removal of nutrients."""
    figures, names = headlines(variables), []
    for prefix in (name.removesuffix(STANDING) for name in variables if name.endswith(STANDING)):
        held = [it for it in ELEMENTS if it != "carbon" and f"{prefix}_standing_{it}" in variables]
        money = ["break_even_price", "yearly_profit"] * with_money
        names += [f"{prefix}_{it}" for it in ("yield", *(f"removed_{it}" for it in held), *money)]
    return [name for name in names if name in figures]


@dataclass(frozen=True)
class Keep:
    """What is kept of a member: its measures, and the series that match patterns (all if there are None)."""

    measures: tuple[Measure, ...] = ()
    patterns: tuple[str, ...] | None = ()
    may_lack: bool = False  # a measure of a culture that is not there is then NaN; otherwise the member fails

    def identity(self) -> dict[str, Any]:
        return {"measures": [it.text for it in self.measures], "patterns": self.patterns}

    def needs(self, names: Sequence[str]) -> list[str]:
        if self.patterns is None:
            return list(names)
        has_headline = any(it.variable not in names for it in self.measures)
        stocks = [name for name in names if has_headline and is_read_by_headlines(name)]
        measured = [it.variable for it in self.measures if it.variable in names]
        return list(
            dict.fromkeys([*self._series(names), *measured, *stocks, *presence_names(names if measured else ())])
        )

    def _series(self, names: Sequence[str]) -> list[str]:
        return list(names) if self.patterns is None else select(self.patterns, names, self.patterns)

    def __call__(self, variables: Variables) -> dict[str, Variable]:
        measured = {it.name: Variable((), np.array(it.of(variables)), {}) for it in self.measures}
        for lacking in (it for it in self.measures if np.isnan(measured[it.name].values) and not self.may_lack):
            remedy = "Measure at a depth and in a period where it is." * (lacking.variable in variables)
            raise InputError(f"there is no {lacking.lack} to measure", remedy, key=lacking.text)
        variables = without_money(variables)
        if self.patterns is None:
            return {**variables, **measured}
        kept = self._series(list(variables))
        axes = {dimension for name in kept for dimension in variables[name].dimensions}
        places = [part for name in kept for part in variables[name].attributes.get("coordinates", "").split()]
        wanted = {*kept, *axes, *places, *(f"{axis}{suffix}" for axis in axes for suffix in ("_name", BOUNDS))}
        return {name: it for name, it in variables.items() if name in wanted} | measured
