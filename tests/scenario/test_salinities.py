"""A salinity is per thousand under any of its labels, as a parameter and as a source."""

import pytest
from support import example_process, scenario

import littoral
from littoral.processes.bivalve import Bivalve
from littoral.sites.request import Request
from littoral.studies.key_units import key_unit


@pytest.mark.parametrize("written", [4, "4 psu", "4 ppt", "4 ‰", "4 g/kg", "0.4 %"])
def test_a_parameter_that_is_a_salinity(written):
    assert Bivalve.parse(Bivalve.example | {"lowest_salinity": written}).lowest_salinity == pytest.approx(4)
    assert Request.of({"salinity": written}).salinity == pytest.approx(4)


@pytest.mark.parametrize(("key", "stated"), [("processes.it.lowest_salinity", "4.0 psu"), ("forcing.salinity", 30)])
def test_a_study_converts_between_the_labels(key, stated):
    unit = key_unit([littoral.load(scenario({"it": example_process("bivalve")}))], key, stated)
    assert [unit.between(unit.unit, it)(4) for it in ("ppt", "%")] == pytest.approx([4, 0.4])
