"""Vertical advection, as a conservative remapping of unequal layers onto equal ones. No step is too long for it."""

from littoral.core.arrays import Array
from littoral.jit.compiling import compiled
from littoral.jit.rows import firsts, lanes_at, put_lanes
from littoral.jit.vectors import (
    Lanes,
    in_every_lane,
    magnitude,
    smaller,
    where,
)

_NEARLY_ALL = 1.0 - 1e-9  # keeps rounding from taking the end of a slope below zero


@compiled
def remap(amounts: Array, volumes: Array, tracers: Array, means: Array) -> None:
    """Fill `tracers[layer, tracer]` from the `amounts` in layers of these volumes. `means` is scratch space."""
    layers, equal = len(tracers), 0.0
    for layer in range(layers):
        equal += volumes[layer]
        for first in firsts(tracers[layer]):
            mean = lanes_at(amounts[layer], first) / volumes[layer]
            put_lanes(tracers[layer] if layers == 1 else means[layer], first, mean)
    for first in firsts(tracers[0]) if layers > 1 else range(0):
        _pour(means, volumes, equal / layers, tracers, first)


@compiled
def _pour(means: Array, volumes: Array, equal: float, tracers: Array, first: int) -> None:
    """A vector of tracers, piece by piece from the top down."""
    lowest, target, room, poured = len(tracers) - 1, 0, 1.0, in_every_lane(0.0)
    for layer in range(lowest + 1):
        mean, slope = lanes_at(means[layer], first), _slope(means, volumes, layer, first)
        size = left = volumes[layer] / equal
        while left > 0.0:
            piece = left if target == lowest else min(left, room)
            position = 1.0 - (2.0 * left - piece) / size  # of the piece's middle, from -1 at the top to 1
            poured += piece * (mean + position * slope)
            left, room = left - piece, room - piece
            if room <= 0.0 and target < lowest:
                put_lanes(tracers[target], first, poured)
                target, room, poured = target + 1, 1.0, in_every_lane(0.0)
    put_lanes(tracers[target], first, poured)


@compiled
def _slope(means: Array, volumes: Array, layer: int, first: int) -> Lanes:
    """The change from the layer's middle to its floor, by van Leer's (1977) monotonised central limiter."""
    over, under = max(layer - 1, 0), min(layer + 1, len(means) - 1)
    weight = volumes[layer] / (volumes[over] + 2.0 * volumes[layer] + volumes[under])
    mean = lanes_at(means[layer], first)
    upper, lower = mean - lanes_at(means[over], first), lanes_at(means[under], first) - mean
    size = smaller(weight * magnitude(upper + lower), _NEARLY_ALL * smaller(magnitude(upper), magnitude(lower)))
    return where(upper * lower > 0.0, where(lower > 0.0, size, -size), 0.0)
