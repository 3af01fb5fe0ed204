"""What a few intervals show of an ocean model's flow: how much it must be corrected, and what to warn of."""

import math
from collections.abc import Callable, Iterator, Sequence

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from littoral.core.arrays import Array
from littoral.core.errors import InputError
from littoral.core.units import SECONDS_PER_DAY
from littoral.core.variables import Variable, describe
from littoral.domains.stored_flow.ocean.correction import correction
from littoral.domains.stored_flow.ocean.records import Records
from littoral.domains.stored_flow.ocean.rim import Interior, Sample
from littoral.domains.stored_flow.pace import longest_step
from littoral.engine.output.fields import COLUMN
from littoral.readers.ocean_models.model import OUTSIDE, Layout, Model
from littoral.readers.series.records import show_count, show_duration

_LARGE_CORRECTION, _MOST_CORRECTION = 0.2, 0.5  # of the velocity; currents of pure noise need about 0.7
_TO_LESSEN = "Save records more often or as means, give any rivers under discharges"
_SLOWEST = 1e-3  # m/s; in stiller water, the correction is measured against this
_LONGEST_SPACING = 7200.0  # s that still resolve a tide
_LEAST_TIDE = 0.1  # m, as the range of the level
_NOTABLE_SOURCE = 0.01  # of all the water that enters
_NOTABLE_LEAK = 0.01  # of the volume in a day
_MOST_NAMED = 3


def take_sample(records: Records, interval: int) -> Sample:
    start, stop = (float(it) for it in records.timeline.edges[interval : interval + 2])
    flows, areas, is_wet, is_missing = records.guess(interval)
    before, after = (records.water(time).thickness.sum(axis=1) for time in (start, stop))
    filling = (after - before) * records.model.layout.areas / (stop - start)
    is_still = np.count_nonzero(flows, axis=1) == 0
    return Sample(interval, flows.sum(axis=1), areas.sum(axis=1), is_wet, is_still, is_missing, before, after, filling)


class Survey:
    """Velocities are means over the depth. Arrays are `[sample, face or column]` of the interior."""

    def __init__(
        self, model: Model, interior: Interior, samples: Sequence[Sample], supplied: Callable[[int], Array]
    ) -> None:
        """`supplied` gives the m³/s of an interval that each column gains other than through its faces."""
        self._model, self._interior, self._samples = model, interior, samples
        faces, columns, outflow = interior.faces, interior.columns, interior.outflow
        self._flows = np.array([it.flows[faces] * interior.signs for it in samples])
        self._surplus = np.array([it.filling[columns] - supplied(it.interval) for it in samples])
        self._surplus += (outflow @ self._flows.T).T
        areas, is_wet = np.array([it.areas[faces] for it in samples]), np.array([it.is_wet[faces] for it in samples])
        self._volumes = np.array([it.after[columns] + 1e-9 for it in samples]) * model.layout.areas[columns]
        by_sample = zip(areas / interior.distances, self._surplus, self._volumes, strict=True)
        changes = np.array([correction(outflow, *it) for it in by_sample])
        self._unexplained = self._surplus + (outflow @ changes.T).T
        changed, flowing = (
            (np.divide(it, areas, out=np.zeros_like(it), where=is_wet) ** 2).sum(axis=0)
            for it in (changes, self._flows)
        )
        least = _SLOWEST**2 * np.maximum(is_wet.sum(axis=0), 1)
        self.share = float(np.sqrt(changed.sum() / max(flowing.sum(), least.sum(), _SLOWEST**2)))
        touching = abs(outflow)
        self._largest = int((touching @ changed).argmax())
        self._by_column = np.sqrt(touching @ changed / np.maximum(touching @ np.maximum(flowing, least), _SLOWEST**2))

    def check(self, limit: float | None) -> None:
        """Beyond the limit, the flow would owe as much to the correction as to the model."""
        if self.share > (_MOST_CORRECTION if limit is None else limit):
            layout = self._model.layout
            worst = layout.frame.show(layout.places[self._interior.columns[self._largest]])
            cause = (
                f"the currents do not fit the water level: to conserve volume they need a correction of "
                f"{self.percent()} of their velocity, which is largest at {worst}"
            )
            remedy = (
                f"{_TO_LESSEN}, or crop to water without pumps, heavy rain or a 1D network. To run on a flow that is "
                f"not the model's, add max_correction: {math.ceil(100 * self.share)} %."
            )
            hints = "".join(f" Also, {it}" for it in self._of_sources())
            raise InputError(cause, remedy + hints, file=self._model.archive.path)

    def longest_step(self) -> float:
        columns = self._interior.columns
        passing = (abs(self._interior.outflow) @ np.abs(self._flows).T).T
        depths = np.array([np.minimum(it.before, it.after)[columns] for it in self._samples])
        return longest_step(passing, depths, self._model.layout.areas[columns])

    def variables(self) -> dict[str, Variable]:
        meaning = "RMS correction of the stored flow over its RMS velocity, in a sample of the records"
        by_column = describe("1", meaning, coordinates="column_x column_y")
        return {
            "flow_correction": Variable((), np.array(self.share), describe("1", meaning)),
            "column_flow_correction": Variable((COLUMN,), self._by_column, by_column),
        }

    def facts(self) -> dict[str, str]:
        interior, layout, intervals = self._interior, self._model.layout, len(self._model.timeline.edges) - 1
        lengths = np.diff(self._model.timeline.edges)[[it.interval for it in self._samples], np.newaxis]
        error = np.sqrt(np.mean((self._surplus * lengths / layout.areas[interior.columns]) ** 2))
        change = np.sqrt(np.mean([(it.after - it.before)[interior.columns] ** 2 for it in self._samples]))
        sampled = f"{len(self._samples)} of " * (len(self._samples) < intervals) + show_count(intervals, "interval")
        rim = len(layout.areas) - len(interior.columns)
        return {
            "simulated": f"{show_count(len(interior.columns), 'column')} with "
            + show_count(interior.is_open.sum(), "open face")
            + f"; {rim:,} more on the rim give the boundary" * bool(rim),
            "correction": f"{self.percent()} of the velocity (RMS, in {sampled}); without it the level would be "
            f"{error:.2g} m off in each, where it changes by {change:.2g} m",
        }

    def percent(self) -> str:
        return f"{100 * self.share:.{1 if self.share < 0.1 else 0}f} %"

    def notes(self, has_current_speed: bool) -> Iterator[str]:
        if self.share > _LARGE_CORRECTION:
            yield (
                f"the flows had to be corrected by {self.percent()} of their velocity to conserve volume, so they are "
                f"not quite the model's. {_TO_LESSEN}, and see column_flow_correction for where it is."
            )
        yield from self._of_spacing(has_current_speed)
        yield from self._of_sources()
        if missing := np.any([it.is_missing[self._interior.faces] for it in self._samples], axis=0).sum():
            faces = show_count(missing, "face")
            yield f"the current is missing in all or some layers of {faces} between wet columns, which are walls there."
        if (leak := np.abs(self._unexplained).sum() / self._volumes.sum() * SECONDS_PER_DAY) > _NOTABLE_LEAK:
            yield (
                f"water without an open face gains or loses {leak:.0%} of the whole volume in a day, which is booked "
                "as volume correction. Give its rivers under discharges, or its opening as open_outline."
            )

    def _of_spacing(self, has_current_speed: bool) -> Iterator[str]:
        timeline = self._model.timeline
        spacing = show_duration(timeline.spacing)
        depths = [it for sample in self._samples for it in (sample.before, sample.after)]
        if timeline.spacing >= 0.99 * SECONDS_PER_DAY:
            yield (
                f"records are {spacing} apart. Such means hold no tide, and such instants a false one, so tidal water "
                "is flushed and mixed too little: allow for that with horizontal_diffusivity."
            ) + " Uptake by kelp needs a current_speed of its own under forcing." * (not has_current_speed)
        elif timeline.spacing > 1.01 * _LONGEST_SPACING and np.median(np.ptp(depths, axis=0)) > _LEAST_TIDE:
            yield f"records are {spacing} apart, which is too far to follow a tide. Save them at least every 2 h."
        if timeline.is_stamp_assumed and not self._model.stamps_the_middle:
            yield (
                "the records are means, and each is taken to be dated at the middle of its interval. Settle that "
                "with stamped: start, middle or end."
            )

    def _of_sources(self) -> Iterator[str]:
        """The correction would take a river's water away again, and with it the current that it drives."""
        interior, layout, gained = self._interior, self._model.layout, self._surplus.mean(axis=0)
        throughflow = abs(interior.outflow) @ np.abs(self._flows).mean(axis=0)
        entering = 0.5 * np.abs(self._flows[:, interior.is_open]).mean(axis=0).sum()
        is_source = (
            (self._surplus > 0).all(axis=0) & (gained > 0.5 * throughflow) & (gained > _NOTABLE_SOURCE * entering)
        )
        is_source &= gained > _SLOWEST**2 * layout.areas[interior.columns]  # more than any rain
        is_source &= gained > -3 * gained.min()  # errors of interpolation make sinks as large as their sources
        largest = np.flatnonzero(is_source)[np.argsort(-gained[is_source])][:_MOST_NAMED]
        if len(largest):
            places = (
                f"{gained[it]:.2g} m3/s at {layout.frame.show(layout.places[interior.columns[it]])}" for it in largest
            )
            yield (
                f"water keeps appearing that no face brings: {'; '.join(places)}. If the model has a river there, "
                "give it under discharges, or the correction takes its flow away."
            )


def show_stretches(layout: Layout, is_chosen: Array) -> str:
    """Where some columns lie, by the groups that touch or nearly do."""
    inner = layout.ends[layout.ends[:, 1] != OUTSIDE]
    is_near = is_chosen[inner].any(axis=1)
    graph = sparse.csr_array((np.ones(is_near.sum()), tuple(inner[is_near].T)), shape=(len(is_chosen),) * 2)
    group = connected_components(graph, directed=False)[1][is_chosen]
    labels, counts = np.unique(group, return_counts=True)
    shown = [
        f"{counts[it]:,} around {layout.frame.show(np.mean(layout.places[is_chosen][group == labels[it]]))}"
        for it in np.argsort(-counts, kind="stable")[: 2 * _MOST_NAMED]
    ]
    return "; ".join(shown) + f"; and {len(labels) - len(shown)} more places" * (len(labels) > len(shown))
