"""Values that cannot be right are refused; values that are seldom right are warned of."""

from dataclasses import replace

import numpy as np

from littoral.core.dates import show_time
from littoral.core.errors import InputError
from littoral.core.quantities import QUANTITIES, Quantity
from littoral.core.units import SECONDS_PER_DAY
from littoral.readers.series.records import Records, show_count

# Where the largest value of a record usually lies in coastal water, in the engine's unit. Outside, the unit is suspect.
_USUAL_PEAKS = {
    "nitrate": (5e-4, 15.0),
    "nitrite": (2e-5, 1.5),
    "ammonium": (2e-4, 5.0),
    "phosphate": (2e-4, 2.0),
    "oxygen": (0.5, 25.0),
    "chlorophyll": (0.02, 300.0),
    "phytoplankton": (5e-4, 20.0),
    "temperature": (-3.0, 38.0),
    "salinity": (0.05, 45.0),
    "current_speed": (0.0, 4.0),
    "current_east": (0.0, 4.0),
    "current_north": (0.0, 4.0),
    "wind_speed": (0.0, 45.0),
    "relative_humidity": (1.5, 105.0),
    "air_pressure": (850.0, 1100.0),
    "par": (0.0, 3000.0),
    "shortwave": (0.0, 1400.0),
    "net_shortwave": (0.0, 1400.0),
    "longwave": (120.0, 550.0),
    "extinction": (0.01, 20.0),
}
_BRIGHTEST_DAY = {"par": 1100.0, "shortwave": 520.0, "net_shortwave": 520.0}  # a day's mean above the atmosphere
_DIMMEST_MONTHS = {"par": 70.0, "shortwave": 35.0, "net_shortwave": 35.0}  # the peak of a record of half a year
_LEVELS = ("level", "water_level", "residual_level")
_WIDEST_TIDE = 18.0  # metres
_LEAST_JUMP, _JUMP_OVER_USUAL = 1.5, 5.0  # metres, and times the step that nine in ten of a level's own keep within
_POSSIBLE = {"degC": (-90, 65), "degF": (-130, 150), "K": (180, 340), "m/s": (-120, 120), "W/m2": (-3000, 3000)}
_ROUNDING = 1e-9  # of the range: what a unit conversion may add to a value that is exactly on a limit


def check_constant(value: float, written: object, quantity: Quantity) -> None:
    if _outside(np.array(value), quantity.limits):
        hint = _likely_cause(value, quantity)
        raise InputError(
            f"{written} is impossible for {quantity.name}", f"{hint}Give a value {_range(quantity, quantity.limits)}."
        )


def check_adjusted(values: np.ndarray | float, adjustment: str, quantity: Quantity) -> None:
    values = np.atleast_1d(values)
    if (outside := _outside(values, quantity.limits)).any():
        worst = float(values.flat[np.abs(values - np.clip(values, *quantity.limits)).argmax()])
        count = f" ({outside.sum()} of {outside.size} values are outside)" * (outside.size > 1)
        cause = f"after {adjustment} it gives {_show(worst, quantity)}, but {quantity.name} lies"
        remedy = "Nothing is clipped: check the source, and its scale and offset."
        raise InputError(f"{cause} {_range(quantity, quantity.limits)}{count}", remedy)


def within_limits(records: Records, quantity: Quantity, action: str = "refuse", *, can_excuse: bool = True) -> Records:
    """The records, with impossible values refused, skipped or moved to the nearest limit."""
    limits = _limits(records, quantity)
    outside = _outside(records.values, limits, records.resolution)
    # Skipping or clipping most of a record would hide a wrong unit. Light is negative all night on some sensors.
    hides_unit = np.mean(outside & (records.values > 0)) > 0.5 or outside.all()
    if outside.any() and (action == "refuse" or hides_unit):
        first = int(np.argmax(outside))
        value = float(records.values[first])
        cause = (
            f"'{records.name}' gives {_show(value, quantity)}, but {quantity.name} lies {_range(quantity, limits)}"
            f" ({outside.sum()} of {len(outside)} values are outside)"
        )
        remedy = "Check the column and its unit."
        if can_excuse and not hides_unit:
            remedy = (
                "Check the unit, list a missing-value code under missing, or add out_of_range: skip (leave such"
                " values out) or out_of_range: clip (use the nearest limit, as for sensor offsets and blanks)."
            )
        raise records.error(first, cause, _likely_cause(value, quantity) + remedy)
    if action == "skip":
        records = records.without(outside, "impossible")
    elif outside.any():
        treatment = f"{show_count(outside.sum(), 'impossible value')} moved to the nearest limit"
        records = replace(records, treatments=(*records.treatments, treatment))
    return replace(records, values=np.clip(records.values, *limits))


def _limits(records: Records, quantity: Quantity) -> tuple[float, float]:
    """A level may have any datum, so what is impossible is to lie far from the rest of its record."""
    if quantity.name not in _LEVELS:
        return quantity.limits
    lower, middle, upper = np.quantile(records.values, [0.25, 0.5, 0.75], method="nearest")
    reach = _WIDEST_TIDE + 3 * (upper - lower)
    return max(quantity.limits[0], middle - reach), min(quantity.limits[1], middle + reach)


def usual_peak(name: str) -> float:
    return _USUAL_PEAKS.get(name, (-np.inf, np.inf))[1]


def doubts(records: Records, quantity: Quantity, daily_means: bool = False) -> list[str]:
    """Warnings about values that are possible but look like a wrong unit."""
    low, high = _USUAL_PEAKS.get(quantity.name, (-np.inf, np.inf))
    peak = float(records.values.max())
    if quantity.name in _LEVELS and (width := np.ptp(records.values)) > _WIDEST_TIDE:
        return [f"'{records.name}' ranges over {width:.4g} m. Check the unit, and look for missing-value codes."]
    if quantity.name in _LEVELS and (jumps := _jumps(records)):
        return jumps
    if daily_means:
        high = _BRIGHTEST_DAY.get(quantity.name, high)
    if np.ptp(records.times) > 183 * SECONDS_PER_DAY:
        low = _DIMMEST_MONTHS.get(quantity.name, low)
    if low <= peak <= high or peak == 0:
        return []
    verdict = ("high" if peak > high else "low") + " for a daily mean" * daily_means
    return [
        f"the largest value of '{records.name}' is {_show(peak, quantity)}, which is unusually"
        f" {verdict}. Check the unit, and look for missing-value codes."
    ]


def _jumps(records: Records) -> list[str]:
    """A code or a change of datum may be a possible level, but no water gets there in one step."""
    order = np.argsort(records.times, kind="stable")
    intervals, values = np.diff(records.times[order]), records.values[order]
    if not len(intervals):
        return []
    steps = np.abs(np.diff(values))
    is_jump = steps > max(_LEAST_JUMP, _JUMP_OVER_USUAL * np.quantile(steps, 0.9))
    return [
        f"'{records.name}' jumps from {values[at]:.4g} to {values[at + 1]:.4g} m at"
        f" {show_time(records.times[order[at + 1]])}. Look for missing-value codes, and for a change of datum."
        for at in np.flatnonzero(is_jump & (intervals <= 2 * np.median(intervals)))[:1]
    ]


def unit_doubts(records: Records) -> list[str]:
    """The warning that can be given when only the unit is known."""
    low, high = _POSSIBLE.get(records.unit, (-np.inf, np.inf))
    outside = records.values[(records.values < low) | (records.values > high)]
    if not len(outside):
        return []
    hint = _likely_cause(float(outside[0]), QUANTITIES["temperature"]) if records.unit == "degC" else ""
    cause = (
        f"{outside[0]:g} {records.unit} is implausible for '{records.name}' ({show_count(len(outside), 'such value')})"
    )
    return [f"{cause}. {hint}Check the unit, and look for missing-value codes."]


def _outside(values: np.ndarray, limits: tuple[float, float], slack: float = 0.0) -> np.ndarray:
    low, high = limits
    return (values < low - _ROUNDING * abs(low) - slack) | (values > high + _ROUNDING * abs(high) + slack)


def _likely_cause(value: float, quantity: Quantity) -> str:
    if quantity.unit == "degC" and 200 < value < 330:
        return "It looks like kelvin (K). "
    if quantity.unit == "degC" and quantity.limits[1] < value < 98:
        return "It may be Fahrenheit (degF). "
    if quantity.unit == "hPa" and 5e4 < value < 1.1e5:
        return "It looks like pascal (Pa). "
    if quantity.name == "cloud_cover" and 1 < value <= 100:
        return "It looks like %, okta or tenths. "
    return ""


def _show(value: float, quantity: Quantity) -> str:
    return f"{value:.6g}" if quantity.unit == "1" else f"{value:.6g} {quantity.unit}"


def _range(quantity: Quantity, limits: tuple[float, float]) -> str:
    return f"between {limits[0]:g} and {_show(limits[1], quantity)}"
