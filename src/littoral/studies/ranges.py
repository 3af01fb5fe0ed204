"""The values that a study gives a scenario key: a list, a range with steps, bounds, or a distribution."""

import itertools
import json
import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

import numpy as np

from littoral.core.arrays import Array
from littoral.core.dates import from_seconds, to_moment, to_seconds
from littoral.core.errors import InputError, suggest, under
from littoral.core.units import SECONDS_PER_DAY, Conversion, cf_unit, split_value, to_number
from littoral.core.variables import Variable
from littoral.economics.amounts import is_amount_key, with_number_first
from littoral.scenario.document import plain_copy
from littoral.scenario.loading import Scenario, adjustment_in, written_out
from littoral.studies.key_units import NO_UNIT, KeyUnit, key_unit

MOST_MEMBERS = 1_000_000
_MOST_TRIED = 16  # values, to learn the unit of a key
_DATE = re.compile(r"\s*\d{4}[-/.]\d\d[-/.]\d\d")
_RANGE = re.compile(r"\s*([-+]?\.?\d.*?)\s*\.\.\s*([-+]?\.?\d.*?)(?:\s+by\s+(.+?))?\s*")
_CALL = re.compile(r"\s*([A-Za-z_]+)\((.*)\)\s*")
_DISTRIBUTIONS = {
    "uniform": ("low, high",),
    "loguniform": ("low, high",),
    "triangular": ("low, mode, high",),
    "normal": ("mean, deviation", "mean, deviation, low, high"),
    "lognormal": ("median, factor",),
}


@dataclass(frozen=True)
class Scale:
    """How the numbers of a study stand for the values of one key. A date counts in days since 1970."""

    key: str
    unit: str = ""
    kind: Literal["number", "whole", "date"] = "number"
    is_bare: bool = True  # the user wrote no unit, so none is written into the scenario
    own: KeyUnit = NO_UNIT

    def conversion(self, unit: str) -> Conversion:
        return self.own.between(unit, self.unit or "1")

    def stated(self, value: Any) -> float:
        """A value as the scenario has it, where a bare number is in the key's own unit and not in the study's."""
        number, unit = split_value(with_number_first(str(value)) if self.own.is_money else value)
        return float(self.conversion(unit or self.own.unit)(number))

    def number(self, value: Any) -> float:
        with under(self.key):
            if self.kind == "date":
                return to_seconds(to_moment(value)) / SECONDS_PER_DAY
            number, unit = split_value(value)
            return float(self.conversion(unit)(number)) if unit else number

    def value(self, number: float) -> Any:
        """What goes into the scenario."""
        if self.kind == "date":
            moment = from_seconds(round(number * SECONDS_PER_DAY))
            return moment.isoformat(" ").removesuffix(" 00:00:00")
        if self.kind == "whole":
            return round(number)
        return float(number) if self.is_bare else f"{float(number)!r} {self.unit}"

    def show(self, number: float) -> str:
        return f"{number:.4g} {self.unit}".strip() if self.kind == "number" else str(self.value(number))

    def rounded(self, numbers: Array) -> Array:
        return numbers if self.kind == "number" else np.round(numbers)

    def variable(self, dimension: str, numbers: Array) -> Variable:
        if self.kind == "date":
            units = {"units": "days since 1970-01-01", "calendar": "proleptic_gregorian"}
            return Variable((dimension,), numbers, {"long_name": self.key, **units})
        unit = self.unit if self.own.is_money else cf_unit(self.unit or "1")
        return Variable((dimension,), numbers, {"long_name": self.key, "units": unit})


@dataclass(frozen=True)
class Bounds:
    scale: Scale
    low: float
    high: float

    def at(self, shares: Array) -> Array:
        """The numbers at these shares of the way from low to high."""
        return self.scale.rounded(self.low * (1 - shares) + self.high * shares)


class Listed(NamedTuple):
    values: list[Any]
    coordinate: Variable
    doubt: str = ""  # a warning about how they were read


class Distribution(NamedTuple):
    scale: Scale
    frozen: Any  # from scipy.stats
    doubt: str = ""


def stated_value(scenario: Scenario, key: str) -> Any:
    """The value that a key has, its default included; None if it has none or the scenario is not whole without it."""
    try:
        value: Any = written_out(scenario)
    except InputError:
        return None
    for part in key.lower().split("."):
        if isinstance(value, list) and part.isdecimal() and int(part) < len(value):
            value = value[int(part)]
        elif isinstance(value, dict):
            value = next((item for name, item in value.items() if name.lower() == part), None)
        else:
            return None
    return value


def _scale(scenario: Scenario, key: str, values: list[Any]) -> Scale:
    if _DATE.match(str(values[0])):
        return Scale(key, kind="date")
    with under(key):
        unit = next(filter(None, (split_value(value)[1] for value in values)), "")
    if is_amount_key(key) and not unit:
        unit = _unit_of_amount(scenario, key)
    # A value that is out of range tells nothing of the key, and must not cost the others their unit.
    numbers = [split_value(value)[0] for value in values[:: -(-len(values) // _MOST_TRIED)]]
    tried = [*(scenario.with_overrides({key: f"{it!r} {unit}" if unit else it}) for it in numbers), scenario]
    stated = next((value for it in tried if (value := stated_value(it, key)) is not None), None)
    if isinstance(stated, int) and not unit:
        return Scale(key, kind="whole")
    own = key_unit(tried, key, stated)
    return Scale(key, unit or ("" if own.unit == "1" else own.unit), is_bare=not unit, own=own)


def _unit_of_amount(scenario: Scenario, key: str) -> str:
    """Money has no unit of its own, so a bare number counts as the scenario's amount does."""
    if (stated := stated_value(scenario, key)) is None:
        raise InputError("the values do not say what they are for", "Write them like 1..2 USD/kg.", key=key)
    return split_value(with_number_first(stated))[1]


def check_keys(given: object, example: str) -> None:
    """A key whose values another overwrites would seem to have no effect."""
    if not isinstance(given, Mapping) or not given:
        raise InputError("no key is given to vary", f"Name a scenario key with {example}.")
    for earlier, later in itertools.combinations(given, 2):
        if f"{earlier}.".lower().startswith(f"{later}.".lower()) and (
            earlier.lower() == later.lower() or not adjustment_in(earlier)
        ):
            remedy = "Keep one of them." if len(earlier) == len(later) else f"Give {later} first."
            raise InputError(f"its values would be replaced by those of {later}", remedy, key=earlier)


def parse_bounds(scenario: Scenario, given: Mapping[str, Any]) -> list[Bounds]:
    """Each is a pair, or text such as `1..5 m`."""
    check_keys(given, "its bounds, as in domain.depth=5..10 m")
    return [_bounds(scenario, key, ends) for key, ends in given.items()]


def _bounds(scenario: Scenario, key: str, given: Any) -> Bounds:
    match = _RANGE.fullmatch(given) if isinstance(given, str) else None
    ends = [match[1], match[2]] if match and not match[3] else plain_copy(given)
    if not isinstance(ends, list) or len(ends) != 2:
        raise InputError(f"'{given}' is not a pair of bounds", "Write LOW..HIGH, as in 1..5 m.", key=key)
    scale = _scale(scenario, key, ends)
    low, high = map(scale.number, ends)
    if low >= high:
        raise InputError(f"{ends[0]} is not below {ends[1]}", "Give the lower bound first.", key=key)
    return Bounds(scale, low, high)


def parse_values(scenario: Scenario, key: str, given: Any) -> Listed | Distribution:
    """A list, a range such as `1..5 m by 0.5`, or a distribution such as `normal(3 m, 0.5 m)`."""
    if isinstance(given, str):
        if call := _CALL.fullmatch(given):
            return _distribution(scenario, key, call[1].lower(), [part.strip() for part in call[2].split(",")])
        if match := _RANGE.fullmatch(given):
            return _stepped(_bounds(scenario, key, [match[1], match[2]]), match[3])
    is_many = isinstance(given, Iterable) and not isinstance(given, str | Mapping)
    values = [plain_copy(value) for value in (getattr(given, "values", given) if is_many else [given])]
    return _listed(scenario, key, values)


def _listed(scenario: Scenario, key: str, values: list[Any]) -> Listed:
    labels = [value if isinstance(value, str) else json.dumps(value, default=str) for value in values]
    are_numbers = all(isinstance(value, int | float) and not isinstance(value, bool) for value in values)
    if not values or len(set(values if are_numbers else labels)) < len(values):
        raise InputError("a value is given twice" if values else "no value is given", "List each value once.", key=key)
    if are_numbers:
        is_whole = all(isinstance(value, int) and abs(value) < 2**31 for value in values)  # CF 1.8 has no longer ones
        numbers = np.array(values, np.int32 if is_whole else float)
        scale = _scale(scenario, key, values)
        return Listed(list(map(scale.value, values)) if scale.own.is_money else values, scale.variable(key, numbers))
    doubt = ""
    if bare := [it for it in values if isinstance(it, int | float) and not isinstance(it, bool)]:
        with suppress(InputError):  # not all of them are amounts
            doubt = _doubt_of_unit(_scale(scenario, key, bare), values)
    return Listed(values, Variable((key,), np.array(labels), {"long_name": key}), doubt)


def _doubt_of_unit(scale: Scale, beside: Iterable[Any]) -> str:
    """`2, 4, 6 ft` are 2 m, 4 m and 6 ft, though a range `2..6 ft` is in feet throughout."""
    units = (split_value(it)[1] for it in beside) if scale.is_bare and scale.kind == "number" else ()
    for unit in (it for it in units if it and scale.conversion(it) != Conversion(1.0)):
        return f"a number without a unit is not in {unit}, but in {scale.unit or 'no unit'}. Give each its unit."
    return ""


def _stepped(bounds: Bounds, step: str | None) -> Listed:
    scale = bounds.scale
    if step is None:
        raise InputError("the range has no step", "Add one, as in 1..5 m by 0.5.", key=scale.key)
    with under(scale.key):
        size = to_number(step, "d") if scale.kind == "date" else _difference(scale, step)
    if size <= 0 or (bounds.high - bounds.low) / size > MOST_MEMBERS or (scale.kind == "whole" and size % 1):
        raise InputError(f"{step} cannot be the step of this range", "Give a larger one.", key=scale.key)
    count = int((bounds.high - bounds.low) / size + 1e-9) + 1
    numbers = np.array([float(f"{bounds.low + size * index:.13g}") for index in range(count)])  # 0.3, not 0.30…04
    values = [scale.value(number) for number in numbers]
    return Listed(values, scale.variable(scale.key, numbers), _doubt_of_unit(scale, [step]))


def _difference(scale: Scale, value: str) -> float:
    """A step or a spread, which the offset of a unit of temperature does not shift."""
    number, unit = split_value(value)
    return number * scale.conversion(unit).scale if unit else number


def _distribution(scenario: Scenario, key: str, name: str, arguments: list[str]) -> Distribution:
    if name not in _DISTRIBUTIONS:
        raise InputError(f"there is no distribution '{name}'", suggest(name, _DISTRIBUTIONS), key=key)
    forms = _DISTRIBUTIONS[name]
    wrong = InputError(
        f"{name}({', '.join(arguments)}) is not a distribution",
        f"Write {' or '.join(f'{name}({form})' for form in forms)}, with rising limits and a spread above zero.",
        key=key,
    )
    if len(arguments) not in (form.count(",") + 1 for form in forms):
        raise wrong
    spread = arguments.pop(1) if name.endswith("normal") else "0"
    scale = _scale(scenario, key, arguments)
    with under(key):
        spread_scale = Scale(key, "d") if scale.kind == "date" else Scale(key) if "log" in name else scale
        frozen = _freeze(name, [scale.number(argument) for argument in arguments], _difference(spread_scale, spread))
    if frozen is None:
        raise wrong
    return Distribution(scale, frozen, _doubt_of_unit(scale, [spread]) if name == "normal" else "")


def _freeze(name: str, numbers: list[float], spread: float) -> Any:
    from scipy import stats

    first, last = numbers[0], numbers[-1]
    if name == "uniform" and first < last:
        return stats.uniform(first, last - first)
    if name == "loguniform" and 0 < first < last:
        return stats.loguniform(first, last)
    if name == "triangular" and first <= numbers[1] <= last and first < last:
        return stats.triang((numbers[1] - first) / (last - first), first, last - first)
    if name == "lognormal" and first > 0 and spread > 1:
        return stats.lognorm(np.log(spread), scale=first)
    low, high = numbers[1:] if len(numbers) == 3 else (-np.inf, np.inf)
    if name == "normal" and spread > 0 and low < high:
        return stats.truncnorm((low - first) / spread, (high - first) / spread, first, spread)
    return None


def check_count(key: str, value: object, least: int) -> None:
    if not isinstance(value, int | np.integer) or value < least:
        raise InputError(f"{value!r} cannot be used", f"Give a whole number from {least}.", key=key)


def overrides_at(bounds: list[Bounds], numbers: Iterable[float]) -> dict[str, Any]:
    return {it.scale.key: it.scale.value(number) for it, number in zip(bounds, numbers, strict=True)}
