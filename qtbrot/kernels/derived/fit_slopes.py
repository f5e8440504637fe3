"""How flat a fit's polynomial gets within its block.

An error in an offset, divided by the polynomial's slope, is how far the sample seems to have moved.
So a fit must be judged where its slope is least, which is beside a critical point if the block
holds one. See "Skipping" in docs/theory.md.
"""

import math

import numpy as np

from qtbrot.kernels.derived.context import Context
from qtbrot.kernels.derived.fits import (
    ANALYTIC_DEGREE,
    degrees_of,
    term_of,
)
from qtbrot.kernels.jit import helper
from qtbrot.kernels.vector.arithmetic import (
    join,
    largest,
    norm,
    times_plus,
    total,
)
from qtbrot.kernels.vector.lanes import LANES
from qtbrot.kernels.vector.memory import (
    Doubles,
    load_pair,
)

_SLIGHT_TERM = 1 / 32
"""A term below this share of the largest is ignored. Wherever in a block the critical point of a
fifth power lies, the power's last term is larger than that."""


@helper
def _bending(context: Context, fit: Doubles, variable: int) -> float:
    """A bound on how much a polynomial's higher terms change its slope within the block."""
    degree, _, terms = degrees_of(context)
    bound = 0.0
    for term in range(2, terms):
        if term != degree + 1:  # That one is linear in the conjugate.
            coefficient = term_of(fit, variable, term)
            bound += min(term, degree) * (abs(coefficient.real) + abs(coefficient.imag))
    return bound


@helper
def least_slope_of(
    context: Context, fit: Doubles, variable: int, slope: float, radius: float
) -> float:
    """The slope to judge a fit's error by, given the `slope` in the middle of the block.

    Beside a critical point, a sample has only a share of that. The error that series.py allows has
    room for the share that a square leaves, which is 1 / `radius`. Each higher order leaves that
    much less again. An orbit that passes several bases closely multiplies their orders, as in the
    middle of a fourfold pattern, so the order is read from the polynomial too.
    """
    bound = slope - _bending(context, fit, variable)
    order = context.highest_order
    if bound * radius < slope:  # The block may hold a critical point.
        if context.shortcuts.is_analytic:
            critical_points, least_on_circle = _slopes_on_circle(context, fit, variable)
            order = max(order, critical_points + 1)
            slope = min(slope, least_on_circle * radius)
        else:
            order = max(order, _effective_degree(context, fit, variable))
    return max(bound, slope * float(radius ** min(2 - order, 0.0)))


@helper
def _slopes_on_circle(context: Context, fit: Doubles, variable: int) -> tuple[float, float]:
    """How many critical points an analytic f has within the probes, and its least |f'| at a probe.

    By the argument principle, that number is the mean of w f''/f' round the circle.
    """
    w = load_pair(context.shortcuts.probes, 0, 0)
    derivative, w_times_second = join(0.0, 0.0), join(0.0, 0.0)
    for term in range(ANALYTIC_DEGREE, 0, -1):
        coefficient = term * term_of(fit, variable, term)
        derivative = times_plus(derivative, w, coefficient)
        w_times_second = times_plus(w_times_second, w, (term - 1) * coefficient)
    least_norm = -largest(-norm(derivative))
    if not least_norm > 0:
        return 0.0, 0.0
    dot = w_times_second.real * derivative.real + w_times_second.imag * derivative.imag
    return float(np.rint(total(dot / norm(derivative)) / LANES)), math.sqrt(least_norm)


@helper
def _effective_degree(context: Context, fit: Doubles, variable: int) -> float:
    """The highest power of w whose term is not slight. No critical point has a higher order."""
    degree, largest_term = 0.0, 0.0
    for term in range(1, degrees_of(context)[0] + 1):
        modulus = abs(term_of(fit, variable, term))
        largest_term = max(largest_term, modulus)
        if modulus > largest_term * _SLIGHT_TERM:
            degree = float(term)
    return degree
