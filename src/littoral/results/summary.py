"""The headline numbers of a run: harvest, nutrients removed, and how well the budgets close."""

import json
from collections.abc import Iterable, Iterator, Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from littoral.core.arrays import Array
from littoral.core.quantities import ELEMENTS
from littoral.results.appraisal import Appraisal, appraisals
from littoral.results.footprints import UNTESTED, deposits, footprint_notes
from littoral.results.money import money_note
from littoral.results.recovery import RECOVERED, fish_loads, moved, percent_recovered
from littoral.results.shelter import current_doubt, drag_notes, mean_current_inside
from littoral.results.stocks import GRAMS_PER, Stock, output_seconds, stocks_of

if TYPE_CHECKING:
    import xarray

_SHEDDING = ("sloughing", "detachment")  # the reactions by which a bed of weed comes loose
# With the measure whose range each takes.
_HARVEST_TALLIES = {
    "tissue_nitrogen": ("nitrogen harvested in tissue", "dry_weight"),
    "hard_parts_nitrogen": ("nitrogen harvested in shell and byssus", "hard_parts"),
    "tissue_phosphorus": ("phosphorus harvested in tissue", "phosphorus"),
    "hard_parts_phosphorus": ("phosphorus harvested in shell and byssus", "phosphorus"),
    "carbonate_carbon": ("carbon in harvested carbonate, not a removal", "carbonate"),
}
_UNTESTED = "no data test this figure"
_REPORTED_ELEMENTS = ("nitrogen", "phosphorus", "carbon")
_AT_A_SIZE = (
    " The ranges are those of a harvest on that day. If you wait for the size instead, much of the error lies in the"
    " date and not in the weight."
)
NO_RANGE = "no range"


class Figure(NamedTuple):
    subject: str  # a process, "fish waste" or "budget"
    name: str
    value: float
    unit: str
    low: float | None = None  # of the 80 % range
    high: float | None = None
    remark: str = ""  # in place of a range, why there is none

    def with_range(self, factor: float | None, otherwise: str, seed: float = 0.0) -> "Figure":
        """A factor is the error of the whole crop, so it applies before the `seed` is taken off."""
        if factor is None:
            return self._replace(remark=f"{NO_RANGE}: {otherwise}")
        low, high = sorted(((self.value + seed) / factor - seed, (self.value + seed) * factor - seed))
        return self._replace(low=low, high=high)


def summarise(results: "xarray.Dataset") -> list[Figure]:
    stocks = list(stocks_of(results))
    figures = [figure for stock in stocks for figure in _StockFigures(results, stock).all()]
    figures += [figure for it in appraisals(results) for figure in money_figures(it)]
    figures += _fish_loads(results, [it for it in stocks if it.has("harvested_nitrogen")])
    figures += [Figure(it.farm, *one).with_range(None, UNTESTED) for it in deposits(results) for one in it.figures()]
    for element in ELEMENTS:
        if results[f"{element}_total"].values.any() or results[f"{element}_in"].values.any():
            figures.append(Figure("budget", f"{element} closure error", closure_error(results, element), "1"))
    return figures


def summary_notes(results: "xarray.Dataset") -> list[str]:
    of_money = filter(None, map(money_note, appraisals(results)))
    return [*stock_notes(results), *drag_notes(results), *footprint_notes(results), *of_money]


def stock_notes(results: "xarray.Dataset") -> list[str]:
    """For each stock: where its ranges come from, what they leave out, and what real farms reach."""
    notes = []
    for stock in stocks_of(results):
        evidence = stock.evidence
        if evidence.factors:
            notes.append(f"{stock.name}: the 80 % ranges {evidence.basis}. They leave out {evidence.leaves_out}.")
            notes[-1] += f" No data test the figures marked '{NO_RANGE}'."
        else:
            notes.append(f"{stock.name} has no range: {evidence.basis}.")
        if (taken := _harvest_at_size(results, stock)) is not None:
            day = np.datetime_as_string(results["time"].values[taken], "D")
            notes.append(f"{stock.name}: the first harvest is taken by {day}." + _AT_A_SIZE * bool(evidence.factors))
        notes += [f"{stock.name}, for comparison: {evidence.real_farms}"] * bool(evidence.real_farms)
    return notes


def money_figures(appraisal: Appraisal) -> Iterator[Figure]:
    for question in appraisal.questions_to_show():
        if (value := appraisal.value(question)) is not None:
            figure = Figure(appraisal.stock.name, question.name, value, question.unit)
            spread = appraisal.range(question)
            yield figure.with_range(None, spread) if isinstance(spread, str) else Figure(*figure[:4], *spread)


def _harvest_at_size(results: "xarray.Dataset", stock: Stock) -> int | None:
    """The first output after the first harvest of a culture that is harvested at a size."""
    harvests = json.loads(results.attrs["scenario"])["processes"][stock.name].get("harvest", [])
    if not stock.is_culture or all(it.get("size") is None for it in harvests):
        return None
    return next(map(int, stock.harvests()), None)


def closure_error(results: Mapping[Any, Any], element: str) -> float:
    return float(np.abs(closure_gap(results, element)).max())


def closure_gap(results: Mapping[Any, Any], element: str) -> Array:
    """The gap between the change in the pools and the ledger at each time, over the largest amount in either."""
    total, entered, left = (results[f"{element}_{part}"].values for part in ("total", "in", "out"))
    scale = max(total.max(), entered.max(), left.max())
    return (total - total[0] - entered + left) / (scale or 1.0)


def domain_area(results: "xarray.Dataset") -> float | None:
    """What turns a budget into grams, or None for a box or column of unknown area."""
    if results["nitrogen_total"].attrs["units"] == "g":
        return 1.0
    return float(results["domain_area"]) if "domain_area" in results else None


def _fish_loads(results: "xarray.Dataset", cultures: list[Stock]) -> Iterator[Figure]:
    """The share recovered sets the cultures' gain against the load. It does not say whose atoms they took."""
    for element in RECOVERED:
        loads = fish_loads(results, element)
        for farm, load in loads.items():
            released = Figure(farm, f"{element} released", load * (domain_area(results) or 0.0) / GRAMS_PER["kg"], "kg")
            yield released.with_range(None, "it is a fixed share of the feed")
        if cultures and (whole := sum(loads.values())) > 0:
            shares = [
                _ranged(
                    Figure(
                        "fish waste", f"{element} recovered by {it.name}", percent_recovered(it, element, whole), "%"
                    ),
                    it,
                    element,
                    100 * it.seed_in_doubt(element, output_seconds(results)) / whole,
                )
                for it in cultures
            ]
            yield from (*shares, _total(shares, f"{element} recovered in all"))


def _total(parts: list[Figure], name: str) -> Figure:
    """Nothing says that the errors of two crops are independent, so their ranges add up."""
    total = Figure(parts[0].subject, name, sum(it.value for it in parts), parts[0].unit)
    if any(it.remark for it in parts):
        return total.with_range(None, "one of its parts has none")
    return total._replace(low=sum(it.low or 0.0 for it in parts), high=sum(it.high or 0.0 for it in parts))


def _ranged(figure: Figure, stock: Stock, measure: str, seed: float = 0.0) -> Figure:
    factors = stock.evidence.factors
    return figure.with_range(factors.get(measure), _UNTESTED if factors else stock.evidence.basis, seed)


class _StockFigures:
    def __init__(self, results: "xarray.Dataset", stock: Stock) -> None:
        self._results, self._stock = results, stock
        self._to_grams = domain_area(results)

    def all(self) -> Iterator[Figure]:
        stock = self._stock
        is_harvested = stock.amount("harvested", "dry_weight") > 0
        if is_harvested:
            yield from self._harvest()
        if stock.amount("standing", "dry_weight") > 0 or not is_harvested:
            yield from self._weights("standing", "stock at the stop")
        if not stock.is_culture:
            yield from self._bed()
        for element in _REPORTED_ELEMENTS:
            if gain := stock.removed(element):
                label = f"{element} removed from the water, net of seed"
                seed = stock.seed_in_doubt(element, output_seconds(self._results))
                yield from self._element(label, gain, element, seed)
        if (speed := mean_current_inside(stock)) is not None:
            figure = Figure(stock.name, "mean current inside the farm", speed, "m/s")
            yield figure.with_range(None, current_doubt(stock))

    def _harvest(self) -> Iterator[Figure]:
        stock = self._stock
        yield from self._weights("harvested", "harvest")
        if len(taken := stock.harvests()) > 1:
            yield Figure(stock.name, "harvests added up in that", len(taken), "1")
        if (first := _harvest_at_size(self._results, stock)) is not None:
            times, seeded = self._results["time"].values, np.argmax(stock.values("standing_dry_weight") > 0)
            days = float((times[first] - times[seeded]) / np.timedelta64(1, "D"))
            yield Figure(stock.name, "time from seeding to first harvest", days, "d").with_range(None, _UNTESTED)
        labels = {element: (f"{element} removed by harvest", element) for element in _REPORTED_ELEMENTS}
        for tally, (label, measure) in (labels | _HARVEST_TALLIES).items():
            if stock.has(f"harvested_{tally}"):
                yield from self._element(label, stock.amount("harvested", tally), measure)

    def _bed(self) -> Iterator[Figure]:
        """The peak is the greatest among the output times."""
        stock = self._stock
        standing = stock.values("standing_dry_weight")
        peak = int(standing.argmax())
        carbon = stock.amount("standing", "carbon", peak)
        shed = moved(self._results, "carbon", stock.name, _SHEDDING) * standing[peak] / carbon if carbon else 0.0
        yield from self._in_units("peak biomass, dry", float(standing[peak]), "peak", ("t", "g/m2"))
        yield from self._in_units("sloughed or torn off, dry", float(shed), "shed", ("t", "g/m2"))

    def _weights(self, stage: str, label: str) -> Iterator[Figure]:
        for state in ("fresh", "dry"):
            if self._stock.has(f"{stage}_{state}_weight"):
                amount = self._stock.amount(stage, f"{state}_weight")
                yield from self._in_units(f"{label}, {state}", amount, f"{state}_weight", ("t", "t/ha", "kg/m"))

    def _element(self, label: str, amount: float, measure: str, seed: float = 0.0) -> Iterator[Figure]:
        return self._in_units(label, amount, measure, ["kg" if self._to_grams else "kg/ha"], seed)

    def _in_units(
        self, label: str, amount: float, measure: str, units: Iterable[str], seed: float = 0.0
    ) -> Iterator[Figure]:
        """In those that can be known."""
        for unit in units:
            scale = self._stock.scale(unit) if "/" in unit else self._to_grams and self._to_grams / GRAMS_PER[unit]
            if scale is not None:
                yield _ranged(Figure(self._stock.name, label, amount * scale, unit), self._stock, measure, seed * scale)


def format_number(value: float) -> str:
    """Three significant figures, without an exponent at everyday sizes."""
    rounded = float(f"{value:.3g}") + 0.0  # no minus before a zero
    return f"{rounded:,.0f}" if 100 <= abs(rounded) < 1e12 else f"{rounded:.3g}"


def show_range(figure: Figure) -> str:
    """Two significant figures, unless the range would then seem to have no width, or to miss its own estimate."""
    if figure.low is None or figure.high is None:
        return ""
    low, high = (float(f"{it:.2g}") for it in (figure.low, figure.high))
    if low == high or not low <= float(f"{figure.value:.3g}") <= high:
        low, high = figure.low, figure.high
    return f"{format_number(low)} to {format_number(high)}"


def show_figure(figure: Figure) -> str:
    text = f"{format_number(figure.value)} {figure.unit}".removesuffix(" 1")
    return f"{text} ({show_range(figure)})" if show_range(figure) else text


def in_all_units(figures: Iterable[Figure]) -> list[list[Figure]]:
    """The same figure in several units goes together."""
    groups: dict[tuple[str, str], list[Figure]] = {}
    for figure in figures:
        groups.setdefault((figure.subject, figure.name), []).append(figure)
    return list(groups.values())
