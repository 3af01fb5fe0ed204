"""The harvest of weed on the bed, against arithmetic on beds that neither grow nor die."""

import numpy as np
import pytest
from support import BOX, COLUMN, SURROUNDINGS, WATER, assert_budgets_close, assert_pools_not_negative, scenario

import littoral
from littoral.results.summary import summarise

MAT = {"type": "cladophora", "initial": {"biomass": 200, "tissue_phosphorus": 0.2}}
WEED = {"type": "benthic_macroalgae", "initial": {"biomass": 60}}
STILL_MAT = MAT | {"max_growth": 0, "basal_respiration": 0, "uptake_scale": 0, "sloughing": False}
STILL_WEED = WEED | {"max_growth": 0, "dark_respiration": 0, "grazing": 0, "max_mortality": 0}
both_beds = pytest.mark.parametrize("still", [STILL_MAT, STILL_WEED], ids=["cladophora", "macroalgae"])  # 200 g/m² dry


def run(bed, **others):
    described = scenario({"bed": bed}, version=2, **others)
    results = littoral.run(described)
    assert_budgets_close(results)
    assert_pools_not_negative(results, described)
    return results


def figures(results):
    return {(it.name, it.unit): it.value for it in summarise(results) if it.subject == "bed"}


@both_beds
def test_a_share_is_taken_on_a_date(still):
    results = run(still | {"harvest": {"date": "2021-04-05", "fraction": 0.75}})
    assert results.bed_standing_dry_weight.values == pytest.approx([200] * 4 + [50] * 7)
    assert results.bed_harvested_dry_weight.values == pytest.approx([0] * 4 + [150] * 7)
    booked = results.carbon_ledger_out[-1].values[results.entry_name.values == "bed: harvest"]
    assert booked == pytest.approx([0.75 * float(results.bed_standing_carbon[0])])


@both_beds
def test_harvest_at_a_rate(still):
    assert run(still | {"harvest": {"rate": 0.1}}).bed_standing_dry_weight[-1] == pytest.approx(200 / np.e)
    biomass = run(still | {"harvest": {"constant_rate": 2}}).bed_biomass
    assert biomass[0] - biomass[-1] == pytest.approx(20)


def test_harvest_every_year():
    bed = STILL_MAT | {"harvest": {"date": "2021-04-05", "fraction": 0.5}, "every_year": True}
    assert run(bed, days=400).bed_biomass[-1] == pytest.approx(50)


def test_a_bed_is_cut_back_whenever_it_reaches_a_biomass():
    bed = WEED | {"harvest": {"size": "0.07 kg C/m2", "fraction": 0.5}}
    results = run(bed, days=30, forcing=SURROUNDINGS | WATER, initial={}, output={"every": "1 h"})
    assert 69.5 < results.bed_biomass.max() < 70
    assert results.bed_biomass.min() == pytest.approx(35, rel=0.01)


def test_summary_has_the_harvest_and_still_the_peak():
    found = figures(run(STILL_WEED | {"harvest": "2021-04-05"}, domain=BOX | {"area": "2 ha"}))
    assert found["harvest, dry", "t"] == pytest.approx(4)
    assert found["nitrogen removed by harvest", "kg"] == pytest.approx(1200 * 0.064)
    assert found["peak biomass, dry", "g/m2"] == pytest.approx(200)
    assert not any("fresh" in name for name, _ in found)


def test_summary_claims_no_nitrogen_for_a_mat_and_no_removal_for_its_seed():
    found = figures(run(STILL_MAT | {"harvest": {"rate": 2}}))
    assert found["harvest, dry", "t/ha"] > 2.1  # with the seed that made the stock good
    assert not any("nitrogen" in name for name, _ in found)
    assert found.get(("phosphorus removed from the water, net of seed", "kg/ha"), 0) == pytest.approx(0, abs=1e-9)


@both_beds
@pytest.mark.parametrize("harvest", [[], "2021-04-05"], ids=["unharvested", "harvested"])
def test_seed_that_tops_up_a_bed_is_not_removed_from_the_water(still, harvest):
    bed = still | {"initial": still["initial"] | {"biomass": 2}, "seed_stock": 5, "harvest": harvest}
    bed |= {"keeps_seed_stock": True} if bed["type"] == "benthic_macroalgae" else {}
    described = scenario({"inner bed": bed}, version=2)
    results = littoral.run(described)
    assert results.inner_bed_biomass[-1] == pytest.approx(5)
    removed = [it.value for it in summarise(results) if "net of seed" in it.name]
    assert removed == pytest.approx([0] * len(removed), abs=1e-9)
    vary = {"processes.inner bed.seed_stock": [5, 10]}
    swept = littoral.sweep(described, vary, measures=["inner_bed_removed_carbon"], workers=1, progress=False)
    assert swept.inner_bed_removed_carbon.values == pytest.approx([0, 0], abs=1e-9)


@pytest.mark.parametrize("bed", [MAT, WEED], ids=["cladophora", "macroalgae"])
def test_a_bed_without_a_harvest_has_no_such_results(bed):
    assert not [name for name in run(bed).variables if "harvested" in name or "seeded" in name]


def test_a_harvest_neither_starts_sloughing_nor_takes_what_has_sloughed():
    growing = MAT | {"initial": {"biomass": 50}, "phosphorus_limitation": False, "harvest": {"rate": 0.5}}
    results = run(growing, output={"rates": True, "means": "none"}).squeeze()
    assert results.bed_biomass[-1] < 50
    specific = (results.bed_sloughing_rate / results.bed_biomass).values
    assert specific == pytest.approx(specific[0])
    shed = results.carbon_flow.values[:, results.reaction_name.values == "bed: sloughing"].ravel()
    assert 0.25 * results.bed_sloughed.values == pytest.approx(shed)


@pytest.mark.parametrize("domain", [BOX, COLUMN], ids=["box", "column"])
@pytest.mark.parametrize("seed", range(4))
def test_any_mix_of_harvests_conserves_every_element(domain, seed):
    random = np.random.default_rng(seed)
    harvests = [
        {"date": f"2021-04-0{random.integers(2, 9)}", "fraction": random.choice([random.random(), 1.0])},
        {"rate": random.uniform(0, 0.3), "constant_rate": random.uniform(0, 30)},
        {"size": random.uniform(5, 250), "fraction": random.random()},
    ]
    bed = [MAT, WEED | {"keeps_seed_stock": True}][seed % 2] | {"harvest": harvests}
    results = run(bed, domain=domain, forcing=SURROUNDINGS | {"temperature": random.uniform(5, 28)})
    assert results.bed_harvested_dry_weight[-1] > 0


@pytest.mark.parametrize(
    ("harvest", "message"),
    [
        ("2021-03-01", "bed.harvest: .* is before the start"),
        ("2021-04-01", "bed.harvest: .* is the start of the run"),
        ({"size": "1 g/m2"}, "harvest.size: the bed never holds less than 1 g/m2"),
        ({"size": "3 m"}, "harvest.size: .* does not convert to g/m2"),
        ({"date": "2021-04-05", "method": "trim"}, "method: .*a bed has no individuals"),
        ({"fraction": 0.5}, "this harvest never happens"),
        ([{"rate": 0.1}, {"rate": 0.2}], "two by rate"),
    ],
)
def test_bad_harvests_are_refused(harvest, message):
    with pytest.raises(littoral.InputError, match=f"(?s){message}"):
        littoral.load(scenario({"bed": MAT | {"harvest": harvest}}, version=2))
