"""Each operation in arbitrary precision, at the precision of gmpy2's current context.

A number is an mpfr while it is known to be real, and otherwise an mpc. An escaping orbit can give
exp or sin an argument so large that MPC would take very long over it. Those functions give NaN
instead, which ends the orbit.

MPC rounds each part correctly, however small it is beside the other. At a point such as pi/2 that
takes minutes at great precision, and cannot be cancelled. So exp, log, sin and cos are put together
here from real functions.
"""

import operator
from collections.abc import Callable
from typing import Any

import gmpy2
from gmpy2 import mpc, mpfr

from qtbrot.language.program import Op

_LARGEST_LOG_MODULUS = 2.0**40
"""A result is taken to overflow beyond e to this power, and to be 0 below its reciprocal."""
_SPARE_ANGLE_BITS = 64
"""They are for the whole turns of a large angle."""


def _as_complex(z: Any) -> Any:
    """z as an mpc with no negative zero, which would put it on the other side of a cut."""
    return z + mpc(0)


def _is_computable(log_modulus: Any, angle: Any) -> bool:
    """Whether exp(log_modulus + i angle) is in range, and its angle has any digit below 1."""
    return bool(
        abs(log_modulus) < _LARGEST_LOG_MODULUS
        and gmpy2.get_exp(angle) < gmpy2.get_context().precision
    )


def _sin_and_cos(angle: Any) -> Any:
    """The angle is first rounded to near the working precision.

    Given pi/2 to far more bits than that, MPFR would work its way up to them all, in small steps.
    """
    return gmpy2.sin_cos(mpfr(angle, gmpy2.get_context().precision + _SPARE_ANGLE_BITS))


def _exp(z: Any) -> Any:
    if z.real < -_LARGEST_LOG_MODULUS:
        return mpfr(0)
    if not _is_computable(log_modulus=z.real, angle=z.imag):
        return mpc("nan")
    modulus, (sine, cosine) = gmpy2.exp(z.real), _sin_and_cos(z.imag)
    return mpc(modulus * cosine, modulus * sine) if isinstance(z, mpc) else modulus


def _log(z: Any) -> Any:
    z = _as_complex(z)
    return mpc(gmpy2.log(abs(z)), gmpy2.phase(z))


def _sin(z: Any) -> Any:
    if not _is_computable(log_modulus=z.imag, angle=z.real):
        return mpc("nan")
    (sine, cosine), (sinh, cosh) = _sin_and_cos(z.real), gmpy2.sinh_cosh(mpfr(z.imag))
    return mpc(sine * cosh, cosine * sinh) if isinstance(z, mpc) else sine


def _cos(z: Any) -> Any:
    if not _is_computable(log_modulus=z.imag, angle=z.real):
        return mpc("nan")
    (sine, cosine), (sinh, cosh) = _sin_and_cos(z.real), gmpy2.sinh_cosh(mpfr(z.imag))
    return mpc(cosine * cosh, -sine * sinh) if isinstance(z, mpc) else cosine


def _tan(z: Any) -> Any:
    """sin z / cos z, because MPC's own tan takes ever longer as the result nears i or -i."""
    if abs(z.imag) > gmpy2.get_context().precision:  # It is within 2^(-2 precision) of i or -i.
        return mpc(0, gmpy2.sign(z.imag))
    if not _is_computable(log_modulus=z.imag, angle=z.real):
        return mpc("nan")
    return _sin(z) / _cos(z)


def _power(a: Any, b: Any) -> Any:
    if a != 0:
        return _exp(b * _log(a))
    return mpfr(1 if b == 0 else 0)


def _floor(z: Any) -> Any:
    """It uses rint_floor, because gmpy2.floor gives an integer, which cannot be infinite or NaN."""
    re = gmpy2.rint_floor(z.real)
    return mpc(re, gmpy2.rint_floor(z.imag)) if z.imag else re


IN_GMPY2: dict[Op, Callable[..., Any]] = {
    Op.I: lambda: mpc(0, 1),
    Op.PI: gmpy2.const_pi,
    Op.ADD: operator.add,
    Op.SUBTRACT: operator.sub,
    Op.MULTIPLY: operator.mul,
    Op.DIVIDE: operator.truediv,
    Op.NEGATE: operator.neg,
    Op.SQUARE: gmpy2.square,
    Op.POWER: _power,
    Op.PAIR: lambda a, b: mpc(a.real, b.real),
    Op.RE: operator.attrgetter("real"),
    Op.IM: operator.attrgetter("imag"),
    Op.CONJ: operator.methodcaller("conjugate"),
    Op.ABS: abs,
    Op.NORM: lambda z: gmpy2.norm(z) if isinstance(z, mpc) else z * z,
    Op.ARG: lambda z: gmpy2.phase(_as_complex(z)),
    Op.FLOOR: _floor,
    Op.SQRT: lambda z: gmpy2.sqrt(_as_complex(z)),
    Op.EXP: _exp,
    Op.LOG: _log,
    Op.SIN: _sin,
    Op.COS: _cos,
    Op.TAN: _tan,
    Op.WHERE: lambda condition, a, b: a if condition else b,
    Op.LESS: lambda a, b: a.real < b.real,
    Op.AT_MOST: lambda a, b: a.real <= b.real,
    Op.EQUAL: operator.eq,
    Op.NOT: operator.not_,
    Op.AND: lambda a, b: a and b,
    Op.OR: lambda a, b: a or b,
}
