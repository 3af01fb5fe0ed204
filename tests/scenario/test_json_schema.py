import json

import jsonschema
import pytest

from littoral.scenario.examples import copy_example, example_scenario, examples
from littoral.scenario.json_schema import schema_text
from littoral.scenario.loading import as_scenario


@pytest.fixture(scope="module")
def validator():
    schema = json.loads(schema_text())
    jsonschema.Draft7Validator.check_schema(schema)
    return jsonschema.Draft7Validator(schema)


@pytest.mark.parametrize("name", examples())
def test_every_example_is_valid(validator, name):
    assert [error.message for error in validator.iter_errors(as_scenario(example_scenario(name)).data)] == []


def test_the_reference_scenarios_are_valid(validator, reference_data):
    for path in (reference_data.parent / "scenarios").glob("*.yaml"):
        assert [error.message for error in validator.iter_errors(as_scenario(path).data)] == [], path.name


@pytest.mark.parametrize(
    "fault",
    [
        {"sit": {}},
        {"site": None},
        {"site.latitude": 100},
        {"domain.layrs": 3},
        {"domain.mixing.closure": "canuto"},
        {"forcing.nitrat": "1 g/m3"},
        {"forcing.wind_speed.extend": "loop"},
        {"processes.kelp.type": "kelp"},
        {"processes.kelp.densty": 1},
        {"processes.kelp.nitrogen_half_saturation": 0.05},
    ],
    ids=str,
)
def test_an_editor_would_flag(validator, fault):
    assert not validator.is_valid(as_scenario(example_scenario("fjord-farm")).with_overrides(fault).data)


def test_a_new_scenario_points_to_its_schema(tmp_path):
    first_line = copy_example("kelp-line", tmp_path).read_text("utf-8").partition("\n")[0]
    assert (tmp_path / first_line.removeprefix("# yaml-language-server: $schema=")).read_text() == schema_text()
