"""The water column against GOTM 6.0.8 and against observed temperatures."""

import warnings
from functools import cache
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.figure import Figure

import littoral
from littoral.results.plots.canvas import tidy_dates

IDEALISED = ("couette", "channel", "entrainment", "convection")
REAL = ("flex", "gotland", "nns_annual", "shallow_year")
CLOSURES = {"canuto_a": "canuto_a", "galperin": "thesis", "schumann_gerz": "schumann_gerz"}  # ours, and the files'
OBSERVATIONS = {"flex": "tprof.dat", "gotland": "tprof.dat", "nns_annual": "tprof_ctd.dat"}
GOTM_RMSE = {  # against those observations, K, for each closure in turn
    "flex": (0.202, 0.198, 0.231),
    "gotland": (0.552, 0.605, 0.562),
    "nns_annual": (1.042, 1.115, 0.956),
}

_BETWEEN_CRUISES = "120 d"

# latitude, longitude, depth, layers, start, stop, step in s, hours between outputs
_GRIDS = {
    "couette": (0, 0, 10, 100, "2005-01-01", "2005-01-02", 10, 1),
    "channel": (0, 0, 10, 100, "2005-01-01", "2005-01-02", 10, 1),
    "entrainment": (0, 0, 50, 100, "2005-01-01", "2005-01-02 06:00", 30, 1),
    "convection": (0, 0, 50, 100, "2005-01-01", "2005-01-04", 30, 1),
    "flex": (58.9167, 0.32, 145, 145, "1976-04-06 06:00", "1976-06-07", 120, 1),
    "gotland": (57.3, 20, 250, 250, "1996-01-01", "1997-01-01", 300, 3),
    "nns_annual": (59.3333, 1.28333, 110, 110, "1998-01-01", "1999-01-01", 300, 3),
    "shallow_year": (58.22, 11.9, 11.5, 15, "1999-11-30", "2000-11-29", 20, 3),
}


def scenario(case: str, folder: Path, closure: str = "canuto_a") -> dict[str, Any]:
    """`folder` holds the case's files."""
    latitude, longitude, depth, layers, start, stop, step, hours = _GRIDS[case]
    sections = _idealised(case, folder) if case in IDEALISED else _real(case, folder)
    mixing = {"closure": closure, **sections.pop("mixing")}
    return {
        "site": {"latitude": latitude, "longitude": longitude},
        "time": {"start": start, "stop": stop, "step": step},
        "domain": {"type": "column", "depth": depth, "layers": layers, "mixing": mixing},
        "output": {"every": f"{hours} h"},
        **sections,
    }


def _source(path: Path, unit: str, column: int = 1) -> dict[str, Any]:
    return {"file": str(path), "column": column, "unit": unit, "max_gap": _BETWEEN_CRUISES}


def _idealised(case: str, folder: Path) -> dict[str, Any]:
    mixing = {"k_min": 1e-10, "epsilon_min": 1e-14, "length_limit": False}
    forcing = {"stress_east": 0, "stress_north": 0, "heat_flux": "0 W/m2", "net_shortwave": "0 W/m2"}
    forcing |= {
        "couette": {"stress_east": 1.027},
        "channel": {"surface_slope_east": -1e-5},
        "entrainment": {"stress_east": 0.1027},
        "convection": {"heat_flux": "-100 W/m2"},
    }[case]
    if case == "couette":
        mixing |= {"surface_roughness": 0.003, "bed_element_height": 0.1}
    temperature = 10 if case in ("couette", "channel") else _source(folder / "tprof.dat", "degC")
    initial = {"temperature": temperature, "salinity": 35 if case == "convection" else 20}
    return {"mixing": mixing, "forcing": forcing, "initial": initial}


def _weather(path: Path, humidity: tuple[str, str]) -> dict[str, Any]:
    columns = [("wind_east", "m/s"), ("wind_north", "m/s"), ("air_pressure", "hPa"), ("air_temperature", "degC")]
    columns += [humidity, ("cloud_cover", "1")]
    return {name: _source(path, unit, column) for column, (name, unit) in enumerate(columns, start=1)}


def _tide(path: Path) -> dict[str, Any]:
    return {"surface_slope_east": _source(path, "1", 2), "surface_slope_north": _source(path, "1", 3)}


def _real(case: str, folder: Path) -> dict[str, Any]:
    dew_point = _weather(folder / "meteo.dat", ("dew_point", "degC"))
    if case == "shallow_year":
        initial = {"temperature": {"depth": [3, 6], "values": [2.3, 4.3], "unit": "degC"}, "salinity": 20}
        return {"mixing": {}, "forcing": dew_point, "initial": initial, "light": {"jerlov": "III"}}
    salinity = _source(folder / "sprof.dat", "1")
    days = {"flex": 2, "gotland": 5, "nns_annual": 1}[case]
    sections = {
        "initial": {"temperature": _source(folder / "tprof.dat", "degC"), "salinity": salinity},
        "relaxation": {"salinity": {"to": salinity, "time_scale": days}},
    }
    if case == "gotland":
        return sections | {"mixing": {"k_min": 1e-6}, "forcing": dew_point, "light": {"jerlov": "IB"}}
    if case == "nns_annual":
        forcing = _weather(folder / "meteo.dat", ("relative_humidity", "%")) | _tide(folder / "pressure.dat.gz")
        mixing = {"k_min": 1e-6, "bed_element_height": 0.03}
        return sections | {"mixing": mixing, "forcing": forcing, "light": {"jerlov": "I"}}
    forcing = _tide(folder / "pressure.dat") | {
        "heat_flux": _source(folder / "heatflux.dat", "W/m2"),
        "net_shortwave": _source(folder / "swr.dat", "W/m2"),
        "stress_east": _source(folder / "momentumflux.dat", "Pa", 1),
        "stress_north": _source(folder / "momentumflux.dat", "Pa", 2),
    }
    bands = enumerate([("red_share", "1"), ("red_depth", "m"), ("blue_depth", "m")], start=1)
    light = {name: _source(folder / "extinction.dat", unit, column) for column, (name, unit) in bands}
    return sections | {"mixing": {"k_min": 1e-10}, "forcing": forcing, "light": light}


def _reference(folder: Path, name: str) -> pd.DataFrame:
    table = pd.read_csv(next(folder.glob(f"{name}.csv*")))
    table["time"] = pd.to_datetime(table["time"]).dt.tz_localize(None)
    return table


def _rms(difference: Any) -> float:
    return float(np.sqrt(np.mean(np.square(np.asarray(difference)))))


def gotm_differences(results: xr.Dataset, folder: Path, closure: str) -> dict[str, float]:
    """RMS of `temperature` (K) and `velocity` (m/s), wherever the reference has them."""
    profiles = _reference(folder, "ref_profiles")
    points = results.sel(time=xr.DataArray(profiles["time"]), depth=xr.DataArray(profiles["depth_m"]), method="nearest")
    columns = {"temperature": f"T_{CLOSURES[closure]}_degC", "velocity": f"u_{CLOSURES[closure]}_m_s"}
    ours = {"temperature": points["temperature"].values, "velocity": points["velocity_east"].values}
    differences = {name: _rms(ours[name] - profiles[column]) for name, column in columns.items() if column in profiles}
    if closure == "canuto_a" and any(folder.glob("ref_surface.*")):
        surface = _reference(folder, "ref_surface")
        top = results.isel(depth=0).sel(time=surface["time"].values)
        east, north = (
            top["velocity_east"] - surface["u_top_m_s"].values,
            top["velocity_north"] - surface["v_top_m_s"].values,
        )
        differences["velocity"] = _rms(np.hypot(east, north))
    return differences


def observed_rmse(results: xr.Dataset, path: Path) -> float:
    return _rms(np.subtract(*_paired(results, path)))


def _paired(results: xr.Dataset, path: Path) -> tuple[np.ndarray, np.ndarray]:
    """Every observation after the start counts equally; the model is held constant beyond its outermost layers."""
    with warnings.catch_warnings(action="ignore", category=littoral.InputWarning):  # of the gaps between cruises
        observed = littoral.read(path, unit="degC")
    observed = observed.sel(time=(observed.time > results.time[0]) & (observed.time <= results.time[-1]))
    depths = np.clip(observed.depth.values, results.depth.values[0], results.depth.values[-1])
    modelled = results["temperature"].interp(time=observed.time.values).interp(depth=depths)
    seen = observed.transpose("time", "depth").values
    return seen[np.isfinite(seen)], modelled.values[np.isfinite(seen)]


@cache
def _run(data: Path, case: str, closure: str) -> xr.Dataset:
    described = scenario(case, data / "column" / case, closure)
    return littoral.run(described, {"output.variables": ["temperature", "velocity_*"]})


def against_gotm(data: Path) -> tuple[pd.DataFrame, Figure]:
    rows: dict[str, dict[str, float]] = {case: {} for case in (*IDEALISED, *REAL)}
    for case, closure in product(rows, CLOSURES):
        for name, value in gotm_differences(_run(data, case, closure), data / "column" / case, closure).items():
            rows[case][f"{closure} ({'K' if name == 'temperature' else 'm/s'})"] = value
    figure = Figure(figsize=(11, 5), layout="constrained")
    for axes, case in zip(figure.subplots(2, 2).flat, REAL, strict=True):
        results, gotm = _run(data, case, "canuto_a"), _reference(data / "column" / case, "ref_surface")
        axes.plot(gotm["time"], gotm["sst_canuto_a_degC"], color="0.75", linewidth=4, label="GOTM")
        axes.plot(results.time, results["temperature"][:, 0], linewidth=0.8, label="Littoral")
        axes.set(title=case, ylabel="top layer (°C)")
        tidy_dates(axes.xaxis)
    axes.legend()
    return pd.DataFrame(rows).T.sort_index(axis="columns"), figure


def against_observations(data: Path) -> tuple[pd.DataFrame, Figure]:
    rows, figure = {}, Figure(figsize=(11, 3.6), layout="constrained")
    for axes, (case, file) in zip(figure.subplots(1, 3), OBSERVATIONS.items(), strict=True):
        for closure, gotm in zip(CLOSURES, GOTM_RMSE[case], strict=True):
            ours = observed_rmse(_run(data, case, closure), data / "column" / case / file)
            rows[f"{case}, {closure}"] = {"Littoral (K)": ours, "GOTM (K)": gotm}
        observed, modelled = _paired(_run(data, case, "canuto_a"), data / "column" / case / file)
        axes.plot(observed, modelled, ".", markersize=2, alpha=0.3)
        axes.axline((observed[0], observed[0]), slope=1, color="black", linewidth=0.6)
        axes.set(title=case, xlabel="observed (°C)", ylabel="modelled with canuto_a (°C)")
    return pd.DataFrame(rows).T, figure
