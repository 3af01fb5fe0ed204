"""What water from outside the domain carries."""

from collections.abc import Collection, Mapping

import numpy as np

from littoral.core.ecosystem import Ecosystem
from littoral.core.errors import InputError, under
from littoral.domains.interface import Setup
from littoral.readers.series import Series


def inflow_series(
    given: Mapping[str, object], setup: Setup, ecosystem: Ecosystem, also: Collection[str] = ()
) -> dict[str, Series]:
    """A series for each tracer, and for `also` (a simulated temperature, say): as given, or else its initial value."""
    owned = {tracer.name: tracer for tracer in ecosystem.tracers if tracer.owner is not None}
    series = setup.load_water({name: source for name, source in given.items() if name not in owned})
    for name in series:
        if name not in ecosystem.tracer_names and name not in also:
            raise InputError(f"inflow cannot change {name} here", "Simulate it under initial, or remove it.", key=name)
    for name, tracer in owned.items():
        with under(name):
            series[name] = setup.load(given[name], tracer.quantity) if name in given else Series.constant(tracer.inflow)
    for name in (*ecosystem.tracer_names, *also):
        if name not in series:
            first = setup.initial.get(name, Series.constant(0.0))
            series[name] = Series(
                np.zeros(1), first.depths, np.array(first.profiles(np.array([setup.start]), first.depths))
            )
    return series
