"""Arguments that several commands share."""

import re
from contextlib import suppress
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
ReadingOption = Annotated[
    list[str] | None,
    typer.Option("--reading", "--read", metavar="KEY=VALUE", help="How to read the file, as in sheet=2."),
]
OverwriteOption = Annotated[bool, typer.Option("--overwrite", help="Replace results that are already there.")]


def parse_assignments(texts: list[str] | None, *, keep_last: bool = False, as_text: bool = False) -> dict[str, Any]:
    """Each value is read as YAML, so it may be a list or a group of keys. A repeated key is refused or overwritten.

    `as_text` is for values that are matched against a file's cells, where `007` is not 7 and a cell may be blank.
    """
    given: dict[str, Any] = {}
    for text in texts or []:
        key, equals, value = (part.strip() for part in text.partition("="))
        if not equals or not key or not (value or as_text):
            raise InputError(f"'{text}' is not KEY=VALUE", "Write a key, then =, then its value, all within quotes.")
        if key in given and not keep_last:
            raise InputError("this key is given twice", "Keep one of them.", key=key)
        given.pop(key, None)  # the last also comes last, after any group that holds it
        try:
            given[key] = _value(value, as_text)
        except InputError as error:
            raise InputError(error.cause, error.remedy, key=key) from None
    return given


def _value(text: str, as_text: bool) -> Any:
    """Outside brackets and quotes, YAML's marks mean nothing: `Lease #4`, `%d/%m/%Y` and `|` stay as they are typed."""
    from littoral.scenario.document import parse_yaml

    if text.startswith(("[", "{") if as_text else ("[", "{", "'", '"')) or text in ("true", "false"):
        return parse_yaml(text)[0]
    if not as_text and not re.search(r"^&|(^|\s)#", text):
        with suppress(InputError):
            if not isinstance(value := parse_yaml(text)[0], str):
                return value
    return text


def chosen_scenario(path: Path | None, example: str | None, assignments: list[str] | None) -> "Scenario":
    from littoral.scenario.examples import example_scenario
    from littoral.scenario.loading import as_scenario

    if example is not None and path is None:
        path = example_scenario(example)
    elif path is None or example is not None:
        raise InputError("one scenario is needed", "Give either a file or --example fjord-farm.")
    return as_scenario(path).with_overrides(parse_assignments(assignments, keep_last=True))
