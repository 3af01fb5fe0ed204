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
        ("Date-Time (+08)", "2021-03-14 23:00"),
        ("Date-Time (Eastern Daylight Time)", "2021-03-14 11:00"),
        ("Date/Time (ISO)", "2021-03-14 15:00"),
        ("time;utc_offset_seconds", "2021-03-14 16:00;3600"),
        ("date;time;tz;LastChangeDate", "2021-03-14;11:00;EDT;Tue Mar 07 08:00:01 GMT 2023"),
        ("year;month;day;hour;uploaded", "2021;3;14;15;2023-01-01 08:00"),
        ("date;timestamp", "14/03/2021;2021-03-14 15:00"),
        ("time;unix time", "2021-03-14 10:00;1615734000"),
        ("sample date;seeded", "2021-03-14 15:00;2020-10-01"),
        ("date;start time;end time", "2021-03-14;15:00;16:00"),
        ("period", "2021-03-14T16:00/2021-03-14T17:00+01:00"),
        ("period", "2021-03-14T15:00Z/PT30M"),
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


@pytest.mark.parametrize("options", [{}, {"undated": "skip"}])
def test_two_orders_in_one_column_are_refused(times, options):
    with pytest.raises(InputError, match="lines 2 and 3 contradict each other"):
        times("date", "13/02/2022", "02/14/2022", **options)
    with pytest.raises(InputError, match="lines 3 and 5 contradict each other"):
        times("date", "01/04/2020", "13/04/2020", "14/04/2020", "04/15/2020", **options)


def test_short_years(times):
    months = [(month, year) for year in range(19, 23) for month in range(1, 13)]
    expected = [f"20{year}-{month:02}-15 00:00" for month, year in months]
    assert times("date", *(f"15.{month:02}.{year}" for month, year in months)) == expected
    slashed = [f"15/{month:02}/{year}" for month, year in months]
    assert times("date", *slashed, date_order="day_first") == times("date (dd/mm/yy)", *slashed) == expected
    assert times("date", "98/06/15") == ["1998-06-15 00:00"]
    for written in (slashed, ["19/06/15", "19/06/16"], ["28/02/19", "31/02/19"], ["28.02.19", "31.02.19"]):
        with pytest.raises(InputError, match="date_order: day_first"):
            times("date", *written)


def test_the_order_applies_to_named_months(times):
    assert times("date", "21-Mar-04") == ["2004-03-21 00:00"]
    assert times("date", "21-Mar-04", date_order="year_first") == ["2021-03-04 00:00"]
    assert times("date (yy-mmm-dd)", "21-Mar-04") == ["2021-03-04 00:00"]
    assert times("date", "04MAR21:10:30:00") == ["2021-03-04 10:30"]


@pytest.mark.parametrize("written", ["4 Mar 10:00", "Mar 4 10:00:00", "4-Mar 10:00"])
def test_an_hour_is_not_taken_for_a_year(times, written):
    with pytest.raises(InputError, match="date_format"):
        times("date", written)


def test_dates_without_years_follow_their_origin(times):
    options = {"date_format": "%d %b %H:%M"}
    with pytest.raises(InputError, match=r"time_origin: .*no year"):
        times("date", "4 Mar 10:00", **options)
    found = times("date", "31 Dec 10:00", "29 Feb 11:00", time_origin="2023-12-01", **options)
    assert found == ["2023-12-31 10:00", "2024-02-29 11:00"]


@pytest.mark.parametrize(
    ("header", "cells", "options"),
    [
        ("when", "73/2021 at 15h", {"date_format": "%j/%Y at %Hh"}),
        ("date;time", "14_03_21;15:00", {"date_format": "%d_%m_%y"}),
        ("date;time", "14_03_21;15:00", {"date_format": "%d_%m_%y %H:%M"}),
        ("date", "140321", {"date_format": "%d%m%y", "time_zone": "UTC-14"}),
        ("a;b", "15h;140321", {"date_format": "%d%m%y %Hh", "time_column": ["b", "a"]}),
        ("time", "14|03|21|17+0200", {"date_format": "%d|%m|%y|%H%z", "separator": ";"}),
        ("n", "1615734000", {"date_format": "%s"}),
    ],
)
def test_a_format_of_the_user(times, header, cells, options):
    assert times(header, cells, **options) == ["2021-03-14 14:00" if "time_zone" in options else "2021-03-14 15:00"]


@pytest.mark.parametrize(
    ("codes", "message"), [("%Y/%m", "does not fit"), ("%Y%Q", "not a format"), ("yyyy", "no codes")]
)
def test_a_wrong_format(times, codes, message):
    with pytest.raises(InputError, match=f"date_format: .*{message}"):
        times("date", "2021-03-14", date_format=codes)


@pytest.mark.parametrize("year", [1700, 1901, 1969, 1971, 1999, 2027, 2034, 2039, 2100, 2250])
@pytest.mark.parametrize("parts", [1, 1000, 10**9])
def test_unix_time_in_any_year(times, year, parts):
    moments = pd.date_range(f"{year}-02-01", periods=3, freq="h", unit="s")
    counts = [int(count) * parts for count in moments.astype("int64")]
    header = "unix time (ms)" if parts == 1000 else "unix time"
    if parts < 10**9 or abs(year - 1970) > 1:
        assert times(header, *counts) == [f"{moment:%Y-%m-%d %H:%M}" for moment in moments]


def test_unix_time_under_a_plain_name(times):
    assert times("timestamp", 1801440000, 1801443600) == ["2027-02-01 00:00", "2027-02-01 01:00"]
    with pytest.warns(InputWarning, match=r"around 2087.*time_origin"):
        assert times("time", 3700000000) == ["2087-04-01 01:46"]
    with pytest.raises(InputError, match=r"date_format: .*a date with its hour, or Unix time"):
        times("timestamp", 2021031415)


def test_the_time_of_day_counts_once(times):
    assert times("year;doy;hour", "2021;73.5;12", "2021;73.75;18") == ["2021-03-14 12:00", "2021-03-14 18:00"]
    assert times("date;time", "44269.5;12:00") == ["2021-03-14 12:00"]
    assert times("date;hour;minute", "2021-03-14;12.5;30") == ["2021-03-14 12:30"]
    with pytest.raises(InputError, match=r"time_column: .*does not agree"):
        times("year;doy;hour", "2021;73.5;18")


@pytest.mark.parametrize("zone", ["UTC+1", "+01:00", "CET"])
def test_the_zone_of_an_origin_counts_once(times, zone):
    assert times(f"time (hours since 2021-03-14 00:00 {zone})", 0) == ["2021-03-13 23:00"]
    assert times("hours (UTC+1)", 0, time_origin="2021-03-14 00:00+01:00") == ["2021-03-13 23:00"]


def test_elapsed_time_ignores_summer_time(times):
    assert times("hours since 2021-03-28", 0, 2, 12, time_zone="Europe/Oslo")[1:] == [
        "2021-03-28 01:00",
        "2021-03-28 11:00",
    ]


def test_elapsed_time_needs_its_origin(times):
    with pytest.raises(InputError, match="time_origin"):
        times("days_since_1_aug", "1.5")
    assert times("days_since_1_aug", "1.5", time_origin="2020-08-01") == ["2020-08-02 12:00"]


def test_chosen_time_columns(times):
    assert times("a;b;c", "2021;3;14", time_column=["a", "b", "c"]) == ["2021-03-14 00:00"]
    assert times("seeded;cut", "2021-01-01;2021-06-01", time_column="cut") == ["2021-06-01 00:00"]


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("seeded;cut", "2021-01-01;2021-06-01"),
        ("Timestamp;Survey date", "2021-06-09 10:00;2021-06-01"),
        ("time;logged", "1 Jun 10:00;2021-06-09 10:00"),
        ("time;time 2", "2021-06-01 10:00;2021-06-01 12:00"),
        ("date;time in;time out", "2021-06-01;10:00;12:20"),
    ],
)
def test_two_columns_that_could_be_the_time_are_refused(times, header, cells):
    with pytest.raises(InputError, match=r"time_column: .*could be the time.*time_column: .*, or time_column: "):
        times(header, cells)


@pytest.mark.parametrize(
    ("header", "written"),
    [("time (UTC)", "2021-03-14 16:00"), ("time (IST)", "2021-03-14 16:00"), ("time", "2021-03-14T16:00Z")],
)
def test_the_zone_of_the_user_overrules_the_file(times, recwarn, header, written):
    assert times(header, written, time_zone="UTC+1") == ["2021-03-14 15:00"]
    assert ["overrules" in str(it.message) for it in recwarn] == ([] if "IST" in header else [True])


def test_a_zone_that_agrees_with_each_row_changes_nothing(times):
    found = times("time", "2021-10-31 02:30+01:00", "2021-10-31 02:30+02:00", time_zone="Europe/Oslo")
    assert found == ["2021-10-31 01:30", "2021-10-31 00:30"]


def test_a_clock_with_summer_time_under_a_fixed_offset(times):
    written = [f"2022-03-13 0{hour}:00" for hour in (0, 1, 3, 4, 5, 6)]
    with pytest.warns(InputWarning, match=r"skips an hour on line 4.*time_zone"):
        times("Date Time, GMT-07:00", *written)
    with pytest.warns(InputWarning, match="overrules"):
        found = times("Date Time, GMT-07:00", *written, time_zone="America/Vancouver")
    assert found == [f"2022-03-13 {hour:02}:00" for hour in range(8, 14)]


def test_an_offset_outweighs_the_place_beside_it(write, rows):
    head = "latitude,longitude,utc_offset_seconds,timezone\n58,8,3600,Europe/Oslo\n\ntime,t (°C)\n"
    assert rows(read(write(head + "2022-07-01T12:00,18"))) == [("2022-07-01T11:00", 18)]
    path = write(head + "2022-03-27T01:00,3\n2022-03-27T02:00,2\n2022-03-27T03:00,1")
    expected = [("2022-03-27T00:00", 3), ("2022-03-27T01:00", 2), ("2022-03-27T02:00", 1)]
    assert rows(read(path)) == rows(read(path, time_zone="UTC+01:00")) == expected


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
        ("Date-Time (IST)", None, "states the time zone 'IST'"),
        ("Time SGT", None, "states the time zone 'SGT'"),
        ("Time (Eastern Standard Time)", None, "states the time zone 'Eastern Standard Time'"),
        ("Time (Pacific Time)", None, "states the time zone 'Pacific Time'"),
        ("Time (Europe/Olso)", None, "states the time zone 'Europe/Olso'"),
        ("Time (UTC+25)", None, "states the time zone"),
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


def test_halves_of_the_day_in_a_column_of_their_own(write, rows):
    text = "Date,Time,,T (degC)\n2021-06-01,12:30,a.m.,1\n2021-06-01,3:00,p.m.,2\n2021-06-01,16:00,,3\n"
    assert [time[11:] for time, _ in rows(read(write(text), "T"))] == ["00:30", "15:00", "16:00"]


@pytest.mark.parametrize("clocks", [("9.75", "13.5"), ("0.40625", "0.5625")])
def test_a_time_of_day_as_a_number_is_not_passed_over(write, rows, clocks):
    path = write("Date,Time,T (degC)\n2021-06-01,{},1\n2021-06-02,{},2\n".format(*clocks))
    with pytest.warns(InputWarning, match=r"'Time' is not read.* time_column: \[Date, Time\]"):
        read(path, "T")
    assert rows(read(path, "T", time_column=["Date", "Time"])) == [("2021-06-01T09:45", 1), ("2021-06-02T13:30", 2)]
