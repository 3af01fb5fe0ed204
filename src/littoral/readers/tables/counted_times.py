"""Times that are written as a count: Unix time, a spreadsheet's days, and time elapsed since an origin."""

import re
from datetime import datetime

import numpy as np

from littoral.core.arrays import Array
from littoral.core.dates import show_time, to_seconds, to_zoned_moment
from littoral.core.errors import InputError
from littoral.core.units import SECONDS_PER_DAY
from littoral.readers.options import ReadOptions
from littoral.readers.tables import dates
from littoral.readers.tables.numbers import parse_numbers
from littoral.readers.tables.sheet import Column, Kind, Sheet, kind_of
from littoral.readers.tables.time_columns import ELAPSED, said_of, says_unix
from littoral.readers.tables.zones import ABBREVIATIONS

_ELAPSED_UNITS = {"s": 1.0, "m": 60.0, "h": 3600.0, "d": SECONDS_PER_DAY}
_SPREADSHEET_DAYS_TO_1970 = 25569
_LARGEST_UNIX = 1e10  # seconds; larger counts are of thousandths, millionths or billionths
_USUAL_UNIX = (to_seconds(datetime(1995, 1, 1)), to_seconds(datetime(2060, 1, 1)))
_ENOUGH_TO_TELL = 25  # texts; more counts of seconds than a day has hours cannot all pass for dates


def is_count(sheet: Sheet, column: Column) -> bool:
    """Whether a column of numbers counts time, and does not spell it like 2021031415."""
    texts = [text for text in dict.fromkeys(column.sample) if kind_of(text) is Kind.NUMBER]
    if says_unix(column) or not dates.is_date(texts[0]):
        return True
    if not re.match(r"\d{10}(?:$|\.)", texts[0]):
        return not re.match(r"\d{4}\D|\d\d?\.", texts[0]) and _share_of_dates(texts) < 0.5
    if _share_of_dates(texts) < 0.5:
        return True
    title = " ".join(column.words)
    is_doubtful = re.search(r"stamp|^ts?$", title) or not (re.search("dat[eou]|yy", title) or "19" <= texts[0] < "21")
    if len(texts) < _ENOUGH_TO_TELL and is_doubtful:
        cause = f"'{texts[0]}' could be a date with its hour, or Unix time"
        raise sheet.error(0, cause, "Add date_format: '%Y%m%d%H' or date_format: '%s'.", "date_format")
    return False


def _share_of_dates(texts: list[str]) -> float:
    return float(np.mean(~np.isnan(dates.readings(dates.parse_stamps(texts))["year_first"])))


def counted_seconds(sheet: Sheet, column: Column, is_unix: bool) -> tuple[Array, bool, list[str]]:
    """The times, whether they are Unix times and so in UTC, and a warning if they may count from another year."""
    counts = parse_numbers(sheet, column, np.arange(len(sheet.lines)))
    size = np.nanmedian(np.abs(counts)) if not np.isnan(counts).all() else 0.0
    if size < 2e5 and not is_unix:
        return np.round((counts - _SPREADSHEET_DAYS_TO_1970) * SECONDS_PER_DAY), False, []
    parts = next((it for it in (1, 1e3, 1e6) if size < it * _LARGEST_UNIX), 1e9)
    parts = 1e3 if re.search(r"\b(?:ms|millis\w*)\b", " ".join(column.words)) else parts
    seconds = counts / parts
    middle = np.nanmedian(seconds) if size else 0.0
    if is_unix or _USUAL_UNIX[0] <= middle <= _USUAL_UNIX[1] or abs(middle) > _LARGEST_UNIX:
        return seconds, True, []
    note = (
        f"'{column.label}' is read as Unix time, around {show_time(middle)[:4]}. Confirm with date_format: '%s', or"
        " give time_origin if it counts from another year than 1970."
    )
    return seconds, True, [note]


def elapsed_seconds(sheet: Sheet, column: Column, options: ReadOptions) -> tuple[datetime, Array]:
    """The origin, with its zone if it states one, and the seconds since."""
    if column.rival_unit:
        raise column.two_units(column.rival_unit, column.unit, "column_names")
    stated = ELAPSED.search(said_of(column))
    title = " ".join([*column.words, column.unit])
    unit = re.search(r"\b(?:s|secs?|seconds?|mins?|minutes?|h|hrs?|hours?|d|days?)\b", title)
    if not stated and not unit:
        remedy = f"Add it to the header, or with column_names: {column.name or 'time'} (days)."
        raise sheet.error(None, f"'{column.label}' does not say in which unit it counts time", remedy, "time_column")
    written = stated[2].strip() if stated else ""
    # The zone of the column's header applies to an origin without its own, and knows more names.
    date, _, last = written.rpartition(" ")
    try:
        origin = options.time_origin or to_zoned_moment(date if last.upper() in ABBREVIATIONS else written)
    except InputError:
        cause = f"'{column.label}' counts time from a moment that the file does not give in full"
        raise sheet.error(None, cause, "Add it, for example time_origin: 2020-08-01.", "time_origin") from None
    letter = (stated[1] if stated else unit[0] if unit else "")[0].lower()
    with np.errstate(over="ignore"):
        return origin, parse_numbers(sheet, column, np.arange(len(sheet.lines))) * _ELAPSED_UNITS[letter]
