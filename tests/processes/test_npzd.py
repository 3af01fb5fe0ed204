import math

import numpy as np
import pytest
from support import COLUMN, SURROUNDINGS, WATER, at_start, scenario

import littoral

MMOL = {"nitrate": 2, "ammonium": 0.5, "phytoplankton": 3, "zooplankton": 0.4}


def test_rates_follow_the_published_equations():
    water = {name: f"{value} mmol N/m3" for name, value in MMOL.items()}
    light = {"extinction": 0, "extinction_per_chlorophyll": 0}
    result = at_start({"type": "npzd"}, light=light, temperature=15, par="50 W/m2", phosphate="1 mmol/m3", **water)
    on_nitrate, on_ammonium = math.exp(-0.75) * 2 / 3, 0.5 / 1.2
    potential = 1.5 * math.sqrt(2) * (50 / 150) * 3
    grazing = 0.5 * (1 - math.exp(-0.5 * 2.8)) * 0.4
    expected = {
        "growth_on_nitrate": potential * on_nitrate,
        "growth_on_ammonium": potential * on_ammonium,
        "phytoplankton_mortality": 0.15,
        "grazing": grazing,
        "excretion": 0.3 * 1.025**15 * grazing,
        "zooplankton_mortality": 0.016,
    }
    for name, value in expected.items():
        assert result[f"it_{name}_rate"] == pytest.approx(value), name


def test_plankton_shades_itself():
    described = scenario({"it": {"type": "npzd"}}, days=0.1, initial=WATER | {"phytoplankton": "4 mmol N/m3"})
    assert littoral.run(described, {"light": None}).extinction[0] == pytest.approx(0.35 + 0.05 * 4)


@pytest.mark.parametrize("layers", [4, 200])
def test_settling_from_mixed_water_does_not_depend_on_the_layers(layers):
    inert = {"type": "npzd", "remineralisation": 0, "bed_remineralisation": 0}
    water = WATER | {"phytoplankton": "0 g/m3", "zooplankton": "0 g/m3", "slow_detritus": "0 g/m3"}
    domain = COLUMN | {"layers": layers, "mixing": 10}
    results = littoral.run(scenario({"it": inert}, domain=domain, days=1, initial=water))
    assert results.it_bed_carbon[-1] == pytest.approx(0.05 * 8 * (1 - math.exp(-10 / 8)), rel=0.01)


def test_oxygen_and_alkalinity_follow_carbon_and_nitrogen():
    results = littoral.run(scenario({"it": {"type": "npzd"}}, forcing=SURROUNDINGS))
    oxidant = results.oxygen + 32 / 12 * results.dissolved_inorganic_carbon + 64 / 14 * results.nitrate
    charge = results.alkalinity + (results.nitrate - results.ammonium) / 14
    assert np.ptp(results.oxygen.values) > 0.1
    assert np.ptp(oxidant.values) < 1e-10
    assert np.ptp(charge.values) < 1e-10
