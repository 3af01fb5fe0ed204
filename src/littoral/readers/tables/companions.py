"""The columns that say something of another, row by row: its unit, its substance and its flags."""

import re
from collections.abc import Sequence

from littoral.readers.tables.labels import names_units
from littoral.readers.tables.lookup import is_result, long_form, measured, title_of
from littoral.readers.tables.sheet import Column, Kind, Sheet

_FLAG_WORDS = {"q", "qf", "flag", "qflag", "qualifier", "remark", "sign", "cd", "condition", "operator"}
_UNIT_WORDS = {"unit", "units", "enhet", "enhed", "einheit", "uom"}
_GENERAL_WORDS = {"quality", "code", "value", "result", "measure", "of"}
_SPECIATION = re.compile(r"speciation|(?:reported|expressed) as")
_PLACE_OR_TIME = re.compile(r"\b(?:depth|z|date|time\w*|year|month|day|hour|minute)\b")


def unit_column(sheet: Sheet, column: Column) -> Column | None:
    every = [other for other in sheet.columns if names_units(other.header) and other.kind is not Kind.NUMBER]
    units = [other for other in every if other is not column and not _is_of_another(sheet, other, column)]
    name = set(title_of(column).split())
    own = sorted((other for other in units if name and name <= set(other.words)), key=lambda other: len(other.words))
    long = long_form(sheet)
    if not (column.unit and long and column is not long[1]):  # the units beside it are then those of the results
        side = -1 if len(every) > 1 and _sides(sheet, every) == [-1] else 1
        own += [other for other in units if other.position == column.position + side]
    if is_result(column):
        own += sorted(units, key=lambda other: (len(other.words) > 1, abs(other.position - column.position)))
    return next(iter(own), None)


def speciation_column(sheet: Sheet, column: Column) -> Column | None:
    """The column that says whether results are counted as the ion or as the element."""
    if not is_result(column) and unit_column(sheet, column) is None:
        return None
    for other in (it for it in sheet.columns if it.kind is Kind.TEXT and "depth" not in column.words):
        is_named = _SPECIATION.search(title_of(other)) or all(re.match(r"as [A-Z]", text) for text in other.sample)
        if is_named and not _is_of_another(sheet, other, column):
            return other
    return None


def flag_columns(sheet: Sheet, column: Column) -> dict[Column, bool]:
    """`Q_NTRA` holds the flags of `NTRA`, and `flag` those of a neighbour. With each, whether that is in doubt."""
    flags = [other for other in sheet.columns if other is not column and _FLAG_WORDS & set(other.words)]
    sides = _sides(sheet, [flag for flag in flags if not _subject(flag)])
    is_value = re.search("value|result", column.name.lower()) and (is_result(column) or not _subject(column))
    found = {}
    for flag in (it for it in sheet.columns if "detectioncondition" in "".join(it.words) or it in flags):
        subject = _subject(flag)
        if "detectioncondition" in "".join(flag.words):
            is_own = "result" in column.name.lower()
        elif is_value:
            is_own = subject <= {"detection", "text"}
        elif subject:
            is_own = subject <= set(column.words) and not _is_of_another(sheet, flag, column)
        else:
            is_own = flag.position - column.position in (sides or (1, -1))
        if is_own:
            is_between = len(sides) != 1 and len(_sides(sheet, [flag])) == 2
            found[flag] = is_between and not (subject or is_value)
    return found


def _subject(column: Column) -> set[str]:
    """The words of a name that say what it is about."""
    return set(title_of(column).split()) - _FLAG_WORDS - _UNIT_WORDS - _GENERAL_WORDS - {"speciation"}


def _is_of_another(sheet: Sheet, companion: Column, column: Column) -> bool:
    subject = _subject(companion)
    others = (it for it in sheet.columns if it is not companion and it.kind is Kind.NUMBER)
    return bool(subject) and subject != _subject(column) and any(_subject(it) == subject for it in others)


def _sides(sheet: Sheet, companions: Sequence[Column]) -> list[int]:
    """1 if each of these follows a column of values, and -1 if each stands before one."""
    values = [*measured(sheet.columns), *(it for it in sheet.columns if it.kind is Kind.EMPTY and _subject(it))]
    places = {it.position for it in values if not _PLACE_OR_TIME.search(title_of(it))}
    return [side for side in (1, -1) if all(it.position - side in places for it in companions)]
