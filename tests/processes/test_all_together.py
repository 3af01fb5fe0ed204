"""Every process at once, with parameters drawn at random from their whole ranges."""

from contextlib import suppress

import numpy as np
import pytest
from support import BOX, COLUMN, SURROUNDINGS, assert_budgets_close, assert_pools_not_negative, scenario

import littoral
from littoral.core.quantities import PLANKTON, QUANTITIES, REDFIELD
from littoral.scenario.registry import process_class, process_types

# These set the shape of a record or the size of the farm, so that a change would compile anew or not fit the domain.
FIXED = {"area", "layer_thickness", "profile_depth"}
SMALLEST_DEPTH = 4.0
KINDS = list(process_types())
SETTING = littoral.Setting(
    0, 1e6, SMALLEST_DEPTH, 2, frozenset(QUANTITIES), dict.fromkeys(PLANKTON, REDFIELD), area=1e4
)


def random_process(kind, random):
    """One change at a time, so that those which contradict another parameter can be left out."""
    model = process_class(kind)
    chosen = dict(model.example)
    defaults = model.parse(chosen)
    for name, about in model.descriptions().items():
        default = getattr(defaults, name)
        if name in FIXED or not isinstance(default, float) or not about.limits:
            continue
        low, high = about.limits
        if about.unit == "m":
            high = min(high, max(SMALLEST_DEPTH / 2, low))
        change = {name: f"{random.uniform(low, high)!r} {about.unit}"}
        with suppress(littoral.InputError):
            model.parse(chosen | change).components(SETTING)
            chosen |= change
    return {"type": kind, **chosen}


@pytest.mark.parametrize("domain", [BOX, COLUMN], ids=["box", "column"])
@pytest.mark.parametrize("seed", range(6))
def test_elements_are_conserved(domain, seed):
    random = np.random.default_rng(seed)
    processes = {kind: random_process(kind, random) for kind in KINDS}
    processes["estuarine_plankton"]["oxygen_scheme"] = ("carbon", "published")[seed % 2]
    weather = {"temperature": random.uniform(2, 28), "bed_stress": random.uniform(0, 0.3)}
    described = scenario(processes, domain=domain | {"area": "2 ha"}, days=20, forcing=SURROUNDINGS | weather)
    results = littoral.run(described)
    assert all(np.isfinite(variable.values).all() for variable in results.data_vars.values())
    assert_budgets_close(results, 1e-10)
    assert_pools_not_negative(results, described)
