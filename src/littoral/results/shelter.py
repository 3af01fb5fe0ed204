"""The current that a crop has had."""

import json
from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from littoral.core.variables import TIME_IN_COLUMN, is_mean
from littoral.results.stocks import Stock

if TYPE_CHECKING:
    import xarray

NO_DRAG = "no_drag"  # in a stored process: why it does not slow the current
_TIMES_AT_ONCE = 50  # since maps may not fit in memory


def mean_current_inside(stock: Stock) -> float | None:
    """Over the farm and the outputs at which it had a crop, in m/s. None if the results do not tell."""
    name = f"{stock.prefix}_current_inside"
    if name not in stock.variables:
        return None
    speeds = stock.variables[name]
    # A mean counts the time without a crop as still water, and its first output is an instant.
    shares = stock.variables[stock.prefix + TIME_IN_COLUMN] if is_mean(speeds.attrs) else None
    cover = stock.values("covered_share") if stock.has("covered_share") else 1.0
    total = weight = 0.0
    for first in range(1, len(speeds), _TIMES_AT_ONCE):
        times = slice(first, first + _TIMES_AT_ONCE)
        values = speeds[times].values
        total += np.nansum(values * cover)
        weight += np.nansum((values > 0 if shares is None else shares[times].values) * cover)
    return float(total / weight) if weight else None


def current_doubt(stock: Stock) -> str:
    """Why that mean has no range."""
    is_sampled = not is_mean(stock.variables[f"{stock.prefix}_current_inside"].attrs)
    return "the drag of the crop is assumed" + ", and only the instants of the outputs are counted" * is_sampled


def drag_notes(results: "xarray.Dataset") -> Iterator[str]:
    for process in json.loads(results.attrs["processes"]):
        if NO_DRAG in process:
            yield f"{process['name']} does not slow the current: {process[NO_DRAG]}."
