"""A mean or a sum holds for its interval."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from littoral.core.errors import InputError, InputWarning
from littoral.core.quantities import Quantity
from littoral.readers.series.means import through_means
from littoral.readers.series.series import Series

pytestmark = pytest.mark.filterwarnings("error", "ignore:numpy.ndarray size changed")

NOON = ("2021-06-01 11:00", "2021-06-01 12:00")
MAY = ("2022-05-01", "2022-06-01")
EDGES = np.array([0.0, 31, 59, 90, 120, 151, 181, 212])
MONTHLY = [5.0, 4, 4, 6, 9, 13, 16]


def mean_over(series, start, stop):
    """Exact for a line between points."""
    start, stop = (np.datetime64(it, "s").astype(float) if isinstance(it, str) else it for it in (start, stop))
    times, values = series.between(start, stop)
    return np.trapezoid(values[:, 0], times) / (stop - start)


@pytest.fixture
def months(netcdf):
    def months(stamps, method="time: mean", has_bounds=True, values=MONTHLY, unit="degC"):
        time = ("time", stamps, {"units": "days since 2022-01-01"} | ({"bounds": "edges"} if has_bounds else {}))
        bounds = {"edges": (("time", "side"), np.column_stack([EDGES[:-1], EDGES[1:]]))} if has_bounds else {}
        return netcdf(time=time, t=("time", values, {"units": unit, "cell_methods": method}), **bounds)

    return months


@pytest.mark.parametrize("stamps", [EDGES[:-1], EDGES[1:], EDGES[:-1] + 14])
def test_a_month_has_its_mean_wherever_it_is_stamped(months, forcing, stamps):
    series = forcing(months(stamps), period=("2022-01-01", "2022-08-01"))
    assert mean_over(series, *MAY) == pytest.approx(9)
    assert mean_over(series, "2022-07-01", "2022-08-01") == pytest.approx(16)
    assert np.all(np.diff(series.between(*(np.datetime64(it, "s").astype(float) for it in MAY))[1][:, 0]) > 0)


def test_instants_stay_at_their_times(months, forcing):
    for series in (
        forcing(months(EDGES[:-1], "time: point"), period=MAY),
        forcing(months(EDGES[:-1]), period=MAY, mean_over=False),
    ):
        assert series.values[:, 0].tolist() == MONTHLY
        assert mean_over(series, *MAY) == pytest.approx(11)


def test_means_without_bounds_ask_for_their_interval(months, forcing):
    with pytest.warns(InputWarning, match="mean_over: month"):
        forcing(path := months(EDGES[1:], has_bounds=False), period=MAY)
    assert mean_over(forcing(path, period=MAY, mean_over="month", stamped="end"), *MAY) == pytest.approx(9)
    assert mean_over(forcing(months(EDGES[:-1] + 15, has_bounds=False), period=MAY), *MAY) == pytest.approx(9)


def test_a_sum_is_spread_over_its_own_interval(months, forcing):
    path = months(EDGES[:-1], "time: sum", values=100 * 86400 * np.diff(EDGES), unit="J m-2")
    series = forcing(path, "shortwave", MAY)
    assert series.daily_means
    assert series.values == pytest.approx(100)


@pytest.mark.parametrize(("stamped", "hour"), [("start", "12:00"), ("middle", "11:30"), ("end", "11:00")])
def test_a_table_is_told_its_intervals(write, forcing, stamped, hour):
    path = write("time,t (degC)\n2021-06-01 11:00,4\n2021-06-01 12:00,10\n2021-06-01 13:00,7\n")
    series = forcing(path, period=NOON, mean_over="1 h", stamped=stamped)
    start = np.datetime64(f"2021-06-01 {hour}", "s").astype(float)
    assert mean_over(series, start, start + 3600) == pytest.approx(10, abs=1e-5)
    with pytest.raises(InputError, match="Add stamped"):
        forcing(path, mean_over="1 h")


def test_local_months_keep_their_names(write, forcing):
    path = write("date,t (degC)\n2022-04-01,6\n2022-05-01,9\n2022-06-01,13\n")
    series = forcing(path, period=MAY, mean_over="month", time_zone="UTC+02:00")
    assert mean_over(series, "2022-04-30 22:00", "2022-05-31 22:00") == pytest.approx(9)


def test_a_sum_that_is_not_placed_is_warned_of(write, forcing):
    path = write("time,sun (J/m2)\n2021-06-01 11:00,360000\n2021-06-01 12:00,720000\n")
    with pytest.warns(InputWarning, match="stamped: end"):
        forcing(path, "shortwave", NOON, accumulated_over="1 h")
    series = forcing(path, "shortwave", NOON, accumulated_over="1 h", stamped="end")
    assert mean_over(series, "2021-06-01 11:00", "2021-06-01 12:00") == pytest.approx(200)


def test_a_day_of_light_is_its_mean_at_any_noon(write, forcing):
    path = write("date,sun (W/m2)\n2021-05-31,100\n2021-06-01,200\n2021-06-02,330\n")
    series = forcing(path, "shortwave", mean_over="1 d", stamped="start")
    assert (
        series.at(np.datetime64("2021-06-01", "s").astype(float) + 3600 * np.array([1, 12, 23])).tolist() == [200] * 3
    )


def test_a_mean_direction_turns_the_short_way(write, forcing):
    path = write("date,from (degree)\n2021-05-31,340\n2021-06-01,0\n2021-06-02,20\n")
    values = forcing(path, "wind_direction", mean_over="1 d", stamped="start").values
    assert np.all((values >= 340) | (values <= 20))


def test_a_short_record_repeats_with_its_means(write, forcing):
    path = write("date,t (degC)\n2021-05-01,4\n2021-05-02,10\n2021-05-03,7\n")
    series = forcing(path, mean_over="1 d", stamped="start", extend="repeat")
    assert mean_over(series, "2021-06-01", "2021-06-02") == pytest.approx(10)


@given(
    st.lists(
        st.tuples(st.sampled_from([0, 0, 0.3, 0.9, 1, 1]), st.integers(1, 40), st.booleans()), min_size=1, max_size=12
    )
)
def test_any_means_are_kept_without_leaving_their_range(intervals):
    means, hours, is_apart = np.array(intervals, float).T
    ends = 1.6e9 + 3600 * np.cumsum(hours + 5 * is_apart)
    starts = ends - 3600 * hours
    curve = through_means(Series((starts + ends) / 2, np.zeros(1), means[:, np.newaxis]), starts, ends)
    assert np.all(np.diff(curve.times) > 0)
    assert means.min() <= curve.values.min() <= curve.values.max() <= means.max()
    assert [mean_over(curve, *pair) for pair in zip(starts, ends, strict=True)] == pytest.approx(means, abs=1e-6)


LEVEL = Quantity("level", "m", "water level", "surface", (-12000, 9000))


def gauge(write, levels):
    return write("time,level (m)\n" + "".join(f"2021-06-{day:02},{it}\n" for day, it in enumerate(levels, 1)))


def test_a_level_is_judged_by_the_rest_of_its_record(write, forcing):
    lake = 372 + np.sin(np.arange(9))
    assert forcing(gauge(write, lake), LEVEL).values.max() == pytest.approx(lake.max())
    with pytest.raises(InputError, match=r"line 11: 'level' gives 87\.5 m"):
        forcing(spiked := gauge(write, [*(lake - 372), 87.5]), LEVEL)
    assert forcing(spiked, LEVEL, out_of_range="skip").values.max() < 1
    with pytest.warns(InputWarning, match="ranges over 19"):
        forcing(gauge(write, 100 * (lake - 372)), LEVEL)


def test_light_that_cannot_be_what_it_is_given_as(write, forcing):
    path = write("date,PAR (umol/m2/s)\n2021-06-01,1000\n2021-06-02,1900\n")
    with pytest.raises(InputError, match="Give it as par"):
        forcing(path, "net_shortwave")
    with pytest.warns(InputWarning, match="unusually high for a daily mean"):
        forcing(path, "par")
