"""What a run found, in one sentence."""

import json
from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from littoral.results.appraisal import appraisals
from littoral.results.closure import closure_failures
from littoral.results.findings import Findings
from littoral.results.money import NEGLIGIBLE_SHARE
from littoral.results.own_units import readable_unit
from littoral.results.setbacks import NO_STOCK, harvest_dates, has_reached_stop, missed_size, planned_harvests
from littoral.results.stocks import Stock
from littoral.results.summary import format_number
from littoral.results.wetness import where_wet
from littoral.results.wording import Quoting, listing, sentence, show_amount, show_day

if TYPE_CHECKING:
    import xarray

_WATER = ("oxygen", "chlorophyll", "nitrate", "temperature", "salinity", "water_level", "current_speed")
_MOST_QUANTITIES = 3
_MOST_VALUES = 2_000_000  # of one variable; of more, only the last output is read


def answer(results: "xarray.Dataset", findings: Findings | None = None) -> str:
    """In the scenario's own units. Each yield has its 80 % range, or says that it has none."""
    text = "; ".join(_Answer(findings or Findings(results)).clauses())
    if not has_reached_stop(results):
        text = f"up to {show_day(results['time'].values[-1])}, where this unfinished run ends, {text}"
    return sentence(text + "; but a budget does not close, so do not rely on this" * bool(closure_failures(results)))


class _Answer:
    def __init__(self, findings: Findings) -> None:
        self._findings, self._results, self._times = findings, findings.results, findings.results["time"].values
        self._figures, self._stocks, self._quote = findings.shown, findings.stocks, Quoting()
        self._fish = [subject for subject, name in self._figures if name == "nitrogen released"]
        # With more to tell, each gets one figure.
        self._is_brief = len(self._stocks) + bool(self._fish) > 1

    def clauses(self) -> Iterator[str]:
        if self._fish:
            yield self._offset()
        for stock in sorted(self._stocks, key=lambda it: not it.is_culture):
            yield (self._culture if stock.is_culture else self._bed)(stock)
        if not self._stocks and not self._fish:
            yield self._water()

    def _offset(self) -> str:
        farms = listing(self._fish)
        if share := self._figures.get(("fish waste", "nitrogen recovered in all")):
            return f"the crops offset {self._quote(share[0])} of the nitrogen from {farms}"
        loads = [self._figures[farm, "nitrogen released"][0] for farm in self._fish]
        told = (f"{self._quote(it)} from {it.subject}" for it in loads)
        return f"the nitrogen released is {listing(list(told))}" + ", and no crop offsets it" * (not self._stocks)

    def _weight(self, stock: Stock, label: str) -> str:
        """Fresh if that is known: in all, and by the metre or else by area."""
        state = "fresh" if (stock.name, f"{label}, fresh") in self._figures else "dry"
        group = self._figures.get((stock.name, f"{label}, {state}"), [])
        if not group:
            return "not known without the area of the farm"
        first, last = group[0], group[-1]
        is_repeat = self._is_brief or format_number(first.value) == format_number(last.value)
        return self._quote(first, state) + ("" if is_repeat else f", or {self._quote(last)}")

    def _harvest(self, stock: Stock) -> str:
        taken, dates = stock.harvests(), harvest_dates(self._results, stock)
        day = f"by {show_day(self._times[taken[-1]])}"
        if len(taken) > 1:
            return f"the {len(taken)} harvests of {stock.name} {day} come to {self._weight(stock, 'harvest')}"
        is_only = len(planned_harvests(self._results, stock)) == 1
        if is_only and dates and self._times[taken[0] - 1] <= dates[0] <= self._times[taken[0]]:
            day = f"on {show_day(dates[0])}"
        return f"the harvest of {stock.name} {day} is {self._weight(stock, 'harvest')}"

    def _why_no_harvest(self, stock: Stock) -> str:
        """Empty if none is planned."""
        if not stock.values("standing_dry_weight").any():
            return "it was never in the water"
        dates = harvest_dates(self._results, stock)
        if size := missed_size(self._results, stock):
            return f"the crop {size}"
        if dates and dates[0] > self._times[-1]:
            return f"its date, {show_day(dates[0])}, is after the end of the run"
        return NO_STOCK * bool(dates)

    def _culture(self, stock: Stock) -> str:
        if stock.amount("harvested", "dry_weight") > 0:
            text = self._harvest(stock)
        else:
            why = self._why_no_harvest(stock)
            text = f"there is no harvest of {stock.name}, as {why}" if why else f"no harvest of {stock.name} is planned"
            if not stock.amount("standing", "dry_weight") > 0:
                return text
            text += f", and the stock on {show_day(self._times[-1])} is {self._weight(stock, 'stock at the stop')}"
        doubt = self._doubt(stock)
        if price := self._figures.get((stock.name, "break-even price")):
            return f"{text}, and breaks even at {self._quote(price[0])}{self._uncounted(stock)}{doubt}"
        gain = self._figures.get((stock.name, "nitrogen removed from the water, net of seed"))
        if gain and gain[0].value > 0 and stock.harvests().size and not (self._is_brief or doubt):
            text += f", and the crop takes up {self._quote(gain[0], 'of nitrogen')}"
        return text + doubt

    def _uncounted(self, stock: Stock) -> str:
        """What the break-even price leaves out."""
        appraisal = next(it for it in appraisals(self._results) if it.stock.name == stock.name)
        if appraisal.cycles and appraisal.cycles.has_failed:
            return ", leaving out a cycle without a harvest"
        share = appraisal.unharvested_share
        return f", with nothing earned by the {100 * share:.0f} % that still stands" * (share > NEGLIGIBLE_SHARE)

    def _doubt(self, stock: Stock) -> str:
        if self._findings.excesses[stock.name]:
            return f", but it grows beyond what real {'farms' if stock.is_culture else 'beds'} reach"
        if found := self._findings.stunted(stock):
            return ": it hardly grew" + f", held back by {found.cause}" * bool(found.cause)
        return ""

    def _bed(self, stock: Stock) -> str:
        peak, shed = (
            self._figures.get((stock.name, f"{it}, dry"), []) for it in ("peak biomass", "sloughed or torn off")
        )
        standing = stock.values("standing_dry_weight")
        if not peak or not standing.any():
            return f"no {stock.name} grows"
        day = show_day(self._times[standing.argmax()])
        if stock.amount("harvested", "dry_weight") > 0:
            text = self._harvest(stock)
            text += "" if self._is_brief else f", from a bed that peaks at {self._quote(peak[-1], 'dry')}"
            return text + self._doubt(stock)
        text = f"the bed of {stock.name} peaks at {self._quote(peak[-1], 'dry')} on {day}"
        if why := self._why_no_harvest(stock):
            text += f", with no harvest, as {why}"
        elif shed and shed[0].value > 0 and not self._is_brief:
            text += f", and {self._quote(shed[-1])} comes loose"
        return text + self._doubt(stock)

    def _water(self) -> str:
        """What is prescribed comes last, since its user knows it."""
        results = self._results
        dyes = {f"{it['prefix']}_concentration": it["name"] for it in json.loads(results.attrs["processes"])}
        prescribed = {name.lower() for name in json.loads(results.attrs["scenario"]).get("forcing", {})}
        names = [name for name in (*dyes, *sorted(_WATER, key=prescribed.__contains__)) if name in results]
        spans, steady = [], []
        for name in names:
            is_large = results[name].size > _MOST_VALUES
            wet = where_wet(results, name, slice(-1 if is_large else 0, None))
            variable = self._findings.units.variable(wet)
            low, high = float(variable.min()), float(variable.max())
            label, unit = dyes.get(name, name.replace("_", " ")), readable_unit(variable.attrs["units"])
            if format_number(low) == format_number(high):
                steady += [f"{label} stays at {show_amount(low, unit)}"] * (not is_large and bool(np.isfinite(low)))
            else:
                when = " at the end" * is_large
                spans.append(f"{label} ranges from {format_number(low)} to {show_amount(high, unit)}{when}")
            if len(spans) == _MOST_QUANTITIES:
                break
        told = listing(spans or steady[:_MOST_QUANTITIES])
        return f"with no crop in the water, {told}" if told else "there is no crop in the water"
