import contextlib
import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from spatial.damage import damaged

from littoral import InputError
from littoral.core.errors import InputWarning
from littoral.domains.basin.tide import Tide, load_tide
from littoral.physics.equilibrium_tide import equilibrium, parents_of
from littoral.readers.sources import SourceContext
from littoral.readers.tides.gauges import read_gauge

WRITTEN = {"M2": {"amplitude": "1.25 m", "phase": 64}, "K1": {"amplitude": "7 cm", "phase": 55.5}}
LISTED = [{"name": "M2", "amplitude": 1.25, "phase": 64}, {"name": "K1", "amplitude": 0.07, "phase": 55.5}]
T_TIDE = """date: 17-Aug-2021
nobs = 1584,  ngood = 1510,  record length (days) = 66.00
Greenwich phase computed with nodal corrections applied to amplitude
x0= 1.98, x trend= 0

     tidal amplitude and phase with 95% CI estimates

tide   freq       amp     amp_err    pha    pha_err     snr
 K1   0.0417807    0.0700    0.060    55.50    50.00      1.4
*M2   0.0805114    1.2500    0.010    64.00     0.40  1.6e+04
"""
NOAA = (
    "Amplitudes are in feet. Phases are in degrees, referenced to GMT.\n"
    "Constituent #\tName\tAmplitude\tPhase\tSpeed\tDescription\n"
    "1\tM2\t4.1010499\t64.0\t28.984104\tPrincipal lunar\n4\tK1\t0.2296588\t55.5\t15.041069\tLunar diurnal\n"
)
DUTCH = (
    "STAT  QUAY  WATHTE  NAP  cm 1\nPERD  20200101  0000  20201231  2300  60\nNCOM  2\n"
    "COMP  20  15.041069    7.000  70.541069  K1\nCOMP  65  28.984104  125.000  92.984104  M2\n"
)
FILES = {
    "t_tide": T_TIDE,
    "spaced stars": T_TIDE.replace("*M2", "* M2").replace(" K1", "  K1"),
    "feet above": NOAA,
    "feet below": NOAA.partition("\n")[2] + "Amplitudes are in feet\n",
    "two phases": "Name,Amplitude_mm,Phase_local,Phase_GMT\nM2,1250,1,64\nK1,70,2,55.5\n",
    "zone": "Time zone: UTC+1\nname,amplitude,phase\nM2,1.25,92.984104\nK1,0.07,70.541069\n",
    "names last": "amp phase name\n1.25 64 M2\n0.07 55.5 K1\n",
    "json": json.dumps({"harmonic_constituents": LISTED}),
    "csv": "name,amplitude,phase\nZ0,2.1,0\nM2,1.25,64\nK1,0.07,55.5\n",
    "bare": "M2 1.25 64\nk1 0.07 55.5\n",
    "spreadsheet": "Harbour gauge\nSpeed;Constituent;Phase (deg);Amplitude (cm)\n28,98;M2;64;125\n15,04;K1;55,5;7\n",
    # An hour east of Greenwich, each phase is later by the constituent's degrees per hour.
    "mohid": "<begingauge>\nNAME : Quay\nTIME_REF : 1.\nM2 : 1.25 92.984104\nK1 : 0.07 70.541069\n<endgauge>\n",
}


def seconds(time):
    return float(np.datetime64(time, "s").astype(int))


START = seconds("2021-10-01")
HOURS = START + 3600 * np.arange(72)


def tide(folder, text=None, latitude=38.7, **settings):
    if text is not None:
        (folder / "gauge").write_bytes(text if isinstance(text, bytes) else text.encode())
        settings["file"] = "gauge"
    parsed = Tide.parse(settings)
    assert Tide.parse(parsed.resolved()) == parsed
    return load_tide(parsed, SourceContext(folder, START, START + 1, latitude, 0))


def test_phases_from_the_start(tmp_path):
    made_up = {"amplitude": 0.5, "phase": 90, "period": "2 h"}
    levels = tide(tmp_path, phases_from="start", M2={"amplitude": "1 m"}, seiche=made_up).level(HOURS + 600)
    angle = 2 * np.pi * (HOURS + 600 - START)
    np.testing.assert_allclose(levels, np.cos(angle / 44714.16) + 0.5 * np.sin(angle / 7200), atol=1e-5)


# Nodal factor and V + u (degrees) at midnight on 1 March 1997 and 1 June 2006, as the uptide 1.2 library gives them.
@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("M2", [(1.037, 195.7), (0.963, 250.6)]),
        ("N2", [(1.037, 282.6), (0.963, 110.9)]),
        ("K2", [(0.738, 317.7), (1.310, 138.4)]),
        ("K1", [(0.891, 68.8), (1.121, 159.2)]),
        ("O1", [(0.822, 126.9), (1.196, 91.5)]),
        ("M4", [(1.074, 31.4), (0.926, 141.2)]),
        ("MF", [(0.629, 122.0), (1.457, 247.7)]),
        ("SA", [(1.0, 338.8), (1.0, 69.3)]),
    ],
)
def test_arguments_agree_with_a_second_library(name, expected):
    for date, (factor, argument) in zip(("1997-03-01", "2006-06-01"), expected, strict=True):
        (value,) = equilibrium([name], int(seconds(date) / 86400), 38.7)
        assert abs(value) == pytest.approx(factor, abs=0.02)
        assert np.degrees(np.angle(value)) % 360 == pytest.approx(argument, abs=1)


def test_the_equilibrium_tide_springs_at_a_solar_eclipse(tmp_path):
    """The moon passed the sun at 09:46 on 20 March 2015, so both crossed Greenwich together near noon."""
    times = seconds("2015-03-13") + 60 * np.arange(14 * 1440)
    levels = tide(tmp_path, M2={"amplitude": 1}, S2={"amplitude": 0.46}).level(times)
    assert abs(times[levels.argmax()] - seconds("2015-03-20T12:00")) < 20 * 60


def test_the_level_is_smooth_and_the_same_however_it_is_asked_for(tmp_path):
    times = START + 77.0 * np.arange(4000)
    whole = tide(tmp_path, latitude=0, **WRITTEN).level(times)
    pieces = [tide(tmp_path, latitude=0, **WRITTEN).level(part) for part in np.array_split(times, 7)]
    np.testing.assert_array_equal(np.concatenate(pieces), whole)
    assert np.abs(np.diff(whole, 3)).max() < 2e-6


@pytest.mark.parametrize("kind", FILES)
def test_files_give_the_same_tide(tmp_path, kind):
    np.testing.assert_allclose(
        tide(tmp_path, FILES[kind]).level(HOURS), tide(tmp_path, **WRITTEN).level(HOURS), atol=1e-6
    )


def test_keys_read_a_file_of_components(tmp_path):
    keys = {"starts_with": "COMP", "columns": [6, 4, 5], "unit": "cm", "utc_offset": 1}
    expected = tide(tmp_path, **WRITTEN).level(HOURS)
    np.testing.assert_allclose(tide(tmp_path, DUTCH, **keys).level(HOURS), expected, atol=1e-6)


def test_keys_overrule_the_file(tmp_path):
    with pytest.warns(InputWarning, match="utc_offset overrules the file, which states 1 h"):
        assert np.degrees(tide(tmp_path, FILES["mohid"], utc_offset=0).lags[0]) == pytest.approx(92.984104)
    with pytest.warns(InputWarning, match="unit overrules the file, which states amplitudes in units of 0.3048 m"):
        assert tide(tmp_path, NOAA, unit="m").amplitudes[0] == pytest.approx(4.1010499)
    local = NOAA.replace("GMT", "local time")
    assert np.degrees(tide(tmp_path, local, utc_offset=-8).lags[0]) == pytest.approx(64 + 8 * 28.984104)
    assert np.degrees(tide(tmp_path, local, phases_from="start").lags[0]) == pytest.approx(64)


def test_t_tide_counts_the_annual_tide_from_the_perihelion(tmp_path):
    """That is on 3 January. Tide tables count from where the mean sun crosses the equator, on 22 March."""
    days = seconds("2021-10-01") + 86400 * np.arange(60, 200)
    table = "tide freq amp amp_err pha pha_err snr\n*SA 0.0001141 0.1 0.01 0.0 5.0 100\n"
    for text, keys, peak in [
        (table, {}, "2022-01-03"),
        ("SA 0.1 0", {"convention": "foreman"}, "2022-01-03"),
        ("SA 0.1 0", {}, "2022-03-22"),
    ]:
        assert abs(days[tide(tmp_path, text, **keys).level(days).argmax()] - seconds(peak)) <= 86400


def test_constituents_in_remarks_are_counted(tmp_path):
    with pytest.warns(InputWarning, match="line 2: 2 constituents in remarks left out"):
        assert tide(tmp_path, "M2 1 64\n# S2 0.3 9\n* N2 0.2 9\nK1 0.1 5\n").names == ["M2", "K1"]


@pytest.mark.parametrize("date", ["1997-03-01", "2006-06-01", "2021-10-01", "2024-01-01"])
def test_noaas_own_constituents_follow_schureman(date):
    """His formulas 197 and 203 for M1, with the usual series for O1, M2 and K1 in the longitude of the node."""
    centuries = (seconds(date) - seconds("2000-01-01T12:00")) / 86400 / 36525
    rates = np.array([481267.881, 36000.770, 4069.014, -1934.136])
    moon, sun, perigee, node = np.radians(np.array([218.316, 280.466, 83.353, 125.045]) + rates * centuries)
    xi, nu = np.radians(np.array([[11.87, -1.34], [12.94, -1.34]]) @ np.sin([node, 2 * node]))
    o1, m2, k1 = np.array([[1.009, 0.187, -0.015], [1, -0.037, 0], [1.006, 0.115, -0.009]]) @ np.cos(
        node * np.arange(3)
    )
    turn = np.arctan2(0.483 * np.sin(perigee - xi), np.cos(perigee - xi))
    m1 = (
        o1
        * np.sqrt(2.310 + 1.435 * np.cos(2 * (perigee - xi)))
        * np.exp(1j * (sun - moon + np.pi / 2 + xi - nu + turn))
    )
    shift = np.radians((2 * -2.14 + 8.86) * np.sin(node) - 0.68 * np.sin(2 * node))
    third = m2**2 * k1 * np.exp(1j * (3 * sun - 4 * moon - np.pi / 2 + shift))
    ratios = equilibrium(["M1", "2MK3"], int(seconds(date) / 86400), 38.7) / [m1, third]
    assert np.abs(ratios - 1).max() < 0.03


@pytest.mark.parametrize(
    ("name", "degrees", "parents"),
    [
        ("3MS4", 56.9523127, {"M2": 3, "S2": -1}),
        ("3MS2", 26.9523127, {"M2": 3, "S2": -2}),
        ("2MN2", 29.5284789, {"M2": 2, "N2": -1}),
        ("NLK2", 27.8860711, {"N2": 1, "L2": 1, "K2": -1}),
        ("2(MS)8", 117.9682084, {"M2": 2, "S2": 2}),
        ("M12", 173.9046254, {"M2": 6}),
        ("3MS4", 57.0, None),
    ],
)
def test_a_name_and_a_speed_give_the_parents_of_a_shallow_water_tide(name, degrees, parents):
    assert parents_of(name, degrees / 360 / 3600) == parents


def test_a_tide_made_from_its_parents_is_the_one_known_by_name(tmp_path):
    made = tide(tmp_path, "name,speed,amplitude,phase\nM2,28.9841042,0,0\nSM4,58.9841042,0.4,30\n")
    known = tide(tmp_path, MS4={"amplitude": 0.4, "phase": 30})
    np.testing.assert_allclose(made.level(HOURS), known.level(HOURS), atol=1e-5)


@given(data=st.data())
def test_any_layout_of_a_table_is_read_right(tmp_path_factory, data):
    def choose(*choices):
        return data.draw(st.sampled_from(choices))

    unit, per_metre = choose(("m", 1), ("cm", 100), ("feet", 1 / 0.3048), ("mm", 1000))
    separator, place = choose(",", ";", "\t", "  "), choose("heading", "above", "row")
    heading = {"heading": f"Amplitude({unit})"}.get(place, "Amplitude")
    rows = [["Name", heading, "Phase", "Speed"], *[["-", unit, "deg", "deg/h"]] * (place == "row")]
    listed = {"MM": (0.03, 190.5, 0.5443747), "M2": (1.25, 64, 28.9841042), "K1": (0.07, 355.25, 15.0410686)}
    names = data.draw(st.permutations(list(listed)))
    rows += [[it, f"{listed[it][0] * per_metre:.6f}", *map(str, listed[it][1:])] for it in names]
    order = data.draw(st.permutations(range(4)))
    text = "\n".join(separator.join(row[at] for at in order) for row in rows)
    text = text.replace(".", ",") if separator == ";" and choose(True, False) else text
    above = choose("", "Quay, 2021\n", "# depth 12 m\n") + f"Amplitudes in {unit}\n" * (place == "above")
    read = tide(tmp_path_factory.mktemp("tide"), above + text)
    assert read.names == list(names)
    np.testing.assert_allclose(read.amplitudes, [listed[it][0] for it in names], atol=1e-6)
    np.testing.assert_allclose(np.degrees(read.lags), [listed[it][1] for it in names])


def test_written_constituents_replace_those_of_the_file(tmp_path):
    changed = tide(tmp_path, FILES["csv"], k1={"amplitude": 0})
    np.testing.assert_allclose(changed.level(HOURS), tide(tmp_path, M2=WRITTEN["M2"]).level(HOURS))


@pytest.mark.parametrize(
    ("text", "settings", "message"),
    [
        (None, {}, "no constituents"),
        (None, {"M22": {"amplitude": 1}}, "no constituent 'M22'.*'M2'"),
        (None, {"M2": {"amplitude": 1, "period": 40000}}, "phases_from: start"),
        ("M2 125 64\n", {}, "line 1: M2 has an amplitude of 125 m.*unit"),
        ("M2 1 64\nM2 1 64\n", {}, "line 2: M2 is given twice"),
        ("M2 1 64\nXX2 0.3 0\n", {}, "XX2 have 300.0 mm"),
        ("M2 1 64\nS2 0.3\n", {}, "line 2: this row lacks a phase"),
        ("name,amplitude,phase\nM2,1\nS2,0.3,9\n", {}, "line 2: this row lacks a phase"),
        (FILES["mohid"] * 2, {}, "2 gauges"),
        (DUTCH, {}, "starts_with"),
        (DUTCH, {"starts_with": "COMP"}, "the amplitudes could be in any of 'column 1'.*Add columns"),
        (DUTCH, {"starts_with": "COMP", "columns": [6, 4, 5]}, "cm 1' leaves the unit in doubt.*unit"),
        (DUTCH, {"starts_with": "KOMP"}, "starts_with: .*no line starts with 'KOMP'"),
        (NOAA.replace("GMT", "local time zone (LST)"), {}, "how far the phases are ahead.*utc_offset"),
        ("name,amplitude (el),phase\nM2,1,64\n", {}, "'el' is not understood.*unit"),
        ("name,amp 2019,amp 2020,phase\nM2,1,1.1,64\n", {}, "'amp 2019', 'amp 2020'.*columns"),
        ("name,amplitude,phase (rad)\nM2,1,1\n", {}, "radians"),
        ("name,amplitude,speed\nM2,1,28.98\n", {}, "the phases could be in any of"),
        ("K1 0.1 5\n*M2 1 64\n", {}, "line 2: a star could mark or exclude"),
        (T_TIDE.replace("Greenwich phase computed", "Phases at central time"), {}, "middle of a record"),
        ("name,speed,amplitude,phase\nM2,28.9841042,1,64\nK1,30,0.3,9\n", {}, "K1 have 300.0 mm.*speeds"),
        (FILES["json"], {"columns": [1, 2, 3]}, "columns: .*not a table"),
    ],
)
def test_faults_are_named(tmp_path, text, settings, message):
    with pytest.raises(InputError, match=message):
        tide(tmp_path, text, **settings)


@pytest.mark.filterwarnings("ignore::littoral.core.errors.InputWarning")
@pytest.mark.parametrize("kind", FILES)
def test_any_damage_gives_a_tide_or_an_input_error(tmp_path, kind):
    @given(text=damaged(FILES[kind].encode()))
    def check(text):
        with contextlib.suppress(InputError):
            assert np.isfinite(tide(tmp_path, text).level(HOURS[:2])).all()

    check()


def test_cascais_reaches_its_published_extremes(reference_data):
    """2015 had the greatest tides of its nodal cycle. The gauge's file gives them, and the mean, above its zero."""
    file = reference_data / "estuary" / "tagus" / "cascais-209a-prt-uhslc_rq.json"
    with pytest.warns(InputWarning, match="left out"):
        levels = tide(reference_data, file=str(file)).level(seconds("2015-01-01") + 900 * np.arange(365 * 96))
    datums = json.loads(file.read_text())["datums"]
    assert levels.max() == pytest.approx(datums["HAT"] - datums["MSL"], abs=0.05)
    assert levels.min() == pytest.approx(datums["LAT"] - datums["MSL"], abs=0.05)


@pytest.mark.parametrize(
    ("above", "message"),
    [
        ("# Phases are in radians\nname,amplitude,phase", "radians"),
        ("# Times in CET\nname,amplitude,phase", "utc_offset"),
        ("# Time meridian: 75 W\nname,amplitude,phase", "utc_offset"),
        ("# Phases refer to Eastern Standard Time\nname,amplitude,phase", "utc_offset"),
        ("name,real,imag", "columns"),
    ],
)
def test_a_statement_that_would_change_the_phases_is_not_passed_over(tmp_path, above, message):
    (tmp_path / "gauge").write_text(f"{above}\nM2,1.25,2.1\nK1,0.07,1.0\n")
    with pytest.raises(InputError, match=message):
        read_gauge(tmp_path / "gauge")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("name,amplitude (m),unit,phase\nM2,8,cm,2.1\nK1,7,cm,1.0\n", "also gives its unit as cm"),
        ("name,amplitude,unit,phase\nM2,8,cm,2.1\nK1,7,ft,1.0\n", "both cm and ft"),
        ("name,amplitude,phase,unit\nM2,8,2.1,rad\nK1,7,1.0,rad\n", "radians"),
        ("name,amplitude (m),phase (deg)\n-,m,rad\nM2,8,2.1\nK1,7,1.0\n", "radians"),
    ],
)
def test_a_row_or_column_of_units_is_not_passed_over(tmp_path, text, message):
    (tmp_path / "gauge").write_text(text)
    with pytest.raises(InputError, match=message):
        read_gauge(tmp_path / "gauge")


def test_a_column_may_give_the_unit_of_the_amplitudes(tmp_path):
    (tmp_path / "gauge").write_text("name,amplitude,phase,unit\nM2,8,2.1,cm\nK1,7,1.0,cm\n")
    assert read_gauge(tmp_path / "gauge").harmonics[0].amplitude == pytest.approx(0.08)


def test_json_with_a_unit_for_each_number(tmp_path):
    (tmp_path / "gauge").write_text(json.dumps({"amplitude_unit": "cm", "constituents": LISTED}))
    assert read_gauge(tmp_path / "gauge").harmonics[0].amplitude == pytest.approx(0.0125)
    (tmp_path / "gauge").write_text(json.dumps({"phase_units": "radians", "constituents": LISTED}))
    with pytest.raises(InputError, match="radians"):
        read_gauge(tmp_path / "gauge")
