"""Which columns of a table hold its time."""

import re
from collections.abc import Sequence

from littoral.readers.options import ReadOptions
from littoral.readers.tables.dates import is_date, month_number
from littoral.readers.tables.labels import plain
from littoral.readers.tables.lookup import find_column
from littoral.readers.tables.sheet import Column, Kind, Sheet
from littoral.readers.tables.zones import parse_zone, zone_in

Roles = dict[str, Column]  # "date", "clock", "zone", "half" (AM or PM), "elapsed", or a part such as "month"

_PARTS = {
    "year": "year yyyy yy yr y ar aar jahr jaar annee ano anno vuosi",
    "month": "month mm mo mon m mnd maned manad maaned monat maand mois mes kk",
    "day": "day dd dy d dag tag jour dia pv",
    "day_of_year": "doy dayofyear yday jday julianday julian yearday",
    "hour": "hour hh hr h hh24 hhmm timme stunde uur heure hora",
    "minute": "minute min mm mn mi minut minutes",
    "second": "second sec ss seconds",
}
_TIME_NAME = re.compile(
    r"date|dat[ou]|tim[e ]|^tid|zeit|fecha|yyyy|epoch|unix|observed|^(?:t|dt|ts|day|dag|tag|month)$"
)
_NOT_SAMPLING = re.compile(
    r"\b(?:end|stop|to|till|until|edate|etime|analy\w+|prepar\w+|creat\w+|updat\w+|modif\w+|received)\b"
)
ELAPSED = re.compile(r"(?i)(?<![a-z])(sec|min|hour|day)[a-z]*[ _]+(?:since|after)[ _]+([^)\]]*)")


def find_roles(sheet: Sheet, options: ReadOptions) -> tuple[Roles, list[str]]:
    """The time columns, and a warning if the choice was open. A table without time has no roles."""
    chosen = [find_column(sheet, name, "time_column") for name in options.time_column or []]
    pool = chosen or sheet.columns
    if options.time_origin and (elapsed := _elapsed_column(pool, bool(chosen))):
        return {"elapsed": elapsed}, []
    dates = sorted((column for column in pool if _holds_dates(column, len(chosen) == 1)), key=_rank)
    roles = _with_clock(dates[0], pool) if dates else _parts(pool, by_order=bool(chosen))
    if not roles and (elapsed := next((column for column in pool if ELAPSED.search(said_of(column))), None)):
        return {"elapsed": elapsed}, []
    notes = []
    if len(dates) > 1 and _rank(dates[0]) == _rank(dates[1]) and dates[0].sample != dates[1].sample:
        notes.append(f"times are read from '{dates[0].label}', not '{dates[1].label}'. Choose with time_column.")
    if roles:
        roles |= _companions(sheet, max(column.position for column in roles.values()))
    return roles, notes


def said_of(column: Column) -> str:
    return f"{column.header} {column.description}".strip()


def _elapsed_column(pool: Sequence[Column], is_chosen: bool) -> Column | None:
    named = re.compile(r"since|after|elapsed|time|^(?:t|days?|hours?|seconds?|minutes?)\b")
    numeric = (column for column in pool if column.kind is Kind.NUMBER)
    return next((column for column in numeric if is_chosen or named.search(" ".join(column.words))), None)


def _holds_dates(column: Column, is_chosen: bool) -> bool:
    if column.kind is not Kind.NUMBER:
        return column.kind is Kind.DATE or (is_chosen and column.kind is Kind.TEXT)
    is_named = bool(_TIME_NAME.search(f"{plain(column.header)} ") or _TIME_NAME.search(plain(column.header)))
    if not (is_chosen or is_named or (not column.header and column.position < 2)) or ELAPSED.search(said_of(column)):
        return False
    serial = r"[2-6]\d{4}(?:[.,]\d+)?" if is_chosen or re.search("dat[eou]", plain(column.header)) else "x"
    counted = re.compile(rf"{serial}|(?:1\d|[6-9])\d{{8}}(?:\d{{3}}|\.\d+)?")
    hits = sum(
        bool(counted.fullmatch(text) or (is_date(text) and re.match(r"1[7-9]|2[0-2]|\d\d\.", text)))
        for text in column.sample
    )
    return hits > len(column.sample) / 2 and (column.header != "" or is_date(column.sample[0]))


def _rank(column: Column) -> tuple[bool, ...]:
    title = " ".join(column.words)
    return (
        bool(_NOT_SAMPLING.search(title)),
        not column.header and column.position > 1,
        column.kind is not Kind.DATE,
        zone_in(column.header) != 0,
        not re.search(r"^(?:date|time|datetime|timestamp|sdate)\b|sampl|obs|visit|collect", title),
        ":" not in column.sample[0],
    )


def _with_clock(date: Column, pool: Sequence[Column]) -> Roles:
    roles = {"date": date}
    has_clock = any(re.search(r":(?!00)|[ T](?!00?:)\d+:|^\d{10}", text) for text in date.sample)
    if has_clock:
        return roles
    others = sorted(
        (column for column in pool if column is not date), key=lambda column: abs(column.position - date.position - 0.6)
    )
    others = [column for column in others if not _NOT_SAMPLING.search(" ".join(column.words)) or len(pool) == 2]
    for column in others:
        is_named = bool(
            re.search(r"^(?:\w+ )?(?:s?time|tid|klokke\w*|kl|uhrzeit|zeit|tijd|klo)\b", plain(column.header))
        )
        is_beside = abs(column.position - date.position) == 1
        if column.kind is Kind.CLOCK and (is_named or is_beside or _part_name(column) in _PARTS["hour"].split()):
            return roles | {"clock": column}
        is_dotted = all(re.fullmatch(r"\d\d?\.[0-5]\d(?:\.\d\d)?|\d{1,6}", text) for text in column.sample)
        if is_named and is_beside and column.sample and is_dotted and not column.unit:
            return roles | {"clock": column}
    return roles | _named_parts(others, ("hour", "minute", "second"), date.position)


def _part_name(column: Column) -> str:
    words = plain(re.split(r"[(\[]", column.header)[0]).split()
    return "".join(word for word in words if word not in ("utc", "gmt", "lst", "local", "sample", "visit", "obs"))


def _named_parts(pool: Sequence[Column], parts: Sequence[str], near: int | None = None) -> Roles:
    """Columns named for parts of a time. Short names such as `m` and `mm` count only beside the part before."""
    roles: Roles = {}
    for part in parts:
        if (part == "minute" and "hour" not in roles) or (part == "second" and "minute" not in roles):
            break
        named = [
            column for column in pool if _part_name(column) in _PARTS[part].split() and column not in roles.values()
        ]
        for column in sorted(named, key=lambda column: column.position):
            is_months = part == "month" and column.sample and month_number(column.sample[0])
            is_beside = near is None or abs(column.position - near) <= 2
            is_clear = len(_part_name(column)) > 3 or _part_name(column) in ("day", "doy") or is_beside
            if (column.kind is Kind.NUMBER or is_months) and is_clear and (part != "hour" or _holds_hours(column)):
                roles[part], near = column, column.position
                break
    return roles


def _holds_hours(column: Column) -> bool:
    """`H` and `HR` also name heights and humidities."""
    return (
        len(_part_name(column)) > 2
        or _part_name(column) == "hh"
        or all(
            text.isdigit() and (int(text[:9]) <= 24 or text.endswith("0")) for text in column.sample if text.isascii()
        )
    )


def _parts(pool: Sequence[Column], by_order: bool) -> Roles:
    roles = _named_parts(pool, list(_PARTS))
    if "year" in roles and ("month" in roles or "day_of_year" in roles):
        if "day" in roles and "month" in roles:
            roles.pop("day_of_year", None)
        if "hour" not in roles and (clock := next((column for column in pool if column.kind is Kind.CLOCK), None)):
            roles["clock"] = clock
        return roles
    order = ("year", "month", "day", "hour", "minute", "second")
    return dict(zip(order, pool, strict=False)) if by_order and len(pool) > 1 else {}


def _companions(sheet: Sheet, last: int) -> Roles:
    """Columns of AM and PM and of zones."""
    roles: Roles = {}
    for column in sheet.columns:
        is_beside = 0 < column.position - last <= 1 + len(roles)
        is_named = bool(re.search(r"time ?zone|^tz\b|utc offset|tidszon|aikavyohyke", " ".join(column.words)))
        if is_beside and column.sample and all(text.upper() in ("AM", "PM") for text in column.sample):
            roles["half"] = column
        elif "zone" not in roles and (is_named or is_beside) and column.sample:
            is_zones = column.kind is Kind.TEXT and all(
                len(text) > 2 and parse_zone(text) is not None for text in column.sample[:20]
            )
            roles |= {"zone": column} if is_named or is_zones else {}
    return roles
