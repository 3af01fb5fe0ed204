"""Runs a box or column at every wet cell of gridded forcing."""

import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any, Unpack

import numpy as np
import xarray as xr

from littoral.core.arrays import Array
from littoral.core.errors import InputError
from littoral.core.variables import Variable
from littoral.domains.column.settings import Box
from littoral.scenario.loading import ScenarioLike, as_scenario, sections_of
from littoral.studies.execution.members import Member
from littoral.studies.measures import Keep
from littoral.studies.site_map.gridded import Grid
from littoral.studies.study import ModelStudy, Options, labels, numbers


def site_map(
    scenario: ScenarioLike, *, measures: Sequence[str] | None = None, **options: Unpack[Options]
) -> xr.Dataset:
    """Move a scenario's site to each wet cell of its gridded NetCDF forcing, and map `measures`.

    By default those are each culture's yield and nutrient removal. The grid is read a slab at a time. Land is NaN with
    `is_wet` 0; a cell that fails is NaN, and `failure` says why. The options are those of `sweep`.
    """
    study, scenario = ModelStudy("map", **options), as_scenario(scenario)
    if not isinstance(sections_of(scenario).domain, Box):
        raise InputError("a site map needs a box or a column", "Change the type.", file=scenario.path, key="domain")
    grid = Grid(scenario)
    is_wet, failures = np.zeros(grid.latitudes.shape, np.int8), np.full(grid.latitudes.shape, "", object)
    maps: dict[str, Variable] = {}
    keep, attributes, windows = Keep(), {}, grid.windows()
    with study.running("Mapping") as show:
        for done, window in enumerate(windows):
            with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
                cells = {cell: tile for tile in grid.cut(window, Path(scratch)) for cell in tile.cells}
                if not cells:
                    continue
                if not maps:
                    probe = study.runner.probe(scenario, [_position(grid, cell) for cell in cells], list(grid.files))
                    keep, attributes = Keep(probe.measures(measures)), probe.attributes
                    for it in keep.measures:
                        maps[it.name] = Variable(
                            grid.axes, np.full(is_wet.shape, np.nan), it.attributes(probe.variables)
                        )
                members = [Member(scenario, _position(grid, cell), keep, tile.excerpts) for cell, tile in cells.items()]
                outcomes = study.runner.run(members, lambda share, done=done: show((done + share) / len(windows)))  # type: ignore[misc]
            places = tuple(np.transpose(list(cells)))
            is_wet[places], failures[places] = 1, [it.failure for it in outcomes]
            for measure in keep.measures:
                maps[measure.name].values[places] = measure.across(outcomes)
    if not maps:
        raise InputError(
            "no cell has values in all the gridded files", "Download an area with sea.", file=scenario.path
        )
    study.report_failures(list(failures[is_wet == 1]), "and are NaN", "wet cells")
    maps["is_wet"] = numbers(grid.axes, is_wet, "1 where the forcing has values")
    maps["failure"] = labels(grid.axes, failures, "why the cell failed")
    maps = located(grid.latitudes, grid.longitudes, maps)
    return study.finish(maps, attributes | {"measures": [it.name for it in keep.measures]})


def _position(grid: Grid, cell: tuple[int, ...]) -> dict[str, Any]:
    return {"site.latitude": float(grid.latitudes[cell]), "site.longitude": float(grid.longitudes[cell])}


def located(north: Array, east: Array, maps: dict[str, Variable]) -> dict[str, Variable]:
    """On `latitude` and `longitude` if the grid is regular, or else on `y` and `x`, or on `cell` for a mesh."""
    is_regular = north.ndim == 2 and (north == north[:, :1]).all() and (east == east[:1]).all()
    axes = ("latitude", "longitude") if is_regular else ("y", "x") if north.ndim == 2 else ("cell",)
    positions = {"latitude": (north, "degrees_north"), "longitude": (east, "degrees_east")}
    places = {}
    for axis, (name, (values, unit)) in enumerate(positions.items()):
        about = {"standard_name": name, "long_name": name, "units": unit}
        places[name] = (
            Variable((name,), values.take(0, 1 - axis), about) if is_regular else Variable(axes, values, about)
        )
    placed = {} if is_regular else {"coordinates": "latitude longitude"}
    return places | {name: Variable(axes, it.values, it.attributes | placed) for name, it in maps.items()}
