"""Sugar kelp on four Rhode Island farms (Venolia et al. 2020): calibrated on one water body, tested on the other."""

import tempfile
import warnings
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.figure import Figure

import littoral

# Fox Island is left out, because it had no temperature logger.
WATERS = {"Point Judith Pond": ("Sled", "Dredge"), "Narragansett Bay": ("Wickford", "Rome Point")}
# Chosen before any fit: how fast a small frond can grow, and how much nitrate it needs to do so.
BOUNDS = {
    "processes.kelp.small_frond_growth": "0.02..0.4 1/d",
    "processes.kelp.nitrogen_half_saturation": "0.001..0.3 g N/m3",
}
_BLADE_SHAPE = 0.75  # area over length times width
_LIGHT_AT_LINE = np.exp(-0.46)


def predict_across_waters(data: Path) -> tuple[pd.DataFrame, Figure]:
    """Figures in dm2 for the last sampling of each line, and a plot of them.

    `untuned` and `predicted` cover all lines; each prediction comes from the fit to the other water body.
    """
    blades = pd.read_csv(data / "kelp" / "venolia2020_blades.csv")
    blades = blades[blades.site.isin([site for sites in WATERS.values() for site in sites])]
    blades = blades.assign(
        name=blades.site + " " + blades.outplanting_date,
        area=_BLADE_SHAPE * blades.blade_length_cm * blades.blade_width_cm / 100,
    )
    lines = []
    with (
        tempfile.TemporaryDirectory() as scratch,
        warnings.catch_warnings(action="ignore", category=littoral.InputWarning),
    ):
        folder = Path(scratch)
        blades[["sampling_date", "name", "area"]].to_csv(folder / "blades.csv", index=False)
        _write_light(data, folder / "light.csv")
        scenarios = [_scenario(data, folder, line) for _, line in blades.groupby("name")]
        for water, sites in WATERS.items():
            fit = littoral.calibrate(
                scenarios,
                folder / "blades.csv",
                BOUNDS,
                columns={"kelp_frond_area": {"column": "area", "unit": "dm2"}},
                site_column="name",
                hold_out=list(blades.name[~blades.site.isin(sites)].unique()),
                progress=False,
            )
            lines.append(_last_samplings(fit).assign(fitted_to=water))
    last = pd.concat(lines)
    tested = last[last.subset == "held_out"]
    fitted = last[last.subset == "fitted"]
    figures = {
        "untuned": _skill(tested.before, tested.observed),
        "predicted": _skill(tested.after, tested.observed),
        "on the lines that were fitted": _skill(fitted.after, fitted.observed),
    }
    return pd.DataFrame(figures).T.assign(observed_spread=tested.observed.std()), _draw(tested, figures)


def _write_light(data: Path, path: Path) -> None:
    sun = pd.read_csv(data / "kelp" / "venolia2020_shortwave.csv", index_col=0)
    (0.43 * _LIGHT_AT_LINE * (sun.shortwave_down_W_m2 - sun.shortwave_up_W_m2)).rename("par").to_csv(path)


def _scenario(data: Path, folder: Path, line: pd.DataFrame) -> dict[str, Any]:
    site, start, stop = line.site.iloc[0], line.outplanting_date.iloc[0], line.sampling_date.max()

    def measured(kind: str, column: str, unit: str) -> dict[str, Any]:
        """Only this season's values, so that none is drawn towards the next."""
        rows = pd.read_csv(data / "kelp" / f"venolia2020_{kind}.csv")
        season = (rows.date > "2018-08") == (start > "2018-08")
        path = folder / f"{kind} {site} {start}.csv"
        rows.loc[(rows.site == site) & season, ["date", column]].set_axis(["date", "value"], axis=1).to_csv(
            path, index=False
        )
        return {"file": str(path), "column": "value", "unit": unit, "extend": "hold"}

    seed = {"frond_area": "0.02 dm2", "nitrogen_quota": 0.02, "carbon_quota": 0.3}
    return {
        "site": {"name": line.name.iloc[0], "latitude": 41.5, "longitude": -71.45},
        "time": {"start": start, "stop": stop, "step": "1 h"},
        "domain": {"type": "box", "depth": "2 m"},
        "light": {"extinction": "0 1/m"},
        "forcing": {
            "temperature": measured("temperature", "temperature_daily_median_degC", "degC"),
            "nitrate": measured("nutrients", "nitrate_plus_nitrite_mmolN_m3", "mmol/m3"),
            "ammonium": "0 g/m3",
            "par": {"file": str(folder / "light.csv"), "column": "par", "unit": "W/m2"},
            "current_speed": "0.15 m/s",
        },
        "processes": {"kelp": {"type": "sugar_kelp", "density": 1, "initial": seed}},
    }


def _last_samplings(fit: xr.Dataset) -> pd.DataFrame:
    columns = {part: fit[f"kelp_frond_area_{part}"].values for part in ("site", "time", "subset", "observed")}
    stages = dict(zip(fit.stage.values, fit.kelp_frond_area_modelled.values, strict=True))
    return pd.DataFrame(columns | stages).sort_values("time").groupby("site").tail(1)


def _skill(modelled: pd.Series, observed: pd.Series) -> dict[str, float]:
    errors = modelled.to_numpy() - observed.to_numpy()
    correlation = np.corrcoef(modelled, observed)[0, 1]
    return {"bias": float(errors.mean()), "rmse": float(np.sqrt(np.mean(errors**2))), "correlation": float(correlation)}


def _draw(tested: pd.DataFrame, figures: dict[str, Any]) -> Figure:
    figure = Figure(figsize=(9, 4.4), layout="constrained")
    panels = figure.subplots(1, 2, sharex=True, sharey=True)
    stages = (("before", "untuned", "Published parameters"), ("after", "predicted", "Fitted to the other water body"))
    for panel, (stage, name, title) in zip(panels, stages, strict=True):
        for (fitted_to, year), lines in tested.groupby(["fitted_to", tested.time.dt.year]):
            water = next(it for it in WATERS if it != fitted_to)
            style = {"marker": "os"[list(WATERS).index(water)], "color": "#31688e" if year == 2018 else "#d95f02"}
            panel.scatter(lines.observed, lines[stage], label=f"{water}, {year - 1}–{year % 100}", **style)
        panel.axline((0, 0), slope=1, color="black", linewidth=0.6)
        panel.set(xlabel="observed blade area (dm²)", title=f"{title}: RMSE {figures[name]['rmse']:.2f} dm²")
    panels[0].set_ylabel("modelled blade area (dm²)")
    panels[0].legend(fontsize=8, frameon=False)
    return figure
