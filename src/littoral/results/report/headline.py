"""The sections of a run's report that give its figures."""

from collections.abc import Iterator

import numpy as np

from littoral.results.cautions import all_warnings
from littoral.results.closure import closure_line
from littoral.results.findings import Findings
from littoral.results.headlines import FIGURE_HEADER, figure_rows, headline_figures
from littoral.results.report.page import Card, Section, Table, table
from littoral.results.shelter import drag_notes
from littoral.results.summary import NO_RANGE, Figure, format_number, show_figure, show_range, stock_notes
from littoral.results.wording import show_minute

_CAUTION = (
    "These are a model's estimates. They are no better than the inputs listed below, and a yield should be calibrated"
    " against local measurements before anything rests on it."
)
_OFFSET = (
    "The share of fish waste that is recovered is an offset: it sets all that the cultures gain, mostly from the sea,"
    " against what the fish release, and can pass 100 %."
)


def headline(findings: Findings) -> Section:
    cards = [_card(group) for group in headline_figures(findings)]
    is_offset = any(subject == "fish waste" for subject, _ in findings.shown)
    notes = [_CAUTION, *[_OFFSET] * is_offset, *stock_notes(findings.results), *drag_notes(findings.results)]
    notes += findings.units.equivalents()
    title = "Headline numbers" if cards else "Warnings"
    return Section(title, warnings=all_warnings(findings), cards=cards, notes=notes if cards else ())


def _card(group: list[Figure]) -> Card:
    first, *others = group
    spread = f"80 % range: {show_range(first)}" if show_range(first) else NO_RANGE
    detail = "\n".join(map(show_figure, others))
    return Card(f"{first.subject}: {first.name}", format_number(first.value), first.unit, spread, detail)


def all_figures(findings: Findings) -> Section:
    rows: dict[str, list[tuple[str, str, str]]] = {}
    for (subject, _), group in findings.shown.items():
        rows.setdefault(subject, []).extend(figure_rows(group))
    tables = [Table(subject, FIGURE_HEADER, own) for subject, own in rows.items()]
    tables.append(table("Each harvest", ("of", "by (UTC)", *FIGURE_HEADER[1:]), _harvests(findings)))
    notes = list(filter(None, [closure_line(findings.results)]))
    return Section("All figures" if rows else "Budgets", tables=[it for it in tables if it.rows], notes=notes)


def _harvests(findings: Findings) -> Iterator[tuple[str, ...]]:
    """A bed has only a dry weight."""
    for stock in (it for it in findings.stocks if it.has("harvested_dry_weight")):
        state = "fresh" if stock.is_culture else "dry"
        records, (scale, unit) = stock.harvests(), findings.units.scale_of(stock)
        grams = np.diff(stock.values(f"harvested_{state}_weight")[records], prepend=0.0)
        for time, weight in zip(findings.results["time"].values[records], scale * grams, strict=True):
            figure = Figure(stock.name, "", weight, f"{unit} {state}")
            figure = figure.with_range(stock.evidence.factors.get(f"{state}_weight"), "")
            yield stock.name, show_minute(time).removesuffix(" 00:00"), *next(figure_rows([figure]))[1:]
