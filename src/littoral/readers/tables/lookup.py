"""Columns by name, position and role, and rows by their contents."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from littoral.core.arrays import Array
from littoral.core.errors import suggest
from littoral.readers.tables.labels import plain, words
from littoral.readers.tables.sheet import Column, Kind, Sheet, fill_down, is_void, kind_of

_STATION = re.compile(
    r"(?:station|statn|stn|stasjon|site|mooring|tank|monitoring ?location)s?"
    r"(?: ?(?:name|id|no|code|identifier))?"
)
_VARIABLE = re.compile(
    r"(?:result )?(?:parameter|param|variable|characteristic|element|analyte|determinand|measurement)"
    r"(?: ?(?:name|id|code|label|cd))?"
)
_VALUE = re.compile(
    r"(?:result|measured)? ?(?:measure)? ?(?:value|result|val|varde|verdi|vaerdi|wert|waarde|valeur)|result measure"
)
_BOOKKEEPING = re.compile(
    r"|(?:.* )?(?:id|no|nr|index|record|scan|flag|qc|quality|cd|lat|lon|latitude|longitude)|q .*|#"
)


def title_of(column: Column) -> str:
    return " ".join(words(column.name))


def matches(sheet: Sheet, name: str) -> list[Column]:
    """The columns that a name means, by the strictest comparison that finds any."""

    def short(text: str) -> str:
        return plain(re.split(r"[(\[,]", text)[0])

    tests = (
        lambda column: column.header == name.strip(),
        lambda column: column.header.casefold() == name.strip().casefold(),
        lambda column: plain(column.header) == plain(name),
        lambda column: plain(column.name) == plain(name),
        lambda column: plain(name) in (short(column.header), short(column.name).split(" metavar")[0]),
        lambda column: plain(re.sub(r"(?i)^ch\W*\d+\W+", "", column.name)) == plain(name),
        lambda column: short(column.description) == plain(name) and column.kind is Kind.NUMBER,
    )
    found = ([column for column in sheet.columns if column.header and test(column)] for test in tests)
    return next((columns for columns in found if columns), [])


def holds(sheet: Sheet, name: str) -> bool:
    """Whether a name is that of a column, or of a variable in a long table."""
    long = long_form(sheet)
    return bool(matches(sheet, name) or (long and plain(name) in map(plain, long[0].texts)))


def find_column(sheet: Sheet, name: str | int, key: str, counted: Sequence[Column] | None = None) -> Column:
    """The column with a name, or at a position among the `counted` ones (by default all)."""
    counted = sheet.columns if counted is None else counted
    found = matches(sheet, name) if isinstance(name, str) else []
    if len(found) > 1:
        headers = ", ".join(f"'{column.header}'" for column in found[:8])
        raise sheet.error(None, f"'{name}' could be any of {headers}", "Give the whole header or the position.", key)
    if found:
        return found[0]
    if re.fullmatch(r"-?[0-9]{1,9}", str(name)):
        if 1 <= int(name) <= len(counted):
            return counted[int(name) - 1]
        remedy = f"Give a position from 1 to {len(counted)}." if counted else "None holds plain numbers; give a name."
        raise sheet.error(None, f"there is no column {name}", remedy, key)
    names = [column.name for column in sheet.columns if column.name][:150]
    remedy = suggest(name, names) if names else "The file has no header, so give a position, from 1, or column_names."
    raise sheet.error(
        None, f"there is no column '{name}'", remedy + "".join(f" Note: {note}" for note in sheet.notes), key
    )


def is_result(column: Column) -> bool:
    """Whether a column is called just the value or the result, as in a long table."""
    return bool(_VALUE.fullmatch(title_of(column)))


def value_columns(sheet: Sheet, taken: Sequence[Column | None]) -> list[Column]:
    """The columns among which positions count: all but time, depth and text."""
    return [
        column
        for column in sheet.columns
        if column not in taken and (column.kind is Kind.NUMBER or (column.kind is Kind.EMPTY and column.header))
    ]


def measured(columns: Sequence[Column]) -> list[Column]:
    """Those that are neither empty nor counters, flags or positions."""
    has_names = any(column.header for column in columns)
    return [
        column
        for column in columns
        if column.kind is Kind.NUMBER
        and not (has_names and (_BOOKKEEPING.fullmatch(title_of(column)) or _STATION.fullmatch(title_of(column))))
    ]


def lower_depth_column(sheet: Sheet, upper: Column) -> Column | None:
    """The other end of samples that are taken over a range of depths."""
    ends = {"min": "max", "upper": "lower", "top": "bottom", "from": "to"}
    wanted = [ends.get(word, word) for word in upper.words]
    return next((column for column in sheet.columns if column.words == wanted != upper.words), None)


def station_column(sheet: Sheet) -> Column | None:
    return next((column for column in sheet.columns if _STATION.fullmatch(title_of(column))), None)


def long_form(sheet: Sheet) -> tuple[Column, Column] | None:
    """The columns of variable names and of values, in a table that has a row for each variable."""
    names = [column for column in sheet.columns if _VARIABLE.fullmatch(title_of(column)) and column.sample]
    values = [column for column in sheet.columns if is_result(column)]
    return (min(names, key=lambda column: column.kind is not Kind.TEXT), values[0]) if names and values else None


def contents(column: Column, rows: Array) -> list[str]:
    """The different texts in some rows."""
    return [text for text in dict.fromkeys(column.texts[np.unique(column.codes[rows])]) if not is_void(text)]


def filter_rows(sheet: Sheet, where: Mapping[str, Any], continued: Array | None = None) -> Array:
    """Which rows pass the filter. A blank cell in a row that continues a cast takes the value above it."""
    keep = np.ones(len(sheet.lines), bool)
    for name, wanted in where.items():
        key = f"where.{name}"
        column = find_column(sheet, name, key)
        choices = list(wanted) if isinstance(wanted, list | tuple) else [wanted]
        targets = {_comparable("" if choice is None else str(choice)) for choice in choices}
        codes = column.codes if continued is None else column.codes[fill_down(column.blank() & continued)]
        fits = np.array([_comparable(text) in targets for text in column.texts])
        if column is station_column(sheet) and all(isinstance(it, str) and it in column.texts for it in choices):
            fits &= [text in choices or kind_of(text) is not Kind.NUMBER for text in column.texts]  # 1.10 is not 1.1
        passes = keep & fits[codes]
        if not passes.any():
            remedy = suggest(choices[0] if choices else "", contents(column, np.flatnonzero(keep))[:40])
            raise sheet.error(None, f"no row has '{wanted}' in '{column.label}'", remedy, key)
        keep = passes
    return keep


def _comparable(text: str) -> str | float:
    if re.fullmatch(r"[-+]?[0-9]{1,15}(?:[.,][0-9]+)?", text):
        return float(text.replace(",", "."))
    return " ".join(unicodedata.normalize("NFKC", text).casefold().split()).removesuffix(".")
