"""The few figures of a run that its reader looks for first."""

from collections.abc import Iterator

from littoral.results.findings import Findings
from littoral.results.footprints import AREA, LIFTED, PEAK
from littoral.results.summary import NO_RANGE, Figure, show_range
from littoral.results.wording import show_amount

FIGURE_HEADER = ("what", "estimate", "80 % range")
_NAMES = (
    "harvest, fresh",
    "time from seeding to first harvest",
    "stock at the stop, fresh",
    "peak biomass, dry",
    "sloughed or torn off, dry",
    "break-even price",
    "yearly profit",
    "nitrogen released",
    "nitrogen recovered in all",
)
_REMOVALS = tuple(f"{it} removed from the water, net of seed" for it in ("nitrogen", "phosphorus"))


def headline_figures(findings: Findings) -> Iterator[list[Figure]]:
    """Each in all its units, with those of one subject together."""
    shown = findings.shown
    beds = [it.name for it in findings.stocks if not it.is_culture]
    for subject in dict.fromkeys(subject for subject, _ in shown):
        names = {*_NAMES, *[it for it in _REMOVALS if (subject, it) in shown][:1]}
        if subject in beds:  # it has no fresh weight, and removes nothing for good unless it is harvested
            names = {*names, "harvest, dry"} if (subject, "harvest, dry") in shown else {*_NAMES}
        on_the_bed = [PEAK, *[name for owner, name in shown if owner == subject and name.startswith(AREA)][:1]]
        names |= {name + remark for name in on_the_bed for remark in ("", LIFTED)}  # the two are to be read as a range
        yield from (group for (owner, name), group in shown.items() if owner == subject and name in names)


def figure_rows(group: list[Figure]) -> Iterator[tuple[str, str, str]]:
    """Name, estimate and range, with a row for each unit."""
    for index, it in enumerate(group):
        yield it.name * (not index), show_amount(it.value, it.unit), show_range(it) or NO_RANGE * bool(it.remark)
