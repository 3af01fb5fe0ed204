"""What the outside world does in each step: the sea, rivers and outfalls, the air, and relaxation."""

import math

from littoral.core.arrays import Array
from littoral.domains.basin.records import (
    ALONG_X,
    ALONG_Y,
    FILM,
    FLUX,
    NONE,
    VELOCITY,
    Flow,
    Model,
    Returning,
    Scratch,
    Table,
    Transport,
    layer_count,
    look_up,
)
from littoral.domains.spatial.books import book_exchange
from littoral.jit.compiling import Record, compiled
from littoral.physics.surface import air_at, surface_fluxes, withheld_by_ice


def open_to_the_outside(model: Model, scratch: Scratch, first: int, end: int) -> None:
    flow, forcing, tracers = model.flow, model.forcing, model.state.tracers
    moment, layers = flow.now[0].moment, tracers.shape[1]
    for position in range(len(model.ghosts)):
        ghost, cell = model.ghosts[position], flow.cells[end + position]
        cell.level = max(forcing.levels[moment, position], cell.bed + FILM)
        cell.change = max(forcing.levels[moment + 1, position], cell.bed + FILM) - cell.level
        cell.depth = cell.level - cell.bed
        for layer in range(layers):
            depth = (layer + 0.5) * cell.depth / layers
            for tracer in range(tracers.shape[2]):
                tracers[end + position, layer, tracer] = look_up(
                    forcing.table, moment, ghost.first_series + tracer, depth
                )
            if ghost.return_time > 0.0:
                _return_water(flow, model.returning, tracers, ghost, position, layer)
    for position in range(len(model.transport.sources)):
        _discharge(flow, model.transport, forcing.table, position)
    for boundary in range(flow.settings[0].boundaries if flow.settings[0].advects_momentum else 0):
        for layer in range(layers):
            _brake_jets(flow, model.ghosts, boundary, layer)


@compiled
def _return_water(flow: Flow, returning: Returning, tracers: Array, ghost: Record, position: int, layer: int) -> None:
    """Once the flow has turned inward, the sea slowly takes over from what left (Thatcher and Harleman 1972)."""
    face, step, left_last = flow.faces[ghost.face], flow.now[0].step, returning.water[position, layer]
    if ghost.inward * flow.face_layers[ghost.face, FLUX, layer] < 0.0:
        returning.time_left[position, layer] = ghost.return_time
        for tracer in range(len(left_last)):
            left_last[tracer] = tracers[face.inner_left, layer, tracer]
    time_left = returning.time_left[position, layer]
    returned = 0.5 - 0.5 * math.cos(math.pi * max(time_left - 0.5 * step, 0.0) / ghost.return_time)
    beyond = tracers[face.left if ghost.inward > 0.0 else face.right, layer]
    for tracer in range(len(left_last)):
        beyond[tracer] = (1.0 - returned) * beyond[tracer] + returned * left_last[tracer]
    returning.time_left[position, layer] = max(time_left - step, 0.0)


@compiled
def _brake_jets(flow: Flow, ghosts: Array, boundary: int, layer: int) -> None:
    """The sea arrives at the mean speed of the whole boundary, and any faster inflow costs its velocity head.

    Otherwise a jet would draw its energy from the sea for nothing, and grow.
    """
    inflow = section = 0.0
    for ghost in ghosts:
        if ghost.boundary == boundary:
            face = flow.faces[ghost.face]
            section += face.width * face.depth
            inflow += face.width * face.depth * ghost.inward * flow.face_layers[ghost.face, VELOCITY, layer]
    arriving = inflow / section if inflow > 0.0 else 0.0
    for ghost in ghosts:
        velocities = flow.face_layers[ghost.face, VELOCITY]
        speed = ghost.inward * velocities[layer]
        if ghost.boundary == boundary and speed > arriving and section > 0.0:
            replaced = 0.5 * speed * flow.now[0].step / flow.faces[ghost.face].distance
            velocities[layer] -= ghost.inward * (speed - arriving) * replaced / (1.0 + replaced)


@compiled
def _discharge(flow: Flow, transport: Transport, table: Table, position: int) -> None:
    source, now, layers = transport.sources[position], flow.now[0], layer_count(flow)
    depth = flow.cells[source.cell].depth
    source.flow = source.share * look_up(table, now.moment, source.flow_series, 0.0)
    if not math.isnan(source.depth):
        source.first_layer = int(min(source.depth / depth * layers, layers - 1.0))
        source.end_layer = source.first_layer + 1
    is_wet = source.flow > 0.0 or depth > 2.0 * flow.settings[0].dry_depth
    for tracer in range(transport.supply.shape[1]):
        load = source.share * look_up(table, now.moment, source.first_load + tracer, 0.0)
        waiting = transport.held[position, tracer] + now.step * load
        supply = source.flow * look_up(table, now.moment, source.first_series + tracer, 0.0)
        transport.supply[position, tracer] = supply + waiting / now.step if is_wet else 0.0
        transport.held[position, tracer] = 0.0 if is_wet else waiting


def meet_the_air(model: Model, scratch: Scratch, first: int, end: int) -> None:
    flow, forcing, tracers = model.flow, model.forcing, model.state.tracers
    settings, air = flow.settings[0], air_at(forcing.air, flow.now[0].moment)
    for index in range(first, end):
        cell = flow.cells[index]
        temperature, salinity = temperature_and_salinity(flow, forcing.table, tracers, index, 0)
        fluxes = surface_fluxes(air, forcing.scheme, temperature)
        east, north = fluxes.stress_east / settings.reference_density, fluxes.stress_north / settings.reference_density
        cell.wind_stress[ALONG_X] = settings.grid_cosine * east + settings.grid_sine * north
        cell.wind_stress[ALONG_Y] = settings.grid_cosine * north - settings.grid_sine * east
        if settings.temperature != NONE and cell.depth > settings.dry_depth:
            heat = fluxes.sensible + fluxes.latent + fluxes.longwave
            heat -= withheld_by_ice(heat, temperature, salinity)
            _warm(flow, forcing.table, cell, tracers[index], heat, air.shortwave)


@compiled
def _warm(flow: Flow, table: Table, cell: Record, column: Array, heat: float, sunlight: float) -> None:
    settings, now, layers = flow.settings[0], flow.now[0], len(column)
    # The last film of water has the ground to steady it, so it warms no faster than well-mixed water.
    capacity = settings.reference_density * settings.heat_capacity * max(cell.depth, settings.well_mixed_depth) / layers
    red = sunlight * look_up(table, now.moment, settings.first_band, 0.0)
    blue = sunlight - red
    red_passing = math.exp(-cell.depth / layers / look_up(table, now.moment, settings.first_band + 1, 0.0))
    blue_passing = math.exp(-cell.depth / layers / look_up(table, now.moment, settings.first_band + 2, 0.0))
    for layer in range(layers):
        absorbed = red + blue + (heat if layer == 0 else 0.0)
        red, blue = red * red_passing, blue * blue_passing
        if layer < layers - 1 or not settings.heats_bed:
            absorbed -= red + blue
        column[layer, settings.temperature] += now.step * absorbed / capacity


@compiled
def temperature_and_salinity(flow: Flow, table: Table, tracers: Array, index: int, layer: int) -> tuple[float, float]:
    settings = flow.settings[0]
    return (
        _either(flow, table, tracers, settings.temperature, settings.temperature_series, index, layer),
        _either(flow, table, tracers, settings.salinity, settings.salinity_series, index, layer),
    )


@compiled
def _either(flow: Flow, table: Table, tracers: Array, tracer: int, series: int, index: int, layer: int) -> float:
    return _prescribed(flow, table, series, index, layer) if tracer == NONE else tracers[index, layer, tracer]


@compiled
def _prescribed(flow: Flow, table: Table, series: int, index: int, layer: int) -> float:
    return look_up(table, flow.now[0].moment, series, (layer + 0.5) * flow.cells[index].depth / layer_count(flow))


def relax(model: Model, scratch: Scratch, first: int, end: int) -> None:
    flow, transport, tracers = model.flow, model.transport, model.state.tracers
    for position in range(len(transport.pulls)):
        pull = transport.pulls[position]
        replaced = -math.expm1(-pull.rate * flow.now[0].step)
        for index in range(first, end):
            volume = flow.cells[index].area * flow.cells[index].depth / tracers.shape[1]
            for layer in range(tracers.shape[1]):
                added = replaced * _prescribed(flow, model.forcing.table, pull.series, index, layer)
                removed = replaced * tracers[index, layer, pull.tracer]
                tracers[index, layer, pull.tracer] += added - removed
                if pull.tracer < model.books.exchanged.shape[2]:  # temperature and salinity are not booked
                    book_exchange(model.books, pull.entry, index, pull.tracer, volume * added)
                    book_exchange(model.books, pull.entry, index, pull.tracer, -volume * removed)
