"""Water that is cut off, discharges that cannot drain, and stations and leases that are out of place."""

import warnings

import numpy as np
import pytest
from support import example_process, scenario

import littoral
from littoral import InputError, InputWarning
from littoral.scenario.assembly import assemble
from littoral.scenario.loading import as_scenario

SEA = {"sea": {"side": "west", "tide": {"phases_from": "start", "M2": {"amplitude": 1}}}}


def strip(depths, processes=None, *, stations=None, **domain):
    """A row of cells of 100 m, with the sea to the west."""
    bathymetry = {"size": [100 * len(depths), 100], "cells": [len(depths), 1], "depth": [depths]}
    domain = {"type": "basin", "bathymetry": bathymetry, "open_boundaries": SEA, **domain}
    forcing = {"temperature": 12, "salinity": 30, "par": "300 umol/m2/s", "wind_speed": 0}
    return scenario(processes, domain=domain, days=1, forcing=forcing, output={"every": "3 h", "stations": stations})


def notes(described):
    with warnings.catch_warnings(action="ignore"):
        return " ".join(assemble(as_scenario(described)).setup.warnings)


def river(x, flow=1, **more):
    return {"it": {"region": {"point": [x, 50]}, "flow": flow, **more}}


@pytest.mark.parametrize(
    ("depths", "message"),
    [
        ([5, 5, None, 3], r"x = 350, y = 50 \(1 ha\) is cut off .* by land.*x = 150"),
        ([5, 5, -2, 3], "behind a sill 2 m above the datum, and the sea rises to 1 m"),
        ([5, -2, 3, -4], "x = 250.*behind a sill 2 m"),
        ([5, -9, -8, -4], "behind a sill 9 m"),
    ],
)
def test_a_river_that_cannot_drain_is_refused(depths, message):
    with pytest.raises(InputError, match=f"rivers.it.region: it cannot drain.*{message}"):
        littoral.load(strip(depths, rivers=river(350)))
    assert "cannot drain" not in notes(strip(depths, rivers=river(350, must_drain=False)))


@pytest.mark.parametrize("depths", [[5, 5, -0.5, 3], [5, -2, -3, -4], [5, -2, -4.3, -4]])
def test_a_river_may_cross_a_flat_or_run_downhill(depths):
    assert "rivers" not in notes(strip(depths, rivers=river(350)))


def test_an_outfall_needs_water_that_comes_and_goes():
    outfall = {"it": {"region": {"point": [350, 50]}, "loads": {"nitrate": "1 g/s"}}}
    for depths, message in (([5, 5, -1.2, 3], "cannot drain"), ([5, 5, 5, -9], "no water comes")):
        with pytest.raises(InputError, match=f"outfalls.it.region: .*{message}"):
            littoral.load(strip(depths, outfalls=outfall))
    assert "Its load waits" in notes(strip([5, 5, 5, -1.2], outfalls=outfall))


@pytest.mark.parametrize(("depth", "is_too_deep"), [(0, False), (3, False), (4.5, True)])
def test_an_outfall_below_the_bed_is_pointed_out(depth, is_too_deep):
    outfall = {"it": {"region": {"point": [350, 50]}, "depth": depth, "loads": {"nitrate": "1 g/s"}}}
    note = "domain.outfalls.it.depth: the water here is only 3 m deep, so it enters the lowest layer."
    assert (note in notes(strip([5, 5, 5, 3], outfalls=outfall, layers=3, open_boundaries={}))) == is_too_deep


def test_a_surge_outside_the_run_does_not_count_as_flushing_a_pond(tmp_path):
    rows = "".join(f"2021-04-0{day},{0.5 * day}\n" for day in range(1, 7))
    (tmp_path / "gauge.csv").write_text(f"time,level (m)\n{rows}")
    sea = {"sea": {"side": "west", "level": {"file": str(tmp_path / "gauge.csv")}}}
    outfall = {"it": {"region": {"point": [350, 50]}, "loads": {"nitrate": "1 g/s"}}}
    described = as_scenario(strip([5, 5, -2, 3], outfalls=outfall, open_boundaries=sea))
    with pytest.raises(InputError, match="behind a sill 2 m above the datum, and the sea rises to 1 m"):
        littoral.load(described)
    assert "cut off" not in notes(described.with_overrides({"time.stop": "2021-04-06"}))


def test_a_spread_discharge_leaves_out_the_ponds():
    described = strip([5, 5, 5, None, 3], rivers={"rain": {"region": {"x": [0, 500]}, "flow": 1}})
    with pytest.warns(InputWarning) as caught:
        results = littoral.run(described)
    assert any("25 % of it cannot drain" in str(it.message) for it in caught)
    assert np.ptp(results.water_level[:, 0, 4].values) == 0


def test_a_closed_lake_fills_as_its_river_says():
    lake = strip([5, 5, 5, None, 3], open_boundaries={}, rivers=river(50, 0.1))
    assert "cut off" not in notes(lake)
    assert littoral.run(lake).water_level[-1, 0, :3].mean() == pytest.approx(0.1 * 86400 / 3e4)
    assert "rises by 2.88 m" in notes(strip([5, 5, 5, None, 3], open_boundaries={}, rivers=river(50)))
    with pytest.raises(InputError, match=r"\(1 ha\) rises by 8.64 m"):
        littoral.load(strip([5, 5, 5, None, 3], open_boundaries={}, rivers=river(450)))


def test_cut_off_water_and_what_lies_in_it_are_pointed_out():
    farm = {"farm": example_process("mussel_deb", region={"x": [100, 400]})}
    told = notes(strip([9, 9, None, 9], farm, stations={"pond": [350, 50], "bay": [50, 50]}))
    assert "1 ha of water (33 %, in 1 cell) is cut off from the open boundary, at x = 350" in told
    assert "processes.farm: 50 % of it lies in water that is cut off" in told
    assert "stations.pond: it lies in water that is cut off" in told and "stations.bay" not in told


@pytest.mark.parametrize("land", [None, -8])
def test_a_station_on_land_is_moved_to_water_that_stays_wet_unless_that_is_far(land):
    depths = [5, 5, 0.3, *[land] * 9]
    with pytest.warns(InputWarning, match="stations.pier: .* is moved 250 m to the water at x = 150"):
        assert (
            assemble(as_scenario(strip(depths, stations={"pier": [400.0, 50]}))).fixed_variables()["station_x"].values
            == 150
        )
    with pytest.raises(InputError, match=r"stations.pier: .*nearest water is at x = 250, y = 50, 900 m away.*within"):
        littoral.load(strip(depths, stations={"pier": [1150, 50]}))
    assert "moved 1 km" in notes(strip(depths, stations={"pier": {"x": 1150, "y": 50, "within": "2 km"}}))


@pytest.mark.parametrize("kind", ["mussel_deb", "sugar_kelp"])
@pytest.mark.parametrize(
    ("length", "told"), [(2.5, ""), (3.5, "50 % of it at low water (down to 3 m)"), (5, "50 % of it at the mean level")]
)
def test_droppers_longer_than_the_water_is_deep(kind, length, told):
    lines = {"line_spacing": 8, "dropper_spacing": 1, "dropper_length": length, "seed_density": 100}
    farm = example_process(kind, region={"x": [100, 300]}, density=None, foot_depth=None, **lines)
    found = notes(strip([20, 20, 4, 1], {"farm": {key: it for key, it in farm.items() if it is not None}}))
    assert told in found and ("it hangs to" in found) == bool(told)


def coarsened_bays(folder, depth, **domain):
    rows = "\n".join(" ".join(map(str, it)) for it in np.nan_to_num(depth[::-1], nan=-9999))
    header = f"ncols {depth.shape[1]}\nnrows {len(depth)}\nxllcorner 0\nyllcorner 0\ncellsize 50\n"
    (folder / "bed.asc").write_text(header + rows)
    bathymetry = {"file": str(folder / "bed.asc"), "positive": "down", "coarsen": 4}
    return strip([1], **domain, bathymetry=bathymetry) | {"version": 2}


@pytest.mark.filterwarnings("ignore::littoral.InputWarning")
def test_a_river_behind_a_narrow_channel_stands_as_high_as_mannings_law_says(tmp_path):
    depth = np.full((12, 96), np.nan)
    depth[:, :8] = depth[:, 88:] = depth[5] = 4.0
    still = {"open_boundaries": {"sea": {"side": "west", "level": 0}}, "momentum_advection": False, "coriolis": False}
    described = coarsened_bays(
        tmp_path, depth, manning=0.03, rivers={"it": {"region": {"point": [4700, 300]}, "flow": 40}}, **still
    )
    slope = (0.03 * 40 / (50 * 4 ** (5 / 3))) ** 2
    assert littoral.run(described).water_level[-1, 1, -1] == pytest.approx(4000 * slope, rel=0.1)
    for plain in ({"domain.bathymetry.keep_channels": False}, {"version": 1}):
        with pytest.raises(InputError, match=r"cannot drain.*add keep_channels: true"):
            littoral.run(described, plain)


@pytest.mark.filterwarnings("ignore::littoral.InputWarning")
def test_no_water_passes_a_wall_and_budgets_close(tmp_path):
    depth = np.full((12, 24), 6.0)
    depth[4:, 12] = depth[4, 12:] = -3.0
    results = littoral.run(coarsened_bays(tmp_path, depth, layers=2))
    assert np.ptp(results.water_level[:, 1:, 3:].values) == 0 < np.ptp(results.water_level[:, 0, 5].values) - 1.8
    assert (
        np.ptp((results.nitrogen_total - results.nitrogen_in + results.nitrogen_out).values)
        < 1e-12 * results.nitrogen_total[0]
    )


@pytest.mark.parametrize(
    ("changes", "cells"),
    [
        ({}, 15),
        ({"version": 1}, 12),
        ({"version": None}, 12),
        ({"version": 1, "domain.bathymetry.keep_channels": True}, 15),
    ],
)
def test_version_1_keeps_its_plain_means_and_is_told_what_they_cut_off(tmp_path, changes, cells):
    depth = np.full((12, 28), np.nan)
    depth[:, :8] = depth[:, 20:] = depth[5] = 4.0
    described = as_scenario(coarsened_bays(tmp_path, depth)).with_overrides(changes)
    with pytest.warns(InputWarning, match="kept in 3 cells" if cells == 15 else "cut off.*add keep_channels: true"):
        assert np.isfinite(assemble(described).fixed_variables()["bed_depth"].values).sum() == cells


@pytest.mark.parametrize(
    ("system", "x", "y", "told"),
    [
        # Bergen: the convergence is about (15° − 5.3°) sin 60.4° in zone 33, and (9° − 5.3°) sin 60.4° in its own.
        ("EPSG:25833", -33_000, 6_734_000, "8 degrees clockwise"),
        ("EPSG:25832", 297_000, 6_701_000, ""),
        # On a polar map, north is towards the origin.
        ("+proj=stere +lat_0=90 +lat_ts=60 +lon_0=0 +datum=WGS84", 2_250_000, -2_250_000, "45 degrees anticlockwise"),
    ],
)
def test_a_map_whose_north_is_far_from_the_true_one_is_pointed_out(tmp_path, system, x, y, told):
    (tmp_path / "bed.asc").write_text(f"ncols 2\nnrows 1\nxllcorner {x}\nyllcorner {y}\ncellsize 100\n5 5")
    found = notes(strip([1], bathymetry={"file": str(tmp_path / "bed.asc"), "positive": "down", "crs": system}))
    assert told in found and ("true north" in found) == bool(told)


@pytest.mark.parametrize("name", ["oresund/scenario", "oresund/farm", "san_francisco/scenario", "san_francisco/farm"])
def test_the_real_bays_set_up_as_they_stand(reference_data, name):
    told = notes(reference_data / "bays" / f"{name}.yaml")
    assert ("it hangs to 6 m" in told) == (name == "san_francisco/farm")
    assert "is moved" not in told and "add keep_channels: true" in told
    kept = notes(as_scenario(reference_data / "bays" / f"{name}.yaml").with_overrides({"version": 2}))
    assert ("cut off" in kept) == name.startswith("oresund")  # one cell, in the file too
