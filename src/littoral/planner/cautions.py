"""What the page warns of besides the run: the user's own water, and choices that the model would reward."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date

import numpy as np

from littoral.core.units import to_number
from littoral.planner.loggers import coverage_warnings
from littoral.planner.planning import Planned
from littoral.scenario.loading import sections_of
from littoral.sites import suitability
from littoral.sites.plan import SitePlan
from littoral.sites.seasons import Season
from littoral.studies.plausibility import fouled_harvests, fouling_months


def cautions(farm: Planned) -> list[str]:
    """This also refuses a record that misses the season."""
    start, stop = (np.datetime64(farm.plan.value(f"time.{it}"), "s") for it in ("start", "stop"))
    season = Season(*(it.astype("datetime64[D]").item() for it in (start, stop)))
    return [*_of_water(farm.plan, season), *_of_fouling(farm.plan), *coverage_warnings(farm.sources, start, stop)]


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


def _of_fouling(plan: SitePlan) -> Iterator[str]:
    """Trying dates on the page is a search for the best season, and the model alone would favour a long one."""
    sections, key = sections_of(plan.scenario), f"processes.{plan.crop}.harvest"
    months, replaced = fouling_months(sections.processes[plan.crop], plan.place.latitude), plan.standing().replaced
    if not months or (key not in replaced and "time.start" not in replaced):
        return
    seeding, harvest = (date.fromisoformat(str(plan.value(it))) for it in ("time.start", key))
    heights = (date(year, months[len(months) // 2], 15) for year in range(seeding.year, harvest.year + 1))
    if height := next((it for it in heights if seeding < it < harvest), None):
        yield (
            f"the {plan.crop} is in the water in {height:%B %Y}, at the height of the fouling season. Fouling is not"
            " simulated, and can take the whole crop: growers seed after it, and harvest before the next."
        )
    elif key in replaced:
        yield from fouled_harvests(plan.scenario, {key: plan.value(key)})
