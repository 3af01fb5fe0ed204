"""Scenarios and checks that many tests share."""

import numpy as np

import littoral
from littoral.scenario.registry import process_class

ELEMENTS = ("carbon", "nitrogen", "phosphorus")
BOX = {"type": "box", "depth": "4 m"}
COLUMN = {"type": "column", "depth": "8 m", "layers": 4, "mixing": "1e-4 m2/s"}
SURROUNDINGS = {
    "temperature": "12 degC",
    "salinity": 30,
    "par": "300 umol/m2/s",
    "current_speed": "0.1 m/s",
    "wind_speed": "5 m/s",
    "bed_stress": "0.02 Pa",
}
WATER = {
    "nitrate": "0.1 g/m3",
    "nitrite": "0.002 g/m3",
    "ammonium": "0.02 g/m3",
    "phosphate": "0.02 g/m3",
    "oxygen": "9 g/m3",
    "dissolved_inorganic_carbon": "2.1 mol/m3",
    "alkalinity": "2.3 mol/m3",
    "phytoplankton": "0.2 g/m3",
    "zooplankton": "0.03 g/m3",
    "slow_detritus": "0.1 g C/m3",
    "fast_detritus": "0.05 g C/m3",
    "labile_dissolved_organic": "0.1 g C/m3",
    "refractory_dissolved_organic": "0.5 g C/m3",
    "suspended_sediment": "5 g/m3",
}


def scenario(processes=None, *, domain=BOX, days=10, forcing=SURROUNDINGS, initial=WATER, **sections):
    """A small scenario in which everything that a process might need is supplied."""
    start = np.datetime64("2021-04-01T00:00:00")
    return {
        "version": 1,
        "site": {"latitude": 56, "longitude": 0},
        "time": {"start": str(start), "stop": str(start + np.timedelta64(round(days * 86400), "s"))},
        "domain": dict(domain),
        "light": {"extinction": "0.2 1/m"},
        "forcing": dict(forcing),
        "initial": dict(initial),
        "processes": processes or {},
        **sections,
    }


def example_process(kind, **changes):
    return {"type": kind, **process_class(kind).example, **changes}


def at_start(process, *, light=None, **water):
    """Every output and rate of one process, named `it`, at the start in a box of prescribed water."""
    described = scenario({"it": process}, days=0.01, forcing={**SURROUNDINGS, **water}, initial={})
    overrides = {"light": light or {"extinction": "0 1/m"}, "output.rates": True}
    return littoral.run(described, overrides).isel(time=0).squeeze()


def assert_budgets_close(results, tolerance=1e-10):
    for element in ELEMENTS:
        total, entered, left = (results[f"{element}_{part}"].values for part in ("total", "in", "out"))
        gap = np.abs(total - total[0] - entered + left).max()
        assert gap <= tolerance * max(total.max(), entered.max()), element


def assert_pools_not_negative(results, described):
    """`described` is the scenario that gave the results."""
    from littoral.scenario.assembly import assemble

    ecosystem = assemble(littoral.load(described)).ecosystem
    owned = [f"{binding.prefix}_{pool.name}" for binding in ecosystem.bindings for pool in binding.component.pools]
    for name in (*ecosystem.tracer_names, *owned):
        assert float(results[name].min()) >= 0, name


def rms(difference):
    return float(np.sqrt(np.mean(np.square(difference))))
