"""A reference orbit, rounded to doubles, as the kernels read it.

The reference is computed precisely, but samples need only 16 digits of each iterate. One that is
too near 0 for a double is stored with an exponent of its own. See "Perturbation" in docs/theory.md.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from qtbrot.kernels.iteration.floatexp import exponent, rough_log2, two_to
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
    """The iterates Z and, if a fold follows it, the power F in the step from each. Else F is Z."""

    Z: Iterates
    F: Iterates


@inline
def part_exponents(iterates: Iterates, m: int) -> tuple[int, int]:
    value = iterates.values[m]
    x_shift, y_shift = iterates.shifts[m, 0], iterates.shifts[m, 1]
    return exponent(value.real) + x_shift, exponent(value.imag) + y_shift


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
