"""What the time columns of a table say on each row, before any zone is applied."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from littoral.core.arrays import Array
from littoral.core.dates import is_supported, to_seconds
from littoral.core.units import SECONDS_PER_DAY
from littoral.readers.options import ReadOptions
from littoral.readers.tables import counted_times, dates
from littoral.readers.tables.date_formats import formatted_seconds, has_zone
from littoral.readers.tables.date_order import in_one_order
from littoral.readers.tables.numbers import parse_numbers
from littoral.readers.tables.sheet import Column, Kind, Sheet, is_missing
from littoral.readers.tables.time_columns import HALF_OF_DAY, says_unix
from littoral.readers.tables.time_parts import Roles


@dataclass
class Readings:
    """Seconds for each row; NaN where the row does not say."""

    days: Array  # since 1970, to the start of the day; or to the moment, if `clock` is not given apart
    clock: Array  # after midnight
    offsets: Array  # ahead of UTC
    elapsed: Array | None = None  # after that reading, whatever the clocks do meanwhile
    lengths: Array | None = None  # of intervals
    bad_clock: Array | None = None  # the rows whose clock time makes no sense
    order: str | None = None
    notes: list[str] = field(default_factory=list)

    @classmethod
    def of(cls, days: Array, is_utc: bool = False) -> "Readings":
        days = np.where(is_supported(days), days, np.nan)
        return cls(days, np.full(len(days), np.nan), np.full(len(days), 0.0 if is_utc else np.nan))


def read_clocks(sheet: Sheet, roles: Roles, options: ReadOptions) -> Readings:
    readings = _read_dates(sheet, roles, options)
    if column := roles.get("clock") or roles.get("hour"):
        if "clock" in roles and not all(text.isdigit() for text in column.sample):
            stamps = dates.parse_stamps(column.texts, clock_only=True)
            readings.clock, offsets = stamps.clock[column.codes], stamps.offset[column.codes]
            readings.offsets = np.where(np.isnan(offsets), readings.offsets, offsets)
        else:
            readings.clock = _clock_from_numbers(sheet, roles, column)
        readings.bad_clock = np.isnan(readings.clock) & ~column.rows_where(is_missing)
    if half := roles.get("half"):
        on_the_dial = half.rows_where(HALF_OF_DAY.fullmatch) & (readings.clock < 13 * 3600)
        clock = readings.clock % 43200 + 43200 * half.rows_where(lambda text: text[:1] in "pP")
        readings.clock = np.where(on_the_dial, clock, readings.clock)
    if column:
        _without_fraction(sheet, readings, column)
    return readings


def _without_fraction(sheet: Sheet, readings: Readings, clock: Column) -> None:
    """Day 73.5 beside hour 12 gives the time of day twice."""
    fraction = np.where(np.isnan(readings.clock), 0, readings.days % SECONDS_PER_DAY)
    if (contradicts := (fraction > 0) & (np.abs(fraction - readings.clock) > 3600)).any():
        row = int(np.argmax(contradicts))
        cause = f"the fraction of the day does not agree with '{clock.text(row)}' in '{clock.label}'"
        raise sheet.error(row, cause, "List only the columns to believe under time_column.", "time_column")
    readings.days = readings.days - np.nan_to_num(fraction)


def _numbers(sheet: Sheet, column: Column) -> Array:
    return parse_numbers(sheet, column, np.arange(len(sheet.lines)))


def _read_dates(sheet: Sheet, roles: Roles, options: ReadOptions) -> Readings:
    if "elapsed" in roles:
        origin, elapsed = counted_times.elapsed_seconds(sheet, roles["elapsed"], options)
        start = to_seconds(origin)
        readings = Readings.of(np.where(is_supported(start + elapsed), start, np.nan), origin.tzinfo is not None)
        readings.elapsed = elapsed
        return readings
    if "year" in roles:
        return Readings.of(_days_from_parts(sheet, roles))
    column, codes = roles["date"], options.date_format
    if codes and codes != "%s":
        columns = [it for role, it in roles.items() if role.startswith("date")]
        return Readings.of(formatted_seconds(sheet, columns, codes, options.time_origin), has_zone(codes))
    if codes or (column.kind is Kind.NUMBER and counted_times.is_count(sheet, column)):
        seconds, is_unix, notes = counted_times.counted_seconds(sheet, column, bool(codes) or says_unix(column))
        readings = Readings.of(seconds, is_unix)
        readings.notes = notes
        return readings
    if any(map(dates.is_interval, column.sample[:20])):
        return _read_intervals(column)
    stamps = dates.parse_stamps(column.texts)
    days, order = in_one_order(sheet, column, stamps, options.date_order)
    return Readings(days[column.codes], stamps.clock[column.codes], stamps.offset[column.codes], order=order)


def _days_from_parts(sheet: Sheet, roles: Roles) -> Array:
    year, one = dates.full_year(_numbers(sheet, roles["year"])), np.ones(len(sheet.lines))
    if "day_of_year" in roles:
        day = _numbers(sheet, roles["day_of_year"])
        days = dates.date_seconds(year, one, one) + (day - 1) * SECONDS_PER_DAY
        return np.where((day >= 1) & (day < 367), np.round(days), np.nan)
    month = roles["month"]
    named = np.array([dates.month_number(text) for text in month.texts])[month.codes]
    day = _numbers(sheet, roles["day"]) if "day" in roles else one
    return dates.date_seconds(year, np.where(named, named, _numbers(sheet, month)), day)


def _read_intervals(column: Column) -> Readings:
    """ISO 8601's start/end and start/duration. A zone that is written once holds for both ends."""
    starts, _, ends = zip(*(text.partition("/") for text in column.texts), strict=True)
    start, end = dates.parse_stamps(starts), dates.parse_stamps(ends)
    days, last = (dates.readings(it)["year_first"] for it in (start, end))
    offsets = np.where(np.isnan(start.offset), end.offset, start.offset)
    lengths = last + np.nan_to_num(end.clock) - days - np.nan_to_num(start.clock) - np.nan_to_num(end.offset - offsets)
    for text in {text for text in ends if dates.is_duration(text)}:
        lengths[np.array(ends) == text] = pd.Timedelta(text.upper()).total_seconds()
    codes = column.codes
    return Readings(
        np.where(lengths > 0, days, np.nan)[codes], start.clock[codes], offsets[codes], None, lengths[codes]
    )


def _clock_from_numbers(sheet: Sheet, roles: Roles, column: Column) -> Array:
    hour = _numbers(sheet, column)
    minute, second = (_numbers(sheet, roles[part]) if part in roles else 0.0 for part in ("minute", "second"))
    if "hour" in roles and not (hour >= 1).any() and not column.unit and "minute" not in roles:
        return np.round(dates.clock_seconds(24 * hour, 0.0, 0.0))  # a spreadsheet's share of the day
    # Leading zeros are often lost, so 5 is five past midnight if a later row has 1200.
    digits = max((len(text) for text in column.texts if text.isdigit()), default=0)
    if not all(text.isdigit() for text in column.sample) or digits <= 2:
        return dates.clock_seconds(np.floor(hour) if "minute" in roles else hour, minute, second)
    if digits > 4:
        return dates.clock_seconds(hour // 10000, hour // 100 % 100, hour % 100)
    return dates.clock_seconds(hour // 100, hour % 100, second)
