"""A few days of the two bays of the validation, so that their set-up stays sound."""

import pytest

import littoral
from validation import bays
from validation.manual import table_of

pytestmark = pytest.mark.filterwarnings("ignore::littoral.InputWarning")


def test_the_oresund_follows_its_current_meter_as_well_as_mike_21(reference_data):
    scenario = bays.bay(reference_data, "oresund").with_overrides(bays.DECEMBER | {"time.stop": "2023-12-08"})
    scored = bays.score_oresund_current(reference_data, scenario)
    for component, of_mike_21 in {"east": 0.061, "north": 0.068}.items():  # in the same week
        assert scored[f"station_velocity_{component}_count"].item() == 168
        assert scored[f"station_velocity_{component}_rmse"].item() < of_mike_21


def test_the_oresund_follows_its_gauges_better_than_mike_21_and_a_copy_of_a_boundary(reference_data):
    scenario = bays.bay(reference_data, "oresund").with_overrides({"time.stop": "2022-01-25"})
    errors = bays.level_errors(reference_data, bays.score_oresund_levels(reference_data, scenario))
    assert (errors["Littoral (m)"] < errors["naive (m)"]).sum() == 8
    shared = errors.loc[["Vedbaek", "Barseback", "MalmoHamn", "Drogden", "Koege"]].mean()
    assert shared["Littoral (m)"] < shared["MIKE 21 (m)"]


def test_the_oresund_follows_a_storm_on_its_sill(reference_data):
    days = bays.DECEMBER | {"time.start": "2023-12-20", "time.stop": "2023-12-23"}
    results = littoral.run(bays.bay(reference_data, "oresund"), days)
    sill = bays.level_errors(reference_data, bays.score_oresund_levels(reference_data, results)).loc["Flinten7"]
    assert sill["Littoral (m)"] < sill["naive (m)"]
    current, shares = bays.score_oresund_current(reference_data, results), {}
    for component in bays.COMPONENTS:
        name = f"station_velocity_{component}"
        assert current[f"{name}_correlation_by_station"].item() > 0.9
        shares[component] = current[f"{name}_rmse"].item() / current[f"{name}_observed_spread"].item()
    assert max(shares.values()) < 1  # the meter's own mean
    if max(shares.values()) >= 0.5:
        pytest.xfail(f"without the wind, the errors are not under half of the spread: {shares}")


def test_the_calibrated_tide_of_san_francisco_follows_the_gauges_that_were_held_out(reference_data):
    scenario = bays.calibrated(reference_data).with_overrides({"time.start": "2021-06-14", "time.stop": "2021-06-16"})
    scored = bays.score_san_francisco(reference_data, scenario, spin_up="18 h")
    errors = bays.gauge_errors(scored).loc[bays.held_out_gauges(reference_data)]
    assert scored.sizes["station"] == 12
    assert errors["RMSE (m)"].mean() < float(table_of("san_francisco").loc[f"{bays.NEAREST}; held out", "RMSE (m)"])
