"""Output in many files, in means, and with faults."""

import json
import re
import tracemalloc

import numpy as np
import pytest
import xarray as xr
from ocean_models import outputs
from ocean_models.outputs import SIZE, Channel, by_layer, entered, on_output, save
from spatial.coupling_sets import level, on_set, write_set

import littoral
from littoral.core.errors import RunError
from littoral.scenario.assembly import assemble
from littoral.scenario.loading import as_scenario

pytestmark = pytest.mark.filterwarnings("ignore:.*does not mark where its outline")
FILLING = Channel(hours=tuple(range(7)), rise=1e-4)
SEA = {"sea": {"water": {"nitrate": "2 g/m3"}}}
GRID = ["x_rho", "y_rho", "h", "mask_rho", "pm", "pn"]


def changed(name, value, at=...):
    def change(dataset):
        dataset[name][at] = value
        return dataset

    return change


def stretches(dataset, folder, *parts, axis="ocean_time"):
    return [save(dataset.isel({axis: list(it)}), folder / f"his_{number}.nc") for number, it in enumerate(parts, 8)]


def test_files_in_any_order_with_a_grid_of_their_own_are_one_output(tmp_path):
    whole = outputs.roms(FILLING)
    expected = littoral.run(on_output(save(whole, tmp_path / "whole.nc"), hours=6, open_boundaries=SEA))
    files = stretches(whole.drop_vars(GRID), tmp_path, [0, 1, 2], [2, 4, 3], [5], [6])
    grid = save(whole[GRID], tmp_path / "grid.nc")
    for file in (files[::-1], str(tmp_path / "his_*.nc")):
        results = littoral.run(on_output(file, hours=6, open_boundaries=SEA, grid_file=grid))
        xr.testing.assert_equal(results.nitrate, expected.nitrate)
        assert set(json.loads(results.input_checksums)) == {*files, grid}
    with pytest.raises(
        littoral.InputError, match=r"domain\.grid_file: .*his_8\.nc: the position .* Name the model's grid"
    ):
        littoral.load(on_output(files))


def test_schism_is_joined_from_its_files_by_variable_and_by_time(tmp_path):
    whole = outputs.schism(FILLING)
    layered = [name for name, it in whole.data_vars.items() if it.ndim == 3]
    for stack, times in enumerate((slice(0, 4), slice(4, None)), 1):
        save(whole.drop_vars(layered).isel(time=times), tmp_path / f"out2d_{stack}.nc")
        for name in layered:
            save(whole[[name]].isel(time=times), tmp_path / f"{name}_{stack}.nc")
    expected = littoral.run(on_output(save(whole, tmp_path / "whole.nc"), hours=6, open_boundaries=SEA))
    described = on_output(str(tmp_path / "*_*.nc"), hours=6, open_boundaries=SEA)
    xr.testing.assert_equal(littoral.run(described).nitrate, expected.nitrate)
    (tmp_path / "salinity_2.nc").unlink()
    with pytest.raises(littoral.InputError, match=r"2021-04-01 04:00, but no file holds 'salinity'.*forcing\.salinity"):
        littoral.load(described)
    assert littoral.run(described, {"forcing.salinity": 20}).salinity.max() == 20


def test_the_later_of_two_overlapping_files_holds(tmp_path):
    first, second = (outputs.roms(Channel(hours=hours)) for hours in ((0, 1, 2, 3), (2, 3, 4)))
    second["salt"] -= 5
    files = [save(second, tmp_path / "a.nc"), save(first, tmp_path / "b.nc")]
    with pytest.warns(littoral.InputWarning, match=r"a\.nc overlaps b\.nc by 2 records"):
        assert list(littoral.run(on_output(files)).salinity[:, 0]) == [30, 30, 25, 25]


def test_a_gap_is_refused_only_where_the_run_meets_it(tmp_path):
    files = stretches(outputs.roms(FILLING), tmp_path, [0, 1, 2], [5, 6])
    assert littoral.run(on_output(files, hours=2)).water_level[-1, 0] == pytest.approx(0.72)
    with pytest.raises(littoral.InputError, match=r"his_8\.nc: .* 02:00 and .* 05:00 in his_9\.nc.*max_gap: 180 min"):
        littoral.load(on_output(files))
    assert littoral.run(on_output(files, max_gap="3 h")).water_level[-1, 0] == pytest.approx(1.08)


@pytest.mark.parametrize("stamped", ["bounds", "words", "start", "end"])
def test_a_mean_holds_for_its_own_interval(tmp_path, stamped):
    """Three hourly means of 1, 2 and 4 m²/s."""
    offset = {"start": 0, "end": 1, "bounds": 0.25, "words": 0.5}[stamped]
    dataset = outputs.roms(Channel(hours=tuple(np.arange(3) + offset)))
    dataset["u"] *= xr.DataArray([1, 2, 4], dims="ocean_time")
    if stamped == "bounds":
        dataset["ends"] = (("ocean_time", "two"), 3600.0 * np.add.outer(range(3), [0, 1]))
        dataset.ocean_time.attrs["bounds"] = "ends"
    dataset.attrs["type"] = "ROMS/TOMS averages file" * (stamped == "words")
    keys = {"stamped": stamped} if stamped in ("start", "end") else {}
    results = littoral.run(on_output(save(dataset, tmp_path / "avg.nc"), **keys))
    np.testing.assert_allclose(np.diff(results.nitrogen_ledger_in[:, 0]), 3 * SIZE * 3600 * np.array([1, 2, 4]))


def test_a_variable_with_fewer_records_is_interpolated(tmp_path):
    whole = outputs.z_levels(FILLING)
    files = [
        save(whole.drop_vars("thetao"), tmp_path / "a.nc"),
        save(whole[["thetao"]].isel(time=[0, 3, 6]), tmp_path / "b.nc"),
    ]
    results = littoral.run(on_output(files, mixing=0))
    np.testing.assert_allclose(results.temperature[:, 0], [10, 11, 12, 13])
    assert "thetao" in json.loads(results.receipts)["domain"]["facts"]["interpolated"]


def in_degrees(dataset, east="longitude", north="latitude", shift=0.0):
    dataset = dataset.rename(x=east, y=north)
    dataset[east] = (east, -5 + shift + 0.02 * np.arange(10), {"units": "degrees_east"})
    dataset[north] = (north, 50 + 0.02 * np.arange(5), {"units": "degrees_north"})
    return dataset


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda it: in_degrees(it).isel(depth=slice(None, None, -1)), None),
        (lambda it: in_degrees(it, "lon", "lat", 360), None),
        (lambda it: in_degrees(it).isel(depth=[0, 1]), "lies on other depths"),
        (lambda it: in_degrees(it).assign_coords(depth=("depth", [1, 2, 3, 4], {"units": "m"})), "on other depths"),
        (lambda it: in_degrees(it, "lon", "lat", 0.02), "lies on other cells"),
        (lambda it: in_degrees(it).isel(longitude=slice(1, None)), "lies on other cells"),
    ],
)
@pytest.mark.parametrize("name", ["a.nc", "c.nc"])
def test_a_variable_that_was_downloaded_apart_is_read_on_its_own_axes(tmp_path, name, change, message):
    whole = outputs.z_levels(Channel())
    save(in_degrees(whole.drop_vars("so")), tmp_path / "b.nc")
    save(change(whole[["so"]]), tmp_path / name)
    described = on_output(str(tmp_path / "*.nc"), hours=1, mixing=0)
    if message:
        with pytest.raises(littoral.InputError, match=message):
            littoral.load(described)
    else:
        results = littoral.run(described)
        np.testing.assert_allclose(by_layer(results, "salinity")[0, :, 0], outputs.SALINITY)
        np.testing.assert_allclose(by_layer(results, "velocity_east")[0, :, 0], 0.1 * outputs.SHEAR)


def test_a_product_without_its_bed_runs_if_its_depths_are_known_to_reach_it(tmp_path):
    whole = outputs.z_levels(Channel())
    bare, bed = whole.drop_vars("deptho"), save(whole[["deptho"]], tmp_path / "bed.nc")
    deeper = bare.reindex(depth=[*bare.depth.values, 11.25])
    for dataset, keys in ((bare, {"reaches_bed": True}), (bare, {"grid_file": bed}), (deeper, {})):
        results = littoral.run(on_output(save(dataset, tmp_path / f"{''.join(keys)}_.nc"), hours=1, mixing=0, **keys))
        assert (results.column_bed_depth == outputs.DEPTH).all() and not json.loads(results.warnings)


@pytest.mark.parametrize(
    ("writer", "change", "message"),
    [
        (outputs.roms, changed("u", np.nan, np.s_[:, 0, 2, 4]), "missing in all or some layers of 1 face"),
        (outputs.roms, changed("salt", np.nan, np.s_[:, 0, 2, 4]), "'salt' is missing in some of the water"),
        (outputs.z_levels, changed("uo", np.nan, np.s_[:, 2:, 0, 0]), "end at 5 m, .* In 1 such column"),
    ],
)
def test_a_few_missing_layers_are_warned_of(tmp_path, writer, change, message):
    with pytest.warns(littoral.InputWarning, match=message):
        littoral.load(on_output(save(change(writer(Channel())), tmp_path / "output.nc"), mixing=0))


@pytest.mark.filterwarnings("ignore:.*its layers are not used")
def test_a_pool_must_be_possible_and_have_the_layers_of_the_current(tmp_path):
    dataset = outputs.roms(Channel())
    dataset["NO3"] = (0 * dataset.salt + 1e6).assign_attrs(units="mmol m-3")
    with pytest.raises(littoral.InputError, match=r"'NO3' is 14000 at .* not possible"):
        littoral.load(on_output(save(dataset, tmp_path / "his.nc"), pools={"nitrate": "NO3"}))
    means = dataset.assign(ubar=dataset.u.mean("s_rho"), vbar=dataset.v.mean("s_rho")).drop_vars(["u", "v"])
    with pytest.raises(littoral.InputError, match="'NO3' has 4 levels, where the current needs 1"):
        littoral.load(on_output(save(means, tmp_path / "means.nc"), pools={"nitrate": "NO3"}))


def without_origin(dataset):
    dataset.ocean_time.attrs["units"] = "second"
    return dataset


@pytest.mark.parametrize(
    ("writer", "change", "message"),
    [
        (outputs.roms, lambda it: it.drop_vars("zeta"), r"the water level \('zeta'\) is missing"),
        (outputs.roms, lambda it: it.drop_vars("AKs"), r"no vertical diffusivity.*domain\.mixing"),
        (outputs.roms, lambda it: it.drop_vars("Vtransform"), r"domain\.vertical_transform"),
        (outputs.roms, lambda it: it.isel(s_rho=[2, 3]), "holds 2 of the model's layers"),
        (outputs.roms, lambda it: it.isel(s_rho=[2, 3], s_w=[2, 3, 4]), "do not fill the depth"),
        (outputs.roms, lambda it: it.isel(s_rho=-1), "one layer only"),
        (outputs.roms, lambda it: it.isel(ocean_time=[0]), "only one record"),
        (outputs.roms, lambda it: it.assign(pm=2 * it.pm, pn=2 * it.pn), "2 times as far apart"),
        (outputs.roms, without_origin, r"domain\.time_origin"),
        (outputs.roms, changed("u", np.nan, 1), "on 2021-04-01 01:00, 'u' is missing in most"),
        (outputs.roms, changed("u", -999, (1, 0, 2, 2)), "a current of 499.* m/s at x = 500250, y = 6200250"),
        (outputs.roms, changed("zeta", np.nan, (1, 2, 2)), "'zeta' is missing in the water at x = 500250"),
        (outputs.roms, changed("zeta", -999, (1, 2, 2)), "'zeta' is missing in the water at x = 500250"),
        (outputs.roms, changed("zeta", 9999, (1, 2, 2)), "'zeta' is missing in the water at x = 500250"),
        (outputs.roms, changed("zeta", -999, 1), "on 2021-04-01 01:00, 'zeta' is missing in the water"),
        (
            outputs.roms,
            lambda it: it.assign(u=it.u.where(it.s_rho == 3), v=it.v.where(it.s_rho == 3)),
            "'u' is missing in most",
        ),
        (outputs.roms, lambda it: it.assign(salt=it.salt[:, -1]), "'salt' has 1 level, where the current needs 4"),
        (outputs.roms, lambda it: it.assign(AKs=0 * it.salt), "'AKs' has 4 levels, where the current needs 5"),
        (outputs.z_levels, changed("so", np.nan, np.s_[:, 1:]), r"'so' is missing in most.*forcing\.salinity"),
        (outputs.z_levels, changed("uo", np.nan, np.s_[:, 1:]), "end at 2.5 m, where the sea is up to 10 m"),
        (outputs.z_levels, lambda it: it.drop_vars("deptho"), r"reaches_bed: .*50 of 50 columns .* than its 10 m"),
        (outputs.roms, changed("temp", 285.0), r"'temp' is 285 at .*forcing\.temperature"),
        (outputs.roms, changed("mask_rho", 0), "are land"),
        (outputs.z_levels, lambda it: it.isel(depth=[0]), "at one depth only"),
        (outputs.z_levels, lambda it: it.isel(depth=[0, 1]), "end at 5 m, where the sea is up to 10 m"),
        (outputs.z_levels, lambda it: it.isel(depth=[2, 3]), "do not run down from the surface"),
        (outputs.z_levels, lambda it: it.assign(vo=it.vo.rename(y="yv")), "staggered"),
        (outputs.z_levels, lambda it: it[["so"]], "no currents of a model that Littoral knows"),
        (outputs.fvcom, lambda it: it.isel(siglay=[0, 1]), "do not fill the depth"),
        (outputs.fvcom, lambda it: it.isel(siglay=0), "one layer only"),
        (outputs.schism, lambda it: it.isel(nSCHISM_vgrid_layers=-1), "one layer only"),
        (outputs.schism, lambda it: it.isel(nSCHISM_vgrid_layers=[4, 5]), "spans 2.5 m, where the water is 10 m"),
        (outputs.dflow, lambda it: it.isel(layer=-1), "one layer only"),
        (outputs.dflow, lambda it: it.isel(layer=[2, 3], interface=[2, 3, 4]), "where its 2 layers lie"),
        (outputs.schism, lambda it: it.drop_vars("zCoordinates"), "'zCoordinates'"),
        (outputs.schism, lambda it: it.drop_vars("SCHISM_hgrid_node_x"), "out2d"),
        (outputs.dflow, lambda it: it.drop_vars("mesh2d_interface_sigma"), "where its 4 layers lie"),
    ],
)
def test_a_faulty_file_is_refused_by_name(tmp_path, writer, change, message):
    with pytest.raises(littoral.InputError, match=message) as refusal:
        littoral.load(on_output(save(change(writer(Channel())), tmp_path / "output.nc")))
    assert "output.nc" in str(refusal.value) and refusal.value.remedy and refusal.value.key.startswith("domain.")


@pytest.mark.parametrize(
    ("other", "change", "message"),
    [
        (Channel(hours=(4, 5), along=9), None, "the grid has changed"),
        (Channel(hours=(4, 5), origin=0j), None, "the grid has changed: 'x_rho' is not as in a.nc"),
        (Channel(hours=(4, 5)), changed("h", 11, (2, 2)), "the grid has changed: 'h'"),
        (Channel(hours=(4, 5)), lambda it: it.assign_attrs(type="averages file"), "holds means, and a.nc instants"),
        (Channel(through=2), None, "both start on 2021-04-01, and differ in 'u'"),
        (Channel(hours=(1, 2)), None, "lie within those of a.nc"),
    ],
)
def test_files_that_do_not_belong_together_are_refused(tmp_path, other, change, message):
    save(outputs.roms(Channel()), tmp_path / "a.nc")
    save((change or (lambda it: it))(outputs.roms(other)), tmp_path / "b.nc")
    with pytest.raises(littoral.InputError, match=rf"b\.nc: .*{message}"):
        littoral.load(on_output(str(tmp_path / "*.nc")))


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"hours": 4}, "stored from 2021-04-01 to 2021-04-01 03:00 UTC only"),
        ({"crop": {"x": [0, 1]}}, r"domain\.crop: .*They span x 500050 to 500950"),
        ({"crop": {"x": [500_200, 500_400]}}, "lies on the rim"),
        ({"crop": {"latitude": [50, 60]}}, "Name their projection as reference_system"),
        ({"open_outline": False}, "no outline here is left in doubt"),
        ({"discharges": {"river": {"flow": 1}}}, r"domain\.discharges\.river: .*Add region"),
        ({"discharges": {"river": {"region": {"point": [500_500, 6_200_250]}}}}, "Give it a flow, loads or both"),
        ({"discharges": {"river": {"region": {"point": [0, 0]}, "flow": 1}}}, r"river\.region\.point: .*off the map"),
        ({"rivers": {}}, "Move them to discharges"),
        ({"pools": {"nitrate": "NO3"}}, "no variable 'NO3'"),
        ({"pools": {"nitrate": "salt"}}, "'salt' states no unit"),
        ({"pools": {"oxygen": "salt"}}, "oxygen is not a simulated pool"),
    ],
)
def test_faulty_keys_are_refused(tmp_path, keys, message):
    with pytest.raises(littoral.InputError, match=message):
        littoral.load(on_output(save(outputs.roms(Channel()), tmp_path / "his.nc"), **keys))


def test_positions_that_could_be_degrees_are_asked_about(tmp_path):
    dataset = outputs.schism(Channel(origin=0j))
    for axis in "xy":
        dataset[f"SCHISM_hgrid_node_{axis}"].values /= 111_195
    file = save(dataset, tmp_path / "out2d_1.nc")
    with pytest.raises(littoral.InputError, match=r"domain\.reference_system: .*could be degrees or metres"):
        littoral.load(on_output(file))
    results = littoral.run(on_output(file, reference_system="EPSG:4326"))
    assert results.nitrogen_ledger_in[-1, 0] == pytest.approx(5 * SIZE * 3 * 3600, rel=1e-4)


def test_the_keys_of_an_ocean_model_are_refused_on_a_coupling_set(tmp_path):
    with pytest.raises(littoral.InputError, match=r"domain\.crop: this is for an ocean model"):
        littoral.load(on_set(write_set(tmp_path, level(3)), domain={"crop": {"x": [0, 1]}}))


def test_a_fault_in_a_record_that_was_not_sampled_stops_the_run_and_keeps_its_output(tmp_path):
    dataset = outputs.roms(Channel(hours=tuple(np.arange(60) / 10)))
    dataset["temp"][30] = 1e4
    with pytest.raises(RunError, match=r"his\.nc: on 2021-04-01 03:00, 'temp' is 10000") as stopped:
        littoral.run(on_output(save(dataset, tmp_path / "his.nc"), hours=5))
    assert stopped.value.results.sizes["time"] == 3


@pytest.mark.parametrize(
    ("hours", "rise", "message"),
    [
        ((0, 3, 6), 1e-4, "3 h apart, which is too far to follow a tide"),
        ((0, 24), 0, "hold no tide.*current_speed of its own"),
        ((0, 3, 6), 0, None),
        ((0, 2, 4), 1e-4, None),
    ],
)
@pytest.mark.filterwarnings("ignore::littoral.InputWarning")
def test_records_too_far_apart_for_a_tide_are_warned_of(tmp_path, hours, rise, message):
    file = save(outputs.roms(Channel(hours=hours, rise=rise)), tmp_path / "his.nc")
    notes = " ".join(assemble(as_scenario(on_output(file))).setup.warnings)
    assert re.search(message, notes) if message else not notes


def test_neither_memory_nor_the_reading_at_the_start_grows_with_the_records(tmp_path, monkeypatch):
    from littoral.readers.ocean_models.archive import Archive

    reads, read = [], Archive.read
    monkeypatch.setattr(Archive, "read", lambda *arguments: reads.append(1) or read(*arguments))
    found = []
    for count in (2, 25, 75):  # the first run loads the compiled code
        dataset = outputs.roms(Channel(hours=tuple(range(count)), along=12, across=12)).drop_vars(["temp", "salt"])
        file = save(dataset, tmp_path / f"{count}.nc")
        described = as_scenario(on_output(file, hours=count - 1, output={"every": "10 d"}))
        reads.clear()
        simulation = assemble(described)
        at_start = len(reads)
        tracemalloc.start()
        assert [block.progress for block in simulation.blocks()][-1] == 1
        found.append((at_start, tracemalloc.get_traced_memory()[1]))
        tracemalloc.stop()
    (few_reads, small), (many_reads, large) = found[1:]
    assert many_reads < 1.3 * few_reads
    assert large < 1.2 * small


def test_a_large_archive_is_known_by_parts_of_its_files(tmp_path, monkeypatch):
    monkeypatch.setattr("littoral.readers.ocean_models.checksums._MOST_READ_WHOLE", 1000)
    sums = []
    for through in (1, 2):
        file = save(outputs.roms(Channel(through=through)), tmp_path / f"{through}.nc")
        sums.append(assemble(as_scenario(on_output(file))).setup.files.checksums[file])
    assert sums[0] != sums[1] and all(it.startswith("parts:") for it in sums)


def test_the_gap_of_a_repeat_is_carried_by_the_flow(tmp_path):
    file = save(outputs.roms(Channel(rise=1e-4)), tmp_path / "his.nc")
    with pytest.warns(littoral.InputWarning, match="last volumes differ from the first by 10%"):
        results = littoral.run(on_output(file, hours=8, extend="repeat"))
    assert np.abs(results.water_level).max() < 1e-12
    assert abs(entered(results)["volume correction"]) < 1e-6
    np.testing.assert_allclose(results.temperature[:, 0], [10, 11, 12] * 3)
