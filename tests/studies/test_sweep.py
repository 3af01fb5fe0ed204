import csv

import numpy as np
import pytest
import xarray as xr
from scipy import stats
from support import COLUMN

import littoral
from littoral import InputError, InputWarning
from littoral.scenario.examples import example_scenario
from littoral.studies import sweep

DECAY, DEPTH = "processes.dye.decay", "processes.kelp.foot_depth"


def assert_member_is_run(member, single):
    for name, expected in single.data_vars.items():
        if expected.dtype.kind == "f":
            np.testing.assert_allclose(member[name], expected, rtol=1e-9, atol=0, err_msg=name)


def test_a_member_on_vector_lanes_equals_its_single_run():
    fjord = littoral.load(example_scenario("fjord-farm")).with_overrides({"time.stop": "2021-10-21"})
    depths = [f"{depth} m" for depth in range(12, 21)]
    swept = littoral.sweep(fjord, {"domain.depth": depths, DEPTH: [1, 4]}, workers=1)
    assert swept.nitrate.dims == ("domain.depth", DEPTH, "time", "depth")
    assert swept[DEPTH].units == "m"
    for key in ({"domain.depth": "12 m", DEPTH: 4}, {"domain.depth": "19 m", DEPTH: 1}):
        single = littoral.run(fjord, key)
        assert_member_is_run(swept.sel(key), single)
        np.testing.assert_array_equal(swept.sel(key).member_depth, single.depth)


def test_members_with_other_times_and_layers_are_padded(decaying):
    values = {"time.stop": ["2021-04-03", "2021-04-05"], "domain.layers": [1, 2]}
    swept = littoral.sweep(decaying | {"domain": COLUMN}, values)
    np.testing.assert_array_equal(swept.member_depth[0], [[4, np.nan], [2, 6]])
    assert swept.dye_concentration.count(["time", "depth"]).values.tolist() == [[3, 6], [5, 10]]


def test_members_with_other_processes_keep_their_own_flows(farm):
    choices = [None, {"type": "mussel_deb", "density": 5, "initial": {"shell_length": 20}}]
    swept = littoral.sweep(farm, {"processes.mussels": choices})
    for index, choice in enumerate(choices):
        member, single = swept.isel({"processes.mussels": index}), littoral.run(farm, {"processes.mussels": choice})
        flows = [it.nitrogen_flow.assign_coords(reaction=it.reaction_name.values) for it in (member, single)]
        np.testing.assert_array_equal(flows[0].sel(reaction=flows[1].reaction), flows[1])
        assert member.mussels_structure.isnull().all() == (choice is None)


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        ("0.1..0.3 by 0.1", [0.1, 0.2, 0.3]),
        ("0 1/d .. 0.01 1/h by 0.12 1/d", [0, 0.12, 0.24]),
        (np.array([0.5]), [0.5]),
    ],
)
def test_ranges_give_the_exact_solution(decaying, given, expected):
    swept = littoral.sweep(decaying, {DECAY: given}, measures=["dye_concentration", "gain(dye_concentration)"])
    np.testing.assert_allclose(swept[DECAY], expected)
    np.testing.assert_allclose(swept.final_dye_concentration, np.exp(-10 * np.array(expected)), rtol=1e-4)
    np.testing.assert_allclose(swept.gain_dye_concentration, swept.final_dye_concentration - 1)


def test_a_range_of_dates(farm):
    swept = littoral.sweep(farm, {"processes.kelp.deploy": "2021-04-02..2021-04-09 by 3 d"}, variables=[])
    assert swept["processes.kelp.deploy"].dt.day.values.tolist() == [2, 5, 8]
    assert (np.diff(swept.kelp_yield) < 0).all()


@pytest.mark.parametrize(
    ("text", "distribution"),
    [
        ("uniform(1, 3)", stats.uniform(1, 2)),
        ("normal(10, 2)", stats.norm(10, 2)),
        ("normal(0, 1, 0, 50)", stats.halfnorm()),
        ("lognormal(2, 1.5)", stats.lognorm(np.log(1.5), scale=2)),
        ("loguniform(1, 100)", stats.loguniform(1, 100)),
        ("triangular(0, 1, 4)", stats.triang(0.25, 0, 4)),
    ],
)
def test_percentile_bands_follow_the_distribution(decaying, text, distribution):
    swept = littoral.sweep(decaying, {"processes.dye.initial": text}, draws=50, variables=["dye_*"], workers=1)
    levels = distribution.cdf(swept.dye_concentration_percentiles.isel(time=-1, depth=0) / np.exp(-1))
    np.testing.assert_allclose(levels, [0.05, 0.25, 0.5, 0.75, 0.95], atol=0.03)  # a draw covers 0.02
    assert "temperature" not in swept


def test_a_failed_member_is_reported_and_the_rest_stand(decaying):
    with pytest.warns(InputWarning, match="1 of 3 members failed.*out of range"):
        swept = littoral.sweep(decaying, {DECAY: [-1, 0, 0.1]})
    assert [bool(it) for it in swept.failure.values] == [True, False, False]
    assert swept[DECAY].units == "d-1"
    legend = littoral.plot_study(swept).axes[0].get_legend()
    assert [it.get_text() for it in legend.get_texts()] == ["0 /d", "0.1 /d"]
    np.testing.assert_allclose(swept.dye_concentration.isel(time=-1, depth=0), [np.nan, 1, np.exp(-1)], rtol=1e-6)


@pytest.mark.parametrize(
    ("values", "settings", "message"),
    [
        ({"processes.dye.decai": range(1000)}, {}, "decai: unknown key. Did you mean 'decay'"),
        ({DECAY: ["1 m", "2 m"]}, {}, "does not convert"),
        ({DECAY: []}, {}, "no value"),
        ({DECAY: [1, 1]}, {}, "given twice"),
        ({DECAY: [1, 1.0]}, {}, "given twice"),
        ({DECAY: "uniform(0, 1)"}, {"draws": 1e2}, "draws.*whole number"),
        ({DECAY: "uniform(0, 1)"}, {"draws": 5, "seed": -1}, "seed.*whole number"),
        ({}, {}, "no key"),
        ({DECAY: "0..1"}, {}, "no step"),
        ({DECAY: "1..0 by 1"}, {}, "lower bound first"),
        ({DECAY: "0..1 by 1e-9"}, {}, "step"),
        ({DECAY: "uniform(0, 1)"}, {}, "draws"),
        ({DECAY: "normal(1, 0)"}, {"draws": 5}, "spread above zero"),
        ({DECAY: "normul(1, 1)"}, {"draws": 5}, "Did you mean 'normal'"),
        ({DECAY: [1]}, {"variables": ["dye_concentratoin"]}, "Did you mean 'dye_concentration'"),
        ({DECAY: [1]}, {"measures": ["maxi(dye_concentration)"]}, "Did you mean 'max'"),
        ({DECAY: [1]}, {"measures": ["dye_concentration at 9 m"]}, "not in the water"),
        ({DECAY: [1]}, {"measures": ["max(dye_concentration) from 2022-01-01"]}, "dates within the run"),
        ({DECAY: [1]}, {"workers": 0}, "workers"),
    ],
)
def test_bad_input_fails_at_once(decaying, values, settings, message):
    with pytest.raises(InputError, match=message):
        littoral.sweep(decaying, values, **settings)


def test_yield_and_removal_are_per_hectare_of_farm(farm):
    single = littoral.run(farm).isel(time=[0, -1])
    swept = littoral.sweep(farm, {"domain.area": ["1 ha", "5 ha"], "processes.kelp.area": ["1 ha"]}).squeeze()
    assert float(swept.kelp_yield[0]) == pytest.approx(float(single.kelp_dry_weight[-1]) * 1e4 / 1e6)
    assert float(swept.kelp_removed_nitrogen[0]) == pytest.approx(np.diff(single.kelp_standing_nitrogen)[0] * 10)
    assert float(swept.kelp_yield[1]) == pytest.approx(float(swept.kelp_yield[0]), rel=0.2)


def test_the_automatic_choice_keeps_to_its_budget(farm, monkeypatch):
    monkeypatch.setattr(sweep, "_MOST_AUTOMATIC_BYTES", 1000)
    with pytest.warns(InputWarning, match="only the series behind the measures"):
        swept = littoral.sweep(farm, {DEPTH: [0, 1]}, variables="auto")
    assert [name for name, it in swept.data_vars.items() if "time" in it.dims] == ["kelp_standing_dry_weight"]


def test_the_command_writes_three_files_and_overwrites_none_unasked(command, tmp_path):
    arguments = ["sweep", "--example", "fjord-farm", "--set", "time.stop=2021-10-03", "-o", "out"]
    arguments += ["--vary", "site.name='=1+1', '$x^$'", "--vary", f"{DEPTH}=1..2 m by 1"]
    assert command(*arguments)[0] == 0
    assert sorted(it.name for it in (tmp_path / "out").glob("*sweep*")) == ["sweep.csv", "sweep.nc", "sweep.png"]
    with (tmp_path / "out" / "sweep.csv").open(encoding="utf-8-sig") as file:
        assert [row[0] for row in csv.reader(file)] == ["site.name", "'=1+1", "'=1+1", "$x^$", "$x^$"]
    with xr.open_dataset(tmp_path / "out" / "sweep.nc") as stored:
        assert (stored.study, stored.format_version) == ("sweep", 2)
        assert "weather.csv" in stored.input_checksums
        assert all(panel.get_xlabel() and panel.get_ylabel() for panel in littoral.plot_study(stored).axes)
    status, printed = command(*arguments)
    assert status == 2
    assert "--overwrite" in printed
    assert command(*arguments, "--overwrite")[0] == 0


def test_whole_numbers_are_stored_in_a_type_that_cf_allows(decaying):
    assert littoral.sweep(decaying, {DECAY: [0, 1]})[DECAY].dtype == np.int32


def test_a_trifling_difference_is_not_drawn_as_a_trend(decaying):
    swept = littoral.sweep(decaying, {DECAY: [0, 1e-7]}, measures=["dye_concentration"])
    assert np.ptp(littoral.plot_study(swept).axes[0].get_ylim()) > 0.01


@pytest.mark.parametrize(
    ("values", "draws"), [([2, "6 ft"], None), ("2..3 by 2 ft", None), ("normal(2, 0.1 ft)", 2)], ids=str
)
def test_a_bare_number_beside_another_unit_is_warned_of(farm, values, draws):
    with pytest.warns(InputWarning, match="foot_depth: a number without a unit is not in ft, but in m"):
        study = littoral.sweep(farm, {DEPTH: values}, draws=draws, variables=[], workers=1)
    assert "some values have no unit" in study.caveats


@pytest.mark.parametrize("values", [[2, "3 m"], "2..6 ft by 4", ["2 m", "6 ft"]], ids=str)
def test_units_that_leave_no_doubt_pass(farm, values):
    assert "unit" not in littoral.sweep(farm, {DEPTH: values}, variables=[], workers=1).caveats


@pytest.mark.parametrize(("later", "values"), [(DECAY.upper(), [0.3]), ("processes.dye", [{"type": "tracer"}])])
def test_a_key_that_a_later_one_would_overwrite_is_refused(decaying, later, values):
    with pytest.raises(InputError, match=f"{DECAY}: its values would be replaced by those of {later}"):
        littoral.sweep(decaying, {DECAY: [0.1, 0.2], later: values})
