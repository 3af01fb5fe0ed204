"""The unit of each number in a column, wherever the table states it."""

import re
from typing import NamedTuple

import numpy as np

from littoral.core.arrays import Array
from littoral.core.errors import InputError
from littoral.core.units import SALINITY_LABELS, conversion, split_substance
from littoral.readers.series.stated_units import agree, are_rivals
from littoral.readers.tables.companions import speciation_column, unit_column
from littoral.readers.tables.labels import known_unit, with_substance
from littoral.readers.tables.sheet import Column, Sheet, is_missing, is_void

_ELEMENTS = ("N", "P", "C")  # which a unit counts unless it names an ion


class Given(NamedTuple):
    """The user's unit, which is that of rows that state none, and chooses where a table states two."""

    key: str
    unit: str | None = None
    overrides: bool = False

    def is_one_of(self, *units: str) -> bool:
        return any(self.unit and it and agree(it, self.unit) for it in units)


def units_by_row(sheet: Sheet, column: Column, rows: Array, has_value: Array, given: Given) -> dict[str, Array]:
    """Each unit in the order of the file, with a mask of the `rows` that have it. A lacking unit is empty."""
    units, unit_codes = _stated(sheet, column, rows, given)
    substances, substance_codes = _texts(speciation_column(sheet, column), rows)
    codes = np.where(has_value, unit_codes * len(substances) + substance_codes, -1)
    distinct, first = np.unique(codes, return_index=True) if len(units) * len(substances) > 1 else ([0], [0])
    found: dict[str, Array] = {}
    for code in (distinct[index] for index in np.argsort(first) if distinct[index] >= 0):
        unit, substance = units[code // len(substances)], substances[code % len(substances)]
        unit = _counting(known_unit(unit) or unit, substance)
        found[unit] = found.get(unit, False) | (codes == code)
    return found or {column.unit: has_value}


def _texts(column: Column | None, rows: Array) -> tuple[list[str], Array]:
    if column is None:
        return [""], np.zeros(len(rows), int)
    return ["" if is_void(text) else text for text in column.texts], column.codes[rows]


def _stated(sheet: Sheet, column: Column, rows: Array, given: Given) -> tuple[list[str], Array]:
    if units := unit_column(sheet, column):
        texts, codes = _texts(units, rows)
        used = [text for text in (texts[code] for code in np.unique(codes)) if text]
        if used:  # a unit that is written once holds for the rows that leave it blank
            own = column.unit
            if own and _contradicts_throughout(units, column):
                if _header_is_right(sheet, column, own, [known_unit(text) for text in used], given):
                    return [own], np.zeros(len(rows), int)
                own = ""
            filled = [text or own or (used[0] if len(used) == 1 else "") for text in texts]
            return [with_substance(known_unit(it) or it, column.header) for it in filled], codes
    if not column.sources:
        return [_of_heading(sheet, column, given)], np.zeros(len(rows), int)
    parts = sheet.part_of_rows()[rows]
    sources = {number: it for number, it in column.sources.items() if number in parts}
    return [_of_heading(sheet, sources[it], given) if it in sources else "" for it in range(len(sheet.parts))], parts


def _contradicts_throughout(units: Column, column: Column) -> bool:
    """If the header's unit holds for any value, the other rows are exceptions to it."""
    is_rival = np.array([are_rivals(column.unit, known_unit(text)) for text in units.texts])
    if not is_rival.any():
        return False
    return all(map(is_missing, column.texts[np.unique(column.codes[~is_rival[units.codes]])]))


def _of_heading(sheet: Sheet, column: Column, given: Given) -> str:
    own = column.rival_unit
    return own if own and _header_is_right(sheet, column, own, [column.unit], given) else column.unit


def _header_is_right(sheet: Sheet, column: Column, own: str, others: list[str], given: Given) -> bool:
    if not (given.is_one_of(own, *others) or given.overrides):
        error = column.two_units(own, " and ".join(others), given.key)
        error.file = sheet.file
        raise error
    return given.is_one_of(own)


def _counting(unit: str, substance: str) -> str:
    """`mg/L` beside `as NO3` is `mg/L as NO3`. A substance that is not known makes a unit that is not."""
    substance = re.sub(r"(?i)^(?:as|als|som) ?", "", substance.strip())
    if not substance or not unit or split_substance(unit)[1] == substance.upper():
        return unit
    full = with_substance(unit, f"as {substance}")
    return full if full != unit else f"{unit} as {substance}" if re.match(r"[mun]?g\b", unit) else unit


def in_one_unit(sheet: Sheet, column: Column, rows: Array, values: Array, given: Given) -> str:
    """Convert `values` to one of their units, and give that: the user's if it is among them, or else the first."""
    units = units_by_row(sheet, column, rows, ~np.isnan(values), given)
    first = next((it for it in [*filter(given.is_one_of, units), *units] if it), "")
    for unit, chosen in units.items():
        if unit == first:
            continue
        try:
            values[chosen] = _between(unit or given.unit or "?", first, values[chosen])
        except InputError:
            row = int(rows[np.argmax(chosen)])
            if not unit:
                raise sheet.error(
                    row, f"this value has no unit, but others are in {first}", "Add unit.", "unit"
                ) from None
            raise _mixed(sheet, column, row, first, unit) from None
    return first


def _mixed(sheet: Sheet, column: Column, row: int, first: str, other: str) -> InputError:
    cause = f"the values are in both '{first}' and '{other}'"
    places = [it for it in (unit_column(sheet, column), speciation_column(sheet, column)) if it]
    if not places:
        return sheet.error(row, cause, "Choose one of the tables with header_line.", "header_line")
    place = places[-1] if split_substance(first)[0] == split_substance(other)[0] else places[0]
    return sheet.error(row, cause, f"Keep one of them, as with where: {{{place.header}: {place.text(row)}}}.", "where")


def _between(unit: str, target: str, values: Array) -> Array:
    """Convert between two units of one column, which must count the same substance."""
    (unit, counted), (target, wanted) = split_substance(unit), split_substance(target)
    if counted != wanted and counted + wanted not in _ELEMENTS:
        raise InputError("the units count different substances")
    if {unit.lower(), target.lower()} <= {*SALINITY_LABELS}:
        return values
    return np.asarray(conversion(unit, target)(values))
