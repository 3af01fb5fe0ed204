"""Prints what a run found. The details stay in its files."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from littoral.cli.tables import print_prose, print_table, print_warning, screen_width

if TYPE_CHECKING:
    import xarray

    from littoral.results.findings import Findings
    from littoral.results.stocks import Stock


def print_summary(results: "xarray.Dataset", with_warnings: bool = True, with_answer: bool = True) -> None:
    from littoral.results.answer import answer
    from littoral.results.cautions import cautions
    from littoral.results.closure import closure_line
    from littoral.results.findings import Findings
    from littoral.results.footprints import footprint_notes
    from littoral.results.headlines import FIGURE_HEADER
    from littoral.results.shelter import drag_notes

    findings = Findings(results)
    if with_answer:
        print_prose(answer(results, findings))
        print()
    if rows := list(_rows(findings)):
        print_table(rows, ("", *FIGURE_HEADER[1:]), width=screen_width())
        print()
    for stock in findings.stocks:
        print_prose(f"{stock.name}: {' '.join(_remarks(findings, stock))}")
        print()
    notes = (*drag_notes(results), *footprint_notes(results), *findings.units.equivalents())
    for line in filter(None, (*notes, closure_line(results))):
        print_prose(line)
    print(end="", flush=True)
    for note in cautions(results, findings) if with_warnings else ():
        print_warning(note)


def _rows(findings: "Findings") -> Iterator[tuple[str, ...]]:
    from littoral.results.headlines import figure_rows, headline_figures

    subject = None
    for group in headline_figures(findings):
        if group[0].subject != subject:
            yield ((subject := group[0].subject),)
        for name, *amounts in figure_rows(group):
            yield f"  {name.replace(' from the water', '')}", *amounts


def _remarks(findings: "Findings", stock: "Stock") -> Iterator[str]:
    evidence, found = stock.evidence, findings.limits(stock.name)
    if found and found.in_words():
        yield f"Growth was held back most by {found.in_words()}."
    yield f"The ranges leave out {evidence.leaves_out}." if evidence.factors else f"No range: {evidence.basis}."
    if (stock.name, "break-even price") in findings.shown and evidence.factors:
        yield "They take your prices and costs as exact."
    if evidence.real_farms:
        yield evidence.real_farms.partition(". ")[0].removesuffix(".") + "."
