"""The unit of a file's numbers, from what the file states and what the user states."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Literal

import numpy as np

from littoral.core.errors import InputError, under
from littoral.core.quantities import Quantity
from littoral.core.unit_spellings import split_factor
from littoral.core.units import (
    SALINITY_LABELS,
    SALINITY_UNIT,
    Conversion,
    conversion,
    converts,
    is_unit,
    split_substance,
)
from littoral.readers.options import ReadOptions
from littoral.readers.series.meanings import as_meant
from littoral.readers.series.records import Records

# What laboratories mean by units that leave out the litre.
_SHORTHAND = {"ppm": "mg/L", "ppb": "ug/L", "umol": "umol/L", "µmol": "umol/L", "mmol": "mmol/L", "um": "umol/L"}
_CONCENTRATIONS = ("g/m3", "mol/m3", "mol/kg", "g O2/m3")  # oxygen may come by volume
_PER_PERIOD = re.compile(r"(.*)/(h|hr|hour|d|day)")

OnConflict = Literal["refuse", "convert"]


def settle_unit(records: Records, options: ReadOptions, on_conflict: OnConflict) -> Records:
    """Records in a unit without a factor, and with sums of energy as fluxes.

    `options.unit` supplies a unit that the file lacks, or completes one. Where the two disagree, the file is believed
    and the values are converted with a warning, or the source is refused.
    """
    given, stated = options.unit, records.unit
    if given is None:
        if options.override_unit:
            raise InputError("there is no unit to trust", "Add unit, or remove override_unit.", key="override_unit")
        return _as_flux(_without_factor(records), options)
    if not is_unit(given) and given.lower() != stated.lower():
        with under("unit"):
            conversion(given, "1")  # raises the usual message
    if options.override_unit or stated in ("", "-") or not is_unit(stated):
        records = _without_factor(replace(records, unit=given))
        return records if on_conflict == "convert" and not options.accumulated_over else _as_flux(records, options)
    tidy = _without_factor(records)
    for candidate in (records, tidy, _as_flux(tidy, options)):
        if agreed := _agreed(candidate.unit, given):
            settled = _without_factor(replace(candidate, unit=agreed))
            return settled if on_conflict == "convert" else _as_flux(settled, options)
    return _resolve_conflict(tidy, given, options, on_conflict)


def may_mean(given: str, stated: str) -> bool:
    """Whether a user's unit means the same numbers as a file's. It may add the period of a sum of energy."""
    per_period = _PER_PERIOD.fullmatch(given)
    given = per_period[1] if per_period and is_energy(stated) else given
    return bool(_agreed(stated, given) or _agreed(given, stated))


def are_rivals(one: str, other: str) -> bool:
    """Whether two units could each be that of one quantity, and mean other numbers."""
    if not all(it.strip("-") and is_unit(it) for it in (one, other)) or may_mean(one, other):
        return False
    bare = [split_substance(it)[0] for it in (one, other)]
    if _is_same(one, other) and _is_same(*bare):  # moles of an ion, and of its element
        return False
    return converts(*bare) or all(map(_is_concentration, bare))


def _is_concentration(unit: str) -> bool:
    return any(converts(it, kind) for it in (unit, _SHORTHAND.get(unit, unit)) for kind in _CONCENTRATIONS)


def _is_same(unit: str, other: str) -> bool:
    found = _conversion(unit, other)
    return bool(found and math.isclose(found.scale, 1, rel_tol=1e-6) and abs(found.offset) < 1e-9)


def is_salinity_unit(unit: str, quantity: Quantity) -> bool:
    return quantity.name == "salinity" and unit.lower() in SALINITY_LABELS


def conversion_to(quantity: Quantity, unit: str, contents: Mapping[str, float] | None = None) -> Conversion:
    return conversion(unit, SALINITY_UNIT if quantity.name == "salinity" else quantity.unit, contents)


def are_salinities(parts: Sequence[Records], quantity: str) -> bool:
    """Whether these are all per thousand, however each is labelled."""
    is_named = quantity == "salinity" or any(
        re.search(r"(?i)^ps[su]|salin|\bp?sal", f"{it.unit} {it.name} {it.standard_name} {it.description}")
        for it in parts
    )
    return is_named and all(part.unit.lower() in ("", *SALINITY_LABELS) for part in parts)


def in_unit_of(quantity: Quantity, records: Records, contents: Mapping[str, float] | None = None) -> Records:
    """The records converted. Only numbers that have no dimension may come without a unit."""
    records = as_meant(records, quantity)
    if is_salinity_unit(records.unit, quantity) or (not records.unit and quantity.unit == "1"):
        return replace(records, unit=quantity.unit)
    if (records.unit in ("", "-") and quantity.unit != "1") or (records.unit in _SHORTHAND and "/m3" in quantity.unit):
        example = _SHORTHAND.get(records.unit, quantity.unit)
        stated = f"only '{records.unit}' as the" if records.unit.strip("-") else "no"
        remedy = f"Add the unit of its numbers, for example unit: {example}."
        raise InputError(f"the file states {stated} unit for '{records.name}'", remedy, file=records.file, key="unit")
    if is_energy(records.unit):
        raise _missing_period(records)
    with under("unit"):
        convert = conversion_to(quantity, records.unit, contents)
    return replace(records.converted(convert, quantity.unit), stated_unit=records.unit)


def _resolve_conflict(records: Records, given: str, options: ReadOptions, on_conflict: OnConflict) -> Records:
    flux = _as_flux(records, options)
    per_period = _PER_PERIOD.fullmatch(given)
    if per_period and is_energy(records.unit) and _agreed(records.unit, per_period[1]):
        period = conversion(per_period[2], "s").scale  # the user names the period of the file's sums
        if flux.accumulated_over in (None, period):
            return replace(records, unit=given, accumulated_over=period)
    if is_energy(flux.unit) and _conversion("W/m2", given):
        raise _missing_period(records)
    disagreement = f"the file gives '{records.name}' in {records.unit}, not in {given}"
    remedy = "If the file's label is wrong, add override_unit: true."
    for candidate in (records, flux) if on_conflict == "convert" else ():
        # A substance that only the user names is that of the file's numbers too.
        bare = given if split_substance(candidate.unit)[1] else split_substance(given)[0]
        if convert := _conversion(candidate.unit, bare) or _conversion(candidate.unit, given):
            note = f"{disagreement}, so the values are converted. {remedy}"
            return replace(candidate, values=convert(candidate.values), unit=given, notes=(*records.notes, note))
    raise InputError(disagreement, f"Remove unit; the file's own is converted. {remedy}", file=records.file, key="unit")


def _missing_period(records: Records) -> InputError:
    return InputError(
        f"'{records.name}' is energy in {records.unit}, summed over a period that the file does not state",
        "Add the period, such as accumulated_over: 1 h or accumulated_over: 1 d.",
        file=records.file,
        key="accumulated_over",
    )


def _conversion(unit: str, target: str) -> Conversion | None:
    try:
        return conversion(unit, target)
    except InputError:
        return None


def _agreed(stated: str, given: str) -> str:
    """The more telling of two units if they mean the same numbers, or else an empty string."""
    if stated.lower() in SALINITY_LABELS and given.lower() in SALINITY_LABELS:
        return given
    (own, counted), (other, named) = split_substance(stated), split_substance(given)
    if counted and named and counted != named:
        return ""
    for spelling in (own, _SHORTHAND.get(own, own)):
        if _is_same(spelling, other):
            return stated if counted and not named else given
    return ""


def _without_factor(records: Records) -> Records:
    factor, unit = split_factor(records.unit)
    return records if unit == records.unit else replace(records, values=records.values / (1 / factor), unit=unit)


def is_energy(unit: str) -> bool:
    return bool(re.search("J|Wh|joule|cal|langley", unit)) and _conversion(unit, "J/m2") is not None


def _as_flux(records: Records, options: ReadOptions) -> Records:
    period = options.accumulated_over or records.accumulated_over
    if not is_energy(records.unit):
        if options.accumulated_over and not records.accumulated_over:
            cause = f"'{records.name}' is not energy per area, such as J/m2"
            raise InputError(cause, "Remove accumulated_over, or add unit.", file=records.file, key="accumulated_over")
        return records
    # A mean of sums, such as a month's of daily ones, does not say how long each was.
    if period is None and (records.is_mean or records.bounds is None or not np.all(np.diff(records.bounds) > 0)):
        return records
    seconds = np.diff(records.bounds)[:, 0] if period is None and records.bounds is not None else np.array(period)
    convert, period = conversion(records.unit, "J/m2"), float(np.median(seconds))
    resolution = records.resolution * convert.scale / period
    values = convert(records.values) / seconds
    return replace(records, values=values, unit="W/m2", accumulated_over=period, resolution=resolution)
