"""Where a map holds water, and not just the film that the ebb leaves."""

import numpy as np

from littoral.core.arrays import Array

FILM = 0.05  # m of water
_FILM_SHARE = 0.02  # of the greatest depth, for a flume


def is_wet(depths: Array, map_axes: int | tuple[int, ...] = 0) -> Array:
    deepest = np.fmax.reduce(depths, map_axes, keepdims=True)
    return np.asarray(depths > np.minimum(FILM, _FILM_SHARE * deepest))
