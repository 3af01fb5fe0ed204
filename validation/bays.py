"""The basin's flow against the gauges and the current meter of two real bays.

`python -m validation.bays DATA` fits San Francisco anew, and keeps the values in `bays_fit.csv`.
"""

import argparse
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.figure import Figure

import littoral
from littoral.domains.basin.tide import Tide, load_tide
from littoral.readers.sources import SourceContext
from littoral.results.plots import canvas
from littoral.scenario.loading import Scenario, as_scenario
from littoral.studies.observed.harmonics import LEVEL, fit_constituents, tide_errors

FIT = Path(__file__).with_name("bays_fit.csv")
DECEMBER = {"time.start": "2023-11-30", "time.stop": "2023-12-30", "forcing": {"wind_speed": 0}}
STORM = slice("2023-12-21", "2023-12-23 00:00")
COMPONENTS = ("east", "north")
CALIBRATED, UNCALIBRATED, CUT_OFF = "Calibrated", "Not calibrated", "Not calibrated, on the plain means of version 1"
NEAREST, OCEAN = "Naive: the nearest fitted gauge", "Naive: the tide of Point Reyes"

# The form of the fit. It starts from a common value of Manning's n, and sees the week from neaps to springs.
_ZONES = {"south": {"x": [556e3, 700e3], "y": [4100e3, 4172e3]}, "north": {"x": [545e3, 700e3], "y": [4202e3, 4300e3]}}
_KEPT = {"domain.bathymetry.keep_channels": True}
_START = {
    **_KEPT,
    "domain.manning": 0.025,
    "domain.friction_regions": {name: {"region": it, "manning": 0.025} for name, it in _ZONES.items()},
}
_FITTED_DAYS = {"time.start": "2021-06-03", "time.stop": "2021-06-11"}
_BOUNDS = {
    "domain.open_boundaries.sea.factor": "0.8..1.2",
    "domain.open_boundaries.sea.delay": "-30..30 min",
    "domain.manning": "0.01..0.05",
    **{f"domain.friction_regions.{name}.manning": "0.01..0.05" for name in _ZONES},
}


def bay(data: Path, name: str) -> Scenario:
    return as_scenario(data / "bays" / name / "scenario.yaml")


def _oresund_file(data: Path, name: str) -> pd.DataFrame:
    table = pd.read_csv(data / "bays/oresund" / name, index_col="time", parse_dates=True)
    return table.rename(columns=lambda it: it.partition(" (")[0])


def _pairs(scored: xr.Dataset, name: str, station: str) -> pd.DataFrame:
    """What `score` compared at one station."""
    own = scored[f"{name}_station"].values == station
    parts = {"observed": scored[f"{name}_observed"].values[own], "Littoral": scored[f"{name}_modelled"].values[-1, own]}
    return pd.DataFrame(parts, scored[f"{name}_time"].values[own])


def _rms(errors: pd.Series) -> float:
    return float(np.sqrt((errors**2).mean()))


def score_oresund_levels(data: Path, run: Scenario | xr.Dataset) -> xr.Dataset:
    levels, columns = data / "bays/oresund/levels.csv", {"water_level": "STATION"}
    return littoral.score(run, levels, columns=columns, remove_mean=True, spin_up="1 d", progress=False)


def score_oresund_current(data: Path, run: Scenario | xr.Dataset) -> xr.Dataset:
    columns = {f"velocity_{it}": {"column": it, "at": {"station": "Drogden"}} for it in COMPONENTS}
    meter = data / "bays/oresund/drogden_current.csv"
    return littoral.score(run, meter, columns=columns, spin_up="1 d", progress=False)


@cache
def _december(data: Path) -> xr.Dataset:
    return littoral.run(bay(data, "oresund"), DECEMBER)


def level_errors(data: Path, scored: xr.Dataset) -> pd.DataFrame:
    """By station, with MIKE 21 and the better of the boundary gauges at the same hours."""
    gauges, mike = _oresund_file(data, "levels.csv"), _oresund_file(data, "mike21_levels.csv")
    rows = {}
    for station in scored["station"].values:
        own, seen = scored.sel(station=station).squeeze(), _pairs(scored, LEVEL, station).observed
        rows[station] = {
            "hours": len(seen),
            "spread (m)": float(own[f"{LEVEL}_observed_spread_by_station"]),
            "Littoral (m)": float(own[f"{LEVEL}_rmse_by_station"]),
            "MIKE 21 (m)": (mike[station] - seen).std(ddof=0) if station in mike else np.nan,
            "naive (m)": min((gauges[it] - seen).std(ddof=0) for it in ("Helsingborg", "Skanor")),
        }
    return pd.DataFrame(rows).T


def oresund_levels(data: Path) -> tuple[pd.DataFrame, Figure]:
    scored = score_oresund_levels(data, bay(data, "oresund"))
    windless = level_errors(data, score_oresund_levels(data, _december(data)))[["Littoral (m)", "naive (m)"]]
    table = level_errors(data, scored).join(windless.add_prefix("no wind: "))
    table.loc["Mean"] = table.drop(columns=["hours", "MIKE 21 (m)"]).mean()
    figure, axes = canvas.panels(2)
    for panel, station in zip(axes, ("Flinten7", "Barseback"), strict=True):
        _draw(panel, _pairs(scored, LEVEL, station), f"level at {station}, less its mean (m)")
    return table, figure


def oresund_current(data: Path) -> tuple[pd.DataFrame, Figure]:
    scored = score_oresund_current(data, _december(data))
    mike, gauges = _oresund_file(data, "mike21_drogden_current.csv"), _oresund_file(data, "levels.csv")
    fall = (gauges.Skanor - gauges.Helsingborg).dropna()
    figure, axes = canvas.panels(2)
    columns: dict[str, dict[str, float]] = {}
    for panel, component in zip(axes, COMPONENTS, strict=True):
        name = f"station_velocity_{component}"
        pairs = _pairs(scored, name, "Drogden").assign(**{"MIKE 21": mike[component]})
        week, storm = pairs.dropna(), pairs[STORM]
        # A channel's rating curve, with its coefficient and the gauges' datums fitted to this very record.
        roots = [(np.sign(fall - it) * np.sqrt(abs(fall - it))).reindex(pairs.index) for it in np.arange(-20, 21) / 100]
        rating = min(_rms(it * (it * pairs.observed).sum() / (it**2).sum() - pairs.observed) for it in roots)
        columns[f"RMSE {component} (m/s)"] = {
            "Littoral": scored[f"{name}_rmse"].item(),
            "Naive: the meter's own mean": scored[f"{name}_observed_spread"].item(),
            "A rating curve, fitted to the meter": rating,
            "First week: Littoral": _rms(week.Littoral - week.observed),
            "First week: MIKE 21": _rms(week["MIKE 21"] - week.observed),
            "First week: the meter's own mean": week.observed.std(ddof=0),
            "Storm of 21 and 22 December: Littoral": _rms(storm.Littoral - storm.observed),
            "Storm: the meter's own mean": storm.observed.std(ddof=0),
        }
        columns[f"slope {component}"] = {"Littoral": scored[f"{name}_slope_by_station"].item()}
        _draw(panel, pairs, f"current towards the {component} (m/s)")
    return pd.DataFrame(columns).sort_index(axis="columns"), figure


def _draw(panel: Any, series: pd.DataFrame, label: str) -> None:
    for (name, values), colour in zip(series.items(), ("black", canvas.MAIN, canvas.ACCENT), strict=False):
        panel.plot(values.asfreq("h"), color=colour, linewidth=0.8, label=name)
    panel.set_ylabel(label)
    canvas.tidy_dates(panel.xaxis)
    canvas.add_legend(panel)


def held_out_gauges(data: Path) -> list[str]:
    """Every second one, in the order of the scenario, which runs up each arm of the bay."""
    return list(bay(data, "san_francisco").data["output"]["stations"])[1::2]


def refit(data: Path, output: Path | None) -> None:
    start = bay(data, "san_francisco").with_overrides(_START | _FITTED_DAYS)
    keys = {"tides": data / "bays/san_francisco/gauges", "spin_up": "1 d", "hold_out": held_out_gauges(data)}
    fitted = littoral.calibrate(start, None, _BOUNDS, local=True, output=output, **keys)
    table = fitted[["unit", "initial", "estimate"]].to_dataframe()
    table.to_csv(FIT, float_format="%.4g", lineterminator="\n")
    print(table, f"{fitted.attrs['runs']} runs", sep="\n")


def calibrated(data: Path) -> Scenario:
    table = pd.read_csv(FIT, index_col="parameter", dtype={"unit": str})
    values = {key: it.estimate if it.unit == "1" else f"{it.estimate} {it.unit}" for key, it in table.iterrows()}
    return bay(data, "san_francisco").with_overrides(_START).with_overrides(values)


def score_san_francisco(data: Path, scenario: Scenario, spin_up: str = "2 d") -> xr.Dataset:
    return littoral.score(scenario, tides=data / "bays/san_francisco/gauges", spin_up=spin_up, progress=False)


def gauge_errors(scored: xr.Dataset) -> pd.DataFrame:
    columns = {}
    for name in ("M2", "K1"):
        own = scored.sel(constituent=name).squeeze()
        columns |= {f"{name} (%)": own["tide_amplitude_error"].values, f"{name} (°)": own["tide_phase_error"].values}
    columns["RMSE (m)"] = scored[f"{LEVEL}_rmse_by_station"].values.ravel()
    return pd.DataFrame(columns, scored["station"].values)


def _copy_errors(seen: pd.Series, copied: np.ndarray) -> list[float]:
    """Those of taking another place's tide, as `gauge_errors` has them."""
    fits = fit_constituents(_seconds(seen.index), np.array([seen, copied]))
    return [*(it for name in ("M2", "K1") for it in tide_errors(*fits[name][::-1])), np.std(copied - seen.values)]


def _seconds(times: pd.Index) -> np.ndarray:
    return (times - pd.Timestamp(0)).total_seconds().to_numpy()


@cache
def _all_errors(data: Path) -> tuple[dict[str, pd.DataFrame], pd.Series]:
    """By forecast, and the amplitude of M2 at each gauge."""
    scenario = bay(data, "san_francisco")
    scored = score_san_francisco(data, scenario.with_overrides(_KEPT))
    errors = {UNCALIBRATED: gauge_errors(scored), CALIBRATED: gauge_errors(score_san_francisco(data, calibrated(data)))}
    errors[CUT_OFF] = gauge_errors(score_san_francisco(data, scenario))
    places = {name: complex(*it) for name, it in scenario.data["output"]["stations"].items()}
    seen = {name: _pairs(scored, LEVEL, name).observed for name in places}
    times, held = _seconds(seen["golden_gate"].index), held_out_gauges(data)
    files = SourceContext(scenario.folder, times[0], times[-1], scored.site_latitude, scored.site_longitude)
    ocean = load_tide(Tide.parse({"file": "gauges/point_reyes.json"}), files).level(times)
    nearest = {it: min(places.keys() - held, key=lambda other: abs(places[other] - places[it])) for it in held}
    copies = {OCEAN: dict.fromkeys(places, ocean), NEAREST: {it: seen[other].values for it, other in nearest.items()}}
    for forecast, levels in copies.items():
        rows = {name: _copy_errors(seen[name], it) for name, it in levels.items()}
        errors[forecast] = pd.DataFrame(rows, errors[CALIBRATED].columns).T
    return errors, scored["tide_amplitude"].sel(constituent="M2").to_series()


def san_francisco(data: Path) -> tuple[pd.DataFrame, Figure]:
    errors, amplitudes = _all_errors(data)
    held = held_out_gauges(data)
    groups = {"held out": held, "fitted": amplitudes.index.difference(held), "all twelve": amplitudes.index}
    chosen = [(it, "held out") for it in (CALIBRATED, UNCALIBRATED, NEAREST, OCEAN)]
    chosen += [(it, "fitted") for it in (CALIBRATED, UNCALIBRATED)]
    chosen += [(it, "all twelve") for it in (UNCALIBRATED, CUT_OFF, OCEAN)]
    table = pd.DataFrame({f"{it}; {group}": errors[it].loc[groups[group]].abs().mean() for it, group in chosen}).T
    figure, axes = canvas.panels(2)
    colours = [canvas.ACCENT if it in held else canvas.MAIN for it in amplitudes.index]
    for panel, (column, aim) in zip(axes, {"M2 (%)": 5, "M2 (°)": 3}.items(), strict=True):
        panel.axvspan(-aim, aim, color="#eeeeee", label="the aim")
        panel.plot(errors[UNCALIBRATED][column], amplitudes.index, "x", color=canvas.FAINT, label="not calibrated")
        panel.scatter(errors[CALIBRATED][column], amplitudes.index, color=colours, zorder=2)
        panel.plot([], [], "o", color=canvas.MAIN, label="fitted")
        panel.plot([], [], "o", color=canvas.ACCENT, label="held out")
        panel.set_xlabel("M2 too large (%)" if "%" in column else "M2 late (°)")
        panel.invert_yaxis()
    canvas.add_legend(axes[0])
    return table, figure


def san_francisco_gauges(data: Path) -> tuple[pd.DataFrame, Figure]:
    (errors, amplitudes), held, shown = _all_errors(data), held_out_gauges(data), ["M2 (%)", "M2 (°)", "RMSE (m)"]
    table = pd.concat([errors[UNCALIBRATED][shown], errors[CALIBRATED][shown].add_prefix("calibrated ")], axis=1)
    table.insert(0, "M2 (m)", amplitudes)
    table.insert(0, "in the fit", ["no" if it in held else "yes" for it in table.index])
    scenario = bay(data, "san_francisco")
    depth = littoral.run(scenario, {"time.stop": "2021-06-01 00:30"}).bed_depth.sel(x=slice(None, 600e3))
    figure, (panel,) = canvas.panels(1, height=5)
    image = panel.pcolormesh(depth.x / 1e3, depth.y / 1e3, depth, cmap="Blues", vmin=-8, vmax=25)
    figure.colorbar(image, ax=panel, label="depth (m)", shrink=0.6, extend="max")
    for name, (x, y) in scenario.data["output"]["stations"].items():
        panel.plot(x / 1e3, y / 1e3, "o", color=canvas.ACCENT if name in held else "black", ms=4)
        panel.annotate(name, (x / 1e3, y / 1e3), (3, 3), textcoords="offset points", fontsize=7)
    for zone, edge in ((_ZONES["south"], 1), (_ZONES["north"], 0)):
        panel.plot([zone["x"][0] / 1e3, 600], [zone["y"][edge] / 1e3] * 2, "--", color="black", linewidth=0.6)
    panel.set(aspect="equal", xlabel="UTM east (km)", ylabel="UTM north (km)")
    return table, figure


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder of reference data")
    parser.add_argument("-o", "--output", type=Path, help="a folder for the report of the fit")
    arguments = parser.parse_args()
    refit(arguments.data.resolve(), arguments.output)
