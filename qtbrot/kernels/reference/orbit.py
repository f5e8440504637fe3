"""A reference orbit, rounded to doubles, as the kernels read it."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from qtbrot.kernels.iteration.floatexp import NOTHING, Map, exponent, new_map, rough_log2, two_to
from qtbrot.kernels.iteration.rule import Rule
from qtbrot.kernels.jit import inline
from qtbrot.kernels.vector.memory import Counts

_LEAST_EXPONENT = -900


class Iterates(NamedTuple):
    """Complex numbers whose parts may be too small for a double.

    A part is its value times two to its shift. Shifts are zero except where the value is under
    2^-900, so code that would neglect so small a part can ignore them.
    """

    values: NDArray[np.complex128]
    shifts: Counts


class Orbit(NamedTuple):
    """The iterates Z, and for each the number F to which the next step applies abs."""

    Z: Iterates
    F: Iterates


@inline
def part_exponents(iterates: Iterates, m: int) -> tuple[int, int]:
    value = iterates.values[m]
    return exponent(value.real) + iterates.shifts[m, 0], exponent(value.imag) + iterates.shifts[
        m, 1
    ]


@inline
def exponent_at(iterates: Iterates, m: int) -> int:
    """The least e with both parts below 2^e."""
    x, y = part_exponents(iterates, m)
    return max(x, y)


@inline
def in_units(iterates: Iterates, m: int, e: int) -> complex:
    """An element divided by 2^e. A part that would overflow is merely very large."""
    value = iterates.values[m]
    x = value.real * two_to(iterates.shifts[m, 0] - e)
    return complex(x, value.imag * two_to(iterates.shifts[m, 1] - e))


@inline
def log_modulus(iterates: Iterates, m: int) -> float:
    """Roughly log2 of an element's modulus."""
    e = exponent_at(iterates, m)
    value = in_units(iterates, m, e)
    return e + rough_log2(value.real**2 + value.imag**2) / 2


@inline
def set_part(iterates: Iterates, m: int, part: int, mantissa: float, e: int) -> float:
    """Set the shift of a new element's part, and return the value that goes with it."""
    if e >= _LEAST_EXPONENT or mantissa == 0:
        return mantissa * two_to(e)
    iterates.shifts[m, part] = e - _LEAST_EXPONENT
    return mantissa * two_to(_LEAST_EXPONENT)


@inline
def derivative(rule: Rule, orbit: Orbit, m: int) -> Map:
    """How step m acts on a small offset."""
    e = exponent_at(orbit.Z, m)
    if e <= NOTHING:
        return Map(0j, 0j, NOTHING)
    Z, F = in_units(orbit.Z, m, e), orbit.F.values[m]
    x_sign, y_sign = -1.0 if F.real < 0 else 1.0, -1.0 if F.imag < 0 else 1.0
    right, up = 1 + 0j, 1j
    if rule.abs_before:
        Z, right, up = complex(abs(Z.real), abs(Z.imag)), right * x_sign, up * y_sign
    if rule.conjugate:
        Z, up = Z.conjugate(), -up
    slope = rule.power * Z
    for _ in range(rule.power - 2):
        slope *= Z
    right, up = right * slope, up * slope
    x_sign, y_sign = x_sign if rule.abs_re_after else 1.0, y_sign if rule.abs_im_after else 1.0
    right = complex(right.real * x_sign, right.imag * y_sign)
    return new_map(right, complex(up.real * x_sign, up.imag * y_sign), e * (rule.power - 1))
