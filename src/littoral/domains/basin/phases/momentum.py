"""The forces on each face, before and after the new water levels are known.

Vertical viscosity and all drag are implicit. They leave each velocity as a predicted value plus a `response` to the
change in surface slope, which is all that the free surface needs to know (Casulli and Cattani 1994).
"""

import math

from littoral.core.arrays import Array
from littoral.domains.basin import records
from littoral.domains.basin.phases.canopy import brake_in_canopy
from littoral.domains.basin.records import (
    ADVECTED,
    DENSITY,
    FLUX,
    OLD,
    RESPONSE,
    SHEAR,
    TURNED,
    VELOCITY,
    VISCOSITY,
    Flow,
    Model,
    Scratch,
    face_range,
    layer_count,
    velocity_along,
)
from littoral.jit.compiling import Record, clear, compiled
from littoral.jit.rows import firsts, lanes_at, pick, put_lanes
from littoral.jit.vectors import (
    Lanes,
    add_in_order,
    lane_numbers,
    larger,
    smaller,
    sums_before,
    whole_part,
)
from littoral.physics.constants import GRAVITY, MOLECULAR_VISCOSITY
from littoral.physics.lanes import eliminate
from littoral.physics.mean_flow import bed_roughness, root_drag_coefficient


def predict_velocities(model: Model, scratch: Scratch, first: int, end: int) -> None:
    """In several short loops, which let the processor overlap the divisions of one face with those of the next."""
    flow, faces = model.flow, face_range(model.flow, first, end)
    for index in faces:
        face, values = flow.faces[index], flow.face_layers[index]
        if face.depth == 0.0:
            face.flow = face.conductance = face.drag = 0.0
            continue
        _turn(flow, face, values)
        if flow.settings[0].feels_density and not face.is_boundary:
            _push_by_density(flow, face, values)
    for index in faces:
        if _is_layered(flow, flow.faces[index]):
            _find_drag(flow, flow.faces[index], flow.face_layers[index])
    clear(scratch.other_column)
    for index in faces:
        if flow.faces[index].depth != 0.0:
            _brake(flow, model.state.drag, index, scratch.other_column, scratch.column)
    for index in faces:
        if flow.faces[index].depth != 0.0:
            _sum_flow(flow, flow.faces[index], flow.face_layers[index])


@compiled
def _is_layered(flow: Flow, face: Record) -> bool:
    return layer_count(flow) > 1 and face.depth != 0.0 and face.depth >= flow.settings[0].well_mixed_depth


@compiled
def _brake(flow: Flow, canopies: Array, index: int, braking: Array, ratios: Array) -> None:
    """With the wind, which acts in the same implicit step."""
    face, values, layers = flow.faces[index], flow.face_layers[index], layer_count(flow)
    stress = flow.cells[face.inner_left].wind_stress[face.axis] + flow.cells[face.inner_right].wind_stress[face.axis]
    # The wind lets go of the last film of water.
    values[VELOCITY, 0] += 0.5 * stress * flow.now[0].step * layers / max(face.depth, flow.settings[0].well_mixed_depth)
    bed_factor = brake_in_canopy(flow, canopies, face, values, braking) if canopies.shape[1] else 1.0
    if _is_layered(flow, face):
        _brake_layers(flow, face, values, braking, ratios)
    else:
        _brake_as_one(flow, face, values, velocity_along(flow, face, layers - 1), braking, bed_factor)


@compiled
def _turn(flow: Flow, face: Record, values: Array) -> None:
    """Apply the Coriolis force as a rotation, and then the old slope of the surface."""
    step = flow.now[0].step
    half = 0.5 * face.coriolis * step
    cosine, sine = (1.0 - half * half) / (1.0 + half * half), 2.0 * half / (1.0 + half * half)
    pushed = -GRAVITY * step * (flow.cells[face.right].level - flow.cells[face.left].level) / face.distance
    for first in firsts(values[TURNED]):
        turned = cosine * lanes_at(values[ADVECTED], first)
        if half != 0.0:
            turned += _turned_from(flow, face, face.below_left, sine, first)
            turned += _turned_from(flow, face, face.below_right, sine, first)
            turned += _turned_from(flow, face, face.above_left, sine, first)
            turned += _turned_from(flow, face, face.above_right, sine, first)
        put_lanes(values[TURNED], first, turned)
        put_lanes(values[VELOCITY], first, turned + pushed)


@compiled
def _turned_from(flow: Flow, face: Record, other: int, sine: float, first: int) -> Lanes:
    """Weighted so that the force does no work over an uneven bed."""
    weight = 0.5 * sine * flow.faces[other].depth / (flow.faces[other].depth + face.depth)
    return weight * lanes_at(flow.face_layers[other, ADVECTED], first)


@compiled
def _push_by_density(flow: Flow, face: Record, values: Array) -> None:
    """The two columns are compared at equal heights, not along the layers, which slope with the bed.

    That is done at the layer's height in each. Errors of interpolation have opposite signs in the two, so the smaller
    difference counts, and none if they disagree (after Stelling and van Kester 1994).
    """
    left, right, layers = flow.cells[face.left], flow.cells[face.right], layer_count(flow)
    top, sill = min(left.level, right.level), max(left.bed, right.bed)
    if top <= sill:
        return
    scale = GRAVITY * flow.now[0].step * face.depth / (layers * flow.settings[0].reference_density * face.distance)
    overlying = 0.0
    for first in firsts(values[VELOCITY]):
        share = (first + lane_numbers() + 0.5) / layers
        one = _density_difference(flow, face, smaller(larger(left.level - share * left.depth, sill), top))
        other = _density_difference(flow, face, smaller(larger(right.level - share * right.depth, sill), top))
        agreed = larger(smaller(one, other), 0.0) + smaller(larger(one, other), 0.0)
        pushed = scale * (sums_before(overlying, agreed) + 0.5 * agreed)
        put_lanes(values[VELOCITY], first, lanes_at(values[VELOCITY], first) - pushed)
        overlying = add_in_order(overlying, agreed)


@compiled
def _density_difference(flow: Flow, face: Record, height: Lanes) -> Lanes:
    return _density_at(flow, face.right, height) - _density_at(flow, face.left, height)


@compiled
def _density_at(flow: Flow, index: int, height: Lanes) -> Lanes:
    cell, densities = flow.cells[index], flow.layers[index, DENSITY]
    position = (cell.level - height) * (len(densities) / cell.depth) - 0.5
    # In this order a NaN becomes an index within the row.
    upper = larger(0.0, smaller(len(densities) - 2.0, whole_part(position)))
    over, under = pick(densities, upper), pick(densities, smaller(upper + 1.0, len(densities) - 1.0))
    return over + (position - upper) * (under - over)


@compiled
def _drag_law(flow: Flow, face: Record, thickness: float) -> tuple[float, float]:
    """The stress over the density is (linear + quadratic × speed) × the velocity of a lowest layer this thick."""
    settings = flow.settings[0]
    if settings.friction_law == records.CONSTANT_DRAG:
        return 0.0, face.friction
    if settings.friction_law == records.MANNING:
        return 0.0, GRAVITY * face.friction**2 / face.depth ** (1 / 3)
    if settings.friction_law == records.LINEAR_FRICTION:
        return face.friction * face.depth, 0.0
    if settings.friction_law == records.NO_SLIP:
        return 2.0 * _viscosity(flow, face, max(layer_count(flow) - 2, 0)) / thickness, 0.0
    stress = 0.5 * (flow.cells[face.inner_left].bed_stress + flow.cells[face.inner_right].bed_stress)
    return 0.0, root_drag_coefficient(0.5 * thickness, roughness_length(settings, face.friction, stress)) ** 2


@compiled
def roughness_length(settings: Record, given: float, bed_stress: float) -> float:
    if given > 0.0:
        return given
    return bed_roughness(settings.element_height, math.sqrt(bed_stress))


@compiled
def _viscosity(flow: Flow, face: Record, layer: int) -> float:
    turbulent = flow.layers[face.inner_left, VISCOSITY, layer] + flow.layers[face.inner_right, VISCOSITY, layer]
    return 0.5 * turbulent + MOLECULAR_VISCOSITY


@compiled
def _brake_as_one(flow: Flow, face: Record, values: Array, crossing: float, braking: Array, bed_factor: float) -> None:
    free = old = braked = 0.0
    for layer in range(values.shape[1]):
        braked += braking[layer]
        free += values[VELOCITY, layer] / values.shape[1]
        old += values[OLD, layer] / values.shape[1]
    linear, quadratic = _drag_law(flow, face, face.depth)
    per_depth = flow.now[0].step / face.depth
    speed = math.sqrt(old * old + crossing * crossing)
    if face.depth < flow.settings[0].well_mixed_depth:
        # Water that has just begun to move would otherwise feel no drag for a whole step.
        speed = max(speed, 2.0 * abs(free) / (1.0 + math.sqrt(1.0 + 4.0 * per_depth * quadratic * abs(free))))
    face.drag = bed_factor * (linear + quadratic * speed)
    response = 1.0 / (1.0 + per_depth * face.drag + braked / values.shape[1])
    for layer in range(values.shape[1]):
        values[VELOCITY, layer], values[RESPONSE, layer] = free * response, response


@compiled
def _find_drag(flow: Flow, face: Record, values: Array) -> None:
    lowest = layer_count(flow) - 1
    crossing = velocity_along(flow, face, lowest)
    linear, quadratic = _drag_law(flow, face, face.depth / layer_count(flow))
    face.drag = linear + quadratic * math.sqrt(values[OLD, lowest] ** 2 + crossing * crossing)


@compiled
def _brake_layers(flow: Flow, face: Record, values: Array, braking: Array, ratios: Array) -> None:
    lowest, thickness = layer_count(flow) - 1, face.depth / layer_count(flow)
    per_thickness = flow.now[0].step / thickness
    per_square = per_thickness / thickness
    up = ratio = velocity = response = 0.0
    for layer in range(lowest + 1):
        down = per_square * _viscosity(flow, face, layer) if layer < lowest else 0.0
        diagonal = 1.0 if layer < lowest else 1.0 + per_thickness * face.drag
        pivot, ratio = eliminate(diagonal + braking[layer], up, down, ratio)
        velocity, response = (values[VELOCITY, layer] + up * velocity) * pivot, (1.0 + up * response) * pivot
        values[VELOCITY, layer], values[RESPONSE, layer], ratios[layer], up = velocity, response, ratio, down
    for layer in range(lowest - 1, -1, -1):
        values[VELOCITY, layer] += ratios[layer] * values[VELOCITY, layer + 1]
        values[RESPONSE, layer] += ratios[layer] * values[RESPONSE, layer + 1]


@compiled
def _sum_flow(flow: Flow, face: Record, values: Array) -> None:
    implicitness, section = flow.settings[0].implicitness, face.width * face.depth / values.shape[1]
    velocity = response = 0.0
    for layer in range(values.shape[1]):
        velocity += implicitness * values[VELOCITY, layer] + (1.0 - implicitness) * values[OLD, layer]
        response += values[RESPONSE, layer]
    face.flow = section * velocity
    face.conductance = section * response * implicitness**2 * GRAVITY * flow.now[0].step / face.distance


def correct_velocities(model: Model, scratch: Scratch, first: int, end: int) -> None:
    """Add the new slope of the surface, and fix the fluxes that move both the water and all that it carries."""
    flow = model.flow
    settings, layers = flow.settings[0], layer_count(flow)
    implicitness = settings.implicitness
    for index in face_range(flow, first, end):
        face, values = flow.faces[index], flow.face_layers[index]
        left, right = flow.cells[face.left], flow.cells[face.right]
        pushed = -implicitness * GRAVITY * flow.now[0].step * (right.change - left.change) / face.distance
        section, total, gained = face.width * face.depth / layers, 0.0, 0.0
        for layer in range(layers):
            velocity = values[VELOCITY, layer] + pushed * values[RESPONSE, layer] if face.depth > 0.0 else 0.0
            values[VELOCITY, layer] = velocity
            gained += velocity - values[OLD, layer]
        # Only the mean over the depth is weighted in time. With the old shear in the fluxes, internal waves would grow.
        lag = (1.0 - implicitness) * gained / layers
        for layer in range(layers):
            values[FLUX, layer] = section * (values[VELOCITY, layer] - lag)
            total += values[FLUX, layer]
        face.flow, face.bed_stress = total, face.drag * values[VELOCITY, layers - 1]
        shared = min(face.depth, left.depth, right.depth) / layers
        face.exchange = settings.horizontal_diffusivity * face.width * shared / face.distance
        _find_shear(face, values, settings.well_mixed_depth)


@compiled
def _find_shear(face: Record, values: Array, well_mixed_depth: float) -> None:
    """In the form of Burchard (2002), as in a column."""
    scale = 0.5 * (values.shape[1] / face.depth) ** 2 if face.depth >= well_mixed_depth else 0.0
    for layer in range(values.shape[1] - 1):
        new = values[VELOCITY, layer] - values[VELOCITY, layer + 1]
        values[SHEAR, layer] = scale * new * (new + values[TURNED, layer] - values[TURNED, layer + 1])
