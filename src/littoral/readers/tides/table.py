"""Tidal constituents from a table: which columns hold what, and the unit and the zone that the file states."""

import re
import warnings
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from littoral.core.arrays import Array
from littoral.core.errors import InputError, InputWarning
from littoral.readers.series.records import show_count
from littoral.readers.statements import length_in_remarks, length_in_table, unless_given
from littoral.readers.tables.delimited import SPACE, parse_delimited
from littoral.readers.tables.labels import names_units
from littoral.readers.tables.layout import COMMENT
from littoral.readers.tables.lookup import find_column
from littoral.readers.tables.numbers import parse_numbers
from littoral.readers.tables.sheet import Column, Kind, Sheet
from littoral.readers.tables.zones import is_local, zone_in
from littoral.readers.tides.harmonics import Gauge, Harmonic, check_name, refuse_radians

_WELL_KNOWN = r"(?:[MSNKL]2|[KOPQ]1|M[46]|MS4|SS?A|MS?F|MM)"
_LISTED = re.compile(rf"(?i)(?<![\w(]){_WELL_KNOWN}(?:[\s,;|\"]+[-+]?[\d.][\d.,e+-]*){{2}}")
_T_TIDE = re.compile(r"(?i)\bsnr\b")  # its tables and those of UTide have a signal-to-noise ratio
_STARRED = re.compile(r"(?m)^([ \t]*)\*(?= *\w[\w()]*[\s,;]+[\d.]+[\s,;]+[\d.])")
_AMPLITUDE = re.compile(r"amp\w*|h|a")
_PHASE = re.compile(r"pha\w*|fase|lag|g|epoch")
_NAME = re.compile(r"name|const\w*|comp\w*|wave|tide")
_SPEED = re.compile(r"speed|freq\w*|period")
_PARTS = re.compile(r"real|imag\w*|cos|cosine|sin|sine")  # of a complex amplitude
_SPREAD = {"err", "error", "ci", "std", "sd", "sigma", "uncertainty"}
_OF_AMPLITUDES = {"amplitude", "amplitudes", "amp", "unit", "units"}
_OTHER_CLOCK = re.compile(r"(?i)\bmeridian\b|\b(?:local|standard|daylight|summer) time")
_M2_SPEED = 28.9841  # degrees per hour
_NAME_THEM = "Add columns: [name, amplitude, phase], by heading or position from 1."
_CHOOSE_LINES = "If only the lines that begin with one word are constituents, give it as starts_with."


def read_tide_table(
    text: str,
    path: Path,
    unit: str | None,
    needs_zone: bool,
    columns: Sequence[int | str] | None,
    starts_with: str | None,
) -> Gauge:
    """Amplitudes are as the file has them."""
    lines = _without_stars(text).split("\n")
    kept = [line.rstrip() if line.lstrip(' \t"').startswith(starts_with or "") else "" for line in lines]
    if starts_with and not any(kept):
        raise InputError(f"no line starts with '{starts_with}'", "Correct it.", key="starts_with")
    sheet = _sheet(kept, path, starts_with)
    _check_none_lost(kept, sheet)
    names, amplitudes, phases = (
        [find_column(sheet, name, "columns") for name in columns] if columns else _choose_columns(sheet)
    )
    harmonics = _harmonics(sheet, names, amplitudes, phases)
    rows = {harmonic.line for harmonic in harmonics}
    remarks = [line for number, line in enumerate(lines, 1) if number not in rows and line.strip()]
    remarks = [line for line in remarks if not (amplitudes.header and _is_header(line, sheet))]
    units = [it for it in sheet.columns if names_units(it.header)]
    about_phases = [phases.description, *(line for line in remarks if "phase" in line.lower())]
    about_phases += [text for it in units for text in it.texts]
    about_phases = [text for text in about_phases if "deg" not in text.lower()]
    refuse_radians(phases.header.lower().replace("grad", "").replace("rad", " rad "), *about_phases)

    def read_unit() -> float | None:
        return length_in_table(amplitudes, units, "unit") or length_in_remarks(remarks, _OF_AMPLITUDES, set(), "unit")

    stated = unless_given(unit, read_unit)
    hours = unless_given(None if needs_zone else 0, lambda: _hours_ahead(phases, remarks))
    if any(re.search(r"(?i)phases? at central time", line) for line in remarks):
        raise InputError("the phases count from the middle of a record", "Analyse it again with its start time.")
    return Gauge(harmonics, hours, stated, "foreman" if _T_TIDE.search(text) else None)


def _without_stars(text: str) -> str:
    """Beside a signal-to-noise ratio, a star marks a significant constituent. Elsewhere it may begin a remark."""
    if _T_TIDE.search(text):
        return _STARRED.sub(r"\1 ", text)
    for found in _STARRED.finditer(text):
        if text[found.end()] != " ":
            remedy = "Remove the star to use the constituent, or write # to leave it out."
            raise InputError(
                "a star could mark or exclude this line", remedy, line=text.count("\n", 0, found.end()) + 1
            )
    return text


def _sheet(lines: list[str], path: Path, starts_with: str | None) -> Sheet:
    try:
        sheet = parse_delimited("\n".join(lines), path)
        if sheet.separator == SPACE and not any(map(_holds_names, sheet.columns)):
            # Between blanks, words after the last number pass for a remark, but here they may be the names.
            sheet = parse_delimited("\n".join("\t".join(line.split()) for line in lines), path)
    except InputError as error:
        error.remedy += "" if starts_with else f" {_CHOOSE_LINES}"
        raise
    return sheet


def _is_header(line: str, sheet: Sheet) -> bool:
    squeezed = "".join(line.split())
    return all("".join(column.header.split()) in squeezed for column in sheet.columns)


def _check_none_lost(lines: list[str], sheet: Sheet) -> None:
    rows = set(sheet.lines.tolist())
    lost = [number for number, line in enumerate(lines, 1) if number not in rows and _LISTED.search(line[:500])]
    for number in lost:
        if not COMMENT.match(lines[number - 1]):
            remedy = "Give the file one table, with all its rows alike."
            raise InputError("this constituent is not a row of the table", remedy, line=number)
    if lost:
        note = f"{sheet.file}, line {lost[0]}: {show_count(len(lost), 'constituent')} in remarks left out."
        warnings.warn(note, InputWarning, stacklevel=2)


def _holds_names(column: Column) -> bool:
    return any(re.fullmatch(f"(?i){_WELL_KNOWN}", text) for text in column.texts)


def _choose_columns(sheet: Sheet) -> list[Column]:
    filled = [column for column in sheet.columns if column.header or not column.blank().all()]

    def headed(pattern: re.Pattern[str]) -> list[Column]:
        found = [it for it in filled if not _SPREAD & set(it.words) and pattern.fullmatch("".join(it.words[:1]))]
        return found or [it for it in filled if any(len(word) > 1 and pattern.fullmatch(word) for word in it.words)]

    names = [it for it in filled if _holds_names(it)] or [it for it in headed(_NAME) if it.kind is not Kind.NUMBER]
    amplitudes, phases = ([it for it in headed(role) if it not in names] for role in (_AMPLITUDE, _PHASE))
    if (
        len(filled) == 3
        and not headed(_SPEED)
        and not headed(_PARTS)
        and names in ([], filled[:1])
        and amplitudes in ([], filled[1:2])
        and phases in ([], filled[2:])
    ):
        return filled
    phases = [it for it in phases if zone_in(" ".join(it.words).upper()) == 0] or phases
    for role, found in (("names", names), ("amplitudes", amplitudes), ("phases", phases)):
        if len(found) != 1:
            among = ", ".join(f"'{it.label}'" for it in (found or filled)[:8])
            raise InputError(f"the {role} could be in any of {among}", f"{_NAME_THEM} {_CHOOSE_LINES}")
    return [*names, *amplitudes, *phases]


def _hours_ahead(phases: Column, remarks: list[str]) -> float | None:
    """A zone that is named for times in general may or may not be that of the phases."""
    about = [line for line in remarks if re.search(r"(?i)phase|time ?zone|\bzone\W*[:=]", line)]
    for text in (phases.header.replace("_", " "), *about):
        zone = zone_in(text)
        if isinstance(zone, int | float):
            return zone / 3600
        if zone is not None or is_local(text) or re.search(r"(?i)zone", text) or _names_other_clock(text):
            raise _zone_in_doubt(text)
    for text in remarks:
        zone = zone_in(text)
        if (zone is None and _names_other_clock(text)) or (zone and re.search(r"(?i)\btime ref|\btimes\b", text)):
            raise _zone_in_doubt(text)
    return None


def _names_other_clock(text: str) -> bool:
    return bool(_OTHER_CLOCK.search(text)) and "greenwich" not in text.lower()


def _zone_in_doubt(text: str) -> InputError:
    cause = f"'{' '.join(text.split())[:80]}' does not say how far the phases are ahead of UTC"
    return InputError(cause, "Add utc_offset, in hours.")


def _harmonics(sheet: Sheet, names: Column, amplitudes: Column, phases: Column) -> list[Harmonic]:
    """A line of prose below the table is no row."""
    rows = np.arange(len(sheet.lines))
    numbers = np.column_stack([parse_numbers(sheet, column, rows) for column in (amplitudes, phases)])
    speeds = _speeds(sheet, names, {amplitudes, phases})
    last = max(np.flatnonzero(np.isfinite(numbers).any(axis=1)), default=len(rows))
    harmonics = []
    for row, line in enumerate(sheet.lines.tolist()):
        if row > last and not re.fullmatch(r"\w{0,6}\d+|" + _WELL_KNOWN, names.text(row)):
            continue
        check_name(names.text(row), line)
        for column, meaning, number in zip(
            (amplitudes, phases), ("an amplitude", "a phase"), numbers[row], strict=True
        ):
            if np.isnan(number) or column.text(row).startswith(("<", ">")):
                cause = f"'{column.text(row)}' is not {meaning}" if column.text(row) else f"this row lacks {meaning}"
                raise sheet.error(row, cause, "Correct it, or remove the line.")
        speed = None if np.isnan(speeds[row]) else float(speeds[row])
        harmonics.append(Harmonic(names.text(row), float(numbers[row, 0]), float(numbers[row, 1]), line, speed))
    return harmonics


def _speeds(sheet: Sheet, names: Column, taken: set[Column]) -> Array:
    """In cycles per second, from the column in which M2 has its own, in degrees or cycles per hour."""
    rows = np.arange(len(sheet.lines))
    is_m2 = np.array([text.upper() == "M2" for text in names.texts])[names.codes]
    for column in sheet.columns:
        if column.kind is Kind.NUMBER and column not in taken:
            numbers = parse_numbers(sheet, column, rows)
            for scale in (1.0, 360.0):
                if np.isclose(scale * numbers[is_m2], _M2_SPEED, rtol=0, atol=1e-4).any():
                    return np.asarray(scale * numbers / 360 / 3600)
    return np.full(len(rows), np.nan)
