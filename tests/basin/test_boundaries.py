"""The level along an open boundary, and the return of water that has left through it."""

import warnings

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from hypothesis import given, settings
from hypothesis import strategies as st
from support import assert_budgets_close, scenario

import littoral
from littoral.jit.threads import THREADS_VARIABLE
from littoral.running.folder import FolderRun
from littoral.scenario.assembly import assemble
from littoral.scenario.loading import written_out

HOUR = 3600.0
START = pd.Timestamp("2021-04-01")
POOL = {"size": [3000, 5000], "cells": [3, 5], "depth": 10}  # its western faces lie at y = 500, 1500 ... 4500


def pool(sea, bathymetry=POOL, days=1, initial=None, **domain):
    keys = {"type": "basin", "bathymetry": bathymetry, "open_boundaries": {"sea": {"side": "west", **sea}}, **domain}
    return scenario(domain=keys, days=days, forcing={"wind_speed": 0}, initial=initial or {}, output={"every": "1 h"})


def imposed(described, hours=(0,)):
    """`[time, face]`, with the faces in the order of their cells: by rows from the south."""
    parts = assemble(littoral.load(described))._parts
    return parts._boundaries.levels(START.timestamp() + HOUR * np.array(hours, float), parts._still)


def wave(amplitude=1, phase=0):
    return {"phases_from": "start", "wave": {"amplitude": amplitude, "phase": phase, "period": "12 h"}}


def gauge(path, hours, levels):
    pd.DataFrame({"time": START + pd.to_timedelta(hours, "h"), "level (m)": levels}).to_csv(path, index=False)
    return {"file": str(path)}


def test_harmonics_are_interpolated_as_complex_amplitudes():
    points = [{"at": [0, 0], "tide": wave(1, 350)}, {"at": [0, 5000], "tide": wave(1, 10)}]
    at_phase_0, at_phase_90 = imposed(pool({"points": points}), [0, 3])[:, 2]
    assert (at_phase_0, at_phase_90) == pytest.approx((0.985, 0), abs=5e-4)


def test_gauges_count_by_their_distance_along_the_edge_in_any_order_each_with_its_datum():
    points = [{"at": [-800, 3500], "level": 4}, {"at": [300, -500], "level": 1.5, "offset": "-150 cm"}]
    assert imposed(pool({"points": points, "offset": 10}))[0] == pytest.approx([11, 12, 13, 14, 14])


def test_the_distance_runs_round_a_corner():
    points = [{"at": [0, 5000], "level": 0}, {"at": [3000, 0], "level": 8}]
    levels = imposed(pool({"side": ["south", "west"], "points": points}))[0]
    assert levels == pytest.approx([4.5, 5.5, 6.5, 7.5, 3.5, 2.5, 1.5, 0.5])


def test_a_gauge_in_degrees_is_placed_on_a_projected_map(tmp_path):
    bed = bed_file(tmp_path / "bed.asc", 0, -2500, 1000) | {"crs": "+proj=aeqd +lat_0=56 +lon_0=0 +datum=WGS84"}
    points = [{"at": ["0 deg", f"{56 + it} deg"], "level": it} for it in (-0.03, 0.03)]
    described = littoral.load(pool({"points": points}, bed))
    for same in (described, written_out(described)):
        assert imposed(same)[0] == pytest.approx(np.arange(-2, 3) / 111.34, abs=1e-5)


def test_a_boundary_all_round_has_no_seam():
    points = [{"at": [0, 2500], "level": 0}, {"at": [3000, 2500], "level": 1}]
    levels = imposed(pool({"side": ["west", "east", "south", "north"], "points": points}))[0]
    assert np.sort(levels)[[0, 7, 8, 15]] == pytest.approx([0, 0.5, 0.5, 1])
    assert np.sort(levels) == pytest.approx(1 - np.sort(levels)[::-1])


def test_what_a_point_leaves_out_comes_from_the_boundary():
    points = [{"at": [0, 500], "tide": wave(1)}, {"at": [0, 4500], "tide": wave(2), "level": 7}]
    assert imposed(pool({"points": points, "level": 3}))[0] == pytest.approx([4, 5.25, 6.5, 7.75, 9])


@settings(max_examples=15)
@given(st.dictionaries(st.integers(-10, 60), st.floats(-2, 2), min_size=1, max_size=5))
@pytest.mark.filterwarnings("ignore:.*has no effect")
def test_the_level_between_any_gauges_is_the_straight_line(levels):
    points = [{"at": [-200, 100 * place], "level": level} for place, level in levels.items()]
    expected = np.interp([5, 15, 25, 35, 45], *zip(*sorted(levels.items()), strict=True))
    assert imposed(pool({"points": points}))[0] == pytest.approx(expected, abs=1e-9)


def test_a_factor_and_a_delay_leave_the_mean_level_alone(tmp_path):
    hours = np.arange(-12, 36)
    record = gauge(tmp_path / "gauge.csv", hours, 2 + np.cos(2 * np.pi * hours / 12))
    for sea in ({"tide": wave()}, {"level": record}):
        levels = imposed(pool({**sea, "factor": 1.2, "delay": "1 h"}, mean_level=2), [1, 3, 4, 7])[:, 0]
        assert levels == pytest.approx([3.2, 2.6, 2, 0.8])


def test_a_delay_needs_the_record_earlier(tmp_path):
    record = gauge(tmp_path / "gauge.csv", np.arange(25), np.zeros(25))
    with pytest.raises(littoral.InputError, match=r"sea.level.*needs 2021-03-31 23:30.*read 30 min earlier"):
        littoral.load(pool({"level": record, "delay": "30 min"}))


@pytest.mark.parametrize(
    ("hours", "fault", "told"),
    [
        ([5], -9.99, "to -9.99 m at 2021-04-01 05:00"),
        ([5, 6, 7], 9.999, "to 9.999 m at 2021-04-01 05:00"),
        ([], 0, ""),
    ],
)
def test_a_gauge_that_jumps_is_pointed_out(tmp_path, hours, fault, told):
    times = np.arange(-48, 72)
    record = gauge(tmp_path / "gauge.csv", times, np.where(np.isin(times, hours), fault, 2 * np.cos(times / 2)))
    with warnings.catch_warnings(action="ignore"):
        found = " ".join(assemble(littoral.load(pool({"level": record}))).setup.warnings)
    assert told in found and ("jumps" in found) == bool(told)


@pytest.mark.parametrize("share", [0, 0.1, 1])
def test_a_tide_that_is_added_to_a_record_of_itself_is_pointed_out(tmp_path, share):
    hours = np.arange(48)
    record = gauge(tmp_path / "gauge.csv", hours, 0.3 * np.sin(hours / 15) + share * np.cos(2 * np.pi * hours / 12))
    with warnings.catch_warnings(action="ignore"):
        found = " ".join(assemble(littoral.load(pool({"level": record, "tide": wave()}))).setup.warnings)
    assert ("added to it again" in found) == (share == 1)


def test_a_ramp_leads_from_still_water_to_the_tide():
    sea = {"tide": wave(), "offset": 0.5, "ramp": "24 h"}
    assert imposed(pool(sea, mean_level=1), [0, 6, 12, 24])[:, 0] == pytest.approx(
        [1.5, 1.5 - 0.14645, 2, 2.5], abs=1e-5
    )
    assert imposed(pool(sea, mean_level=1, initial_level=-1), [0, 12])[:, 0] == pytest.approx([-1, 0.75])
    assert (littoral.run(pool(sea, days=0.05, mean_level=1)).water_level[0] == 1.5).all()


def test_a_level_that_varies_along_the_edge_dies_away_inside_as_laplace_has_it():
    """With linear friction alone, the steady level is harmonic."""
    y = np.arange(125, 4000, 250)
    points = [{"at": [0, float(it)], "level": float(0.01 * np.cos(np.pi * it / 4000))} for it in y]
    bed = {"size": [2000, 4000], "cells": [8, 16], "depth": 10}
    physics = {"linear_friction": 0.02, "coriolis": False, "momentum_advection": False}
    level = littoral.run(pool({"points": points}, bed, 0.25, **physics)).water_level[-1]
    exact = 0.01 * np.cos(np.pi * level.y / 4000) * np.cosh(np.pi * (2000 - level.x) / 4000) / np.cosh(np.pi / 2)
    assert float(abs(level - exact).max()) < 1e-4


@pytest.fixture
def ocean(tmp_path):
    """A gridded level that rises by 1 m a degree northward, 0.5 m a degree eastward and 0.01 m an hour."""
    time, lat, lon = np.arange(25.0), np.arange(55.5, 56.6, 0.1), np.arange(-0.53, 0.5, 0.1)
    level = 0.01 * time[:, None, None] + (lat[:, None] - 56) + 0.5 * lon
    axes = {"time": ("time", time, {"units": "hours since 2021-04-01"}), "latitude": lat, "longitude": lon}
    data = xr.Dataset({"zos": (tuple(axes), 100 * level, {"units": "cm"})}, axes)
    data.to_netcdf(tmp_path / "ocean.nc")
    data.where(data.longitude < 0).to_netcdf(tmp_path / "coast.nc")
    data.where(data.longitude < -0.4).to_netcdf(tmp_path / "far.nc")
    return tmp_path


def bed_file(path, x, y, size, rows=5):
    path.write_text(f"ncols 2\nnrows {rows}\nxllcorner {x}\nyllcorner {y}\ncellsize {size}\n" + "10 10\n" * rows)
    return {"file": str(path), "positive": "down"}


@pytest.mark.parametrize("rows", [5, 50])
def test_a_gridded_level_is_read_all_along_the_boundary(ocean, rows):
    bed = bed_file(ocean / "bed.asc", 0, 55.9, 0.2 / rows, rows) | {"geographic": True}
    exact = 0.1 + (0.2 * (np.arange(rows) + 0.5) / rows - 0.1)
    assert imposed(pool({"level_map": {"file": str(ocean / "ocean.nc")}}, bed), [10])[0] == pytest.approx(
        exact, abs=1e-6
    )
    # With land beyond it, the last water lies 0.03 degrees to the west.
    beside_land = imposed(pool({"level_map": {"file": str(ocean / "coast.nc")}}, bed), [10])[0]
    assert beside_land == pytest.approx(exact - 0.015, abs=1e-6)
    with pytest.raises(littoral.InputError, match=r"sea.level_map.*far.nc.*no values near the boundary"):
        littoral.load(pool({"level_map": {"file": str(ocean / "far.nc")}}, bed))


def test_a_gridded_level_needs_the_projection_of_a_metric_map(ocean):
    sea, bed = {"level_map": {"file": str(ocean / "ocean.nc")}}, bed_file(ocean / "bed.asc", 0, -2500, 1000)
    with pytest.raises(littoral.InputError, match=r"level_map.*reference_system"):
        littoral.load(pool(sea, bed))
    bed["reference_system"] = "+proj=aeqd +lat_0=56 +lon_0=0 +datum=WGS84"
    assert imposed(pool(sea, bed))[0] == pytest.approx(np.arange(-2, 3) / 111.34, abs=1e-5)


@pytest.mark.parametrize(
    ("hours", "keys", "message"),
    [
        (
            np.delete(np.arange(25), [5, 6, 7]),
            {},
            r"gauge.csv, level: .*gap of 4 h from 2021-04-01 04:00.*the tide",
        ),
        (np.arange(0, 25, 6), {}, r"6 h apart.*misses the tide"),
        (np.delete(np.arange(25), [5, 6, 7]), {"max_gap": "4 h"}, None),
        (np.delete(np.arange(25), [5]), {}, None),
        (np.delete(np.arange(-20, 25), [5, 6, 7]), {}, None),  # before the run
        (np.arange(0, 49, 24), {}, None),
    ],
)
def test_a_gap_of_hours_in_a_gauge_is_warned_of(tmp_path, hours, keys, message):
    record = gauge(tmp_path / "gauge.csv", hours, np.sin(hours / 2)) | keys
    if message:
        with pytest.warns(littoral.InputWarning, match=message):
            littoral.load(pool({"level": record}))
        box = {"type": "box", "depth": 5, "tide": {"water_level": record}}
        with pytest.warns(littoral.InputWarning, match="water_level: .*misses the tide"):
            littoral.load(scenario(domain=box, days=1, forcing={}))
    with warnings.catch_warnings(action="error", category=littoral.InputWarning):
        littoral.load(pool({"level": record} | ({"tide": wave()} if message else {})))  # then it is only the surge


def test_points_with_other_constituents_are_warned_of():
    tides = [{"M2": {"amplitude": 1}}, {"M2": {"amplitude": 1}, "S2": {"amplitude": 0.3}}]
    with pytest.warns(littoral.InputWarning, match="only some of the points have S2"):
        littoral.load(pool({"points": [{"at": [0, 5000 * at], "tide": it} for at, it in enumerate(tides)]}))


def creek(sea, days):
    """It fills and empties as one. Its water holds 1 g/m3 of nitrate, and the sea none."""
    sea = {**sea, "water": {"nitrate": "0 g/m3"}}
    described = pool(sea, {"size": [300, 100], "cells": [3, 1], "depth": 10}, days, {"nitrate": "1 g/m3"})
    results = littoral.run(described, {"time.step": 10, "output.every": "5 min", "domain.linear_friction": 0.05})
    assert_budgets_close(results, 1e-12)
    return results.nitrogen_in.values, (results.water_depth * results.cell_area).sum(("y", "x")).values


def test_the_share_of_the_sea_grows_as_thatcher_and_harleman_have_it(tmp_path):
    record = gauge(tmp_path / "gauge.csv", np.arange(7), 0.1 * np.abs(np.arange(7) - 1))
    entered, volume = creek({"level": record, "return_time": "4 h"}, 0.25)
    at = 12 * np.array([2, 3, 5])  # a quarter, half and all of the time after the turn
    shares = 1 - (entered[at + 1] - entered[at - 1]) / (volume[at + 1] - volume[at - 1])
    assert shares == pytest.approx([0.146, 0.5, 1], abs=0.003)


@pytest.mark.parametrize(("return_time", "share"), [("6 h", 0.5), (0, 0)])
def test_half_of_a_flood_that_lasts_the_return_time_is_returned_water(return_time, share):
    entered, volume = creek({"tide": wave(0.5), "return_time": return_time}, 0.5)
    assert entered[-1] / (volume[-1] - volume.min()) == pytest.approx(share, abs=0.003)


def test_nothing_returns_before_anything_has_left():
    assert creek({"tide": wave(0.5, 180), "return_time": "6 h"}, 0.2)[0][-1] == 0


@pytest.fixture
def open_bay(bay):
    points = [{"at": [0, 0], "tide": wave(1, 80)}, {"at": [0, 2000], "tide": wave(0.98, 81)}]
    sea = {"side": "west", "points": points, "ramp": "9 h", "delay": 100, "return_time": "3 h"}
    sea["water"] = {"nitrate": "0 g/m3"}
    zones = {"flats": {"region": {"depth": [-2, 2]}, "bed_roughness": 0.02}}
    described = bay(days=0.75, open_boundaries={"sea": sea}, bed_roughness=0.001, friction_regions=zones)
    described["domain"]["bathymetry"]["cells"] = [24, 16]
    described["initial"] = {"nitrate": {"depth": [0, 8], "values": [0.1, 1], "unit": "g/m3"}, "ammonium": "0.2 g/m3"}
    return littoral.load(described)


def test_returning_water_is_booked_makes_no_new_extremes_and_is_the_same_on_any_threads(open_bay, monkeypatch):
    results = littoral.run(open_bay)
    assert_budgets_close(results, 1e-12)
    assert 0 <= results.nitrate.min() < results.nitrate.max() <= 1 + 1e-12
    np.testing.assert_allclose(results.ammonium, 0.2, rtol=1e-10)
    monkeypatch.setenv(THREADS_VARIABLE, "2")
    xr.testing.assert_equal(littoral.run(open_bay), results)


def test_a_restart_remembers_the_water_that_has_left(open_bay, tmp_path):
    open_bay = open_bay.with_overrides({"output.every": "1 h"})
    FolderRun(open_bay, tmp_path / "whole").run(lambda _: True, 1e9)
    FolderRun(open_bay, tmp_path / "parts").run(lambda done: done < 0.53, 1e9)  # just after low water
    with xr.open_dataset(tmp_path / "parts" / "restart.nc") as restart:
        assert ((restart.returning_time_left > 0) & (restart.returning_time_left < 2 * HOUR)).any()
    FolderRun(open_bay, tmp_path / "parts", resume=True).run(lambda _: True, 1e9)
    xr.testing.assert_equal(*(xr.load_dataset(tmp_path / name / "results.nc") for name in ("whole", "parts")))


@pytest.mark.parametrize(
    ("sea", "message"),
    [
        ({"points": [{"at": [0, 0]}]}, r"sea.points.0.*no water level"),
        ({"points": [{"level": 0}]}, r"sea.points.0.at.*required"),
        ({"points": [{"at": [0, 0], "level": 0}], "level": 1}, r"sea.level.*every point has its own"),
        ({"points": [{"at": [x, 900], "level": 0} for x in (0, -500)]}, r"sea.points.*0 and 1 lie at the same place"),
        ({"points": [{"at": [5e5, 6e6], "level": 0}]}, r"points.0.at.*km from the boundary.*y 500 to 4500"),
        ({"points": [{"at": [0, 0], "level": 0}], "side": ["west", "east"]}, r"sea.side.*opposite sides"),
        ({"points": [{"at": [0, 0], "tide": {"X9": {"amplitude": 1}}}]}, r"points.0.tide.X9"),
        ({"level": 0, "level_map": {"file": "sea.nc"}}, r"sea.level_map.*Keep one"),
        ({"level": 0, "offset": -11}, r"no water reaches the west edge"),
        ({"level": 0, "return_time": "-1 h"}, r"sea.return_time.*out of range"),
    ],
)
def test_bad_boundaries_are_refused_by_name(sea, message):
    with pytest.raises(littoral.InputError, match=message):
        littoral.load(pool(sea))
