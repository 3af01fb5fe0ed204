"""Every study answers in one sentence, and shows its tables in plain words and the scenario's own units."""

import io
import json

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from matplotlib.image import imread
from support import SURROUNDINGS, scenario

import littoral
from littoral.results.plots.canvas import panels
from littoral.results.plots.drawing import Drawing
from littoral.studies.output.answers import study_answer
from littoral.studies.output.places import best_cell
from littoral.studies.output.shown_tables import shown_tables, table_notes

pytestmark = pytest.mark.filterwarnings("ignore::littoral.InputWarning")

DECAY, DYE = "processes.dye.decay", "dye_concentration"
SEA = {**SURROUNDINGS, "nitrate": "5 umol/L", "ammonium": "0 g/m3", "temperature": "50 degF"}
KELP = {"type": "sugar_kelp", "area": "1 ha", "line_spacing": 4, "seed_density": 200}


def kelp(**keys):
    return scenario({"kelp": KELP | keys}, forcing=SEA, initial={}, version=2)


def table_of(study, name):
    return next(it for it in shown_tables(study, 60) if it.name == name)


def test_a_sweep_names_its_ends(decaying):
    study = littoral.sweep(decaying, {DECAY: [0.1, 0.0, 0.2]}, measures=[DYE], workers=1)
    assert study_answer(study) == (
        "The final concentration of dye runs from 1 with the decay of dye at 0 1/d,"
        f" down to {np.exp(-2):.3g} with the decay of dye at 0.2 1/d."
    )
    members = table_of(study, "members")
    assert members.header == ["decay of dye (1/d)", "final concentration of dye"]
    assert members.rows[0] == ["0.1", "0.368"]
    assert table_notes(study) == [f"In the scenario, decay of dye is {DECAY}."]


def test_draws_give_their_percentiles_first(decaying, tmp_path):
    drawn = {"processes.dye.initial": "uniform(1, 2)"}
    study = littoral.sweep(decaying, drawn, draws=20, measures=[f"max({DYE})"], workers=1, output=tmp_path)
    low, median, high = np.percentile(study["processes.dye.initial"], [5, 50, 95])
    assert f"is {median:.3g}, and nine in ten of the 20 draws lie from {low:.3g} to {high:.3g}." in study_answer(study)
    page = (tmp_path / "report.html").read_text("utf-8")
    assert page.index(study_answer(study)) < page.index("<h3>Percentiles") < page.index("<h3>Members")
    assert json.loads((tmp_path / "summary.json").read_text("utf-8"))["answer"] == study_answer(study)
    assert len(pd.read_csv(tmp_path / "sweep.csv")) == 20


def test_someone_elses_summary_is_left_alone(decaying, tmp_path):
    (tmp_path / "summary.json").write_text('{"mine": 1}')
    littoral.sweep(decaying, {DECAY: [0, 1]}, variables=[], workers=1, output=tmp_path)
    assert (tmp_path / "summary.json").read_text() == '{"mine": 1}'


@pytest.mark.parametrize("measure", ["kelp_yield", "kelp_fresh_yield_per_metre", "kelp_total_fresh_yield"])
def test_a_yield_has_its_range(measure):
    study = littoral.sweep(kelp(), {"processes.kelp.seed_density": [100, 200]}, measures=[measure], workers=1)
    most = study[measure].max().item()
    assert f"(80 % range {most / 3.2:.2g} to {most * 3.2:.2g})" in study_answer(study)
    assert f"{'fresh' if 'fresh' in measure else 'dry'} yield" in study_answer(study)


def test_members_whose_errors_differ_are_given_no_range():
    sets = {"processes.kelp.parameter_set": ["farm", "broch_2012"]}
    study = littoral.sweep(kelp(initial={"frond_area": 0.02}), sets, workers=1)
    assert study_answer(study).count("(no range)") == 2


def test_a_study_is_shown_in_the_scenarios_units_and_stored_in_the_engines(tmp_path):
    (tmp_path / "sea.csv").write_text("date,T (degF)\n2021-04-01,41\n2021-04-11,59\n")
    described = kelp(area="1 acre")
    described["forcing"]["temperature"] = {"file": str(tmp_path / "sea.csv"), "column": "T"}
    measures = ["max(temperature)", "gain(temperature)", "mean(nitrate)", "kelp_yield"]
    study = littoral.sweep(described, {"domain.depth": [4]}, measures=measures, workers=1)
    assert (study.max_temperature.item(), study.kelp_yield.units) == (pytest.approx(15), "t ha-1")
    shown = table_of(study, "members")
    assert [it.rpartition(" ")[2] for it in shown.header] == ["(m)", "(°F)", "(°F)", "(µmol/L)", "(lb/acre)"]
    assert shown.rows == [["4", "59", "18", "5", f"{study.kelp_yield.item() * 892.18:.3g}"]]


@pytest.mark.parametrize(
    ("question", "expected"),
    [
        ({"require": f"{DYE} >= 0.5"}, "are met with the decay of dye up to 0.069"),  # ln 2 / 10
        ({"require": f"{DYE} <= 0.5"}, "are met with the decay of dye from 0.069"),
        (
            {"require": f"{DYE} >= 2"},
            "met in none of the 17 trials across the bounds, where the final concentration of dye is 0.135 to 1",
        ),
        (
            {"minimise": DYE},
            "lowest, the final concentration of dye is 0.135, with the decay of dye at 0.2 1/d, on a bound",
        ),
        ({"maximise": DECAY, "require": f"{DYE} >= 0.5"}, "The highest decay of dye that meets the requirements"),
    ],
)
def test_a_design_gives_its_answer_first(decaying, question, expected):
    study = littoral.design(decaying, {DECAY: "0..0.2"}, workers=1, **question)
    assert expected in study_answer(study)
    trials = table_of(study, "trials")
    assert ("yes" in trials.rows[0]) == (study.best_trial >= 0)
    assert len({row[0] for row in trials.rows}) == len(trials.rows)


def test_sensitivity_names_what_matters_most(decaying):
    bounds = {"domain.depth": "2..8 m", "processes.dye.initial": "1..3"}
    study = littoral.sensitivity(decaying, bounds, measures=[DYE], samples=4, workers=1)
    expected = (
        f"most on the initial value of dye, which from 1 to 3 changes it by {2 / np.e:.3g} on average, against 0 "
    )
    assert expected in study_answer(study)
    assert table_of(study, "indices").rows[1][:2] == ["water depth", "2 to 8 m"]


def test_a_score_and_a_fit_stand_beside_the_naive_guess(decaying, tmp_path):
    days = np.arange(1, 11)
    seen = np.exp(-0.2 * days)
    pd.DataFrame({"date": np.datetime64("2021-04-01") + days, DYE: seen}).to_csv(tmp_path / "seen.csv", index=False)
    error = np.sqrt(np.mean((np.exp(-0.1 * days) - seen) ** 2))
    expected = f"by {error:.3g} (RMSE of 10 observations), against {seen.std():.3g} for guessing their mean."
    assert study_answer(littoral.score(decaying, tmp_path / "seen.csv", workers=1)).endswith(expected)
    for hold_out, test in ((0.3, "on held-out data misses"), (0, "tested on nothing held out")):
        fit = littoral.calibrate(decaying, tmp_path / "seen.csv", {DECAY: "0.01..1"}, hold_out=hold_out, workers=1)
        assert study_answer(fit).startswith("The fit sets the decay of dye to 0.2 1/d (95 % interval 0.2 to 0.2)")
        assert test in study_answer(fit)


def test_a_map_marks_the_site_and_names_the_best_cell(tmp_path):
    """The grid counts longitudes from 0 to 360, and light is what the kelp lacks."""
    axes = {"time": pd.date_range("2021-03-30", periods=15), "lat": [56.0, 56.1], "lon": [350.0, 350.1]}
    light = xr.DataArray(np.ones((15, 1, 1)) * [[5, 10], [20, 15]], axes, attrs={"units": "umol m-2 s-1"})
    light.to_dataset(name="par").to_netcdf(tmp_path / "sea.nc")
    described = kelp() | {"site": {"latitude": 56.0, "longitude": -10.0}}
    described["forcing"]["par"] = {"file": str(tmp_path / "sea.nc"), "column": "par"}
    study = littoral.site_map(described, measures=["kelp_yield"], workers=1)
    assert "the best for the dry yield of kelp is at 56.1° N, 10° W, 11.1 km from the site" in study_answer(study)
    assert f"against {study.kelp_yield[0, 0].item():.3g} t/ha" in study_answer(study)
    marks = {it.get_label(): it.get_xydata().tolist() for it in littoral.plot_study(study).axes[0].lines}
    assert marks == {"best cell: 56.1° N, 10° W": [[350.0, 56.1]], "the site: 56° N, 10° W": [[350.0, 56.0]]}
    assert table_of(study, "cells").rows[0][:2] == ["56.1", "350"]


@pytest.mark.parametrize("height", [2.92, 2.78, 3.4])
def test_the_panels_of_a_plot_are_cut_out_whole(height):
    figure, axes = panels(3, height=height)
    for panel, colour in zip(axes, ("red", "lime", "blue"), strict=True):
        panel.set_facecolor(colour)
    images = [imread(io.BytesIO(it)) for it in Drawing(figure).panels()]
    assert [it[len(it) // 2, it.shape[1] // 2, :3].tolist() for it in images] == np.eye(3).tolist()
    assert all((it[[0, -1], :, :3] == 1).all() and (it[:, [0, -1], :3] == 1).all() for it in images)


def test_samples_answer_too(tmp_path):
    lengths = np.arange(20.0, 50.0, 5)
    rows = {"length (mm)": lengths, "weight (g)": 1e-4 * lengths**3, "piece": [1, 1, 1, 2, 2, 2]}
    pd.DataFrame(rows).to_csv(tmp_path / "rope.csv", index=False)
    fit = littoral.fit_length_weight(tmp_path / "rope.csv", "length", "weight")
    assert "6 individuals is 0.0001 × length to the power 3 (95 % interval 3 to 3)" in study_answer(fit)
    rope = littoral.rope_biomass(tmp_path / "rope.csv", rope="10 cm", weight="weight", sample="piece")
    assert study_answer(rope).startswith(f"The rope carries {1e-7 * (lengths**3).sum() / 0.2:.3g} kg/m (95 % interval")
    groups = littoral.compare_groups(tmp_path / "rope.csv", "length", ["piece"])
    assert study_answer(groups) == "The values of length show a difference by piece (p = 0.021)."  # t = 3.67 on 4


@pytest.mark.parametrize(
    ("arguments", "sheet", "expected"),
    [
        (["score"], "frond lngth (cm),n\n", '--column "kelp_frond_length=frond lngth"'),
        (["calibrate", "--vary", "processes.kelp.size_factor=0.2..5"], "kelp_frond_area (dm2),n\n", "count as one"),
    ],
)
def test_one_sample_of_a_crop_is_sent_to_forecast(command, tmp_path, arguments, sheet, expected):
    (tmp_path / "farm.yaml").write_text(json.dumps(kelp()))
    (tmp_path / "blades.csv").write_text(f"date,{sheet}2021-04-05,6,1\n2021-04-05,5,1\n2021-04-05,7,1\n")
    status, printed = command(*arguments, "farm.yaml", "--observations", "blades.csv", "--workers", 1)
    assert status == 2
    assert expected in printed
    assert "use littoral forecast" in printed


def test_a_growers_sheet_is_scored_without_naming_its_columns(tmp_path):
    sheet = tmp_path / "blades.csv"
    sheet.write_text("date,Blade length (mm),blade width (cm),yield (kg/m)\n2021-04-05,60,1,0.1\n2021-04-05,80,1,0.3\n")
    with pytest.warns(littoral.InputWarning, match="'Blade length' as kelp_frond_length, 'yield' as kelp_fresh"):
        study = littoral.score(kelp(), sheet, workers=1)
    assert study["kelp_frond_length_observed"].item() == pytest.approx(7)
    assert study["kelp_fresh_weight_per_metre_observed"].item() == pytest.approx(0.2)
    two = kelp()
    two["processes"]["deep"] = KELP
    with pytest.raises(littoral.InputError, match="no column is named after a variable"):
        littoral.score(two, sheet, workers=1)


def test_draws_without_a_harvest_are_not_counted_among_those_that_break_even():
    farm = kelp(harvest="2021-04-05", economics={"currency": "USD", "costs": {"boat": "900 per year"}})
    drawn = {"processes.kelp.harvest": "uniform(2021-04-05, 2021-04-15)"}
    study = littoral.sweep(farm, drawn, draws=10, measures=["kelp_break_even_price"], variables=[], workers=1)
    count = int((study["processes.kelp.harvest"] <= np.datetime64("2021-04-11")).sum())
    assert f"nine in ten of the {count} draws that have one lie" in study_answer(study)
    assert study_answer(study).endswith(f"; {10 - count} of the 10 runs have none.")


def test_a_break_even_price_is_shown_per_pound_beside_a_price_per_pound():
    economics = {"currency": "USD", "price": "0.5 $/lb", "costs": {"boat": "900 per year"}}
    farm = kelp(harvest="2021-04-05", economics=economics)
    study = littoral.sweep(farm, {"processes.kelp.economics.price": [0.5, 1]}, variables=[], workers=1)
    members = table_of(study, "members")
    shown = members.rows[0][members.header.index("break-even price of kelp (USD/lb)")]
    assert float(shown.replace(",", "")) == pytest.approx(0.4536 * study["kelp_break_even_price"][0].item(), rel=5e-3)


def test_one_sample_of_two_measures_gives_no_narrow_interval(tmp_path):
    """No one size of seed gives both, and either alone can be matched exactly."""
    sheet, key = tmp_path / "blades.csv", "processes.kelp.initial.frond_area"
    sheet.write_text("date,blade length (cm),yield (kg/m)\n2021-04-05,60,0.1\n")
    with pytest.warns(littoral.InputWarning, match="matches it exactly and ignores the rest"):
        study = littoral.calibrate(kelp(initial={"frond_area": 1}), sheet, {key: "0.01..10 dm2"}, workers=1)
    assert [study["low"].item(), study["high"].item()] == pytest.approx([0.01, 10])


def test_a_caveat_reaches_the_answer_past_any_number_of_other_warnings():
    """Each of the first members has a warning of its own, and only the last passes 16 kg/m."""
    dates = [f"2021-04-{day}" for day in range(12, 19)]
    heavy = {"processes.kelp.initial.frond_area": ["1 dm2", "100 dm2"], "processes.kelp.harvest": dates}
    study = littoral.sweep(kelp(), heavy, variables=[], workers=1)
    assert "more warnings about the input are not shown" in study.warnings
    assert "than the 16 kg/m that real farms reach" in study.warnings
    assert study_answer(study).endswith(
        ", but some runs pass what real farms reach and the best run stops before its harvest."
    )


def test_a_name_is_not_taken_for_a_caveat():
    name = "that real farms reach"
    described = scenario({name: KELP | {"deploy": "2021-05-01"}}, forcing=SEA, initial={}, version=2)
    study = littoral.sweep(described, {"light.extinction": [0.1, 0.2]}, variables=[], workers=1)
    assert name in study.warnings
    assert json.loads(study.caveats) == []


def test_draws_of_which_none_has_the_measure_have_no_percentiles():
    farm = kelp(harvest="2021-05-05", economics={"currency": "USD", "costs": {"boat": "900 per year"}})
    drawn = {"light.extinction": "uniform(0.1, 0.2)"}
    study = littoral.sweep(farm, drawn, draws=3, measures=["kelp_break_even_price"], variables=[], workers=1)
    assert study.kelp_break_even_price_percentiles.isnull().all()
    assert study_answer(study) == "None of the 3 members has a break-even price of kelp."
    assert littoral.plot_study(study).axes[0].get_title().endswith("no member has one")


@pytest.mark.parametrize(
    ("measure", "best"),
    [("fish_peak_deposition", 1), ("fish_deposition_area", 1), ("kelp_yearly_cost", 1), ("costa_yield", 2)],
)
def test_the_best_cell_has_the_least_waste_or_cost_and_the_most_crop(measure, best):
    assert best_cell(xr.Dataset({measure: ("cell", [np.nan, 1.0, 2.0])}), measure) == (best, "best")
