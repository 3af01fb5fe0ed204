import numpy as np
import pytest
import xarray as xr

from littoral.core.errors import InputError, InputWarning
from littoral.core.quantities import QUANTITIES
from littoral.readers.reading import read
from littoral.readers.sources import SourceContext, load_series

pytestmark = pytest.mark.filterwarnings("error", "ignore:numpy.ndarray size changed")

HERE = {"latitude": 58.0, "longitude": -0.9}


@pytest.fixture
def grid(tmp_path):
    """Two by two cells, of which the one nearest to HERE is land; the others add 0, 100 and 200 to the series."""

    def grid(name="sst", series=(280, 281), hours=(0, 1), file="grid.nc", **attributes):
        values = np.array(series, float)[:, None, None] + np.array([[100, 200], [np.nan, 0]])
        time = ("valid_time", np.array(hours) * 3600, {"units": "seconds since 1970-01-01"})
        coordinates = {"valid_time": time, "latitude": [58.25, 58.0], "longitude": [359.0, 359.25]}
        variable = (("valid_time", "latitude", "longitude"), values, {"units": "K", **attributes})
        xr.Dataset({name: variable}, coordinates).to_netcdf(tmp_path / file)
        return tmp_path / file

    return grid


def test_the_nearest_wet_cell(grid, rows):
    data = read(grid(), **HERE)
    assert rows(data) == [("1970-01-01T00:00", 280), ("1970-01-01T01:00", 281)]
    assert (float(data.latitude), float(data.longitude), data.units) == (58, 359.25, "K")


def test_a_scenario_takes_the_cell_at_its_site_and_joins_files(grid, tmp_path):
    grid(hours=(2, 3), series=(282, 283), file="era_b.nc")
    grid(file="era_a.nc")
    grid(name="t2m", file="era_other.nc")
    context = SourceContext(tmp_path, 0, 3 * 3600, **HERE)
    series = load_series({"file": "era_*.nc", "column": "SST"}, QUANTITIES["temperature"], context)
    assert series.values[:, 0] == pytest.approx([6.85, 7.85, 8.85, 9.85])
    assert sorted(context.checksums) == ["era_a.nc", "era_b.nc", "era_other.nc"]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({}, "Add latitude and longitude"),
        ({"latitude": -58, "longitude": -1}, "outside the grid"),
        ({**HERE, "column": "sstt"}, "Did you mean 'sst'"),
        ({**HERE, "sheet": 1}, "applies to tables"),
    ],
)
def test_refusals(grid, options, message):
    with pytest.raises(InputError, match=message):
        read(grid(), **options)


def test_a_damaged_file(grid, write):
    with pytest.raises(InputError, match="damaged"):
        read(write(grid().read_bytes()[:500]))


def test_era5_sums_cover_one_hour_whatever_the_spacing(grid):
    data = read(grid("ssrd", (360000, 720000), (12, 36), units="J m**-2", GRIB_stepType="accum"), **HERE)
    assert (data.values.tolist(), data.units) == ([100, 200], "W/m2")


def test_era5_monthly_means_cover_one_day(grid):
    data = read(grid("ssrd", (8640000, 17280000), (0, 31 * 24), units="J m**-2"), **HERE)
    assert data.values.tolist() == [100, 200]


def test_sums_since_midnight_are_differenced(grid):
    flux = np.tile([0] * 6 + [100, 300, 500, 300, 100] + [0] * 13, 2)
    sums = np.cumsum(flux.reshape(2, 24), axis=1).ravel() * 3600
    with pytest.warns(InputWarning, match="since midnight"):
        data = read(grid("ssrd", sums, range(1, 49), units="J m**-2"), **HERE)
    assert data.values == pytest.approx(flux)
    assert read(grid("ssrd", flux * 3600, range(1, 49), "b.nc", units="J m**-2"), **HERE).values == pytest.approx(flux)


@pytest.fixture
def profiles(tmp_path):
    axes = ("time", "member", "depth")
    east = np.array([[[3, 6, np.nan], [0, 0, 0]]] * 2)
    variables = {"uo": (axes, east, {"units": "m s-1"}), "vo": (axes, east * 400 / 3, {"units": "cm s-1"})}
    time = ("time", [58, 59], {"units": "days since 2020-01-01", "calendar": "noleap"})
    depth = ("depth", [-1.0, -5, -50], {"units": "m", "positive": "up"})
    xr.Dataset(variables, {"time": time, "depth": depth, "member": [7, 8]}).to_netcdf(tmp_path / "profiles.nc")
    return tmp_path / "profiles.nc"


def test_profiles_end_at_the_bed_and_two_components_give_a_speed(profiles):
    data = read(profiles, column=["uo", "vo"], where={"member": 7})
    assert data.depth.values.tolist() == [1, 5]
    assert [str(time)[:10] for time in data.time.values] == ["2020-02-28", "2020-03-01"]
    np.testing.assert_allclose(data, [[5, 10], [5, 10]])


def test_an_unknown_axis_must_be_chosen_from(profiles):
    with pytest.raises(InputError, match=r"where: \{member: 7\}"):
        read(profiles, column="uo")


def test_sigma_levels_are_not_taken_for_metres(tmp_path):
    sigma = ("sigma", [0.25, 0.75], {"standard_name": "ocean_sigma_coordinate", "positive": "down"})
    axes = {"time": np.array(["2021-06-01", "2021-06-02"], "datetime64[ns]"), "sigma": sigma}
    xr.Dataset({"T": (("time", "sigma"), [[1.0, 2], [3, 4]], {"units": "degC"})}, axes).to_netcdf(tmp_path / "in.nc")
    with pytest.raises(InputError, match="neither time nor depth in metres"):
        read(tmp_path / "in.nc", "T")
    assert read(tmp_path / "in.nc", "T", where={"sigma": 0.75}).values.tolist() == [2, 4]
