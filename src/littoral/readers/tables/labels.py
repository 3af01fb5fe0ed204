"""Names and units in headers, and units that are only mentioned above the table.

Pint takes almost any word for a unit ("mass" is milliarcseconds), so headers are matched to a short vocabulary.
"""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from functools import lru_cache

from littoral.core.unit_spellings import standard_spelling
from littoral.core.units import is_unit, split_substance

_SYMBOLS = """
    m cm mm um dm km ft nmi s min h hr d yr g kg mg ug ng mol mmol umol nmol meq ueq uM L mL K C F degC degF degK degT
    deg Pa hPa kPa mbar mb bar dbar db atm uatm inHg mmHg W kW mW Wh kWh J kJ MJ E uE S mS uS V mV lux % psu ppt ppm ppb
    NTU FTU FNU kt kts kn mph kph kmh cfs N P O NO NH PO Chl Chla DW DM ind t ha lb Ly psi
"""
_WORDS = """
    degree celsius fahrenheit kelvin true north east metre meter centimetre centimeter millimetre millimeter kilometre
    kilometer foot feet inch inches mile knot second sec minute hour day year gram kilogram milligram microgram mole
    millimole micromole litre liter watt joule pascal hectopascal millibar decibar microsiemens percent okta tenth
    photon quanta cubic square per as fraction unitless tonne hectare week langley fathom
    micromolar microgramme millisiemens kilopascal kilowatt megajoule volt
"""
_TRANSLATIONS = {
    **dict.fromkeys(("graden", "grader", "grad", "degres", "grados"), "degrees"),
    **dict.fromkeys(("procent", "procenten", "prosent", "prozent"), "percent"),
    **dict.fromkeys(("octants", "octas", "octa", "eighths", "achtsten"), "okta"),
    **{"sekund": "second", "hektopascal": "hPa", "uren": "hour", "pss": "PSS", "lx": "lux"},
}
_VOCABULARY = {
    **{word + plural: word + plural for word in _WORDS.split() for plural in ("", "s")},
    **{symbol.lower(): symbol for symbol in reversed(_SYMBOLS.split())},
    **{symbol: symbol for symbol in (*_SYMBOLS.split(), "mM", "nM", "l", "ml")},
    **{word: word for word in _TRANSLATIONS.values()},
}
_BRACKETS = re.compile(r"\(((?:[^()]|\([^()]*\))*)\)|\[([^\[\]]*)\]|\{([^{}]*)\}")
_SUBSTANCE = r"(?:no3|no2|nh4|nh3|po4|chla|chl|o2|dw|dm|c|n|p)"
_SUBSTANCE_JOINED = re.compile(rf"(?i)(?<![a-z])([kmun]?(?:g|mol))({_SUBSTANCE})(?![a-z])")
_MOJIBAKE = {"Â°": "°", "Âµ": "µ", "Â²": "²", "Â³": "³", "\ufffdC": "°C", "?C": "°C", "\ufffdF": "°F"}
_TONNES = re.compile(r"(?i)t(?: (?:DW|DM|C|N|P))?(?:/| per | )(?:d|day|h|week|yr|year|ha)\b")
_LENGTH_OR_TIME = r"(?:m|cm|ft|s|min|h|hr|d|minutes?|hours?|days?|weeks?)"
_PLACE_OR_PERIOD = re.compile(rf"\d+(?:\.\d+)? ?{_LENGTH_OR_TIME}")  # of a sensor, or of a mean
_MAY_BE_A_REMARK = re.compile(rf"min|hour|day|week|year|0\.0*1 ?{_LENGTH_OR_TIME}")  # a unit if there is no other
_DURATION = re.compile(r"(?i)time|tid|zeit|dur|sun|age|period|length|^t$")
_SCALED = re.compile(
    r"(?<=[^A-Za-z])[x×] ?10+(?:\^?-?\d+)?\b|\* ?10+\b|\b10+ ?[x×*](?![A-Za-z])|(?<=[A-Za-z)\]]) ?/ ?10+(?:[)\]]|$)"
)
_WIDE_BRACKETS = str.maketrans("（）［］【】", "()[][]")
_LONGEST_UNIT = 45


@lru_cache(4096)
def plain(text: str) -> str:
    """A name as it is compared: no case, accents or punctuation."""
    letters = "".join(c for c in unicodedata.normalize("NFKD", text.casefold()) if not unicodedata.combining(c))
    return " ".join(re.findall(r"[^\W_]+", letters.replace("μ", "u"))) or text.strip()


def words(text: str) -> list[str]:
    """The words of a name, whether it is written with spaces, underscores or capitals."""
    return plain(re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", text)).split()


@lru_cache(4096)
def known_unit(text: str) -> str:
    """The text in its standard spelling if it is a unit, or else an empty string."""
    for damaged, meant in _MOJIBAKE.items():
        text = text.replace(damaged, meant)
    if len(text) > _LONGEST_UNIT:
        return ""
    text = re.sub(r"[A-Za-z]+", lambda word: _TRANSLATIONS.get(word[0].lower(), word[0]), text)
    text = standard_spelling(re.sub(r"(?i)^\s*(?:in|i|en) |=.*", "", text))  # a definition may follow
    if not re.search(r"[A-Za-z%‰°]|^1$|^-$|^0-1$", text):
        return ""
    if re.search(r"(?i)(?<![a-z])t(?![a-z])", text) and not _TONNES.match(text):
        return ""  # time, temperature or true north
    text = _SUBSTANCE_JOINED.sub(r"\1 \2", text)
    if any(word not in _VOCABULARY and word.lower() not in _VOCABULARY for word in re.findall(r"[^\W\d_]+", text)):
        return ""
    spelled = standard_spelling(re.sub(r"[A-Za-z]+", lambda word: _spell(word[0], text), text))
    return spelled if is_unit(spelled) else ""


def _spell(word: str, text: str) -> str:
    if word == "s" or (word == "S" and not re.match(r"S(/| )[cC]?[mM]", text)):
        return "s"  # siemens only in S/m; elsewhere it is a header in capitals
    if word in ("Ml", "ML") and re.match(r"(?i)ml(?:/| per | )d", text):
        return "ML"  # a river's megalitres a day; elsewhere it is a header in capitals
    return _VOCABULARY.get(word) or _VOCABULARY[word.lower()]


def split_header(header: str) -> tuple[str, str]:
    """The name and the unit in a header such as `Temp, °C (S/N 12)`, `par [W/m2]` or `nitrate_mmolN_m3`."""
    header = " ".join(header.translate(_WIDE_BRACKETS).split())[:300]
    bare = " ".join(_BRACKETS.sub(" ", header).split())
    doubtful = []
    for match in reversed(list(_BRACKETS.finditer(header))):
        inside = match[1] or match[2] or match[3] or ""
        unit = _first_unit([inside, *reversed(inside.split(","))])
        if unit in ("", "N", "P") or unit.startswith("as "):  # a substance
            continue
        if unit == "h" and header[match.start() - 1 : match.start()].isalpha() and not _DURATION.search(bare):
            continue  # the horizontal plane, as in G(h)
        found = header[: match.start()].strip(" ,_") or bare or header, with_substance(unit, header)
        if _MAY_BE_A_REMARK.fullmatch(unit):
            doubtful.append(found)
        elif not _PLACE_OR_PERIOD.fullmatch(unit):
            return found
    name, unit = _trailing_unit(bare)
    return (name, with_substance(unit, header)) if unit else next(iter(doubtful), (header, ""))


def names_units(header: str) -> bool:
    """Whether a column holds the units of another."""
    return bool(re.search(r"\b(?:units?|enhe[td]|einheit|uom)\b|unitcode$", " ".join(words(header))))


def unread_statement(header: str) -> str:
    """What a header without a known unit has in the place of one."""
    inside = [(match[1] or match[2] or match[3] or "").strip() for match in _BRACKETS.finditer(header)]
    return inside[-1].strip("-") if inside else ""


def stated_scaling(header: str) -> str:
    """A mark such as `x10`, which does not say whether the numbers have been multiplied or are still to be."""
    return match[0].strip(" )]") if (match := _SCALED.search(header)) else ""


def is_mere_letter(header: str, unit: str) -> bool:
    """Whether a unit is one letter that is joined to the name, and so may as well be part of it."""
    return bool(unit and re.search(r"_[A-Za-z]$|[A-Za-z]\((?!m)[A-Za-z]\)$", header))


def with_substance(unit: str, header: str) -> str:
    """`Nitrate as NO3 (mg/L)` counts the ion."""
    stated = re.search(r"(?i)\bas (N|P|NO3|NO2|NH4|NH3|PO4)\b(?!-)", header)
    full = f"{unit} as {stated[1].upper()}" if stated and unit and not split_substance(unit)[1] else unit
    return full if is_unit(full) else unit


def with_substance_of(unit: str, other: str) -> str:
    """`ug/L` under a header in `mg NO3/L` counts NO3 too."""
    substance = split_substance(other)[1] if other else ""
    if not substance or not unit or split_substance(unit)[1]:
        return unit
    full = re.sub(r"^[\d. ]*[kmun]?(?:g|mol)\b", rf"\g<0> {substance}", unit)
    return full if is_unit(full) else unit


def _trailing_unit(text: str) -> tuple[str, str]:
    for cut in re.finditer(r" ?[,;] ?| / | in |[ _]|(?=°)", text):
        name, rest = text[: cut.start()].strip(), text[cut.end() :]
        unit = known_unit(rest if cut[0] != "_" else _from_underscores(rest))
        if not name or not unit or unit[0].isdigit() or unit == "-":
            continue
        is_marked = cut[0].strip() in (",", ";", "/", "in")
        if is_marked or _is_plain_suffix(name, rest, unit):
            return name, unit
    return text, ""


def _is_plain_suffix(name: str, rest: str, unit: str) -> bool:
    """Whether the end of a name is its unit, and not the N of `total_N` or the height in `wind 10 m`."""
    if re.search(r"(?:^|[ _])\d+(?:\.\d+)?$", name) and unit in ("m", "cm", "ft", "h", "min", "d"):
        return False
    if rest.upper() in ("C", "F", "K"):
        return bool(re.search(r"(?i)te?mp|^t$|sst|dew|^(?:water|air|sea)$", name))
    if rest.upper() == "L":  # or else a length
        return bool(re.search(r"(?i)vol|water|filter", name))
    if re.match(r"[NPC]/", unit) or re.match(
        r"(?:N|P|E|S|s|V|O|NO|NH|PO|DW|DM|ind|min|d|h)\b(?!/| m)|(?:days?|years?|hours?|per|as|true)\b", unit
    ):
        return False
    return not re.match(r"(?i)(?:north|east|deg[CFK]? )", unit)


def _from_underscores(text: str) -> str:
    """`mg_N_m3` is `mg N/m3`."""
    first, *rest = re.sub(r"(?i)^ms$", "m_s", text).split("_")
    for part in rest:
        joins = re.fullmatch(rf"(?i){_SUBSTANCE}|photons?|f|k|celsius|north|east|.*-\d", part) and "/" not in first
        first += "" if part == "per" else f" {part}" if joins else f"/{part}"
    return first


def describe(name: str, preamble: Sequence[str]) -> str:
    """The line above the table that explains a column, such as `T = temperature (in 0.1 degC)`."""
    if not name:
        return ""
    begins = re.compile(rf"(?i)\W*(?:\d+[.:)] +)?{re.escape(name)}\"?(?:\s*[=:;,\t]|\s\s+| - |\. )\s*(.+)")
    codes = name.split("_")
    for line in preamble:
        if match := begins.match(line):
            return match[1]
        tokens = line.strip("#/!% ").split()
        if len(codes) > 1 and name[0].isdigit() and tokens[: len(codes)] == codes:
            return " ".join(tokens[len(codes) :])
    return ""


def unit_in(description: str) -> str:
    return _first_unit(_phrases(description))


def _phrases(description: str) -> Iterator[str]:
    for match in _BRACKETS.finditer(description):
        inside = match[1] or match[2] or match[3] or ""
        yield from (inside, inside.rpartition(" in ")[2])
    for part in reversed(re.split(r"[;,\t]", _BRACKETS.sub("", description))):
        yield from (part.strip('" '), part.rpartition(" in ")[2].strip('". '))


def _first_unit(candidates: Iterator[str] | Sequence[str]) -> str:
    return next((unit for text in candidates if text.strip() != "1" and (unit := known_unit(text))), "")
