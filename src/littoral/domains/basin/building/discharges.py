"""Reads rivers and outfalls, and turns each into a source in every cell that it enters."""

from collections.abc import Sequence

import numpy as np

from littoral.core.arrays import Array
from littoral.core.errors import under
from littoral.domains.basin import records
from littoral.domains.basin.building.drainage import Drainage
from littoral.domains.basin.building.series_table import SeriesTable
from littoral.domains.basin.settings import Basin, Discharge
from littoral.domains.inflow import inflow_series, read_loads
from littoral.domains.interface import Setup
from littoral.domains.spatial.discharges import entered_areas, read_flow, warn_if_below_the_bed
from littoral.domains.spatial.regions import Regions
from littoral.engine.ecosystem import Ecosystem
from littoral.readers.series.series import Series


def read_discharges(
    settings: Basin,
    setup: Setup,
    ecosystem: Ecosystem,
    carried: Sequence[str],
    regions: Regions,
    drainage: Drainage,
    table: SeriesTable,
) -> tuple[list[str], Array]:
    """Their entries in the ledger, which follow those of the open boundaries, and the sources in order of cell."""
    names: list[str] = []
    parts = [np.zeros(0, records.SOURCE)]
    for kind, discharges in (("river", settings.rivers), ("outfall", settings.outfalls)):
        for name, discharge in discharges.items():
            with under(f"domain.{kind}s.{name}"):
                flow, covered = read_flow(discharge, setup), entered_areas(discharge, regions, drainage.chart)
                with under("region"):
                    covered = drainage.admit(covered, _volume(flow, setup), discharge.must_drain)
                warn_if_below_the_bed(discharge, drainage.usual_depth[covered > 0])
                sources = np.zeros(np.count_nonzero(covered), records.SOURCE)
                sources["cell"], sources["share"] = np.flatnonzero(covered), covered[covered > 0] / covered.sum()
                sources["entry"], sources["end_layer"] = len(settings.open_boundaries) + len(names), settings.layers
                sources["depth"] = np.nan if discharge.depth is None else discharge.depth
                sources["flow_series"] = table.add([flow])
                _add_series(sources, discharge, setup, ecosystem, carried, table)
            names.append(f"{kind} {name}")
            parts.append(sources)
    sources = np.concatenate(parts, dtype=records.SOURCE)
    return names, sources[np.argsort(sources["cell"], kind="stable")]


def _volume(flow: Series, setup: Setup) -> float:
    """The m³ over the run."""
    times = np.unique(np.clip([setup.start, *flow.times, setup.stop], setup.start, setup.stop))
    return float(np.trapezoid(flow.at(times), times))


def _add_series(
    sources: Array, discharge: Discharge, setup: Setup, ecosystem: Ecosystem, carried: Sequence[str], table: SeriesTable
) -> None:
    nothing = Series.constant(0.0)
    with under("water"):
        water = inflow_series(discharge.water, setup, ecosystem, carried)
    if "salinity" not in map(str.lower, discharge.water):
        water["salinity"] = nothing
    with under("loads"):
        loads = read_loads(discharge.loads, setup, ecosystem)
    sources["first_series"] = table.add(water[name] for name in carried)
    sources["first_load"] = table.add(loads.get(name, nothing) for name in carried)
