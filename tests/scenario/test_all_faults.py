"""All that is missing or wrong is listed at once."""

import pickle

import pytest
from ruamel.yaml import YAML
from support import example_process, scenario

import littoral

KELP = {"kelp": example_process("sugar_kelp")}


def refusal(source):
    with pytest.raises(littoral.InputError) as caught:
        littoral.load(source)
    return caught.value


@pytest.mark.parametrize(
    "domain",
    [
        {"type": "column", "depth": "12 m"},
        {"type": "box", "depth": "4 m", "flushing": {"length": "100 m"}},
        {"type": "basin", "bathymetry": {"size": ["400 m", "100 m"], "cells": [4, 1], "depth": "10 m"}, "layers": 3},
    ],
)
@pytest.mark.parametrize("initial", [{}, {"temperature": 8}])
def test_the_lines_offered_for_missing_inputs_complete_the_scenario(domain, initial):
    processes = {"kelp": example_process("sugar_kelp", area="0.5 ha"), "air": {"type": "air_exchange"}}
    bare = scenario(processes, domain=domain, forcing={}, initial={"oxygen": "9 g/m3", **initial}) | {"light": {}}
    if domain["type"] == "basin":
        del processes["kelp"]["area"]
        processes["kelp"]["region"] = {"depth": [0, 20]}
    message = str(refusal(bare))
    assert "inputs are missing" in message
    assert "mixing" not in message
    offered = YAML(typ="safe").load(message.partition("\n")[2])
    assert {"salinity", "nitrate", "cloud_cover"} <= set(offered["forcing"])
    with pytest.warns(littoral.InputWarning) as caught:
        littoral.load(bare | offered)
    assert not [it for it in caught if "no effect" in str(it.message)]


def test_one_missing_input_has_its_own_message():
    described = scenario(KELP, domain={"type": "column", "depth": "8 m"})
    described["forcing"]["wind_direction"] = 270
    del described["forcing"]["temperature"]
    error = refusal(described)
    assert (error.others, error.key) == ([], "processes.kelp")
    assert "needs temperature" in error.cause
    assert "10 degC is typical" in error.remedy
    assert "mixing" not in str(error)


@pytest.mark.parametrize("is_asked", [False, True])
def test_mixing_is_named_only_to_whoever_asked_for_it(is_asked):
    mixing = {"mixing": {"closure": "canuto_a"}} if is_asked else {}
    described = scenario(domain={"type": "column", "depth": "8 m", **mixing})
    described["forcing"]["wind_direction"] = 270
    del described["forcing"]["salinity"]
    message = str(refusal(described))
    assert "needs salinity" in message
    assert ("mixing" in message) == is_asked


def test_faulty_sources_are_listed_with_their_lines(tmp_path):
    path = tmp_path / "farm.yaml"
    path.write_text(
        "site: {latitude: 56, longitude: 0}\n"
        "time: {start: 2021-04-01, stop: 2021-04-02}\n"
        "domain: {type: box, depth: 4 m, flushing: {residence_time: 3 kg}}\n"
        "forcing:\n"
        "  temperature: 285\n"
        "  salinity: {file: absent.csv, column: S}\n"
        "  oxygen: {file: absent.csv, column: O}\n"
        "initial:\n"
        "  nitrate: 5\n"
    )
    error = refusal(path)
    places = [(fault.key, fault.scenario.rpartition(" ")[2]) for fault in error.each]
    assert places == [
        ("forcing.temperature", "5"),
        ("forcing.salinity", "6"),
        ("initial.nitrate", "9"),
        ("domain.flushing.residence_time", "3"),
    ]
    assert str(error).startswith("the input has 4 faults.\n1. ")
    assert "The same holds for forcing.oxygen." in str(error)
    assert str(pickle.loads(pickle.dumps(error))) == str(error)


def test_faulty_keys_are_listed_together():
    processes = {"a": example_process("sugar_kelp", area="-1 ha"), "b": {"type": "kelpp"}}
    described = scenario(processes, domain={"type": "box"}) | {"site": {"latitude": 95, "longitude": 999}}
    keys = [fault.key for fault in refusal(described).each]
    assert keys == ["site.latitude", "site.longitude", "domain.depth", "processes.a.area", "processes.b.type"]


@pytest.mark.parametrize(("right", "wrong"), [("temperature", "temprature"), ("par", "parr")])
def test_a_misspelt_input_is_one_fault(right, wrong):
    described = scenario(KELP)
    described["forcing"][wrong] = described["forcing"].pop(right)
    error = refusal(described)
    assert (error.key, error.others) == (f"forcing.{wrong}", [])


def test_faulty_keys_hide_neither_each_other_nor_faulty_sources():
    described = scenario(domain={"type": "box", "depth": "-4 m", "flushng": {}, "aera": "1 ha"})
    described["time"]["stpe"] = "1 h"
    described["forcing"] |= {"temperature": 285, "salinity": {"file": "absent.csv"}}
    described["initial"] = {"nitrate": 5}
    assert [fault.key for fault in refusal(described).each] == [
        "time.stpe",
        "domain.flushng",
        "domain.aera",
        "domain.depth",
        "forcing.temperature",
        "forcing.salinity",
        "initial.nitrate",
    ]
