"""The columns of a sheet, with their names and units."""

import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from littoral.core.arrays import Array
from littoral.core.errors import InputError
from littoral.readers.series.records import LeftOut
from littoral.readers.series.stated_units import are_rivals
from littoral.readers.tables.labels import (
    describe,
    known_unit,
    names_units,
    split_header,
    unit_in,
    with_substance,
    with_substance_of,
)
from littoral.readers.tables.layout import Layout
from littoral.readers.tables.sheet import Column, Kind, Sheet, kind_of

_WITH_UNIT = re.compile(r"[-+<]?\d[\d.,]*(?: |(?=[%°]))(\D.{0,20})")


def make_sheet(
    file: Path, layout: Layout, columns: list[Column], lines: Array, preamble: list[str], comments: list[int]
) -> Sheet:
    """`comments` are the lines among the data that hold digits but are marked as comments."""
    sheet = Sheet(file, columns, lines, preamble, top=layout.top + 1)
    sheet.written = tuple(layout.header.cells) if layout.header else ()
    sheet.left_out = (LeftOut(len(comments), "marked as comments", comments[0]),) if comments else ()
    return sheet


def make_columns(
    names: Sequence[str], units: Sequence[str], cells: Sequence[Array], preamble: list[str], *, is_given: bool = False
) -> list[Column]:
    """Columns with their units, from the header, the row below it or the lines above it.

    A unit in a name that `is_given` by the user overrules those.
    """
    if is_given and len(names) > len(cells):
        cause = f"there are {len(names)} names for {len(cells)} columns"
        raise InputError(
            cause, "Give at most one for each. A date with its clock time is one column.", key="column_names"
        )
    columns = []
    for position, written in enumerate(cells):
        header, second = (" ".join(row[position].split()) if position < len(row) else "" for row in (names, units))
        name, unit = split_header(header)
        second = second[1:-1].strip() if second[:1] + second[-1:] in ("()", "[]") else second
        if is_given and unit:
            second = ""
        elif second == "-":  # no unit, or nothing to add to the header
            second, unit = "", unit or "-"
        description = "" if known_unit(second) else second or describe(name, preamble)
        below = with_substance_of(with_substance(known_unit(second), header), unit)
        rival = unit if are_rivals(unit, below) else ""
        unit = below or with_substance(unit or unit_in(description), f"{header} {description}")
        column, unit = (written, unit) if names_units(header) else _without_unit_in_cells(written, unit)
        columns.append(Column(position, header, name, unit, column, description, rival_unit=rival))
    return columns


def _without_unit_in_cells(cells: Array, unit: str) -> tuple[Array, str]:
    """Cells such as `4.5 °C` as numbers and their unit, if all have the same one and the header agrees."""
    filled = [cell.strip() for cell in cells[:50] if kind_of(cell.strip()) is not Kind.EMPTY]
    endings = {match[1] if (match := _WITH_UNIT.fullmatch(cell)) else "" for cell in filled}
    ending = endings.pop() if len(endings) == 1 else ""
    if not ending or not known_unit(ending) or unit not in ("", known_unit(ending)):
        return cells, unit
    return np.array([cell.strip().removesuffix(ending) for cell in cells], dtype=object), known_unit(ending)
