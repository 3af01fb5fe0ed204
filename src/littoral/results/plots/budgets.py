"""Where an element went, and how well its budget closes."""

import numpy as np
import xarray as xr
from matplotlib.figure import Figure

from littoral.results.plots import canvas
from littoral.results.plots.canvas import ACCENT, FAINT, MAIN
from littoral.results.plots.series import curves
from littoral.results.summary import closure_gap, domain_area, format_number

_MOST_BARS = 9


def _bars(results: xr.Dataset, title: str, rows: list[tuple[str, float, str]]) -> Figure:
    """Rows hold a label, an amount in the unit of the budgets, and a colour."""
    area = domain_area(results)
    scale, unit = (area / 1000, "kg") if area else (1.0, "g/m²")
    labels, amounts, colours = zip(*rows, strict=True)
    figure, axes = canvas.panel(title, left=0.44, right=0.86, height=1.1 + 0.29 * len(rows))
    bars = axes.barh(range(len(rows)), scale * np.array(amounts), color=colours)
    axes.bar_label(bars, [format_number(scale * amount) for amount in amounts], padding=2, fontsize=8)
    axes.set_yticks(range(len(rows)), [canvas.plain(label.replace("_", " ")[:66], 34) for label in labels], fontsize=8)
    axes.set(xlabel=unit, ylim=(len(rows) - 0.5, -0.5))
    axes.locator_params(axis="x", nbins=3)
    axes.xaxis.set_major_formatter(lambda value, _: format_number(value))
    return figure


def _largest(amounts: dict[str, float], most: int) -> list[tuple[str, float]]:
    ranked = sorted(((name, amount) for name, amount in amounts.items() if amount > 0), key=lambda item: -item[1])
    return (
        ranked
        if len(ranked) <= most
        else [*ranked[: most - 1], ("all others", sum(it for _, it in ranked[most - 1 :]))]
    )


def _by_name(results: xr.Dataset, variable: str) -> dict[str, float]:
    if variable not in results:
        return {}
    return dict(zip(results[f"{results[variable].dims[1]}_name"].values, results[variable][-1].values, strict=True))


def fate(results: xr.Dataset, element: str) -> Figure:
    """What came in and went out, net for each entry, since a tide brings and takes far more than it leaves."""
    entered, left = (_by_name(results, f"{element}_ledger_{direction}") for direction in ("in", "out"))
    sources = _largest({name: entered[name] - left[name] for name in entered}, _MOST_BARS // 2 + 1)
    sinks = _largest({name: left[name] - entered[name] for name in entered}, _MOST_BARS // 2 + 1)
    total = results[f"{element}_total"].values
    rows = [
        ("present at the start", total[0], FAINT),
        *((f"in, {name}", amount, MAIN) for name, amount in sources),
        *((f"out, {name}", amount, ACCENT) for name, amount in sinks),
        ("present at the stop", total[-1], FAINT),
    ]
    return _bars(results, f"{element}: what came in and went out, net", rows)


def pathways(results: xr.Dataset, element: str) -> Figure | None:
    moved = _largest(_by_name(results, f"{element}_flow"), _MOST_BARS)
    return _bars(results, f"{element}: moved by each process", [(*row, MAIN) for row in moved]) if moved else None


def closure(results: xr.Dataset, elements: list[str]) -> Figure:
    gaps = {element: results["time"].copy(data=closure_gap(results, element)) for element in elements}
    return curves("change in the pools, less what was booked", "share of the largest amount", gaps)
