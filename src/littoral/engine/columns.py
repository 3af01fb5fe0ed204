"""The only biology that a domain calls: it loads columns onto the lanes of a workspace, and lets them react.

A workspace whose lanes are layers takes one column at a time, in lane 0.
"""

from littoral.core.arrays import Array
from littoral.engine.husbandry import tend
from littoral.engine.records import CELL_SLOTS, DRAG_SIZE, FIND_DRAG, OBSERVE, REACT, State, Work, open_work
from littoral.jit.compiling import Record, call, compiled, kernel
from littoral.jit.rows import put_lanes
from littoral.jit.tables import numbers_of
from littoral.jit.vectors import LANES, where

_TOP, _THICKNESS, _DEPTH = (CELL_SLOTS[it] * LANES for it in ("top", "thickness", "water_depth"))
_STEP, _BEFORE, _NOW = (CELL_SLOTS[it] * LANES for it in ("step", "previous_time", "time"))


@compiled
def _place(work: Work, layer: int, lane: int, width: int) -> int:
    """Where a layer's first number lies in a table that has `width` vectors for each tile."""
    if work.lanes_are_layers:
        return layer // LANES * width * LANES + layer % LANES
    return layer * width * LANES + lane


@compiled
def load(work: Work, lane: int, profiles: Array, scalars: Array) -> None:
    """Lay out the surroundings of a column: `profiles[layer, name]` and `scalars[name]` as the ecosystem lists them.

    For a step, those should be the surroundings at its middle, or their means over it.
    """
    values, depth = numbers_of(work.values), 0.0
    for layer in range(work.layers):
        row = _place(work, layer, lane, work.row)
        _scatter(profiles[layer], work.profile_slots, values, row)
        values[row + _TOP] = depth
        depth += values[row + _THICKNESS]
    values[lane + _DEPTH] = depth
    _scatter(scalars, work.scalar_slots, values, lane)
    _scatter(scalars[len(work.scalar_slots) :], work.input_slots, numbers_of(work.constants), lane)


@compiled
def _cells(work: Work, state: State, first: int, count: int, tile: int) -> tuple[int, int, int]:
    """Where in the flat tracers a tile's first lane lies, how far on the next does, and how many are filled."""
    _, layers, width = state.tracers.shape
    if work.lanes_are_layers:
        return (first * layers + tile * LANES) * width, width, min(LANES, layers - tile * LANES)
    return (first * layers + tile) * width, layers * width, count


@compiled
def _load_state(work: Work, state: State, first: int, count: int) -> None:
    """Tracers go a vector at a time, since each is a cache line."""
    values, slots, tracers = numbers_of(work.values), work.tracer_slots, state.tracers.flat
    for tile in range(work.tiles):
        cell, stride, filled = _cells(work, state, first, count, tile)
        for tracer in range(len(slots)):
            start = (tile * work.row + slots[tracer]) * LANES
            for lane in range(filled):
                values[start + lane] = tracers[cell + lane * stride + tracer]
    for lane in range(count):
        _copy_in(state.stocks[first + lane], values, work.stocks_start * LANES + lane)
        _copy_in(state.cover[first + lane], numbers_of(work.cover), lane)


@compiled
def _scatter(source: Array, slots: Record, numbers: Record, first: int) -> None:
    for index in range(len(slots)):
        numbers[first + slots[index] * LANES] = source[index]


@compiled
def _copy_in(source: Array, numbers: Record, first: int) -> None:
    for index in range(len(source)):
        numbers[first + index * LANES] = source[index]


@compiled
def _copy_out(vectors: Record, first: int, target: Array) -> None:
    numbers = numbers_of(vectors)
    for index in range(len(target)):
        target[index] = numbers[first + index * LANES]


@compiled
def _add_out(vectors: Record, first: int, count: int, target: Array) -> None:
    numbers = numbers_of(vectors)
    for index in range(count):
        target[index] += numbers[first + index * LANES]


@compiled
def _do(work: Work, task: int, columns: int) -> None:
    work.task, work.columns = task, columns
    call(work.do_task, (work,))


@compiled
def _is_wet(work: Work, lane: int) -> bool:
    return numbers_of(work.is_wet)[lane] > 0.0


@compiled
def react(work: Work, state: State, first: int, count: int) -> None:
    """Take a step in so many loaded lanes, which hold the columns from the `first` on. Then seed and harvest."""
    _load_state(work, state, first, count)
    _do(work, REACT, count)
    _store_water(work, state, first, count)
    values = numbers_of(work.values)
    for lane in range(count):
        column = first + lane
        if _is_wet(work, lane):
            _store(work, lane, state, column)
            _store_drag(work, lane, state.drag[column])
        for layer in range(work.layers if work.sum_count > 0 else 0):
            _add_out(work.sums, _place(work, layer, lane, work.sum_count), work.sum_count, state.sums[column, layer])
        tend(work, lane, state, column, values[lane + _BEFORE], values[lane + _NOW], values[lane + _STEP])


@compiled
def _store_water(work: Work, state: State, first: int, count: int) -> None:
    """Nothing has changed the tracers of a dry column, but it keeps the velocities that it had."""
    values, velocities, is_wet = numbers_of(work.values), numbers_of(work.velocities), numbers_of(work.is_wet)
    slots, sinkers, tracers, sinking = work.tracer_slots, work.sinkers, state.tracers.flat, state.sinking.flat
    for tile in range(work.tiles):
        cell, stride, filled = _cells(work, state, first, count, tile)
        for tracer in range(len(slots)):
            start = (tile * work.row + slots[tracer]) * LANES
            for lane in range(filled):
                tracers[cell + lane * stride + tracer] = values[start + lane]
        for index in range(len(sinkers)):
            start, tracer = (tile * len(sinkers) + index) * LANES, sinkers[index]
            for lane in range(filled):
                if is_wet[lane] > 0.0:
                    sinking[cell + lane * stride + tracer] = velocities[start + lane]


@compiled
def _store(work: Work, lane: int, state: State, column: int) -> None:
    _copy_out(work.values, work.stocks_start * LANES + lane, state.stocks[column])
    _copy_out(work.settling, lane, state.settling[column])
    _add_out(work.flows, lane, len(work.flows), state.flows[column])


@compiled
def _store_drag(work: Work, lane: int, drag: Array) -> None:
    for layer in range(len(drag)):
        _copy_out(work.drag, _place(work, layer, lane, DRAG_SIZE), drag[layer])


@compiled
def settle(work: Work, state: State, column: int, step: float) -> None:
    """Give the bed what an implicit sinking step of this many days has just taken from the lowest layer."""
    for index in range(len(work.sinking)):
        sinking = work.sinking[index]
        if sinking.settles and state.settling[column, index] > 0.0:
            amount = step * state.settling[column, index] * state.tracers[column, work.layers - 1, sinking.tracer]
            state.stocks[column, sinking.stock] += amount / state.cover[column, sinking.component]
            state.flows[column, sinking.flow] += amount


@compiled
def mixing_tallies(work: Work) -> range:
    """Their source is a tracer. The domain's mixing step adds to them."""
    return range(work.sum_count, len(work.tallies))


@kernel
def look(memory: Array, task: int, state: State, profiles: Array, scalars: Array, outputs: Array) -> None:
    """Without taking a step, set `outputs[output, layer, column]` to OBSERVE, or `state.drag` to FIND_DRAG.

    The columns may as well be one column at many times. Only FIND_DRAG can do with lanes that are layers.
    """
    work = open_work(memory)
    width = 1 if work.lanes_are_layers else LANES
    for first in range(0, len(profiles), width):
        count = min(width, len(profiles) - first)
        for lane in range(count):
            load(work, lane, profiles[first + lane], scalars[first + lane])
        _load_state(work, state, first, count)
        _do(work, task, count)
        if task == OBSERVE:
            _store_outputs(work, first, outputs)
        for lane in range(count if task == FIND_DRAG else 0):
            if _is_wet(work, lane):
                _store_drag(work, lane, state.drag[first + lane])


@compiled
def _store_outputs(work: Work, first: int, outputs: Array) -> None:
    is_wet = work.is_wet[0] > 0.0
    for layer in range(work.layers):
        for output in range(len(outputs)):
            put_lanes(outputs[output, layer], first, where(is_wet, work.outputs[layer * len(outputs) + output], 0.0))
