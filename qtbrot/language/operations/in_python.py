"""Each operation on Python's own numbers. A pole or an overflow raises an exception."""

import cmath
import math
import operator
from collections.abc import Callable
from typing import Any

from qtbrot.language.program import Op


def _without_negative_zero(z: complex) -> complex:
    """A negative zero would put z on the other side of a cut."""
    return z + 0j


def _power(a: complex, b: complex) -> complex:
    if a == 0:
        return complex(1 if b == 0 else 0)
    return cmath.exp(b * cmath.log(_without_negative_zero(a)))


IN_PYTHON: dict[Op, Callable[..., Any]] = {
    Op.I: lambda: 1j,
    Op.PI: lambda: math.pi,
    Op.ADD: operator.add,
    Op.SUBTRACT: operator.sub,
    Op.MULTIPLY: operator.mul,
    Op.DIVIDE: operator.truediv,
    Op.NEGATE: lambda z: 0 - z,
    Op.SQUARE: lambda z: z * z,
    Op.POWER: _power,
    Op.PAIR: lambda a, b: complex(a.real, b.real),
    Op.RE: lambda z: z.real,
    Op.IM: lambda z: z.imag,
    Op.CONJ: lambda z: z.conjugate(),
    Op.ABS: abs,
    Op.NORM: lambda z: z.real * z.real + z.imag * z.imag,
    Op.ARG: lambda z: cmath.phase(_without_negative_zero(z)),
    Op.FLOOR: lambda z: complex(math.floor(z.real), math.floor(z.imag)),
    Op.SQRT: lambda z: cmath.sqrt(_without_negative_zero(z)),
    Op.EXP: cmath.exp,
    Op.LOG: lambda z: cmath.log(_without_negative_zero(z)),
    Op.SIN: cmath.sin,
    Op.COS: cmath.cos,
    Op.TAN: cmath.tan,
    Op.WHERE: lambda condition, a, b: a if condition else b,
    Op.LESS: lambda a, b: a.real < b.real,
    Op.AT_MOST: lambda a, b: a.real <= b.real,
    Op.EQUAL: operator.eq,
    Op.NOT: operator.not_,
    Op.AND: lambda a, b: a and b,
    Op.OR: lambda a, b: a or b,
}
