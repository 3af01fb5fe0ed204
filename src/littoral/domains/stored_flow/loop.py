"""The compiled time loop: reactions, then transport, mixing and sinking."""

import math
from typing import NamedTuple

from littoral.core.arrays import Array
from littoral.domains.spatial.books import Books
from littoral.domains.spatial.region_means import add_region_means
from littoral.domains.stored_flow.sharpening import Limits, sharpen
from littoral.domains.stored_flow.upwind import (
    MOST_MIXED,
    SETTLED,
    Flow,
    Network,
    Scratch,
    measure,
    most_mixed,
    step_upwind,
)
from littoral.domains.vertical_mixing import MixingWork, mix_and_sink
from littoral.engine.columns import load, react
from littoral.engine.records import STEP_SCALAR, State, Work, open_work
from littoral.jit.compiling import compiled, kernel
from littoral.jit.vectors import LANES

SOUND, NOT_FINITE, UNSETTLED = range(3)
_COURANT = 0.9
_MOST_SUBSTEPS = 50  # for the current, which can also overflow a cell
MOST_RENEWALS = _COURANT * _MOST_SUBSTEPS  # of a cell's water in one step, before it overflows
_MOST_MIXING_SUBSTEPS = 20_000  # mixing cannot, so a run that needs more stops
_SHALLOW = 0.1  # m; a column with less water may overflow rather than shorten everyone's step


class Steps(NamedTuple):
    """A stretch of reaction steps, each of which is followed by the same number of moves of the water."""

    profiles: Array  # [step, column, layer, name]
    scalars: Array  # [step, column, name]
    durations: Array  # [move], s
    volumes: Array  # [move + 1, cell]
    faces: Array  # [move, face], as in Flow
    mixing: Array
    inlets: Array
    concentrations: Array
    diffusivity: Array  # [move, column, layer]


class Transport(NamedTuple):
    network: Network
    tracers: Array  # the state's, as [cell, tracer]
    scratch: Scratch
    limits: Limits
    mixing: MixingWork
    thickness: Array  # [layer]


@kernel
def advance(memory: Array, state: State, transport: Transport, steps: Steps, books: Books) -> tuple[int, int, int]:
    """Returns SOUND or the fault, with the step and the cell at which it arose."""
    moves = len(steps.durations) // len(steps.profiles)
    work, (columns, layers) = open_work(memory), state.tracers.shape[:2]
    for step in range(len(steps.profiles)):
        _react(work, state, steps.profiles[step], steps.scalars[step])
        for column in range(columns):
            layer = _unsound_layer(state, column)
            if layer >= 0:
                return NOT_FINITE, step, column * layers + layer
        add_region_means(books.means, state.sums, steps.scalars[step, 0, STEP_SCALAR])
        for move in range(step * moves, (step + 1) * moves):
            cell = _carry(transport, steps, move, books)
            if cell != SETTLED:
                return UNSETTLED, step, cell
            _mix(work, state, transport, steps, move)
    return SOUND, 0, 0


@compiled
def _react(work: Work, state: State, profiles: Array, scalars: Array) -> None:
    for first in range(0, len(profiles), LANES):
        count = min(LANES, len(profiles) - first)
        for lane in range(count):
            load(work, lane, profiles[first + lane], scalars[first + lane])
        react(work, state, first, count)


@compiled
def _unsound_layer(state: State, column: int) -> int:
    for layer in range(state.tracers.shape[1]):
        for tracer in range(state.tracers.shape[2]):
            if not math.isfinite(state.tracers[column, layer, tracer]):
                return layer
    for stock in range(state.stocks.shape[1]):
        if not math.isfinite(state.stocks[column, stock]):
            return 0
    return -1


@compiled
def _carry(transport: Transport, steps: Steps, move: int, books: Books) -> int:
    network, tracers, scratch = transport.network, transport.tracers, transport.scratch
    flow = Flow(steps.faces[move], steps.mixing[move], steps.inlets[move], steps.concentrations[move])
    first, last = steps.volumes[move], steps.volumes[move + 1]
    _set_volumes(first, last, 0.0, 1.0, scratch)
    measure(network, flow, steps.durations[move], scratch)
    layers = len(transport.thickness)
    for_faces = _withhold_mixing(network, flow, steps.durations[move], scratch, layers)
    for_cells, tightest = _substeps_to_mix(scratch)
    if for_cells > _MOST_MIXING_SUBSTEPS:
        return tightest
    count = max(_substeps(network, scratch, layers) + math.ceil(for_cells), math.ceil(for_faces))
    step = steps.durations[move] / count
    for substep in range(count):
        _set_volumes(first, last, substep / count, (substep + 1) / count, scratch)
        measure(network, flow, step, scratch)
        cell = step_upwind(network, flow, step, tracers, scratch, books)
        if cell != SETTLED:
            return cell
        sharpen(network, flow, step, tracers, scratch, transport.limits, books)
    return SETTLED


@compiled
def _set_volumes(first: Array, last: Array, start: float, end: float, scratch: Scratch) -> None:
    for cell in range(len(first)):
        scratch.before[cell] = (1.0 - start) * first[cell] + start * last[cell]
        scratch.after[cell] = (1.0 - end) * first[cell] + end * last[cell]


@compiled
def _least_volume(scratch: Scratch, cell: int) -> float:
    return min(scratch.before[cell], scratch.after[cell])


@compiled
def _is_deep(network: Network, scratch: Scratch, cell: int, layers: int) -> bool:
    return _least_volume(scratch, cell) * layers > _SHALLOW * network.surface[cell]


@compiled
def _substeps(network: Network, scratch: Scratch, layers: int) -> int:
    """For the water that `measure` has moved."""
    courant = 0.0
    for cell in range(len(scratch.before)):
        if _is_deep(network, scratch, cell, layers):
            courant = max(courant, scratch.outgoing[cell] / _least_volume(scratch, cell))
    return max(1, math.ceil(min(courant / _COURANT, _MOST_SUBSTEPS)))


@compiled
def _withhold_mixing(network: Network, flow: Flow, step: float, scratch: Scratch, layers: int) -> float:
    """Fill `scratch.withheld` with what `measure` has capped between deep cells. Returns the sub-steps that lift it."""
    for cell in range(len(scratch.withheld)):
        scratch.withheld[cell] = 0.0
    substeps = 0.0
    for face in range(len(network.source)):
        source, target = network.source[face], network.target[face]
        wanted = step * flow.mixing[face]
        excess = wanted - most_mixed(scratch, source, target)
        if excess > 0.0 and _is_deep(network, scratch, source, layers) and _is_deep(network, scratch, target, layers):
            scratch.withheld[source] += excess
            scratch.withheld[target] += excess
            smaller = min(_least_volume(scratch, source), _least_volume(scratch, target))
            substeps = max(substeps, wanted / (MOST_MIXED * smaller))
    return substeps


@compiled
def _substeps_to_mix(scratch: Scratch) -> tuple[float, int]:
    """How many more keep the withheld mixing from overflowing a cell, and the cell that needs most."""
    substeps, tightest = 0.0, 0
    for cell in range(len(scratch.withheld)):
        if scratch.withheld[cell] > substeps * _COURANT * _least_volume(scratch, cell):
            substeps, tightest = scratch.withheld[cell] / (_COURANT * _least_volume(scratch, cell)), cell
    return substeps, tightest


@compiled
def _mix(work: Work, state: State, transport: Transport, steps: Steps, move: int) -> None:
    thickness, layers = transport.thickness, len(transport.thickness)
    for column in range(len(state.tracers)):
        for layer in range(layers):
            cell = column * layers + layer
            thickness[layer] = steps.volumes[move + 1, cell] / transport.network.surface[cell]
        diffusivity = steps.diffusivity[move, column]
        mix_and_sink(work, state, column, thickness, diffusivity, steps.durations[move], transport.mixing)
