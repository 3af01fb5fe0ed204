"""The cells of a site map that its reader looks for."""

from typing import NamedTuple

import numpy as np
import xarray as xr

from littoral.core.arrays import Array
from littoral.readers.netcdf.grid_cells import great_circle
from littoral.studies.headlines import is_wanted_low
from littoral.studies.output.labels import Labels


class Places(NamedTuple):
    """Over all cells in one row. The site's longitude is counted as the grid counts its own."""

    latitudes: Array
    longitudes: Array
    site: tuple[float, float]
    distances: Array  # km from the site


def is_world(study: xr.Dataset) -> bool:
    """A map of all coasts has no site."""
    return "unsuited" in study


def places_of(study: xr.Dataset) -> Places:
    north, east = (it.values.ravel() for it in xr.broadcast(study["latitude"], study["longitude"]))
    latitude, longitude = float(study.attrs["site_latitude"]), float(study.attrs["site_longitude"])
    longitude += 360 * round((np.nanmean(east) - longitude) / 360)
    return Places(north, east, (latitude, longitude), great_circle(north, east, latitude, longitude))


def best_cell(study: xr.Dataset, measure: str) -> tuple[int, str]:
    """With what to call it. Only a headline has a better end; anything else has a highest."""
    has_best, values = Labels(study).is_of_crop(measure), study[measure].values.ravel()
    find = np.nanargmin if has_best and is_wanted_low(measure) else np.nanargmax
    return int(find(values)), "best" if has_best else "highest"
