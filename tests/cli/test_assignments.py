import pytest

from littoral.cli.options import chosen_scenario, parse_assignments
from littoral.core.errors import InputError


def test_values_are_yaml():
    assert parse_assignments(["a = 7", "b=[1, x]", "c=12 m"]) == {"a": 7, "b": [1, "x"], "c": "12 m"}


def test_values_for_a_file_stay_text():
    given = parse_assignments(["a=007", "b=[x, y]", "c=false", "d=", "e=%d: #1"], as_text=True)
    assert given == {"a": "007", "b": ["x", "y"], "c": False, "d": "", "e": "%d: #1"}


@pytest.mark.parametrize(
    ("texts", "message"),
    [(["a=1", "a=2"], "a: this key is given twice"), (["a"], "KEY=VALUE"), (["a=[1"], "a: .*YAML")],
)
def test_faults(texts, message):
    with pytest.raises(InputError, match=message):
        parse_assignments(texts)


def test_a_repeated_change_to_a_scenario_keeps_the_last():
    scenario = chosen_scenario(None, "kelp-line", ["site.latitude=50", "site.latitude=61"])
    assert scenario.data["site"]["latitude"] == 61


@pytest.mark.parametrize("text", ["Lease #4", "#", "%d/%m/%Y", "|", ",", "*_limitation", "&co"])
def test_the_marks_of_yaml_mean_nothing_in_plain_text(text):
    assert parse_assignments([f"a={text}"]) == parse_assignments([f"a={text}"], as_text=True) == {"a": text}


def test_quotes_null_and_a_bare_group_are_still_yaml():
    assert parse_assignments(["a='7'", "b=null", "c=x: 1"]) == {"a": "7", "b": None, "c": {"x": 1}}


def test_the_last_change_wins_over_a_group_between():
    changes = ["site.latitude=50", "site={latitude: 55, longitude: 5}", "site.latitude=61"]
    assert chosen_scenario(None, "kelp-line", changes).data["site"]["latitude"] == 61
