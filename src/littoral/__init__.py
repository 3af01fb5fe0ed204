"""Littoral simulates seaweed, mussels and the water they live in.

The names in `__all__` are the public API; all else is private. Each is imported on first use, so that the command line
starts quickly.
"""

import importlib
from typing import TYPE_CHECKING, Any

from littoral.core.version import VERSION

if TYPE_CHECKING:
    from littoral.core.chemistry import mineral, organic, outside
    from littoral.core.compiling import compiled
    from littoral.core.declarations import Component, Diagnostic, Input, Pool, Process, Reaction, Setting, Sinking
    from littoral.core.errors import InputError, InputWarning, RunError
    from littoral.core.parameters import option, parameter
    from littoral.readers.reading import read
    from littoral.running.in_memory import run
    from littoral.scenario.assembly import load
    from littoral.scenario.loading import Scenario

__version__ = VERSION

_MODULES = {
    "core.chemistry": ("mineral", "organic", "outside"),
    "core.compiling": ("compiled",),
    "core.declarations": ("Component", "Diagnostic", "Input", "Pool", "Process", "Reaction", "Setting", "Sinking"),
    "core.errors": ("InputError", "InputWarning", "RunError"),
    "core.parameters": ("option", "parameter"),
    "readers.reading": ("read",),
    "running.in_memory": ("run",),
    "scenario.assembly": ("load",),
    "scenario.loading": ("Scenario",),
}

__all__ = [
    "Component",
    "Diagnostic",
    "Input",
    "InputError",
    "InputWarning",
    "Pool",
    "Process",
    "Reaction",
    "RunError",
    "Scenario",
    "Setting",
    "Sinking",
    "compiled",
    "load",
    "mineral",
    "option",
    "organic",
    "outside",
    "parameter",
    "read",
    "run",
]


def __getattr__(name: str) -> Any:
    for module, names in _MODULES.items():
        if name in names:
            return getattr(importlib.import_module(f"littoral.{module}"), name)
    raise AttributeError(f"module 'littoral' has no attribute '{name}'")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
