"""Rivers and outfalls: where they enter a map, and how much water they bring."""

import warnings

import numpy as np

from littoral.core.arrays import Array
from littoral.core.errors import InputWarning, current_key, under
from littoral.core.quantities import Quantity
from littoral.domains.interface import Setup
from littoral.domains.spatial.chart import Chart
from littoral.domains.spatial.regions import Regions, lone_point
from littoral.domains.spatial.settings import PlacedDischarge
from littoral.domains.spatial.siting import nearby_water
from littoral.readers.series.series import Series

_FLOW = Quantity("flow", "m3/s", "discharge", "surface", (0, 1e6))
_AT_THE_BED = 1.01  # times the depth of the water, whose usual level is not known better


def read_flow(discharge: PlacedDischarge, setup: Setup) -> Series:
    with under("flow"):
        return Series.constant(0.0) if discharge.flow is None else setup.load(discharge.flow, _FLOW)


def entered_areas(discharge: PlacedDischarge, regions: Regions, chart: Chart) -> Array:
    """The m² of each column that it enters. A mouth that is marked on the shore goes to the water beside it."""
    with under("region"):
        if (point := lone_point(discharge.region, chart.map_frame)) and chart.holder(*point) is None:
            with under("point"):
                return np.asarray((np.arange(len(chart)) == nearby_water(chart, *point, None)) * chart.areas)
        return np.asarray(regions.shares(discharge.region) * chart.areas)


def warn_if_below_the_bed(discharge: PlacedDischarge, water_depths: Array) -> None:
    """Given the usual depths of the columns that it enters."""
    deepest = max(water_depths.max(), 0.0)
    if discharge.depth is not None and discharge.depth > _AT_THE_BED * deepest:
        note = f"{current_key()}.depth: the water here is only {deepest:.3g} m deep, so it enters the lowest layer."
        warnings.warn(note, InputWarning, stacklevel=2)
