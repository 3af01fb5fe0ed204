"""The points in a table of soundings: which columns are x, y and the value, and what their headings state."""

import re
import warnings
from pathlib import Path
from typing import NamedTuple

import numpy as np

from littoral.core.arrays import Array
from littoral.core.errors import InputError, InputWarning
from littoral.readers.bathymetry.meaning import Stated, stated_beside
from littoral.readers.bathymetry.settings import FORMATS, Bathymetry
from littoral.readers.options import ReadOptions
from littoral.readers.series.records import show_count
from littoral.readers.statements import length_in_remarks, length_in_table, lengths_named, unless_given
from littoral.readers.tables.companions import unit_column
from littoral.readers.tables.labels import words
from littoral.readers.tables.lookup import find_column
from littoral.readers.tables.numbers import parse_numbers
from littoral.readers.tables.opening import open_sheet
from littoral.readers.tables.sheet import Column, Kind, Sheet, is_missing, kind_of
from littoral.readers.text import read_text

MOST_POINTS = 2_000_000

_DEGREES = ({"lon", "long", "longitude"}, {"lat", "latitude"})
_X = {"x", "east", "easting", "eastings", *_DEGREES[0]}
_Y = {"y", "north", "northing", "northings", *_DEGREES[1]}
_VALUE = {"z", "depth", "depths", "elev", "elevation", "elevations", "height", "heights", "bed", "soundings"}
_POSITIONS = _X | _Y | {"position", "positions", "coordinates", "horizontal"}
_SPREADSHEET_ERROR = re.compile(r'(?m)^[ \t"]*(#(?:DIV/0!|VALUE!|REF!|NUM!|NAME\?|NULL!))')
_CORRECT_IT = "Correct it, or put # before a line that is not a point."
_NAME_THEM = "Add columns: [x, y, value], by name or position from 1."


class Soundings(NamedTuple):
    """As the file has them. A point without a value is land, and NaN."""

    x: Array
    y: Array
    values: Array
    stated: Stated


def read_soundings(path: Path, settings: Bathymetry) -> Soundings:
    """Surveys that were joined, each with its header, must state the same."""
    try:
        sheet = open_sheet(path, ReadOptions())
    except InputError as error:
        if error.key:  # one that only a series has
            error.key, error.remedy = "", "Give the file one table of points, under at most one line of headings."
        raise
    if len(sheet.lines) > MOST_POINTS:
        raise InputError(f"there are over {MOST_POINTS:,} points", "Thin them, or grid them in a GIS.")
    if len(sheet.columns) < 3 or len(sheet.lines) < 3:
        raise InputError("this is not a bathymetry", FORMATS)
    _check_none_lost(sheet)
    tables = sheet.parts or [sheet]
    parts = [_points(table, settings, stated_beside(path)) for table in tables]
    for table, part in zip(tables, parts, strict=True):
        if part.stated != parts[0].stated:
            raise InputError("this header states other units than the first", "Convert one part.", line=table.top)
    x, y, values = (np.concatenate([getattr(it, name) for it in parts]) for name in ("x", "y", "values"))
    if len(x) < 3:
        raise InputError("this is not a bathymetry", FORMATS)
    if max(np.abs(x).max(), np.abs(y).max()) > 1e9:
        raise InputError("some positions are off the Earth", "Give metres or degrees.")
    return Soundings(x, y, values, parts[0].stated)


def _points(sheet: Sheet, settings: Bathymetry, beside: Stated) -> Soundings:
    columns, first = _choose_columns(sheet, settings), sheet.columns[0]
    is_tag = np.array([text.startswith("<") and text.endswith(">") for text in first.texts])  # MOHID encloses points
    rows = np.flatnonzero(~is_tag[first.codes])
    x, y, values = (_numbers(sheet, column, rows, may_lack=column is columns[2]) for column in columns)
    _check_whole(sheet, columns[2], rows)
    stated = _stated(sheet, columns, settings, beside)
    if stated.is_geographic:
        x, y = _signed(x, columns[0], "w(?:est)?", "e(?:ast)?"), _signed(y, columns[1], "s(?:outh)?", "n(?:orth)?")
    return Soundings(x, y, values, stated)


def _signed(degrees: Array, column: Column, negative: str, positive: str) -> Array:
    """Under a heading such as `Longitude (W)`, positions have no sign."""
    is_negative, is_positive = (
        re.search(rf"(?i)(?<![a-z'’])(?:deg|degrees?)?{side}(?![a-z])", column.header) for side in (negative, positive)
    )
    return -degrees if is_negative and not is_positive and np.all(degrees >= 0) else degrees


def _choose_columns(sheet: Sheet, settings: Bathymetry) -> list[Column]:
    """Those of x, y and the value."""
    if settings.columns:
        chosen = [find_column(sheet, name, "columns") for name in settings.columns]
        if len(set(chosen)) < 3:
            raise InputError("one column is named twice", _NAME_THEM, key="columns")
        return chosen
    filled = [column for column in sheet.columns if column.header or column.kind is not Kind.EMPTY]
    found = [[column for column in filled if names & set(column.words)] for names in (_X, _Y, _VALUE)]
    for role, candidates in zip(("x", "y", "the value"), found, strict=True):
        if len(candidates) > 1:
            labels = ", ".join(f"'{column.label}'" for column in candidates[:8])
            raise InputError(f"{role} could be any of {labels}", _NAME_THEM)
    named = [candidates[0] if candidates else None for candidates in found]
    rest = [column for column in filled if column not in named]
    is_open = named.count(None) > 1
    in_order = len(filled) == 3 and all(it in (None, column) for it, column in zip(named, filled, strict=True))
    if (None in named and len(rest) != named.count(None)) or (is_open and not in_order):
        raise InputError(f"it is not clear which of the {len(filled)} columns are x, y and the value", _NAME_THEM)
    chosen = [column or rest.pop(0) for column in named]
    if len(set(chosen)) < 3:
        raise InputError("one heading could be that of two of x, y and the value", _NAME_THEM)
    return chosen


def _check_none_lost(sheet: Sheet) -> None:
    """A faulty point must not turn itself, or the points before it, into remarks."""
    text = read_text(sheet.file) if sheet.separator else ""
    if "#" in text and (found := _SPREADSHEET_ERROR.search(text)):
        raise InputError(f"'{found[1]}' is not a number", _CORRECT_IT, line=text.count("\n", 0, found.end()) + 1)
    for rows, reason, first in sheet.left_out:
        note = f"{sheet.file}, line {first}: {show_count(rows, 'row')} {reason}, and left out."
        warnings.warn(note, InputWarning, stacklevel=2)
    for line in sheet.preamble:
        if len(cells := re.split(r"[\s,;|]+", line.strip())) >= 3 and {*map(kind_of, cells)} == {Kind.NUMBER}:
            cause = f"the numbers '{line.strip()[:60]}' stand above the table that starts here"
            raise sheet.error(0, cause, "Correct the lines between them, or put # before those that are not points.")


def _numbers(sheet: Sheet, column: Column, rows: Array, *, may_lack: bool) -> Array:
    numbers = parse_numbers(sheet, column, rows)
    is_sound = np.array([text[:1] not in ("<", ">") for text in column.texts])[column.codes[rows]] & ~np.isnan(numbers)
    for row in rows[~is_sound]:
        if not may_lack or not is_missing(text := column.text(row)) or text.startswith("#"):
            cause = f"'{column.text(row)}' is not a number" if column.text(row) else f"{column.label} is blank"
            raise sheet.error(row, cause, _CORRECT_IT)
    return numbers


def _check_whole(sheet: Sheet, column: Column, rows: Array) -> None:
    """A blank value marks land, but a line that ends before it has been cut short."""
    blank = rows[column.blank()[rows]]
    lines = read_text(sheet.file).split("\n") if len(blank) and sheet.separator else []
    for row in blank if lines else ():
        if (count := lines[sheet.lines[row] - 1].count(sheet.separator) + 1) <= column.position:
            raise sheet.error(row, f"there are {count} values here, not {len(sheet.columns)}", _CORRECT_IT)


def _stated(sheet: Sheet, columns: list[Column], settings: Bathymetry, beside: Stated) -> Stated:
    across, along, value = columns
    stated = beside._replace(unit=_unit(sheet, value, settings, "unit"))
    is_named = all(names & set(column.words) for names, column in zip(_DEGREES, (across, along), strict=True))
    has_degrees = across.unit.startswith(("deg", "°"))
    if has_degrees or (is_named and not lengths_named(across.header)):
        return stated._replace(is_geographic=True)
    if settings.geographic:
        return stated
    units = [_unit(sheet, column, settings, "position_unit") for column in (across, along)]
    if not any(units):
        return stated
    return stated._replace(is_geographic=False, position_units=(units[0] or units[1], units[1] or units[0]))


def _unit(sheet: Sheet, column: Column, settings: Bathymetry, key: str) -> float | None:
    """A unit that a remark names for nothing in particular is asked for once, as that of the values."""
    vertical = _VALUE | {"vertical"}

    def read() -> float | None:
        units = unit_column(sheet, column)
        if length := length_in_table(column, [units] if units else [], key):
            return length
        if key == "unit":
            return length_in_remarks(sheet.preamble, vertical, _POSITIONS, key)
        remarks = [line for line in sheet.preamble if _POSITIONS & set(words(line))]
        return length_in_remarks(remarks, _POSITIONS, vertical, key)

    return unless_given(getattr(settings, key), read)
