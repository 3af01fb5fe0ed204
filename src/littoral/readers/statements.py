"""What beds and tide files state of their lengths, in a heading or a remark, and the keys that overrule them."""

import math
import re
import warnings
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING, Annotated, TypeVar

from pydantic import AfterValidator, BeforeValidator, StrictInt

from littoral.core.errors import InputError, InputWarning
from littoral.core.units import conversion
from littoral.readers.options import Text

if TYPE_CHECKING:
    from littoral.readers.tables.sheet import Column

Value = TypeVar("Value")

# A word, unless a number before it makes it part of a measurement, or a slash part of another unit.
_WORD = re.compile(r"(?<![\w/'’])(?<!\d )[^\W\d]+(?![\w/])")
_NOT_UNITS = {"MM", "M"}  # a tide, and an initial
_ABBREVIATIONS = {"ftus": "ft", "usft": "ft", "fm": "fathoms", "fms": "fathoms"}  # in a heading
_BRACKETS = re.compile(r"[(\[]([^()\[\]]+)[)\]]")
_DATUM = re.compile(r"[A-Z][A-Z\d :-]+")  # as in Depth (MLLW)


def in_metres(unit: str) -> float:
    return conversion(unit, "m").scale


def _checked(unit: str) -> str:
    in_metres(unit)
    return unit


def _three(value: object) -> object:
    if not isinstance(value, list | tuple) or len(value) != 3:
        raise InputError(f"'{value}' does not name three columns", "List three, each by name or position from 1.")
    return value


LengthUnit = Annotated[Text, AfterValidator(_checked)]
ThreeColumns = Annotated[list[StrictInt | Text], BeforeValidator(_three)]


def stated_length(unit: object, key: str) -> float | None:
    """The metres in a unit that a file gives as such, if it does. `key` is what settles one that is not understood."""
    try:
        return in_metres(str(unit)) if unit else None
    except InputError:
        if len(named := lengths_named(str(unit))) == 1:  # as in `US survey foot` or `m below datum`
            return named.pop()
    raise InputError(f"'{str(unit)[:40]}' is not understood as a unit of length", f"Give it as {key}, such as m.")


def lengths_named(text: str) -> set[float]:
    """The metres in each unit that a text names, as in `Depths are in feet`."""
    from littoral.readers.tables.labels import known_unit

    lengths = set()
    for word in set(_WORD.findall(text[:2000].replace("_", " "))) - _NOT_UNITS:
        with suppress(InputError):
            lengths.add(in_metres(known_unit(word) or "1"))
    return lengths


def length_in_table(column: "Column", units: Sequence["Column"], key: str) -> float | None:
    """From a column's heading, and from these columns of units."""
    in_cells = {length: text for it in units for text in it.texts for length in lengths_named(text)}
    own = _length_in_heading(column, key)
    if len(in_cells) > 1:
        cause = f"the values of '{column.label}' are in both {' and '.join(in_cells.values())}"
        raise InputError(cause, "Convert them to one unit.")
    if own and in_cells and own not in in_cells:
        raise column.two_units(column.unit or f"units of {own:g} m", "".join(in_cells.values()), key)
    return own or next(iter(in_cells), None)


def _length_in_heading(column: "Column", key: str) -> float | None:
    if column.rival_unit:
        raise column.two_units(column.rival_unit, column.unit, key)
    if column.unit not in ("", "-"):
        return stated_length(column.unit, key)
    header = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", column.header).lower()
    header = re.sub(r"[a-z]+", lambda word: _ABBREVIATIONS.get(word[0], word[0]), header)
    if len(named := lengths_named(header)) == 1:
        return named.pop()
    unknown = [inside for inside in _BRACKETS.findall(column.header) if not _DATUM.fullmatch(inside)]
    return stated_length(unknown[0], key) if unknown else None


def length_in_remarks(lines: Sequence[str], subjects: set[str], others: set[str], key: str) -> float | None:
    """From a remark on one of the subjects. Any unit but the metre is a doubt, unless it is that of the others."""
    sure: dict[float, str] = {}
    doubts = []
    for remark in (part.strip('#!%*" ') for line in lines for part in re.split(r";|[,.]\s", line)):
        words, named = set(re.findall(r"[a-z]+", remark.lower())), lengths_named(remark)
        if words & subjects and len(named) == 1:
            sure[named.pop()] = remark
        elif named - {1.0} and (words & subjects or not words & others):
            doubts.append(remark)
    if len(sure) > 1 or (doubts and not sure):
        shown = " ".join([*sure.values(), *doubts][-1].split())[:80]
        raise InputError(f"the remark '{shown}' leaves the unit in doubt", f"Give it as {key}, such as m.")
    return next(iter(sure), None)


def unless_given(given: object, read: Callable[[], Value | None]) -> Value | None:
    """What the file states. That need not be understood if the user has given it."""
    with suppress(*([] if given is None else [InputError])):
        return read()
    return None


def overruled(key: str, given: Value | None, stated: Value | None, shown: str) -> Value | None:
    """The user's value, or else the file's. `shown` says what the file states, for the warning if they differ."""
    if given is None or stated is None:
        return stated if given is None else given
    is_number = isinstance(given, float) and isinstance(stated, float)
    if not (math.isclose(given, stated, rel_tol=1e-5) if is_number else given == stated):  # type: ignore[arg-type]
        note = f"{key} overrules the file, which states {shown}. Remove the key unless the file is wrong."
        warnings.warn(note, InputWarning, stacklevel=2)
    return given
