"""Which unit holds where a table states one in a header, and another in a row or column of units."""

from collections.abc import Sequence
from typing import NamedTuple

from littoral.readers.series.stated_units import are_rivals, may_mean
from littoral.readers.tables.labels import known_unit, with_substance, with_substance_of
from littoral.readers.tables.sheet import Column, Sheet


class Given(NamedTuple):
    """The user's unit, which is that of rows that state none, and chooses where a table states two."""

    key: str
    unit: str | None = None
    overrides: bool = False

    def is_one_of(self, *units: str) -> bool:
        return any(self.unit and it and may_mean(self.unit, it) for it in units)


def unit_of_heading(sheet: Sheet, column: Column, given: Given) -> str:
    own = column.rival_unit
    return own if own and _header_is_right(sheet, column, own, [column.unit], given) else column.unit


def units_of_cells(sheet: Sheet, column: Column, cells: Sequence[str], given: Given) -> dict[str, str]:
    """What each text in a column of units means. `cells` are those that stand beside a value, blank ones too."""
    own = unit_of_heading(sheet, column, given)
    named = {it: with_substance(with_substance_of(known_unit(it) or it, own), column.header) for it in cells if it}
    others = list(dict.fromkeys(named.values()))
    if others and all(are_rivals(own, it) for it in others):
        if not _header_is_right(sheet, column, own, others, given):
            own = ""
        elif "" not in cells:  # or else the others are exceptions to the header
            named = dict.fromkeys(named, own)
    return named | {"": own}


def _header_is_right(sheet: Sheet, column: Column, own: str, others: list[str], given: Given) -> bool:
    if given.is_one_of(own) == given.is_one_of(*others) and not given.overrides:
        error = column.two_units(own, " and ".join(others), given.key)
        error.file = sheet.file
        raise error
    return given.is_one_of(own)
