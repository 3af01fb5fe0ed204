"""One sheet of an xlsx workbook."""

import io
import re
import warnings
import zipfile
from datetime import datetime, time, timedelta
from pathlib import Path
from typing import Any

import numpy as np

from littoral.core.errors import InputError, import_extra, suggest
from littoral.readers.tables.columns import make_columns, make_sheet
from littoral.readers.tables.joining import read_tables
from littoral.readers.tables.labels import known_unit, plain, split_header
from littoral.readers.tables.layout import SAMPLE_ROWS, Framing, Row, find_layout
from littoral.readers.tables.sheet import Sheet, check_shape
from littoral.readers.text import check_size


def parse_workbook(data: bytes, file: Path, wanted: str | None, framing: Framing) -> list[Sheet]:
    """The tables of the named sheet, or else of the first that holds any."""
    openpyxl = import_extra("openpyxl", "excel")
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            check_size(sum(member.file_size for member in archive.infolist()), file)
            if not any(name.startswith("xl/") for name in archive.namelist()):
                raise InputError(
                    "this archive is not an xlsx workbook", "Unpack it, or save it as xlsx or CSV.", file=file
                )
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which hold no data
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            pages = _choose([page for page in book.worksheets if wanted or page.sheet_state == "visible"], wanted, file)
            contents = {page.title: rows for page in pages if (rows := _rows(page, file))}
    except InputError:
        raise
    except Exception as error:  # zipfile, the XML parser and openpyxl raise many unrelated types
        raise InputError("the workbook is damaged or cut short", "Save it again as xlsx or CSV.", file=file) from error
    sheets, failure = {}, InputError("the sheet is empty", "Check that it is the right file and sheet.", file=file)
    for title, rows in contents.items():
        try:
            sheets[title] = read_tables(_Rows(rows, file), framing)
        except InputError as error:
            failure = error
    if not sheets:
        raise failure
    title = next(
        (title for title, tables in sheets.items() if any(len(it.lines) > 2 for it in tables)), next(iter(sheets))
    )
    for table in sheets[title] if len(sheets) > 1 else []:
        table.notes += (f"the sheet '{title}' is read, out of {', '.join(sheets)}. Choose one with sheet.",)
    return sheets[title]


def _choose(pages: list[Any], wanted: str | None, file: Path) -> list[Any]:
    if wanted is None:
        return pages
    named = [page for page in pages if plain(page.title) == plain(wanted)]
    named = named or [page for position, page in enumerate(pages, 1) if str(position) == wanted]
    if not named:
        remedy = suggest(wanted, [page.title for page in pages])
        raise InputError(f"there is no sheet '{wanted}'", remedy, file=file, key="sheet")
    return named[:1]


def _rows(page: Any, file: Path) -> list[Row]:
    page.reset_dimensions()  # some programs write a wrong size
    rows, width = [], 0
    in_percent: set[int] = set()  # the columns whose heading says so
    for index, stored in enumerate(page.iter_rows()):
        cells = [_as_text(cell.value) for cell in stored]
        for position in (it for it in in_percent if it < len(stored) and _is_shown_in_percent(stored[it])):
            cells[position] = f"{100 * stored[position].value:.15g}"
        in_percent |= {position for position, text in enumerate(cells) if _heads_percent(text)}
        while cells and not cells[-1]:
            cells.pop()
        width = max(width, len(cells))
        check_shape(index, max(width, 50 if index > 1 << 20 else 1), file)
        if cells:
            rows.append(Row(index, cells, is_comment=cells[0].startswith("#") and cells[0] != "#N/A"))
    return rows


def _heads_percent(text: str) -> bool:
    is_likely = "%" in text or "cent" in text
    return is_likely and (split_header(text)[1] or known_unit(text.strip("()[]"))) in ("%", "percent")


def _is_shown_in_percent(cell: Any) -> bool:
    """A cell that shows 85% holds 0.85."""
    return isinstance(cell.value, int | float) and "%" in re.sub(r'"[^"]*"|\\.', "", cell.number_format or "")


def _as_text(value: object) -> str:
    if isinstance(value, timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    if isinstance(value, datetime):
        # A spreadsheet keeps time as a fraction of a day, which leaves it a little off the second.
        return (value + timedelta(milliseconds=500)).isoformat(" ", "seconds").removesuffix(" 00:00:00")
    if isinstance(value, time):
        return _as_text(
            timedelta(hours=value.hour, minutes=value.minute, seconds=value.second + value.microsecond / 1e6)
        )
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    return "" if value is None else " ".join(str(value).replace("\0", "").split())


class _Rows:
    """The rows of one sheet, as `headings.Lines`."""

    is_spaced = False

    def __init__(self, rows: list[Row], file: Path) -> None:
        self._width = max(len(row.cells) for row in rows)
        for row in rows:
            row.cells += [""] * (self._width - len(row.cells))
        self._rows, self._file, self.count = {row.index: row for row in rows}, file, rows[-1].index + 1

    def row(self, index: int) -> Row:
        return self._rows.get(index) or Row(index, [])

    def text(self, index: int) -> str:
        return "\t".join(self.row(index).cells)

    def wordy(self) -> list[int]:
        return [index for index, row in self._rows.items() if not any(cell[:1].isdigit() for cell in row.cells)]

    def erase(self, begin: int, end: int) -> None:
        for index in range(begin, end):
            self._rows.pop(index, None)

    def table(self, begin: int, end: int, framing: Framing, above: list[str], shared: list[str]) -> Sheet:
        rows = [self._rows[index] for index in range(begin, end) if index in self._rows]
        sample = [row for row in rows if row.index + 1 >= (framing.header_line or 0)][:SAMPLE_ROWS]
        # Formulas that are filled down past the data leave rows of one cell, which say nothing of the layout.
        while self._width > 1 and len(sample) > 2 and len(sample[-1].filled) == 1:
            sample.pop()
        layout = find_layout(sample, self._file, framing.header_line)
        below = [row for row in rows if row.index >= layout.first.index]
        body = [row for row in below if not row.is_comment]
        preamble = [*above, *(self.text(row.index) for row in rows if row.index < layout.top), *shared]
        names, units = (row.cells if row else [] for row in (layout.header, layout.units))
        cells = list(np.array([row.cells for row in body], dtype=object).T)
        given = framing.column_names
        columns = make_columns(given or names, units, cells, preamble, is_given=bool(given))
        comments = [row.index + 1 for row in below if row.is_comment and re.search(r"\d", self.text(row.index))]
        sheet = make_sheet(self._file, layout, columns, np.array([row.index + 1 for row in body]), preamble, comments)
        sheet.shared_lines = len(shared)
        return sheet
