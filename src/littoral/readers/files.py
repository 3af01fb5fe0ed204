"""From paths to records."""

import csv
import glob
import hashlib
import re
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from littoral.core.errors import InputError, suggest
from littoral.core.parameters import to_moment, to_seconds
from littoral.readers.options import ReadOptions
from littoral.readers.records import Records
from littoral.readers.text import file_size, read_text


class Defaults(NamedTuple):
    """What the scenario supplies where neither the file nor the source does."""

    time_zone: str | None = None
    latitude: float | None = None
    longitude: float | None = None


def expand(names: Sequence[str], folder: Path) -> dict[str, Path]:
    """Each file by its name as written, with patterns filled in."""
    paths = {}
    for name in names:
        matches = sorted(glob.glob(name, root_dir=folder)) if "*" in name else []  # noqa: PTH207
        paths.update({match: folder / match for match in matches or [name]})
    return paths


def signature(path: Path) -> tuple[int, int]:
    return file_size(path), path.stat().st_mtime_ns


def checksum(path: Path) -> str:
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def load_records(paths: Sequence[Path], options: ReadOptions, defaults: Defaults) -> Records:
    path = paths[0]
    lines = [(n, line) for n, line in enumerate(read_text(path).split("\n"), 1) if line.strip() and line[0] not in "#!"]
    rows: list[tuple[int, str, float, list[str]]] = []
    if "," in lines[0][1]:
        names, *cells = csv.reader(line for _, line in lines)
        names = names[1:]
        rows = [(n, row[0], np.nan, row[1:]) for (n, _), row in zip(lines[1:], cells, strict=True)]
    else:
        is_profiles = len(lines) > 1 and ":" not in lines[1][1]
        moment = ""
        for n, line in lines:
            row = line.split()
            if ":" not in line:
                rows.append((n, moment, -float(row[0]), row[1:]))
                continue
            moment = " ".join(row[:2])
            if not is_profiles:
                rows.append((n, moment, np.nan, row[2:]))
        names = [str(position + 1) for position in range(len(rows[0][3]))]
    plain = [re.sub(r"\s*\(.*", "", name).lower() for name in names]
    column = 1 if options.column is None and len(names) == 1 else options.column
    if isinstance(column, str) and column.lower() in plain:
        column = plain.index(column.lower()) + 1
    if not isinstance(column, int) or not 1 <= column <= len(names):
        raise InputError(f"there is no column '{column}'", suggest(column, names), file=path, key="column")
    stated = re.search(r"\((.*)\)", names[column - 1])
    seconds = {moment: to_seconds(to_moment(moment)) for moment in {row[1] for row in rows}}
    depths = np.array([row[2] for row in rows])
    return Records(
        path,
        names[column - 1],
        options.unit or (stated[1] if stated else ""),
        np.array([seconds[row[1]] for row in rows]),
        np.array([float(row[3][column - 1] or "nan") for row in rows]),
        None if np.isnan(depths).all() else depths,
        np.array([row[0] for row in rows]),
    )
