"""The same facts as different programs write them."""

from contextlib import nullcontext

import numpy as np
import pytest

from littoral.core.errors import InputError, InputWarning
from littoral.readers.reading import read

pytestmark = pytest.mark.filterwarnings("error", "ignore:numpy.ndarray size changed")

DEGREES, METRES = {"units": "degC"}, {"units": "m"}
DAY, MAY = (0, 24), ("2021-05-01", "2021-06-01")
MONTHS = np.array([[0.0, 30], [30, 61], [61, 91], [91, 122]])  # in days from 1 April
WARMING = [5.0, 9, 13, 17]
GRID = {"lat": ("lat", [60, 60.25]), "lon": ("lon", [5, 5.25])}


def axis(values, units="days since 2021-04-01", **about):
    return "time", np.array(values, float), {"units": units, **about}


def start(data):
    return str(data.time.values[0])[:16]


def mean(series, period=MAY):
    edges = np.linspace(*(np.datetime64(it, "s").astype(float) for it in period), 9001)
    return series.at((edges[:-1] + edges[1:]) / 2).mean()


@pytest.mark.parametrize(
    ("origin", "calendar", "expected"),
    [
        ("2021", "", "2021-01-01T00:00"),
        ("20210602", "", "2021-06-02T00:00"),
        ("20210602T123000Z", "", "2021-06-02T12:30"),
        ("2021/06/02 12:00:00", "", "2021-06-02T12:00"),
        ("2021.06.02", "gregorian_proleptic", "2021-06-02T00:00"),
        ("2-JUN-2021 06:00:00", "365_days", "2021-06-02T06:00"),
        ("2021-06-02, 06:00", "no_leap", "2021-06-02T06:00"),
        ("2021-06-02 0630", "", "2021-06-02T06:30"),
    ],
)
def test_spellings_of_an_origin_and_a_calendar(netcdf, origin, calendar, expected):
    time = axis([0, 1], f"days since {origin}", calendar=calendar)
    assert start(read(netcdf(time=time, t=("time", [1.0, 2], DEGREES)))) == expected


def test_a_given_origin_keeps_the_calendar(netcdf):
    path = netcdf(time=axis([365, 366], "days", calendar="noleap"), t=("time", [1.0, 2], DEGREES))
    assert start(read(path, time_origin="2020-01-01")) == "2021-01-01T00:00"


@pytest.mark.parametrize(("zone", "hour"), [(None, 10), ("UTC+02:00", 10), ("UTC+01:00", 11)])
def test_a_given_zone_replaces_that_of_the_text(netcdf, zone, hour):
    path = netcdf(time=("time", ["2021-06-01T12:00+02:00", "2021-06-01T13:00+02:00"]), t=("time", [1.0, 2], DEGREES))
    with pytest.warns(InputWarning, match="overrules") if zone == "UTC+01:00" else nullcontext():
        assert start(read(path, time_zone=zone)) == f"2021-06-01T{hour}:00"


@pytest.mark.parametrize("about", [{"missing_value": "-9.99"}, {"missing_value": -9.99}, {"FillValue": -9.99}])
def test_a_missing_value_of_another_type_or_name(netcdf, about):
    path = netcdf((0, 1, 2), t=("time", np.array([1, -9.99, 2], "f4"), DEGREES | about))
    assert read(path).values.tolist() == [1, 2]


def test_bounds_with_their_own_origin(netcdf, forcing):
    time, bounds = axis(MONTHS[:, 0], "days since 2021-04-16", bounds="b"), {"units": "days since 2021-04-01"}
    path = netcdf(time=time, b=(("time", "side"), MONTHS, bounds), t=("time", WARMING, DEGREES))
    assert mean(forcing(path, period=MAY)) == pytest.approx(9)


def test_bounds_that_were_left_behind(netcdf, forcing):
    time = axis(MONTHS.mean(axis=1), bounds="b")
    path = netcdf(time=time, b=(("time", "side"), MONTHS - 30), t=("time", WARMING, DEGREES))
    with pytest.raises(InputError, match=r"outside its own bounds.*mean_over"):
        forcing(path, period=MAY)
    assert mean(forcing(path, period=MAY, mean_over="month")) == pytest.approx(9)


def test_months_that_are_dated_on_their_first_day(netcdf, forcing):
    path = netcdf(time=axis(MONTHS[:, 0]), t=("time", WARMING, DEGREES | {"GRIB_stepType": "avgua"}))
    assert mean(forcing(path, period=MAY)) == pytest.approx(9)
    path = netcdf(time=axis(MONTHS[:, 0]), t=("time", WARMING, DEGREES | {"standard_name": "sea_water_temperature"}))
    with pytest.warns(InputWarning, match="mean_over: month"):
        forcing(path, period=MAY)


def test_months_that_are_dated_in_their_last_minute(write, forcing):
    path = write("time,t (degC)\n2021-04-30 23:59,5\n2021-05-31 23:59,9\n2021-06-30 23:59,13\n")
    assert mean(forcing(path, period=MAY, mean_over="month")) == pytest.approx(9)


def test_a_mean_rate_of_era5_covers_the_hour_before(netcdf, forcing):
    path = netcdf(range(25), avg_sdswrf=("time", 20.0 * np.arange(25), {"units": "W m**-2"}))
    assert mean(forcing(path, "shortwave"), ("2021-06-01T09", "2021-06-01T10")) == pytest.approx(200)


@pytest.mark.parametrize(
    ("name", "method", "joules", "key"),
    [
        ("ssrd", "time: mean", 200 * 3600, None),
        ("ssrd", "time: sum", 200 * 31 * 86400, None),
        ("ssrd", "", 200 * 3600, "1 h"),
        ("sun", "time: mean", 200 * 86400, "1 d"),
        ("sun", "time: sum within days time: mean over days", 200 * 86400, "1 d"),
    ],
)
def test_a_mean_of_sums_is_not_the_sum_over_its_bounds(netcdf, forcing, name, method, joules, key):
    sums = {name: ("time", np.full(4, float(joules)), {"units": "J m**-2", "cell_methods": method})}
    path = netcdf(time=axis(MONTHS.mean(axis=1), bounds="b"), b=(("time", "side"), MONTHS), **sums)
    if key:
        with pytest.raises(InputError, match="accumulated_over"):
            forcing(path, "shortwave", MAY)
    assert mean(forcing(path, "shortwave", MAY, accumulated_over=key)) == pytest.approx(200)


def test_zeros_under_the_bed(netcdf):
    axes, column = ("time", "depth", "lat", "lon"), np.ones((2, 3, 2, 2))
    values = column * np.array([12.0, 10, 0])[:, None, None]
    about = DEGREES | {"standard_name": "sea_water_temperature"}
    variables = GRID | {"depth": ("depth", [1.0, 5, 10], METRES), "t": (axes, values, about)}
    masked = netcdf(DAY, **variables, mask=(axes[1:], (values[0] > 0).astype(int)))
    assert read(masked, "t", latitude=60, longitude=5).values.tolist() == [[12, 10]] * 2
    with pytest.warns(InputWarning, match="always 0 at 10 m"):
        read(netcdf(DAY, **variables), latitude=60, longitude=5)


def test_a_depth_outside_its_valid_range(netcdf):
    depth = (("time", "k"), [[-0.1, 5, -999]], METRES | {"valid_min": 0.0, "positive": "down"})
    with pytest.warns(InputWarning, match="1 value without a depth"):
        data = read(netcdf([0], depth=depth, t=(("time", "k"), [[12.0, 10, 8]], DEGREES)), "t")
    assert data.depth.values.tolist() == [-0.1, 5]


@pytest.mark.parametrize(("about", "metres"), [({"unit": "ft"}, 3.048), ({"units": "meters below surface"}, 10)])
def test_spellings_of_the_unit_of_depth(netcdf, about, metres):
    data = read(netcdf(DAY, depth=("depth", [0.0, 10], about), t=(("time", "depth"), [[12.0, 8]] * 2, DEGREES)))
    assert data.depth.values[-1] == pytest.approx(metres)


def test_heights_are_not_depths(netcdf):
    path = netcdf(DAY, z=("z", [2.0, 8], METRES | {"long_name": "Height"}), t=(("time", "z"), [[8.0, 12]] * 2, DEGREES))
    with pytest.raises(InputError, match="neither time nor depth"):
        read(path)


@pytest.mark.parametrize("later", [1, 24])
def test_casts_whose_samples_have_their_own_times(netcdf, forcing, later):
    hours = np.add.outer([0, later], [0, 0.05, 0.1]).ravel()
    path = netcdf(hours, depth=("time", [1.0, 5, 10] * 2, METRES), t=("time", [15.0, 12, 8, 16, 13, 9], DEGREES))
    assert forcing(path, period=("2021-06-01", "2021-06-01 01:00"), column="t").values.tolist() == [
        [15, 12, 8],
        [16, 13, 9],
    ]


def test_a_shallow_profiler_is_no_series_but_a_mooring_that_was_set_out_again_is(netcdf, forcing):
    hours = np.arange(0, 24.1, 0.05)
    depths = 6 + 5 * np.sin(4 * np.pi * hours)
    with pytest.raises(InputError, match="depth_column: false"):
        forcing(netcdf(hours, depth=("time", depths, METRES), t=("time", 20 - depths, DEGREES)), column="t")
    moored = {"depth": ("time", np.repeat([20.0, 25], 10), METRES), "t": ("time", np.full(20, 9.0), DEGREES)}
    assert forcing(netcdf(24 * np.arange(20), **moored), column="t").values.tolist() == [[9]] * 20


def test_wind_that_grib_has_along_the_grid(netcdf, forcing):
    about = {"units": "m s**-1", "GRIB_gridType": "lambert", "GRIB_uvRelativeToGrid": 1}
    with pytest.warns(InputWarning, match="along the grid"):
        forcing(netcdf(DAY, u10=("time", [3.0, 4], about)), "wind_east")


EXPLAINED = {"flag_values": [1, 4], "flag_meanings": "good bad_data"}


@pytest.mark.parametrize(
    ("name", "flags", "about", "expected"),
    [
        ("qc_t", [1, 4, 1], EXPLAINED, [1, 2]),
        ("t_qartod_results", [1, 4, 1], EXPLAINED, [1, 2]),
        ("quality_level", [1, 4, 1], EXPLAINED, [1, 2]),
        ("t_SEADATANET_QC", list(b"141"), {"Conventions": "SeaDataNet measurand qualifier flags"}, [1, 2]),
        ("t_FLAG_W", [2, 4, 2], {}, [1, 9, 2]),
        ("listed", [1, 4, 1], {"long_name": "Quality flag"}, [1, 9, 2]),
    ],
)
def test_flags_under_other_names_are_used_or_warned_of(netcdf, name, flags, about, expected):
    variables = {"t": ("time", [1.0, 9, 2], DEGREES | {"ancillary_variables": "listed"})}
    with pytest.warns(InputWarning, match=name):
        data = read(netcdf((0, 1, 2), **variables, **{name: ("time", np.array(flags, "i1"), about)}), "t")
    assert data.values.tolist() == expected


@pytest.mark.parametrize(
    ("quantity", "about", "value", "expected"),
    [
        ("nitrate", {"units": "mg l-1", "long_name": "Nitrate as NO3"}, 4.427, 1),
        ("phosphate", {"units": "ug/l", "long_name": "Orthophosphate as PO4"}, 306.6, 0.1),
        ("phytoplankton", {"units": "mmol m-3", "long_name": "Phytoplankton nitrogen"}, 1, 0.014007 * 5),
        ("net_longwave", {"units": "W m-2", "standard_name": "surface_net_upward_longwave_flux"}, 60, -60),
    ],
)
def test_what_a_name_says_of_substance_and_sign(netcdf, forcing, quantity, about, value, expected):
    series = forcing(netcdf(DAY, x=("time", [float(value)] * 2, about)), quantity, contents={"C": 1, "N": 0.2})
    assert series.values[0, 0] == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize(
    ("quantity", "unit", "key", "name"),
    [
        ("temperature", "degC", "standard_name", "sea_water_temperature_anomaly"),
        ("shortwave", "W m-2", "standard_name", "surface_upwelling_shortwave_flux_in_air"),
        ("shortwave", "W m-2", "standard_name", "surface_downwelling_photosynthetic_radiative_flux_in_air"),
        ("wind_direction", "degree", "long_name", "Direction that the wind blows to"),
    ],
)
def test_a_name_that_means_something_else(netcdf, forcing, quantity, unit, key, name):
    with pytest.warns(InputWarning, match=name):
        forcing(netcdf(DAY, x=("time", [2.0, 3], {"units": unit, key: name})), quantity)
