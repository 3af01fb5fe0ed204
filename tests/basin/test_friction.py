"""Friction that varies over the map."""

import numpy as np
import pytest
import xarray as xr
from support import scenario

import littoral
from littoral.scenario.assembly import assemble

LOWER_HALF = {"x": [2000, 4000]}


def channel(**domain):
    """4 km long and 5 m deep, with a fall of 4 cm."""
    ends = {"up": {"side": "west", "level": 0.02}, "down": {"side": "east", "level": -0.02}}
    bathymetry = {"size": [4000, 200], "cells": [20, 1], "depth": 5}
    keys = {"type": "basin", "bathymetry": bathymetry, "open_boundaries": ends, "momentum_advection": False, **domain}
    forcing = {"wind_speed": 0, "temperature": 10, "salinity": 30}
    return scenario(domain=keys, days=0.5, forcing=forcing, initial={}, output={"every": "12 h"})


def grid(path, rows, x=0, y=0, size=2000):
    header = (
        f"ncols {len(rows[0])}\nnrows {len(rows)}\nxllcorner {x}\nyllcorner {y}\ncellsize {size}\nNODATA_value -9\n"
    )
    path.write_text(header + "".join(" ".join(map(str, row)) + "\n" for row in rows))
    return str(path)


def at_faces(described):
    """From west to east."""
    return assemble(littoral.load(described))._parts.flow.faces["friction"][:-1]


@pytest.mark.parametrize(
    ("law", "upper", "lower", "drag"),
    [
        ("bed_drag", 0.002, 0.006, lambda it: it),
        ("manning", 0.02, 0.035, lambda it: 9.81 * it**2 / 5 ** (1 / 3)),
        ("bed_roughness", 0.002, 0.02, lambda it: (0.4 / np.log(1 + 2.5 / it)) ** 2),
    ],
)
def test_two_reaches_resist_in_series(law, upper, lower, drag):
    results = littoral.run(channel(**{law: upper}, friction_regions={"rough": {"region": LOWER_HALF, law: lower}}))
    speed = np.sqrt(9.81 * 5 * 0.04 / (2000 * drag(upper) + 2000 * drag(lower)))
    assert float(results.velocity_east[-1].mean()) == pytest.approx(speed, rel=0.005)
    stress = results.bed_stress[-1, 0].values
    assert stress[15] / stress[4] == pytest.approx(drag(lower) / drag(upper), rel=0.02)


def test_a_region_or_a_map_of_everything_is_the_plain_value_in_layers_too(tmp_path):
    plain = littoral.run(channel(layers=4, bed_roughness=0.02))
    regions = {"all": {"region": {"x": [0, 4000]}, "bed_roughness": "2 cm"}}
    mapped = {"file": grid(tmp_path / "z0.asc", [[10, 10]]), "unit": "mm", "scale": 2}
    for keys in ({"friction_regions": regions}, {"friction_map": mapped}):
        xr.testing.assert_allclose(littoral.run(channel(layers=4, bed_roughness=1e-4, **keys)), plain, rtol=1e-6)


def test_a_cell_takes_the_mean_of_what_covers_it_and_regions_come_last(tmp_path):
    mapped = grid(tmp_path / "n.asc", [[0.01] * 20 + [-9] * 20, [0.03] * 20 + [-9] * 20], size=100)
    zones = {
        "a": {"region": {"x": [1000, 1100]}, "manning": 0.06},
        "b": {"region": {"x": [1100, 1600]}, "manning": 0.08},
    }
    with pytest.warns(littoral.InputWarning, match="no value for 10 of the 20 water cells, where domain.manning holds"):
        faces = at_faces(channel(manning=0.05, friction_map=mapped, friction_regions=zones))
    assert faces[[0, 5, 6, 7, 9, 20]] == pytest.approx([0.02, 0.045, 0.075, 0.08, 0.02, 0.05])


def test_a_map_in_degrees_is_projected_onto_the_bed(tmp_path):
    values = (("lat", "lon"), [[0.02, 0.04]] * 2, {"units": "s m-1/3"})
    xr.Dataset({"n": values}, {"lat": [55.9, 56.1], "lon": [-0.1, 0.1]}).to_netcdf(tmp_path / "n.nc")
    bed = {"file": grid(tmp_path / "bed.asc", [[5] * 4], x=-2000, size=1000), "positive": "down"}
    with pytest.raises(littoral.InputError, match=r"friction_map.*Add reference_system to the bathymetry"):
        littoral.load(channel(bathymetry=bed, manning=0.03, friction_map=str(tmp_path / "n.nc")))
    bed["reference_system"] = "+proj=aeqd +lat_0=56 +lon_0=0 +datum=WGS84"
    faces = at_faces(channel(bathymetry=bed, manning=0.03, friction_map=str(tmp_path / "n.nc")))
    assert faces == pytest.approx([0.02, 0.02, 0.03, 0.04, 0.04])


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"friction_regions": {"it": {"region": LOWER_HALF, "manning": 0.02}}}, r"friction_regions.*Add manning"),
        ({"manning": 0.02, "friction_regions": {"it": {"region": LOWER_HALF, "bed_drag": 0.1}}}, r"it.*law.* manning"),
        (
            {"manning": 0.02, "friction_regions": {"it": {"region": {"x": [5e3, 6e3]}, "manning": 0.1}}},
            "holds no water",
        ),
        (
            {"manning": 0.02, "friction_regions": {it: {"region": LOWER_HALF, "manning": 0.1} for it in "ab"}},
            r"friction_regions.b.region.*overlaps the region of 'a'",
        ),
        ({"manning": 0.02, "friction_map": {"file": "n.asc", "unit": "mm"}}, r"friction_map.unit.*not a length"),
    ],
)
def test_bad_friction_is_refused_by_name(keys, message):
    with pytest.raises(littoral.InputError, match=message):
        littoral.load(channel(**keys))


@pytest.mark.parametrize(
    ("x", "message"), [(0, "run from 32 to 45, but manning from 0 to 1"), (9e3, "no value on any")]
)
def test_a_map_of_something_else_or_of_another_place_is_refused(tmp_path, x, message):
    with pytest.raises(littoral.InputError, match=rf"friction_map.*m.asc.*{message}"):
        littoral.load(channel(manning=0.02, friction_map=grid(tmp_path / "m.asc", [[32, 45]], x)))


def test_zeros_that_mark_land_do_not_become_a_bed_without_friction(tmp_path):
    mapped = {"file": grid(tmp_path / "n.asc", [[0.03, 0]])}
    with pytest.raises(littoral.InputError, match=r"friction_map.*n.asc.*has 0 on the water.*no_data: 0"):
        littoral.load(channel(manning=0.02, friction_map=mapped))
    with pytest.warns(littoral.InputWarning, match="no value for 10 of the 20"):
        faces = at_faces(channel(manning=0.02, friction_map=mapped | {"no_data": 0}))
    assert faces[[0, -1]] == pytest.approx([0.03, 0.02])
