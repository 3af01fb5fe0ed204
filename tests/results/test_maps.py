"""The maps of a bay: their scales, their shape, and what they say of a farm."""

import json
import re
from functools import reduce

import numpy as np
import pytest
import xarray as xr
from PIL import Image
from support import example_process, scenario

import littoral
from littoral.results.answer import answer
from littoral.results.depletion import Food, depletion
from littoral.results.plots import maps
from littoral.results.plots.colour_scale import colour_scale
from littoral.results.plots.ground import Ground
from littoral.results.report.bay import BayReport
from littoral.results.stocks import stocks_of

FOOD = Food("phytoplankton", [], "phytoplankton", is_prescribed=False, is_left_alone=True)


@pytest.mark.parametrize("cells", [20, 5000])
def test_one_cell_does_not_flatten_a_scale(cells):
    values = np.linspace(1, 2, cells)
    values[3] = 1e6
    scale = colour_scale(values[np.newaxis])
    assert (scale.low, scale.high, scale.greatest, scale.arrows) == (1, pytest.approx(2, abs=0.1), 1e6, "max")


def test_a_small_plume_and_a_lone_cell_still_show():
    values = np.zeros((1, 5000))
    values[0, 0] = 7
    assert colour_scale(values)[:2] == (0, 7)
    values[0, :20] = np.linspace(1, 2, 20)
    assert 0.4 < colour_scale(values).high < 2


def test_depletion_against_the_start():
    cover, later = np.array([1.0, 0, 0, 0]), np.array([[[9, 9, 9, 9], [6, 8, 8, np.nan]]] * 2)
    found = depletion(FOOD, np.full((2, 4), 10.0), later, cover, np.arange(4.0), np.ones(4))
    np.testing.assert_allclose(found.percent, [40, 20, 20, np.nan])
    assert found.is_exact and found.layer == 1


def test_a_gain_is_shown_in_the_layer_that_gains_most():
    later = np.array([[[14.0, 12], [11, 10]]])
    found = depletion(FOOD, np.full((2, 2), 10.0), later, np.array([1.0, 0]), np.arange(2.0), np.ones(2))
    assert (found.layer, found.percent.tolist()) == (0, [-40, -20])


def test_a_scale_keeps_the_lease_that_its_map_is_about():
    values = np.append(np.linspace(0, 1, 500), [6, 7, 8, 9, 10])[np.newaxis]
    assert colour_scale(values, is_signed=True).high < 3
    assert colour_scale(values, is_signed=True, subject=values[0] > 5).high == 8


def test_the_bays_own_gradients_are_not_taken_for_depletion():
    y, x = np.indices((21, 21))
    depth, cover = 9.0 - abs(x - 10) / 2, 1.0 * ((x == 10) & (y == 10))
    food = (20 + 0.3 * y - depth)[np.newaxis]
    found = depletion(FOOD, food, (food * (1 - 0.07 * cover))[np.newaxis], cover, x + 1j * y, depth)
    np.testing.assert_allclose(found.percent[7:14, 7:14], 7 * cover[7:14, 7:14], atol=1e-6)
    assert not found.is_exact and np.isnan(found.percent[0, 0])
    assert depletion(FOOD, food, food[np.newaxis], np.ones((21, 21)), x + 1j * y, depth) is None


def grid(x, y, units="m", **more):
    coordinates = {"x": ("x", x, {"units": units}), "y": ("y", y, {"units": units})}
    return xr.Dataset({"bed_depth": (("y", "x"), np.ones((len(y), len(x)))), **more}, coordinates)


def test_a_square_on_the_ground_is_drawn_square_at_sixty_degrees():
    sheet = maps.site_plan(grid(np.linspace(9, 9.2, 9), np.linspace(59.95, 60.05, 9), "degrees_east"), "")
    sheet.pixels()
    box = sheet.axes.get_window_extent()
    assert box.height / box.width == pytest.approx(1, abs=0.01)


def test_a_narrow_last_cell_ends_where_the_grid_does():
    assert Ground(grid([50.0, 150, 250, 350, 410], [5.0, 15])).bounds == pytest.approx((0, 0, 420, 20))


def test_a_rotated_grid_is_drawn_where_it_lies():
    x, y = np.array([5.0, 15]), np.array([5.0, 15, 25])
    turned = {"map_x": -np.outer(y, [1, 1]), "map_y": np.outer([1, 1, 1], x)}
    ground = Ground(grid(x, y, **{name: (("y", "x"), it, {"units": "m"}) for name, it in turned.items()}))
    assert ground.bounds == pytest.approx((-30, 0, 0, 20))


@pytest.mark.parametrize(("columns", "stretching"), [(9, 1.0), (180, 1.0), (180, 1.1)])
def test_a_frame_of_a_film_is_the_picture_that_it_would_be_alone(columns, stretching):
    ground = Ground(grid(np.arange(columns) ** stretching, np.arange(columns // 2)))
    first = ground.y + 0.1 * ground.x
    below, frames, above = maps.Sheet(ground, [first, first[::-1]], "", "").layers()
    stacks = ([it.convert("RGBA") for it in (below, frame, above)] for frame in frames)
    film = [np.array(reduce(Image.alpha_composite, it).convert("RGB"), int) for it in stacks]
    alone = np.array(maps.Sheet(ground, [first], "", "").pixels(), int)
    assert np.mean(np.abs(film[0] - alone) > 8) < 0.005 < 0.1 < np.mean(np.abs(film[1] - alone) > 8)


@pytest.fixture(scope="module")
def bay():
    sea = {"side": "west", "tide": {"phases_from": "start", "M2": {"amplitude": 1}}}
    bathymetry = {"size": [3000, 2000], "cells": [12, 8], "depth": {"west": 9, "east": -1.5}}
    domain = {"type": "basin", "bathymetry": bathymetry, "open_boundaries": {"sea": sea}}
    farm = example_process("mussel_deb", region={"point": [1000, 1000], "size": [500, 500]})
    forcing, initial = {"temperature": 12, "salinity": 30, "wind_speed": 0}, {"phytoplankton": "3 mg Chl/m3"}
    output = {"every": "3 h", "stations": {"$a_b$": [100, 100]}}
    return scenario({"farm": farm}, domain=domain, days=1, forcing=forcing, initial=initial, output=output)


@pytest.mark.filterwarnings("ignore::littoral.InputWarning")
def test_the_depletion_in_a_report_is_that_against_a_run_without_the_farm(bay):
    results, without = littoral.run(bay), littoral.run(bay | {"processes": {}})
    lost = 1 - results.phytoplankton[1:, 0, 3:5, 3:5].mean() / without.phytoplankton[1:, 0, 3:5, 3:5].mean()
    report = BayReport(results, list(stocks_of(results)))
    (picture,) = report.effects().pictures
    told = re.search(r"hold (\S+) % less phytoplankton than without any farm", picture.caption)
    assert float(told[1]) == pytest.approx(100 * float(lost), rel=0.05)
    assert Ground(results).leases["farm"].bounds == pytest.approx((750, 750, 1250, 1250))
    assert [it.description for it in report.site().pictures] == ["depth of the bed", "current"]


@pytest.mark.filterwarnings("ignore::littoral.InputWarning")
def test_a_depletion_against_the_water_around_is_not_called_the_farms_effect(bay):
    relaxed = {"relaxation": {"phytoplankton": {"to": "3 mg Chl/m3", "time_scale": "9 d"}}}
    results = littoral.run(bay | relaxed)
    (picture,) = BayReport(results, list(stocks_of(results))).effects().pictures
    assert picture.description == "local depletion of phytoplankton, not the whole effect"
    assert picture.caption.startswith("One run cannot give") and "compare SCENARIO --without farm" in picture.caption


@pytest.mark.filterwarnings("ignore::littoral.InputWarning")
def test_a_harvested_crop_has_no_size_on_the_maps_of_a_report(bay):
    results = littoral.run(bay, {"processes.farm.harvest": "2021-04-01T20:00"})
    assert maps.variable_map(results, "farm_mean_shell_length", [0, 8], hides_dry=True).scale.least > 0


@pytest.mark.filterwarnings("ignore::littoral.InputWarning")
def test_the_answer_does_not_take_a_hill_for_the_tide(bay):
    hilly = {"domain.bathymetry.depth.east": -20, "forcing": {"wind_speed": 0}, "initial": {}}
    told = re.search(r"water level ranges from (\S+) to (\S+) m", answer(littoral.run(bay | {"processes": {}}, hilly)))
    assert (float(told[1]), float(told[2])) == pytest.approx((-1, 1), abs=0.1)


@pytest.mark.filterwarnings("ignore::littoral.InputWarning")
def test_check_tells_the_grid_and_draws_it(bay, tmp_path, command):
    (tmp_path / "bay.yaml").write_text(json.dumps(bay))

    def check():
        status, printed = command("check", "bay.yaml")
        assert status == 0
        return " ".join(printed.split())

    told = check()
    for fact in ("96 columns of 250 m", "open faces 8: sea", "leases farm 25 ha", "step 2 min, 720 times", "run time"):
        assert fact in told
    assert "map bay-check.png" in check() and Image.open("bay-check.png").width > 1000
    (tmp_path / "bay-check.png").write_text("mine")
    assert "left as it is" in check() and (tmp_path / "bay-check.png").read_text() == "mine"
