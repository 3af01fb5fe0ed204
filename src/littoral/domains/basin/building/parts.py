"""Reads and checks all that a basin is made of. Nothing is compiled here."""

import numpy as np

from littoral.core.arrays import Array
from littoral.core.errors import InputError
from littoral.domains import surroundings
from littoral.domains.basin import records
from littoral.domains.basin.building.bed import load_basin_bed, with_dikes
from littoral.domains.basin.building.boundaries import Boundaries
from littoral.domains.basin.building.discharges import read_discharges
from littoral.domains.basin.building.drainage import Drainage
from littoral.domains.basin.building.features import map_features
from littoral.domains.basin.building.friction import set_friction
from littoral.domains.basin.building.initial_state import initial_level, make_basin_state, make_flow, still_level
from littoral.domains.basin.building.mesh import make_mesh
from littoral.domains.basin.building.series_table import SeriesTable
from littoral.domains.basin.building.settings_record import make_settings
from littoral.domains.basin.records import NONE, Forcing, Model, Transport
from littoral.domains.basin.settings import Basin
from littoral.domains.interface import Setup
from littoral.domains.seawater import SCALARS, coriolis
from littoral.domains.spatial.books import Books
from littoral.domains.spatial.chart import Chart
from littoral.domains.spatial.overview import Features
from littoral.domains.spatial.regions import Regions, place_processes
from littoral.domains.weather import Moments, Weather
from littoral.engine.ecosystem import Ecosystem
from littoral.jit.threads import available_threads

MOST_CELLS = 2_000_000  # of water, times the layers
_VECTOR = 4  # tracers; a few empty ones cost less than a loop's odd remainder


class Parts:
    """`carried` names the tracers, a simulated temperature and salinity, and padding; `entries` are the ledger's."""

    def __init__(self, settings: Basin, setup: Setup) -> None:
        self._settings, self._setup = settings, setup
        available_threads()  # refuses a bad setting now, not once the run has begun
        self.bed = load_basin_bed(settings, setup)
        self._check_size()
        self.chart = Chart.of_grid(self.bed)
        self.weather = Weather(setup.forcing, setup.site, setup.light)
        self._scheme = self.weather.scheme(settings.bulk_formula, True, "temperature" in setup.initial)
        self.placement = place_processes(setup, self.chart)
        regions = Regions(self.chart, setup.files, getattr(setup.output, "regions", None))
        self._boundaries = Boundaries(settings.open_boundaries, settings.mean_level, setup, self.bed, regions)
        self._still = still_level(settings, self.bed, self._boundaries.starting_levels)
        level = initial_level(settings, self.bed, self._still)
        high_water = self._boundaries.highest if settings.open_boundaries else float(self._still.max())
        self.bed = with_dikes(self.bed, settings, high_water)
        self._drainage = Drainage(self.bed, self.chart, self._boundaries, self._still, settings, setup)

        self.ecosystem = ecosystem = self._make_ecosystem(np.maximum(level, self._boundaries.highest))
        self.carried = carried = [*ecosystem.tracer_names, *(name for name in SCALARS if name in setup.initial)]
        if len(carried) > _VECTOR:
            carried += ["nothing"] * (-len(carried) % _VECTOR)

        self.table, self._reaction_table = SeriesTable(), SeriesTable()
        mesh = make_mesh(self.bed, self._boundaries.is_open, self._coriolis())
        set_friction(mesh, settings, self.bed, regions, setup.files)
        record = make_settings(settings, setup, carried, self.bed.angle, self.table)
        self.flow, self._rows = make_flow(settings, mesh, record, level), mesh.rows
        self._ghosts = self._boundaries.ghosts(mesh.cells, ecosystem, carried, self.table)
        self.returning = self._boundaries.returning(settings.layers, len(carried))
        self.entries = [*self._boundaries.names]
        self._sources, self._pulls = self._add_discharges(regions), self._add_relaxation()
        self.chart = self._drainage.finished_chart()
        self._profiles = np.array([self._origin(name) for name in ecosystem.profile_names], records.PROFILE)
        self.held = np.zeros((len(self._sources), len(carried)))
        depth, ghosts = level + self.chart.bed_depth, len(self._ghosts)
        self.state = make_basin_state(settings, setup, ecosystem, carried, self.placement, regions, depth, ghosts)

    def _make_ecosystem(self, high_water: Array) -> Ecosystem:
        depth, settings = high_water + self.chart.bed_depth, self._settings
        typical = float(np.median(depth[depth >= min(settings.well_mixed_depth, depth.max())])) / settings.layers
        computed = ("current_speed", "bed_stress")
        return self._setup.make_ecosystem(
            float(depth.max()), typical, computed, areas=self.placement.areas, feels_drag=True
        )

    def _add_discharges(self, regions: Regions) -> Array:
        names, sources = read_discharges(
            self._settings, self._setup, self.ecosystem, self.carried, regions, self._drainage, self.table
        )
        self.entries += names
        counts = np.bincount(sources["cell"], minlength=len(self.flow.cells))
        self.flow.cells["first_source"], self.flow.cells["end_source"] = counts.cumsum() - counts, counts.cumsum()
        return sources

    def _check_size(self) -> None:
        columns, layers = int(self.bed.is_water.sum()), self._settings.layers
        if columns * layers > MOST_CELLS:
            cause = f"{columns:,} water cells in {layers} layers exceed the limit of {MOST_CELLS:,} cells in all"
            raise InputError(cause, "Use fewer layers, or add crop or coarsen to the bathymetry.", key="domain")

    def _coriolis(self) -> Array:
        latitude = self.chart.y if self.bed.is_geographic else np.full(len(self.chart), self._setup.site.latitude)
        return coriolis(latitude) * self._settings.coriolis

    def _add_relaxation(self) -> Array:
        pulls = []
        for name, (target, time_scale) in self._setup.relaxation.items():
            pulls.append((1 / time_scale, self.carried.index(name), self.table.add([target]), len(self.entries)))
            if name not in SCALARS:
                self.entries.append(f"relaxation of {name}")
        return np.array(pulls, records.PULL)

    def _origin(self, profile: str) -> tuple[int, int]:
        if profile in self._setup.forcing:
            return records.PRESCRIBED, self._reaction_table.add([self._setup.forcing[profile]])
        if profile in self.carried:
            return records.SIMULATED, self.carried.index(profile)
        return records.THICKNESS if profile == "thickness" else records.SPEED, 0

    def features(self) -> Features:
        return map_features(self.bed, self.chart, self._boundaries.is_open, self._ghosts, self._sources, self.entries)

    @property
    def source_names(self) -> list[str]:
        return [f"{self.entries[source['entry']]} in cell {source['cell']}" for source in self._sources]

    @property
    def stress_scalar(self) -> int:
        return NONE if "bed_stress" in self._setup.forcing else self.ecosystem.scalar_names.index("bed_stress")

    def forcing(self, edges: Array, durations: Array, counts: Array) -> Forcing:
        """For steps of the processes between these times, each of `counts` steps of the flow."""
        starts, ends = edges[:-1], edges[1:]
        middles, _ = surroundings.subdivide(starts, ends, counts, 0.5)
        moments = np.append(surroundings.subdivide(starts, ends, counts, 0.0)[0], edges[-1])
        return Forcing(
            table=self.table.at(middles),
            levels=self._boundaries.levels(moments, self._still),
            air=self.weather.air(Moments(middles), self._scheme),
            scheme=self._scheme,
            scalars=surroundings.scalars(self.ecosystem, self._setup, self.weather, starts, ends, durations),
            reaction_table=self._reaction_table.at(0.5 * (starts + ends)),
        )

    def model(self, books: Books, forcing: Forcing) -> Model:
        faces = self.flow.faces[:-1]
        is_booked = (faces["is_boundary"] > 0) | (books.zone[faces["inner_left"]] != books.zone[faces["inner_right"]])
        carried = np.zeros((len(self.flow.faces), *self.state.tracers.shape[1:]))
        supply = np.zeros_like(self.held)
        transport = Transport(carried, np.flatnonzero(is_booked), self._sources, supply, self.held, self._pulls)
        return Model(
            self.flow,
            self._rows,
            self._ghosts,
            self.returning,
            transport,
            books,
            forcing,
            self.state,
            self._profiles,
            self.stress_scalar,
        )
