"""Runs a design, and says what became of it."""

import json
from contextlib import suppress
from typing import Any, NamedTuple

import xarray as xr

from littoral.core.errors import InputError
from littoral.planner import showing
from littoral.planner.assumptions import assumed_values, data_cells, input_rows
from littoral.planner.cautions import cautions
from littoral.planner.design import Design
from littoral.planner.planning import Planned, drafted, planned
from littoral.planner.prices import economics
from littoral.planner.problems import problems
from littoral.planner.sampling import Update, update_of
from littoral.planner.workspace import Workspace
from littoral.results.cautions import all_warnings
from littoral.results.findings import Findings
from littoral.running.in_memory import run
from littoral.sites.plan import SitePlan
from littoral.sites.request import to_place


class Outcome(NamedTuple):
    plan: SitePlan  # as it was run
    results: xr.Dataset
    warnings: list[str]  # besides those of the results
    sampled: tuple[xr.Dataset, Update] | None = None  # the results without the sample, and what it changed


def simulate(farm: Planned, money: dict[str, Any]) -> Outcome:
    plan = farm.plan.with_overrides(money)
    results = run(plan.scenario)
    warnings = cautions(farm, json.loads(results.attrs["warnings"]))
    if farm.sample is None:
        return Outcome(plan, results, warnings)
    # Matched to the sample in the changed water, the model would undo the what-if, or even reverse it.
    update = update_of(farm.real, farm.sample)
    plan = plan.with_overrides(update.overrides)
    of_another_run = all_warnings(Findings(run(farm.real, update.overrides))) if farm.has_what_ifs else []
    warnings += [it for it in update.warnings if it not in of_another_run]
    return Outcome(plan, run(plan.scenario), warnings, (results, update))


def money_of(design: Design) -> dict[str, Any]:
    return economics(design.crop, design.currency, design.numbers, design.units)


def reply(design: Design, workspace: Workspace) -> dict[str, Any]:
    """As much as can be had: costs that are half typed leave the harvest, and a bad layout leaves the assumptions."""
    found: dict[str, Any] = {"problems": [], "assumed": {}, "cells": [], "result": None}
    try:
        found["place"] = to_place(design.latitude, design.longitude)._asdict()
        draft = drafted(design, workspace)
        found |= _assumptions(design, draft)
        farm = planned(design, draft, workspace)
        outcome, found["problems"] = _priced_if_possible(design, farm)
    except InputError as error:
        if design.loggers and not found["assumed"]:  # the form keeps its values while a file is put right
            with suppress(InputError):
                found |= _assumptions(design, drafted(design.model_copy(update={"loggers": []}), workspace))
        return found | {"problems": problems(error, design)}
    result = showing.result(design, outcome.plan, Findings(outcome.results), outcome.warnings)
    result["inputs"] = input_rows(farm, outcome.results)
    if outcome.sampled:
        before, update = outcome.sampled
        result["sample"] = showing.sample(design, Findings(before), update)
    return found | {"result": result}


def _assumptions(design: Design, draft: SitePlan) -> dict[str, Any]:
    return {"assumed": assumed_values(design, draft), "cells": data_cells(draft)}


def _priced_if_possible(design: Design, farm: Planned) -> tuple[Outcome, list[dict[str, Any]]]:
    try:
        return simulate(farm, money_of(design)), []
    except InputError as error:
        if not all(it.key.startswith(f"processes.{design.crop}.economics") for it in error.each):
            raise
        return simulate(farm, {}), problems(error, design)
