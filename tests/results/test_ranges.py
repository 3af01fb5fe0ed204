"""No yield stands alone: it has a range or a reason, and a warning if no real farm reaches it."""

import csv
import json
import re
import warnings

import numpy as np
import pytest
from support import SURROUNDINGS, example_process, scenario

import littoral
from littoral.results.summary import summarise, summary_notes
from littoral.running.folder import FolderRun
from littoral.scenario.registry import process_types
from littoral.studies.output.report import write_report

SEA = {**SURROUNDINGS, "nitrate": "5 mmol/m3", "ammonium": "0 g/m3", "phosphate": "0.5 mmol/m3"}
KELP = {"type": "sugar_kelp", "area": "1 ha", "line_spacing": 4, "seed_density": 200, "harvest": "2021-05-31"}
MUSSELS = example_process("bivalve", harvest={"size": "9 cm"})


def farm(days=90, forcing=None, **processes):
    forcing = {**SEA, **({"chlorophyll": "2 mg/m3"} if "mussels" in processes else {}), **(forcing or {})}
    return scenario(processes, forcing=forcing, initial={}, days=days, version=2)


def warnings_of(described, overrides=None):
    with warnings.catch_warnings(record=True, action="always") as caught:
        littoral.run(described, overrides)
    return [
        str(it.message) for it in caught if "nothing uses" not in str(it.message) and "forcing" not in str(it.message)
    ]


@pytest.mark.parametrize("kind", process_types())
def test_every_figure_of_every_process_has_a_range_or_says_why_not(kind):
    processes = {"it": example_process(kind)} | ({"kelp": example_process("sugar_kelp")} if kind == "fish_farm" else {})
    described = scenario(processes, days=1, version=2)
    described["domain"]["area"] = "1 ha"
    for figure in summarise(littoral.run(described)):
        if figure.subject != "budget":
            assert figure.remark.startswith("no range: ") or figure.low <= figure.value <= figure.high, figure


def test_the_range_is_in_the_terminal_the_summary_and_the_report(tmp_path, capsys):
    from littoral.cli.summary import print_summary

    described = littoral.load(farm(kelp=KELP))
    FolderRun(described, tmp_path).run(lambda _: True, 1e9)
    page = write_report(tmp_path).read_text("utf-8")
    figures = json.loads((tmp_path / "summary.json").read_text("utf-8"))["figures"]
    (harvest,) = (it for it in figures if (it["name"], it["unit"]) == ("harvest, fresh", "kg/m"))
    assert (harvest["low"], harvest["high"]) == pytest.approx((harvest["value"] / 3.2, harvest["value"] * 3.2))
    with (tmp_path / "summary.csv").open(encoding="utf-8-sig") as file:
        assert harvest["high"] in [float(row["high"] or "nan") for row in csv.DictReader(file)]
    print_summary(littoral.run(described))
    for text in (page, " ".join(capsys.readouterr().out.split())):
        assert f"kg/m ({harvest['low']:.2g} to {harvest['high']:.2g})" in text
        assert "leave out fouling" in text
        assert "commercial median is 6.3 kg/m" in text


def test_a_published_set_has_no_range():
    published = KELP | {"parameter_set": "broch_2012", "initial": {"frond_area": 0.02}}
    assert all(it.low is None for it in summarise(littoral.run(farm(kelp=published))))


def test_an_ordinary_farm_gives_no_warning():
    assert warnings_of(farm(kelp=KELP)) == []


@pytest.mark.parametrize(
    ("described", "expected"),
    [
        (farm(kelp=KELP | {"line_spacing": 0.1}), "t/ha of fresh weight, more than the 80 t/ha"),
        (farm(kelp=KELP | {"size_factor": 50, "seed_density": 900}), "more than the 16 kg/m"),
        (farm(kelp=KELP, forcing={"salinity": 0}), "hardly grew.*The cause is salinity"),
        (farm(kelp=KELP, forcing={"temperature": 24}), "hardly grew.*The cause is temperature"),
        (farm(kelp=KELP, forcing={"current_speed": 0}), "hardly grew.*nitrogen .too slow a current"),
        (farm(mussels=MUSSELS, forcing={"chlorophyll": "0 mg/m3"}), "hardly grew.*The cause is food"),
        (farm(mussels=MUSSELS), r"never harvested: it did not reach 90 mm, but only \d\d"),
        (farm(kelp=KELP | {"harvest": "2022-06-15"}), "harvest on 2022-06-15 never happens"),
        (
            farm(weed=example_process("benthic_macroalgae", initial={"biomass": "900 g/m2"}), days=1),
            "than the 800 g/m2",
        ),
    ],
    ids=["per hectare", "per metre", "fresh", "hot", "still", "starved", "small", "mistyped year", "dense weed"],
)
def test_python_warns_of_what_no_real_farm_would_see(described, expected):
    with pytest.warns(littoral.InputWarning, match=expected):
        littoral.run(described)


def test_the_range_of_a_removal_is_that_of_the_crop_less_its_seed():
    results = littoral.run(farm(mussels=example_process("bivalve", area="1 ha", initial={"shell_length": 40})))
    seed, crop = 10 * results.mussels_standing_nitrogen.values[[0, -1]]  # kg on the hectare
    (net,) = (it for it in summarise(results) if it.name == "nitrogen removed from the water, net of seed")
    assert (net.low, net.value, net.high) == pytest.approx((crop / 1.73 - seed, crop - seed, crop * 1.73 - seed))


def test_the_seed_adds_little_to_the_range_of_a_removal_in_three_days():
    """A tenth of the shortest trial, so a tenth of the seed. The economics count the same."""
    priced = {"currency": "EUR", "nitrogen_credit": "1 per kg", "costs": {"all": "1 per yr"}}
    crop = example_process("bivalve", area="1 ha", initial={"shell_length": 40}, harvest="2021-04-04", economics=priced)
    results = littoral.run(farm(days=4, mussels=crop))
    seed = 10 * float(results.mussels_standing_nitrogen[0])
    gain = 10 * float(results.mussels_harvested_nitrogen[-1]) - seed
    figures = {it.name: (it.low, it.value, it.high) for it in summarise(results)}
    expected = [(gain + 0.1 * seed) * factor - 0.1 * seed for factor in (1 / 1.73, 1, 1.73)]
    assert figures["nitrogen removed from the water, net of seed"] == pytest.approx(expected)
    assert figures["yearly nitrogen credit"][1:] == pytest.approx(expected[1:])


@pytest.mark.parametrize(
    ("latitude", "start", "keys", "seasons"),
    [
        (56, "2021-05-20", {"harvest": "2021-05-31"}, ""),
        (56, "2021-05-20", {"harvest": "2021-06-02"}, "1 June 2021"),  # between two outputs
        (56, "2021-07-20", {"harvest": []}, "1 June 2021"),
        (56, "2021-08-10", {"harvest": [], "deploy": "2021-08-20"}, ""),
        (-42, "2021-05-20", {"harvest": []}, ""),
        (-42, "2022-01-10", {"harvest": []}, "1 December 2021"),
        (69, "2021-07-01", {"harvest": "2021-07-15"}, ""),
        (69, "2021-07-20", {"harvest": []}, "1 August 2021"),
    ],
)
def test_kelp_in_the_water_in_the_fouling_season_is_warned_of(latitude, start, keys, seasons):
    changes = {"time.start": start, "time.stop": str(np.datetime64(start) + 20), "output.every": "10 d"}
    told = " ".join(warnings_of(farm(kelp=KELP | keys), changes | {"site.latitude": latitude}))
    assert "".join(re.findall(r"fouling season, which is taken to begin on (.*?)\.", told)) == seasons


def test_a_harvest_at_a_size_says_when_it_came():
    seeded = example_process("bivalve", deploy="2021-04-11")
    lengths = littoral.run(farm(mussels=seeded)).mussels_mean_shell_length
    day = lengths.time[lengths >= 25][0]
    results = littoral.run(farm(mussels=seeded | {"harvest": {"size": "25 mm"}}))
    (days,) = (it.value for it in summarise(results) if it.unit == "d")
    assert days == day.dt.dayofyear - 101
    assert any(f"taken by {day.dt.date.item()}" in it and "lies in the date" in it for it in summary_notes(results))


def test_a_study_that_keeps_little_of_a_farm_does_not_call_it_a_bed():
    grid, kept = {"processes.kelp.line_spacing": [0.1]}, {"variables": ["kelp_standing_fresh_weight"]}
    with pytest.warns(littoral.InputWarning, match="80 t/ha that real farms reach"):
        littoral.sweep(farm(kelp=KELP), grid, measures="max(kelp_frond_area)", workers=1, **kept)


@pytest.mark.parametrize(
    "study", [("sweep", "2,4"), ("design", "2..4", "--maximise", "kelp_yield")], ids=lambda it: it[0]
)
def test_a_study_says_that_its_yield_is_dry(command, tmp_path, study):
    name, values, *others = study
    (tmp_path / "farm.yaml").write_text(json.dumps(farm(days=5, kelp=KELP | {"harvest": []})))
    status, printed = command(
        name, "farm.yaml", "--vary", f"processes.kelp.line_spacing={values}", *others, "--workers", 1
    )
    assert status == 0
    assert "kelp_yield is dry weight" in printed
    assert "kelp_yield is dry weight" in (tmp_path / f"farm-{name}/report.html").read_text("utf-8")
