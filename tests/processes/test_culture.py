"""Seeding, harvest and farm sizes, on a kelp that neither grows nor erodes unless a test says so."""

import math

import pytest
from support import SURROUNDINGS, assert_budgets_close, example_process, scenario

import littoral
from littoral.results.summary import summarise

INERT = {"base_growth": 0, "small_frond_growth": 0, "least_erosion": 1e-12, "erosion_steepness": 0, "respiration": 0}
STILL_AND_DARK = SURROUNDINGS | {"par": "0 W/m2", "current_speed": 0}
SEED = {"structure": 100, "nitrogen_quota": 0.01, "carbon_quota": 0.6}
DRY_PER_STRUCTURE = 1 + 0.01 + 2.1213 * 0.59 + 0.01


def farm(days=10, domain=None, **keys):
    kelp = {"type": "sugar_kelp", "density": 20, "initial": SEED, **INERT, **keys}
    described = scenario({"it": kelp}, days=days, forcing=STILL_AND_DARK)
    results = littoral.run(described, {f"domain.{key}": value for key, value in (domain or {}).items()})
    assert_budgets_close(results)
    return results


def test_a_season_from_deployment_to_harvest():
    results = farm(deploy="2021-04-03", harvest="2021-04-06")
    assert results.it_structure.values == pytest.approx([0, 0, 100, 100, 100, 0, 0, 0, 0, 0, 0])
    assert results.it_harvested_nitrogen[-1] == pytest.approx(100 * 0.02)
    assert results.nitrogen_in[-1] == pytest.approx(100 * 0.02)


def test_a_harvest_at_the_stop_counts():
    assert farm(harvest="2021-04-11").it_harvested_dry_weight[-1] == pytest.approx(100 * DRY_PER_STRUCTURE)


def test_seasons_repeat_every_year():
    results = farm(days=800, deploy="2021-05-01", harvest="2021-07-01", every_year=True)
    assert results.it_seeded_carbon[-1] == pytest.approx(3 * 80)
    assert results.it_harvested_carbon[-1] == pytest.approx(2 * 80)


@pytest.mark.parametrize(
    ("harvest", "is_warned_of"),
    [([], True), ({"date": "2021-04-03", "fraction": 0.5}, True), ("2021-04-03", False), ("2021-04-06", False)],
)
def test_seed_that_joins_a_standing_crop_is_warned_of(harvest, is_warned_of, recwarn):
    farm(deploy=["2021-04-01", "2021-04-06"], harvest=harvest)
    told = "it is seeded on 6 April 2021 while an earlier crop still stands"
    assert any(told in str(it.message) for it in recwarn) == is_warned_of


@pytest.mark.parametrize(("method", "fronds"), [("trim", 20), ("whole", 8)])
def test_trimming_keeps_the_fronds(method, fronds):
    end = farm(harvest={"date": "2021-04-05", "fraction": 0.6, "method": method}).isel(time=-1)
    assert (end.it_structure, end.it_density) == pytest.approx((40, fronds))


@pytest.mark.parametrize(
    ("harvest", "left"), [({"rate": 0.1}, 100 * math.exp(-1)), ({"constant_rate": 4}, 60), ({"constant_rate": 1e4}, 0)]
)
def test_continuous_harvest(harvest, left):
    end = farm(harvest=harvest).isel(time=-1)
    assert (end.it_structure, end.it_density) == pytest.approx((left, 20))
    assert end.it_harvested_carbon == pytest.approx(0.8 * (100 - left))


def test_mussels_are_harvested_when_they_reach_the_size():
    mussels = {"type": "mussel_deb", "density": 100, "initial": {"shell_length": 5}, "harvest": {"size": "3.19 cm"}}
    fed = {"temperature": 15, "salinity": 28, "chlorophyll": "3.2 mg/m3"}
    results = littoral.run(scenario({"it": mussels}, days=110, forcing=fed, initial={}))
    assert results.it_density.values[[100, 101]] == pytest.approx([100, 0])  # they measure 31.86 mm on day 100
    assert results.it_harvested_fresh_weight[-1] == pytest.approx(9.68 * float(results.it_harvested_dry_weight[-1]))


def test_the_summary_speaks_a_growers_units():
    lines = {"density": None, "seed_density": 80, "line_spacing": "4 m", "area": "2 ha"}
    results = farm(domain={"area": "10 ha"}, harvest="2021-04-05", **lines)
    assert results.it_density[0] == 20
    figures = {(figure.name, figure.unit): figure.value for figure in summarise(results)}
    grams = 100 * DRY_PER_STRUCTURE
    assert figures["harvest, dry", "t"] == pytest.approx(grams * 2e4 / 1e6)
    assert figures["harvest, dry", "t/ha"] == pytest.approx(grams / 100)
    assert figures["harvest, dry", "kg/m"] == pytest.approx(grams * 4 / 1000)
    assert figures["nitrogen removed by harvest", "kg"] == pytest.approx(2 * 2e4 / 1000)


LINE = {"density": None, "seed_density": 80, "line_length": "5 km", "harvest": "2021-04-05"}
FROND = {"frond_weight": 5}


def dry_harvest(results):
    return {figure.unit: figure.value for figure in summarise(results) if figure.name == "harvest, dry"}


@pytest.mark.parametrize("size", [{"area": "2 ha"}, {"line_spacing": "4 m"}])
def test_the_length_of_line_stands_for_area_or_spacing(size):
    results = farm(domain={"area": "10 ha"}, initial=FROND, **LINE, **size)
    assert dry_harvest(results) == pytest.approx({"t": 2, "t/ha": 1, "kg/m": 0.4}, rel=1e-3)


def test_the_length_of_line_counts_droppers():
    droppers = {"line_spacing": 10, "dropper_length": 2, "dropper_spacing": 0.5}
    results = farm(domain={"area": "10 ha"}, initial=FROND, **LINE, **droppers)
    assert dry_harvest(results) == pytest.approx({"t": 2, "t/ha": 1.6, "kg/m": 0.4}, rel=1e-3)


def test_a_length_of_line_alone_gives_nothing_per_hectare():
    results = farm(domain={"area": "10 ha"}, initial=FROND, **LINE)
    assert dry_harvest(results) == pytest.approx({"t": 2, "kg/m": 0.4}, rel=1e-3)
    assert not [figure for figure in summarise(results) if figure.unit.endswith("/ha")]


def test_a_farm_on_a_tenth_of_the_water_has_a_tenth_of_the_effect():
    def uptake(area):
        kelp = example_process("sugar_kelp", area=area)
        results = littoral.run(scenario({"it": kelp}, days=0.01), {"domain.area": 1000})
        return float(results.ammonium[0, 0] - results.ammonium[-1, 0]), float(results.it_frond_area[-1])

    assert uptake(100) == pytest.approx((uptake(1000)[0] / 10, uptake(1000)[1]), rel=1e-3)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"deploy": "2020-01-01"}, "deploy: .* is before the start"),
        ({"deploy": "2021-04-05", "harvest": "2021-04-02"}, "harvest: .* is not after seeding"),
        ({"harvest": {"date": "2021-04-05", "size": 30}}, "one of date, size and rate"),
        ({"harvest": {"size": "30 mm"}}, "does not convert to dm2"),
        ({"deploy": "2022-04-05", "harvest": "2021-04-02"}, "harvest: .* is not after seeding"),
        ({"harvest": "2022-11-01", "every_year": True}, "every_year: a season of over a year"),
        ({"harvest": "2022-04-02", "every_year": True}, "every_year: a season of over a year"),
        ({"line_length": 100, "area": 100, "line_spacing": 2}, "line_length: area and line_spacing fix"),
        ({"line_length": 100}, "density: this is per area"),
        ({"density": None, "seed_density": 80}, "needs line_spacing or line_length"),
        (LINE | {"initial": FROND}, "domain.area: it has only a length of line"),
        ({"harvest": {"size": 5}}, "5 dm2 is no larger than the seed"),
        ({"seed_density": 10}, "density is given as well"),
        ({"foot_depth": 50}, "foot_depth: 50 m is below the bed"),
        ({"density": None}, "initial: the seed is not fixed"),
    ],
)
def test_an_impossible_farm_is_refused(keys, message):
    with pytest.raises(littoral.InputError, match=message):
        farm(**keys)


def test_every_year_also_repeats_the_seeding_at_the_start():
    results = farm(days=800, harvest="2021-06-01", every_year=True)
    assert results.it_harvested_carbon[-1] == pytest.approx(3 * 80)
    assert {figure.name: figure.value for figure in summarise(results)}["harvests added up in that"] == 3
