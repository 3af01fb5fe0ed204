"""Which column of a table gives the depth of its samples, and those depths in metres."""

import re
from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from littoral.core.arrays import Array
from littoral.core.errors import InputError, under
from littoral.core.units import METRES_PER_DECIBAR, conversion
from littoral.readers.options import ReadOptions
from littoral.readers.tables import lookup
from littoral.readers.tables.column_units import units_by_row
from littoral.readers.tables.labels import plain, unread_statement
from littoral.readers.tables.numbers import parse_numbers
from littoral.readers.tables.sheet import Column, Kind, Sheet
from littoral.readers.tables.unit_choice import Given

_DEPTH_WORDS = (
    "depth|deph|dep ?[sf]m|dep|z|dyp|dybde|djup|provdjup|provtagningsdjup|diepte|tiefe|profondeur|profundidad"
)
_DEPTH = re.compile(
    r"(?:(?:sample|sampling|sensor|measurement|obs|activity|result|ctd|nominal|min|upper|top|from) ?)*"
    rf"(?:{_DEPTH_WORDS})(?: ?(?:height|measure|value|min|from|top|below|surface|water|m|adepzz01|ulaa))*"
)
_PRESSURE = re.compile(r"\b(?:ctd)?(?:pres\w*|prs|prd[me]|druck|tryc?kk?)\b")
_LIKE_DEPTH = re.compile(rf"\b(?:{_DEPTH_WORDS}|vertical pos\w*|vpos)\b|depth|tiefe|djup|dyb")
_OF_SOMETHING_ELSE = re.compile(
    r"\b(?:bot\w*|secchi|sikt\w*|sicht\w*|snow|ice|air\w*|atm\w*|baro\w*|wave|sounding|station|total|max\w*|lower|to"
    r"|vapou?r|partial|gas|mixed|flag|qc|q|qv|error|sd|std\w*|unit\w*|code|temp\w*|volt\w*)\b"
)
_RANGE = re.compile(r"(\d{1,4}(?:[.,]\d\d?)?) ?[-–] ?(\d{1,4}(?:[.,]\d\d?)?)")
_ATMOSPHERE = 10.1325  # dbar
_TRIED_ROWS = 5000


def vertical_columns(sheet: Sheet) -> list[Column]:
    """Those that are named as a depth, and then the pressures in decibars."""
    numeric = [column for column in sheet.columns if column.kind is Kind.NUMBER]
    named = [it for it in sheet.columns if _DEPTH.fullmatch(lookup.title_of(it)) and (it in numeric or _has_ranges(it))]
    pressures = [it for it in numeric if it.unit == "dbar" and it not in named and not _is_of_something_else(it)]
    return named + pressures


def _has_ranges(column: Column) -> bool:
    return 2 * sum(bool(_RANGE.fullmatch(text)) for text in column.sample) > len(column.sample)


def possible_depths(sheet: Sheet) -> list[Column]:
    """Every column whose name has to do with depth or pressure in the water."""
    return [
        column
        for column in sheet.columns
        if (_LIKE_DEPTH.search(title := " ".join(column.words)) or _PRESSURE.search(title))
        and column.kind is Kind.NUMBER
        and not _is_of_something_else(column)
    ]


def _is_of_something_else(column: Column) -> bool:
    return bool(_OF_SOMETHING_ELSE.search(lookup.title_of(column)))


def choose_depth(sheet: Sheet, options: ReadOptions) -> list[Column]:
    """The column of depths, followed by any that fill its blanks."""
    if options.depth_column is not None:
        return [lookup.find_column(sheet, options.depth_column, "depth_column")] if options.depth_column else []
    found = vertical_columns(sheet)
    if len(found) < 2:
        return found
    rows = np.arange(min(len(sheet.lines), _TRIED_ROWS))
    depths = {}
    for column in found:
        with suppress(InputError):  # a fault in the chosen column is met again when it is read
            depths[column] = np.abs(in_metres(sheet, column, rows, options.model_copy(update={"depth_unit": None})))
    best, fillers = next(iter(depths), found[0]), []
    for other in list(depths)[1:]:
        both = ~np.isnan(depths[best] + depths[other])
        one, two = depths[best][both], depths[other][both]
        if not both.any():
            fillers.append(other)
        elif _is_sounding(one, two) or _agree(one - _ATMOSPHERE, two):
            best = other
        elif not (_agree(one, two) or _agree(one, two - _ATMOSPHERE) or _is_sounding(two, one) or _is_stuck(two, one)):
            cause = f"both '{best.label}' and '{other.label}' could be the depth of the samples, and they disagree"
            remedy = f"Choose with depth_column: {best.header}, or depth_column: {other.header}."
            raise sheet.error(None, cause, remedy, "depth_column")
    return [best, *fillers]


def _agree(one: Array, other: Array) -> bool:
    return bool(np.mean(np.abs(one - other) <= 2 + 0.1 * np.abs(one)) >= 0.9)


def _is_sounding(bottom: Array, samples: Array) -> bool:
    """Whether one depth stays the same while the other moves through the water above it."""
    changes = [np.count_nonzero(np.diff(it)) for it in (bottom, samples)]
    is_above = np.mean(samples <= 1.1 * bottom + 1) >= 0.9 and np.mean(samples < 0.6 * bottom) >= 0.25
    return bool(0 < changes[1] >= 2 * changes[0] and is_above)


def _is_stuck(one: Array, other: Array) -> bool:
    return bool(np.ptp(one) == 0 < np.ptp(other))


def read_depths(sheet: Sheet, columns: Sequence[Column], rows: Array, options: ReadOptions) -> Array:
    """Metres below the surface, or NaN."""
    depths = in_metres(sheet, columns[0], rows, options)
    for column in columns[1:]:
        depths = np.where(np.isnan(depths), in_metres(sheet, column, rows, options), depths)
    is_height = np.count_nonzero(depths < 0) > np.count_nonzero(depths > 0) and not _is_pressure(columns[0])
    # A sensor in air reads a little below zero, and may do so for longer than the cast takes.
    return 0.0 - depths if is_height and -np.nanmin(depths) > np.nanmax(depths) else depths


def in_metres(sheet: Sheet, column: Column, rows: Array, options: ReadOptions) -> Array:
    depths = _numbers(sheet, column, rows, options)
    if lower := lookup.lower_depth_column(sheet, column):
        ends = _numbers(sheet, lower, rows, options)
        depths = np.where(np.isnan(ends), depths, (depths + ends) / 2)
    if options.depth_unit:
        with under("depth_unit"):
            return _converted(depths, options.depth_unit, column)
    for unit, chosen in units_by_row(sheet, column, rows, ~np.isnan(depths), Given("depth_unit")).items():
        unit = unit.strip("-") or unread_statement(column.header) or ("dbar" if _is_pressure(column) else "m")
        try:
            depths[chosen] = _converted(depths[chosen], unit, column)
        except InputError:
            cause = f"'{unit}' in '{column.label}' is not a unit of depth or pressure that Littoral knows"
            remedy = "Add depth_unit, such as depth_unit: m, or choose another column with depth_column."
            raise sheet.error(None, cause, remedy, "depth_unit") from None
    return depths


def _numbers(sheet: Sheet, column: Column, rows: Array, options: ReadOptions) -> Array:
    depths = parse_numbers(sheet, column, rows, options.decimal)
    if np.isnan(depths).any():
        depths = np.where(np.isnan(depths), np.array([*map(_spelled_depth, column.texts)])[column.codes[rows]], depths)
    codes = [float(code) for code in options.missing or [] if re.fullmatch(r"-\d+\.?\d*", code)]
    is_code = np.isin(np.abs(depths), (9999, 99999)) | np.isin(depths, (-999, -999.9, -99.9, -99.99, *codes))
    depths[is_code | (np.abs(depths) > 1e8)] = np.nan
    return depths


def _spelled_depth(text: str) -> float:
    if ends := _RANGE.fullmatch(text):
        return sum(float(end.replace(",", ".")) for end in ends.groups()) / 2
    return 0.0 if text[:1] in "sS" and plain(text) in ("surface", "surf") else np.nan


def _is_pressure(column: Column) -> bool:
    return column.unit == "dbar" or bool(_PRESSURE.search(" ".join(column.words)))


def _converted(values: Array, unit: str, column: Column) -> Array:
    try:
        metres = values * conversion(unit, "m").scale
    except InputError:
        air = _ATMOSPHERE if {"abs", "absolute", "psia"} & set(column.words) else 0.0
        metres = (values * conversion(unit, "dbar").scale - air) * METRES_PER_DECIBAR
    return np.where(np.abs(metres) > 12_000, np.nan, metres)
