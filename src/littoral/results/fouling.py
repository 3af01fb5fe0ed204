"""Whether a crop is in the water in the season of fouling, which is not simulated."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

import numpy as np

from littoral.core.arrays import Array
from littoral.core.evidence import Evidence
from littoral.results.stocks import Stock, stored_process
from littoral.results.wording import listing, show_day

if TYPE_CHECKING:
    import xarray

_HALF_YEAR = 6
# Beyond this latitude the usual harvest is in July, and the season is assumed to begin so many months later.
_POLAR, _POLAR_DELAY = 65.0, 2


def fouling_months(evidence: Evidence, latitude: float) -> list[int]:
    months = evidence.fouling_months[_POLAR_DELAY * (abs(latitude) > _POLAR) :]
    return [(month + _HALF_YEAR * (latitude < 0) - 1) % 12 + 1 for month in months]


def fouling_cautions(results: "xarray.Dataset", stock: Stock) -> Iterator[str]:
    planned = stored_process(results, stock.name).get("farm", {}).get("harvests", [])
    if fouled := fouled_seasons(stock, results["time"].values, planned, float(results.attrs["site_latitude"])):
        yield (
            f"{stock.name} is in the water in the fouling season, which is taken to begin on"
            f" {listing([show_day(it) for it in fouled])}. Fouling is not simulated, and can take the whole crop:"
            " growers harvest before it, and seed again in autumn."
        )


def fouled_seasons(stock: Stock, times: Array, planned: Sequence[float], latitude: float) -> list[np.datetime64]:
    """The first day of each. A crop that is seeded after the middle of a season escapes it, as that of growers does.

    The `planned` harvests are in seconds since 1970.
    """
    months = fouling_months(stock.evidence, latitude)
    if not months:
        return []
    starts, ends = _times_in_water(stock, times, planned)
    return [first for first, middle in _seasons(times, months) if ((starts < middle) & (ends >= first)).any()]


def _times_in_water(stock: Stock, times: Array, planned: Sequence[float]) -> tuple[Array, Array]:
    """The first and last moment of each stretch that is known. A dated harvest may lie between two outputs."""
    is_stocked = stock.values("standing_dry_weight") > 0
    ends = np.where(np.append(is_stocked[1:], False), np.roll(times, -1), times)
    for harvest in np.array(planned, np.int64).astype("datetime64[s]"):
        if times[0] < harvest <= times[-1]:
            before = np.searchsorted(times, harvest) - 1
            ends[before] = max(ends[before], harvest)
    return times[is_stocked], ends[is_stocked]


def _seasons(times: Array, months: Sequence[int]) -> Iterator[tuple[np.datetime64, np.datetime64]]:
    """The first day and the middle of each that the run could touch."""
    first_year, last_year = times[[0, -1]].astype("datetime64[Y]")
    for year in np.arange(first_year - 1, last_year + 1):
        first = year + np.timedelta64(months[0] - 1, "M")
        middle = (first + np.timedelta64(len(months) // 2, "M")).astype("datetime64[D]") + np.timedelta64(14, "D")
        yield first.astype("datetime64[D]"), middle
