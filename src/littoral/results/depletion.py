"""How much less food there is in and around a farm, as far as one run can tell."""

import json
import warnings
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import shapely
import xarray as xr

from littoral.core.arrays import Array
from littoral.readers.bathymetry.detail import groups
from littoral.results.stocks import Stock

# Each pool, with the variables that can stand for it.
FOODS = {"phytoplankton": ("phytoplankton", "chlorophyll"), "nitrate": ("nitrate",), "ammonium": ("ammonium",)}
RING = (2.0, 5.0)  # cells from a lease, between which the water shows what would be there without it
_LEAST_IN_RING = 8  # cells
_BYSTANDERS = ("tracer", "fish_farm")  # processes that do nothing without a farm


class Food(NamedTuple):
    name: str
    farms: list[Stock]
    variable: str | None  # None if the results do not hold it
    is_prescribed: bool
    is_left_alone: bool  # whether only farms change it


class Depletion(NamedTuple):
    percent: Array  # on the map; NaN where it is not known
    layer: int  # from 0: that in which the leases change most, since fish may add more than a crop takes
    is_exact: bool  # against the same water without farms, and not against the water around


def foods_of(results: xr.Dataset, farms: Sequence[Stock]) -> Iterator[Food]:
    scenario = json.loads(results.attrs["scenario"])
    moved = results["nitrogen_flow"].isel(time=-1) if "reaction_name" in results else None
    reactions = [] if moved is None else [str(it) for it in results["reaction_name"].values[moved.values > 0]]
    others = {name: it for name, it in scenario["processes"].items() if name not in [farm.name for farm in farms]}
    sources = json.dumps([scenario["domain"], scenario.get("relaxation")]).lower()
    for food, names in FOODS.items():
        if eaters := [it for it in farms if any(own.startswith(f"{it.name}: {food}_") for own in reactions)]:
            is_prescribed = any(str(key).lower() in names for key in scenario.get("forcing", {}))
            is_alone = all(str(it["type"]).lower() in _BYSTANDERS for it in others.values())
            is_alone &= not any(f'"{name}"' in sources for name in names)
            yield Food(food, eaters, next((it for it in names if it in results), None), is_prescribed, is_alone)


def depletion(
    food: Food, first: Array, later: Array, cover: Array, places: Array, bed_depth: Array
) -> Depletion | None:
    """`first` is `[layer, place...]` at the start, and `later` the same by time with NaN where it is dry.

    Water that starts alike and that only farms change would stay as it began. Otherwise the measure is the water around
    each lease, and None is returned if there is too little. `places` are x + iy, counted in cells.
    """
    is_exact = food.is_left_alone and bool(np.nanmax(first) - np.nanmin(first) <= 1e-9 * np.nanmax(first))
    with warnings.catch_warnings(action="ignore", category=RuntimeWarning):  # about cells that are always dry
        mean = np.nanmean(later, axis=0).reshape(len(first), -1)
        usual = np.nanmax(first) if is_exact else _around(mean, cover.ravel() > 0, places.ravel(), bed_depth.ravel())
        percent = np.where(usual > 0, np.round(100 * (1 - mean / usual), 9), np.nan)
    if np.isnan(percent[:, cover.ravel() > 0]).all():
        return None
    layer = int(np.argmax(np.abs(np.nansum(percent * cover.ravel(), axis=1))))
    return Depletion(percent[layer].reshape(cover.shape), layer, is_exact)


def _around(mean: Array, is_leased: Array, places: Array, bed_depth: Array) -> Array:
    """`[layer, place]`: what a ring of water around each group of leases suggests within it.

    The fit is linear in position and in depth, since channels and flats differ by more than a farm changes either.
    """
    points, reach = np.column_stack([places.real, places.imag]), RING[1] + 1e-6
    leases, usual = shapely.STRtree(shapely.points(points[is_leased])), np.full(mean.shape, np.nan)
    cells = shapely.points(points)
    (near, nearest), apart = leases.query_nearest(cells, reach, return_distance=True, all_matches=False)
    distance, group = np.full(len(points), np.inf), np.full(len(points), -1)
    distance[near] = apart
    group[near] = groups(len(leases), *leases.query(leases.geometries, "dwithin", reach))[nearest]
    group[np.isnan(mean[0])] = -1
    for own in (group == it for it in range(group.max() + 1)):
        if (is_ring := distance[own] > RING[0] + 1e-6).sum() >= _LEAST_IN_RING:
            terms = np.column_stack([points[own], bed_depth[own]])
            terms = np.column_stack([np.ones(len(terms)), terms - terms[is_ring].mean(axis=0)])
            usual[:, own] = (terms @ np.linalg.lstsq(terms[is_ring], mean[:, own][:, is_ring].T, rcond=1e-6)[0]).T
    return usual
