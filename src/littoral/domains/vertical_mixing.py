"""Mixing and sinking of the tracers of one column, implicit and conservative."""

from typing import NamedTuple

import numpy as np

from littoral.core.arrays import Array
from littoral.core.units import SECONDS_PER_DAY
from littoral.engine.columns import mixing_tallies, settle
from littoral.engine.records import State, Work
from littoral.jit.compiling import compiled
from littoral.jit.rows import firsts, lanes_at, put_lanes
from littoral.jit.vectors import in_every_lane, larger


class MixingWork(NamedTuple):
    """The caller sets `removal`; each thread needs its own."""

    removal: Array  # [layer, tracer]: the share of the new concentration that the step also takes out
    ratio: Array  # [layer, tracer]


def make_mixing_work(layers: int, tracers: int) -> MixingWork:
    return MixingWork(np.zeros((layers, tracers)), np.zeros((layers, tracers)))


@compiled
def mix_and_sink(
    reactions: Work, state: State, column: int, thickness: Array, diffusivity: Array, step: float, work: MixingWork
) -> None:
    """`diffusivity[k]` holds below layer k, and `step` is in seconds."""
    tracers = state.tracers[column]
    for first in firsts(tracers[0]):
        _solve(tracers, first, state.sinking[column], thickness, diffusivity, step, work)
    for index in mixing_tallies(reactions):
        _tally_gain(tracers, reactions.tallies[index].source, thickness, diffusivity, step, state.sums[column], index)
    settle(reactions, state, column, step / SECONDS_PER_DAY)


@compiled
def _solve(
    tracers: Array, first: int, sinking: Array, thickness: Array, diffusivity: Array, step: float, work: MixingWork
) -> None:
    """For a vector of tracers from the first on.

    The elimination only adds positive terms, so it conserves to rounding even where mixing is a million times faster
    than the step.
    """
    layers, days = len(tracers), step / SECONDS_PER_DAY
    handed = received = value = in_every_lane(0.0)  # by the layer above, to the diagonal and to the amount
    for layer in range(layers):
        own = thickness[layer]
        conductance = _conductance(thickness, diffusivity, layer, step) if layer < layers - 1 else 0.0
        sunk = days * lanes_at(sinking[layer], first)
        # Upwind sinking diffuses by itself, so real mixing is reduced by as much, where there is enough of it.
        mixed = larger(conductance - 0.5 * sunk, 0.0)
        excess = own * (1.0 + lanes_at(work.removal[layer], first)) + handed
        inverse_pivot = 1.0 / (excess + mixed + sunk)
        value = (own * lanes_at(tracers[layer], first) + received) * inverse_pivot
        put_lanes(tracers[layer], first, value)
        put_lanes(work.ratio[layer], first, mixed * inverse_pivot)
        handed, received = mixed * inverse_pivot * excess, (mixed + sunk) * value
    for layer in range(layers - 2, -1, -1):
        value = lanes_at(tracers[layer], first) + lanes_at(work.ratio[layer], first) * value
        put_lanes(tracers[layer], first, value)


@compiled
def _conductance(thickness: Array, diffusivity: Array, layer: int, step: float) -> float:
    """The metres of water that a layer swaps with the one below it in a step."""
    return 2.0 * step * diffusivity[layer] / (thickness[layer] + thickness[layer + 1])


@compiled
def _tally_gain(
    tracers: Array, tracer: int, thickness: Array, diffusivity: Array, step: float, sums: Array, tally: int
) -> None:
    for layer in range(len(tracers) - 1):
        risen = _conductance(thickness, diffusivity, layer, step) * (
            tracers[layer + 1, tracer] - tracers[layer, tracer]
        )
        sums[layer, tally] += risen / thickness[layer]
        sums[layer + 1, tally] -= risen / thickness[layer + 1]
