"""Runs every comparison, and writes docs/validation.md with its figures."""

import argparse
import warnings
from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

import littoral
from littoral.results.plots import canvas
from littoral.results.summary import format_number
from littoral.scenario.examples import example_scenario
from validation import basin, cladophora, column, fjord, kelp, mussels, rhode_island

DOCS = Path(__file__).parents[1] / "docs"


def comparisons(data: Path) -> dict[str, Callable[[], tuple[Any, Figure]]]:
    """By their names in page.md. Each gives a table or a mapping of figures, and a plot."""
    return {
        "gotm": partial(column.against_gotm, data),
        "temperature": partial(column.against_observations, data),
        "kelp": partial(kelp.against_the_publication, data),
        "fjord": partial(fjord.year, data),
        "mussels": partial(mussels.against_observations, data),
        "surfaces": cladophora.response_surfaces,
        "canopy": cladophora.canopy_against_logistic,
        "lake_erie": partial(cladophora.lake_erie, data),
        "rhode_island": partial(rhode_island.predict_across_waters, data),
        "light_runs": basin.light_runs,
        "six_months": basin.six_months,
        "convergence": basin.convergence,
        "plume": basin.mussel_plume,
        "tagus": partial(basin.tagus, data),
    }


def markdown(figures: pd.DataFrame | Mapping[str, float]) -> str:
    table = figures if isinstance(figures, pd.DataFrame) else pd.Series(figures).to_frame("Littoral")
    rows = [["", *map(str, table.columns)], ["---"] * (1 + len(table.columns))]
    rows += [[str(name), *("" if pd.isna(it) else format_number(it) for it in row)] for name, row in table.iterrows()]
    return "\n".join(f"| {' | '.join(row)} |" for row in rows)


def draw_front_page() -> None:
    """The plot in the README."""
    results = littoral.run(example_scenario("fjord-farm"))
    figure = Figure(figsize=(9.6, 2.9))
    for index, what in enumerate(("kelp", "nitrate")):
        drawn = FigureCanvasAgg(littoral.plot(results, what))
        drawn.figure.set_dpi(150)
        drawn.draw()
        figure.add_axes((index / 2, 0, 0.5, 1), frameon=False, xticks=[], yticks=[]).imshow(drawn.buffer_rgba())
    figure.savefig(DOCS / "figures" / "fjord-farm.png", dpi=150)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder of reference data")
    parts = {}
    (DOCS / "figures").mkdir(exist_ok=True)
    warnings.simplefilter("once", littoral.InputWarning)
    for name, compare in comparisons(parser.parse_args().data.resolve()).items():
        print(name, flush=True)
        with canvas.style():
            figures, plot = compare()
            plot.savefig(DOCS / "figures" / f"{name}.png", dpi=85)
        parts[name] = f"{markdown(figures)}\n\n![{name.replace('_', ' ')}](figures/{name}.png)"
    draw_front_page()
    page = (Path(__file__).parent / "page.md").read_text("utf-8")
    (DOCS / "validation.md").write_text(page.format(**parts), "utf-8")


if __name__ == "__main__":
    main()
