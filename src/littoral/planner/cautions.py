"""What the page warns of besides the run: the user's own water."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from littoral.core.units import to_number
from littoral.planner.loggers import coverage_warnings
from littoral.planner.planning import Planned
from littoral.sites import suitability
from littoral.sites.plan import SitePlan
from littoral.sites.seasons import Season


def cautions(farm: Planned, told: Sequence[str] = ()) -> list[str]:
    """Besides what the run has `told`. This also refuses a record that misses the season."""
    start, stop = (np.datetime64(farm.plan.value(f"time.{it}"), "s") for it in ("start", "stop"))
    season = Season(*(it.astype("datetime64[D]").item() for it in (start, stop)))
    return [*_of_water(farm.plan, season), *coverage_warnings(farm.sources, start, stop, told)]


def _of_water(plan: SitePlan, season: Season) -> Iterator[str]:
    """The scenario holds the cautions about the climatology, and none about a logger's water or a warmer sea."""
    real = list(suitability.cautions(plan.crop, plan.place, plan.water, season))
    yield from (f"forcing.{name}: {text}" for name, text in real if name in plan.water and plan.water[name].recorded)
    if (offset := plan.value("forcing.temperature.offset")) is None:
        return
    temperature = plan.water["temperature"]
    water = {**plan.water, "temperature": replace(temperature, values=temperature.months + to_number(offset, "K"))}
    for name, text in suitability.cautions(plan.crop, plan.place, water, season):
        if name == "temperature" and (name, text) not in real:
            yield f"forcing.{name}: with your what-if, {text}"
