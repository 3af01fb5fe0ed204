"""From a table's clock readings to UTC."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from littoral.core.arrays import Array
from littoral.core.dates import from_seconds
from littoral.core.errors import InputError
from littoral.core.units import SECONDS_PER_DAY
from littoral.readers.tables import zones
from littoral.readers.tables.sheet import Sheet, fill_down, is_missing
from littoral.readers.tables.time_columns import said_of
from littoral.readers.tables.time_parts import Roles

_NAME_A_ZONE = "Add time_zone: UTC+01:00 for a fixed offset, or time_zone: Europe/Oslo for a clock with summer time."
_TIMES_ARE_IN = re.compile(r"(?i)\b(?:times?|timestamps?|dates?)\b[^.;]{0,30}?\b(?:in|are|is) (.{2,30})")
_OFFSET = re.compile(r"\b(?:UTC|GMT) ?[-+] ?0?[1-9]\d?(?::\d\d)?")
_UNSTATED = "since none is stated"
_ROLES_WITH_ZONES = ("clock", "hour", "date", "elapsed", "year")
_OFFSET_KEY = r"(?:(?:utc|gmt|time[ _]?zone|tz)[ _]?offset|offset (?:from|to) (?:utc|gmt))"
_ZONE_KEYS = {  # each with the unit of a bare number
    rf"{_OFFSET_KEY}[ _(\[]*(?:s|seconds)[)\]]?": "s",
    rf"{_OFFSET_KEY}[ _(\[]*(?:min|minutes)[)\]]?": "min",
    rf"{_OFFSET_KEY}(?:[ _(\[]*(?:h|hours)[)\]]?)?": "h",
    r"time[ _]?zone|tz|tidszon|zeitzone": "h",
}
# A typical meteorological year begins: station, name, state, zone, latitude, longitude, elevation.
_TMY_STATION = re.compile(r"\d{6}[,;\t].*[,;\t][A-Z]{2}[,;\t](-?\d\d?(?:\.\d+)?)(?:[,;\t]-?[\d.]+){3}[,;\t]*")


class _Stated(NamedTuple):
    zone: zones.Zone | None
    text: str  # in which the file states it; with no zone, what it states that is not understood


def to_utc(
    local: Array, offsets: Array, continued: Array, sheet: Sheet, roles: Roles, given: str | None, default: str | None
) -> tuple[Array, str, list[str]]:
    """The times in UTC, the zone for people to read, and warnings. `offsets` are those written with each time, or NaN.

    The `given` zone comes first, then a row's, the file's, the scenario's `default`, and last UTC. Where only some
    rows state a zone, the given one is for the others.
    """
    own = None if given is None else zones.required_zone(given)
    _refuse_periods(local, offsets, sheet)
    dated = ~np.isnan(local)
    offsets = _with_zone_column(local, offsets, continued, sheet, roles, own is not None)
    open_rows = dated & np.isnan(offsets)
    if not open_rows.any():
        if own is None or np.array_equal(zones.offsets_at((local - offsets)[dated], own), offsets[dated]):
            return local - offsets, "stated with each time", []
        offsets[dated] = _offsets(local, dated, own, sheet)
        return (
            local - offsets,
            f"{zones.show_zone(own)}, from time_zone",
            [zones.overruled("the zone of each time", own)],
        )
    zone, origin, notes = _zone_of_file(sheet, roles, own, default)
    offsets[open_rows] = _offsets(local, open_rows, zone, sheet)
    if own is None and isinstance(zone, float):
        notes += _summer_time_note(local, open_rows, sheet)
    return local - offsets, f"{zones.show_zone(zone)}, {origin}", notes


def _with_zone_column(
    local: Array, offsets: Array, continued: Array, sheet: Sheet, roles: Roles, has_fallback: bool
) -> Array:
    offsets = offsets.copy()
    if column := roles.get("zone"):
        open_rows = ~np.isnan(local) & np.isnan(offsets)
        codes = column.codes[fill_down(column.blank() & continued)]
        for code in np.unique(codes[open_rows]).tolist():
            rows, text = open_rows & (codes == code), str(column.texts[code])
            if (zone := _offset_or_zone(column.header, text)) is not None:
                offsets[rows] = _offsets(local, rows, zone, sheet)
            elif not has_fallback and not is_missing(text):
                cause = f"'{text}' is not a time zone that Littoral knows"
                raise sheet.error(int(np.argmax(rows)), cause, _NAME_A_ZONE, "time_zone")
    return offsets


def _offset_or_zone(key: str, value: str) -> zones.Zone | None:
    """A zone, or an offset in the unit that its key names."""
    unit = re.search(r"(?i)(?<![a-z])(?:(s|sec|seconds?)|min|minutes?)(?![a-z])", key)
    if unit and re.fullmatch(r"[-+]?\d{1,5}(?:\.0*)?", value):
        seconds = float(value) * (1 if unit[1] else 60)
        return seconds if abs(seconds) <= 14 * 3600 else None
    return zones.parse_zone(value)


def _summer_time_note(local: Array, rows: Array, sheet: Sheet) -> list[str]:
    """A steady record that skips or repeats just one hour on a Sunday night was kept by a clock with summer time."""
    times = local[rows]
    steps = np.diff(times)
    if len(steps) < 4 or not 0 < (usual := np.median(steps)) <= 3600:
        return []
    for index in np.flatnonzero(np.abs(steps - usual) == 3600)[:1000].tolist():
        moment = from_seconds(times[index] + usual)
        is_night = moment.weekday() == 6 and 1 <= moment.hour <= 3 and moment.minute < max(usual / 60, 1)
        if is_night and moment.month in (3, 4, 9, 10, 11) and np.mean(steps == usual) > 0.7:
            return [
                f"the clock {'skips' if steps[index] > usual else 'repeats'} an hour on line"
                f" {sheet.lines[rows][index + 1]}, as it would for summer time. If so, add a place such as"
                " time_zone: Europe/Oslo; if not, confirm the offset with time_zone."
            ]
    return []


def _refuse_periods(local: Array, offsets: Array, sheet: Sheet) -> None:
    """`08:00-09:00` looks like a time with its offset from UTC, but no zone follows the clock from row to row."""
    rows = np.flatnonzero(np.isfinite(local + offsets))
    if len(rows) and not np.ptp(local[rows] % SECONDS_PER_DAY + offsets[rows]) and len(np.unique(offsets[rows])) > 2:
        raise sheet.error(int(rows[0]), "the times are periods from one hour to another", "Give one time in each row.")


def _statements(sheet: Sheet, roles: Roles) -> list[str]:
    """The texts that may name the zone, nearest to the times first."""
    texts = []
    for column in (roles[role] for role in _ROLES_WITH_ZONES if role in roles):
        # A long description may go on to compare several zones, so only its start is trusted.
        is_long = len(column.description) > 40
        texts += [column.header, re.split(r"\.", column.description)[0] if is_long else column.description]
    return texts + [said[1] for line in sheet.preamble if (said := _TIMES_ARE_IN.search(line))]


def _stated_zone(sheet: Sheet, roles: Roles) -> _Stated:
    """An offset holds for every row, so it counts for more than the name of a place beside it."""
    statements = _statements(sheet, roles)
    found = [_Stated(zones.zone_in(text), text) for text in statements]
    station = _TMY_STATION.fullmatch("".join(sheet.preamble[:1]))
    settings = [(unit, sheet.stated(key)) for key, unit in _ZONE_KEYS.items()] + (
        [("h", station[1])] if station else []
    )
    for unit, value in settings:
        zone = _offset_or_zone(unit, value)
        found.append(_Stated(zones.zone_in(value) if zone is None else zone, value))
    # What the header of the times says outweighs the lines above it, even if it is not understood.
    headers = [said_of(column) for role, column in roles.items() if role != "zone"]
    unknown = next((name for text in headers if len(text) < 80 and (name := zones.unknown_zone(text))), "")
    own = found[: 2 * sum(role in roles for role in _ROLES_WITH_ZONES)]
    if unknown and all(it.zone is None for it in own):
        return _Stated(None, unknown)
    # An offset that stands above the table with no time of its own may be that of the rows.
    loose = (_OFFSET.search(line) for line in sheet.preamble if not re.search(r"\d:\d\d(?::\d\d)? ?[(A-Z]", line))
    unclear = [*(value for _, value in settings if not zones.is_local(value)), *(it[0] for it in loose if it)]
    unknown = next(filter(None, unclear), "")
    return next((it for it in found if it.zone is not None), _Stated(None, unknown))


def _zone_of_file(
    sheet: Sheet, roles: Roles, given: zones.Zone | None, default: str | None
) -> tuple[zones.Zone, str, list[str]]:
    """The zone, where it comes from, and warnings."""
    stated, text = _stated_zone(sheet, roles)
    if given is not None:
        # An abbreviation such as CET or CST may loosely stand for a place, but UTC or an offset never does.
        is_loose = stated != 0 and not isinstance(given, float) and not re.search(r"\d", text)
        differs = stated is not None and stated != given and not is_loose
        return given, "from time_zone", [zones.overruled(f"the file's '{text}'", given)] if differs else []
    if stated is not None:
        return stated, "from the header", []
    has_clock = {"clock", "hour"} & set(roles) or any(":" in "".join(column.sample[:9]) for column in roles.values())
    if text and has_clock:
        cause = f"the file states the time zone '{text.strip('()')}', but it is not clear what that means for its times"
        raise sheet.error(None, cause, _NAME_A_ZONE, "time_zone")
    if default is not None:
        return zones.required_zone(default), "from the scenario", []
    said = [*map(said_of, roles.values()), *map(sheet.stated, _ZONE_KEYS)]
    said += [line for line in sheet.preamble if re.search(r"\bLST\b|(?i:local (?:standard )?time)", line)]
    if has_clock and any(map(zones.is_local, said)):
        raise sheet.error(None, "the times are local, but the file does not say where", _NAME_A_ZONE, "time_zone")
    return 0.0, _UNSTATED, []


def refuse_silent_part(sheet: Sheet, roles: Sequence[Roles], found: Sequence[str]) -> None:
    """UTC is no safe default under one header if another in the file states an offset. `found` is from `to_utc`."""
    silent = [part for part, zone in zip(sheet.parts, found, strict=True) if zone.endswith(_UNSTATED)]
    for part, own in zip(sheet.parts, roles, strict=True) if silent else ():
        if zone := _stated_zone(part, own).zone:
            cause = f"this header states no time zone, but that on line {part.top} states {zones.show_zone(zone)}"
            remedy = "State it here too, or add time_zone."
            raise InputError(cause, remedy, file=sheet.file, line=silent[0].top, key="time_zone")


def _offsets(local: Array, rows: Array, zone: zones.Zone, sheet: Sheet) -> Array:
    offsets = zones.offsets(local[rows], zone)
    if np.isnan(offsets).any():
        raise sheet.error(
            int(np.flatnonzero(rows)[np.argmax(np.isnan(offsets))]),
            f"this time does not exist in {zones.show_zone(zone)}, where the clocks skip it for summer time",
            "If the clock kept one offset all year, give that, as in time_zone: UTC+01:00.",
            "time_zone",
        )
    return offsets
