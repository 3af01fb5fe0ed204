"""The zero of a layer, a cell or a date without the culture is no value."""

import numpy as np
import pytest
from support import SURROUNDINGS, example_process, scenario

import littoral
from littoral import InputError, InputWarning
from littoral.core.variables import Variable
from littoral.studies.measures import Measure

LENGTH = "mussels_shell_length"
MUSSELS = {"type": "mussel_deb", "density": 100, "weight_factor": 0.2, "initial": {"shell_length": "30 mm"}}
FOOD = SURROUNDINGS | {"chlorophyll": "3 mg/m3"}


@pytest.fixture
def rope():
    """Mussels of 30 mm hang from 2 to 6 m, in layers of 1 m."""
    column = {"type": "column", "depth": "10 m", "layers": 10, "mixing": "1e-3 m2/s"}
    return scenario({"mussels": MUSSELS | {"top": "2 m", "bottom": "6 m"}}, domain=column, forcing=FOOD, initial={})


def measured(described, *measures):
    swept = littoral.sweep(described, {"site.longitude": [0]}, measures=measures, variables=[], workers=1)
    by_text = {it.attrs["measure"]: it.item() for it in swept.data_vars.values() if "measure" in it.attrs}
    return [by_text[text] for text in measures]


def as_release_0_1_0_wrote(results):
    older = results.drop_vars("mussels_presence").copy(deep=True)
    for variable in older.data_vars.values():
        variable.attrs = {name: variable.attrs[name] for name in ("long_name", "units") if name in variable.attrs}
    return older


def lengths(tmp_path, *rows):
    (tmp_path / "lengths.csv").write_text("\n".join([f"date,depth (m),{LENGTH} (mm)", *rows]))
    return tmp_path / "lengths.csv"


def test_the_ends_of_a_rope_have_whole_mussels(rope, tmp_path):
    path = lengths(tmp_path, *(f"2021-04-01,{depth},30" for depth in (2, 2.2, 4, 6)))
    results, narrow = littoral.run(rope), littoral.run(rope, {"output.variables": [LENGTH]})
    for run in (rope, results, narrow, as_release_0_1_0_wrote(results)):
        np.testing.assert_allclose(littoral.score(run, path)[f"{LENGTH}_modelled"], 30)


def test_a_sweep_draws_the_mean_of_the_layers_that_hold_the_rope(rope):
    swept = littoral.sweep(rope, {"site.longitude": [0, 1]}, measures=[LENGTH], variables=[LENGTH], workers=1)
    assert littoral.plot_study(swept).axes[-1].lines[0].get_ydata()[0] == pytest.approx(30)


def test_samples_from_where_there_is_no_rope_are_counted_and_left_out(rope, tmp_path):
    with pytest.warns(InputWarning, match="no value at 2 of the 3 observations, which are left out"):
        scored = littoral.score(rope, lengths(tmp_path, "2021-04-01,4,28", "2021-04-01,6.3,50", "2021-04-01,9,50"))
    assert (scored[f"{LENGTH}_count"].item(), scored[f"{LENGTH}_bias"].item()) == (1, pytest.approx(2))
    with pytest.raises(InputError, match=r"lengths\.csv.*no stock where and when"):
        littoral.score(rope, lengths(tmp_path, "2021-04-01,9,30"))


def test_a_fit_passes_over_such_samples(rope, tmp_path):
    path = lengths(tmp_path, *(f"2021-04-01,{depth},24" for depth in (2, 4, 6)), "2021-04-01,9,90")
    bounds = {"processes.mussels.initial.shell_length": "10..40 mm"}
    with pytest.warns(InputWarning, match="left out"):
        assert littoral.calibrate(rope, path, bounds, hold_out=0, workers=1).estimate == pytest.approx(24, rel=1e-4)


def test_measures_take_only_the_layers_and_dates_with_mussels(rope):
    rope["processes"]["mussels"] |= {"deploy": "2021-04-03", "harvest": "2021-04-08"}
    last = littoral.run(rope)[LENGTH].sel(time="2021-04-07", depth=2.5).item()
    texts = [f"min({LENGTH}) at 6 m", f"min({LENGTH})", "min(mussels_mean_shell_length)", LENGTH, f"gain({LENGTH})"]
    assert measured(rope, *texts) == pytest.approx([30, 30, 30, last, last - 30])
    # An amount is truly zero: there are 100 mussels at five of the eleven outputs.
    assert measured(rope, "mean(mussels_density)", "mussels_density") == pytest.approx([500 / 11, 0], rel=0.01)


def test_a_measure_of_nothing_is_no_number(rope):
    with pytest.warns(InputWarning, match="NaN in 1 of 1 members, which have no stock"):
        nothing, water = measured(rope, f"max({LENGTH}) at 8 m", "mean(temperature)")
    assert np.isnan(nothing) and water == 12
    with pytest.raises(littoral.RunError, match="no stock to measure"):
        littoral.design(rope, {"processes.mussels.density": (1, 9)}, maximise=f"{LENGTH} at 8 m", workers=1)


def test_a_true_zero_still_counts(rope):
    rope["forcing"]["chlorophyll"] = {"depth": [3.9, 4.1], "values": [3, 0], "unit": "mg/m3"}
    fed, starved, both = measured(rope, *(f"mussels_food_limitation{at}" for at in (" at 2 m", " at 6 m", "")))
    assert (starved, both) == (0, pytest.approx(fed / 2)) and fed > 0


def test_cells_outside_the_farm_do_not_count():
    basin = {"type": "basin", "bathymetry": {"size": [400, 100], "cells": [4, 1], "depth": 5}}
    mussels = MUSSELS | {"top": "1 m", "bottom": "2 m", "region": {"point": [50, 50]}}
    forcing = {name: it for name, it in FOOD.items() if name not in ("current_speed", "bed_stress")} | {"wind_speed": 0}
    bay = scenario({"mussels": mussels}, domain=basin, days=0.05, forcing=forcing, initial={})
    places = {"farm": [50, 50], "open": [350, 50]}
    bay["output"] = {"stations": places, "regions": {name: {"point": it} for name, it in places.items()}}
    names = [LENGTH, "mussels_mean_shell_length", f"station_{LENGTH}", f"region_{LENGTH}"]
    assert measured(bay, *(f"min({name})" for name in names)) == pytest.approx([30] * 4)


def test_nor_do_the_columns_of_a_stored_flow():
    """Three columns of two layers. The first two hold mussels, in their lower layer, and the second's are starving."""
    variables = {
        "time": Variable(("time",), np.zeros(1), {}),
        "mussels_presence": Variable(("time", "segment"), np.array([[0, 0, 0, 1, 1, 0]]), {}),
        "mussels_food": Variable(("time", "column"), np.array([[0.8, 0, 0]]), {"mean_over": "mussels"}),
    }
    assert Measure.parse("mussels_food").of(variables) == 0.4


@pytest.mark.parametrize("variable", ["kelp_frond_area", "kelp_dry_weight", "kelp_standing_dry_weight"])
@pytest.mark.parametrize("sampled", ["2021-04-07 12:00", "2021-04-08 00:00", "2021-04-08 11:00"])
def test_a_sample_from_the_harvest_meets_the_crop(variable, sampled, tmp_path):
    farm = scenario({"kelp": example_process("sugar_kelp", harvest="2021-04-08")})
    crop = littoral.run(farm)[variable].sel(time="2021-04-07")
    (tmp_path / "crop.csv").write_text(f"date,{variable} ({crop.units})\n{sampled},1\n")
    with pytest.warns(InputWarning, match="nearest output that holds the culture"):
        assert littoral.score(farm, tmp_path / "crop.csv")[f"{variable}_modelled"].item() == crop.item() > 0


def test_an_empty_line_has_no_weight(tmp_path):
    farm = scenario({"kelp": example_process("sugar_kelp", harvest="2021-04-08")})
    (tmp_path / "crop.csv").write_text("date,kelp_dry_weight (g/m2)\n2021-04-08 11:00,0\n2021-04-10 00:00,5\n")
    with pytest.warns(InputWarning, match="is zero at 1 of"):
        assert littoral.score(farm, tmp_path / "crop.csv").kelp_dry_weight_modelled.values.tolist() == [[0, 0]]
