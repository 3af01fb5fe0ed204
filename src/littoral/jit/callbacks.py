"""Compiles a function of one column's records to a C function of many, which the engine calls by its address.

The function stays as it was written. It is called for each lane on local copies of the records, and LLVM turns that
loop into vector code, with masks for the branches. Where it cannot, the loop stays scalar and gives the same result.
"""

import hashlib
import math
import operator
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from types import FunctionType
from typing import Any, NamedTuple

import numba
import numpy as np
from llvmlite import ir
from numba.core import cgutils, types
from numba.extending import intrinsic, lower_builtin, models, register_model

from littoral.jit.cache import fingerprint
from littoral.jit.compiling import caching
from littoral.jit.identity import identity
from littoral.jit.inlining import inline
from littoral.jit.vectors import LANES

_NUMBER = ir.DoubleType()
_BYTES = np.dtype(np.float64).itemsize


class _SpreadArray(types.NestedArray):
    """An array in a record whose numbers lie a vector apart."""

    def __init__(self, shape: tuple[int, ...]) -> None:
        super().__init__(types.float64, shape)
        self.layout, self.name = "A", f"spread array{shape}"

    @property
    def strides(self) -> tuple[int, ...]:
        return tuple(LANES * stride for stride in super().strides)


register_model(_SpreadArray)(models.NestedArrayModel)


@lower_builtin(operator.getitem, _SpreadArray, types.Integer)
def _get_number(context: Any, builder: Any, called: Any, values: Any) -> Any:
    """Numba's own way with strides hides from LLVM which array is read."""
    kind = called.args[0]
    if kind.ndim > 1:
        plain = types.Array(types.float64, kind.ndim, "A")
        return context.get_function(operator.getitem, called.return_type(plain, called.args[1]))(builder, values)
    index = context.cast(builder, values[1], called.args[1], types.intp)
    index = builder.select(cgutils.is_neg_int(builder, index), builder.add(index, index.type(kind.shape[0])), index)
    first = context.make_array(kind)(context, builder, values[0]).data
    return builder.load(builder.gep(first, [builder.mul(index, index.type(LANES))], inbounds=True))


def _spread(record: Any) -> Any:
    """The same fields, with a vector from each number to the next."""
    fields: list[Any] = []
    for name, kind in record.members:
        spread = _SpreadArray(kind.shape) if isinstance(kind, types.NestedArray) else kind
        fields.append((name, {"type": spread, "offset": LANES * record.offset(name)}))
    return types.Record(fields, LANES * record.size, aligned=False)


class Argument(NamedTuple):
    """A record after the parameters. The function gets a copy of it."""

    record: np.dtype
    is_read: bool  # or else it starts as zeros
    is_written: bool
    fixed: tuple[tuple[str, float], ...] = ()  # fields that always have these values, so that branches on them vanish


def _places(builder: Any, start: Any, count: int, step: int = 1) -> list[Any]:
    first = builder.bitcast(start, _NUMBER.as_pointer())
    return [builder.gep(first, [cgutils.intp_t(index * step)], inbounds=True) for index in range(count)]


class _Copies:
    """Emits the moves of one argument between its vectors and the function's own record."""

    def __init__(self, builder: Any, argument: Argument, vectors: Any) -> None:
        self._builder, self._argument, self._vectors = builder, argument, vectors
        self._count = argument.record.itemsize // _BYTES
        self.record = builder.alloca(ir.ArrayType(_NUMBER, self._count))
        # Results wait here, so that LLVM knows that they change no input.
        self._waiting = builder.alloca(ir.ArrayType(_NUMBER, self._count * LANES))

    def _lane(self, vectors: Any, lane: Any) -> list[Any]:
        return _places(self._builder, _lane_of(self._builder, vectors, lane), self._count, LANES)

    def fetch(self, lane: Any) -> None:
        builder, argument = self._builder, self._argument
        own = _places(builder, self.record, self._count)
        vectors = self._waiting if argument.is_written else self._vectors
        for source, target in zip(self._lane(vectors, lane), own, strict=True):
            builder.store(builder.load(source) if argument.is_read else _NUMBER(0.0), target)
        for name, value in argument.fixed:
            builder.store(_NUMBER(value), own[(argument.record.names or ()).index(name)])

    def keep(self, lane: Any) -> None:
        own = _places(self._builder, self.record, self._count)
        for source, target in zip(own, self._lane(self._waiting, lane), strict=True):
            self._builder.store(self._builder.load(source), target)

    def spoil(self) -> None:
        """If the function raises, which a C function cannot pass on, its last results must not stand for new ones."""
        if self._argument.is_read:
            self._copy(self._vectors, self._waiting)
        for place in _places(self._builder, self._vectors, LANES):
            self._builder.store(_NUMBER(math.nan), place)

    def hand_over(self) -> None:
        self._copy(self._waiting, self._vectors)

    def _copy(self, source: Any, target: Any) -> None:
        cgutils.raw_memcpy(self._builder, target, source, cgutils.intp_t(self._count * LANES), _BYTES, align=_BYTES)


def _lane_of(builder: Any, vectors: Any, lane: Any) -> Any:
    return builder.gep(builder.bitcast(vectors, _NUMBER.as_pointer()), [lane], inbounds=True)


@contextmanager
def _each_lane(builder: Any) -> Iterator[Any]:
    """LLVM would unroll so short a loop before it came to vectorise it."""
    with cgutils.for_range(builder, cgutils.intp_t(LANES)) as loop:
        yield loop.index
        last = builder.block
    hints = ir.MDValue(builder.module, [], str(len(builder.module.metadata)))
    hints.operands = (hints, builder.module.add_metadata(["llvm.loop.unroll.disable"]))
    last.terminator.set_metadata("llvm.loop", hints)


def _loop(function: Callable[..., None], parameters: np.dtype, arguments: tuple[Argument, ...]) -> Any:
    kinds = (_spread(numba.from_dtype(parameters)), *(numba.from_dtype(it.record) for it in arguments))

    def generate(context: Any, builder: Any, _: Any, values: Any) -> Any:
        shares, constants, *addresses = cgutils.unpack_tuple(builder, values[0])
        typed = context.typing_context.resolve_value_type(function)
        call = context.get_function(typed, typed.get_call_type(context.typing_context, kinds, {}))
        with builder.goto_entry_block():
            copies = [_Copies(builder, *pair) for pair in zip(arguments, addresses, strict=False)]
        written = [copy for copy, it in zip(copies, arguments, strict=True) if it.is_written]
        for copy in written:
            copy.spoil()
        with _each_lane(builder) as lane:
            for copy in copies:
                copy.fetch(lane)
            records = [_lane_of(builder, constants, lane), *(copy.record for copy in copies)]
            with builder.if_then(builder.fcmp_ordered(">", builder.load(_lane_of(builder, shares, lane)), _NUMBER(0))):
                call(
                    builder,
                    [builder.bitcast(*it) for it in zip(records, map(context.get_value_type, kinds), strict=True)],
                )
            for copy in written:
                copy.keep(lane)
        for copy in written:
            copy.hand_over()
        return context.get_dummy_value()

    return intrinsic(lambda _, addresses: (types.none(addresses), generate))


def _entry(shares: Any, parameters: Any, first: Any, second: Any, third: Any, fourth: Any) -> None:
    """The pattern of every callback. Each copy has a `loop` of its own among its globals."""
    loop((shares, parameters, first, second, third, fourth))  # type: ignore[name-defined]  # noqa: F821


@cache
def callback(function: Callable[..., None], parameters: np.dtype, arguments: tuple[Argument, ...]) -> Any:
    """The engine never sees the function's type, so a new combination of processes compiles nothing.

    The callback takes six addresses of vectors: the lanes' shares, the parameters, and up to four arguments. The
    function is called only where the share is positive.
    """
    inline(function, error_model="numpy")
    entry = FunctionType(_entry.__code__, {"loop": _loop(function, parameters, arguments), "__name__": __name__})
    # Numba keeps compiled code under this name, and sees only the pattern: it cannot tell one function from another.
    name = repr((identity(function), parameters, arguments, fingerprint(Path(__file__), __name__)))
    entry.__qualname__ = f"{function.__name__}_{hashlib.sha256(name.encode()).hexdigest()[:16]}"
    with caching(function) as can_cache:
        return numba.cfunc(types.void(*[types.voidptr] * 6), cache=can_cache, error_model="numpy")(entry)
