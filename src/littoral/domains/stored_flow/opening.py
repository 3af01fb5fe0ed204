"""Opens a scenario's stored flow, and refuses what that cannot do."""

import os
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path, PurePath

import numpy as np

from littoral.core.errors import InputError, suggest, under
from littoral.domains.interface import Setup
from littoral.domains.stored_flow.playback import Playback
from littoral.domains.stored_flow.settings import StoredFlow
from littoral.domains.stored_flow.store import Store
from littoral.readers.delwaq.coupling import Coupling, read_coupling
from littoral.readers.files import expand
from littoral.readers.ocean_models.settings import ModelOptions
from littoral.readers.reference_systems import judge_system
from littoral.readers.text import NETCDF_MARKS, read_start


def open_store(settings: StoredFlow, setup: Setup) -> Store:
    """The contents decide: NetCDF is an ocean model's output, and one other file is a coupling set's `.hyd`."""
    _refuse_unsupported(setup)
    with under("domain.file"):
        paths = expand([settings.file] if isinstance(settings.file, str) else settings.file, setup.files.folder)
        is_coupling = len(paths) == 1 and not read_start(next(iter(paths.values()))).startswith(NETCDF_MARKS)
    if not is_coupling:
        from littoral.domains.stored_flow.ocean.opening import open_ocean  # only this needs xarray

        return open_ocean(settings, setup, paths)
    _refuse_keys_of_ocean_models(settings)
    coupling = _open_coupling(next(iter(paths)), settings, setup)
    with under("domain.discharges"):
        discharges = _discharges(settings, coupling)
    playback = Playback(coupling, _first_record_time(coupling, setup), settings.extend == "repeat", discharges)
    with under("domain.file"):
        playback.check(setup.start, setup.stop)
    playback.horizontal_diffusivity = _horizontal_diffusivity(settings, coupling)
    return playback


def _refuse_keys_of_ocean_models(settings: StoredFlow) -> None:
    keys = (*ModelOptions.model_fields, "open_outline", "max_correction", "pools")
    given = {key: getattr(settings, key) for key in keys if key != "reference_system"}
    for name, discharge in settings.discharges.items():
        given |= {f"discharges.{name}.{key}": getattr(discharge, key) for key in ("region", "depth", "flow", "loads")}
    for key in (key for key, value in given.items() if value not in (None, {})):
        raise InputError(
            "this is for an ocean model's output, and not for a DELWAQ set", "Remove it.", key=f"domain.{key}"
        )


def _open_coupling(name: str, settings: StoredFlow, setup: Setup) -> Coupling:
    """Without the quantities that the scenario supplies itself."""
    with under("domain.file"):
        path = setup.files.path(name)
        coupling = read_coupling(path, [*setup.forcing, *([] if settings.mixing is None else ["diffusivity"])])
    if coupling.layers > 1 and settings.mixing is None and "diffusivity" not in coupling.properties:
        remedy = "Add the diffusivity as domain.mixing, for example 1e-3 m2/s."
        raise InputError("the set has layers but no vertical diffusion", remedy, file=path, key="domain.file")
    del setup.files.checksums[name]  # restarts know the .hyd by its plain name, without a leading ./
    for file in coupling.files:
        setup.files.path(input_name(file, path, Path(name.replace("\\", "/"))))
    return coupling if settings.reference_system is None else _placed(coupling, settings.reference_system)


def _placed(coupling: Coupling, reference_system: str) -> Coupling:
    """Areas and lengths are the set's own, so a projection that stretches them does no harm."""
    with under("domain.reference_system"):
        system = judge_system(reference_system)
        if system.is_geographic != coupling.is_geographic or system.metres != 1:
            unit = "degrees" if coupling.is_geographic else "metres"
            raise InputError(f"the set's areas show that its positions are {unit}", f"Name a system in {unit}.")
    return replace(coupling, reference_system=system.wkt)


def input_name(file: PurePath, hyd: PurePath, written: PurePath) -> str:
    """A file of the set as the scenario would name it, given the `.hyd` and how the scenario names that."""
    try:
        return (written.parent / os.path.relpath(file, hyd.parent)).as_posix()
    except ValueError:  # Windows has no way from one drive to another
        return file.as_posix()


def _refuse_unsupported(setup: Setup) -> None:
    if setup.relaxation:
        remedy = "Give the outside water under domain.open_boundaries instead."
        raise InputError("stored flow has no relaxation", remedy, key="relaxation")
    for name in ("temperature", "salinity"):
        if name in setup.initial:
            remedy = "Remove it to use the stored one, or move it to forcing."
            raise InputError(f"{name} cannot be simulated on stored flow", remedy, key=f"initial.{name}")


def _first_record_time(coupling: Coupling, setup: Setup) -> float:
    """In UTC. A set states no time zone, so it takes the scenario's for such files."""
    if setup.files.time_zone is None:
        return coupling.start
    from littoral.readers.tables.zones import offsets, required_zone

    with under("time.file_time_zone"):
        return coupling.start - float(offsets(np.array([coupling.start]), required_zone(setup.files.time_zone))[0])


def _horizontal_diffusivity(settings: StoredFlow, coupling: Coupling) -> float:
    given = settings.horizontal_diffusivity
    diffusivity = coupling.horizontal_dispersion if given is None else given
    if diffusivity and coupling.areas is None:
        remedy = "Add its areas-file, or set this key to 0."
        raise InputError("horizontal mixing needs the set's areas", remedy, key="domain.horizontal_diffusivity")
    return diffusivity


def _water(settings: StoredFlow, name: str) -> Mapping[str, object]:
    return settings.discharges[name].water if name in settings.discharges else {}


def _discharges(settings: StoredFlow, coupling: Coupling) -> dict[tuple[str, ...], set[int]]:
    """The segments of each discharge. Those that share a segment cannot be told apart, and count as one."""
    for name in settings.discharges:
        if name not in coupling.discharges:
            remedy = suggest(name, coupling.discharges)
            for section in {name, f"src_{name}", f"lat_{name}"} & set(coupling.boundaries):
                remedy = f"Move it to open_boundaries as '{section}', where this set lists its sources."
            raise InputError(f"the set has no discharge '{name}'", remedy, key=name)
    groups: dict[tuple[str, ...], set[int]] = {}
    for name, segments in coupling.discharges.items():
        sharing = [names for names, others in groups.items() if others & segments]
        for names in sharing:
            if _water(settings, names[0]) != _water(settings, name):
                cause = f"'{names[0]}' and '{name}' flow into the same segment"
                raise InputError(cause, "Give both the water of their mixture.", key=name)
        joined = segments.union(*(groups.pop(names) for names in sharing))
        groups[(*(it for names in sharing for it in names), name)] = joined
    return groups
