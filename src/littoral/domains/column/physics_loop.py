"""The compiled time loop of currents, heat, salt and turbulence, for columns side by side."""

import math
from typing import NamedTuple

from littoral.core.arrays import Array
from littoral.engine.records import floats
from littoral.jit.compiling import Record, compiled, kernel
from littoral.jit.rows import firsts, gather, lanes_at, put_lanes
from littoral.jit.vectors import Lanes, in_every_lane
from littoral.physics.constants import GRAVITY
from littoral.physics.lanes import update_spacing
from littoral.physics.mean_flow import advance_mean_flow
from littoral.physics.surface import (
    Air,
    Scheme,
    surface_fluxes,
    withheld_by_ice,
)
from littoral.physics.turbulence import advance_turbulence
from littoral.physics.wakes import brake_in_canopy, shed_wakes

PRESCRIBED_MIXING = -1

LAYER_HISTORY = floats(
    [
        *("temperature", "salinity", "east", "north"),
        *("energy", "dissipation", "viscosity", "diffusivity", "mean_diffusivity"),  # below the layer
    ]
)
SURFACE_HISTORY = floats(
    [
        *("stress_east", "stress_north", "bed_stress"),
        *("sensible", "latent", "longwave", "shortwave", "heat_gained", "heat_withheld"),
    ]
)


DRIVEN = (*Air._fields, "slope_east", "slope_north")
_EAST, _NORTH, _WIND_SPEED, _TEMPERATURE, _VAPOUR, _PRESSURE, _LONGWAVE, _SHORTWAVE = range(len(Air._fields))
_SLOPE_EAST, _SLOPE_NORTH = range(len(Air._fields), len(DRIVEN))
NOT_SHARED = -1


class Drive(NamedTuple):
    """The weather and the tide, as series over the steps. One that is the same for several columns is held once."""

    values: Array  # the series, end to end
    starts: Array  # [name of DRIVEN, lane]
    shared_start: Array  # [name of DRIVEN]: that of all lanes, if they have the same


class Profiles(NamedTuple):
    """`[record, step, layer]`, with one step if they never change."""

    record: Array  # of each lane
    absorbed: Array  # the share of the sunlight that each layer takes
    temperature_target: Array
    salinity_target: Array
    diffusivity: Array


class History(NamedTuple):
    """`[member, edge, layer]` and `[member, edge]`. Edge 0 is the state before the first stretch."""

    layers: Array
    surface: Array


@kernel
def advance_physics(
    levels: Array,
    column_array: Array,
    closure: int,
    has_canopy: bool,
    scheme: Scheme,
    drive: Drive,
    profiles: Profiles,
    durations: Array,
    counts: Array,
    history: History,
    first_edge: int,
    end_edge: int,
) -> None:
    """Take `counts` steps through the `durations` that end on these edges.

    Forcing holds the start of the stretch, then the end of every step.
    """
    columns = column_array[0]
    update_spacing(levels)
    changes = profiles.absorbed.shape[1] > 1
    _load_profiles(levels, columns, profiles, 0, closure)
    moment = 0
    for edge in range(first_edge):
        moment += counts[edge - 1] if edge else 1
    for edge in range(first_edge, end_edge):
        # Edge 0 takes a step of no length, for the fluxes at the start.
        count = counts[edge - 1] if edge else 1
        step = durations[edge - 1] / count if edge else 0.0
        _set_rotation(columns, step)
        for _ in range(count):
            if changes:
                _load_profiles(levels, columns, profiles, moment, closure)
            for first in firsts(columns.coriolis):
                _force_surface(levels[1], columns, first, scheme, drive, moment, step)
            moment += 1
            if edge:
                _take_step(levels, columns, closure, has_canopy, step)
        _remember(levels, columns, history, edge, count)


@compiled
def _take_step(levels: Array, columns: Record, closure: int, has_canopy: bool, step: float) -> None:
    if has_canopy:
        brake_in_canopy(levels)
    advance_mean_flow(levels, columns, step)
    if has_canopy:
        shed_wakes(levels)
    if closure != PRESCRIBED_MIXING:
        advance_turbulence(levels, columns, closure, step)


@compiled
def _set_rotation(columns: Record, step: float) -> None:
    for lane in range(len(columns.coriolis)):
        columns.rotation_cosine[lane] = math.cos(columns.coriolis[lane] * step)
        columns.rotation_sine[lane] = math.sin(columns.coriolis[lane] * step)


@compiled
def _load_profiles(levels: Array, columns: Record, profiles: Profiles, moment: int, closure: int) -> None:
    for lane in range(len(columns.coriolis)):
        record, absorbed = profiles.record[lane], 0.0
        for layer in range(len(levels) - 2):
            level = levels[layer + 1]
            level.absorbed[lane] = profiles.absorbed[record, moment, layer]
            level.temperature_target[lane] = profiles.temperature_target[record, moment, layer]
            level.salinity_target[lane] = profiles.salinity_target[record, moment, layer]
            if closure == PRESCRIBED_MIXING:
                level.viscosity[lane] = level.diffusivity[lane] = profiles.diffusivity[record, moment, layer]
            absorbed += level.absorbed[lane]
        columns.absorbed_share[lane] = absorbed


@compiled
def _driven(drive: Drive, name: int, first: int, moment: int) -> Lanes:
    """One of `DRIVEN`, for a vector of lanes from the first on."""
    start = drive.shared_start[name]
    if start != NOT_SHARED:
        return in_every_lane(drive.values[start + moment])
    return gather(drive.values, lanes_at(drive.starts[name], first) + moment)


@compiled
def _air(drive: Drive, first: int, moment: int) -> Air:
    return Air(
        _driven(drive, _EAST, first, moment),
        _driven(drive, _NORTH, first, moment),
        _driven(drive, _WIND_SPEED, first, moment),
        _driven(drive, _TEMPERATURE, first, moment),
        _driven(drive, _VAPOUR, first, moment),
        _driven(drive, _PRESSURE, first, moment),
        _driven(drive, _LONGWAVE, first, moment),
        _driven(drive, _SHORTWAVE, first, moment),
    )


@compiled
def _force_surface(
    top: Record, columns: Record, first: int, scheme: Scheme, drive: Drive, moment: int, step: float
) -> None:
    """Set the fluxes as the mean flow takes them: stress over density, and heat over density and heat capacity."""
    air, temperature = _air(drive, first, moment), lanes_at(top.temperature, first)
    fluxes = surface_fluxes(air, scheme, temperature)
    heat = fluxes.sensible + fluxes.latent + fluxes.longwave
    withheld = withheld_by_ice(heat, temperature, lanes_at(top.salinity, first))
    per_density = 1.0 / lanes_at(columns.reference_density, first)
    warming = per_density / lanes_at(columns.heat_capacity, first)
    put_lanes(columns.stress_east, first, fluxes.stress_east * per_density)
    put_lanes(columns.stress_north, first, fluxes.stress_north * per_density)
    put_lanes(columns.heat_flux, first, (heat - withheld) * warming)
    put_lanes(columns.shortwave, first, air.shortwave * warming)
    put_lanes(columns.acceleration_east, first, -GRAVITY * _driven(drive, _SLOPE_EAST, first, moment))
    put_lanes(columns.acceleration_north, first, -GRAVITY * _driven(drive, _SLOPE_NORTH, first, moment))
    put_lanes(columns.sensible, first, fluxes.sensible)
    put_lanes(columns.latent, first, fluxes.latent)
    put_lanes(columns.longwave, first, fluxes.longwave)
    gained = step * (heat - withheld + air.shortwave * lanes_at(columns.absorbed_share, first))
    put_lanes(columns.heat_gained, first, lanes_at(columns.heat_gained, first) + gained)
    put_lanes(columns.heat_withheld, first, lanes_at(columns.heat_withheld, first) - step * withheld)


@compiled
def _remember(levels: Array, columns: Record, history: History, edge: int, steps: int) -> None:
    for lane in range(len(history.layers)):
        for layer in range(len(levels) - 2):
            level, kept = levels[layer + 1], history.layers[lane, edge, layer]
            kept.temperature, kept.salinity = level.temperature[lane], level.salinity[lane]
            kept.east, kept.north = level.east[lane], level.north[lane]
            kept.energy, kept.dissipation = level.energy[lane], level.dissipation[lane]
            kept.viscosity, kept.diffusivity = level.viscosity[lane], level.diffusivity[lane]
            kept.mean_diffusivity = level.diffusivity_sum[lane] / steps
            level.diffusivity_sum[lane] = 0.0
        kept, density = history.surface[lane, edge], columns.reference_density[lane]
        kept.stress_east, kept.stress_north = density * columns.stress_east[lane], density * columns.stress_north[lane]
        kept.bed_stress = density * columns.bed_friction_velocity[lane] ** 2
        kept.sensible, kept.latent, kept.longwave = columns.sensible[lane], columns.latent[lane], columns.longwave[lane]
        kept.shortwave = columns.shortwave[lane] * density * columns.heat_capacity[lane]
        kept.heat_gained, kept.heat_withheld = columns.heat_gained[lane], columns.heat_withheld[lane]
