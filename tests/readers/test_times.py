import numpy as np
import pandas as pd
import pytest

from littoral.core.errors import InputError, InputWarning
from littoral.readers.reading import read

pytestmark = pytest.mark.filterwarnings("error", "ignore:.*there is a gap")


@pytest.fixture
def times(write):
    def times(header, *cells, **options):
        body = "".join(f"{cell};{number}\n" for number, cell in enumerate(cells))
        data = read(write(f"{header};level (m)\n{body}"), column="level", **options)
        return [str(time)[:16].replace("T", " ") for time in data.sortby(data).time.values]

    return times


@pytest.mark.parametrize(
    "written",
    [
        "2021-03-14T15:30:00Z",
        "2021-03-14 17:30:00.000+02:00",
        "2021-03-14T10:30-0500",
        "2021-03-14 11:30 EDT",
        "2021/3/14 15:30",
        "2021.03.14 15.30",
        "14.03.2021 15:30",
        "14.3.21 15:30",
        "14/03/2021 15:30",
        "14-03-2021 15:30:00",
        "3/14/2021 3:30 PM",
        "3/14/2021 3:30:00 p.m.",
        "14-MAR-2021 15:30",
        "14 mars 2021 15:30",
        "14. März 2021, 15:30",
        "March 14th, 2021 at 3:30pm",
        "Sun, 14 Mar 2021 15:30:00 GMT",
        "Sun Mar 14 15:30:00 2021",
        "20210314T153000Z",
        "202103141530",
        "20210314:1530",
        "1615735800",
        "1615735800000",
        "44269.6458333333",
    ],
)
def test_spellings(times, written):
    assert times("date", written) == ["2021-03-14 15:30"]


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("date;time", "2021-03-14;15:00"),
        ("time;date", "3 PM;14 Mar 2021"),
        ("date;time;AM/PM", "2021-03-14;03:00;PM"),
        ("Date;Time", "20210314;1500"),
        ("date;hour", "2021-03-14;15"),
        ("MESS_DATUM", "2021031415"),
        ("Day;Month;Year;Hour", "14;March;2021;15"),
        ("Year;m;d;Time;Time zone", "2021;3;14;17:00;EET"),
        ("YY;MM;DD;hh", "21;03;14;15"),
        ("year;doy;hhmm", "2021;73;1500"),
        ("time (hours since 2021-03-14)", "15"),
        ("end date;start date;start time", "2022-01-01;2021-03-14;15:00"),
        ("time (local);time (UTC)", "2021-03-14 16:00;2021-03-14 15:00"),
        ("time (UTC+05:30)", "2021-03-14 20:30"),
    ],
)
def test_time_in_several_columns(times, header, cells):
    assert times(header, cells) == ["2021-03-14 15:00"]


def test_midnight_and_noon(times):
    written = ["2021-12-31 12:00 AM", "2021-12-31 12:00 PM", "2021-12-31 24:00", "2022-01-02"]
    assert times("t", *written) == ["2021-12-31 00:00", "2021-12-31 12:00", "2022-01-01 00:00", "2022-01-02 00:00"]


def test_a_date_on_the_first_row_of_its_day(times):
    assert times("date;time", "2021-03-14;06:00", ";18:00") == ["2021-03-14 06:00", "2021-03-14 18:00"]


def test_an_ambiguous_order_is_refused_with_its_key(times):
    with pytest.raises(InputError, match=r"date_order: .*line 2: .*'03/04/2020'.*date_order: day_first"):
        times("date", "03/04/2020", "03/05/2020")
    assert times("date", "03/04/2020", date_order="month_first") == ["2020-03-04 00:00"]
    assert times("date (dd/mm/yyyy)", "03/04/2020") == ["2020-04-03 00:00"]
    assert times("date", "03/04/2020", "13/04/2020")[0] == "2020-04-03 00:00"


def test_two_orders_in_one_column_are_refused(times):
    with pytest.raises(InputError, match="is not a date"):
        times("date", "13/04/2020", "14/04/2020", "04/15/2020")


def test_short_years_are_placed_so_that_the_record_hangs_together(times):
    assert times("date", "19/06/15", "19/06/16") == ["2019-06-15 00:00", "2019-06-16 00:00"]
    assert times("date", "15/06/19", "16/06/19") == ["2019-06-15 00:00", "2019-06-16 00:00"]
    with pytest.raises(InputError, match="date_order"):
        times("date", "15/06/19")


def test_elapsed_time_needs_its_origin(times):
    with pytest.raises(InputError, match="time_origin"):
        times("days_since_1_aug", "1.5")
    assert times("days_since_1_aug", "1.5", time_origin="2020-08-01") == ["2020-08-02 12:00"]


def test_chosen_time_columns(times):
    assert times("a;b;c", "2021;3;14", time_column=["a", "b", "c"]) == ["2021-03-14 00:00"]
    with pytest.warns(InputWarning, match="read from 'seeded', not 'cut'"):
        times("seeded;cut", "2021-01-01;2021-06-01")
    assert times("seeded;cut", "2021-01-01;2021-06-01", time_column="cut") == ["2021-06-01 00:00"]


@pytest.mark.parametrize("order", [1, -1])
def test_the_hour_that_summer_time_repeats(times, order):
    local = [f"2021-10-31 {clock}" for clock in ("01:30", "02:00", "02:30", "02:00", "02:30", "03:00")]
    utc = ["2021-10-30 23:30", *(f"2021-10-31 {clock}" for clock in ("00:00", "00:30", "01:00", "01:30", "02:00"))]
    assert times("time", *local[::order], time_zone="Europe/Oslo") == utc[::order]


@pytest.mark.parametrize(
    ("header", "zone", "message"),
    [
        ("time (local)", None, "the times are local"),
        ("time", "Europe/Oslo", "line 2: this time does not exist"),
        ("time (UTC)", "UTC+1", "states UTC, not UTC\\+01:00"),
        ("time, GMT-04:00", "America/New_York", "states UTC-04:00"),
        ("time", "Oslo", "not a time zone"),
    ],
)
def test_doubtful_zones_are_refused(times, header, zone, message):
    with pytest.raises(InputError, match=f"time_zone: .*{message}"):
        times(header, "2021-03-28 02:30", time_zone=zone)


def test_a_typical_year_is_one_year(write):
    days = pd.date_range("2001-01-01", "2001-12-31")
    lines = [f"{day:%m/%d}/{1990 + day.month % 5},{hour}:00,{day.month}" for day in days for hour in (12, 24)]
    head = '690150,"A PLACE",CA,-8.0,34.300,-116.167,626\nDate (MM/DD/YYYY),Time (HH:MM),GHI (W/m^2)\n'
    with pytest.warns(InputWarning, match="one typical year, 1991"):
        data = read(write(head + "\n".join(lines)), column="ghi")
    expected = pd.date_range("1991-01-01 20:00", periods=730, freq="12h")
    np.testing.assert_array_equal(data.time, expected)
    np.testing.assert_array_equal(data, np.repeat(days.month, 2))


def test_the_end_of_a_period_is_not_taken_for_a_zone(write):
    lines = [f"2021-06-01 {hour:02}:00-{hour + 1:02}:00,12" for hour in (8, 9, 10)]
    with pytest.raises(InputError, match=r"line 2.*periods"):
        read(write("\n".join(["time,T (degC)", *lines])))
