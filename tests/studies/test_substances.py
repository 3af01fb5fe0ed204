"""A value that counts another substance than its variable is converted or refused."""

import pytest
from support import example_process, scenario

import littoral
from littoral import InputError
from littoral.studies.ranges import parse_bounds, stated_value

WEED = {"type": "benthic_macroalgae", "establishment": False, "carbon_per_dry_weight": 0.3}


@pytest.fixture
def bed():
    """30 g of carbon in weed, and 0.2 g/m3 in phytoplankton."""
    weed = WEED | {"initial": {"biomass": "30 g C/m2"}}
    return scenario({"weed": weed, "kelp": example_process("sugar_kelp")}, days=1, version=2)


def sample(tmp_path, variable, unit, value):
    rows = "".join(f"2021-04-01 0{hour}:00,{value}\n" for hour in range(3))
    (tmp_path / "seen.csv").write_text(f"date,{variable} ({unit})\n{rows}")
    return tmp_path / "seen.csv"


@pytest.mark.parametrize(
    ("variable", "unit", "value", "expected"),
    [
        ("weed_biomass", "g DW/m2", 100, 30),
        ("weed_biomass", "mol C/m2", 2.5, 30),
        ("weed_biomass", "g/m2", 30, 30),
        ("phytoplankton", "mg Chl/m3", 5, 0.3),
        ("phytoplankton", "mmol N/m3", 16, 106 * 0.012),
        ("weed_standing_nitrogen", "mol N/m2", 2, 28),
        ("kelp_dry_weight", "kg DW/m2", 2, 2000),
        ("kelp_nitrogen_content", "mg N/g DW", 20, 0.02),
        ("kelp_nitrogen_to_carbon", "g N/g C", 0.1, 0.1),
    ],
)
def test_observations_are_converted(bed, tmp_path, variable, unit, value, expected):
    for run in (bed, littoral.run(bed)):
        scored = littoral.score(run, sample(tmp_path, variable, unit, value))
        assert scored[f"{variable}_observed"][0] == pytest.approx(expected)


@pytest.mark.parametrize(
    ("variable", "unit"),
    [
        ("weed_biomass", "mg Chl/m2"),
        ("weed_standing_carbon", "g DW/m2"),
        ("kelp_dry_weight", "g C/m2"),
        ("kelp_fresh_weight", "g DW/m2"),
        ("kelp_nitrogen_content", "g P/g"),
        ("kelp_nitrogen_content", "g N/g C"),
        ("kelp_nitrogen_to_carbon", "mol N/mol C"),
    ],
)
def test_observations_that_do_not_convert_are_refused(bed, tmp_path, variable, unit):
    with pytest.raises(InputError, match=r"seen\.csv.*(not convert|counts moles)"):
        littoral.score(bed, sample(tmp_path, variable, unit, 0.1))


def test_nothing_converts_by_a_ratio_that_is_being_fitted(bed, tmp_path):
    path = sample(tmp_path, "weed_biomass", "g DW/m2", 100)
    with pytest.raises(InputError, match="not convert"):
        littoral.calibrate(bed, path, {"processes.weed.carbon_per_dry_weight": (0.2, 0.4)}, hold_out=0)


def test_a_requirement_at_a_station_is_converted():
    basin = {"type": "basin", "bathymetry": {"size": [200, 100], "cells": [2, 1], "depth": 5}}
    bay = scenario(domain=basin, days=0.01, forcing={"wind_speed": 0}, initial={"phytoplankton": "1 mg Chl/m3"})
    bay["output"] = {"stations": {"pier": [50, 50]}}
    bounds = {"initial.phytoplankton": "0.01..10 mg Chl/m3"}
    found = littoral.design(bay, bounds, require="station_phytoplankton <= 5 mg Chl/m3", workers=1)
    assert found["initial.phytoplankton"][found.best_trial] == pytest.approx(5, rel=2e-3)


def test_a_requirement_on_a_headline_counts_its_element(bed):
    bounds = {"processes.kelp.density": (1, 9)}
    found = littoral.design(bed, bounds, require="kelp_removed_nitrogen <= 1000 mol N/ha", workers=1)
    assert '"limit": 14.0' in found.requirements
    with pytest.raises(InputError, match="not convert"):
        littoral.design(bed, bounds, require="kelp_removed_nitrogen >= 1 kg P/ha")


@pytest.mark.parametrize(
    ("key", "stated", "bounds", "low", "initial"),
    [
        ("domain.flushing.residence_time", 5, "24..240 h", 24, 120),
        ("domain.flushing.residence_time", "120 h", "1..10", 1, 5),
        ("processes.dye.decay", 0.24, "0.001..0.1 1/h", 0.001, 0.01),
        ("forcing.salinity", "30 ppt", "20 ppt..35 psu", 20, 30),
        ("initial.phytoplankton", "0.3 g/m3", "1..10 mg Chl/m3", 1, 5),
        ("initial.phytoplankton", "5 mg Chl/m3", "0.1..1 g/m3", 0.1, 0.3),
        ("initial.nitrate", "0.14 g/m3", "1..20 mmol/m3", 1, 10),
        ("initial.nitrate", "0.14 g/m3", "0.1..2 mg NO3/L", 0.1, 0.62),
    ],
)
def test_a_fit_starts_from_the_scenarios_value_in_the_unit_of_the_bounds(decaying, key, stated, bounds, low, initial):
    described = littoral.load(decaying).with_overrides({"domain.flushing.residence_time": 9, key: stated})
    (varied,) = parse_bounds(described, {key: bounds})
    assert (varied.low, varied.scale.stated(stated_value(described, key))) == pytest.approx((low, initial))


def test_a_calibration_reports_that_value(decaying, tmp_path):
    decaying["domain"]["flushing"] = {"residence_time": 5}
    decaying["processes"]["dye"]["inflow"] = 0
    (tmp_path / "seen.csv").write_text("date,dye_concentration\n2021-04-02,0.7\n2021-04-03,0.5\n2021-04-04,0.35\n")
    bounds = {"domain.flushing.residence_time": "24..240 h"}
    fit = littoral.calibrate(decaying, tmp_path / "seen.csv", bounds, hold_out=0, workers=1)
    assert fit.initial == pytest.approx(120)


def test_bounds_in_two_substances_are_converted_or_refused(bed):
    (varied,) = parse_bounds(littoral.load(bed), {"initial.phytoplankton": "0.06 g/m3..10 mg Chl/m3"})
    assert (varied.low, varied.high) == pytest.approx((0.06, 0.6))
    with pytest.raises(InputError, match="not convert"):
        parse_bounds(littoral.load(bed), {"initial.nitrate": "0.06 g/m3..1 g P/m3"})
