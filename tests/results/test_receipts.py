"""What was understood of each source, on the screen and in the report."""

import json

import numpy as np
import pytest
from support import scenario

import littoral
from littoral.cli.check import check
from littoral.results.provenance import global_attributes, unvaried_receipts
from littoral.results.report.inputs import input_sections
from littoral.results.report.page import write_page
from littoral.scenario.assembly import assemble
from littoral.scenario.loading import as_scenario

pytestmark = pytest.mark.filterwarnings("ignore::littoral.InputWarning")

SCENARIO = """
site: {latitude: 56, longitude: 0}
time: {start: 2021-04-01, stop: 2021-04-03}
domain:
  type: basin
  bathymetry: {size: [400 m, 100 m], cells: [4, 1], depth: 10 m}
  open_boundaries: {sea: {side: west, level: 20 cm, water: {nitrate: 70 g/m3}}}
  rivers: {brook: {region: {point: [50 m, 50 m]}, flow: 500 L/s, water: {nitrate: 20 g/m3}}}
forcing:
  wind_speed: 0
  temperature: {file: log.csv, column: 1, time_zone: UTC+01:00, out_of_range: skip}
initial:
  nitrate: {depth: [0, 10.2, 500], values: [1, 5, 40], unit: mmol/m3}
"""
LOG = (
    "when,<b>T</b> (K)\n2021-04-01 01:00,280.15\n2021-04-02 01:00,400\n2021-04-05 01:00,284.15\n2021-04-09 01:00,299\n"
)


@pytest.fixture
def path(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)  # where `check` draws its map
    (tmp_path / "log.csv").write_text(LOG)
    (tmp_path / "bay.yaml").write_text(SCENARIO)
    return tmp_path / "bay.yaml"


@pytest.fixture
def attributes(path):
    described = as_scenario(path)
    return global_attributes(described, assemble(described))


def test_check_shows_how_each_source_was_read(path, capsys):
    check(path)
    lines = [" ".join(line.split()) for line in capsys.readouterr().out.splitlines()]
    assert "forcing.temperature 7 to 9 degC" in lines
    assert any(line.startswith("initial.nitrate 0.014 to 0.07 g N/m3") for line in lines)  # down to the bed
    assert "unit K, − 273.15 to degC" in lines
    assert "rows 3 used; left out: 1 impossible (from line 3)" in lines
    assert any(line.startswith("time when; UTC+01:00") for line in lines)
    assert "domain.rivers.brook.flow 0.5 m3/s (given as 500 L/s)" in lines
    assert "domain.open_boundaries.sea.level 0.2 m (given as 20 cm)" in lines


def test_the_sea_is_held_to_usual_values_and_a_river_is_not(attributes):
    doubted = [note.partition(":")[0] for note in json.loads(attributes["warnings"]) if "unusually" in note]
    assert doubted == ["domain.open_boundaries.sea.water.nitrate"]


def test_the_report_draws_from_what_the_results_hold(attributes, tmp_path):
    (tmp_path / "log.csv").unlink()
    section = next(input_sections(attributes))
    assert [it.description.partition(",")[0] for it in section.pictures] == ["forcing.temperature", "initial.nitrate"]
    write_page(tmp_path / "page.html", "", "", [section])
    page = (tmp_path / "page.html").read_text("utf-8")
    assert "&lt;b&gt;T" in page
    assert "<b>T" not in page


def test_results_without_receipts_list_their_sources(attributes):
    del attributes["receipts"]
    assert [row[0] for row in next(input_sections(attributes)).tables[0].rows] == [
        "wind_speed",
        "temperature",
        "nitrate",
    ]


def test_a_study_keeps_the_receipts_of_what_it_does_not_vary(attributes):
    every = json.loads(attributes["receipts"])
    kept = json.loads(unvaried_receipts(attributes["receipts"], ["forcing.temperature.file", "domain.rivers"]))
    assert every.keys() - kept.keys() == {
        "forcing.temperature",
        "domain.rivers.brook.flow",
        "domain.rivers.brook.water.nitrate",
    }
    assert json.loads(unvaried_receipts(attributes["receipts"], ["site.latitude"])) == {}


def hourly(tmp_path, name, values):
    times = np.datetime64("2021-04-01T00:00") + np.arange(len(values)) * np.timedelta64(1, "h")
    rows = (f"{time},{value:.3f}\n" for time, value in zip(times, values, strict=True))
    (tmp_path / "hourly.csv").write_text(f"time,{name}\n{''.join(rows)}")
    return {"file": str(tmp_path / "hourly.csv")}


def test_a_long_record_is_stored_small_and_keeps_its_spike(tmp_path):
    source = hourly(tmp_path, "t (degC)", 10 + 9 * (np.arange(9000) == 4321))
    described = as_scenario(scenario(days=365, forcing={"temperature": source}, initial={}))
    stored = global_attributes(described, assemble(described))["receipts"]
    assert len(stored) < 4000
    assert max(json.loads(stored)["forcing.temperature"]["sketch"]["high"]) == 19


@pytest.mark.parametrize(("zone", "is_doubted"), [("UTC", False), ("UTC+01:00", False), ("UTC-08:00", True)])
def test_sunlight_at_night_points_to_the_time_zone(tmp_path, zone, is_doubted):
    source = hourly(tmp_path, "sun (W/m2)", np.maximum(0, 500 * np.sin((np.arange(99) - 6) * np.pi / 12)))
    described = scenario(days=3, forcing={"shortwave": source | {"time_zone": zone, "extend": "hold"}}, initial={})
    assert any("at night" in note for note in assemble(littoral.load(described)).setup.warnings) == is_doubted


def test_a_feed_that_follows_from_a_production_is_shown_as_that():
    fish = {"type": "fish_farm", "area": "1 ha", "production": "100 t/yr"}
    results = littoral.run(scenario({"salmon": fish}, days=1))
    rows = [row for section in input_sections(results.attrs) for it in section.tables for row in it.rows]
    written = "a production of 100 t/yr, at a feed conversion of 1.2"
    assert ("processes.salmon.feed", written, f"{120_000 / 365.25:.4g} kg/d") in rows
