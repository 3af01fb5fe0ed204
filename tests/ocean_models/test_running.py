"""The correction, drying, discharges, and all that a user does with a run on an ocean model's output."""

import json
import shutil
from pathlib import Path

import numpy as np
import pytest
import xarray as xr
from hypothesis import given, settings
from hypothesis import strategies as st
from ocean_models import outputs
from ocean_models.outputs import DEPTH, SIZE, Channel, by_layer, entered, on_output, save
from support import SURROUNDINGS, WATER, assert_budgets_close, example_process

import littoral
from littoral.domains.stored_flow.ocean.correction import correction, outflow_matrix
from littoral.running.folder import FolderRun

DYE = {"dye": {"type": "tracer", "initial": 1}}
MIDDLE = {"point": [500_450, 6_200_250]}
LEASE = {"x": [500_400, 500_500], "y": [6_200_200, 6_200_300]}


@given(st.integers(0, 10_000))
def test_the_correction_is_the_least_that_balances_any_network(seed):
    """Against the dense least-norm solution, in which a closed body's total is taken out beforehand."""
    random = np.random.default_rng(seed)
    columns = int(random.integers(2, 12))
    ends = random.integers([0, -1], columns, (int(random.integers(1, 20)), 2))
    outflow = outflow_matrix(ends, columns)
    conductance = random.uniform(0.1, 10, len(ends)) * (random.random(len(ends)) > 0.2)
    surplus = random.normal(size=columns)
    change = correction(outflow, conductance, surplus, np.ones(columns))
    weights = np.sqrt(conductance)
    np.testing.assert_allclose(
        change, -weights * (np.linalg.pinv(outflow.toarray() * weights, 1e-10) @ surplus), atol=1e-9
    )


def rough_sea(seed):
    """Random currents over a random bed, with land, ponds, and flats that fall dry."""
    random, dataset = np.random.default_rng(seed), outputs.roms(Channel(across=7))
    dataset["h"][:] = random.uniform(-1, 6, dataset.h.shape)
    dataset["mask_rho"][:] = random.random(dataset.h.shape) > 0.2
    dataset["zeta"][:] = random.uniform(-1.5, 1.5, (4, 1, 1)) + random.normal(0, 0.02, dataset.zeta.shape)
    for name in "uv":
        dataset[name][:] = random.normal(0, 0.1, dataset[name].shape)
    return dataset


def ragged_sea(seed):
    random, dataset = np.random.default_rng(seed), outputs.z_levels(Channel(across=7))
    dataset["deptho"][:] = random.uniform(-2, DEPTH, dataset.deptho.shape)
    dataset["zos"][:] = random.uniform(-1, 1, (4, 1, 1))
    for name in ("uo", "vo"):
        dataset[name][:] = random.normal(0, 10, dataset[name].shape)
    return dataset


@pytest.mark.filterwarnings("ignore::littoral.InputWarning")
@settings(max_examples=8)
@given(st.integers(0, 10_000), st.sampled_from([rough_sea, ragged_sea]), st.sampled_from([None, "repeat"]))
def test_any_flow_conserves_mass_and_makes_no_new_extremes(tmp_path_factory, seed, sea, extend):
    file = save(sea(seed), tmp_path_factory.mktemp("sea") / "output.nc")
    keys = {"mixing": "1e-4 m2/s", "horizontal_diffusivity": 1, "extend": extend, "max_correction": 1e4}
    boundary = {"sea": {"water": {"nitrate": "0 g/m3"}}}
    results = littoral.run(on_output(file, DYE, hours=5 if extend else 3, open_boundaries=boundary, **keys))
    assert np.abs(results.dye_concentration - 1).max() < 1e-10
    assert results.nitrate.min() >= 0 and results.nitrate.max() <= 1 + 1e-10
    assert_budgets_close(results)


def test_the_correction_is_reported_and_a_large_one_warned_of(tmp_path):
    """One of nine faces in a row carries twice the flow, so all nine become 10/9 of it."""
    dataset = outputs.roms(Channel(across=3))
    dataset["u"][..., 4] *= 2
    with pytest.warns(littoral.InputWarning, match="corrected by 27 %"):
        results = littoral.run(on_output(save(dataset, tmp_path / "his.nc")))
    assert results.flow_correction == pytest.approx(np.sqrt((8 * (1 / 9) ** 2 + (8 / 9) ** 2) / (8 + 4)))
    assert results.nitrogen_ledger_in[-1, 0] == pytest.approx(10 / 9 * SIZE * 3 * 3600)
    assert set(np.argsort(results.column_flow_correction.values)[-2:]) == {3, 4}


@pytest.mark.filterwarnings("ignore::littoral.InputWarning")
def test_a_correction_of_over_half_the_flow_must_be_accepted_by_a_key(tmp_path):
    """One of nine faces in a row carries the whole flow, so all become 1/9 of it: √(8/9) of the velocity."""
    dataset = outputs.roms(Channel(across=3))
    dataset["u"][..., [0, 1, 2, 3, 5, 6, 7, 8]] *= 1e-9
    described = on_output(save(dataset, tmp_path / "his.nc"), hours=1)
    message = r"domain\.file: .*his\.nc: .* 94 % .* largest at x = 500[45]50, y = 6200150.*max_correction: 95 %"
    with pytest.raises(littoral.InputError, match=message):
        littoral.load(described)
    assert littoral.run(described, {"domain.max_correction": "95 %"}).flow_correction == pytest.approx(np.sqrt(8 / 9))


def test_the_default_step_keeps_a_front_sharp_in_a_fast_current(tmp_path):
    """In half an hour, the water passes 144 cells. Upwind transport spreads a front over about √144 times 3.3."""
    dataset = outputs.roms(Channel(along=200, across=3))
    dataset["u"][:] = 8
    sea = {"sea": {"water": {"nitrate": "1 g/m3"}}}
    described = on_output(
        save(dataset, tmp_path / "his.nc"), hours=0.5, initial={"nitrate": "0 g/m3"}, open_boundaries=sea
    )

    def width(results):
        return np.count_nonzero(np.abs(by_layer(results, "nitrate")[-1, 0] - 0.5) < 0.45)

    assert 0 < width(littoral.run(described)) < 10
    with pytest.warns(littoral.InputWarning, match=r"time\.step: the current is too fast for steps of over 281 s"):
        assert width(littoral.run(described, {"time.step": "30 min"})) > 30


@pytest.mark.parametrize(
    ("keys", "share"), [({}, 0.7328), ({"current_inside_farm": True}, 1), ({"farm_drag": False}, None)]
)
def test_a_crop_feels_the_current_of_its_own_layers_less_its_drag(tmp_path, keys, share):
    """Droppers fill the upper half, whose current is 0.14 m/s. Plew's (2011) balance for K = 0.1 leaves 0.7328."""
    gear = {"type": "bivalve", "line_spacing": 5, "dropper_spacing": 0.5, "dropper_length": 5, "seed_density": 500}
    gear |= {"initial": {"shell_length": "50 mm"}, "drag_coefficient": 1, "frontal_area": 0.1, "region": LEASE}
    file = save(outputs.roms(Channel()), tmp_path / "his.nc")
    results = littoral.run(on_output(file, {"gear": gear}, hours=1, forcing={"chlorophyll": "0 mg/m3"}, **keys))
    np.testing.assert_allclose(by_layer(results, "velocity_east")[-1, 0], 0.16)
    if share is None:
        assert "gear_current_inside" not in results
    else:
        assert results.gear_current_inside[-1].max() == pytest.approx(0.14 * share, abs=1e-5)


def test_the_vertical_flow_follows_from_continuity(tmp_path):
    """Water enters the top layer, sinks in one column and leaves at the bed. At last all of it has passed through."""
    dataset = outputs.roms(Channel(across=3))
    dataset["u"][:] = 0
    dataset["u"][:, -1, :, :4] = dataset["u"][:, 0, :, 4:] = 0.4
    sea = {"sea": {"water": {"nitrate": "2 g/m3"}}}
    described = on_output(save(dataset, tmp_path / "his.nc"), hours=12, extend="repeat", mixing=0, open_boundaries=sea)
    expected = np.ones((4, 8))
    expected[0, :4] = expected[:, 3] = expected[-1, 3:] = 2
    np.testing.assert_allclose(by_layer(littoral.run(described), "nitrate")[-1], expected, atol=1e-6)


@pytest.mark.filterwarnings("ignore:.*had to be corrected")
def test_a_river_that_the_model_had_is_found_and_dilutes_the_stream(tmp_path):
    """10 m³/s enter the fifth column, where 100 pass if there is a stream."""
    dataset = outputs.roms(Channel(across=3, through=0))
    dataset["u"][..., 4:] += 10 / (SIZE * DEPTH)
    found, still = "appearing that no face brings: 10 m3/s at x = 500450, y = 6200150", save(dataset, tmp_path / "a.nc")
    with pytest.raises(littoral.InputError, match=found):
        littoral.load(on_output(still))
    with pytest.warns(littoral.InputWarning, match=found):
        littoral.load(on_output(still, max_correction=1))
    dataset["u"] += 100 / (SIZE * DEPTH)
    river = {"region": {"point": [500_450, 6_200_150]}, "flow": 10, "water": {"nitrate": "12 g/m3"}}
    file = save(dataset, tmp_path / "stream.nc")
    results = littoral.run(on_output(file, hours=24, extend="repeat", discharges={"river": river}))
    assert results.flow_correction < 1e-9 and not json.loads(results.warnings)
    assert np.abs(by_layer(results, "nitrate")[-1, :, -1] - (100 + 120) / 110).max() < 1e-6
    assert entered(results)["discharge river"] == pytest.approx(120 * 86400)


def test_an_outfall_brings_its_load_to_its_own_depth(tmp_path):
    file = save(outputs.roms(Channel(through=0)), tmp_path / "his.nc")
    outfall = {"region": MIDDLE, "depth": "6 m", "loads": {"nitrate": "2 g/s"}}
    results = littoral.run(on_output(file, mixing=0, discharges={"works": outfall}))
    gained = (by_layer(results, "nitrate")[-1] - 1).sum(axis=1) * SIZE**2 * DEPTH / 4
    np.testing.assert_allclose(gained, [0, 0, 2 * 3 * 3600, 0], atol=1e-5)
    assert entered(results)["discharge works"] == pytest.approx(2 * 3 * 3600)


def test_a_mouth_on_the_shore_and_an_outfall_below_the_bed_are_moved_with_a_warning(tmp_path):
    dataset = outputs.roms(Channel(through=0))
    dataset["mask_rho"][:2] = 0
    outfall = {"region": {"point": [500_450, 6_200_190]}, "depth": "60 m", "loads": {"nitrate": "2 g/s"}}
    with pytest.warns(littoral.InputWarning) as caught:
        results = littoral.run(on_output(save(dataset, tmp_path / "his.nc"), mixing=0, discharges={"works": outfall}))
    moved, lowered = (str(it.message) for it in caught)
    assert moved.startswith("domain.discharges.works.region.point: ") and "is moved 60 m" in moved
    assert lowered.startswith("domain.discharges.works.depth: the water here is only 10 m deep")
    reached = results.isel(segment=results.nitrate[-1].values > 1.001)
    assert (reached.segment_x.item(), reached.segment_y.item(), reached.segment_layer.item()) == (500_450, 6_200_250, 4)


def test_a_pool_starts_and_enters_as_the_model_had_it(tmp_path):
    dataset = outputs.roms(Channel())
    dataset["NO3"] = (0 * dataset.salt + 5).assign_attrs(units="mmol m-3")
    dataset["NO3"][..., 0] = 10
    file = save(dataset, tmp_path / "his.nc")
    results = littoral.run(on_output(file, pools={"nitrate": "NO3"}))
    np.testing.assert_allclose(results.nitrate[0], 5 * 0.014)
    assert results.nitrogen_ledger_in[-1, 0] == pytest.approx(10 * 0.014 * 3 * SIZE * 3 * 3600)
    sea = {"sea": {"water": {"nitrate": "0 g/m3"}}}
    assert not littoral.run(on_output(file, pools={"nitrate": "NO3"}, open_boundaries=sea)).nitrogen_ledger_in.any()


@pytest.fixture
def farm(tmp_path):
    """Kelp and an outfall on two files and a grid, under names relative to the scenario."""
    dataset, folder = rough_sea(1), tmp_path / "bay"
    dataset["h"] += 8
    dataset["mask_rho"][:] = 1
    (folder / "flow").mkdir(parents=True)
    save(dataset[["x_rho", "y_rho", "pm", "pn"]], folder / "grid.nc")
    for first in (0, 2):
        save(dataset.drop_vars(["pm", "pn"]).isel(ocean_time=[first, first + 1]), folder / "flow" / f"his_{first}.nc")
    (folder / "river.csv").write_text("time,flow (m3/s)\n2021-04-01,1\n2021-04-02,5\n")
    kelp = example_process("sugar_kelp", region=MIDDLE)
    output = {"stations": {"pier": MIDDLE["point"]}, "regions": {"west": {"x": [500_000, 500_500]}}}
    output |= {"every": "4 h", "variables": ["nitrate", "kelp_structure"], "series_variables": ["nitrate"]}
    river = {"river": {"region": MIDDLE, "flow": {"file": "river.csv"}, "water": {"nitrate": "1 g/m3"}}}
    keys = {"grid_file": "grid.nc", "extend": "repeat", "discharges": river, "output": output, "max_correction": 1}
    described = on_output(
        "flow/his_*.nc", {"kelp": kelp}, hours=8, initial=WATER, forcing={"par": SURROUNDINGS["par"]}, **keys
    )
    (folder / "scenario.yaml").write_text(json.dumps(described))
    return folder / "scenario.yaml"


@pytest.mark.filterwarnings("ignore::littoral.InputWarning")
def test_a_restart_is_exact_and_the_report_shows_the_correction(farm, command):
    whole = littoral.run(farm)
    assert_budgets_close(whole)
    FolderRun(littoral.load(farm).with_overrides({"time.stop": "2021-04-01 04:00"}), Path("out")).run(
        lambda _: True, 1e9
    )
    assert command("run", farm, "-o", "out", "--resume")[0] == 0
    with xr.open_dataset("out/results.nc") as resumed:
        for name in ("nitrate", "kelp_structure", "station_nitrate", "region_nitrogen_in", "nitrogen_ledger_in"):
            np.testing.assert_array_equal(resumed[name], whole[name])
    shown = f"a flow that is corrected by {100 * whole.flow_correction.item():.0f} %"
    assert shown in Path("out/report.html").read_text("utf-8")
    assert shown in command("check", farm)[1].out


@pytest.mark.filterwarnings("ignore::littoral.InputWarning")
def test_a_study_needs_only_the_files_that_the_run_names(farm, tmp_path):
    """Those are what a cluster's workers are sent."""
    results = littoral.run(farm)
    for name in (*json.loads(results.input_checksums), farm.name):
        (tmp_path / "worker" / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(farm.parent / name, tmp_path / "worker" / name)
    swept = littoral.sweep(tmp_path / "worker" / farm.name, {"domain.horizontal_diffusivity": [0, 5]}, workers=1)
    np.testing.assert_array_equal(swept.nitrate[0], results.nitrate)
    assert not np.array_equal(swept.nitrate[1], results.nitrate)


def test_inspect_gives_a_domain_to_paste_or_says_what_is_to_settle(command):
    dataset = outputs.roms(Channel()).drop_vars(["Vtransform", "AKs"])
    save(dataset, "his.nc")
    assert "Still to settle: the file does not state a Vtransform" in command("inspect", "his.nc")[1].out
    status, printed = command("inspect", "h*.nc", "--set", "vertical_transform=2")
    assert status == 0 and "4 instants, 1 h apart" in printed.out and "such as mixing" in printed.out
    assert '  type: stored_flow\n  file: "h*.nc"\n  vertical_transform: "2"\n' in printed.out
    save(outputs.z_levels(Channel()).drop_vars("deptho"), "z.nc")
    assert "Still to settle: 50 of 50 columns" in command("inspect", "z.nc")[1].out
