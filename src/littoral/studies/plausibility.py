"""Warns of a study whose answer real farms would not bear out."""

import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import Any

from littoral.core.errors import InputError
from littoral.results.fouling import fouling_months
from littoral.scenario.cautions import harvest_dates
from littoral.scenario.loading import Scenario, sections_of


def doubts_of_best(scenario: Scenario, best: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
    """Warnings about the `best` overrides of a study, each with its caveat."""
    for note in fouled_harvests(scenario, best):
        yield note, "the best harvest lies in the season of fouling (not simulated)"
    with suppress(InputError):  # the member will have failed with it
        sections = sections_of(scenario.with_overrides(best))
        for name, process in sections.processes.items():
            if any(it > sections.time.stop for it in harvest_dates(process)):
                note = f"the best run stops before a harvest of {name}, so its yield counts what still stands."
                yield note, "the best run stops before its harvest"


def varies_harvest(process: str, overrides: Mapping[str, Any]) -> bool:
    """Its date, and not just the share that it takes."""
    return any(re.fullmatch(rf"(?i)processes\.{re.escape(process)}\.harvest(\.\d+)?(\.date)?", it) for it in overrides)


def fouled_harvests(scenario: Scenario, best: Mapping[str, Any]) -> Iterator[str]:
    """For each harvest date that the `best` overrides have chosen, and that lies in its crop's fouling season."""
    with suppress(InputError):  # the member will have failed with it
        sections = sections_of(scenario.with_overrides(best))
        for name, process in sections.processes.items():
            if varies_harvest(name, best):
                months = fouling_months(process.evidence(), sections.site.latitude)
                for date in (it for it in harvest_dates(process) if it.month in months):
                    yield (
                        f"the best harvest of {name}, on {date:%Y-%m-%d}, lies in the fouling season. Fouling is not"
                        " simulated, and can take the whole crop: growers harvest before it, so bound the date earlier."
                    )
