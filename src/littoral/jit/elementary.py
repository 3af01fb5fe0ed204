"""Exponentials and logarithms in plain arithmetic, because a call to the C library keeps a loop off the vector lanes.

In compiled code they take a number or lanes, give the same for both, and are within a few units of the last place.
Called from Python, they are the standard library's.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from llvmlite import ir
from numba.core import types
from numba.core.typing.templates import signature

from littoral.jit.vectors import call_intrinsic, lanes_type, register

# ln 2 in two parts. The first ends in zeros, so that its product with any exponent is exact.
_LN2_HIGH = math.ldexp(round(math.ldexp(math.log(2), 32)), -32)
_LN2_LOW = -4.2009150726810846e-11
_FRACTION_BITS, _EXPONENT_BIAS = 52, 1023
_ROUNDER = 1.5 * 2.0**_FRACTION_BITS  # adding it leaves the nearest integer in the lowest bits
_LEAST_EXPONENT, _GREATEST_EXPONENT = -746.0, 710.0  # beyond these the result is 0 or infinite
_LEAST_NORMAL, _LIFT = 2.0**-1022, 54
_EXP_SERIES = [1 / math.factorial(order) for order in range(2, 14)]
_LOG_SERIES = [2 / order for order in range(3, 23, 2)]


@dataclass(frozen=True)
class _Term:
    """A number or lanes in LLVM, so that formulas can be written as such."""

    builder: Any
    value: Any

    def _like(self, other: Any) -> Any:
        if isinstance(other, _Term):
            return other.value
        kind = self.value.type
        return kind([other] * kind.count if isinstance(kind, ir.VectorType) else other)

    def apply(self, instruction: str, other: Any) -> "_Term":
        return _Term(self.builder, getattr(self.builder, instruction)(self.value, self._like(other)))

    def __add__(self, other: Any) -> "_Term":
        return self.apply("fadd", other)

    def __sub__(self, other: Any) -> "_Term":
        return self.apply("fsub", other)

    def __mul__(self, other: Any) -> "_Term":
        return self.apply("fmul", other)

    def __truediv__(self, other: Any) -> "_Term":
        return self.apply("fdiv", other)

    def times_plus(self, factor: Any, addend: Any) -> "_Term":
        values = (self.value, self._like(factor), self._like(addend))
        return _Term(self.builder, call_intrinsic(self.builder, "fmuladd", *values))

    def choose(self, comparison: str, limit: Any, then: Any, otherwise: Any) -> "_Term":
        """A NaN fails every comparison."""
        holds = self.builder.fcmp_ordered(comparison, self.value, self._like(limit))
        return _Term(self.builder, self.builder.select(holds, self._like(then), self._like(otherwise)))

    def recast(self, element: Any) -> "_Term":
        kind = self.value.type
        wanted = ir.VectorType(element, kind.count) if isinstance(kind, ir.VectorType) else element
        return _Term(self.builder, self.builder.bitcast(self.value, wanted))

    @property
    def bits(self) -> "_Term":
        return self.recast(ir.IntType(64))

    @property
    def number(self) -> "_Term":
        return self.recast(ir.DoubleType())


def _bits_of(number: float) -> int:
    return int(np.float64(number).view(np.int64))


def _polynomial(x: _Term, coefficients: Sequence[Any]) -> _Term:
    """In pairs, since Horner's rule would wait for each product in turn."""
    pairs = [x.times_plus(high, low) for low, high in zip(coefficients[::2], coefficients[1::2], strict=False)]
    rest = [*pairs, *coefficients[2 * len(pairs) :]]
    return rest[0] if len(rest) == 1 else _polynomial(x * x, rest)


def _power_of_two(rounded: _Term) -> _Term:
    """Of the integer in the lowest bits."""
    return rounded.bits.apply("add", _EXPONENT_BIAS).apply("shl", _FRACTION_BITS).number


def _exp_parts(x: _Term) -> tuple[_Term, _Term, _Term]:
    """With x = k ln 2 + r: exp x, k, and exp r - 1."""
    x = x.choose("<", _LEAST_EXPONENT, _LEAST_EXPONENT, x)
    x = x.choose(">", _GREATEST_EXPONENT, _GREATEST_EXPONENT, x)
    doublings = x.times_plus(1 / math.log(2), _ROUNDER) - _ROUNDER
    rest = doublings.times_plus(-_LN2_LOW, doublings.times_plus(-_LN2_HIGH, x))
    excess = (rest * rest).times_plus(_polynomial(rest, _EXP_SERIES), rest)
    # In two halves, since the whole power may lie outside the range of numbers where the result does not.
    half = doublings.times_plus(0.5, _ROUNDER)
    other_half = doublings - (half - _ROUNDER) + _ROUNDER
    return (excess + 1.0) * _power_of_two(half) * _power_of_two(other_half), doublings, excess


def _exp(x: _Term) -> _Term:
    return _exp_parts(x)[0]


def _expm1(x: _Term) -> _Term:
    whole, doublings, excess = _exp_parts(x)
    return doublings.choose("==", 0.0, excess, whole - 1.0)


def _log(x: _Term) -> _Term:
    """With x = 2^k m and m near 1, ln m = 2 artanh((m - 1) / (m + 1))."""
    bits = x.choose("<", _LEAST_NORMAL, x * 2.0**_LIFT, x).bits
    exponent = bits.apply("add", _bits_of(1.0) - _bits_of(math.sqrt(0.5))).apply("lshr", _FRACTION_BITS)
    near_one = bits.apply("sub", exponent.apply("shl", _FRACTION_BITS)).apply("add", _bits_of(1.0)).number
    doublings = exponent.apply("add", _bits_of(_ROUNDER) - _EXPONENT_BIAS).number - _ROUNDER
    doublings = x.choose("<", _LEAST_NORMAL, doublings - float(_LIFT), doublings)
    ratio = (near_one - 1.0) / (near_one + 1.0)
    square = ratio * ratio
    small = (ratio * square).times_plus(_polynomial(square, _LOG_SERIES), doublings * _LN2_LOW)
    found = doublings.times_plus(_LN2_HIGH, ratio.times_plus(2.0, small))
    return x.choose(">", 0.0, x.choose("<", math.inf, found, x), x.choose("==", 0.0, -math.inf, math.nan))


def _power(base: _Term, exponent: _Term) -> _Term:
    return exponent.choose("==", 0.0, 1.0, _exp(exponent * _log(base)))


def _signature(given: Any) -> Any:
    kind = lanes_type if lanes_type in given else types.float64
    return signature(kind, *[kind] * len(given))


def _compiles_to(formula: Callable[..., _Term]) -> Callable[[Callable[..., Any]], Callable[..., Any]]:
    def define(function: Callable[..., Any]) -> Callable[..., Any]:
        register(function, _signature, lambda builder, *values: formula(*(_Term(builder, it) for it in values)).value)
        return function

    return define


@_compiles_to(_exp)
def exp(x: Any) -> Any:
    return math.exp(x)


@_compiles_to(_expm1)
def expm1(x: Any) -> Any:
    return math.expm1(x)


@_compiles_to(_log)
def log(x: Any) -> Any:
    return math.log(x)


@_compiles_to(_power)
def power(base: Any, exponent: Any) -> Any:
    """The base must not be negative."""
    return base**exponent
