"""The unit that a scenario key counts in, through which a study converts between any two others."""

import re
from collections.abc import Sequence
from contextlib import suppress
from typing import Any, NamedTuple

from littoral.core.errors import InputError
from littoral.core.quantities import QUANTITIES, Quantity
from littoral.core.sections import LIGHT_QUANTITIES
from littoral.core.units import SALINITY_UNIT, Conversion, conversion, split_substance
from littoral.core.variables import contents_in
from littoral.economics.amounts import amount_conversion, is_amount_key
from littoral.engine.output.annotations import substance_attributes
from littoral.scenario.loading import Scenario, adjustment_in
from littoral.studies.execution.members import build

_SECTIONS = {"forcing": QUANTITIES, "initial": QUANTITIES, "light": LIGHT_QUANTITIES}


class KeyUnit(NamedTuple):
    unit: str  # of a bare number
    quantity: Quantity | None = None  # if the key is a source
    contents: tuple[tuple[str, float], ...] = ()  # as in `conversion`
    is_difference: bool = False
    is_money: bool = False

    def between(self, unit: str, target: str) -> Conversion:
        """As the scenario would read both. Thus `g/m3` of phytoplankton is carbon, also beside `mg Chl/m3`."""
        if self.is_money:
            return amount_conversion(unit, target)
        if self.is_difference:
            return Conversion(self._replace(is_difference=False).between(unit, target).scale)
        if unit == target:
            return Conversion(1.0)
        if self.unit == SALINITY_UNIT or (self.quantity and self.quantity.name == "salinity"):
            return Conversion(conversion(unit, SALINITY_UNIT).scale / conversion(target, SALINITY_UNIT).scale)
        given, wanted, own = (split_substance(it)[1] for it in (unit, target, self.unit))
        if not own:
            if given and wanted and given != wanted:
                raise InputError(f"'{unit}' and '{target}' count different substances", "Give all values in one unit.")
            return conversion(unit, target)
        if given == wanted:
            with suppress(InputError):
                return conversion(unit, target)
        there, back = (conversion(it, self.unit, dict(self.contents)) for it in (unit, target))
        return Conversion(there.scale / back.scale)


NO_UNIT = KeyUnit("1")


def key_unit(scenarios: Sequence[Scenario], key: str, stated: Any) -> KeyUnit:
    """From the first of these that is valid. A parameter's unit is in its `stated` value, with every default in it."""
    if is_amount_key(key):
        return KeyUnit("1", is_money=True)
    if (adjustment := adjustment_in(key)) or key.lower().endswith(".value"):
        source = key_unit(scenarios, key.rpartition(".")[0], None)
        if source.quantity:
            return NO_UNIT if adjustment == "scale" else source._replace(is_difference=bool(adjustment))
    for scenario in scenarios:
        with suppress(InputError):
            simulation, _ = build(scenario)
            sources = {name.lower(): it.quantity for name, it in simulation.setup.files.receipts.items()}
            if quantity := sources.get(re.sub(r"^(relaxation\..+)\.to$", r"\1", key.lower())):
                about = dict(substance_attributes(simulation.ecosystem)).get(quantity.name, {})
                return KeyUnit(quantity.unit, quantity, tuple(contents_in(about).items()))
            break
    # The scenario may be whole only with the values of other keys.
    section, _, name = key.lower().partition(".")
    if quantity := _SECTIONS.get(section, {}).get(name):
        return KeyUnit(quantity.unit, quantity)
    return KeyUnit(stated.partition(" ")[2] or "1") if isinstance(stated, str) else NO_UNIT
