"""Whether a record covers a run, and its repeats where it does not."""

from dataclasses import replace

import numpy as np

from littoral.core.arrays import Array
from littoral.core.dates import show_time
from littoral.core.errors import InputError
from littoral.core.units import SECONDS_PER_DAY
from littoral.readers.series.gridding import MAX_GRID_CELLS
from littoral.readers.series.records import show_duration
from littoral.readers.series.series import Series

YEAR = 365.2425 * SECONDS_PER_DAY
_MONTH = 31 * SECONDS_PER_DAY
_LEAST_COVERED = 0.75  # of a run, by a record that is held
TIDAL_INTERVAL = 2 * 3600.0  # a line this long under high water misses an eighth of the amplitude of M2


def spacing(times: Array) -> float:
    """The usual interval of a record; zero for a single time."""
    return float(np.median(np.diff(times))) if len(times) > 1 else 0.0


def longest_usual_gap(times: Array) -> float:
    """A gap is long if it is over three days and ten usual intervals, or over half a year and three."""
    usual = spacing(times)
    return max(3 * SECONDS_PER_DAY, min(10 * usual, max(YEAR / 2, 3 * usual)))


def gap_note(times: Array, longest: float | None = None, start: float = -np.inf, stop: float = np.inf) -> list[str]:
    """A sentence on the gaps between `start` and `stop` that are over `longest` seconds, if there are any."""
    longest = longest_usual_gap(times) if longest is None else longest
    lengths = np.where((times[:-1] < stop) & (times[1:] > start), np.diff(times), 0)
    count = np.count_nonzero(lengths > longest)
    if not count:
        return []
    worst = int(np.argmax(lengths))
    period = f"from {show_time(times[worst])} to {show_time(times[worst + 1])}"
    others = f", the longest of {count} gaps" if count > 1 else ""
    return [f"there is a gap of {show_duration(lengths[worst])} {period}{others}."]


def tide_gap_note(times: Array, start: float, stop: float) -> list[str]:
    """The same for a water level, whose tide a gap of hours cuts across. Nobody expects a tide in daily values."""
    usual = spacing(times)
    if usual <= TIDAL_INTERVAL:
        return gap_note(times, TIDAL_INTERVAL, start, stop)
    return [f"the values are {show_duration(usual)} apart."] if usual < 0.9 * SECONDS_PER_DAY else []


def _ends(times: Array, lengths: Array | None) -> tuple[float, float]:
    """Here and below, `lengths` are those of the intervals around the times, if the values are means."""
    return (times[0], times[-1]) if lengths is None else (times[0] - lengths[0] / 2, times[-1] + lengths[-1] / 2)


def covers(times: Array, start: float, stop: float, lengths: Array | None) -> bool:
    first, last = _ends(times, lengths)
    return bool(first <= start and stop <= last)


def around(times: Array, start: float, stop: float) -> slice:
    """The times that a run uses: those within it, and the nearest on either side."""
    return slice(max(int(np.searchsorted(times, start, "right")) - 1, 0), int(np.searchsorted(times, stop)) + 1)


def check_covers(times: Array, start: float, stop: float, lengths: Array | None) -> None:
    if not covers(times, start, stop, lengths):
        held = " to ".join(dict.fromkeys(show_time(time) for time in _ends(times, lengths)))
        needed = " to ".join(dict.fromkeys(show_time(time) for time in (start, stop)))
        raise InputError(
            f"the record covers {held} UTC, but the run needs {needed}",
            "Change the run's period, or add extend: hold (keep the end values) or extend: repeat (cycle the record).",
        )


def hold_note(series: Series, start: float, stop: float, lengths: Array | None) -> list[str]:
    """A warning if holding turns a record that varies into a constant for much of the run, or for all of it.

    A single cast or value is meant to be held. An initial value, which is needed at one instant, may be a month old.
    """
    first, last = _ends(series.times, lengths)
    overlap = min(last, stop) - max(first, start)
    is_enough = overlap > -_MONTH if start == stop else overlap >= _LEAST_COVERED * (stop - start)
    if is_enough or (series.values == series.values[0]).all():
        return []
    record, run = (" to ".join(dict.fromkeys(map(show_time, it))) for it in ((first, last), (start, stop)))
    if overlap > 0:
        return [
            f"the record covers {record} UTC, only {100 * overlap / (stop - start):.2g} % of the run, and its end"
            " values are kept for the rest. Shorten the run, or give a longer record."
        ]
    return [
        f"the record covers {record} UTC and misses the run, {run}, so only its {'last' if last <= start else 'first'}"
        " value is used. Move the run into the record, or give whole years with extend: repeat."
    ]


def repeat(
    series: Series, start: float, stop: float, lengths: Array | None, *, whole_days: bool = False
) -> tuple[Series, Array | None]:
    """The record and as many copies before and after it as the run needs. Light repeats in `whole_days`."""
    times = series.times
    if len(times) == 1 or (times[0] <= start and stop <= times[-1]):
        return series, lengths
    step, years = spacing(times), whole_years(times, lengths)
    period = years * YEAR if years else _period(series, whole_days, lengths)
    first, last = int(np.floor((start - times[0]) / period)) - 1, int(np.floor((stop - times[0]) / period)) + 1
    if (last - first + 1) * series.values.size > MAX_GRID_CELLS:
        raise InputError(f"the record would have to repeat {last - first} times", "Give a longer or a coarser record.")
    cycles = np.arange(first, last + 1)
    spans = np.zeros((len(cycles), len(times))) + (0 if lengths is None else lengths)
    if not years:
        copies = times + period * cycles[:, np.newaxis]
    elif lengths is None or step <= SECONDS_PER_DAY:
        copies = np.array([_shift_years(times, int(cycle) * years) for cycle in cycles])
    else:  # the edges keep their dates, so that February grows and shrinks
        starts, ends = (
            np.array([_shift_years(times + side * lengths / 2, int(cycle) * years, True) for cycle in cycles])
            for side in (-1, 1)
        )
        copies, spans = (starts + ends) / 2, ends - starts
    # Where copies overlap, the record itself wins, and otherwise the later copy.
    following = np.append(np.nanmin(copies, axis=1)[1:], np.inf)[:, np.newaxis]
    keep = (copies < following) & ((copies < times[0]) | (copies > times[-1]))
    keep[cycles == 0] = True
    laid, kept = copies[keep], np.flatnonzero(keep)
    if years and step <= SECONDS_PER_DAY:
        laid, kept = _fill_leap_days(laid, kept)
    repeated = replace(series, times=laid, values=series.values[kept % len(times)])
    return repeated, None if lengths is None else spans.ravel()[kept]


def season_note(times: Array, start: float, stop: float, lengths: Array | None, *, is_tidal: bool) -> list[str]:
    """A warning if a record is repeated out of step with the seasons.

    One day, or a few weeks of what follows the tide, is meant as a cycle. Any other short record stands for a month on
    either side of its own dates, in any year.
    """
    span = times[-1] - times[0]
    is_in_season = (start - times[0] + _MONTH) % YEAR + stop - start <= span + 2 * _MONTH
    is_harmless = span < YEAR / 6 and (span <= SECONDS_PER_DAY or is_tidal or is_in_season)
    if is_harmless or whole_years(times, lengths) or covers(times, start, stop, lengths):
        return []
    return [f"the record is {show_duration(span)} long, so its repeats fall in other seasons. Give whole years."]


def _period(series: Series, whole_days: bool, lengths: Array | None) -> float:
    """The length of one cycle. A record may or may not include the first point of its next one."""
    span, step = series.times[-1] - series.times[0], spacing(series.times)
    if lengths is not None and not (whole_days and step < SECONDS_PER_DAY):
        return float(span + max(step if step > 1.5 * lengths.max() else 0, (lengths[0] + lengths[-1]) / 2))
    if step < SECONDS_PER_DAY and (whole_days or span % SECONDS_PER_DAY == 0):
        return float(np.ceil(span / SECONDS_PER_DAY) * SECONDS_PER_DAY)
    is_closed = np.array_equal(series.values[0], series.values[-1]) and (span + step) % SECONDS_PER_DAY != 0
    return float(span if is_closed else span + step)


def whole_years(times: Array, lengths: Array | None) -> int:
    """How many calendar years the record stands for, or zero if it is not about a whole number of them."""
    span, widest = float(np.ptp(_ends(times, lengths))), float(np.diff(times).max(initial=0))
    widest -= 0 if lengths is None else min(widest, lengths.min())
    years = max(1, int(np.ceil((span - 2 * _MONTH) / YEAR)))
    return years if years * YEAR - span <= min(widest, YEAR / 3) + _MONTH else 0


def _shift_years(times: Array, years: int, keeps_all: bool = False) -> Array:
    """The same dates and hours in another year. A 29 February that does not exist there is NaN, or else 1 March."""
    months = np.floor(times).astype("datetime64[s]").astype("datetime64[M]")
    into_month = times - months.astype("datetime64[s]").astype(float)
    shifted = months + np.timedelta64(12 * years, "M")
    begin, end = (edge.astype("datetime64[s]").astype(float) for edge in (shifted, shifted + np.timedelta64(1, "M")))
    return np.where(begin + into_month < end, begin + into_month, end if keeps_all else np.nan)


def _fill_leap_days(times: Array, rows: Array) -> tuple[Array, Array]:
    """Give an empty 29 February the values of the 28th, so that it keeps its day and night."""
    days = np.floor(times).astype("datetime64[s]").astype("datetime64[D]")
    tomorrow = days + np.timedelta64(1, "D")
    months = tomorrow.astype("datetime64[M]")
    eve = (months.astype(int) % 12 == 1) & ((tomorrow - months).astype(int) == 28)
    eve[eve] = ~np.isin(tomorrow[eve], days)
    times, rows = np.append(times, times[eve] + SECONDS_PER_DAY), np.append(rows, rows[eve])
    order = np.argsort(times, kind="stable")
    return times[order], rows[order]
