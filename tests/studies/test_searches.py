"""Sensitivity and design, on a tracer that ends at initial × exp(-10 decay)."""

import json

import numpy as np
import pytest

import littoral
from littoral import InputError, InputWarning

DECAY, INITIAL, LEFT = "processes.dye.decay", "processes.dye.initial", "dye_concentration"


def answer(designed):
    return list(json.loads(designed.answer).values())


def test_morris_gives_the_change_across_the_bounds(decaying, tmp_path):
    pytest.importorskip("SALib")
    found = littoral.sensitivity(
        decaying, {INITIAL: (1, 4), "site.longitude": (0, 9)}, measures=[LEFT], output=tmp_path
    )
    np.testing.assert_allclose(found.final_dye_concentration_mu_star, [3 * np.exp(-1), 0], rtol=1e-5)
    assert (tmp_path / "sensitivity.png").is_file()


def test_sobol_indices_of_a_product(decaying):
    pytest.importorskip("SALib")
    bounds = {INITIAL: (0, 2), DECAY: (0, 0.3)}
    found = littoral.sensitivity(decaying, bounds, measures=[LEFT], method="sobol", workers=1)
    mean, square = np.array([1, (1 - np.exp(-3)) / 3]), np.array([4 / 3, (1 - np.exp(-6)) / 6])
    first = (square - mean**2) * mean[::-1] ** 2 / (square.prod() - mean.prod() ** 2)
    np.testing.assert_allclose(found.final_dye_concentration_first_order, first, atol=0.05)
    np.testing.assert_allclose(found.final_dye_concentration_total, 1 - first[::-1], atol=0.05)


def test_failed_runs_take_their_whole_trajectory_out(decaying):
    pytest.importorskip("SALib")
    with pytest.warns(InputWarning, match="may be biased"):
        found = littoral.sensitivity(decaying, {INITIAL: (-1, 5)}, measures=[LEFT])
    assert found.final_dye_concentration_mu.item() == pytest.approx(6 * np.exp(-1), rel=1e-5)


@pytest.mark.parametrize(
    ("requirement", "reference", "expected"),
    [
        (f"{LEFT} >= 0.3", None, -np.log(0.3) / 10),
        (f"min({LEFT}) to 2021-04-06 <= 0.3", None, -np.log(0.3) / 5),
        (f"{LEFT} >= 50 % of reference", {DECAY: 0.2}, 0.2 + np.log(2) / 10),
    ],
)
def test_the_value_that_just_meets_a_requirement(decaying, requirement, reference, expected):
    designed = littoral.design(decaying, {DECAY: (0, 10)}, require=requirement, reference=reference)
    assert answer(designed) == [pytest.approx(expected, rel=1e-3)]
    assert designed.meets_requirements[designed.best_trial]


def test_the_best_under_a_constraint(decaying, tmp_path):
    bounds = {INITIAL: (1, 3), DECAY: (0, 0.5)}
    designed = littoral.design(decaying, bounds, maximise=f"mean({LEFT})", require=f"{LEFT} <= 0.5", output=tmp_path)
    assert answer(designed) == [3, pytest.approx(np.log(6) / 10, abs=5e-4)]
    assert f"bound of {INITIAL}" in designed.conclusion


def test_the_last_day_that_will_do(farm):
    limit = littoral.sweep(farm, {"processes.kelp.deploy": ["2021-04-05 06:00"]}).kelp_yield.item()
    bounds = {"processes.kelp.deploy": "2021-04-01..2021-04-10"}
    assert answer(littoral.design(farm, bounds, require=f"kelp_yield >= {1000 * limit} kg/ha")) == ["2021-04-05"]


@pytest.mark.parametrize(("limit", "where"), [(0, "everywhere"), (2, "nowhere")])
def test_no_answer_is_made_up(decaying, limit, where):
    designed = littoral.design(decaying, {DECAY: (0, 1)}, require=f"{LEFT} >= {limit}")
    assert (answer(designed), designed.best_trial) == ([], -1)
    assert where in designed.conclusion


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({}, "not clear"),
        ({"require": LEFT}, "not a requirement"),
        ({"require": "temperature > 50 %"}, "of reference"),
        ({"require": "temperature > 3 m"}, "does not convert"),
        ({"maximise": "dye_concentratio"}, "Did you mean"),
        ({"maximise": LEFT, "reference": {DECAY: 0}}, "no requirement uses"),
    ],
)
def test_unclear_questions_are_refused(decaying, settings, message):
    with pytest.raises(InputError, match=message):
        littoral.design(decaying, {DECAY: (0, 1)}, **settings)
