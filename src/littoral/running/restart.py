"""The restart file: the state of a run, and the files that hold its output so far."""

import hashlib
import json
import re
import warnings
from collections.abc import Mapping
from functools import partial
from pathlib import Path, PurePosixPath
from typing import Any, NamedTuple

import numpy as np

from littoral.core.arrays import Array
from littoral.core.errors import InputError, InputWarning
from littoral.core.variables import Variable
from littoral.core.version import RESTART_FORMAT, VERSION, known_version, migrate
from littoral.domains.interface import Simulation
from littoral.readers.netcdf.paths import reading
from littoral.results.netcdf import write_netcdf
from littoral.running.restart_names import Names, names_in_format_1, rearranged
from littoral.scenario.assembly import assemble
from littoral.scenario.loading import Scenario, as_scenario, locating, written_out

_START_AGAIN = "Start again with --overwrite, or choose another folder."


class Restart(NamedTuple):
    state: dict[str, Array]
    names: Names  # of the positions within the state
    outputs: list[str]  # relative to the results folder, oldest first
    scenario: dict[str, Any]
    checksums: dict[str, str]  # of the input files


def write_restart(path: Path, simulation: Simulation, outputs: list[str], provenance: Mapping[str, Any]) -> None:
    state, names = simulation.checkpoint(), json.dumps(simulation.axis_names(), ensure_ascii=False)
    attributes = {
        "title": "Littoral restart",
        "format_version": RESTART_FORMAT,
        "littoral_version": VERSION,
        "scenario": provenance["scenario"],
        "input_checksums": provenance["input_checksums"],
        "outputs": json.dumps(outputs),
        "axis_names": names,
        "state_checksum": _checksum(state, names),
    }
    variables = {
        name: Variable(tuple(f"{name}_{axis}" for axis in range(np.ndim(values))), np.asarray(values), {})
        for name, values in state.items()
    }
    write_netcdf(path, attributes, variables)


def _bathymetry(scenario: Mapping[str, Any]) -> dict[str, Any]:
    return scenario["domain"].get("bathymetry", {})


def restore(path: Path, scenario: Scenario, simulation: Simulation, provenance: Mapping[str, Any]) -> list[str]:
    """Restore a fresh simulation, and return the files of its output so far.

    Refuses the restart of any run but this one, which may have its keys in another order, and a later stop.
    """
    if not path.is_file():
        raise InputError("there is no run to resume here", "Run without --resume.", file=path.parent)
    try:
        version, restart = _read(path)
        _check_same_scenario(restart, json.loads(provenance["scenario"]))
        checksums = json.loads(provenance["input_checksums"])
        steps = {1: partial(_from_format_1, folder=scenario.folder, checksums=checksums)}
        restart = migrate(restart, version, RESTART_FORMAT, steps, "restart")
        _refuse_change(restart.checksums, checksums)
        for output in restart.outputs:
            if not (path.parent / output).is_file():
                raise InputError(f"the earlier output {output} is missing", _START_AGAIN)
        state = rearranged(restart.state, restart.names, simulation.checkpoint(), simulation.axis_names())
    except InputError as error:
        error.file = error.file or path
        raise
    with locating(scenario):
        simulation.restore(state)
    return restart.outputs


def _read(path: Path) -> tuple[int, Restart]:
    damaged = InputError("the restart file is damaged", _START_AGAIN)
    try:
        with reading(path) as file:
            file.set_auto_mask(False)
            version = known_version(file.format_version, RESTART_FORMAT, "restart")
            stored = [json.loads(file.getncattr(name)) for name in ("outputs", "scenario", "input_checksums")]
            state = {name: np.asarray(variable[...]) for name, variable in file.variables.items()}
            text = getattr(file, "axis_names", "")
            if file.state_checksum != _checksum(state, text):
                raise damaged
    except (OSError, AttributeError, RuntimeError, json.JSONDecodeError):
        raise damaged from None
    names = {array: {int(axis): it for axis, it in axes.items()} for array, axes in json.loads(text or "{}").items()}
    return version, Restart(state, names, *stored)


def _from_format_1(restart: Restart, folder: Path, checksums: Mapping[str, str]) -> Restart:
    """It stored bare positions, which follow the order of its own scenario, and left side files such as a .prj out."""
    stems = {PurePosixPath(name).with_suffix("") for name in restart.checksums}
    beside = {name: it for name, it in checksums.items() if PurePosixPath(name).with_suffix("") in stems}
    with warnings.catch_warnings(action="ignore", category=InputWarning):
        as_stored = assemble(Scenario(restart.scenario, folder))
    types = {name: process["type"] for name, process in restart.scenario["processes"].items()}
    today, fresh = as_stored.axis_names(), as_stored.checkpoint()
    unsaved = {name: fresh[name] for name in ("sinking", "settling") if name not in restart.state}  # in a box or column
    names = {**names_in_format_1(today, types), **{name: today[name] for name in unsaved}}
    return restart._replace(state=restart.state | unsaved, names=names, checksums=beside | restart.checksums)


def _check_same_scenario(restart: Restart, scenario: dict[str, Any]) -> None:
    # Read again, so that a key added by a later version has its default on both sides.
    stored = json.loads(json.dumps(written_out(as_scenario(restart.scenario)), default=str))
    scenario["time"]["stop"] = stored["time"]["stop"]
    for process in (*stored["processes"].values(), *scenario["processes"].values()):
        process.pop("economics", None)  # which never changes a run
    before, now = _bathymetry(stored), _bathymetry(scenario)
    for key in ("cell_size", "max_distance"):  # release 0.1.0 wrote these lengths without their unit
        if not before.get("geographic") and now.get(key) == f"{before.get(key)!r} m":
            before[key] = now[key]
    _refuse_change(stored, scenario)


def _refuse_change(before: Mapping[str, Any], now: Mapping[str, Any]) -> None:
    if changed := _first_change(before, now):
        raise InputError(f"{changed} has changed since the run was started", f"Undo that. Or: {_START_AGAIN}")


def _checksum(state: Mapping[str, Array], names: str) -> str:
    digest = hashlib.sha256(names.encode())
    for name in sorted(state):
        digest.update(np.ascontiguousarray(state[name]).tobytes())
    return digest.hexdigest()


def _bare(value: Any) -> Any:
    """Release 0.1.0 stored positions in degrees without their unit."""
    if isinstance(value, list):
        return [_bare(it) for it in value]
    return float(value[:-4]) if isinstance(value, str) and re.fullmatch(r"-?\d+\.\d+ deg", value) else value


def _first_change(before: Any, now: Any, key: str = "") -> str:
    if not isinstance(before, dict) or not isinstance(now, dict):
        return "" if _bare(before) == _bare(now) else key
    changes = (_first_change(before.get(name), now.get(name), f"{key}.{name}".lstrip(".")) for name in before | now)
    return next(filter(None, changes), "")
