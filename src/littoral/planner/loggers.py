"""A design's logger files as the sources of a scenario."""

import json
from collections.abc import Iterator, Sequence
from functools import lru_cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from littoral.core.errors import InputError, under
from littoral.planner.design import DataFile, Design, Logger, Use
from littoral.planner.inspection import logger_roles
from littoral.planner.workspace import Workspace
from littoral.readers.files import load_records
from littoral.readers.options import Defaults, ReadOptions
from littoral.readers.series.coverage import whole_years
from littoral.results.wording import show_day


class Logged(NamedTuple):
    """One quantity from one file."""

    field: str
    path: Path  # of the upload
    logger: Logger
    use: Use

    @property
    def file(self) -> str:
        return self.field + self.path.suffix

    def reading(self) -> dict[str, Any]:
        column = self.use.model_dump(exclude={"role"}, exclude_none=True)
        return column | self.logger.reading.model_dump(exclude_none=True)

    def source(self) -> dict[str, Any]:
        treatment = self.logger.model_dump(include={"extend", "out_of_range"}, exclude_none=True)
        return {"file": self.file, **self.reading(), **treatment}

    def period(self) -> tuple[np.datetime64, np.datetime64, bool]:
        """Its first and last time, and whether it is of whole years."""
        return _period(self.path, json.dumps(self.reading()), self.use.role)


def check_uses(file: DataFile, roles: dict[str, str], taken: set[str]) -> None:
    """A file that is shown and not used would be taken for the basis of the result."""
    if not file.uses:
        raise InputError("no column of this file is used yet", "Choose what one of them holds, or remove the file.")
    for use in file.uses:
        if use.role not in roles:
            raise InputError(f"this crop has no use for '{use.role}'", f"Choose from: {', '.join(roles.values())}.")
        if use.role in taken:
            raise InputError(f"two columns are used as {roles[use.role]}", "Keep one of them.")
        taken.add(use.role)


def logged(design: Design, workspace: Workspace) -> list[Logged]:
    found: list[Logged] = []
    for number, logger in enumerate(design.loggers, 1):
        with under(field := f"logger-{number}"):
            check_uses(logger, logger_roles(design.crop), {it.use.role for it in found})
            found += [Logged(field, workspace.upload(logger.upload), logger, use) for use in logger.uses]
    return found


def coverage_warnings(
    sources: list[Logged], start: np.datetime64, stop: np.datetime64, told: Sequence[str]
) -> Iterator[str]:
    """Holding or repeating fills a season from any record, even from a few days of another year.

    The run has `told` of the worst of that already.
    """
    for it in (it for it in sources if it.logger.extend):
        with under(it.field):
            first, last, is_yearly = it.period()
            if is_yearly and it.logger.extend == "repeat":
                continue
            share, name = (min(last, stop) - max(first, start)) / (stop - start), it.use.role.replace("_", " ")
            if share < 0:
                raise InputError(
                    f"the record runs from {show_day(first)} to {show_day(last)}, and so misses the whole season",
                    "Move the seeding date into its years. Only a record of whole years can be repeated in others.",
                )
        if share < 0.95 and not any(f"{it.file}, {it.use.role}: the record " in note for note in told):
            rest = "its first and last values are kept" if it.logger.extend == "hold" else "it is repeated"
            yield f"Your record of {name} covers only {share:.0%} of the run. For the rest, {rest}."


@lru_cache(32)
def _period(path: Path, reading: str, quantity: str) -> tuple[np.datetime64, np.datetime64, bool]:
    """An upload never changes under its name."""
    records = load_records([path], ReadOptions.parse(json.loads(reading)), Defaults(quantity=quantity))
    times = np.unique(records.times)
    return np.datetime64(int(times[0]), "s"), np.datetime64(int(times[-1]), "s"), bool(whole_years(times, None))
