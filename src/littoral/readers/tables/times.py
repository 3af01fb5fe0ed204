"""The UTC time of each row of a table."""

import calendar
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from littoral.core.arrays import Array
from littoral.core.dates import to_seconds
from littoral.core.errors import InputError
from littoral.core.units import SECONDS_PER_DAY
from littoral.readers.options import ReadOptions
from littoral.readers.tables.clock_readings import Readings, read_clocks
from littoral.readers.tables.sheet import Sheet, fill_down
from littoral.readers.tables.time_columns import Standing, lead_of, show_roles, standing, unread_clock
from littoral.readers.tables.time_parts import Roles
from littoral.readers.tables.utc import refuse_silent_part, to_utc


@dataclass
class Times:
    seconds: Array  # since 1970, UTC; NaN for a row without a time
    continued: Array  # rows that leave the date to the row above
    unreadable: Array  # rows without a time that have something written in its place
    lengths: Array | None  # seconds, if the times are the starts of intervals
    source: str  # this and the zone are for people to read
    zone: str
    notes: list[str]
    order: str | None = None  # of day, month and year, if it was needed


def read_times(
    sheet: Sheet, roles: Sequence[Roles], options: ReadOptions, default_zone: str | None, is_casts: bool
) -> Times:
    """`roles` are those of each part. In a table of casts, a row without a date belongs to the row above."""
    if not sheet.parts:
        return _read_part(sheet, roles[0], options, default_zone, is_casts)
    found: dict[int, Times] = {}
    for number, part in enumerate(sheet.parts):
        try:
            found[number] = _read_part(part, roles[number], options, default_zone, is_casts)
        except InputError as error:
            if error.key != "date_order":
                raise
    # One part may settle the order of dates for the others.
    orders = {times.order for times in found.values()} - {None}
    options = options.model_copy(update={"date_order": orders.pop()}) if len(orders) == 1 else options
    parts = [
        found.get(number) or _read_part(part, roles[number], options, default_zone, is_casts)
        for number, part in enumerate(sheet.parts)
    ]
    if options.time_zone is None and default_zone is None:
        refuse_silent_part(sheet, roles, [part.zone for part in parts])
    lengths = [part.lengths for part in parts if part.lengths is not None]
    return Times(
        np.concatenate([part.seconds for part in parts]),
        np.concatenate([part.continued for part in parts]),
        np.concatenate([part.unreadable for part in parts]),
        np.concatenate(lengths) if len(lengths) == len(parts) else None,
        "; ".join(dict.fromkeys(part.source for part in parts)),
        "; ".join(dict.fromkeys(part.zone for part in parts)),
        list(dict.fromkeys(note for part in parts for note in part.notes)),
    )


def _read_part(sheet: Sheet, roles: Roles, options: ReadOptions, default_zone: str | None, is_casts: bool) -> Times:
    count = len(sheet.lines)
    if roles:
        readings, blank, source = read_clocks(sheet, roles, options), lead_of(roles).blank(), show_roles(roles)
    elif options.time:
        readings = Readings.of(np.full(count, to_seconds(options.time)), options.time.tzinfo is not None)
        blank, source = np.zeros(count, bool), "the key time"
    elif sheet.times is not None:
        readings, blank, source = Readings.of(sheet.times), np.zeros(count, bool), "the header"
    else:
        raise _no_time(sheet)
    days, clock, offsets = readings.days, readings.clock, readings.offsets
    unreadable = np.isnan(days) & ~blank
    continued = blank & (is_casts | ~np.isnan(clock))
    above = fill_down(continued)
    days, offsets = days[above], np.where(np.isnan(offsets), offsets[above], offsets)
    if readings.bad_clock is not None:
        unreadable |= readings.bad_clock & ~np.isnan(days)
    if is_casts:
        clock = clock[fill_down(np.isnan(clock) & (days == np.roll(days, 1)))]
    days, notes = _as_typical_year(days)
    local = np.where(unreadable, np.nan, days + np.nan_to_num(clock))
    seconds, zone, zone_notes = to_utc(local, offsets, continued, sheet, roles, options.time_zone, default_zone)
    if readings.elapsed is not None:
        seconds += readings.elapsed[above]
    if roles and not options.time_column and standing(lead_of(roles)) is Standing.BOOKKEEPING:
        notes.append(f"the times are from '{source}', which may not be those of sampling. Confirm with time_column.")
    if not options.time_column and not (local % SECONDS_PER_DAY > 0).any() and (unread := unread_clock(sheet, roles)):
        notes.append(
            f"'{unread.label}' is not read, so each value stands at 00:00. If it holds decimal hours or shares of a"
            f" day, add time_column: [{source}, {unread.label}]."
        )
    lengths = None if readings.lengths is None else readings.lengths[above]
    notes += [*readings.notes, *zone_notes]
    return Times(seconds, continued, unreadable, lengths, source, zone, notes, readings.order)


def _no_time(sheet: Sheet) -> InputError:
    remedy = (
        "Name it with time_column (a list if it is in parts), and add date_format for an unusual spelling or"
        " time_origin for elapsed time. For a cast, give its one time, as in time: 2021-03-04 12:30."
    )
    return InputError("no column of dates was found", remedy, file=sheet.file, line=sheet.top, key="time_column")


def _as_typical_year(days: Array) -> tuple[Array, list[str]]:
    """A typical year joins months from different years. Read by its dates, it would be a record of long gaps."""
    rows = np.flatnonzero(~np.isnan(days))
    if not 365 <= len(rows) <= 366 * 1440:
        return days, []
    months = days[rows].astype("datetime64[s]").astype("datetime64[M]")
    changes = np.flatnonzero(np.append(True, months[1:] != months[:-1]))
    years, calendar_months = np.divmod(months[changes].astype(int), 12)
    if not np.array_equal(calendar_months, np.arange(12)) or len(set(years)) < 3:
        return days, []
    year = 1970 + int(years[0])
    year += calendar.isleap(year)
    moved = (months.astype(int) % 12 + 12 * (year - 1970)).astype("datetime64[M]")
    days = days.copy()
    days[rows] += (moved.astype("datetime64[s]") - months.astype("datetime64[s]")).astype(float)
    return days, [f"the months come from different years, so they are read as one typical year, {year}."]
