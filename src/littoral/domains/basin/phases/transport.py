"""Carries the tracers through the faces with the flow's own fluxes, in explicit, flux-limited substeps.

A column that would lose more than it holds within a substep is *flushed*: it is mixed with all that enters, and that
mixture is what leaves. This is implicit upwind transport, which stays positive and conservative as a cell falls dry.
"""

from littoral.core.arrays import Array
from littoral.domains.basin.phases.slope_limiter import limited, slope_weights
from littoral.domains.basin.records import (
    EAST,
    FLUX,
    INWARD,
    NORTH,
    OUTFLOW,
    SOUTH,
    WEST,
    Flow,
    Model,
    Scratch,
    Transport,
    face_range,
    layer_count,
)
from littoral.domains.basin.remapping import Remapping, remap
from littoral.jit.compiling import Record, clear, compiled
from littoral.jit.rows import add_scaled, firsts, lanes_at, put_lanes
from littoral.jit.vectors import LANES, of_lane, smaller, where

_NEARLY_ALL = 0.99
_ROUNDING = 1e-15
_MOST_SWEEPS = 100_000
# The cells that water passes in turn, the m³ that mixing swaps too, and the share that stays in the second.
Way = tuple[int, int, int, float, float]


@compiled
def _is_flushed(flow: Flow, cell: Record) -> bool:
    return cell.outflow * flow.now[0].substep * layer_count(flow) > _NEARLY_ALL * cell.area * cell.depth


def carry_through_faces(model: Model, scratch: Scratch, first: int, end: int) -> None:
    flow = model.flow
    for index in face_range(flow, first, end):
        if flow.faces[index].depth > 0.0:
            _carry(flow, index, model.state.tracers, model.transport.carried)
        else:
            clear(model.transport.carried[index].flat)


@compiled
def _carry(flow: Flow, index: int, tracers: Array, carried: Array) -> None:
    face, step, layers = flow.faces[index], flow.now[0].substep, tracers.shape[1]
    left, right = flow.cells[face.left], flow.cells[face.right]
    swapped = 0.0 if _is_flushed(flow, left) or _is_flushed(flow, right) else step * face.exchange
    per_left, per_right = step * layers / (left.area * left.depth), step * layers / (right.area * right.depth)
    from_left = face.far_left, face.left, face.right, -swapped, max(1.0 - per_left * left.outflow, 0.0)
    from_right = face.far_right, face.right, face.left, swapped, max(1.0 - per_right * right.outflow, 0.0)
    for top in firsts(flow.face_layers[index, FLUX]):
        volumes = step * lanes_at(flow.face_layers[index, FLUX], top)
        leaving_left = per_left * lanes_at(flow.layers[face.left, OUTFLOW], top)
        leaving_right = per_right * lanes_at(flow.layers[face.right, OUTFLOW], top)
        of_behind, of_ahead = slope_weights(smaller(where(volumes > 0.0, leaving_left, leaving_right), 1.0))
        for lane in range(min(LANES, layers - top)):
            volume, weights = of_lane(volumes, lane), (of_lane(of_behind, lane), of_lane(of_ahead, lane))
            way = from_left if volume > 0.0 else from_right
            _carry_layer(tracers, top + lane, way, volume, weights, carried[index, top + lane])


@compiled
def _carry_layer(
    tracers: Array, layer: int, way: Way, volume: float, weights: tuple[float, float], carried: Array
) -> None:
    far, upwind, downwind, mixing, spare = way
    for first in firsts(carried):
        own = lanes_at(tracers[upwind, layer], first)
        behind, ahead = own - lanes_at(tracers[far, layer], first), lanes_at(tracers[downwind, layer], first) - own
        put_lanes(carried, first, volume * (own + limited(behind, ahead, weights, spare)) + mixing * ahead)


def carry_through_flushed(model: Model, scratch: Scratch, first: int, end: int) -> None:
    """Flushed columns may feed each other, so they are swept to and fro until nothing changes."""
    flow, stale = model.flow, 0
    for index in range(end):
        if _is_flushed(flow, flow.cells[index]):
            flow.cells[index].is_stale = True
            stale += 1
    for sweep in range(_MOST_SWEEPS):
        if stale == 0:
            break
        for position in range(end):
            index = end - 1 - position if sweep % 2 else position
            if flow.cells[index].is_stale:
                flow.cells[index].is_stale = False
                _mix_with_inflow(flow, model.transport, model.state.tracers, index, scratch.mixed)
                stale += _send_mixture(flow, model.transport.carried, flow.cells[index], scratch.mixed) - 1


@compiled
def _mix_with_inflow(flow: Flow, transport: Transport, tracers: Array, index: int, mixed: Array) -> None:
    cell, step, layers = flow.cells[index], flow.now[0].substep, tracers.shape[1]
    volume = cell.area * cell.depth
    for tracer in range(len(mixed)):
        mixed[tracer] = 0.0
    for layer in range(layers):
        add_scaled(mixed, tracers[index, layer], cell.area * cell.depth / layers)
        for side in range(len(INWARD)):
            inflow = INWARD[side] * step * flow.face_layers[cell.faces[side], FLUX, layer]
            if inflow > 0.0:
                volume += inflow
                add_scaled(mixed, transport.carried[cell.faces[side], layer], INWARD[side])
    for source in range(cell.first_source, cell.end_source):
        volume += step * transport.sources[source].flow
        add_scaled(mixed, transport.supply[source], step)
    for tracer in range(len(mixed)):
        mixed[tracer] /= volume


@compiled
def _send_mixture(flow: Flow, carried: Array, cell: Record, mixed: Array) -> int:
    """Returns how many flushed neighbours this has made stale."""
    stale = 0
    for side in range(len(INWARD)):
        index, has_changed = cell.faces[side], False
        for layer in range(carried.shape[1]):
            volume = flow.now[0].substep * flow.face_layers[index, FLUX, layer]
            if INWARD[side] * volume < 0.0:
                for tracer in range(len(mixed)):
                    amount = volume * mixed[tracer]
                    has_changed |= abs(amount - carried[index, layer, tracer]) > _ROUNDING * abs(amount)
                    carried[index, layer, tracer] = amount
        neighbour = flow.cells[flow.faces[index].left if INWARD[side] > 0.0 else flow.faces[index].right]
        if has_changed and not neighbour.is_stale and _is_flushed(flow, neighbour):
            neighbour.is_stale = True
            stale += 1
    return stale


def update_tracers(model: Model, scratch: Scratch, first: int, end: int) -> None:
    flow, transport, tracers = model.flow, model.transport, model.state.tracers
    for index in range(first, end):
        cell = flow.cells[index]
        if _is_flushed(flow, cell):
            _mix_with_inflow(flow, transport, tracers, index, scratch.mixed)
            for layer in range(tracers.shape[1]):
                for tracer in range(tracers.shape[2]):
                    tracers[index, layer, tracer] = scratch.mixed[tracer]
        elif _is_stirred(flow, cell):
            _gather(flow, transport, tracers, index, scratch.remapping)
            remap(scratch.remapping, tracers[index])
        remaining = flow.now[0].substeps_left
        target = cell.level - cell.bed
        cell.depth = target if remaining == 1 else cell.depth + (target - cell.depth) / remaining


@compiled
def _is_stirred(flow: Flow, cell: Record) -> bool:
    is_stirred = cell.end_source > cell.first_source
    for side in range(len(INWARD)):
        is_stirred |= flow.faces[cell.faces[side]].depth > 0.0
    return is_stirred


@compiled
def _gather(flow: Flow, transport: Transport, tracers: Array, index: int, unequal: Remapping) -> None:
    """The layers once the sideways flow has made them unequal."""
    cell, step, layers = flow.cells[index], flow.now[0].substep, tracers.shape[1]
    west, east, south, north = cell.faces[WEST], cell.faces[EAST], cell.faces[SOUTH], cell.faces[NORTH]
    values, carried, before = flow.face_layers, transport.carried, cell.area * cell.depth / layers
    for top in firsts(unequal.volumes):
        along_x = step * lanes_at(values[west, FLUX], top) - step * lanes_at(values[east, FLUX], top)
        along_y = step * lanes_at(values[south, FLUX], top) - step * lanes_at(values[north, FLUX], top)
        put_lanes(unequal.volumes, top, before + (along_x + along_y))
    for layer in range(layers):
        for first in firsts(tracers[index, layer]):
            along_x = lanes_at(carried[west, layer], first) - lanes_at(carried[east, layer], first)
            along_y = lanes_at(carried[south, layer], first) - lanes_at(carried[north, layer], first)
            amount = before * lanes_at(tracers[index, layer], first) + (along_x + along_y)
            put_lanes(unequal.profile[layer, first // LANES].mean, 0, amount)
    for position in range(cell.first_source, cell.end_source):
        _add_source(transport, position, step, unequal)
    for layer in range(layers):
        for vector in range(unequal.profile.shape[1]):
            means = unequal.profile[layer, vector].mean
            put_lanes(means, 0, lanes_at(means, 0) / unequal.volumes[layer])


@compiled
def _add_source(transport: Transport, position: int, step: float, unequal: Remapping) -> None:
    """While the means are still amounts."""
    source = transport.sources[position]
    share = step / (source.end_layer - source.first_layer)
    for layer in range(source.first_layer, source.end_layer):
        unequal.volumes[layer] += share * source.flow
        for first in firsts(transport.supply[position]):
            add_scaled(unequal.profile[layer, first // LANES].mean, transport.supply[position, first:], share)
