import json

import numpy as np
import pytest
from support import COLUMN, scenario

import littoral
from littoral import InputError, InputWarning

CHAIN = "time,T (1 m) (degC),T (7 m) (degF),S\n2021-04-01,12,42.8,30\n2021-04-06,12,,30\n2021-04-11,14,50,30\n"


def test_a_column_for_each_depth_gives_profiles(write):
    data = littoral.read(write(CHAIN), {"100 cm": "T (1 m)", 7: 2})
    assert (data.depth.values.tolist(), data.units) == ([1, 7], "degC")
    np.testing.assert_allclose(data, [[12, 6], [12, np.nan], [14, 10]])


def test_a_chain_forces_a_column_and_is_stored_with_the_results(write):
    described = scenario({}, domain=COLUMN | {"depth": 8, "layers": 2}, initial={})
    source = {"file": str(write(CHAIN)), "column": {1.0: "T (1 m)", "7 m": "T (7 m)"}}
    results = littoral.run(described, {"forcing.temperature": source})
    np.testing.assert_allclose(results.temperature[0], [11, 7])  # at 2 and 6 m
    np.testing.assert_array_equal(littoral.run(json.loads(results.scenario)).temperature, results.temperature)


@pytest.mark.parametrize(
    ("column", "message"),
    [
        ({}, "no depth is given"),
        ({"T (1 m)": 1}, "give each depth its column"),
        ([1, 2, 3], "give each depth its column"),
        ({"1 m": 1, "100 cm": 2}, "given twice"),
        ({-1: 1}, "not a depth"),
        ({1: [1, 2]}, "does not name a column"),
        ({1: 1, 2: "S"}, "'S' is in no stated unit, but 'T .1 m.' has degC"),
    ],
)
def test_a_chain_that_makes_no_sense_is_refused(write, column, message):
    with pytest.raises(InputError, match=message):
        littoral.read(write(CHAIN), column)


def test_casts_are_not_taken_for_a_chain(write):
    with pytest.raises(InputError, match="depths of its own"):
        littoral.read(write("date,depth (m),T (degC)\n2021-04-01,1,12\n2021-04-01,5,10\n"), {1: "T"})


STAGGERED = "time,a (degC),b (degC)\n2021-06-01 00:00,18,8\n2021-06-01 12:00,19,\n2021-06-02 00:00,18,10\n"
SENSORS = {"1 m": "a", "20 m": "b"}


@pytest.mark.filterwarnings("error")
def test_a_sensor_that_logs_less_often_keeps_its_own_values(write, forcing):
    assert forcing(write(STAGGERED), column=SENSORS).values.tolist() == [[18, 8], [19, 9], [18, 10]]
    assert littoral.read(write(STAGGERED), SENSORS, depth=20).values.tolist() == [8, 9, 10]


@pytest.mark.filterwarnings("error")
def test_sensors_need_no_time_in_common(write, forcing):
    rows = "2021-05-31 18:00,18,\n2021-06-01 00:00,,8\n2021-06-02 00:00,,10\n2021-06-02 06:00,18,\n"
    series = forcing(write(f"time,a (degC),b (degC)\n{rows}"), column=SENSORS)
    assert series.values[1:3].tolist() == [[18, 8], [18, 10]]


def test_a_sensor_that_is_lost_is_warned_of(write, forcing):
    with pytest.warns(InputWarning, match="sensor at 20 m has no value at 2 of 3 times, from 2021-06-01 12:00"):
        forcing(write(STAGGERED.replace(",10", ",")), column=SENSORS)


@pytest.mark.parametrize(("keys", "message"), [({}, "only one depth has a value"), ({"depth": 20}, "not reach 20 m")])
def test_surface_samples_between_casts_are_warned_of(write, forcing, keys, message):
    rows = "2021-06-01 00:00,1,18\n2021-06-01 00:00,20,8\n2021-06-01 12:00,1,19\n2021-06-02 00:00,1,18\n"
    with pytest.warns(InputWarning, match=f"{message} at 2 of 3 times"):
        forcing(write(f"time,depth,T (degC)\n{rows}"), **keys)
