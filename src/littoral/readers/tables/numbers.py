"""Numbers from cells: decimal commas, missing-value codes and values below a detection limit."""

import math
import re
from typing import NamedTuple

import numpy as np

from littoral.core.arrays import Array
from littoral.readers.options import ReadOptions
from littoral.readers.series.records import show_count
from littoral.readers.tables.companions import flag_columns, unit_column
from littoral.readers.tables.lookup import contents
from littoral.readers.tables.sheet import NOT_DETECTED, Column, Kind, Sheet, is_missing

_TIDY = str.maketrans({"−": "-", "–": "-", "≤": "<", "≥": ">", "\u202f": " ", "\u2009": " ", "’": "'", "．": "."})
_VALUE = re.compile(r"(?P<sign>[<>])?=? *(?P<number>[-+]?[\d.,' ]*\d[.,]?(?:[eEdD][-+]?\d+)?) ?[*#]?")
_EITHER_MARK = re.compile(r"[-+<> ]*[1-9]\d{0,2}([.,])\d{3}[*#]?")
_DECIMAL_MARK = re.compile(r"[-+<> ]*(?:\d{1,3}(?:[.,' ]\d{3})+|\d*)([.,])\d+(?:[eE][-+]?\d+)?[*#]?")
_PLAIN = re.compile(r"[-+]?[0-9]+\.?[0-9]*")
_BLOCK = 256
_GROUPED = re.compile(r"[-+]?\d{1,3}(?:[.,' ]\d{3})+")
_CODES = np.array(
    [
        sign * float(f"{'9' * length}.{'9' * places}")
        for sign in (1, -1)
        for length in range(2, 9)
        for places in range(5)
    ]
    + [-888, -888.8, -888.88, -8888, -7999, -6999, 6999, 7999, -32767, -32768, 32767, 65535]
)
_DECLARED = re.compile(r"(?i)(?:missing|no.?data|fill|fehlwert)[ _a-z]{0,12}[:=,;\t] *(-\d+(?:\.\d+)?)(?![\w:/-])")
_SHARE_OF_LIMIT = {"half": 0.5, "zero": 0.0, "limit": 1.0, "skip": np.nan}


class Measurements(NamedTuple):
    values: Array
    notes: list[str]


def parse_numbers(sheet: Sheet, column: Column, rows: Array, decimal: str | None = None) -> Array:
    """Plain numbers, such as depths, with NaN for anything else."""
    return _parse_texts(sheet, column, rows, decimal)[0][column.codes[rows]]


def parse_measurements(sheet: Sheet, column: Column, rows: Array, options: ReadOptions) -> Measurements:
    """The values of a column with NaN for the missing, and what was assumed on the way."""
    numbers, odd = _parse_texts(sheet, column, rows, options.decimal)
    codes = column.codes[rows]
    listed = {code.casefold() for code in options.missing or []}
    signs = np.zeros(len(numbers), np.int8)
    for index, sign in odd.items():
        text = column.texts[index]
        if text.casefold() in listed or is_missing(text):
            numbers[index] = np.nan
        elif sign or NOT_DETECTED.fullmatch(text):
            signs[index] = 1 if sign == ">" else -1
        else:
            row = int(rows[np.argmax(codes == index)])
            shown = column.text(row)
            remedy = f"Correct it, or add missing: ['{shown}'] if it stands for no value."
            raise sheet.error(row, f"'{shown}' in '{column.label}' is not a number", remedy)
    values = numbers[codes]
    notes = _drop_codes(values, sheet, column, options)
    above = np.count_nonzero(signs[codes] > 0)
    if above:
        notes.append(f"'{column.label}' is above the measuring range in {show_count(above, 'row')}; the limit is used.")
    flagged, doubts = _flagged_below(sheet, column, rows, values, options)
    below, notes = (signs[codes] < 0) | flagged, notes + doubts
    if below.any():
        unknown = np.isnan(values[below])
        values[below] = (
            0.0
            if options.below_detection == "zero"
            else values[below] * _SHARE_OF_LIMIT[options.below_detection or "half"]
        )
        if options.below_detection is None:
            skipped = f" ({unknown.sum()} with no stated limit left out)" if unknown.any() else ""
            notes.append(
                f"'{column.label}' is below the detection limit in {show_count(below.sum(), 'row')}; half the limit"
                f" is used{skipped}. Settle this with below_detection: half, zero, limit or skip."
            )
    return Measurements(values, notes)


def _parse_texts(sheet: Sheet, column: Column, rows: Array, decimal: str | None) -> tuple[Array, dict[int, str]]:
    """A number for each text in the rows, and the texts that are not plain numbers, with their < or >."""
    used = np.flatnonzero(np.bincount(column.codes[rows], minlength=len(column.texts)))
    texts = column.texts[used].tolist()
    mark = decimal or _decimal_mark(sheet, column, texts)
    numbers, odd = np.full(len(column.texts), np.nan), {}
    for begin in range(0, len(texts), _BLOCK):
        numbers[used[begin : begin + _BLOCK]] = _parse_plain(texts[begin : begin + _BLOCK], mark)
    for index in used[~np.isfinite(numbers[used])].tolist():
        numbers[index], sign = _parse_unusual(column.texts[index], mark)
        if sign or math.isnan(numbers[index]):
            odd[index] = sign
    return numbers, odd


def _parse_plain(texts: list[str], mark: str) -> list[float]:
    """What `float` makes of each text, or NaN. Whole blocks are tried first, for speed."""
    # Python would take the other mark for a decimal point, and an underscore for a thousands separator.
    joined = "\0".join(texts).replace("," if mark == "." else ".", "?").replace("_", "?").replace(",", ".")
    try:
        return list(map(float, joined.split("\0")))
    except ValueError:
        return [float(text) if _PLAIN.fullmatch(text) else math.nan for text in joined.split("\0")]


def _parse_unusual(text: str, mark: str) -> tuple[float, str]:
    match = _VALUE.fullmatch(text.translate(_TIDY)) if len(text) < 50 else None
    if match is None:
        return math.nan, ""
    digits = match["number"].lower().replace("d", "e")
    whole, found, fraction = digits.partition(mark)
    if _GROUPED.fullmatch(whole) and whole.lstrip("+-")[0] != "0":
        whole = re.sub(r"[.,' ]", "", whole)
    try:
        number = float((f"{whole}.{fraction}" if found else whole).replace(",", "."))
    except ValueError:
        return math.nan, ""
    return (number, match["sign"] or "") if math.isfinite(number) else (math.nan, "")


def _marks(texts: list[str]) -> set[str]:
    """The marks that can only be decimal ones."""
    found = (
        _DECIMAL_MARK.fullmatch(tidy)
        for text in texts
        if not _EITHER_MARK.fullmatch(tidy := text[:50].translate(_TIDY))
    )
    return {match[1] for match in found if match and match.string.count(match[1]) == 1}


def _decimal_mark(sheet: Sheet, column: Column, texts: list[str]) -> str:
    """Whether 1,234 is a thousand or one, judged by the column and then by the rest of the table."""
    joined = "".join(texts)
    if "," not in joined and "." not in joined:
        return "."
    # A column with one kind of mark shows its meaning early; one with both is searched for a conflict.
    marks = _marks(texts if "," in joined and "." in joined else texts[:2000])
    if len(marks) == 1:
        return marks.pop()
    unclear = next((match for text in texts if (match := _EITHER_MARK.fullmatch(text.translate(_TIDY)))), None)
    if unclear is None:
        return "."  # each number then shows by itself what its marks mean
    if not marks:
        elsewhere = _marks([text for other in sheet.columns if other.kind is Kind.NUMBER for text in other.sample])
        has_hundreds = any(re.fullmatch(r"(?!999)[1-9]\d\d", text) for text in texts)  # as in 860 and 1.000
        if unclear[1] == "." and elsewhere != {","} and not has_hundreds:
            return "."
        if unclear[1] == "," and (elsewhere == {","} or (sheet.separator == ";" and not elsewhere)):
            return ","
    row = int(np.argmax(column.codes == np.argmax(column.texts == unclear.string)))
    cause = f"the mark in '{unclear.string}' in '{column.label}' may be a decimal mark or a thousands separator"
    raise sheet.error(row, cause, "Name the decimal mark: decimal: ',' or decimal: '.'.", key="decimal")


def _drop_codes(values: Array, sheet: Sheet, column: Column, options: ReadOptions) -> list[str]:
    """Blank out the codes that are listed or declared, and those like -999 that stand far from every other value."""
    values[np.abs(values) >= 1e30] = np.nan
    for code in options.missing or []:
        values[values == _parse_unusual(code, ".")[0]] = np.nan
    for line in sheet.preamble:
        if re.search(r"(?i)missing|no.?data|fill.?value|fehlwert|saknas", line):
            nines = re.findall(r"(?<![\w.])-?9{2,}(?:\.[09]+)?(?![\w])", line)
            declared = [float(code) for code in (*nines, *_DECLARED.findall(line))]
            values[np.isin(values, [code for code in declared if code < 0 or code > 9000])] = np.nan
    suspect = np.abs(values) >= 99
    suspect[suspect] = np.isin(values[suspect], _CODES)
    if options.missing is not None or not suspect.any():
        return []
    others = values[~suspect & ~np.isnan(values)]
    low, high = (others.min(), others.max()) if len(others) else (0.0, 0.0)
    codes = [code for code in np.unique(values[suspect]) if _stands_apart(code, low, high, column.unit)]
    dropped = np.isin(values, codes)
    values[dropped] = np.nan
    shown = ", ".join(f"{code:.12g}" for code in codes)
    note = (
        f"{shown} in '{column.label}' is taken for a missing-value code in {show_count(dropped.sum(), 'row')}."
        f" Confirm with missing: [{shown}], or keep such values with missing: []."
    )
    return [note] if codes else []


def _stands_apart(code: float, low: float, high: float, unit: str) -> bool:
    is_ordinary = (unit in ("%", "percent") and 0 < code < 100) or (unit in ("hPa", "mbar", "mb") and 900 < code < 1000)
    return not is_ordinary and (code > 2 * max(high, 0) if code > 0 else code < 2 * min(low, 0))


def _flagged_below(
    sheet: Sheet, column: Column, rows: Array, values: Array, options: ReadOptions
) -> tuple[Array, list[str]]:
    """Rows that another column marks as below detection. Where their value is blank, the limit is filled in."""
    flagged, notes = np.zeros(len(rows), bool), []
    for flag, is_doubtful in flag_columns(sheet, column).items():
        marks = flag.rows_where(lambda text: text == "<" or NOT_DETECTED.fullmatch(text))[rows]
        flagged |= marks
        if is_doubtful and marks.any():
            notes.append(
                f"'{flag.label}' stands between two columns of values, and is taken to mark '{column.label}' as below"
                f" detection. Name it for its own, as in '{column.name} {flag.label}'."
            )
    blank = flagged & np.isnan(values)
    limits = (other for other in sheet.columns if re.search("detection.*limit", other.header.lower()) and blank.any())
    if limit := next((other for other in limits if other.kind is Kind.NUMBER), None):
        unit, limit_unit = unit_column(sheet, column), unit_column(sheet, limit)
        if unit and limit_unit:  # a row with no result often leaves the result's unit blank
            stated = contents(unit, rows)
            blank &= np.array([stated == [text] for text in limit_unit.texts])[limit_unit.codes[rows]]
        values[blank] = parse_numbers(sheet, limit, rows[blank], options.decimal)
    return flagged, notes
