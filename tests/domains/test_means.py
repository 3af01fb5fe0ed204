"""Means over the output interval, in every domain."""

import numpy as np
import pytest
import xarray as xr
from spatial.coupling_sets import tidal_flat, write_set
from support import BOX, COLUMN, SURROUNDINGS, WATER, example_process, scenario

import littoral
from littoral.core.variables import is_mean
from littoral.results.limitation import limits
from littoral.running.folder import FolderRun

SUNLIT = {**{name: it for name, it in SURROUNDINGS.items() if name != "par"}, "cloud_cover": 0.3}
WEATHER = {
    "wind_east": 3,
    "wind_north": 4,
    "air_temperature": 9,
    "air_pressure": 1010,
    "dew_point": 5,
    "cloud_cover": 0.3,
}
PLACES = {
    "stations": {"pier": [250, 25], "bank": [950, 25]},
    "regions": {"sea": {"x": [0, 450]}, "flat": {"x": [450, 1200]}},
}
DOMAINS = ("box", "tidal box", "column", "turbulent column", "basin", "stored flow")


def farm(domain, folder, days=2, **output):
    """Plankton, mussels on a dropper, and kelp that is harvested within an interval."""
    processes = {
        "plankton": {"type": "npzd"},
        "kelp": example_process("sugar_kelp", harvest="2021-04-02 09:00"),
        "mussels": example_process("mussel_ingestion", top=0.2, bottom=1.9),
        "mat": example_process("cladophora"),
    }
    described = scenario(processes, forcing=SUNLIT, days=days, output=output)
    if domain == "tidal box":
        hours = np.arange(24 * days + 1)
        rows = (f"{np.datetime64('2021-04-01T00') + it}:00,{5 * np.sin(it / 2):.3f}\n" for it in hours)
        (folder / "tide.csv").write_text("time (UTC),level (m)\n" + "".join(rows))
        described["domain"] = {**BOX, "tide": {"water_level": {"file": str(folder / "tide.csv"), "column": "level"}}}
    elif domain == "column":
        described["domain"] = COLUMN
    elif domain == "turbulent column":
        described["domain"] = {"type": "column", "depth": 8, "layers": 4}
        described |= {"forcing": WEATHER, "initial": {**WATER, "temperature": 8, "salinity": 30}}
    elif domain == "basin":
        bed = {"size": [1200, 50], "cells": [12, 1], "depth": {"west": 5, "east": -0.5}}
        sea = {"side": "west", "tide": {"M2": {"amplitude": 1}}}
        described["domain"] = {
            "type": "basin",
            "bathymetry": bed,
            "layers": 2,
            "mixing": 1e-3,
            "open_boundaries": {"sea": sea},
        }
        described["forcing"] = {"temperature": 12, "salinity": 30, "cloud_cover": 0.3, "wind_speed": 0}
    elif domain == "stored flow":
        path = write_set(folder, tidal_flat(), layers=2, spacing=1800, vdf=1e-3)
        described["domain"] = {"type": "stored_flow", "file": str(path), "extend": "repeat"}
    if domain in ("basin", "stored flow"):
        described["output"] |= PLACES
    return described


def means_of(results):
    return [str(name) for name, it in results.data_vars.items() if is_mean(it.attrs)]


@pytest.mark.parametrize("domain", DOMAINS)
def test_a_daily_mean_is_the_mean_of_the_hourly_ones(domain, tmp_path):
    described = farm(domain, tmp_path, means="all", rates=True)
    daily, hourly = (littoral.run(described, {"output.every": every}) for every in ("1 d", "1 h"))
    assert {"nitrate", "par", "kelp_growth_rate", "kelp_frond_area", "mat_growth_profile"} <= set(means_of(daily))
    for name in means_of(daily):
        hours = hourly[name].values[1:]
        expected = hours.reshape(2, 24, *hours.shape[1:]).mean(axis=1)
        np.testing.assert_allclose(daily[name][1:], expected, 1e-10, 1e-13 * np.nanmax(np.abs(hours)), err_msg=name)


@pytest.mark.parametrize("domain", DOMAINS)
def test_a_mean_is_that_of_the_instants_and_changes_nothing_else(domain, tmp_path):
    described = farm(domain, tmp_path, days=1, rates=True)
    described["time"] |= {"biology_step": "100 s"}
    for name in ("oxygen", "dissolved_inorganic_carbon", "alkalinity", "nitrate", "ammonium", "phosphate"):
        # Prescribed, or they would run out in pools on the flat, which slows a mean but not an instant.
        described["forcing"] = {**described["forcing"], name: described["initial"].pop(name)}
    means = littoral.run(described, {"output.means": "all"})
    instants = littoral.run(described, {"output.every": "100 s"})
    np.testing.assert_allclose(means.nitrogen_flow[-1], instants.nitrogen_flow[-1], rtol=1e-9)
    for name in (it for it in means_of(means) if not it.endswith("_time_in_column")):  # which has no instants
        values = instants[name.replace("_time_present", "_presence")].values
        expected = 0.5 * (values[1:] + values[:-1]).mean(axis=0)
        # What dries, or moves between layers, jumps within a step.
        np.testing.assert_allclose(
            means[name][1], expected, atol=0.01 * np.nanmax(np.abs(values)) + 1e-20, err_msg=name
        )
        np.testing.assert_array_equal(means[name][0], values[0])


@pytest.mark.parametrize("domain", ["box", "column", "basin", "stored flow"])
def test_a_mean_rate_times_its_interval_is_the_flow_in_the_ledger(domain, tmp_path):
    results = littoral.run(farm(domain, tmp_path, every="9 h", means="usual", rates=True))
    days = np.diff(results.time_bounds.values)[:, 0] / np.timedelta64(1, "D")
    np.testing.assert_allclose(days, [0, *[9 / 24] * 5, 3 / 24])
    rate = results.kelp_ammonium_uptake_rate
    if domain == "basin":
        rate = rate * results.cell_area
    elif domain == "stored flow":
        rate = rate * np.tile(results.column_area.values, 2)
    flow = results.nitrogen_flow[:, list(results.reaction_name.values).index("kelp: ammonium_uptake")]
    assert flow[-1] > 0
    np.testing.assert_allclose(np.cumsum(rate.sum(rate.dims[1:]) * days), flow, rtol=1e-12)


def test_maps_and_series_each_have_their_own_interval(tmp_path):
    results = littoral.run(farm("stored flow", tmp_path, series_every="6 h", means=["usual", "nitrate"]))
    assert results.station_par.cell_methods == "series_time: mean"
    for name in ("par", "nitrate"):
        at_pier = results[f"station_{name}"].values[1:, 0, 0]
        np.testing.assert_allclose(results[name][1:, 2], at_pier.reshape(2, 4).mean(axis=1), rtol=1e-12)


def test_version_2_gives_rates_light_and_factors_as_means_and_version_1_gives_none(tmp_path):
    described = farm("turbulent column", tmp_path, rates=True)
    old, new = (littoral.run(described, {"version": version}) for version in (1, 2))
    assert not means_of(old)
    assert "time_bounds" not in old
    assert not old.surface_par.any()  # at midnight
    assert (new.surface_par[1:] > 100).all()
    usual = {"par", "net_shortwave", "kelp_growth_rate", "kelp_specific_growth", "kelp_temperature_limitation"}
    assert usual <= set(means_of(new))
    assert {new[name].cell_methods for name in ("nitrate", "kelp_structure", "nitrogen_total")} == {"time: point"}
    np.testing.assert_allclose(new.kelp_time_present[:, 0], [1, 1, 9 / 24])
    np.testing.assert_array_equal(new.kelp_presence[:, 0], [1, 1, 0])


def test_a_total_or_an_unknown_name_has_no_mean():
    with pytest.raises(littoral.InputError, match=r"output\.means: there is no variable 'nitrogen_total'.*totals"):
        littoral.load(scenario(output={"means": "nitrogen_total"}))


@pytest.mark.parametrize("domain", DOMAINS)
def test_means_survive_a_resume_bit_for_bit(domain, tmp_path, monkeypatch):
    """Blocks of a few steps, so that the run stops within an interval."""
    monkeypatch.setattr("littoral.domains.column.simulation._CELLS_PER_STRETCH", 17)
    monkeypatch.setattr("littoral.domains.column.simulation._REACTING_CELLS_PER_BLOCK", 29)
    monkeypatch.setattr("littoral.domains.stored_flow.simulation._STEPS_PER_STRETCH", 7)
    monkeypatch.setattr("littoral.domains.basin.simulation._CELL_STEPS_PER_STRETCH", 6100)
    described = littoral.load(farm(domain, tmp_path, means="all", rates=True))
    for stop_after, options in ((0.2, {}), (0.7, {"resume": True}), (1, {"resume": True})):
        FolderRun(described, tmp_path / "out", **options).run(lambda done, most=stop_after: done < most, 1e9)
    with xr.open_dataset(tmp_path / "out/results.nc") as resumed:
        xr.testing.assert_equal(resumed, littoral.run(described))


def test_a_stock_that_spans_several_layers_is_measured_while_it_is_there():
    """It is harvested after one step of the last interval, in which shells grow by far less than a thousandth."""
    mussels = example_process("bivalve", top=1, bottom=7, harvest="2021-04-01 04:30")
    described = scenario({"it": mussels}, domain={**COLUMN, "area": "1 ha"}, days=0.5, output={"every": "4 h"})
    swept = littoral.sweep(
        described, {"output.means": ["none", "all"]}, measures=["final(it_mean_shell_length)"], workers=1
    )
    instant, mean = swept.final_it_mean_shell_length.values
    assert mean == pytest.approx(instant, rel=1e-3)
    np.testing.assert_allclose(swept.it_time_in_column[1], [1, 1, 0.5 / 4, 0])


@pytest.mark.parametrize("kind", ["benthic_macroalgae", "cladophora", "estuarine_plankton"])
def test_the_limits_of_a_bed_or_of_plankton_in_a_column_are_their_own_means(kind):
    results = littoral.run(scenario({"it": example_process(kind)}, domain=COLUMN, days=2, output={"means": "usual"}))
    found = limits(results, "it", ["it"])
    expected = results.it_phosphorus_limitation.isel(depth=0, missing_dims="ignore")
    assert 0 < expected[-1] < 0.999
    np.testing.assert_allclose(found.factors["phosphorus"], expected)


def test_a_gain_by_mixing_is_refused_at_stations_and_regions(tmp_path):
    described = farm("stored flow", tmp_path, mixing_gain="oxygen", series_variables="oxygen_mixing_gain")
    with pytest.raises(littoral.InputError, match=r"series_variables: .*oxygen_mixing_gain"):
        littoral.load(described)
