"""Sweeps: each measure against the keys, and the series behind the measures."""

from typing import Any

import numpy as np
import xarray as xr
from matplotlib.figure import Figure

from littoral.core.errors import InputError
from littoral.core.units import split_value
from littoral.core.variables import MEAN_OVER
from littoral.results.labels import key_label
from littoral.results.own_units import readable_unit
from littoral.results.plots.canvas import (
    ACCENT,
    MAIN,
    MOST_IN_LEGEND,
    add_legend,
    add_title,
    label,
    panels,
    plain,
    shades,
    tidy_dates,
    unit_of,
)
from littoral.studies.output.tables import listed

_MOST_PANELS, _MOST_LINES = 12, 200
_LEAST_SPAN = 0.05  # of an axis, relative to its values: a trifling difference must not look like a trend


def plot_sweep(study: xr.Dataset) -> Figure:
    measures, keys = listed(study, "measures"), [str(it) for it in study.failure.dims if it != "draw"]
    series = (
        listed(study, "plotted_series")
        or [
            str(name)
            for name, it in study.data_vars.items()
            if "time" in it.dims and not {"percentile", "bound"} & set(it.dims)
        ][:2]
    )
    drawn = [*((_measure, it) for it in measures), *((_series, it) for it in series)][:_MOST_PANELS]
    figure, axes = panels(max(1, len(drawn)), 3 if len(drawn) > 6 else 2, 3.8)
    for panel, (draw, name) in zip(axes, drawn, strict=False):
        draw(panel, study, name, keys)
        tidy_dates(panel.xaxis)
    failed = int((study.failure != "").sum())
    add_title(figure, f"{study.title}: {study.failure.size} members" + f", {failed} failed" * bool(failed))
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
        return np.array(numbers), plain(f"{key.long_name} ({readable_unit(units[0])})")
    return np.array([plain(it, 14) for it in key.values]), label(key)


def _lines(values: xr.DataArray, keys: list[str]) -> list[tuple[dict[str, Any], str, Any]]:
    """For each combination of these keys: its indices, its name and its colour. Failed members get no line."""
    has_values = values.notnull().any([it for it in values.dims if it not in keys]).transpose(*keys)
    places = [dict(zip(keys, it, strict=True)) for it in np.argwhere(has_values.values)]
    places = places[:: -(-len(places) // _MOST_LINES) or 1]
    names = [", ".join(_shown(values[key], index) for key, index in place.items()) for place in places]
    return list(zip(places, map(plain, names), shades(len(places)), strict=True))


def _shown(key: xr.DataArray, index: int) -> str:
    value = key.values[index]
    text = f"{value:g}" if key.dtype.kind == "f" else str(value).partition("T00:00:00")[0]
    return f"{text} {unit_of(key).removeprefix('1')}".removesuffix(" dimensionless")


def _legend_below(panel: Any, keys: list[str]) -> None:
    """Lines may fill the whole panel. Of too many, an even selection shows how the colours run."""
    lines, names = panel.get_legend_handles_labels()
    if not lines:
        return
    chosen = np.unique(np.linspace(0, len(lines) - 1, MOST_IN_LEGEND - 1).round().astype(int))
    part = f" ({len(chosen)} of {len(lines)} lines)" * (len(chosen) < len(lines))
    panel.legend(
        [lines[it] for it in chosen],
        [names[it] for it in chosen],
        title=plain(", ".join(map(key_label, keys)) + part, 60),
        loc="upper center",
        bbox_to_anchor=(0.5, 0),
        borderaxespad=4.5,
        ncols=min(3, max(1, 54 // (max(map(len, names)) + 5))),
        fontsize=8,
        title_fontsize=8,
    )


def _rounded(number: float) -> str:
    return f"{float(f'{number:.3g}'):g}"


def _band(panel: Any, x: Any, levels: xr.DataArray, colour: Any, name: str) -> None:
    low, lower, median, upper, high = levels.transpose("percentile", ...).values
    for bottom, top in ((low, high), (lower, upper)):
        panel.fill_between(x, bottom, top, color=colour, alpha=0.2, linewidth=0)
    panel.plot(x, median, color=colour, label=name or None)
    panel.set_title("median, with 25–75 % and 5–95 % of the draws", fontsize=8)


def _measure(panel: Any, study: xr.Dataset, name: str, keys: list[str]) -> None:
    values = study[name]
    if values.isnull().all():
        panel.set_axis_off()
        panel.set_title(plain(f"{values.long_name}: no member has one"), fontsize=9)
        return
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
        panel.axvline(median, color=ACCENT, label=f"median {_rounded(median)}")
        panel.axvspan(
            low, high, color=ACCENT, alpha=0.12, zorder=0, label=f"5–95 %: {_rounded(low)} to {_rounded(high)}"
        )
        panel.set(xlabel=label(values), ylabel="draws", ylim=(0, 1.25 * panel.get_ylim()[1]))  # room for the legend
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
    middle, span = np.mean(panel.get_ylim()), np.ptp(panel.get_ylim())
    if span < (least := _LEAST_SPAN * abs(middle)):
        panel.set_ylim(middle - least / 2, middle + least / 2)
    _legend_below(panel, others)


def _series(panel: Any, study: xr.Dataset, name: str, keys: list[str]) -> None:
    values = study[f"{name}_percentiles" if "draw" in study.dims else name]
    time = next(str(it) for it in values.dims if str(it).endswith("time"))
    averaged = [it for it in values.dims if it not in (*keys, time, "percentile")]
    for place, line, colour in _lines(values, keys):
        own = values.isel(place)
        if averaged and MEAN_OVER in study[name].attrs:  # zero stands for a layer or a cell without the stock
            own = own.where((own.fillna(0) != 0).any(time))
        own = own.mean(averaged).dropna(time, how="all")
        if "draw" in study.dims:
            _band(panel, own[time].values, own, colour, line)
        else:
            panel.plot(own[time].values, own, color=colour, label=line, linewidth=1.2)
    panel.set(
        xlabel="time (UTC)", ylabel=label(study[name]) + f"\nmean over {', '.join(map(str, averaged))}" * bool(averaged)
    )
    _legend_below(panel, keys)
