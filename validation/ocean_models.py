"""Transport on the saved output of ocean models, and on a basin's own maps."""

import tempfile
import warnings
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.figure import Figure

import littoral
from littoral.core.dates import show_time
from littoral.readers.ocean_models.opening import open_archive, open_model
from littoral.readers.ocean_models.settings import ModelOptions

SAMPLES = {
    "ROMS, NorFjords": "roms_norfjords.nc",
    "FVCOM, San Francisco": "fvcom_san_francisco.nc",
    "D-Flow FM, box": "dflowfm_box_map.nc",
    "SCHISM, test estuary": "schism_out2d.nc",
    "Fixed depths, Arctic": "z_levels_arctic.nc",
}
_MIXING = "1e-4 m2/s"  # assumed: none of the samples holds a diffusivity


def on_sample(path: Path, **domain: Any) -> xr.Dataset:
    """From the first record to the last, with a uniform dye, nitrate that only enters, and the file's salinity."""
    model = open_model(open_archive([path], None, ModelOptions()))
    start, stop = model.timeline.times[[0, -1]]
    processes = {"dye": {"type": "tracer", "initial": 1}}
    domain = {"type": "stored_flow", "file": str(path), "mixing": _MIXING, **domain}
    domain["open_boundaries"] = {"sea": {"water": {"nitrate": "1 g/m3"}}}
    if "salinity" in model.quantities:
        processes["salt"] = {"type": "tracer"}
        domain["pools"] = {"salt_concentration": model.quantities["salinity"]}
    described = {
        "version": 2,
        "site": {"latitude": 60, "longitude": 0},
        "time": {"start": show_time(start), "stop": show_time(stop)},
        "domain": domain,
        "initial": {"nitrate": "0 g/m3"},
        "processes": processes,
        "output": {"every": model.timeline.spacing},
    }
    return littoral.run(described)


def sample_figures(results: xr.Dataset) -> dict[str, Any]:
    """Salinity is compared at every record after the first, by volume."""
    total, entered, left = (results[f"nitrogen_{part}"].values for part in ("total", "in", "out"))
    figures = {
        "columns": f"{results.sizes['column']:,}",
        "correction, %": 100 * float(results.flow_correction),
        "uniform dye, largest error": float(np.abs(results.dye_concentration - 1).max()),
        "budget, gap": float(np.abs(total - total[0] - entered + left).max() / entered.max()),
    }
    if "salinity" in results:
        carried, held = (np.sqrt(np.mean(it[1:] ** 2)) for it in _salinity_errors(results))
        figures |= {"salinity carried, RMSE": carried, "first record held, RMSE": held}
    return figures


def _salinity_errors(results: xr.Dataset) -> list[np.ndarray]:
    """At each time: of the carried salinity, and of the first record."""
    volumes = results.layer_thickness.values * results.column_area.sel(column=results.segment_column).values
    errors = (it - results.salinity.values for it in (results.salt_concentration.values, results.salinity.values[0]))
    return [np.sqrt(np.average(it**2, axis=1, weights=volumes)) for it in errors]


def samples(data: Path) -> tuple[pd.DataFrame, Figure]:
    with warnings.catch_warnings(action="ignore", category=littoral.InputWarning):
        runs = {name: on_sample(data / "ocean-models" / file) for name, file in SAMPLES.items()}
    salty = {name: it for name, it in runs.items() if "salinity" in it}
    figure = Figure(figsize=(9, 3), layout="constrained")
    for axes, (name, results) in zip(figure.subplots(1, len(salty)), salty.items(), strict=True):
        hours = (results.time - results.time[0]) / np.timedelta64(1, "h")
        for errors, label in zip(_salinity_errors(results), ("carried", "first record held"), strict=True):
            axes.plot(hours, errors, label=label)
        axes.set(title=name, xlabel="hours", ylabel="RMSE of salinity")
    figure.axes[0].legend()
    return pd.DataFrame({name: sample_figures(it) for name, it in runs.items()}).T, figure


def plume_runs(folder: Path, records: int, diffusivity: float = 2.0) -> list[xr.Dataset]:
    """An outfall's plume for one tide in a bay with a headland and a flat that dries: in the basin, and on its maps."""
    cells = (40, 16)
    east, north = np.meshgrid(*((np.arange(it) + 0.5) / it for it in cells))
    bed = 9 - 10 * east + 2 * np.sin(np.pi * north)
    rows = np.where((np.abs(east - 0.45) < 0.05) & (north < 0.4), None, bed).tolist()
    outfall = {"works": {"region": {"point": [3550, 1950]}, "loads": {"nitrate": "10 g/s"}}}
    tide = {"phases_from": "start", "M2": {"amplitude": 1.2, "phase": 0}}
    shared = {"horizontal_diffusivity": diffusivity, "mixing": "1e-3 m2/s"}
    basin = {"type": "basin", "bathymetry": {"size": [8000, 3200], "cells": list(cells), "depth": rows}, **shared}
    basin |= {"layers": 3, "open_boundaries": {"sea": {"side": "west", "tide": tide}}, "outfalls": outfall}
    described = {
        "version": 2,
        "site": {"latitude": 56, "longitude": 0},
        "time": {"start": "2021-04-01", "stop": "2021-04-01 12:00"},
        "initial": {"nitrate": "0 g/m3"},
        "output": {"every": 43200 / records},
    }
    computed = littoral.run(described | {"domain": basin, "forcing": {"wind_speed": 0}})
    computed.to_netcdf(folder / "results.nc")
    stored = {"type": "stored_flow", "file": str(folder / "results.nc"), "discharges": outfall, **shared}
    return [computed, littoral.run(described | {"domain": stored})]


def plume_amounts(computed: xr.Dataset, stored: xr.Dataset) -> list[np.ndarray]:
    """`[time, column]`: the g/m² of each run in the columns that both have."""
    same = computed.sel(x=stored.column_x, y=stored.column_y, method="nearest")
    amounts = (stored.nitrate * stored.layer_thickness).values.reshape(stored.sizes["time"], -1, stored.sizes["column"])
    return [(same.nitrate.mean("layer") * same.water_depth).transpose("time", ...).values, amounts.sum(axis=1)]


def plume_figures(computed: xr.Dataset, stored: xr.Dataset) -> dict[str, float]:
    """Over all records. The naive plume has the right mass and stays in the outfall's cell."""
    known, repeated = (it[1:] for it in plume_amounts(computed, stored))
    naive = np.zeros_like(known)
    naive[:, np.abs(stored.column_x.values - 3550 + 1j * (stored.column_y.values - 1950)).argmin()] = known.sum(axis=1)
    return {
        "correction, %": 100 * float(stored.flow_correction),
        "mass misplaced, %": 50 * np.abs(repeated - known).sum() / known.sum(),
        "without any flow, %": 50 * np.abs(naive - known).sum() / known.sum(),
        "mass at the end, % of the basin's": 100 * repeated[-1].sum() / known[-1].sum(),
    }


def basin_read_back() -> tuple[pd.DataFrame, Figure]:
    rows, figure = {}, Figure(figsize=(9, 2.4), layout="constrained")
    for minutes, diffusivity in ((10, 50), (10, 20), (120, 2), (60, 2), (30, 2), (10, 2)):
        with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):
            runs = plume_runs(Path(folder), 720 // minutes, diffusivity)
        rows[f"maps every {minutes} min, mixing of {diffusivity} m²/s"] = plume_figures(*runs)
    amounts, places = [it[-1] for it in plume_amounts(*runs)], (runs[1].column_x, runs[1].column_y)
    for axes, amount, title in zip(figure.subplots(1, 2), amounts, ("The basin", "Its maps, read back"), strict=True):
        drawn = axes.scatter(*places, c=amount, s=50, marker="s", vmin=0, vmax=amounts[0].max())
        axes.set(title=title, xlabel="x (m)", ylabel="y (m)", aspect=1)
    figure.colorbar(drawn, ax=figure.axes, label="g/m² after one tide")
    return pd.DataFrame(rows).T, figure
