"""Columns of units and flags are matched to their own column of values."""

import pytest

from littoral import InputError, InputWarning, read

pytestmark = pytest.mark.filterwarnings("error")


@pytest.mark.parametrize(
    ("header", "row", "units"),
    [
        ("N (mg/L),P,P unit", "1,20,ug/L", {"N": "mg/L", "P": "ug/L"}),
        ("P (ug/L),N unit,N", "1,mg/L,20", {"P": "ug/L", "N": "mg/L"}),
        ("NO2+NO3,NO2+NO3 unit,NO2,NO2 unit", "1,mg/L,20,ug/L", {"NO2+NO3": "mg/L", "NO2": "ug/L"}),
        ("NO3,unit,PO4,unit", "1,mg/L,20,ug/L", {"NO3": "mg/L", "PO4": "ug/L"}),
        ("unit,NO3,unit,PO4", "mg/L,1,ug/L,20", {"NO3": "mg/L", "PO4": "ug/L"}),
        ("depth,depth unit,T (degC)", "1,ft,20", {"T": "degC"}),
    ],
)
def test_each_column_gets_its_own_unit(write, header, row, units):
    path = write(f"date,{header}\n2021-06-01,{row}\n2021-06-02,{row}\n")
    assert {name: read(path, name).units for name in units} == units


def stating_twice(place, heading, unit):
    if place == "row":
        return f"date,{heading}\nUTC,{unit}\n2021-06-01,41\n2021-06-02,41\n"
    return f"date,{heading},unit\n2021-06-01,41,{unit}\n2021-06-02,41,{unit}\n"


@pytest.mark.parametrize("place", ["row", "column"])
@pytest.mark.parametrize(
    ("own", "other"),
    [
        ("degF", "degC"),
        ("mg/L", "ug/L"),
        ("mg/L", "umol/L"),
        ("mg N/L", "mg NO3/L"),
        ("kt", "m/s"),
        ("ppm", "ug/L"),
        ("mL/L", "mg/L"),
    ],
)
def test_two_units_for_one_column_are_refused_until_the_user_chooses(write, place, own, other):
    path = write(stating_twice(place, f"x ({own})", other))
    with pytest.raises(InputError, match=rf"\.csv.*says {own}, but .* as {other}.*with unit"):
        read(path, "x")
    for unit in (own, other):
        chosen = read(path, "x", unit=unit)
        assert (chosen.values[0], chosen.units) == (41, unit)


@pytest.mark.parametrize("place", ["row", "column"])
@pytest.mark.parametrize(
    ("heading", "unit"),
    [
        ("x (mg/L)", "g/m3"),
        ("x (mg/L)", "mg N/L"),
        ("x (ppt)", "psu"),
        ("x_mm", "mm/h"),
        ("x (umol NO3/L)", "umol N/L"),
    ],
)
def test_a_second_unit_may_repeat_or_complete_that_of_the_header(write, place, heading, unit):
    found = read(write(stating_twice(place, heading, unit)), "x")
    assert (found.values[0], found.units) == (41, unit)


@pytest.mark.parametrize("place", ["row", "column"])
def test_the_choice_keeps_the_ion_and_a_third_unit_is_no_choice(write, forcing, place):
    path = write(stating_twice(place, "nitrate as NO3 (mg/L)", "ug/L"))
    for unit, nitrate in (("ug/L", 0.041), ("mg/L", 41)):
        assert forcing(path, "nitrate", unit=unit).values == pytest.approx(nitrate * 14.007 / 62.004, rel=1e-3)
    with pytest.raises(InputError, match="Correct one of them"):
        forcing(path, "nitrate", unit="umol/L")
    assert forcing(path, "nitrate", unit="umol/L", override_unit=True).values == pytest.approx(41 * 0.014007, 1e-3)


def test_an_ion_in_the_name_applies_to_a_column_of_units(write, forcing):
    path = write(stating_twice("column", "nitrate as NO3", "mg/l"))
    assert forcing(path, "nitrate").values == pytest.approx(41 * 14.007 / 62.004, rel=1e-3)


def test_rows_keep_their_own_units_once_the_header_is_overruled(write):
    path = write("date,x (mg/L),unit\n2021-06-01,41000,ng/L\n2021-06-02,41,ug/L\n")
    assert read(path, "x", unit="ug/L").values == pytest.approx([41, 41])


@pytest.mark.parametrize("place", ["row", "column"])
def test_the_ion_in_the_unit_of_the_header_holds_for_the_other(write, forcing, place):
    for unit, nitrate in (("mg/L", 41), ("ug/L", 0.041)):
        series = forcing(write(stating_twice(place, "x (mg NO3/L)", unit)), "nitrate", unit=unit)
        assert series.values == pytest.approx(nitrate * 14.007 / 62.004, rel=1e-3)
    with pytest.raises(InputError, match="Correct one of them"):
        read(write(stating_twice(place, "x (mg NO3/L)", "mg N/L")), "x", unit="mg/L")


def test_a_row_may_be_an_exception_to_the_header(write):
    text = "date,x (mg/L),unit\n2021-06-01,1,{0}\n2021-06-02,1000,ug/L\n2021-06-03,1,{0}\n"
    assert read(write(text.format("mg/L")), "x").values == pytest.approx([1, 1, 1])
    blank = write(text.format(""))
    with pytest.raises(InputError, match="Correct one of them"):
        read(blank, "x")
    assert read(blank, "x", unit="mg/L").values == pytest.approx([1, 1, 1])
    assert read(blank, "x", unit="ug/L").values == pytest.approx([1, 1000, 1])


def test_a_unit_that_is_written_once_holds_for_its_own_variable_only(write):
    rows = ["NO3,1,mg/L", "PO4,2,ug/L", "pH,8,"]
    text = "".join(f"2021-06-01,{it}\n2021-06-02,{it.rpartition(',')[0]},\n" for it in rows)
    path = write(f"date,parameter,value,unit\n{text}")
    assert [(read(path, it).units, len(read(path, it))) for it in ("NO3", "PO4")] == [("mg/L", 2), ("ug/L", 2)]


def test_rows_that_count_the_element_are_not_relabelled_as_the_ion(write):
    path = write("date,x,unit\n2021-06-01,1000,ug N/L\n2021-06-02,1,mg/L\n")
    with pytest.warns(InputWarning, match="converted"):
        assert read(path, "x", unit="mg NO3/L").values == pytest.approx(62.004 / 14.007, rel=1e-3)


def test_a_blank_unit_is_that_of_its_own_header(write):
    parts = ["date,x (mg/L),unit\n2021-06-01,1,\n2021-06-02,1,mg/L\n", "date,x (ug/L),unit\n2021-06-03,1000,\n"]
    assert read(write("".join(parts)), "x").values == pytest.approx([1, 1, 1])


def test_the_choice_may_name_the_period_of_a_sum(write):
    found = read(write(stating_twice("row", "x (J/cm2)", "MJ/m2")), "x", unit="MJ/m2/d")
    assert (found.values[0], found.units) == (41, "MJ/m2/d")


def test_the_choice_leaves_a_part_with_one_unit_alone(write, forcing):
    parts = ["date,x (mg/L)\nUTC,mg/L\n2021-06-01,2\n2021-06-02,2\n", "date,x (mg/L)\nUTC,ug/L\n2021-06-03,2000\n"]
    series = forcing(write("".join(parts)), "nitrate", ("2021-06-01", "2021-06-03"), unit="ug/L")
    assert series.values == pytest.approx(2)


def test_a_factor_in_the_header_is_not_lost_to_a_plain_unit_below(write):
    path = write(stating_twice("row", "x (0.1 degC)", "degC"))
    with pytest.raises(InputError, match="Correct one of them"):
        read(path, "x")
    assert read(path, "x", unit="0.1 degC").values == pytest.approx(4.1)


def test_two_units_for_the_depths_are_refused_until_the_user_chooses(write):
    rows = "2021-06-01,10,4\n2021-06-01,20,5\n"
    for heading, unit in (("P (kPa)", "dbar"), ("depth (ft)", "m")):
        path = write(f"date,{heading},x\nUTC,{unit},degC\n{rows}")
        with pytest.raises(InputError, match="the right one with depth_unit"):
            read(path, "x")
    assert read(path, "x", depth_unit="ft").depth.values == pytest.approx([3.048, 6.096])


def test_two_units_for_elapsed_time_are_refused(write):
    path = write("time (h),x\nmin,degC\n0,4\n1,5\n")
    with pytest.raises(InputError, match=r"\.csv.*the right one with column_names"):
        read(path, "x", time_origin="2021-06-01")
    named = read(path, "x", time_origin="2021-06-01", column_names=["time (h)", "x"])
    assert str(named.time.values[1]).startswith("2021-06-01T01:00")


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("A (uM),flag,B (uM),flag", "4,<,6,"),
        ("sign,A (uM),sign,B (uM)", "<,4,,6"),
        ("sign,B (uM),sign,A (uM)", ",6,<,4"),
        ("depth,flag,A (uM),B (uM)", "1,<,4,6"),
        ("A (uM),A flag,B (uM),B flag", "4,<,6,"),
    ],
)
def test_a_flag_halves_only_its_own_value(write, header, row):
    path = write(f"date,{header}\n2021-06-01,{row}\n2021-06-02,{row}\n")
    assert [read(path, name, below_detection="half").values[0] for name in "AB"] == [2, 6]


@pytest.mark.parametrize(("name", "value"), [("NO2 value", 2), ("NO2+NO3 value", 6)])
def test_a_flag_is_not_that_of_a_longer_name(write, name, value):
    path = write("date,NO2 value (uM),NO2 flag,NO2+NO3 value (uM)\n2021-06-01,4,<,6\n2021-06-02,4,,6\n")
    assert read(path, name, below_detection="half").values[0] == value


def test_a_flag_that_could_be_of_either_neighbour_is_warned_of(write):
    path = write("date,A (uM),flag,B (uM)\n2021-06-01,4,<,6\n2021-06-02,4,,6\n")
    with pytest.warns(InputWarning, match="stands between two columns"):
        read(path, "B", below_detection="half")
