"""Arithmetic on lanes beyond the operators.

Each function emits LLVM instructions that work on all lanes at once, so that a kernel need not
leave its vectors to call a scalar library. See "Lanes" in docs/theory.md.
"""

import math
from typing import Any

from llvmlite import ir

from qtbrot.kernels.vector.lanes import DOUBLES, INTEGERS, LANES, SINGLES, Complex, Mask, Real, call
from qtbrot.kernels.vector.tracing import traced

_SHORT_INTEGERS = ir.VectorType(ir.IntType(32), LANES)
_FRACTION_BITS = 52
_ROOT_HALF_BITS = 0x3FE6A09E667F3BCD
_SINGLE_FRACTION_BITS = 23  # The bits below the exponent in a single-precision number.
_SINGLE_ROOT_HALF_BITS = 0x3F3504F3  # The square root of a half, in single precision.


@traced
def broadcast(x: float) -> Real:
    """The same number in every lane."""
    lanes: Any = x
    return Real(lanes.builder, lanes.value)


@traced
def lane_numbers(first: float) -> Real:
    """first, first + 1, first + 2 and so on."""
    start = broadcast(first)
    return start + Real(start.builder, DOUBLES([float(lane) for lane in range(LANES)]))


@traced
def join(x: Real | float, y: Real | float) -> Complex:
    """x + iy."""
    parts: Any = x, y
    return Complex(*parts)


@traced
def norm(z: Complex) -> Real:
    """The square of the modulus."""
    return z.real.times_plus(z.real, z.imag * z.imag)


@traced
def size(z: Complex) -> Real:
    """The larger of |x| and |y|: near the modulus, and safe where its square would underflow."""
    return larger(abs(z.real), abs(z.imag))


@traced
def square_plus(z: Complex, c: Complex) -> Complex:
    """z^2 + c."""
    x, y = z
    return Complex(x.times_plus(x, (-y).times_plus(y, c.real)), (x + x).times_plus(y, c.imag))


@traced
def times_plus(a: Complex, b: Complex | complex, c: Complex | complex) -> Complex:
    """a b + c."""
    x = a.real.times_plus(b.real, (-a.imag).times_plus(b.imag, c.real))
    return Complex(x, a.real.times_plus(b.imag, a.imag.times_plus(b.real, c.imag)))


@traced
def where(mask: Mask, chosen: Real | float, otherwise: Real | float) -> Real:
    given = [x for x in (chosen, otherwise) if isinstance(x, Real)]
    model = given[0] if given else Real(mask.builder, None)  # Constants take its precision.
    a, b = (model.like(x).value for x in (chosen, otherwise))
    return Real(mask.builder, mask.builder.select(mask.value, a, b))


@traced
def only(mask: Mask, z: Complex) -> Complex:
    """z in the chosen lanes and 0 elsewhere."""
    return Complex(where(mask, z.real, 0.0), where(mask, z.imag, 0.0))


@traced
def larger(a: Real, b: Real | float) -> Real:
    """The larger of the two, or b if a is NaN."""
    return where(a > b, a, b)


@traced
def smaller(a: Real, b: Real | float) -> Real:
    """The smaller of the two, or b if a is NaN."""
    return where(a < b, a, b)


@traced
def floor(x: Real) -> Real:
    return x.apply("floor")


@traced
def sqrt(x: Real) -> Real:
    return x.apply("sqrt")


@traced
def log2(x: Real) -> Real:
    """The logarithm of positive, finite, normal numbers, to within 1e-10."""
    b = x.builder
    bits = b.bitcast(x.value, INTEGERS)
    exponent = b.ashr(b.sub(bits, INTEGERS(_ROOT_HALF_BITS)), INTEGERS(_FRACTION_BITS))
    near_one = Real(b, b.bitcast(b.sub(bits, b.shl(exponent, INTEGERS(_FRACTION_BITS))), DOUBLES))
    whole = Real(b, b.sitofp(b.trunc(exponent, _SHORT_INTEGERS), DOUBLES))
    return _log_near_one(near_one, 11).times_plus(2 / math.log(2), whole)


@traced
def asinh2(x: Real) -> Real:
    """asinh(x) / ln 2, to within 3e-7. Single precision makes it three times as quick."""
    b = x.builder
    size = Real(b, b.fptrunc(smaller(abs(x), 1e18).value, SINGLES))
    bits = b.bitcast((size + sqrt(size.times_plus(size, 1.0))).value, _SHORT_INTEGERS)
    shift = _SHORT_INTEGERS(_SINGLE_FRACTION_BITS)
    exponent = b.ashr(b.sub(bits, _SHORT_INTEGERS(_SINGLE_ROOT_HALF_BITS)), shift)
    near_one = Real(b, b.bitcast(b.sub(bits, b.shl(exponent, shift)), SINGLES))
    part = Real(b, b.fpext(_log_near_one(near_one, 7).value, DOUBLES))
    return part.times_plus(2 / math.log(2), Real(b, b.sitofp(exponent, DOUBLES))).apply(
        "copysign", x
    )


def _log_near_one(m: Real, degree: int) -> Real:
    """ln m / 2 = atanh(t) = t + t^3/3 + t^5/5 + ..., where |t| < 0.18."""
    t = (m - 1) / (m + 1)
    series = m.like(1 / degree)
    for odd in range(degree - 2, 0, -2):
        series = series.times_plus(t * t, 1 / odd)
    return series * t


@traced
def exponents(x: Real) -> Real:
    """floor(log2(x)) of positive numbers. Zero counts as 2^-1023."""
    b = x.builder
    biased = b.lshr(b.bitcast(x.value, INTEGERS), INTEGERS(_FRACTION_BITS))
    return Real(b, b.sitofp(b.trunc(biased, _SHORT_INTEGERS), DOUBLES)) - 1023


@traced
def mantissas(x: Real) -> Real:
    """What is left of positive numbers without their `exponents`: from 1 to 2."""
    b = x.builder
    fraction = b.and_(b.bitcast(x.value, INTEGERS), INTEGERS((1 << _FRACTION_BITS) - 1))
    return Real(b, b.bitcast(b.or_(fraction, INTEGERS(1023 << _FRACTION_BITS)), DOUBLES))


@traced
def transformed(z: Complex, right: complex, up: complex) -> Complex:
    """The image of z under the real linear map that takes 1 to `right` and i to `up`."""
    x = z.real.times_plus(right.real, z.imag * up.real)
    return Complex(x, z.real.times_plus(right.imag, z.imag * up.imag))


@traced
def scaled_plus(z: Complex, factor: Real | float, term: Complex | complex) -> Complex:
    """z factor + term, for a real factor."""
    return Complex(z.real.times_plus(factor, term.real), z.imag.times_plus(factor, term.imag))


@traced
def scaled_sum(x: Real, factor: Real | float, term: Real | float) -> Real:
    """x factor + term."""
    return x.times_plus(factor, term)


@traced
def any_outside(x: Real, low: float, high: float) -> bool:
    """Whether some lane is NaN or outside low..high. No number may be negative.

    Such numbers are in the order of their bits, so one unsigned comparison does for both ends.
    """
    b = x.builder
    bits, lows, highs = (b.bitcast(x.like(each).value, INTEGERS) for each in (x, low, high))
    above, room = b.sub(bits, lows), b.sub(highs, lows)
    parts = [_eight(b, above, first) for first in range(0, LANES, 8)]
    while len(parts) > 1:
        first, second, *parts = parts
        parts.append(b.select(b.icmp_unsigned(">", first, second), first, second))
    outside = b.bitcast(b.icmp_unsigned(">", parts[0], _eight(b, room, 0)), ir.IntType(8))
    result: bool = b.icmp_unsigned("!=", outside, outside.type(0))
    return result


def _eight(builder: Any, vector: Any, first: int) -> Any:
    lanes = ir.VectorType(ir.IntType(32), 8)(list(range(first, first + 8)))
    return builder.shuffle_vector(vector, vector, lanes)


def _reduce(x: Real, name: str, *start: Any) -> Any:
    name = f"vector.reduce.{name}.v{LANES}f64"
    reduction = call(x.builder, name, ir.DoubleType(), *start, x.value)
    reduction.fastmath.add("reassoc")
    reduction.fastmath.add("nnan")
    return reduction


@traced
def largest(x: Real) -> float:
    """The maximum over the lanes, none of which may be NaN."""
    result: float = _reduce(x, "fmax")
    return result


@traced
def total(x: Real) -> float:
    """The sum over the lanes, none of which may be NaN."""
    result: float = _reduce(x, "fadd", ir.DoubleType()(-0.0))
    return result
