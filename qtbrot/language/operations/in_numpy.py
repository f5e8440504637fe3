"""Each operation on numpy arrays of doubles.

There are two tables, which share most rows. IN_COMPLEX_ARRAYS keeps every number complex, so that
an orbit's variables keep one type from step to step. IN_REAL_OR_COMPLEX_ARRAYS leaves a real result
in a real array, which is quicker for the many real nodes that are derived from a formula.

Adding 0j makes an array complex. It also turns a negative zero into a positive one, which would
otherwise put a number on the other side of a cut.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from qtbrot.language.program import Op

_SHARED: dict[Op, Callable[..., Any]] = {
    Op.I: lambda: np.complex128(1j),
    Op.PI: lambda: np.complex128(np.pi),
    Op.ADD: np.add,
    Op.SUBTRACT: np.subtract,
    Op.MULTIPLY: np.multiply,
    Op.DIVIDE: np.divide,
    Op.SQUARE: np.square,
    Op.PAIR: lambda a, b: np.real(a) + 1j * np.real(b),
    Op.CONJ: np.conj,
    Op.FLOOR: lambda z: np.floor(z.real) + 1j * np.floor(z.imag),
    Op.EXP: np.exp,
    Op.SIN: np.sin,
    Op.COS: np.cos,
    Op.TAN: np.tan,
    Op.WHERE: np.where,
    Op.LESS: lambda a, b: np.real(a) < np.real(b),
    Op.AT_MOST: lambda a, b: np.real(a) <= np.real(b),
    Op.EQUAL: np.equal,
    Op.NOT: np.logical_not,
    Op.AND: np.logical_and,
    Op.OR: np.logical_or,
}

IN_COMPLEX_ARRAYS: dict[Op, Callable[..., Any]] = {
    **_SHARED,
    Op.NEGATE: lambda z: 0 - z,  # Unlike -z, this makes no negative zero.
    Op.POWER: lambda a, b: np.where(a == 0, b == 0, np.exp(b * np.log(a + 0j))),
    Op.RE: lambda z: z.real + 0j,
    Op.IM: lambda z: z.imag + 0j,
    Op.ABS: lambda z: abs(z) + 0j,
    Op.NORM: lambda z: z.real**2 + z.imag**2 + 0j,
    Op.ARG: lambda z: np.angle(z) + 0j,
    Op.SQRT: np.sqrt,
    Op.LOG: np.log,
}

IN_REAL_OR_COMPLEX_ARRAYS: dict[Op, Callable[..., Any]] = {
    **_SHARED,
    Op.NEGATE: np.negative,
    # A power of 0 comes out as 0 or NaN, and engine/typed/rounding.py computes both again.
    Op.POWER: lambda a, b: np.exp(b * np.log(a + 0j)),
    Op.RE: np.real,
    Op.IM: np.imag,
    Op.ABS: np.abs,
    Op.NORM: lambda z: z.real**2 + z.imag**2,
    Op.ARG: lambda z: np.angle(z + 0j),
    Op.SQRT: lambda z: np.sqrt(z + 0j),
    Op.LOG: lambda z: np.log(z + 0j),
}
