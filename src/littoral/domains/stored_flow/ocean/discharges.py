"""The rivers and outfalls that a scenario places in an ocean model's water."""

from typing import NamedTuple

import numpy as np

from littoral.core.arrays import Array
from littoral.core.errors import InputError
from littoral.domains.interface import Setup
from littoral.domains.spatial.chart import Chart
from littoral.domains.spatial.discharges import entered_areas, read_flow, warn_if_below_the_bed
from littoral.domains.spatial.regions import Regions
from littoral.domains.spatial.settings import PlacedDischarge
from littoral.readers.series.series import Series


class Source(NamedTuple):
    cells: Array
    shares: Array  # [cell], which add up to 1
    flow: Series

    def mean_flow(self, start: float, stop: float) -> float:
        times, values = self.flow.between(start, stop)
        return float(np.trapezoid(values[:, 0], times - start) / (stop - start))


def check(discharge: PlacedDischarge) -> None:
    if discharge.region is None:
        raise InputError("an ocean model's files name no discharges", "Add region, as in {point: [x, y]}.")
    discharge.check_brings_something()


def place(discharge: PlacedDischarge, setup: Setup, regions: Regions, chart: Chart, thickness: Array) -> Source:
    """Its layers are those of the typical `thickness[column, layer]`."""
    by_column, depths = entered_areas(discharge, regions, chart), thickness.sum(axis=1)
    by_layer = thickness / depths[:, np.newaxis]
    if discharge.depth is not None:
        layer = (np.cumsum(thickness, axis=1)[:, :-1] <= discharge.depth).sum(axis=1, keepdims=True)
        by_layer = 1.0 * (np.arange(thickness.shape[1]) == layer)
    warn_if_below_the_bed(discharge, depths[by_column > 0])
    shares = (by_layer * (by_column / by_column.sum())[:, np.newaxis]).ravel()
    return Source(np.flatnonzero(shares), shares[shares > 0], read_flow(discharge, setup))
