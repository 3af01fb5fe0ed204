"""The ends of a map's colour scale, which a few extreme cells must not set."""

from typing import NamedTuple

import numpy as np

from littoral.core.arrays import Array

_BEYOND = 0.02  # of the cells, at each end
_FEW = 2  # cells
_OF_A_PEAK = 0.25  # a plume in under 2 % of the cells still gets this much of its height
_LEAST_TRIMMED = 12  # cells


class Scale(NamedTuple):
    low: float
    high: float
    least: float  # of the values themselves
    greatest: float

    @property
    def arrows(self) -> str:
        """At which ends of the colour bar there are values beyond it."""
        return ("neither", "min", "max", "both")[int(self.least < self.low) + 2 * int(self.greatest > self.high)]


def colour_scale(frames: Array, *, is_signed: bool = False, subject: Array | None = None) -> Scale:
    """For `[time, cell...]`, with NaN where there is no value. A signed scale has zero in its middle.

    Of the `subject`, which marks some cells, no more than a few are left out.
    """
    frames = frames.reshape(len(frames), -1)
    own = np.zeros(0) if subject is None else frames[:, subject.ravel()]
    own = np.sort(own[np.isfinite(own)])
    frames = frames[:, np.isfinite(frames).any(axis=0)]
    if not frames.size:
        return Scale(0.0, 1.0, 0.0, 0.0)
    middle, least, greatest = float(np.nanmedian(frames)), float(np.nanmin(frames)), float(np.nanmax(frames))
    low, high = -_end(-np.nanmin(frames, axis=0), -middle), _end(np.nanmax(frames, axis=0), middle)
    if len(own) > _FEW:
        low, high = min(low, own[_FEW]), max(high, own[-1 - _FEW])
    margin = 1e-2 * max(abs(low), abs(high), 1e-9)  # or rounding in a uniform field would fill the scale
    if high - low <= 1e-4 * margin:
        low, high = least, greatest
    if is_signed:
        return Scale(-(end := max(-low, high, 1e-9)), end, least, greatest)
    # An end that hardly cuts anything off would only add an arrow.
    slack = 0.15 * (high - low)
    low, high = least if low - least < slack else low, greatest if greatest - high < slack else high
    return Scale(low, high if high - low > 1e-4 * margin else low + margin, least, greatest)


def _end(peaks: Array, middle: float) -> float:
    """The upper one, from the greatest value of each cell."""
    peaks = np.sort(peaks)[::-1]
    if len(peaks) < _LEAST_TRIMMED:
        return float(peaks[0])
    return float(max(peaks[max(_FEW, int(_BEYOND * len(peaks)))], middle + _OF_A_PEAK * (peaks[_FEW] - middle)))
