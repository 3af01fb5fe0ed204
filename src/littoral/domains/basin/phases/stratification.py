"""Density, and the vertical mixing that works against it."""

import math

from littoral.core.arrays import Array
from littoral.domains.basin.phases.canopy import load_canopy
from littoral.domains.basin.phases.momentum import roughness_length
from littoral.domains.basin.phases.outside import temperature_and_salinity
from littoral.domains.basin.records import (
    ALONG_X,
    ALONG_Y,
    DENSITY,
    DIFFUSIVITY,
    DISSIPATION,
    ENERGY,
    INWARD,
    SHEAR,
    VISCOSITY,
    Flow,
    Model,
    Scratch,
    layer_count,
    look_up,
)
from littoral.domains.vertical_mixing import mix_and_sink
from littoral.engine.records import DRY_DEPTH, open_work
from littoral.jit.compiling import Record, compiled
from littoral.physics.constants import GRAVITY, VON_KARMAN
from littoral.physics.density import density
from littoral.physics.lanes import WIDE, update_spacing
from littoral.physics.mean_flow import set_surface_roughness
from littoral.physics.turbulence import advance_turbulence
from littoral.physics.wakes import shed_wakes

_WELL_MIXED = 1.0  # m²/s


def mix_columns(model: Model, scratch: Scratch, first: int, end: int) -> None:
    flow, layers = model.flow, layer_count(model.flow)
    thickness, diffusivity = scratch.column, scratch.other_column
    for index in range(first, end):
        depth = flow.cells[index].depth
        if depth >= DRY_DEPTH:
            is_shallow = depth < flow.settings[0].well_mixed_depth
            for layer in range(layers):
                thickness[layer] = depth / layers
                diffusivity[layer] = _WELL_MIXED if is_shallow else flow.layers[index, DIFFUSIVITY, layer]
            mix_and_sink(
                open_work(scratch.reactions),
                model.state,
                index,
                thickness,
                diffusivity,
                flow.now[0].step,
                scratch.mixing,
            )


def update_density(model: Model, scratch: Scratch, first: int, end: int) -> None:
    flow, table, tracers = model.flow, model.forcing.table, model.state.tracers
    for index in range(first, end):
        for layer in range(layer_count(flow)):
            temperature, salinity = temperature_and_salinity(flow, table, tracers, index, layer)
            flow.layers[index, DENSITY, layer] = density(temperature, salinity)
        if flow.settings[0].feels_density:
            flow.cells[index].wave_courant = _wave_courant(flow, flow.cells[index], flow.layers[index])


@compiled
def _wave_courant(flow: Flow, cell: Record, column: Array) -> float:
    """Internal waves are explicit, and grow without bound where this passes 1.

    Their speed is Rayleigh's quotient for a parabolic mode, which errs on the slow side.
    """
    layers, weighted, closeness = column.shape[1], 0.0, 0.0
    for layer in range(1, layers):
        weighted += (column[DENSITY, layer] - column[DENSITY, layer - 1]) * (layer * (layers - layer)) ** 2
    for side in range(len(INWARD)):
        face = flow.faces[cell.faces[side]]
        if not face.is_boundary:
            closeness += 0.5 * min(face.depth, cell.depth) / face.distance**2
    reduced_gravity = GRAVITY * max(weighted, 0.0) / flow.settings[0].reference_density
    return flow.now[0].step * math.sqrt(3.0 * reduced_gravity * closeness) / layers**2


def prescribe_mixing(model: Model, scratch: Scratch, first: int, end: int) -> None:
    flow, table, layers = model.flow, model.forcing.table, layer_count(model.flow)
    settings, moment = flow.settings[0], flow.now[0].moment
    for index in range(first, end):
        for layer in range(layers):
            floor = (layer + 1) * flow.cells[index].depth / layers
            flow.layers[index, VISCOSITY, layer] = look_up(table, moment, settings.viscosity_series, floor)
            flow.layers[index, DIFFUSIVITY, layer] = look_up(table, moment, settings.diffusivity_series, floor)


def update_turbulence(model: Model, scratch: Scratch, first: int, end: int) -> None:
    """The column's own k-ε model, on blocks of columns side by side. Turbulence is not carried sideways."""
    flow, levels, lanes = model.flow, scratch.levels, scratch.lanes[0]
    for block in range(first, end, WIDE):
        for lane in range(WIDE):
            _load_lane(flow, min(block + lane, end - 1), levels, lanes, lane)
        update_spacing(levels)
        if model.state.drag.shape[1]:
            for lane in range(WIDE):
                index = min(block + lane, end - 1)
                load_canopy(flow.layers[index], model.state.drag[index], levels, lane)
            shed_wakes(levels)
        advance_turbulence(levels, lanes, flow.settings[0].closure, flow.now[0].step)
        for lane in range(min(WIDE, end - block)):
            cell, column = flow.cells[block + lane], flow.layers[block + lane]
            if cell.depth < flow.settings[0].well_mixed_depth:
                _follow_the_wall(cell, column, lanes, lane)
            else:
                _store_lane(column, levels, lane)


@compiled
def _load_lane(flow: Flow, index: int, levels: Array, lanes: Record, lane: int) -> None:
    cell, column, settings = flow.cells[index], flow.layers[index], flow.settings[0]
    thickness = max(cell.depth, settings.well_mixed_depth) / column.shape[1]
    buoyancy = GRAVITY / (settings.reference_density * thickness)
    levels[column.shape[1]].thickness[lane] = thickness
    for layer in range(column.shape[1] - 1):
        level, shear = levels[layer + 1], 0.0
        for side in range(len(INWARD)):
            shear += 0.5 * flow.face_layers[cell.faces[side], SHEAR, layer]
        level.thickness[lane], level.shear[lane] = thickness, max(shear, 0.0)
        level.stratification[lane] = buoyancy * (column[DENSITY, layer + 1] - column[DENSITY, layer])
        level.energy[lane], level.dissipation[lane] = column[ENERGY, layer], column[DISSIPATION, layer]
        level.viscosity[lane], level.diffusivity[lane] = column[VISCOSITY, layer], column[DIFFUSIVITY, layer]
    lanes.bed_roughness[lane] = roughness_length(settings, cell.roughness, cell.bed_stress)
    set_surface_roughness(lanes, lane, cell.wind_stress[ALONG_X], cell.wind_stress[ALONG_Y])


@compiled
def _store_lane(column: Array, levels: Array, lane: int) -> None:
    for layer in range(column.shape[1] - 1):
        level = levels[layer + 1]
        column[ENERGY, layer], column[DISSIPATION, layer] = level.energy[lane], level.dissipation[lane]
        column[VISCOSITY, layer], column[DIFFUSIVITY, layer] = level.viscosity[lane], level.diffusivity[lane]


@compiled
def _follow_the_wall(cell: Record, column: Array, lanes: Record, lane: int) -> None:
    """Shallow water has the turbulence of a steady channel, so that a flooding flat does not start out laminar."""
    c_mu0, wind = lanes.c_mu0[lane], math.sqrt(cell.wind_stress[ALONG_X] ** 2 + cell.wind_stress[ALONG_Y] ** 2)
    for layer in range(column.shape[1] - 1):
        from_top = (layer + 1) / column.shape[1]
        length = VON_KARMAN * cell.depth * (1.0 - from_top) * math.sqrt(from_top)
        energy = max((wind + (cell.bed_stress - wind) * from_top) / c_mu0**2, lanes.least_energy[lane])
        dissipation = max(c_mu0**3 * energy * math.sqrt(energy) / length, lanes.least_dissipation[lane])
        column[ENERGY, layer], column[DISSIPATION, layer] = energy, dissipation
        column[VISCOSITY, layer] = column[DIFFUSIVITY, layer] = c_mu0**4 * energy**2 / dissipation
