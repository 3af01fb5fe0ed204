"""Prints rows as aligned text, and prose, to fit the terminal."""

import re
import shutil
import sys
import textwrap
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

_WIDEST_PROSE = 100
_WIDTH_OF_A_PIPE = 240
_GAP = 2
_BEFORE_UNIT = re.compile(r"(?<=\d) (?=%|°|\S+/|(?:t|kg|lb|m|mm|km)\b)")
_LONGEST_UNBROKEN = 30  # letters: numbers with their units, dates and bounds stay on one line


class _Column(NamedTuple):
    title: str
    cells: list[str]
    least: int  # the widths that it needs, that its cells would like, and that its title would
    of_cells: int
    of_all: int


def screen_width() -> int:
    """80 if the output is not a terminal, unless COLUMNS says otherwise."""
    return shutil.get_terminal_size().columns


def print_prose(text: str) -> None:
    print(_wrapped(_printable(text)))


def print_warning(text: str, kind: str = "Warning") -> None:
    """In a log it stays one line."""
    text = f"{kind}: {_printable(text)}"
    print("\n".join(_wrapped(it, "  ") for it in text.splitlines()) if sys.stderr.isatty() else text, file=sys.stderr)


def _wrapped(text: str, indent: str = "") -> str:
    """Lines end only at spaces, so that a name or a key can be copied, and not between a number and its unit."""
    width, text = min(screen_width(), _WIDEST_PROSE), _BEFORE_UNIT.sub("\0", text)
    lines = textwrap.fill(text, width, subsequent_indent=indent, break_long_words=False, break_on_hyphens=False)
    return lines.replace("\0", " ")


def print_table(rows: Iterable[Sequence[str]], header: Sequence[str] = (), keys: int = 1, width: int = 0) -> None:
    """Nothing is cut off: a table that is too wide comes in parts, each with its first `keys` columns.

    Without a `width`, it is the terminal's, and wide enough in a pipe for a row to be searched for.
    """
    rows = [list(map(_printable, row)) for row in rows]
    titles = list(map(_printable, header)) or [""] * max(map(len, rows), default=0)
    columns = [_column(it, [row[at] if at < len(row) else "" for row in rows]) for at, it in enumerate(titles)]
    width = width or (screen_width() if sys.stdout.isatty() else _WIDTH_OF_A_PIPE)
    parts = list(_parts(columns[:keys], columns[keys:], width))
    if any(_width(it.least for it in part) > width for part in parts):
        _print_records(titles, rows, width)
    else:
        print("\n\n".join(_drawn(part, width, bool(header)) for part in parts))


def _printable(text: str) -> str:
    """Names may hold control characters, which a terminal would obey."""
    return "".join(it if it.isprintable() or it == "\n" else " " for it in text)


def _column(title: str, cells: list[str]) -> _Column:
    from rich.cells import cell_len

    longest = max((cell_len(line) for cell in cells for line in cell.splitlines()), default=0)
    word = max(map(cell_len, title.split()), default=1)
    least = max(min(longest, _LONGEST_UNBROKEN), min(word, _LONGEST_UNBROKEN))
    return _Column(title, cells, least, max(longest, least), max(longest, least, cell_len(title)))


def _width(widths: Iterable[int]) -> int:
    return sum(it + _GAP for it in widths) - _GAP


def _parts(keys: list[_Column], others: list[_Column], width: int) -> Iterator[list[_Column]]:
    part: list[_Column] = []
    for column in others:
        if part and _width(it.least for it in (*keys, *part, column)) > width:
            yield [*keys, *part]
            part = []
        part.append(column)
    yield [*keys, *part]


def _widths(columns: list[_Column], width: int) -> list[int]:
    """Room to spare goes to the cells first, and to the narrowest column first."""
    widths = [it.least for it in columns]
    for wanted in ([it.of_cells for it in columns], [it.of_all for it in columns]):
        while _width(widths) < width and (short := [at for at, it in enumerate(wanted) if widths[at] < it]):
            widths[min(short, key=widths.__getitem__)] += 1
    return widths


def _drawn(columns: list[_Column], width: int, has_header: bool) -> str:
    """Cells are printed as they are: brackets in a user's name are not markup."""
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    # The gaps are columns of their own, since releases of Rich differ in how they count padding.
    table = Table(box=None, show_header=has_header, padding=0)
    for column, own in zip(columns, _widths(columns, width), strict=True):
        table.add_column(Text(column.title), overflow="fold", width=own)
        table.add_column(width=_GAP)
    for row in zip(*(it.cells for it in columns), strict=True):
        table.add_row(*(Text(it) for cell in row for it in (cell, "")))
    console = Console(width=width + _GAP)
    with console.capture() as captured:
        console.print(table)
    return "\n".join(line.rstrip() for line in captured.get().splitlines())


def _print_records(titles: list[str], rows: list[list[str]], width: int) -> None:
    """For a screen on which not even two columns fit."""
    for row in rows:
        for title, cell in zip(titles, row, strict=False):
            if cell:
                print(textwrap.fill(f"{title}: {cell}" if title else cell, width, subsequent_indent="  "))
        print()
