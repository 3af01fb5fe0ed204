"""The options by which `score` and `calibrate` say what is compared."""

import inspect
from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import Annotated, Any

import typer

from littoral.cli import study
from littoral.cli.options import parse_assignments

TABLES = ("skill", "stations", "tides")


def _compared(
    observations: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE", help="The file of observations, or one for each station, as in gauges/STATION.csv."
        ),
    ] = None,
    columns: study.ColumnOption = None,
    site_column: study.SiteColumnOption = None,
    station_column: Annotated[
        str | None, typer.Option(metavar="COLUMN", help="The column with the stations' names.")
    ] = None,
    tides: Annotated[
        str | None,
        typer.Option(
            metavar="FILES",
            help="Harmonic constants for each station: a folder, gauges/STATION.json, or {file: ..., unit: ...}.",
        ),
    ] = None,
    constituents: Annotated[
        list[str] | None,
        typer.Option(
            "--constituent", metavar="NAME", help="Give the errors of this tide's amplitude and phase, as of M2."
        ),
    ] = None,
    remove_mean: Annotated[
        bool, typer.Option("--remove-mean", help="Compare each series without its mean, as where datums differ.")
    ] = False,
    spin_up: Annotated[str, typer.Option(metavar="TIME", help='Leave out the start of the run, as in "2 d".')] = "0",
) -> None:
    """Only its signature is used."""


def with_options(command: Callable[..., None]) -> Callable[..., None]:
    """Puts these options in place of the parameter `compared`, which gets them as the keywords of the study."""
    shared, own = inspect.signature(_compared).parameters, inspect.signature(command).parameters

    @wraps(command)
    def expanded(**given: Any) -> None:
        compared = {name: given.pop(name) for name in shared}
        compared |= {"columns": parse_assignments(compared["columns"]), "tides": _tides(compared["tides"])}
        command(compared=compared, **given)

    listed = (it for name in own for it in (shared.values() if name == "compared" else [own[name]]))
    signature = inspect.Signature([it.replace(kind=inspect.Parameter.KEYWORD_ONLY) for it in listed])
    expanded.__signature__ = signature  # type: ignore[attr-defined]
    return expanded


def _tides(text: str | None) -> Any:
    """A group of keys is read as YAML, and a path as it is typed."""
    return parse_assignments([f"tides={text}"])["tides"] if text and text.lstrip().startswith("{") else text
