"""Units as users write them, converted once on the way in.

Pint does the arithmetic. This module adds what it lacks: `m3` and `m-3`, the substance in `mmol N/m3`, and photons.
"""

import math
import re
from collections.abc import Mapping
from contextlib import suppress
from functools import cache
from typing import Any, NamedTuple

from littoral.core.errors import InputError
from littoral.core.unit_spellings import for_pint, split_factor, standard_spelling
from littoral.core.user_cache import cache_root

SECONDS_PER_DAY = 86400.0
PHOTONS_PER_JOULE = 4.57  # µmol in a joule of photosynthetically active radiation
LIGHT_UNIT = "umol/m2/s"
SALINITY_UNIT = "psu"
_PRACTICAL = (SALINITY_UNIT, "pss-78", "pss78", "pss")
# Practical salinity is already per thousand, whichever of these it is labelled with.
SALINITY_LABELS = (*_PRACTICAL, "ppt", "‰", "g/kg", "g kg-1", "1e-3", "1e-03", "0.001", "1", "-")

SEAWATER_DENSITY = 1025.0  # kg/m3, for concentrations given per kilogram
METRES_PER_DECIBAR = 0.9945  # in water of that density
OXYGEN_PER_VOLUME = 44.66  # µmol in a millilitre of the gas

# Whole numbers, as in the publications whose results Littoral reproduces.
MOLAR_MASS = {"C": 12.0, "N": 14.0, "P": 31.0, "O2": 32.0}
_IONS = {"NO3": ("N", 62.0), "NO2": ("N", 46.0), "NH4": ("N", 18.0), "NH3": ("N", 17.0), "PO4": ("P", 95.0)}

_SUBSTANCE = re.compile(
    r"(?<![A-Za-z])((?:[kmun]?(?:g|mol)|[mun]M)(?:[ _-]?))"
    r"((?i:NO3|NO2|NH4|NH3|PO4)(?:-[NP])?|(?i:chl(?:[- ]?a)?)|O2|DW|DM|C|N|P)(?![A-Za-z\d])"
)
_SUBSTANCE_LAST = re.compile(
    r"(?: as |(?<=/[lL])[ -]|(?<=/m3) |(?<=/kg) |(?<=[lLg]-1) |(?<=m-3) )"
    r"(?:(?:NO3|NO2|NH4|NH3|PO4)-)?(N|P|C|NO3|NO2|NH4|NH3|PO4|O2)$"
)
_NUMBER = re.compile(r"\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)\s*(.*?)\s*", re.DOTALL)
_SAFE = re.compile(r"(?:[A-Za-z_%()/ ]|\*\*-?\d(?![\d*.])|\*(?!\*)|\d+(?:\.\d+)?(?![\d.]*\s*\*\*)){0,60}")


class Conversion(NamedTuple):
    """Multiply by `scale`, then add `offset`."""

    scale: float
    offset: float = 0.0

    def __call__(self, values: Any) -> Any:
        return values * self.scale + self.offset


@cache
def _registry() -> Any:
    import pint

    try:
        registry: Any = pint.UnitRegistry(cache_folder=cache_root() / "units")
    except Exception:  # an unwritable or half-written cache only costs time
        registry = pint.UnitRegistry()
    registry.define("okta = 0.125 = _ = oktas")
    registry.define("tenth = 0.1 = _ = tenths")
    registry.define("NTU = [turbidity] = FTU = FNU")
    return registry


@cache
def split_substance(unit: str) -> tuple[str, str]:
    """A unit without the substance that it counts, and that substance: `mg N/L` gives `mg/L` and `N`."""
    text = standard_spelling(unit)
    if last := _SUBSTANCE_LAST.search(text):
        return text[: last.start()], last[1]
    first = _SUBSTANCE.search(text)
    if first is None:
        return text, ""
    tag = first[2].upper().rpartition("-")[2] if not first[2].lower().startswith("chl") else "Chl"
    return _SUBSTANCE.sub(lambda match: match[1].strip(" _-"), text), "DW" if tag == "DM" else tag


@cache
def _parse(unit: str) -> tuple[Any, str]:
    """One of this unit as a Pint quantity, and the substance it names."""
    text, substance = split_substance(unit)
    factor, text = split_factor(text)
    text = for_pint(text)
    if len(text) <= 60 and _SAFE.fullmatch(text):
        # Pint's names are in lower case, and some hold an underscore. In a symbol the case has a meaning.
        relaxed = re.sub(r"[A-Za-z]{4,}", lambda name: name[0].lower(), text.replace("_", " "))
        for attempt in (text, relaxed):
            with suppress(Exception):  # Pint's parser raises many unrelated types
                return _registry().Quantity(factor, _registry().parse_units(attempt)), substance
    raise InputError(f"'{unit}' is not a unit that Littoral knows", "Write it like m/s, degC or mmol N/m3.")


def is_unit(text: str) -> bool:
    try:
        _parse(text)
    except InputError:
        return False
    return True


def converts(unit: str, target: str) -> bool:
    try:
        conversion(unit, target)
    except InputError:
        return False
    return True


def _linear(source: Any, target: Any) -> Conversion | None:
    if source.dimensionality != target.dimensionality:
        return None
    try:
        offset, one = (_registry().Quantity(x, source.units).to(target.units).magnitude for x in (0.0, 1.0))
    except TypeError:
        return None
    return Conversion((one - offset) * source.magnitude / target.magnitude, offset / target.magnitude)


def conversion(unit: str, target: str, contents: Mapping[str, float] | None = None) -> Conversion:
    """How to turn values in `unit` into `target`.

    `contents` gives the grams of other substances per gram of the target's, so that plankton counted in carbon can be
    given as nitrogen or chlorophyll.
    """
    return Conversion(1.0) if unit == target else _conversion(unit, target, tuple((contents or {}).items()))


@cache
def _conversion(unit: str, target: str, contents: tuple[tuple[str, float], ...]) -> Conversion:
    (source, given), (goal, wanted) = _parse(unit), _parse(target)
    if source.dimensionless and goal.dimensionless and (_is_practical(unit) or _is_practical(target)):
        return Conversion(_as_salinity(unit) / _as_salinity(target))
    # A unit that names no substance counts the element of the other.
    element, wanted_element = _element(given or wanted), _element(wanted or given)
    per_target = {**dict(contents), wanted_element: 1.0}
    if element not in per_target:
        raise InputError(f"'{unit}' counts {given}, which does not convert to {wanted}", f"Give it in {target}.")
    if {_ratio_of(unit), _ratio_of(target)} == {"g", "mol"}:
        raise InputError(f"of '{unit}' and {target}, one counts moles and the other mass", f"Give it in {target}.")
    by_element, share = _element_share(source, given) / _element_share(goal, wanted), per_target[element]
    molar = [MOLAR_MASS.get(name) for it, name in ((source, element), (goal, wanted_element)) if _is_molar(it)]
    if found := _linear(source, goal):
        if not molar or element == wanted_element:
            return Conversion(found.scale * by_element / share, found.offset)
        if molar[0] and molar[1]:
            return Conversion(found.scale * molar[0] / molar[1] / share)
    is_light = not element and any(it.dimensionality.get("[length]") == -2 for it in (source, goal))
    bridges = [_registry().Quantity(PHOTONS_PER_JOULE, "umol/J")] if is_light else []
    bridges += [_registry().Quantity(mass, "g/mol") for mass in molar if mass]
    for bridge in bridges if source._is_multiplicative else []:
        if found := _linear(source * bridge, goal) or _linear(source / bridge, goal):
            return Conversion(found.scale * by_element / share)
    if by_volume := _per_volume(unit, wanted, goal):
        found = _conversion(by_volume[0], target, contents)
        return Conversion(found.scale * by_volume[1])
    raise InputError(f"the unit '{unit}' does not convert to {target}", f"Give it in {target} or a unit of that kind.")


def _is_practical(unit: str) -> bool:
    return standard_spelling(split_factor(unit)[1]).lower() in _PRACTICAL


def _as_salinity(unit: str) -> float:
    """Another share of the mass, such as 3.5 % or 0.035 kg/kg, becomes one per thousand."""
    factor, label = split_factor(unit)
    if label.lower() in SALINITY_LABELS or _is_practical(label):
        return factor
    scale = conversion(unit, "1").scale
    return 1000 * scale if scale != 1 or re.match(r"k?g\b", standard_spelling(unit)) else scale


def _element(substance: str) -> str:
    return _IONS[substance][0] if substance in _IONS else substance


def _is_molar(quantity: Any) -> bool:
    return bool(quantity.dimensionality.get("[substance]"))


def _element_share(quantity: Any, substance: str) -> float:
    """A mole of an ion holds a mole of its element, but a gram of it holds less than a gram."""
    if substance not in _IONS or _is_molar(quantity):
        return 1.0
    element, grams_per_mole = _IONS[substance]
    return MOLAR_MASS[element] / grams_per_mole


def _ratio_of(unit: str) -> str:
    """`g` or `mol` if the unit divides that by itself, which leaves Pint no way to tell the two apart."""
    ratio = re.match(r"[kmun]?(g|mol)(?: ?/ ?[kmun]?\1\b|[ .][kmun]?\1[*^]*-1)", split_substance(unit)[0])
    return ratio[1] if ratio else ""


def _per_volume(unit: str, wanted: str, goal: Any) -> tuple[str, float] | None:
    """The oceanographer's µmol/kg, and oxygen in mL/L, as a unit per volume and a factor."""
    if goal.dimensionality.get("[length]") != -3:
        return None
    unit = standard_spelling(unit)
    if per_mass := re.fullmatch(r"(.*(?:mol|eq).*?)(?: ?/ ?kg|[ ._*]kg(?:\^|\*\*)?-1)(.*)", unit):
        return f"{per_mass[1]}/m3{per_mass[2]}", SEAWATER_DENSITY
    if wanted == "O2" and re.fullmatch(r"(?i)ml(?: ?O2)?(?: ?/ ?l|[ ._*]l(?:\^|\*\*)?-1)", unit):
        return "umol/L", OXYGEN_PER_VOLUME
    return None


@cache
def needs_unit(target: str) -> bool:
    """Concentrations and light come in so many units that a bare number is never safe."""
    text, substance = split_substance(target)
    return bool(re.fullmatch(r"[mu]?(g|mol)/(m3|L)", text) and (substance or text != "kg/m3")) or target in (
        LIGHT_UNIT,
        "W/m2",
    )


def split_value(value: object) -> tuple[float, str]:
    """The number and the unit of `11.5 m`; the unit of a bare number is empty."""
    match = None if isinstance(value, bool) else _NUMBER.fullmatch(str(value))
    if match is None or not math.isfinite(float(match[1])):
        raise InputError(
            f"'{' '.join(str(value).split())[:60]}' is not a number", "Write a number and its unit, such as 11.5 m."
        )
    if re.match(r",\d", match[2]):
        raise InputError(f"'{value}' has a comma in the number", "Use a decimal point and no thousands separator.")
    return float(match[1]), match[2]


def to_number(value: object, target: str, contents: Mapping[str, float] | None = None) -> float:
    """A value such as `11.5 m` in the target unit, which is also what a bare number is taken to have."""
    number, unit = split_value(value)
    if not unit and needs_unit(target):
        raise InputError(f"{value} has no unit", f"Concentrations and light need one, for example '{value} {target}'.")
    return float(conversion(unit or target, target, contents)(number))


@cache
def cf_unit(unit: str) -> str:
    """A unit as CF files spell it: `g C/m2/d` becomes `g m-2 d-1`."""
    numerator, *denominators = split_substance(unit)[0].split("/")
    powers = [re.sub(r"([A-Za-z]+)(\d?)", lambda m: f"{m[1]}-{m[2] or 1}", part) for part in denominators]
    return " ".join(powers if numerator == "1" and powers else [numerator, *powers]).replace("%", "percent")
