"""What every registered process must do."""

import numpy as np
import pytest
from support import (
    BOX,
    COLUMN,
    ELEMENTS,
    SURROUNDINGS,
    WATER,
    assert_budgets_close,
    assert_pools_not_negative,
    example_process,
    scenario,
)

import littoral
from littoral.core.parameters import Parameters
from littoral.core.quantities import QUANTITIES
from littoral.core.stoichiometry import balanced_legs
from littoral.core.units import is_unit
from littoral.scenario.assembly import assemble
from littoral.scenario.catalogue import example_components, purpose
from littoral.scenario.registry import process_class, process_types

pytestmark = pytest.mark.parametrize("kind", list(process_types()))

NOTHING = {name: f"0 {value.partition(' ')[2]}" for name, value in WATER.items()}
CONDITIONS = {
    "ordinary": {},
    "darkness": {"forcing": {**SURROUNDINGS, "par": "0 W/m2"}},
    "no nutrients": {"initial": {**WATER, **dict.fromkeys(("nitrate", "nitrite", "ammonium", "phosphate"), "0 g/m3")}},
    "empty water": {"initial": NOTHING},
    "freezing and still": {"forcing": {**SURROUNDINGS, "temperature": -2, "current_speed": 0, "wind_speed": 0}},
    "hot and fresh": {"forcing": {**SURROUNDINGS, "temperature": 40, "salinity": 0, "par": "3000 umol/m2/s"}},
}


def assert_described(parameters):
    for name, about in parameters.descriptions().items():
        value = getattr(parameters, name)
        assert about.meaning, name
        if isinstance(value, float):
            assert is_unit(about.unit), name
            assert about.limits[0] <= value <= about.limits[1], name
        if isinstance(value, Parameters):
            assert_described(value)


def test_metadata_is_complete(kind):
    model = process_class(kind)
    assert purpose(model)
    assert model.citation
    assert_described(model.parse(model.example))
    for component in example_components(model):
        assert set(component.needs) | set(component.simulates) <= set(QUANTITIES)
        for item in (*component.pools, *component.reactions, *component.diagnostics):
            assert item.meaning, item.name
            assert is_unit(item.unit), item.name


def test_resolved_parameters_read_back_the_same(kind):
    model = process_class(kind)
    process = model.parse(model.example)
    assert model.parse(process.resolved()).resolved() == process.resolved()


def test_reactions_balance(kind):
    for component in example_components(process_class(kind)):
        contents = {name: quantity.content for name, quantity in QUANTITIES.items()}
        contents |= {pool.name: pool.content for pool in component.pools}
        for reaction in component.reactions:
            legs = balanced_legs(reaction, contents)
            for element in ELEMENTS:
                grams = [
                    amount * (contents[pool].get(element, 0) if isinstance(pool, str) else pool.element == element)
                    for pool, amount in legs.items()
                ]
                assert sum(grams) == pytest.approx(0, abs=1e-12), (reaction.name, element)


@pytest.mark.parametrize("domain", [BOX, COLUMN], ids=["box", "column"])
@pytest.mark.parametrize("condition", CONDITIONS)
def test_results_are_finite_conserved_and_not_negative(kind, domain, condition):
    described = scenario({"it": example_process(kind)}, domain=domain, output={"rates": True}, **CONDITIONS[condition])
    results = littoral.run(described)
    for name, variable in results.data_vars.items():
        assert np.isfinite(variable.values).all(), name
        if name.endswith("_rate"):
            assert variable.values.min() >= 0, name
    assert_budgets_close(results)
    assert_pools_not_negative(results, described)


def test_results_are_finite_at_zero_biomass(kind):
    described = scenario({"it": example_process(kind)}, initial=NOTHING, output={"rates": True})
    simulation = assemble(littoral.load(described))
    state = simulation.checkpoint()
    simulation.restore({**state, "stocks": 0 * state["stocks"]})
    for block in simulation.blocks():
        for name, variable in block.variables.items():
            assert np.isfinite(variable.values).all(), name
