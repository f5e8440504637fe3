"""Numbers beyond the range of doubles, as a mantissa times two to a whole exponent."""

import math
from typing import NamedTuple

import numpy as np

from qtbrot.kernels.jit import helper, inline

NOTHING = -(1 << 50)
"""The exponent of zero: below any real one, and safe to add and to multiply by a power."""


class Map(NamedTuple):
    """The real linear map x + iy -> (x right + y up) 2^e. No part of a column reaches 1."""

    right: complex
    up: complex
    e: int


@inline
def exponent(x: float) -> int:
    """The least e with |x| < 2^e."""
    biased = (int(np.float64(x).view(np.int64)) >> 52) & 0x7FF
    return biased - 1022 if x != 0 else NOTHING


@inline
def two_to(e: int) -> float:
    """2^e, but 0 if that is tiny and 2^1000 if it is huge: never a slow subnormal or infinity."""
    return float(np.int64((min(e, 1000) + 1023) << 52).view(np.float64)) if e > -1000 else 0.0


@inline
def scaled(z: complex, factor: float) -> complex:
    return complex(z.real * factor, z.imag * factor)


@inline
def new_map(right: complex, up: complex, e: int) -> Map:
    shift = exponent(max(abs(right.real), abs(right.imag), abs(up.real), abs(up.imag)))
    factor = two_to(-shift)
    return Map(scaled(right, factor), scaled(up, factor), max(e + shift, NOTHING))


@inline
def _image(of: Map, z: complex) -> complex:
    return scaled(of.right, z.real) + scaled(of.up, z.imag)


@helper
def compose(second: Map, first: Map) -> Map:
    return new_map(_image(second, first.right), _image(second, first.up), second.e + first.e)


@helper
def add(a: Map, b: Map) -> Map:
    e = max(a.e, b.e)
    s, t = two_to(a.e - e), two_to(b.e - e)
    return new_map(scaled(a.right, s) + scaled(b.right, t), scaled(a.up, s) + scaled(b.up, t), e)


@inline
def area(right: complex, up: complex) -> float:
    """The determinant."""
    return right.real * up.imag - right.imag * up.real


@inline
def least_stretch(of: Map) -> float:
    """log2 of the smaller singular value, to within 1."""
    return of.e + math.log2(abs(area(of.right, of.up)) + 1e-300)
