"""The numbers of a contiguous row on lanes, such as the tracers of a cell or the layers of a face.

Rows are too short for LLVM to vectorise a loop over them well. Only compiled code can call these functions.
"""

from collections.abc import Callable
from typing import Any, cast

import numpy as np
from llvmlite import ir
from numba.core import cgutils, types
from numba.extending import intrinsic

from littoral.core.arrays import Array
from littoral.jit.compiling import compiled
from littoral.jit.vectors import LANES, NUMBERS, Lanes, aligned_zeros, lanes_type, splat

_INDICES = ir.VectorType(cgutils.intp_t, LANES)
_ALIGNMENT = cgutils.int32_t(np.dtype(np.float64).itemsize)


def _within(context: Any, builder: Any, kind: Any, row: Any, first: Any) -> tuple[Any, Any]:
    """The address of a row's numbers from the first on, and the mask of those that the row has."""
    assert (kind.dtype, kind.ndim, kind.layout) == (types.float64, 1, "C")
    array = context.make_array(kind)(context, builder, row)
    left = splat(builder, _INDICES, builder.sub(builder.extract_value(array.shape, 0), first))
    address = builder.bitcast(builder.gep(array.data, [first]), NUMBERS.as_pointer())
    return address, builder.icmp_signed("<", _INDICES(list(range(LANES))), left)


def _masked(builder: Any, name: str, result: Any, *values: Any) -> Any:
    function_type = ir.FunctionType(result, [it.type for it in values])
    function = cgutils.get_or_insert_function(builder.module, function_type, f"llvm.masked.{name}.v{LANES}f64.p0")
    return builder.call(function, values)


@intrinsic
def _lanes_at(_: Any, row: Any, first: Any) -> Any:
    def generate(context: Any, builder: Any, __: Any, values: Any) -> Any:
        address, mask = _within(context, builder, row, *values)
        return _masked(builder, "load", NUMBERS, address, _ALIGNMENT, mask, NUMBERS(None))

    return lanes_type(row, types.intp), generate


@intrinsic
def _put_lanes(_: Any, row: Any, first: Any, lanes: Any) -> Any:
    def generate(context: Any, builder: Any, __: Any, values: Any) -> Any:
        address, mask = _within(context, builder, row, *values[:2])
        _masked(builder, "store", ir.VoidType(), values[2], address, _ALIGNMENT, mask)
        return context.get_dummy_value()

    return types.none(row, types.intp, lanes_type), generate


def _collect(builder: Any, indices: Any, number_at: Callable[[Any], Any]) -> Any:
    numbers, whole = NUMBERS(ir.Undefined), builder.fptosi(indices, _INDICES)
    for lane in map(cgutils.int32_t, range(LANES)):
        numbers = builder.insert_element(numbers, number_at(builder.extract_element(whole, lane)), lane)
    return numbers


@intrinsic
def _shuffle(_: Any, lanes: Any, indices: Any) -> Any:
    def generate(_: Any, builder: Any, __: Any, values: Any) -> Any:
        return _collect(builder, values[1], lambda index: builder.extract_element(values[0], index))

    return lanes_type(lanes_type, lanes_type), generate


@intrinsic
def _gather(_: Any, row: Any, indices: Any) -> Any:
    def generate(context: Any, builder: Any, __: Any, values: Any) -> Any:
        data = context.make_array(row)(context, builder, values[0]).data
        return _collect(builder, values[1], lambda index: builder.load(builder.gep(data, [index])))

    return lanes_type(row, lanes_type), generate


# A row's numbers from an index on. Lanes beyond its end read zero, and are not written.
lanes_at = cast(Callable[[Array, int], Lanes], _lanes_at)
put_lanes = cast(Callable[[Array, int, Lanes], None], _put_lanes)
# A row's numbers at these whole indices, each of which must lie within it.
gather = cast(Callable[[Array, Lanes], Lanes], _gather)
_rearranged = cast(Callable[[Lanes, Lanes], Lanes], _shuffle)


def scratch_vectors(names: str, rows: int, length: int) -> Array:
    """`[row, vector]` of records with a whole vector under each name. Having no mask, they reread quickly."""
    record = np.dtype([(name, np.float64, (LANES,)) for name in names.split()])
    vectors = -(-length // LANES)
    return aligned_zeros(rows * vectors, record).reshape(rows, vectors)


@compiled
def firsts(row: Array) -> range:
    """The index at which each vector of a row starts."""
    return range(0, len(row), LANES)


@compiled
def pick(row: Array, indices: Lanes) -> Lanes:
    """As `gather`, but faster for a row that fits in one vector."""
    return _rearranged(lanes_at(row, 0), indices) if len(row) <= LANES else gather(row, indices)


@compiled
def add_scaled(total: Array, values: Array, scale: float) -> None:
    for first in firsts(total):
        put_lanes(total, first, lanes_at(total, first) + scale * lanes_at(values, first))
