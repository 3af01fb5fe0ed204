"""Biology in moving water: the thesis' estuary, a mussel farm and the examples."""

import re

import numpy as np
import pytest
from support import assert_budgets_close

import littoral
from littoral.scenario.examples import example_scenario
from validation import basin

FLUME = example_scenario("tidal-flume")


def test_the_supplied_estuary_gives_what_it_promises(reference_data):
    path = reference_data.parent / "scenarios" / "schematic_estuary.yaml"
    results = littoral.run(path)
    assert 0 < basin.weed_change(results) < 4
    assert 18 < basin.weed_change(littoral.run(path, {"light.extinction_per_chlorophyll": 0})) < 25
    assert_budgets_close(results)


def test_the_light_runs_come_out_in_the_published_order():
    figures, _ = basin.light_runs()
    change = {name: figures[f"{name}: change of the weed in %"] for name in (*basin.LIGHT_RUNS, "summer")}
    assert 18 < change["A"] < 25
    assert change["B"] == pytest.approx(change["A"], abs=1)
    assert 4 > change["reference"] > change["C"] > change["D"]
    assert change["summer"] > change["reference"] > 0
    assert figures["reference: change below 4 m in %"] == pytest.approx(-1.95, abs=0.02)
    assert figures["oxygen swing with weed in g/m3"] > figures["oxygen swing without weed in g/m3"]


def test_a_mussel_farm_leaves_a_plume_that_turns_with_the_tide():
    results = basin.plume_run()
    offset = basin.plume_offset(results)
    assert offset[3] > 500
    assert offset[10] < -500
    assert float(results.chlorophyll.min()) < 0.9 * 3
    assert_budgets_close(results)


def test_the_estuary_example_runs():
    results = littoral.run(example_scenario("estuary"), {"time.stop": "2021-06-07 12:00"})
    assert float(results.salinity.min()) < 5
    assert {"open boundary sea", "river main", "outfall town"} <= set(results.entry_name.values)
    assert_budgets_close(results)


@pytest.mark.parametrize(("variant", "length", "area"), [(0, 0.5, 5), (1, 7, 5), (2, 0.5, 0.5), (3, 1.6, 5)])
def test_fronds_follow_the_layers_of_the_tidal_flume(variant, length, area):
    """The variants are read from the example's own comments."""
    variants = [
        {},
        *(dict(re.findall(r"--set (\S+)=(\S+)", line)) for line in re.findall("--set.*", FLUME.read_text())),
    ]
    results = littoral.run(FLUME, {"time.stop": "2019-03-01 06:00", **variants[variant]}).isel(station=0)
    assert float(results.station_kelp_frond_area[0]) == pytest.approx(area)
    assert float(results.station_kelp_tip_depth[0]) == pytest.approx(length)
    for record, thickness in ((0, 0.6), (-1, 0.4)):
        grown = float(results.station_kelp_tip_depth[record])
        expected = np.diff(np.minimum(thickness * np.arange(21), grown)) / grown
        assert results.station_kelp_layer_share[record].values == pytest.approx(expected, abs=0.005)
    assert_budgets_close(results)
