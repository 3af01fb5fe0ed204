"""The drag of farms in a basin: on the flow through a face, and on the turbulence of a column."""

import math

from littoral.core.arrays import Array
from littoral.domains.basin.records import (
    CURRENT,
    OLD,
    Flow,
    layer_count,
    velocity_along,
)
from littoral.engine.records import drag_at
from littoral.jit.compiling import Record, compiled


@compiled
def brake_in_canopy(flow: Flow, drag: Array, face: Record, values: Array, braking: Array) -> float:
    """Set `braking[layer]`, which goes on the diagonal of the vertical solve. Returns the factor on the bed's drag."""
    left, right = drag[face.inner_left], drag[face.inner_right]
    per_thickness = flow.now[0].step * layer_count(flow) / face.depth
    for layer in range(layer_count(flow)):
        area = 0.5 * (drag_at(left[layer], 0).area + drag_at(right[layer], 0).area)
        braking[layer] = per_thickness * area * _speed(flow, face, values, layer) if area != 0.0 else 0.0
    return 1.0 + 0.5 * (drag_at(left[0], 0).bed_gain + drag_at(right[0], 0).bed_gain)


@compiled
def _speed(flow: Flow, face: Record, values: Array, layer: int) -> float:
    crossing = velocity_along(flow, face, layer)
    return math.sqrt(values[OLD, layer] ** 2 + crossing * crossing)


@compiled
def load_canopy(column: Array, drag: Array, levels: Array, lane: int) -> None:
    """What `shed_wakes` reads. It needs the speed alone, so all of the current goes east."""
    for layer in range(column.shape[1]):
        level, here = levels[layer + 1], drag_at(drag[layer], 0)
        level.east[lane], level.drag_area[lane], level.wake_scale[lane] = column[CURRENT, layer], here.area, here.wake
