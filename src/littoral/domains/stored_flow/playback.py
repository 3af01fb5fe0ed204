"""The records of a DELWAQ coupling set at any time of a run."""

import warnings
from collections.abc import Callable, Mapping

import numpy as np

from littoral.core.arrays import Array
from littoral.core.dates import show_time
from littoral.core.errors import InputError, InputWarning
from littoral.domains.stored_flow.mesh import Mesh
from littoral.domains.stored_flow.pace import longest_step
from littoral.domains.stored_flow.store import FILM, NOTABLE_MISMATCH, Store
from littoral.readers.delwaq.coupling import Coupling
from littoral.readers.delwaq.records import Records

_SLACK = 1e-9  # of the time between records
_ROUNDING = 1e-4  # of a cell's volume: more than single precision loses in one record

ByRecord = Callable[[Array], Array]


class Playback(Store):
    """`start` is the time of the first record in UTC, and `discharges` are the segments of each."""

    def __init__(
        self, coupling: Coupling, start: float, repeats: bool, discharges: Mapping[tuple[str, ...], set[int]]
    ) -> None:
        self._coupling, self.mesh, self._start, self._repeats = coupling, Mesh(coupling), start, repeats
        self.numbers, self.spacing, self.boundaries = coupling.numbers, coupling.spacing, coupling.boundaries
        self.quantities = [name for name in coupling.properties if name != "diffusivity"]
        self.has_areas = coupling.areas is not None
        self.discharging = {names: self.mesh.cell_of_segment[sorted(it)] for names, it in discharges.items()}
        self._discharging_cells = np.concatenate([np.zeros(0, np.intp), *self.discharging.values()])
        volumes = coupling.volumes.survey(coupling.intervals + 1)
        self.deepest = float((volumes.greatest.reshape(coupling.layers, -1).sum(axis=0) / coupling.surfaces).max())
        self.typical_thickness = float(max(volumes.mean.sum() / coupling.surfaces.sum() / coupling.layers, 0.01))
        self._stop = start + coupling.intervals * coupling.spacing
        self._film = FILM * np.repeat(coupling.surfaces, coupling.layers)
        first, last = self._stored_volumes(np.array([0, coupling.intervals]))
        self._drift = (last - first) if repeats else np.zeros_like(first)
        self._whole = max(first.sum(), last.sum(), self._film.sum())
        self._sampled = np.unique(np.linspace(0, coupling.intervals - 1, 8).astype(np.intp))
        self.longest_step = self._longest_step()

    def _longest_step(self) -> float:
        mesh, surfaces = self.mesh, self._coupling.surfaces
        flows = np.abs(self._coupling.flows.read(self._sampled))
        flows[:, mesh.inner[~mesh.is_horizontal]] = 0.0
        by_cell = (abs(mesh.net_inflow) @ flows.T).T, self._stored_volumes(self._sampled)
        passing, volumes = (it.reshape(len(flows), mesh.columns, -1).sum(axis=2) for it in by_cell)
        return longest_step(passing, volumes / surfaces, surfaces)

    def check(self, start: float, stop: float) -> None:
        """That the records cover a run, and that their water adds up."""
        coupling, name, discharging = self._coupling, self._coupling.files[0], self._discharging_cells
        if not self._repeats and (start < self._start or stop > self._stop):
            cause = f"the flow is stored from {show_time(self._start)} to {show_time(self._stop)} UTC only"
            raise InputError(cause, "Keep the run within that, or add extend: repeat.", file=name)
        notes = []
        if (drift := np.abs(self._drift).sum() / self._whole) > NOTABLE_MISMATCH:
            notes.append(f"the last volumes differ from the first by {drift:.0%}. Store a whole number of tides")
        unexplained = np.abs(self._unexplained(self._sampled, slice(None))).mean(axis=0)
        self._check_discharges(unexplained, discharging)
        gap = np.delete(unexplained, discharging).sum() * coupling.spacing / self._whole
        if gap * min(coupling.intervals, 44700 / coupling.spacing) > NOTABLE_MISMATCH:  # within one tide
            notes.append(
                f"flows and volumes disagree by {gap:.2%} in each record. Check that the files belong together"
            )
        for note in notes:
            warnings.warn(f"{name}: {note}; the gap is booked as volume correction.", InputWarning, stacklevel=2)
        salinity = coupling.properties.get("salinity")
        if salinity and (least := salinity.survey(coupling.intervals + 1).least.min()) < 0:
            note = f"{salinity.path}: salinity falls to {least:.2g}, and is read as 0 where it is negative."
            warnings.warn(note, InputWarning, stacklevel=2)

    def _check_discharges(self, unexplained: Array, discharging: Array) -> None:
        """A discharge that is listed in the wrong layer would deliver nothing."""
        coupling, mesh = self._coupling, self.mesh
        noise = _ROUNDING * self._stored_volumes(np.array([0]))[0] / coupling.spacing
        stray = np.where(unexplained > noise, unexplained, 0.0)
        stray[discharging] = 0.0
        for name, segments in coupling.discharges.items():
            cells = mesh.cell_of_segment[sorted(segments)]
            by_layer = stray.reshape(-1, mesh.layers)[cells // mesh.layers].max(axis=0, initial=0.0)
            if by_layer.max() > 10 * unexplained[cells].sum():
                note = (
                    f"{coupling.files[0]}: next to no water enters at the discharge '{name}', but "
                    f"{by_layer.max():.3g} m3/s do in layer {by_layer.argmax() + 1} of its column. If that is the "
                    "discharge, correct its layer in this file, or write 0 for all layers."
                )
                warnings.warn(note, InputWarning, stacklevel=2)

    def volumes(self, times: Array) -> Array:
        """m³. To repeat, the gap between the last record and the first is spread over the whole period."""
        record, fraction = self._locate(times)
        share = ((record + fraction) / self._coupling.intervals)[:, np.newaxis]
        return np.maximum(self._between(self._stored_volumes, times) - share * self._drift, self._film)

    def quantity(self, name: str, times: Array) -> Array:
        values = self._between(lambda records: self._property(name, records), times)
        return np.maximum(values, 0.0) if name == "salinity" else values

    def flows(self, starts: Array, ends: Array) -> Array:
        return self._held(self._coupling.flows.read, starts, ends)

    def areas(self, starts: Array, ends: Array) -> Array:
        assert self._coupling.areas
        return self._held(self._coupling.areas.read, starts, ends)

    def discharges(self, starts: Array, ends: Array) -> Array:
        """The gain in volume that the stored flows do not explain."""
        cells = self._discharging_cells
        if not len(cells):
            return np.zeros((len(starts), 0))
        return self._held(lambda records: self._unexplained(records, cells), starts, ends)

    def current(self, times: Array) -> tuple[Array, Array]:
        starts, ends = times - 0.5 * self._coupling.spacing, times + 0.5 * self._coupling.spacing
        if not self._repeats:
            starts, ends = np.maximum(starts, self._start), np.minimum(ends, self._stop)
        velocity = self._held(self._velocities, starts, ends)
        east, north = ((matrix @ velocity.T).T for matrix in self.mesh.to_current)
        return east, north

    def diffusivity(self, times: Array, floors: Array) -> Array:
        upper, lower, depth = self._coupling.least_diffusivity
        stored = self.quantity("diffusivity", times).reshape(floors.shape)
        return np.maximum(stored, np.where(floors < depth, upper, lower)) + self._coupling.vertical_dispersion

    def _velocities(self, records: Array) -> Array:
        assert self._coupling.areas
        flows, areas = self._coupling.flows.read(records), self._coupling.areas.read(records)
        return np.divide(flows, areas, out=np.zeros_like(flows), where=areas > 0)

    def _property(self, name: str, records: Array) -> Array:
        """D-Flow FM writes 0 for the temperature and salinity of no water. Such a cell takes the nearest water's."""
        values = self._by_cell(self._coupling.properties[name], records)
        if name in ("temperature", "salinity") and not values.all():
            for row, is_dry in zip(values, self._stored_volumes(records) <= self._film, strict=True):
                blank = np.flatnonzero(is_dry & (row == 0))
                if len(blank) and not is_dry.all():
                    row[blank] = row[self.mesh.nearest_wet(is_dry, blank)]
        return values

    def _by_cell(self, file: Records, records: Array) -> Array:
        return file.read(records)[:, self.mesh.segment_of_cell]

    def _stored_volumes(self, records: Array) -> Array:
        return self._by_cell(self._coupling.volumes, records)

    def _unexplained(self, records: Array, cells: Array | slice) -> Array:
        gain = (self._stored_volumes(records + 1) - self._stored_volumes(records))[:, cells] / self._coupling.spacing
        return gain - (self.mesh.net_inflow[cells] @ self._coupling.flows.read(records).T).T

    def _locate(self, times: Array) -> tuple[Array, Array]:
        """The record before each time, and how far it is from there to the next."""
        position = (times - self._start) / self._coupling.spacing
        record = np.floor(position + _SLACK).astype(np.intp)
        if not self._repeats:
            record = np.minimum(record, self._coupling.intervals - 1)
        return record % self._coupling.intervals, np.clip(position - record, 0.0, 1.0)

    def _between(self, read: ByRecord, times: Array) -> Array:
        record, fraction = self._locate(times)
        return _blend(read, record, record + 1, fraction)

    def _held(self, read: ByRecord, starts: Array, ends: Array) -> Array:
        record, fraction = self._locate(starts)
        length = (ends - starts) / self._coupling.spacing
        later = np.clip((fraction + length - 1.0) / length, 0.0, 1.0)
        return _blend(read, record, (record + 1) % self._coupling.intervals, np.where(later > _SLACK, later, 0.0))


def _blend(read: ByRecord, first: Array, second: Array, weight: Array) -> Array:
    """Each record is read once, however many times need it."""
    records, positions = np.unique(np.concatenate([first, second]), return_inverse=True)
    values = read(records)
    before, after = values[positions[: len(first)]], values[positions[len(first) :]]
    return before + weight[:, np.newaxis] * (after - before)
