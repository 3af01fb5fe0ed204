"""`littoral new`"""

from pathlib import Path
from typing import Annotated

import typer

from littoral.cli.tables import print_table


def new(
    name: Annotated[str | None, typer.Argument(help="The example to start from; leave it out for a list.")] = None,
    folder: Annotated[Path | None, typer.Argument(metavar="DIR", help="Where to put it; NAME by default.")] = None,
) -> None:
    """Copy an example with its data, as the start of your own scenario."""
    from littoral.scenario.examples import copy_example, examples

    if name is None:
        print_table(examples().items())
        return
    scenario = copy_example(name, folder or Path(name))
    print(f"Wrote {scenario}. Edit it, then: littoral run {scenario}")
