"""What the server makes of a design."""

import html
import io
import re
import zipfile
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import littoral
from littoral.planner.design import fields_of
from littoral.planner.monthly import by_month
from littoral.planner.real_farms import REAL_FARMS
from littoral.readers.series.series import Series
from littoral.results.answer import answer
from littoral.results.findings import Findings
from littoral.results.summary import summarise

pytestmark = pytest.mark.filterwarnings("ignore::littoral.InputWarning")
SHORT = {"seeding": "2023-10-15", "harvest": "2024-03-30"}
COSTS = {"seed": 1.5, "running": 12000, "gear": 8, "gear_life": 10, "interest": 10, "price": 1.2}
LEFT_OUT = " That price leaves out the costs that are empty: "
POUND, FOOT, ACRE = 0.45359237, 0.3048, 0.40468726099  # the last is the surveyors' acre


def figure(reply, name, unit=None):
    return next(it["value"] for it in reply["result"]["figures"][name] if unit in (None, it["unit"]))


def logger(name, **more):
    uses = [{"column": "Temp", "role": "temperature"}]
    return {"upload": name, "reading": {"date_order": "month_first"}, "uses": uses, **more}


def only_problem(reply):
    (problem,) = reply["problems"]
    return problem


def assert_download_runs_alike(ask, folder, **design):
    shown = ask(currency="EUR", **design)["result"]
    zipfile.ZipFile(io.BytesIO(ask("scenario", currency="EUR", **design))).extractall(folder)
    results = littoral.run(folder / "scenario.yaml")
    own = {name: [it[:6] for it in group] for (_, name), group in Findings(results).shown.items()}
    assert own.keys() == shown["figures"].keys()
    for name, group in shown["figures"].items():
        assert [(it["value"], it["low"], it["high"]) for it in group] == [(it[2], it[4], it[5]) for it in own[name]]
    assert shown["answer"].partition(LEFT_OUT)[0] == answer(results)
    return shown


@pytest.mark.parametrize(
    "design",
    [
        {"numbers": COSTS | {"line_depth": 3, "secchi_depth": 4, "warming": 2, "nitrate_scale": 0.5}},
        {"crop": "mussels", "units": "us", "numbers": COSTS | {"area": 3, "loss": 10, "credit": 5, "horizon": 10}},
        {"crop": "oysters", "species": "eastern_oyster", "numbers": COSTS | {"market_size": 50, "saleable": 80}},
    ],
    ids=["kelp", "mussels", "oysters"],
)
def test_the_downloaded_scenario_gives_the_same_numbers(ask, tmp_path, design):
    assert "break-even price" in assert_download_runs_alike(ask, tmp_path, **design)["figures"]


def test_so_it_does_with_a_logger_and_a_sample(ask, upload, logger_text, tmp_path, scratch):
    design = {**SHORT, "loggers": [logger(upload(logger_text))], "sampled_on": "2024-03-01"}
    design["numbers"] = COSTS | {"sample_length": 60}
    shown = assert_download_runs_alike(ask, tmp_path, **design)
    harvest, before = shown["figures"]["harvest, fresh"][0], shown["sample"]["before"]
    assert harvest["high"] / harvest["value"] < before["high"] / before["value"]
    assert shown["sample"]["rows"][0][:2] == ["Frond length, 1 March 2024", "60 cm"]
    assert (tmp_path / "logger-1.csv").read_text("utf-8") == logger_text
    report = html.unescape(ask("report", currency="EUR", **design).decode())
    assert shown["answer"].partition(LEFT_OUT)[0] in report
    assert "Forecast" in report
    assert str(scratch) not in report


def test_left_alone_it_is_littoral_site(ask):
    reply = ask(seeding="2030-10-15")
    expected = summarise(littoral.run(littoral.site(60.3, 4.9, year=2030)))[0]
    assert figure(reply, expected.name, expected.unit) == pytest.approx(expected.value, rel=1e-9)
    assert reply["result"]["growth"]["days"][-1] == reply["assumed"]["harvest"]["value"] == "2031-05-15"
    assert reply["result"]["growth"]["tonnes"][-1] == pytest.approx(expected.value, rel=1e-4)
    assert reply["assumed"]["secchi_depth"]["value"] == pytest.approx(5)
    kinds = {it["name"]: it["kind"] for it in reply["result"]["inputs"]}
    assert (kinds["Temperature"], kinds["Current speed"]) == ("data", "assumed")


def test_what_the_user_gives_is_no_longer_assumed(ask):
    result = ask(**SHORT, numbers={"current": 0.2, "ammonium": 1, "secchi_depth": 3.4})["result"]
    rows = {it["name"]: (it["kind"], it["value"]) for it in result["inputs"]}
    assert (rows["Current speed"], rows["Water clarity"]) == (("yours", "0.2 m/s"), ("yours", "0.5 1/m"))
    assert not any("Assumed" in it for it in result["warnings"])


def test_the_break_even_price_by_hand(ask):
    """A hectare of lines 4 m apart is 2,500 m, and 10 % over ten years is 0.162745 a year."""
    reply = ask(**SHORT, currency="USD", numbers=COSTS)
    cost = 1.5 * 2500 + 12000 + 8 * 2500 * 0.162745
    assert figure(reply, "break-even price") == pytest.approx(cost / 1000 / figure(reply, "harvest, fresh", "t"), 1e-5)
    assert reply["result"]["costs"]["left_out"] == [
        "Harvesting and packing",
        "Upkeep of the gear",
        "Boat and equipment",
    ]
    assert reply["result"]["answer"].endswith(
        f"{LEFT_OUT}harvesting and packing; upkeep of the gear; boat and equipment."
    )
    whole = ask(**SHORT, currency="USD", numbers=COSTS | {"harvesting": 0, "upkeep": 0, "boat": 0, "boat_life": 10})
    assert whole["result"]["answer"] == reply["result"]["answer"].partition(LEFT_OUT)[0]


def test_there_is_no_price_until_costs_are_given_and_half_of_them_leave_the_harvest(ask):
    assert "break-even price" not in ask(**SHORT, currency="USD", numbers={"price": 1})["result"]["figures"]
    reply = ask(**SHORT, currency="USD", numbers={"gear": 8, "running": 100})
    assert [it["field"] for it in reply["problems"]] == ["gear_life", "interest"]
    assert figure(reply, "harvest, fresh") > 0
    assert "break-even price" not in reply["result"]["figures"]
    assert b'"problems"' in ask("scenario", **SHORT, currency="USD", numbers={"gear": 8})


def test_feet_acres_and_pounds_are_the_same_farm(ask):
    metric = {"area": 2 * ACRE, "line_depth": 10 * FOOT, "current": 0.2 * 1852 / 3600, "warming": 1}
    metric = ask(**SHORT, currency="$", numbers=metric | {"seed": 0.5 / FOOT, "price": 0.5 / POUND})
    us = {"area": 2, "line_depth": 10, "current": 0.2, "warming": 1.8, "seed": 0.5, "price": 0.5}
    us = ask(**SHORT, currency="$", units="us", numbers=us)
    assert figure(us, "harvest, fresh", "lb") * POUND == pytest.approx(1000 * figure(metric, "harvest, fresh", "t"))
    assert figure(us, "break-even price", "$/lb") == pytest.approx(POUND * figure(metric, "break-even price"))
    assert us["assumed"]["line_spacing"]["value"] == pytest.approx(4 / FOOT)


def test_a_yearly_loss_is_that_share_of_the_crop(ask):
    year = {"crop": "mussels", "seeding": "2023-06-01", "harvest": "2024-05-31"}
    whole, less = (figure(ask(**year, numbers={"loss": it}), "harvest, fresh", "t") for it in (0, 40))
    assert less / whole == pytest.approx(0.6, rel=2e-3)


@pytest.mark.parametrize(
    ("design", "field", "words"),
    [
        ({"latitude": "48", "longitude": "10"}, "place", "is inland"),
        ({"longitude": "-70.1W"}, "place", "Leave out one of them"),
        ({"latitude": "north"}, "place", "latitude from -90 to 90"),
        ({"latitude": "36.5", "longitude": "15"}, "crop", "too warm for kelp"),
        ({"latitude": "65", "longitude": "23"}, "crop", "too fresh for kelp"),
        ({"numbers": {"line_depth": 12}}, "line_depth", "below the bed"),
        ({"numbers": {"warming": 100}}, "warming", "between -3 and 50"),
        ({"numbers": {"secchi_depth": 0}}, "secchi_depth", "out of range"),
        ({"crop": "mussels", "numbers": {"loss": 100}}, "loss", "less than 100"),
        ({"crop": "mussels", "species": "pacific_oyster"}, "species", "no such species"),
        ({"crop": "mussels", "harvest": "2200-01-01", "numbers": {"market_size": 50}}, "harvest", "size and a date"),
        ({"seeding": "2024-01-01", "harvest": "2023-01-01"}, "harvest", "not after the seeding"),
        ({"seeding": "2024-01-01", "harvest": "2029-06-01"}, "harvest", "at most 5 years"),
        ({"seeding": "0002-01-01"}, "seeding", "1900 to 2200"),
        ({"numbers": {"sample_length": 50}}, "sampled_on", "no date"),
        ({**SHORT, "numbers": {"sample_length": 50}, "sampled_on": "2020-01-01"}, "sample", "no kelp in the water"),
        ({"currency": "USD", "numbers": {"seed": 1, "saleable": 120}}, "saleable", "from 0 % to 100 %"),
        ({"currency": "1 2", "numbers": {"seed": 1}}, "currency", "not a currency"),
        ({"loggers": [logger("0" * 32)]}, "logger-1", "add it again"),
    ],
)
def test_a_refusal_stands_beside_its_field(ask, design, field, words):
    problem = only_problem(ask(**design))
    assert problem["field"] == field
    assert words in problem["message"]


@pytest.mark.parametrize(("harvest", "count"), [("2024-05-20", 0), ("2024-07-04", 1)])
def test_a_summer_harvest_of_kelp_is_warned_of(ask, harvest, count):
    warnings = ask(seeding="2023-10-15", harvest=harvest)["result"]["warnings"]
    assert sum("fouling season" in it for it in warnings) == count


@pytest.mark.parametrize(
    ("design", "months"),
    [
        ({"seeding": "2023-10-15", "harvest": "2024-12-01"}, ["June 2024"]),
        ({"seeding": "2023-06-01"}, ["June 2023"]),
        ({"seeding": "2023-09-01"}, []),
        (
            {"latitude": "-43.3", "longitude": "147.4", "seeding": "2023-10-15", "harvest": "2024-05-15"},
            ["December 2023"],
        ),
    ],
)
def test_so_is_kelp_that_is_left_in_through_a_summer(ask, design, months):
    warnings = " ".join(ask(**design)["result"]["warnings"])
    assert re.findall(r"fouling season, which is taken to begin on 1 (\w+ \d+)", warnings) == months


def test_a_what_if_leaves_the_water_in_which_a_sample_grew(ask, tmp_path):
    design = {**SHORT, "units": "us", "sampled_on": "2024-03-01"}
    real = ask(**design, numbers={"sample_length": 24})["result"]
    design["numbers"] = {"sample_length": 24, "nitrate_scale": 0.3}
    poor = assert_download_runs_alike(ask, tmp_path, **design)
    assert poor["sample"]["rows"] == real["sample"]["rows"]
    assert real["sample"]["rows"][0][1] == "24 in"
    assert poor["figures"]["harvest, fresh"][0]["value"] < real["figures"]["harvest, fresh"][0]["value"]
    assert poor["answer"] in html.unescape(ask("report", **design).decode())


def test_a_refused_crop_has_ways_out(ask):
    place = {"latitude": "36.5", "longitude": "15"}
    assert only_problem(ask(**place))["crops"] == ["mussels", "oysters"]
    assert any("Do not trust the yield" in it for it in ask(**place, anyway=True)["result"]["warnings"])


@pytest.fixture
def record(upload):
    """A logger with a value in the middle of each month, from October 2023."""

    def record(values, role="temperature", unit="degC"):
        months = np.datetime64("2023-10") + np.arange(len(values))
        text = f"date,Own ({unit})\n" + "".join(f"{month}-15,{it}\n" for month, it in zip(months, values, strict=True))
        return {"upload": upload(text), "uses": [{"column": "Own", "role": role}], "extend": "hold"}

    return record


def test_a_logger_decides_whether_kelp_suits_and_when(ask, record):
    sicily, cool = {"latitude": "36.5", "longitude": "15"}, record([66, 50, 48, 46, 46, 48, 50, 52, 54], unit="degF")
    reply = ask(**sicily, seeding="2023-11-15", loggers=[cool])
    assert not reply["problems"]
    assert not any("too warm" in it for it in reply["result"]["warnings"])
    # The record is 18.9 °C on 15 October, too warm to seed, and 14 °C on 1 November.
    assert (reply["assumed"]["seeding"]["value"], reply["assumed"]["harvest"]["value"]) == ("2023-11-01", "2024-05-15")

    warm = {**SHORT, "loggers": [record([20] * 9)]}
    refused = ask(**warm)
    assert "too warm for kelp" in only_problem(refused)["message"]
    assert "This rests on your own record, and in the months that it lacks" in only_problem(refused)["message"]
    assert refused["assumed"]["area"]["value"] == 1
    assert any("too warm for kelp" in it for it in ask(**warm, anyway=True)["result"]["warnings"])


def test_a_logger_of_salinity_stands_for_the_whole_year(ask, record):
    message = only_problem(ask(**SHORT, loggers=[record([8, 8], "salinity", "psu")]))["message"]
    assert "too fresh for kelp: the salinity is 8.0" in message
    assert message.endswith("This rests on your own record.")


def test_heat_that_kills_mussels_is_warned_of_in_a_logger_and_in_a_what_if(ask, record):
    def warned(**design):
        warnings = ask(crop="mussels", seeding="2024-06-01", harvest="2024-07-01", **design)["result"]["warnings"]
        return [it.partition(". Heat")[0] for it in warnings if "Heat can kill" in it]

    assert warned(loggers=[record([10] * 8 + [26] * 4)]) == ["Temperature: summers reach 26 °C"]
    mild = record([10] * 8 + [22] * 4)
    assert warned(loggers=[mild]) == []
    assert warned(loggers=[mild], units="us", numbers={"warming": 5.4}) == [
        "Temperature: with your what-if, summers reach 25 °C"
    ]


def test_a_gap_or_a_few_days_do_not_stand_for_a_month():
    days = np.array(["2023-01-01", "2023-02-01", "2023-11-01", "2023-12-05"], "datetime64[s]").astype(float)
    months = by_month(Series(days, np.zeros(1), np.array([[2.0], [6], [6], [6]])))
    assert months == pytest.approx([4, 6, 6, *[np.nan] * 5, 6, 6, 6, np.nan], abs=0.01, nan_ok=True)
    assert by_month(Series(days[1:2], np.zeros(1), np.array([[7.0]])))[:3] == pytest.approx(
        [np.nan, 7, np.nan], nan_ok=True
    )


def test_a_logger_is_shown_as_understood_once_its_question_is_answered(client, upload, logger_text):
    asked = {"upload": upload(logger_text), "kind": "logger", "crop": "kelp"}
    assert only_problem(client.post("page/inspection", json=asked).json())["asks"] == ["date_order"]
    found = client.post("page/inspection", json=asked | {"reading": {"date_order": "month_first"}}).json()
    assert found["facts"]["Period"].startswith("2023-10-11 11:00 to 2024-04-05 11:00 UTC")
    assert found["columns"][-1] == {"column": "Temp", "unit": "°C", "range": "4.9 to 12.4", "role": "temperature"}


def test_a_samples_columns_are_recognised_with_their_units(client, upload):
    asked = {"upload": upload("date,blade length (in),L2\n2024-03-01,20,3\n"), "kind": "sample", "crop": "kelp"}
    columns = client.post("page/inspection", json=asked).json()["columns"]
    assert [(it["unit"], it["role"]) for it in columns] == [("in", "kelp_frond_length"), ("", "")]


def test_a_record_is_never_stretched_over_a_season_in_silence(ask, upload, logger_text):
    name = upload(logger_text)
    assert only_problem(ask(seeding="2023-10-15", loggers=[logger(name)]))["asks"] == ["extend"]
    held = ask(seeding="2023-10-15", loggers=[logger(name, extend="hold")])["result"]
    assert "covers only 81% of the run" in held["warnings"][-1]  # 173.5 of 214 days
    for extend in ("hold", "repeat"):
        problem = only_problem(ask(seeding="2026-10-15", loggers=[logger(name, extend=extend)]))
        assert "misses the whole season" in problem["message"]
    year = upload("date,Temp (degC)\n" + "".join(f"2020-{it:02}-15,{it}\n" for it in range(1, 13)))
    assert not ask(seeding="2026-10-15", loggers=[logger(year, extend="repeat", reading={})])["problems"]


@pytest.mark.parametrize("extend", ["hold", "repeat"])
def test_a_short_record_is_warned_of_once(ask, upload, logger_text, extend):
    reply = ask(seeding="2024-02-01", harvest="2024-05-25", loggers=[logger(upload(logger_text), extend=extend)])
    assert sum("record" in it for it in reply["result"]["warnings"]) == 1


def test_a_file_that_is_not_used_or_is_used_twice_is_refused(ask, upload, logger_text):
    one = logger(upload(logger_text))
    assert "no column" in only_problem(ask(**SHORT, loggers=[one | {"uses": []}]))["message"].lower()
    assert only_problem(ask(**SHORT, loggers=[one, one]))["field"] == "logger-2"


def test_requests_at_once_each_get_their_own_result_and_warnings(ask):
    designs = [{**SHORT, "numbers": it} for it in ({"current": 0}, {"area": 2}, {"seed_density": 1e5}, {"depth": 3})]
    one_by_one = [ask(**it) for it in designs]
    assert len({tuple(it["result"]["warnings"]) for it in one_by_one}) > 1
    with ThreadPoolExecutor(4) as threads:
        assert list(threads.map(lambda it: ask(**it), designs)) == one_by_one


@pytest.mark.parametrize("crop", ["kelp", "mussels"])
def test_the_real_farms_that_are_drawn_are_those_of_the_crops_evidence(ask, crop):
    text = ask(**SHORT, crop=crop)["result"]["real_farms"]["text"]
    for _, low, high in REAL_FARMS[crop]:
        assert " to ".join(dict.fromkeys(f"{it:g}" for it in (low, high))) + " kg/m" in text


def test_the_published_figures_are_those_of_the_manual(request):
    manual = (request.config.rootpath / "docs" / "economics.md").read_text("utf-8")
    hints = " ".join(it.hint for crop in REAL_FARMS for it in fields_of(crop).values())
    amounts = re.findall(r"\$[\d,.]*\d", hints)
    assert len(amounts) > 5
    assert all(it in manual for it in amounts)


def test_the_map_has_land_where_there_is_land(client):
    def rings(**bounds):
        return client.get("page/land", params=bounds).json()["rings"]

    assert rings(west=-40, south=30, east=-35, north=35) == []
    (sahara,) = rings(west=5, south=20, east=10, north=25)
    assert (set(sahara[::2]), set(sahara[1::2])) == ({5, 10}, {20, 25})
