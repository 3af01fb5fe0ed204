"""The basin against the column, and on grids that are stretched, rotated or geographic."""

import numpy as np
import pytest
from support import rms, scenario

import littoral
from validation.basin_exact import M2_PERIOD, case

WEATHER = {
    "wind_east": 7,
    "wind_north": 3,
    "air_temperature": 9,
    "air_pressure": 1010,
    "relative_humidity": 80,
    "cloud_cover": 0.4,
}
LAYERED = {
    "temperature": {"depth": [3, 12], "values": [12, 6]},
    "salinity": {"depth": [5, 15], "values": [30, 32]},
    "nitrate": {"depth": [3, 12], "values": [0.02, 0.2], "unit": "g/m3"},
    "ammonium": "0.01 g/m3",
    "phosphate": "0.02 g/m3",
    "phytoplankton": "0.1 g/m3",
    "zooplankton": "0.02 g/m3",
}


def mohid_file(path, x_edges, y_edges, depth, kind=5, angle=0):
    header = f"ILB_IUB : 1 {len(y_edges) - 1}\nJLB_JUB : 1 {len(x_edges) - 1}\nCOORD_TIP : {kind}\nORIGIN : 0 0\n"
    cells = np.full((len(x_edges) - 1) * (len(y_edges) - 1), depth)
    blocks = {"XX": x_edges, "YY": y_edges, "GridData2D": cells}
    text = "".join(f"<Begin{tag}>\n" + "\n".join(map(str, it)) + f"\n<End{tag}>\n" for tag, it in blocks.items())
    path.write_text(f"{header}GRID_ANGLE : {angle}\n{text}")
    return {"file": str(path)}


def open_sea(bathymetry, layers):
    """Cells so large that nothing reaches the middle one from the edges."""
    edges = {side: {"side": side, "level": 0} for side in ("west", "east", "south", "north")}
    return {"type": "basin", "bathymetry": bathymetry, "layers": layers, "open_boundaries": edges}


def test_a_uniform_basin_reproduces_the_column():
    wide = open_sea({"size": [1e9, 1e9], "cells": [3, 3], "depth": 20}, 20)
    runs = []
    for domain in (wide, {"type": "column", "depth": 20, "layers": 20}):
        described = scenario({"plankton": {"type": "npzd"}}, domain=domain, days=5, forcing=WEATHER, initial=LAYERED)
        runs.append(littoral.run(described, {"time.step": 60, "output.every": "6 h"}))
    basin, column = runs[0].isel(x=1, y=1), runs[1]
    for name in ("temperature", "salinity", "velocity_east", "velocity_north", "nitrate", "phytoplankton"):
        change = rms(column[name].values - column[name].values[0])
        assert rms(basin[name].values - column[name].values) < 0.02 * change, name


def test_wind_drives_the_same_current_however_the_grid_is_turned(tmp_path):
    edges, currents = np.linspace(0, 9e8, 4), []
    for angle in (0, 27):
        domain = open_sea(mohid_file(tmp_path / f"{angle}.dat", edges, edges, 10, angle=angle), 1)
        results = littoral.run(scenario(domain=domain, days=1, forcing={"wind_east": 10, "wind_north": 0}, initial={}))
        currents.append([float(results[f"velocity_{side}"][-1, 0, 1, 1]) for side in ("east", "north")])
    assert currents[1] == pytest.approx(currents[0], abs=1e-5)
    assert currents[0][1] < 0, "the current turns to the right of the wind in the north"


@pytest.mark.parametrize("is_geographic", [False, True])
@pytest.mark.parametrize("side", ["west", "east", "south", "north"])
def test_a_standing_tide_on_a_stretched_grid(tmp_path, side, is_geographic):
    """The gain at the head of a channel of 50 km by 10 m, with linear friction, is 1.2963."""
    along, across = 50_000 * np.linspace(0, 1, 41) ** 1.3, np.array([0, 500])
    x, y = (along, across) if side in ("west", "east") else (across, along)
    if is_geographic:
        x, y = np.degrees(x / 6_371_000) / np.cos(np.radians(60)), 59.99 + np.degrees(y / 6_371_000)
    sea = {"side": side, "tide": {"phases_from": "start", "M2": {"amplitude": 0.01}}}
    described = case((1, 1), [[1]], 6 * M2_PERIOD, 120, 36, linear_friction=1e-4, open_boundaries={"sea": sea})
    described["domain"]["bathymetry"] = mohid_file(tmp_path / "bed.dat", x, y, 10, kind=4 if is_geographic else 5)
    level = littoral.run(described).water_level[-6:]
    assert float(np.sqrt(2 * (level**2).mean("time")).max()) / 0.01 == pytest.approx(1.2963, rel=0.01)


def test_horizontal_viscosity_damps_a_seiche_at_its_known_rate():
    length, viscosity, shape = 10_000, 500, np.cos(np.pi * (np.arange(20) + 0.5) / 20)
    domain = {
        "bed_drag": 0,
        "implicitness": 0.5,
        "horizontal_viscosity": viscosity,
        "initial_level": [list(shape / 1e3)],
    }
    results = littoral.run(case((length, 500), np.full((1, 20), 10), 20_000, 20, **domain))
    energy = (9.81 * results.water_level**2 + 10 * results.velocity_east[:, 0] ** 2).sum(("y", "x"))
    rate = float(np.log(energy[0] / energy[1])) / 20_000
    assert rate == pytest.approx(viscosity * (np.pi / length) ** 2, rel=0.05)


def test_a_jet_does_not_feed_on_a_deep_open_corner():
    """Nothing but the tide drives this bay, and filling it takes about 3 cm/s."""
    sea = {"side": ["west", "south"], "tide": {"phases_from": "start", "M2": {"amplitude": 1.5}}}
    bed = np.linspace(80, 10, 14) + np.random.default_rng(2).uniform(-5, 5, (14, 14))
    results = littoral.run(
        case((10_000, 10_000), bed, 20 * 86400, 300, 50, coriolis=True, open_boundaries={"sea": sea})
    )
    assert float(results.current_speed.max()) < 0.15


def test_the_water_keeps_all_the_heat_that_it_is_given():
    described = case((2000, 1000), [[2, 4, 6, 8], [3, 5, 7, 9]], 86400, 120, layers=4)
    described["forcing"] |= {"heat_flux": "-50 W/m2", "net_shortwave": "150 W/m2", "salinity": 30}
    results = littoral.run(described | {"initial": {"temperature": 10}, "light": {"bed_heating": True}})
    heat = 1027 * 3985 * (results.temperature.mean("layer") * results.water_depth).mean(("y", "x"))
    assert float(heat[1] - heat[0]) == pytest.approx(100 * 86400, rel=1e-9)
