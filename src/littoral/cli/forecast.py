"""`littoral forecast`"""

from pathlib import Path
from typing import Annotated

import typer

import littoral
from littoral.cli import study
from littoral.cli.options import (
    ExampleOption,
    OutputOption,
    OverwriteOption,
    ReadingOption,
    ScenarioArgument,
    SetOption,
    chosen_scenario,
    parse_assignments,
)
from littoral.cli.summary import print_summary
from littoral.cli.tables import print_prose


def forecast(
    observations: Annotated[Path, typer.Option(metavar="FILE", help="Dated samples of the crop.")],
    path: ScenarioArgument = None,
    columns: Annotated[
        list[str] | None,
        typer.Option(
            "--column",
            metavar="MEASURE=COLUMN",
            help='As in "kelp_frond_length=L". By default, columns such as blade length, yield and shell length.',
        ),
    ] = None,
    reading: ReadingOption = None,
    example: ExampleOption = None,
    assignments: SetOption = None,
    output: OutputOption = None,
    overwrite: OverwriteOption = False,
    resume: study.ResumeOption = False,
    workers: study.WorkersOption = None,
    scheduler: study.SchedulerOption = None,
) -> None:
    """Update a run from a sample of its kelp or shellfish, and forecast the harvest with a narrower range."""
    from littoral.results.dataset import RESULTS, open_results

    scenario = chosen_scenario(path, example, assignments)
    with study.running(
        f"{example or scenario.name}-forecast", output, overwrite, resume, workers, scheduler
    ) as options:
        named, how = parse_assignments(columns), parse_assignments(reading)
        results = littoral.forecast(scenario, observations, columns=named, reading=how, **options)
        study.present(results, "samples")
        print_prose(results.attrs["conclusion"])
        with open_results(options["output"] / RESULTS) as updated:
            print("\nAfter the update:")
            print_summary(updated, with_warnings=False, with_answer=False)
