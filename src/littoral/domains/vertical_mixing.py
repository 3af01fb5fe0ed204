"""Mixing and sinking of the tracers of one column, implicit and conservative."""

from typing import NamedTuple

import numpy as np

from littoral.core.arrays import Array
from littoral.core.units import SECONDS_PER_DAY
from littoral.engine.columns import mixing_tallies, settle
from littoral.engine.records import State, Work
from littoral.jit.compiling import compiled
from littoral.jit.rows import lanes_at, put_lanes, scratch_vectors
from littoral.jit.vectors import LANES, larger


class MixingWork(NamedTuple):
    """The caller sets `removal`; each thread needs its own."""

    removal: Array  # [layer, tracer]: the share of the new concentration that the step also takes out
    # [layer + 1, vector of tracers]: its solution so far, and what it hands to the diagonal and the amount below it
    sweep: Array


def make_mixing_work(layers: int, tracers: int) -> MixingWork:
    return MixingWork(np.zeros((layers, tracers)), scratch_vectors("value ratio excess amount", layers + 1, tracers))


@compiled
def mix_and_sink(
    reactions: Work, state: State, column: int, thickness: Array, diffusivity: Array, step: float, work: MixingWork
) -> None:
    """`diffusivity[k]` holds below layer k, and `step` is in seconds."""
    tracers = state.tracers[column]
    _solve(tracers, state.sinking[column], thickness, diffusivity, step, work)
    for index in mixing_tallies(reactions):
        _tally_gain(tracers, reactions.tallies[index].source, thickness, diffusivity, step, state.sums[column], index)
    settle(reactions, state, column, step / SECONDS_PER_DAY)


@compiled
def _solve(tracers: Array, sinking: Array, thickness: Array, diffusivity: Array, step: float, work: MixingWork) -> None:
    """The elimination only adds positive terms, so it conserves to rounding however fast the mixing is."""
    layers, days, vectors = len(tracers), step / SECONDS_PER_DAY, work.sweep.shape[1]
    for layer in range(layers):
        own = thickness[layer]
        conductance = _conductance(thickness, diffusivity, layer, step) if layer < layers - 1 else 0.0
        for vector in range(vectors):
            first, above, here = vector * LANES, work.sweep[layer, vector], work.sweep[layer + 1, vector]
            sunk = days * lanes_at(sinking[layer], first)
            # Upwind sinking diffuses by itself, so real mixing is reduced by as much, where there is enough of it.
            mixed = larger(conductance - 0.5 * sunk, 0.0)
            excess = own * (1.0 + lanes_at(work.removal[layer], first)) + lanes_at(above.excess, 0)
            inverse_pivot = 1.0 / (excess + mixed + sunk)
            value = (own * lanes_at(tracers[layer], first) + lanes_at(above.amount, 0)) * inverse_pivot
            put_lanes(here.value, 0, value)
            put_lanes(here.ratio, 0, mixed * inverse_pivot)
            put_lanes(here.excess, 0, mixed * inverse_pivot * excess)
            put_lanes(here.amount, 0, (mixed + sunk) * value)
    for vector in range(vectors):
        value = lanes_at(work.sweep[layers, vector].value, 0)
        put_lanes(tracers[layers - 1], vector * LANES, value)
        for layer in range(layers - 2, -1, -1):
            here = work.sweep[layer + 1, vector]
            value = lanes_at(here.value, 0) + lanes_at(here.ratio, 0) * value
            put_lanes(tracers[layer], vector * LANES, value)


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
