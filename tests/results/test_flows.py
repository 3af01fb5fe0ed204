"""The table of yearly flows, and the summary of fish farms and beds."""

import csv

import pandas as pd
import pytest
from support import BOX, example_process, scenario

import littoral
from littoral.results.flows import write_flows, yearly_flows
from littoral.results.summary import summarise

SALMON = {"type": "fish_farm", "feed": "10 kg/d", "area": "1 ha"}


def figures(results):
    return {(it.subject, it.name, it.unit): it.value for it in summarise(results)}


def test_years_run_from_the_start_and_each_one_closes():
    results = littoral.run(scenario({"salmon": SALMON}, days=800), {"time.step": "1 d"})
    table = pd.DataFrame(yearly_flows(results)).query("element == 'nitrogen'")
    excreted = table[table.name == "salmon: inorganic_nitrogen"]
    assert excreted.stop.str[:10].tolist() == ["2022-04-01", "2023-04-01", "2023-06-10"]
    assert excreted.amount.tolist() == pytest.approx([days * 0.065 * 0.45 for days in (365, 365, 70)])
    sums = table.pivot_table("amount", "start", "kind", "sum")
    assert (sums["in"] - sums["out"]).values == pytest.approx(sums["storage"].values)


def test_names_stay_text_in_a_spreadsheet(tmp_path):
    write_flows(littoral.run(scenario({'=1+1, "Ås"': SALMON})), tmp_path)
    with (tmp_path / "flows.csv").open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file))
    assert '\'=1+1, "Ås": inorganic_nitrogen' in {row["name"] for row in rows}
    assert max(float(row["amount"]) for row in rows) == pytest.approx(10 * 0.5)


def test_summary_sets_the_gain_of_cultures_against_the_fish_load():
    weed = example_process("benthic_macroalgae")
    results = littoral.run(scenario({"salmon": SALMON, "kelp": example_process("sugar_kelp"), "weed": weed}))
    found, load = figures(results), 100 * 0.065 * 0.63
    gain = 10 * float(results.kelp_standing_nitrogen[-1] - results.kelp_standing_nitrogen[0])
    assert found["salmon", "nitrogen released", "kg"] == pytest.approx(load)
    assert found["fish waste", "nitrogen recovered by kelp", "%"] == pytest.approx(100 * gain / load)
    assert found["fish waste", "nitrogen recovered in all", "%"] == pytest.approx(100 * gain / load)


def test_summary_gives_the_peak_and_the_sloughing_of_a_bed():
    dark = {"temperature": 20, "par": "0 W/m2"}
    mat = {"mat": example_process("cladophora")}
    results = littoral.run(scenario(mat, domain=BOX | {"area": "2 ha"}, days=40, forcing=dark))
    found = figures(results)
    assert (found["mat", "peak biomass, dry", "g/m2"], found["mat", "peak biomass, dry", "t"]) == pytest.approx(
        (10, 0.2)
    )
    assert found["mat", "sloughed or torn off, dry", "g/m2"] == pytest.approx(float(results.mat_sloughed[-1]))
