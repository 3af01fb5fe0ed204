"""Site maps."""

from typing import Any

import numpy as np
import xarray as xr
from matplotlib.figure import Figure
from matplotlib.patches import PathPatch
from matplotlib.path import Path

from littoral.results.plots.canvas import ACCENT, COLOUR_MAP, add_title, label, panels
from littoral.results.summary import format_number
from littoral.results.wording import show_place
from littoral.sites.coastline import coastline
from littoral.studies.output.places import best_cell, is_world, places_of
from littoral.studies.output.tables import listed

_LAND = "#e4e0d8"
_WORLD_DETAIL, _WORLD_WIDTH = 0.3, 11.0  # degrees, and inches


def plot_map(study: xr.Dataset) -> Figure:
    if is_world(study):
        return _plot_world(study)
    measures = listed(study, "measures")
    figure, axes = panels(len(measures), height=4)
    north, east = (it.values for it in xr.broadcast(study.latitude, study.longitude))
    is_mesh = north.ndim == 2 and min(north.shape) > 1 and np.isfinite(north + east).all()
    failed = study.failure.values != ""
    for panel, name in zip(axes, measures, strict=True):
        if is_mesh:
            colours = panel.pcolormesh(east, north, study[name].values, cmap=COLOUR_MAP, shading="nearest")
        else:
            colours = panel.scatter(east, north, c=study[name].values, cmap=COLOUR_MAP, s=30)
        if failed.any():
            panel.plot(east[failed], north[failed], "x", color=ACCENT, label="failed")
        _mark(panel, study, name)
        panel.figure.colorbar(colours, ax=panel, label=label(study[name]), location="top", shrink=0.8)
        panel.set(xlabel="longitude (°E)", ylabel="latitude (°N)", facecolor=_LAND)
        panel.set_aspect(1 / max(0.1, np.cos(np.radians(np.nanmean(north)))) if is_mesh else "auto")
        panel.locator_params(nbins=5)
        panel.figure.legend(loc="outside lower center", fontsize=8)
    add_title(figure, study.title)
    return figure


def _plot_world(study: xr.Dataset) -> Figure:
    measures, land = listed(study, "measures"), coastline().outlines(_WORLD_DETAIL)
    figure, axes = panels(len(measures), columns=1, height=5)
    figure.set_figwidth(_WORLD_WIDTH)
    east, north = np.meshgrid(study.longitude, study.latitude)
    is_unsuited, failed = study.unsuited.values != "", study.failure.values != ""
    for panel, name in zip(axes, measures, strict=True):
        panel.add_patch(PathPatch(Path.make_compound_path(*map(Path, land)), facecolor=_LAND, linewidth=0))
        values, cell = study[name].values, {"marker": "s", "s": 5, "linewidths": 0}
        left_out, is_run = is_unsuited & np.isnan(values), np.isfinite(values)
        if left_out.any():
            panel.scatter(east[left_out], north[left_out], c="#c4c8cc", label="frozen, too warm or too fresh", **cell)
        colours = panel.scatter(east[is_run], north[is_run], c=values[is_run], cmap=COLOUR_MAP, **cell)
        if failed.any():
            panel.plot(east[failed], north[failed], "x", color=ACCENT, ms=3, label="failed")
        panel.figure.colorbar(colours, ax=panel, label=label(study[name]), shrink=0.7, pad=0.015)
        panel.set(xlabel="longitude (°E)", ylabel="latitude (°N)", xlim=(-180, 180), ylim=(-80, 85), aspect="equal")
        if left_out.any() or failed.any():
            panel.legend(loc="lower left", fontsize=8, markerscale=2.5, bbox_to_anchor=(0, 0.15))
    add_title(figure, f"{study.title}: a first guess")
    return figure


def _mark(panel: Any, study: xr.Dataset, name: str) -> None:
    """A site far outside the grid would shrink it to a speck."""
    places, (cell, rank) = places_of(study), best_cell(study, name)
    north, east = places.latitudes[cell], places.longitudes[cell]
    text = f"{rank} cell: {show_place(round(float(north), 4), round(float(east), 4))}"
    panel.plot(east, north, "*", color=ACCENT, mec="white", ms=15, label=text, clip_on=False)
    gap, site = np.nanmin(places.distances), f"the site: {show_place(*places.site)}"
    is_near = gap <= np.nanmax(places.distances) / 2
    at = places.site[::-1] if is_near else ([], [])
    text = site if is_near else f"{site}, {format_number(gap)} km off the map"
    panel.plot(*at, "o", color="white", mec="black", ms=6, label=text)
