"""Opens and closes the faces, and carries momentum with the flow."""

from littoral.core.arrays import Array
from littoral.domains.basin.phases.slope_limiter import limited, slope_weights
from littoral.domains.basin.records import (
    ADVECTED,
    FLUX,
    OLD,
    RISE,
    VELOCITY,
    Flow,
    Model,
    Scratch,
    face_range,
    layer_count,
)
from littoral.jit.compiling import Record, compiled
from littoral.jit.rows import firsts, lanes_at, pick, put_lanes
from littoral.jit.vectors import (
    Lanes,
    Mask,
    in_every_lane,
    lane_numbers,
    larger,
    smaller,
    where,
)

# In a line of five velocities through a face: its own is in the middle.
Line = tuple[Lanes, Lanes, Lanes, Lanes, Lanes]


def open_faces(model: Model, scratch: Scratch, first: int, end: int) -> None:
    flow = model.flow
    for index in face_range(flow, first, end):
        face = flow.faces[index]
        face.depth = _face_depth(flow, face)
        values = flow.face_layers[index]
        for layer in firsts(values[VELOCITY]):
            velocity = lanes_at(values[VELOCITY], layer) if face.depth > 0.0 else in_every_lane(0.0)
            put_lanes(values[VELOCITY], layer, velocity)
            put_lanes(values[OLD], layer, velocity)
            put_lanes(values[ADVECTED], layer, velocity)


@compiled
def _face_depth(flow: Flow, face: Record) -> float:
    """From the upwind level down to the mean bed, but never more than twice the water over the higher bed."""
    left, right = flow.cells[face.left], flow.cells[face.right]
    is_rightward = face.flow > 0.0 or (face.flow == 0.0 and left.level > right.level)
    upwind, downwind = (left.level, right.level) if is_rightward else (right.level, left.level)
    sill = max(left.bed, right.bed)
    if upwind - sill <= flow.settings[0].dry_depth:
        return 0.0
    level = upwind
    if face.depth > 0.0:
        far = flow.cells[face.far_left if is_rightward else face.far_right].level
        courant = min(abs(face.flow) * flow.now[0].step / (face.depth * face.width * face.distance), 1.0)
        correction = limited(upwind - far, downwind - upwind, slope_weights(courant), 1.0 - courant)
        level += max(correction, 0.5 * (sill - upwind))
    return min(level - 0.5 * (left.bed + right.bed), 2.0 * (level - sill))


def advect_momentum(model: Model, scratch: Scratch, first: int, end: int) -> None:
    """One substep of advection and horizontal viscosity. Open boundaries have neither."""
    flow = model.flow
    for index in face_range(flow, first, end):
        if flow.faces[index].depth > 0.0 and not flow.faces[index].is_boundary:
            _advect_face(flow, index)


def accept_advected(model: Model, scratch: Scratch, first: int, end: int) -> None:
    face_layers = model.flow.face_layers
    for index in face_range(model.flow, first, end):
        for layer in range(layer_count(model.flow)):
            face_layers[index, VELOCITY, layer] = face_layers[index, ADVECTED, layer]


@compiled
def _open_or(faces: Array, wanted: int, otherwise: int) -> int:
    """Shores are slippery: a closed face counts as having the velocity of its neighbour."""
    return wanted if faces[wanted].depth > 0.0 else otherwise


@compiled
def _in_line(faces: Array, wanted: int, otherwise: int) -> int:
    """The same along the flow, where a wall, unlike a moving shore, does bring the water to rest."""
    return wanted if wanted == _wall(faces) else _open_or(faces, wanted, otherwise)


@compiled
def _wall(faces: Array) -> int:
    return faces[-1].ahead  # it is its own neighbour


@compiled
def _beside(faces: Array, index: int, wanted: int, first: int, second: int, inward: float) -> int:
    """The face beyond two others at right angles. Water from the sea has no speed along the boundary, like the wall."""
    is_sea = faces[first].is_boundary or faces[second].is_boundary
    if is_sea and inward * (faces[first].flow + faces[second].flow) > 0.0:
        return _wall(faces)
    return _open_or(faces, wanted, index)


@compiled
def _advect_face(flow: Flow, index: int) -> None:
    """The form of Stelling and Duinmeijer (2003), which conserves momentum: water that enters brings its velocity."""
    faces, values, settings = flow.faces, flow.face_layers, flow.settings[0]
    face, step, lowest = faces[index], flow.now[0].substep, layer_count(flow) - 1
    behind, ahead = _in_line(faces, face.behind, index), _in_line(faces, face.ahead, index)
    below = _beside(faces, index, face.below, face.below_left, face.below_right, 1.0)
    above = _beside(faces, index, face.above, face.above_left, face.above_right, -1.0)
    along = (_in_line(faces, faces[behind].behind, behind), behind, ahead, _in_line(faces, faces[ahead].ahead, ahead))
    across = (_open_or(faces, faces[below].below, below), below, above, _open_or(faces, faces[above].above, above))
    left, right = flow.cells[face.left], flow.cells[face.right]
    # Turns the sum of two fluxes into the share of the face's water that their mean replaces.
    scale = settings.advects_momentum * step * (lowest + 1) / ((left.depth + right.depth) * face.width * face.distance)
    viscous = settings.horizontal_viscosity * step / face.depth
    per_along, per_across = viscous / face.distance**2, viscous / face.width**2
    rubbing_along = (per_along * _shared(face, left), per_along * _shared(face, right))
    rubbing_across = (per_across * _shared(face, faces[below]), per_across * _shared(face, faces[above]))
    rubbing = rubbing_along[0] + rubbing_along[1] + rubbing_across[0] + rubbing_across[1]
    for first in firsts(values[index, VELOCITY]):
        own = lanes_at(values[index, VELOCITY], first)
        from_behind = scale * _both_fluxes(values, face.behind, index, first)
        from_ahead = -scale * _both_fluxes(values, face.ahead, index, first)
        from_below = scale * _both_fluxes(values, face.below_left, face.below_right, first)
        from_above = -scale * _both_fluxes(values, face.above_left, face.above_right, first)
        from_over, from_under = _vertical_inflows(flow, face, scale, first)
        entering = _positive(from_behind, from_ahead) + _positive(from_below, from_above)
        entering += _positive(from_over, from_under)
        courant = smaller(entering, 1.0)
        gain = _gain(_line(values, along, first, own), from_behind, from_ahead, courant, rubbing_along)
        gain += _gain(_line(values, across, first, own), from_below, from_above, courant, rubbing_across)
        if lowest:
            line = _vertical_line(values[index, VELOCITY], first, own)
            gain += _gain(line, from_over, from_under, courant, (0.0, 0.0))
        # Thin water may be replaced more than once, and then just takes the velocity of what enters.
        put_lanes(values[index, ADVECTED], first, own + gain / larger(entering + rubbing, 1.0))


@compiled
def _both_fluxes(values: Array, one: int, other: int, first: int) -> Lanes:
    return lanes_at(values[one, FLUX], first) + lanes_at(values[other, FLUX], first)


@compiled
def _vertical_inflows(flow: Flow, face: Record, scale: float, first: int) -> tuple[Lanes, Lanes]:
    """From over and from under each layer."""
    left, right = flow.layers[face.left, RISE], flow.layers[face.right, RISE]
    sinking = -scale * (_shifted(left, first - 1) + _shifted(right, first - 1))
    return where(first + lane_numbers() > 0.0, sinking, 0.0), scale * (lanes_at(left, first) + lanes_at(right, first))


@compiled
def _shifted(row: Array, first: int) -> Lanes:
    """With its end values beyond its ends."""
    return pick(row, smaller(larger(first + lane_numbers(), 0.0), len(row) - 1.0))


@compiled
def _shared(face: Record, other: Record) -> float:
    return min(face.depth, other.depth)


@compiled
def _positive(first: Lanes, second: Lanes) -> Lanes:
    return larger(first, 0.0) + larger(second, 0.0)


@compiled
def _line(values: Array, neighbours: tuple[int, int, int, int], first: int, own: Lanes) -> Line:
    far_low, low, high, far_high = neighbours
    return (
        lanes_at(values[far_low, VELOCITY], first),
        lanes_at(values[low, VELOCITY], first),
        own,
        lanes_at(values[high, VELOCITY], first),
        lanes_at(values[far_high, VELOCITY], first),
    )


@compiled
def _vertical_line(row: Array, first: int, own: Lanes) -> Line:
    return _shifted(row, first - 2), _shifted(row, first - 1), own, _shifted(row, first + 1), _shifted(row, first + 2)


@compiled
def _gain(line: Line, from_low: Lanes, from_high: Lanes, courant: Lanes, rubbing: tuple[float, float]) -> Lanes:
    far_low, low, own, high, far_high = line
    gain = from_low * _excess(far_low, low, own, high, from_low > 0.0, courant)
    gain += from_high * _excess(far_high, high, own, low, from_high > 0.0, courant)
    return gain + rubbing[0] * (low - own) + rubbing[1] * (high - own)


@compiled
def _excess(far: Lanes, near: Lanes, own: Lanes, opposite: Lanes, enters: Mask, courant: Lanes) -> Lanes:
    """How much faster than the face itself the water is that crosses the side towards `near`."""
    upwind, downwind = where(enters, near - far, own - opposite), where(enters, own - near, near - own)
    return where(enters, near - own, 0.0) + limited(upwind, downwind, slope_weights(courant), 1.0 - courant)
