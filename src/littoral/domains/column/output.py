"""Turns the states of a stretch of steps into the results of a box or column, as instants and as means."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np

from littoral.core.arrays import Array
from littoral.core.variables import Variable
from littoral.domains.column.biology import ColumnBiology
from littoral.domains.column.biology_loop import Totals
from littoral.domains.column.environment import Environment
from littoral.domains.column.physics_loop import History
from littoral.domains.column.physics_output import FLUXES, physics_shape, physics_variable
from littoral.domains.column.settings import Box
from littoral.domains.column.tide import TidalBox
from littoral.domains.interface import Setup, time_variable
from littoral.domains.means import IntervalMeans
from littoral.engine.output.fields import LAYER


class Stretch(NamedTuple):
    """By edge of the clock. The first is new only at the start of the run, and is otherwise neither kept nor output."""

    times: Array
    last_steps: Array  # the seconds of the step that ends there
    is_new: Array
    is_output: Array
    history: History | None

    def only(self, edges: Array) -> "Stretch":
        history = self.history and History(*(part[edges] for part in self.history))
        return Stretch(self.times[edges], self.last_steps[edges], self.is_new[edges], self.is_output[edges], history)


class ColumnOutput:
    def __init__(
        self,
        setup: Setup,
        biology: ColumnBiology,
        environment: Environment,
        tide: TidalBox | None,
        physics: Sequence[str],
        settings: Box,
        area: float,
    ) -> None:
        self._biology, self._environment, self._tide = biology, environment, tide
        self._start, self._physics, self._settings, self._area = setup.start, physics, settings, area
        self._keeps_every_step = bool(setup.output.footprints)
        self._held: list[tuple[Stretch, Totals, Array]] = []
        self._always = ["water_depth"] * bool(tide)
        fluxes = [name for name in physics if name in FLUXES]
        self._averaged = setup.averaged_variables(biology.fields, [*physics, *self._always], fluxes)
        self.choose(setup.chosen_variables(biology.fields, [*physics, *self._always], biology.accounts.names()))

    def choose(self, names: list[str]) -> None:
        """Before the first step."""
        self.chosen = names
        self._mean_names = [name for name in dict.fromkeys((*self._always, *names)) if name in self._averaged]
        self._biology.tally(self._mean_names)
        shapes = {name: self._shape(name) for name in self._mean_names if name not in self._biology.tallies}
        self._means = IntervalMeans("time", self._start, shapes)

    def _shape(self, name: str) -> tuple[int, ...]:
        if name in self._physics:
            return physics_shape(name, len(self._settings.thickness))
        if name in self._always:
            return ()
        sizes = {LAYER: len(self._settings.thickness), **self._biology.fields.axis_sizes}
        return tuple(sizes[it] for it in self._biology.fields.catalogue[name].dimensions[1:])

    @property
    def samples_every_step(self) -> bool:
        return bool(self._means.sampled)

    @property
    def keeps_every_step(self) -> bool:
        return bool(self._sampled_fields) or self._keeps_every_step

    def is_kept(self, stretch: Stretch) -> Array:
        """The edges whose state it needs, or a footprint does."""
        return stretch.is_new if self.keeps_every_step else stretch.is_output

    @property
    def _sampled_fields(self) -> list[str]:
        return [name for name in self._means.sampled if name not in self._physics and name not in self._always]

    def live_arrays(self) -> dict[str, Array]:
        return self._means.live_arrays() if self._mean_names else {}

    def hold(self, stretch: Stretch, kept: Totals, sums: Array) -> None:
        """`kept` holds the states that `is_kept` asked for, and `sums` the tallies of each output.

        Making variables costs about as much for one output as for hundreds, so that waits for `release`.
        """
        is_needed = stretch.is_new if self.samples_every_step else self.is_kept(stretch)
        self._held.append((stretch.only(is_needed), kept, sums))

    def release(self) -> dict[str, Variable]:
        (stretches, kept, sums), self._held = zip(*self._held, strict=True), []
        histories = [it.history for it in stretches]
        history = histories[0] and History(*_end_to_end(histories))
        times, last_steps, is_new, is_output = _end_to_end([it[:-1] for it in stretches])
        joined = Stretch(times, last_steps, is_new, is_output, history)
        return self._variables(joined, Totals(*_end_to_end(kept)), np.concatenate(sums))

    def _variables(self, stretch: Stretch, kept: Totals, sums: Array) -> dict[str, Variable]:
        at_outputs = Totals(*(part[stretch.is_output[self.is_kept(stretch)]] for part in kept))
        outputs = stretch.only(stretch.is_output)
        profiles, scalars = self._surroundings(outputs)
        variables = {"time": time_variable(outputs.times)}
        variables |= self._own([*self._always, *self.chosen], outputs.times, outputs.history)
        variables |= self._biology.variables(self.chosen, at_outputs, profiles, scalars, self._area)
        variables |= self._biology.budgets(at_outputs, profiles)
        if not self._mean_names:
            return variables
        tallied = (name for name in self._mean_names if name in self._biology.tallies)
        integrals = {name: self._biology.integral(name, sums, self._area) for name in tallied}
        return self._means.close(variables, integrals | self._integrate_samples(stretch, kept))

    def _integrate_samples(self, stretch: Stretch, kept: Totals) -> dict[str, Array]:
        samples = self._own(self._means.sampled, stretch.times, stretch.history)
        if self._sampled_fields:
            samples |= self._biology.variables(self._sampled_fields, kept, *self._surroundings(stretch), self._area)
        steps = np.where(stretch.times > self._start, stretch.last_steps, 0.0)
        return {name: self._means.integrate(name, it.values, steps, stretch.is_output) for name, it in samples.items()}

    def _surroundings(self, stretch: Stretch) -> tuple[Array, Array]:
        return self._environment.at_instants(stretch.times, stretch.last_steps, stretch.history)

    def _own(self, names: Collection[str], times: Array, history: History | None) -> dict[str, Variable]:
        variables = (
            {name: it for name, it in self._tide.variables(times).items() if name in names} if self._tide else {}
        )
        if history:
            variables |= {
                name: physics_variable(name, history, self._settings) for name in names if name in self._physics
            }
        return variables


def _end_to_end(tuples: Sequence[Sequence[Array]]) -> list[Array]:
    return [np.concatenate(parts) for parts in zip(*tuples, strict=True)]
