"""GOTM profiles, Sea-Bird casts and workbooks."""

from datetime import datetime, time

import numpy as np
import pytest

from littoral.core.errors import InputError, InputWarning
from littoral.core.quantities import QUANTITIES
from littoral.readers.reading import read
from littoral.readers.sources import SourceContext, load_series

pytestmark = pytest.mark.filterwarnings("error")

PROFILES = "# casts\n2021/03/01 00:00:00 2 1\n-10 4\n-1 6\n\n2021/03/02 00:00:00 1 2\n-1 7\n"


def test_gotm_profiles(write):
    data = read(write(PROFILES), unit="degC")
    assert data.depth.values.tolist() == [1, 10]
    np.testing.assert_array_equal(data, [[6, 4], [7, np.nan]])


@pytest.mark.parametrize(("old", "new", "line"), [(" 2 1", " 3 1", 2), (" 2 1", " 1 1", 2), (" 1 2", " 2 2", 6)])
def test_a_profile_with_a_wrong_count_is_refused(write, old, new, line):
    with pytest.raises(InputError, match=f"line {line}: the profile"):
        read(write(PROFILES.replace(old, new)), unit="degC")


def test_a_series_of_small_whole_numbers_is_not_a_profile(write):
    assert read(write("2021-03-01 00:00:00 1 2\n2021-03-02 00:00:00 3 1\n"), 1, "m").values.tolist() == [1, 3]


def cast(scans):
    head = (
        "* Sea-Bird SBE 9 Data File:\n# name 0 = depSM: Depth [salt water, m]\n"
        "# name 1 = t090C: Temperature [ITS-90, deg C]\n# interval = seconds: 30\n"
        "# start_time = Mar 01 2021 10:00:00 [NMEA time, header]\n# bad_flag = -9.990e-29\n*END*\n"
    )
    return head + "".join(f"{depth:>11}{value:>11}\n" for depth, value in scans)


def test_seabird_scans(write, rows):
    data = read(write(cast([(1, 9), (2, "-9.990e-29"), (3, "-0.12345678")])), column="temperature")
    assert rows(data) == [("2021-03-01T10:00", 9), ("2021-03-01T10:01", -0.12345678)]
    assert (data.depth.values.tolist(), data.attrs["units"]) == ([1, 3], "degC")


def test_a_scenario_takes_the_way_down_without_the_soak(write, tmp_path):
    path = write(cast([(3, 20), (3, 15), (0.6, 10), (2.1, 9), (2.3, 8), (6, 5), (3, 30), (0.6, 30)]))
    context = SourceContext(tmp_path, 0, 0, 0, 0)
    series = load_series({"file": path.name, "extend": "hold"}, QUANTITIES["temperature"], context)
    assert series.depths == pytest.approx([0.6, 2.2, 6])
    assert series.values.tolist() == [[10, 8.5, 5]]


def test_a_cast_that_is_cut_short(write):
    with pytest.raises(InputError, match="line 9: this row has 1 value,"):
        read(write(cast([(1, 9), (2, "")])))


@pytest.fixture
def workbook(tmp_path):
    book = pytest.importorskip("openpyxl").Workbook()
    book.active.append(["Read me first"])
    for title, level in (("Nitrate", 7.5), ("Phosphate", 0.5)):
        page = book.create_sheet(title)
        for row in (["Volume (L)", 2750], [], ["Date", "Time", "Level (µM)"]):
            page.append(row)
        page.append([datetime(2021, 3, 1), time(9, 30), level])
        page.append(["2.3.2021", "10:00", "1,5"])
        page.append([datetime(2021, 3, 3), time(0, 0), 2])
        for _ in range(20):
            page.append([None, None, 0])
    book.save(tmp_path / "book.xlsx")
    return tmp_path / "book.xlsx"


def test_workbook(workbook, rows):
    expected = [("2021-03-01T09:30", 0.5), ("2021-03-02T10:00", 1.5), ("2021-03-03T00:00", 2)]
    assert rows(read(workbook, sheet="phosphate")) == rows(read(workbook, sheet=3)) == expected
    with pytest.warns(InputWarning, match="the sheet 'Nitrate' is read, out of Nitrate, Phosphate"):
        assert read(workbook).values[0] == 7.5


def test_workbook_faults(workbook, write):
    with pytest.raises(InputError, match="Did you mean 'Nitrate'"):
        read(workbook, sheet="Nitrat")
    with pytest.raises(InputError, match="damaged"):
        read(write(workbook.read_bytes()[:-100]))
