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
    ("own", "other"), [("degF", "degC"), ("mg/L", "ug/L"), ("mg/L", "umol/L"), ("mg N/L", "mg NO3/L"), ("kt", "m/s")]
)
def test_two_units_for_one_column_are_refused_until_the_user_chooses(write, place, own, other):
    path = write(stating_twice(place, f"x ({own})", other))
    with pytest.raises(InputError, match=f"two units for 'x.*': {own} or {other}.*add unit"):
        read(path, "x")
    for unit in (own, other):
        chosen = read(path, "x", unit=unit)
        assert (chosen.values[0], chosen.units) == (41, unit)


@pytest.mark.parametrize("place", ["row", "column"])
@pytest.mark.parametrize(
    ("heading", "unit"), [("x (mg/L)", "g/m3"), ("x (mg/L)", "mg N/L"), ("x (ppt)", "psu"), ("x_mm", "mm/h")]
)
def test_a_second_unit_may_repeat_or_complete_that_of_the_header(write, place, heading, unit):
    found = read(write(stating_twice(place, heading, unit)), "x")
    assert (found.values[0], found.units) == (41, unit)


def test_two_units_for_the_depths_are_refused_until_the_user_chooses(write):
    path = write("date,depth (ft),x\nUTC,m,degC\n2021-06-01,10,4\n2021-06-01,20,5\n")
    with pytest.raises(InputError, match=r"'ft or m'.*Add depth_unit"):
        read(path, "x")
    assert read(path, "x", depth_unit="ft").depth.values == pytest.approx([3.048, 6.096])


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
