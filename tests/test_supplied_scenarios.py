"""The reference scenarios run as they stand, and give what their headers say."""

import numpy as np
import pandas as pd
import pytest
from support import assert_budgets_close, rms

import littoral


@pytest.fixture
def run(reference_data):
    return lambda name: littoral.run(reference_data.parent / "scenarios" / f"{name}.yaml")


def flow(results, element, *reactions):
    names = list(results.reaction_name.values)
    return sum(float(results[f"{element}_flow"][-1, names.index(name)]) for name in reactions)


def test_column_year(run, reference_data):
    gotm = pd.read_csv(reference_data / "column/shallow_year/ref_profiles.csv.gz")
    assert rms(run("column_year").temperature.values.ravel() - gotm["T_canuto_a_degC"]) < 0.02


def test_kelp_norway(run):
    results = run("kelp_norway")
    end = [float(results[f"kelp_{pool}"][-1]) for pool in ("structure", "nitrogen_reserve", "carbon_reserve")]
    assert end == pytest.approx([21.393, 0.24097, 24.446], rel=1e-3)
    assert flow(results, "nitrogen", "kelp: nitrate_uptake") == pytest.approx(2.404, rel=1e-3)
    assert flow(results, "carbon", "kelp: photosynthesis", "kelp: exudation") == pytest.approx(203.3, rel=1e-3)
    assert flow(results, "carbon", "kelp: respiration") == pytest.approx(78.3, rel=1e-3)
    assert_budgets_close(results, 1e-12)


def test_mussel_rope(run):
    assert run("mussel_rope").mussels_shell_length[-1].item() == pytest.approx(74.24, rel=1e-3)


def test_fjord_mussels(run):
    results = run("fjord_mussels")
    assert np.ptp(results.nitrogen_total.values) < 1e-10 * results.nitrogen_total.values[0]
    assert np.all(np.diff(results.mussels_dry_weight.isel(time=-1).sel(depth=slice(0, 6))) < 0)
    # Table 5.1 in mmol N/m². Its flows of fast detritus and of the bed do not add up, so they are left out.
    poulsen = {
        ("growth_on_nitrate", "growth_on_ammonium"): 568,
        ("phytoplankton_mortality",): 192,
        ("grazing",): 383,
        ("zooplankton_mortality",): 146,
        ("excretion",): 165,
        ("fast_nitrogen_remineralisation",): 19,
        ("slow_nitrogen_remineralisation",): 145,
        ("slow_settling",): 62,
    }
    for reactions, published in poulsen.items():
        modelled = flow(results, "nitrogen", *(f"plankton: {name}" for name in reactions)) / 0.014
        assert modelled == pytest.approx(published, rel=0.3), reactions
