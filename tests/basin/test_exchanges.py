"""Open boundaries, rivers, outfalls and relaxation, and their entries in the ledger."""

import numpy as np
import pytest
from support import assert_budgets_close, assert_pools_not_negative, example_process

import littoral
from littoral.scenario.registry import process_types


def entry(results, name, direction="in"):
    return float(results[f"nitrogen_ledger_{direction}"][-1, list(results.entry_name.values).index(name)])


def volume(results):
    return (results.water_depth * results.cell_area).sum(("y", "x")).values


def test_a_river_fills_a_closed_bay_with_fresh_water_and_its_load(bay):
    river = {"region": {"x": [2750, 3000]}, "flow": "4 m3/s", "water": {"nitrate": "2 g/m3"}}
    described = bay(open_boundaries={}, rivers={"brook": river})
    described["initial"] = {"salinity": described["forcing"].pop("salinity"), "nitrate": "0 g/m3"}
    results = littoral.run(described)
    salt = (results.salinity.mean("layer") * results.water_depth).sum(("y", "x"))
    assert volume(results)[-1] - volume(results)[0] == pytest.approx(4 * 86400, rel=1e-10)
    assert float(salt[-1]) == pytest.approx(float(salt[0]), rel=1e-12)
    assert entry(results, "river brook") == pytest.approx(8 * 86400, rel=1e-12)
    assert_budgets_close(results, 1e-12)


def test_an_outfall_enters_at_its_depth(bay):
    outfall = {"region": {"point": [100, 100]}, "depth": "8 m", "loads": {"ammonium": "10 kg/d"}}
    described = bay(open_boundaries={}, outfalls={"pipe": outfall}, mixing=0) | {"initial": {"ammonium": "0 g/m3"}}
    results = littoral.run(described, {"forcing.wind_east": 0, "forcing.wind_north": 0})
    held = (results.ammonium * results.water_depth * results.cell_area / 3)[-1].sum(("y", "x"))
    assert held.values == pytest.approx([0, 0, 10_000], abs=1e-6)
    assert entry(results, "outfall pipe") == pytest.approx(10_000)


def test_a_load_on_a_dry_flat_waits_for_the_tide(bay):
    outfall = {"region": {"point": [2600, 100]}, "loads": {"ammonium": "1 g/s"}}
    results = littoral.run(bay(outfalls={"pipe": outfall}), {"time.stop": "2021-04-01 12:00", "output.every": "1 h"})
    booked = results.nitrogen_ledger_in[:, list(results.entry_name.values).index("outfall pipe")].values
    assert booked[6] == booked[8] < 6 * 3600
    assert booked[12] == pytest.approx(12 * 3600)
    assert_budgets_close(results, 1e-12)


def test_a_bay_follows_a_measured_level_and_takes_in_the_sea(bay, tmp_path):
    (tmp_path / "gauge.csv").write_text("time,level (cm)\n2021-04-01 00:00,20\n2021-04-02 00:00,120\n")
    level = {"file": str(tmp_path / "gauge.csv"), "column": "level"}
    sea = {"side": "west", "level": level, "water": {"nitrate": "1 g/m3"}}
    described = bay(open_boundaries={"sea": sea}, layers=1, coriolis=False) | {"initial": {"nitrate": "0 g/m3"}}
    results = littoral.run(described, {"forcing.wind_east": 0, "forcing.wind_north": 0})
    assert results.water_level[:, 4, 3].values == pytest.approx(np.linspace(0.2, 1.2, 9), abs=0.005)
    assert entry(results, "open boundary sea") == pytest.approx(volume(results)[-1] - volume(results)[0], rel=0.02)


def test_relaxation_closes_the_gap_at_its_rate_and_is_booked(bay):
    described = bay(open_boundaries={}) | {"initial": {"nitrate": "1 g/m3", "salinity": 30}}
    del described["forcing"]["salinity"]
    described["relaxation"] = {
        "salinity": {"to": 20, "time_scale": "1 d"},
        "nitrate": {"to": "0 g/m3", "time_scale": 2},
    }
    results = littoral.run(described)
    assert results.nitrate[-1].values == pytest.approx(np.exp(-0.5))
    assert results.salinity[-1].values == pytest.approx(20 + 10 / np.e)
    assert entry(results, "relaxation of nitrate", "out") == pytest.approx(volume(results)[0] * (1 - np.exp(-0.5)))


def test_the_budget_of_a_region_closes_through_drying(bay):
    river = {"region": {"point": [2900, 1000]}, "flow": 3, "water": {"nitrate": "2 g/m3"}}
    described = bay({"plankton": {"type": "npzd"}}, rivers={"brook": river}, horizontal_diffusivity=2)
    described["output"]["regions"] = {"head": {"x": [2130, 3000], "y": [300, 1700]}, "mouth": {"depth": [6, 20]}}
    results = littoral.run(described)
    total, entered, left = (results[f"region_nitrogen_{part}"] for part in ("total", "in", "out"))
    assert float(entered[-1].min()) > 0
    assert float(abs(total - total[0] - entered + left).max()) < 1e-12 * float(total.max())


def test_a_front_stays_within_its_bounds_at_long_steps(bay):
    dye = {"dye": {"type": "tracer", "inflow": 0}}
    patch = {"region": {"x": [1500, 2750], "y": [500, 1500]}, "water": {"dye_concentration": 1}}
    results = littoral.run(bay(dye, initial_patches=patch, horizontal_diffusivity=5), {"time.step": "30 min"})
    assert float(results.dye_concentration.min()) >= 0
    assert float(results.dye_concentration.max()) <= 1 + 1e-12


@pytest.mark.parametrize("kind", process_types())
def test_every_process_runs_on_a_drying_bay(bay, kind):
    described = bay({"it": example_process(kind)})
    results = littoral.run(described)
    assert_budgets_close(results)
    assert_pools_not_negative(results, described)


@pytest.mark.parametrize("side", ["west", "east", "south", "north"])
def test_a_boundary_can_follow_a_ragged_outline(bay, side):
    depth = [[None] * 5, [None, None, 5, None, None], [None, 5, 5, 5, None], [None, None, 5, 5, None], [None] * 5]
    sea = {"side": side, "follows_outline": True, "tide": {"phases_from": "start", "M2": {"amplitude": 1}}}
    results = littoral.run(
        bay(bathymetry={"size": [900, 900], "cells": 5, "depth": depth}, open_boundaries={"sea": sea})
    )
    tide = np.cos(2 * np.pi * np.arange(9) * 3 / 12.4206)
    assert results.water_level[:, 2, 2].values == pytest.approx(tide, abs=0.005)
    assert_budgets_close(results)


def test_a_river_wets_a_basin_that_starts_dry(bay):
    river = {"region": {"point": [2900, 1000]}, "flow": 20, "water": {"nitrate": "1 g/m3"}}
    described = bay(open_boundaries={}, mean_level=-20, rivers={"brook": river}) | {"initial": {"nitrate": "1 g/m3"}}
    results = littoral.run(described)
    assert volume(results)[-1] - volume(results)[0] == pytest.approx(20 * 86400, rel=1e-10)
    assert float(results.water_depth[-1].sel(x=125).min()) > 1
    assert float(abs(results.nitrate - 1).max()) < 1e-12
