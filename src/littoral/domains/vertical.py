"""Mixing and sinking of the tracers of one column, implicit and conservative."""

from typing import NamedTuple

import numpy as np

from littoral.core.compiling import Array, compiled
from littoral.core.layout import Plan, State
from littoral.core.reaction_step import settle
from littoral.core.units import SECONDS_PER_DAY


class MixingWork(NamedTuple):
    """All are `[layer, tracer]`. The caller sets `removal`; each thread needs its own."""

    removal: Array  # the share of the new concentration that the step also takes out
    ratio: Array
    excess: Array
    downward: Array


def make_mixing_work(layers: int, tracers: int) -> MixingWork:
    return MixingWork(*(np.zeros((layers, tracers)) for _ in MixingWork._fields))


@compiled
def mix_and_sink(
    plan: Plan, state: State, column: int, thickness: Array, diffusivity: Array, step: float, work: MixingWork
) -> None:
    """`diffusivity[k]` holds below layer k, and `step` is in seconds.

    The elimination only adds positive terms, so it conserves to rounding even where mixing is a million times faster
    than the step.
    """
    tracers, sinking = state.tracers[column], state.sinking[column]
    layers, count = tracers.shape
    days = step / SECONDS_PER_DAY
    for layer in range(layers):
        above, is_below_top = max(layer - 1, 0), 1.0 * (layer > 0)
        conductance = 0.0
        if layer < layers - 1:
            conductance = 2.0 * step * diffusivity[layer] / (thickness[layer] + thickness[layer + 1])
        for tracer in range(count):
            sunk = days * sinking[layer, tracer]
            # Upwind sinking diffuses by itself, so real mixing is reduced by as much, where there is enough of it.
            mixed = max(conductance - 0.5 * sunk, 0.0)
            excess = thickness[layer] * (1.0 + work.removal[layer, tracer])
            excess += is_below_top * work.ratio[above, tracer] * work.excess[above, tracer]
            received = is_below_top * work.downward[above, tracer] * tracers[above, tracer]
            inverse_pivot = 1.0 / (excess + mixed + sunk)
            tracers[layer, tracer] = (thickness[layer] * tracers[layer, tracer] + received) * inverse_pivot
            work.ratio[layer, tracer] = mixed * inverse_pivot
            work.excess[layer, tracer] = excess
            work.downward[layer, tracer] = mixed + sunk
    for layer in range(layers - 2, -1, -1):
        for tracer in range(count):
            tracers[layer, tracer] += work.ratio[layer, tracer] * tracers[layer + 1, tracer]
    settle(plan, state, column, days)
