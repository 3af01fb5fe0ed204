"""Which cells of a map hold water. A dry one keeps its last concentrations, and has its bed for a level."""

from typing import TYPE_CHECKING

import numpy as np

if TYPE_CHECKING:
    import xarray

_DRY = 0.05  # m of water
_DRY_SHARE = 0.02  # of the greatest depth, for a flume


def wet_cells(results: "xarray.Dataset", time: int | slice) -> "xarray.DataArray | None":
    """None if the results hold neither the depth nor the level."""
    bed = results.get("bed_depth", results.get("column_bed_depth"))
    for name, below in (("water_depth", 0.0), ("water_level", bed)):
        if below is not None and name in results and "time" in results[name].dims and results[name].ndim > 1:
            surface = results[name].isel(time=time)
            depth = surface.values + np.asarray(below)  # in NumPy, since a film asks for every frame
            places = tuple(axis for axis, it in enumerate(surface.dims) if it != "time")
            deepest = np.fmax.reduce(depth, places, keepdims=True)
            return surface.copy(deep=False, data=depth > np.minimum(_DRY, _DRY_SHARE * deepest))
    return None
