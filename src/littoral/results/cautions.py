"""What a reader of a run's figures should be warned of."""

import json
from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from littoral.core.evidence import Limit
from littoral.results.appraisal import appraisals
from littoral.results.closure import closure_failures
from littoral.results.findings import Findings
from littoral.results.footprints import footprint_cautions
from littoral.results.fouling import fouling_cautions
from littoral.results.money import money_cautions
from littoral.results.setbacks import (
    NO_STOCK,
    Stunted,
    harvest_dates,
    has_reached_stop,
    missed_size,
    passed_limits,
    seeding_onto_stock,
)
from littoral.results.stocks import Stock
from littoral.results.summary import format_number
from littoral.results.wording import show_day, show_minute

if TYPE_CHECKING:
    import xarray


def all_warnings(findings: Findings) -> list[str]:
    """Those about the input too, which were given before the run."""
    results, unfinished = findings.results, []
    if not has_reached_stop(results):
        stop = show_minute(np.datetime64(json.loads(results.attrs["scenario"])["time"]["stop"]))
        unfinished = [f"This run has not reached its stop, {stop}. Figures are up to the last output."]
    return [*unfinished, *json.loads(results.attrs["warnings"]), *cautions(results, findings)]


def cautions(results: "xarray.Dataset", findings: Findings | None = None) -> Iterator[str]:
    findings = findings or Findings(results)
    yield from closure_failures(results)
    for stock in findings.stocks:
        for count, (limit, reached) in enumerate(findings.excesses[stock.name]):
            yield (
                f"{stock.name} reaches {format_number(reached)} {limit.unit} of {limit.measure.replace('_', ' ')}, "
                f"more than {_real(stock, limit)}. Treat that as too high. {stock.evidence.real_farms * (not count)}"
            ).strip()
        if found := findings.stunted(stock):
            yield _of_growth(stock, found)
        if (seeding := seeding_onto_stock(results, stock)) is not None:
            yield (
                f"{stock.name} is seeded on {show_day(seeding)} while an earlier crop still stands. Both then grow and"
                " are harvested as one, at their mean size. Give each year class a process of its own."
            )
        yield from fouling_cautions(results, stock)
        if has_reached_stop(results):
            yield from _of_harvest(results, stock)
    for appraisal in appraisals(results):
        yield from money_cautions(appraisal)
    yield from footprint_cautions(results)


def beyond_real_farms(stock: Stock) -> list[str]:
    """Without the stock's own figure, so that the many members of a study give one warning."""
    return [
        f"in some runs {stock.name} holds more {limit.measure.replace('_', ' ')} than {_real(stock, limit)}."
        for limit, _ in passed_limits(stock)
    ]


def _real(stock: Stock, limit: Limit) -> str:
    is_farm = stock.is_culture or stock.has("standing_fresh_weight")  # a study may not have kept its harvest
    return f"the {limit.most:g} {limit.unit} that real {'farms' if is_farm else 'beds'} reach"


def _of_growth(stock: Stock, stunted: Stunted) -> str:
    reason = f"Add {stock.prefix}_*_limitation to output.variables to see why."
    if stunted.cause:
        reason = f"The cause is {stunted.cause}, which allowed {stunted.factor:.0%} of its best growth."
    return f"{stock.name} hardly grew: it reached {format_number(stunted.growth)} times its seed's weight. {reason}"


def _of_harvest(results: "xarray.Dataset", stock: Stock) -> Iterator[str]:
    """A date after the stop has been warned of before the run."""
    if stock.amount("harvested", "dry_weight") > 0:
        return
    if size := missed_size(results, stock):
        yield f"{stock.name} was never harvested: it {size}. The figures are of the stock at the stop."
    if any(date <= results["time"].values[-1] for date in harvest_dates(results, stock)):
        yield f"{stock.name} was never harvested: {NO_STOCK}."
