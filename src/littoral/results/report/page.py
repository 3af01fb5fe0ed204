"""The parts that a report is made of, and the page that holds them. The template escapes all text."""

import base64
import io
import warnings
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

import jinja2
from matplotlib.figure import Figure

from littoral.core.replacing import replacing
from littoral.core.version import VERSION
from littoral.results.plots.canvas import DOTS_PER_INCH
from littoral.results.plots.drawing import Drawing

REPORT = "report.html"
_MOST_ROWS = 60
_LONGEST_NUMBER, _LONGEST_WORD = 30, 12  # letters


class Picture(NamedTuple):
    address: str  # holds the image itself
    description: str
    caption: str = ""
    is_wide: bool = False


class Table(NamedTuple):
    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    hidden_rows: int = 0
    note: str = ""
    is_folded: bool = False  # until its reader opens it


class Card(NamedTuple):
    label: str
    value: str
    unit: str
    spread: str
    detail: str


class Reel(NamedTuple):
    """One map of a film. Its frames hold only the cells, between what never changes."""

    below: Picture
    frames: Sequence[Picture]
    above: Picture


class Film(NamedTuple):
    """Maps that one slider moves through time."""

    times: Sequence[str]
    maps: Sequence[Reel]


@dataclass
class Section:
    title: str
    text: str = ""
    warnings: Sequence[str] = ()
    cards: Sequence[Card] = ()
    pictures: list[Picture] = field(default_factory=list)
    film: Film | None = None
    tables: Sequence[Table] = ()
    items: Sequence[str] = ()
    listing: str = ""
    notes: Sequence[str] = ()  # below the cards
    answer: str = ""  # of a study that shares the page of a run

    def __bool__(self) -> bool:
        shown = (self.warnings, self.cards, self.pictures, self.film, self.tables, self.items, self.listing, self.notes)
        return any(shown)


def picture(figure: Figure, description: str, caption: str = "", kind: str = "svg", is_wide: bool = False) -> Picture:
    """`kind` is svg, which prints sharply, or png or webp, which stay small however much is drawn."""
    image = io.BytesIO()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")  # a name in a script that the measuring font lacks
        figure.savefig(image, format=kind, dpi=DOTS_PER_INCH, metadata={"Date": None} if kind == "svg" else None)
    return Picture(_address(image.getvalue(), "svg+xml" if kind == "svg" else kind), description, caption, is_wide)


def panel_pictures(drawing: Drawing, description: str) -> list[Picture]:
    files = drawing.panels()
    return [Picture(_address(it, "png"), f"{description}, {at} of {len(files)}") for at, it in enumerate(files, 1)]


def encoded_picture(image: bytes, media: str, description: str) -> Picture:
    return Picture(_address(image, media), description)


def _address(image: bytes, media: str) -> str:
    return f"data:image/{media};base64,{base64.b64encode(image).decode()}"


def table(title: str, header: Sequence[str], rows: Iterable[Sequence[str]], count: int | None = None) -> Table:
    """`count` is the number of rows there are, if not all are passed."""
    rows = list(rows)
    return Table(title, header, rows[:_MOST_ROWS], (count or len(rows)) - len(rows[:_MOST_ROWS]))


def _fit(cell: object) -> str:
    """Numbers with their units, dates and bounds stay on one line. Words may wrap."""
    text = str(cell)
    if len(text) <= _LONGEST_WORD:
        return "short"
    return "whole" if text.lstrip("-")[:1].isdigit() and len(text) <= _LONGEST_NUMBER else "long"


def is_report(path: Path) -> bool:
    with path.open("rb") as file:
        return b'<meta name="generator" content="Littoral' in file.read(1000)


def write_page(path: Path, title: str, subtitle: str, sections: Iterable[Section], answer: str = "") -> None:
    environment = jinja2.Environment(
        autoescape=True, trim_blocks=True, lstrip_blocks=True, undefined=jinja2.StrictUndefined
    )
    environment.filters["fit"] = _fit
    template = environment.from_string((Path(__file__).parent / "page.html").read_text("utf-8"))
    text = template.render(
        title=title, answer=answer, subtitle=subtitle, sections=list(filter(None, sections)), version=VERSION
    )
    with replacing(path) as scratch:
        scratch.write_text(text, "utf-8")
