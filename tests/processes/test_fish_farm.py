"""The fish farm against arithmetic on its feed."""

import pytest
from support import BOX, COLUMN, assert_budgets_close, scenario

import littoral

SALMON = {"type": "fish_farm", "feed": "120 kg/d", "area": "0.5 ha"}
POOLS = ("ammonium", "phosphate", "fast_detritus", "labile_dissolved_organic")


def run(salmon, domain):
    results = littoral.run(scenario({"salmon": salmon}, domain=domain, initial=dict.fromkeys(POOLS, "0 g/m3")))
    assert_budgets_close(results)
    return results


@pytest.mark.parametrize("domain", [BOX, COLUMN, COLUMN | {"area": "3 ha"}], ids=["box", "column", "wider column"])
def test_waste_of_a_tonne_of_salmon(domain):
    results = run(SALMON, domain)
    expected = {
        "ammonium": 35.1,
        "fast_detritus_nitrogen": 11.7,
        "labile_dissolved_organic_nitrogen": 2.34,
        "phosphate": 2.376,
        "fast_detritus_phosphorus": 5.808,
        "labile_dissolved_organic_phosphorus": 1.056,
    }
    to_kilograms = float(results.domain_area) / 1000
    found = {name: float(results[name][-1] @ results.layer_thickness) * to_kilograms for name in expected}
    assert found == pytest.approx(expected)
    assert results.nitrogen_out[-1] * to_kilograms == pytest.approx(0.37 * 78)
    assert (results.salmon_feed[0], results.salmon_fish_growth[0]) == pytest.approx((120, 100))


def test_waste_is_released_over_the_depth_of_the_pens():
    ammonium = run(SALMON | {"pen_depth": 3}, COLUMN | {"mixing": 0}).ammonium[-1].values
    assert ammonium / ammonium.sum() == pytest.approx([2 / 3, 1 / 3, 0, 0])


def test_feed_follows_a_series(tmp_path):
    (tmp_path / "feed.csv").write_text("date,feed (kg/d)\n2021-04-01,0\n2021-04-11,200\n")
    results = run(SALMON | {"feed": {"file": str(tmp_path / "feed.csv")}}, BOX)
    assert results.nitrogen_in[[5, 10]].values * 5000 == pytest.approx([250e3 * 0.065, 1000e3 * 0.065])


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"area": None}, "salmon.area: the feed needs an area"),
        ({"feed": "-5 kg/d"}, r"salmon\.feed"),
        ({"pen_depth": 9}, "pen_depth: 9 m is below the bed"),
        ({"inorganic_nitrogen_share": 0.9}, "add up to 1.08"),
    ],
)
def test_bad_input_is_refused(change, message):
    with pytest.raises(littoral.InputError, match=message):
        littoral.load(scenario({"salmon": SALMON | change}))
