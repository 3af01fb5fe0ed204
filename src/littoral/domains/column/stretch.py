"""The biology of some columns over one stretch of steps. It may be taken in parts, as far as the physics has got."""

from collections.abc import Hashable, Sequence
from typing import NamedTuple

import numpy as np

from littoral.core.arrays import Array
from littoral.domains.column.biology import ColumnBiology
from littoral.domains.column.biology_loop import Levels, Steps, Totals, Water, advance_biology
from littoral.domains.column.environment import Environment
from littoral.domains.column.exchange import Exchanges
from littoral.domains.column.outfalls import Outfalls
from littoral.domains.column.output import Stretch
from littoral.domains.column.physics_loop import History
from littoral.domains.column.tide import NO_TIDE, TidalBox
from littoral.domains.vertical_mixing import make_mixing_work
from littoral.engine.columns import look
from littoral.engine.records import FIND_DRAG, State
from littoral.engine.workspace import make_workspace
from littoral.readers.series.series import Series


class Influences(NamedTuple):
    """All that acts on a column's pools from outside."""

    environment: Environment
    exchanges: Exchanges
    outfalls: Outfalls
    tide: TidalBox | None
    diffusivity: Series | None  # unless it is computed
    floors: Array

    def layout(self) -> Hashable:
        """Equal where the compiled loop may treat columns alike."""
        return self.exchanges.layout, self.outfalls.layout, self.tide is None

    def key(self) -> Hashable:
        """Equal where the numbers are the same too."""
        parts = (self.environment, self.exchanges, self.outfalls, self.tide)
        return *(part and part.key for part in parts), self.diffusivity and self.diffusivity.digest


class BiologyLanes:
    """Columns that react side by side. The state of each becomes a view of one array of them all."""

    def __init__(self, members: Sequence[ColumnBiology], influences: Sequence[Influences]) -> None:
        self.is_idle, self.influences, self.keys = members[0].is_idle, influences, [it.key() for it in influences]
        self.state = State(*map(np.concatenate, zip(*(it.state for it in members), strict=True)))
        exchanged, thickness = (
            np.concatenate([it.exchanged for it in members]),
            np.array([it.thickness for it in members]),
        )
        layers = thickness.shape[1]
        self.water = Water(thickness, exchanged, np.zeros((exchanged.shape[1], layers)))
        for column, member in enumerate(members):
            own = slice(column, column + 1)
            member.state, member.exchanged = State(*(part[own] for part in self.state)), exchanged[own]
        if not self.is_idle:
            self.work = make_workspace([it.plan for it in members], layers, lanes_are_layers=len(members) == 1)
            self.mixing = make_mixing_work(layers, self.state.tracers.shape[2])

    @property
    def now(self) -> Totals:
        return Totals(self.state.tracers, self.state.stocks, self.state.flows, self.water.exchanged)


class Surroundings:
    """What acts on some sites over a stretch. Their `stretches` differ only in their history."""

    def __init__(self, sites: Sequence[tuple[Influences, Stretch]], is_kept: Array) -> None:
        self._sites, self._filled = sites, 0
        stretch, influences = sites[0][1], [it for it, _ in sites]
        times, durations = stretch.times, stretch.last_steps[1:]
        middles = 0.5 * (times[:-1] + times[1:])
        mixing = np.empty((len(sites), len(middles), len(influences[0].floors)))
        for site, it in enumerate(influences):
            if it.diffusivity:
                mixing[site] = it.diffusivity.profiles(middles, it.floors)
        sampled = (it.environment.over_steps(times, durations) for it in influences)
        profiles, scalars = map(_by_site, zip(*sampled, strict=True))
        self.steps = Steps(durations, is_kept[1:], stretch.is_output[1:], profiles, scalars, mixing)
        pulls = [it.exchanges.pulls(middles) for it in influences]
        loads = [it.outfalls.at(middles) for it in influences]
        levels = [it.tide.levels(times) if it.tide else NO_TIDE for it in influences]
        self.pulls = pulls[0]._replace(
            rate=_by_site([it.rate for it in pulls]), target=_by_site([it.target for it in pulls])
        )
        self.loads = loads[0]._replace(
            per_area=_by_site([it.per_area for it in loads]), rate=_by_site([it.rate for it in loads])
        )
        self.levels = Levels(*map(_by_site, zip(*levels, strict=True)))

    def follow_physics(self, edge: int) -> None:
        """Fill in what it supplies, now that it has reached this position among the edges."""
        first, steps, self._filled = self._filled, self.steps, max(self._filled, edge)
        for site, (influences, stretch) in enumerate(self._sites if edge > first else ()):
            part = site, slice(first, edge)
            if history := _history(stretch, slice(first, edge + 1)):
                influences.environment.add_physics_of_steps(history, steps.profiles[part], steps.scalars[part])
                if influences.diffusivity is None:
                    steps.diffusivity[part] = history.layers["mean_diffusivity"][1:]
            influences.exchanges.follow_current(self.pulls.rate[part], steps.profiles[part])

    def before(self, edge: int) -> tuple[Array, Array]:
        """The profiles and the scalars of each site in the step before an edge, or at the start."""
        if edge:
            return self.steps.profiles[:, edge - 1], self.steps.scalars[:, edge - 1]
        found = (
            it.environment.at_instants(stretch.times[:1], stretch.last_steps[:1], _history(stretch, slice(1)))
            for it, stretch in self._sites
        )
        profiles, scalars = map(np.concatenate, zip(*found, strict=True))
        return profiles, scalars


class BiologyStretch:
    """`stretches` are the same object where their history is the same.

    `latest` holds the surroundings that were last sampled for this stretch, which serve again if they are the same.
    """

    def __init__(
        self, lanes: BiologyLanes, stretches: Sequence[Stretch], is_kept: Array, latest: dict[Hashable, Surroundings]
    ) -> None:
        self._lanes, self._is_output, self._is_kept = lanes, stretches[0].is_output, is_kept
        self._kept = Totals(*(np.zeros((int(is_kept.sum()), *part.shape)) for part in lanes.now))
        self._sums = np.zeros((int(self._is_output.sum()), *lanes.state.sums.shape))
        for kept, now in zip(self._kept, lanes.now, strict=True) if is_kept[0] else ():
            kept[0] = now
        keys = list(zip(lanes.keys, map(id, stretches), strict=True))
        sites = dict(zip(keys, zip(lanes.influences, stretches, strict=True), strict=True))
        self._site_of, self._reached = np.array([list(sites).index(key) for key in keys]), 0
        if not lanes.is_idle:
            key = *sites, lanes.influences[0].layout(), is_kept.tobytes()
            if key not in latest:
                latest.clear()
                latest[key] = Surroundings(list(sites.values()), is_kept)
            self._around = latest[key]

    def of_column(self, column: int) -> tuple[Totals, Array]:
        """Its states at the edges that `is_kept` marks, and its tallies of each output."""
        return Totals(*(part[:, column] for part in self._kept)), self._sums[:, column]

    def advance(self, edge: int) -> None:
        """Step on to this position among the stretch's edges."""
        lanes, first, self._reached = self._lanes, self._reached, edge
        if lanes.is_idle or edge == first:
            return
        around = self._around
        around.follow_physics(edge)
        record, output = (np.count_nonzero(it[: first + 1]) for it in (self._is_kept, self._is_output))
        results = Totals(*(it[record:] for it in self._kept)), self._sums[output:]
        forcing = self._site_of, around.steps, around.pulls, around.loads, around.levels
        advance_biology(lanes.work, lanes.mixing, lanes.state, lanes.water, *forcing, *results, first, edge)

    def drag(self) -> Array:
        """That of the stocks at the edge reached, in the surroundings of the step before it or of the start."""
        (profiles, scalars), state = self._around.before(self._reached), self._lanes.state
        look(self._lanes.work, FIND_DRAG, state, profiles[self._site_of], scalars[self._site_of], state.sums)
        return state.drag


def _by_site(arrays: Sequence[Array]) -> Array:
    return arrays[0][np.newaxis] if len(arrays) == 1 else np.array(arrays)


def _history(stretch: Stretch, edges: slice) -> History | None:
    return stretch.history and History(*(part[edges] for part in stretch.history))
