"""What an analysis of samples found, as the body of one sentence."""

from collections.abc import Callable

import numpy as np
import xarray as xr

from littoral.results.own_units import readable_unit
from littoral.results.summary import NO_RANGE, format_number
from littoral.results.wording import listing, show_amount

_LEVEL = 0.05  # of significance


def _interval(group: xr.Dataset, name: str) -> str:
    low, high = float(group[f"{name}_low"]), float(group[f"{name}_high"])
    return f"95 % interval {format_number(low)} to {format_number(high)}" if np.isfinite(low) else NO_RANGE


def _in_group(group: xr.Dataset) -> str:
    return f"in group '{group['group'].item()}'"


def _ends(study: xr.Dataset, name: str) -> list[xr.Dataset]:
    """The groups with the least and the most."""
    return [study.isel(group=int(it(study[name].values))) for it in (np.nanargmin, np.nanargmax)]


def _length_weight(study: xr.Dataset) -> str:
    low, high = _ends(study, "b")
    if study.sizes["group"] == 1:
        a, b = (format_number(float(low[it])) for it in "ab")
        return f"the weight of {int(low['count'])} individuals is {a} × length to the power {b} ({_interval(low, 'b')})"
    first, last = (f"{format_number(float(it.b))} ({_interval(it, 'b')}) {_in_group(it)}" for it in (low, high))
    return f"weight goes with length to a power that runs from {first} to {last}"


def _biomass(study: xr.Dataset) -> str:
    ends = _ends(study, "biomass")
    low, high = (f"{format_number(float(it['biomass']))} kg/m ({_interval(it, 'biomass')})" for it in ends)
    if study.sizes["group"] == 1:
        return f"the rope carries {low}"
    return f"the rope carries from {low} {_in_group(ends[0])} to {high} {_in_group(ends[1])}"


def _anova(study: xr.Dataset) -> str:
    sides: dict[bool, list[str]] = {True: [], False: []}
    for factor, chance in zip(study["factor"].values, study["p_value"].values, strict=True):
        sides[bool(chance < _LEVEL)].append(f"{factor} (p {'< 0.001' if chance < 0.001 else f'= {chance:.2g}'})")
    found = [f"a difference by {listing(sides[True])}"] * bool(sides[True])
    found += [f"no clear difference by {listing(sides[False])}"] * bool(sides[False])
    return f"the values of {study.attrs['value']} show {', and '.join(found)}"


def _platt(study: xr.Dataset) -> str:
    peak = study.isel(study["response"].argmax(...))
    unit = readable_unit(study["peak_rate"].attrs["units"])
    where = f"{format_number(float(peak['temperature']))} °C and {format_number(float(peak['light']))} µmol/m²/s"
    errors = (format_number(float(it)) for it in (study["rmse"], study["measured_rate"].std()))
    fit = "misses the rates that it was fitted to by {} (RMSE), against {} for guessing their mean".format(*errors)
    return f"the surface peaks at {show_amount(float(study['peak_rate']), unit)}, at {where}, and {fit}"


ANSWERS: dict[str, Callable[[xr.Dataset], str]] = {
    "length-weight": _length_weight,
    "biomass": _biomass,
    "anova": _anova,
    "platt": _platt,
}
