"""Coupling sets with the habits of the programs that write them: Delft3D-FLOW and D-Flow FM."""

import ntpath
from pathlib import PureWindowsPath
from types import SimpleNamespace

import numpy as np
import pyproj
import pytest
import shapely
import xarray as xr
from spatial.coupling_sets import level, on_set, write_records, write_set

import littoral
from littoral.core.errors import InputWarning
from littoral.domains.stored_flow import opening
from littoral.readers.delwaq.coupling import read_coupling
from littoral.scenario.assembly import assemble

LOAD = {"water": {"nitrate": "10 g/m3"}}


def add(path, *lines):
    path.write_text(path.read_text() + "\n".join(lines) + "\n")


def edit(path, old, new):
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new))


def records(file, width):
    return np.fromfile(file, "<f4").reshape(-1, width + 1)[:, 1:]


def exchanges(path):
    return np.fromfile(path.with_suffix(".poi"), "<i4").reshape(-1, 4)


def add_exchange(path, ends, flow):
    old = exchanges(path)
    np.vstack([old, [*ends, 0, 0]]).astype("<i4").tofile(path.with_suffix(".poi"))
    for suffix, added in ((".flo", [flow]), (".are", [0]), (".len", [1e5, 1e5])):
        file = path.with_suffix(suffix)
        write_records(file, [[*row, *added] for row in records(file, len(old) * len(added))], 600)


def entered(path, **domain):
    """Grams of nitrogen in an hour, by ledger entry."""
    results = littoral.run(on_set(path, days=1 / 24, initial={"nitrate": "0 g/m3"}, domain=domain))
    return dict(zip(results.entry_name.values, results.nitrogen_ledger_in.values[-1], strict=True))


def into_one_layer(path, layer, flow):
    """That much more leaves column 2 of 4 in one of three layers."""
    flows = records(path.with_suffix(".flo"), len(exchanges(path)))
    flows[:, 5 * layer + 2 : 5 * layer + 5] += flow
    write_records(path.with_suffix(".flo"), flows, 600)


@pytest.mark.parametrize("layers", [1, 3])
def test_a_lateral_is_numbered_after_the_boundaries_of_all_layers(tmp_path, layers):
    path = write_set(tmp_path, level(4), through=9, layers=layers, mesh=True, vdf=0)
    into_one_layer(path, 0, 0.125)
    add_exchange(path, (-2 * layers - 1, 2), 0.125)
    # The second link of the west is closed, for which the flow model writes the number of its cells.
    sections = "3\nbnd_west\n2\n-1 0 0 0 50\n2 0 0 0 0\nbnd_east\n1\n-2 0 0 0 0\nlat_drain\n1\n-3 0 0 0 0\n"
    path.with_suffix(".bnd").write_text(sections)
    odd, even = list(range(1, 2 * layers, 2)), list(range(2, 2 * layers + 1, 2))
    assert read_coupling(path).boundaries == {"bnd_west": odd, "bnd_east": even, "lat_drain": [2 * layers + 1]}
    grams = entered(path, open_boundaries={"lat_drain": LOAD})
    assert grams["open boundary lat_drain"] == pytest.approx(0.125 * 10 * 3600)
    assert grams["open boundary bnd_west"] == 0
    with pytest.raises(littoral.InputError, match="open_boundaries as 'lat_drain'"):
        entered(path, discharges={"drain": LOAD})
    with pytest.raises(littoral.InputError, match=r"lat_drain: regions cover all.*never enter"):
        entered(path, open_boundaries={"lat_drain": LOAD, "bank": {"region": {"x": [100, 200]}}})


def test_boundaries_in_an_unknown_order_are_refused(tmp_path):
    path = write_set(tmp_path, level(4), layers=2, mesh=True, vdf=0)
    ends = exchanges(path)
    ends[5, 0], ends[9, 1] = -4, -3
    ends.tofile(path.with_suffix(".poi"))
    with pytest.raises(littoral.InputError, match=r"set\.bnd: open boundary 4 .* by region"):
        read_coupling(path)


@pytest.fixture
def joined(tmp_path):
    """Six layers joined into three, with 1 m³/s entering the lowest."""
    path = write_set(tmp_path, level(4), through=9, layers=3, vdf=0)
    into_one_layer(path, 2, 1)
    add(path, "water-quality-layers", "2.0", "2.0", "2.0", "end-water-quality-layers")
    return path


@pytest.mark.parametrize("layer", [3, 5, 0])
def test_a_discharge_enters_its_joined_layer(joined, layer):
    add(joined, "discharges", f"2 3 {layer} 'outfall' normal", "end-discharges")
    assert entered(joined, discharges={"outfall": LOAD})["discharge outfall"] == pytest.approx(36_000)


def test_a_discharge_in_the_wrong_layer_is_pointed_out(joined):
    add(joined, "discharges", "2 3 2 'outfall' normal", "end-discharges")
    with pytest.warns(InputWarning, match="'outfall', but 1 m3/s do in layer 3"):
        littoral.load(on_set(joined))


def test_the_unstructured_description_of_a_curvilinear_set_keeps_its_discharges(joined):
    edit(joined, "curvilinear-grid", "unstructured")
    add(joined, "waqgeom-file 'set_waqgeom.nc'", "sink-sources", "1 8 8 150 999 150 25 old mill", "end-sink-sources")
    assert entered(joined, discharges={"old mill": LOAD})["discharge old mill"] == pytest.approx(36_000)
    edit(joined, "1 8 8 150 999 150 25", "1 5 14 50 25 350 25")
    assert read_coupling(joined).discharges == {"old mill": {0, 4, 8, 3, 7, 11}}
    edit(joined, "350 25", "250 25")
    with pytest.raises(littoral.InputError, match=r"line \d+: the sink-source 'old mill' is not in the water"):
        read_coupling(joined)


@pytest.mark.parametrize(
    ("lines", "expected"),
    [
        (["discharges", "1 3 1 'mill'", "end-discharges"], {"mill": {2}}),
        (["sink-sources", "1 3 3 250 25 250 25 mill", "end-sink-sources"], {"mill": {2}}),
        (["sink-sources", "1 -3 3 -999 -999 250 25 from outside", "2 1 4 50 25 350 25 pipe", "end-sink-sources"], {}),
    ],
)
def test_a_mesh_has_the_discharges_that_its_flows_lack(tmp_path, lines, expected):
    path = write_set(tmp_path, level(4), mesh=True)
    add_exchange(path, (1, 4), 0)
    add(path, *lines)
    assert read_coupling(path).discharges == expected


@pytest.fixture
def with_land(tmp_path):
    """Each of the 6 by 3 points is a segment in both layers, and land holds nonsense."""
    depths = np.tile([3.0, 4, 5, 6], (3, 1))
    path = write_set(tmp_path, depths, through=6, layers=2, discharge=(1, 1), vdf=1e-3, sal=np.arange(20, 28))
    water = np.array([5, 8, 11, 14, 23, 26, 29, 32])
    for suffix, on_land in ((".vol", 0), (".srf", 0), (".sal", -999), (".vdf", np.nan)):
        stored = records(path.with_suffix(suffix), 8)
        spread = np.full((len(stored), 36), on_land, float)
        spread[:, water - 1] = stored
        write_records(path.with_suffix(suffix), spread, 600)
    for suffix, first in ((".poi", 0), (".lga", 7)):
        words = np.fromfile(path.with_suffix(suffix), "<i4")
        words[first:] = [water[it - 1] if it > 0 else it for it in words[first:]]
        words[2] = 18 if first else words[2]
        words.tofile(path.with_suffix(suffix))
    add_exchange(path, (1, 19), 0)
    return path


def test_land_segments_are_left_out(with_land):
    domain = {"discharges": {"sewage works": LOAD}}
    results = littoral.run(on_set(with_land, initial={"nitrate": "0 g/m3"}, domain=domain))
    np.testing.assert_allclose(results.water_depth[-1], [3, 4, 5, 6])
    np.testing.assert_allclose(results.salinity[-1], np.arange(20, 28))
    np.testing.assert_allclose(results.nitrate[-1, [3, 7]], 10 / 6, rtol=1e-5)
    assert results.segment.values.tolist() == [5, 8, 11, 14, 23, 26, 29, 32]
    assert results.segment_column.values.tolist() == results.column.values.tolist() * 2 == [5, 8, 11, 14] * 2


def test_water_that_flows_onto_land_is_refused(with_land):
    add_exchange(with_land, (5, 6), 1)
    with pytest.raises(littoral.InputError, match=r"set\.flo: exchange 16 carries water to a segment that is not"):
        read_coupling(with_land)


def test_z_layers_that_are_joined_into_one_are_read(tmp_path):
    path = write_set(tmp_path, level(4), mesh=True)
    edit(path, "unstructured", "unstructured z-layers")
    add(path, "z-layers-ztop 0.0", "z-layers-zbot -4.0")
    np.testing.assert_array_equal(read_coupling(path).bed_depth, [4] * 4)


@pytest.mark.parametrize(("segments", "cause"), [(5, "1D network"), (3, "aggregated")])
def test_segments_without_an_outline_are_explained(tmp_path, segments, cause):
    path = write_set(tmp_path, level(4), mesh=True)
    add(path, f"number-water-quality-segments-per-layer {segments}")
    with pytest.raises(littoral.InputError, match=cause):
        read_coupling(path)


@pytest.mark.parametrize("is_old", [False, True])
@pytest.mark.parametrize(
    ("codes", "unit", "found", "metres"),
    [
        ([28992], None, 28992, 1),
        ([2263], None, 2263, 1200 / 3937),  # Long Island, in US survey feet
        ([2263], "m", 2263, 1),
        ([4326, 28992], "m", 28992, 1),
        ([4326], None, None, 1),  # which the set's areas rule out
        ([0], None, None, 1),
    ],
)
def test_a_mesh_states_its_projection_and_is_read_in_metres(tmp_path, is_old, codes, unit, found, metres):
    path = write_set(tmp_path, level(4), mesh=True)
    mesh = xr.load_dataset(tmp_path / "set_waqgeom.nc")
    if is_old:
        corners = mesh.faces.fillna(1).astype(int) - 1
        outlines = {f"FlowElemContour_{it}": mesh[f"node_{it}"][corners] for it in "xy"}
        mesh = xr.Dataset(outlines).where(mesh.faces.notnull(), 9.97e36)
    for name in (it for it in mesh if unit and it.endswith(("_x", "_y"))):
        mesh[name].attrs["units"] = unit
    mesh.assign({f"system{it}": ((), 0, {"epsg": it}) for it in codes}).to_netcdf(tmp_path / "set_waqgeom.nc")
    coupling = read_coupling(path)
    assert (pyproj.CRS(coupling.reference_system).to_epsg() if coupling.reference_system else None) == found
    assert shapely.total_bounds(coupling.outlines)[2] == pytest.approx(400 * metres)


def test_a_dry_cell_has_the_temperature_and_salinity_of_the_nearest_water(tmp_path):
    depths = np.array([[4, 4, 4, 0, 0], [4, 4, 4, 1, 0], [4, 4, 4, 0, 0]], float)
    stored = {"tem": np.tile((depths > 0) * [0, 14, 15, 15, 0], 2), "sal": np.tile((depths > 0) * 30, 2)}
    path = write_set(tmp_path, depths, layers=2, mesh=True, vdf=0, **stored)
    results = littoral.run(on_set(path, days=1 / 72, output={"every": "5 min"}))
    np.testing.assert_array_equal(results.temperature, [[0, 14, 15, 15, 15] * 2] * 5)
    np.testing.assert_array_equal(results.salinity, 30)


def test_the_files_of_a_set_are_noted_as_the_scenario_would_name_them(tmp_path, monkeypatch):
    (tmp_path / "flow").mkdir()
    path = write_set(tmp_path / "flow", level(4))
    path.with_suffix(".vol").rename(tmp_path / "set.vol")
    edit(path, "'set.vol'", r"'..\set.vol'")
    monkeypatch.chdir(tmp_path)
    noted = assemble(littoral.load(on_set("./flow/set.hyd"))).setup.files.checksums
    beside = ["hyd", "lga", "cco", "poi", "srf", "len", "flo", "are"]
    assert set(noted) == {"flow/../set.vol", *(f"flow/set.{suffix}" for suffix in beside)}


@pytest.mark.parametrize(("file", "name"), [(r"C:\study\flow\a.vol", "flow/a.vol"), (r"D:\big\a.vol", "D:/big/a.vol")])
def test_a_file_on_another_windows_drive_keeps_its_whole_name(monkeypatch, file, name):
    monkeypatch.setattr(opening, "os", SimpleNamespace(path=ntpath))
    assert opening.input_name(*map(PureWindowsPath, (file, r"C:\study\flow\a.hyd", r"flow\a.hyd"))) == name
