import numpy as np
import pytest

from littoral.core.errors import InputError
from littoral.core.quantities import QUANTITIES
from littoral.readers import sources
from littoral.readers.sources import SourceContext, load_series

FAHRENHEIT = [41, 39.2, 41, 46.4, 53.6, 60.8, 66.2, 64.4, 59, 53.6, 48.2, 42.8]
EDGES = np.arange("2023-11", "2025-03", dtype="M8[M]").astype("M8[s]").astype(float)


def load(source, folder, latitude=58):
    return load_series(source, QUANTITIES["temperature"], SourceContext(folder, EDGES[0], EDGES[-1], latitude, 11))


def test_each_month_of_each_year_has_its_mean(tmp_path):
    series = load({"months": FAHRENHEIT, "unit": "degF", "offset": "2 K"}, tmp_path)
    middles = EDGES[:-1, None] + np.diff(EDGES)[:, None] * (np.arange(2000) + 0.5) / 2000
    expected = (np.array(FAHRENHEIT)[np.arange(10, 25) % 12] - 32) / 1.8 + 2
    assert series.at(middles).mean(axis=1) == pytest.approx(expected, abs=1e-3)


@pytest.mark.parametrize(
    ("months", "cause"),
    [(FAHRENHEIT[1:], "11 values"), (["4 degC", *[4] * 11], "unit of its own"), (["warm", *[4] * 11], "warm")],
)
def test_bad_months_are_refused(months, cause, tmp_path):
    with pytest.raises(InputError, match=cause):
        load({"months": months}, tmp_path)


def test_a_table_is_read_once_for_all_sites(tmp_path, monkeypatch):
    (tmp_path / "sea.csv").write_text("date,x (degC)\n2023-11-01,4\n2025-03-01,8\n")
    source = {"file": "sea.csv", "max_gap": "2 yr"}
    first = load(source, tmp_path)
    monkeypatch.delattr(sources, "load_records")
    assert load(source, tmp_path, latitude=40) is first
