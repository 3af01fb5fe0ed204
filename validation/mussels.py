"""The energy-budget mussel against growth measured at two Turkish sites, on a sister species."""

from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.figure import Figure

import littoral
from littoral.results.plots.canvas import tidy_dates

SITES = ("Cardak", "Sinop")
_FILE = "mussels/a_galloprovincialis_growth_with_environment.csv"
_FORCING = {
    "temperature": ("temperature_degC", "degC"),
    "salinity": ("salinity", "1"),
    "chlorophyll": ("chlorophyll_ug_L", "ug/L"),
}


def growth(data: Path, site: str) -> tuple[xr.Dataset, pd.DataFrame]:
    """The run, and the observations with the modelled `length` (mm) and fresh `weight` (g) beside them."""
    observed = pd.read_csv(data / _FILE, parse_dates=["date"]).query("site == @site").set_index("date")
    forcing = {
        name: {"file": str(data / _FILE), "column": column, "unit": unit, "where": {"site": site}}
        for name, (column, unit) in _FORCING.items()
    }
    seed = {"shell_length": observed["shell_length_mm"].iloc[0]}
    results = littoral.run(
        {
            "site": {"latitude": 41, "longitude": 31},
            "time": {"start": observed.index[0], "stop": observed.index[-1]},
            "domain": {"type": "box", "depth": 5},
            "forcing": forcing,
            "processes": {"mussels": {"type": "mussel_deb", "density": 1, "weight_factor": 1, "initial": seed}},
        }
    )
    at_visits = results.sel(time=observed.index.values)
    modelled = {"length": at_visits["mussels_mean_shell_length"], "weight": at_visits["mussels_standing_fresh_weight"]}
    return results, observed.assign(**{name: values.values for name, values in modelled.items()})


def length_rmse(visits: pd.DataFrame) -> float:
    return float(np.sqrt(np.mean((visits["length"] - visits["shell_length_mm"]) ** 2)))


def against_observations(data: Path) -> tuple[pd.DataFrame, Figure]:
    rows, figure = {}, Figure(figsize=(11, 3.4), layout="constrained")
    *by_site, weights = figure.subplots(1, 3)
    for axes, site in zip(by_site, SITES, strict=True):
        results, visits = growth(data, site)
        ratio = (visits["weight"] / visits["total_wet_weight_g"]).mean()
        rows[site] = {"length RMSE (mm)": length_rmse(visits), "modelled over measured weight": ratio}
        axes.plot(results.time, results["mussels_mean_shell_length"], label="Littoral")
        axes.plot(visits["shell_length_mm"], "ko", markersize=4, label="measured")
        axes.set(title=site, ylabel="shell length (mm)")
        tidy_dates(axes.xaxis)
        axes.legend()
        weights.loglog(visits["total_wet_weight_g"], visits["weight"], "o", label=site)
    weights.axline((1, 1), (10, 10), color="black", linewidth=0.6, label="equal")
    weights.set(xlabel="measured fresh weight (g)", ylabel="modelled, weight_factor 1 (g)")
    weights.legend()
    return pd.DataFrame(rows).T, figure
