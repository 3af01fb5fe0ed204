"""Comparisons, against single runs whose differences are worked out here."""

import json
import re
import tracemalloc
import warnings

import numpy as np
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st
from spatial.coupling_sets import on_set, tidal_flat, write_set
from support import COLUMN, SURROUNDINGS, WATER, example_process, scenario

import littoral
from littoral import InputError
from littoral.studies.compare import runs
from littoral.studies.compare.water import time_weights
from littoral.studies.output.compared import compared_tables, comparison_notes
from littoral.studies.output.plots.differences import scale_limit

pytestmark = pytest.mark.filterwarnings("ignore::littoral.InputWarning")

ECONOMICS = {"currency": "USD", "price": "2 per kg", "costs": {"lease": "1000 per ha per year"}}
SEED = {"line_spacing": 4, "seed_density": 200, "initial": {"frond_area": "5 dm2"}}
KELP = {"type": "sugar_kelp", "area": "1 ha", **SEED, "harvest": "2021-04-09", "economics": ECONOMICS}
MUSSELS = example_process("bivalve", density=2000)
SEA = {**SURROUNDINGS, "nitrate": "8 uM", "ammonium": "1 uM", "phosphate": "1 uM", "oxygen": "9 g/m3"}
FARM = littoral.load(scenario({"kelp": KELP}, forcing=SEA, initial={}, version=2))
LIGHT = {"extinction": 0.2, "extinction_per_chlorophyll": 0.02}
HARVEST, PROFIT = "kelp: harvest, fresh (t)", "kelp: yearly profit (USD/yr)"


def compare(*scenarios, **options):
    given = dict(zip("ABC", scenarios, strict=False))
    return littoral.compare(given, progress=False, **options)


def last(comparison, figure):
    return comparison.isel(scenario=-1).sel(figure=figure)


def mean_in_time(values):
    return (values[1:] + values[:-1]).mean(axis=0) / 2


@pytest.fixture(scope="module")
def tonnes():
    return float(littoral.run(FARM).kelp_harvested_fresh_weight[-1]) * 1e4 / 1e6


def test_against_no_farm_the_difference_is_the_farm_with_its_range(tonnes):
    found = compare(FARM, without="Kelp")
    assert list(found.scenario.values) == ["without kelp", "with kelp"]
    harvest, profit = last(found, HARVEST), last(found, PROFIT)
    assert [harvest.difference, harvest.difference_low, harvest.difference_high] == pytest.approx(
        [tonnes, tonnes / 3.2, tonnes * 3.2]
    )
    assert profit.difference == pytest.approx(2000 * tonnes - 1000)
    assert np.isnan(last(found, "kelp: break-even price (USD/kg)").difference)
    assert last(found, "water: mean oxygen (g m-3)").difference == 0
    assert f"'with kelp' has {tonnes:.3g} t more fresh harvest of kelp (80 % range" in found.conclusion
    assert "the water is prescribed, so no farm changes it" in found.conclusion
    assert json.loads(found.notes)[0].startswith("in 'with kelp': kelp: the 80 % ranges")


def test_two_designs_have_no_measured_range_but_one_for_a_shared_error(tonnes):
    """At a price below the cost of packing, the high yield gives the low profit."""
    twice = FARM.with_overrides({"processes.kelp.area": "2 ha"})
    losing = FARM.with_overrides({"processes.kelp.economics.costs.packing": "3 per kg"})
    found = compare(FARM, twice, losing)
    harvest = found.sel(scenario="B", figure=HARVEST)
    assert [harvest.difference, harvest.alike_low, harvest.alike_high] == pytest.approx(
        [tonnes, tonnes / 3.2, tonnes * 3.2]
    )
    assert np.isnan(harvest.difference_low)
    profit = last(found, PROFIT)
    assert [profit.alike_low, profit.alike_high] == pytest.approx([-3000 * tonnes * 3.2, -3000 * tonnes / 3.2])
    assert "if both yields err alike" in found.conclusion
    assert "80 %" not in found.conclusion


def test_two_sites_do_not_err_alike():
    found = compare(FARM, FARM.with_overrides({"site.latitude": 40}))
    assert last(found, HARVEST).difference != 0
    assert found.alike_low.isnull().all()
    assert "fresh harvest of kelp (no range)" in found.conclusion
    assert "either may be the better" in " ".join(comparison_notes(found))


def test_what_a_model_does_not_count_is_not_zero():
    harvest = {"harvest": "2021-04-09", "area": "1 ha"}
    kinds = (example_process(it) | harvest for it in ("bivalve", "mussel_deb"))
    found = compare(*(scenario({"mussels": it}, version=2) for it in kinds))
    in_shell = found.value.sel(figure="mussels: nitrogen harvested in shell and byssus (kg)").values
    assert in_shell[0] > 0
    assert np.isnan(in_shell[1])


def test_all_crops_are_weighed_in_pounds_like_their_parts():
    in_acres = KELP | {"area": "2 acre"}
    found = compare(scenario({"a": in_acres, "b": in_acres}, forcing=SEA, initial={}, version=2), without="b")
    assert "all crops: harvest, fresh (lb)" in [row[0] for row in next(compared_tables(found)).rows]


def test_other_periods_currencies_and_crops_are_said(tonnes):
    later = {"time.start": "2021-04-05", "time.stop": "2021-04-20", "processes.kelp.economics.currency": "EUR"}
    rising = scenario({"weed": KELP}, forcing=SEA | {"oxygen": "7 g/m3"}, initial={}, version=2)
    rising["domain"]["depth"] = "5 m"
    found = compare(FARM, FARM.with_overrides(later), rising)
    notes = " ".join(json.loads(found.warnings))
    assert "the water is compared from 2021-04-05 to 2021-04-11" in notes
    assert "the currencies differ (USD, EUR)" in notes
    assert "the water bodies differ between 'A' and 'C'" in notes
    assert np.isnan(found.difference.sel(scenario="B", figure=[PROFIT, "kelp: yearly profit (EUR/yr)"])).all()
    assert last(found, HARVEST).difference == pytest.approx(-tonnes)
    assert abs(last(found, "all crops: harvest, fresh (t)").difference) < 0.05 * tonnes
    assert last(found, "water: mean oxygen (g m-3)").difference == pytest.approx(-2)
    assert found.conclusion.endswith("but the periods differ, the water bodies differ and the currencies differ.")


def test_other_years_are_overlaid_from_their_starts():
    dates = {"time.start": "2031-04-01", "time.stop": "2031-04-11", "processes.kelp.harvest": "2031-04-09"}
    found = compare(FARM, FARM.with_overrides(dates))
    assert "share no day" in found.warnings
    first, second = littoral.plot_study(found).axes[0].lines
    assert first.get_xdata().tolist() == second.get_xdata().tolist() == list(range(11))


def test_the_water_of_a_column_and_what_a_removed_process_implied_stays():
    processes = {"plankton": {"type": "npzd"}, "mussels": MUSSELS | {"area": "2 ha"}, "dye": {"type": "tracer"}}
    described = scenario(processes, domain=COLUMN, initial=WATER | {"dye_concentration": 1}, light={}, version=2)
    described["output"] = {"variables": ["mussels_*"], "every": "6 h"}
    found = compare(described, without=["mussels", "dye"])
    whole = littoral.run(described, {"output.variables": None})
    bare = littoral.run(described, {"output.variables": None, "processes.mussels": None})
    for name, figure in {"oxygen": "oxygen (g m-3)", "chlorophyll": "chlorophyll (mg m-3)"}.items():
        expected = mean_in_time((whole[name] - bare[name]).mean("depth").values)
        assert last(found, f"water: mean {figure}").difference == pytest.approx(expected, rel=1e-9) != 0
    assert last(found, "water: mean Secchi depth (m)").difference > 0
    assert last(found, "water: lowest oxygen (g m-3)").value == float(whole.oxygen.min())
    without_plankton = json.loads(compare(described, without=["plankton", "mussels"]).scenarios)
    kept = without_plankton["without plankton and mussels"]
    assert (kept["domain"]["area"], "extinction" in kept["light"]) == ("20000.0 m2", True)


def bay(kind, folder, days=0.25):
    mussels = {"mussels": MUSSELS | {"region": {"point": [150, 50]}}}
    if kind == "basin":
        bed = {"size": [1200, 400], "cells": [6, 2], "depth": {"west": 6, "east": -1}}
        sea = {"side": "west", "tide": {"phases_from": "start", "M2": {"amplitude": 1}}}
        domain = {"type": "basin", "bathymetry": bed, "layers": 3, "open_boundaries": {"sea": sea}}
    else:
        domain = on_set(write_set(folder, tidal_flat()), {})["domain"]
    forcing = {"temperature": 12, "salinity": 30, "wind_east": 0, "wind_north": 0}
    initial = {name: WATER[name] for name in ("oxygen", "phytoplankton", "ammonium")}
    output = {"every": "1 h"}
    return scenario(mussels, domain=domain, forcing=forcing, initial=initial, days=days, light=LIGHT, output=output)


@pytest.mark.parametrize("kind", ["basin", "stored_flow"])
def test_a_bay_has_means_by_volume_and_maps_of_what_is_wet(kind, tmp_path):
    described = bay(kind, tmp_path)
    found = compare(described, without="mussels", output=tmp_path / "out")
    means, maps = [], []
    for run in (littoral.run(described, {"processes.mussels": None}), littoral.run(described)):
        depth = run.water_depth.values.reshape(run.sizes["time"], -1)
        layers = run.chlorophyll.values.reshape(len(depth), -1, depth.shape[1])
        shares = run.layer_thickness.values.reshape(layers.shape) if kind != "basin" else np.ones(layers.shape)
        is_wet = depth > 0.05
        columns = np.where(is_wet, (layers * shares).sum(axis=1) / np.maximum(shares.sum(axis=1), 1e-30), 0)
        means.append(mean_in_time((columns * depth).sum(axis=1) / (depth * is_wet).sum(axis=1)))
        with np.errstate(invalid="ignore"):
            maps.append(mean_in_time(columns) / mean_in_time(1.0 * is_wet))
    assert not is_wet.all()
    assert found.value.sel(figure="water: mean chlorophyll (mg m-3)").values == pytest.approx(means)
    assert found.chlorophyll_difference.values[1].ravel() == pytest.approx(maps[1] - maps[0], nan_ok=True, abs=1e-9)
    assert "less mean chlorophyll" in found.conclusion
    with xr.open_dataset(tmp_path / "out/compare.nc") as stored:
        xr.testing.assert_equal(stored.chlorophyll_difference, found.chlorophyll_difference)


def test_memory_does_not_hold_the_maps_of_every_output(tmp_path):
    described = bay("basin", tmp_path, days=0.1)
    described["domain"]["bathymetry"] |= {"cells": [40, 25], "size": [8000, 5000]}
    described["output"]["every"] = "90 s"
    compare(bay("basin", tmp_path, days=0.01), without="mussels")
    peaks = []
    for stop in ("2021-04-01 00:15", "2021-04-01 01:30"):
        tracemalloc.start()
        compare(littoral.load(described).with_overrides({"time.stop": stop}), without="mussels")
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    one_variable = 50 * 3 * 1000 * 8  # bytes, over the added outputs
    assert peaks[1] - peaks[0] < one_variable


@given(st.lists(st.floats(0.1, 5), min_size=1, max_size=8), st.floats(0, 0.49), st.floats(0.51, 1))
def test_the_mean_of_a_straight_line_is_its_middle(steps, first, end):
    times = np.cumsum([0, *steps])
    weights = time_weights(times, first * times[-1], end * times[-1])
    assert weights.min() >= 0
    assert [weights.sum(), weights @ times] == pytest.approx([1, (first + end) / 2 * times[-1]])


@pytest.mark.parametrize("count", [5, 1000])
def test_one_cell_does_not_set_the_scale(count):
    field = np.append(np.linspace(-1, 1, count), [500, np.nan])
    assert 0.9 < scale_limit(field) <= 1
    assert scale_limit(np.append(np.zeros(count), -3)) == 3


def test_the_command_and_its_report(command, tmp_path):
    name = "<b>$a$"
    described = scenario({"kelp": KELP, name: MUSSELS | {"area": "1 ha"}}, version=2)
    (tmp_path / "farm.yaml").write_text(json.dumps(described))
    status, printed = command("compare", "farm.yaml", "--without", name, "kelp", "--set", "domain.area=9 ha")
    assert status == 0, printed
    assert " ".join(printed.out.split()).startswith(f"Against 'without kelp and {name}', 'with kelp and {name}' has")
    assert re.search(r"kelp: harvest, fresh \(t\)\n  without.*\n  with .*\n  difference +\+", printed.out)
    report = tmp_path / "farm-compare/report.html"
    page = report.read_text("utf-8")
    assert name not in page
    assert page.index("Against &#39;without") < page.index("yearly profit") < page.index("<img")
    report.unlink()
    assert command("report", "farm-compare")[0] == 0
    assert "mean Secchi depth" in report.read_text("utf-8")
    status, printed = command("compare", "farm.yaml", "--without", "kelp")
    assert (status, "already there" in printed) == (2, True)


def test_faults_name_their_scenario():
    with pytest.raises(InputError, match=r"in 'B', as overridden: processes\.kelp\.area"):
        compare(FARM, FARM.with_overrides({"processes.kelp.area": "-1 ha"}))
    with pytest.raises(InputError, match=r"no process 'kelps'\. Did you mean 'kelp'"):
        compare(FARM, without="kelps")
    with pytest.raises(InputError, match="takes 2 to 10 scenarios, not 1"):
        littoral.compare(FARM.data)


def test_each_warning_names_the_runs_that_it_is_about():
    with warnings.catch_warnings(record=True, action="always") as caught:
        found = compare(FARM, FARM.with_overrides({"processes.kelp.harvest": {"size": "900 dm2"}}))
    assert any(str(it.message).startswith("in 'B': kelp was never harvested") for it in caught)
    assert "but a crop is never harvested" in found.conclusion
    assert np.isnan(last(found, [PROFIT, "kelp: yearly cost (USD/yr)"]).difference).all()


@pytest.mark.parametrize("kind", ["box", "stored_flow"])
def test_an_interrupted_comparison_runs_only_the_rest(kind, tmp_path, monkeypatch):
    first = littoral.load(FARM if kind == "box" else bay(kind, tmp_path))
    pair = first, first.with_overrides({"forcing.temperature": 15})
    unbroken, reduced, started = compare(*pair), runs._reduced, []

    def stopping_once(*arguments):
        started.append(True)
        if len(started) == 2:
            raise KeyboardInterrupt
        return reduced(*arguments)

    monkeypatch.setattr(runs, "_reduced", stopping_once)
    with pytest.raises(KeyboardInterrupt):
        compare(*pair, output=tmp_path / "out")
    with pytest.raises(InputError, match="Carry on with --resume"):
        compare(*pair, output=tmp_path / "out")
    xr.testing.assert_identical(compare(*pair, output=tmp_path / "out", resume=True), unbroken)
    assert len(started) == 3
    assert not (tmp_path / "out/partial-compare").exists()
