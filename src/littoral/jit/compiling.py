"""The few ways in which Littoral uses Numba.

Compiled code neither allocates nor counts references (`_nrt=False`): on a column of fifteen layers the counting would
cost more than the arithmetic. Python makes every array. Fast-math stays off, so that vector and scalar code agree to
the last bit.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any, TypeVar, cast

import numba
import numpy as np
from llvmlite import ir
from numba.core import cgutils, event, types
from numba.extending import intrinsic

from littoral.core.arrays import Array
from littoral.jit.cache import cache_folder
from littoral.jit.inlining import inline

Function = TypeVar("Function", bound=Callable[..., Any])
Record = Any  # one element of a structured array: fields are read and written by name

_OPTIONS: dict[str, Any] = {"error_model": "numpy", "_nrt": False}


def compiled(function: Function) -> Function:
    """Let compiled code call this function. Called from Python, it is plain Python."""
    inline(function, **_OPTIONS)
    return function


def vectorised(function: Function) -> Function:
    """As `compiled`, for a loop that LLVM is to vectorise. It does so alone, and not once the loop is inlined."""
    inline(function, optimised_first=True, **_OPTIONS)
    return function


def kernel(function: Function) -> Function:
    """Compile a function that Python calls, and keep it on disk."""
    with caching(function) as can_cache:
        return cast(Function, numba.njit(cache=can_cache, nogil=True, **_OPTIONS)(function))


@cache
def by_address(function: Callable[..., None], *records: Any) -> Any:
    """Compile a function of records to a C function, for `call`."""
    with caching(function) as can_cache:
        return numba.cfunc(types.void(*records), cache=can_cache, **_OPTIONS)(function)


@contextmanager
def caching(function: Callable[..., Any]) -> Iterator[bool]:
    """Point Numba at the function's own cache folder while it is decorated; says whether there is one."""
    folder = cache_folder(function.__module__)
    settings: Any = numba.config
    before, settings.CACHE_DIR = settings.CACHE_DIR, str(folder or "")
    try:
        yield folder is not None
    finally:
        settings.CACHE_DIR = before


class _CompileListener(event.Listener):
    def __init__(self, notify: Callable[[], None]) -> None:
        self._announce = notify

    def on_start(self, _: Any) -> None:
        self._announce()

    def on_end(self, _: Any) -> None:
        pass


@contextmanager
def on_compile(notify: Callable[[], None]) -> Iterator[None]:
    """Call `notify` whenever code is really compiled, not just loaded from the cache."""
    with event.install_listener("numba:run_pass", _CompileListener(notify)):
        yield


@intrinsic
def _call(_: Any, address: Any, values: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        parts = cgutils.unpack_tuple(builder, arguments[1], len(values))
        function_type = ir.FunctionType(ir.VoidType(), [part.type for part in parts])
        builder.call(builder.inttoptr(arguments[0], function_type.as_pointer()), parts)
        return context.get_dummy_value()

    return types.void(address, values), generate


def record_view(dtype: np.dtype) -> Callable[[Array, int], Record]:
    """A compiled function that views a flat array, from an offset on, as one record of this type."""
    record = numba.from_dtype(dtype)

    @intrinsic
    def view(_: Any, array: Any, offset: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            data = context.make_array(array)(context, builder, arguments[0]).data
            return builder.bitcast(builder.gep(data, [arguments[1]]), context.get_value_type(record))

        return record(array, types.intp), generate

    return cast(Callable[[Array, int], Record], view)


# For compiled code only: call a C function with some pointers, records or tuples.
call = cast(Callable[[int, tuple[Any, ...]], None], _call)


@compiled
def clear(values: Any) -> None:
    for index in range(len(values)):
        values[index] = 0.0
