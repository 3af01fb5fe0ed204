import hashlib
import subprocess
import sys
from datetime import UTC, datetime

import numpy as np
import pandas as pd
import pytest

from littoral.core.errors import InputError, InputWarning
from littoral.core.quantities import QUANTITIES
from littoral.readers.sources import SourceContext, load_series

pytestmark = pytest.mark.filterwarnings("error")

TWO_DAYS = "date,x (degC)\n2021-03-01,4\n2021-03-03,8\n"


def seconds(*moments):
    return np.array([datetime.fromisoformat(moment).replace(tzinfo=UTC).timestamp() for moment in moments])


def table(header, times, values):
    return f"time,{header}\n" + "".join(f"{time},{value}\n" for time, value in zip(times, values, strict=True))


@pytest.fixture
def load(write, tmp_path):
    def load(source, name="temperature", period=("2021-03-01", "2021-03-02"), zone=None, **keys):
        if isinstance(source, str) and "\n" in source:
            source = {"file": write(source).name, **keys}
        return load_series(source, QUANTITIES[name], SourceContext(tmp_path, *seconds(*period), 58, 11, zone))

    return load


def test_constants_and_profiles(load):
    assert load("10 mmol/m3", "nitrate").values.tolist() == [[pytest.approx(0.14)]]
    assert load("30 ppt", "salinity").values.tolist() == [[30]]
    profile = load({"depth": [6, "300 cm"], "values": [50, "4 degC"], "unit": "degF"})
    assert profile.profiles(np.zeros(1), np.array([0, 4.5, 9]))[0] == pytest.approx([4, 7, 10])


def test_plankton_in_another_substance(tmp_path):
    context = SourceContext(tmp_path, 0, 0, 0, 0)
    series = load_series("2 mg Chl/m3", QUANTITIES["phytoplankton"], context, contents={"Chl": 0.02})
    assert series.values[0, 0] == pytest.approx(0.1)


def test_constants_need_no_heavy_library():
    code = (
        "import sys; from littoral.readers.sources import *; from littoral.core.quantities import QUANTITIES as Q;"
        "load_series('15 degC', Q['temperature'], SourceContext(Path(), 0, 1, 0, 0));"
        "print({'pandas', 'xarray', 'openpyxl'} & set(sys.modules))"
    )
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout == "set()\n"


@pytest.mark.parametrize(
    ("source", "name", "keys", "message"),
    [
        (5, "nitrate", {}, "no unit"),
        ("283 degC", "temperature", {}, "kelvin"),
        ([1, 2], "temperature", {}, "not a source"),
        ({"depth": [1, 2], "values": [1]}, "temperature", {}, "^values: there are 2 depths"),
        ({"depth": [1], "values": [1], "unit": "m/s"}, "wind_speed", {}, "^depth: wind_speed has one value"),
        ("date,depth,x (m/s)\n2021-03-01,0,1\n2021-03-01,5,1\n", "wind_speed", {}, "at 2 depths"),
        (TWO_DAYS, "temperature", {"colum": 1}, "^colum: unknown key. Did you mean 'column'"),
        (TWO_DAYS, "temperature", {"unit": "degF"}, "^unit: .* in degC, not in degF"),
        (TWO_DAYS, "nitrate", {}, "^unit: .* does not convert"),
        (TWO_DAYS, "temperature", {"diel": True}, "^diel: "),
        (TWO_DAYS.replace(" (degC)", ""), "temperature", {}, "^unit: .* no unit"),
        (TWO_DAYS.replace("degC", "ppm"), "nitrate", {}, "^unit: .* only 'ppm'"),
        (TWO_DAYS.replace("degC", "MJ/m2"), "shortwave", {}, "^accumulated_over: "),
        (TWO_DAYS.replace(",8", ",281"), "temperature", {}, "line 3: 'x' gives 281 degC, but temperature .* kelvin"),
        (TWO_DAYS.replace("03-01", "03-02"), "temperature", {}, "covers 2021-03-02 to 2021-03-03 .* extend: hold"),
        (TWO_DAYS, "temperature", {"max_gap": "1 d"}, "^max_gap: .* gap of 2 d"),
    ],
)
def test_refusals(load, source, name, keys, message):
    with pytest.raises(InputError, match=message):
        load(source, name, **keys)


def test_impossible_values_are_only_changed_on_request(load):
    light = table("x (W/m2)", pd.date_range("2021-03-01", periods=4, freq="8h"), [-2, 300, -1, 5])
    with pytest.raises(InputError, match=r"line 2: .*2 of 4 values.*out_of_range: clip"):
        load(light, "shortwave")
    assert load(light, "shortwave", out_of_range="clip").values[:, 0].tolist() == [0, 300, 0, 5]
    assert load(light, "shortwave", ("2021-03-01 08:00", "2021-03-02"), out_of_range="skip").values[:, 0].tolist() == [
        300,
        5,
    ]
    with pytest.raises(InputError, match="kelvin"):
        load("date,x (degC)\n2021-03-01,280\n2021-03-03,281\n", out_of_range="clip")


@pytest.mark.parametrize(("unit", "word"), [("mg/L", "high"), ("nmol/L", "low")])
def test_nitrate_a_thousand_times_off_is_warned_of(load, unit, word):
    with pytest.warns(InputWarning, match=f"nitrate: .* unusually {word}"):
        load(f"date,x ({unit})\n2021-03-01,10\n2021-03-03,30\n", "nitrate")


def test_salinity_labelled_per_thousand(load):
    assert load("date,s (g/kg)\n2021-03-01,30\n2021-03-03,31\n", "salinity").values[:, 0].tolist() == [30, 31]


def test_only_gaps_inside_the_run_are_warned_of(load):
    record = table("x (degC)", [*pd.date_range("2021-03-01", periods=5), "2021-04-01"], range(6))
    assert len(load(record).times) == 6
    with pytest.warns(InputWarning, match="gap of 27 d from 2021-03-05 to 2021-04-01"):
        load(record, period=("2021-03-01", "2021-03-10"))
    assert len(load(record, period=("2021-03-01", "2021-03-10"), max_gap="30 d").times) == 6


def test_casts_are_filled_in_depth_and_replicates_averaged(load):
    casts = "date,depth,x (degC)\n2021-03-01,0,4\n2021-03-01,10,8\n2021-03-02,5,1\n2021-03-02,5,3\n"
    with pytest.warns(InputWarning, match="only one depth"), pytest.warns(InputWarning, match="averaged"):
        assert load(casts).values.tolist() == [[4, 6, 8], [2, 2, 2]]


def test_the_zone_of_the_scenario_is_for_files_that_state_none(load):
    assert load(TWO_DAYS, zone="UTC+2").times[0] == seconds("2021-02-28 22:00")
    assert load(TWO_DAYS.replace("date", "date (UTC)"), zone="UTC+2").times[0] == seconds("2021-03-01")


def test_daily_light_is_marked_for_spreading(load):
    daily = TWO_DAYS.replace("degC", "W/m2")
    hourly = table("x (W/m2)", pd.date_range("2021-03-01", periods=25, freq="h"), range(25))
    assert load(daily, "par").daily_means
    assert not load(daily, "par", diel=False).daily_means
    assert not load(hourly, "par").daily_means
    assert not load(TWO_DAYS).daily_means


def test_hold(load):
    with pytest.warns(InputWarning, match=r"only 0\.27 % of the run"):  # 2 of 731 days
        series = load(TWO_DAYS, period=("2020-01-01", "2022-01-01"), extend="hold")
    load(TWO_DAYS, period=("2021-03-01", "2021-03-03 12:00"), extend="hold")  # 80 %
    assert series.at(seconds("2020-01-01", "2021-03-02", "2022-01-01")).tolist() == [4, 6, 8]


@pytest.mark.parametrize(
    ("period", "end"),
    [(("2022-03-01", "2022-04-01"), "last"), (("2021-02-01", "2021-02-28"), "first"), (("2021-05-01",) * 2, "last")],
)
def test_a_held_record_that_misses_the_run_is_warned_of(load, period, end):
    with pytest.warns(InputWarning, match=f"2021-03-01 to 2021-03-03 UTC and misses the run, .* its {end} value"):
        load(TWO_DAYS, period=period, extend="hold")


@pytest.mark.filterwarnings("error")
def test_what_is_held_on_purpose_is_not(load):
    cast = "date,depth (m),x (degC)\n2020-01-01,1,5\n2020-01-01,9,4\n"
    for text in ("date,x (degC)\n2020-01-01,5\n", "date,x (degC)\n2020-01-01,5\n2020-01-02,5\n", cast):
        assert load(text, extend="hold").values[0, 0] == 5
    assert load(TWO_DAYS, period=("2021-03-20",) * 2, extend="hold").at(seconds("2021-03-20")).tolist() == [8]


@pytest.mark.parametrize("hours", [24, 25])
def test_a_day_repeats_before_and_after_whether_or_not_it_includes_its_end(load, hours):
    times = pd.date_range("2021-03-01", periods=hours, freq="h")
    series = load(table("x (degC)", times, times.hour), period=("2021-01-01", "2021-06-01"), extend="repeat")
    assert series.at(seconds("2021-01-01 07:00", "2021-05-31 23:00")).tolist() == [7, 23]
    assert set(np.diff(series.times)) == {3600}


@pytest.mark.parametrize(("first", "last"), [("2001-01-01", "2001-12-31 18:00"), ("2000-01-01", "2001-01-01")])
def test_a_year_repeats_by_the_calendar(load, first, last):
    times = pd.date_range(first, last, freq="6h")
    record = table("x (degC)", times, times.month + times.hour + times.day / 100)
    series = load(record, period=("1990-01-01", "2030-01-01"), extend="repeat")
    moments = seconds("1990-01-01 06:00", "2024-03-01 12:00", "2029-12-31 18:00")
    assert series.at(moments) == pytest.approx([7.01, 15.01, 30.31])
    assert series.at(seconds("2024-02-29 12:00")) == pytest.approx(14.285, abs=0.0051)  # the 29th, or else the 28th
    assert set(np.diff(series.times)) == {6 * 3600}


def test_light_repeats_in_whole_days_and_a_tide_in_its_own_period(load):
    times = pd.date_range("2021-03-01", periods=40, freq="h")
    light = load(table("x (W/m2)", times, times.hour), "shortwave", ("2021-03-01", "2021-04-01"), extend="repeat")
    assert light.at(seconds("2021-03-31 12:00")) == 12
    tide = table("x (m/s)", pd.date_range("2021-03-01", periods=5, freq="186min"), [0, 1, 2, 1, 0])
    assert load(tide, "current_speed", extend="repeat").at(seconds("2021-03-01 18:36")) == 2


def test_repeats_that_leave_their_season_are_warned_of(load):
    with pytest.warns(InputWarning, match="other seasons"):
        load(table("x (degC)", pd.date_range("2020-01-01", periods=200), [5] * 200), extend="repeat")


def test_a_few_weeks_stand_for_their_own_season_and_for_the_tide_alone(load):
    march = pd.date_range("2020-03-01", periods=21)
    for period in (("2021-03-01", "2021-09-01"), ("2021-08-01", "2021-08-10")):
        with pytest.warns(InputWarning, match="other seasons"):
            load(table("x (degC)", march, range(21)), period=period, extend="repeat")
        assert load(table("x (Pa)", march, [1] * 21), "bed_stress", period, extend="repeat").values.max() == 1
    spring = load(table("x (degC)", march, range(21)), period=("2021-02-20", "2021-04-10"), extend="repeat")
    assert spring.values.max() == 20


def test_monthly_values_repeat_by_the_calendar(load):
    record = table("x (degC)", [f"2001-{month:02}-15" for month in range(1, 13)], range(1, 13))
    series = load(record, period=("2020-01-01", "2030-01-01"), extend="repeat")
    assert series.at(seconds("2020-01-15", "2029-07-15", "2029-12-30 12:00")).tolist() == [1, 7, 6.5]


def test_a_file_is_read_again_only_when_it_changes(write, tmp_path):
    def load():
        context = SourceContext(tmp_path, *seconds("2021-03-01", "2021-03-02"), 0, 0)
        return load_series({"file": "t.csv"}, QUANTITIES["temperature"], context), context.checksums

    write(TWO_DAYS, "t.csv")
    (first, _), (second, checksums) = load(), load()
    assert second is first
    assert checksums == {"t.csv": hashlib.sha256(TWO_DAYS.encode()).hexdigest()}
    write(TWO_DAYS.replace(",4", ",4.5"), "t.csv")
    assert load()[0].values[0, 0] == 4.5


def test_a_path_is_resolved_and_noted_with_its_checksum(tmp_path):
    (tmp_path / "maps").mkdir()
    (tmp_path / "maps" / "bed.prj").write_bytes(b"abc")
    context = SourceContext(tmp_path, 0, 1, 0, 0)
    assert context.path("maps\\bed.prj") == tmp_path / "maps" / "bed.prj"
    assert context.checksums == {"maps\\bed.prj": "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad"}
    with pytest.raises(InputError, match=r"absent\.asc"):
        context.path("absent.asc")


@pytest.mark.parametrize("written", ["35 PSU", "35 g kg^-1", "3.5 %", "35000 ppm", "0.035 kg/kg", "35 unitless"])
def test_salinity_is_per_thousand_however_it_is_given(load, written):
    number, unit = written.split(" ", 1)
    from_file = load(table(f"x ({unit})", ["2021-03-01", "2021-03-02"], [number] * 2), "salinity")
    assert [load(written, "salinity").values[0, 0], from_file.values[0, 0]] == pytest.approx([35, 35])


def test_only_energy_is_a_daily_sum(load):
    assert load(TWO_DAYS.replace("x", "Daily mean temperature")).values[:, 0].tolist() == [4, 8]


def test_replicates_of_a_direction_are_averaged_the_short_way(load):
    text = table("x (deg)", ["2021-03-01", "2021-03-01", "2021-03-02"], [350, 30, 20])
    with pytest.warns(InputWarning, match="averaged"):
        assert load(text, "wind_direction").values[0, 0] == pytest.approx(10)
