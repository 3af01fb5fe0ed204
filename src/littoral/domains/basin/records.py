"""The tables and arrays that the compiled phases of a basin work on.

Only water has cells. They are numbered row by row and followed by one ghost cell beyond each open boundary face. Faces
join a `left` cell to a `right` one, along the grid's x or y; the last face stands for every wall and is never open.
Layers are of equal thickness and run from the surface down.
"""

from typing import NamedTuple

import numpy as np

from littoral.core.arrays import Array
from littoral.domains.basin.remapping import Remapping
from littoral.domains.spatial.books import Books
from littoral.domains.vertical_mixing import MixingWork
from littoral.engine.records import State
from littoral.jit.compiling import Record, compiled
from littoral.physics.surface import Air, Scheme

FILM = 1e-4  # m of water that stay on a dry cell, so that its concentrations keep a meaning
NONE = -1
ALONG_X, ALONG_Y = range(2)
SIDES = ("west", "east", "south", "north")
WEST, EAST, SOUTH, NORTH = range(len(SIDES))
INWARD = (1.0, -1.0, 1.0, -1.0)  # the sign of a flow that enters a cell through each side
LOG_LAW, CONSTANT_DRAG, MANNING, LINEAR_FRICTION, NO_SLIP = range(5)
THICKNESS, SPEED, SIMULATED, PRESCRIBED = range(4)
SOUND, TOO_FAST, TOO_FAR, NOT_FINITE, UNSOLVED, INTERNAL_WAVES = range(6)


def _record(numbers: str, indices: str = "", signed: str = "", **vectors: tuple[type, int]) -> np.dtype:
    # Indices are unsigned, so that the compiler drops its test for negative ones.
    kinds = ((numbers, np.float64), (indices, np.uint32), (signed, np.int32))
    scalars = [(name, kind) for names, kind in kinds for name in names.split()]
    return np.dtype([*scalars, *((name, kind, (size,)) for name, (kind, size) in vectors.items())], align=True)


CELL = _record(
    "area bed level"  # the bed and the level are heights above the datum
    " depth"  # lags behind the level until the transport has caught up
    " roughness"  # the length of the log law, or zero if it follows from the bed's elements
    " change"  # of the level in this step, as the solver found it
    " outflow"  # m³/s, flow and mixing together, from the layer that loses most
    " fastest wave_courant"  # the top speed of any layer, and the cells that internal waves cross in a step
    " bed_stress bed_stress_sum",  # over the reference density; summed over time since the last reactions
    "first_face first_source end_source is_stale",
    faces=(np.uint32, len(SIDES)),
    wind_stress=(np.float64, 2),  # over the reference density, along x and y
)
# The rows of a cell. `OUTFLOW` is in m³/s through the sides. The rest from `RISE` on, which is the m³/s upwards, hold
# at the layer's floor.
CELL_ROWS = ("density", "speed", "speed_sum", "outflow", "rise", "energy", "dissipation", "viscosity", "diffusivity")
DENSITY, CURRENT, CURRENT_SUM, OUTFLOW, RISE, ENERGY, DISSIPATION, VISCOSITY, DIFFUSIVITY = range(len(CELL_ROWS))
FACE = _record(
    "width distance"
    " coriolis"  # signed so that it turns the flow across the face into flow through it
    " depth"  # zero while the face is closed
    " friction"  # the coefficient of the law of friction; for the log law, as `roughness` of a cell
    " drag bed_stress"  # the stress over the density, per velocity and in all
    " flow conductance"  # m³/s, and what a metre's more difference in level would add to it
    " exchange",  # m³/s that horizontal mixing swaps in each layer
    "axis left right is_boundary"
    " inner_left inner_right"  # the same cells, but the real one in place of a ghost
    " far_left far_right"  # the next cells out, or the same again where there are none
    " behind ahead"  # the faces on the far sides of the left and the right cell
    " below above"  # the parallel faces beside this one, at lower and higher coordinates
    " below_left below_right above_left above_right",  # the faces at right angles that lead to those
)
FACE_ROWS = ("velocity", "old", "advected", "turned", "response", "flux", "shear")
VELOCITY, OLD, ADVECTED, TURNED, RESPONSE, FLUX, SHEAR = range(len(FACE_ROWS))
GHOST = _record(
    "inward"  # the sign of a flow that enters through its face
    " return_time",
    "face boundary first_series",
)
SOURCE = _record(
    "share depth flow",  # of the whole discharge; NaN spreads it over all layers; m³/s
    "cell entry flow_series first_series first_load first_layer end_layer",
)
PULL = _record("rate", "tracer series entry")
PROFILE = _record("", "kind index")
# One equation of the free surface. `west` and `south` are rows, and `to_west` and `to_south` conductances.
ROW = _record(
    "to_west to_east to_south to_north diagonal inverse_pivot inverse_area solution residual smoothed direction image",
    "west east south north is_dry",
)
SETTINGS = _record(
    "implicitness dry_depth well_mixed_depth element_height horizontal_viscosity viscous_rate"
    " horizontal_diffusivity reference_density heat_capacity grid_cosine grid_sine",
    "friction_law advects_momentum feels_density heats_bed closure boundaries",
    "temperature salinity"  # among the tracers, if simulated
    " temperature_series salinity_series viscosity_series diffusivity_series first_band",
)
NOW = _record("step substep averaged_time", "moment reaction substeps substeps_left", "fault faulty_cell")


class Flow(NamedTuple):
    cells: Array
    layers: Array  # [cell, row, layer], so that the layers can lie on vector lanes
    faces: Array
    face_layers: Array  # [face, row, layer]
    settings: Array  # one record
    now: Array  # one record


class Table(NamedTuple):
    """Series that may vary with depth, side by side, for each step of a stretch."""

    values: Array  # [moment, knot]
    depths: Array  # [knot]
    bounds: Array  # the first knot of each series, and the end of the last


class Transport(NamedTuple):
    """Amounts are concentrations times m³."""

    carried: Array  # [face, layer, tracer]: to the right, in this substep
    booked_faces: Array  # those on an open boundary or on the edge of a region
    sources: Array
    supply: Array  # [source, tracer], per second
    held: Array  # [source, tracer]: loads that wait for the water to return
    pulls: Array


class Returning(NamedTuple):
    """What the open boundaries remember of the water that has left. It has no rows unless one has a return time."""

    water: Array  # [ghost, layer, tracer]: the last to leave
    time_left: Array  # [ghost, layer]: until all that enters is the sea's


class Forcing(NamedTuple):
    """For one stretch. A moment is a step of the flow, and a reaction a step of the processes."""

    table: Table
    levels: Array  # [edge of a moment, ghost]
    air: Air
    scheme: Scheme
    scalars: Array  # [reaction, scalar]
    reaction_table: Table  # by reaction


class Model(NamedTuple):
    """What every phase is given. Simulated temperature and salinity follow the ecosystem's tracers in `state`."""

    flow: Flow
    rows: Array
    ghosts: Array
    returning: Returning
    transport: Transport
    books: Books
    forcing: Forcing
    state: State
    profiles: Array  # where each profile of the ecosystem comes from
    stress_scalar: int  # where among the scalars the bed stress goes, if anywhere


class Scratch(NamedTuple):
    """Each thread has its own."""

    column: Array  # [layer]
    other_column: Array
    remapping: Remapping
    mixed: Array  # [tracer]
    mixing: MixingWork
    levels: Array  # the turbulence of a block of lanes
    lanes: Array
    reactions: Array  # a workspace
    profiles: Array  # [layer, profile]
    scalars: Array


def field_of(flow: Flow, table: str, name: str) -> Array:
    """A view, whether the table holds records or rows."""
    rows = {"layers": CELL_ROWS, "face_layers": FACE_ROWS}.get(table)
    values: Array = getattr(flow, table)
    return values[:, rows.index(name)] if rows else values[name]


@compiled
def layer_count(flow: Flow) -> int:
    return int(flow.layers.shape[2])


@compiled
def face_range(flow: Flow, first: int, end: int) -> range:
    """The faces that belong to these cells."""
    return range(flow.cells[first].first_face, flow.cells[end].first_face)


@compiled
def look_up(table: Table, moment: int, series: int, depth: float) -> float:
    """Linear in depth, and constant beyond the ends."""
    low, high = table.bounds[series], table.bounds[series + 1] - 1
    if low == high or depth <= table.depths[low]:
        return table.values[moment, low]
    if depth >= table.depths[high]:
        return table.values[moment, high]
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if table.depths[middle] <= depth else (low, middle)
    weight = (depth - table.depths[low]) / (table.depths[high] - table.depths[low])
    return table.values[moment, low] + weight * (table.values[moment, high] - table.values[moment, low])


@compiled
def velocity_along(flow: Flow, face: Record, layer: int) -> float:
    """At the start of the step, from the four faces at right angles."""
    values = flow.face_layers
    below = 0.25 * values[face.below_left, OLD, layer] + 0.25 * values[face.below_right, OLD, layer]
    return below + 0.25 * values[face.above_left, OLD, layer] + 0.25 * values[face.above_right, OLD, layer]
