"""The unit of each number in a column, wherever the table states it."""

import re

import numpy as np

from littoral.core.arrays import Array
from littoral.core.errors import InputError
from littoral.core.units import SALINITY_LABELS, conversion, split_substance
from littoral.readers.tables.companions import speciation_column, unit_column
from littoral.readers.tables.labels import known_unit, with_substance
from littoral.readers.tables.sheet import Column, Sheet, is_void
from littoral.readers.tables.unit_choice import Given, unit_of_heading, units_of_cells

_ELEMENTS = ("N", "P", "C")  # which a unit counts unless it names an ion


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
    """Units, and the position among them of each row's."""
    if units := unit_column(sheet, column):
        return _in_cells(sheet, column, units, rows, given)
    headings, parts = _headings(sheet, column, rows)
    return [unit_of_heading(sheet, it, given) if it else "" for it in headings], parts[rows]


def _headings(sheet: Sheet, column: Column, rows: Array) -> tuple[list[Column | None], Array]:
    """The column as each part of a joined table heads it, if that part has any of the `rows`. And every row's part."""
    if not column.sources:
        return [column], np.zeros(len(sheet.lines), int)
    parts = sheet.part_of_rows()
    counts = np.bincount(parts[rows], minlength=len(sheet.parts))
    return [column.sources.get(part) if count else None for part, count in enumerate(counts)], parts


def _in_cells(sheet: Sheet, column: Column, units: Column, rows: Array, given: Given) -> tuple[list[str], Array]:
    headings, parts = _headings(sheet, column, rows)
    texts, codes = _texts(units, np.arange(len(sheet.lines)))
    used = [texts[code] for code in np.unique(codes[rows]) if texts[code]]
    stated, is_filled = [], ~column.blank()
    for part, heading in enumerate(headings):
        if heading is None:
            stated += [""] * len(texts)
            continue
        beside = [texts[code] for code in np.unique(codes[(parts == part) & is_filled])]
        meanings = units_of_cells(sheet, heading, beside, given)
        if len(used) == 1 and not meanings[""]:  # a unit that is written once holds for the rows that leave it blank
            meanings[""] = meanings.get(used[0], used[0])
        stated += [meanings.get(text, text) for text in texts]
    return stated, parts[rows] * len(texts) + codes[rows]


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
    count_alike = len({split_substance(it)[1] for it in units if it}) == 1
    first = next((it for it in units if count_alike and given.is_one_of(it)), next(filter(None, units), ""))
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
