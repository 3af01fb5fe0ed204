"""The measures that are one number for a whole run: yields, removal, recovery, footprints and money."""

import re
from collections.abc import Iterator, Mapping

import numpy as np

from littoral.core.arrays import Array
from littoral.core.footprint_settings import FOOTPRINT
from littoral.core.quantities import ELEMENTS
from littoral.core.variables import Variable, describe, variable_prefix
from littoral.domains.interface import Simulation
from littoral.processes.culture import Culture
from littoral.results.appraisal import MONEY_MEASURES, Appraisal
from littoral.results.money import NEGLIGIBLE_SHARE
from littoral.results.recovery import RECOVERED, fish_loads, percent_recovered
from littoral.results.stocks import GRAMS_PER, STANDING, Stock
from littoral.scenario.farms import farms_of
from littoral.studies.caveats import FAILED_CYCLE, SOME_RUNS, STILL_STANDS

Variables = Mapping[str, Variable]

CURRENCY = "currency"  # the attribute of a measure that is in money
# Money needs the scenario too, so it is added to a run's variables, under names that no result can have.
_MONEY = "money: "
_ELEMENT = f"(?:{'|'.join(ELEMENTS)})"
_NAME = re.compile(
    rf"(?:^|_)(?:(?:total_)?(?:fresh_)?yield(?:_per_metre)?|(?:total_)?removed_{_ELEMENT}|{_ELEMENT}_recovered"
    "|peak_deposition|deposition_area"
    rf"|{'|'.join(MONEY_MEASURES)})$"
)
_READ = re.compile(rf"_(standing|harvested|seeded)_|^{_ELEMENT}_flow$")


def is_headline(name: str) -> bool:
    return bool(_NAME.search(name))


def is_wanted_low(name: str) -> bool:
    """Whether less of this headline is better, as of a cost or a footprint."""
    found = _NAME.search(name)
    return bool(found and re.search("cost|break_even|deposition", found[0]))


def owner_of_headline(name: str) -> str:
    return _NAME.sub("", name)


def is_read_by_headlines(name: str) -> bool:
    return bool(_READ.search(name))


def without_money(variables: Variables) -> dict[str, Variable]:
    return {name: it for name, it in variables.items() if not name.startswith(_MONEY)}


def headlines(variables: Variables) -> dict[str, Variable]:
    """One is NaN where the run has nothing to take it of, such as the yield per hectare of no hectares."""
    arrays = {name: it.values for name, it in variables.items()}
    # The longer name comes last, so that a process called kelp_fresh keeps its kelp_fresh_yield.
    prefixes = sorted((name.removesuffix(STANDING) for name in variables if name.endswith(STANDING)), key=len)
    stocks = [it for prefix in prefixes if (it := Stock(arrays, prefix)).has("covered_area")]
    found = [*(entry for it in stocks for entry in _of_stock(it, variables)), *_of_fish_waste(stocks, arrays)]
    found += _of_footprints(arrays)
    figures = {name: Variable((), np.array(value), describe(unit, meaning)) for name, value, unit, meaning in found}
    return figures | {name.removeprefix(_MONEY): it for name, it in variables.items() if name.startswith(_MONEY)}


def _of_stock(stock: Stock, variables: Variables) -> Iterator[tuple[str, float, str, str]]:
    weights = {"yield": "dry"} | ({"fresh_yield": "fresh"} if stock.has("standing_fresh_weight") else {})
    grown = {
        name: (stock.grown(f"{it}_weight"), f"{it} weight harvested or standing at the stop")
        for name, it in weights.items()
    }
    removed = {f"removed_{it}": (stock.removed(it), f"{it} removed, net of seed") for it in ELEMENTS}
    is_in_grams = variables[f"{stock.prefix}_covered_area"].attributes["units"] == "m2"
    to_grams = 1.0 if is_in_grams else float(stock.variables.get("domain_area", 0.0))
    for amounts, units, whole in ((grown, ("t/ha", "kg/m"), "t"), (removed, ("kg/ha", "g/m"), "kg")):
        for name, (amount, meaning) in amounts.items():
            scale, unit = stock.first_scale(*units)
            forms = {name: (scale or np.nan, unit)}
            if amounts is grown and stock.has("line_density"):
                forms[f"{name}_per_metre"] = (stock.scale("kg/m") or np.nan, "kg/m")
            if to_grams or not stock.covered:
                forms[f"total_{name}"] = (to_grams / GRAMS_PER[whole], whole)
            for form, (scale, unit) in forms.items():
                yield f"{stock.prefix}_{form}", amount * scale, unit, f"{stock.prefix}: {meaning}"


def _of_fish_waste(stocks: list[Stock], arrays: Mapping[str, object]) -> Iterator[tuple[str, float, str, str]]:
    cultures = [it for it in stocks if it.has("harvested_nitrogen")]
    for element in RECOVERED:
        if loads := fish_loads(arrays, element):
            shares = {it.prefix: percent_recovered(it, element, sum(loads.values())) for it in cultures}
            meaning = f"share of the fish's {element} that is recovered"
            yield from ((f"{name}_{element}_recovered", it, "%", f"{name}: {meaning}") for name, it in shares.items())
            yield f"{element}_recovered", sum(shares.values()), "%", meaning


def _of_footprints(arrays: Mapping[str, Array]) -> Iterator[tuple[str, float, str, str]]:
    peak = f"{FOOTPRINT}_peak_solids"
    for farm in (name.removesuffix(peak) for name in arrays if name.endswith(peak)):
        yield f"{farm}_peak_deposition", float(arrays[farm + peak]), "g/m2/yr", f"{farm}: peak deposition of solids"
        area = float(arrays[f"{farm}{FOOTPRINT}_area_above"][0])
        yield f"{farm}_deposition_area", area, "m2", f"{farm}: bed with solids above the lowest threshold"


def appraisals_of(simulation: Simulation, variables: Variables) -> list[Appraisal]:
    """Of the cultures that have economics."""
    processes = simulation.setup.processes.items()
    priced = {name: it.economics for name, it in processes if isinstance(it, Culture) and it.economics}
    farms = farms_of(simulation.ecosystem) if priced else {}
    arrays = {name: it.values for name, it in variables.items()}
    return [
        Appraisal(Stock(arrays, variable_prefix(name), name), arrays["time"], farms[name], economics)
        for name, economics in priced.items()
        if name in farms
    ]


def money_variables(appraisals: list[Appraisal]) -> dict[str, Variable]:
    """For `headlines` to find among a run's variables."""
    variables = {}
    for appraisal in appraisals:
        prefix, currency = appraisal.stock.prefix, appraisal.economics.currency
        for question in appraisal.questions():
            about = {"long_name": f"{prefix}: {question.name}", "units": question.unit, CURRENCY: currency}
            variables[f"{_MONEY}{prefix}_{question.measure}"] = Variable(
                (), np.array(appraisal.value(question), float), about
            )
    return variables


def doubts_of_money(appraisals: list[Appraisal]) -> Iterator[str]:
    """Without a member's own figures, so that many members give one warning."""
    for it in (it for it in appraisals if it.cycles and it.cycles.harvests):
        if it.unharvested_share > NEGLIGIBLE_SHARE:
            yield f"{SOME_RUNS}a part of {it.stock.name}{STILL_STANDS}"
        if it.cycles and it.cycles.has_failed:
            yield f"{SOME_RUNS}{it.stock.name}{FAILED_CYCLE}"
        if it.cycles and it.cycles.is_blurred:
            yield f"{SOME_RUNS}the outputs are too far apart to tell the years of a cycle of {it.stock.name}."
