"""Time zones as files and users write them."""

import re
from functools import cache
from zoneinfo import ZoneInfo, available_timezones

import numpy as np
import pandas as pd

from littoral.core.arrays import Array
from littoral.core.errors import InputError

Zone = float | ZoneInfo  # a fixed number of seconds ahead of UTC, or a place with its summer time

# Each offset in hours, followed by its names.
_FIXED = """
    0 Z UT UTC GMT WET, 1 CET MET MEZ BST WEST, 2 CEST MEST MESZ EET SAST, 3 EEST MSK, 8 AWST, 9 JST KST, 9.5 ACST,
    10 AEST, 10.5 ACDT, 11 AEDT, 12 NZST, 13 NZDT, -2.5 NDT, -3 ADT BRT CLST, -3.5 NST, -4 AST EDT CLT, -5 EST CDT,
    -6 CST MDT, -7 MST PDT, -8 PST AKDT, -9 AKST, -10 HST
"""
ABBREVIATIONS = {name: float(hours) for hours, *names in map(str.split, _FIXED.split(",")) for name in names}
_WITH_SUMMER_TIME = {
    "CET": "Europe/Berlin",
    "MEZ": "Europe/Berlin",
    "EET": "Europe/Helsinki",
    "GMT": "Europe/London",
    "WET": "Europe/Lisbon",
    "AST": "America/Halifax",
    "EST": "America/New_York",
    "CST": "America/Chicago",
    "MST": "America/Denver",
    "PST": "America/Los_Angeles",
    "AKST": "America/Anchorage",
    "AEST": "Australia/Sydney",
    "NZST": "Pacific/Auckland",
}
_OFFSET = r"([-+]) ?(\d\d?)(?::?([0-5]\d)|(\.\d+))?(?!\d)"
_LOCAL = re.compile(r"(?i)(?<![a-z])(?:local\w*|lokal\w*|lst|ldt|lt|ortszeit)(?![a-z])")
# "Eastern Standard Time" is not here: Windows gives that name to the clock of New York, summer time and all.
_SPELLED_OUT = {
    "(?:norsk|svensk|dansk) normaltid": 1,
    "(?:coordinated )?universal time|greenwich mean time": 0,
    "british summer time": 1,
    "central european summer time": 2,
    **{
        rf"(?<![a-z] ){region} daylight time": ABBREVIATIONS[f"{region[0].upper()}DT"]
        for region in ("atlantic", "eastern", "central", "mountain", "pacific")
    },
}
_LIKE_A_ZONE = re.compile(
    r"(?i:\b(?:[a-z]+ )?(?:standard|daylight|summer|winter|solar|eastern|central|mountain|pacific|european)[ _]time\b"
    r"|\w*(?:normaltid|somm[ae]rtid|vintertid|sommerzeit|winterzeit)|\([a-z ]+ time\)|(?<![a-z])(?:utc|gmt) ?[-+]\S+)"
    r"|(?<=[(\[])[A-Z]{3,4}(?=[)\]])|(?:(?<=[a-z][ _])|(?<=, ))[A-Z]{2,3}T$|\b[A-Z][a-z]{3,}/[A-Z][a-z]{3,}\b"
)
_NOT_A_ZONE = re.compile(
    r"(?i)\W*(?:[ymdhs]+|iso|unix|doy|secs?|mins?|hrs?|hour|days?|year|end|text|rtc|gps|(?:date|time|year)\W\w+"
    r"|(?:date|start|end|sampl\w+|clock|unix|epoch|excel|date and|hour|military) time"
    r"|\w+/(?:time|zeit|uhrzeit|heure))\W*"
)


@cache
def _places() -> dict[str, str]:
    return {name.lower(): name for name in available_timezones() if "/" in name}


def parse_zone(text: str) -> Zone | None:
    """The zone that the whole text names."""
    text = text.strip().replace("−", "-")
    if text.upper() in ABBREVIATIONS:
        return ABBREVIATIONS[text.upper()] * 3600.0
    if match := re.fullmatch(rf"(?i)(?:UTC?|GMT)? ?{_OFFSET} ?h?", f"+{text}" if text[:1].isdigit() else text):
        seconds = (float(match[2] + (match[4] or "")) * 3600 + int(match[3] or 0) * 60) * int(f"{match[1]}1")
        return seconds if abs(seconds) <= 14 * 3600 else None
    pair = text.upper().split("/")
    if len(pair) == 2 and all(name in ABBREVIATIONS for name in pair):
        if ABBREVIATIONS[pair[0]] == ABBREVIATIONS[pair[1]]:
            return ABBREVIATIONS[pair[0]] * 3600.0
        text = _WITH_SUMMER_TIME.get(min(pair, key=ABBREVIATIONS.__getitem__), "")
    return ZoneInfo(_places()[text.lower()]) if "/" in text and text.lower() in _places() else None


def required_zone(text: str) -> Zone:
    zone = parse_zone(text)
    if zone is None:
        raise InputError(
            f"'{text}' is not a time zone",
            "Write UTC, a fixed offset such as UTC+01:00, or a place with summer time such as Europe/Oslo.",
            key="time_zone",
        )
    return zone


def zone_in(text: str) -> Zone | None:
    """The zone that a header such as `Date Time, GMT-04:00` mentions."""
    for name, hours in _SPELLED_OUT.items():
        if re.search(rf"(?i){name}", text):
            return hours * 3600.0
    if bare := re.search(rf"(?:[(\[]|, )({_OFFSET})(?: ?h)?(?:[)\]]|$)", text.replace("−", "-")):
        return parse_zone(bare[1])
    patterns = (rf"(?i)(?<![a-z])(?:UTC?|GMT) ?{_OFFSET}", r"[A-Za-z]+(?:/[A-Za-z_]+)+", r"[A-Za-z]{2,4}(?![A-Za-z])")
    for pattern in patterns:
        for match in re.finditer(pattern, text.replace("−", "-")):
            begins_word = not text[: match.start()][-1:].isalpha()
            is_word = match[0].lower() in ("met", "west", "wet", "est", "ut", "ast") and not match[0].isupper()
            is_word |= bool(re.match(r" ?[-+] ?\d", text[match.end() :])) and match[0].upper() in ("UT", "UTC", "GMT")
            if begins_word and not is_word and (zone := parse_zone(match[0])) is not None:
                return zone
    return None


def unknown_zone(text: str) -> str:
    """What looks like the name of a zone in a header for which `zone_in` finds none."""
    return next((match[0] for match in _LIKE_A_ZONE.finditer(text) if not _NOT_A_ZONE.fullmatch(match[0])), "")


def is_local(text: str) -> bool:
    return bool(_LOCAL.search(text))


def show_zone(zone: Zone) -> str:
    if isinstance(zone, ZoneInfo):
        return zone.key
    return f"UTC{'-' if zone < 0 else '+'}{abs(zone) // 3600:02.0f}:{abs(zone) % 3600 // 60:02.0f}" if zone else "UTC"


def overruled(stated: str, zone: Zone) -> str:
    return f"time_zone overrules {stated}: the times are read as {show_zone(zone)}. Remove it to trust the file."


def offsets_at(utc: Array, zone: Zone) -> Array:
    """Seconds ahead of UTC at these moments."""
    if not isinstance(zone, ZoneInfo):
        return np.full(len(utc), zone)
    whole = np.floor(utc).astype("datetime64[s]")
    local = pd.DatetimeIndex(whole).tz_localize("UTC").tz_convert(zone).tz_localize(None).to_numpy()
    return np.asarray((local - whole) / np.timedelta64(1, "s"))


def offsets(local: Array, zone: Zone) -> Array:
    """Seconds ahead of UTC for clock readings in file order; NaN for a reading that the change to summer time skips."""
    if not isinstance(zone, ZoneInfo):
        return np.full(len(local), zone)
    whole = np.floor(local).astype("datetime64[s]")
    index = pd.DatetimeIndex(whole)
    summer, winter = (
        (whole - index.tz_localize(zone, np.full(len(local), is_summer), "NaT").tz_convert(None).to_numpy())
        / np.timedelta64(1, "s")
        for is_summer in (True, False)
    )
    # In the hour that occurs twice, winter time begins where the clock steps back.
    twice = np.flatnonzero(np.abs(summer - winter) > 0)
    twice = twice[::-1] if len(local) and local[0] > local[-1] else twice
    latest, stepped_back = -np.inf, False
    for row in twice:
        stepped_back = abs(local[row] - latest) < 7200 and (stepped_back or local[row] <= latest)
        latest = local[row]
        summer[row] = winter[row] if stepped_back else summer[row]
    return np.asarray(summer)
