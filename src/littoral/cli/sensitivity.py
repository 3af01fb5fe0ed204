"""`littoral sensitivity`"""

from typing import Annotated

import typer

import littoral
from littoral.cli import study
from littoral.cli.options import (
    ExampleOption,
    OutputOption,
    OverwriteOption,
    ScenarioArgument,
    SetOption,
    chosen_scenario,
    parse_assignments,
)


def sensitivity(
    vary: study.BoundsOption,
    path: ScenarioArgument = None,
    measures: study.MeasureOption = None,
    method: Annotated[
        str, typer.Option(metavar="morris|sobol", help="Morris screens; Sobol apportions variance.")
    ] = "morris",
    samples: Annotated[
        int | None, typer.Option(metavar="N", help="20 for Morris and 256 for Sobol by default.")
    ] = None,
    seed: study.SeedOption = 0,
    example: ExampleOption = None,
    assignments: SetOption = None,
    output: OutputOption = None,
    overwrite: OverwriteOption = False,
    resume: study.ResumeOption = False,
    workers: study.WorkersOption = None,
    scheduler: study.SchedulerOption = None,
) -> None:
    """Rank parameters by their effect."""
    scenario, bounds = chosen_scenario(path, example, assignments), parse_assignments(vary)
    with study.running(
        f"{example or scenario.name}-sensitivity", output, overwrite, resume, workers, scheduler
    ) as options:
        options |= {"measures": measures, "method": method.lower(), "samples": samples, "seed": seed}
        study.present(littoral.sensitivity(scenario, bounds, **options), "indices")
