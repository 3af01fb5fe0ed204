"""Panels, colours and labels that the plots share."""

import math
import textwrap
from typing import Any

import matplotlib
import numpy as np
import xarray as xr
from matplotlib import dates
from matplotlib.figure import Figure

from littoral.studies.tables import with_unit

COLOUR_MAP = "viridis"
MAIN, ACCENT, FAINT = "#31688e", "#d95f02", "#999999"
MOST_IN_LEGEND = 10


def panels(count: int, columns: int = 2, height: float = 3.4) -> tuple[Figure, list[Any]]:
    columns = min(columns, count)
    rows = math.ceil(count / columns)
    figure = Figure(figsize=(max(6.4, 4.8 * columns), height * rows + 0.3), layout="constrained")
    return figure, [figure.add_subplot(rows, columns, index + 1) for index in range(count)]


def shades(count: int) -> Any:
    """Without the palest end, which a line on white cannot carry."""
    return matplotlib.colormaps[COLOUR_MAP](np.linspace(0.05, 0.85, count) if count > 1 else [0.33])


def plain(text: object, width: int = 46) -> str:
    """Users' text as it is: dollar signs do not start a formula, nor does an underscore hide it from a legend."""
    wrapped = textwrap.fill(str(text)[:400], width).replace("$", r"\$")
    return f" {wrapped}" if wrapped.startswith("_") else wrapped


def label(variable: xr.DataArray) -> str:
    name = plain(variable.attrs.get("long_name", variable.name))
    text = with_unit(name, variable)
    return text if len(text.rpartition("\n")[2]) <= 46 else f"{name}\n{text.removeprefix(name).strip()}"


def tidy_dates(axis: Any) -> None:
    """Does nothing to an axis that has no dates."""
    if isinstance(axis.get_major_locator(), dates.AutoDateLocator):
        axis.set_major_formatter(dates.ConciseDateFormatter(axis.get_major_locator()))


def add_legend(axes: Any, title: str | None = None) -> None:
    if 0 < len(axes.get_legend_handles_labels()[1]) <= MOST_IN_LEGEND:
        axes.legend(title=title and plain(title), fontsize=8, title_fontsize=8)
