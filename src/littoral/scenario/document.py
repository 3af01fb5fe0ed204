"""Reads YAML into plain values, and remembers the line of every key."""

from collections.abc import Mapping
from datetime import date
from pathlib import Path, PurePath
from typing import Any

from ruamel.yaml import YAML, YAMLError
from ruamel.yaml.nodes import MappingNode, SequenceNode

from littoral.core.errors import InputError
from littoral.readers.text import read_text

MOST_BYTES = 1_000_000
MOST_NESTING = 32
MOST_VALUES = 200_000  # after aliases are expanded


class _Converter:
    def __init__(self, yaml: YAML) -> None:
        self._constructor = yaml.constructor
        self._values = 0
        self.lines: dict[str, int] = {}

    def convert(self, node: Any, path: tuple[str, ...]) -> Any:
        line = node.start_mark.line + 1
        self._values += 1
        if self._values > MOST_VALUES:
            raise InputError(f"it expands to more than {MOST_VALUES} values", "Move long series to a file.", line=line)
        if len(path) > MOST_NESTING:
            raise _too_deep(line)
        self.lines.setdefault(".".join(path), line)
        if isinstance(node, MappingNode):
            return self._mapping(node, path)
        if isinstance(node, SequenceNode):
            return [self.convert(item, (*path, str(index))) for index, item in enumerate(node.value)]
        kind = str(node.tag).rpartition(":")[2]
        if kind not in ("str", "timestamp", "null", "bool", "int", "float", "value"):
            raise InputError(f"the tag {node.tag} has no meaning here", "Remove it, or quote the text.", line=line)
        try:
            return node.value if kind in ("str", "timestamp", "value") else self._constructor.construct_object(node)
        except (ValueError, KeyError, IndexError):
            raise InputError(f"'{node.value[:40]}' is not a valid {kind}", "Correct it.", line=line) from None

    def _mapping(self, node: MappingNode, path: tuple[str, ...]) -> dict[str, Any]:
        own: dict[str, Any] = {}
        merged: dict[str, Any] = {}
        for key, value in node.value:
            line = key.start_mark.line + 1
            if not isinstance(key.value, str):
                raise InputError("a key must be a plain word", "Check the brackets and colons.", line=line)
            if key.value in own:
                raise InputError(f"the key '{key.value}' is given twice", "Keep one of them.", line=line)
            self.lines[".".join((*path, key.value))] = line
            converted = self.convert(value, (*path, key.value))
            if not str(key.tag).endswith(":merge"):
                own[key.value] = converted
                continue
            for group in converted if isinstance(converted, list) else [converted]:
                if not isinstance(group, dict):
                    raise InputError("<< merges groups of keys only", "Point it at one.", line=line)
                merged = group | merged
        return merged | own


def _too_deep(line: int | None = None) -> InputError:
    return InputError(f"it is nested more than {MOST_NESTING} deep", "Check the brackets and aliases.", line=line)


def parse_yaml(text: str) -> tuple[Any, dict[str, int]]:
    """The values, with dates left as text, and the line of each dotted key."""
    yaml = YAML(typ="safe", pure=True)
    try:
        node = yaml.compose(text)
    except RecursionError:
        raise _too_deep() from None
    except (YAMLError, ValueError, AssertionError, OverflowError) as error:
        mark = getattr(error, "problem_mark", None)
        problem = getattr(error, "problem", None) or str(error).splitlines()[0]
        remedy = "Indent with spaces, put a space after each colon, and close every bracket and quote."
        if "escape" in problem:
            remedy = "Write a path with / in place of backslashes, or between single quotes."
        raise InputError(f"this is not valid YAML: {problem}", remedy, line=mark and mark.line + 1) from None
    converter = _Converter(yaml)
    return (None if node is None else converter.convert(node, ())), converter.lines


def read_yaml(path: Path) -> tuple[Any, dict[str, int]]:
    try:
        if path.is_file() and path.stat().st_size > MOST_BYTES:
            raise InputError(f"the file is larger than {MOST_BYTES} bytes", "Move long series to a data file.")
        return parse_yaml(read_text(path))
    except InputError as error:
        error.file = path
        raise


def plain_copy(value: Any, depth: int = 0) -> Any:
    """A copy of what a program passed in, made of the same types as a parsed file."""
    if depth > MOST_NESTING:
        raise _too_deep()
    if isinstance(value, Mapping):
        return {str(key): plain_copy(item, depth + 1) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain_copy(item, depth + 1) for item in value]
    if isinstance(value, date):
        return value.isoformat()
    if isinstance(value, PurePath) or getattr(getattr(value, "dtype", None), "kind", "") == "M":
        return str(value)
    return value.tolist() if hasattr(value, "tolist") else value
