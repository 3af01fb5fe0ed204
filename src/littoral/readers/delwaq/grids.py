"""The outline of each water column, from a curvilinear grid or an unstructured mesh."""

from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import shapely

from littoral.core.arrays import Array
from littoral.core.errors import InputError
from littoral.readers.delwaq.hyd import Hyd
from littoral.readers.delwaq.records import WRITE_AGAIN, as_floats, read_words

_INDEX_HEADER = 7  # the grid's two sizes, segments in a layer, layers, and exchanges in three directions
_WITHOUT_1D = "Stored flow needs a 2D or 3D model: replace any 1D network by cells or by sources."
_OLD_MESH = ("FlowElemContour_x", "FlowElemContour_y")
_FILL = 1e30  # anything larger stands for no corner


class Grid(NamedTuple):
    """Without aggregation, Delft3D-FLOW makes a segment of every point of its matrix, land included."""

    outlines: Array  # [water column]: shapely polygons
    is_water: Array  # [segment of the top layer]
    numbers: Array | None = None  # of a curvilinear grid: [m, n], the top segment of each cell from 1
    reference_system: str = ""

    def segment_at(self, x: float, y: float) -> int | None:
        """The top segment, from 0, that holds a point."""
        holding = np.flatnonzero(self.is_water)[shapely.intersects_xy(self.outlines, x, y)]
        return int(holding[0]) if len(holding) else None


def read_grid(hyd: Hyd) -> Grid:
    """The `.lga` decides: Delft3D-FLOW calls the same set unstructured in a second `.hyd`, and D-Flow FM has none."""
    key = "number-water-quality-segments-per-layer"
    stated = hyd.count(key) if hyd.has(key) else None
    is_mesh = hyd.has("waqgeom-file") or "unstructured" in hyd.text("geometry")
    if is_mesh and not hyd.text("grid-indices-file").endswith(".lga"):
        grid = _mesh(hyd.file("waqgeom-file" if hyd.has("waqgeom-file") else "grid-coordinates-file"))
    else:
        grid = _curvilinear(hyd.file("grid-indices-file"), hyd.file("grid-coordinates-file"))
    cells = len(grid.is_water)
    if stated is None or stated == cells:
        return grid
    cause = f"the grid has {cells} cells, and the set {stated} segments in each layer"
    if grid.numbers is not None:
        raise InputError(cause, WRITE_AGAIN)
    if stated > cells:
        raise InputError(f"{cause}, as when the model has a 1D network, whose nodes have no outline", _WITHOUT_1D)
    remedy = "Join only cells that touch and enclose no others, so that the flow model can write the joined mesh."
    raise InputError(f"{cause}, as when segments were aggregated and their mesh was not", remedy)


def _curvilinear(indices: Path, coordinates: Path) -> Grid:
    words = read_words(indices, "i4")
    along_n, along_m, columns = (int(word) for word in np.resize(words, 3))
    if min(along_n, along_m, columns) < 1 or len(words) != _INDEX_HEADER + along_n * along_m:
        raise InputError("the size of the file does not fit its header", WRITE_AGAIN, file=indices)
    numbers = words[_INDEX_HEADER:].reshape(along_m, along_n)
    m, n = np.nonzero(numbers > 0)
    owners = numbers[m, n] - 1
    if not len(owners) or not owners.max() < columns <= numbers.size or min(m.min(), n.min()) == 0:
        raise InputError(f"the cells are not numbered within 1 to {columns}", WRITE_AGAIN, file=indices)
    values = read_words(coordinates, "f4")
    if len(values) < 2 * numbers.size + 2 or list(values[:2].view("<i4")) != [along_m, along_n]:
        raise InputError(f"the file does not hold a grid of {along_m} by {along_n}", WRITE_AGAIN, file=coordinates)
    corners = as_floats(values[-2 * numbers.size :]).reshape(2, along_m, along_n)
    # The point with a cell's indices is its last corner.
    x, y = corners[:, np.add.outer(m, [-1, 0, 0, -1]), np.add.outer(n, [-1, -1, 0, 0])]
    order, is_water = np.argsort(owners, kind="stable"), np.bincount(owners, minlength=columns) > 0
    cells = _polygons(x, y, coordinates)[order]
    if len(cells) > is_water.sum():
        groups = np.split(cells, np.flatnonzero(np.diff(owners[order])) + 1)
        cells = np.array([shapely.union_all(group) for group in groups])
    return Grid(cells, is_water, numbers)


def _mesh(path: Path) -> Grid:
    from littoral.readers.netcdf.opening import open_dataset

    with open_dataset(path) as dataset:
        is_old = all(name in dataset.variables for name in _OLD_MESH)
        x, y, reference_system = _old_corners(dataset) if is_old else _ugrid_corners(dataset)
    outlines = _polygons(x, y, path)
    return Grid(outlines, np.ones(len(outlines), bool), None, reference_system)


def _old_corners(dataset: Any) -> tuple[Array, Array, str]:
    """In metres or degrees, with their reference system. A cell with fewer than the others repeats its first."""
    from littoral.readers.netcdf.meshes import stated_frame

    x, y = (np.array(dataset[name].values, np.float64) for name in _OLD_MESH)
    is_corner = np.abs(x) <= _FILL
    _, metres, reference_system = stated_frame(dataset, _OLD_MESH[0])
    return metres * np.where(is_corner, x, x[:, :1]), metres * np.where(is_corner, y, y[:, :1]), reference_system


def _ugrid_corners(dataset: Any) -> tuple[Array, Array, str]:
    from littoral.readers.netcdf.meshes import read_ugrid, topologies

    if not (meshes := topologies(dataset)):
        raise InputError("the file holds no two-dimensional UGRID mesh", f"Name the set's waqgeom file. {_WITHOUT_1D}")
    mesh = read_ugrid(dataset, meshes[-1])  # an aggregated set also holds the flow model's own, finer mesh
    return mesh.x[mesh.corners], mesh.y[mesh.corners], mesh.reference_system


def _polygons(x: Array, y: Array, path: Path) -> Array:
    corners = np.stack([x, y], axis=-1)
    is_sound = (np.abs(corners) < 1e9).all(axis=(1, 2))
    if is_sound.all():
        polygons = shapely.polygons(corners)
        is_sound = shapely.is_valid(polygons) & (shapely.area(polygons) > 0)
    if not is_sound.all():
        raise InputError(f"cell {np.argmin(is_sound) + 1} has no proper outline", WRITE_AGAIN, file=path)
    return polygons
