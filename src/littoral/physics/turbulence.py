"""The k-ε model, on the interior interfaces of columns that lie side by side.

Both equations are implicit, and stay positive at any step by Patankar's (1980) device: gains are explicit, and losses
are scaled by the new value over the old.
"""

import math

from littoral.core.arrays import Array
from littoral.jit.compiling import Record, compiled, vectorised
from littoral.physics import closures
from littoral.physics.lanes import eliminate

_C1, _C2, _UNSTABLE_C3 = 1.44, 1.92, 1.0


@compiled
def advance_turbulence(levels: Array, columns: Record, closure: int, step: float) -> None:
    """New energy, dissipation, viscosity and diffusivity from the `shear` (M²) and `stratification` (N²)."""
    last = len(levels) - 3
    for index in range(1, last + 1):
        _stability(levels[index], closure)
        # Nothing diffuses through the outermost layers: the boundary fluxes act at their centres.
        upward, downward = 0.5 * step * (index > 1), 0.5 * step * (index < last)
        _eliminate_both(levels[index - 1], levels[index], levels[index + 1], columns, step, upward, downward)
    for index in range(last, 0, -1):
        _substitute_energy(levels[index], levels[index + 1], columns)
    _add_wall_flux(levels[1], levels[1].thickness, columns.surface_roughness, columns, step)
    _add_wall_flux(levels[last], levels[last + 1].thickness, columns.bed_roughness, columns, step)
    for index in range(1, last + 1):
        _carry_dissipation_down(levels[index - 1], levels[index])
    for index in range(last, 0, -1):
        _substitute_and_mix(levels[index], levels[index + 1], columns)


@vectorised
def _stability(level: Record, closure: int) -> None:
    lanes = len(level.energy)
    buoyancy, shear = level.buoyancy_number, level.shear_number
    momentum, heat = level.momentum_stability, level.heat_stability
    for lane in range(lanes):
        time_scale = level.energy[lane] / level.dissipation[lane]
        buoyancy[lane] = time_scale * time_scale * level.stratification[lane]
        shear[lane] = time_scale * time_scale * level.shear[lane]
    # The choice stands outside the loops so that each of them vectorises.
    if closure == closures.CANUTO_A:
        for lane in range(lanes):
            momentum[lane], heat[lane] = closures.canuto_a(buoyancy[lane], shear[lane])
    elif closure == closures.CANUTO_A_EQUILIBRIUM:
        for lane in range(lanes):
            momentum[lane], heat[lane] = closures.canuto_a_equilibrium(buoyancy[lane])
    elif closure == closures.GALPERIN:
        for lane in range(lanes):
            momentum[lane], heat[lane] = closures.galperin(buoyancy[lane])
    else:
        for lane in range(lanes):
            momentum[lane], heat[lane] = closures.schumann_gerz(buoyancy[lane], shear[lane])


@compiled
def _gain_and_loss(production: float, buoyancy: float, decay: float) -> tuple[float, float]:
    """Buoyancy counts with the gains while production outweighs it, and with the losses otherwise."""
    moved = 0.0 if production + buoyancy > 0.0 else buoyancy
    return production + buoyancy - moved, decay - moved


@vectorised
def _eliminate_both(
    above: Record, level: Record, below: Record, columns: Record, step: float, upward: float, downward: float
) -> None:
    """Leaves the eliminated energy, and the right-hand side of the dissipation, in place of the old values."""
    for lane in range(len(level.energy)):
        energy, dissipation, viscosity = level.energy[lane], level.dissipation[lane], level.viscosity[lane]
        spacing, per_energy = level.spacing[lane], step / level.energy[lane]
        production = viscosity * level.shear[lane]
        buoyancy = -level.diffusivity[lane] * level.stratification[lane]
        up = upward * (above.viscosity[lane] + viscosity) * level.inverse_thickness[lane]
        down = downward * (below.viscosity[lane] + viscosity) * below.inverse_thickness[lane]
        wakes = level.wake_production[lane]

        gain, loss = _gain_and_loss(production + wakes, buoyancy, dissipation)
        pivot, ratio = eliminate(spacing * (1.0 + loss * per_energy), up, down, above.energy_ratio[lane])
        level.energy_ratio[lane] = ratio
        level.energy[lane] = (spacing * (energy + step * gain) + up * above.energy[lane]) * pivot

        stable_c3, schmidt = columns.stable_c3[lane], columns.inverse_schmidt[lane]
        c3 = _UNSTABLE_C3 if buoyancy > 0.0 else stable_c3
        gain, loss = _gain_and_loss(_C1 * production, c3 * buoyancy, _C2 * dissipation)
        diagonal = spacing * (1.0 + loss * per_energy)
        pivot, ratio = eliminate(diagonal, up * schmidt, down * schmidt, above.dissipation_ratio[lane])
        level.dissipation_pivot[lane] = pivot
        level.dissipation_ratio[lane] = ratio
        # Wakes decay as fast as the free turbulence does, or as eddies of their own size, if that is faster.
        from_wakes = _C2 * max(wakes * dissipation * per_energy, step * level.wake_stirring[lane])
        level.dissipation[lane] = spacing * dissipation * (1.0 + gain * per_energy) + spacing * from_wakes


@vectorised
def _substitute_energy(level: Record, below: Record, columns: Record) -> None:
    for lane in range(len(level.energy)):
        solved = level.energy[lane] + level.energy_ratio[lane] * below.unlimited_energy[lane]
        level.unlimited_energy[lane] = solved
        level.energy[lane] = max(solved, columns.least_energy[lane])


@compiled
def _add_wall_flux(level: Record, thickness: Array, roughness: Array, columns: Record, step: float) -> None:
    """The flux of dissipation that a logarithmic layer sends into the water."""
    for lane in range(len(level.energy)):
        stress = columns.c_mu0[lane] * columns.c_mu0[lane] * level.energy[lane]
        distance = 0.5 * thickness[lane] + roughness[lane]
        level.dissipation[lane] += step * stress * stress * columns.inverse_schmidt[lane] / distance


@vectorised
def _carry_dissipation_down(above: Record, level: Record) -> None:
    for lane in range(len(level.energy)):
        carried = level.dissipation[lane] + above.dissipation_ratio[lane] * above.dissipation[lane]
        level.dissipation[lane] = carried
        level.unlimited_dissipation[lane] = carried * level.dissipation_pivot[lane]


@vectorised
def _substitute_and_mix(level: Record, below: Record, columns: Record) -> None:
    for lane in range(len(level.energy)):
        solved = level.unlimited_dissipation[lane] + level.dissipation_ratio[lane] * below.unlimited_dissipation[lane]
        level.unlimited_dissipation[lane] = solved
        energy = level.energy[lane]
        # In stable water eddies are no longer than the length of Galperin et al. (1988).
        shortest = columns.length_limit[lane] * energy * math.sqrt(max(level.stratification[lane], 0.0))
        dissipation = max(solved, columns.least_dissipation[lane], shortest)
        mixing = energy * energy / dissipation
        level.dissipation[lane] = dissipation
        level.viscosity[lane] = level.momentum_stability[lane] * mixing
        level.diffusivity[lane] = level.heat_stability[lane] * mixing


def start_at_rest(levels: Array, columns: Array) -> None:
    """Turbulence at its floors. Mixing waits for the first step: before the length limit, the floors imply a lot."""
    interior = levels[1:-2]
    interior["energy"] = columns["least_energy"]
    interior["dissipation"] = columns["least_dissipation"]
    interior["viscosity"] = interior["diffusivity"] = 0.0
