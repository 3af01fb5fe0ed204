"""A process's function that raises, or gives no number, stops the run."""

import math
from typing import ClassVar

import pytest
from support import BOX, COLUMN, scenario

import littoral
from littoral import Component, Diagnostic, Pool, Process
from littoral.scenario import schema

BASIN = {"type": "basin", "bathymetry": {"size": ["400 m", "100 m"], "cells": [4, 1], "depth": "10 m"}}

pytestmark = pytest.mark.filterwarnings("ignore::pytest.PytestUnraisableExceptionWarning")


def idle(p, water, own, rate, report):
    report.depth = water.top


def raises_when_warm(p, water, own, result):
    if water.temperature > 10:
        raise ValueError("too warm")


def has_no_bottom_when_warm(p, water, own, span):
    span.bottom = math.nan if water.temperature > 10 else 2.0


@pytest.mark.parametrize("domain", [BOX, COLUMN, BASIN], ids=["box", "column", "basin"])
@pytest.mark.parametrize(
    ("role", "function", "has_stock"),
    [
        ("extent", raises_when_warm, True),
        ("extent", has_no_bottom_when_warm, True),
        ("extent", has_no_bottom_when_warm, False),
        ("events", raises_when_warm, True),
        ("canopy", raises_when_warm, True),
    ],
)
def test_the_run_stops_only_once_the_function_fails(monkeypatch, domain, role, function, has_stock):
    class Plugin(Process):
        citation: ClassVar[str] = ""

        def components(self, setting):
            pools = [Pool("biomass", "g/m2", "what hangs there", initial=1.0)] * has_stock
            declared = {"pools": pools, "diagnostics": [Diagnostic("depth", "m", "of the layer")], role: function}
            return [Component("span", idle, span=(1.0, 2.0), needs=["temperature"], **declared)]

    def run(temperature):
        forcing = {"temperature": temperature, "salinity": 30, "wind_speed": 0}
        forcing |= {} if domain is BASIN else {"current_speed": 0.1}
        water = {"nitrate": "1 g/m3"}
        described = scenario({"it": {"type": "plugin"}}, domain=domain, days=1, forcing=forcing, initial=water)
        return littoral.run(described, {"version": 2})

    monkeypatch.setattr(schema, "process_class", lambda _: Plugin)
    assert run(5).nitrate[-1].values == pytest.approx(1)
    breaks_the_flow = role == "canopy" and domain is BASIN
    with pytest.raises(littoral.RunError, match="unstable" if breaks_the_flow else "finite"):
        run(15)


def test_failing_events_without_a_stock_leave_that_of_the_next_process_alone(monkeypatch):
    class Plugin(Process):
        citation: ClassVar[str] = ""
        has_stock: bool = littoral.option(False, "or else it has events")

        def components(self, setting):
            stock = {"pools": [Pool("biomass", "g/m2", "what lies there", initial=1.0)]}
            declared = stock if self.has_stock else {"events": raises_when_warm}
            return [Component("bed", idle, diagnostics=[Diagnostic("depth", "m", "of the layer")], **declared)]

    monkeypatch.setattr(schema, "process_class", lambda _: Plugin)
    processes = {"first": {"type": "plugin"}, "second": {"type": "plugin", "has_stock": True}}
    assert (littoral.run(scenario(processes, days=1), {"forcing.temperature": 15}).second_biomass == 1).all()
