"""Cladophora against the survey of Lake Erie's north shore in 2013, and the figures of Bakshi (2018) redrawn.

Each function returns its numbers and a figure. Nothing is fitted to the survey.
"""

import tempfile
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.figure import Figure

import littoral
from littoral.processes.cladophora import Cladophora, surfaces

STATIONS = {  # by nominal depth in m, along the eastern basin's north shore
    3: [1274, 1341, 1345, 1351, 1353],
    6: [1340, 1342, 1346, 1352, 1354],
    10: [456, 1343, 1347, 1350, 1355],
    18: [12, 1344, 1348, 1349, 1356],
}
OFFSHORE_EXTINCTION = 0.23  # 1/m, between the light loggers at 2 and 6 m from July on
_SHALLOW_MOORINGS = [486, 67]
_CRUISES = pd.to_datetime(["2013-04-15", "2013-05-15", "2013-06-20", "2013-08-15", "2013-10-01"])  # dates between them
_START, _STOP = "2013-05-02", "2013-09-14"
# The survey has no light before July and next to no biomass in May, so these are assumptions.
_CLOUD_COVER, _SEED, _EXTINCTION_TIMES_SECCHI = 0.5, "1 g/m2", 1.7


def _read(data: Path, name: str) -> pd.DataFrame:
    table = pd.read_csv(data / "cladophora" / f"c_erie_2013_{name}.csv", parse_dates=["date"])
    return table.assign(cruise=pd.cut(table.date, _CRUISES, labels=False))


def observations(data: Path) -> pd.DataFrame:
    """One row for each visit to a station: biomass in g/m² and tissue phosphorus in %."""
    table = _read(data, "cladophora")
    table["depth"] = table.station.map({station: depth for depth, group in STATIONS.items() for station in group})
    table = table.assign(biomass=table.biomass_gDW_m2, tissue_phosphorus=table.tissue_p_mg_gDW / 10)
    visits = table.groupby(["depth", "cruise", "station", "date"])[["biomass", "tissue_phosphorus"]].mean()
    return visits.reset_index().astype({"depth": int})


def _by_cruise(data: Path, variable: str, depth: int) -> pd.Series:
    table = _read(data, "water_quality")
    cruises = table[(table.variable == variable) & table.station.isin(STATIONS[depth])].groupby("cruise")
    return pd.Series(cruises.value.median().values, pd.DatetimeIndex(cruises.date.mean()).round("D"))


def _temperature(data: Path, depth: int) -> pd.Series:
    table = _read(data, "temperature_daily")
    if depth <= 10:
        table = table[table.mooring.isin(_SHALLOW_MOORINGS)]
    distance = (table.depth_m - depth).abs()
    return table[distance == distance.min()].groupby("date").temperature_degC.mean()


def season(
    data: Path, depth: int, phosphate_factor: float = 1.0, extinction: float | None = None, **changes: object
) -> xr.Dataset:
    """The summer at one of the depths of `STATIONS`. The extinction follows the Secchi depth unless it is given."""
    seen = observations(data)
    initial = {"biomass": _SEED, "tissue_phosphorus": float(seen[seen.cruise == 0].tissue_phosphorus.mean())}
    with tempfile.TemporaryDirectory() as folder:

        def source(name: str, series: pd.Series, unit: str) -> dict[str, str]:
            path = Path(folder) / f"{name}.csv"
            series.rename(name).rename_axis("time").to_csv(path)
            return {"file": str(path), "unit": unit, "extend": "hold"}

        from_secchi = source("extinction", _EXTINCTION_TIMES_SECCHI / _by_cruise(data, "secchi", depth), "1/m")
        return littoral.run(
            {
                "site": {"latitude": 42.84, "longitude": -79.55},
                "time": {"start": _START, "stop": _STOP},
                "domain": {"type": "box", "depth": depth},
                "light": {"extinction": extinction or from_secchi},
                "forcing": {
                    "temperature": source("temperature", _temperature(data, depth), "degC"),
                    "phosphate": source("phosphate", phosphate_factor * _by_cruise(data, "srp", depth), "mg P/L"),
                    "cloud_cover": _CLOUD_COVER,
                },
                "processes": {"mat": {"type": "cladophora", "initial": initial, **changes}},
            }
        )


def lake_erie(data: Path) -> tuple[pd.DataFrame, Figure]:
    """By depth: the July cruise against the model on its dates, and the modelled peaks. Units are g/m² and %."""
    figure = Figure(figsize=(12, 6), layout="constrained")
    panels = figure.subplots(2, len(STATIONS), sharex=True, sharey="row")
    all_seen, rows = observations(data), {}
    for depth, column in zip(STATIONS, panels.T, strict=True):
        seen = all_seen[all_seen.depth == depth]
        runs = {
            "modelled": season(data, depth),
            "with half the phosphate": season(data, depth, phosphate_factor=0.5),
            "with offshore clarity": season(data, depth, extinction=OFFSHORE_EXTINCTION),
            "with canale_auer_1982": season(data, depth, parameter_set="canale_auer_1982"),
            "with higgins_2005": season(data, depth, parameter_set="higgins_2005"),
        }
        july = seen[seen.date.dt.month == 7]
        on_those_days = runs["modelled"].sel(time=july.date.values)
        rows[depth] = {
            "observed July biomass": july.biomass.mean(),
            "least station": july.biomass.min(),
            "greatest station": july.biomass.max(),
            "modelled July biomass": float(on_those_days.mat_biomass.mean()),
            "observed July tissue phosphorus": july.tissue_phosphorus.mean(),
            "modelled July tissue phosphorus": float(on_those_days.mat_tissue_phosphorus.mean()),
            "observed September biomass": seen[seen.date.dt.month == 9].biomass.mean(),
            "modelled September biomass": float(runs["modelled"].mat_biomass[-1]),
            **{f"peak {name}": float(run.mat_biomass.max()) for name, run in runs.items()},
        }
        for panel, name in zip(column, ("biomass", "tissue_phosphorus"), strict=True):
            for (label, run), style in zip(runs.items(), ("-", "--", ":", "-.", "-."), strict=True):
                panel.plot(run.time, run[f"mat_{name}"], style, label=label)
            panel.plot(seen.date, seen[name], "ko", markersize=4, label="observed at a station")
            panel.tick_params(axis="x", rotation=45)
        column[0].set_title(f"{depth} m")
    panels[0, 0].set_ylabel("biomass (g/m²)")
    panels[1, 0].set_ylabel("tissue phosphorus (%)")
    panels[0, -1].legend()
    return pd.DataFrame(rows).rename(columns="{} m".format), figure


def response_surfaces() -> tuple[dict[str, float], Figure]:
    """Growth and respiration in the light over the range of the fits, and where each peaks before it is scaled."""
    defaults = SimpleNamespace(**dict(Cladophora.parse(Cladophora.example)))
    lights, temperatures = np.linspace(0, 1200, 401), np.linspace(0, 35, 351)
    figure, peaks = Figure(figsize=(10, 4), layout="constrained"), {}
    curves = {"photosynthesis": surfaces.growth_curve, "respiration": surfaces.respiration_curve}
    for panel, (name, curve_at) in zip(figure.subplots(1, 2), curves.items(), strict=True):
        by_temperature = [curve_at(defaults, temperature) for temperature in temperatures]
        factor = np.array([[surfaces.response(curve, light) for light in lights] for curve in by_temperature])
        warmth, brightness = np.unravel_index(factor.argmax(), factor.shape)
        peaks[f"{name} peak"] = float(factor.max() * getattr(defaults, f"{name}_peak"))
        peaks[f"{name} best light"] = float(lights[brightness])
        peaks[f"{name} best temperature"] = float(temperatures[warmth])
        figure.colorbar(panel.contourf(lights, temperatures, factor, np.linspace(0, 1.001, 11)), format="%.1f")
        panel.set(title=f"{name} factor", xlabel="light (µmol/m²/s)", ylabel="temperature (°C)")
    return peaks, figure


def constant_mat(days: int, **changes: object) -> xr.Dataset:
    """From one layer, at 500 µmol/m²/s and 15 °C, with Canale and Auer's rates and no other limit."""
    mat = {
        "type": "cladophora",
        "parameter_set": "canale_auer_1982",
        "phosphorus_limitation": False,
        "sloughing": False,
        "initial": {"biomass": 9},
    }
    start = pd.Timestamp("2006-01-01")
    return littoral.run(
        {
            "site": {"latitude": 43, "longitude": -87.8},
            "time": {"start": start, "stop": start + pd.Timedelta(days=days)},
            "domain": {"type": "box", "depth": 3},
            "light": {"extinction": 0},
            "forcing": {"temperature": 15, "par": "500 umol/m2/s"},
            "processes": {"mat": mat | changes},
        }
    )


def canopy_against_logistic() -> tuple[dict[str, float], Figure]:
    """The level that each form reaches, in g/m², and the growth within the canopy."""
    runs = {f"canopy, {it} 1/m": constant_mat(200, mat_extinction=it) for it in (17.7, 21, 24.3)}
    runs |= {f"logistic, {it} g/m²": constant_mat(200, crowding="logistic", carrying_capacity=it) for it in (300, 800)}
    figure = Figure(figsize=(10, 4), layout="constrained")
    in_time, in_depth = figure.subplots(1, 2)
    for label, run in runs.items():
        is_layered = label.startswith("canopy")
        in_time.plot(run.mat_biomass.values, "-" if is_layered else "--", label=label)
        if is_layered:
            in_depth.plot(run.mat_growth_profile[-1], run.mat_canopy_depth)
    in_time.set(xlabel="day", ylabel="biomass (g/m²)", xlim=(0, 100))
    in_time.legend(loc="lower right")
    in_depth.axvline(0, color="grey", linewidth=0.5)
    in_depth.set(xlabel="net growth (1/d)", ylabel="depth in the mat (m)")
    in_depth.invert_yaxis()
    return {label: float(run.mat_biomass[-1]) for label, run in runs.items()}, figure
