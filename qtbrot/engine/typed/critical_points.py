"""Finding and measuring the critical points of any function, by differences in high precision.

Nothing here needs algebra, so it serves every typed formula, analytic or not. Use it within a
gmpy2 context of several times the bits that are asked for, since differences cancel most of them.
See "Bases" in docs/theory.md.
"""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import gmpy2
from gmpy2 import mpc, mpfr

from qtbrot.engine.job import Job
from qtbrot.engine.typed.precise import log_modulus

ComplexFunction = Callable[[Any], Any]

_LOG_GAIN_AT_ENTRY = -7
"""log2 of a step's gain at the distance from which samples move to a base. So in plain doubles no
step loses more bits than this."""

_LOG_PROBE = -12
"""log2 of the distance at which a leading term is measured."""

_LEAST_ORDER = 1.2
"""A point of lower order shrinks offsets too little to need a reference."""

_NEARLY_WHOLE = 0.01
"""A measured order that is this near a whole number is taken to be that."""

_LOG_FIRST_SPACING = -40
"""log2 of the spacing of the differences in Newton's first round."""

_MOST_ROUNDS = 60
_HIGHEST_MULTIPLICITY = 15


class LeadingTerm(NamedTuple):
    """Beside a critical point, a function moves by 2^log_factor |h|^order when z moves by h."""

    order: float
    log_factor: float

    @property
    def log_entry(self) -> float:
        """log2 of the distance within which a sample moves to the point, which is at most 1."""
        log_slope_factor = math.log2(self.order) + self.log_factor
        return min((_LOG_GAIN_AT_ENTRY - log_slope_factor) / (self.order - 1), 0)


def leading_term(f: ComplexFunction, z: Any) -> LeadingTerm | None:
    """That of f beside a point, if it is critical there.

    The order is told by how much further f moves for twice the distance. f must also be about as
    flat upwards as it is to the right, which rules out the crease of a fold.
    """
    h = mpfr(2) ** _LOG_PROBE
    right, twice_right, up = (log_modulus(f(z + step) - f(z)) for step in (h, 2 * h, h * 1j))
    order = twice_right - right
    if not (_LEAST_ORDER < order < math.inf and up < right - _LOG_PROBE / 2):
        return None
    if abs(order - round(order)) < _NEARLY_WHOLE:
        order = round(order)
    return LeadingTerm(order, right - order * _LOG_PROBE)


def is_critical(f: ComplexFunction, z: Any, bits: int) -> bool:
    """Whether z itself is a critical point, to about so many bits."""
    h, value = mpfr(2) ** -(bits * 3 // 4), f(z)
    log_slopes = (log_modulus((f(z + h * direction) - value) / h) for direction in (1, 1j))
    if not all(log_slope < -bits / 8 for log_slope in log_slopes):
        return False
    return not _keeps_a_slope(f, z, value, bits)


def _keeps_a_slope(f: ComplexFunction, z: Any, value: Any, bits: int) -> bool:
    """Whether difference quotients at z level off above 2^-bits as their spacing shrinks.

    At a true critical point they would go on falling.
    """
    narrow, wide = mpfr(2) ** -(bits * 7 // 8), mpfr(2) ** -(bits * 6 // 8)
    log_narrow, log_wide = (log_modulus((f(z + h) - value) / h) for h in (narrow, wide))
    return log_narrow > max(log_wide - 1, -bits)


def critical_point_near(f: ComplexFunction, z: Any, bits: int, job: Job) -> Any:
    """One to about so many bits, or None. It is a root of f's derivative along the real axis.

    This is Newton's method in two real dimensions, since f need not be analytic. At a multiple root
    its steps shrink only by a constant factor, which tells the multiplicity. Once two rounds agree
    on that, the steps are lengthened by it.
    """
    h = mpfr(2) ** _LOG_FIRST_SPACING
    least_h = mpfr(2) ** -(gmpy2.get_context().precision // 3)  # Any less, rounding would show.
    last_step, multiplicity, guess = None, 1, 1
    for _ in range(_MOST_ROUNDS):
        job.check()
        slope, right, up = ((f(z + at + h) - f(z + at - h)) / (2 * h) for at in (0, h, h * 1j))
        by_re, by_im = (right - slope) / h, (up - slope) / h
        if not (determinant := _cross(by_re, by_im)):
            return z
        step = mpc(_cross(slope, by_im), _cross(by_re, slope)) / determinant
        if not gmpy2.is_finite(step):
            return None
        if multiplicity == 1 and last_step and last_step != step:
            earlier_guess = guess
            guess = round(min(abs(last_step / (last_step - step)), _HIGHEST_MULTIPLICITY))
            multiplicity = max(guess, 1) if guess == earlier_guess else 1
        z, last_step = z - multiplicity * step, step
        if log_modulus(step) < -bits * 5 / 8:  # The error left is about the square of that.
            return z
        h = max(min(h, abs(step) ** 3), least_h)
    return None


def _cross(a: Any, b: Any) -> Any:
    """The cross product of two complex numbers, taken as vectors."""
    return a.real * b.imag - a.imag * b.real
