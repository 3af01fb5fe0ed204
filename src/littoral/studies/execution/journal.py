"""Finished members on disk, so that an interrupted study runs only the rest."""

import hashlib
import json
import uuid
import zipfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from littoral.core.variables import Variable
from littoral.results.netcdf import replacing
from littoral.studies.execution.members import Outcome


def digest(*parts: Any) -> str:
    return hashlib.sha256(json.dumps(parts, default=repr).encode()).hexdigest()[:32]


class Journal:
    """One file for each batch, written whole or not at all. A member is known by a digest of all that it depends on."""

    def __init__(self, folder: Path, resume: bool) -> None:
        self._folder = folder
        self._earlier: dict[str, Outcome] = {}
        for path in sorted(folder.glob("*.npz")) if resume else ():
            try:
                self._earlier |= _read(path)
            except (OSError, ValueError, KeyError, EOFError, zipfile.BadZipFile):
                continue  # its members run again

    def recall(self, key: str) -> Outcome | None:
        return self._earlier.pop(key, None)

    def record(self, outcomes: Mapping[str, Outcome]) -> None:
        """Failures are left out, since their cause may have passed."""
        arrays, index = {}, {}
        for key, outcome in outcomes.items():
            if not outcome.failure:
                layout = {name: (it.dimensions, it.attributes) for name, it in outcome.variables.items()}
                index[key] = (layout, outcome.warnings)
                for name, (_, values, _) in outcome.variables.items():
                    arrays[f"{key}.{name}"] = values.astype(str) if values.dtype == object else values
        arrays["index"] = np.frombuffer(json.dumps(index, default=lambda it: it.tolist()).encode(), np.uint8)
        self._folder.mkdir(parents=True, exist_ok=True)
        with replacing(self._folder / f"{uuid.uuid4().hex}.npz") as scratch, scratch.open("wb") as file:
            np.savez(file, **arrays)  # type: ignore[arg-type]


def _read(path: Path) -> dict[str, Outcome]:
    with np.load(path, allow_pickle=False) as file:
        return {
            key: Outcome(
                {name: Variable(tuple(axes), file[f"{key}.{name}"], about) for name, (axes, about) in layout.items()},
                warnings=tuple(notes),
            )
            for key, (layout, notes) in json.loads(file["index"].tobytes()).items()
        }
