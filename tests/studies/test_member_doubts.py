"""A study says what a single run would, whichever variables it keeps."""

import json
from dataclasses import replace

import pytest
from support import SURROUNDINGS, WATER, example_process, scenario

import littoral
from littoral.engine.ledger import Ledger
from littoral.processes.tracer import Tracer

# Without nitrogen to store, only light can add to its weight.
FORCING = SURROUNDINGS | WATER | {"nitrate": "0 g/m3", "ammonium": "0 g/m3"}
KELP = scenario({"kelp": example_process("sugar_kelp")}, days=40, forcing=FORCING, initial={})


def swept(*lights):
    varied = {"forcing.par": [f"{it} umol/m2/s" for it in lights]}
    return littoral.sweep(KELP, varied, measures=["mean(temperature)"], variables=["par"], workers=1)


def test_sound_members_raise_no_doubt_and_keep_only_what_was_asked_for():
    study = swept(200, 300)
    assert json.loads(study.attrs["caveats"]) == []
    assert not {"nitrogen_total", "kelp_standing_dry_weight"} & set(study)


def test_a_crop_in_the_dark_is_pointed_out():
    with pytest.warns(littoral.InputWarning, match="in some runs kelp hardly grew"):
        study = swept(0, 300)
    assert json.loads(study.attrs["caveats"]) == ["in some runs a crop hardly grew"]


def test_a_budget_that_does_not_close_is_pointed_out(monkeypatch):
    crossing = Ledger.crossing
    monkeypatch.setattr(Ledger, "crossing", lambda ledger: 0.999 * crossing(ledger))
    with pytest.warns(littoral.InputWarning, match="in some runs a budget does not close"):
        study = swept(200, 300)
    assert json.loads(study.attrs["caveats"]) == ["in some runs a budget does not close"]


def refuses_fast_decay(p, water, own, rate, report):
    if p.decay > 0.5:
        raise ValueError("too fast")


@pytest.mark.filterwarnings("ignore::pytest.PytestUnraisableExceptionWarning")
def test_a_process_that_raises_in_one_member_does_not_fail_its_neighbours(decaying, monkeypatch):
    components = Tracer.components
    monkeypatch.setattr(
        Tracer, "components", lambda *given: [replace(it, rates=refuses_fast_decay) for it in components(*given)]
    )
    study = littoral.sweep(decaying, {"processes.dye.decay": [0.1, 1, 0.2], "time.stop": ["2021-04-02"]}, workers=1)
    assert [bool(it) for it in study.failure.values.ravel()] == [False, True, False]
