"""A table as text cells, before anything is interpreted."""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from enum import Enum
from functools import cached_property, lru_cache
from pathlib import Path

import numpy as np
import pandas as pd

from littoral.core.arrays import Array
from littoral.core.errors import InputError
from littoral.readers.series.records import LeftOut
from littoral.readers.tables.dates import is_clock, is_date
from littoral.readers.tables.labels import words

MAX_COLUMNS = 5000
MAX_CELLS = 100_000_000
_PROBE = 20_000

_MISSING = re.compile(
    r"(?i)[-–—_*]*|/+|[.?x]|#.*[!?]|#?n[./]?a\.?|-?nan|null|none|nil|mm?|missing|no ?data|nat|<na>|n[vsm]|\\N"
    r"|not (?:available|measured|sampled)"
)
NOT_DETECTED = re.compile(
    r"(?i)n\.?d\.?|b\.?d\.?l?\.?|<? ?(?:[mr]?dl|lod|loq|rl)|(?:not|non)[- ]?detect\w*|below .*|trace"
)
_NINES = str.maketrans("012345678．", "999999999.")
_NUMBER = re.compile(r"[<>≤≥]? ?[-+−–]?(?:\d[\d.,']*(?:[ \u202f\u2009]\d{3}[\d.,]*)*|[.,]\d+)(?:[eEdD][-+]?\d+)?[*#]?")


class Kind(Enum):
    EMPTY = "empty"
    NUMBER = "number"
    DATE = "date"
    CLOCK = "clock"
    TEXT = "text"


def is_missing(text: str) -> bool:
    return bool(_MISSING.fullmatch(text))


def is_void(text: str) -> bool:
    """Whether a label is absent. Among labels, unlike among numbers, `m` and `MM` mean something."""
    return text.lower() in ("", "na", "n/a", "#n/a", "nan", "null", "none")


@lru_cache(65536)
def _kind(shape: str) -> Kind:
    if is_missing(shape) or NOT_DETECTED.fullmatch(shape):
        return Kind.EMPTY
    is_number = len(shape) < 50 and bool(_NUMBER.fullmatch(shape))
    if is_date(shape) and not (is_number and shape.count(".") < 2):
        return Kind.DATE
    return Kind.NUMBER if is_number else Kind.CLOCK if is_clock(shape) else Kind.TEXT


def kind_of(text: str) -> Kind:
    return _kind(text[:100].translate(_NINES))


def check_shape(rows: int, columns: int, file: Path) -> None:
    if columns > MAX_COLUMNS or rows * columns > MAX_CELLS:
        raise InputError(
            f"{rows:,} rows of {columns:,} columns exceed the limit of {MAX_COLUMNS:,} columns and {MAX_CELLS:,} cells",
            "Cut the table down to the period and the columns you need.",
            file=file,
        )


@dataclass(eq=False)
class Column:
    """One column. Work is done on its `texts`, mostly without repeats; `codes` gives the text of each row."""

    position: int  # from 0
    header: str
    name: str  # the header without its unit
    unit: str
    cells: Array
    description: str = ""  # what the rows and lines around the header say of it
    is_above: bool = False  # one value from the lines above the header, repeated on every row
    sources: "dict[int, Column]" = field(default_factory=dict)  # in a joined table, by the number of their part
    rival_unit: str = ""  # that of the header, if the row of units contradicts it

    def two_units(self, own: str, other: str, key: str) -> InputError:
        cause = f"the header of '{self.label}' says {own}, but the table also gives its unit as {other}"
        return InputError(cause, f"Correct one of them, or give the right one with {key}.", key=key)

    @cached_property
    def _distinct(self) -> tuple[Array, Array]:
        probe = self.cells[:_PROBE]
        if len(probe) == _PROBE and len(set(probe)) > 0.9 * _PROBE:
            # Looking for repeats would cost more than it saves.
            return np.arange(len(self.cells)), _stripped(self.cells)
        codes, texts = pd.factorize(self.cells)
        stripped = _stripped(texts)
        if stripped is not texts:
            again, stripped = pd.factorize(stripped)
            codes = again[codes]
        return codes, stripped

    @property
    def codes(self) -> Array:
        return self._distinct[0]

    @property
    def texts(self) -> Array:
        return self._distinct[1]

    @cached_property
    def sample(self) -> list[str]:
        """Some filled cells, from the top if there are any."""
        top = [text for cell in self.cells[:300] if kind_of(text := cell.strip(" \t'")) is not Kind.EMPTY]
        return top or [text for text in self.texts[:300] if kind_of(text) is not Kind.EMPTY]

    @cached_property
    def kind(self) -> Kind:
        kinds = [kind_of(text) for text in self.sample]
        if kinds == [Kind.DATE] or kinds[:4].count(Kind.DATE) > 1:
            return Kind.DATE  # however long the footer below a short table is
        while self.position == 0 and len(kinds) > 2 and not re.search(r"\d", self.sample[len(kinds) - 1]):
            kinds.pop()  # the words of a footer
        counts = Counter(kinds)
        counts[Kind.TEXT] -= 1  # a tie goes to the numbers or dates
        return counts.most_common(1)[0][0] if self.sample else Kind.EMPTY

    @cached_property
    def words(self) -> list[str]:
        return words(self.header)

    @property
    def label(self) -> str:
        return self.header or f"column {self.position + 1}"

    def text(self, row: int) -> str:
        return str(self.texts[self.codes[row]])[:80]

    def rows_where(self, test: Callable[[str], object]) -> Array:
        """Which rows have a text that passes a test."""
        return np.array([bool(test(text)) for text in self.texts], bool)[self.codes]

    def blank(self) -> Array:
        return (self.texts == "")[self.codes]


@dataclass(eq=False)
class Sheet:
    file: Path
    columns: list[Column]
    lines: Array  # the line of the file on which each row stands
    preamble: list[str] = field(default_factory=list)
    separator: str = ""
    notes: tuple[str, ...] = ()
    times: Array | None = None  # clock readings, for formats that have no column of them
    is_instrument_log: bool = False  # a profiling instrument's scans
    top: int = 1  # the line of the header, or of the first row if there is none
    written: tuple[str, ...] = ()  # the header's cells, whatever names the user has given
    shared_lines: int = 0  # at the end of the preamble, from above an earlier header
    left_out: tuple[LeftOut, ...] = ()
    parts: "list[Sheet]" = field(default_factory=list)  # of a joined table, each with its own header

    def part_of_rows(self) -> Array:
        return np.repeat(np.arange(len(self.parts)), [len(part.lines) for part in self.parts])

    def take(self, rows: Array) -> "Sheet":
        """Some rows, for a trial that need not read them all."""
        columns = [replace(column, cells=column.cells[rows]) for column in self.columns]
        return replace(self, columns=columns, lines=self.lines[rows])

    def error(self, row: int | None, cause: str, remedy: str, key: str = "") -> InputError:
        return InputError(cause, remedy, file=self.file, line=None if row is None else int(self.lines[row]), key=key)

    def stated(self, key: str) -> str:
        """The value of a metadata key above the table, whether it stands beside the key or below it."""
        rows = [[cell.strip('" ') for cell in re.split(r"[,;\t]", line.strip("#!/% "))] for line in self.preamble]
        for number, row in enumerate(rows):
            below = rows[number + 1] if number + 1 < len(rows) else []
            for position, cell in enumerate(row):
                if match := re.fullmatch(rf"(?i)(?:{key})\s*(?:[:=]\s*(.*))?", cell):
                    is_table = sum(map(bool, row)) > 2 and len(below) == len(row)
                    return match[1] or (below[position] if is_table else "".join(row[position + 1 : position + 2]))
        return ""


def _stripped(texts: Array) -> Array:
    joined = "\0".join(["", *texts.tolist(), ""])
    if not any(padding in joined for padding in (" \0", "\0 ", "\t", "'")):
        return texts
    return np.array([text.strip(" \t'") for text in texts], dtype=object)


def fill_down(blank: Array) -> Array:
    """For each row, the last row up to it that is not blank."""
    return np.maximum.accumulate(np.where(blank, 0, np.arange(len(blank))))
