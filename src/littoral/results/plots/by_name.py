"""Any one plot of a run, by its name."""

import json

import xarray as xr
from matplotlib.figure import Figure

from littoral.core.errors import InputError, suggest
from littoral.core.quantities import ELEMENTS
from littoral.core.variables import is_bounds
from littoral.results.footprints import MEASURES, deposits
from littoral.results.limitation import limits
from littoral.results.plots import budgets, canvas, limitation, maps, series
from littoral.results.plots.footprint import draw_footprint


def plot(results: xr.Dataset, what: str, *, time: object = None) -> Figure:
    """Draw one of the report's plots from the results of a run.

    `what` is any variable; a process's name, for its growth; `"NAME limitation"`; `"nitrogen"`, `"phosphorus"` or
    `"carbon"`, for where it went; or `"closure"`. A map shows the output nearest to `time`, or else the last.
    """
    if "processes" not in results.attrs or "study" in results.attrs:
        raise InputError("these are not the results of one run", "For a study, use littoral.plot_study.")
    prefixes = {process["name"]: process["prefix"] for process in json.loads(results.attrs["processes"])}
    stocks = [name for name, prefix in prefixes.items() if f"{prefix}_standing_dry_weight" in results]
    variables = [
        str(name)
        for name, it in results.data_vars.items()
        if (maps.is_map(it) or "time" in str(it.dims[:1])) and not is_bounds(name)
    ]
    footprints = {str(it.variable(measure).name): (it, measure) for it in deposits(results) for measure in MEASURES}
    with canvas.style():
        if what in footprints:
            return draw_footprint(*footprints[what])
        if what in stocks:
            return series.growth(results, what, prefixes[what])
        if what in ELEMENTS:
            return budgets.fate(results, what)
        if what == "closure":
            return budgets.closure(results, list(ELEMENTS))
        if what in variables:
            return _variable(results, what, time)
        name = what.removesuffix(" limitation")
        if name in prefixes and (found := limits(results, prefixes[name], list(prefixes.values()))):
            return limitation.draw_limits(name, found)
    raise InputError(
        f"there is no plot of '{what}'", suggest(what, [*stocks, *ELEMENTS, "closure", *footprints, *variables])
    )


def _variable(results: xr.Dataset, name: str, time: object) -> Figure:
    if not maps.is_map(results[name]):
        return series.in_time(results, name)
    shown = results.isel(time=[-1]) if time is None else results.sel(time=[time], method="nearest")
    return maps.variable_map(shown, name, [0]).figure
