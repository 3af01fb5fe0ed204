import numpy as np
import pytest
import xarray as xr
from spatial.coupling_sets import WIDTH, level, on_set, tidal_flat, write_records, write_set
from support import (
    ELEMENTS,
    SURROUNDINGS,
    WATER,
    assert_budgets_close,
    assert_pools_not_negative,
    example_process,
    rms,
    scenario,
)

import littoral
from littoral.core.errors import RunError
from littoral.core.variables import join
from littoral.results.answer import answer
from littoral.running.folder import FolderRun
from littoral.scenario.assembly import assemble

DYE = {"dye": {"type": "tracer", "initial": 1}}
WEATHER = {name: SURROUNDINGS[name] for name in ("temperature", "par", "wind_speed")}


def carried(described, start, name="dye_concentration"):
    """A run that starts from `start[column, layer]`."""
    simulation = assemble(littoral.load(described))
    checkpoint = simulation.checkpoint()
    checkpoint["tracers"][..., 0] = start
    simulation.restore(checkpoint)
    return join(block.variables for block in simulation.blocks())[name].values


def assert_regions_close(results):
    for element in ELEMENTS:
        total, entered, left = (results[f"region_{element}_{part}"].values for part in ("total", "in", "out"))
        assert np.abs(total - total[0] - entered + left).max() <= 1e-12 * max(total.max(), entered.max())


def gaussian_error(folder, columns):
    """0.1 m/s and 2 m²/s for 12 hours, from a patch 300 m wide."""
    length = 10_000 / columns
    path = write_set(folder, level(columns), through=0.1 * 4 * WIDTH, length=length)
    described = on_set(path, {"dye": {"type": "tracer"}}, days=0.5, domain={"horizontal_diffusivity": 2})
    described["time"]["step"] = 2 * length
    x, variance = length * (np.arange(columns) + 0.5), 300**2 + 2 * 2 * 43200
    result = carried(described, np.exp(-0.5 * (x[:, np.newaxis] - 2500) ** 2 / 300**2))[-1]
    assert result.sum() * length == pytest.approx(300 * np.sqrt(2 * np.pi), rel=1e-6)
    assert result @ x / result.sum() == pytest.approx(2500 + 4320, abs=0.1 * length)
    return rms(result - 300 / np.sqrt(variance) * np.exp(-0.5 * (x - 6820) ** 2 / variance))


def test_a_patch_moves_and_spreads_as_in_theory(tmp_path):
    coarse, fine = gaussian_error(tmp_path, 100), gaussian_error(tmp_path, 200)
    assert fine < 0.005
    assert coarse / fine > 3


@pytest.mark.parametrize("diffusivity", [1, 10, 100])
def test_a_patch_spreads_at_the_rate_asked_for_however_long_the_step(tmp_path, diffusivity):
    """The variance grows by 2 K t. A step of 30 min mixes 0.18, 1.8 and 18 times a cell's water across each face."""
    path = write_set(tmp_path, level(301), spacing=1800)
    described = on_set(path, {"dye": {"type": "tracer"}}, days=0.25, domain={"horizontal_diffusivity": diffusivity})
    x = 100.0 * np.arange(-150, 151)
    result = carried(described, (x == 0)[:, np.newaxis])[-1]
    assert result.min() >= 0 and result.sum() == pytest.approx(1, rel=1e-12)
    assert result @ x**2 == pytest.approx(2 * diffusivity * 21600, rel=1e-6)


def test_the_default_step_keeps_a_patch_together_in_a_fast_current(tmp_path):
    """1 m/s passes 180 cells in half an hour. Upwind transport would add a variance of at least 180 cells²."""
    path = write_set(tmp_path, level(400), through=4 * WIDTH, length=10.0, spacing=1800)
    x = np.arange(400)
    described = on_set(path, {"dye": {"type": "tracer"}}, days=1 / 48)
    result = carried(described, np.exp(-0.5 * (x[:, np.newaxis] - 50) ** 2 / 100))[-1]
    assert np.average((x - 230) ** 2, weights=result) == pytest.approx(100, rel=0.05)


def test_mixing_beyond_all_reason_stops_the_run(tmp_path):
    path = write_set(tmp_path, level(4), length=1.0, spacing=1800)
    with pytest.raises(RunError, match=r"far more water.*Shorten time\.step"):
        littoral.run(on_set(path, DYE, domain={"horizontal_diffusivity": 1000}))


@pytest.mark.parametrize("step", ["100 s", "13 min", "3 h"])
def test_a_uniform_tracer_stays_uniform_through_drying(tmp_path, step):
    path = write_set(tmp_path, tidal_flat(), layers=3, spacing=1800, vdf=1e-3)
    described = on_set(path, DYE, days=2, domain={"horizontal_diffusivity": 10}, output={"every": "3 h"})
    results = littoral.run(described, {"time.step": step})
    assert results.water_depth.min() < 1e-4
    assert np.abs(results.dye_concentration - 1).max() < 1e-12


def test_a_front_is_conserved_and_bounded_through_drying(tmp_path):
    path = write_set(tmp_path, tidal_flat(), layers=3, spacing=1800, vdf=1e-3)
    sea = {"open_boundaries": {"sea": {"water": {"nitrate": "2 g/m3"}}}}
    output = {"every": "30 min", "regions": {"part": {"x": [250, 1030]}, "flat": {"depth": [0, 1]}}}
    results = littoral.run(on_set(path, initial={"nitrate": "0 g/m3"}, domain=sea, output=output))
    assert results.nitrate.min() >= 0
    assert 1.5 < results.nitrate.max() <= 2 + 1e-12
    assert_budgets_close(results, 1e-13)
    assert_regions_close(results)


def test_a_discharge_is_diluted_by_the_stream_and_booked(tmp_path):
    path = write_set(tmp_path, level(8), through=50, discharge=(3, 10), layers=2, vdf=1e-3)
    sewage = {"discharges": {"sewage works": {"water": {"nitrate": "6 g/m3"}}}}
    results = littoral.run(on_set(path, initial={"nitrate": "1 g/m3"}, domain=sewage))
    np.testing.assert_allclose(results.nitrate[-1, [0, 7, 15]], [1, 2, 2], rtol=1e-6)
    entered = dict(zip(results.entry_name.values, results.nitrogen_ledger_in.values[-1], strict=True))
    assert entered["discharge sewage works"] == pytest.approx(10 * 6 * 86400)
    assert entered["open boundary"] == pytest.approx(40 * 86400)
    np.testing.assert_allclose(results.velocity_east[-1, [0, 7]], [40 / 200, 50 / 200])


@pytest.mark.parametrize(
    ("mesh", "boundaries"),
    [(True, {"bnd_west": {}}), (False, {"river": {"region": {"x": [0, 100]}}, "sea": {}})],
)
def test_each_open_boundary_has_its_own_water(tmp_path, mesh, boundaries):
    path = write_set(tmp_path, level(5), through=20, layers=2, mesh=mesh, vdf=0)
    name = next(iter(boundaries))
    profile = {"depth": [1, 3], "values": [3, 5], "unit": "g/m3"}
    boundaries = boundaries | {name: boundaries[name] | {"water": {"nitrate": profile}}}
    results = littoral.run(on_set(path, initial={"nitrate": "1 g/m3"}, domain={"open_boundaries": boundaries}))
    np.testing.assert_allclose(results.nitrate[-1], [3] * 5 + [5] * 5, rtol=1e-6)
    np.testing.assert_allclose(results.segment_x[:5], [50, 150, 250, 350, 450])
    assert results.entry_name[0] == f"open boundary {name}"
    np.testing.assert_allclose(results.nitrogen_ledger_in[-1], [20 * 4 * 86400, 0, 0], atol=1e-3)


def test_sinking_balances_the_stored_diffusivity(tmp_path):
    path = write_set(tmp_path, level(2, 10.0), layers=20, vdf=1e-3)
    results = littoral.run(on_set(path, {"dye": {"type": "tracer", "initial": 1, "sinking": "2e-4 m/s"}}, days=3))
    profile = results.dye_concentration[-1, ::2].values
    np.testing.assert_allclose(profile / profile[0], np.exp(0.2 * 0.5 * np.arange(20)), rtol=2e-3)


def test_repeating_books_the_gap_between_last_and_first_volumes(tmp_path):
    path = write_set(tmp_path, level(4) + np.array([[0], [0.5], [0.04]]), spacing=1800)
    results = littoral.run(on_set(path, initial={"nitrate": "2 g/m3"}, output={"every": "1 h"}))
    np.testing.assert_allclose(results.water_depth, 4)
    np.testing.assert_allclose(results.nitrate, 2, rtol=1e-13)
    assert results.entry_name[-1] == "volume correction"
    assert results.nitrogen_ledger_out[-1, -1] == pytest.approx(24 * 0.04 * 4 * 100 * WIDTH * 2, rel=1e-4)
    assert_budgets_close(results, 1e-13)


def test_still_uniform_water_reproduces_the_column(tmp_path):
    processes = {"plankton": example_process("npzd"), "kelp": example_process("sugar_kelp")}
    forcing = {name: value for name, value in SURROUNDINGS.items() if name not in ("salinity", "temperature")}
    path = write_set(tmp_path, level(3, 8.0), layers=4, spacing=1800, vdf=2**-13, sal=30, tem=12)
    stored = littoral.run(on_set(path, processes, days=3, forcing=forcing, initial=WATER))
    column = {"type": "column", "depth": 8, "layers": 4, "mixing": 2**-13}
    expected = littoral.run(scenario(processes, domain=column, days=3))
    np.testing.assert_allclose(stored.phytoplankton[:, 1::3], expected.phytoplankton, rtol=1e-10)
    np.testing.assert_allclose(stored.kelp_structure[:, 1], expected.kelp_structure, rtol=1e-10)


@pytest.fixture
def farmed(tmp_path):
    path = write_set(tmp_path, tidal_flat(), layers=3, spacing=1800, vdf=1e-3, sal=30, tau=0.1)
    processes = {
        "plankton": example_process("npzd"),
        "kelp": example_process("sugar_kelp", area="1000 m2", region={"point": [1050, 25]}),
        "mussels": example_process("mussel_deb", region="lease"),
    }
    output = {
        "every": "6 h",
        "series_every": "1 h",
        "stations": {"pier": [250, 10]},
        "regions": {"lease": {"x": [120, 330], "y": [0, 20]}, "all": {"x": [0, 1200]}},
    }
    return on_set(path, processes, days=2, forcing=WEATHER, initial=WATER, output=output)


def test_farms_stations_and_regions_agree_with_the_maps(farmed):
    results = littoral.run(farmed)
    assert_budgets_close(results, 1e-12)
    assert_regions_close(results)
    assert_pools_not_negative(results, farmed)
    assert (len(results.time), len(results.series_time)) == (9, 49)
    np.testing.assert_allclose(results.mussels_covered_share[:5], [0, 0.32, 0.4, 0.12, 0])
    assert results.kelp_covered_share[10] == pytest.approx(0.2)
    at_maps = results.sel(series_time=results.time)
    np.testing.assert_array_equal(at_maps.station_nitrate[:, 0], results.nitrate[:, 2::12])
    mean = (results.nitrate * results.layer_thickness).sum("segment") / results.layer_thickness.sum("segment")
    np.testing.assert_allclose(at_maps.region_nitrate[:, 1], mean)
    np.testing.assert_allclose(at_maps.region_nitrogen_total[:, 1], results.nitrogen_total)
    np.testing.assert_allclose(at_maps.region_kelp_structure[:, 1], results.kelp_structure[:, 10])
    np.testing.assert_allclose(at_maps.region_mussels_mean_shell_length[0], results.mussels_mean_shell_length[0, 2])


def test_a_resumed_run_is_the_same_bit_for_bit(farmed, tmp_path, monkeypatch):
    farmed["time"]["step"] = "7 min"
    whole = littoral.run(farmed)
    monkeypatch.setattr("littoral.domains.stored_flow.simulation._STEPS_PER_STRETCH", 4)
    loaded = littoral.load(farmed)
    assert not FolderRun(loaded, tmp_path / "out").run(lambda progress: progress < 0.31, 1e9)
    assert FolderRun(loaded, tmp_path / "out", resume=True).run(lambda progress: True, 1e9)
    with xr.open_dataset(tmp_path / "out" / "results.nc", decode_timedelta=False) as resumed:
        xr.testing.assert_equal(resumed, whole)


def test_a_breakdown_names_the_time_and_segment_and_keeps_the_output(tmp_path, monkeypatch):
    monkeypatch.setattr("littoral.domains.stored_flow.simulation._STEPS_PER_STRETCH", 6)
    described = on_set(write_set(tmp_path, level(4), layers=2, vdf=0), DYE, output={"every": "1 h"})
    simulation = assemble(littoral.load(described))
    blocks = simulation.blocks()
    assert len(next(blocks).variables["time"].values) == 2
    checkpoint = simulation.checkpoint()
    checkpoint["tracers"][2, 1] = np.inf
    simulation.restore(checkpoint)
    assert not next(blocks).is_sound
    with pytest.raises(RunError, match=r"by 2021-04-01 01:10:.* segment 7 \(layer 2 at x = 250.*shorter"):
        next(blocks)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"domain.extend": None}, "stored from 2021-04-01 to 2021-04-01 00:20 UTC.*extend: repeat"),
        ({"domain.extend": None, "time.file_time_zone": "UTC+01:00"}, "stored from 2021-03-31 23:00 to"),
        ({"relaxation": {"nitrate": {"to": "1 g/m3", "time_scale": 1}}}, "no relaxation"),
        ({"initial.salinity": 30}, "salinity cannot be simulated"),
        ({"domain.discharges": {"sewage work": {}}}, "Did you mean 'sewage works'"),
        ({"domain.open_boundaries": {"a": {}, "b": {}}}, "open_boundaries.b: no open faces"),
        ({"domain.open_boundaries": {"a": {"region": {"x": [100, 200]}}}}, "no open face lies"),
        ({"output.stations": {"dock": [900, 0]}}, "stations.dock.*nearest water is at x = 350"),
        ({"output.series_every": "1 h"}, "no stations or regions"),
        ({"output.stations": {"a": [1, 1]}, "output.series_every": "7 h"}, "whole multiple"),
        ({"output.stations": {"a": [1, 1]}, "output.series_variables": "nitrat"}, "series_variables.*'nitrate'"),
        ({"processes.kelp": example_process("sugar_kelp")}, "temperature: .*# for kelp"),
    ],
)
def test_bad_scenarios_are_refused(tmp_path, changes, message):
    described = on_set(write_set(tmp_path, level(4), discharge=(1, 1)), initial={"nitrate": "1 g/m3"})
    with pytest.raises(littoral.InputError, match=message):
        littoral.run(described, changes)


@pytest.mark.filterwarnings("ignore:.*salinity falls")
class TestFriesianInlet:
    def test_the_dye_stays_uniform_for_twenty_days(self, reference_data):
        results = littoral.run(reference_data.parent / "scenarios" / "friesian_inlet.yaml")
        assert results.dye_concentration.shape == (81, 1130)
        assert np.abs(results.dye_concentration - 1).max() < 1e-12

    def test_transport_and_currents_match_the_flow_model(self, reference_data):
        """Over the ebb only, since the set does not say what salinity enters with the flood."""
        described = on_set(
            reference_data / "estuary" / "delwaq_friesian_inlet" / "com-tut_fti_waq.hyd",
            {"dye": {"type": "tracer", "inflow": 0}},
            domain={"extend": None},
            output={"every": "15 min"},
            time={"start": "1990-08-05 12:30", "stop": "1990-08-05 17:30"},
        )
        results = littoral.run(described)
        stored = results.salinity.values
        salt = carried(described, stored[0].reshape(5, 226).T)
        assert rms(salt[-1] - stored[-1]) < 0.2 * rms(stored[0] - stored[-1])
        drag = results.current_speed[1:, -226:].values ** 2
        assert np.corrcoef(drag.ravel(), results.bed_stress[1:].values.ravel())[0, 1] > 0.95

    def test_budgets_close_with_plankton_kelp_and_mussels(self, reference_data):
        lease = {"polygon": [[13500, 13500], [15000, 13200], [14500, 15000]]}
        processes = {
            "plankton": example_process("npzd"),
            "kelp": example_process("sugar_kelp", area="50 ha", region={"point": [22000, 17000]}),
            "mussels": example_process("mussel_deb", region=lease),
        }
        path = reference_data / "estuary" / "delwaq_friesian_inlet" / "com-tut_fti_waq.hyd"
        described = on_set(path, processes, days=2, forcing=WEATHER, initial=WATER, output={"regions": {"a": lease}})
        results = littoral.run(described)
        assert_budgets_close(results, 1e-12)
        assert_regions_close(results)
        assert results.mussels_standing_carbon[-1] > results.mussels_standing_carbon[0]


def test_a_breakdown_just_after_a_resume_keeps_the_earlier_output(tmp_path):
    described = littoral.load(on_set(write_set(tmp_path, level(4), layers=2, vdf=0), DYE, output={"every": "1 h"}))
    FolderRun(described.with_overrides({"time.stop": "2021-04-01 02:00"}), tmp_path / "out").run(lambda _: True, 1e9)
    earlier = xr.load_dataset(tmp_path / "out/results.nc")
    resumed = FolderRun(described, tmp_path / "out", resume=True)
    checkpoint = resumed.simulation.checkpoint()
    checkpoint["tracers"][2, 1] = np.inf
    resumed.simulation.restore(checkpoint)
    with pytest.raises(RunError, match="no longer a finite number"):
        resumed.run(lambda _: True, 1e9)
    xr.testing.assert_equal(xr.load_dataset(tmp_path / "out/results.nc"), earlier)


def test_dry_columns_count_neither_in_a_level_nor_in_the_answer(tmp_path):
    depths = tidal_flat()
    path = write_set(tmp_path, depths, layers=2, spacing=1800, vdf=1e-3, sal=np.tile(np.where(depths > 0, 30, 5), 2))
    bed = np.linspace(5, -1, depths.shape[1])
    write_records(tmp_path / "set.dps", [np.tile(bed, 2)], 0)
    path.write_text(path.read_text() + "depths-file 'set.dps'\n")
    output = {"every": "30 min", "regions": {"all": {"depth": [-2, 6]}, "flat": {"depth": [-2, -0.9]}}}
    results = littoral.run(on_set(path, days=0.5, output=output))
    tide = 1.5 * np.cos(np.linspace(0, 2 * np.pi, len(depths)))
    np.testing.assert_allclose(results.region_water_level.T, [tide, np.maximum(tide, 1)], atol=1e-4)
    assert results.salinity.min() == 5
    assert "salinity stays at 30" in answer(results.drop_vars(["water_level", "current_speed"], errors="ignore"))
    assert "top layer" in " ".join(it.get_text() for it in littoral.plot(results, "salinity").texts)
