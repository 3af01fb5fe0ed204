"""The coefficient of the law of friction in each cell and at each face."""

import warnings

import numpy as np

from littoral.core.arrays import Array
from littoral.core.errors import InputError, InputWarning, under
from littoral.domains.basin.building.mesh import Mesh
from littoral.domains.basin.settings import Basin, FrictionMap
from littoral.domains.spatial.regions import Regions
from littoral.readers.bathymetry.grid import Bed
from littoral.readers.bathymetry.loading import load_bed
from littoral.readers.bathymetry.settings import Bathymetry
from littoral.readers.reference_systems import judge_system, transform_points
from littoral.readers.sources import SourceContext

_SAMPLES = 4  # along each side of a cell
_SLIVER = 1e-6  # of a cell


def set_friction(mesh: Mesh, settings: Basin, bed: Bed, regions: Regions, files: SourceContext) -> None:
    """Without a coefficient they stay zero: the log law then follows from the bed's elements."""
    key = settings.friction_key
    if key is None or key == "no_slip":
        return
    values = np.full(mesh.water_cells, getattr(settings, key))
    if settings.friction_map:
        with under("domain.friction_map"):
            mapped = _from_map(settings.friction_map, key, bed, files)
        values = np.where(np.isnan(mapped), values, mapped)
    values = _with_regions(values, settings, key, regions)
    mesh.faces["friction"] = 0.5 * (values[mesh.faces["inner_left"]] + values[mesh.faces["inner_right"]])
    if key == "bed_roughness":
        mesh.cells["roughness"][: mesh.water_cells] = values


def _with_regions(values: Array, settings: Basin, key: str, regions: Regions) -> Array:
    covers: dict[str, Array] = {}
    covered, blended = np.zeros((2, len(values)))
    for name, zone in sorted(settings.friction_regions.items()):  # so that their order changes nothing
        with under(f"domain.friction_regions.{name}.region"):
            shares = regions.shares(zone.region)
            if (covered + shares).max() > 1 + _SLIVER:
                worst = np.argmax(covered + shares)
                other = max(covers, key=lambda it: covers[it][worst])
                raise InputError(f"this overlaps the region of '{other}'", "Leave one out of the other, with without.")
        covers[name], covered, blended = shares, covered + shares, blended + shares * getattr(zone, key)
    return np.asarray(blended + np.maximum(1 - covered, 0) * values)


def _from_map(settings: FrictionMap, key: str, bed: Bed, files: SourceContext) -> Array:
    """The mean over each water cell; NaN where the file has no value."""
    # A map is read as depths would be. Only a roughness is a length, so the others pass as metres, unconverted.
    keys = {name: it for name, it in settings.resolved().items() if name != "scale"} | {"positive": "down"}
    grid = load_bed(Bathymetry.parse(keys if key == "bed_roughness" else keys | {"unit": "m"}), files)
    samples, path = _sample(grid, *_onto(grid, bed, *_points_in_cells(bed))), files.folder / settings.file
    if (samples == 0).any():
        remedy = "If 0 marks land or a gap, add no_data: 0. Give a bed that has no friction under friction_regions."
        raise InputError("the map has 0 on the water, which would leave the bed without friction", remedy, file=path)
    samples *= settings.scale
    counts = np.isfinite(samples).sum(axis=1)
    if not counts.any():
        raise InputError("the map has no value on any water", "Check its positions and reference system.", file=path)
    low, high = Basin.descriptions()[key].limits or (0, np.inf)
    least, most = np.nanmin(samples), np.nanmax(samples)
    if least < low or most > high:
        cause = f"its values run from {least:.4g} to {most:.4g}, but {key} from {low:g} to {high:g}"
        raise InputError(cause, f"Check that it holds {key}. If one value marks land, give it as no_data.", file=path)
    if not counts.all():
        note = f"{path} has no value for {np.sum(counts == 0):,} of the {len(counts):,} water cells"
        warnings.warn(f"{note}, where domain.{key} holds.", InputWarning, stacklevel=2)
    return np.divide(np.nansum(samples, axis=1), counts, out=np.full(len(counts), np.nan), where=counts > 0)


def _points_in_cells(bed: Bed) -> tuple[Array, Array]:
    """As `[water cell, sample]`."""
    row, column = np.nonzero(bed.is_water)
    across, along = (it.ravel() for it in np.meshgrid(*2 * [(np.arange(_SAMPLES) + 0.5) / _SAMPLES]))
    x = bed.x_edges[column, np.newaxis] + np.outer(np.diff(bed.x_edges)[column], across)
    return bed.to_map(x, bed.y_edges[row, np.newaxis] + np.outer(np.diff(bed.y_edges)[row], along))


def _onto(grid: Bed, bed: Bed, x: Array, y: Array) -> tuple[Array, Array]:
    """Positions on the bed's map as positions on the grid's. Metres of no known system are taken as the other's."""
    own, other = (it.reference_system or ("EPSG:4326" if it.is_geographic else "") for it in (bed, grid))
    if own and other and own != other:
        source = judge_system(own)
        points = transform_points(np.column_stack([x.ravel(), y.ravel()]) / source.metres, source, judge_system(other))
        return points[:, 0].reshape(x.shape), points[:, 1].reshape(y.shape)
    if bed.is_geographic != grid.is_geographic:
        remedy = f"Add reference_system to the {'friction_map' if own else 'bathymetry'}."
        raise InputError(
            "one of the bed and this map is in degrees, and the projection of the other is unknown", remedy
        )
    return x, y


def _sample(grid: Bed, x: Array, y: Array) -> Array:
    x, y = grid.from_map(x, y)
    bordered = np.pad(grid.depth, 1, constant_values=np.nan)
    return np.asarray(bordered[np.searchsorted(grid.y_edges, y), np.searchsorted(grid.x_edges, x)])
