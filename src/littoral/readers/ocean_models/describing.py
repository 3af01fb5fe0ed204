"""For `littoral inspect`: whether files hold an ocean model's flow, and what its reader makes of them."""

import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

from littoral.core.errors import InputError, InputWarning
from littoral.readers.files import expand
from littoral.readers.ocean_models.basin_maps import BasinMaps
from littoral.readers.ocean_models.opening import holds_netcdf, model_facts, open_archive, open_model, recognise
from littoral.readers.ocean_models.settings import ModelOptions
from littoral.readers.ocean_models.z_levels import ZLevels


class Flow(NamedTuple):
    facts: dict[str, str]
    keys: dict[str, Any]  # those given that concern it
    notes: list[str]
    needs_mixing: bool = False
    question: InputError | None = None  # what must be settled before it can be used


def describe_flow(name: Path, keys: Mapping[str, Any]) -> Flow | None:
    """`name` may be a pattern. Of the `keys`, those of an ocean model are used."""
    paths = list(expand([str(name)], Path()).values())
    if not all(path.is_file() and holds_netcdf(path) for path in paths):
        return None
    kind, own = None, {key: it for key, it in keys.items() if key in ModelOptions.model_fields}
    try:
        options = ModelOptions.parse(own)
        archive = open_archive(paths, Path(options.grid_file) if options.grid_file else None, options)
        if (kind := recognise(archive)) is None:
            return None
        with warnings.catch_warnings(record=True, action="always", category=InputWarning) as caught:
            model = open_model(archive)
    except InputError as error:
        # Many files hold currents without being meant for this, as a mooring's or a column's results do.
        is_meant = kind not in (ZLevels, BasinMaps) or error.key in ("crop", "reaches_bed") or len(paths) > 1
        if kind is None or not is_meant:
            return None
        return Flow({"model": kind.name}, own, [], question=error)
    facts = model_facts(model)
    facts["also holds"] = ", ".join(f"{name} as {it}" for name, it in model.quantities.items()) or "nothing of use"
    needs_mixing = bool(model.layout.levels.max() > 1) and "diffusivity" not in model.quantities
    return Flow(facts, own, [*(str(it.message) for it in caught), *model.timeline.notes], needs_mixing)
