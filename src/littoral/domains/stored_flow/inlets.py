"""Open boundaries and discharges: their names in the ledger, and what their water carries."""

from collections.abc import Mapping

import numpy as np

from littoral.core.arrays import Array
from littoral.core.errors import InputError, suggest, under
from littoral.domains.inflow import given_series, inflow_series, read_loads
from littoral.domains.interface import Setup
from littoral.domains.spatial.regions import Regions
from littoral.domains.spatial.settings import PlacedDischarge
from littoral.domains.stored_flow.settings import OpenBoundary, StoredFlow
from littoral.domains.stored_flow.store import Store
from littoral.engine.ecosystem import Ecosystem

_CARRIER = 1e-12  # m³/s: the least water that brings a load


class Inlets:
    """An inlet is one open face, or one cell of a discharge. `names` are the ledger's entries, the correction last."""

    def __init__(self, settings: StoredFlow, store: Store, setup: Setup, ecosystem: Ecosystem, depths: Array) -> None:
        """`depths` are those of the cells, at which profiles are sampled."""
        self._store, mesh = store, store.mesh
        with under("domain.open_boundaries"):
            regions = Regions(mesh.chart, setup.files, getattr(setup.output, "regions", None))
            sections = _sections(settings.open_boundaries, store, regions)
        boundaries = list(dict.fromkeys(sections))
        self.names, self._series, self._loads = [], [], {}
        # For each of the store's pools, the open faces whose own water leaves it out.
        self._takes_stored = {name: np.ones(len(sections), bool) for name in settings.pools}
        for name in boundaries:
            self.names.append(f"open boundary {name}".strip())
            water = settings.open_boundaries.get(name, OpenBoundary()).water
            with under(f"domain.open_boundaries.{name}.water"):
                self._series.append(inflow_series(water, setup, ecosystem))
                for pool in given_series(water, setup, ecosystem).keys() & settings.pools if settings.pools else ():
                    self._takes_stored[pool] &= np.array(sections) != name
        for names in store.discharging:
            discharge = settings.discharges.get(names[0], PlacedDischarge())
            with under(f"domain.discharges.{names[0]}.loads"):
                self._loads[len(self.names)] = read_loads(discharge.loads, setup, ecosystem)
            with under(f"domain.discharges.{names[0]}.water"):
                self._series.append(inflow_series(discharge.water, setup, ecosystem))
            self.names.append(f"discharge {' + '.join(names)}")
        self.names.append("volume correction")
        self.cells = np.concatenate([mesh.outer_cell, *store.discharging.values()])
        of_discharges = [len(boundaries) + index for index, it in enumerate(store.discharging.values()) for _ in it]
        self.exchanges = np.array([*map(boundaries.index, sections), *of_discharges], np.intp)
        self._depths, self._tracers = depths[self.cells], ecosystem.tracers

    def water(self, starts: Array, ends: Array, flows: Array) -> tuple[Array, Array]:
        """The m³/s into the domain as `[time, inlet]`, and what they carry by tracer. `flows` are the store's."""
        store, times, faces = self._store, 0.5 * (starts + ends), len(self._store.mesh.outer)
        entering = np.hstack([flows[:, store.mesh.outer] * store.mesh.inward, store.discharges(starts, ends)])
        values = np.empty((len(times), len(self.cells), len(self._tracers)))
        for exchange, series in enumerate(self._series):
            inlets = np.flatnonzero(self.exchanges == exchange)
            loads = self._loads.get(exchange, {})
            if loads:
                entering[:, inlets] = np.maximum(entering[:, inlets], _CARRIER)
            for index, tracer in enumerate(self._tracers):
                values[:, inlets, index] = series[tracer.name].profiles(times, self._depths[inlets])
                if tracer.name in loads:
                    load = np.outer(loads[tracer.name].at(times), store.discharge_shares[inlets - faces])
                    values[:, inlets, index] += load / entering[:, inlets]
        for index, tracer in enumerate(self._tracers):
            if tracer.name in self._takes_stored:
                inlets = np.flatnonzero(self._takes_stored[tracer.name])
                values[:, inlets, index] = store.pool(tracer.name, tracer.unit, times)[1][:, inlets]
        return entering, values


def _sections(given: Mapping[str, OpenBoundary], store: Store, regions: Regions) -> list[str]:
    """The name of each open face, if any. A region goes before the set's own names, and those before the rest."""
    mesh = store.mesh
    names = np.full(len(mesh.outer), "", object)
    for name, boundary in given.items():
        if boundary.region is not None:
            with under(f"{name}.region"):
                is_inside = regions.shares(boundary.region)[mesh.outer_cell // mesh.layers] >= 0.5
                if not is_inside.any():
                    raise InputError("no open face lies in this region", "Cover at least half of the columns along it.")
                if taken := set(names[is_inside]) - {""}:
                    raise InputError(f"this region overlaps that of {taken.pop()}", "Separate them.")
            names[is_inside] = name
    for name, numbers in store.boundaries.items():
        names[(names == "") & np.isin(mesh.outer_number, numbers)] = name
        if name in given and given[name].water and name not in names:
            cause = "regions cover all of this section" if numbers else "the set has no open face in this section"
            raise InputError(f"{cause}, so its water would never enter", "Remove it, or give it a region.", key=name)
    for name, boundary in given.items():
        if boundary.region is None and name not in store.boundaries:
            if "" not in names:
                remedy = suggest(name, store.boundaries) if store.boundaries else "Give it a region, or remove it."
                raise InputError("no open faces are left for this boundary", remedy, key=name)
            names[names == ""] = name
    return list(names)
