"""Which cells of a map hold water. A dry one keeps its last concentrations, and has its bed for a level."""

from typing import TYPE_CHECKING

import numpy as np

from littoral.core.wetness import is_wet

if TYPE_CHECKING:
    import xarray


def wet_cells(results: "xarray.Dataset", time: int | slice) -> "xarray.DataArray | None":
    """None if the results hold neither the depth nor the level."""
    bed = results.get("bed_depth", results.get("column_bed_depth"))
    for name, below in (("water_depth", 0.0), ("water_level", bed)):
        if below is not None and name in results and "time" in results[name].dims and results[name].ndim > 1:
            surface = results[name].isel(time=time)
            depth = surface.values + np.asarray(below)  # in NumPy, since a film asks for every frame
            places = tuple(axis for axis, it in enumerate(surface.dims) if it != "time")
            return surface.copy(deep=False, data=is_wet(depth, places))
    return None


def where_wet(results: "xarray.Dataset", name: str, times: slice) -> "xarray.DataArray":
    """A variable with NaN in the dry cells, as far as they are known."""
    variable, wet = results[name][times], wet_cells(results, times)
    if wet is not None and "segment" in variable.dims:
        wet = wet.sel(column=results["segment_column"])
    return variable.where(wet.variable) if wet is not None and set(wet.dims) <= set(variable.dims) else variable
