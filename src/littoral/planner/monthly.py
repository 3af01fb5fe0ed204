"""The monthly means of a design's loggers, by which its crop and season are judged."""

import json
from functools import lru_cache
from pathlib import Path

import numpy as np

from littoral.core.arrays import Array
from littoral.core.errors import under
from littoral.core.quantities import QUANTITIES
from littoral.core.units import SECONDS_PER_DAY
from littoral.planner.loggers import Logged
from littoral.readers.series.series import Series
from littoral.readers.sources import SourceContext, load_series
from littoral.sites.sphere import Place

_JUDGED = ("temperature", "salinity")
_POINTS_A_DAY = 8  # so that no hour of the day or phase of the tide stands for the whole
_REACH = 46 * SECONDS_PER_DAY  # from the nearest value; a line across a longer gap would miss a season
_LEAST_DAYS = 14  # of a month


def monthly_means(sources: list[Logged], place: Place) -> dict[str, Array]:
    """By quantity, from January. A month that the record does not stand for is NaN."""
    means = {}
    for it in (it for it in sources if it.use.role in _JUDGED):
        with under(it.field):
            first, last = (float(end.astype(int)) for end in it.period()[:2])
            means[it.use.role] = _of_file(it.path, json.dumps(it.reading()), it.use.role, first, last, place)
    return means


@lru_cache(32)
def _of_file(path: Path, reading: str, quantity: str, first: float, last: float, place: Place) -> Array:
    """An upload never changes under its name. Impossible values are left for the run to refuse."""
    source = {"file": path.name, **json.loads(reading), "extend": "hold", "out_of_range": "skip"}
    return by_month(load_series(source, QUANTITIES[quantity], SourceContext(path.parent, first, last, *place)))


def by_month(series: Series) -> Array:
    known = series.times
    times = np.arange(known[0], known[-1] + 1, SECONDS_PER_DAY / _POINTS_A_DAY)
    nearest = known[np.rint(np.interp(times, known, np.arange(len(known)))).astype(int)]
    times = times[np.abs(times - nearest) <= _REACH]
    months = times.astype("datetime64[s]").astype("datetime64[M]").astype(int) % 12
    counts, sums = (np.bincount(months, weights, 12) for weights in (None, series.at(times)))
    # A record of a few days still tells of its month.
    is_enough = counts >= min(_LEAST_DAYS * _POINTS_A_DAY, counts.max())
    return np.divide(sums, counts, out=np.full(12, np.nan), where=is_enough)
