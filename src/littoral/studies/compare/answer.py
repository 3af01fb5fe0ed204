"""What a comparison found, in one sentence."""

from collections.abc import Iterator, Sequence

import numpy as np

from littoral.results.own_units import OwnUnits, Shown, readable_unit
from littoral.results.summary import Figure, format_number, show_range
from littoral.results.wording import listing, sentence, show_amount
from littoral.studies.compare.figures import FISH_WASTE, Row
from littoral.studies.compare.water import WATER
from littoral.studies.output.compared import ALL_CROPS

_WEIGHTS = {
    "harvest, fresh": "fresh harvest",
    "stock at the stop, fresh": "unharvested stock",
    "harvest, dry": "dry harvest",
    "peak biomass, dry": "peak dry biomass",
}
_MONEY = {"yearly profit": "profit", "yearly cost": "cost"}
_IN_THE_ANSWER = list(WATER)[:3]
_MOST_NAMED = 3
_ROUNDING = 1e-6  # relative


def answer(names: Sequence[str], rows: Sequence[Row], units: OwnUnits, caveats: Sequence[str]) -> str:
    told = []
    for at, name in list(enumerate(names))[1 : 1 + _MOST_NAMED]:
        changes = _Changes(rows, at, units)
        of_farms = [*changes.of_crops(), *changes.of_money()]
        parts = [*of_farms, *changes.of_water()] if len(names) == 2 or not of_farms else of_farms
        told.append(f"'{name}' has {listing(parts) or 'no difference in what both of them know'}")
    if (more := len(names) - 1 - _MOST_NAMED) > 0:
        told.append(f"the tables have {more} more")
    if {it.remark for it in rows if it.kind == "water"} == {"prescribed"}:
        told.append("the water is prescribed, so no farm changes it")
    elif fixed := [WATER[name] for name, it in _water(rows).items() if it.remark == "prescribed"]:
        verb, them = ("is", "it") if len(fixed) == 1 else ("are", "them")
        told.append(f"{listing(fixed)} {verb} prescribed, so no farm changes {them}")
    told += [f"but {listing(caveats)}"] * bool(caveats)
    return sentence(f"against '{names[0]}', {'; '.join(told)}")


def _water(rows: Sequence[Row]) -> dict[str, Row]:
    """The means of the quantities that an answer tells of."""
    by_name = {it.key.name: it for it in rows if it.kind == "water"}
    return {name: by_name[figure] for name in _IN_THE_ANSWER if (figure := f"mean {WATER[name]}") in by_name}


class _Changes:
    """Of one scenario against the first."""

    def __init__(self, rows: Sequence[Row], at: int, units: OwnUnits) -> None:
        self._rows, self._at, self._units = [it for it in rows if np.isfinite(it.differences[at])], at, units
        self._lead = "80 % range "

    def _values(self, row: Row) -> tuple[float, float]:
        return row.entries[0].value, row.entries[self._at].value

    def _is_same(self, row: Row) -> bool:
        return bool(abs(row.differences[self._at]) <= _ROUNDING * max(map(abs, self._values(row))))

    def _first(self, subject: str, names: Sequence[str]) -> Row | None:
        rows = (it for name in names for it in self._rows if it.key[:2] == (subject, name) and any(self._values(it)))
        return next(rows, None)

    def _change(self, row: Row, what: str) -> str:
        if self._is_same(row):
            return f"the same {what}"
        difference = row.differences[self._at]
        low, high = sorted(np.sign(difference) * row.spreads[self._at])
        figure = self._units.figure(Figure(row.key.subject, "", abs(difference), row.key.unit, low, high))
        spread = "no range"
        if row.is_alike[self._at]:
            spread = f"{show_range(figure)} if both yields err alike"
        elif np.isfinite(low):
            spread, self._lead = self._lead + show_range(figure), ""
        amount = show_amount(figure.value, "percentage points" if figure.unit == "%" else figure.unit)
        return f"{amount} {_direction(difference)} {what} ({spread})"

    def of_crops(self) -> Iterator[str]:
        for subject in dict.fromkeys(it.key.subject for it in self._rows if it.key.subject != ALL_CROPS):
            if row := self._first(subject, list(_WEIGHTS)):
                yield self._change(row, f"{_WEIGHTS[row.key.name]} of {subject}")
        if (row := self._first(FISH_WASTE, ["nitrogen recovered in all"])) and not self._is_same(row):
            yield self._change(row, "of the fish's nitrogen offset")

    def of_money(self) -> Iterator[str]:
        """Of all crops together if that is known, or else of each."""
        whole = self._first(ALL_CROPS, list(_MONEY))
        subjects = list(dict.fromkeys(it.key.subject for it in self._rows if it.kind == "money"))
        is_alone = bool(whole) or len({it.key.subject for it in self._rows if it.key.name in _WEIGHTS}) == 1
        for row in filter(None, [whole] if whole else (self._first(it, list(_MONEY)) for it in subjects)):
            yield self._change(row, _MONEY[row.key.name] + f" from {row.key.subject}" * (not is_alone))

    def of_water(self) -> Iterator[str]:
        for name, row in _water(self._rows).items():
            if not self._is_same(row):
                yield self._water_change(name, row)
            elif row.remark != "prescribed":
                yield f"the same {row.key.name}"

    def _water_change(self, name: str, row: Row) -> str:
        """Two digits, since nothing tests it."""
        shown = self._units.of_variable(name) or Shown(row.key.unit)
        difference, base = row.differences[self._at], self._values(row)[0]
        details = [f"{_two_digits(abs(100 * difference / base))} %"] if base else []
        for local in (it.differences[self._at] for it in self._rows if it.key.name.startswith(f"{row.key.name}, ")):
            details.append(f"{_two_digits(abs(shown.scale * local))} {_direction(local)} in one cell")
        amount = f"{_two_digits(abs(shown.scale * difference))} {readable_unit(shown.unit)}"
        return f"{amount} {_direction(difference)} {row.key.name}" + f" ({', and '.join(details)})" * bool(details)


def _direction(difference: float) -> str:
    return "more" if difference > 0 else "less"


def _two_digits(value: float) -> str:
    return format_number(float(f"{value:.2g}"))
