"""Sweeps: each measure against the keys, and the series behind the measures."""

from typing import Any

import numpy as np
import xarray as xr
from matplotlib.figure import Figure

from littoral.core.errors import InputError
from littoral.core.units import split_value
from littoral.results.plots.canvas import ACCENT, MAIN, add_legend, label, panels, plain, shades, tidy_dates
from littoral.studies.tables import listed

_MOST_PANELS, _MOST_LINES = 12, 200


def plot_sweep(study: xr.Dataset) -> Figure:
    measures, keys = listed(study, "measures"), [str(it) for it in study.failure.dims if it != "draw"]
    series = listed(study, "plotted_series") or [
        str(name) for name, it in study.data_vars.items() if "time" in it.dims and "percentile" not in it.dims
    ][:2]  # fmt: skip
    drawn = [*((_measure, it) for it in measures), *((_series, it) for it in series)][:_MOST_PANELS]
    figure, axes = panels(max(1, len(drawn)), 3 if len(drawn) > 4 else 2)
    for panel, (draw, name) in zip(axes, drawn, strict=False):
        draw(panel, study, name, keys)
        tidy_dates(panel.xaxis)
    failed = int((study.failure != "").sum())
    figure.suptitle(plain(f"{study.title}: {study.failure.size} members" + f", {failed} failed" * bool(failed), 90))
    return figure


def _positions(key: xr.DataArray) -> tuple[Any, str]:
    """Texts that are numbers in one unit lie on a scale."""
    if key.dtype.kind not in "OUT":
        return key.values, label(key)
    try:
        numbers, units = zip(*map(split_value, key.values), strict=True)
    except InputError:
        numbers, units = (), ()
    if len(set(units)) == 1 and units[0][:1] != "-":
        return np.array(numbers), plain(f"{key.name} ({units[0]})")
    return np.array([plain(it, 14) for it in key.values]), label(key)


def _lines(values: xr.DataArray, keys: list[str]) -> list[tuple[dict[str, Any], str, Any]]:
    """For each combination of these keys: its indices, its name and its colour."""
    places = [dict(zip(keys, it, strict=True)) for it in np.ndindex(*(values.sizes[key] for key in keys))]
    places = places[:: -(-len(places) // _MOST_LINES)]
    names = [", ".join(_shown(values[key], index) for key, index in place.items()) for place in places]
    return list(zip(places, map(plain, names), shades(len(places)), strict=True))


def _shown(key: xr.DataArray, index: int) -> str:
    unit = key.attrs.get("units", "1")
    value = key.values[index]
    return (f"{value:g}" if key.dtype.kind == "f" else str(value).partition("T00:00:00")[0]) + f" {unit}" * (
        unit != "1"
    )


def _band(panel: Any, x: Any, levels: xr.DataArray, colour: Any, name: str) -> None:
    low, lower, median, upper, high = levels.transpose("percentile", ...).values
    for bottom, top in ((low, high), (lower, upper)):
        panel.fill_between(x, bottom, top, color=colour, alpha=0.2, linewidth=0)
    panel.plot(x, median, color=colour, label=name or None)
    panel.set_title("median, with 25–75 % and 5–95 % of the draws", fontsize=8)


def _measure(panel: Any, study: xr.Dataset, name: str, keys: list[str]) -> None:
    values = study[name]
    if not keys:
        sound = values.values[np.isfinite(values.values)]
        varies = np.ptp(sound) > 1e-9 * np.abs(sound).max()
        panel.hist(
            sound,
            bins=min(40, int(np.sqrt(len(sound))) + 3),
            range=None if varies else (sound[0] - 0.5, sound[0] + 0.5),
            color=MAIN,
        )
        low, _, median, _, high = study[f"{name}_percentiles"].values
        panel.axvline(median, color=ACCENT, label=f"median {median:.3g}")
        panel.axvspan(low, high, color=ACCENT, alpha=0.12, zorder=0, label=f"5–95 %: {low:.3g} to {high:.3g}")
        panel.set(xlabel=label(values), ylabel="draws")
        add_legend(panel)
        return
    along = max(keys, key=values.sizes.__getitem__)
    (x, title), others = _positions(study[along]), [key for key in keys if key != along]
    order = np.argsort(x) if x.dtype.kind != "U" else np.arange(len(x))
    for place, line, colour in _lines(values, others):
        place = place | {along: order}
        if "draw" in values.dims:
            _band(panel, x[order], study[f"{name}_percentiles"].isel(place), colour, line)
        else:
            panel.plot(
                x[order], values.isel(place), "o-" if len(x) < 40 else "-", color=colour, label=line or None, ms=4
            )
    panel.set(xlabel=title, ylabel=label(values))
    add_legend(panel, ", ".join(others))


def _series(panel: Any, study: xr.Dataset, name: str, keys: list[str]) -> None:
    values = study[f"{name}_percentiles" if "draw" in study.dims else name]
    time = next(str(it) for it in values.dims if str(it).endswith("time"))
    averaged = [it for it in values.dims if it not in (*keys, time, "percentile")]
    for place, line, colour in _lines(values, keys):
        own = values.isel(place).mean(averaged).dropna(time, how="all")
        if "draw" in study.dims:
            _band(panel, own[time].values, own, colour, line)
        else:
            panel.plot(own[time].values, own, color=colour, label=line, linewidth=1.2)
    panel.set(
        xlabel="time (UTC)", ylabel=label(study[name]) + f"\nmean over {', '.join(map(str, averaged))}" * bool(averaged)
    )
    add_legend(panel, ", ".join(keys))
