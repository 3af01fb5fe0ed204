"""GOTM's profile files. Its series files are plain tables."""

import re
from pathlib import Path

import numpy as np

from littoral.core.errors import InputError
from littoral.readers.tables.dates import is_date
from littoral.readers.tables.sheet import Column, Sheet, check_shape

_HEADER = re.compile(r"\s*(\S+[\sT]+\d\d?:\S+(?: [AP]M)?)\s+(\d{1,7})\s+[12]\s*")
_ROW = re.compile(r"\s*[-+−]?[\d.,]+(?:[eEdD][-+]?\d+)?(?:\s+\S+)+\s*")


def is_profiles(text: str) -> bool:
    lines = [line for line in text[:20_000].split("\n") if _holds_data(line)]
    start = next((number for number, line in enumerate(lines[:-1]) if _HEADER.fullmatch(line)), None)
    if start is None or any(_ROW.fullmatch(line) or is_date(line.split()[0]) for line in lines[:start]):
        return False
    return bool(_ROW.fullmatch(lines[start + 1])) and ":" not in lines[start + 1]


def _holds_data(line: str) -> bool:
    return line.strip()[:1] not in ("", "#", "!")


def parse_profiles(text: str, file: Path) -> Sheet:
    rows: list[list[str]] = []
    numbers = []
    moment, left, header_line = "", 0, 0
    for number, line in enumerate(text.split("\n"), 1):
        header = _HEADER.fullmatch(line) if ":" in line else None
        if not _holds_data(line) or not (header or moment):
            continue
        if bool(header) == bool(left):
            raise _miscount(file, header_line)
        if header:
            moment, left, header_line = " ".join(header[1].split()), int(header[2]), number
            continue
        rows.append([moment, *line.split()])
        numbers.append(number)
        left -= 1
        if len(rows[-1]) != len(rows[0]):
            cause = f"this row has {len(rows[-1]) - 1} values where the first has {len(rows[0]) - 1}"
            raise InputError(cause, "Give the height and the same values on every row.", file=file, line=number)
    if left or not rows:
        raise _miscount(file, header_line)
    check_shape(len(rows), len(rows[0]), file)
    cells = np.array(rows, dtype=object).T
    names = ["time", "z", *[""] * (len(cells) - 2)]
    columns = [Column(place, name, name, "m" if name == "z" else "", cells[place]) for place, name in enumerate(names)]
    return Sheet(file, columns, np.array(numbers), separator=" ")


def _miscount(file: Path, line: int) -> InputError:
    cause = "the profile that begins here does not have the number of rows that its header states"
    return InputError(cause, "Correct the count, or add the missing rows.", file=file, line=line)
