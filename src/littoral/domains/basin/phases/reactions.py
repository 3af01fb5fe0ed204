"""Runs the processes in every column, with the currents that it has had since they last ran."""

from littoral.core.arrays import Array
from littoral.domains.basin import records
from littoral.domains.basin.records import (
    CURRENT,
    CURRENT_SUM,
    NONE,
    Flow,
    Model,
    Scratch,
    Table,
    layer_count,
    look_up,
)
from littoral.domains.spatial.region_means import add_region_means
from littoral.engine.columns import load, react
from littoral.engine.records import STEP_SCALAR, open_work
from littoral.jit.compiling import compiled
from littoral.jit.vectors import (
    LANES,
)


def react_columns(model: Model, scratch: Scratch, first: int, end: int) -> None:
    flow, now, work = model.flow, model.flow.now[0], open_work(scratch.reactions)
    for position in range(len(scratch.scalars)):
        scratch.scalars[position] = model.forcing.scalars[now.reaction, position]
    for index in range(first, end):
        cell = flow.cells[index]
        _fill_profiles(flow, model.profiles, model.forcing.reaction_table, model.state.tracers, index, scratch.profiles)
        if model.stress_scalar != NONE:
            stress = _mean(flow, cell.bed_stress_sum, cell.bed_stress)
            scratch.scalars[model.stress_scalar] = flow.settings[0].reference_density * stress
        lane = (index - first) % LANES
        load(work, lane, scratch.profiles, scratch.scalars)
        if lane == LANES - 1 or index == end - 1:
            react(work, model.state, index - lane, lane + 1)
        cell.bed_stress_sum = 0.0
        for layer in range(layer_count(flow)):
            flow.layers[index, CURRENT_SUM, layer] = 0.0


def average_regions(model: Model, scratch: Scratch, first: int, end: int) -> None:
    days = model.forcing.scalars[model.flow.now[0].reaction, STEP_SCALAR]
    add_region_means(model.books.means, model.state.sums, days)


@compiled
def _mean(flow: Flow, total: float, present: float) -> float:
    return total / flow.now[0].averaged_time if flow.now[0].averaged_time > 0.0 else present


@compiled
def _fill_profiles(flow: Flow, origins: Array, table: Table, tracers: Array, index: int, profiles: Array) -> None:
    thickness = flow.cells[index].depth / len(profiles)
    for position in range(len(origins)):
        origin = origins[position]
        for layer in range(len(profiles)):
            if origin.kind == records.THICKNESS:
                value = thickness
            elif origin.kind == records.SPEED:
                value = _mean(flow, flow.layers[index, CURRENT_SUM, layer], flow.layers[index, CURRENT, layer])
            elif origin.kind == records.SIMULATED:
                value = tracers[index, layer, origin.index]
            else:
                value = look_up(table, flow.now[0].reaction, origin.index, (layer + 0.5) * thickness)
            profiles[layer, position] = value
