"""The `scale` and `offset` of any source: what if the sea were 2 K warmer, or the river twice as rich?"""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from littoral.core.errors import InputError, under
from littoral.core.quantities import Quantity
from littoral.core.units import needs_unit, split_value
from littoral.readers.options import Adjustment, FileSource
from littoral.readers.series.meanings import refuse_photons
from littoral.readers.series.plausibility import check_adjusted, within_limits
from littoral.readers.series.records import Records
from littoral.readers.series.stated_units import conversion_to

_DIRECTION = "wind_direction"

Contents = Mapping[str, float] | None


def show_adjustment(source: Adjustment) -> str:
    """For the receipt. Empty if there is none."""
    steps = [f"× {source.scale:g}"] * (source.scale != 1)
    if source.offset is not None:
        with under("offset"):
            number, unit = split_value(source.offset)
        steps.append(f"{'−' if number < 0 else '+'} {abs(number):g} {unit}".strip())
    return ", then ".join(steps)


def adjusted(values: Any, source: Adjustment, quantity: Quantity, stated_unit: str, contents: Contents) -> Any:
    """From and to the quantity's unit. Raises InputError if a value is then impossible."""
    with under("offset"):
        values = values * source.scale + _difference(source.offset, quantity, stated_unit, contents)
    if quantity.name == _DIRECTION:
        if source.scale != 1:
            raise InputError("a direction cannot be scaled", "Turn it with offset.", key="scale")
        values = values % 360
    check_adjusted(values, show_adjustment(source), quantity)
    return values


def adjusted_records(records: Records, source: FileSource, quantity: Quantity, contents: Contents) -> Records:
    """Checked against their limits. `out_of_range` mends the file's own faults, and never what is made of them."""
    if not show_adjustment(source):
        return within_limits(records, quantity, source.out_of_range)
    if source.out_of_range != "refuse" or quantity.name == _DIRECTION:
        records = within_limits(records, quantity, source.out_of_range)
    values = adjusted(records.values, source, quantity, records.stated_unit, contents)
    return within_limits(replace(records, values=values), quantity)  # which knows more of a level


def _difference(offset: object, quantity: Quantity, stated_unit: str, contents: Contents) -> float:
    """The zero of a scale of temperature plays no part in it."""
    number, unit = (0.0, "") if offset is None else split_value(offset)
    if unit == "%" and quantity.unit != "%" and quantity.limits != (0, 1):
        raise InputError("an offset is not a share", f"For that, write scale: {1 + number / 100:g}.")
    if unit:
        refuse_photons(unit, quantity)
        return number * _size(unit, quantity, contents)
    if number and (needs_unit(quantity.unit) or not math.isclose(_size(stated_unit, quantity, contents), 1)):
        example = f"{number:g} {stated_unit or quantity.unit}"
        raise InputError(f"{offset} has no unit", f"Give it one, for example '{example}'.")
    return number


def _size(unit: str, quantity: Quantity, contents: Contents) -> float:
    return conversion_to(quantity, unit, contents).scale if unit else 1.0
