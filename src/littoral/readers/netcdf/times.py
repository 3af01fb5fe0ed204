"""The times of a NetCDF variable, and the intervals that its values stand for."""

import re
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import xarray as xr

from littoral.core.arrays import Array
from littoral.core.dates import FIRST_YEAR, LAST_YEAR, is_supported, to_seconds
from littoral.core.errors import InputError
from littoral.core.units import SECONDS_PER_DAY
from littoral.readers.netcdf.attributes import as_floats, as_labels, is_numeric, stated
from littoral.readers.netcdf.calendars import Count, known_calendar, parse_count, step_unit, to_clock
from littoral.readers.netcdf.time_axes import YEARLY_AXES
from littoral.readers.options import ReadOptions
from littoral.readers.series.months import calendar_bounds, from_months, to_months
from littoral.readers.tables import zones

_TYPICAL_YEAR = 12 * (2001 - 1970)  # in months: where a year without a number is put
_HOUR = 3600.0
_MONTHLY_STEP_TYPES = ("avgad", "avgid", "avgua")
_RATES = re.compile(r"ms(?:dw|dr|n)[sl]wrf(?:cs)?|avg_s(?:d|dir|n)[sl]wrf(?:cs)?|m[sl]{2}hf|avg_(?:ishf|slhtf)")
_DIGITS = {6: "%Y%m", 8: "%Y%m%d", 10: "%Y%m%d%H", 12: "%Y%m%d%H%M", 14: "%Y%m%d%H%M%S"}


class Times(NamedTuple):
    """Seconds since 1970 in the shape of the time variable, with NaN where it gives none."""

    seconds: Array
    bounds: Array | None = None  # with one more axis, of two
    is_climatology: bool = False
    zone: str = ""  # for the receipt
    notes: tuple[str, ...] = ()


def read_times(dataset: xr.Dataset, name: str | None, options: ReadOptions) -> Times:
    """`name` is the time variable. Without one, all values have the time that the user gives."""
    written = None  # the times by their own zones, if each has one and the user gives another
    if name is None:
        assert options.time is not None
        times, zone = Times(np.array(to_seconds(options.time))), None
    elif name.lower() in YEARLY_AXES and " since " not in stated(dataset[name], "units"):
        times, zone = _yearly(dataset[name], name in dataset.variables), None
    elif (count := _count(dataset[name], options)) is not None:
        times, zone = _counted(dataset, dataset[name], count, options), count.zone
    else:
        times = _written_out(dataset[name], is_zone_given=options.time_zone is not None)
        zone = 0.0 if times.zone else None
        written = _written_out(dataset[name], is_zone_given=False) if times.zone and options.time_zone else None
    if np.isnan(times.seconds).all():
        raise InputError(f"'{name}' holds no times", "Name another variable with time_column.", key="time_column")
    if not is_supported(times.seconds[~np.isnan(times.seconds)]).all():
        cause = f"the times lie outside the years {FIRST_YEAR} to {LAST_YEAR}"
        raise InputError(cause, "Correct the units of the time axis, or give its start as time_origin.")
    if (moment := options.time or options.time_origin) and moment.tzinfo:
        return times._replace(zone="UTC, from the key's own zone")
    if zone is None and name is not None:
        zone = zones.parse_zone(stated(dataset[name], "time_zone"))
    found = _in_utc(times, zone, options.time_zone)
    if zone is None or options.time_zone is None:
        return found
    if np.array_equal(found.seconds, (written or _in_utc(times, zone, None)).seconds, equal_nan=True):
        return found
    return found._replace(notes=(zones.overruled("the file's zone", zones.required_zone(options.time_zone)),))


def _count(time: Any, options: ReadOptions) -> Count | None:
    units = stated(time, "units")
    if not is_numeric(time):
        return None
    unit = step_unit(re.split(r"(?i) since ", units)[0])
    if (origin := options.time_origin) and unit:
        day, clock = (origin.year, origin.month, origin.day), to_seconds(origin) % SECONDS_PER_DAY
        return Count(unit, day, clock, known_calendar(stated(time, "calendar")))
    if origin:
        cause = f"'{time.name}' is in {units or 'no unit'}, so it cannot count from time_origin"
        raise InputError(cause, "Give it a unit such as days, or remove time_origin.", key="time_origin")
    if " since " in units.lower():
        return parse_count(units, stated(time, "calendar"))
    if unit:
        cause = f"'{time.name}' counts {units}, but does not say from when"
        raise InputError(cause, "Add the moment, as in time_origin: 2021-01-01.", key="time_origin")
    return None


def _counted(dataset: xr.Dataset, time: Any, count: Count, options: ReadOptions) -> Times:
    seconds = to_clock(as_floats(time), count)
    edges = dataset.get(stated(time, "climatology") or stated(time, "bounds"))
    bounds = None
    if edges is not None and set(time.dims) < set(edges.dims) and edges.size == 2 * time.size:
        # xarray gives bounds an origin of their own, unless it is told that of the times.
        has_origin = " since " in stated(edges, "units").lower() and not options.time_origin
        own = parse_count(stated(edges, "units"), count.calendar) if has_origin else count
        bounds = np.sort(to_clock(as_floats(edges.transpose(*time.dims, ...)), own).reshape(*time.shape, 2))
    known = seconds[~np.isnan(seconds)]
    # Averages over many years are dated in the year 0 or 1, to show that they belong to none.
    is_undated = len(known) > 1 and np.ptp(known) < 366 * SECONDS_PER_DAY and -2 < 1970 + to_months(known[0]) / 12 < 3
    if not is_undated and "climatology" not in time.attrs:
        return Times(seconds, bounds)
    if not is_supported(known).all() and np.isfinite(known).all():
        seconds = _in_year(seconds, _TYPICAL_YEAR)
    return Times(seconds, _yearly_bounds(seconds, bounds), True)


def _in_year(seconds: Array, january: Array | float) -> Array:
    """The same days of the same months, in the year that begins with the month `january`."""
    months = np.floor(to_months(seconds))
    return seconds - from_months(months) + from_months(months % 12 + january)


def _yearly_bounds(seconds: Array, bounds: Array | None) -> Array | None:
    """A climatology's bounds run from the start in its first year to the end in its last. Here they span one."""
    months = to_months(seconds)
    if bounds is not None:
        january = months // 12 * 12
        start, end = (_in_year(bounds[..., side], january) for side in (0, 1))
        start = np.where(start > seconds, _in_year(start, january - 12), start)
        end = np.where((end < seconds) | (end <= start), _in_year(end, january + 12), end)
        # Bounds that overlap are those of the whole period, and say nothing of the season.
        if np.all(to_months(end) - to_months(start) <= 12.01 / seconds.size * 1.5) or seconds.size == 1:
            return np.stack([start, end], axis=-1)
    return calendar_bounds(months) if np.array_equal(np.floor(months.ravel()) % 12, np.arange(12)) else None


def _yearly(axis: Any, has_numbers: bool) -> Times:
    """An axis of the months or days of any year."""
    step = YEARLY_AXES[str(axis.name).lower()]
    last = 12 if step == "M" else 366
    numbers = as_floats(axis) if is_numeric(axis) else _month_numbers(axis)
    if np.array_equal(numbers, np.arange(axis.size)) and axis.size in (last, 365):
        numbers = numbers + 1
    elif not has_numbers or not np.isin(numbers, np.arange(1, last + 1)).all():
        raise InputError(f"'{axis.name}' does not count from 1 to {last}", "Number it so, or give it dates.")
    if step == "M":
        bounds = calendar_bounds(_TYPICAL_YEAR + numbers - 1)
    else:
        days = np.where(numbers == 366, np.nan, numbers)[:, np.newaxis] + np.array([-1, 0])
        bounds = from_months(np.array(_TYPICAL_YEAR)) + days * SECONDS_PER_DAY
    return Times(bounds.mean(axis=-1), bounds, True)


def _month_numbers(axis: Any) -> Array:
    return pd.to_datetime([name[:3] for name in as_labels(axis)], format="%b", errors="coerce").month.to_numpy(float)


def _written_out(time: Any, *, is_zone_given: bool) -> Times:
    """Dates as ISO text, or as numbers such as 202103 and 20210304.5. A given zone takes the place of their own."""
    if not is_numeric(time):
        texts = np.char.replace(as_labels(time).ravel(), "_", "T")
        is_dated = np.char.str_len(texts) >= 7
        clocks = np.array([re.sub(r"([T ].*)(?:Z|[-+]\d\d(?::?\d\d)?)$", r"\1", text) for text in texts], str)
        seconds = _parsed(np.where(is_dated, clocks if is_zone_given else texts, ""), "ISO8601")
        if not np.isnan(seconds[texts != ""]).any():
            return Times(seconds.reshape(time.shape), zone="UTC" if np.any(clocks != texts) else "")
    else:
        numbers = as_floats(time).ravel()
        texts = np.nan_to_num(numbers).astype(np.int64).astype(str)
        digits = int(np.char.str_len(texts).max(initial=0))
        seconds = _parsed(texts, _DIGITS.get(digits, "%Y%m%d"))
        seconds += numbers % 1 * (SECONDS_PER_DAY if digits == 8 else 0)
        is_year = (digits == 6) & (numbers % 100 == 13)  # a thirteenth month holds the mean of the year
        is_read = is_supported(seconds) & (np.char.str_len(texts) == digits) & ((numbers % 1 == 0) | (digits == 8))
        if digits in _DIGITS and np.all(is_read | is_year | np.isnan(numbers)):
            seconds = np.round(np.where(is_read, seconds, np.nan)).reshape(time.shape)
            return Times(seconds, calendar_bounds(to_months(seconds)) if digits == 6 else None)
    cause = f"'{time.name}' holds neither dates nor a count in units such as 'days since 1950-01-01'"
    raise InputError(cause, "Name another variable with time_column, or give this one such units.", key="time_column")


def _parsed(texts: Array, layout: str) -> Array:
    moments = pd.to_datetime(texts, format=layout, errors="coerce", utc=True).tz_localize(None).to_numpy()
    return np.asarray((moments - np.datetime64(0, "s")) / np.timedelta64(1, "s"))


def _in_utc(times: Times, own: zones.Zone | None, given: str | None) -> Times:
    zone = (own or 0.0) if given is None else zones.required_zone(given)
    origin = f"{zones.show_zone(zone)}, from {'time_zone' if given else 'the file'}"
    times = times._replace(zone="no zone stated, so UTC" if own is None and not given else origin)
    if zone == 0.0:
        return times
    bounds = None if times.bounds is None else np.stack([_shifted(times.bounds[..., it], zone) for it in (0, 1)], -1)
    return times._replace(seconds=_shifted(times.seconds, zone), bounds=bounds)


def _shifted(clock: Array, zone: zones.Zone) -> Array:
    seconds, known = np.array(clock), ~np.isnan(clock)
    seconds[known] -= zones.offsets(clock[known], zone)
    if np.isnan(seconds[known]).any():
        cause = f"a time does not exist in {zones.show_zone(zone)}, where the clocks skip it for summer time"
        raise InputError(cause, "If the clock kept one offset all year, give that.", key="time_zone")
    return seconds


def time_method(data: Any, time: Any) -> str:
    """How a variable was reduced over time, such as `mean`, `sum` or `point`; empty if it does not say."""
    names = {"time", str(time.name), *map(str, time.dims)}
    text = re.sub(r"\(.*?\)", "", stated(data, "cell_methods"))
    if re.search(r"sum within days.*mean over days", text):
        return "mean"
    methods = re.findall(r"((?:\w+\s*:\s*)+)(\w+)", text)
    return next((method.lower() for axes, method in methods if names & set(re.findall(r"\w+", axes))), "")


def intervals(dataset: xr.Dataset, data: Any, time: Any, times: Times) -> Array | None:
    """The bounds of a variable's values, unless they are instants or extremes."""
    method = time_method(data, time)
    if not method and times.bounds is None and not stated(data, "units").startswith("J"):
        return _forecast_means(data, times.seconds)
    if not method:  # among means that say so, one that does not is an instant
        means = (time_method(item, time) == "mean" for item in dataset.data_vars.values())
        return None if any(means) and not times.is_climatology else times.bounds
    if method not in ("mean", "average", "sum", "median"):
        return None
    if times.bounds is not None or times.seconds.size < 2 or np.isnan(times.seconds).any():
        return times.bounds
    months = to_months(times.seconds)
    is_mid_month = np.all(np.abs(months % 1 - 0.5) < 0.07) and np.all(np.diff(np.floor(months.ravel())) == 1)
    return calendar_bounds(months) if is_mid_month else None


def _forecast_means(data: Any, seconds: Array) -> Array | None:
    """ECMWF dates a month's mean on its first day, and a mean rate at the end of its hour."""
    if np.isnan(seconds).any():
        return None
    months, steps = to_months(seconds), np.diff(np.sort(seconds.ravel()))
    is_monthly = np.all(months % 1 < 1 / 31) and np.all(steps > SECONDS_PER_DAY)
    if stated(data, "GRIB_stepType") in _MONTHLY_STEP_TYPES and is_monthly:
        return calendar_bounds(months)
    is_hourly = len(steps) and steps.min() == _HOUR
    return seconds[..., np.newaxis] - np.array([_HOUR, 0]) if is_hourly and _RATES.fullmatch(str(data.name)) else None
