"""What a study's answer must not be read without, each as a clause that can follow "but"."""

from collections.abc import Iterator

from littoral.results.appraisal import appraisals
from littoral.results.closure import closure_failures
from littoral.results.findings import Findings
from littoral.results.money import NEGLIGIBLE_SHARE
from littoral.results.setbacks import harvest_dates, missed_size

FAILED = "some runs failed"
# A member hands back its doubts as bare text, through a worker or a journal: this opening, a name, and an ending.
SOME_RUNS = "in some runs "
STILL_STANDS = " still stands at the stop, and earns nothing."
FAILED_CYCLE = " gives no harvest in a whole cycle, which its economics leave out."
HARDLY_GREW = " hardly grew. Run one of them alone to see why."
NOT_CLOSED = "a budget does not close. That is a fault in a process or in Littoral, so do not rely on them."
FOULED = " is in the water in the fouling season. Fouling is not simulated, and can take the whole crop."
_OF_MEMBERS = {
    NOT_CLOSED: "in some runs a budget does not close",
    HARDLY_GREW: "in some runs a crop hardly grew",
    " that real farms reach.": "some runs pass what real farms reach",
    " that real beds reach.": "some runs pass what real beds reach",
    FOULED: "in some runs a crop stands in the season of fouling (not simulated)",
    STILL_STANDS: "in some runs a part of the crop is not harvested",
    FAILED_CYCLE: "some runs leave out a cycle without a harvest",
}


def of_member(note: str) -> str:
    """Empty for a warning that the answer can do without."""
    return next((it for ending, it in _OF_MEMBERS.items() if note.startswith(SOME_RUNS) and note.endswith(ending)), "")


def of_run(findings: Findings) -> Iterator[str]:
    results = findings.results
    for stock in findings.stocks:
        if findings.excesses[stock.name]:
            yield "a crop passes what real farms reach" if stock.is_culture else "a bed passes what real beds reach"
        dates = harvest_dates(results, stock)
        if not stock.amount("harvested", "dry_weight") and (dates or missed_size(results, stock)):
            yield "a crop is never harvested"
        elif any(it > results["time"].values[-1] for it in dates):
            yield "a harvest lies after the stop"
        if findings.stunted(stock):
            yield "a crop hardly grew"
    for appraisal in (it for it in appraisals(results) if it.cycles and it.cycles.harvests):
        if appraisal.unharvested_share > NEGLIGIBLE_SHARE:
            yield "a part of a crop is not harvested"
        if appraisal.cycles and appraisal.cycles.has_failed:
            yield "a cycle without a harvest is left out"
    if closure_failures(results):
        yield "a budget does not close"
