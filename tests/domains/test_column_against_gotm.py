from pathlib import Path

import numpy as np
import pytest

import littoral
from validation import column

OWN_DATA = Path(__file__).parents[1] / "data"
TOLERANCES = {"temperature": 0.02, "velocity": 0.002}


def run_idealised(case, closure="canuto_a", **overrides):
    return littoral.run(column.scenario(case, OWN_DATA / case, closure), overrides)


def assert_matches_gotm(results, folder, closure):
    differences = column.gotm_differences(results, folder, closure)
    assert differences
    for name, difference in differences.items():
        assert difference < TOLERANCES[name], name


@pytest.mark.parametrize("closure", column.CLOSURES)
@pytest.mark.parametrize("case", column.IDEALISED)
def test_idealised_case(case, closure):
    assert_matches_gotm(run_idealised(case, closure), OWN_DATA / case, closure)


@pytest.mark.parametrize("closure", column.CLOSURES)
@pytest.mark.parametrize("case", column.REAL)
def test_real_case(case, closure, reference_data):
    folder = reference_data / "column" / case
    results = littoral.run(column.scenario(case, folder, closure))
    assert_matches_gotm(results, folder, closure)
    if case in column.OBSERVATIONS:
        gotm = column.GOTM_RMSE[case][list(column.CLOSURES).index(closure)]
        assert column.observed_rmse(results, folder / column.OBSERVATIONS[case]) <= 1.1 * gotm


@pytest.mark.parametrize(("case", "stress"), [("couette", 1.027), ("channel", 1027 * 9.81 * 10 * 1e-5)])
def test_the_bed_takes_up_the_driving_force(case, stress):
    assert float(run_idealised(case).bed_stress[-1]) == pytest.approx(stress, rel=1e-4)


@pytest.mark.parametrize("closure", ["canuto_a", "canuto_a_qe"])
def test_entrainment_follows_price(closure):
    results = run_idealised("entrainment", closure)
    expected = 1.05 * 0.01 * np.sqrt(30 * 3600 / 0.01)
    assert float(results.pycnocline_depth[-1]) == pytest.approx(expected, abs=0.5)
    assert float(results.mixed_layer_depth[-1]) == pytest.approx(expected, abs=1.5)


def test_convection_loses_just_the_prescribed_heat():
    results = run_idealised("convection")
    heat = 1027 * 3985 * (results.temperature * results.layer_thickness).sum("depth")
    assert float(heat[-1] - heat[0]) == pytest.approx(-100 * 3 * 86400, rel=1e-8)
    assert float(results.heat_gained[-1]) == pytest.approx(-100 * 3 * 86400)
