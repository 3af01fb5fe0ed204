"""Gives one component of a process its records and its place in the engine's arrays."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numba.core.errors import TypingError

from littoral.core.arrays import Array
from littoral.core.declarations import Component, Diagnostic, Process
from littoral.core.errors import RunError
from littoral.core.variables import variable_prefix
from littoral.engine.records import CANOPY, CELL, SPAN, floats
from littoral.jit.callbacks import Argument, callback

CURRENT_INSIDE = Diagnostic("current_inside", "m/s", "speed of the current inside the farm", "mean")


@dataclass
class Binding:
    """A component within a scenario, under the name that the user gave its process."""

    name: str
    process: Process
    component: Component
    index: int  # among the components of all processes
    own_start: int = 0  # in a layer's row if it lives in the water, otherwise among the stocks
    first_output: int = 0
    flows: dict[str, int] = field(default_factory=dict)  # the first flow of "reactions", "harvest" and "seed"

    @cached_property
    def prefix(self) -> str:
        return variable_prefix(self.name)

    @property
    def in_water(self) -> bool:
        return self.component.place == "water"

    @cached_property
    def own_names(self) -> list[str]:
        return [*(pool.name for pool in self.component.pools), *self.component.memory]

    @cached_property
    def rate_names(self) -> list[str]:
        return [*(it.name for it in self.component.reactions), *(it.name for it in self.component.sinking)]

    @cached_property
    def report(self) -> np.dtype:
        return _report(self.component.diagnostics)

    @cached_property
    def parameters(self) -> Array:
        """One record of the process's numbers and switches, and the component's constants and inputs."""
        described = self.process.descriptions()
        values = {
            name: np.nan if value is None else value
            for name, value in self.process
            if isinstance(value, bool) or (described[name].unit and not isinstance(value, list | tuple))
        }
        values |= {item.name: 0.0 for item in self.component.inputs} | dict(self.component.constants)
        values = values or {"unused": 0.0}
        dtype = np.dtype([(name, np.float64, np.shape(value)) for name, value in values.items()])
        return np.array([tuple(values.values())], dtype)

    def stock_slots(self, name: str) -> Array:
        """Where one of its pools lies among the stocks, for each section."""
        return self.own_start + len(self.own_names) * np.arange(self.component.sections) + self.own_names.index(name)

    def seed(self) -> list[float]:
        """Its stocks when freshly seeded, with the pools shared out over the sections."""
        sections = self.component.sections
        return [*(pool.initial / sections for pool in self.component.pools), *self.component.memory.values()] * sections

    def addresses(self, is_reported: bool) -> dict[str, int]:
        """Compile its functions, or load them from the cache. Unless it `is_reported`, a step skips its diagnostics."""
        component, own, rate = self.component, floats(self.own_names), Argument(floats(self.rate_names), False, True)
        # Without what the engine reports itself, so that one compiled function serves with drag and without.
        report = _report([it for it in component.diagnostics if it is not CURRENT_INSIDE])

        def address(function: Callable[..., None] | None, *results: Argument, reporting: bool = False) -> int:
            water = Argument(CELL, True, False, (("reporting", float(reporting)),))
            stock = Argument(own, True, function is component.events and bool(self.own_names))
            return _address(function, self.parameters.dtype, (water, stock, *results))

        return {
            "rates": address(component.rates, rate, Argument(report, False, is_reported), reporting=is_reported),
            "reports": address(component.rates, rate, Argument(report, False, True), reporting=True),
            "events": address(component.events, rate),
            "extent": address(component.extent, Argument(SPAN, True, True)),
            "canopy": address(component.canopy, Argument(CANOPY, False, True)),
        }


def _report(diagnostics: Sequence[Diagnostic]) -> np.dtype:
    shapes = [(item.name, (len(item.along.values),) if item.along else ()) for item in diagnostics]
    return np.dtype([(name, np.float64, shape) for name, shape in shapes]) if shapes else floats([])


def _address(function: Callable[..., None] | None, parameters: np.dtype, arguments: tuple[Argument, ...]) -> int:
    if function is None:
        return 0
    try:
        return int(callback(function, parameters, arguments).address)
    except TypingError as error:
        fault = str(error).split("\nDuring:")[0].partition("\n")[2].partition(" of type Record")[0][:400].strip()
        raise RunError(f"{function.__module__}.{function.__name__} does not compile: {fault}") from error


def offset_in(record: np.dtype, name: str) -> int:
    """The position of a field, counted in numbers."""
    assert record.fields is not None
    return int(record.fields[name][1]) // np.dtype(np.float64).itemsize


def size_of(record: np.dtype) -> int:
    return record.itemsize // np.dtype(np.float64).itemsize
