"""A run's findings as the page shows them. Every figure is one of the summary's."""

from typing import Any

import numpy as np

from littoral.core.arrays import Array
from littoral.planner.design import Design
from littoral.planner.fields import Unit, sample_fields
from littoral.planner.prices import cost_fields
from littoral.planner.real_farms import REAL_FARMS
from littoral.planner.sampling import Update
from littoral.planner.wording import reworded
from littoral.results.answer import answer
from littoral.results.appraisal import appraisals
from littoral.results.cautions import all_warnings
from littoral.results.findings import Findings
from littoral.results.own_units import readable_unit
from littoral.results.stocks import GRAMS_PER
from littoral.results.summary import Figure, domain_area, format_number, show_range, summary_notes
from littoral.results.wording import listing, show_amount, show_day
from littoral.sites.plan import SitePlan

_HARVEST, _STOCK = "harvest, fresh", "stock at the stop, fresh"
_SLIGHT = 0.9  # of the best growth


def result(design: Design, plan: SitePlan, findings: Findings, warnings: list[str]) -> dict[str, Any]:
    """Curves and bars are metric, with the scale to the user's units, so that any two designs can be drawn together."""
    scales = {unit: findings.units.of_weight(design.crop, unit) for unit in ("t", "kg/m")}
    species = plan.value(f"processes.{design.crop}.species") or "sugar_kelp"
    seeding, costs = show_day(plan.value("time.start")), _costs(design, findings)
    return {
        "title": f"{species.replace('_', ' ').capitalize()} at {plan.place}, seeded on {seeding}",
        "answer": answer(findings.results, findings) + _not_counted(design, findings, costs),
        "figures": {name: [_figure(it) for it in group] for (_, name), group in findings.shown.items()},
        "warnings": [reworded(it) for it in dict.fromkeys([*all_warnings(findings), *warnings])],
        "notes": [reworded(it) for it in (*summary_notes(findings.results), *findings.units.equivalents())],
        "scales": {unit: {"unit": it.unit, "scale": it.scale} for unit, it in scales.items()},
        "growth": _growth(findings),
        "per_metre": _crop(findings, "kg/m"),
        "real_farms": {
            "text": findings.stocks[0].evidence.real_farms,
            "reached": [it._asdict() for it in REAL_FARMS[design.crop]],
        },
        "limits": _limits(findings),
        "costs": costs,
    }


def _not_counted(design: Design, findings: Findings, costs: dict[str, Any] | None) -> str:
    if not (costs and costs["left_out"] and (design.crop, "break-even price") in findings.shown):
        return ""
    return f" That price leaves out the costs that are empty: {'; '.join(costs['left_out']).lower()}."


def _figure(figure: Figure) -> dict[str, Any]:
    unit = "" if figure.unit == "1" else figure.unit
    return figure._asdict() | {"unit": unit, "shown": format_number(figure.value), "range": show_range(figure)}


def _crop(findings: Findings, unit: str) -> dict[str, Any] | None:
    """The harvest, or without one what stands at the end."""
    found = (it for name in (_HARVEST, _STOCK) for it in findings.figures if (it.name, it.unit) == (name, unit))
    figure = next(found, None)
    return None if figure is None else figure._asdict() | {"is_harvest": figure.name == _HARVEST}


def _days(times: Array) -> list[str]:
    return np.datetime_as_string(times, "D").tolist()


def _rounded(values: Array) -> list[float | None]:
    return [float(f"{it:.5g}") if np.isfinite(it) else None for it in values.tolist()]


def _growth(findings: Findings) -> dict[str, Any]:
    """Up to the harvest, which is the only time for which a range has been measured."""
    stock = findings.stocks[0]
    weights = stock.values("standing_fresh_weight") + stock.values("harvested_fresh_weight")
    shown = slice(1 + next(iter(stock.harvests()), len(weights)))
    tonnes = weights[shown] * (domain_area(findings.results) or np.nan) / GRAMS_PER["t"]
    days = _days(findings.results["time"].values[shown])
    return {"days": days, "tonnes": _rounded(tonnes), "end": _crop(findings, "t")}


def _limits(findings: Findings) -> dict[str, Any] | None:
    if (limits := findings.limits(findings.stocks[0].name)) is None:
        return None
    present = np.isfinite(list(limits.factors.values())).any(axis=0)
    told = f"Growth is held back most by {words}." if (words := limits.in_words()) else ""
    slight = [name for name, values in limits.factors.items() if np.nanmin(values) > _SLIGHT]
    factors = {name: None if name in slight else _rounded(it[present]) for name, it in limits.factors.items()}
    note = f"{limits.note} " + f"Not drawn, as always above {100 * _SLIGHT:g} %: {listing(slight)}." * bool(slight)
    return {"days": _days(limits.times[present]), "factors": factors, "text": told, "note": note.strip()}


def _costs(design: Design, findings: Findings) -> dict[str, Any] | None:
    """A break-even price is only as whole as its costs, so those left empty are named beside it."""
    appraisal = next(appraisals(findings.results), None)
    if appraisal is None or appraisal.accounts is None:
        return None
    yearly, fields = appraisal.accounts.capital | appraisal.accounts.running, cost_fields(design.crop)
    unit = f"{design.currency}/yr"
    return {
        "counted": [(it.label, show_amount(yearly[it.name], unit)) for it in fields if it.name in yearly],
        "left_out": [it.label for it in fields if it.name not in yearly],
    }


def sample(design: Design, before: Findings, update: Update) -> dict[str, Any]:
    rows, units = [], {it.metric.written: it.unit(design.units) for it in sample_fields(design.crop)}
    for name, time, *sizes, stated in update.compared:
        unit = units.get(metric := readable_unit(stated), Unit(metric, metric))
        label = f"{name.partition('_')[2].replace('_', ' ').capitalize()}, {show_day(time)}"
        rows.append((label, *(show_amount(it / unit.size, unit.label) for it in sizes)))
    name = before.stocks[0].name
    crop = before.shown.get((name, _HARVEST)) or before.shown[name, _STOCK]
    return {"rows": rows, "before": _figure(crop[0]), "growth": _growth(before)}
