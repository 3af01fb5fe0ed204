"""The scenarios that come with Littoral. Each is a folder, and the first line of its file says what it shows."""

import shutil
from pathlib import Path

from littoral.core.errors import InputError, suggest

_FOLDER = Path(__file__).parents[1] / "examples"
_SCENARIO = "scenario.yaml"
_SCHEMA = "scenario.schema.json"
_HEADER = f"# yaml-language-server: $schema={_SCHEMA}\n"


def examples() -> dict[str, str]:
    paths = sorted(_FOLDER.glob(f"*/{_SCENARIO}"))
    return {path.parent.name: path.read_text("utf-8").partition("\n")[0].lstrip("# ") for path in paths}


def example_scenario(name: str) -> Path:
    if name not in examples():
        raise InputError(f"there is no example '{name}'", suggest(name, examples()))
    return _FOLDER / name / _SCENARIO


def copy_example(name: str, folder: Path) -> Path:
    """Returns the new scenario file, which points editors to a schema beside it."""
    from littoral.scenario.json_schema import schema_text

    files = [path for path in example_scenario(name).parent.iterdir() if path.is_file()]
    for file in (*(path.name for path in files), _SCHEMA):
        if (folder / file).exists():
            raise InputError("this file is already there", "Choose another folder.", file=folder / file)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for path in files:
            shutil.copyfile(path, folder / path.name)  # without the permissions of a read-only install
        (folder / _SCHEMA).write_text(schema_text(), "utf-8")
        (folder / _SCENARIO).write_text(_HEADER + example_scenario(name).read_text("utf-8"), "utf-8")
    except OSError as error:
        raise InputError(
            f"this folder cannot be written to: {error.strerror}", "Choose another.", file=folder
        ) from None
    return folder / _SCENARIO
