"""The compiled time loop of reactions, exchange, mixing and sinking in some columns side by side.

Columns in the same surroundings share them, so each array of those has a first axis of *sites*.
"""

from typing import NamedTuple

import numpy as np

from littoral.core.arrays import Array
from littoral.domains.vertical_mixing import MixingWork, mix_and_sink
from littoral.engine.columns import load, react
from littoral.engine.ledger import IN, OUT
from littoral.engine.records import State, drag_at, open_work
from littoral.jit.compiling import clear, compiled, kernel
from littoral.jit.rows import firsts, lanes_at, put_lanes
from littoral.jit.vectors import in_every_lane

RUN = np.dtype([(name, np.uint32) for name in ("first_tracer", "end_tracer", "first_target")])


class Steps(NamedTuple):
    """The surroundings of a stretch of steps."""

    durations: Array
    is_kept: Array  # the state after it
    is_output: Array
    profiles: Array  # [site, step, layer, name]
    scalars: Array
    diffusivity: Array


class Pulls(NamedTuple):
    """Each of the ledger's first exchanges pulls a run of tracers towards their targets."""

    runs: Array  # [exchange] of RUN
    rate: Array  # [site, step, exchange, layer], per second
    target: Array  # [site, step, layer, the tracers of all runs], with one step if they never change
    follows_current: bool  # whether the last exchange is the current itself


class Loads(NamedTuple):
    """Each load adds to one tracer, and belongs to one exchange of the ledger."""

    tracer: Array
    exchange: Array
    per_area: Array  # [site, load, layer]: the share that enters, over the area of the water
    rate: Array  # [site, load, step], per second


class Levels(NamedTuple):
    """The tide of a box, which is the last exchange of the ledger. Empty if there is none."""

    depths: Array  # [site, :]: at the start, the middle and the end of each step, where the end is the next start
    outside: Array  # [site, step, tracer]


class Water(NamedTuple):
    """What the columns have besides the engine's state."""

    thickness: Array  # [column, layer]
    exchanged: Array  # [column, exchange, direction, tracer], per m²
    replaced: Array  # [exchange, layer]: scratch for the share that one step replaces


class Totals(NamedTuple):
    """The state at some times."""

    tracers: Array
    stocks: Array
    flows: Array
    exchanged: Array


@kernel
def advance_biology(
    memory: Array,
    mixing: MixingWork,
    state: State,
    water: Water,
    sites: Array,
    steps: Steps,
    pulls: Pulls,
    loads: Loads,
    levels: Levels,
    kept: Totals,
    sums: Array,
    first_step: int,
    end_step: int,
) -> None:
    """`sites` has that of each column.

    `kept` and `sums` are by record and then by column. `sums` takes over the state's at each output.
    """
    work, columns = open_work(memory), len(sites)
    record = output = 0
    for step in range(first_step, end_step):
        duration = steps.durations[step]
        for column in range(columns):
            site = sites[column]
            _follow_tide(levels, site, step, 0, state.tracers[column, 0], water, column)
            load(work, column, steps.profiles[site, step], steps.scalars[site, step])
        react(work, state, 0, columns)
        for column in range(columns if state.tracers.shape[2] else 0):
            site, tracers = sites[column], state.tracers[column]
            thickness, exchanged = water.thickness[column], water.exchanged[column]
            _find_replaced(pulls.rate[site, step], duration, pulls.follows_current, state.drag[column], water.replaced)
            _add_loads(loads, site, step, duration, tracers, thickness, exchanged)
            targets = pulls.target[site, min(step, pulls.target.shape[1] - 1)]
            _pull_in(pulls, targets, water.replaced, tracers, thickness, exchanged, mixing.removal)
            mix_and_sink(work, state, column, thickness, steps.diffusivity[site, step], duration, mixing)
            _book_out(pulls, water.replaced, tracers, thickness, exchanged, mixing.removal)
            _follow_tide(levels, site, step, 1, tracers[0], water, column)
        if steps.is_kept[step]:
            _copy(state.tracers, kept.tracers[record])
            _copy(state.stocks, kept.stocks[record])
            _copy(state.flows, kept.flows[record])
            _copy(water.exchanged, kept.exchanged[record])
            record += 1
        if steps.is_output[step]:
            _copy(state.sums, sums[output])
            clear(state.sums.flat)
            output += 1


@compiled
def _follow_tide(levels: Levels, site: int, step: int, half: int, tracers: Array, water: Water, column: int) -> None:
    """Move the surface through the first or the second half of a step."""
    if levels.depths.shape[1] == 0:
        return
    before, after = levels.depths[site, 2 * step + half], levels.depths[site, 2 * step + half + 1]
    exchanged = water.exchanged[column, water.exchanged.shape[1] - 1]
    for tracer in range(len(tracers)):
        if after > before:
            added = (after - before) * levels.outside[site, step, tracer]
            tracers[tracer] = (before * tracers[tracer] + added) / after
            exchanged[IN, tracer] += added
        else:
            exchanged[OUT, tracer] += (before - after) * tracers[tracer]
    water.thickness[column, 0] = after


@compiled
def _find_replaced(rates: Array, duration: float, follows_current: bool, drag: Array, replaced: Array) -> None:
    for exchange in range(len(rates)):
        for layer in range(rates.shape[1]):
            replaced[exchange, layer] = duration * rates[exchange, layer]
    # Less of a prescribed current passes through a canopy, and more beneath it.
    for layer in range(len(drag) if follows_current else 0):
        replaced[len(rates) - 1, layer] *= 1.0 + drag_at(drag[layer], 0).flow_gain


@compiled
def _add_loads(
    loads: Loads, site: int, step: int, duration: float, tracers: Array, thickness: Array, exchanged: Array
) -> None:
    for index in range(len(loads.tracer)):
        for layer in range(len(thickness)):
            added = duration * loads.rate[site, index, step] * loads.per_area[site, index, layer]
            tracers[layer, loads.tracer[index]] += added / thickness[layer]
            exchanged[loads.exchange[index], IN, loads.tracer[index]] += added


@compiled
def _pull_in(
    pulls: Pulls, targets: Array, replaced: Array, tracers: Array, thickness: Array, exchanged: Array, removal: Array
) -> None:
    """The matching outflow is part of the implicit step, which makes a steady depletion exact at any step."""
    for exchange in range(len(pulls.runs)):
        run = pulls.runs[exchange]
        first, end = run.first_tracer, run.end_tracer
        booked = exchanged[exchange, IN, first:end]
        for at in firsts(booked):
            entered = in_every_lane(0.0)
            for layer in range(len(thickness)):
                values, removed = tracers[layer, first:end], removal[layer, first:end]
                added = replaced[exchange, layer] * lanes_at(targets[layer], run.first_target + at)
                put_lanes(values, at, lanes_at(values, at) + added)
                put_lanes(removed, at, lanes_at(removed, at) + replaced[exchange, layer])
                entered += added * thickness[layer]
            put_lanes(booked, at, lanes_at(booked, at) + entered)


@compiled
def _book_out(
    pulls: Pulls, replaced: Array, tracers: Array, thickness: Array, exchanged: Array, removal: Array
) -> None:
    for exchange in range(len(pulls.runs)):
        first, end = pulls.runs[exchange].first_tracer, pulls.runs[exchange].end_tracer
        booked = exchanged[exchange, OUT, first:end]
        for at in firsts(booked):
            left = in_every_lane(0.0)
            for layer in range(len(thickness)):
                left += replaced[exchange, layer] * lanes_at(tracers[layer, first:end], at) * thickness[layer]
                put_lanes(removal[layer, first:end], at, in_every_lane(0.0))
            put_lanes(booked, at, lanes_at(booked, at) + left)


@compiled
def _copy(source: Array, target: Array) -> None:
    into = target.flat
    for index, value in enumerate(source.flat):
        into[index] = value
