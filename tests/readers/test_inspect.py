import pytest
from ruamel.yaml import YAML

from littoral.cli.inspect import inspect
from littoral.core.errors import InputError
from littoral.core.quantities import QUANTITIES
from littoral.readers.sources import SourceContext, load_series

BUOY = (
    "date;Water temp, °F;nitrate\n01/03/2021;41;1\n02/03/2021;;2\n03/03/2021;50;3\n04/03/2021;50;3\n12/03/2021;50;3\n"
)


def test_the_overview_and_a_snippet_that_loads(write, capsys, tmp_path):
    inspect(write(BUOY), ["date_order=day_first"])
    shown = capsys.readouterr().out
    assert "2021-03-01 to 2021-03-12 UTC, 5 times" in shown
    assert "a gap of 8 d from 2021-03-04 to 2021-03-12" in shown
    assert "1 Water temp degF 4 1 41 50" in " ".join(shown.split())
    assert "column: nitrate}  # add unit" in shown
    source = YAML(typ="safe").load(shown[shown.index("forcing:") :])["forcing"]["temperature"]
    start = 1614556800
    series = load_series(source, QUANTITIES["temperature"], SourceContext(tmp_path, start, start, 0, 0))
    assert series.values[:, 0] == pytest.approx([5, 10, 10, 10])


def test_the_columns_are_shown_even_if_the_dates_are_ambiguous(write, capsys):
    with pytest.raises(InputError, match="--set date_order="):
        inspect(write(BUOY))
    assert "Water temp" in capsys.readouterr().out


def test_a_table_without_times_gets_no_snippet(write, capsys):
    inspect(write("length_mm,weight_g\n40,5\n50,9\n"))
    shown = capsys.readouterr().out
    assert "No column of dates" in shown
    assert "forcing:" not in shown
