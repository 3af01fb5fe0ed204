"""The longest step in which transport still follows the current."""

import math

import numpy as np

from littoral.core.arrays import Array
from littoral.domains.stored_flow.loop import MOST_RENEWALS

_SHEAR = 2.0  # the fastest layer's current over the mean of its column
_LEAST_DEPTH = 0.5  # m; shallower water is about to fall dry, and may overflow
_FOLLOWED = 0.99  # of the columns, so that a few slivers do not slow the whole run


def longest_step(passing: Array, depths: Array, surfaces: Array) -> float:
    """Seconds. In a longer step cells overflow, which smears a plume.

    `passing[sample, column]` are the m³/s through all of a column's sides, in and out, at those `depths`.
    """
    is_deep = depths > _LEAST_DEPTH
    renewals = np.divide(0.5 * passing, depths * surfaces, out=np.zeros_like(depths), where=is_deep).max(axis=0)
    rate = _SHEAR * float(np.quantile(renewals, _FOLLOWED, method="lower"))
    return MOST_RENEWALS / rate if rate else math.inf
