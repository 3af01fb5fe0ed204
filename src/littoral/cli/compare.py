"""`littoral compare`"""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

import littoral
from littoral.cli import study
from littoral.cli.options import OutputOption, OverwriteOption, SetOption, chosen_scenario, parse_assignments
from littoral.cli.tables import print_prose, print_table, screen_width
from littoral.core.errors import InputError

if TYPE_CHECKING:
    import xarray

    from littoral.results.report.page import Table


def compare(
    paths: Annotated[
        list[Path] | None, typer.Argument(metavar="SCENARIO...", help="The others are set beside the first.")
    ] = None,
    without: Annotated[
        list[str] | None, typer.Option(metavar="PROCESS...", help="Also run without these processes.")
    ] = None,
    changes: Annotated[
        list[str] | None,
        typer.Option("--change", metavar="KEY=VALUE", help="Also run the one scenario with these keys changed."),
    ] = None,
    examples: Annotated[
        list[str] | None, typer.Option("--example", metavar="NAME", help="A bundled example, ahead of any files.")
    ] = None,
    assignments: SetOption = None,
    output: OutputOption = None,
    overwrite: OverwriteOption = False,
    resume: study.ResumeOption = False,
) -> None:
    """Compare the yield, money and water of scenarios, or of one with and without some processes."""
    from littoral.studies.compare.variants import named

    # An option takes one word, so in `--without kelp mussels` the second arrives as a scenario.
    words = [it for it in paths or [] if without and not it.suffix and not it.is_file() and it.name == str(it)]
    processes = [name.strip() for it in (*(without or ()), *map(str, words)) for name in it.split(",")]
    chosen = [chosen_scenario(None, it, assignments) for it in examples or []]
    chosen += [chosen_scenario(it, None, assignments) for it in paths or [] if it not in words]
    scenarios = named(chosen or [chosen_scenario(None, None, None)])
    if changes:
        if len(scenarios) > 1:
            raise InputError("--change goes with one scenario", "Use --set to change them all.")
        name = "changed again" if "changed" in scenarios else "changed"
        scenarios[name] = chosen[0].with_overrides(parse_assignments(changes, keep_last=True))
    with study.running(f"{chosen[0].name}-compare", output, overwrite, resume, None, None) as options:
        folder = options["output"]
        _present(littoral.compare(scenarios, without=processes, output=folder, overwrite=overwrite, resume=resume))


def _present(comparison: "xarray.Dataset") -> None:
    from littoral.studies.output.compared import compared_tables, comparison_notes

    print_prose(comparison.attrs["conclusion"])
    for table in compared_tables(comparison, is_brief=True):
        print(f"\n{table.title}")
        widest = sum(max(map(len, column)) + 2 for column in zip(table.header, *table.rows, strict=True))
        if widest <= screen_width():
            print_table(table.rows, table.header, width=screen_width())
        else:
            _print_stacked(table)
    for note in comparison_notes(comparison):
        print()
        print_prose(note)


def _print_stacked(table: "Table") -> None:
    """A table in parts would set a difference far from the figures that it is between."""
    for what, *cells in table.rows:
        print_prose(what)
        rows = [(f"  {name}", cell) for name, cell in zip(table.header[1:], cells, strict=True) if cell]
        print_table(rows, width=screen_width())
