"""A box with a tide, against the tidal prism."""

import numpy as np
import pandas as pd
import pytest
from support import BOX, COLUMN, assert_budgets_close, scenario

import littoral


@pytest.fixture
def level(tmp_path):
    """Falls 2 m from high water, and is back after 12 hours."""
    times = pd.date_range("2021-04-01", periods=9, freq="6h", name="time")
    pd.Series([1, -1] * 4 + [1], times, name="level").to_csv(tmp_path / "level.csv")
    return {"file": str(tmp_path / "level.csv"), "unit": "m"}


def run(depth, **tide):
    domain = BOX | {"depth": depth, "tide": tide}
    results = littoral.run(scenario(domain=domain, days=2, initial={"nitrate": "1 g/m3"}, output={"every": "3 h"}))
    assert_budgets_close(results)
    return results.squeeze()


def test_each_tide_dilutes_by_the_ratio_of_low_to_high_water(level):
    results = run(3, water_level=level, outside={"nitrate": "0 g/m3"})
    assert results.water_depth[:5].values == pytest.approx([4, 3, 2, 3, 4])
    assert results.nitrate[::4].values == pytest.approx(0.5 ** np.arange(5))
    assert results.entry_name == "tide"


def test_uniform_water_stays_uniform_through_drying(level):
    results = run(0.25, water_level=level, reference_level=0.75)
    assert results.water_depth[:5].values == pytest.approx([0.5, 0, 0, 0, 0.5])
    assert results.nitrate.values == pytest.approx(1, rel=1e-13)


def test_what_cannot_have_a_tide_is_refused(level):
    cases = {
        "a column has a fixed water level": {"domain": COLUMN | {"tide": {"water_level": level}}},
        "never rises above the bed": {"domain": BOX | {"tide": {"water_level": level, "reference_level": 9}}},
        "cannot simulate salinity": {
            "domain": BOX | {"tide": {"water_level": level}},
            "forcing": {},
            "initial": {"salinity": 30},
        },
    }
    for message, sections in cases.items():
        with pytest.raises(littoral.InputError, match=message):
            littoral.load(scenario(days=2, **sections))
