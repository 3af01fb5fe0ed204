"""What every map of a run has in common: the cells, the coast, and what stands in the water."""

import json
from collections.abc import Iterator
from functools import cached_property
from typing import Any

import numpy as np
import shapely
import xarray as xr
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.colors import ListedColormap
from matplotlib.image import PcolorImage
from matplotlib.ticker import FuncFormatter

from littoral.core.arrays import Array
from littoral.domains.spatial.overview import FEATURES, LAND_ABOVE
from littoral.readers.bathymetry.grid import edges_around
from littoral.results.plots import canvas
from littoral.results.wetness import wet_cells

Window = tuple[float, float, float, float]  # west, south, east and north

_LAND, _NO_VALUE, _COAST = "#e3dcc8", "#c4c8cc", "#3a3a3a"
_LEASE, _BOUNDARY, _DISCHARGE = "#ff2fa0", "#ff7f00", "#00c8ff"
_MOST_DRAWN_SINGLY = 10_000  # cells; more are quicker as an image
_MOST_LABELS = 24  # of one kind
_LONGEST_TO_SCALE = 5.0  # a longer, thinner channel is easier to read out of scale


class Ground:
    """Values are on `[y, x]` or on the columns, and positions are those of the map, also for a rotated grid."""

    def __init__(self, results: xr.Dataset) -> None:
        self._results, self.is_grid = results, "x" in results.dims
        names = ("column_x", "column_y") if not self.is_grid else ("map_x", "map_y") if "map_x" in results else "xy"
        self._wet: dict[int, Array] = {}
        self._is_upright = names == "xy"
        self.is_geographic = str(results[names[0]].attrs["units"]).startswith("degree")
        x, y = (results[it].values for it in names)
        self.x, self.y = np.meshgrid(x, y) if self._is_upright else (x, y)
        self._features = results[FEATURES].attrs if FEATURES in results else {}
        bed = results.get("bed_depth" if self.is_grid else "column_bed_depth")
        self.bed_depth = np.zeros(self.x.shape) if bed is None else bed.values
        self.is_sea = self.bed_depth > -(np.inf if bed is None else self._features.get(LAND_ABOVE, np.inf))

    @cached_property
    def _corners(self) -> Array:
        """As x + iy: `[y + 1, x + 1]`, or `[column, corner]`."""
        results = self._results
        if not self.is_grid:
            return np.asarray(results["column_outline_x"].values + 1j * results["column_outline_y"].values)
        x, y = results["x"].values, results["y"].values
        spans = [np.ptp(it) / (len(it) - 1) if len(it) > 1 else 0.0 for it in (x, y)]
        area = np.nanmax(results["cell_area"].values) if "cell_area" in results and not self.is_geographic else 0.0
        lone = area / max(spans) if area and max(spans) else max(spans) or np.sqrt(area) or 0.01
        across, along = (_edges(it) if len(it) > 1 else it + np.array([-0.5, 0.5]) * lone for it in (x, y))
        corners, own = across + 1j * along[:, np.newaxis], (x + 1j * y[:, np.newaxis]).ravel()
        if self._is_upright:
            return np.asarray(corners)
        placed = (self.x + 1j * self.y).ravel()
        turn = (placed[-1] - placed[0]) / (own[-1] - own[0]) if len(own) > 1 else 1.0
        return np.asarray(placed[0] + turn * (corners - own[0]))

    @cached_property
    def bounds(self) -> Window:
        corners = self._corners
        return corners.real.min(), corners.imag.min(), corners.real.max(), corners.imag.max()

    @cached_property
    def stretch(self) -> float:
        """The length on the ground of a unit of y, over that of a unit of x."""
        return float(1 / np.cos(np.radians(np.mean(self.bounds[1::2])))) if self.is_geographic else 1.0

    def cell_size(self, is_chosen: Array) -> float:
        """The usual one of some cells, in the unit of y."""
        corners = self._corners.real / self.stretch + 1j * self._corners.imag
        if self.is_grid:
            corners = np.stack([corners[:-1, :-1], corners[:-1, 1:], corners[1:, 1:], corners[1:, :-1]], axis=-1)
        own = corners[is_chosen] - corners[is_chosen][:, :1]
        return float(np.sqrt(np.median(0.5 * np.abs((own.conj() * np.roll(own, -1, axis=1)).imag.sum(axis=1)))))

    def shape_of(self, window: Window) -> float:
        """Height over width, as it is drawn."""
        west, south, east, north = window
        true = self.stretch * (north - south) / (east - west)
        return true if 1 / _LONGEST_TO_SCALE < true < _LONGEST_TO_SCALE else 0.3 if true < 1 else 1 / 0.3

    def within(self, window: Window) -> Array:
        west, south, east, north = window
        return np.asarray((self.x >= west) & (self.x <= east) & (self.y >= south) & (self.y <= north))

    def by_layer(self, variable: xr.DataArray) -> Array:
        """A variable at one time, with its layers first."""
        if "segment" in variable.dims:
            return np.asarray(variable.values[self._segments])
        return variable.values if "layer" in variable.dims else variable.values[np.newaxis]

    @property
    def layers(self) -> int:
        return len(self._segments) if "segment_layer" in self._results else self._results.sizes.get("layer", 1)

    @cached_property
    def _segments(self) -> Array:
        layers = self._results["segment_layer"].values
        return np.argsort(layers, kind="stable").reshape(layers.max(), -1)

    def is_wet(self, time: int) -> Array:
        if time not in self._wet:  # several maps show the same times
            found = wet_cells(self._results, time)
            self._wet[time] = np.asarray(self.is_sea if found is None else found.values)
        return self._wet[time]

    def fill(self, axes: Any, values: Array, **style: Any) -> Any:
        corners = self._corners
        if self._is_upright and values.size > _MOST_DRAWN_SINGLY:
            return axes.pcolorfast(corners[0].real, corners[:, 0].imag, np.ma.masked_invalid(values), **style)
        if self.is_grid:
            return axes.pcolormesh(corners.real, corners.imag, values, rasterized=True, **style)
        outlines: Any = np.stack([corners.real, corners.imag], axis=-1)
        cells = PolyCollection(outlines, array=values, linewidths=0, antialiased=False, rasterized=True, **style)
        return axes.add_collection(cells)

    def refill(self, image: Any, values: Array) -> None:
        if isinstance(image, PcolorImage):  # of uneven cells
            image.set_data(self._corners[0].real, self._corners[:, 0].imag, np.ma.masked_invalid(values))
        else:
            image.set_array(np.ma.masked_invalid(values))

    def tint(self, axes: Any, is_chosen: Array, colour: str, order: float) -> Any:
        return self.fill(axes, np.where(is_chosen, 0.0, np.nan), cmap=ListedColormap([colour]), zorder=order)

    def frame(self, axes: Any, window: Window) -> None:
        """Sets up the axes, with land and the cells that have no value. Call it after all else is drawn."""
        self.tint(axes, self.is_sea, _NO_VALUE, -1)
        west, south, east, north = window
        axes.set(xlim=(west, east), ylim=(south, north), facecolor=_LAND)
        is_to_scale = np.isclose(self.shape_of(window), self.stretch * (north - south) / (east - west))
        axes.set_aspect(self.stretch if is_to_scale else "auto")
        is_far = not self.is_geographic and max(east - west, north - south) > 3000
        for axis in (axes.xaxis, axes.yaxis) if is_far else ():
            axis.set_major_formatter(FuncFormatter(lambda metres, _: f"{metres / 1000:.10g}"))
        unit = "km" if is_far else "m"
        across, along = ("longitude (°E)", "latitude (°N)") if self.is_geographic else (f"x ({unit})", f"y ({unit})")
        axes.set(xlabel=across + ", not to scale with y" * (not is_to_scale), ylabel=along)
        axes.locator_params(nbins=4)

    def outline(self, axes: Any) -> list[Any]:
        """The coast and the leases."""
        coast = [*self._rim(self.is_sea), *self._lines(self.shapes("walls").values())]
        leases = self._lines(self.leases.values())
        lines = [(coast, _COAST, 0.6, None), (leases, "white", 2.4, None), (leases, _LEASE, 1.3, "lease")]
        return [
            axes.add_collection(LineCollection([_joined(it)], colors=colour, linewidths=width, label=label, zorder=3))
            for it, colour, width, label in lines
            if it
        ]

    def mark(self, axes: Any, window: Window, *, with_names: bool) -> list[Any]:
        """Open boundaries, discharges and stations."""
        drawn = []
        boundaries, discharges, stations = (
            {
                name: it
                for name, it in shapes.items()
                if it.intersects(shapely.box(*window).buffer(0.03 * (window[3] - window[1])))
            }
            for shapes in (self.shapes("open_boundaries"), self.shapes("discharges"), self._stations())
        )
        for shape in boundaries.values():
            has_faces = isinstance(shape, shapely.MultiLineString)
            points = _joined(self._lines([shape])) if has_faces else shapely.get_coordinates(shape)
            style: dict[str, Any] = (
                {"linewidth": 3.0, "clip_on": window != self.bounds}
                if has_faces
                else {"marker": "s", "markersize": 2.5, "linestyle": ""}
            )
            drawn += axes.plot(*points.T, color=_BOUNDARY, label="open boundary", zorder=4, **style)
        for shapes, marker, colour, label in (
            (discharges, "v", _DISCHARGE, "discharge"),
            (stations, "o", "white", "station"),
        ):
            for points in [shapely.get_coordinates(list(shapes.values()))] if shapes else ():
                size = (7 if marker == "v" else 4.5) if len(points) < 50 else 2
                style = {"markeredgecolor": "black", "markeredgewidth": 0.6, "markersize": size, "zorder": 5}
                drawn += axes.plot(*points.T, marker, color=colour, label=label, **style)
        named = [
            it for shapes in (boundaries, discharges, self.leases, stations) for it in [*shapes.items()][:_MOST_LABELS]
        ]
        return [*drawn, *(_names(axes, named, window) if with_names else ())]

    def shapes(self, kind: str) -> dict[str, shapely.Geometry]:
        return {name: shapely.geometry.shape(it) for name, it in json.loads(self._features.get(kind, "{}")).items()}

    @cached_property
    def leases(self) -> dict[str, shapely.Geometry]:
        """Results that hold no outline of a farm give that of its cells."""
        leases = self.shapes("leases")
        for process in json.loads(self._results.attrs.get("processes", "[]")):
            cover = self._results.get(f"{process['prefix']}_covered_share")
            if not self._features and cover is not None and (cover.values == 0).any():
                leases[process["name"]] = shapely.MultiLineString(self._rim(cover.values > 0))
        return leases

    def _stations(self) -> dict[str, shapely.Geometry]:
        if "station_name" not in self._results:
            return {}
        names, x, y = (self._results[f"station_{part}"].values for part in ("name", "x", "y"))
        return dict(zip(map(str, names), shapely.points(x, y), strict=True))

    def _rim(self, is_chosen: Array) -> list[Array]:
        """The sides that part the chosen cells from the others."""
        corners = self._corners
        if self.is_grid:
            across, along = (np.diff(is_chosen, axis=axis, prepend=False, append=False) for axis in (0, 1))
            starts = np.concatenate([corners[:, :-1][across], corners[:-1][along]])
            ends = np.concatenate([corners[:, 1:][across], corners[1:][along]])
        else:
            size = self.cell_size(np.ones_like(is_chosen))
            rounded = np.round(corners[is_chosen] / size, 4) * size
            sides = np.sort(np.stack([rounded, np.roll(rounded, -1, axis=1)], axis=-1).reshape(-1, 2), axis=1)
            sides = sides[np.lexsort((sides[:, 1], sides[:, 0]))]
            is_twin = np.append((sides[1:] == sides[:-1]).all(axis=1), False)
            starts, ends = sides[~is_twin & ~np.roll(is_twin, 1)].T
        return list(np.column_stack([starts.real, starts.imag, ends.real, ends.imag]).reshape(-1, 2, 2))

    @staticmethod
    def _lines(shapes: Any) -> list[Array]:
        parts = shapely.get_parts(list(shapes))
        is_area = shapely.get_dimensions(parts) == 2
        return [shapely.get_coordinates(it) for it in (*shapely.get_rings(parts[is_area]), *parts[~is_area])]


def _edges(centres: Array) -> Array:
    """Centres fix the edges but for the first. That is where most neighbours get the same width."""
    signs = (-1.0) ** np.arange(len(centres) + 1)
    from_zero = signs * np.append(0, np.cumsum(2 * signs[1:] * (centres - centres[0]))) + centres[0]
    edges = from_zero - signs * np.median(np.diff(from_zero, 2) * signs[:-2]) / 4
    return edges if np.all(np.diff(edges) > 0) else edges_around(centres)


def _joined(lines: list[Array]) -> Array:
    """As one line with gaps, which is much quicker to draw than many."""
    return np.insert(np.concatenate(lines), np.cumsum([len(it) for it in lines]), np.nan, axis=0)


def _names(axes: Any, named: list[tuple[str, shapely.Geometry]], window: Window) -> Iterator[Any]:
    """Each stands towards the middle of the map, unless an earlier one is in the way."""
    box = axes.get_position().size * axes.figure.get_size_inches() * 72  # points
    taken: list[shapely.Geometry] = []
    for name, shape in named:
        points = shapely.get_coordinates(shape)
        shares = (points - window[:2]) / np.subtract(window[2:], window[:2])
        inward = 1 if shares[:, 0].mean() < 0.5 else -1
        at = int(np.argmax(shares[:, 0] * inward)) if shape.area else len(points) // 2
        if not np.all(np.abs(shares[at] - 0.5) < 0.53):
            continue
        (x, y), text, upward = shares[at] * box, canvas.shortened(name, 22), 1 if shares[at, 1] < 0.9 else -1
        ways = [(across * inward, along * upward) for across in (1, -1) for along in (1, -1)]
        rooms = [shapely.box(x + 4 * i, y + 2 * j, x + (6 + 4.3 * len(text)) * i, y + 12 * j) for i, j in ways]
        crowding = [
            shapely.area(shapely.intersection(it, taken)).sum() + (it - shapely.box(0, 0, *box)).area for it in rooms
        ]
        taken.append(rooms[best := int(np.argmin(np.round(crowding)))])
        across, along = ways[best]
        style = {"ha": "left" if across > 0 else "right", "va": "bottom" if along > 0 else "top", "fontsize": 7.5}
        backing = {"facecolor": "white", "alpha": 0.75, "edgecolor": "none", "pad": 1}
        yield axes.annotate(
            text,
            points[at],
            (5 * across, 3 * along),
            textcoords="offset points",
            bbox=backing,
            zorder=6,
            annotation_clip=False,
            **style,
        )
