"""The limited third-order slope that the transport of momentum and of tracers share, on numbers or lanes."""

from littoral.jit.compiling import compiled
from littoral.jit.vectors import Lanes, magnitude, smaller, where


@compiled
def slope_weights(courant: Lanes) -> tuple[Lanes, Lanes]:
    """Of the upwind and the downwind difference in Leonard's (1979) third-order value at a face."""
    sixth = (1.0 - courant) * (1.0 / 6.0)
    return sixth * (1.0 + courant), sixth * (2.0 - courant)


@compiled
def limited(upwind: Lanes, downwind: Lanes, weights: tuple[Lanes, Lanes], spare: Lanes) -> Lanes:
    """What to add to the upwind cell's value, given the differences on either side of it, to make no new extreme.

    `spare` is the share of the cell that stays in it during the step.
    """
    behind, ahead = magnitude(upwind), magnitude(downwind)
    size = smaller(smaller(weights[0] * behind + weights[1] * ahead, ahead), spare * behind)
    return where(upwind * downwind > 0.0, where(downwind > 0.0, size, -size), 0.0)
