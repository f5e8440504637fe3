"""Numbers beyond the range of doubles, as a mantissa times two to a whole exponent.

Past zoom 1e308 an offset underflows a double, and the coefficients of a long BLA step overflow one.
Neither needs more digits than a double has, so only the exponent is kept apart, as an integer.
See "Perturbation" in docs/theory.md.
"""

from typing import NamedTuple

import numpy as np

from qtbrot.kernels.jit import inline

NOTHING = -(1 << 50)
"""The exponent of zero: below any real one, and safe to add and to multiply by a power."""


class FloatExp(NamedTuple):
    """The complex number mantissa 2^e."""

    mantissa: complex
    e: int


class Map(NamedTuple):
    """The real linear map x + iy -> (x right + y up) 2^e. No part of a column reaches 1."""

    right: complex
    up: complex
    e: int


IDENTITY = Map(0.5 + 0j, 0.5j, 1)


@inline
def exponent(x: float) -> int:
    """The least e with |x| < 2^e."""
    biased = (int(np.float64(x).view(np.int64)) >> 52) & 0x7FF
    return biased - 1022 if x != 0 else NOTHING


@inline
def rough_log2(x: float) -> float:
    """log2 of a positive number, to within 0.05. Zero counts as 2^-1023."""
    return int(np.float64(x).view(np.int64)) * 2.0**-52 - 1022.957


@inline
def two_to(e: int) -> float:
    """2^e, but 0 if that is tiny and 2^1000 if it is huge: never a slow subnormal or infinity."""
    return float(np.int64((min(e, 1000) + 1023) << 52).view(np.float64)) if e > -1000 else 0.0


@inline
def scaled(z: complex, factor: float) -> complex:
    return complex(z.real * factor, z.imag * factor)


@inline
def floatexp_sum(a: FloatExp, b: FloatExp) -> FloatExp:
    """No part of the result's mantissa reaches 1."""
    e = max(a.e, b.e)
    total = scaled(a.mantissa, two_to(a.e - e)) + scaled(b.mantissa, two_to(b.e - e))
    shift = exponent(max(abs(total.real), abs(total.imag)))
    return FloatExp(scaled(total, two_to(-shift)), max(e + shift, NOTHING))


@inline
def new_map(right: complex, up: complex, e: int) -> Map:
    shift = exponent(max(abs(right.real), abs(right.imag), abs(up.real), abs(up.imag)))
    factor = two_to(-shift)
    return Map(scaled(right, factor), scaled(up, factor), max(e + shift, NOTHING))


@inline
def _image(of: Map, z: complex) -> complex:
    return scaled(of.right, z.real) + scaled(of.up, z.imag)


@inline
def compose(second: Map, first: Map) -> Map:
    return new_map(_image(second, first.right), _image(second, first.up), second.e + first.e)


@inline
def add(a: Map, b: Map) -> Map:
    e = max(a.e, b.e)
    s, t = two_to(a.e - e), two_to(b.e - e)
    return new_map(scaled(a.right, s) + scaled(b.right, t), scaled(a.up, s) + scaled(b.up, t), e)


@inline
def area(right: complex, up: complex) -> float:
    """The determinant."""
    return right.real * up.imag - right.imag * up.real


@inline
def log_norm(of: Map) -> float:
    """log2 of the length of the longer column: the greatest stretch, to within half a bit."""
    right, up = of.right, of.up
    longer = max(right.real**2 + right.imag**2, up.real**2 + up.imag**2)
    return of.e + rough_log2(longer) / 2
