"""Real output of each model, and a basin's own."""

import numpy as np
import pytest
import xarray as xr
from ocean_models.outputs import by_layer, on_output, save
from support import SURROUNDINGS, WATER, example_process, scenario

import littoral
from littoral.scenario.assembly import assemble
from littoral.scenario.loading import as_scenario
from validation import ocean_models

pytestmark = pytest.mark.filterwarnings("ignore::littoral.InputWarning")
EVERYWHERE = {"depth": [-100, 1000]}


@pytest.mark.parametrize("name", ocean_models.SAMPLES)
def test_a_sample_keeps_a_tracer_uniform_and_its_budget_closed(reference_data, name):
    window = {"crop": {"longitude": [10, 30], "latitude": [70, 74]}} if "Arctic" in name else {}
    results = ocean_models.on_sample(reference_data / "ocean-models" / ocean_models.SAMPLES[name], **window)
    figures = ocean_models.sample_figures(results)
    assert figures["uniform dye, largest error"] < 1e-10 and figures["budget, gap"] < 1e-10
    if name.startswith(("ROMS", "FVCOM")):
        assert figures["salinity carried, RMSE"] < figures["first record held, RMSE"]


@pytest.mark.parametrize(
    ("file", "start", "keys", "columns", "percent"),
    [
        ("roms_norfjords.nc", "2015-09-07 01:00", {}, 87, 0.2),
        ("fvcom_san_francisco.nc", "2024-05-23 00:00", {"open_outline": EVERYWHERE}, 354, 5.3),
        ("dflowfm_box_map.nc", "2001-05-05 00:01", {}, 810, 6.0),
    ],
)
def test_the_correction_is_that_of_an_independent_calculation(reference_data, file, start, keys, columns, percent):
    """That summed the flows over the depth, and took all of FVCOM's outline as open."""
    described = on_output(str(reference_data / "ocean-models" / file), mixing=0, **keys)
    described["time"] = {"start": start, "stop": f"{start}:30"}
    fixed = assemble(as_scenario(described)).fixed_variables()
    assert len(fixed["column"].values) == columns
    assert 100 * fixed["flow_correction"].values == pytest.approx(percent, abs=0.05)


def test_the_coast_of_a_mesh_stays_closed(reference_data):
    """The sample was cut along its southern and eastern side, and the rest of its outline is the coast."""
    described = on_output(str(reference_data / "ocean-models" / "fvcom_san_francisco.nc"), mixing=0)
    described["time"] = {"start": "2024-05-23", "stop": "2024-05-23 01:00"}
    mesh = assemble(as_scenario(described))._store.mesh
    x, y = (it[mesh.outer_cell // mesh.layers] for it in (mesh.chart.x, mesh.chart.y))
    assert len(x) and ((x > -122.461) | (y < 37.859) | (y > 37.899)).all()


def test_a_basins_maps_repeat_its_plume(tmp_path):
    """A plume that the flow does not move is off by nine tenths of its mass. One that cells resolve fits best."""
    narrow, wide = (ocean_models.plume_figures(*ocean_models.plume_runs(tmp_path, 24, it)) for it in (2, 20))
    assert narrow["mass misplaced, %"] < narrow["without any flow, %"] / 5
    assert narrow["mass at the end, % of the basin's"] == pytest.approx(100, abs=1)
    assert wide["mass misplaced, %"] < narrow["mass misplaced, %"] / 2


@pytest.mark.parametrize("means", ["usual", "all"])
def test_a_flume_one_cell_wide_is_read_back_from_instants_or_means(tmp_path, means):
    tide = {"phases_from": "start", "M2": {"amplitude": 0.5, "phase": 0}}
    basin = {"type": "basin", "bathymetry": {"size": [2000, 70], "cells": [20, 1], "depth": 5}}
    basin |= {"open_boundaries": {"sea": {"side": "west", "tide": tide}}, "horizontal_diffusivity": 3}
    output = {"every": "10 min", "means": means}
    computed = littoral.run(scenario(domain=basin, days=0.125, forcing={"wind_speed": 0}, initial={}, output=output))
    stored = littoral.run(on_output(save(computed, tmp_path / "results.nc")))
    np.testing.assert_allclose(stored.column_outline_y.max("corner"), 70)
    np.testing.assert_allclose(stored.column_x, computed.x[1:])
    # The tide falls by 0.05 m between two maps at most, and a mean stands half of that from the ends of its interval.
    np.testing.assert_allclose(stored.water_level[-1], 0.5 * np.cos(2 * np.pi * 3 / 12.42), atol=0.03)
    assert "the model's 3 m2/s" in stored.receipts
    if means == "usual":
        xr.testing.assert_allclose(stored.time, computed.time[::6])
        np.testing.assert_allclose(by_layer(stored, "velocity_east")[:, 0], computed.velocity_east[::6, 0, 0, 1:])


def test_a_farm_on_maps_that_hold_its_drag_is_warned_of(tmp_path):
    gear = {"gear": example_process("sugar_kelp", line_spacing=2)}
    basin = {"type": "basin", "bathymetry": {"size": [300, 100], "cells": [3, 1], "depth": 5}}
    forcing = {it: SURROUNDINGS[it] for it in ("temperature", "salinity", "par")}
    keys = {"forcing": forcing | {"wind_speed": 0}, "initial": WATER}
    computed = littoral.run(scenario(gear, domain=basin, days=1 / 24, **keys) | {"version": 2})
    file = save(computed, tmp_path / "results.nc")
    for domain, is_warned in (({}, True), ({"current_inside_farm": True}, False), ({"farm_drag": False}, False)):
        notes = " ".join(assemble(as_scenario(on_output(file, gear, hours=1, **keys, **domain))).setup.warnings)
        assert ("add current_inside_farm: true" in notes) == is_warned
