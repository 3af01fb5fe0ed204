"""Result variables, and the choice among them."""

import re
import unicodedata
from collections.abc import Collection, Hashable, Iterable, Mapping, Sequence
from fnmatch import translate
from typing import Any, NamedTuple

import numpy as np

from littoral.core.arrays import Array
from littoral.core.errors import InputError, suggest
from littoral.core.quantities import QUANTITIES
from littoral.core.units import cf_unit, split_substance

BOUNDS = "_bounds"  # after the name of a time: the start and the end of each interval
PRESENCE = "_presence"  # after the name of a process: above zero where and when it is there
TIME_PRESENT = "_time_present"  # the same as a mean: the share of the interval
TIME_IN_COLUMN = "_time_in_column"  # the share for which it was in any layer, which those of the layers do not tell
TIME_SHARES = (TIME_PRESENT, TIME_IN_COLUMN)

# Attributes of Littoral's own.
SUBSTANCE = "substance"  # what the unit counts, which CF's units leave out
SUBSTANCE_CONTENTS = "substance_contents"  # grams of others in a gram of it, as in "N: 0.176 P: 0.024"
MEAN_OVER = "mean_over"  # the process without which the variable has no value, and is written as zero
CULTURE = "culture"  # the process that the variable belongs to, if that is seeded and harvested


class Variable(NamedTuple):
    dimensions: tuple[str, ...]
    values: Array
    attributes: dict[str, Any]


def is_mean(attributes: Mapping[Any, Any]) -> bool:
    """Whether a result variable holds means over the interval before each time, rather than instants."""
    return str(attributes.get("cell_methods", "")).endswith("time: mean")


def time_share_suffix(dimensions: Iterable[Hashable]) -> str:
    """That of the share of the time which goes with a process's mean on these dimensions."""
    return TIME_PRESENT if {"depth", "layer", "segment"} & set(dimensions) else TIME_IN_COLUMN


def is_bounds(name: object) -> bool:
    return name in (f"time{BOUNDS}", f"series_time{BOUNDS}")


def variable_prefix(process: str) -> str:
    """A process's name as the start of a variable's name, which CF limits to letters, digits and underscores."""
    plain = unicodedata.normalize("NFKD", process).encode("ascii", "ignore").decode()
    plain = re.sub(r"\W+", "_", plain).strip("_")[:100]
    return plain if plain[:1].isalpha() else f"process_{plain}".rstrip("_")


def describe(unit: str, meaning: str, **more: Any) -> dict[str, Any]:
    """CF attributes."""
    substance = split_substance(unit)[1]
    return {"long_name": meaning, "units": cf_unit(unit), **({SUBSTANCE: substance} if substance else {}), **more}


def contents_attribute(grams: Mapping[str, float]) -> dict[str, str]:
    return {SUBSTANCE_CONTENTS: " ".join(f"{symbol}: {float(it)!r}" for symbol, it in grams.items())}


def contents_in(attributes: Mapping[str, Any]) -> dict[str, float]:
    return {symbol: float(it) for symbol, it in re.findall(r"(\w+): (\S+)", attributes.get(SUBSTANCE_CONTENTS, ""))}


def describe_quantity(name: str) -> dict[str, Any]:
    quantity = QUANTITIES[name]
    standard = {"standard_name": quantity.standard_name} if quantity.standard_name else {}
    return describe(quantity.unit, quantity.meaning, **standard)


def select(patterns: Sequence[str], names: Collection[str], always: Collection[str] = ()) -> list[str]:
    """The names that match any pattern, such as `kelp_*`. A pattern must match one of them, or of `always`."""
    chosen: set[str] = set()
    for pattern in patterns:
        is_plain = pattern in names and pattern.isidentifier()  # as the hundreds that a study may pass are
        if not (found := [pattern] if is_plain else [*filter(re.compile(translate(pattern)).match, (*names, *always))]):
            raise InputError(f"there is no variable '{pattern}'", suggest(pattern, names))
        chosen.update(found)
    return [name for name in names if name in chosen]


def join(blocks: Iterable[Mapping[str, Variable]]) -> dict[str, Variable]:
    """Blocks of output, end to end along each variable's first dimension."""
    pieces: dict[str, list[Variable]] = {}
    for block in blocks:
        for name, variable in block.items():
            pieces.setdefault(name, []).append(variable)
    return {
        name: Variable(parts[0].dimensions, np.concatenate([it.values for it in parts]), parts[0].attributes)
        for name, parts in pieces.items()
    }
