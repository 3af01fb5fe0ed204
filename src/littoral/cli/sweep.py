"""`littoral sweep`"""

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


def sweep(
    vary: Annotated[
        list[str],
        typer.Option(
            metavar="KEY=VALUES",
            help='A key with a list "2 m, 4 m", a range "1..5 m by 0.5" or a distribution "normal(3 m, 1 m)".',
        ),
    ],
    path: ScenarioArgument = None,
    draws: Annotated[int | None, typer.Option(metavar="N", help="Draws from the distributions.")] = None,
    seed: study.SeedOption = 0,
    measures: study.MeasureOption = None,
    variables: Annotated[
        list[str] | None,
        typer.Option(
            "--variable", metavar="NAME", help="A series to keep, a pattern, or all. By default, what fits in 100 MB."
        ),
    ] = None,
    example: ExampleOption = None,
    assignments: SetOption = None,
    output: OutputOption = None,
    overwrite: OverwriteOption = False,
    resume: study.ResumeOption = False,
    workers: study.WorkersOption = None,
    scheduler: study.SchedulerOption = None,
) -> None:
    """Run a scenario over lists or ranges of values, or over random draws."""
    scenario, values = chosen_scenario(path, example, assignments), parse_assignments(list(map(_bracketed, vary)))
    with study.running(f"{example or scenario.name}-sweep", output, overwrite, resume, workers, scheduler) as options:
        results = littoral.sweep(
            scenario, values, variables=variables or "auto", measures=measures, draws=draws, seed=seed, **options
        )
        study.present(results, "percentiles" if draws else "members")


def _bracketed(text: str) -> str:
    """A list needs no brackets on the command line."""
    key, _, value = text.partition("=")
    is_bare_list = "," in value and not value.lstrip().startswith("[") and not value.rstrip().endswith(")")
    return f"{key}=[{value}]" if is_bare_list else text
