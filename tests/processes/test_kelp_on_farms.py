"""The farm set of sugar kelp against real farms, and the behaviour that they lead one to expect of the examples."""

import numpy as np
import pandas as pd
import pytest
from scipy.interpolate import CubicSpline

import littoral
from littoral.scenario.examples import example_scenario
from littoral.studies.observed.posterior import LOG_FACTORS, posterior_mean
from validation.kelp_farms import sample_of
from validation.kelp_lines import LOST_CROP, by_region, read_lines
from validation.kelp_refit import stored_fits

pytestmark = pytest.mark.filterwarnings("ignore:.*more than real")


def at_harvest(example="kelp-line", **keys):
    """The last output with a crop."""
    overrides = {f"processes.kelp.{key}": value for key, value in keys.items()}
    results = littoral.run(example_scenario(example), {**overrides, "output.variables": ["kelp_*"]})
    return results.isel(time=int(np.flatnonzero(results.kelp_structure.values)[-1]))


def test_a_tenth_of_the_seed_costs_under_a_fifth_of_the_yield():
    usual, small = (at_harvest(initial={"frond_area": it}).kelp_fresh_weight for it in (0.002, 0.0002))
    assert 0.8 < small / usual < 1


def test_yield_rises_with_density_as_on_plots_in_new_hampshire():
    sparse, dense = (at_harvest(seed_density=it).kelp_fresh_weight for it in (50, 400))
    assert 0.5 < np.log(dense / sparse) / np.log(8) < 0.8


def test_the_harvest_is_like_a_real_one():
    crop = at_harvest()
    assert 2 < crop.kelp_fresh_weight_per_metre < 16
    assert 0.08 < crop.kelp_dry_weight / crop.kelp_fresh_weight < 0.14
    assert 0.28 < crop.kelp_carbon_content < 0.36
    assert 0.01 < crop.kelp_nitrogen_content < 0.025


@pytest.fixture(scope="module")
def errors(reference_data):
    """ln(modelled / observed) frond area at the last sampling of each line, from one run of it.

    It is smooth in the size factor, so a spline through five factors gives the update of all 33 to within 0.01.
    """
    knots, fits, lines, rows = [-4, -1.5, 0, 1.5, 4], stored_fits(), read_lines(reference_data), []
    for line in lines:
        held_out = [{**fits[line.region], "size_factor": it} for it in np.exp(knots)]
        shipped, *at_knots = np.log(line.run([{}, *held_out])["frond_area"] / line.areas)
        error = CubicSpline(knots, at_knots)
        rows.append({"shipped": shipped[-1], "held out": error(0)[-1]})
        if (sample := sample_of(line)) is not None:
            rows[-1]["sampled"] = error(posterior_mean(LOG_FACTORS, error(LOG_FACTORS)[:, sample]))[-1]
    return pd.DataFrame(rows, [line.region for line in lines])


def test_frond_area_in_the_regions_that_the_set_was_fitted_to(errors):
    """This tests the implementation, and not the skill."""
    rmse = by_region(errors["shipped"])
    assert errors["shipped"].count() == 30
    assert rmse["All six"] <= 0.95
    assert rmse["Without the Limfjord"] <= 0.80


def test_yield_on_the_two_lines_that_were_weighed(reference_data):
    weighed = [line for line in read_lines(reference_data, ["horsens"]) if line.name.startswith("rope")]
    modelled = [line.run([{}], ["fresh_weight_per_metre"])["fresh_weight_per_metre"][0, -1] for line in weighed]
    assert np.abs(np.log(np.divide(modelled, [6.083, 6.8]))).max() < np.log(2.3)


def test_each_region_as_predicted_by_the_fit_that_left_it_out(errors):
    rmse = by_region(errors["held out"])
    assert errors["held out"].count() == 30
    assert rmse["All six"] <= 1.30
    assert rmse["Without the Limfjord"] <= 1.00


def test_the_same_after_one_sample(errors):
    assert errors["sampled"].drop(LOST_CROP).count() == 23
    assert by_region(errors["sampled"])["Without the Limfjord"] <= 0.60
