"""Studies of results that are means over their intervals, beside others that are instants."""

import numpy as np
import pytest
import xarray as xr
from support import SURROUNDINGS, example_process, scenario

import littoral

SUNLIT = {**{name: it for name, it in SURROUNDINGS.items() if name != "par"}, "cloud_cover": 0.3}
KELP = example_process("sugar_kelp", harvest="2021-04-04 06:00")


def farm(**sections):
    return scenario({"kelp": KELP}, forcing=SUNLIT, days=5, version=2, **sections)


def test_a_measure_of_means_leaves_out_the_first_instant_and_the_time_of_absence():
    texts = ["mean(surface_par)", "max(surface_par) from 2021-04-01 to 2021-04-03", "min(kelp_temperature_limitation)"]
    swept = littoral.sweep(
        farm(), {"output.every": ["1 d", "2 d"]}, measures=[*texts, "min(kelp_frond_area)"], workers=1
    )
    daily = littoral.run(farm()).surface_par.values
    np.testing.assert_allclose(swept.mean_surface_par, daily[1:].mean())
    np.testing.assert_allclose(swept.min_kelp_temperature_limitation, 1)  # at 12 degC
    np.testing.assert_allclose(swept.min_kelp_frond_area, 1)  # the seed
    np.testing.assert_allclose(swept.max_surface_par_from_2021_04_01_to_2021_04_03, [daily[2], daily[1:3].mean()])
    assert swept.member_time_bounds.dtype.kind == "M"


def test_a_sweep_keeps_the_bounds_of_its_means(tmp_path):
    swept = littoral.sweep(farm(), {"domain.depth": [3, 4]}, variables=["par"], workers=1, output=tmp_path)
    single = littoral.run(farm())
    with xr.open_dataset(tmp_path / "sweep.nc") as stored:
        np.testing.assert_array_equal(stored.time_bounds, single.time_bounds)
    np.testing.assert_array_equal(swept.par[1], single.par)


def test_an_observation_dated_by_its_day_meets_the_mean_of_that_day(tmp_path):
    (tmp_path / "seen.csv").write_text(
        "date,surface_par (umol/m2/s),kelp_frond_area (dm2)\n2021-04-02,300,1\n2021-04-04,300,1\n"
    )
    results = littoral.run(farm())
    scored = littoral.score(farm(), tmp_path / "seen.csv", workers=1)
    np.testing.assert_allclose(
        scored.surface_par_modelled[0], results.surface_par.sel(time=["2021-04-03", "2021-04-05"])
    )
    np.testing.assert_allclose(
        scored.kelp_frond_area_modelled[0], results.kelp_frond_area.sel(time=["2021-04-02", "2021-04-04"])
    )


@pytest.mark.parametrize(("latitude", "is_fouled"), [(56, True), (-56, False)])
def test_a_best_harvest_in_the_fouling_season_is_warned_of(latitude, is_fouled, recwarn):
    described = scenario({"kelp": example_process("sugar_kelp")}, days=100, version=2, initial={})
    described["forcing"] |= {"nitrate": "0.1 g/m3", "ammonium": "0 g/m3"}
    described["site"]["latitude"] = latitude
    littoral.design(described, {"processes.kelp.harvest": "2021-05-01..2021-07-05"}, maximise="kelp_yield", workers=1)
    littoral.sweep(described, {"processes.kelp.harvest": ["2021-05-01", "2021-07-05"]}, variables=[], workers=1)
    assert sum("2021-07-05, lies in the fouling season" in str(it.message) for it in recwarn) == 2 * is_fouled


@pytest.mark.parametrize(("harvest", "count"), [("2021-05-20", 0), ("2021-06-05", 1), (None, 1)])
def test_so_is_a_crop_that_stands_into_it_whatever_is_varied(harvest, count, recwarn):
    described = scenario({"kelp": example_process("sugar_kelp")}, days=70, version=2, initial={})
    described["forcing"] |= {"nitrate": "0.1 g/m3", "ammonium": "0 g/m3"}
    described["processes"]["kelp"] |= {"harvest": harvest} if harvest else {}
    swept = littoral.sweep(described, {"processes.kelp.foot_depth": [1, 2]}, variables=[], workers=1)
    assert sum("fouling season" in str(it.message) for it in recwarn) == count
    assert swept.attrs.get("caveats", "").count("fouling") == count


def test_a_sweep_warns_once_of_members_beyond_real_farms():
    with pytest.warns(littoral.InputWarning, match="in some runs kelp holds more fresh weight than the 80 t/ha"):
        littoral.sweep(farm(), {"processes.kelp.density": [20, 5000, 6000]}, variables=[], workers=1)
