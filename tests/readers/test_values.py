import pytest

from littoral.core.errors import InputError, InputWarning
from littoral.core.units import conversion
from littoral.readers.reading import read

pytestmark = pytest.mark.filterwarnings("error")


@pytest.fixture
def values(write):
    def values(*cells, header="x (mg/L)", separator="\t", **options):
        lines = [f"date\t{header}", *(f"2021-03-{day:02}\t{cell}" for day, cell in enumerate(cells, 1))]
        data = read(write("\n".join(lines).replace("\t", separator)), **{"column": 1, **options})
        return pytest.approx(data.values.tolist(), rel=1e-12), data.attrs["units"]

    return values


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["1,013.2", "998.5", "1,020"], [1013.2, 998.5, 1020]),
        (["1.013,2", "998,5", "1.020"], [1013.2, 998.5, 1020]),
        (["1 013,2", "1'020", "1,5e-3"], [1013.2, 1020, 0.0015]),
        (["1,234", "0,125"], [1.234, 0.125]),
        (["1,5", "2.5", "+3", ".5", "1D2"], [1.5, 2.5, 3, 0.5, 100]),
        (["４．５", "2"], [4.5, 2]),
        (["1,234,567", "12"], [1234567, 12]),
    ],
)
def test_marks_in_numbers(values, cells, expected):
    assert values(*cells)[0] == expected


def test_a_mark_that_may_be_either_is_refused(values):
    with pytest.raises(InputError, match=r"decimal: .*line 3: the mark in '1,234'"):
        values("12", "1,234")
    assert values("12", "1,234", decimal=".")[0] == [12, 1234]
    assert values("12", "1,234", separator=";")[0] == [12, 1.234]
    assert values("1,234\t0,5", header="x (m)\ty")[0] == [1.234]
    with pytest.raises(InputError, match="decimal"):
        values("860", "1.000")
    with pytest.raises(InputError, match="decimal"):
        values("1.234\t0,5", header="x (m)\ty")


@pytest.mark.parametrize("code", ["99.0", "999", "9999", "-99.9", "-999", "-9999.0", "-888.88"])
def test_codes_far_from_the_data_are_left_out_with_a_warning(values, code):
    with pytest.warns(InputWarning, match=f"{float(code):g} in .* missing-value code"):
        assert values("3", code, "12")[0] == [3, 12]
    assert values("3", code, "12", missing=[float(code)])[0] == [3, 12]
    assert values("3", code, "12", missing=[])[0] == [3, float(code), 12]


@pytest.mark.parametrize(
    ("header", "cells"), [("p (hPa)", [999, 1001]), ("rh (%)", [30, 99]), ("dir (deg)", [10, 99, 200])]
)
def test_nines_among_the_data_are_kept(values, header, cells):
    assert values(*cells, header=header)[0] == cells


def test_a_word_can_be_declared_missing(values):
    assert values("3", "ice", missing="ICE")[0] == [3]


def test_values_below_the_detection_limit(values):
    with pytest.warns(InputWarning, match="in 2 rows; half the limit is used .1 with no stated limit"):
        assert values("<0.1", "n.d.", "2")[0] == [0.05, 2]
    for choice, expected in {"half": [0.05, 2], "zero": [0, 0, 2], "limit": [0.1, 2], "skip": [2]}.items():
        assert values("< 0,1", "BDL", "2", below_detection=choice)[0] == expected
    assert values("0.1\t<\t<", "2\t\t<", header="x (mg/L)\tQ_x\tQ_y", below_detection="half")[0] == [0.05, 2]


def test_a_non_detect_takes_the_limit_from_its_column(values):
    header = "ResultDetectionConditionText\tResultMeasureValue\tResultUnit\tDetectionLimitValue\tDetectionLimitUnit"
    found = values(
        "\t2\tmg/l\t\t",
        "Not Detected\t\t\t0.2\tmg/l",
        header=header,
        column="ResultMeasureValue",
        below_detection="half",
    )
    assert found == ([2, 0.1], "mg/l")


def test_units_row_by_row(values):
    assert values("1\tm", "50\tcm", "20\tmm", header="value\tunit") == ([1, 0.5, 0.02], "m")
    with pytest.raises(InputError, match="both 'mg/l as N' and 'mg/l as NO3'"):
        values("1\tmg/l as N", "4\tmg/l as NO3", header="value\tunit")


def test_unit_supplies_or_completes_the_unit_of_the_file(values):
    assert values("49", header="t", unit="0.1 degC") == ([4.9], "degC")
    assert values("49", header="t (0.1 degC)", unit="degC") == ([4.9], "degC")
    assert values("2", header="x (ppm)", unit="mg NO3/L") == ([2], "mg NO3/L")
    assert values("2", header="x (mg N/L)", unit="g/m3") == ([2], "mg N/L")


def test_a_contradicting_unit_is_never_silent(values):
    with pytest.warns(InputWarning, match="in degF, not in degC, so the values are converted"):
        assert values("50", header="t (°F)", unit="degC") == ([10], "degC")
    assert values("50", header="t (°F)", unit="degC", override_unit=True) == ([50], "degC")
    for header, expected in [("x (mg N/L)", 62), ("x (ug/L)", 0.014)]:
        with pytest.warns(InputWarning, match="not in mg NO3/L, so the values are converted"):
            assert values("14", header=header, unit="mg NO3/L")[0] == [pytest.approx(expected)]
    for header, unit in [("x (mg/L)", "umol/L"), ("x (ppm)", "umol/L")]:
        with pytest.raises(InputError, match=r"unit: .*override_unit"):
            values("2", header=header, unit=unit)


def test_sums_of_energy_become_fluxes_when_their_period_is_known(values):
    assert values("8.64", header="daily radiation (MJ/m2)") == ([100], "W/m2")
    assert values("36", header="q (J/cm2)", accumulated_over="1 h") == ([100], "W/m2")
    assert values("36", header="q (J/cm2)", unit="J/cm2/h") == ([36], "J/cm2/h")
    with pytest.raises(InputError, match="accumulated_over"):
        values("36", header="q (J/cm2)", unit="W/m2")


def test_kelvin_labelled_as_celsius_is_warned_of(values):
    with pytest.warns(InputWarning, match="kelvin"):
        values("283", header="t (degC)")


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("CharacteristicName\tMethodSpeciationName\tResultMeasureValue\tResultUnit", "Nitrate\tas NO3\t62\tmg/L"),
        ("Result_Characteristic\tResult_Measure\tResult_MeasureUnit\tbasis", "Nitrate\t62\tmg/L\tas NO3"),
        ("parameter\tvalue\tunit\treported as", "Nitrate\t62\tmg/L\tNO3"),
        ("parameter\tvalue\tunit", "Nitrate\t62\tmg/l asNO3"),
        ("Nitrate (as NO3)\n\tmg/L", "62"),
    ],
)
def test_the_ion_counts_wherever_it_is_named(values, header, cells):
    assert conversion(values(cells, header=header, column="Nitrate")[1], "g N/m3")(62) == pytest.approx(14)


def test_the_name_of_a_variable_may_state_its_unit(values):
    assert values("NOx as NO3\t6\tmg/L", header="parameter\tvalue\tunit", column="value")[1] == "mg/L as NO3"
    assert values("T (°F)\t50", header="parameter\tvalue", column="value") == ([50], "degF")


def test_the_ion_and_the_element_do_not_mix(values):
    cells, header = ("1\tmg/l\tas N", "2\tmg/l\t", "4\tmg/l\tas NO3"), "value\tunit\tspeciation"
    assert values(*cells[:2], header=header) == ([1, 2], "mg/l as N")
    with pytest.raises(InputError, match=r"line 4: .*where: \{speciation: as NO3\}"):
        values(*cells, header=header)


@pytest.mark.parametrize(
    ("header", "unit"), [("Shell_L", "mm"), ("IR(h)", "W/m2"), ("Body_W", "mm"), ("Gb(s)", "W/m2")]
)
def test_a_letter_of_the_name_is_no_unit(values, header, unit):
    assert values("31", header=header, column=header, unit=unit) == ([31], unit)


def test_a_column_may_be_called_x10(values):
    assert values("49", header="X10 (degC)") == ([49], "degC")


@pytest.mark.parametrize("header", ["T x10 (degC)", "T (degC) *10", "T (degC x 10)"])
def test_a_scaling_that_goes_either_way_is_refused(values, header):
    with pytest.raises(InputError, match=r"unit: .*which way"):
        values("49", header=header)
    assert values("49", header=header, unit="0.1 degC") == ([4.9], "degC")


@pytest.mark.parametrize("line", ["# missing value: -9", "_FillValue = -9.0", "Missing data code,-9"])
def test_a_code_that_the_file_declares_is_missing(write, line):
    assert read(write(f"{line}\ndate,T (degC)\n2021-06-01,-9\n2021-06-02,-2\n")).values.tolist() == [-2]


def test_a_speed_is_that_of_one_row(write):
    path = write("time,u (m/s),v (m/s)\n2021-06-01,3,\n2021-06-01,0,1\n2021-06-01,6,8\n2021-06-02,3,4\n")
    with pytest.warns(InputWarning, match="different values"):
        assert read(path, ["u", "v"]).values.tolist() == [1, 10, 5]


def test_sums_over_unequal_intervals_keep_their_values(write):
    text = "period,G (kWh/m2)\n2021-01-01/2021-02-01,31\n2021-02-01/2021-03-01,28\n"
    assert read(write(text), unit="kWh/m2").values.tolist() == [31, 28]
    assert read(write(text.replace("kWh", "mol"))).values.tolist() == [31, 28]
    assert read(write(text)).values == pytest.approx([1000 / 24] * 2)
    assert read(write(text.replace("G", "Daily G")), accumulated_over="1 d").values[1] == pytest.approx(28_000 / 24)


def test_a_cell_shown_in_percent_is_read_as_shown(tmp_path):
    book = pytest.importorskip("openpyxl").Workbook()
    for row in (["date", "cloud (%)", "share"], ["2021-06-01", 0.85, 0.85], ["2021-06-02", 50, 0.5]):
        book.active.append(row)
    book.active["B2"].number_format = book.active["C2"].number_format = "0%"
    book.active["B3"].number_format = '0"%"'
    book.save(path := tmp_path / "clouds.xlsx")
    assert read(path, "cloud").values.tolist() == [85, 50]
    assert read(path, "share", unit="1").values.tolist() == [0.85, 0.5]


def test_stations_that_are_equal_only_as_numbers_are_kept_apart(write):
    path = write("date,station,T (degC)\n2021-06-01,1.1,1\n2021-06-02,1.10,2\n")
    assert read(path, "T", where={"station": "1.10"}).values.tolist() == [2]
    with pytest.warns(InputWarning, match="2 places"):
        read(path, "T", where={"station": 1.1})


@pytest.mark.parametrize(
    ("header", "cells"), [("depth (m)", ["0-10", "10 - 20", "25"]), ("Depth,Depth", ["30,5", "30,15", "30,25"])]
)
def test_depths_are_averaged_only_over_the_range_of_a_sample(write, header, cells):
    path = write(f"date,{header},T (degC)\n" + "".join(f"2021-06-01,{cell},4\n" for cell in cells))
    assert read(path, "T").depth.values.tolist() == [5, 15, 25]


def test_a_variable_is_found_however_its_name_is_typed(write):
    rows = (f"2021-06-0{day},{name},{day},degC\n" for day, name in enumerate(["temp", "Temp.", "ｔｅｍｐ"], 1))
    assert read(write("date,parameter,value,unit\n" + "".join(rows)), "temp").values.tolist() == [1, 2, 3]
