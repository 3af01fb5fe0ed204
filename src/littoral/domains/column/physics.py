"""Sets up and drives the physics of one column, or of many side by side."""

from collections.abc import Hashable, Sequence

import numpy as np

from littoral.core.arrays import Array
from littoral.domains.column.physics_loop import (
    LAYER_HISTORY,
    NOT_SHARED,
    PRESCRIBED_MIXING,
    SURFACE_HISTORY,
    Drive,
    History,
    Profiles,
    advance_physics,
)
from littoral.domains.column.settings import Box
from littoral.domains.interface import Relaxation, Setup
from littoral.domains.mixing_settings import Turbulence
from littoral.domains.seawater import SCALARS, check_density_is_known, coriolis, heating_bands
from littoral.domains.surroundings import subdivide
from littoral.domains.weather import Moments, Weather
from littoral.engine.records import DRAG
from littoral.physics import lanes
from littoral.physics.turbulence import start_at_rest
from littoral.readers.series.series import Series

_AT_ONCE = 1e-15  # s; a prescribed temperature or salinity is one relaxed this fast
_FEWEST_WORTH_WIDE = 8


class ColumnPhysics:
    """One column's share of the work: its checks, its state in a single lane, and its forcing."""

    def __init__(self, settings: Box, setup: Setup, weather: Weather, diffusivity: Series) -> None:
        self._setup, self._weather, self._diffusivity = setup, weather, diffusivity
        self._floors = np.cumsum(settings.thickness)
        self._centres = self._floors - settings.thickness / 2
        turbulence = settings.turbulence
        if turbulence and "mixing" in settings.model_fields_set:
            check_density_is_known(setup, "computed mixing", "domain.mixing")
        elif turbulence:
            check_density_is_known(setup, "the column", "forcing")
        self.scheme = weather.scheme(settings.bulk_formula, turbulence is not None, "temperature" in setup.initial)
        self.closure = turbulence.closure_index if turbulence else PRESCRIBED_MIXING
        self._relaxation = {
            name: Relaxation(setup.forcing[name], _AT_ONCE)
            if name in setup.forcing
            else setup.relaxation.get(name, Relaxation(Series.constant(0.0), np.inf))
            for name in SCALARS
        }
        self.has_canopy = False
        self._bands = heating_bands(setup)
        profiles = [*self._bands, diffusivity, *(relaxation.target for relaxation in self._relaxation.values())]
        self.profiles_change = any(len(series.times) > 1 for series in profiles)
        self.levels, self.columns = self._initial_state(settings)
        self.weather_key: Hashable = (setup.site, setup.light.par_fraction, weather.key)
        self.profile_key: Hashable = (settings.depth, setup.light.bed_heating, *(it.digest for it in profiles))

    def _initial_state(self, settings: Box) -> tuple[Array, Array]:
        setup, turbulence = self._setup, settings.turbulence or Turbulence()
        levels, columns = lanes.make_levels(len(self._centres), 1), lanes.make_columns(turbulence.closure, 1)
        turbulence.configure(columns, 0)
        columns["reference_density"], columns["heat_capacity"] = settings.reference_density, settings.heat_capacity
        columns["coriolis"] = coriolis(setup.site.latitude)
        levels["thickness"][1:-1, 0] = settings.thickness
        for name, relaxation in self._relaxation.items():
            columns[f"{name}_relaxation"] = 1 / relaxation.time_scale
            first = setup.initial.get(name, relaxation.target)
            levels[name][1:-1, 0] = first.profiles(np.array([setup.start]), self._centres)[0]
        start_at_rest(levels, columns)
        return levels, columns

    def live_arrays(self) -> dict[str, Array]:
        """Views of all that one step hands to the next."""
        by_layer: tuple[str, ...] = ("east", "north", *SCALARS, "energy", "dissipation", "viscosity", "diffusivity")
        by_layer += ("drag_area", "wake_scale") if self.has_canopy else ()
        whole = ("drag", "bed_friction_velocity", "heat_gained", "heat_withheld")
        return {name: self.levels[name][1:-1, 0] for name in by_layer} | {name: self.columns[name][0] for name in whole}

    def drive(self, moments: Moments) -> list[Array]:
        """In the order of `DRIVEN`."""
        slopes = [self._setup.forcing.get(f"surface_slope_{direction}") for direction in ("east", "north")]
        return [*self._weather.air(moments, self.scheme), *(moments.of(it) if it else moments.zeros for it in slopes)]

    def profiles(self, times: Array) -> list[Array]:
        targets = [self._relaxation[name].target.profiles(times, self._centres) for name in SCALARS]
        parts = (self._absorbed(times), *targets, self._diffusivity.profiles(times, self._floors))
        return [np.require(part, requirements=["C", "W"])[np.newaxis] for part in parts]

    def _absorbed(self, times: Array) -> Array:
        changes = any(len(band.times) > 1 for band in self._bands)
        red, red_depth, blue_depth = (band.at(times if changes else times[:1])[:, np.newaxis] for band in self._bands)
        passing = red * np.exp(-self._floors / red_depth) + (1 - red) * np.exp(-self._floors / blue_depth)
        if self._setup.light.bed_heating:
            passing[:, -1] = 0.0
        return np.broadcast_to(-np.diff(passing, prepend=1.0), (len(times), len(self._floors)))


class PhysicsStretch:
    """Steps of columns that share their layers, closure and scheme. Members that are alike are computed once."""

    def __init__(self, members: Sequence[ColumnPhysics], edges: Array, durations: Array, counts: Array) -> None:
        # Those with a canopy may part ways within the stretch.
        keys = [
            it if it.has_canopy else (it.weather_key, it.profile_key, it.levels.tobytes(), it.columns.tobytes())
            for it in members
        ]
        distinct = dict(zip(keys, members, strict=True))
        moments = Moments(np.concatenate([edges[:1], subdivide(edges[:-1], edges[1:], counts, 1.0)[0]]))
        waiting, places = list(distinct.values()), []
        self._blocks: list[_Lanes] = []
        while waiting:
            width = lanes.WIDE if len(waiting) >= _FEWEST_WORTH_WIDE else 1
            self._blocks.append(_Lanes(waiting[:width], width, moments, durations, counts))
            places += [(self._blocks[-1], lane) for lane in range(len(waiting[:width]))]
            waiting = waiting[width:]
        by_key = dict(zip(distinct, places, strict=True))
        self._places = {member: by_key[key] for member, key in zip(members, keys, strict=True)}
        self._next_edge, self._last_edge = 0, len(durations)

    def history(self, member: ColumnPhysics) -> History:
        """It fills as the steps are taken."""
        block, lane = self._places[member]
        return History(block.history.layers[lane], block.history.surface[lane])

    def place(self, member: ColumnPhysics) -> Hashable:
        """The same for members that share their history."""
        return self._places[member]

    def advance(self, edge: int) -> None:
        for block in self._blocks:
            block.advance(self._next_edge, edge + 1)
        self._next_edge = edge + 1

    def set_drag(self, member: ColumnPhysics, drag: Array) -> None:
        """From a column of the engine's `State.drag`."""
        (block, lane), layers = self._places[member], drag.view(DRAG)[:, 0]
        block.levels["drag_area"][1:-1, lane], block.levels["wake_scale"][1:-1, lane] = layers["area"], layers["wake"]

    def finish(self) -> None:
        """Take the rest of the steps, and hand each member its state."""
        self.advance(self._last_edge)
        for member, (block, lane) in self._places.items():
            member.levels.view(np.float64)[:] = _lanes_of(block.levels, block.width)[..., lane]
            member.columns.view(np.float64)[:] = _lanes_of(block.columns, block.width)[..., lane]


class _Lanes:
    """Members side by side, with their forcing."""

    def __init__(
        self, members: Sequence[ColumnPhysics], width: int, moments: Moments, durations: Array, counts: Array
    ) -> None:
        first, layers, self.width = members[0], len(members[0].levels) - 2, width
        padded = [*members, *[first] * (width - len(members))]
        self.levels, self.columns = lanes.make_levels(layers, width), lanes.make_columns("canuto_a", width)
        _lanes_of(self.levels, width)[:] = np.transpose([member.levels.view(np.float64) for member in padded])
        _lanes_of(self.columns, width)[:] = np.transpose([member.columns.view(np.float64) for member in padded])
        profile_times = moments.times if any(member.profiles_change for member in members) else moments.times[:1]
        record, distinct = _records(padded, [member.profile_key for member in padded])
        profiles = Profiles(record, *_stack([member.profiles(profile_times) for member in distinct]))
        shape = (len(members), len(durations) + 1)
        self.history = History(np.empty((*shape, layers), LAYER_HISTORY), np.empty(shape, SURFACE_HISTORY))
        has_canopy = any(member.has_canopy for member in members)
        self._forcing = first.closure, has_canopy, first.scheme, _drive(padded, moments), profiles, durations, counts

    def advance(self, first_edge: int, end_edge: int) -> None:
        advance_physics(self.levels, self.columns, *self._forcing, self.history, first_edge, end_edge)


def _drive(members: Sequence[ColumnPhysics], moments: Moments) -> Drive:
    wanted = [member.drive(moments) for member in members]
    distinct = {id(row): row for rows in wanted for row in rows}
    positions = {key: position * len(moments.times) for position, key in enumerate(distinct)}
    starts = np.transpose([[positions[id(row)] for row in rows] for rows in wanted])
    shared = np.where(np.ptp(starts, axis=1) == 0, starts[:, 0], NOT_SHARED)
    return Drive(np.concatenate(list(distinct.values())), np.array(starts, np.float64, order="C"), shared)


def _records(members: Sequence[ColumnPhysics], keys: Sequence[Hashable]) -> tuple[Array, list[ColumnPhysics]]:
    """The record that each member reads, and a member to make each record."""
    makers = dict(zip(keys, members, strict=True))
    positions = {key: position for position, key in enumerate(makers)}
    return np.array([positions[key] for key in keys]), list(makers.values())


def _lanes_of(records: Array, width: int) -> Array:
    return records.view(np.float64).reshape(-1, width)


def _stack(records: Sequence[Sequence[Array]]) -> Sequence[Array]:
    return records[0] if len(records) == 1 else [np.concatenate(parts) for parts in zip(*records, strict=True)]
