"""The fine grid of a footprint: where it lies, which column holds each cell, and where on it waste sets out."""

import math
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
import shapely

from littoral.core.arrays import Array
from littoral.core.errors import InputError
from littoral.core.footprint_settings import Footprint
from littoral.domains.footprint.records import LAND

if TYPE_CHECKING:
    from littoral.domains.spatial.chart import Chart

MOST_CELLS = 4_000_000
_FEWEST_POINTS = 5000
_SMALLEST_FARM = 1.0  # m²


class BedMap(NamedTuple):
    """Its metres count east and north from its south-west corner."""

    x: Array  # centres, in the domain's coordinates
    y: Array
    is_geographic: bool
    outline: shapely.Geometry  # of the farm, in those coordinates
    outline_area: float  # m²
    columns: Array  # [y, x]: the domain's column, or LAND
    points: Array  # [point, (x, y)], in its metres
    point_columns: Array


def own_outline(settings: Footprint, area: float | None) -> shapely.Geometry:
    """Of a farm in a box or column."""
    if settings.pens:
        pens = shapely.buffer(shapely.points(settings.pens.centres), settings.pens.diameter / 2, quad_segs=32)
        if shapely.union_all(pens).area < 0.99 * shapely.area(pens).sum():
            raise InputError("the pens overlap", "Give their centres in metres, and check the diameter.", key="pens")
        return shapely.union_all(pens)
    if settings.outline:
        if len(settings.outline) < 3 or not (polygon := shapely.Polygon(settings.outline)).is_valid:
            remedy = "Give three or more corners, in order round the farm."
            raise InputError("these corners do not enclose an area", remedy, key="outline")
        if not (0.01 < polygon.area / area < 100 if area else polygon.area >= _SMALLEST_FARM):
            cause = f"this outline holds {polygon.area:.3g} m2" + (f", and the farm {area:.3g} m2" if area else "")
            raise InputError(cause, "Give the corners in metres, not in degrees.", key="outline")
        return polygon
    if area is None:
        raise InputError("the shape of the farm is not known", "Add outline here, or area to the farm.")
    half = math.sqrt(area) / 2
    return shapely.box(-half, -half, half, half)


def make_bed_map(settings: Footprint, outline: shapely.Geometry, chart: "Chart | None") -> BedMap:
    """Without a chart the sea is one column, and has no end."""
    if not outline.area:
        raise InputError("the farm has no area", "Give it one, or leave its footprint out.")
    metres = np.array(chart.map_frame.metres_in_unit(outline.centroid.y) if chart else (1.0, 1.0))
    size = settings.cell_size / metres
    low, high = np.reshape(outline.bounds, (2, 2)) + np.outer([-1, 1], settings.margin / metres)
    # Cells lie on multiples of their size, so that the maps of two farms can be added.
    first, end = np.floor(low / size + 1e-9), np.ceil(high / size - 1e-9)
    if chart:  # a cell beyond the domain would count as land, and hold back what leaves by an open boundary
        least, most = np.reshape(chart.bounds, (2, 2)) / size
        first, end = np.maximum(first, np.round(least)), np.minimum(end, np.round(most))
    if (cells := np.prod(end - first)) > MOST_CELLS:
        cause = f"its map would have {cells:,.0f} cells, and the limit is {MOST_CELLS:,}"
        raise InputError(cause, "Raise cell_size, or lower margin.")
    x, y = ((np.arange(first[axis], end[axis]) + 0.5) * size[axis] for axis in range(2))
    columns = _columns_at(chart, x, y) if chart else np.zeros((len(y), len(x)), np.int64)
    in_cells = shapely.transform(outline, lambda corners: corners / size - first)
    points = _points_within(in_cells, columns)
    if not len(points):
        raise InputError("no cell of its map has water under the farm", "Lower cell_size, or move the farm.")
    holders = columns[points[:, 1].astype(np.intp), points[:, 0].astype(np.intp)]
    is_geographic = bool(chart and chart.is_geographic)
    return BedMap(
        x, y, is_geographic, outline, outline.area * metres.prod(), columns, points * settings.cell_size, holders
    )


def _columns_at(chart: "Chart", x: Array, y: Array) -> Array:
    """Of two columns that share a centre on their edge, the later."""
    columns = np.full((len(y), len(x)), LAND, np.int64)
    index = shapely.STRtree(chart.outlines)
    for row, north in enumerate(y):
        cells, holders = index.query(shapely.points(x, north), predicate="intersects")
        np.maximum.at(columns[row], cells, holders)
    if chart.wetness:  # a bed may go on above the shore
        columns[chart.wetness.is_land[columns]] = LAND
    return columns


def _points_within(outline: shapely.Geometry, columns: Array) -> Array:
    """In cells. Each cell holds a whole number of rows of them, or they would leave a pattern."""
    per_cell = math.ceil(math.sqrt(_FEWEST_POINTS / outline.area))
    found = [np.zeros((0, 2))]
    for part in shapely.get_parts(outline):
        west, south, east, north = np.multiply(part.bounds, per_cell)
        x = (np.arange(math.floor(west), math.ceil(east)) + 0.5) / per_cell
        shapely.prepare(part)
        for y in (np.arange(math.floor(south), math.ceil(north)) + 0.5) / per_cell:
            inside = x[shapely.contains_xy(part, x, y)]
            found.append(np.column_stack([inside, np.full(len(inside), y)]))
    points = np.concatenate(found)
    points = points[((points >= 0) & (points < columns.shape[::-1])).all(axis=1)]
    return points[columns[points[:, 1].astype(np.intp), points[:, 0].astype(np.intp)] != LAND]
