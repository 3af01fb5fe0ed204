"""Tells apart functions that compile to different code, although they have one name and one source file.

A factory makes such functions, and so does a module that is edited and loaded again.
"""

import hashlib
import sys
from collections.abc import Iterator
from enum import Enum
from functools import cache
from numbers import Number
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np

_LIBRARIES = sys.stdlib_module_names | {"numpy", "numba"}


@cache
def identity(function: Any) -> str:
    """A hash of its code, and of the constants and functions that the compiler takes into it."""
    return hashlib.sha256(repr(list(_parts(function, (), set()))).encode()).hexdigest()


def _parts(value: Any, names: tuple[str, ...], seen: set[object]) -> Iterator[object]:
    """`names` are those that the calling code mentions, and so may look up in a module."""
    value = vars(value).get("py_func", value) if callable(value) and hasattr(value, "__dict__") else value
    if isinstance(value, FunctionType):
        yield value.__module__, value.__qualname__
        if value not in seen and not _is_library(value.__module__):
            seen.add(value)
            yield from _of_function(value, seen)
    elif isinstance(value, ModuleType):
        yield value.__name__
        if (value, names) not in seen and not _is_library(value.__name__):
            seen.add((value, names))
            yield from _parts(tuple(vars(value)[it] for it in names if it in vars(value)), names, seen)
    elif isinstance(value, CodeType):
        yield value.co_code, value.co_names
        yield from _parts(value.co_consts, names, seen)
    elif isinstance(value, tuple):
        yield len(value)
        for item in value:
            yield from _parts(item, names, seen)
    else:
        yield _constant(value)


def _constant(value: Any) -> object:
    """In a form that is the same in every process."""
    if isinstance(value, frozenset):
        return sorted(map(repr, value))
    if isinstance(value, np.ndarray | np.generic):
        return value.dtype, value.shape, hashlib.sha256(value.tobytes()).digest()
    return value if isinstance(value, Number | str | bytes | Enum) else getattr(value, "__name__", type(value).__name__)


def _of_function(function: FunctionType, seen: set[object]) -> Iterator[object]:
    names = tuple(_names(function.__code__))
    enclosed = tuple(cell.cell_contents for cell in function.__closure__ or ())
    mentioned = tuple(function.__globals__[it] for it in names if it in function.__globals__)
    return _parts((function.__code__, function.__defaults__, enclosed, mentioned), names, seen)


def _names(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for inner in code.co_consts:
        yield from _names(inner) if isinstance(inner, CodeType) else ()


def _is_library(module: str | None) -> bool:
    return (module or "").partition(".")[0] in _LIBRARIES
