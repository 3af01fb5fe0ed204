"""A sample from a crop whose true parameters are known brings the forecast to that crop, and narrows its range."""

import json

import numpy as np
import pytest
import xarray as xr
from support import SURROUNDINGS, scenario

import littoral
from littoral.processes.sugar_kelp import allometry

SEA = {**SURROUNDINGS, "temperature": "8 degC", "nitrate": "5 mmol/m3", "ammonium": "0 g/m3", "chlorophyll": "2 mg/m3"}
KELP = {"type": "sugar_kelp", "line_length": 1000, "line_spacing": 4, "seed_density": 200, "harvest": "2021-07-29"}
OYSTERS = {"type": "bivalve", "species": "eastern_oyster", "density": 50, "initial": {"shell_length": 20}}
DAY = "2021-06-15"


def farm(**processes):
    forcing = SEA | ({} if "kelp" in processes else {"temperature": "20 degC"})
    return scenario(processes, forcing=forcing, initial={}, days=120, version=2)


def sheet(folder, header, *rows, day=DAY):
    path = folder / "sample.csv"
    path.write_text(f"date,{header}\n" + "".join(f"{day},{','.join(map(str, np.ravel(row)))}\n" for row in rows))
    return path


def figure(forecast, name, unit):
    (index,) = np.flatnonzero((forecast.figure_name == name) & (forecast.figure_unit == unit))
    return forecast.isel(figure=index)


@pytest.fixture(scope="module")
def small_kelp():
    return littoral.run(farm(kelp=KELP), {"processes.kelp.size_factor": 0.4})


def test_the_update_is_the_weighted_mean_over_a_grid_of_size_factors(tmp_path):
    logarithms = np.arange(-4, 4.1, 0.25)
    grid = {"processes.kelp.size_factor": np.exp(logarithms)}
    areas = littoral.sweep(farm(kelp=KELP), grid, variables=["kelp_frond_area"], workers=1).kelp_frond_area.sel(
        time=DAY
    )
    weights = np.exp(-(logarithms**2) / 2 - np.log(areas.values / 2.0) ** 2 / (2 * 0.3**2))
    forecast = littoral.forecast(farm(kelp=KELP), sheet(tmp_path, "kelp_frond_area (dm2)", 1.5, 2.5), workers=1)
    assert forecast.parameter_value.sel(stage="after").item() == pytest.approx(
        np.exp(weights @ logarithms / weights.sum())
    )
    harvest = figure(forecast, "harvest, fresh", "kg/m")
    np.testing.assert_allclose(harvest.high / harvest.value, [3.2, 2.1])
    np.testing.assert_allclose(harvest.value / harvest.low, [3.2, 2.1])


@pytest.mark.parametrize("header", ["Blade length (mm)", "length (cm),width (cm)", "yield (kg/m)"])
def test_each_way_of_measuring_kelp_leads_most_of_the_way_to_the_truth(tmp_path, small_kelp, header):
    sampled = small_kelp.sel(time=DAY)
    area = float(sampled.kelp_frond_area)
    row = {
        "Blade length (mm)": 10 * float(sampled.kelp_frond_length),
        "length (cm),width (cm)": (50, area / allometry.area_from_length_and_width(50, 1)),
        "yield (kg/m)": float(sampled.kelp_standing_fresh_weight) * 4 / 1000,
    }[header]
    forecast = littoral.forecast(farm(kelp=KELP), sheet(tmp_path, header, row), workers=1)
    truth = float(small_kelp.kelp_harvested_fresh_weight[-1]) * 4 / 1000
    before, after = np.log(figure(forecast, "harvest, fresh", "kg/m").value.values / truth)
    assert 0 < after < 0.35 * before


def test_a_bivalve_takes_its_food_from_its_length_and_its_condition_from_its_tissue(tmp_path):
    truth = littoral.run(farm(oysters=OYSTERS | {"chlorophyll_half_saturation": "1.6 mg/m3", "condition": 1.4}))
    sampled = truth.sel(time=DAY)
    row = float(sampled.oysters_mean_shell_length), float(sampled.oysters_mean_dry_weight)
    both = littoral.forecast(farm(oysters=OYSTERS), sheet(tmp_path, "shell height (mm),dry tissue (g)", row), workers=1)
    np.testing.assert_allclose(both.parameter_value.sel(stage="after"), [1.6, 1.4], rtol=0.15)
    length = littoral.forecast(farm(oysters=OYSTERS), sheet(tmp_path, "shell height (mm)", row[0]), workers=1)
    for forecast, is_narrowed in ((both, True), (length, False)):
        fresh, dry = (figure(forecast, f"stock at the stop, {it}", "t/ha") for it in ("fresh", "dry"))
        assert np.diff(fresh.high / fresh.value) < -0.1
        assert (np.diff(dry.high / dry.value) < -0.1) == is_narrowed


@pytest.mark.parametrize(
    ("day", "area", "why"), [("2021-04-25", 0.3, "95 days before the harvest"), (DAY, 900, "check its unit")]
)
def test_an_early_or_unreachable_sample_does_not_narrow_the_range(tmp_path, day, area, why):
    with pytest.warns(littoral.InputWarning, match=f"{why}.*not narrowed"):
        forecast = littoral.forecast(farm(kelp=KELP), sheet(tmp_path, "area (dm2)", area, day=day), workers=1)
    harvest = figure(forecast, "harvest, fresh", "kg/m")
    np.testing.assert_allclose(harvest.high / harvest.value, 3.2)


@pytest.mark.parametrize(
    ("processes", "header", "row", "day", "message"),
    [
        ({"kelp": KELP}, "area (dm2)", 3, "2021-07-29", "no kelp in the water on 2021-07-29"),
        ({"kelp": KELP}, "area (dm2)", 0, DAY, "line 2: 'area' is 0 dm2"),
        ({"kelp": KELP}, "length", 30, DAY, "states no unit"),
        ({"kelp": KELP}, "width (cm)", 3, DAY, "a width but no length"),
        ({"kelp": KELP}, "size (cm)", 3, DAY, "no column is known.*kelp_frond_length"),
        ({"kelp": KELP, "oysters": OYSTERS}, "length (cm)", 3, DAY, "could be kelp_frond_length or oysters_mean_shell"),
        ({"dye": {"type": "tracer"}}, "length (cm)", 3, DAY, "no crop that a sample can update"),
    ],
    ids=["after harvest", "zero", "no unit", "width alone", "unknown column", "two crops", "no crop"],
)
def test_a_sample_that_cannot_be_used_is_refused(tmp_path, processes, header, row, day, message):
    with pytest.raises(littoral.InputError, match=message):
        littoral.forecast(farm(**processes), sheet(tmp_path, header, row, day=day), workers=1)


def test_the_command_writes_a_scenario_that_gives_the_forecast_again(command, tmp_path):
    (tmp_path / "farm.yaml").write_text(json.dumps(farm(kelp=KELP)))
    arguments = ["forecast", "farm.yaml", "--observations", sheet(tmp_path, "L (cm)", 40, 55), "--workers", 1]
    status, printed = command(*arguments, "--column", "kelp_frond_length=L")
    assert status == 0
    assert printed.out.startswith("With the sample, the harvest of kelp is")
    folder = tmp_path / "farm-forecast"
    assert all(it in (folder / "report.html").read_text("utf-8") for it in ("Forecast", "after a sample"))
    assert command("run", folder / "forecast-scenario.yaml", "-o", "again")[0] == 0
    assert (folder / "summary.csv").read_text("utf-8") == (tmp_path / "again/summary.csv").read_text("utf-8")
    with xr.open_dataset(folder / "forecast.nc") as stored:
        assert stored.sample_observed.item() == 47.5
    assert command(*arguments)[0] == 2  # it replaces nothing unasked


def test_a_crop_that_is_behind_the_run_is_forecast_to_reach_its_size_later(tmp_path):
    sized = OYSTERS | {"harvest": {"size": "30 mm"}}
    truth = littoral.run(farm(oysters=sized | {"chlorophyll_half_saturation": "2.5 mg/m3"}))
    length = float(truth.oysters_mean_shell_length.sel(time=DAY))
    forecast = littoral.forecast(farm(oysters=sized), sheet(tmp_path, "shell height (mm)", length), workers=1)
    before, after = figure(forecast, "time from seeding to first harvest", "d").value.values
    assert before < 75 < after  # the day of the sample
    assert after == pytest.approx(np.sum(truth.oysters_harvested_dry_weight.values == 0), rel=0.15)


def test_a_shell_that_no_food_can_explain_does_not_narrow_the_range(tmp_path):
    fastest = littoral.run(farm(oysters=OYSTERS | {"chlorophyll_half_saturation": "0.01 mg/m3"}))
    length = 1.3 * float(fastest.oysters_mean_shell_length.sel(time=DAY))  # more than twice the weight
    with pytest.warns(littoral.InputWarning, match="the updated run gives.*not narrowed"):
        forecast = littoral.forecast(farm(oysters=OYSTERS), sheet(tmp_path, "shell height (mm)", length), workers=1)
    fresh = figure(forecast, "stock at the stop, fresh", "t/ha")
    np.testing.assert_allclose(fresh.high / fresh.value, 1.56)


def test_tissue_narrows_its_range_only_with_a_size_which_may_come_from_an_earlier_forecast(tmp_path):
    tissue = float(littoral.run(farm(oysters=OYSTERS)).oysters_mean_dry_weight.sel(time=DAY))
    for sampled, factor in (([], 2.06), (["chlorophyll_half_saturation"], 1.6)):
        described = farm(oysters=OYSTERS | {"sampled": sampled})
        forecast = littoral.forecast(described, sheet(tmp_path, "dry tissue (g)", tissue), workers=1)
        dry = figure(forecast, "stock at the stop, dry", "t/ha").sel(stage="after")
        assert dry.high / dry.value == pytest.approx(factor)


def test_a_blade_without_a_width_counts_by_its_length(tmp_path):
    path = sheet(tmp_path, "length (cm),max width (cm)", (40, 10), (60, ""))
    forecast = littoral.forecast(farm(kelp=KELP), path, workers=1)
    assert forecast.sample_observed.item() == pytest.approx((0.75 * 4 * 1 + 0.00289 * 60**1.709) / 2)


def test_a_sheet_in_inches_and_pounds_with_gaps_is_read_and_only_the_scenario_is_warned_of(tmp_path):
    path = sheet(tmp_path, "Avg blade length (in),Yield (lbs/ft)", (20, 1), (24, ""))
    forecast = littoral.forecast(farm(kelp=KELP), path, workers=1)
    np.testing.assert_allclose(forecast.sample_observed, [22 * 2.54, 0.45359237 / 0.3048])
    unused, fouled = json.loads(forecast.attrs["warnings"])
    assert "nothing in this scenario uses" in unused and "fouling season" in fouled


@pytest.mark.filterwarnings("error:.*overrules")
def test_the_scenario_gives_a_zone_only_to_a_sample_that_states_none(tmp_path):
    local = farm(kelp=KELP)
    local["time"]["file_time_zone"] = "UTC-10:00"
    for written, expected in (("T06:00Z", "06:00"), ("T06:00", "16:00")):
        forecast = littoral.forecast(local, sheet(tmp_path, "blade area (dm2)", 2, day=DAY + written), workers=1)
        assert forecast.sample_time.values[0] == np.datetime64(f"{DAY}T{expected}")


@pytest.mark.parametrize("truth", [3.25, 3.5])
def test_many_samples_find_a_value_between_two_runs(tmp_path, truth):
    """The runs lie at 3 and 3.85, and nine exact samples leave the prior next to no say."""
    key = "chlorophyll_half_saturation"
    lengths = littoral.run(farm(oysters=OYSTERS | {key: f"{truth} mg/m3"})).oysters_mean_shell_length[40::10]
    lengths.to_series().rename("shell height (mm)").to_csv(tmp_path / "shells.csv")
    forecast = littoral.forecast(farm(oysters=OYSTERS | {key: "3 mg/m3"}), tmp_path / "shells.csv", workers=1)
    assert forecast.parameter_value.sel(stage="after").item() == pytest.approx(truth, rel=0.01)


def test_a_missed_sample_is_in_the_answer_and_a_later_run_drops_the_forecast(command, tmp_path):
    (tmp_path / "farm.yaml").write_text(json.dumps(farm(kelp=KELP) | {"output": {"variables": ["kelp_frond_area"]}}))
    assert command("forecast", "farm.yaml", "--observations", sheet(tmp_path, "area (dm2)", 900), "-o", "out")[0] == 0
    answers = json.loads((tmp_path / "out/summary.json").read_text("utf-8"))["studies"]
    assert "but the updated run misses a sample and a crop passes what real farms reach." in answers["forecast"]
    assert command("run", "farm.yaml", "-o", "out", "--overwrite")[0] == 0
    assert "With the sample" not in (tmp_path / "out/report.html").read_text("utf-8")
