"""Time axes as NetCDF files have them."""

import numpy as np
import pytest

from littoral.core.errors import InputError, InputWarning
from littoral.readers.reading import read

pytestmark = pytest.mark.filterwarnings("error", "ignore:numpy.ndarray size changed")

DEGREES = {"units": "degC"}


def stamps(data):
    return [str(time)[:16] for time in data.time.values]


@pytest.fixture
def timed(netcdf):
    return lambda times, **about: netcdf(time=("time", times, about), t=("time", 1.0 + np.arange(len(times)), DEGREES))


@pytest.mark.parametrize(
    ("times", "about", "expected"),
    [
        ([0.5, 1.5], {"units": "months since 1965-01-01 00:00:00"}, ["1965-01-16T12:00", "1965-02-15T00:00"]),
        (
            [0, 13],
            {"units": "months since 1960-01-01", "calendar": "360_day"},
            ["1960-01-01T00:00", "1961-02-01T00:00"],
        ),
        ([15, 45], {"units": "days since 2000-01-01", "calendar": "360_day"}, ["2000-01-16T00:00", "2000-02-16T00:00"]),
        ([0, 1], {"units": "years since 2019-07-01"}, ["2019-07-01T00:00", "2020-07-01T00:00"]),
        ([0, 1], {"units": "hours since 1992-10-8 15:15:00 -6:00"}, ["1992-10-08T21:15", "1992-10-08T22:15"]),
        ([0, 90], {"units": "Minutes since 2021-03-04T10:00:00+01:00"}, ["2021-03-04T09:00", "2021-03-04T10:30"]),
        # The old reanalyses count from the Julian year 1; this is their first hour of 1948.
        ([17067072, 17067078], {"units": "hours since 1-1-1 00:00:0.0"}, ["1948-01-01T00:00", "1948-01-01T06:00"]),
        ([20210304, 20210305.5], {"units": "day as %Y%m%d.%f"}, ["2021-03-04T00:00", "2021-03-05T12:00"]),
        (["2021-03-04_06:00:00", "2021-03-04_07:00:00"], {}, ["2021-03-04T06:00", "2021-03-04T07:00"]),
    ],
)
def test_ways_to_write_a_time(timed, times, about, expected):
    assert stamps(read(timed(times, **about))) == expected


@pytest.mark.parametrize(
    ("times", "about", "message"),
    [
        ([0.0, 86400], {"units": "second"}, "time_origin"),
        ([0, 1], {"units": "days since the launch"}, "time_origin"),
        ([0, 1], {"units": "days since 2021-01-01 00:00 ship"}, "not understood"),
        ([0, 1], {"units": "days since 2021-01-01", "calendar": "360_day"}, "360_day"),
        ([0, 1], {"units": "days since 0001-01-01", "calendar": "lunar"}, "lunar"),
        ([0, 9e5], {"units": "days since 2021-01-01"}, "outside the years"),
        ([1, 2], {}, "neither dates nor a count"),
    ],
)
def test_times_that_are_refused(timed, times, about, message):
    with pytest.raises(InputError, match=message):
        read(timed(times, **about))


def test_keys_overrule_the_origin_and_the_zone(timed):
    assert stamps(read(timed([0.0, 86400], units="second"), time_origin="2022-05-01"))[1] == "2022-05-02T00:00"
    path = timed([0, 24], units="hours since 2021-06-01 00:00 +05:00")
    with pytest.warns(InputWarning, match="overrules the file's zone"):
        assert stamps(read(path, time_zone="UTC+02:00"))[0] == "2021-05-31T22:00"
    with pytest.warns(InputWarning, match="read as Europe/London"):
        assert stamps(read(path, time_zone="Europe/London"))[0] == "2021-05-31T23:00"
    assert stamps(read(path, time_origin="2020-01-01 00:00+01:00"))[0] == "2019-12-31T23:00"


def test_a_thirteenth_month_is_no_month(timed):
    with pytest.warns(InputWarning, match="1 value without a time"):
        data = read(timed(np.arange(202201, 202214)))
    assert (len(data), float(data.mean()), stamps(data)[-1]) == (12, 6.5, "2022-12-01T00:00")


def test_each_variable_has_its_own_time(netcdf):
    since = {"units": "days since 2021-06-01"}
    path = netcdf(
        srf_time=("srf_time", [0.0, 1], since),
        tair_time=("tair_time", [0, 0.5, 1], since),
        swrad=("srf_time", [100.0, 120], {"units": "W m-2"}),
        Tair=("tair_time", [10.0, 11, 12], DEGREES),
    )
    assert read(path, "Tair").sel(time="2021-06-01T12:00") == 11
    assert stamps(read(path, "swrad")) == ["2021-06-01T00:00", "2021-06-02T00:00"]


def test_two_times_that_fit_equally_must_be_chosen_from(netcdf):
    since = {"units": "days since 2021-06-01"}
    path = netcdf(sampled=("n", [0.0, 1], since), analysed=("n", [5.0, 9], since), t=("n", [1.0, 2], DEGREES))
    with pytest.raises(InputError, match="time_column: sampled"):
        read(path, "t")
    assert stamps(read(path, "t", time_column="analysed"))[0] == "2021-06-06T00:00"


def test_a_forecast_holds_for_its_valid_time(netcdf):
    since = {"units": "hours since 2021-06-01"}
    began = ("time", [0.0, 12], {**since, "standard_name": "forecast_reference_time"})
    valid = (("time", "step"), [[1.0, 2], [13, 14]], since)
    path = netcdf(time=began, valid_time=valid, t=(("time", "step"), [[1.0, 2], [3, 4]], DEGREES))
    assert [stamp[-5:] for stamp in stamps(read(path, "t"))] == ["01:00", "02:00", "13:00", "14:00"]


def test_a_cast_without_a_time_takes_the_users(netcdf):
    path = netcdf(depth=("depth", [1.0, 5], {"units": "m"}), t=("depth", [12.0, 8], DEGREES))
    with pytest.raises(InputError, match="no time axis"):
        read(path)
    data = read(path, time="2022-05-01 10:00")
    assert (stamps(data), data.values.tolist()) == (["2022-05-01T10:00"], [[12, 8]])


MONTHS = 30 + np.arange(12) / 10
FIRSTS = np.cumsum([0, 31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30])
OF_DECADES = {"units": "months since 1991-01-01", "climatology": "edges"}


@pytest.mark.parametrize(
    "axis",
    [
        {"month": ("month", np.arange(1, 13))},
        {},
        {"month": ("month", "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split())},  # noqa: SIM905
        {"time": ("month", FIRSTS - 657073.0, {"units": "days since 1800-01-01"})},
        {"time": ("month", np.arange(12) + 0.5, {"units": "months since 0000-01-01"})},
        {
            "time": ("month", np.arange(12) + 168.5, OF_DECADES),
            "edges": (("month", "side"), np.arange(12)[:, None] + [0, 349]),
        },
    ],
)
def test_a_climatology_is_every_year(netcdf, forcing, axis):
    path = netcdf(salinity=("month", MONTHS, {"units": "1e-3"}), **axis)
    assert read(path, "salinity").values.tolist() == MONTHS.tolist()
    series = forcing(path, "salinity", ("2023-11-01", "2024-04-01"), column="salinity")
    for month, mean in (("2023-12", 31.1), ("2024-01", 30.0), ("2024-02", 30.1)):
        edges = (np.datetime64(month) + np.arange(2)).astype("datetime64[s]").astype(float)
        assert series.at(np.arange(edges[0] + 30, edges[1], 60)).mean() == pytest.approx(mean, abs=1e-6)


def test_one_month_of_a_climatology_is_not_a_year(netcdf, forcing):
    path = netcdf(time=("time", [168.5], OF_DECADES), edges=(("time", "side"), [[0, 349]]), t=("time", [4.0], DEGREES))
    with pytest.raises(InputError, match="covers 2005-01-01 to 2005-02-01"):
        forcing(path)


HOURS = np.arange(49)
SUN = np.maximum(0, 600 * np.sin((HOURS - 6) * np.pi / 12)).round()


def sums(values, grid=0.25):
    return "time", values, {"units": "J m**-2", "GRIB_stepType": "accum", "GRIB_iDirectionIncrementInDegrees": grid}


def test_hourly_sums_on_a_fine_grid_are_not_running_sums(netcdf):
    assert read(netcdf(HOURS, ssrd=sums(SUN * 3600, 0.1))).values == pytest.approx(SUN)


def test_running_sums_carry_on_from_file_to_file(netcdf):
    running = np.tile(np.cumsum(SUN[1:25]) * 3600, 3)[23:71]
    days = [netcdf(HOURS[part], ssrd=sums(running[part], 0.1)) for part in (slice(24, 48), slice(24))]
    with pytest.warns(InputWarning, match="since midnight"):
        assert read(days).values[1:] == pytest.approx(SUN[1:48])


@pytest.mark.parametrize(("hours", "grid", "period"), [(3, 0.5, "3 h"), (24, 0.25, "1 d")])
def test_sums_whose_period_could_be_either_are_refused(netcdf, hours, grid, period):
    path = netcdf(np.arange(4) * hours, ssrd=sums(np.full(4, 100.0 * 3600 * hours), grid))
    with pytest.raises(InputError, match=f"Add accumulated_over: {period}"):
        read(path)
    assert read(path, accumulated_over=period).values.tolist() == [100] * 4


def test_an_hour_of_era5_lies_before_its_time(netcdf, forcing):
    series = forcing(netcdf(HOURS, ssr=sums(SUN * 3600)), "net_shortwave")
    hours = (np.arange(24 * 60) + 0.5) / 60
    light = series.at(np.datetime64("2021-06-01", "s").astype(float) + 3600 * hours)
    assert light.reshape(24, 60).mean(axis=1) == pytest.approx(SUN[1:25], abs=1e-3)
    assert np.average(hours, weights=light) == pytest.approx(11.5)


def test_of_several_files_none_is_passed_over_for_want_of_a_column(netcdf):
    degrees = ("time", [4.0], {"units": "degC"})
    with pytest.raises(InputError, match="has 2 variables"):
        read([netcdf([0], a=degrees), netcdf([1], a=degrees, b=degrees)])
