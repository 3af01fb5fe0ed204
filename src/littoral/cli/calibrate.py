"""`littoral calibrate`"""

import re
from typing import Annotated, Any

import typer

import littoral
from littoral.cli import observed, study
from littoral.cli.options import (
    ExampleOption,
    OutputOption,
    OverwriteOption,
    SetOption,
    parse_assignments,
)


@observed.with_options
def calibrate(
    vary: study.BoundsOption,
    paths: study.SitesArgument = None,
    *,
    compared: dict[str, Any],
    hold_out: Annotated[
        list[str] | None,
        typer.Option(
            metavar="WHAT",
            help="What tests the fit: a share of the dates (0.2 by default), a date from which on, a site or station.",
        ),
    ] = None,
    local: Annotated[
        bool, typer.Option("--local", help="Start from the scenario's own values and stop sooner: far fewer runs.")
    ] = False,
    example: ExampleOption = None,
    assignments: SetOption = None,
    output: OutputOption = None,
    overwrite: OverwriteOption = False,
    resume: study.ResumeOption = False,
    workers: study.WorkersOption = None,
    scheduler: study.SchedulerOption = None,
) -> None:
    """Fit parameters to observations, and write the calibrated scenario."""
    sites = study.chosen_sites(paths, example, assignments)
    bounds = parse_assignments(vary)
    with study.running(
        f"{example or sites[0].name}-calibrate", output, overwrite, resume, workers, scheduler
    ) as options:
        if hold_out:
            options["hold_out"] = _rule(hold_out)
        results = littoral.calibrate(sites, bounds=bounds, local=local, **compared, **options)
        study.present(results, "parameters", *observed.TABLES)


def _rule(texts: list[str]) -> Any:
    if len(texts) > 1:
        return texts
    return float(texts[0]) if re.fullmatch(r"0|0?\.\d+", texts[0]) else texts[0]
