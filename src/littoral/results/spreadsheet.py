"""CSV files that a spreadsheet opens as they are meant."""

import csv
from collections.abc import Iterable, Sequence
from pathlib import Path

from littoral.core.errors import InputError

_FORMULA_STARTS = ("=", "+", "-", "@")


def as_text(cell: object) -> object:
    """Mark text that a spreadsheet would take for a formula. Numbers are left alone."""
    is_formula = isinstance(cell, str) and (cell.lstrip().startswith(_FORMULA_STARTS) or cell.startswith(("\t", "\r")))
    return f"'{cell}" if is_formula else cell


def write_csv(path: Path, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    try:
        # Without the byte order mark, Excel misreads letters beyond ASCII.
        with path.open("w", encoding="utf-8-sig", newline="") as file:
            csv.writer(file).writerows([as_text(cell) for cell in row] for row in (header, *rows))
    except OSError as error:
        remedy = "Close it in other programs, or choose another folder."
        raise InputError(f"this file cannot be written: {error.strerror}", remedy, file=path) from None
