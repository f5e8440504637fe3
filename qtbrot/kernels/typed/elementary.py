"""exp, log, sin, cos and atan2 of lanes, to within a few units in the last place.

LLVM's own would call the C library once for each lane. These emit instructions, as lanes.py does.
"""

import math
from collections.abc import Sequence

from qtbrot.kernels.vector.arithmetic import exponents, larger, mantissas, smaller, where
from qtbrot.kernels.vector.lanes import DOUBLES, INTEGERS, Real

# Each is split so that a whole number of fair size times any part but the last is exact.
_LN_2 = 0.6931471803691238, 1.9082149292705877e-10
_HALF_PI = 1.5707963109016418, 1.5893254712295857e-08, 6.123233932053594e-17, 6.36831716351095e-25
_ROUNDER = 1.5 * 2.0**52  # Adding this leaves a whole number in the lowest bits.
_LARGEST_EXPONENT = 750.0
_EXPONENT_BITS = 2047 << 52  # of a double
_LARGEST_POWER_BITS = 2046 << 52  # those of 2^1023


def exp(x: Real) -> Real:
    x = where(x > _LARGEST_EXPONENT, _LARGEST_EXPONENT, x)
    x = where(x < -_LARGEST_EXPONENT, -_LARGEST_EXPONENT, x)
    doublings, rest = _reduced(x, _LN_2)
    half = (doublings * 0.5).apply("floor")  # In two goes it can overflow or underflow gently.
    series = _polynomial(rest, [1 / math.factorial(k) for k in range(14)])
    return series * two_to_whole(half) * two_to_whole(doublings - half)


def sinh_cosh(x: Real) -> tuple[Real, Real]:
    grown = exp(abs(x))
    shrunk = x.like(1) / grown
    near_zero = x * _polynomial(x * x, [1 / math.factorial(k) for k in range(1, 18, 2)])
    far = ((grown - shrunk) * 0.5).apply("copysign", x)
    return where(abs(x) < 1, near_zero, far), (grown + shrunk) * 0.5


def log(x: Real) -> Real:
    """Of a number that is not negative."""
    tiny = x < 1e-300
    normal = where(tiny, x * 2.0**200, x)
    mantissa = mantissas(normal)
    high = mantissa > math.sqrt(2)
    mantissa = where(high, mantissa * 0.5, mantissa)
    doublings = exponents(normal) + where(high, 1.0, 0.0) - where(tiny, 200.0, 0.0)
    t = (mantissa - 1) / (mantissa + 1)
    part = t * _polynomial(t * t, [2 / k for k in range(1, 23, 2)])
    result = doublings.times_plus(_LN_2[0], doublings.times_plus(_LN_2[1], part))
    return where(x < math.inf, where(x > 0, result, -math.inf), x)


def sin_cos(x: Real) -> tuple[Real, Real]:
    """Beyond 1e8 they are only as true as the last bit of x."""
    quarters, rest = _reduced(x, _HALF_PI)
    rest = where(abs(rest) > 1, 0.0, rest)
    square = rest * rest
    odd, even = (
        _polynomial(square, [(-1) ** (k // 2) / math.factorial(k) for k in range(first, 18, 2)])
        for first in (1, 0)
    )
    turn = (quarters * 0.25).apply("floor").times_plus(-4, quarters)
    swapped = abs(abs(turn - 2) - 1) < 0.5
    sine, cosine = where(swapped, even, odd * rest), where(swapped, odd * rest, even)
    return where(turn > 1.5, -sine, sine), where(abs(turn - 1.5) < 1, -cosine, cosine)


def atan2(y: Real, x: Real) -> Real:
    least, most = smaller(abs(x), abs(y)), larger(abs(y), abs(x))
    upper = least > most * math.tan(math.pi / 8)
    t = where(upper, least - most, least) / where(upper, least + most, larger(most, 5e-324))
    series = _polynomial(t * t, [(-1) ** (k // 2) / k for k in range(1, 41, 2)])
    angle = t.times_plus(series, where(upper, math.pi / 4, 0.0))
    angle = where(abs(y) > abs(x), -angle + math.pi / 2, angle)
    angle = where(x < 0, -angle + math.pi, angle)
    # On the cut, the principal value is pi whichever zero it is.
    return where(y < 0, -angle, where(abs(x + y) >= 0, angle, math.nan))


def scale_to_one(x: Real, y: Real) -> Real:
    """A power of two that brings x + iy near 1, so that its norm is within the range of doubles.

    It is made by negating the exponent in the larger part's bits.
    """
    builder = x.builder
    bits = builder.bitcast(larger(abs(x), abs(y)).value, INTEGERS)
    exponent = builder.and_(bits, INTEGERS(_EXPONENT_BITS))
    scale = builder.sub(INTEGERS(_LARGEST_POWER_BITS), exponent)
    return larger(Real(builder, builder.bitcast(scale, DOUBLES)), 2.0**-1022)


def _reduced(x: Real, unit: Sequence[float]) -> tuple[Real, Real]:
    """The nearest whole number of units, and what is left."""
    whole = x.times_plus(1 / math.fsum(unit), _ROUNDER) - _ROUNDER
    for part in unit:
        x = whole.times_plus(-part, x)
    return whole, x


def two_to_whole(whole: Real) -> Real:
    builder = whole.builder
    biased = builder.bitcast((whole + (_ROUNDER + 1023)).value, INTEGERS)
    return Real(builder, builder.bitcast(builder.shl(biased, INTEGERS(52)), DOUBLES))


def _polynomial(x: Real, coefficients: Sequence[float]) -> Real:
    """From the constant term up."""
    total = x.like(coefficients[-1])
    for coefficient in reversed(coefficients[:-1]):
        total = total.times_plus(x, coefficient)
    return total
