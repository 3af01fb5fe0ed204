"""Vertical advection, as a conservative remapping of unequal layers onto equal ones. No step is too long for it."""

from typing import NamedTuple

import numpy as np

from littoral.core.arrays import Array
from littoral.jit.compiling import compiled
from littoral.jit.rows import lanes_at, put_lanes, scratch_vectors
from littoral.jit.vectors import LANES, in_every_lane, magnitude, smaller, where

_NEARLY_ALL = 1.0 - 1e-9  # keeps rounding from taking the end of a slope below zero
# The part of an unequal `layer` that lies in one equal `target`, as a share of that. Its `position` is that of its
# middle, from -1 at the layer's top to 1. `kept` is 0 for the first piece of a target, and 1 for the others.
_PIECE = np.dtype([("layer", np.uint32), ("target", np.uint32), *((it, float) for it in ("share", "position", "kept"))])


class Remapping(NamedTuple):
    """The caller sets the volumes of the unequal layers, and the `mean` of each of their tracers."""

    volumes: Array
    profile: Array  # [layer, vector of tracers]
    pieces: Array


def make_remapping(layers: int, tracers: int) -> Remapping:
    return Remapping(np.zeros(layers), scratch_vectors("mean slope", layers, tracers), np.zeros(2 * layers, _PIECE))


@compiled
def remap(work: Remapping, tracers: Array) -> None:
    """Fill `tracers[layer, tracer]`."""
    if len(tracers) == 1:
        for vector in range(work.profile.shape[1]):
            put_lanes(tracers[0], vector * LANES, lanes_at(work.profile[0, vector].mean, 0))
        return
    count = _cut(work.volumes, work.pieces)
    for layer in range(len(tracers)):
        _find_slopes(work.profile, work.volumes, layer)
    for vector in range(work.profile.shape[1]):
        poured = in_every_lane(0.0)
        for index in range(count):
            piece = work.pieces[index]
            source = work.profile[piece.layer, vector]
            added = piece.share * (lanes_at(source.mean, 0) + piece.position * lanes_at(source.slope, 0))
            poured = piece.kept * poured + added
            put_lanes(tracers[piece.target], vector * LANES, poured)


@compiled
def _cut(volumes: Array, pieces: Array) -> int:
    """From the top down. Returns how many pieces there are: each ends a layer, a target or both."""
    lowest, equal = len(volumes) - 1, 0.0
    for layer in range(len(volumes)):
        equal += volumes[layer]
    equal /= len(volumes)
    count, target, room, kept = 0, 0, 1.0, 0.0
    for layer in range(len(volumes)):
        size = left = volumes[layer] / equal
        while left > 0.0 and count < len(pieces):
            piece, share = pieces[count], left if target == lowest else min(left, room)
            piece.layer, piece.target, piece.share, piece.kept = layer, target, share, kept
            piece.position = 1.0 - (2.0 * left - share) / size
            count, left, room, kept = count + 1, left - share, room - share, 1.0
            if room <= 0.0 and target < lowest:
                target, room, kept = target + 1, 1.0, 0.0
    return count


@compiled
def _find_slopes(profile: Array, volumes: Array, layer: int) -> None:
    """The change from the layer's middle to its floor, by van Leer's (1977) monotonised central limiter."""
    over, under = max(layer - 1, 0), min(layer + 1, len(volumes) - 1)
    weight = volumes[layer] / (volumes[over] + 2.0 * volumes[layer] + volumes[under])
    for vector in range(profile.shape[1]):
        mean = lanes_at(profile[layer, vector].mean, 0)
        upper, lower = mean - lanes_at(profile[over, vector].mean, 0), lanes_at(profile[under, vector].mean, 0) - mean
        size = smaller(weight * magnitude(upper + lower), _NEARLY_ALL * smaller(magnitude(upper), magnitude(lower)))
        put_lanes(profile[layer, vector].slope, 0, where(upper * lower > 0.0, where(lower > 0.0, size, -size), 0.0))
