"""A number for each vector lane, which compiled code adds, multiplies and compares like a single one.

A comparison gives a mask, for `where`, `&`, `|`, `~` and `any_lane`. Every lane gets exactly the scalar result.
"""

import math
import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba.core import cgutils, types
from numba.core.typeconv import Conversion
from numba.core.typing.templates import AbstractTemplate, infer_global, signature
from numba.extending import lower_builtin, lower_cast, models, register_model

from littoral.core.arrays import Array

LANES = 8  # one register of AVX-512; other processors take it in two or four
Lanes = Any
Mask = Any
_CACHE_LINE = 64  # bytes
NUMBERS, _FLAGS = ir.VectorType(ir.DoubleType(), LANES), ir.VectorType(ir.IntType(1), LANES)


class _LanesType(types.Type):
    def can_convert_from(self, context: Any, other: Any) -> Any:
        """Never exactly, or a call with numbers could get what was compiled for lanes."""
        conversion = context.can_convert(other, types.float64) if isinstance(other, types.Number) else None
        return conversion and max(conversion, Conversion.safe)

    def unify(self, context: Any, other: Any) -> Any:
        return self if isinstance(other, types.Number) else None


class _MaskType(types.Type):
    pass


lanes_type, _mask_type = _LanesType("lanes"), _MaskType("mask")
_SCALARS = {lanes_type: types.float64, _mask_type: types.boolean}
register_model(_LanesType)(lambda manager, kind: models.PrimitiveModel(manager, kind, NUMBERS))
register_model(_MaskType)(lambda manager, kind: models.PrimitiveModel(manager, kind, _FLAGS))


def splat(builder: Any, vector: Any, value: Any) -> Any:
    first = builder.insert_element(vector(ir.Undefined), value, cgutils.int32_t(0))
    return builder.shuffle_vector(first, first, ir.VectorType(cgutils.int32_t, LANES)(None))


@lower_cast(types.Number, _LanesType)
def _broadcast(context: Any, builder: Any, given: Any, _: Any, value: Any) -> Any:
    return splat(builder, NUMBERS, context.cast(builder, value, given, types.float64))


def _define(function: Any, result: Any, operands: tuple[Any, ...], emit: Callable[..., Any]) -> None:
    """Give an operator or a built-in function its meaning where an operand is lanes or a mask."""

    def generic(_: Any, given: Any, __: Any) -> Any:
        is_ours = len(given) == len(operands) and operands[0] in given
        return signature(result, *operands) if is_ours else None

    infer_global(function)(type("OnLanes", (AbstractTemplate,), {"generic": generic}))
    lower_builtin(function, *operands)(lambda _, builder, __, values: emit(builder, *values))


def _choose(comparison: str) -> Callable[..., Any]:
    """The first is kept unless the second is beyond it, so that a NaN there is not hidden."""
    return lambda builder, one, other: builder.select(builder.fcmp_ordered(comparison, other, one), other, one)


for _name, _emit in {"add": "fadd", "sub": "fsub", "mul": "fmul", "truediv": "fdiv"}.items():
    for _function in (getattr(operator, _name), getattr(operator, f"i{_name}")):
        _define(_function, lanes_type, (lanes_type, lanes_type), getattr(ir.IRBuilder, _emit))
for _name, _symbol in {"lt": "<", "le": "<=", "gt": ">", "ge": ">=", "eq": "=="}.items():
    _define(
        getattr(operator, _name),
        _mask_type,
        (lanes_type, lanes_type),
        lambda builder, one, other, symbol=_symbol: builder.fcmp_ordered(symbol, one, other),
    )
for _name, _emit in {"and_": "and_", "iand": "and_", "or_": "or_", "ior": "or_"}.items():
    _define(getattr(operator, _name), _mask_type, (_mask_type, _mask_type), getattr(ir.IRBuilder, _emit))
_define(operator.invert, _mask_type, (_mask_type,), lambda builder, mask: builder.xor(mask, _FLAGS([1] * LANES)))
_define(operator.neg, lanes_type, (lanes_type,), ir.IRBuilder.fneg)


def call_intrinsic(builder: Any, name: str, *values: Any) -> Any:
    """One of LLVM's functions whose result has the type of its arguments, on numbers or on lanes."""
    kind = values[0].type
    suffix = f"v{LANES}f64" if kind == NUMBERS else "f64"
    function_type = ir.FunctionType(kind, [kind] * len(values))
    return builder.call(cgutils.get_or_insert_function(builder.module, function_type, f"llvm.{name}.{suffix}"), values)


def _of_llvm(name: str) -> Callable[..., Any]:
    return lambda builder, value: call_intrinsic(builder, name, value)


def register(function: Callable[..., Any], typed: Callable[[Any], Any], emit: Callable[..., Any]) -> None:
    """Let compiled code call a function. `typed` gives its signature for the types given, and `emit` its code."""
    template = type("Primitive", (AbstractTemplate,), {"key": function, "generic": lambda _, given, __: typed(given)})
    infer_global(function, types.Function(template))
    lower_builtin(function, types.VarArg(types.Any))(lambda _, builder, __, values: emit(builder, *values))


def _primitive(
    result: Any, *operands: Any, in_python: Any = None, or_scalar: bool = False
) -> Callable[[Callable[..., Any]], Callable[..., Any]]:
    """A function for compiled code, from one that emits its instructions. `or_scalar` lets it take numbers alone."""

    def define(emit: Callable[..., Any]) -> Callable[..., Any]:
        def function(*arguments: Any) -> Any:
            if in_python is None:
                raise TypeError("only compiled code has lanes")
            return in_python(*arguments)

        def typed(given: Any) -> Any:
            is_scalar = or_scalar and not {lanes_type, _mask_type} & set(given)
            kinds = [_SCALARS[it] if is_scalar else it for it in (result, *operands)]
            return signature(*kinds) if len(given) == len(operands) else None

        register(function, typed, emit)
        return function

    return define


larger = _primitive(lanes_type, lanes_type, lanes_type, in_python=np.maximum, or_scalar=True)(_choose(">"))
smaller = _primitive(lanes_type, lanes_type, lanes_type, in_python=np.minimum, or_scalar=True)(_choose("<"))
where = _primitive(lanes_type, _mask_type, lanes_type, lanes_type, in_python=np.where, or_scalar=True)(
    ir.IRBuilder.select
)
in_every_lane = _primitive(lanes_type, lanes_type)(lambda _, value: value)
lane_numbers = _primitive(lanes_type)(lambda _: NUMBERS([float(lane) for lane in range(LANES)]))
of_lane = _primitive(types.float64, lanes_type, types.intp)(ir.IRBuilder.extract_element)
square_root = _primitive(lanes_type, lanes_type, in_python=np.sqrt, or_scalar=True)(_of_llvm("sqrt"))
magnitude = _primitive(lanes_type, lanes_type, in_python=np.abs, or_scalar=True)(_of_llvm("fabs"))
whole_part = _primitive(lanes_type, lanes_type)(_of_llvm("trunc"))


@_primitive(types.boolean, _mask_type)
def any_lane(builder: Any, mask: Any) -> Any:
    bits = ir.IntType(LANES)
    return builder.icmp_unsigned("!=", builder.bitcast(mask, bits), bits(0))


@_primitive(types.float64, types.float64, lanes_type)
def add_in_order(builder: Any, total: Any, values: Any) -> Any:
    for lane in range(LANES):
        total = builder.fadd(total, builder.extract_element(values, cgutils.int32_t(lane)))
    return total


@_primitive(lanes_type, types.float64, lanes_type)
def sums_before(builder: Any, total: Any, values: Any) -> Any:
    """What `add_in_order` has reached when it comes to each lane."""
    sums = NUMBERS(ir.Undefined)
    for lane in map(cgutils.int32_t, range(LANES)):
        sums = builder.insert_element(sums, total, lane)
        total = builder.fadd(total, builder.extract_element(values, lane))
    return sums


@_primitive(types.float64, lanes_type)
def largest(builder: Any, values: Any) -> Any:
    function_type = ir.FunctionType(ir.DoubleType(), [NUMBERS])
    name = f"llvm.vector.reduce.fmax.v{LANES}f64"
    return builder.call(cgutils.get_or_insert_function(builder.module, function_type, name), [values])


def _lane_by_lane(name: str, in_python: Callable[[float], float], *fixed: float) -> Callable[..., Any]:
    """A function of the C library, called for each lane that a mask marks. The others get zero."""

    def for_one(builder: Any, value: Any, is_wanted: Any) -> Any:
        result = cgutils.alloca_once_value(builder, value.type(0.0))
        with builder.if_then(is_wanted):
            builder.store(call_intrinsic(builder, name, *map(value.type, fixed), value), result)
        return builder.load(result)

    def emit(builder: Any, values: Any, mask: Any) -> Any:
        if values.type != NUMBERS:
            return for_one(builder, values, mask)
        for lane in map(cgutils.int32_t, range(LANES)):
            result = for_one(builder, builder.extract_element(values, lane), builder.extract_element(mask, lane))
            values = builder.insert_element(values, result, lane)
        return values

    def on_a_number(value: float, is_wanted: bool) -> float:
        return in_python(value) if is_wanted else 0.0

    return _primitive(lanes_type, lanes_type, _mask_type, in_python=on_a_number, or_scalar=True)(emit)


# For the physics. Turbulence magnifies the last bit, in which the faster functions of `elementary` differ.
exp_where, log_where = _lane_by_lane("exp", math.exp), _lane_by_lane("log", math.log)
power_of_ten_where = _lane_by_lane("pow", lambda exponent: 10.0**exponent, 10.0)


def aligned_zeros(count: int, record: np.dtype) -> Array:
    """Starting on a cache line, or every vector would straddle two."""
    size = count * record.itemsize
    memory = np.zeros(size + _CACHE_LINE, np.uint8)
    start = -memory.ctypes.data % _CACHE_LINE
    return memory[start : start + size].view(record)
