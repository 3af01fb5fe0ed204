"""Which cells the sea reaches, and whether what a river or an outfall brings can get out."""

import heapq
import warnings
from dataclasses import replace
from functools import cached_property

import numpy as np

from littoral.core.arrays import Array
from littoral.core.errors import InputError, InputWarning, current_key
from littoral.domains.basin.building.boundaries import Boundaries
from littoral.domains.basin.building.mesh import neighbours_of
from littoral.domains.basin.records import NONE
from littoral.domains.basin.settings import Basin
from littoral.domains.interface import Setup
from littoral.domains.spatial.chart import Chart, Wetness, show_area
from littoral.domains.spatial.siting import warn_of_cut_off_water
from littoral.readers.bathymetry.detail import groups
from littoral.readers.bathymetry.grid import Bed

_SAMPLES = 1009  # of the boundaries' levels; a prime, so that they do not keep step with a tide
_LEAST_MARGIN = 1.0  # m above the highest level at the boundary, which wind or a growing tide may still flood
_DEEPEST_POND, _DEEPEST_POOL = 0.5, 2.0  # m that a discharge may back up within the tide's range, and above it
_NOTABLE_RISE, _MOST_RISE = 1.0, 10.0  # m, in a closed basin
_IF_MEANT = "If that is meant, add must_drain: false."
_KEEP_CHANNELS = "Coarsening may have closed a channel: add keep_channels: true to the bathymetry. "


class Drainage:
    """Call `admit` for each discharge, and then `finished_chart`."""

    def __init__(
        self, bed: Bed, chart: Chart, boundaries: Boundaries, still: Array, settings: Basin, setup: Setup
    ) -> None:
        self._height, self._neighbours = -chart.bed_depth, neighbours_of(bed)
        self._is_open, self._highest = boundaries.is_open.any(axis=1), boundaries.highest_in_run
        self._is_closed = not self._is_open.any()
        is_plain = bool(settings.bathymetry.coarsen) and settings.bathymetry.keep_channels is False
        self._if_coarsened = _KEEP_CHANNELS * is_plain
        self._usual, lowest, margin = still, still, _LEAST_MARGIN
        if not self._is_closed:
            levels = boundaries.levels(np.linspace(setup.start, setup.stop, _SAMPLES), still)
            mean = float(levels.mean())
            self._usual = np.full(len(chart), mean) if settings.initial_level is None else np.maximum(still, mean)
            lowest, margin = np.full(len(chart), levels.min()), max(margin, self._highest - mean)
        is_flooded = self._height < np.maximum(self._highest, still)
        self._waters = self._joined(is_flooded)
        self._is_reached = is_flooded & np.isin(self._waters, self._waters[self._is_open & is_flooded])
        is_cut_off = ~self._is_reached & (not self._is_closed)
        self._margin, self._top = margin, max(self._highest, still.max())
        least = np.where(is_cut_off, self._usual, np.minimum(lowest, self._usual))
        wetness = Wetness(self._usual - self._height, least - self._height, is_cut_off, self._is_land())
        self.chart, self._wetness = replace(chart, wetness=wetness), wetness
        self._unwetted: list[tuple[str, Array]] = []  # loads on ground that only a river could wet

    @property
    def usual_depth(self) -> Array:
        return self._wetness.usual_depth

    def _joined(self, is_passable: Array) -> Array:
        cell, side = np.nonzero(self._neighbours != NONE)
        other = self._neighbours[cell, side]
        is_link = is_passable[cell] & is_passable[other]
        return groups(len(is_passable), cell[is_link], other[is_link])

    def _is_land(self) -> Array:
        return np.asarray(self._height > max(self._top, self._height.min()) + self._margin)

    def finished_chart(self) -> Chart:
        chart = replace(self.chart, wetness=self._wetness._replace(is_land=self._is_land()))
        for key, cells in self._unwetted:
            cause = f"its bed at {chart.place(cells[0])} lies {self._height[cells[0]]:.3g} m above the datum"
            if self._is_land()[cells].all():
                remedy = "Move it into the water, or give it a flow."
                raise InputError(f"{cause}, where no water comes to take up the load", remedy, key=key)
            note = f"{key}: {cause}, above every tide at the boundary. Its load waits until water comes there."
            warnings.warn(note, InputWarning, stacklevel=2)
        warn_of_cut_off_water(
            chart, self._waters, f"{self._if_coarsened}The water is simulated as ponds without a tide"
        )
        return chart

    def admit(self, covered: Array, volume: float, must_drain: bool) -> Array:
        """The m² by which a discharge of this many m³ is shared among the cells. Call it under the region's key."""
        cells = np.flatnonzero(covered)
        if volume > 0:
            self._top = max(self._top, self._height[cells].max())
        elif must_drain and (self._height[cells] >= np.maximum(self._highest, self._usual[cells])).all():
            self._unwetted.append((current_key(), cells))
            return covered
        if not must_drain:
            return covered
        if self._is_closed:
            self._check_rise(covered, volume)
            return covered
        faults = {cell: fault for cell in cells[~self._is_reached[cells]] if (fault := self._trap(cell, volume > 0))}
        if len(faults) == len(cells):
            raise InputError(faults[cells[0]], self._if_coarsened + self._remedy(cells[0]))
        if faults:
            share = f"{100 * covered[list(faults)].sum() / covered.sum():.2g} %"
            note = f"{current_key()}: {share} of it cannot drain to the open boundary, so all of it enters the rest."
            warnings.warn(note, InputWarning, stacklevel=2)
        return np.where(np.isin(np.arange(len(covered)), list(faults)), 0.0, covered)

    def _trap(self, cell: int, has_flow: bool) -> str:
        """Why what enters a cell that the sea does not reach cannot get out; empty if it runs down to the sea."""
        while has_flow and not self._is_reached[cell] and self._wetness.usual_depth[cell] <= 0:
            others = self._neighbours[cell][self._neighbours[cell] != NONE]
            if not (self._height[others] < self._height[cell]).any():
                break
            cell = others[self._height[others].argmin()]
        sill, water = self._sills[cell], f"it cannot drain: the water at {self.chart.place(cell)}"
        if np.isinf(sill):
            area = show_area(self.chart.areas[self._bodies == self._bodies[cell]].sum())
            return f"{water} ({area}) is cut off from the open boundary by land"
        deepest = _DEEPEST_POND if self._height[cell] < self._highest else _DEEPEST_POOL
        if self._is_reached[cell] or (has_flow and sill - max(self._height[cell], self._usual[cell]) <= deepest):
            return ""
        return f"{water} lies behind a sill {sill:.3g} m above the datum, and the sea rises to {self._highest:.3g} m"

    def _remedy(self, cell: int) -> str:
        remedy = f"A channel in the bed, or smaller cells, may open the way. {_IF_MEANT}"
        if not self._is_reached.any():
            return remedy
        distances = np.where(self._is_reached, self.chart.distances(self.chart.x[cell], self.chart.y[cell]), np.inf)
        return f"Move it to water that drains, as at {self.chart.place(int(distances.argmin()))}. {remedy}"

    @cached_property
    def _bodies(self) -> Array:
        """Parted by land alone, however high the bed."""
        return self._joined(np.ones(len(self._height), bool))

    @cached_property
    def _sills(self) -> Array:
        """The least level at which each cell that the sea does not reach would spill to it."""
        sills = np.where(self._is_reached | self._is_open, self._height, np.inf)
        is_rim = np.isfinite(sills) & ((self._neighbours != NONE) & np.isinf(sills[self._neighbours])).any(axis=1)
        front = sorted(zip(sills[is_rim].tolist(), np.flatnonzero(is_rim).tolist(), strict=True))
        found, heights = sills.tolist(), self._height.tolist()
        while front:
            level, cell = heapq.heappop(front)
            for other in self._neighbours[cell].tolist():
                if other != NONE and found[other] == np.inf:
                    found[other] = max(level, heights[other])
                    heapq.heappush(front, (found[other], other))
        return np.array(found)

    def _check_rise(self, covered: Array, volume: float) -> None:
        """A lake without an outlet rises. That is taken for a mistake only if it is far, and not in the main lake."""
        areas, bodies = self.chart.areas, self._bodies
        shares, sizes = np.bincount(bodies, covered) / covered.sum(), np.bincount(bodies, areas)
        body = int(np.argmax(rises := volume * shares / sizes))
        place = self.chart.place(int(np.argmax((bodies == body) & (covered > 0))))
        cause = f"with no open boundary, the water at {place} ({show_area(sizes[body])}) rises by {rises[body]:.3g} m"
        if rises[body] > (_MOST_RISE if sizes[body] == sizes.max() else _NOTABLE_RISE):
            remedy = f"Check its place and its flow, or add an open boundary. {_IF_MEANT}"
            raise InputError(cause, self._if_coarsened * (len(sizes) > 1) + remedy)
        if rises[body] > _NOTABLE_RISE:
            warnings.warn(f"{current_key()}: {cause}. {_IF_MEANT}", InputWarning, stacklevel=2)
