"""The sections that tell the story of one run."""

from collections.abc import Iterator

import numpy as np
import xarray as xr

from littoral.results.closure import budgeted_elements, closure_failures
from littoral.results.findings import Findings
from littoral.results.plots import budgets, limitation, series
from littoral.results.plots.canvas import meaning_of
from littoral.results.report.footprints import footprint_section
from littoral.results.report.headline import all_figures, headline
from littoral.results.report.money import money_section
from littoral.results.report.page import Picture, Section, picture, table
from littoral.results.spawning import spawnings
from littoral.results.stocks import Stock
from littoral.results.summary import closure_error, format_number
from littoral.results.wording import listing, show_day, show_minute, show_place

_SIZES = ("frond_area", "mean_shell_length", "mean_dry_weight", "tissue_phosphorus", "biomass")  # the first found
_WATER = (
    "temperature",
    "salinity",
    "nitrate",
    "phosphate",
    "chlorophyll",
    "oxygen",
    "ammonium",
    "water_level",
    "current_speed",
)
_MOST_PLOTS, _MOST_MAPS = 6, 4
_MOST_SPAWNINGS = 4
_TIMES_LOOKED_AT = 17  # to tell whether a variable changes


def subtitle(results: xr.Dataset) -> str:
    place = show_place(results.attrs["site_latitude"], results.attrs["site_longitude"])
    start, stop = map(show_minute, results["time"].values[[0, -1]])
    return f"A {results.attrs['domain_type'].replace('_', ' ')} at {place}, from {start} to {stop} UTC"


class RunReport:
    def __init__(self, results: xr.Dataset) -> None:
        self._results, self.findings = results, Findings(results)
        self._prefixes = self.findings.prefixes
        self._stocks = {it.name: it.prefix for it in self.findings.stocks}
        self._has_maps = bool({"x", "segment"} & set(results.dims))
        self._elements = budgeted_elements(results)
        self._nutrient = "nitrogen" if "nitrogen" in self._elements else "phosphorus"

    def headline(self) -> Section:
        return headline(self.findings)

    def details(self) -> Iterator[Section]:
        yield money_section(self.findings)
        yield self._growth()
        yield self._limits()
        if self._has_maps:
            from littoral.results.report.bay import BayReport  # maps are slow to import

            bay = BayReport(self._results, self.findings.stocks)
            yield bay.site()
            yield bay.effects()
            yield bay.film(dict(list((self._sizes() | self._interesting("", _MOST_MAPS)).items())[:_MOST_MAPS]))
            yield self._stations()
        else:
            yield Section("The water", pictures=self._pictures(self._interesting("", _MOST_PLOTS)))
        yield footprint_section(self._results)
        if self._nutrient in self._elements:
            yield self._fate(self._nutrient)
        yield all_figures(self.findings)
        if closure_failures(self._results):
            yield self._closure()

    def _pictures(self, titles: dict[str, str]) -> list[Picture]:
        return [picture(series.in_time(self._results, name, title), title) for name, title in titles.items()]

    def _interesting(self, place: str, most: int) -> dict[str, str]:
        """Variables that change, with their titles: tracers first, then the water's usual measures."""
        dyes = {f"{prefix}_concentration": f"{name}: concentration" for name, prefix in self._prefixes.items()}
        found: dict[str, str] = {}
        for name, title in {**dyes, **dict.fromkeys(_WATER, "")}.items():
            variable = self._results.get(f"{place}{name}")
            if variable is not None and len(found) < most:
                sample = variable[:: 1 + len(variable) // _TIMES_LOOKED_AT].values
                if title or series.differ(np.nanmin(sample), np.nanmax(sample)):
                    found[f"{place}{name}"] = title or meaning_of(variable) + ", mean by region" * (place == "region_")
        return found

    def _sizes(self) -> dict[str, str]:
        """One measure of each stock, besides its weight."""
        sizes = {}
        for name, prefix in self._stocks.items():
            for size in [f"{prefix}_{it}" for it in _SIZES if f"{prefix}_{it}" in self._results][:1]:
                sizes[size] = f"{name}: {meaning_of(self._results[size])}"
        return sizes

    def _growth(self) -> Section:
        sizes = {} if self._has_maps else self._sizes()
        pictures = []
        for stock in self.findings.stocks:
            name, prefix = stock.name, stock.prefix
            drawn = series.growth(self._results, name, prefix)
            pictures.append(picture(drawn, f"weight of {name}", self._spawning(stock)))
            pictures += self._pictures({size: title for size, title in sizes.items() if title.startswith(f"{name}: ")})
            pictures += self._size_by_depth(name, prefix)
        return Section("Growth", "Weights are per area of the farm or bed, or per length of line.", pictures=pictures)

    def _spawning(self, stock: Stock) -> str:
        """A shell hides it from the fresh weight of some models, and then the tissue tells."""
        for weight, words in (("fresh_weight", "weight"), ("dry_weight", "meat")):
            if found := list(spawnings(self._results, stock, weight)):
                losses = [f"by {100 * it.loss:.0f} % from {show_day(it.start)}" for it in found]
                more = [f"{len(found) - _MOST_SPAWNINGS} more times"] * (len(found) > _MOST_SPAWNINGS)
                told = listing([*losses[:_MOST_SPAWNINGS], *more])
                return f"The {words} falls {told}, because the animals spawn: they release their eggs and sperm."
        return ""

    def _size_by_depth(self, name: str, prefix: str) -> list[Picture]:
        """Of animals that hang through several layers of a column, and differ between them."""
        size = self._results.get(f"{prefix}_shell_length", self._results.get(f"{prefix}_dry_weight"))
        if size is None or size.dims != ("time", "depth"):
            return []
        size = self.findings.units.variable(size.where(size > 0))
        if series.depth_spread(size) <= series.ALIKE:
            return []
        title = f"{name}: {meaning_of(size)}, by depth"
        return [picture(series.section(title, size), title)]

    def _limits(self) -> Section:
        pictures, drifts = [], False
        for name in sorted(self._prefixes, key=lambda it: it not in self._stocks):
            if found := self.findings.limits(name):
                caption = f"Growth was held back most by {found.in_words()}. " * bool(found.in_words()) + found.note
                pictures.append(picture(limitation.draw_limits(name, found), f"limits on {name}", caption))
                drifts |= name not in self._stocks
        text = "Dark bands mark a shortage, and blanks a time with no stock."
        text += " Plankton is shown in the top layer." * drifts
        text += " Kelp that lacks carbon lacks light." * any(
            str(it).endswith("_carbon_limitation") for it in self._results
        )
        return Section("What limited growth", text, pictures=pictures)

    def _stations(self) -> Section:
        titles = self._interesting("station_", _MOST_PLOTS) | self._interesting("region_", _MOST_MAPS)
        return Section("Stations and regions", pictures=self._pictures(titles))

    def _fate(self, element: str) -> Section:
        figures = {
            f"sources and sinks of {element}": budgets.fate(self._results, element),
            f"flows of {element}": budgets.pathways(self._results, element),
        }
        text = "An atom may pass through several processes, so those amounts do not add up. flows.csv has them all."
        return Section(
            f"Where the {element} went", text, pictures=[picture(it, name) for name, it in figures.items() if it]
        )

    def _closure(self) -> Section:
        results, rows = self._results, []
        for element in self._elements:
            total, entered, left = (results[f"{element}_{part}"].values for part in ("total", "in", "out"))
            amounts = map(format_number, (total[0], entered[-1], left[-1], total[-1]))
            rows.append((element, *amounts, f"{closure_error(results, element):.0e}"))
        unit = "g" if results["nitrogen_total"].attrs["units"] == "g" else "g/m²"
        header = ("", *(f"{part} ({unit})" for part in ("at the start", "in", "out", "at the stop")), "relative error")
        text = "What is present is summed from the pools. It should match what entered and left, to rounding."
        drawn = picture(budgets.closure(results, self._elements), "closure of the budgets")
        return Section("Budget closure", text, pictures=[drawn], tables=[table("", header, rows)])
