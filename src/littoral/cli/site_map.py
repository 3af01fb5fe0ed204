"""`littoral map`"""

from functools import partial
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
from littoral.cli.tables import print_table, screen_width
from littoral.core.errors import InputError


def site_map(
    path: ScenarioArgument = None,
    measures: study.MeasureOption = None,
    example: ExampleOption = None,
    assignments: SetOption = None,
    output: OutputOption = None,
    overwrite: OverwriteOption = False,
    resume: study.ResumeOption = False,
    workers: study.WorkersOption = None,
    scheduler: study.SchedulerOption = None,
    world: Annotated[bool, typer.Option("--world", help="Grow kelp at every cell of the coastal climatology.")] = False,
    anyway: Annotated[bool, typer.Option("--anyway", help="With --world: also where the water does not suit.")] = False,
) -> None:
    """Run a box or column at every wet cell of its gridded forcing, or kelp on every coast."""
    from littoral.results.own_units import readable_unit
    from littoral.results.summary import format_number
    from littoral.studies.output.for_reading import for_reading
    from littoral.studies.output.tables import listed

    if world and (path or example):
        raise InputError("--world brings its own scenario", "Leave yours out, and change the farm with --set.")
    if anyway and not world:
        raise InputError("--anyway belongs to --world", "Leave it out: a map of your own forcing runs every wet cell.")
    if world:
        name = "world"
        make = partial(littoral.world_map, parse_assignments(assignments, keep_last=True), anyway=anyway)
    else:
        scenario = chosen_scenario(path, example, assignments)
        name, make = example or scenario.name, partial(littoral.site_map, scenario)
    with study.running(f"{name}-map", output, overwrite, resume, workers, scheduler) as options:
        results = for_reading(make(measures=measures, **options))
        study.present(results)
        rows = [
            (
                f"{own.long_name} ({readable_unit(own.units)})".removesuffix(" (1)"),
                *(format_number(float(it)) for it in (own.min(), own.median(), own.max())),
            )
            for own in (results[name] for name in listed(results, "measures"))
        ]
        print()
        header = (f"{int(results.is_wet.sum())} wet cells", "lowest", "median", "highest")
        print_table(rows, header, width=screen_width())
