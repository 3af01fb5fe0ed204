"""From a design to a scenario: what `littoral site` gives, with the user's changes."""

from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import Any, NamedTuple

from littoral.core.errors import InputError
from littoral.planner.design import Design, fields_of
from littoral.planner.loggers import Logged, logged
from littoral.planner.monthly import monthly_means
from littoral.planner.sampling import Sample, sample_of
from littoral.planner.workspace import Workspace
from littoral.processes.bivalve.species import SPECIES
from littoral.scenario.loading import Scenario
from littoral.sites.plan import SitePlan, draft_site
from littoral.sites.request import to_place
from littoral.sites.suitability import Crop
from littoral.sites.writing import TABLE, table_text

MOST_YEARS = 5
_YEARS = range(1900, 2201)
_DECIDE_THE_UNITS = ("area", "line_spacing", "seed_density", "market_size", "seed_size")


class Planned(NamedTuple):
    """Without the costs, and before any sample has updated it."""

    plan: SitePlan
    sources: list[Logged]
    sample: Sample | None
    real: Scenario  # without the what-ifs: the water in which a sample grew

    @property
    def has_what_ifs(self) -> bool:
        return self.real.data != self.plan.scenario.data


def species_of(crop: Crop) -> list[str]:
    return [it for it in SPECIES if it.endswith(crop.removesuffix("s"))]


def drafted(design: Design, workspace: Workspace) -> SitePlan:
    """Of the seasons that `littoral site` might take, the one that begins nearest to the user's seeding."""
    for key, day in (("time.start", design.seeding), ("time.stop", design.harvest)):
        if day and day.year not in _YEARS:
            raise InputError(f"the year is {day.year}", f"Give one from {_YEARS[0]} to {_YEARS[-1]}.", key=key)
    options: dict[str, Any] = {"anyway": design.anyway, **design.written("site")}
    place = to_place(design.latitude, design.longitude)
    records = monthly_means(logged(design, workspace), place)
    plan = draft_site(*place, design.crop, records, **options)
    if design.seeding is None:
        return plan
    usual = date.fromisoformat(plan.value("time.start"))
    year = usual.year + round((design.seeding - usual).days / 365.25)
    return draft_site(*place, design.crop, records, year=year, **options)


def planned(design: Design, draft: SitePlan, workspace: Workspace) -> Planned:
    sources, sample = logged(design, workspace), sample_of(design, workspace)
    water = design.written("water")
    for it in (it for it in sources if f"forcing.{it.use.role}" in water):
        del water[f"forcing.{it.use.role}"]  # the page shows that the file has taken its place
    what_ifs = {key: water.pop(key) for key in list(water) if key.endswith((".offset", ".scale"))}
    plan = draft.with_overrides({f"forcing.{it.use.role}": it.source() for it in sources})
    plan = _with_season(design, plan.with_overrides(water | _culture(design, draft)))
    files: dict[str, str | Path] = {TABLE: table_text(plan.inputs), **{it.file: it.path for it in sources}}
    folder = workspace.stage(files | ({sample.file: sample.contents} if sample else {}))
    real = replace(plan.scenario, folder=folder)
    return Planned(replace(plan, scenario=real).with_overrides(what_ifs), sources, sample, real)


def _culture(design: Design, draft: SitePlan) -> dict[str, Any]:
    """Results speak in the units of their scenario, so for feet and acres the assumed values are written in those."""
    own = f"processes.{design.crop}"
    changes: dict[str, Any] = {}
    for field in (it for it in fields_of(design.crop).values() if it.name in _DECIDE_THE_UNITS):
        if design.units != "metric" and (assumed := draft.value(field.key)) is not None:
            changes[field.key] = field.written(field.number(assumed, design.units), design.units)
    changes |= design.written("layout", "season")
    if "market_size" in design.numbers:
        if design.harvest:
            raise InputError("both a size and a date are given", "Clear one of them.", key=f"{own}.harvest")
        changes[f"{own}.harvest"] = {"size": changes.pop(f"{own}.harvest.size")}
    if design.species:
        if design.species not in species_of(design.crop):
            raise InputError("there is no such species of this crop", "Choose another.", key=f"{own}.species")
        changes[f"{own}.species"] = design.species
    return changes


def _with_season(design: Design, plan: SitePlan) -> SitePlan:
    """A run stops the day after a harvest on a date, so that a logger need cover no more."""
    usual = plan.value(f"processes.{design.crop}.harvest")
    harvest = design.harvest or (date.fromisoformat(usual) if isinstance(usual, str) else None)
    seeding = design.seeding or date.fromisoformat(plan.value("time.start"))
    if harvest and harvest <= seeding:
        cause = f"the harvest on {harvest} is not after the seeding on {seeding}"
        raise InputError(cause, "Move one of them.", key="time.stop")
    if harvest and (harvest - seeding).days > MOST_YEARS * 365.25:
        remedy = "Choose an earlier harvest, or download the scenario and lengthen it there."
        raise InputError(f"the planner runs at most {MOST_YEARS} years", remedy, key="time.stop")
    return plan.with_season(design.seeding, harvest)
