"""The run of any domain with a map, one stretch of steps at a time."""

from collections.abc import Iterator
from functools import cached_property
from itertools import pairwise

import numpy as np

from littoral.core.arrays import Array
from littoral.core.errors import RunError
from littoral.core.variables import Variable
from littoral.domains.heap import keep_freed_memory
from littoral.domains.interface import Block
from littoral.domains.resumable import Resumable
from littoral.domains.spatial.overview import Overview, feature_variables
from littoral.domains.spatial.recorder import Recorder
from littoral.engine.ecosystem import Ecosystem
from littoral.engine.naming import AxisNames, state_names
from littoral.engine.planning import Plan, make_plan
from littoral.engine.workspace import make_workspace


class SpatialSimulation(Resumable):
    ecosystem: Ecosystem
    _recorder: Recorder
    _stretch: int  # the most steps between two blocks

    def _run_stretch(self, edges: Array) -> None:
        """Advance to any of these edges of the clock, and record at each of the `_pauses` on the way."""
        raise NotImplementedError

    def _record(self, time: Array, last_step: Array) -> None:
        """Give the recorder the present state."""
        raise NotImplementedError

    def fixed_variables(self) -> dict[str, Variable]:
        raise NotImplementedError

    def output_size(self) -> int:
        raise NotImplementedError

    def overview(self) -> Overview:
        raise NotImplementedError

    def _fixed_variables(self) -> dict[str, Variable]:
        """All but the coordinates of the maps."""
        return self._recorder.fixed_variables() | feature_variables(self.overview(), self.ecosystem)

    def axis_names(self) -> dict[str, AxisNames]:
        return state_names(self.ecosystem) | self._recorder.axis_names()

    @cached_property
    def _plan(self) -> Plan:
        return make_plan(self.ecosystem, self._recorder.tallies)

    @cached_property
    def _work(self) -> Array:
        return make_workspace([self._plan], self._recorder.layers)

    def blocks(self) -> Iterator[Block]:
        keep_freed_memory()
        steps = self._clock.steps
        while self._done < steps:
            try:
                if not self._recorder.has_begun:
                    self._arrive(self._done)
                self._run_stretch(np.arange(self._done, min(self._done + self._stretch, steps) + 1))
            except RunError:
                yield Block(self._recorder.take(), self._done / steps, is_sound=False)
                raise
            yield Block(self._recorder.take(), self._done / steps)

    def _pauses(self, edges: Array) -> Iterator[tuple[int, int]]:
        """The first and last position among the edges of each part between two calls of the recorder."""
        is_pause = self._clock.is_output(edges) | self._recorder.samples_every_step
        is_pause[[0, -1]] = True
        return pairwise(np.flatnonzero(is_pause).tolist())

    def _arrive(self, edge: int) -> None:
        self._done = edge
        time = self._clock.times(np.array([edge]))
        if self._recorder.wants(float(time[0])):
            self._record(time, self._clock.durations(np.array([max(edge - 1, 0)])))
