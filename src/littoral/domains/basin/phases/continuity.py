"""Moves the water by the final fluxes, and judges whether the step was sound."""

import math

from littoral.core.arrays import Array
from littoral.domains.basin import records
from littoral.domains.basin.records import (
    CURRENT,
    CURRENT_SUM,
    EAST,
    FLUX,
    INWARD,
    NORTH,
    OUTFLOW,
    RISE,
    SOUTH,
    VELOCITY,
    WEST,
    Flow,
    Model,
    Scratch,
    layer_count,
)
from littoral.jit.compiling import Record, compiled
from littoral.jit.rows import firsts, lanes_at, put_lanes
from littoral.jit.vectors import (
    in_every_lane,
    larger,
    largest,
    square_root,
)

FASTEST = 20.0  # m/s; no tidal current comes near it
MOST_SUBSTEPS = 40
_LONGEST_STRIDE = 0.9  # the share of a layer's water that may leave it in one substep


def move_water(model: Model, scratch: Scratch, first: int, end: int) -> None:
    flow, step = model.flow, model.flow.now[0].step
    for index in range(first, end):
        cell = flow.cells[index]
        gains = scratch.column[: layer_count(flow)]
        _sum_fluxes(flow, cell, flow.layers[index], gains)
        for source in model.transport.sources[cell.first_source : cell.end_source]:
            for layer in range(source.first_layer, source.end_layer):
                gains[layer] += source.flow / (source.end_layer - source.first_layer)
        cell.level += step * _find_rise(flow.layers[index], gains) / cell.area
        _note_currents(flow, cell, flow.layers[index])


@compiled
def _sum_fluxes(flow: Flow, cell: Record, column: Array, gains: Array) -> None:
    exchange = most = 0.0
    for side in range(len(INWARD)):
        exchange += flow.faces[cell.faces[side]].exchange
    for first in firsts(gains):
        gain = outflow = in_every_lane(0.0)
        for side in range(len(INWARD)):
            inflow = INWARD[side] * lanes_at(flow.face_layers[cell.faces[side], FLUX], first)
            gain += inflow
            outflow += larger(-inflow, 0.0)
        put_lanes(gains, first, gain)
        put_lanes(column[OUTFLOW], first, outflow)
        most = max(most, largest(outflow))
    cell.outflow = most + exchange


@compiled
def _find_rise(column: Array, gains: Array) -> float:
    """The flow between the layers that keeps them equal. Returns the gain of the whole column."""
    total = rise = 0.0
    for layer in range(len(gains)):
        total += gains[layer]
    for layer in range(len(gains) - 1):
        rise += total / len(gains) - gains[layer]
        column[RISE, layer] = rise
    return total


@compiled
def _note_currents(flow: Flow, cell: Record, column: Array) -> None:
    west, east, south, north = cell.faces[WEST], cell.faces[EAST], cell.faces[SOUTH], cell.faces[NORTH]
    faces, values, step = flow.faces, flow.face_layers, flow.now[0].step
    along_x, along_y = (
        faces[west].bed_stress + faces[east].bed_stress,
        faces[south].bed_stress + faces[north].bed_stress,
    )
    cell.bed_stress = 0.5 * math.sqrt(along_x**2 + along_y**2)
    cell.bed_stress_sum += step * cell.bed_stress
    fastest = 0.0
    for first in firsts(column[CURRENT]):
        x = lanes_at(values[west, VELOCITY], first) + lanes_at(values[east, VELOCITY], first)
        y = lanes_at(values[south, VELOCITY], first) + lanes_at(values[north, VELOCITY], first)
        speed = 0.5 * square_root(x * x + y * y)
        put_lanes(column[CURRENT], first, speed)
        put_lanes(column[CURRENT_SUM], first, lanes_at(column[CURRENT_SUM], first) + step * speed)
        fastest = max(fastest, largest(speed))
    cell.fastest = fastest


def judge_step(model: Model, scratch: Scratch, first: int, end: int) -> None:
    """Choose the substeps of the transport, or name the cell in which the flow has broken down."""
    flow, now = model.flow, model.flow.now[0]
    worst, longest = 0, 0.0
    for index in range(end):
        cell = flow.cells[index]
        fault, depth = _fault_of(cell), min(cell.depth, cell.level - cell.bed)
        if fault != records.SOUND:
            now.fault, now.faulty_cell = fault, index
            return
        # Shallower columns are left to the implicit transport, so that a wetting front does not slow the whole basin.
        if depth > flow.settings[0].well_mixed_depth and cell.outflow > longest * cell.area * depth:
            worst, longest = index, cell.outflow / (cell.area * depth)
    substeps = longest * now.step * layer_count(flow) / _LONGEST_STRIDE
    if substeps > MOST_SUBSTEPS:
        now.fault, now.faulty_cell = records.TOO_FAR, worst
    else:
        now.substeps = max(math.ceil(substeps), 1)
        now.averaged_time += now.step


@compiled
def _fault_of(cell: Record) -> int:
    if not 0.0 < cell.level - cell.bed < math.inf:
        return records.NOT_FINITE
    if cell.fastest > FASTEST:
        return records.TOO_FAST
    return records.INTERNAL_WAVES if cell.wave_courant > 1.0 else records.SOUND
