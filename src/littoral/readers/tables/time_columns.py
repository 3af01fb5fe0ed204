"""Which columns of a table hold its time."""

import re
from collections.abc import Sequence
from enum import IntEnum

from littoral.readers.options import ReadOptions
from littoral.readers.tables.dates import is_clock, is_date
from littoral.readers.tables.labels import plain, words
from littoral.readers.tables.lookup import find_column
from littoral.readers.tables.sheet import Column, Kind, Sheet, kind_of
from littoral.readers.tables.time_parts import PARTS, Roles, date_parts, named_parts, part_name
from littoral.readers.tables.zones import parse_zone, zone_in

_TIME_NAME = re.compile(
    r"date|dat[ou]|tim[e ]|^tid|zeit|fecha|yyyy|epoch|unix|observed|^(?:t|dt|ts|day|dag|tag|month)$"
)
_BOOKKEEPING = re.compile(
    r"\b(?:analy|prepar|creat|updat|modif|receiv|chang|edit|enter|entry|upload|export|download|publi|approv|calib"
    r"|process|expir|insert|retriev|generat|print|submi|issue|revis|sav(?:ed|ing)\b|cal\b|file\b|lab\b)"
)
_END = re.compile(r"\b(?:end|stop|to|till|until|edate|etime|end(?:date|time)\w*|ende|slut\w*)\b")
_SAMPLING = re.compile(r"sampl|\bobs|visit|collect|activity|measur|\bcast\b|^sdate|\bmess")
_PLAIN = re.compile(
    r"date|time|datetime|stamp|timestamp|dat[ou]m?|tid|zeit|fecha|and|unix|epoch|local|iso|[ymdhst]+|\d+"
)
_CLOCK_NAME = re.compile(r"^(?:\w+ ){0,2}(?:s?time|tid|klokke\w*|kl|uhrzeit|zeit|tijd|klo)\b")
HALF_OF_DAY = re.compile(r"(?i)[ap]\.? ?m\.?")
ELAPSED = re.compile(r"(?i)(?<![a-z])(sec|min|hour|day)[a-z]*[ _]+(?:since|after)[ _]+([^)\]]*)")


class Standing(IntEnum):
    """What the name of a column of dates says of it."""

    SAMPLING = 0
    PLAIN = 1
    UNKNOWN = 2
    END = 3
    BOOKKEEPING = 4


def standing(column: Column) -> Standing:
    title = " ".join(column.words)
    if _BOOKKEEPING.search(title):
        return Standing.BOOKKEEPING
    if _END.search(title):
        return Standing.END
    if _SAMPLING.search(title):
        return Standing.SAMPLING
    unbracketed = words(re.split(r"[(\[]", column.header)[0])
    is_plain = all(_PLAIN.fullmatch(word) or parse_zone(word) is not None for word in unbracketed)
    is_plain = (is_plain or part_name(column) in PARTS["year"].split()) if title else column.position < 2
    return Standing.PLAIN if is_plain else Standing.UNKNOWN


def time_candidates(sheet: Sheet, options: ReadOptions) -> list[Roles]:
    """Each choice of columns that could give the time, the likeliest first."""
    chosen = [find_column(sheet, name, "time_column") for name in options.time_column or []]
    pool = chosen or sheet.columns
    if options.date_format:
        found = _formatted(pool, bool(chosen), options.date_format)
    elif options.time_origin and (elapsed := _elapsed_column(pool, bool(chosen))):
        return [{"elapsed": elapsed}]
    else:
        found = _written(pool, bool(chosen))
    found = found or [{"elapsed": column} for column in pool if ELAPSED.search(said_of(column))][:1]
    ranked = sorted(found, key=lambda roles: (standing(lead_of(roles)), lead_of(roles).kind is not Kind.DATE))
    worst = max(standing(lead_of(ranked[0])), Standing.UNKNOWN) if ranked else Standing.UNKNOWN
    return [roles | _companions(sheet, roles) for roles in ranked if standing(lead_of(roles)) <= worst]


def lead_of(roles: Roles) -> Column:
    return next(iter(roles.values()))


def show_roles(roles: Roles) -> str:
    labels = ", ".join(column.label for column in roles.values())
    return f"{labels}, above the header" if lead_of(roles).is_above else labels


def says_unix(column: Column) -> bool:
    return bool(re.search(r"unix|posix|epoch|since 1970", said_of(column).lower()))


def _written(pool: Sequence[Column], is_chosen: bool) -> list[Roles]:
    dates = [column for column in pool if _holds_dates(column, is_chosen and len(pool) == 1)]
    found = [roles for date in dates for roles in _with_clocks(date, pool, dates, is_chosen)]
    if all(standing(date) >= Standing.UNKNOWN for date in dates):
        parts = date_parts(pool, by_order=is_chosen and not dates)
        found += [parts] if parts and (not dates or parts.keys() & {"day", "day_of_year"}) else []
    if found and all(standing(lead_of(roles)) >= Standing.UNKNOWN for roles in found):
        # A column that is called the time has a claim even if its spelling is not known.
        named = (it for it in pool if it.kind is Kind.TEXT and _is_named(it) and standing(it) <= Standing.PLAIN)
        unread = [it for it in named if re.search(r"\d", it.sample[0]) and not is_clock(it.sample[0])]
        found += [roles for date in unread for roles in _with_clocks(date, pool, dates + unread, is_chosen)]
    return found


def _formatted(pool: Sequence[Column], is_chosen: bool, codes: str) -> list[Roles]:
    """The columns to which a `date_format` applies. Several are joined, under the roles "date", "date 2" and so on."""
    has_clock = bool(re.search(r"%[HIXcs]", codes))
    if is_chosen and (has_clock or len(pool) != 2 or pool[1].kind is not Kind.CLOCK):
        return [{f"date {number}".removesuffix(" 1"): column for number, column in enumerate(pool, 1)}]
    named = [it for it in pool if it.sample and it.kind is not Kind.CLOCK and _is_named(it)]
    dates = [it for it in pool if _holds_dates(it, False)] or named or list(pool[:1])
    found = [roles for date in dates for roles in _with_clocks(date, pool, dates, is_chosen)]
    if not has_clock:
        return found
    # The format's clock is in the next column, unless the dates have as many numbers as it has codes.
    is_whole = [len(re.findall(r"\d+", "".join(it["date"].sample[:1]))) >= codes.count("%") - 1 for it in found]
    return [
        {"date": roles["date"]} | ({} if whole or "clock" not in roles else {"date 2": roles["clock"]})
        for roles, whole in zip(found, is_whole, strict=True)
    ]


def said_of(column: Column) -> str:
    return f"{column.header} {column.description}".strip()


def _elapsed_column(pool: Sequence[Column], is_chosen: bool) -> Column | None:
    named = re.compile(r"since|after|elapsed|time|^(?:t|days?|hours?|seconds?|minutes?)\b")
    numeric = (column for column in pool if column.kind is Kind.NUMBER)
    return next((column for column in numeric if is_chosen or named.search(" ".join(column.words))), None)


def _is_named(column: Column) -> bool:
    return bool(_TIME_NAME.search(f"{plain(column.header)} ") or _TIME_NAME.search(plain(column.header)))


def _holds_dates(column: Column, is_chosen: bool) -> bool:
    if column.kind is not Kind.NUMBER:
        return column.kind is Kind.DATE or (is_chosen and column.kind is Kind.TEXT)
    is_first = not column.header and column.position < 2
    if not (is_chosen or is_first or _is_named(column)) or ELAPSED.search(said_of(column)):
        return False
    if says_unix(column) and (is_chosen or column.words != ["epoch"]):
        return True
    serial = r"[2-6]\d{4}(?:[.,]\d+)?" if is_chosen or re.search("dat[eou]", plain(column.header)) else "x"
    counted = re.compile(rf"{serial}|-?(?:\d{{9,10}}(?:[.,]\d+)?|\d{{12,13}}|\d{{16}}|\d{{19}})")
    numbers = [text for text in column.sample if kind_of(text) is Kind.NUMBER]
    # Without a name, 10.2135 is a measurement and not a month.
    spelling = r"(?:1[7-9]|2[0-2])\d" + (r"|\d\d\." if column.header or not column.position else "")
    spelled = sum(bool(is_date(text) and re.match(spelling, text)) for text in numbers)
    counts = sum(bool(counted.fullmatch(text)) for text in numbers) if column.header or is_chosen else 0
    return max(spelled, counts) > len(numbers) / 2


def _with_clocks(date: Column, pool: Sequence[Column], dates: Sequence[Column], is_chosen: bool) -> list[Roles]:
    """A column of dates with its clock time; one choice for each column that has an equal claim to be that."""
    roles = {"date": date}
    if any(re.search(r":(?!00)|[ T](?!00?:)\d+:|^-?\d{9}|/P", text) for text in date.sample):
        return [roles]
    others = sorted((it for it in pool if it not in dates), key=lambda it: abs(it.position - date.position - 0.6))
    others = [it for it in others if is_chosen or standing(it) <= max(standing(date), Standing.UNKNOWN)]
    # A clock time belongs to the nearest date, and to the one before it if there are two.
    nearest = [min(dates, key=lambda other: abs(it.position - other.position - 0.6)) for it in others]
    clocks = [it for it, its in zip(others, nearest, strict=True) if its is date and _is_clock_of(it, date, is_chosen)]
    if not clocks:
        parts = named_parts(others, ("hour", "minute", "second"), date.position)
        if is_chosen and not parts and len(others) == 1 and others[0].kind is Kind.NUMBER:
            parts = {"hour": others[0]} if others[0].unit[:1] in ("", "h") else {}
        return [roles | parts]
    rivals = [it for it in clocks[1:] if standing(it) <= standing(clocks[0]) and _CLOCK_NAME.search(" ".join(it.words))]
    # A clock in another zone would have another date.
    rivals = [it for it in rivals if zone_in(it.header) in (None, zone_in(clocks[0].header))]
    return [roles | {"clock": clock} for clock in (clocks[0], *rivals)]


def unread_clock(sheet: Sheet, roles: Roles) -> Column | None:
    """Numbers after a date that are called the time, but are not written as a clock shows it."""
    after = sheet.columns[roles["date"].position + 1 :][:1] if "date" in roles else []
    unread = (it for it in after if it not in roles.values() and it.kind is Kind.NUMBER)
    return next((it for it in unread if _CLOCK_NAME.fullmatch(" ".join(words(it.name)))), None)


def _is_clock_of(column: Column, date: Column, is_chosen: bool) -> bool:
    is_named = bool(_CLOCK_NAME.search(" ".join(column.words)))
    is_beside = abs(column.position - date.position) == 1
    if column.kind is Kind.CLOCK:
        return is_chosen or is_named or is_beside or part_name(column) in PARTS["hour"].split()
    if column.kind is Kind.TEXT and any(map(is_clock, column.sample)):  # among remarks, which must be seen to
        return is_chosen or (is_named and is_beside)
    is_dotted = all(re.fullmatch(r"\d\d?\.[0-5]\d(?:\.\d\d)?|\d{1,6}", text) for text in column.sample)
    return bool(is_named and (is_beside or is_chosen) and column.sample and is_dotted and not column.unit)


def _companions(sheet: Sheet, taken: Roles) -> Roles:
    """Columns of AM and PM and of zones, the nearest after the time first."""
    roles: Roles = {}
    last = max(column.position for column in taken.values())
    for column in (it for it in (*sheet.columns[last:], *sheet.columns[:last]) if it not in taken.values()):
        is_beside = 0 < column.position - last <= 1 + len(roles)
        is_named = bool(re.search(r"time ?zone|^tz\b|utc offset|tidszon|aikavyohyke", " ".join(column.words)))
        if is_beside and column.sample and all(map(HALF_OF_DAY.fullmatch, column.sample)):
            roles["half"] = column
        elif "zone" not in roles and (is_named or is_beside) and column.sample:
            is_zones = column.kind is Kind.TEXT and all(
                len(text) > 2 and parse_zone(text) is not None for text in column.sample[:20]
            )
            roles |= {"zone": column} if is_named or is_zones else {}
    return roles
