"""exp, log, sin, cos and atan2 of lanes, to within a few units in the last place.

LLVM's own would call the C library once for each lane. These emit instructions, as lanes.py does.
Each reduces its argument to a short interval by an exact identity, and sums a Taylor series there
that is long enough for a double. See docs/theory.md, "Typed formulas".
"""

import math
from collections.abc import Sequence

from qtbrot.kernels.vector.arithmetic import exponents, larger, mantissas, smaller, where
from qtbrot.kernels.vector.lanes import DOUBLES, INTEGERS, Real

# Each of these two is a sum, split so that a whole number of fair size times any term but the last
# is exact (Cody and Waite's reduction).
_LN_2 = 0.6931471803691238, 1.9082149292705877e-10
_HALF_PI = 1.5707963109016418, 1.5893254712295857e-08, 6.123233932053594e-17, 6.36831716351095e-25

_MANTISSA_BITS = 52
"""The bits of a double below its exponent."""
_EXPONENT_BIAS = 1023
"""What a double's bits add to its exponent."""
_EXPONENT_BITS = 2047 << _MANTISSA_BITS
"""The mask for a double's exponent."""
_LARGEST_POWER_BITS = 2046 << _MANTISSA_BITS
"""The bits of 2^1023."""
_SMALLEST_NORMAL = 2.0**-1022
"""The least double with full precision."""
_SMALLEST_POSITIVE = 5e-324
"""The least double above 0."""
_ROUNDER = 1.5 * 2.0**_MANTISSA_BITS
"""Adding this rounds a double to a whole number, which it leaves in the lowest bits."""
_LARGEST_EXP_ARGUMENT = 750.0
"""Beyond this, or its negative, exp is infinite or 0 in doubles."""
_NEARLY_SUBNORMAL = 1e-300
"""Below this, log first scales a number up, since a subnormal's bits do not give its exponent."""
_DOUBLINGS_TO_NORMAL = 200.0
"""The doublings by which it scales, which are more than enough for any subnormal."""
# The terms of two series that leave no error in a double.
_SINE_TERMS = 9
_ARCTANGENT_TERMS = 20


def exp(x: Real) -> Real:
    """exp(x) = 2^n exp(x - n ln 2), for the nearest whole n."""
    x = where(x > _LARGEST_EXP_ARGUMENT, _LARGEST_EXP_ARGUMENT, x)
    x = where(x < -_LARGEST_EXP_ARGUMENT, -_LARGEST_EXP_ARGUMENT, x)
    doublings, rest = reduced(x, _LN_2)
    # 2^n itself may not be a double, so it is applied as two factors.
    half = (doublings * 0.5).apply("floor")
    series = polynomial(rest, [1 / math.factorial(k) for k in range(14)])
    return series * two_to_whole(half) * two_to_whole(doublings - half)


def sinh_cosh(x: Real) -> tuple[Real, Real]:
    """Both come from exp, except sinh near 0, where that would cancel and a series is used."""
    grown = exp(abs(x))
    shrunk = x.like(1) / grown
    near_zero = x * polynomial(x * x, [1 / math.factorial(k) for k in range(1, 18, 2)])
    far = ((grown - shrunk) * 0.5).apply("copysign", x)
    return where(abs(x) < 1, near_zero, far), (grown + shrunk) * 0.5


def log(x: Real) -> Real:
    """log(2^n m) = n ln 2 + 2 atanh((m - 1) / (m + 1)), with m near 1. x must not be negative."""
    tiny = x < _NEARLY_SUBNORMAL
    normal = where(tiny, x * 2.0**_DOUBLINGS_TO_NORMAL, x)
    mantissa = mantissas(normal)
    high = mantissa > math.sqrt(2)
    mantissa = where(high, mantissa * 0.5, mantissa)
    doublings = exponents(normal) + where(high, 1.0, 0.0) - where(tiny, _DOUBLINGS_TO_NORMAL, 0.0)
    t = (mantissa - 1) / (mantissa + 1)
    part = t * polynomial(t * t, [2 / k for k in range(1, 23, 2)])
    result = doublings.times_plus(_LN_2[0], doublings.times_plus(_LN_2[1], part))
    return where(x < math.inf, where(x > 0, result, -math.inf), x)


def sin_cos(x: Real) -> tuple[Real, Real]:
    return sin_cos_by(_SINE_TERMS, x)


def sin_cos_by(terms: int, x: Real) -> tuple[Real, Real]:
    """Both, from x less a whole number of quarter turns, which then swap and negate the results.

    Beyond 1e8 they are only as true as the last bit of x.
    """
    quarters, rest = reduced(x, _HALF_PI)
    rest = where(abs(rest) > 1, 0.0, rest)  # The reduction fails for a huge x.
    square = rest * rest
    odd, even = (
        polynomial(
            square, [(-1) ** (k // 2) / math.factorial(k) for k in range(first, 2 * terms, 2)]
        )
        for first in (1, 0)
    )
    quadrant = (quarters * 0.25).apply("floor").times_plus(-4, quarters)  # It is 0, 1, 2 or 3.
    swapped = abs(abs(quadrant - 2) - 1) < 0.5  # This holds in quadrants 1 and 3.
    sine, cosine = where(swapped, even, odd * rest), where(swapped, odd * rest, even)
    # The sine is negated in quadrants 2 and 3, and the cosine in 1 and 2.
    return where(quadrant > 1.5, -sine, sine), where(abs(quadrant - 1.5) < 1, -cosine, cosine)


def atan2(y: Real, x: Real) -> Real:
    return atan2_by(_ARCTANGENT_TERMS, y, x)


def atan2_by(terms: int, y: Real, x: Real) -> Real:
    """The angle is found in the first octant, and then reflected into place.

    Above pi/8 it uses atan(q) = pi/4 + atan((q - 1) / (q + 1)), which keeps the series short.
    """
    least, most = smaller(abs(x), abs(y)), larger(abs(y), abs(x))
    upper = least > most * math.tan(math.pi / 8)
    t = where(upper, least - most, least) / where(
        upper, least + most, larger(most, _SMALLEST_POSITIVE)
    )
    series = polynomial(t * t, [(-1) ** (k // 2) / k for k in range(1, 2 * terms, 2)])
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
    return larger(Real(builder, builder.bitcast(scale, DOUBLES)), _SMALLEST_NORMAL)


def reduced(x: Real, unit: Sequence[float]) -> tuple[Real, Real]:
    """The nearest whole number of units, and what is left."""
    whole = x.times_plus(1 / math.fsum(unit), _ROUNDER) - _ROUNDER
    for part in unit:
        x = whole.times_plus(-part, x)
    return whole, x


def two_to_whole(whole: Real) -> Real:
    """2 to a whole power from -1022 to 1023, made by writing that into a double's exponent."""
    builder = whole.builder
    biased = builder.bitcast((whole + (_ROUNDER + _EXPONENT_BIAS)).value, INTEGERS)
    return Real(builder, builder.bitcast(builder.shl(biased, INTEGERS(_MANTISSA_BITS)), DOUBLES))


def polynomial(x: Real, coefficients: Sequence[float]) -> Real:
    """From the constant term up."""
    total = x.like(coefficients[-1])
    for coefficient in reversed(coefficients[:-1]):
        total = total.times_plus(x, coefficient)
    return total
