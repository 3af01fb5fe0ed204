"""`littoral inspect FILE`: what a data file holds, and a scenario snippet that reads it."""

import json
import re
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from littoral.core.errors import InputError

if TYPE_CHECKING:
    from littoral.readers.describing import Overview, Variable

_SET_HELP = "A reading option as KEY=VALUE, such as date_order=day_first, sheet=2 or where.station=A1."


def inspect(
    file: Annotated[Path, typer.Argument(help="A table, workbook, Sea-Bird cast, GOTM file or NetCDF file.")],
    settings: Annotated[list[str] | None, typer.Option("--set", metavar="KEY=VALUE", help=_SET_HELP)] = None,
) -> None:
    """Show the columns, units, period, gaps and ranges of a data file, and a snippet to paste into a scenario."""
    from littoral.readers.describing import describe
    from littoral.readers.options import ReadOptions

    given = _parse_settings(settings or [])
    overview = describe(file, ReadOptions.parse(given))
    lines = [str(file), *_aligned([[f"{name}:", fact] for name, fact in overview.facts.items()]), ""]
    lines += _variable_table(overview.variables)
    lines += ["", *(f"Note: {note}" for note in dict.fromkeys(overview.notes))] if overview.notes else []
    if not overview.has_time:
        lines += ["", "No column of dates was found. To use the file as forcing, give time_column or time_origin."]
    elif not overview.obstacle:
        lines += ["", *_snippet(file, overview, given)]
    # Files may hold control characters, which a terminal would obey.
    typer.echo("\n".join(re.sub(r"[\x00-\x1f\x7f-\x9f]", " ", line) for line in lines))
    if overview.obstacle:
        if overview.obstacle.key:
            overview.obstacle.remedy += f" Here, write it as --set {overview.obstacle.key}=VALUE."
        raise overview.obstacle


def _parse_settings(settings: list[str]) -> dict[str, Any]:
    from ruamel.yaml import YAML, YAMLError

    given: dict[str, Any] = {}
    for setting in settings:
        key, equals, text = (part.strip() for part in setting.partition("="))
        if not equals:
            raise InputError(f"--set {setting} has no value", "Write it as KEY=VALUE.")
        try:
            is_structured = text[:1] in ("[", "{") or text in ("true", "false")
            value = YAML(typ="safe").load(text[:2000]) if is_structured else text
        except (YAMLError, RecursionError, ValueError, TypeError):
            raise InputError(f"'{text}' cannot be read", "Write a list as [a, b].", key=key) from None
        if key.startswith("where.") and isinstance(given.setdefault("where", {}), dict):
            given["where"][key.removeprefix("where.")] = value
        else:
            given[key] = value
    return given


def _aligned(rows: list[list[str]]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ["  ".join(["", *map(str.ljust, row, widths)]).rstrip() for row in rows]


def _variable_table(variables: "list[Variable]") -> list[str]:
    rows = [["position", "column", "unit", "values", "missing", "minimum", "maximum", "description"]]
    for variable in variables:
        if variable.range:
            name = variable.column if isinstance(variable.column, str) else ""
            description = "" if variable.description == variable.unit else variable.description[:50]
            numbers = [f"{variable.count:,}", f"{variable.missing:,}", *(f"{end:.6g}" for end in variable.range)]
            rows.append([str(variable.position or ""), name, variable.unit or "not stated", *numbers, description])
    if not any(row[-1] for row in rows[1:]):
        rows = [row[:-1] for row in rows]
    empty = [str(variable.column) for variable in variables if not variable.range]
    return _aligned(rows) + ([f"  Without usable values: {', '.join(empty)[:300]}"] if empty else [])


def _snippet(file: Path, overview: "Overview", given: Mapping[str, Any]) -> list[str]:
    """One line for each quantity that suggests itself. What the user must still fill in is left as a comment."""
    usable = [variable for variable in overview.variables if variable.range]
    named = [variable for variable in usable if isinstance(variable.column, str)] or usable
    chosen = {variable.quantity: variable for variable in reversed(usable) if variable.quantity}
    lines = ["# For a scenario. The path is relative to the scenario file; check that each name is what you mean."]
    lines += ["forcing:"]
    for variable in [variable for variable in usable if chosen.get(variable.quantity) is variable] or named[-1:]:
        keys = {"file": file.as_posix(), **given, "column": variable.column}
        lacking = {key: example for key, example in variable.keys.items() if key not in given}
        advice = [f"add {key}, such as {key}: {example}" for key, example in lacking.items()]
        if not variable.quantity:
            advice += ["replace QUANTITY with its name, such as temperature"]
            advice += [] if variable.unit or "unit" in given else ["add unit"]
        lines.append(
            f"  {variable.quantity or 'QUANTITY'}: {_flow(keys)}" + (f"  # {'; '.join(advice)}" if advice else "")
        )
    return lines if usable else []


def _flow(value: object) -> str:
    """A value as YAML on one line, quoted only where it must be."""
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{_flow(key)}: {_flow(item)}" for key, item in value.items()) + "}"
    is_plain = isinstance(value, str) and re.fullmatch(r"(?!(?i:true|false|null)$)(?:[^\W\d]|\.*/)[\w./ -]*", value)
    return str(value) if is_plain else json.dumps(value, ensure_ascii=False, default=str)
