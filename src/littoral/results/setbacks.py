"""What can be amiss with a crop: it was not harvested, hardly grew, or grew beyond all real farms."""

import json
from collections.abc import Callable, Iterator, Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from littoral.core.arrays import Array
from littoral.core.evidence import Limit
from littoral.core.units import SECONDS_PER_DAY, to_number
from littoral.results.own_units import OwnUnits, Shown, readable_unit
from littoral.results.stocks import Stock, output_seconds
from littoral.results.summary import format_number

if TYPE_CHECKING:
    import xarray

    from littoral.results.limitation import Limits

NO_STOCK = "there was no stock on the date of its harvest"
_TIME_TO_GROW = 30 * SECONDS_PER_DAY
LEAST_GROWTH = 1.1  # times the seed's dry weight


class Stunted(NamedTuple):
    growth: float  # times the seed's dry weight
    cause: str  # empty if the results hold no limitations
    factor: float  # the share of the best growth that it allowed


def has_reached_stop(results: "xarray.Dataset") -> bool:
    stop = np.datetime64(json.loads(results.attrs["scenario"])["time"]["stop"])
    return bool(results["time"].values[-1] >= stop - np.timedelta64(1, "s"))


def planned_harvests(results: "xarray.Dataset", stock: Stock) -> list[Mapping[str, Any]]:
    harvests = json.loads(results.attrs["scenario"])["processes"][stock.name].get("harvest", [])
    # A plugin's key of this name may hold anything.
    return [it for it in harvests if isinstance(it, Mapping)] if isinstance(harvests, list) else []


def harvest_dates(results: "xarray.Dataset", stock: Stock) -> list[np.datetime64]:
    """As planned for the first year."""
    planned = planned_harvests(results, stock)
    return sorted(np.datetime64(it["date"]) for it in planned if "date" in it and it.get("fraction", 1) > 0)


def missed_size(results: "xarray.Dataset", stock: Stock) -> str:
    """How far a stock that was never harvested fell short of the size for it, if there is one."""
    size = next((it["size"] for it in planned_harvests(results, stock) if it.get("size") is not None), None)
    if size is None:
        return ""
    if not stock.has(stock.evidence.size_output):
        return f"did not reach {size}"
    sizes = results[f"{stock.prefix}_{stock.evidence.size_output}"]
    shown = OwnUnits(results.attrs).of_variable(str(sizes.name)) or Shown(sizes.attrs["units"])
    wanted, largest = (format_number(shown(it)) for it in (to_number(size, sizes.attrs["units"]), float(sizes.max())))
    unit = readable_unit(shown.unit)
    return f"did not reach {wanted} {unit}, but only {largest} {unit}"


def seeding_onto_stock(results: "xarray.Dataset", stock: Stock) -> np.datetime64 | None:
    """The first seeding that finds an earlier crop in the water, as far as the outputs show."""
    farm = next(it for it in json.loads(results.attrs["processes"]) if it["name"] == stock.name).get("farm") or {}
    times = results["time"].values
    for seeding in (np.datetime64(round(it), "s") for it in farm.get("seedings", [])[1:]):
        if 0 < (after := int(np.searchsorted(times, seeding))) < len(times):
            taken = stock.amount("harvested", "dry_weight", after) - stock.amount("harvested", "dry_weight", after - 1)
            if taken == 0 and stock.amount("standing", "dry_weight", after - 1) > 0:
                return seeding
    return None


def passed_limits(stock: Stock) -> Iterator[tuple[Limit, float]]:
    """Each with what the stock reaches."""
    for limit in stock.evidence.limits:
        reached = 0.0
        if stock.has(f"standing_{limit.measure}"):
            reached = stock.greatest(limit.measure) * (stock.scale(limit.unit) or 0.0)
        if limit.output and stock.has(limit.output):
            # One time after another, since maps may not fit in memory.
            by_time = stock.variables[f"{stock.prefix}_{limit.output}"]
            slabs = (by_time[first : first + 50] for first in range(0, len(by_time), 50))
            reached = max(reached, *(float(np.nanmax(np.asarray(it))) for it in slabs))
        if reached > limit.most:
            yield limit, reached


def growth_of_seed(stock: Stock, seconds: Array) -> float | None:
    """How many times its seed's dry weight a culture reached, if it had time to grow."""
    if not stock.is_culture:
        return None
    standing = stock.values("standing_dry_weight")
    if np.diff(seconds)[(standing[:-1] > 0)].sum() < _TIME_TO_GROW:
        return None
    return float((standing + stock.values("harvested_dry_weight")).max() / stock.put_out("dry_weight"))


def stunted(results: "xarray.Dataset", stock: Stock, limits: Callable[[], "Limits | None"]) -> Stunted | None:
    """None for a culture that grew, or had no time to."""
    if (growth := growth_of_seed(stock, output_seconds(results))) is None:
        return None
    found = limits()
    cause, factor = found.weakest() if found else ("", 1.0)
    if growth < LEAST_GROWTH or factor < stock.evidence.stopping_factor:
        return Stunted(growth, cause + _behind(results, stock, cause), factor)
    return None


def _behind(results: "xarray.Dataset", stock: Stock, cause: str) -> str:
    """A reserve runs low for a reason of its own."""
    if cause == "carbon":
        return " (too little light)"
    if cause in ("nitrogen", "phosphorus") and stock.has("current_factor"):
        greatest = max(
            float(it.max()) for it in results[f"{stock.prefix}_current_factor"][:: 1 + results.sizes["time"] // 50]
        )
        return " (too slow a current to take it up)" * (greatest < stock.evidence.stopping_factor)
    return ""
