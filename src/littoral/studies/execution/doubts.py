"""What a member's run should be doubted for. No note has its own figures, so that many members give one warning."""

import re
from collections.abc import Iterator, Mapping
from typing import Any

from littoral.core.quantities import ELEMENTS
from littoral.core.variables import Variable, variable_prefix
from littoral.domains.interface import Simulation
from littoral.results.cautions import beyond_real_farms
from littoral.results.closure import closure_failures
from littoral.results.fouling import fouled_seasons
from littoral.results.setbacks import LEAST_GROWTH, growth_of_seed
from littoral.results.stocks import Stock
from littoral.scenario.farms import farms_of
from littoral.studies.caveats import FOULED, HARDLY_GREW, NOT_CLOSED, SOME_RUNS
from littoral.studies.plausibility import varies_harvest

_BUDGETS = {f"{element}_{part}" for element in ELEMENTS for part in ("total", "in", "out")}
_WEIGHTS = re.compile(r"_(standing|harvested|seeded)_(dry|fresh)_weight$")


def is_read_by_doubts(name: str, of_crops: bool) -> bool:
    return name in _BUDGETS or (of_crops and bool(_WEIGHTS.search(name)))


def doubts(
    simulation: Simulation, overrides: Mapping[str, Any], variables: Mapping[str, Variable], of_crops: bool
) -> Iterator[str]:
    """Unless they are `of_crops` too, only what the study has kept of a stock is judged."""
    if closure_failures(variables):
        yield f"{SOME_RUNS}{NOT_CLOSED}"
    arrays = {name: it.values for name, it in variables.items()}
    farms = farms_of(simulation.ecosystem) if of_crops else {}
    for name, process in simulation.setup.processes.items():
        stock = Stock(arrays, variable_prefix(name), name, process.evidence())
        yield from beyond_real_farms(stock)
        if of_crops and (growth := growth_of_seed(stock, arrays["time"])) is not None and growth < LEAST_GROWTH:
            yield f"{SOME_RUNS}{name}{HARDLY_GREW}"
        # A study that chooses among harvests is judged by the one that it finds best.
        if name in farms and stock.has("standing_dry_weight") and not varies_harvest(name, overrides):
            times = arrays["time"].astype("datetime64[s]")
            if fouled_seasons(stock, times, farms[name].harvests, simulation.setup.site.latitude):
                yield f"{SOME_RUNS}{name}{FOULED}"
