"""A season of kelp at every cell of the coastal climatology."""

from collections.abc import Mapping, Sequence
from typing import Any, Unpack

import numpy as np
import xarray as xr

from littoral.core.errors import InputError
from littoral.core.variables import Variable
from littoral.readers.sources import MONTHLY_MEANS
from littoral.scenario.loading import adjustment_in
from littoral.sites.request import Request
from littoral.sites.world import coasts, farm_anywhere
from littoral.studies.execution.members import Member
from littoral.studies.measures import Keep
from littoral.studies.site_map.site_map import located
from littoral.studies.study import ModelStudy, Options, labels, numbers

_LATITUDES, _LONGITUDES = np.arange(-89.5, 90), np.arange(-179.5, 180)
_AXES = ("latitude", "longitude")
_FIRST_GUESS = (
    "each cell is a first guess from a climatology of the open sea, with one assumed farm, current and clarity. At "
    "real farms such guesses were no better than the mean of the other farms, so look only at the broad pattern."
)
_NOT_NATIVE = "sugar kelp is not native south of the equator. Do not introduce it; local kelps will differ."


def world_map(
    overrides: Mapping[str, Any] | None = None,
    *,
    measures: Sequence[str] | None = None,
    year: int | None = None,
    anyway: bool = False,
    **options: Unpack[Options],
) -> xr.Dataset:
    """Run the kelp farm of `littoral.site` at every cell of the coastal climatology, and map `measures`.

    `overrides` set dotted keys of that scenario in every cell, and `year` is that of seeding. `unsuited` says where
    the water is frozen, too warm or too fresh. Those cells are NaN, unless they are run `anyway`. The result and the
    options are otherwise those of `site_map`.
    """
    study, overrides = ModelStudy("map", **options), dict(overrides or {})
    cells = list(coasts(Request.of({"year": year}).year))
    _refuse_what_cells_set(overrides, cells[0].overrides)
    chosen = [it for it in cells if anyway or not it.objection]
    scenario = farm_anywhere(next(it for it in cells if not it.objection))
    changes = [it.overrides | overrides for it in chosen]
    with study.running("Mapping") as show:
        probe = study.runner.probe(scenario.with_overrides(overrides), changes)
        keep = Keep(probe.measures(measures))
        outcomes = study.runner.run([Member(scenario, it, keep) for it in changes], show)
        # Some of the climatology holds next to no nitrate, which is no mistake of the user's.
        of_the_cells = tuple(f"{MONTHLY_MEANS} of {key}:" for key in cells[0].overrides)
        study.runner.warnings = {it: None for it in study.runner.warnings if not it.startswith(of_the_cells)}
    failures = [it.failure for it in outcomes]
    study.report_failures(failures, "and are NaN", "cells")
    for note in (_FIRST_GUESS, _NOT_NATIVE, *_unsuited_note(sum(bool(it.objection) for it in cells), anyway)):
        study.warn(note)

    def on_grid(where: Sequence[Any], values: Any, elsewhere: Any) -> Any:
        north, east = np.transpose([it.centre for it in where])
        grid = np.full((len(_LATITUDES), len(_LONGITUDES)), elsewhere, object if elsewhere == "" else None)
        grid[np.searchsorted(_LATITUDES, north), np.searchsorted(_LONGITUDES, east)] = values
        return grid

    maps = {
        it.name: Variable(_AXES, on_grid(chosen, it.across(outcomes), np.nan), it.attributes(probe.variables))
        for it in keep.measures
    }
    maps["is_wet"] = numbers(_AXES, on_grid(chosen, 1, np.int8(0)), "1 where a farm was run")
    maps["failure"] = labels(_AXES, on_grid(chosen, failures, ""), "why the cell failed")
    maps["unsuited"] = labels(_AXES, on_grid(cells, [it.objection for it in cells], ""), "why the water does not suit")
    attributes = {name: it for name, it in probe.attributes.items() if name not in ("site_latitude", "site_longitude")}
    north, east = np.meshgrid(_LATITUDES, _LONGITUDES, indexing="ij")
    return study.finish(located(north, east, maps), attributes | {"measures": [it.name for it in keep.measures]})


def _refuse_what_cells_set(overrides: Mapping[str, Any], of_a_cell: Mapping[str, Any]) -> None:
    for key in (it for it in overrides if not adjustment_in(it)):
        if any(f"{own}.".startswith(f"{key}.".lower()) or key.lower().startswith(f"{own}.") for own in of_a_cell):
            remedy = "Each cell has its own place, season and water. To change its water, set its scale or offset."
            raise InputError("this cannot be set on a world map", remedy, key=key)


def _unsuited_note(count: int, anyway: bool) -> list[str]:
    fate = "They were run anyway: do not trust their yields" if anyway else "They were not run"
    return [f"{count:,} cells are frozen, too warm or too fresh for kelp, as `unsuited` says. {fate}."] * bool(count)
