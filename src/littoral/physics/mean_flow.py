"""Currents, heat and salt in horizontally uniform columns that lie side by side."""

import math

from littoral.core.arrays import Array
from littoral.jit.compiling import Record, compiled, vectorised
from littoral.physics.constants import (
    GRAVITY,
    MOLECULAR_HEAT_DIFFUSIVITY,
    MOLECULAR_SALT_DIFFUSIVITY,
    MOLECULAR_VISCOSITY,
    VON_KARMAN,
)
from littoral.physics.density import density
from littoral.physics.lanes import eliminate


@compiled
def advance_mean_flow(levels: Array, columns: Record, step: float) -> None:
    """One implicit step, which leaves the shear and stratification that the turbulence needs."""
    layers = len(levels) - 2
    for index in range(1, layers + 1):
        # The step where a boundary's flux acts on this layer, and zero elsewhere.
        at_surface, at_bed = step * (index == 1), step * (index == layers)
        _eliminate_momentum(levels[index - 1], levels[index], columns, step, at_surface, at_bed)
        _eliminate_heat_and_salt(levels[index - 1], levels[index], columns, step, at_surface)
    for index in range(layers, 0, -1):
        _substitute(levels[index], levels[index + 1])
        _gradients(levels[index], levels[index + 1], columns)
    _update_walls(levels[layers], columns)


@vectorised
def _eliminate_momentum(
    above: Record, level: Record, columns: Record, step: float, at_surface: float, at_bed: float
) -> None:
    for lane in range(len(level.east)):
        cosine, sine = columns.rotation_cosine[lane], columns.rotation_sine[lane]
        east = cosine * level.east[lane] + sine * level.north[lane]
        north = cosine * level.north[lane] - sine * level.east[lane]
        level.old_east[lane], level.old_north[lane] = east, north
        thickness = level.thickness[lane]
        up = step * above.inverse_spacing[lane] * (above.viscosity[lane] + MOLECULAR_VISCOSITY)
        down = step * level.inverse_spacing[lane] * (level.viscosity[lane] + MOLECULAR_VISCOSITY)
        braked = thickness + at_bed * columns.drag[lane] + step * level.canopy_friction[lane]
        pivot, ratio = eliminate(braked, up, down, above.momentum_ratio[lane])
        level.momentum_ratio[lane] = ratio
        east = thickness * (east + step * columns.acceleration_east[lane]) + at_surface * columns.stress_east[lane]
        north = thickness * (north + step * columns.acceleration_north[lane]) + at_surface * columns.stress_north[lane]
        level.east[lane] = (east + up * above.east[lane]) * pivot
        level.north[lane] = (north + up * above.north[lane]) * pivot


@vectorised
def _eliminate_heat_and_salt(above: Record, level: Record, columns: Record, step: float, at_surface: float) -> None:
    for lane in range(len(level.east)):
        thickness = level.thickness[lane]
        upward, downward = step * above.inverse_spacing[lane], step * level.inverse_spacing[lane]

        up = upward * (above.diffusivity[lane] + MOLECULAR_HEAT_DIFFUSIVITY)
        down = downward * (level.diffusivity[lane] + MOLECULAR_HEAT_DIFFUSIVITY)
        relaxed = step * thickness * columns.temperature_relaxation[lane]
        pivot, level.heat_ratio[lane] = eliminate(thickness + relaxed, up, down, above.heat_ratio[lane])
        heating = step * columns.shortwave[lane] * level.absorbed[lane] + at_surface * columns.heat_flux[lane]
        heat = thickness * level.temperature[lane] + heating + relaxed * level.temperature_target[lane]
        level.temperature[lane] = (heat + up * above.temperature[lane]) * pivot

        up = upward * (above.diffusivity[lane] + MOLECULAR_SALT_DIFFUSIVITY)
        down = downward * (level.diffusivity[lane] + MOLECULAR_SALT_DIFFUSIVITY)
        relaxed = step * thickness * columns.salinity_relaxation[lane]
        pivot, level.salt_ratio[lane] = eliminate(thickness + relaxed, up, down, above.salt_ratio[lane])
        salt = thickness * level.salinity[lane] + relaxed * level.salinity_target[lane]
        level.salinity[lane] = (salt + up * above.salinity[lane]) * pivot


@vectorised
def _substitute(level: Record, below: Record) -> None:
    for lane in range(len(level.east)):
        level.east[lane] += level.momentum_ratio[lane] * below.east[lane]
        level.north[lane] += level.momentum_ratio[lane] * below.north[lane]
        level.temperature[lane] += level.heat_ratio[lane] * below.temperature[lane]
        level.salinity[lane] += level.salt_ratio[lane] * below.salinity[lane]
        level.density[lane] = density(level.temperature[lane], level.salinity[lane])
        level.diffusivity_sum[lane] += level.diffusivity[lane]


@vectorised
def _gradients(level: Record, below: Record, columns: Record) -> None:
    """The shear is in the form of Burchard (2002), which hands the turbulence just the energy that the flow lost."""
    for lane in range(len(level.east)):
        east, north = level.east[lane] - below.east[lane], level.north[lane] - below.north[lane]
        old_east = level.old_east[lane] - below.old_east[lane]
        old_north = level.old_north[lane] - below.old_north[lane]
        inverse = level.inverse_spacing[lane]
        level.shear[lane] = max(0.5 * (east * (east + old_east) + north * (north + old_north)) * inverse * inverse, 0.0)
        reduced_gravity = GRAVITY * (below.density[lane] - level.density[lane]) / columns.reference_density[lane]
        level.stratification[lane] = reduced_gravity * inverse


@compiled
def bed_roughness(element_height: float, friction_velocity: float) -> float:
    return 0.03 * element_height + 0.1 * MOLECULAR_VISCOSITY / max(MOLECULAR_VISCOSITY, friction_velocity)


@compiled
def root_drag_coefficient(height: float, roughness: float) -> float:
    """Friction velocity over the speed at this height above the bed, in a logarithmic layer."""
    return VON_KARMAN / math.log(1.0 + height / roughness)


@compiled
def _update_walls(lowest: Record, columns: Record) -> None:
    for lane in range(len(lowest.east)):
        roughness = bed_roughness(columns.bed_element_height[lane], columns.bed_friction_velocity[lane])
        root = root_drag_coefficient(0.5 * lowest.thickness[lane], roughness)
        friction_velocity = root * math.sqrt(lowest.east[lane] ** 2 + lowest.north[lane] ** 2)
        columns.bed_roughness[lane] = roughness
        columns.bed_friction_velocity[lane] = friction_velocity
        columns.drag[lane] = root * friction_velocity
    for lane in range(len(lowest.east)):
        set_surface_roughness(columns, lane, columns.stress_east[lane], columns.stress_north[lane])


@compiled
def set_surface_roughness(columns: Record, lane: int, stress_east: float, stress_north: float) -> None:
    waves = columns.charnock[lane] * math.sqrt(stress_east**2 + stress_north**2) / GRAVITY
    columns.surface_roughness[lane] = max(columns.least_surface_roughness[lane], waves)
