"""The level at each face of one open boundary, from its gauges, tides or gridded file."""

import warnings
from collections.abc import Mapping
from dataclasses import replace
from itertools import product

import numpy as np

from littoral.core.arrays import Array
from littoral.core.errors import InputError, InputWarning, current_key, under
from littoral.core.quantities import Quantity
from littoral.domains.basin.building.boundary_line import BoundaryLine
from littoral.domains.basin.building.level_map import sources_around
from littoral.domains.basin.settings import OpenBoundary
from littoral.domains.basin.tide import Harmonics, load_tide
from littoral.domains.interface import Setup
from littoral.readers.bathymetry.grid import Bed
from littoral.readers.positions import MapFrame, point_on
from littoral.readers.series.records import show_duration
from littoral.readers.series.series import Series
from littoral.readers.sources import load_series

_LEVEL = Quantity("level", "m", "water level above the datum", "surface", (-12000, 9000))
_RESIDUAL = replace(_LEVEL, name="residual_level")  # under a tide, so its record need not follow one
_NOTABLE_SHARE = 0.05  # of the summed amplitudes of a tide
_COMPARED_SECONDS, _LEAST_VALUES, _ALIKE = 5 * 86400.0, 24, 0.8  # of a record, and its correlation with a tide


class BoundaryLevel:
    """A sum of records and tides, each with a weight at every face.

    Weighing the tides' levels is the same as interpolating their complex amplitudes. Call it under the boundary's key.
    """

    def __init__(
        self, settings: OpenBoundary, mean_level: float, setup: Setup, bed: Bed, cells: Array, sides: Array
    ) -> None:
        self._settings, self._setup = settings, setup
        self._records: list[tuple[Series, Array]] = []
        self._tides: list[tuple[Harmonics, Array]] = []
        self._offset = np.full(len(cells), settings.offset)
        line = BoundaryLine(bed, cells, sides) if settings.points or settings.level_map is not None else None
        # What the points leave out comes from the boundary's own keys.
        level_share, tide_share = (
            self._add_points(line, bed.map_frame) if line and settings.points else np.ones((2, len(cells)))
        )
        if line and settings.level_map is not None:
            with under("level_map"):
                for source, weights in sources_around(settings.level_map, line, bed, setup.files):
                    self._add_record(source, level_share * weights, settings.tide is not None)
        elif settings.level is not None:
            with under("level"):
                self._add_record(settings.level, level_share, settings.tide is not None)
        else:
            self._records.append((Series.constant(mean_level), level_share))
        if settings.tide:
            with under("tide"):
                self._tides.append((load_tide(settings.tide, setup.files), tide_share))
        self._warn_of_unequal_tides()
        self._warn_of_doubled_tide()

    def _add_points(self, line: BoundaryLine, frame: MapFrame) -> Array:
        """Returns the weight at each face of the points that have no level, and of those that have no tide."""
        points, distances = self._settings.points, []
        for index, point in enumerate(points):
            with under(f"points.{index}.at"):
                distances.append(line.locate(*point_on(frame, point.at)))
        with under("points"):
            weights = line.weights(distances)
        for index, (point, own) in enumerate(zip(points, weights, strict=True)):
            self._offset += point.offset * own
            if point.level is not None:
                with under(f"points.{index}.level"):
                    self._add_record(point.level, own, bool(point.tide or self._settings.tide))
            if point.tide:
                with under(f"points.{index}.tide"):
                    self._tides.append((load_tide(point.tide, self._setup.files), own))
            if not own.any():
                note = f"{current_key()}.points.{index} has no effect, since others lie between it and the water."
                warnings.warn(note, InputWarning, stacklevel=2)
        lacks = np.array([[it.level is None, it.tide is None] for it in points])
        return np.array([weights[it].sum(axis=0) for it in lacks.T])

    def _add_record(self, source: object, weights: Array, has_tide: bool) -> None:
        delay, factor, files = self._settings.delay, self._settings.factor, self._setup.files
        files = replace(files, start=files.start - delay, stop=files.stop - delay)
        quantity = _RESIDUAL if has_tide else _LEVEL
        try:
            series = load_series(source, quantity, files) if delay else self._setup.load(source, quantity)
        except InputError as error:
            if delay and isinstance(source, Mapping):
                way = "earlier" if delay > 0 else "later"
                error.remedy += f" With the delay, the record is read {show_duration(abs(delay))} {way}."
            raise
        if factor != 1:
            mean = round(float(series.values.mean()), 9)  # the same, however often the record is repeated
            series = replace(series, values=mean + factor * (series.values - mean))
        self._records.append((series, weights))

    def _warn_of_unequal_tides(self) -> None:
        tides = [tide for tide, weights in self._tides if weights.any()]
        shared = set.intersection(*(set(it.names) for it in tides)) if tides else set()
        for tide in tides:
            own = {name: it for name, it in zip(tide.names, tide.amplitudes, strict=True) if name not in shared and it}
            if sum(own.values()) > _NOTABLE_SHARE * tide.reach:
                note = f"{current_key()}: only some of the points have {', '.join(own)}, taken as zero at the others."
                warnings.warn(f"{note} Give every point the same constituents.", InputWarning, stacklevel=2)

    def _warn_of_doubled_tide(self) -> None:
        """A gauge's record holds its tide already, as does the level of many ocean models."""
        start = self._setup.start - self._settings.delay
        for (series, weights), (tide, others) in product(self._records, self._tides):
            times = series.times[(series.times >= start) & (series.times <= start + _COMPARED_SECONDS)]
            if len(times) < _LEAST_VALUES or not weights @ others:
                continue
            (recorded, shared), (_, tidal) = np.cov(series.at(times), tide.level(times))
            if shared > _ALIKE * np.sqrt(recorded * tidal) and shared > 0.5 * tidal:
                note = f"{current_key()}: the record of the level follows the tide, which is then added to it again."
                warnings.warn(f"{note} Remove tide, or give only the surge as the level.", InputWarning, stacklevel=2)
                return

    def highest(self, start: float | None = None, stop: float | None = None) -> float:
        """About the highest level at any face, between these times or else in all of its records."""
        delay, peaks = self._settings.delay, []
        for series, weights in self._records:
            values = series.values if start is None or stop is None else series.between(start - delay, stop - delay)[1]
            peaks.append(weights * float(values.max()))
        peaks += [weights * self._settings.factor * tide.reach for tide, weights in self._tides]
        return float((self._offset + np.sum(peaks, axis=0)).max())

    @property
    def at_start(self) -> float:
        """The level of still water that suits it. A ramp lets the tide grow from nothing."""
        levels = self._unramped(np.array([self._setup.start]), with_tide=not self._settings.ramp)[0]
        return float(levels.mean() if np.ptp(levels) else levels[0])

    def at(self, times: Array, still: Array) -> Array:
        """As `[time, face]`. A ramp leads from the level at which the water beside each face starts."""
        levels, ramp = self._unramped(times, with_tide=True), self._settings.ramp
        rising = times < self._setup.start + ramp
        if ramp and rising.any():
            share = 0.5 - 0.5 * np.cos(np.pi * (times[rising, np.newaxis] - self._setup.start) / ramp)
            levels[rising] = still + share * (levels[rising] - still)
        return levels

    def _unramped(self, times: Array, with_tide: bool) -> Array:
        times = times - self._settings.delay
        terms = [(series.at(times), weights) for series, weights in self._records]
        terms += [(self._settings.factor * tide.level(times), weights) for tide, weights in self._tides if with_tide]
        levels = np.tile(self._offset, (len(times), 1))
        # Term by term: a matrix product may round differently with the number of times, and so after a restart.
        for values, weights in terms:
            levels += np.outer(values, weights)
        return levels
