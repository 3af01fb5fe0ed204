"""`littoral score`"""

from pathlib import Path
from typing import Annotated, Any

import typer

import littoral
from littoral.cli import observed, study
from littoral.cli.options import ExampleOption, OutputOption, OverwriteOption, SetOption
from littoral.core.errors import InputError


@observed.with_options
def score(
    paths: Annotated[
        list[Path] | None, typer.Argument(metavar="RUN...", help="A folder of results, or one scenario for each site.")
    ] = None,
    *,
    compared: dict[str, Any],
    example: ExampleOption = None,
    assignments: SetOption = None,
    output: OutputOption = None,
    overwrite: OverwriteOption = False,
    resume: study.ResumeOption = False,
    workers: study.WorkersOption = None,
    scheduler: study.SchedulerOption = None,
) -> None:
    """Compare a run with observations, without fitting anything."""
    from littoral.studies.observed.score import is_stored

    run: Any = paths[0] if paths and len(paths) == 1 and is_stored(paths[0]) else None
    if run and (assignments or example):
        raise InputError("finished results cannot be changed", "Give the scenario instead.", file=run)
    run = run or study.chosen_sites(paths, example, assignments)
    name = example or (run[0].name if isinstance(run, list) else run.resolve().stem)
    with study.running(f"{name}-score", output, overwrite, resume, workers, scheduler) as options:
        results = littoral.score(run, **compared, **options)
        study.present(results, *observed.TABLES)
