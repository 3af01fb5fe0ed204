"""The level, the currents and the water at the start."""

from collections.abc import Sequence

import numpy as np

from littoral.core.arrays import Array
from littoral.core.errors import InputError, under
from littoral.domains.basin import records
from littoral.domains.basin.building.mesh import Mesh
from littoral.domains.basin.records import ALONG_X, FILM, Flow
from littoral.domains.basin.settings import Basin
from littoral.domains.inflow import given_series
from littoral.domains.interface import Setup
from littoral.domains.mixing_settings import Turbulence
from littoral.domains.spatial.regions import Placement, Regions
from littoral.engine.ecosystem import Ecosystem
from littoral.engine.planning import make_state
from littoral.engine.records import State
from littoral.readers.bathymetry.grid import Bed
from littoral.readers.bathymetry.loading import described_field


def still_level(settings: Basin, bed: Bed, boundary_levels: Array) -> Array:
    """At the start, over each water cell. It may lie below the bed."""
    level = np.array(boundary_levels.mean() if boundary_levels.size else settings.mean_level)
    if settings.initial_level is not None:
        with under("domain.initial_level"):
            level = described_field(settings.initial_level, len(bed.x), len(bed.y))
    return np.where(np.isnan(level), -bed.depth, level)[bed.is_water]


def initial_level(settings: Basin, bed: Bed, level: Array) -> Array:
    """From the still level, with the film of the cells that are dry."""
    lowest = FILM - bed.depth[bed.is_water]
    if not (level > lowest).any() and not (settings.open_boundaries or settings.rivers or settings.outfalls):
        cause = f"all of the bed lies above the water; its lowest point is {lowest.min():.4g} m above the datum"
        raise InputError(cause, "Check bathymetry.positive and mean_level.", key="domain")
    return np.maximum(level, lowest)


def make_flow(settings: Basin, mesh: Mesh, record: Array, level: Array) -> Flow:
    cells, faces = mesh.cells, mesh.faces
    cells["level"][: mesh.water_cells], cells["depth"][: mesh.water_cells] = (
        level,
        level - cells["bed"][: mesh.water_cells],
    )
    layers = np.zeros((len(cells), len(records.CELL_ROWS), settings.layers))
    turbulence = settings.turbulence or Turbulence()
    layers[:, records.ENERGY, :-1], layers[:, records.DISSIPATION, :-1] = turbulence.k_min, turbulence.epsilon_min
    turned = complex(settings.initial_current.east, settings.initial_current.north)
    turned *= complex(record["grid_cosine"][0], -record["grid_sine"][0])
    is_wet = np.minimum(*(cells["depth"][faces[side]] for side in ("inner_left", "inner_right"))) > settings.dry_depth
    face_layers = np.zeros((len(faces), len(records.FACE_ROWS), settings.layers))
    velocities = is_wet * np.where(faces["axis"] == ALONG_X, turned.real, turned.imag)
    face_layers[:-1, records.VELOCITY] = velocities[:-1, np.newaxis]
    now = np.zeros(1, records.NOW)
    now["substeps"] = 1
    return Flow(cells, layers, faces, face_layers, record, now)


def make_basin_state(
    settings: Basin,
    setup: Setup,
    ecosystem: Ecosystem,
    carried: Sequence[str],
    placement: Placement,
    regions: Regions,
    depth: Array,
    ghosts: int,
) -> State:
    """Its tracers are all that is `carried`, and have rows for the ghosts too."""
    start, centres = np.array([setup.start]), layer_centres(depth, settings.layers)
    initial = {name: series.at_moving_depths(start, centres[np.newaxis])[0] for name, series in setup.initial.items()}
    state = make_state(ecosystem, initial, placement.cover, centres.shape)
    tracers = np.zeros((len(depth) + ghosts, settings.layers, len(carried)))
    water = tracers[: len(depth)]
    for index, name in enumerate(carried):
        water[..., index] = state.tracers[..., index] if name in ecosystem.tracer_names else initial.get(name, 0)
    for position, patch in enumerate(settings.initial_patches):
        with under(f"domain.initial_patches.{position}.region"):
            share = regions.shares(patch.region)[:, np.newaxis]
        with under(f"domain.initial_patches.{position}.water"):
            given = given_series(patch.water, setup, ecosystem, carried)
        for name, series in given.items():
            values = water[..., carried.index(name)]
            values[...] = (1 - share) * values + share * series.at_moving_depths(start, centres[np.newaxis])[0]
    return state._replace(tracers=tracers, sinking=np.zeros_like(water))


def layer_centres(depth: Array, layers: int) -> Array:
    """Below the surface, as `[cell, layer]`."""
    return np.outer(depth, (np.arange(layers) + 0.5) / layers)
