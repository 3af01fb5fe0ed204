"""Reads the open boundaries: which faces they open, their level, and the water beyond them."""

from collections.abc import Mapping, Sequence

import numpy as np

from littoral.core.arrays import Array
from littoral.core.errors import InputError, under
from littoral.domains.basin import records
from littoral.domains.basin.building.boundary_level import BoundaryLevel
from littoral.domains.basin.building.mesh import edge_cells
from littoral.domains.basin.building.series_table import SeriesTable
from littoral.domains.basin.records import INWARD, NONE, SIDES, Returning
from littoral.domains.basin.settings import OpenBoundary
from littoral.domains.inflow import inflow_series
from littoral.domains.interface import Setup
from littoral.domains.spatial.regions import Regions
from littoral.engine.ecosystem import Ecosystem
from littoral.readers.bathymetry.grid import Bed


class Boundaries:
    """`names` are the first entries of the ledger.

    `highest` is about the highest level in all of their records, so that a longer run has the same grid.
    """

    def __init__(
        self, settings: Mapping[str, OpenBoundary], mean_level: float, setup: Setup, bed: Bed, regions: Regions
    ) -> None:
        self._settings, self._setup = settings, setup
        self.names = [f"open boundary {name}" for name in settings]
        self._owner = np.full((bed.is_water.sum(), len(SIDES)), NONE)
        self._levels: list[BoundaryLevel] = []
        for index, (name, boundary) in enumerate(settings.items()):
            with under(f"domain.open_boundaries.{name}"):
                self._claim(index, boundary, bed, regions)
                cells, sides = np.nonzero(self._owner == index)
                self._levels.append(level := BoundaryLevel(boundary, mean_level, setup, bed, cells, sides))
                is_reached = bed.depth[bed.is_water][cells] > -level.highest()
                for side in (it for it in boundary.side if SIDES.index(it) not in sides[is_reached]):
                    raise _no_water(side)
        self.highest = max((it.highest() for it in self._levels), default=-np.inf)
        self.highest_in_run = max((it.highest(setup.start, setup.stop) for it in self._levels), default=-np.inf)
        self._ghost_owners = self._owner[self.is_open]

    def _claim(self, index: int, boundary: OpenBoundary, bed: Bed, regions: Regions) -> None:
        with under("region"):
            is_within = True if boundary.region is None else regions.shares(boundary.region) > 0
        for side in dict.fromkeys(boundary.side):
            chosen = edge_cells(bed, SIDES.index(side), boundary.follows_outline) & is_within
            owner = self._owner[:, SIDES.index(side)]
            if not chosen.any():
                raise _no_water(side)
            if (owner[chosen] != NONE).any():
                other = list(self._settings)[owner[chosen].max()]
                raise InputError(f"the {side} edge is opened by '{other}' too", "Give each its own region.", key="side")
            owner[chosen] = index

    @property
    def is_open(self) -> Array:
        return self._owner != NONE

    @property
    def starting_levels(self) -> Array:
        """One for each boundary."""
        return np.array([it.at_start for it in self._levels])

    def levels(self, times: Array, still: Array) -> Array:
        """As `[time, ghost]`. `still` is the level at which the water of each cell starts, even below its bed."""
        levels, beside = np.empty((len(times), len(self._ghost_owners))), still[np.nonzero(self.is_open)[0]]
        for index, level in enumerate(self._levels):
            own = self._ghost_owners == index
            levels[:, own] = level.at(times, beside[own])
        return levels

    def returning(self, layers: int, tracers: int) -> Returning:
        """Nothing has left yet."""
        ghosts = len(self._ghost_owners) * any(it.return_time for it in self._settings.values())
        return Returning(np.zeros((ghosts, layers, tracers)), np.zeros((ghosts, layers)))

    def ghosts(self, cells: Array, ecosystem: Ecosystem, carried: Sequence[str], table: SeriesTable) -> Array:
        firsts = []
        for name, boundary in self._settings.items():
            with under(f"domain.open_boundaries.{name}.water"):
                water = inflow_series(boundary.water, self._setup, ecosystem, carried)
            firsts.append(table.add(water[tracer] for tracer in carried))
        cell, side = np.nonzero(self.is_open)
        ghosts = np.zeros(len(cell), records.GHOST)
        ghosts["inward"], ghosts["face"] = np.take(INWARD, side), cells["faces"][cell, side]
        ghosts["boundary"], ghosts["first_series"] = self._ghost_owners, np.take(firsts, self._ghost_owners)
        ghosts["return_time"] = np.take([it.return_time for it in self._settings.values()], self._ghost_owners)
        return ghosts


def _no_water(side: str) -> InputError:
    remedy = "Check the side and the level. If the bed's data end short of the edge, add follows_outline."
    return InputError(f"no water reaches the {side} edge of the grid here", remedy, key="side")
