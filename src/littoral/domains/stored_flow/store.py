"""What a run needs of a stored flow, whichever kind of model wrote it."""

import math
from collections.abc import Mapping
from contextlib import AbstractContextManager, nullcontext

from littoral.core.arrays import Array
from littoral.core.variables import Variable
from littoral.domains.stored_flow.mesh import Mesh

FILM = 1e-6  # m of water that a dry layer keeps, so that it still has a concentration
NOTABLE_MISMATCH = 0.05  # of the volume of all water


class Store:
    """Arrays come by time first, and then by cell or exchange.

    Each value depends on its own times alone, which keeps restarts exact.
    """

    mesh: Mesh
    numbers: Array  # [segment], from 1, as the results name them
    spacing: float  # s between records
    longest_stretch = math.inf  # s that it can be asked about at once without reading records twice
    longest_step: float  # s in which transport follows its currents
    deepest: float  # m of water
    typical_thickness: float  # m, of a layer
    quantities: list[str]  # those that `quantity` gives
    has_areas: bool
    horizontal_diffusivity: float  # m²/s
    boundaries: Mapping[str, list[int]]  # the numbers of the open faces in each section that the model names
    discharging: Mapping[tuple[str, ...], Array]  # the cells of each discharge, or of several that count as one
    discharge_shares: Array  # for each of those cells, its share of the discharge's loads
    is_corrected = False  # whether each record must first be made to conserve volume
    was_slowed_by_farms = False  # whether the flow is known to hold the drag of some
    is_running = False  # from then on, a fault in the files is a RunError

    def held_open(self) -> AbstractContextManager[object]:
        """Around many questions, so that the files are opened once for all of them."""
        return nullcontext()

    def volumes(self, times: Array) -> Array:
        """m³."""
        raise NotImplementedError

    def flows(self, starts: Array, ends: Array) -> Array:
        """m³/s through every exchange, as the mean of periods no longer than the `spacing`."""
        raise NotImplementedError

    def areas(self, starts: Array, ends: Array) -> Array:
        raise NotImplementedError

    def discharges(self, starts: Array, ends: Array) -> Array:
        """m³/s into each of the cells in `discharging`."""
        raise NotImplementedError

    def current(self, times: Array) -> tuple[Array, Array]:
        """m/s towards the east and the north."""
        raise NotImplementedError

    def quantity(self, name: str, times: Array) -> Array:
        raise NotImplementedError

    def diffusivity(self, times: Array, floors: Array) -> Array:
        """`[time, column, layer]`: m²/s at these depths, which are those of the layers' floors."""
        raise NotImplementedError

    def pool(self, name: str, unit: str, times: Array) -> tuple[Array, Array]:
        """One of the scenario's `pools` as the model had it: in each cell, and beyond each open face."""
        raise NotImplementedError

    def fixed_variables(self) -> dict[str, Variable]:
        return {}
