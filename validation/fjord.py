"""The fjord of Poulsen (2002) under Baltic weather, since his own record is lost."""

from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

import littoral
from littoral.results.plots.canvas import tidy_dates
from validation import column

TABLE_5_1 = {  # mmol N/m² in a year, and the reactions behind each
    "growth": (568, "growth_on_nitrate", "growth_on_ammonium"),
    "phytoplankton mortality": (192, "phytoplankton_mortality"),
    "grazing": (383, "grazing"),
    "zooplankton mortality": (146, "zooplankton_mortality"),
    "excretion": (165, "excretion"),
    "fast detritus remineralised": (19, "fast_nitrogen_remineralisation"),
    "slow detritus remineralised": (145, "slow_nitrogen_remineralisation"),
    "fast detritus settled": (271, "fast_settling"),
    "slow detritus settled": (62, "slow_settling"),
    "released from the bed": (333, "bed_nitrogen_release"),
}
GAINS = {(0, 2): 0.55, (2, 4): 0.53, (4, 6): 0.45}  # g in a year, by depth
_SEED = 0.5


def year(data: Path) -> tuple[pd.DataFrame, Figure]:
    described = column.scenario("shallow_year", data / "column" / "shallow_year", "galperin")
    nitrogen = {"phytoplankton": 1, "zooplankton": 0.4, "ammonium": 0}
    described["initial"] |= {name: f"{value} mmol N/m3" for name, value in nitrogen.items()}
    described["initial"] |= {
        "nitrate": {"depth": [1.5, 7], "values": [12.02, 9.88], "unit": "uM"},
        "phosphate": "0.6 uM",
    }
    mussel = {"type": "mussel_ingestion", "density": 0.001, "initial": {"dry_weight": _SEED}}
    ropes = {f"from_{top}": {**mussel, "top": top, "bottom": bottom} for top, bottom in GAINS}
    results = littoral.run(described, {"output.every": "1 d", "processes": {"plankton": {"type": "npzd"}, **ropes}})
    flows = pd.Series(results["nitrogen_flow"].values[-1] / 0.014, results["reaction_name"].values)
    rows = {
        f"{name} (mmol N/m²)": (published, sum(flows[f"plankton: {reaction}"] for reaction in reactions))
        for name, (published, *reactions) in TABLE_5_1.items()
    }
    figure = Figure(figsize=(11, 3.6), layout="constrained")
    blooms, gains = figure.subplots(1, 2)
    image = blooms.pcolormesh(results.time, results.depth, results.phytoplankton.values.T, shading="nearest")
    figure.colorbar(image, label="phytoplankton (g C/m³)")
    blooms.set(ylabel="depth (m)", ylim=(11.5, 0))
    for (top, bottom), published in GAINS.items():
        gain = results[f"from_{top}_mean_dry_weight"].values - _SEED
        rows[f"mussel gain at {top} to {bottom} m (g)"] = (published, gain[-1])
        gains.plot(results.time, gain, label=f"{top} to {bottom} m")
    gains.set(ylabel="gain of one mussel (g dry weight)")
    gains.legend()
    for axes in (blooms, gains):
        tidy_dates(axes.xaxis)
    table = pd.DataFrame(rows, index=["Poulsen", "Littoral"]).T
    return table.assign(**{"difference (%)": np.round(100 * (table["Littoral"] / table["Poulsen"] - 1))}), figure
