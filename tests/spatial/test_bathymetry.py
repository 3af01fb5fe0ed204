import contextlib
import io
import json
import zipfile

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st
from spatial.damage import damaged
from support import scenario

from littoral import InputError
from littoral.core.errors import InputWarning
from littoral.readers.bathymetry.loading import load_bed
from littoral.readers.bathymetry.settings import Bathymetry
from littoral.readers.sources import SourceContext
from littoral.running import restart
from littoral.scenario.loading import as_scenario, written_out

# The same bed in each format: three cells of 100 m from x = 1000, and two from y = 5000.
DEPTH = np.array([[4, 5.5, 6], [1, -2, np.nan]])
TEXTS = {
    "esri": "ncols 3\nnrows 2\nxllcorner 1000\nyllcorner 5000\ncellsize 100\nNODATA_value -9999\n1 -2 -9999\n4 5.5 6\n",
    "centred": "NCOLS 3\nNROWS 2\nXLLCENTER 1050\nYLLCENTER 5050\nCELLSIZE 100\n1 -2 -9999 4\n5,5 6\n",
    "points": "x,y,z\n1050,5050,4\n1150,5050,5.5\n1250,5050,6\n1050,5150,1\n1150,5150,-2\n",
    "north first": "northing;easting;z\n5050;1050;4\n5050;1150;5,5\n5050;1250;6\n5150;1050;1\n5150;1150;-2\n",
    "labelled": "Survey of 2021\nid,Depth (m),X,Y\na,4,1050,5050\nb,5.5,1150,5050\nc,6,1250,5050\nd,1,1050,5150\n"
    "e,-2,1150,5150\nf,,1250,5150\n",
    "tagged": "<begin_xyz>\n1050 5050 4\n1150 5050 5.5\n1250 5050 6\n1050 5150 1\n1150 5150 -2\n<end_xyz>\n",
    "mohid": "ILB_IUB : 1 2 ! rows\nJLB_JUB : 1 3\nCOORD_TIP : 5\nORIGIN : 1000 5000\nFILL_VALUE : -99\n"
    "CONSTANT_SPACING_Y : 1\nDY : 100\n<BeginXX>\n0\n100\n200\n3D2\n<EndXX>\n"
    "<BeginGridData2D>\n4\n5.5\n6\n1\n-2\n-99\n<EndGridData2D>\n",
}
WIDE = "".join(f"{8 + x / 500};{57 + y / 500};19;21;20;0.4\n" for y in range(3) for x in range(3))


def points(xs, ys=(5000, 5100), heading="", value=30, without=()):
    return heading + "".join(f"\n{x},{y},{value}" for y in ys for x in xs if (x, y) not in without)


def load(folder, text=None, **settings):
    if text is not None:
        (folder / "bed").write_bytes(text if isinstance(text, bytes) else text.encode())
        settings = {"file": "bed", "positive": "down"} | settings
    files = SourceContext(folder, 0, 1, 0, 0)
    bed = load_bed(Bathymetry.parse(settings), files)
    assert set(files.checksums) == {settings.get("file"), *(it.name for it in bed.side_files)} - {None}
    return bed


def assert_is_the_bed(bed):
    np.testing.assert_array_equal(bed.depth, DEPTH)
    np.testing.assert_allclose(bed.x_edges, [1000, 1100, 1200, 1300])
    np.testing.assert_allclose(bed.y_edges, [5000, 5100, 5200])
    assert not bed.is_geographic


def write_geotiff(path, transform):
    rasterio = pytest.importorskip("rasterio")
    layout = {"width": 3, "height": 2, "count": 1, "dtype": "float32", "nodata": -32768, "crs": "EPSG:32632"}
    with rasterio.open(path, "w", driver="GTiff", transform=rasterio.Affine(*transform), **layout) as raster:
        raster.write(np.nan_to_num(-DEPTH[::-1], nan=-32768), 1)


def write_netcdf(path):
    coordinates = {"x": ("x", [1.05, 1.15, 1.25], {"units": "km"}), "y": ("y", [5150, 5050], {"units": "m"})}
    heights = (("x", "y"), -DEPTH[::-1].T, {"standard_name": "height_above_mean_sea_level", "units": "m"})
    xr.Dataset({"elevation": heights, "quality": (("y", "x"), np.ones((2, 3)))}, coordinates).to_netcdf(path)


@pytest.mark.parametrize("kind", TEXTS)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_text_formats(tmp_path, kind, encoding):
    assert_is_the_bed(load(tmp_path, TEXTS[kind].replace("\n", "\r\n").encode(encoding)))


def test_netcdf_states_its_own_direction(tmp_path):
    write_netcdf(tmp_path / "bed.nc")
    assert_is_the_bed(load(tmp_path, file="bed.nc"))
    np.testing.assert_array_equal(load(tmp_path, file="bed.nc", crop={"y": [5100, 5200]}).depth, DEPTH[1:])
    with pytest.warns(InputWarning, match="states that its values are positive up"):
        np.testing.assert_array_equal(load(tmp_path, file="bed.nc", positive="down").depth, -DEPTH)


def test_geotiff_upright_and_rotated(tmp_path):
    write_geotiff(tmp_path / "bed.tif", (100, 0, 1000, 0, -100, 5200))
    assert_is_the_bed(load(tmp_path, file="bed.tif", positive="up"))
    part = load(tmp_path, file="bed.tif", positive="up", crop={"x": [1100, 1300], "y": [5000, 5100]})
    np.testing.assert_array_equal(part.depth, [[5.5, 6]])
    write_geotiff(tmp_path / "bed.tif", (80, 60, 1000, 60, -80, 5200))
    bed = load(tmp_path, file="bed.tif", positive="up")
    np.testing.assert_array_equal(bed.depth, DEPTH)
    np.testing.assert_allclose(bed.to_map(bed.x[0], bed.y[1]), [1000 + 40 + 30, 5200 + 30 - 40])


def test_scattered_points_give_their_plane_and_leave_gaps_as_land(tmp_path):
    x, y = np.random.default_rng(1).uniform(1000, 3000, (2, 900))
    kept = np.hypot(x - 2000, y - 2000) > 400
    text = "\n".join(
        f"{east} {north} {east / 500 + north / 1000}" for east, north in zip(x[kept], y[kept], strict=True)
    )
    bed = load(tmp_path, text, cell_size="20 m")
    assert np.nanmax(np.abs(bed.depth - bed.x / 500 - bed.y[:, np.newaxis] / 1000)) < 1e-9
    assert np.isnan(bed.depth[50, 50])
    assert 0.85 < bed.is_water.mean() < 0.95
    with pytest.raises(InputError, match=r"scattered.*cell_size"):
        load(tmp_path, text)


@pytest.mark.parametrize(
    ("heading", "settings", "depth", "area"),
    [
        ("x (m),y (m),depth (ft)", {}, 9.144, 10_000),
        ("Easting (ft),Northing (ft),Depth (ft)", {}, 9.144, 929.0304),
        ("x_m,y_m,depth_fathoms", {}, 54.864, 10_000),
        ("x [m],y [m],Depth (feet below MLLW)", {}, 9.144, 10_000),
        ("x,y,Depth (MLLW)", {}, 30, 10_000),
        ("# Positions in feet. Depths in cm\nx,y,z", {}, 0.3, 929.0304),
        ("x,y,z (el)", {"unit": "68 cm", "position_unit": "ft"}, 20.4, 929.0304),
        ("", {"reference_system": "EPSG:2227", "unit": "m"}, 30, 929.0341),
    ],
)
def test_points_have_the_units_that_are_stated(tmp_path, heading, settings, depth, area):
    bed = load(tmp_path, points([6e6, 6e6 + 100], [2e6, 2e6 + 100], heading), **settings)
    np.testing.assert_allclose(bed.depth, depth, rtol=1e-5)
    np.testing.assert_allclose(bed.areas, area, rtol=1e-7)


def test_feet_beside_silent_positions_give_a_warning(tmp_path):
    with pytest.warns(InputWarning, match="taken as metres.*position_unit"):
        assert load(tmp_path, points([1000, 1100], heading="x,y,depth (ft)")).depth[0, 0] == pytest.approx(9.144)


def test_two_units_for_the_depths_are_refused_until_one_is_given(tmp_path):
    text = points([1000, 1100], heading="x,y,depth (ft)\nm,m,m")
    with pytest.raises(InputError, match="says ft, but the table also gives its unit as m"):
        load(tmp_path, text)
    assert load(tmp_path, text, unit="ft").depth[0, 0] == pytest.approx(9.144)


def test_a_column_may_give_the_unit_of_the_depths(tmp_path):
    rows = "".join(f"{x},{y},30,ft\n" for x in (1050, 1150) for y in (5050, 5150))
    assert load(tmp_path, f"x (m),y (m),depth,unit\n{rows}").depth == pytest.approx(9.144)


def test_joined_surveys_are_matched_by_their_headings(tmp_path):
    first = "x,y,z\n1050,5050,4\n1150,5050,5.5\n1250,5050,6\n"
    assert_is_the_bed(load(tmp_path, first + "y,z,x\n5150,1,1050\n5150,-2,1150\n"))
    with pytest.raises(InputError, match="line 5: this header states other units"):
        load(tmp_path, first + "x,y,z (ft)\n1050,5150,1\n1150,5150,-2\n")


def test_points_that_are_not_used_are_counted(tmp_path):
    with pytest.warns(InputWarning, match="line 7: 1 row marked as comments"):
        assert_is_the_bed(load(tmp_path, TEXTS["points"] + "# 1250,5150,3\n"))
    with pytest.warns(InputWarning, match="1 point without a value"):
        assert load(tmp_path, TEXTS["labelled"], cell_size=50).is_water[0, 0]


def test_a_workbook_holds_points(tmp_path):
    pytest.importorskip("openpyxl")
    pd.read_csv(io.StringIO(TEXTS["points"])).to_excel(tmp_path / "bed.xlsx", index=False)
    assert_is_the_bed(load(tmp_path, file="bed.xlsx", positive="down"))


def test_a_zipped_download_keeps_its_prj(tmp_path):
    def pack(**more):
        with zipfile.ZipFile(tmp_path / "bed.zip", "w") as archive:
            for name, text in {"a/bed.asc": TEXTS["esri"], "a/bed.prj": "EPSG:32632", "terms.pdf": "", **more}.items():
                archive.writestr(name, text)

    pack()
    assert_is_the_bed(bed := load(tmp_path, file="bed.zip", positive="down"))
    assert "UTM zone 32N" in bed.reference_system
    pack(quality=TEXTS["esri"][:-3])
    with pytest.raises(InputError, match=r"Add member with one of: a/bed\.asc, quality"):
        load(tmp_path, file="bed.zip", positive="down")
    assert_is_the_bed(load(tmp_path, file="bed.zip", positive="down", member="bed.asc"))
    with pytest.raises(InputError, match=r"bed\.zip.quality: there are 5 values"):
        load(tmp_path, file="bed.zip", positive="down", member="quality")


def test_columns_are_chosen_by_key(tmp_path):
    np.testing.assert_array_equal(load(tmp_path, WIDE, columns=[1, 2, 5], geographic=True).depth, np.full((3, 3), 20))
    named = load(tmp_path, "lon;lat;least;most;mean;spread\n" + WIDE, columns=["lon", "lat", "most"])
    assert named.is_geographic and (named.depth == 21).all()


def test_wider_steps_are_wider_cells_or_omitted_land(tmp_path):
    doubled = points([1000, 1100, 1200, 1400, 1600])
    with pytest.raises(InputError, match=r"widens at x = 1200.*spacing"):
        load(tmp_path, doubled)
    np.testing.assert_allclose(
        load(tmp_path, doubled, spacing="stretched").x_edges, [950, 1050, 1150, 1300, 1500, 1700]
    )
    assert load(tmp_path, doubled, spacing="even").is_water[0].tolist() == [1, 1, 1, 0, 1, 0, 1]
    assert load(tmp_path, points([1000, 1100, 1230, 1400, 1620])).is_water.shape == (2, 5)
    with pytest.warns(InputWarning, match="x = 1100, which is taken for land"):
        lagoon = load(tmp_path, points([1000, 1100, 1300, 1400], without=[(1000, 5000)]))
    assert lagoon.is_water.tolist() == [[0, 1, 0, 1, 1], [1, 1, 0, 1, 1]]


def test_sizes_in_metres_hold_on_a_geographic_map(tmp_path):
    """At 60° N, 0.04° by 0.02° is 2224 m each way."""
    text = points(np.linspace(5, 5.04, 9), np.linspace(59.99, 60.01, 9))
    bed = load(tmp_path, text, geographic=True, cell_size="20 m")
    np.testing.assert_allclose(bed.areas, 400, rtol=1e-3)
    assert bed.areas[bed.is_water].sum() == pytest.approx(2224**2, rel=0.01)
    near = load(tmp_path, text, geographic=True, cell_size="20 m", max_distance="0.1 km")
    assert near.areas[near.is_water].sum() == pytest.approx(64 * np.pi * 100**2, rel=0.02)
    assert load(tmp_path, text, geographic=True, cell_size=0.01).depth.shape == (2, 4)
    with pytest.raises(InputError, match=r"cell_size: .*20 degrees.*20 m"):
        load(tmp_path, text, geographic=True, cell_size=20)
    settings = Bathymetry.parse({"file": "bed", "cell_size": "20 m", "max_distance": 0.1})
    assert Bathymetry.parse(settings.resolved()) == settings


def test_a_restart_that_holds_a_cell_size_without_its_unit_still_fits():
    """Release 0.1.0 wrote the scenario so."""

    def written(size):
        bed = {"file": "bed", "positive": "down", "cell_size": size}
        return written_out(as_scenario(scenario(domain={"type": "basin", "bathymetry": bed})))

    stored = restart.Restart({}, {}, [], written(50), {})
    restart._check_same_scenario(stored, json.loads(json.dumps(written("50 m"), default=str)))
    with pytest.raises(InputError, match="cell_size has changed"):
        restart._check_same_scenario(stored, json.loads(json.dumps(written("60 m"), default=str)))


def test_a_mohid_bed_may_be_constant(tmp_path):
    text = TEXTS["mohid"].partition("<BeginGrid")[0] + "CONSTANT_IN_SPACE : 1\nDEFAULT_VALUE : 10\n"
    np.testing.assert_array_equal(load(tmp_path, text).depth, np.full((2, 3), 10))


@given(data=st.data())
def test_any_layout_of_points_is_read_right(tmp_path_factory, data):
    def choose(*choices):
        return data.draw(st.sampled_from(choices))

    unit, per_metre = choose(("m", 1), ("ft", 1 / 0.3048), ("cm", 100))
    form, separator = choose("{} ({})", "{}_{}", "{} [{}]"), choose(",", ";", "\t", "  ")
    names = choose(("x", "y", "z"), ("Easting", "Northing", "Depth"))
    rows = [[*(form.format(name, unit) for name in names), "quality"]]
    for row, column in data.draw(st.permutations(np.argwhere(np.isfinite(DEPTH)).tolist())):
        numbers = (1050 + 100 * column, 5050 + 100 * row, DEPTH[row, column])
        rows.append([*(f"{it * per_metre:.8f}" for it in numbers), "7"])
    order = data.draw(st.permutations(range(choose(3, 4))))
    text = "\n".join(separator.join(row[at] for at in order) for row in rows)
    text = text.replace(".", ",") if separator == ";" and choose(True, False) else text
    bed = load(tmp_path_factory.mktemp("bed"), choose("", "Survey of 2021\n", "# grid of 100 m\n\n") + text)
    np.testing.assert_allclose(bed.depth, DEPTH, atol=1e-6)
    np.testing.assert_allclose(bed.x_edges, [1000, 1100, 1200, 1300])


def test_coarsening_and_high_ground(tmp_path):
    bed = load(tmp_path, TEXTS["esri"], coarsen=2, land_above="1 m")
    np.testing.assert_allclose(bed.depth, [[3.5, 6]])
    np.testing.assert_allclose(bed.x_edges, [1000, 1200, 1300])


def test_geographic_cells_have_their_area_on_the_sphere(tmp_path):
    text = "ncols 1\nnrows 1\nxllcorner 10\nyllcorner 59.995\ncellsize 0.01\n5"
    assert load(tmp_path, text, geographic=True).areas.item() == pytest.approx(1111.95**2 / 2, rel=1e-5)
    with pytest.raises(InputError, match="degrees or metres"):
        load(tmp_path, text)


@pytest.mark.parametrize(
    ("depth", "expected"),
    [
        ("3 m", [[3, 3], [3, 3]]),
        ({"south": 8, "north": 0}, [[6, 6], [2, 2]]),
        ([[1, None], [3, 4]], [[3, 4], [1, np.nan]]),
    ],
)
def test_described_beds(tmp_path, depth, expected):
    bed = load(tmp_path, size=["1 km", 20], cells=[2, 2], depth=depth)
    np.testing.assert_array_equal(bed.depth, expected)
    np.testing.assert_array_equal(bed.areas, 5000)


@pytest.mark.parametrize(
    ("text", "settings", "message"),
    [
        (TEXTS["esri"], {"positive": None}, r"from -2 to 6\) are heights or depths"),
        (TEXTS["esri"].replace("5.5", "5.5x"), {}, "bed, line 8: '5.5x' is not a number"),
        (TEXTS["esri"][:-3], {}, "5 values for 3 by 2"),
        (TEXTS["esri"].replace("value -9999", "value 0"), {}, "x = 1250, y = 5150 .* no_data"),
        (TEXTS["esri"].replace("ncols 3", "ncols 300000000"), {}, "exceed the limit of 25,000,000"),
        (TEXTS["esri"], {"crop": {"x": [0, 10]}}, "no cell lies within the crop.*1050"),
        (TEXTS["esri"], {"land_above": -10}, "every cell is land"),
        (TEXTS["esri"], {"columns": [1, 2, 3]}, "columns does not apply"),
        (TEXTS["esri"], {"unit": "kg"}, "unit: .*does not convert to m"),
        (TEXTS["points"].replace("z", "z (el)"), {}, "'el' is not understood.*Give it as unit"),
        ("All in feet\n" + TEXTS["points"], {}, "'All in feet' leaves the unit in doubt.*unit"),
        (TEXTS["points"].replace("x,y", "x (ft),y (ft)"), {}, "positions are in feet, and the values state no unit"),
        ("x,y,depth min,depth max\n" + "1000,5000,1,2\n" * 3, {}, "'depth min', 'depth max'.*columns"),
        (TEXTS["points"].replace("1150,5050", "#DIV/0!,5050"), {}, "line 3: '#DIV/0!' is not a number"),
        (TEXTS["esri"].replace("5.5", "999"), {"unit": "cm"}, "9.99 m from the datum, or 999 in the file's.*no_data"),
        (WIDE, {}, "which of the 6 columns.*Add columns"),
        (WIDE, {"columns": [1, 2, 7]}, "columns: .*no column 7"),
        (TEXTS["points"].replace("5.5", ">5"), {}, "line 3: '>5' is not a number"),
        (TEXTS["points"] + "1050,5050,9\n", {}, "share a position"),
        (TEXTS["points"] + "1,2\n", {}, "line 7: there are 2 values"),
        (TEXTS["points"].replace("1050,5050", "n/a,5050"), {}, "line 2: 'n/a' is not a number"),
        (TEXTS["points"].replace("1050,5050", "about 1050,5050"), {}, "line 2: 'about 1050' is not a number"),
        ("Not found", {}, "not a bathymetry"),
    ],
)
def test_faults_are_named(tmp_path, text, settings, message):
    with pytest.raises(InputError, match=message):
        load(tmp_path, text, **settings)


@pytest.mark.parametrize("kind", ["esri", "points", "scattered", "mohid", "geotiff", "netcdf"])
@given(data=st.data())
def test_any_damage_gives_a_bed_or_an_input_error(tmp_path_factory, kind, data):
    folder = tmp_path_factory.mktemp("bed")
    if kind in ("geotiff", "netcdf"):
        write_netcdf(folder / "whole") if kind == "netcdf" else write_geotiff(folder / "whole", (9, 0, 900, 0, -9, 0))
        whole, settings = (folder / "whole").read_bytes(), {"positive": "up"}
    else:
        whole, settings = TEXTS.get(kind, TEXTS["points"]).encode(), {"cell_size": 50} if kind == "scattered" else {}
    with contextlib.suppress(InputError):
        bed = load(folder, data.draw(damaged(whole)), **settings)
        assert bed.depth.shape == bed.areas.shape
        assert bed.is_water.any() and (bed.areas > 0).all() and not np.isinf(bed.depth).any()


def test_the_tagus_is_as_its_description_says(reference_data):
    bed = load(reference_data, file="estuary/tagus/TagusBathymetry.dat")
    assert bed.is_geographic and bed.depth.shape == (120, 145) and bed.is_water.sum() == 8934
    np.testing.assert_allclose(bed.depth[0, :2], [3782.93, 3590.05], atol=0.01)
    np.testing.assert_allclose(
        [*bed.x_edges[[0, -1]], *bed.y_edges[[0, -1]]], [-10.025, -8.907, 38.16, 39.213], atol=1e-3
    )
    assert bed.areas[bed.depth < 0].sum() == pytest.approx(105e6, rel=0.01)


def test_the_rotated_sample_lies_where_gdal_puts_it(reference_data):
    path = reference_data / "estuary" / "bathymetry" / "sfincs_compound_dep.tif"
    bed = load(reference_data, file=str(path), positive="up", crop={"x": [320e3, 325e3], "y": [5044e3, 5047e3]})
    assert bed.angle == pytest.approx(27)
    places = np.column_stack([it.ravel()[::97] for it in bed.to_map(*np.meshgrid(bed.x, bed.y))])
    with pytest.importorskip("rasterio").open(path) as raster:
        np.testing.assert_array_equal(-bed.depth.ravel()[::97], np.ravel(list(raster.sample(places))))


@pytest.mark.parametrize(("heading", "metres"), [("DepthFt", 3.048), ("Z_ftUS", 3.048), ("depth_fm", 18.288)])
def test_a_unit_that_is_run_into_its_heading(tmp_path, heading, metres):
    bed = load(tmp_path, points([5, 5.1], [60, 60.1], f"lon,lat,{heading}", 10))
    assert bed.depth == pytest.approx(np.full((2, 2), metres), rel=1e-5)


@pytest.mark.parametrize(
    ("heading", "x", "y"),
    [("Lon (W),Lat (N)", -70.1, 43), ("lon_degE,Latitude South", 70, -43.1), ("Lon (+E -W),Lat (N/S)", 70, 43)],
)
def test_degrees_whose_heading_gives_their_side(tmp_path, heading, x, y):
    bed = load(tmp_path, points([70, 70.1], [43, 43.1], f"{heading},depth"))
    assert (bed.x[0], bed.y[0]) == pytest.approx((x, y))


def model_bed(folder, depths, about=None, **others):
    axes = {"lat": ("lat", [60.1, 60]), "lon": ("lon", [5, 5.1])}
    xr.Dataset({"h": (("lat", "lon"), depths, about), **axes, **others}).to_netcdf(folder / "model.nc")
    return load(folder, file="model.nc", positive="down").depth


def test_land_by_a_mask_or_by_the_valid_range(tmp_path):
    depths, marks, expected = [[2.0, 20], [-3, 30]], (("lon", "lat"), [[0, 0], [1, 1]]), [[-3, 30], [np.nan, 20]]
    np.testing.assert_array_equal(model_bed(tmp_path, depths, mask=(*marks, {"option_0": "land"})), expected)
    with pytest.warns(InputWarning, match="does not say which cells are land"):
        model_bed(tmp_path, depths, mask=marks)
    with pytest.warns(InputWarning, match="1 cell, taken for land"):
        np.testing.assert_array_equal(model_bed(tmp_path, [[-99.0, 20], [-3, 30]], {"valid_min": -10.0}), expected)


def test_numbered_cells_are_not_metres(tmp_path):
    maps = {name: (("y", "x"), np.full((2, 2), value)) for name, value in (("h", 9.0), ("lon", 5.0), ("lat", 60.0))}
    xr.Dataset(maps, {"x": [500, 501], "y": [300, 301]}).to_netcdf(tmp_path / "model.nc")
    with pytest.raises(InputError, match="only number the cells"):
        load(tmp_path, file="model.nc", positive="down")
