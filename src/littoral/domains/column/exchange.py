"""Relaxation and flushing: the ways in which a box or column trades water with its surroundings."""

from collections.abc import Hashable

import numpy as np

from littoral.core.arrays import Array
from littoral.core.errors import under
from littoral.core.faults import lacking
from littoral.core.quantities import Quantity
from littoral.core.units import SECONDS_PER_DAY
from littoral.domains.column.biology_loop import RUN, Pulls
from littoral.domains.column.settings import Flushing
from littoral.domains.inflow import inflow_series
from littoral.domains.interface import Setup
from littoral.engine.ecosystem import Ecosystem
from littoral.readers.series.series import Series

_RESIDENCE_TIME = Quantity("residence_time", "d", "residence time", "profile", (1e-4, 1e6))


class Exchanges:
    """`names` are the ledger's entries: one for each relaxed pool, then the flushing."""

    def __init__(self, flushing: Flushing | None, setup: Setup, ecosystem: Ecosystem, depths: Array) -> None:
        self._flushing, self._depths, self._profile_names = flushing, depths, ecosystem.profile_names
        self._residence_time: Series | None = None
        tracers = ecosystem.tracer_names
        relaxed = {name: relaxation for name, relaxation in setup.relaxation.items() if name in tracers}
        self.names = [f"relaxation of {name}" for name in relaxed]
        self._time_scales = [relaxation.time_scale for relaxation in relaxed.values()]
        self._runs = [(tracers.index(name), tracers.index(name) + 1, index) for index, name in enumerate(relaxed)]
        self._targets = [relaxation.target for relaxation in relaxed.values()]
        if flushing is None:
            return
        with under("domain.flushing"):
            if flushing.residence_time is not None:
                with under("residence_time"):
                    self._residence_time = setup.load(flushing.residence_time, _RESIDENCE_TIME)
            elif "current_speed" not in ecosystem.setting.available:
                lacking(["current_speed"], "flushing over a length needs a current", "Add current_speed under forcing.")
            with under("outside"):
                outside = inflow_series(flushing.outside, setup, ecosystem)
        self._runs.append((0, len(tracers), len(self._targets)))
        self._targets += [outside[name] for name in tracers]
        self.names.append("flushing")

    @property
    def _targets_change(self) -> bool:
        return any(len(series.times) > 1 for series in self._targets)

    @property
    def layout(self) -> Hashable:
        return self._targets_change, bool(self._flushing and self._flushing.length), *self._runs

    @property
    def key(self) -> Hashable:
        flushing = self._residence_time.digest if self._residence_time else self._flushing and self._flushing.length
        return flushing, *self._time_scales, *(series.digest for series in self._targets)

    def pulls(self, times: Array) -> Pulls:
        """Flushing over a length still has to `follow_current`."""
        rate = np.empty((len(times), len(self.names), len(self._depths)))
        for index, time_scale in enumerate(self._time_scales):
            rate[:, index] = 1 / time_scale
        if self._residence_time:
            rate[:, -1] = 1 / (SECONDS_PER_DAY * self._residence_time.profiles(times, self._depths))
        times = times if self._targets_change else times[:1]
        target = np.empty((len(times), len(self._depths), len(self._targets)))
        for index, series in enumerate(self._targets):
            target[..., index] = series.profiles(times, self._depths)
        return Pulls(np.array(self._runs, RUN), rate, target, bool(self._flushing and self._flushing.length))

    def follow_current(self, rate: Array, profiles: Array) -> None:
        """Both are by step, and `rate` is that of the pulls."""
        if self._flushing and self._flushing.length:
            rate[:, -1] = profiles[..., self._profile_names.index("current_speed")] / self._flushing.length
