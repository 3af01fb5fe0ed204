"""The energy-budget mussel against growth measured at two Turkish sites, on a sister species."""

from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr

import littoral

SITES = ("Cardak", "Sinop")
_FILE = "mussels/a_galloprovincialis_growth_with_environment.csv"
_FORCING = {
    "temperature": ("temperature_degC", "degC"),
    "salinity": ("salinity", "1"),
    "chlorophyll": ("chlorophyll_ug_L", "ug/L"),
}


def growth(data: Path, site: str, weight_factor: float = 1.0) -> tuple[xr.Dataset, pd.DataFrame]:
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
            "processes": {
                "mussels": {"type": "mussel_deb", "density": 1, "weight_factor": weight_factor, "initial": seed}
            },
        }
    )
    at_visits = results.sel(time=observed.index.values)
    modelled = {"length": at_visits["mussels_mean_shell_length"], "weight": at_visits["mussels_standing_fresh_weight"]}
    return results, observed.assign(**{name: values.values for name, values in modelled.items()})


def length_rmse(visits: pd.DataFrame) -> float:
    return float(np.sqrt(np.mean((visits["length"] - visits["shell_length_mm"]) ** 2)))
