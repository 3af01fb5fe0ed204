"""Arguments that several commands share."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from littoral.core.errors import InputError

if TYPE_CHECKING:
    from littoral.scenario.loading import Scenario

ScenarioArgument = Annotated[Path | None, typer.Argument(metavar="SCENARIO", help="A scenario file (YAML).")]
ExampleOption = Annotated[str | None, typer.Option("--example", metavar="NAME", help="A bundled example instead.")]
SetOption = Annotated[
    list[str] | None, typer.Option("--set", metavar="KEY=VALUE", help="Change a key, as in domain.layers=30.")
]
OutputOption = Annotated[Path | None, typer.Option("--output", "-o", metavar="DIR", help="Folder for the results.")]
OverwriteOption = Annotated[bool, typer.Option("--overwrite", help="Replace results that are already there.")]


def parse_assignment(text: str) -> tuple[str, Any]:
    """The value is read as YAML, so it may be a list or a group of keys."""
    from littoral.scenario.document import parse_yaml

    key, equals, value = text.partition("=")
    if not equals or not key.strip() or not value.strip():
        raise InputError(f"'{text}' is not KEY=VALUE", 'Write, for example, --set "domain.depth=12 m".')
    try:
        return key.strip(), parse_yaml(value)[0]
    except InputError as error:
        raise InputError(error.cause, error.remedy, key=key.strip()) from None


def chosen_scenario(path: Path | None, example: str | None, assignments: list[str] | None) -> "Scenario":
    from littoral.scenario.examples import example_scenario
    from littoral.scenario.loading import as_scenario

    if example is not None and path is None:
        path = example_scenario(example)
    elif path is None or example is not None:
        raise InputError("one scenario is needed", "Give either a file or --example fjord-farm.")
    return as_scenario(path).with_overrides(dict(map(parse_assignment, assignments or [])))
